"""The worked solution as plain text."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Sequence

from grader.language.solution import Solution
from grader.report.markdown import set_aside
from grader.report.mathml import SLOTS
from grader.report.worked.plain import plain
from grader.report.worked.steps import Cell, Part, Printed, parts_of

_WIDTH, _LONGEST = 100, 120


def _prose(text: str) -> str:
    return re.sub(r"\$([^$]+)\$", lambda math: plain(math[1]), text)


def _prompt(text: str) -> str:
    """It is Markdown, in which `$5 or $8` is money."""
    text, formulas = set_aside(" ".join(text.split()), iter(SLOTS))
    return text.replace(r"\$", "$").translate({ord(slot): plain(each.latex) for slot, each in formulas.items()})


def _wrapped(text: str, indent: int) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=" " * indent, subsequent_indent=" " * indent)


def _equation(step: Printed) -> list[str]:
    sides = [plain(side) for side in step.working]
    if step.is_truth:
        return [", that is ".join(sides) + step.verdict + (f" {step.result}." if step.ask else "")]
    sides += [plain(step.result)] if step.result else []
    if len(whole := " = ".join(sides)) <= _WIDTH - 16 or len(sides) < 3:
        return [whole] if whole else []
    return [f"{sides[0]} = {sides[1]}", *(f"{' ' * len(sides[0])} = {side}" for side in sides[2:])]


def _folded(line: str) -> Iterator[str]:
    """A long sum goes on below, from a sign outside all round brackets."""
    indent = " " * (line.find(" = ") + 3)
    while len(line) > _LONGEST:
        signs = [each.start() for each in re.finditer(" [+−] ", line[:_WIDTH])]
        outside = [at for at in signs if at > len(indent) + 2 and line.count("(", 0, at) == line.count(")", 0, at)]
        if not outside:
            break
        yield line[: outside[-1]]
        line = indent + line[outside[-1] + 1 :]
    yield line


def _table(table: Sequence[Sequence[Cell]]) -> Iterator[str]:
    rows = [[plain(cell.text) if cell.is_latex else _prose(cell.text) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "   ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _step(step: Printed, solution: Solution) -> Iterator[str]:
    asked = step.ask and _prompt(solution.fill(step.ask.prompt))
    if title := asked or _prose(step.title):
        yield _wrapped(title, 2)
    if step.intro:
        yield _wrapped(_prose(step.intro), 4)
    lines = [*_table(step.table)]
    lines += [part for line in (*map(plain, step.equations), *_equation(step)) for part in _folded(line)]
    if step.ask:
        lines[-1] += f"   ◀ answer {step.ask.name}"
    yield from (" " * (4 if title else 2) + line for line in lines)
    if step.remark:
        yield _wrapped(_prose(step.remark), 4)


def _part(part: Part, solution: Solution) -> Iterator[str]:
    heading = _prose(part.heading)
    yield f"\n{heading}\n{'-' * len(heading)}"
    if part.lead:
        yield _wrapped(_prose(part.lead), 2)
    for step in part.steps:
        yield from _step(step, solution)


def as_text(solution: Solution) -> str:
    title = solution.problem.title
    lines = [line for part in parts_of(solution) for line in _part(part, solution)]
    return "\n".join([title, "=" * len(title), *lines]) + "\n"
