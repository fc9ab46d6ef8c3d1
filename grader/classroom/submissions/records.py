"""What is asked, and what was handed in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from grader.classroom.messages import quoted
from grader.classroom.people.identities import Identity, Kind, Participant
from grader.errors import GraderError
from grader.language.editions import Edition
from grader.language.problem import Problem
from grader.units import RATIO, Unit

if TYPE_CHECKING:
    from grader.classroom.people.roster import Roster


@dataclass(frozen=True)
class Question:
    """An ask. `key` is `name` for a bare spec and `problem.name` in an assignment.

    `assignment` is the name that this has in its course, if it is in one.
    `export_record` is the file that says that its problem, the `spec`, is in a question bank.
    """

    key: str
    problem: str
    name: str
    prompt: str = ""
    unit: Unit = field(default=Unit("", RATIO, 1.0))
    assignment: str = ""
    spec: Problem | None = None
    export_record: str = ""


@dataclass(slots=True)
class Attempt:
    """One student's answers as typed, one for each question, with "" where there is none.

    `id` is the best id that the file gives, or "". `submitted` is aware only where the file gives a zone.
    `late` is the export's own mark, and `due` this student's extension. `unread_time` is a time in an unknown language.
    `file` is the table that it is a row of. `group` handed it in together. `doubts` say how it may have been misread.
    `rival_id` is their id if the table's ids were looked for in the wrong column.
    `problem` is the one that was submitted, if not all were, and `versions` are of the problems that the server showed.
    `codes` has the version code of each problem that a question bank served, by the problem's id.
    One that was `returned` after an edit is not the student's first, if they have made another.
    """

    id: str
    answers: list[str]
    place: str = ""
    name: str = ""
    id_kind: Kind = "school"
    other_ids: tuple[Identity, ...] = ()
    submitted: datetime | None = None
    number: int | None = None
    late: bool = False
    fingerprint: str = ""
    file: str = ""
    due: datetime | None = None
    unread_time: str = ""
    group: str = ""
    doubts: tuple[str, ...] = ()
    rival_id: Identity | None = None
    problem: str = ""
    versions: Mapping[str, str] | None = None
    codes: Mapping[str, str] = field(default_factory=dict)
    returned: bool = False

    @property
    def identities(self) -> tuple[Identity, ...]:
        return ((self.id_kind, self.id), *self.other_ids) if self.id else self.other_ids


class Decision(NamedTuple):
    """Something that was done on the server `by` a person. Of one kind, student and key, the latest stands.

    | kind | key | value, or None to withdraw it |
    | override | an ask's `problem.name`, or "" for the total | {"score", "of": the most then, "judged": the answers} |
    | extension | | the due time, in ISO form |
    | attempts | a problem's id, or "" for each | how many more; these add up |
    | review | the item's key | the item's `gist`; each is settled for good |
    | link | | True, when the student's link was replaced, or with no student the instructor's |
    | assistant | their name | True, when their link was made |
    | solution | | True, when the student first opened the worked solution |
    | edit | a problem's id | {"remedy", "from": versions, "to": a version, "returned": attempts by student} |
    """

    kind: str
    student: str
    key: str
    value: Any
    comment: str
    by: str
    made: datetime
    assignment: str = ""
    cohort: str = ""
    number: int = 0


class Showing(NamedTuple):
    """From this `time` the server showed this edition of the problem with that id."""

    problem: str
    edition: Edition
    seed: str | None
    time: datetime


class Terms(NamedTuple):
    """What an assignment's files set: `points` by `problem.name`, times in ISO form, and `rules` by their keys."""

    points: dict[str, float]
    due: str | None
    extensions: dict[str, str]
    late_penalty: float
    rules: dict[str, Any]


@dataclass(frozen=True)
class Match:
    """Which column of a file went to which ask, by what rule, and the unit that its bare numbers take."""

    file: str
    column: str
    key: str
    rule: str
    unit: str = ""

    def __str__(self) -> str:
        unit = f", bare numbers in {self.unit}" if self.unit else ""
        return f"{self.key} <- {quoted(self.column)} ({self.rule}{unit})"


@dataclass
class Submissions:
    """Attempts are in the order of the files, except that an export known to run newest first is turned round.

    `drafts` are the Moodle participants whose work, by the grading worksheet, was never handed in.
    `suggests_commas` is whether a file seems to come from where people write decimal commas.
    `roster` is the class as an LMS gave it to the server, and `cohort` its name there if it is not the main one.
    `terms` are those that a server has had, the latest last, each with the students who submitted under them.
    `unversioned` are the files that could be from a question bank, but have no version codes.
    """

    attempts: list[Attempt] = field(default_factory=list)
    mapping: list[Match] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    drafts: set[str] = field(default_factory=set)
    participants: list[Participant] = field(default_factory=list)
    suggests_commas: bool = False
    decisions: list[Decision] = field(default_factory=list)
    showings: list[Showing] = field(default_factory=list)
    terms: list[tuple[Terms, set[str]]] = field(default_factory=list)
    roster: Roster | None = None
    cohort: str = ""
    unversioned: list[str] = field(default_factory=list)

    def add(self, other: Submissions) -> None:
        self.attempts += other.attempts
        self.mapping += other.mapping
        self.warnings += other.warnings
        self.drafts |= other.drafts
        self.participants += other.participants
        self.decisions += other.decisions
        self.showings += other.showings
        self.terms += other.terms
        if other.roster:
            if self.roster:
                raise GraderError("these are two classes of an LMS; grade one at a time")
            self.roster, self.cohort = other.roster, other.cohort
        self.suggests_commas |= other.suggests_commas
        self.unversioned += other.unversioned
