"""Reads an answer that names one of an ask's options, or several that tie."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from grader.grading.reading.answers import BLANK
from grader.grading.reading.result import Reading, Unreadable, cannot_read
from grader.grading.reading.text import normalise, split_name
from grader.prose import spelling

_MOST_LISTED = 8
_KIND = re.compile(r"(?:the|an?|member|bar|rod|link|cable|wire|segment|point|section|shape|size|option) ", re.I)
_JOINER = re.compile(r" ?(?:[,;&/]|\band\b|\bor\b)+ ?", re.I)


def _as_typed(text: str) -> str:
    """A student may also add or drop quotes and hyphens, and write * for ×."""
    return spelling(re.sub(r"['\"-]", "", normalise(text))).replace("*", "x")


def _option(text: str, options: Sequence[str]) -> str | None:
    """One that is typed exactly; or else the only one that is typed but for case, spaces, or `member` before it."""
    if text in options:
        return text
    tests: list[Callable[[str], bool]] = [
        lambda option: _as_typed(option) == _as_typed(text),
        lambda option: _as_typed(_bare(option)) == _as_typed(_bare(text)),
        # Member BA is member AB.
        lambda option: bool(re.fullmatch("[A-Z]{2}", _bare(option))) and _bare(option)[::-1] == _bare(text).upper(),
    ]
    found = next(filter(None, (list(filter(test, options)) for test in tests)), [])
    return found[0] if len(found) == 1 else None


def _bare(text: str) -> str:
    while kind := _KIND.match(text):
        text = text[kind.end() :]
    return text


def read_choice(typed: str, options: Sequence[str], code: Callable[[Iterable[str]], float]) -> Reading:
    """`code` gives the value of the options that are named."""
    try:
        text = normalise(typed)
        answer = split_name(text)[1]
        if whole := _option(typed.strip(), options) or _option(answer, options):
            return Reading("value", code([whole]), chosen=whole)
        if BLANK.fullmatch(text):
            return Reading("blank")
        parts = [_option(part, options) for part in _JOINER.split(answer) if part]
        if not (names := list(dict.fromkeys(filter(None, parts)))) or not all(parts):
            advice = "give one of " + ", ".join(options) if len(options) <= _MOST_LISTED else "it is not in the table"
            raise cannot_read(text, advice)
        return Reading("value", code(names), chosen=" and ".join(names))
    except Unreadable as error:
        return Reading("unreadable", problem=str(error))
