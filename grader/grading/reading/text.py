"""Brings typed text to one spelling of each symbol, and takes off what surrounds the answer: `$σ = …$`."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from grader.grading.reading.result import Unreadable

LONGEST_ANSWER = 200

_LOOKALIKES = {
    "": "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff",
    "-": "−‐‑‒–—―﹣",
    "*": "×·⋅∙•∗✕⨯・",
    "/": "⁄∕",
    "'": "‘’′´",
    '"': "“”″",
    "°": "º˚∘",
    "µ": "μ",
    "≈": "≃≅∼",
    "^": "ˆ",
}
_SYMBOLS = {character: plain for plain, characters in _LOOKALIKES.items() for character in characters}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_RAISED = re.compile(rf"\^?([{_SUPERSCRIPTS}]+)")
_LOWERED = str.maketrans(_SUPERSCRIPTS, "0123456789+-")
# NFKC as a whole would turn 10³ into 103 and 1½ into 11/2, so only these kinds of character go through it.
_SAME_MEANING = ("<wide>", "<narrow>", "<font>", "<square>", "<small>")
_LETTERLIKE = "℃℉\u212a"
_BREAK_BETWEEN_DIGITS = re.compile(r"(?<=[0-9]) *[^\S ]\s*(?=[0-9])")

_BRACED = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_LATEX = (
    (r"\\[,;:! ]|\\q?quad|(?<=[0-9}])~", " "),
    (r"\^\{?\\circ\}?|\\degree", "°"),
    (r"\\(?:times|cdot)(?![a-z])", "*"),
    (r"\\(?:approx|simeq|sim)(?![a-z])", "≈"),
    (r"\\mu(?![a-z]) ?", "µ"),
    (r"\\([%#])", r"\1"),
    (r"\{,\}", ","),
    (r"\\(?:left|right)(?=[][()|])", ""),
    (r"\\[dt]?frac\{([0-9]+)\}\{([0-9]+)\}", r" \1/\2"),
    (rf"(µ?)\\(?:text|textrm|mathrm|operatorname){_BRACED}", r" \1\2"),
    (r"\\sqrt\{([^{}]*)\}", r"√(\1)"),
    (rf"\\(?:boxed|mathbf|textbf){_BRACED}", r"\1"),
)
# A bare number in round brackets stays unread: to a spreadsheet it is negative.
_WRAPPED = re.compile(
    r"\$\$?([^$]+)\$\$?([^$0-9]*)|\\[(\[](.+)\\[)\]]"
    r"""|"([^"]+)"|\[([^][]+)\]|\((?![-+0-9., ]*\))([^()]+)\)"""
)

_EQUALS = re.compile(r":=|~=|=>?|[≈:~]| is ")
_NAME = re.compile(r"(?:[^\W\d]|[\\|])[\w\\|'’.,*/^(){}\[\]%°@ -]*")
# A lone digit may number a name, as in `sigma 1`; any other number is working, or a second answer.
_NUMBER_IN_NAME = re.compile(r"[*/-] ?[0-9]| [0-9](?!$)")
_ABOUT = re.compile(r"(?:about|approx(?:imately|\.)?|roughly|around) ?", re.IGNORECASE)


def normalise(typed: str) -> str:
    """One line with single spaces, plain digits and signs, `^` before a power, and no markup round it."""
    text = typed.strip()
    if len(text) > LONGEST_ANSWER:
        raise Unreadable(f"the answer is longer than {LONGEST_ANSWER} characters: give one number and its unit")
    text = plain_characters(text)
    if "\\" in text or "{" in text:
        for pattern, plain in _LATEX:
            text = re.sub(pattern, plain, text)
    if not text.isprintable():
        text = _BREAK_BETWEEN_DIGITS.sub("; ", text)
    # A spreadsheet puts an apostrophe before text that looks like a formula.
    return _unwrap(" ".join(text.split())).removeprefix("'").replace("''", '"').lstrip()


def plain_characters(text: str) -> str:
    """Look-alikes become the symbol that they stand for, and raised digits a power."""
    if text.isascii():
        return text
    return "".join(map(_plain_character, _RAISED.sub(lambda raised: "^" + raised[1].translate(_LOWERED), text)))


@lru_cache(maxsize=1024)
def _plain_character(character: str) -> str:
    if character.isascii():
        return character
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if unicodedata.category(character) == "Zs":
        return " "
    if character.isdecimal():
        return str(int(character))
    kind = unicodedata.decomposition(character).partition(" ")[0]
    if kind == "<fraction>" or kind in _SAME_MEANING or character in _LETTERLIKE:
        plain = "".join(_SYMBOLS.get(part, part) for part in unicodedata.normalize("NFKC", character))
        return f" {plain} " if kind == "<fraction>" else plain
    return character


def _unwrap(text: str) -> str:
    if text.endswith((".", ",", ";")):
        text = text[:-1].rstrip() or text
    wrapped = _WRAPPED.fullmatch(text)
    return "".join(filter(None, wrapped.groups())).strip() if wrapped else text


def split_name(text: str) -> tuple[str, str]:
    """`x = y ≈ 3 mm` gives the last name and `3 mm`. Whatever is not a name stays with the answer."""
    name = ""
    while equals := _EQUALS.search(text):
        before = text[: equals.start()].strip()
        if before and (not _NAME.fullmatch(before) or _NUMBER_IN_NAME.search(before)):
            break
        if not (after := text[equals.end() :].lstrip()):
            break
        name, text = before or name, _unwrap(after)
    about = _ABOUT.match(text)
    return name, text[about.end() :] or text if about else text
