"""What staff see. Each function gives a page, or a file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from fastapi import HTTPException

from grader.classroom.course.scores import StudentResult
from grader.classroom.people.identities import plain
from grader.classroom.results.course_gradebook import course_files
from grader.classroom.scoring.counting import attempts_at, worth
from grader.classroom.scoring.overrides import answers_under
from grader.language.variants import normal_id
from grader.pauses import pausing
from grader.report.class_report import class_report
from grader.report.handouts import printed_answer
from grader.report.markup import prompt
from grader.report.pages import render, statement
from grader.report.worked import solution_page
from grader.web.changes import notices
from grader.web.links import links_table
from grader.web.people import Person
from grader.web.site import INSTRUCTOR, STUDENT
from grader.web.staff.history import entry
from grader.web.staff.review import to_settle
from grader.web.staff.visit import Rank, Visit, digest, whole_number

_REVIEWS_SHOWN = 50
_HISTORY_SHOWN = 200
_ATTEMPTS_SHOWN = 200


class Download(NamedTuple):
    name: str
    content: bytes


def _frame(visit: Visit) -> dict[str, Any]:
    """What `staff/layout.html` needs. `done` is the change that led here, and `seen` the last before this page."""
    number = whole_number(visit.query.get("done", ""))
    done = visit.decisions(number - 1)[:1] if number else []
    return {
        "visit": visit,
        "course": visit.server.course,
        "Rank": Rank,
        "done": [entry(visit, each) for each in done],
        "seen": visit.server.database.last_decision,
    }


def staff_page(visit: Visit, template: str, title: str, **context: object) -> str:
    return render(f"staff/{template}.html", title=title, **_frame(visit), **context)


def home(visit: Visit) -> str:
    if visit.server.course.single:
        return report(visit)
    rows = [
        (name, result, result.students and fmean(each.score for each in result.students), len(to_settle(result)))
        for name, result in visit.results.items()
    ]
    return staff_page(visit, "home", "Assignments", rows=rows)


def report(visit: Visit) -> str:
    result = visit.results[visit.service.section.assignment]
    return class_report(result, visit.now.astimezone(visit.zone), layout="staff/layout.html", **_frame(visit))


def class_list(visit: Visit) -> str:
    """By problem for one assignment, and otherwise by assignment."""
    words = [plain(word) for word in visit.query.get("find", "").split()]
    students = [
        each
        for each in visit.roster.students
        if all(word in plain(f"{each.name} {each.id} {each.email}") for word in words)
    ]
    scores = {name: {each.id: each for each in result.students} for name, result in visit.results.items()}
    totals = {each.id: [own[each.id].score for own in scores.values() if each.id in own] for each in students}
    if visit.query.get("order") == "score":
        students.sort(key=lambda each: (bool(totals[each.id]), sum(totals[each.id])))
    if not (visit.query.get("assignment") or visit.server.course.single):
        return staff_page(visit, "term", "Class", students=students, scores=scores, totals=totals)
    ((name, result),) = visit.results.items()
    reviews = Counter(items[0].student for items in to_settle(result).values())
    title = result.assignment.title
    return staff_page(
        visit, "assignment", title, students=students, scores=scores[name], result=result, reviews=reviews
    )


def student(visit: Visit) -> str:
    person = visit.student
    rows = [
        (name, (each := visit.service_of(name)).assignment, each.standing(person, visit.now)) for name in visit.names
    ]
    tokens = [token for token, each in visit.server.students.items() if each.id == person.id]
    link = f"{visit.url}/{STUDENT}/{tokens[0]}" if tokens and visit.rank == Rank.OWNER else ""
    return staff_page(visit, "student", person.name or person.id, student=person, rows=rows, link=link, **_past(visit))


def _past(visit: Visit) -> dict[str, object]:
    """The latest first, of any student and assignment that the address names."""
    who, name = normal_id(visit.query.get("student", "")), visit.query.get("assignment", "")
    found = [
        each
        for each in reversed(visit.decisions())
        if who in ("", normal_id(each.student)) and name in ("", each.assignment) and (who or each.kind != "solution")
    ]
    if before := whole_number(visit.query.get("before", "")):
        found = [each for each in found if each.number < before]
    entries = [entry(visit, each) for each in found[:_HISTORY_SHOWN]]
    return {"entries": entries, "has_earlier": len(found) > len(entries)}


def history(visit: Visit) -> str:
    return staff_page(visit, "history", "History", **_past(visit))


def answers_seen(result: StudentResult | None, key: str) -> str:
    return digest(*filter(None, answers_under(key, result.typed) if result else ()))


def _neighbours(visit: Visit, person: Person) -> Sequence[object]:
    students = [None, *visit.roster.students, None]
    place = [each and each.id for each in students].index(person.id)
    return students[place - 1], students[place + 1]


def sheet(visit: Visit) -> str:
    service, person = visit.service, visit.student
    assignment, attempts = service.assignment, service.attempts(person)
    standing, shown = service.standing(person, visit.now), attempts[-_ATTEMPTS_SHOWN:]
    marked = dict(zip(map(id, shown), service.marker.marks(person, shown), strict=True))
    problems = []
    for solution in service.marker.solutions(person):
        span = assignment.span(solution.problem.id)
        asks = [
            (item, prompt(item.ask, solution), printed_answer(solution, item.ask.name, 0))
            for item in assignment.items[span]
        ]
        tries = [
            (number, each, marks[span], worth(assignment, each, marks[span]))
            for number, each in enumerate(attempts_at(assignment, solution.problem.id, attempts), 1)
            if (marks := marked.get(id(each)))
        ]
        problems.append((solution.problem, statement(solution), asks, tries))
    return staff_page(
        visit,
        "sheet",
        f"{person.name or person.id}: {assignment.title}",
        student=person,
        assignment=assignment,
        rulings=service.rulings,
        standing=standing,
        overrides={each.key: each for each in service.rulings.overrides(person.id)},
        answers_seen={key: answers_seen(standing.result, key) for key in ("", *assignment.keys)},
        problems=problems,
        changes=notices(service, person),
        neighbours=_neighbours(visit, person),
        **_past(visit),
    )


def solution(visit: Visit) -> str:
    service, person = visit.service, visit.student
    return solution_page(service.assignment.title, service.marker.solutions(person), 0, person.id)


def review(visit: Visit) -> str:
    waiting = [(name, *group) for name, result in visit.results.items() for group in to_settle(result).items()]
    rows = []
    for name, reference, items in pausing(waiting[:_REVIEWS_SHOWN]):
        result, person, ask = visit.results[name], visit.enrolled(items[0].student), None
        own = next((each for each in result.students if person and each.id == person.id), None)
        if person and own and items[0].key in own.keys:
            item = result.assignment.item(items[0].key)
            solved, row = visit.service_of(name).marker.variant(person)
            solution = next(each for each in solved if each.problem.id == item.problem.id)
            ask = (item, prompt(item.ask, solution, row), own, printed_answer(solution, item.ask.name, row))
        rows.append((name, reference, items, person, ask))
    return staff_page(visit, "review", "To review", rows=rows, waiting=len(waiting))


def assistants(visit: Visit) -> str:
    links = {name: f"{visit.url}/{INSTRUCTOR}/{token}" for token, name in visit.server.assistants.items()}
    own = f"{visit.url}/{INSTRUCTOR}/{visit.server.database.instructor_token}"
    return staff_page(visit, "assistants", "Assistants", links=links, own=own)


def downloads(visit: Visit) -> str | Download:
    files, warnings = course_files(list(visit.results.values()))
    if (name := visit.query.get("file")) is None:
        waiting = sum(len(to_settle(result)) for result in visit.results.values())
        return staff_page(visit, "downloads", "Downloads", files=files, warnings=warnings, waiting=waiting)
    if name not in files:
        raise HTTPException(404)
    return Download(name, files[name])


def links(visit: Visit) -> Download:
    return Download(f"{visit.server.database.path.stem}-links.csv", links_table(visit.server, visit.url))


def backup(visit: Visit) -> Download:
    database = visit.server.database
    return Download(f"{database.path.stem}-{visit.now.astimezone(visit.zone):%Y-%m-%d-%H%M}.sqlite", database.backup())
