"""An assignment from its files: a bare spec, an assignment's file, or an entry of a course's."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.self_check import SelfCheck
from grader.errors import GraderError
from grader.language.compiler import Settings, load_problem

if TYPE_CHECKING:
    from grader.classroom.course.assignment_file import AssignmentFile
    from grader.classroom.course.course_file import CourseFile, Entry


def file_and_name(path: Path) -> tuple[Path, str]:
    """`course.toml:hw1` is one assignment of that course. Any other path has no name."""
    within = re.fullmatch(r"(?i)(.+\.toml):(.+)", path.name)
    return (path.with_name(within[1]), within[2]) if within else (path, "")


def load_assignment(
    path: Path, seed: str | None = None, roster: Path | None = None, settings: Settings | None = None
) -> Assignment:
    """From a spec, a TOML file, or `course.toml:name`. `seed` and `roster` take the place of the file's own."""
    # A bare spec starts sooner without pydantic.
    path, name = file_and_name(path)
    if name:
        from grader.classroom.course.course_file import read_course_file

        if (course := read_course_file(path)) is None:
            raise GraderError(f"{path}: this is an assignment and no course, so leave out `:{name}`")
        return load_entry(path, course, course.entry(path, name), seed, roster, settings)
    if path.suffix.lower() == ".toml":
        from grader.classroom.course.assignment_file import read_assignment_file

        assignment = _from_file(path, read_assignment_file(path), settings or {})
    else:
        problem = load_problem(path, settings)
        assignment = Assignment(path, problem.title, (problem,), (1.0,))
    return replace(assignment, seed=checked_seed(seed) or assignment.seed, roster_path=roster or assignment.roster_path)


def checked_seed(seed: str | None) -> str | None:
    if seed is not None and not seed.strip():
        raise GraderError("the seed is empty; give some text, or leave it out for the nominal givens")
    return seed


def load_entry(
    path: Path,
    course: CourseFile,
    entry: Entry,
    seed: str | None = None,
    roster: Path | None = None,
    settings: Settings | None = None,
) -> Assignment:
    """One assignment of the course whose file is at `path`."""
    from grader.classroom.course.assignment_file import beside

    course = course.model_copy(update={"seed": checked_seed(seed) or course.seed})
    assignment = _from_file(beside(path, entry.file), course.assignment_file(path, entry), settings or {})
    opens, due = entry.opens and course.zoned(entry.opens), assignment.deadline
    if opens and due and opens.astimezone() > due.astimezone():
        raise GraderError(f"{path}: `{entry.name}` is due before it opens; correct its `opens` or its `due`")
    return replace(
        assignment,
        title=assignment.problems[0].title if assignment.is_bare_spec else assignment.title,
        roster_path=roster or (beside(path, course.roster) if course.roster else None),
        name=entry.name,
        course_path=path,
        opens=opens and (opens if opens.tzinfo else opens.astimezone()),
        siblings=[
            (beside(path, each.file), seed)
            for each in course.assignments
            if each is not entry and (seed := each.seed or course.seed)
        ],
    )


def _from_file(path: Path, file: AssignmentFile, settings: Settings) -> Assignment:
    from grader.classroom.course.assignment_file import beside, load_problems

    if file.deadline is None and (file.extensions or file.self_check.solution == "deadline"):
        setting = "`extensions`" if file.extensions else '`solution = "deadline"`'
        raise GraderError(f"{path}: {setting} needs a `deadline`, or in a course a `due`")
    return Assignment(
        path=path,
        title=file.title or path.stem,
        problems=load_problems(path, file, settings),
        weights=tuple(entry.weight for entry in file.problems),
        seed=file.seed,
        roster_path=beside(path, file.roster) if file.roster else None,
        policy=file.policy,
        attempt=file.attempt,
        deadline=file.deadline,
        extensions=file.extensions,
        late_penalty=file.late_penalty,
        columns=file.headers,
        gradebook_column=file.gradebook_column,
        self_check=SelfCheck(**file.self_check.model_dump()),
    )
