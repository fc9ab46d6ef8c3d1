"""The rules of one assignment, apart from HTTP: what an attempt costs, what it scores, and what may be shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, Literal

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.scores import StudentResult
from grader.classroom.scoring.attempts import instant, is_late
from grader.classroom.scoring.class_results import ClassResult, grade_class, questions
from grader.classroom.scoring.counting import attempts_at, contenders, result_of, worth
from grader.classroom.scoring.edits import Edits, total
from grader.classroom.scoring.enrolment import Work
from grader.classroom.scoring.overrides import answers_under, apply_override
from grader.classroom.scoring.rulings import Rulings
from grader.classroom.submissions import Attempt
from grader.classroom.submissions.database import Database, Section, Stored
from grader.classroom.submissions.records import Decision
from grader.classroom.submissions.stored import as_attempt, stored_submissions
from grader.errors import GraderError
from grader.grading.asked import read
from grader.grading.reading import Reading
from grader.language.editions import edition_of
from grader.pauses import pausing
from grader.report.opening import is_all_correct, is_past, solution_is_open
from grader.web.marker import Marker
from grader.web.people import Person
from grader.web.standing import Closed, Part, Standing
from grader.web.waits import next_try

Outcome = Literal["stored", "unchanged", "empty", "unreadable", "closed", "waiting", "several"]

MAX_EXTRA_ATTEMPTS = 100


def _part_names(assignment: Assignment) -> list[str]:
    return [problem.id for problem in assignment.problems] if assignment.one_at_a_time else [""]


def readings(assignment: Assignment, typed: Sequence[str]) -> list[Reading]:
    """As marking will read them. No reference is looked at, so these are free."""
    found = []
    for span in map(assignment.span, _part_names(assignment)):
        commas = assignment.writes_commas(typed[span])
        found += [read(item.ask, text, commas) for item, text in zip(assignment.items[span], typed[span], strict=True)]
    return found


class AssignmentService:
    """For one thread at a time. `typed` is always a text for each of the assignment's items."""

    def __init__(
        self,
        assignment: Assignment,
        database: Database,
        section: Section,
        listeners: Sequence[Callable[[Section, str], None]] = (),
    ) -> None:
        # With a seed the numbers are somebody's homework, and fresh ones could be drawn until they are the same.
        if assignment.roster is None and assignment.seed is not None:
            assignment = replace(assignment, self_check=replace(assignment.self_check, solution="never"))
        self.assignment, self.database, self.section, self._listeners = assignment, database, section, listeners
        self._rulings, self._decided = Rulings(assignment), 0
        self._edits = Edits(self._rulings, database.showings(section.assignment))
        self.marker = Marker(assignment, self._edits)
        self._graded: tuple[int, ClassResult] | None = None

    @property
    def rulings(self) -> Rulings:
        for decision in self.database.decisions(self.section, self._decided):
            self._rulings.add(decision)
            self._decided = decision.number
        return self._rulings

    @property
    def edits(self) -> Edits:
        """With every remedy so far."""
        self._edits.rulings = self.rulings
        return self._edits

    def attempts(self, person: Person) -> list[Attempt]:
        return self._as_attempts(person, self.database.attempts(self.section, person.id))

    def _as_attempts(self, person: Person, stored: Sequence[Stored]) -> list[Attempt]:
        problems = {"", *(problem.id for problem in self.assignment.problems)}
        attempts = [as_attempt(each, self.assignment.names) for each in stored if each.problem in problems]
        rulings = self.rulings
        return rulings.with_extension(person.id, rulings.with_returns(person.id, attempts))

    def result(self, person: Person) -> StudentResult | None:
        """What the gradebook gets."""
        return self._overridden(person, self._earned(person, self.attempts(person)))

    def _earned(self, person: Person, attempts: list[Attempt]) -> StudentResult:
        tried = contenders(self.assignment, attempts)
        work = Work(person.id, person.name, attempts)
        return result_of(self.assignment, work, tried, self.marker.marks(person, tried))

    def _overridden(self, person: Person, result: StudentResult) -> StudentResult | None:
        for override in self.rulings.overrides(person.id):
            apply_override(override, result)
        return result if result.attempts or result.overridden else None

    def class_result(self) -> ClassResult:
        """What `grade` would make of the database at this moment."""
        entries = self.database.entries(self.section.assignment)
        if self._graded is None or self._graded[0] != entries:
            asked, place = questions(self.assignment), self.database.path.name
            submissions = stored_submissions(self.database, self.section, asked, place)
            # With no list of the class, copying is judged by whoever has submitted, whom the marker does not know.
            marking = self.marker.class_marks if self.assignment.known or self.assignment.seed is None else None
            self._graded = entries, grade_class(self.assignment, submissions, marking=marking)
        return self._graded[1]

    def prepare(self, people: Iterable[Person]) -> None:
        """Marks together all that their pages will need."""
        self.marker.prepare((each, self._shown(self.attempts(each))) for each in pausing(people))

    def expect(self, person: Person) -> None:
        """Has what their page needs marked with whatever is next, so that a crowd is not marked one by one."""
        self.marker.expect(person, self._shown(self.attempts(person)))

    def _tries(self, attempts: list[Attempt]) -> dict[str, list[Attempt]]:
        return {problem: attempts_at(self.assignment, problem, attempts) for problem in _part_names(self.assignment)}

    def _shown(self, attempts: list[Attempt]) -> list[Attempt]:
        return [*contenders(self.assignment, attempts), *(own[-1] for own in self._tries(attempts).values() if own)]

    def standing(self, person: Person, now: datetime) -> Standing:
        return self._standing(person, self.attempts(person), now)

    def _standing(self, person: Person, attempts: list[Attempt], now: datetime) -> Standing:
        assignment, rulings = self.assignment, self.rulings
        self.marker.expect(person, self._shown(attempts))
        tries, due = self._tries(attempts), rulings.due(person.id)
        earned = self._earned(person, attempts)
        parts = [self._part(person, problem, own, earned, due, now) for problem, own in tries.items()]
        finished = all(part.closed in ("all correct", "no attempts") for part in parts)
        extended = bool(due and assignment.deadline and due > instant(assignment.deadline, None))
        result = self._overridden(person, earned)
        return Standing(parts, result, due, extended, is_past(due, now), solution_is_open(rulings, finished, now))

    def _part(
        self,
        person: Person,
        problem: str,
        attempts: list[Attempt],
        earned: StudentResult,
        due: datetime | None,
        now: datetime,
    ) -> Part:
        assignment, span = self.assignment, self.assignment.span(problem)
        part = Part(problem, span, len(attempts), self._rulings.allowed(person.id, problem))
        if attempts:
            latest = attempts[-1]
            marks = self.marker.marks(person, [latest])[0][span]
            score, late = worth(assignment, latest, marks), is_late(latest, assignment.deadline)
            part = replace(part, marks=marks, score=score, late=late, counted=earned.earned(span))
            # Where a student is told nothing, there is nothing to learn by guessing.
            if (problem or assignment.name) and assignment.self_check.feedback != "none" and latest.submitted:
                until = next_try(sum(not each.returned for each in attempts), latest.submitted, due)
                part = replace(part, next_try=until if until > max(now, latest.submitted) else None)
        return replace(part, closed=self._closed(part, is_past(due, now)))

    def _closed(self, part: Part, past_due: bool) -> Closed:
        assignment = self.assignment
        if is_all_correct(assignment, part.marks):
            return "all correct"
        if part.allowed is not None and part.attempts >= part.allowed:
            return "no attempts"
        # Late work is taken, unless it could be copied from the solution or would earn nothing.
        takes_none = assignment.self_check.solution == "deadline" or (assignment.name and assignment.late_penalty == 1)
        return "deadline" if past_due and takes_none else ""

    def boxes(self, person: Person, standing: Standing) -> tuple[str, ...]:
        """What the form holds: the draft, and where there is none or a part is closed, the latest attempt."""
        draft, typed = self.database.draft(self.section, person.id), []
        for part in standing.parts:
            names = self.assignment.names[part.span]
            latest = dict(zip(names, part.typed, strict=False))
            typed += [(latest if part.closed else latest | draft).get(name, "") for name in names]
        return tuple(typed)

    def keep_draft(self, person: Person, typed: dict[str, str]) -> None:
        """`typed` is by key, and may be only some of the boxes."""
        if person.kind == "roster":
            names = dict(zip(self.assignment.keys, self.assignment.names, strict=True))
            draft = self.database.draft(self.section, person.id) | {names[key]: text for key, text in typed.items()}
            self.database.keep_draft(self.section, person.id, draft)

    def submit(self, person: Person, typed: tuple[str, ...], now: datetime, problem: str = "") -> Outcome:
        """Only `stored` spends an attempt. A reload or a double click comes out `unchanged`.

        With no `problem` named, it is the one whose answers are new.
        """
        assignment, stored = self.assignment, self.database.attempts(self.section, person.id)
        attempts = self._as_attempts(person, stored)
        parts = self._standing(person, attempts, now).parts
        if len(parts) > 1:
            answered = [part for part in parts if any(typed[part.span])]
            new = [part for part in answered if typed[part.span] != part.typed]
            parts = [part for part in parts if part.problem == problem] or new or answered[:1] or parts[:1]
        part, *others = parts
        if others:
            return "several"
        earlier = attempts_at(assignment, part.problem, attempts)
        versions, is_renewed = self._versions(person, part, typed, earlier[-1] if earlier else None)
        if typed[part.span] == part.typed and not is_renewed:
            return "unchanged"
        if part.closed:
            return "closed"
        statuses = {reading.status for reading in readings(assignment, typed)[part.span]}
        if statuses == {"blank"}:
            return "empty"
        if "unreadable" in statuses:
            return "unreadable"
        if part.next_try:
            return "waiting"
        answers = dict(zip(assignment.names[part.span], typed[part.span], strict=True))
        number = max((each.number for each in stored), default=0) + 1
        attempt = Stored(person.id, person.kind, number, now, answers, part.problem, versions)
        if assignment.enrolled:
            self.marker.variant(person)  # An LMS's student was not tried at the start, and may have no answer.
        self.marker.expect(person, [as_attempt(attempt, assignment.names)])
        with self.database.transaction():
            if self.database.add(self.section, attempt):
                self.tell(person.id)
                return "stored"
        # Another server on this database got in first, so the rules apply afresh.
        return self.submit(person, typed, now, problem)

    def _versions(
        self, person: Person, part: Part, typed: tuple[str, ...], latest: Attempt | None
    ) -> tuple[dict[str, str], bool]:
        """Those that an attempt is at, and whether answers that are as they were now do better.

        Answers to an edited problem that are only still in the form stay answers to the version that they were for.
        """
        assignment, is_renewed = self.assignment, False
        versions = {each.id: edition_of(each).version for each in assignment.problems if part.problem in ("", each.id)}
        for id in versions:
            span, seen = assignment.span(id), self._edits.seen(latest, id) if latest else ()
            if latest and seen and typed[span] == tuple(latest.answers[span]):
                then, now = self.marker.marks(person, [latest, replace(latest, versions=dict(versions))])
                if total(now[span]) > total(then[span]):
                    is_renewed = True
                else:
                    versions[id] = seen[0]
        return versions, is_renewed

    def tell(self, student: str) -> None:
        for listener in self._listeners:
            listener(self.section, student)

    def decide(
        self, by: Person, now: datetime, kind: str, student: str, key: str, value: Any, comment: str = ""
    ) -> None:
        """Records a `Decision` as it is given."""
        with self.database.transaction():
            self.database.decide(Decision(kind, student, key, value, comment, by.name or by.id, now, *self.section))
            if kind in ("override", "extension"):
                self.tell(student)

    def override(
        self, by: Person, now: datetime, student: Person, key: str, score: float | None, comment: str = ""
    ) -> None:
        """Sets the points of an ask, or with no key the total. A score of None withdraws that."""
        assignment, value = self.assignment, None
        item = assignment.item(key) if key else None
        key, points = (item.key, item.points) if item else ("", assignment.max_score)
        if score is not None:
            if not 0 <= score <= points + 1e-9:
                raise GraderError(f"the score must be from 0 to {points:g}")
            judged = answers_under(key, self._earned(student, self.attempts(student)).typed)
            value = {"score": score, "of": points, "judged": judged}
        self.decide(by, now, "override", student.id, item.full_name if item else "", value, comment)

    def extend(self, by: Person, now: datetime, student: Person, due: datetime | None, comment: str = "") -> None:
        """A time with no zone is in the deadline's. None withdraws the extension."""
        if (deadline := self.assignment.deadline) is None:
            raise GraderError("this assignment has no due date, so there is nothing to extend")
        if due and (due := instant(due, deadline)) <= instant(deadline, None):
            raise GraderError("an extension must end after the class's due date")
        self.decide(by, now, "extension", student.id, "", due and due.isoformat(), comment)

    def add_attempts(
        self, by: Person, now: datetime, student: Person, count: int, problem: str = "", comment: str = ""
    ) -> None:
        """At one problem, or with none named at each."""
        assignment = self.assignment
        if self.rulings.allowed(student.id) is None:
            raise GraderError("this assignment has no limit on attempts")
        if not 1 <= count <= MAX_EXTRA_ATTEMPTS:
            raise GraderError(f"give from 1 to {MAX_EXTRA_ATTEMPTS} more attempts")
        if problem and not (assignment.one_at_a_time and any(each.id == problem for each in assignment.problems)):
            raise GraderError("attempts are not counted for such a problem by itself")
        self.decide(by, now, "attempts", student.id, problem, count, comment)

    def open_solution(self, person: Person, now: datetime) -> bool:
        """Whether they may see it. That they have is recorded, in case they are given more time or attempts."""
        if not self.standing(person, now).solution_open:
            return False
        is_kept_back = person.kind == "roster" and self.assignment.self_check.solution != "always"
        if is_kept_back and not self.rulings.in_force("solution", person.id):
            self.decide(person, now, "solution", person.id, "", True)
        return True
