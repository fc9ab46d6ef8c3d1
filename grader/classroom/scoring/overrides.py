"""Scores that a person has set by hand."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.scores import StudentResult
from grader.classroom.messages import quoted
from grader.classroom.people.identities import id_key
from grader.classroom.scoring.enrolment import Enrolment, ReviewItem
from grader.errors import GraderError, suggest
from grader.language.variants import normal_id


class Override(NamedTuple):
    """The score for the ask `key`, or with no key for the whole assignment, late penalty included.

    `judged` is what the student had answered when the person decided, where that is known.
    """

    student: str
    key: str
    score: float
    comment: str = ""
    place: str = ""
    judged: tuple[str, ...] | None = None
    on_server: bool = False


def answers_under(key: str, typed: dict[str, str]) -> tuple[str, ...]:
    """What an override of this key is about."""
    return (typed.get(key, ""),) if key else tuple(typed.values())


def find_students(
    assignment: Assignment, overrides: Sequence[Override], students: Sequence[StudentResult]
) -> list[StudentResult | None]:
    if not overrides:
        return []
    exact, loose = {normal_id(each.id): each for each in students}, {id_key(each.id): each for each in students}

    def find(id: str) -> StudentResult | None:
        if normal_id(id) not in exact and assignment.known and (enrolled := assignment.known.look_up(id)):
            return exact.get(normal_id(enrolled.id))
        return exact.get(normal_id(id)) or (loose.get(id_key(id)) if len(loose) == len(exact) else None)

    return [find(override.student) for override in overrides]


def apply_overrides(
    assignment: Assignment, overrides: Sequence[Override], students: Sequence[StudentResult], found: Enrolment
) -> None:
    def report(override: Override, typed: str, reason: str) -> None:
        found.warnings.append(f"{override.place}: {reason}")
        found.concerns.append(ReviewItem(override.student, override.key, typed, f"{override.place}: {reason}"))

    first: dict[tuple[str, str], Override] = {}
    for override, student in zip(overrides, find_students(assignment, overrides, students), strict=True):
        if student is None:
            help = suggest(override.student, (each.id for each in students), "check the id, or put them on the roster")
            help = "it holds again if they return to the roster" if override.on_server else help
            report(override, "", f"not applied, as {quoted(override.student)} has no graded submission; {help}")
            continue
        if (earlier := first.setdefault((student.id, override.key), override)).place != override.place:
            if not override.on_server:
                raise GraderError(
                    f"{override.place}: this score is also set in {earlier.place}; delete one of the two rows"
                )
            report(earlier, "", f"this row takes the place of {override.place}, which the student's page still shows")
            continue
        now = answers_under(override.key, student.typed)
        if override.judged not in (None, now):
            before, after = quoted("; ".join(override.judged or ())), quoted("; ".join(now))
            cure = (
                "withdraw it, or set it again"
                if override.on_server
                else "delete the row, or change its score or comment"
            )
            report(
                override,
                "; ".join(now),
                f"{quoted(student.id)} had answered {before} when this score was set, and now answers {after}; "
                f"it still applies, so {cure} to confirm it",
            )
        apply_override(override, student)


def apply_override(override: Override, student: StudentResult) -> None:
    student.overridden += (override.key,)
    if not override.key:
        student.total, student.comment = override.score, override.comment
        return
    marks, index = list(student.marks), student.keys.index(override.key)
    feedback = f"{marks[index].feedback} The instructor set this score. {override.comment}".rstrip()
    marks[index] = marks[index]._replace(score=override.score, feedback=feedback, doubt="")
    student.marks = marks
