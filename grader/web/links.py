"""The table of personal links, for a mail merge."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from grader.classroom.results.as_tables import as_csv
from grader.errors import GraderError
from grader.files import holds, write_atomic
from grader.web.course_service import CourseService
from grader.web.site import STUDENT


def links_table(service: CourseService, url: str) -> bytes:
    students = zip(service.course.roster.students if service.course.roster else (), service.students, strict=True)
    rows = [(student.id, student.name, student.email, f"{url}/{STUDENT}/{token}") for student, token in students]
    return as_csv([("id", "name", "email", "link"), *rows])


def write_links(service: CourseService, url: str) -> tuple[Path | None, list[str]]:
    """Beside the database, and gives any warnings. Practice has no links, and an open table stops nothing."""
    if service.course.roster is None:
        return None, []
    content, database = links_table(service, url), service.database.path
    path, spare = (database.with_name(f"{database.stem}-{name}.csv") for name in ("links", "links-new"))
    try:
        _write_private(path, content)
    except GraderError as error:
        try:
            _write_private(spare, content)
        except GraderError:
            return None, [f"{error}. That table may be out of date; start again to have it written"]
        return spare, [f"{error}. The present links are in {spare}"]
    with suppress(OSError):
        spare.unlink()
    return path, []


def _write_private(path: Path, content: bytes) -> None:
    if not holds(path, content):
        write_atomic(path, content)
    with suppress(OSError):  # some drives have no permissions
        path.chmod(0o600)
