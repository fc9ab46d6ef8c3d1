"""The version code of a variant in a question bank. It spells out the variant, so reading one needs no seed or record.

A code is, in base 29: which choice each varied given has; a check of the givens and the answer boxes; a check of the
key; and a check digit. Nothing here may ever change what a code stands for, as it lives on in students' attempts.
"""

from __future__ import annotations

import hashlib
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from grader.graph.nodes import Array
from grader.language.givens import Given, Listed
from grader.language.problem import Ask, Problem
from grader.language.solution import Solution

# No vowels, so no words, and no 0 or 1. A prime count lets one digit catch any wrong character or swapped pair.
_DIGITS = "23456789BCDFGHJKLMNPQRSTVWXYZ"
_BASE = len(_DIGITS)
_GROUP = 5
_LAYOUT, _KEY = 4, 2
_CHECKS = _LAYOUT + _KEY + 1

STATED_CODE = re.compile(rf"Version\s+([{_DIGITS}]{{{_GROUP}}}(?:-[{_DIGITS}]{{{_GROUP}}})+)(?![\w-])")
"""As a question's text has it."""

WHAT_MUST_STAY = "the problem's id, its givens and their ranges, and its asks' names, order and units"


def boxes(problem: Problem) -> list[Ask]:
    """What each answer box of a question is for. A vector has three."""
    return [each for ask in problem.asks.values() for each in ask.parts or [ask]]


def varied(problem: Problem) -> list[Given]:
    return [given for _, given in sorted(problem.givens.items()) if given.choices and given.setting is None]


def _written(number: int, width: int) -> str:
    digits = ""
    while number or len(digits) < width:
        number, digit = divmod(number, _BASE)
        digits = _DIGITS[digit] + digits
    return digits


def _number(digits: str, base: int = _BASE) -> int:
    return reduce(lambda total, digit: total * base + _DIGITS.index(digit), digits, 0)


def _check(fields: Sequence[str], width: int) -> str:
    digest = hashlib.sha256(unicodedata.normalize("NFC", "\0".join(fields)).encode(errors="surrogatepass")).digest()
    return _written(int.from_bytes(digest[:8]) % _BASE**width, width)


def _layout_check(problem: Problem, givens: Mapping[str, float]) -> str:
    fields = [problem.id]
    fields += [f"{name} {each.unit.to_si(givens[name]):.10g}" for name, each in sorted(problem.givens.items())]
    fields += [f"{box.name} {box.unit.to_si(1.0):.10g}" for box in boxes(problem)]
    return _check(fields, _LAYOUT)


def _key_check(solution: Solution, row: int) -> str:
    answers = ((box, float(solution.answers[box.name][row])) for box in boxes(solution.problem))
    # Round answers are common, and the nudge keeps round-off from deciding which way they go.
    return _check([" ".join(sorted(box.chosen(x))) or f"{x * (1 + 1e-7):.3e}" for box, x in answers], _KEY)


def _choice(given: Given, value: float) -> int:
    choices = given.choices
    assert choices
    if isinstance(choices, Listed):
        return choices.values.index(value)
    return bisect_left(range(len(choices)), value, key=lambda index: float(choices.at(np.array(index))))


def version_code(solution: Solution, row: int) -> str:
    problem, number = solution.problem, 0
    givens = {name: float(values[row]) for name, values in solution.givens.items()}
    for given in varied(problem):
        number = number * len(given.choices or ()) + _choice(given, givens[given.name])
    width = len(_written(number, 1))
    digits = _written(number, width + -(width + _CHECKS) % _GROUP) + _layout_check(problem, givens)
    digits += _key_check(solution, row)
    digits += _DIGITS[-2 * _number(digits, 2) % _BASE]
    return "-".join(digits[start : start + _GROUP] for start in range(0, len(digits), _GROUP))


def _digits(code: str) -> str:
    return re.sub(r"^VERSION|[\s.\-‐-―]", "", code.strip().upper())


def is_mistyped(code: str) -> bool:
    digits = _digits(code)
    is_whole = len(digits) > _CHECKS and not len(digits) % _GROUP and set(digits) <= set(_DIGITS)
    return not is_whole or bool(_number(digits, 2) % _BASE)


def givens_of(problem: Problem, code: str) -> dict[str, float] | None:
    """None if the code is another problem's, or this one's before an edit to `WHAT_MUST_STAY`."""
    digits = _digits(code)
    number = _number(digits[:-_CHECKS])
    givens = {name: given.nominal for name, given in problem.givens.items()}
    for given in reversed(varied(problem)):
        assert given.choices
        number, index = divmod(number, len(given.choices))
        givens[given.name] = float(given.choices.at(np.array(index)))
    return givens if not number and digits[-_CHECKS:].startswith(_layout_check(problem, givens)) else None


def with_versions(problem: Problem, givens: Mapping[str, Array], codes: Sequence[str]) -> dict[str, Array]:
    """These givens, but for the rows that have a code."""
    known = {code: givens_of(problem, code) or {} for code in set(codes) - {""}}
    found = dict(givens)
    for name in (given.name for given in varied(problem)):
        drawn = np.broadcast_to(givens[name], len(codes))
        found[name] = np.array([known[code][name] if code else own for code, own in zip(codes, drawn, strict=True)])
    return found


def has_exported_key(solution: Solution, row: int, code: str) -> bool:
    """Whether the answers are still those that the LMS was given."""
    return _digits(code)[:-1].endswith(_key_check(solution, row))
