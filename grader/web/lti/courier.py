"""The work that goes on between requests: rosters are read, and scores are queued and sent."""

from __future__ import annotations

import logging
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple, TypeVar

from grader.classroom.submissions.database import Section
from grader.classroom.submissions.members import Member
from grader.errors import GraderError
from grader.language.variants import normal_id
from grader.pauses import pausing
from grader.web.lti.classes import Classes
from grader.web.lti.platforms import LtiError, Platform
from grader.web.lti.registry import LmsCourse, Registry
from grader.web.lti.scores import Score, ScoreQueue, send
from grader.web.lti.services import Services
from grader.web.people import Person
from grader.web.service import AssignmentService
from grader.web.site import Site

T = TypeVar("T")

_ROUND_SECONDS = 2
_BATCH = 50
_HOUR = timedelta(hours=1)
_PAUSE_SECONDS = 30
_log = logging.getLogger(__name__)


class RosterReading(NamedTuple):
    when: datetime
    fault: str = ""


class Courier:
    """It waits for the LMS in a thread of its own, so no student waits with it.

    What has changed is noted in memory alone: at a start, every score is compared with the one last queued.
    """

    def __init__(self, site: Site, registry: Registry, classes: Classes, queue: ScoreQueue) -> None:
        self._site, self._service = site, site.service
        self._registry, self._classes, self._queue = registry, classes, queue
        self._services = Services(registry.key, site.service.clock)
        self.rosters: dict[int, RosterReading] = {}
        self._paused: dict[str, float] = {}
        self._changed: dict[Section, set[str | None]] = defaultdict(set)
        self._course: object = None
        self._compared = site.service.clock()
        self._stop = threading.Event()
        site.service.listeners.append(self.note)
        classes.listeners.append(self.note_class)

    def note(self, section: Section, student: str | None = None) -> None:
        """That one student's score may have changed, or anybody's. Only the site's worker may call this."""
        self._changed[section].add(student and normal_id(student))

    def note_class(self, cohort: str, student: str | None = None) -> None:
        for name in self._service.course.assignments:
            self.note(Section(name, cohort), student)

    def hurry(self, course: LmsCourse) -> None:
        self._queue.send_again(course.number, self._service.clock())
        self._paused.pop(course.platform, None)
        self.rosters.pop(course.number, None)

    @contextmanager
    def running(self) -> Iterator[None]:
        threading.Thread(target=self._run, daemon=True).start()
        try:
            yield
        finally:
            self._stop.set()

    def _run(self) -> None:
        wait = 0.0
        while not self._stop.wait(wait):
            try:
                wait = 0 if self.round() else _ROUND_SECONDS
            except Exception as error:
                if not self._stop.is_set():
                    _log.error("error: scores for the LMS are held up: %s", error)
                self._course, wait = None, _PAUSE_SECONDS

    def _work(self, job: Callable[..., T], *arguments: Any) -> T:
        return self._site.worker.submit_long(job, *arguments).result()

    def round(self) -> bool:
        """Whether there is more to send at once."""
        platforms = self._registry.platforms
        courses = [(each, platforms[each.platform]) for each in self._registry.admitted if each.platform in platforms]
        for course, platform in courses:
            self._read_roster(course, platform)
        changed = self._work(self._take_changes)
        for course, platform in courses:
            self._queue_scores(course, platform, changed)
        return max([self._send(course, platform) for course, platform in courses], default=0) == _BATCH

    def _read_roster(self, course: LmsCourse, platform: Platform) -> None:
        now, last = self._service.clock(), self.rosters.get(course.number)
        if not course.roster_url or (last and now < last.when + _HOUR):
            return
        try:
            if not (users := self._services.members(platform, course.roster_url)):
                raise LtiError("the LMS's roster has nobody on it")
        except LtiError as error:
            self.rosters[course.number] = RosterReading(now, str(error))
            return
        self._work(self._classes.enrol, course.cohort, platform.issuer, users, now)
        self.rosters[course.number] = RosterReading(now)

    def _take_changes(self) -> dict[Section, set[str | None]]:
        """All is compared for a reloaded course, whose roster may differ, and hourly, for what could not be marked."""
        service, now = self._service, self._service.clock()
        if self._course is not service.course or now > self._compared + _HOUR:
            self._course, self._compared = service.course, now
            for cohort in self._registry.cohorts:
                self._classes.publish(cohort)
                self.note_class(cohort)
        self._classes.record(now)
        changed, self._changed = self._changed, defaultdict(set)
        return changed

    def _queue_scores(self, course: LmsCourse, platform: Platform, changed: dict[Section, set[str | None]]) -> None:
        cohort = course.cohort or ""
        columns = [each for each in self._queue.columns(course.number) if Section(each.assignment, cohort) in changed]
        members = self._classes.members(cohort, platform.issuer).values() if columns else ()
        for column in columns:
            ids = changed[section := Section(column.assignment, cohort)]
            own = [each for each in members if each.active and (None in ids or normal_id(each.id) in ids)]
            for start in range(0, len(own), _BATCH):
                try:
                    scores = self._work(self._scores, section, own[start : start + _BATCH])
                except GraderError as error:
                    _log.error("error: scores for the LMS cannot be worked out: %s", error)
                    continue
                self._queue.offer(column, scores, self._service.clock())

    def _scores(self, section: Section, members: list[Member]) -> dict[str, Score]:
        """By user. One who has left the roster keeps what they have, and one who is nobody on it has nothing."""
        if section.assignment not in self._service.course.assignments:
            return {}
        service, scores = self._service.assignment(*section), {}
        students = {each: self._classes.student(section.cohort, each.id) for each in members}
        service.prepare(Person(each.id) for each in students.values() if each)
        for member, student in pausing(students.items()):
            if student:
                scores[member.user] = _score(service, Person(student.id, cohort=section.cohort))
            elif not member.id:
                scores[member.user] = Score(None, service.assignment.max_score)
        return scores

    def _send(self, course: LmsCourse, platform: Platform) -> int:
        clock, sent = self._service.clock, []
        for entry in self._queue.due(course.number, clock(), _BATCH):
            if self._stop.is_set() or clock().timestamp() < self._paused.get(platform.key, 0):
                break
            entry, is_there = send(entry, platform, self._services, clock())
            sent.append(entry)
            if not is_there:
                self._paused[platform.key] = clock().timestamp() + _PAUSE_SECONDS
        self._queue.settle(sent)
        return len(sent)


def _score(service: AssignmentService, person: Person) -> Score:
    assignment, result = service.assignment, service.result(person)
    times = [each.submitted.astimezone(UTC) for each in service.database.attempts(service.section, person.id)]
    submitted = max(times).isoformat(timespec="milliseconds") if times else ""
    # In the gradebook, a score would tell what the page keeps back.
    due = service.rulings.due(person.id) if assignment.self_check.feedback == "none" else None
    return Score(result.score if result else None, assignment.max_score, submitted, due.timestamp() if due else 0)
