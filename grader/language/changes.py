"""What an edit of a problem means for those who have seen it already."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from grader.language.editions import Edition
from grader.language.facts import Fact, facts
from grader.language.problem import Ask, Problem
from grader.language.solution import Solution
from grader.units.spellings import spec_meaning

Kind = Literal["none", "wording", "key", "prose", "shown"]
"""`wording` changes no mark. `key` corrects how the same problem is marked. `prose` is a number that changed in the
text while the answers did not. `shown` is another problem, with other answers.
"""

_NUMBER = re.compile(r"(?<![\w.{^])([-−]?[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)[\s$]*([^\W\d]*)")
_ADDRESS = re.compile(r"\]\([^)]*\)")
_MOST_DETAILS = 6
_LONGEST_DETAIL = 160


class Change(NamedTuple):
    """`details` may quote the spec, so they are for the instructor alone."""

    kind: Kind
    details: Sequence[str] = ()

    @property
    def restates(self) -> bool:
        """Whether students who saw the earlier problem did not see this one."""
        return self.kind in ("prose", "shown")

    def __str__(self) -> str:
        more = len(self.details) - _MOST_DETAILS
        return "; ".join(self.details[:_MOST_DETAILS]) + f"; and {more} more" * (more > 0)


def compare(old: Solution, new: Solution, editions: tuple[Edition, Edition]) -> Change:
    """Both are solved for the same students, each with the numbers that it gives them."""
    before, after = old.problem, new.problem
    asks = [name for name in after.asks if name in before.asks]
    stated = _differences(facts(before, asks), facts(after, asks))
    added = [f"`{name}` is asked for too" for name in after.asks if name not in asks]
    dropped = [f"`{name}` is no longer asked for" for name in before.asks if name not in asks]
    rekeyed = [name for name in asks if not _same_answers(old, new, name)]
    reworded = [
        f"the prompt {_quoted(before.asks[name].prompt)} is now {_quoted(after.asks[name].prompt)}"
        for name in rekeyed
        if _words(before.asks[name].prompt) != _words(after.asks[name].prompt)
    ]
    gone, come = _prose_numbers(old, new, asks)
    prose = [f"in the text, {line}" for line in _paired(gone, come)]
    if added or (rekeyed and (stated or reworded or prose)):
        return Change("shown", [*(stated or [*reworded, *prose]), *added, *dropped])
    if gone:
        return Change("prose", [*prose, "no answer changed with it"])
    key = [f"the key to {', '.join(map(_quoted, rekeyed))} has changed"] * bool(rekeyed)
    key += [line for name in asks for line in _terms(old, new, name)] + dropped
    harmless = [f"{line}, which changes no answer" for line in stated]
    pictures = editions[0].pictures.items() - editions[1].pictures.items()
    harmless += [f"the picture `{name}` has changed" for name, _ in sorted(pictures)]
    is_reworded = _words(before.title, _prose(before, asks)) != _words(after.title, _prose(after, asks))
    return Change("key" if key else "wording" if harmless or is_reworded else "none", key + harmless)


def _quoted(text: str) -> str:
    return f"`{text if len(text) <= _LONGEST_DETAIL else text[:_LONGEST_DETAIL] + '…'}`"


def _words(*texts: str) -> list[str]:
    return " ".join(texts).split()


def _paired(gone: Sequence[str], come: Sequence[str]) -> list[str]:
    if len(gone) == len(come):
        return [f"{_quoted(old)} is now {_quoted(new)}" for old, new in zip(gone, come, strict=True)]
    return [f"{_quoted(each)} is gone" for each in gone] + [f"{_quoted(each)} is new" for each in come]


def _only(these: Sequence[Fact], those: Sequence[Fact]) -> list[str]:
    extra = Counter(meaning for meaning, _ in these) - Counter(meaning for meaning, _ in those)
    return list({meaning: written for meaning, written in these if meaning in extra}.values())


def _differences(old: Sequence[Fact], new: Sequence[Fact]) -> list[str]:
    return _paired(_only(old, new), _only(new, old))


def _prose(problem: Problem, asks: Collection[str]) -> str:
    return _ADDRESS.sub("]", "\n".join([problem.text, *(problem.asks[name].prompt for name in asks)]))


def _prose_numbers(old: Solution, new: Solution, asks: Collection[str]) -> tuple[list[str], list[str]]:
    """Those that have left the text and those that have come into it, each with its unit."""
    texts = [each.fill(_prose(each.problem, asks)) for each in (old, new)]
    before, after = (list(_numbers(text)) for text in texts)
    if _words(_NUMBER.sub("", texts[0])) == _words(_NUMBER.sub("", texts[1])) and len(before) == len(after):
        # Among the same words a number's place counts too, as two may have been swapped.
        pairs = [(first[1], second[1]) for first, second in zip(before, after, strict=True) if first[0] != second[0]]
        return [first for first, _ in pairs], [second for _, second in pairs]
    return _only(list(dict(before).items()), after), _only(list(dict(after).items()), before)


def _numbers(text: str) -> Iterator[Fact]:
    for numeral, word in _NUMBER.findall(text):
        unit = word if word and spec_meaning(word) else ""
        yield (float(numeral.replace(",", "").replace("−", "-")), unit), f"{numeral} {unit}".rstrip()


def _same(old: Solution, new: Solution, first: Ask, second: Ask) -> bool:
    before, after = old.answers[first.name], new.answers[second.name]
    if first.choice or second.choice:
        pairs = set(zip(before.tolist(), after.tolist(), strict=True))
        return all(set(first.chosen(a)) == set(second.chosen(b)) for a, b in pairs if a == a and b == b)
    return bool(np.allclose(before, after, rtol=1e-7, atol=0, equal_nan=True))


def _same_answers(old: Solution, new: Solution, name: str) -> bool:
    before, after = (each.problem.asks[name].parts or [each.problem.asks[name]] for each in (old, new))
    return len(before) == len(after) and all(_same(old, new, *pair) for pair in zip(before, after, strict=True))


def _terms(old: Solution, new: Solution, name: str) -> Iterator[str]:
    def terms(solution: Solution) -> dict[str, object]:
        ask = solution.problem.asks[name]
        others = [(each.node, 1.0) for each in ask.others] + [(each.node, each.credit) for each in ask.mistakes]
        return {
            "tolerance": (ask.relative, ask.absolute, ask.modulo),
            "rule on the sign": ask.unsigned,
            "weight": ask.points,
            "credit for other answers": sorted((f"{solution.values(n)[0]:.7g}", credit) for n, credit in others),
        }

    before = terms(old)
    return (f"the {what} of `{name}` has changed" for what, value in terms(new).items() if value != before[what])
