"""Reads what a student typed. It may use the ask's unit, and never the ask's value."""

from __future__ import annotations

import re
from collections.abc import Iterable

from grader.grading.reading.result import Reading
from grader.units import Unit

__all__ = ["Reading", "read_answer", "read_yes_no", "uses_decimal_comma"]


def read_answer(typed: str, unit: Unit, decimal_comma: bool = False) -> Reading:
    number, _, rest = typed.strip().partition(" ")
    if not number:
        return Reading("blank")
    number = number.replace(",", "." if decimal_comma else "")
    if rest not in ("", unit.text) or not re.fullmatch(r"-?[0-9]{1,20}(\.[0-9]+)?", number):
        return Reading("unreadable", problem=f"could not read `{typed[:40]}`")
    figures = len(number.replace(".", "").lstrip("-0"))
    return Reading("value", float(number), bool(rest), figures, None, "", float(number), unit.text, unit.text)


def read_yes_no(typed: str) -> Reading:
    word = typed.strip(" .").lower()
    if word in ("yes", "y", "true", "no", "n", "false"):
        return Reading("value", float(word[0] in "yt"))
    return Reading("unreadable", problem="answer yes or no") if word else Reading("blank")


def uses_decimal_comma(answers: Iterable[str]) -> bool:
    text = " ".join(answers)
    return bool(re.search(r"\d,\d\d?\b", text)) and not re.search(r"\.\d", text)
