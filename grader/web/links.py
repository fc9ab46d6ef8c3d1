"""The table of personal links, for a mail merge."""

from __future__ import annotations

import csv
import io
from contextlib import suppress
from pathlib import Path

from grader.classroom.gradebooks import _inert
from grader.files import write_atomic
from grader.web.app import STUDENT
from grader.web.desk import Desk


def write_links(desk: Desk, url: str) -> Path | None:
    """Beside the database, and like it for its owner's eyes only. Practice has no links."""
    if desk.assignment.roster is None:
        return None
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["id", "name", "email", "link"])
    for student, token in zip(desk.assignment.roster.students, desk.students, strict=True):
        table.writerow([*map(_inert, (student.id, student.name, student.email)), f"{url}/{STUDENT}/{token}"])
    path = desk.database.path.with_name(f"{desk.database.path.stem}-links.csv")
    # Excel takes a CSV for UTF-8 only if it starts with a byte-order mark.
    write_atomic(path, text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig"))
    with suppress(OSError):  # some drives have no permissions
        path.chmod(0o600)
    return path
