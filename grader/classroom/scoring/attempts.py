"""Which of a student's attempts are late, and their order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from grader.classroom.course.assignment import Assignment
from grader.classroom.messages import listed, quoted
from grader.classroom.scoring.enrolment import Work
from grader.classroom.submissions.records import Attempt, Match
from grader.errors import GraderError


def instant(time: datetime, deadline: datetime | None) -> datetime:
    """A time with no zone is the course's own: that of the deadline, or else of this computer."""
    if time.tzinfo:
        return time
    if deadline and deadline.tzinfo:
        return time.replace(tzinfo=deadline.tzinfo)
    try:
        return time.astimezone()
    except (ValueError, OverflowError, OSError):  # a year beyond the system's calendar
        return time.replace(tzinfo=UTC)


def is_late(attempt: Attempt, deadline: datetime | None) -> bool:
    """The assignment's deadline outranks the export's own mark, wherever there is a time to compare with it.

    An extension that the export gives puts off the deadline.
    """
    if deadline is None or attempt.submitted is None:
        return attempt.late
    submitted = instant(attempt.submitted, deadline)
    return submitted > instant(deadline, deadline) and not (attempt.due and submitted <= instant(attempt.due, deadline))


def in_order(attempts: Sequence[Attempt], deadline: datetime | None) -> list[Attempt]:
    """By number, then time, then place in the files. A number or a time is used only if every attempt has one."""
    ordered = list(attempts)
    times = {id(each): instant(each.submitted, deadline) for each in ordered if each.submitted}
    if len(times) == len(ordered):
        ordered.sort(key=lambda each: times[id(each)])
    if all(each.number is not None for each in ordered):
        ordered.sort(key=lambda each: each.number or 0)
    return ordered


def join_parts(assignment: Assignment, works: Sequence[Work], mapping: Sequence[Match]) -> None:
    """Each problem may have a quiz of its own, so an attempt keeps earlier answers that its file has no column for."""
    asked: dict[str, set[str]] = defaultdict(set)
    for match in mapping:
        asked[match.file].add(match.key)
    if all(len(keys) == len(assignment.keys) for keys in asked.values()):
        return
    for work in works:
        ordered = in_order(work.attempts, assignment.deadline)
        latest, codes = (list(ordered[0].answers), dict(ordered[0].codes)) if ordered else ([], {})
        for index, attempt in enumerate(ordered[1:], 1):
            if keys := asked.get(attempt.file):
                both = zip(assignment.keys, attempt.answers, latest, strict=True)
                answers = [own if key in keys else kept for key, own, kept in both]
                carried = {item.problem.id for item in assignment.items if item.key not in keys} & codes.keys()
                own_codes = {id: codes[id] for id in carried} | dict(attempt.codes)
                ordered[index] = replace(attempt, answers=answers, codes=own_codes)
            span = assignment.span(attempt.problem)
            latest[span] = ordered[index].answers[span]
            codes = {id: code for id, code in codes.items() if attempt.problem not in ("", id)} | {
                **ordered[index].codes
            }
        work.attempts = ordered


def deadline_warnings(assignment: Assignment, attempts: Sequence[Attempt]) -> list[str]:
    deadline, warnings = assignment.deadline, []
    if deadline is None:
        return []
    if unread := next((each for each in attempts if each.unread_time), None):
        raise GraderError(
            f"{unread.place}: cannot read the time {quoted(unread.unread_time)}, so the deadline cannot be applied; "
            "export the file again in English, or write the times like 2026-09-14 21:05"
        )
    extended = [
        quoted(each.id)
        for each in attempts
        if each.due and not is_late(each, deadline) and is_late(replace(each, due=None), deadline)
    ]
    if extended:
        warnings.append(f"after the deadline, but within an extension that the export gives: {listed(extended)}")
    if untimed := dict.fromkeys(each.place for each in attempts if each.submitted is None and not each.late):
        warnings.append(f"taken as on time, as there is no time to compare with the deadline: {listed(untimed)}")
    if deadline.tzinfo is None and any(each.submitted and each.submitted.tzinfo for each in attempts):
        warnings.append(zone_warning(assignment, deadline))
    return warnings


def zone_warning(assignment: Assignment, deadline: datetime) -> str:
    if assignment.course_path:
        return (
            f"{assignment.course_path}: the dates have no time zone, so this computer's was used; "
            'to be sure, add a line such as `time_zone = "America/New_York"`'
        )
    return (
        f"{assignment.path}: the deadline has no time zone, so this computer's was used; "
        f"to be sure, write it as {instant(deadline, None).isoformat(timespec='seconds')}"
    )
