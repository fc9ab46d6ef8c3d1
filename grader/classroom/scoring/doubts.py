"""Puts on the review list the marks that may come from how a file was read, and not from the student."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.scores import StudentResult
from grader.classroom.messages import quoted
from grader.classroom.scoring.enrolment import Enrolment, ReviewItem
from grader.classroom.submissions.records import Submissions
from grader.grading.reading import read_answer, uses_decimal_comma
from grader.graph.nodes import Array

_POINT_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![\d.,])")


def report_doubts(assignment: Assignment, found: Enrolment, students: Sequence[StudentResult]) -> None:
    """A doubt cannot have cost anything where every answer is right."""
    cases: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for work, student in zip(found.works, students, strict=True):
        for attempt in work.attempts:
            reasons = attempt.doubts
            if attempt.group and assignment.seed is not None and not work.drawn_by:
                reasons += ("a group's one sheet was marked against each member's own numbers",)
            if reasons and any(mark.verdict != "correct" for mark in student.marks):
                for reason in reasons:
                    cases[reason].append((student.id, attempt.place))
    for reason, own in cases.items():
        found.report(reason, own)


def report_extensions(assignment: Assignment, found: Enrolment, students: Sequence[StudentResult]) -> None:
    """A worksheet's extension is for work handed in to that Moodle assignment, and may not cover any other."""
    if not (roster := assignment.roster):
        return
    late = (
        roster.look_up(student.id)
        for work, student in zip(found.works, students, strict=True)
        if student.penalty and not any(attempt.due for attempt in work.attempts)
    )
    extended = [(student.id, "") for student in late if student and roster.has_extension(student)]
    found.report("marked late, but the roster shows an extension, which was not applied", extended)


def thousands_points(
    assignment: Assignment, submissions: Submissions, students: Sequence[StudentResult], references: Array
) -> list[ReviewItem]:
    """Answers such as `1.615` that are right as 1615, in a class where others write decimal commas."""
    writers = (uses_decimal_comma(each.answers) for each in submissions.attempts)
    if assignment.policy.decimal_mark or not (submissions.suggests_commas or any(writers)):
        return []
    items = []
    for row, student in enumerate(students):
        for column, mark in enumerate(student.marks):
            if mark.verdict == "incorrect" and not mark.review and _POINT_THOUSANDS.search(mark.typed):
                item = assignment.items[column]
                other = read_answer(mark.typed, item.ask.unit, decimal_comma=True).other
                if other is not None and item.ask.accepts(other, references[row, column]):
                    reason = f"read as {mark.read_as}; it is right if the point in {quoted(mark.typed)} marks thousands"
                    items.append(ReviewItem(student.id, item.key, mark.typed, reason))
    return items
