"""`grader grade` on a course: each assignment that there is work for, and one gradebook."""

from __future__ import annotations

import json
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from grader import __version__
from grader.classroom.course.course import Course
from grader.classroom.course.routing import route
from grader.classroom.course.scores import FORMAT
from grader.classroom.messages import listed
from grader.classroom.results.as_json import json_pieces
from grader.classroom.results.course_gradebook import course_files, term_scores
from grader.classroom.results.folder import CourseFolder, ResultsFolder
from grader.classroom.scoring.class_results import ClassResult, grade_class, submissions_for
from grader.classroom.scoring.edits import Remedy
from grader.cli.class_summary import changes_text, course_text, mapping_text
from grader.cli.output import note, say
from grader.cli.progress import progress
from grader.errors import GraderError
from grader.report.class_pages import class_pages


def _json(course: Course, results: Sequence[ClassResult], warnings: Sequence[str]) -> Iterator[str]:
    most = round(sum(result.assignment.max_score for result in results), 9)
    students = [
        {"id": each.id, "name": each.name, "score": each.total, "max_score": most, "scores": each.scores}
        for each in term_scores(results)
    ]
    head = {"format": FORMAT, "version": __version__, "title": course.title, "students": students, "warnings": warnings}
    yield json.dumps(head)[:-1] + ', "assignments": {'
    for index, result in enumerate(results):
        yield f"{', ' * bool(index)}{json.dumps(result.assignment.name)}: "
        yield from json_pieces(result)
    yield "}}\n"


def _warnings(results: Sequence[ClassResult]) -> list[str]:
    """Each once, after the names of the assignments that it is about."""
    names = defaultdict(list)
    for result in results:
        for warning in result.warnings:
            names[warning].append(result.assignment.name)
    return [f"{listed(own)}: {warning}" for warning, own in names.items()]


def grade_course(
    course: Course, paths: Sequence[Path], out: Path | None, as_json: bool, remedies: Mapping[str, Remedy]
) -> list[str]:
    """Gives the warnings. Nothing is written until all is graded."""
    routes, warnings = route(course, paths)
    if not routes:
        raise GraderError(f"{listed(paths)}: found no answers to grade")
    whole = out and CourseFolder(out, course, paths)
    folders = {name: ResultsFolder(out / name, course.assignments[name], own) for name, own in routes.items() if out}
    tell, results = note if as_json else say, []
    for name, own in routes.items():
        assignment = course.assignments[name]
        with progress(f"Marking {name}") as report:
            overrides = folders[name].overrides if folders else ()
            results.append(grade_class(assignment, submissions_for(assignment, own), overrides, report, remedies))
        tell(f"{name}: from {listed(own)}" + ", against the nominal givens" * (assignment.seed is None))
        # The server's own columns leave nothing to check.
        if guessed := [match for match in results[-1].mapping if match.column not in assignment.names]:
            tell(mapping_text(guessed))
    written = ""
    if whole:
        for result, (name, folder) in zip(results, folders.items(), strict=True):
            with progress(f"Writing {name}") as report:
                regrade = folder.write(result, class_pages(result, report), upload=False)
            written += f"{name}: {changes_text(regrade)}" if regrade else ""
        files, more = course_files(results)
        warnings += more + whole.write(files)
        written += f"Results are in {out}: {listed(files)}, and a folder for each assignment"
    warnings = _warnings(results) + course.warnings + warnings
    if as_json:
        sys.stdout.writelines(_json(course, results, warnings))
    else:
        say(f"\n{course_text(course.title, results, brief=sys.stdout.isatty())}")
    if written:
        tell(f"\n{written}")
    return warnings
