"""The pages that the server sends to students."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple
from urllib.parse import quote

from markupsafe import Markup

from grader.classroom.course.assignment import Assignment, Item
from grader.grading import feedback
from grader.grading.marks import Mark
from grader.grading.reading import Reading
from grader.language.solution import Solution
from grader.report.markup import prompt
from grader.report.pages import render
from grader.report.worked import solution_page
from grader.web.changes import notices, version_fields
from grader.web.course_service import CourseService
from grader.web.people import Person
from grader.web.practice import Practice
from grader.web.service import AssignmentService, readings
from grader.web.standing import Part, Standing
from grader.web.statements import statement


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


def echoes(assignment: Assignment, typed: tuple[str, ...]) -> list[Echo]:
    return [_echo(reading) for reading in readings(assignment, typed)]


def _problems(
    assignment: Assignment, solutions: Sequence[Solution], variant: int, standing: Standing, typed: tuple[str, ...]
) -> list[tuple[Markup, list[_Box]]]:
    """Each one's statement and boxes. A verdict stands only beside the answer that it was given to."""
    rules, solved = assignment.self_check, {solution.problem: solution for solution in solutions}
    marks = {
        (row, mark.typed): rules.allowed(mark)
        for part in (standing.parts if rules.feedback != "none" else ())
        for row, mark in enumerate(part.marks, part.span.start or 0)
    }
    boxes = [
        _Box(row, item, prompt(item.ask, solved[item.problem], variant), text, echo, marks.get((row, text)))
        for row, (item, text, echo) in enumerate(zip(assignment.items, typed, echoes(assignment, typed), strict=True))
    ]
    return [(statement(each, variant), boxes[assignment.span(each.problem.id)]) for each in solutions]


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
    return render(
        "self_check.html",
        title=assignment.title,
        assignment=assignment,
        person=person,
        standing=standing,
        overrides={each.key: each for each in rulings.overrides(person.id)},
        extension=rulings.in_force("extension", person.id),
        now=now,
        notice=notice,
        changes=notices(service, person),
        versions=version_fields(assignment),
        links=links,
        problems=_problems(assignment, *service.marker.variant(person), standing, typed),
    )


def course_page(service: CourseService, person: Person, home: str, now: datetime) -> str:
    """A bare spec's title is its problem's, so that is not shown before it opens."""
    opened = service.opened(now, person.cohort)
    rows = [
        (assignment, address(home, name), opened[name].standing(person, now) if name in opened else None)
        for name, assignment in service.course.assignments.items()
    ]
    changes = {name: notices(each, person) for name, each in opened.items()}
    return render("course.html", title=service.course.title, person=person, rows=rows, changes=changes)


def practice_page(
    service: AssignmentService,
    person: Person,
    links: Links,
    now: datetime,
    number: int,
    practice: Practice,
    form: Mapping[str, str],
) -> str:
    sheet, solutions = practice
    typed = tuple(form.get(key, "") for key in sheet.keys)
    marks = sheet.mark(solutions, [typed])[0] if any(typed) else ()
    return render(
        "practice.html",
        assignment=sheet,
        links=links,
        number=number,
        score=sum(mark.score for mark in marks) if marks else None,
        left_out=[problem.title for problem in service.assignment.problems if problem not in sheet.problems],
        solution_open=service.standing(person, now).solution_open,
        problems=_problems(sheet, solutions, 0, Standing([Part("", slice(None), marks=marks)]), typed),
    )


def worked_page(
    service: AssignmentService, person: Person, now: datetime, practice: Sequence[Solution] = ()
) -> str | None:
    """For their own numbers, or for those of a `practice`. None until the solution is open to this person."""
    if not service.open_solution(person, now):
        return None
    student = person.id if person.kind == "roster" and not practice else ""
    return solution_page(service.assignment.title, practice or service.marker.solutions(person), 0, student)
