"""The pages that the server sends to students."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote

from markupsafe import Markup

from grader.classroom.course.assignment import Assignment, Item
from grader.classroom.course.overrides import Override
from grader.grading import feedback
from grader.grading.marks import Mark
from grader.grading.reading import Reading
from grader.language.solution import Solution
from grader.report.markup import prompt
from grader.report.pages import render, statement
from grader.report.worked import solution_page
from grader.web.course_service import CourseService
from grader.web.people import Person
from grader.web.service import AssignmentService
from grader.web.standing import Standing

_statement = lru_cache(1024)(statement)


class Echo(NamedTuple):
    text: str
    fault: bool


class _Box(NamedTuple):
    number: int
    item: Item
    prompt: Markup
    typed: str
    echo: Echo
    mark: Mark | None


class Links(NamedTuple):
    """Paths on this server: this page, where fresh numbers are to be had, and the course's page. Some may be empty."""

    own: str
    fresh: str
    course: str


def address(home: str, name: str) -> str:
    """Of an assignment, under a student's link."""
    return f"{home}/a/{quote(name, safe='')}" if name else home


def _echo(reading: Reading) -> Echo:
    if reading.status == "unreadable":
        return Echo(feedback.unreadable(reading.problem), True)
    if reading.status == "wrong_dimension":
        return Echo(f"Read as {reading.echo}: {reading.problem}.", True)
    return Echo(f"Read as {reading.echo}." if reading.echo else "", False)


def echoes(service: AssignmentService, typed: tuple[str, ...]) -> list[Echo]:
    return [_echo(reading) for reading in service.readings(typed)]


def _problems(
    assignment: Assignment, solutions: Sequence[Solution], standing: Standing, typed: Sequence[str], said: list[Echo]
) -> list[tuple[Markup, list[_Box]]]:
    """Each one's statement and boxes. A verdict stands only beside the answer that it was given to."""
    rules, solved = assignment.self_check, {solution.problem: solution for solution in solutions}
    marks = {
        (row, mark.typed): rules.allowed(mark)
        for part in (standing.parts if rules.feedback != "none" else ())
        for row, mark in enumerate(part.marks, part.span.start or 0)
    }
    boxes = [
        _Box(row, item, prompt(item.ask, solved[item.problem]), text, echo, marks.get((row, text)))
        for row, (item, text, echo) in enumerate(zip(assignment.items, typed, said, strict=True))
    ]
    return [(_statement(each), boxes[assignment.span(each.problem.id)]) for each in solutions]


def answer_page(
    service: AssignmentService,
    person: Person,
    links: Links,
    now: datetime,
    typed: tuple[str, ...] | None = None,
    notice: str = "",
) -> str:
    """With `typed` in the boxes, or else the draft."""
    assignment, standing, rulings = service.assignment, service.standing(person, now), service.rulings
    typed = typed or service.boxes(person, standing)
    overrides: dict[str, Override] = {each.key: each for each in rulings.overrides(person.id)}
    return render(
        "self_check.html",
        title=assignment.title,
        assignment=assignment,
        person=person,
        standing=standing,
        overrides=overrides,
        extension=rulings.in_force("extension", person.id),
        now=now,
        notice=notice,
        links=links,
        problems=_problems(assignment, service.marker.solutions(person), standing, typed, echoes(service, typed)),
    )


def course_page(service: CourseService, person: Person, home: str, now: datetime) -> str:
    """Of an assignment that has not opened, not even the title is shown, as a bare spec's is its problem's."""
    opened = service.opened(now, person.cohort)
    rows = [
        (assignment, address(home, name), opened[name].standing(person, now) if name in opened else None)
        for name, assignment in service.course.assignments.items()
    ]
    return render("course.html", title=service.course.title, person=person, rows=rows)


def worked_page(service: AssignmentService, person: Person, now: datetime) -> str | None:
    """None until the solution is open to this person."""
    if not service.open_solution(person, now):
        return None
    student = person.id if person.kind == "roster" else ""
    return solution_page(service.assignment.title, service.marker.solutions(person), 0, student)
