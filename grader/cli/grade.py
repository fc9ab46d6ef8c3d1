"""`grader grade`: a class's submissions, marked."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from grader.classroom.course.banks import apart_from_banks
from grader.classroom.course.course import load_course
from grader.classroom.results.as_json import json_pieces
from grader.classroom.scoring.class_results import ClassResult, grade_class, submissions_for
from grader.classroom.scoring.edits import remedies_for
from grader.cli.class_summary import changes_text, class_text, mapping_text
from grader.cli.output import note, say, warn
from grader.cli.progress import progress

if TYPE_CHECKING:
    from grader.classroom.results.folder import ResultsFolder

_SHOWN_WARNINGS = 100


def _write(result: ClassResult, folder: ResultsFolder) -> str:
    from grader.report.class_pages import class_pages

    with progress("Writing results") as report:
        regrade = folder.write(result, class_pages(result, report))
    return f"{changes_text(regrade) if regrade else ''}Results are in {folder.path}"


def _warn(warnings: Sequence[str]) -> None:
    sys.stdout.flush()
    if len(warnings) > _SHOWN_WARNINGS:
        # The last are about the class as a whole, and matter most.
        half, hidden = _SHOWN_WARNINGS // 2, len(warnings) - _SHOWN_WARNINGS
        warnings = [*warnings[:half], f"… and {hidden} more, which the JSON lists", *warnings[-half:]]
    warn(warnings)


def run(
    spec: Path,
    paths: Sequence[Path],
    seed: str | None,
    roster: Path | None,
    out: Path | None,
    regrade: Sequence[str],
    keep_better: Sequence[str],
    as_json: bool,
) -> None:
    course, folder = load_course(spec, seed, roster), None
    remedies = remedies_for(course.assignments.values(), regrade, keep_better)
    if course.path == spec and not course.single:
        from grader.cli.grade_course import grade_course

        _warn(grade_course(course, paths, out, as_json, remedies))
        return
    (assignment,) = course.assignments.values()
    if out is not None:
        from grader.classroom.results.folder import ResultsFolder

        folder = ResultsFolder(out, assignment, paths)
    submissions = submissions_for(assignment, paths)
    with progress("Marking") as report:
        result = grade_class(assignment, submissions, folder.overrides if folder else (), report, remedies)
    written = _write(result, folder) if folder else ""
    tell: Callable[[str], None] = note if as_json else say
    tell(mapping_text(result.mapping))
    if any(student.codes for student in result.students):
        tell("Answers to a question bank are graded against the version that each attempt was shown.")
    if assignment.seed is None and (apart_from_banks(assignment, submissions.attempts) or not submissions.attempts):
        tell("There is no seed, so every student is graded against the nominal givens.")
    if as_json:
        sys.stdout.writelines(json_pieces(result))
    else:
        say(f"\n{class_text(result, brief=sys.stdout.isatty())}")
    if written:
        tell(f"\n{written}")
    _warn(result.warnings)
