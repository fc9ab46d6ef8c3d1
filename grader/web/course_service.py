"""A course as it is served: whose each token is, and the service of each assignment."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.course import Course
from grader.classroom.course.fingerprints import changed_numbers, record_fingerprint
from grader.classroom.messages import listed, quoted
from grader.classroom.people.roster import Roster
from grader.classroom.scoring.attempts import instant
from grader.classroom.scoring.edit_reports import edit_warnings
from grader.classroom.scoring.terms import check_names, terms_of
from grader.classroom.submissions.database import Database, Section
from grader.classroom.submissions.records import Showing
from grader.errors import GraderError
from grader.language.editions import edition_of
from grader.pauses import giving_way
from grader.web.people import Person
from grader.web.service import AssignmentService


def _adopter(course: Course, stored: dict[str, str]) -> str:
    """The name in this course of the assignment that the database was made for alone, if it was."""
    if "" not in stored or course.single:
        return ""
    return next((name for name, each in course.assignments.items() if each.fingerprint == stored[""]), "")


def check_numbers(assignment: Assignment, database: Database, name: str | None = None) -> None:
    """Raises if students have had numbers that could no longer be given back. `name` is the database's for it."""
    name = assignment.name if name is None else name
    stored, showings = database.fingerprints.get(name), database.showings(name)
    known = (None, assignment.fingerprint, *(each.fingerprint for each in assignment.printings))
    if showings[-1].seed != assignment.seed if showings else stored not in known:
        raise GraderError(
            f"{database.path}: this database was made for other numbers{f' in `{name}`' * bool(name)} "
            f"(fingerprint {stored}, now {assignment.fingerprint}); put back the seed"
            f"{' and the givens' * (not showings)} that it was made with, or start a new one with --database FILE"
        )
    if changed := changed_numbers(assignment):
        raise GraderError(changed)
    if (terms := database.terms(Section(name))) and database.who_tried(name):
        check_names(assignment, terms[-1][0], showings)


def check_database(course: Course, database: Database) -> list[str]:
    """Raises if it was made for another course or other numbers, and returns warnings."""
    stored = database.fingerprints
    if adopter := _adopter(course, stored):
        stored = {adopter: stored[""]}
    if stored and ("" in stored) != bool(course.single):
        what = "one assignment, whose numbers none of this course's has" if "" in stored else "a course"
        raise GraderError(f"{database.path}: this database is of {what}; start a new one with --database FILE")
    for name, assignment in course.assignments.items():
        check_numbers(assignment, database, "" if adopter and name == adopter else name)
    if course.roster is None and database.linked:
        raise GraderError(
            f"{database.path}: this database holds a class's personal links; "
            "give the class with --roster FILE, or keep practice apart with --database FILE"
        )
    new = {each.fingerprint: each for name, each in course.assignments.items() if name not in stored}
    for name, fingerprint in stored.items():
        if name not in course.assignments and fingerprint in new and database.who_tried(name):
            raise GraderError(
                f"{new[fingerprint].path}: this seems to be {quoted(name)} renamed, and students' work is kept under "
                "that name; put the file's name back. To start it afresh, give it a `seed` of its own"
            )
    gone = [quoted(name) for name in stored if name not in course.assignments]
    return [
        f"{database.path}: the course does not list {listed(gone)}, so that work is kept but not shown; "
        "if you renamed a file, put its name back"
    ] * bool(gone)


