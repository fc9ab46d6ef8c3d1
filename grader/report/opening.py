"""When a student may see the worked solution. The server and the feedback pages go by the same rule."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.scores import StudentResult
from grader.classroom.scoring.rulings import Rulings
from grader.grading.marks import Mark


def is_past(due: datetime | None, now: datetime) -> bool:
    return due is not None and now > due


def is_all_correct(assignment: Assignment, marks: Sequence[Mark]) -> bool:
    """Where students are told no verdicts, finishing early would be one."""
    return assignment.self_check.feedback != "none" and bool(marks) and all(m.verdict == "correct" for m in marks)


def has_finished(rulings: Rulings, student: StudentResult) -> bool:
    assignment = rulings.assignment
    return all(
        ((allowed := rulings.allowed(student.id, problem)) is not None and used >= allowed)
        or is_all_correct(assignment, student.marks[assignment.span(problem)])
        for problem, used in (student.tries or {"": student.attempts}).items()
    )


def solution_is_open(rulings: Rulings, finished: bool, now: datetime) -> bool:
    """A solution that opens at the deadline waits for the last extension, as it could be passed on."""
    rule = rulings.assignment.self_check.solution
    if rule == "deadline":
        return is_past(rulings.last_due, now)
    return rule == "always" or (rule == "finished" and finished)
