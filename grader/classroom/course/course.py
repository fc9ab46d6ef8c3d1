"""A course: assignments for one roster. An assignment by itself is a course of one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.loading import load_assignment, load_entry
from grader.classroom.messages import listed, quoted
from grader.language.variants import fingerprint

if TYPE_CHECKING:
    from grader.classroom.people.roster import Roster

Through = Callable[[str, Callable[[], Assignment]], Assignment | None]
"""Is given an assignment's name and the way to read it, and gives that, another in its place, or none."""


@dataclass(frozen=True, eq=False)
class Course:
    """`assignments` are by name, in the file's order. One that stands by itself has the name ""."""

    path: Path
    title: str
    assignments: dict[str, Assignment]

    @property
    def single(self) -> Assignment | None:
        return self.assignments.get("")

    @property
    def roster(self) -> Roster | None:
        return next(iter(self.assignments.values())).roster

    def with_links(self, ids: Sequence[str]) -> Course:
        return replace(self, assignments={name: replace(each, linked=ids) for name, each in self.assignments.items()})

    @property
    def warnings(self) -> list[str]:
        homes = defaultdict(list)
        for name, assignment in self.assignments.items():
            for problem in assignment.problems:
                if assignment.seed is not None and problem.varies:
                    homes[problem.id, fingerprint(assignment.seed, [problem])].append(name)
        return [
            f"{self.path}: a student has the same numbers for {quoted(problem)} in {listed(map(quoted, names))}; "
            "for other numbers, give the later one a `seed` of its own under [[assignments]] before it opens"
            for (problem, _), names in homes.items()
            if names[1:]
        ]


def load_course(
    path: Path, seed: str | None = None, roster: Path | None = None, through: Through = lambda name, load: load()
) -> Course:
    """From a course's file, or from whatever `load_assignment` takes."""
    if path.suffix.lower() == ".toml":
        from grader.classroom.course.course_file import read_course_file

        if file := read_course_file(path):
            loaded = (
                through(each.name, partial(load_entry, path, file, each, seed, roster)) for each in file.assignments
            )
            return Course(path, file.title or path.stem, {each.name: each for each in loaded if each})
    if (assignment := through("", partial(load_assignment, path, seed, roster))) is None:
        return Course(path, path.stem, {})
    return Course(assignment.course_path or path, assignment.title, {assignment.name: assignment})
