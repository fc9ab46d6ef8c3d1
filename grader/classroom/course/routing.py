"""Which assignment of a course each submitted file is for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from grader.classroom.course.course import Course
from grader.classroom.messages import listed, quoted
from grader.classroom.submissions.database import snapshot
from grader.classroom.submissions.reader import SQLITE, file_and_class
from grader.errors import GraderError


def route(course: Course, paths: Sequence[Path]) -> tuple[dict[str, list[Path]], list[str]]:
    """The files of each assignment that has any, in the course's order, and warnings."""
    routes: dict[str, list[Path]] = {}
    for path in paths:
        for name, file in _routes(course, path):
            routes.setdefault(name, []).append(file)
    gone = [quoted(name) for name in routes if name not in course.assignments]
    warnings = [f"the database has work for {listed(gone)}, which the course does not list"] * bool(gone)
    return {name: routes[name] for name in course.assignments if name in routes}, warnings


def _routes(course: Course, path: Path) -> Iterator[tuple[str, Path]]:
    if not (file := file_and_class(path)[0]).exists():
        raise GraderError(f"{path}: there is no such file or folder")
    if (stored := _stored(file)) is not None and "" not in stored:
        yield from ((name, path) for name in stored)
    elif name := _named(course, path.name):
        yield name, path
    elif path.is_dir():
        for inside in sorted(path.iterdir()):
            yield from () if inside.name.startswith(".") else _routes(course, inside)
    elif name := _named(course, path.absolute().parent.name) or _only(list(course.assignments)):
        yield name, path
    else:
        raise GraderError(
            f"{path}: cannot tell which assignment this is for; put one of {listed(map(quoted, course.assignments))} "
            f"in its name or its folder's, as in {next(iter(course.assignments))}-{path.name}"
        )


def _stored(path: Path) -> list[str] | None:
    """The assignments in it, if it is the server's database."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        if file.read(len(SQLITE)) != SQLITE:
            return None
    with closing(snapshot(str(path))) as database:
        return list(database.fingerprints)


def _named(course: Course, text: str) -> str:
    """As a whole word, so that `hw10` is not `hw1`. Of `hw1` and `hw1-redo`, the longer is meant."""
    found = [name for name in course.assignments if re.search(rf"(?i)(?<![^\W_]){re.escape(name)}(?![^\W_])", text)]
    return _only([name for name in found if not any(name != other and name in other for other in found)])


def _only(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else ""
