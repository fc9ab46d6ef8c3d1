from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

import pytest
from fastapi.testclient import TestClient

from grader.classroom.course.course import load_course
from grader.classroom.submissions.database import Database, Section
from grader.web.app import create_app
from grader.web.course_service import CourseService
from grader.web.people import Person
from tests.homework import WEEK_1, write_course, write_homework


@dataclass
class Clock:
    """It keeps real time until `now` is set."""

    now: datetime | None = None

    def __call__(self):
        return self.now or datetime.now(UTC)

    def set(self, time):
        self.now = datetime.fromisoformat(time)


class Site(NamedTuple):
    client: TestClient
    service: CourseService
    links: dict[str, str]

    @property
    def owner(self):
        return f"/i/{self.service.database.instructor_token}"

    def assistant(self, name):
        """Makes their link."""
        assert self.client.post(f"{self.owner}/assistants", data={"name": name}).status_code == 200
        return next(f"/i/{token}" for token, own in self.service.assistants.items() if own == name)

    def dump(self):
        self.service.database.save_drafts()
        with self.service.database.reading() as sql:
            return list(sql.iterdump())

    def attempts(self, student="s001", assignment=""):
        return self.service.database.attempts(Section(assignment), student)

    def used(self, student="s001", assignment=""):
        return len(self.attempts(student, assignment))

    def decide(self, assignment, action, student, *arguments):
        """As the instructor: `override`, `extend` or `add_attempts`."""
        instructor = self.service.person(self.service.database.instructor_token)
        service = self.service.assignment(assignment)
        getattr(service, action)(instructor, self.service.clock(), Person(student), *arguments)


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def site(tmp_path, clock):
    """Makes the server of the small homework, or of the `spec`, in this process."""
    with ExitStack() as stack:

        def make(settings="", prefix="", limits=None, spec=None, extra=None, **homework):
            course = load_course(spec or write_homework(tmp_path, settings, **homework))
            database = stack.enter_context(closing(Database(tmp_path / "hw.sqlite")))
            service = CourseService(course.with_links(database.linked), database, clock)
            client = stack.enter_context(TestClient(create_app(service, prefix, limits, extra=extra)))
            return Site(client, service, {student.id: f"/s/{token}" for token, student in service.students.items()})

        yield make


@pytest.fixture
def term(site, clock, tmp_path):
    def make(*settings, **more):
        clock.set(WEEK_1)
        return site(spec=write_course(tmp_path, *settings, **more))

    return make
