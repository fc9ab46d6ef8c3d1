"""Taking up edits to a course's files while it is served. What cannot be served leaves the last good version there."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.course import Course, Through
from grader.classroom.course.key_warnings import KeyWarnings
from grader.errors import GraderError
from grader.files import Stamp, noting_reads, stamp
from grader.language.editions import edition_of
from grader.report.markup import prompt
from grader.report.pages import statement
from grader.web.course_service import CourseService, check_numbers
from grader.web.worker import Worker

_POLL_SECONDS = 0.4
_log = logging.getLogger(__name__)


def rehearse(assignment: Assignment) -> list[str]:
    """A variant with no answer, or text that cannot be set, is found now and not by a student. Gives warnings."""
    ids = [student.id for student in assignment.roster.students] if assignment.roster else ["visitor"]
    solutions = assignment.solve(ids)
    for solution in solutions:
        edition_of(solution.problem)
        statement(solution)
        for ask in solution.problem.asks.values():
            prompt(ask, solution)
    return KeyWarnings(solutions).lines


class Reloader:
    """`load` reads the course, and `read` are the files that it has read so far, as they were then.

    `announce` is given a course of the assignments that were read again.
    """

    def __init__(
        self,
        service: CourseService,
        load: Callable[[Through], Course],
        read: dict[Path, Stamp],
        announce: Callable[[Course], None] = lambda course: None,
    ) -> None:
        self._service, self._load, self._read, self._announce = service, load, read, announce
        self._unsettled: dict[Path, Stamp] = {}
        self._waiting: set[Path] = set()  # edited, and not yet taken up
        self._failed: set[str] = set()

    def is_due(self) -> bool:
        """Once files have changed and then stayed the same between two calls, so that a save has time to finish."""
        before, self._unsettled = self._unsettled, self._changed()
        return bool(before) and before == self._unsettled

    def _changed(self) -> dict[Path, Stamp]:
        return {path: now for path, then in self._read.items() if (now := stamp(path)) != then}

    def reload(self) -> None:
        service, changed, faults = self._service, self._changed(), dict[str, str]()
        self._read |= changed
        self._waiting |= changed.keys()
        try:
            self._take_up(faults)
        except GraderError as error:
            faults["/"] = str(error)
        # The server writes the records itself.
        self._read |= {path: stamp(path) for path in self._read if path.suffix == ".fingerprint"}
        for fault in set(faults.values()).difference(service.faults):
            _log.error("%s\nThat edit is not in use. Students have the last version that worked.", fault)
        service.faults = list(dict.fromkeys(faults.values()))

    def _take_up(self, faults: dict[str, str]) -> None:
        """Adds to the `faults`, by name, the assignments that stay as they were. Raises if all do."""
        service, old, warnings = self._service, self._service.course.assignments, list[str]()

        def through(name: str, load: Callable[[], Assignment]) -> Assignment | None:
            kept = old.get(name)
            if kept and name not in self._failed and kept.inputs.isdisjoint(self._waiting):
                return kept
            try:
                assignment = replace(load(), linked=service.database.linked)
                check_numbers(assignment, service.database)
                for each in (assignment, *service.for_classes(assignment)):
                    warnings.extend(rehearse(each))
                return assignment
            except GraderError as error:
                faults[name] = str(error)
            if kept and kept.roster_path in self._waiting:
                rehearse(kept := replace(kept, linked=service.database.linked))
            return kept

        with noting_reads(self._read):
            course = self._load(through)
        # A name that is mistyped looks like one assignment dropped and another added.
        if faults and not course.assignments.keys() >= old.keys():
            return
        service.load(course)
        self._waiting, self._failed = set(), set(faults)
        service.warn(warnings)
        if fresh := {name: each for name, each in course.assignments.items() if each is not old.get(name)}:
            self._announce(replace(course, assignments=fresh))

    @contextmanager
    def running(self, worker: Worker) -> Iterator[None]:
        """Looks at the files on a thread of its own, and reloads on the `worker`."""

        def watch() -> None:
            while not stopped.wait(_POLL_SECONDS):
                if self.is_due() and (error := worker.submit_long(self.reload).exception()):
                    self._service.faults = [f"the edit could not be taken up: {error!r}"]
                    _log.error("error: %s", *self._service.faults, exc_info=error)

        stopped, thread = threading.Event(), threading.Thread(target=watch, daemon=True)
        thread.start()
        try:
            yield
        finally:
            stopped.set()
            thread.join()
