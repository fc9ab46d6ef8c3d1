"""A graded class as tables, saved as CSV files and as one workbook."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, get_args

from grader.classroom.course.assignment import Item
from grader.classroom.scoring.class_results import ClassResult
from grader.classroom.tables.table import inert
from grader.grading.marks import Verdict

Cell = str | float | None
Rows = Iterator[Sequence[Cell]]
"""The first is the header."""

# A sheet with more rows takes longer to write than all else does, and nobody scrolls through it.
_LONGEST_SHEET = 20_000
_WIDEST_COLUMN = 70


def _yes(flag: bool) -> str:
    return "yes" if flag else ""


def _scores(result: ClassResult) -> Rows:
    # An ask may well be called `id` or `score`.
    points = (f"{item.key} (of {item.points:g})" for item in result.assignment.items)
    yield ("id", "name", "score", "max_score", *points, "late", "attempts", "overridden")
    for each in result.students:
        overridden = ", ".join(key or "total" for key in each.overridden)
        scores = (mark.score for mark in each.marks)
        yield (each.id, each.name, each.score, each.max_score, *scores, _yes(each.late), each.attempts, overridden)


def _reference(result: ClassResult, item: Item, row: int, value: float) -> str:
    if not (item.ask.parts or item.ask.others):
        return item.ask.show(value)
    solution = result.solutions[result.assignment.problems.index(item.problem)]
    return " or ".join(solution.right_answers(item.ask.name, row))


def _answers(result: ClassResult) -> Rows:
    yield ("id", "ask", "typed", "read_as", "reference", "verdict", "score", "slips", "review", "feedback")
    for row, (student, references) in enumerate(zip(result.students, result.references, strict=True)):
        for item, mark, reference in zip(result.assignment.items, student.marks, references.tolist(), strict=True):
            reading = (mark.typed, mark.read_as, _reference(result, item, row, reference))
            outcome = (mark.verdict, mark.score, " ".join(mark.slips), _yes(mark.review), mark.feedback)
            yield (student.id, item.key, *reading, *outcome)


def _review(result: ClassResult) -> Rows:
    yield ("id", "ask", "typed", "reason")
    yield from result.review


def _statistics(result: ClassResult) -> Rows:
    verdicts = get_args(Verdict)
    yield ("ask", "share_correct", "discrimination", *verdicts, "slips", "flag")
    flags = {each.key: each.reason for each in result.doubted_keys}
    for key, each in result.statistics.items():
        discrimination = None if each.discrimination is None else round(each.discrimination, 3)
        counts = (each.verdicts.get(verdict, 0) for verdict in verdicts)
        slips = ", ".join(f"{slip} ({count})" for slip, count in each.slips)
        yield (key, round(each.share_correct, 3), discrimination, *counts, slips, flags.get(key, ""))


TABLES = {"scores": _scores, "answers": _answers, "review": _review, "statistics": _statistics}


def _csv_cell(cell: Cell) -> str:
    return inert(cell) if isinstance(cell, str) else "" if cell is None else f"{cell:.10g}"


def as_csv(rows: Iterable[Sequence[Cell]]) -> bytes:
    """With the byte-order mark by which Excel knows UTF-8."""
    text = io.TextIOWrapper(data := io.BytesIO(), "utf-8-sig", errors="replace", newline="")
    csv.writer(text).writerows(map(_csv_cell, row) for row in rows)
    text.flush()
    return data.getvalue()


def as_workbook(tables: Mapping[str, Rows]) -> bytes:
    from xlsxwriter import Workbook

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in tables.items():
            kept = list(islice(rows, _LONGEST_SHEET + 2))
            if len(kept) > _LONGEST_SHEET + 1:
                kept = [(f"This table has over {_LONGEST_SHEET:,} rows, and is in {name}.csv",)]
            _fill(book.add_worksheet(name.title()), kept, bold)
    return data.getvalue()


def _fill(sheet: Any, rows: Sequence[Sequence[Cell]], bold: Any) -> None:
    sheet.set_row(0, None, bold)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    for column, cells in enumerate(zip(*rows[:200], strict=True)):
        sheet.set_column(column, column, min(max(len(_csv_cell(cell)) for cell in cells) + 3, _WIDEST_COLUMN))
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if isinstance(cell, str) and cell:
                write_text(sheet, number, column, cell)
            elif isinstance(cell, int | float):
                sheet.write_number(number, column, cell)


def write_text(sheet: Any, row: int, column: int, cell: str, style: Any = None) -> None:
    """Never as a formula, nor as the XML that XlsxWriter takes a string wrapped in <r> for."""
    if text := cell.encode(errors="replace").decode():
        sheet.write_string(row, column, f" {text}" if text.startswith("<r>") else text, style)
    else:
        sheet.write_blank(row, column, None, style)
