"""A worked solution as it is printed, whether on a page or in a terminal. All mathematics is LaTeX."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from grader.errors import GraderError
from grader.language.problem import Ask
from grader.language.solution import Solution
from grader.prose import capitalised
from grader.report.worked.amounts import FIGURES, amount, with_unit
from grader.report.worked.outline import outline, tell_apart
from grader.report.worked.printing import in_numbers, in_symbols
from grader.report.worked.terms import (
    GIVEN,
    Line,
    Number,
    Term,
    Topic,
    largest_summand,
    leaves,
    lines_in,
    may_cancel,
)
from grader.report.worked.walk import lines_of
from grader.units import RATIO, parse_unit

_TURNS = re.compile("rpm|rev|cycle|Hz")


class Cell(NamedTuple):
    text: str
    is_latex: bool = False


@dataclass(frozen=True)
class Printed:
    """One step: `symbol = formula = numbers = result`, of which any part that would only repeat is empty.

    A condition has no symbol, and its result is a word. In prose, mathematics is between dollar signs.
    """

    title: str
    intro: str
    table: tuple[tuple[Cell, ...], ...]  # its head first
    equations: tuple[str, ...]
    symbol: str
    formula: str
    numbers: str
    unconverted: str  # the result in the unit of the working, where the answer is asked for in another
    result: str
    remark: str
    ask: Ask | None
    is_truth: bool

    @property
    def working(self) -> list[str]:
        return [part for part in (self.symbol, self.formula, self.numbers, self.unconverted) if part]

    @property
    def verdict(self) -> str:
        """The words after a condition. Those of an ask lead up to its result."""
        if not self.working:
            return "The answer is"
        holds = "This is true" if self.result == "yes" else "This is false"
        if self.ask:
            return f". {holds}, so the answer is"
        return ". The condition is met." if self.result == "yes" else ". The condition is not met."


@dataclass(frozen=True)
class Part:
    topic: Topic
    steps: list[Printed]
    is_continued: bool
    is_open: bool  # some of its values are left open by the problem, so there is nothing to draw

    @property
    def is_given(self) -> bool:
        return self.topic is GIVEN

    @property
    def heading(self) -> str:
        return self.topic.heading + " (continued)" * self.is_continued

    @property
    def lead(self) -> str:
        return "" if self.is_continued else self.topic.lead


def _more_figures(loss: float) -> int:
    return FIGURES + (min(round(math.log10(loss)), 6) if 1 < loss < math.inf else 0)


def _figures(line: Line) -> int:
    """More for a small difference of large numbers, so that the numbers shown still give the result shown."""
    sizes = [leaf.value for leaf in leaves(line.formula) if leaf.value and math.isfinite(leaf.value)]
    if line.is_truth:
        gaps = [abs(a - b) / abs(a) for a in sizes for b in sizes if not math.isclose(a, b, rel_tol=1e-7)]
        return max(FIGURES, math.ceil(-math.log10(min(gaps, default=1))) + 2)
    if line.cancels:
        return _more_figures(line.cancels)
    if line.value in sizes:
        return FIGURES  # the least or the greatest of them
    if not may_cancel(line.formula):
        return FIGURES
    like = [abs(each.value or 0) for each in lines_in(line.formula) if each.unit.dimension == line.unit.dimension]
    if line.unit.dimension == RATIO:  # a far greater plain number, such as a slenderness, is no term of its sum
        like = [each for each in like if each < 10 * max(abs(line.value or 0), 1)]
    ratio = max([0, *like, largest_summand(line.formula)]) / abs(line.value or math.inf)
    return _more_figures(ratio)


def _is_known(line: Line) -> bool:
    return line.value is not None or line.in_terms is not None


def _result(line: Line) -> str:
    if line.ask and line.ask.choice and line.value is not None:
        return line.ask.show(line.value)
    if line.is_truth:
        return "yes" if line.value else "no"
    if line.ask and line.value is not None:
        figures = FIGURES + (2 if not line.unit.text and 0.99 <= line.value < 1 else 0)
        return with_unit(line.ask.show(line.ask.unit.from_si(line.value) + 0.0, figures), line.ask.unit)
    return in_numbers(line) if _is_known(line) else ""


def _bare(latex: str) -> str:
    return re.sub(r"[ {}]", "", latex)


def _printed(line: Line) -> Printed:
    result, formula, numbers = _result(line), "", ""
    if line.formula is not None and not (line.is_truth and isinstance(line.formula, Number)):
        figures = _figures(line)
        formula = in_symbols(line.formula, figures if line.cancels else FIGURES)
        if all(map(_is_known, lines_in(line.formula))) and not isinstance(line.formula, Line):
            numbers = in_numbers(line.formula, figures)
    unconverted = in_numbers(line) if line.ask and line.value and line.formula and line.unit != line.ask.unit else ""
    if _bare(numbers) == _bare(unconverted or result):
        numbers = ""
    if _bare(formula) in map(_bare, (numbers, unconverted, result, line.symbol)) or (
        numbers and (line.equations or "/" in line.symbol)
    ):
        formula = ""
    title = capitalised(line.title)
    symbol = "" if line.is_truth else line.symbol
    equations = tuple(in_symbols(each, _more_figures(line.cancels)) for each in line.equations)
    equations += tuple(in_numbers(each, _more_figures(line.cancels)) for each in line.substituted)
    equations = tuple({_bare(each): each for each in equations}.values())
    rows = (line.table.head, *line.table.rows) if line.table else ()
    table = tuple(tuple(map(_cell, row)) for row in rows)
    return Printed(
        title,
        line.intro,
        table,
        equations,
        symbol,
        formula,
        numbers,
        unconverted,
        result,
        line.remark or _aside(line),
        line.ask,
        line.is_truth,
    )


def _aside(line: Line) -> str:
    """What the arithmetic does not show: a speed that enters in radians, or how a value with no formula is chosen."""
    if line.ask and line.ask.prompt and not (line.formula or line.equations or line.intro or line.is_exact):
        return f"It is the {line.title[:1].lower()}{line.title[1:]}." if " that " in line.title else ""
    turning = {each for each in leaves(line.formula) if _TURNS.search(each.unit.text)}
    if len(turning) != 1 or line.is_truth or _TURNS.search(line.unit.text) or line.unit.dimension == RATIO:
        return ""
    speed, radians = turning.pop(), parse_unit("rad/s")
    if not speed.value or speed.unit.dimension != radians.dimension:
        return ""
    return f"The speed enters in radians: ${in_numbers(speed)} = {amount(speed.value, radians)}$."


def _cell(content: str | Term) -> Cell:
    return Cell(content) if isinstance(content, str) else Cell(in_numbers(content), is_latex=True)


def _is_open(line: Line) -> bool:
    return line.value is None and bool(line.symbol)


def _numbered(topics: Sequence[Topic]) -> Iterator[Topic]:
    """Neighbours with one heading are about things that the spec has not named."""
    for heading, group in groupby(topics, lambda topic: topic.heading):
        alike = list(group)
        for number, topic in enumerate(alike, 1):
            yield replace(topic, heading=f"{heading} ({number})") if alike[1:] else topic


def parts_of(solution: Solution) -> list[Part]:
    """The worked solution of a `Solution` that has one variant."""
    try:
        lines = lines_of(solution)
        parts = outline(lines)
        tell_apart(lines)
        topics = list(_numbered([topic for topic, _ in parts]))
        return [
            Part(topic, [*map(_printed, each)], topic in topics[:index], any(_is_open(line) for line in each))
            for index, (topic, (_, each)) in enumerate(zip(topics, parts, strict=True))
        ]
    except RecursionError:
        raise GraderError(
            f"{solution.problem.path}: a chain of definitions here is too long to write out as a worked solution; "
            "ask for some of its values on the way"
        ) from None
