"""What the server works out while nobody waits, so that nobody need wait for it later."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import suppress

from grader.classroom.submissions.database import Section
from grader.errors import GraderError
from grader.pauses import pausing, slices
from grader.report.opening import is_past
from grader.web.course_service import CourseService
from grader.web.marker import MARKS
from grader.web.people import Person
from grader.web.statements import SHEETS, kept_sheet
from grader.web.worker import Worker


def prepare(server: CourseService, worker: Worker) -> Future[None]:
    """Marks the stored work, which ends the future, and then draws the sketches of what is not yet due.

    An error is left for the page that meets it.
    """
    marked = worker.in_steps(_marks(server))
    marked.add_done_callback(lambda done: done.exception() or worker.in_steps(_sketches(server)))
    return marked


def _class(server: CourseService, section: Section) -> list[Person]:
    roster = server.assignment(*section).assignment.roster
    return [Person(each.id) for each in roster.students] if roster else []


def _marks(server: CourseService) -> Iterator[None]:
    course = server.course
    for section in server.in_use:
        for people in slices(_class(server, section)):
            with suppress(GraderError):
                server.assignment(*section).prepare(people)
            yield
            if server.course is not course or not MARKS.has_room_to_spare:
                return


def _sketches(server: CourseService) -> Iterator[None]:
    course, now = server.course, server.clock()
    for section in server.in_use:
        for person in () if is_past(server.assignment(*section).rulings.last_due, now) else _class(server, section):
            with suppress(GraderError):
                solutions, row = server.assignment(*section).marker.variant(person)
                for solution in pausing(solutions):
                    kept_sheet(solution, row)
            yield
            if server.course is not course or not SHEETS.has_room_to_spare:
                return
