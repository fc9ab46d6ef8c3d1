"""Which ask a header, or any other label, stands for."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import islice

from grader.classroom.messages import listed, quoted
from grader.classroom.people.identities import tidy
from grader.classroom.submissions.header_units import as_suffix, unit_fit, unit_in_prose
from grader.classroom.submissions.records import Question
from grader.errors import GraderError, suggest

_LONGEST_TITLE = 2000
_NUMBERING = re.compile(r"^(?:(?:q|question|part) ?)?\d+[a-z]?(?:[.):]| -) ?|^\(?[a-z]\) |^[-*•] ", re.IGNORECASE)
_LABEL_END = re.compile(r":| [-–—] |[.,?] | ?=[ ?_]*$")
_LAST_BRACKET = re.compile(r"(.+?) ?(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))[ :=*]*")
_BEFORE_UNIT = re.compile(r" in | e[nm] |, ?| ?/ ?|[ _]")
_ASKING = re.compile(
    r"\b(?:find|what is|calculate|compute|determine|enter|give|report|estimate)\b([^.?]*)", re.IGNORECASE
)
# In "the stress at A when T = 5", neither A nor T is what is asked for.
_CIRCUMSTANCES = re.compile(r"\b(?:at|for|if|when|given|with|using|from|in|on|under|where|that)\b.*")
# The same in German, French, Spanish and Portuguese.
_ASKING_ABROAD = re.compile(
    r"\b(?:berechne\w*|bestimme\w*|ermittl?e\w*|geben sie|wie gro(?:ß|ss) ist|calcul(?:ez|er|e|a|ar)"
    r"|d[eé]termin(?:ez|er|a|ar)|trouve[zr]|donne[zr]|quel(?:le)? est|que vaut|hall(?:e|a|ar)|encuentr[ea]|encontre"
    r"|cu[aá]l es|cu[aá]nto vale|qual [eé])\b([^.?]*)",
    re.IGNORECASE,
)
_CIRCUMSTANCES_ABROAD = re.compile(
    r"\b(?:i[mn]|a[mn]|bei|für|wenn|mit|à|au|dans|en|pour|si|avec|para|con|cuando|em|n[ao]|se|com|quando)\b.*"
)


class Rule(IntEnum):
    """The ways in which a column finds its ask, strongest first."""

    VERSION_CODE = -1
    ASSIGNMENT = 0
    NAME = 1
    NAME_IN_ANOTHER_SPELLING = 2
    LABEL = 3
    PROMPT = 4
    PART_OF_PROMPT = 5
    NAME_IN_QUESTION = 6
    ORDER = 7

    def __str__(self) -> str:
        return "by " + self.name.lower().replace("_", " ")


@dataclass(frozen=True)
class Claim:
    """The asks that a label could mean; more than one is ambiguous. `doubt` is a warning about its unit."""

    asks: tuple[int, ...]
    rule: Rule
    unit: str = ""
    doubt: str = ""


def _spelt_out(text: str) -> str:
    """`τ_max`, `tau max` and `$\\tau_{max}$` are all `taumax`."""
    text = re.sub(r"[\s_.\-/:{}\\$*`]+", "", unicodedata.normalize("NFKC", text))
    return re.sub("[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), text)


def _words(text: str) -> str:
    return " " + " ".join(re.findall(r"[^\W_]+", text.casefold())) + " "


_SPELLINGS: tuple[Callable[[str], str], ...] = (str, _spelt_out, lambda text: _spelt_out(text).casefold())


class Matcher:
    def __init__(self, questions: Sequence[Question], columns: Mapping[str, str]) -> None:
        self.questions = questions
        self._prompts = [_words(question.prompt) for question in questions]
        self._claims: dict[str, Claim | None] = {}
        self._names: list[dict[str, list[int]]] = [defaultdict(list) for _ in _SPELLINGS]
        for spell, names in zip(_SPELLINGS, self._names, strict=True):
            for ask, question in enumerate(questions):
                for name in {*map(spell, (question.key, question.name, f"{question.problem}.{question.name}"))}:
                    names[name].append(ask)
        self.id_header = "" if self.is_name("id") else tidy(columns.get("id", ""))
        self.mapped = {
            self._mapped_ask(key): tidy(header) for key, header in columns.items() if key != "id" or not self.id_header
        }

    def _mapped_ask(self, key: str) -> int:
        claim = self._by_name(key)
        if claim and len(claim.asks) == 1:
            return claim.asks[0]
        keys = [question.key for question in self.questions]
        help = f"write one of {self.keys(claim.asks)}" if claim else suggest(key, keys, f"the asks are {listed(keys)}")
        raise GraderError(f"the assignment's columns name {quoted(key)}, which is not one ask; {help}")

    def keys(self, asks: Sequence[int]) -> str:
        return listed(f"`{self.questions[ask].key}`" for ask in asks)

    def is_name(self, text: str) -> bool:
        return text in self._names[0]

    def claim(self, title: str) -> Claim | None:
        if title not in self._claims:
            self._claims[title] = self._claim(tidy(title[:_LONGEST_TITLE]))
        return self._claims[title]

    def with_prose_unit(self, claim: Claim, title: str) -> Claim:
        if claim.unit or len(claim.asks) > 1:
            return claim
        return replace(claim, unit=unit_in_prose(_NUMBERING.sub("", title), self.questions[claim.asks[0]]))

    def _claim(self, title: str) -> Claim | None:
        if claim := self._by_name_and_unit(title):
            return claim
        text = _NUMBERING.sub("", title)
        claim = self._by_label(text) or self._by_prompt(text) or self._by_mention(text)
        if claim and len(claim.asks) > 1:
            words = _words(text)
            told = [ask for ask in claim.asks if _words(self.questions[ask].problem) in words]
            told = told or [ask for ask in claim.asks if self._prompts[ask].strip() and self._prompts[ask] in words]
            claim = replace(claim, asks=tuple(told) or claim.asks)
        return claim and self.with_prose_unit(claim, text)

    def _by_name(self, text: str) -> Claim | None:
        for spell, names in zip(_SPELLINGS, self._names, strict=True):
            if asks := names.get(spell(text)):
                return Claim(tuple(asks), Rule.NAME if spell is str else Rule.NAME_IN_ANOTHER_SPELLING)
        return None

    def _by_name_and_unit(self, text: str) -> Claim | None:
        if len(text) > 200:
            return None
        if claim := self._by_name(text):
            return claim
        if (bracket := _LAST_BRACKET.fullmatch(text)) and (claim := self._by_name(bracket[1])):
            return self._with_bracket(claim, bracket[2] or bracket[3] or "", curved=bracket[2] is None)
        for gap in islice(_BEFORE_UNIT.finditer(text), 6):
            claim, unit = self._by_name(text[: gap.start()]), text[gap.end() :]
            if claim and unit_fit(unit, self.questions[claim.asks[0]].unit) == "fits":
                return Claim(claim.asks, Rule.NAME_IN_ANOTHER_SPELLING, unit)
        return None

    def _with_bracket(self, claim: Claim, inside: str, curved: bool) -> Claim:
        asked, unit = self.questions[claim.asks[0]].unit, as_suffix(inside)
        if unit in ("", "-", "–", "1"):
            return claim
        fit = unit_fit(unit, asked)
        if fit == "fits":
            return replace(claim, unit=unit)
        if fit == "wrong_dimension" and not (curved and re.fullmatch("[a-z]", unit)):
            return replace(claim, unit=unit, doubt=f"{quoted(unit)} is not a unit of {asked.dimension}")
        doubt = f"{quoted(inside)} is not a unit, so bare numbers are read in {asked.text}" if asked.text else ""
        return Claim(claim.asks, Rule.LABEL, doubt=doubt)

    def _by_label(self, text: str) -> Claim | None:
        """`By: Find the reaction`, `2. By [kN] - reaction at B`."""
        heads = [text, *(text[: end.start()] for end in islice(_LABEL_END.finditer(text), 3))]
        claim = next(filter(None, map(self._by_name_and_unit, heads)), None)
        return claim and replace(claim, rule=Rule.LABEL)

    def _by_prompt(self, text: str) -> Claim | None:
        bracket = _LAST_BRACKET.fullmatch(text[:200])
        words, stem = _words(text), _words(bracket[1] if bracket else text)
        prompts = {ask: prompt for ask, prompt in enumerate(self._prompts) if prompt.strip()}
        for wording in (words, stem):
            if equal := tuple(ask for ask, prompt in prompts.items() if prompt == wording):
                return Claim(equal, Rule.PROMPT)
        inside = {ask: prompt for ask, prompt in prompts.items() if prompt in words}
        asks = [ask for ask, prompt in inside.items() if not any(prompt in p != prompt for p in inside.values())]
        if not asks and len(stem.split()) > 1:
            asks = [ask for ask, prompt in prompts.items() if prompt.startswith(stem)]
        return Claim(tuple(asks), Rule.PART_OF_PROMPT) if asks else None

    def _by_mention(self, text: str) -> Claim | None:
        """`Reaction at B (By)`, `Find the reaction By.` The letter case must be exact, since names look like words."""
        asks = {ask for word in self._mentions(text) for ask in self._names[0].get(word, ())}
        return Claim(tuple(sorted(asks)), Rule.NAME_IN_QUESTION) if asks else None

    def _mentions(self, text: str) -> Iterator[str]:
        for word in re.findall(r"[\[(]([\w.-]+)[\])]", text):
            if all(unit_fit(word, question.unit) != "fits" for question in self.questions):
                yield word
        for asking, circumstances, little_words in (
            (_ASKING, _CIRCUMSTANCES, ("a",)),
            (_ASKING_ABROAD, _CIRCUMSTANCES_ABROAD, ("a", "d", "e", "l", "o", "y", "de", "do", "da", "la")),
        ):
            for request in asking.findall(text):
                words = re.findall(r"(?<![\w(\[])\w+", circumstances.sub("", request))
                yield from (word for word in words if word not in little_words or len(words) == 1)
