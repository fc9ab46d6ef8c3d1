"""The problems as each student sees them. Sketches take most of a page's time, so they are remembered."""

from __future__ import annotations

from markupsafe import Markup

from grader.language.solution import Solution
from grader.report import pages
from grader.report.sheet import Sheet, sheet
from grader.web.kept import Kept

SHEETS = Kept[Sheet](50_000_000)
"""Of all assignments, counted in characters."""
_BESIDES_SKETCHES = 2000


def kept_sheet(solution: Solution, row: int) -> Sheet:
    key = (solution.problem, *(float(values[row]) for values in solution.givens.values()))
    if (stated := SHEETS.get(key)) is None:
        stated = sheet(solution, row)
        SHEETS.keep(key, stated, _BESIDES_SKETCHES + sum(len(each.svg) for each in stated.figures))
    return stated


def statement(solution: Solution, row: int) -> Markup:
    return pages.statement(solution, row, kept_sheet(solution, row))
