"""What was decided, in words."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from grader.classroom.messages import quoted
from grader.classroom.submissions.records import Decision
from grader.prose import counted
from grader.web.people import Person
from grader.web.staff.visit import Visit


def _override(decision: Decision) -> str:
    what = decision.key or "the total"
    return f"Set {what} to {decision.value['score']:g}" if decision.value else f"Withdrew the score set for {what}"


def _extension(decision: Decision) -> str:
    if decision.value is None:
        return "Withdrew the extension"
    return f"Extended to {datetime.fromisoformat(decision.value):%a %d %b %Y, %H:%M}"


def _attempts(decision: Decision) -> str:
    return f"Gave {counted(decision.value, 'more attempt')}{f' at {decision.key}' * bool(decision.key)}"


def _edit(decision: Decision) -> str:
    done = {
        "regrade": "Regraded",
        "better": "Kept the better mark for",
        "return": "Returned the attempts at",
        "keep": "Kept the marks for",
    }
    return f"{done[decision.value['remedy']]} {decision.key}, which was edited"


WORDING: dict[str, Callable[[Decision], str]] = {
    "override": _override,
    "extension": _extension,
    "attempts": _attempts,
    "edit": _edit,
    "review": lambda decision: f"Settled the review of {decision.key} {quoted(decision.value)}",
    "solution": lambda decision: "Opened the worked solution",
    "link": lambda decision: "Replaced the link" if decision.student else "Replaced the instructor's link",
    "assistant": lambda decision: f"{'Made a' if decision.value else 'Revoked the'} link for {decision.key}",
}
"""By a decision's kind."""


class Entry(NamedTuple):
    decision: Decision
    student: Person | None
    title: str
    words: str


def entry(visit: Visit, decision: Decision) -> Entry:
    """`title` is the assignment's, where there are several."""
    course, student = visit.server.course, visit.enrolled(decision.student)
    assignment = course.assignments.get(decision.assignment)
    title = "" if course.single else assignment.title if assignment else decision.assignment
    words = WORDING[decision.kind](decision) if decision.kind in WORDING else decision.kind.capitalize()
    return Entry(decision, student, title, words)