class CourseService:
    """For one thread at a time, apart from `person`.

    `resolvers` know further tokens. `listeners` hear of each student whose score may have changed, within the
    transaction that changes it. `faults` say why the latest edit of the course's files is not in use.
    `failed_scores` counts those that an LMS has not taken, of the classes that a member of staff answers for.
    """

    def __init__(
        self,
        course: Course,
        database: Database,
        clock: Callable[[], datetime] = lambda: datetime.now(UTC),
        warn: Callable[[list[str]], None] = lambda warnings: None,
    ) -> None:
        self.database, self.clock, self.warn = database, clock, warn
        self.resolvers: list[Callable[[str], Person | None]] = []
        self.listeners: list[Callable[[Section, str], None]] = []
        self._rosters: dict[str, Roster] = {}
        self.has_lms = False
        self.failed_scores: Callable[[Person], int] = lambda person: 0
        self.assistants = database.assistants
        self._services: dict[Section, AssignmentService] = {}
        self._issued: dict[str, Assignment] = {}
        self.faults: list[str] = []
        self.load(course)

    def load(self, course: Course) -> None:
        self.warn(check_database(course, self.database))
        if adopter := _adopter(course, self.database.fingerprints):
            self.database.rename("", adopter)
        same = {name for name, each in self._issued.items() if course.assignments.get(name) is each}
        self._services = {section: each for section, each in self._services.items() if section.assignment in same}
        self.course, self._outgrown = course, dict[Section, AssignmentService]()
        self.link_students()
        self.opened(self.clock())

    def link_students(self) -> None:
        """`students` are by token, in the roster's order."""
        students = self.course.roster.students if self.course.roster else []
        tokens = self.database.tokens([student.id for student in students])
        self.students = {token: Person(each.id, each.name) for token, each in zip(tokens, students, strict=True)}

    @property
    def is_open_to_all(self) -> bool:
        return not self.students and not self.has_lms and bool(self.course.single)

    def person(self, token: str) -> Person | None:
        """A dictionary compares a secret only with one that has its hash, so the time taken gives nothing away."""
        staff = {own: Person(name, name, "assistant") for own, name in self.assistants.items()}
        staff[self.database.instructor_token] = Person("instructor", role="instructor")
        others = (resolve(token) for resolve in self.resolvers)
        return self.students.get(token) or staff.get(token) or next(filter(None, others), None)

    def set_roster(self, cohort: str, roster: Roster) -> None:
        self._rosters[cohort] = roster
        for section in [each for each in self._services if each.cohort == cohort]:
            self._outgrown[section] = self._services.pop(section)

    def for_classes(self, assignment: Assignment) -> list[Assignment]:
        """As each class from an LMS would have it."""
        return [assignment.for_class(*each) for each in self._rosters.items() if each[1].students]

    @property
    def all_assignments(self) -> tuple[Assignment, ...]:
        """Each as each cohort has it."""
        sections = ((name, cohort) for cohort in self._rosters for name in self.course.assignments)
        return (*self.course.assignments.values(), *(self.assignment(*each).assignment for each in sections))

    @property
    def in_use(self) -> list[Section]:
        """The assignments that have opened, for each cohort. The one whose due date is nearest comes first."""
        now, assignments = self.clock(), self.course.assignments
        away = {name: abs(instant(each.deadline or now, None) - now) for name, each in assignments.items()}
        names = sorted((name for name in assignments if assignments[name].has_opened(now)), key=away.__getitem__)
        return [Section(name, cohort) for name in names for cohort in dict.fromkeys(["", *self._rosters])]

    def assignment(self, name: str = "", cohort: str = "") -> AssignmentService:
        """Whether or not it has opened. Students reach only those that `opened` gives."""
        if (section := Section(name, cohort)) not in self._services:
            roster = self._rosters.get(cohort, Roster([]) if cohort else None)
            assignment = self.course.assignments[name].for_class(cohort, roster)
            self._services[section] = AssignmentService(assignment, self.database, section, self.listeners)
            if earlier := self._outgrown.pop(section, None):
                self._services[section].marker.inherit(earlier.marker)
        return self._services[section]

    def opened(self, now: datetime, cohort: str = "") -> dict[str, AssignmentService]:
        """An assignment's numbers go on record as it opens. Until then they may be changed freely."""
        names = [name for name, each in self.course.assignments.items() if each.has_opened(now)]
        fresh = [name for name in names if self._issued.get(name) is not self.course.assignments[name]]
        with giving_way(None):
            reports = [self._issue(name, now) for name in fresh]
        for report in reports:
            self.warn(report())
        return {name: self.assignment(name, cohort) for name in names}

    def _issue(self, name: str, now: datetime) -> Callable[[], list[str]]:
        """Puts the problems on record before any student sees them. What it gives says whom an edit concerns."""
        assignment, database = self.course.assignments[name], self.database
        # The record is read afresh, as `handout` may have added to it.
        fresh, before = replace(assignment, enrolled=assignment.roster), database.showings(name)
        adopted = [] if before else self._adopted(fresh, now)
        last = {each.problem: each.edition for each in before + adopted}
        new = [each for each in assignment.problems if last.get(each.id) != edition_of(each)]
        self.warn(record_fingerprint(fresh))
        with database.transaction():
            showings = [Showing(each.id, edition_of(each), assignment.seed, now) for each in new]
            database.register(name, assignment.fingerprint, adopted + showings)
            is_altered = database.set_terms(name, terms_of(assignment))
            for section, student in database.who_tried(name) if name in self._issued else ():
                for listener in self.listeners:
                    listener(section, student)
        is_start, self._issued[name] = name not in self._issued, assignment
        self._services = {section: each for section, each in self._services.items() if section.assignment != name}

        def report() -> list[str]:
            is_edited = (is_start or new) and self.assignment(name).edits.versions
            edits = self.assignment(name).class_result().edits if is_edited else []
            edits = [each for each in edits if (each.is_pending and is_start) or each.problem in new]
            terms = self.assignment(name).class_result().new_terms if is_altered else []
            return [
                *(f"{assignment.path}: {each.reason}" for each in terms),
                *(each.warning(True) for each in edits),
                *edit_warnings(fresh, [each.problem for each in edits]),
            ]

        return report

    def _adopted(self, assignment: Assignment, now: datetime) -> list[Showing]:
        """What the attempts of a release that kept no problems are taken to be at, if not at the present ones."""
        stored = self.database.fingerprints.get(assignment.name)
        if first := next((each for each in assignment.printings if each.fingerprint == stored), None):
            return [Showing(id, assignment.edition(each), assignment.seed, now) for id, each in first.versions.items()]
        self.warn(
            [
                f"{self.database.path}: the release that stored these attempts did not record the problems themselves; "
                "the attempts are taken to be at the problems as they are now"
            ]
            * bool(self.database.who_tried(assignment.name))
        )
        return []
