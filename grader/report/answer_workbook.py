"""The spreadsheet that answers on paper are typed into, for `grade`."""

from __future__ import annotations

import io
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from grader.classroom.course.assignment import Assignment
from grader.classroom.people.roster import Student
from grader.classroom.results.as_tables import write_text
from grader.classroom.tables.sources import LIMIT_MB, Opener
from grader.errors import GraderError
from grader.files import read_bytes

_WHO = ["Student ID", "Student name", "Fingerprint"]
_CREATED = datetime(2000, 1, 1)  # so that the same class gives the same file, which may then stay open


def answer_workbook(assignment: Assignment, students: Sequence[Student], fingerprints: Sequence[str]) -> bytes:
    """Every cell is text, or a spreadsheet would make a date of `3/4` and 7 of the id `007`.

    A unit in a heading is that of the bare numbers under it, so there is none where students must give their own.
    """
    from xlsxwriter import Workbook

    has_units = not assignment.policy.require_units
    asks = [
        f"{item.key} [{unit}]" if (unit := item.ask.unit.text * has_units) else item.key for item in assignment.items
    ]
    rows = [[each.id, each.name, mark] for each, mark in zip(students, fingerprints, strict=True) if each.id]
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        sheet = book.add_worksheet("Answers")
        text, bold = book.add_format({"num_format": "@"}), book.add_format({"num_format": "@", "bold": True})
        for column, heading in enumerate([*_WHO, *asks]):
            sheet.set_column(column, column, max(len(heading) + 3, 24 if column in (1, 2) else 14), text)
            write_text(sheet, 0, column, heading, bold)
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate([*row, *[""] * len(asks)]):
                write_text(sheet, number, column, cell, text)
        sheet.freeze_panes(1, 2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    return data.getvalue()


def is_blank_workbook(path: Path) -> bool:
    """Whether this is one of ours, of any run, in which nothing has been typed."""
    try:
        tables = Opener().open(str(path), read_bytes(path, LIMIT_MB, "workbook"))
    except GraderError:
        return False
    if not isinstance(tables, list) or len(tables) != 1:
        return False
    headings, *rows = tables[0].rows
    return list(headings[:3]) == _WHO and all(row[2] and not any(row[3:]) for row in rows if any(row))
