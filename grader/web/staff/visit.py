"""One request from a member of staff, and all that it may reach: the work of their own cohort."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from enum import IntEnum
from urllib.parse import urlencode

from fastapi import HTTPException

from grader.classroom.people.roster import Roster
from grader.classroom.scoring.class_results import ClassResult
from grader.classroom.submissions.records import Decision
from grader.web.course_service import CourseService
from grader.web.people import Person
from grader.web.service import AssignmentService


class Rank(IntEnum):
    """Each may do all that those before may. The owner has the link that `serve` prints, and not one from an LMS."""

    ASSISTANT = 1
    INSTRUCTOR = 2
    OWNER = 3


@dataclass
class Visit:
    """`home` is the path of this person's link, and `url` the server's address as students are given it.

    `results` are by assignment, for the pages that ask for them. `refusal` says why the `form` changed nothing.
    """

    server: CourseService
    person: Person
    rank: Rank
    home: str
    url: str
    now: datetime
    page: str
    query: dict[str, str]
    form: dict[str, str] = field(default_factory=dict)
    results: dict[str, ClassResult] = field(default_factory=dict)
    refusal: str = ""

    def address(self, page: str = "", **query: object) -> str:
        """A single assignment's first page is a report that may be saved and passed on, so it holds no token."""
        query = {name: value for name, value in query.items() if value}
        if not self.page and self.server.course.single:
            return f"?{urlencode({'page': page, **query})}"
        return self.home + f"/{page}" * bool(page) + f"?{urlencode(query)}" * bool(query)

    @property
    def names(self) -> list[str]:
        """The assignment that the address names, or else all of them."""
        return [self.service.section.assignment] if self.query.get("assignment") else [*self.server.course.assignments]

    def service_of(self, name: str) -> AssignmentService:
        if name not in self.server.course.assignments:
            raise HTTPException(404)
        return self.server.assignment(name, self.person.cohort)

    @property
    def service(self) -> AssignmentService:
        return self.service_of(self.query.get("assignment", ""))

    @property
    def roster(self) -> Roster:
        return self.service_of(next(iter(self.server.course.assignments))).assignment.roster or Roster([])

    def enrolled(self, id: str) -> Person | None:
        student = self.roster.look_up(id) if id else None
        return Person(student.id, student.name, cohort=self.person.cohort) if student else None

    @property
    def student(self) -> Person:
        if (student := self.enrolled(self.query.get("student", ""))) is None:
            raise HTTPException(404)
        return student

    @property
    def zone(self) -> tzinfo | None:
        """That of the due dates, or else None for this computer's."""
        return next((each.deadline.tzinfo for each in self.server.course.assignments.values() if each.deadline), None)

    def decisions(self, after: int = 0) -> list[Decision]:
        return [each for each in self.server.database.decisions(None, after) if each.cohort == self.person.cohort]


def digest(*texts: str) -> str:
    """Lets a form say what was on the screen, however long that is."""
    return hashlib.sha256(ascii(texts).encode()).hexdigest()[:12]


def whole_number(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 12 else None
