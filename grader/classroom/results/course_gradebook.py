"""A graded course as one table, and as one upload with a column for each assignment."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from grader.classroom.course.scores import StudentResult
from grader.classroom.messages import listed, quoted
from grader.classroom.results.as_tables import as_csv
from grader.classroom.results.gradebooks import Column, gradebook_upload
from grader.classroom.scoring.class_results import ClassResult
from grader.errors import GraderError
from grader.language.variants import normal_id
from grader.units import format_number


class TermScores(NamedTuple):
    """`scores` are by assignment, and None where the student has no result."""

    id: str
    name: str
    scores: dict[str, float | None]

    @property
    def total(self) -> float:
        return round(sum(filter(None, self.scores.values())), 9)


def term_scores(results: Sequence[ClassResult]) -> list[TermScores]:
    """Of all on the roster, and then of any others who have a result."""
    names, rows = [result.assignment.name for result in results], dict[str, TermScores]()
    for result in results:
        roster = result.assignment.roster
        for id, name in ((s.id, s.name) for s in (*(roster.students if roster else ()), *result.students)):
            rows.setdefault(normal_id(id), TermScores(id, name, dict.fromkeys(names)))
        for student in result.students:
            rows[normal_id(student.id)].scores[result.assignment.name] = student.score
    return list(rows.values())


def course_files(results: Sequence[ClassResult]) -> tuple[dict[str, bytes], list[str]]:
    """The table of scores and any upload, by their files' names, and warnings."""
    headers = [
        f"{each.assignment.name or each.assignment.title} (of {each.assignment.max_score:g})" for each in results
    ]
    rows = [(each.id, each.name, *each.scores.values(), each.total) for each in term_scores(results)]
    files, warnings = upload_files([each for each in results if each.students])
    return {"scores.csv": as_csv([("id", "name", *headers, "total"), *rows])} | files, warnings


def upload_files(results: Sequence[ClassResult]) -> tuple[dict[str, bytes], list[str]]:
    """There is none unless the roster is an LMS's export.

    No LMS is known to pass over an empty cell. So where one file would have gaps, each assignment gets its own too.
    """
    if not results or not (roster := results[0].assignment.roster):
        return {}, []
    try:
        upload = gradebook_upload(roster, list(map(_column, results)))
    except GraderError as error:
        return {}, [f"no gradebook upload was written: {error}"]
    if upload is None:
        return {}, []
    files, warnings = {}, list(upload.warnings)
    gaps = [each.id for each in term_scores(results) if len({score is None for score in each.scores.values()}) > 1]
    for result in results if gaps else ():
        if own := gradebook_upload(roster, [_column(result)]):
            files[f"{result.assignment.name}-{own.name}"] = own.content
    if files:
        warnings.append(
            f"for work that is missing, of {listed(map(quoted, gaps))}, it holds the cells of your export, "
            "and so undoes any grade entered in them since; unless the export is fresh, upload "
            f"{listed(files)} in its place"
        )
    return files | {upload.name: upload.content}, [f"{upload.name}: {warning}" for warning in warnings]


def _column(result: ClassResult) -> Column:
    assignment = result.assignment
    scores = {student.id: (student.score, _feedback(student)) for student in result.students}
    return Column(scores, assignment.max_score, assignment.title, assignment.gradebook_column)


def _feedback(student: StudentResult) -> str:
    lines = [f"{key}: {mark.feedback}" for key, mark in student.answers.items()]
    if student.total is not None:
        lines.append(f"The instructor set the total. {student.comment}".rstrip())
    elif student.penalty:
        lines.append(f"Late: {format_number(100 * student.penalty)} % off{' what was late' * bool(student.on_time)}.")
    return "\n".join(lines)
