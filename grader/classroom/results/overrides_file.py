"""The table in which a person sets scores by hand, as a spreadsheet saves it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from grader.classroom.course.assignment import Assignment
from grader.classroom.messages import quoted
from grader.classroom.people.identities import identity_kind, plain, tidy
from grader.classroom.results.as_tables import Rows
from grader.classroom.scoring.class_results import ClassResult
from grader.classroom.scoring.overrides import Override
from grader.classroom.tables.sources import LIMIT_MB, Opener
from grader.classroom.tables.table import Table, read_delimited
from grader.errors import GraderError
from grader.files import read_bytes

_HEADERS = ("id", "ask", "score", "comment")
_SHOWN_ERRORS = 20


def blank_overrides(result: ClassResult) -> Rows:
    """A row is ready for each answer that needs review. It does nothing until it has a score."""
    yield _HEADERS
    for student in result.students:
        yield from ((student.id, key, "", "") for key, mark in student.answers.items() if mark.review)


def read_overrides(path: Path, assignment: Assignment) -> list[Override]:
    overrides, errors = [], []
    for place, cells in _rows(path):
        try:
            if cells["score"]:
                overrides.append(_override(place, cells, assignment))
        except GraderError as error:
            errors.append(f"{place}: {error}")
    if errors:
        raise GraderError("\n".join(errors[:_SHOWN_ERRORS]))
    return overrides


def _table(path: Path) -> Table:
    content = Opener().open(str(path), read_bytes(path, LIMIT_MB, "overrides file"))
    if isinstance(content, str):
        return read_delimited(str(path), content, identity_kind)
    if not isinstance(content, list):
        raise GraderError(f"{path}: this is a zip; save the overrides as CSV or xlsx")
    return content[0] if content else Table(str(path), [])


def _rows(path: Path) -> Iterator[tuple[str, dict[str, str]]]:
    table = _table(path)
    start = table.header_index(lambda row: len(set(map(plain, row)).intersection(_HEADERS)))
    if start is None:
        return
    headers = [plain(header) for header in table.rows[start]]
    if missing := [header for header in _HEADERS[:3] if header not in headers]:
        raise GraderError(f"{path}: there is no column `{missing[0]}`; the first row must read {', '.join(_HEADERS)}")
    for number, row in enumerate(table.rows[start + 1 :], start + 2):
        cells = dict.fromkeys(_HEADERS, "") | dict(zip(headers, map(tidy, row), strict=False))
        # An unquoted 0,5 spills into the next cell, and would otherwise count as 0.
        if table.separator == "," and cells["score"].isdigit() and cells["comment"].isdigit():
            raise GraderError(f"{path} row {number}: the score runs into the comment; write it with a decimal point")
        if headers[-1] == "comment" and len(row) > len(headers):
            cells["comment"] = tidy(f"{table.separator} ".join(filter(None, row[len(headers) - 1 :])))
        yield f"{path} row {number}", cells


def _override(place: str, cells: dict[str, str], assignment: Assignment) -> Override:
    if not cells["id"]:
        raise GraderError("there is a score but no id; say whose it is")
    if not cells["ask"] or (cells["ask"].casefold() == "total" and not _asks_for_total(assignment)):
        key, points = "", assignment.max_score
    else:
        key, _, _, points = assignment.item(cells["ask"])
    return Override(cells["id"].removeprefix("'"), key, read_score(cells["score"], points), cells["comment"], place)


def _asks_for_total(assignment: Assignment) -> bool:
    return any(item.ask.name.casefold() == "total" for item in assignment.items)


def read_score(text: str, points: float) -> float:
    found = re.fullmatch(r"([0-9]+[.,]?[0-9]*|[.,][0-9]+) ?(%?)", text)
    if not found:
        raise GraderError(
            f"the score {quoted(text)} is not a number; write points from 0 to {points:g}, or such as 50%"
        )
    score = float(found[1].replace(",", ".")) * (points / 100 if found[2] else 1)
    if not score <= points + 1e-9:
        raise GraderError(f"the score {quoted(text)} is over the {points:g} that this is worth; write at most that")
    return round(score, 9)
