"""How a quantity's value is written."""

from __future__ import annotations

import math
import re
from fractions import Fraction

from grader.report.notation import numerals, unit_text
from grader.units import (
    Unit,
)

FIGURES = 4


def with_unit(shown: str, unit: Unit) -> str:
    """What `Unit.show` gave, as LaTeX."""
    number, sign = numerals(shown, unit), unit_text(unit)
    number = re.sub(r"e(-?\d+)", r" \\times 10^{\1}", number).replace("infinity", r"\infty")
    if inverse := re.fullmatch(r"1/(°?[A-Za-z]+)([²³⁴]?)", sign):  # 8 1/in would read as a mixed number
        sign = f"{inverse[1]}⁻{inverse[2] or '¹'}"
    if sign == "°" and "^" not in number:
        return number + r"^\circ"
    if re.fullmatch(r"√\w+", sign):
        return rf"{number}\,\sqrt{{\text{{{sign[1:]}}}}}"
    if "%" in sign:
        return rf"{number}\,\%" + (rf"\text{{{sign[1:]}}}" if sign[1:] else "")
    return rf"{number}\,\text{{{sign}}}" if sign else number


def amount(value: float, unit: Unit, figures: int = FIGURES) -> str:
    """An SI value in this unit."""
    shown = unit.from_si(value)
    if shown == 0 and not unit.offset:
        return "0"
    if not unit.text and 0.99 <= shown < 1:
        figures += min(int(-math.log10(1 - shown)), 8)  # what counts in a reliability is its distance from 1
    return with_unit(unit.show(shown, figures), unit)


def exactly(value: float, unit: Unit) -> str:
    """As it was written if it is short, and 1/3 or 2π where that is what it is. Empty for any other number."""
    shown = unit.from_si(value)
    if math.isclose(shown, float(f"{shown:.7g}"), rel_tol=1e-11):
        return amount(value, unit, 7)
    for factor, sign in (
        ((1.0, ""), (math.pi, r"\pi"), (math.pi**2, r"\pi^2")) if not unit.text and abs(value) < 1000 else ()
    ):
        ratio = Fraction(abs(value) / factor).limit_denominator(180 if sign else 12)
        if math.isclose(ratio * factor, abs(value), rel_tol=1e-13):
            above = sign if sign and ratio.numerator == 1 else f"{ratio.numerator}{sign}"
            return "-" * (value < 0) + (
                above if ratio.denominator == 1 else rf"\frac{{{above}}}{{{ratio.denominator}}}"
            )
    return ""


def constant(value: float, unit: Unit, figures: int = FIGURES) -> str:
    return exactly(value, unit) or amount(value, unit, figures)
