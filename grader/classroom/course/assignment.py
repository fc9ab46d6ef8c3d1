"""An assignment: problems, and how they are handed out and marked. A bare spec is an assignment of one problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from grader.classroom.course.scores import StudentResult
from grader.classroom.course.self_check import SelfCheck
from grader.errors import GraderError, suggest
from grader.grading.marking import mark_problem
from grader.grading.marks import Mark, Policy
from grader.grading.other_numbers import Variants
from grader.grading.reading import uses_decimal_comma
from grader.graph.nodes import Array
from grader.language.editions import Edition, picture_files
from grader.language.problem import Ask, Problem
from grader.language.solution import Solution, solve
from grader.language.variants import draw, fingerprint, normal_id
from grader.pauses import pausing

if TYPE_CHECKING:
    from grader.classroom.course.issued import Issue, Printing, Recipient, Record
    from grader.classroom.people.roster import Roster


class Item(NamedTuple):
    """An ask as the assignment has it. `key` is its name, after the problem's id and a dot in an assignment file."""

    key: str
    problem: Problem
    ask: Ask
    points: float

    @property
    def full_name(self) -> str:
        """Always `problem.name`, which is how the server's database knows it."""
        return f"{self.problem.id}.{self.ask.name}"


@dataclass(frozen=True, eq=False)
class Assignment:
    """`late_penalty` is a share of the score. `files` are all that it was read from, the roster apart.

    `linked` are the ids that a server's database has links for, which those students keep. `enrolled` takes the place
    of the roster's file. Only in a course has it a `name`; `siblings` are the course's other files, with their seeds.
    """

    path: Path
    title: str
    problems: tuple[Problem, ...]
    weights: tuple[float, ...]
    seed: str | None = None
    roster_path: Path | None = None
    policy: Policy = field(default_factory=Policy)
    attempt: Literal["last", "first", "best"] = "last"
    deadline: datetime | None = None
    late_penalty: float = 0.0
    columns: Mapping[str, str] = field(default_factory=dict)
    gradebook_column: str | None = None
    self_check: SelfCheck = field(default_factory=SelfCheck)
    linked: Sequence[str] = ()
    extensions: Mapping[str, datetime] = field(default_factory=dict)
    enrolled: Roster | None = None
    name: str = ""
    course_path: Path | None = None
    opens: datetime | None = None
    siblings: Sequence[tuple[Path, str]] = ()

    @property
    def is_bare_spec(self) -> bool:
        return self.path == self.problems[0].path

    @property
    def files(self) -> list[Path]:
        specs = (file for each in self.problems for file in (each.path, *each.model.files))
        return list(dict.fromkeys([*filter(None, [self.course_path]), self.path, *specs]))

    @property
    def inputs(self) -> set[Path]:
        """The `files`, with the roster and the pictures, whether those are there or not."""
        pictures = (path for problem in self.problems for path in picture_files(problem))
        return {*self.files, *filter(None, [self.roster_path]), *pictures}

    @property
    def one_at_a_time(self) -> bool:
        """Whether the server takes each problem by itself."""
        return bool(self.self_check.attempts_per_problem or (self.name and not self.self_check.attempts))

    @property
    def varies(self) -> bool:
        return any(problem.varies for problem in self.problems)

    def has_opened(self, now: datetime) -> bool:
        return self.opens is None or now >= self.opens

    def key(self, problem: Problem, name: str) -> str:
        return name if self.is_bare_spec else f"{problem.id}.{name}"

    @cached_property
    def keys(self) -> list[str]:
        return [item.key for item in self.items]

    @cached_property
    def names(self) -> list[str]:
        return [item.full_name for item in self.items]

    def span(self, problem: str) -> slice:
        """Where among the `items` a problem's are, or with no id all."""
        return self._spans[problem]

    @cached_property
    def _spans(self) -> dict[str, slice]:
        spans, start = {"": slice(None)}, 0
        for problem in self.problems:
            spans[problem.id] = slice(start, start := start + len(problem.asks))
        return spans

    @cached_property
    def items(self) -> list[Item]:
        return [
            Item(self.key(problem, name), problem, ask, ask.points * weight)
            for problem, weight in zip(self.problems, self.weights, strict=True)
            for name, ask in problem.asks.items()
        ]

    def items_of(self, problem: Problem) -> list[Item]:
        return self.items[self.span(problem.id)]

    @cached_property
    def max_score(self) -> float:
        return round(sum(item.points for item in self.items), 9)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.seed, self.problems)

    @property
    def record_path(self) -> Path:
        return _record_path(self.path)

    @cached_property
    def record(self) -> Record | None:
        return _record(self.path)

    @property
    def issues(self) -> list[Issue]:
        """Every set of numbers that has been given out, the latest last."""
        return self.record.issued if self.record else []

    @property
    def has_settings(self) -> bool:
        return any(given.setting is not None for problem in self.problems for given in problem.givens.values())

    @cached_property
    def printings(self) -> list[Printing]:
        """Each time that other problems went out with this seed, the latest last. Givens set by hand never did."""
        printings = self.record.printings if self.record and not self.has_settings else []
        return [each for each in printings if each.seed == self.seed]

    def edition(self, version: str) -> Edition:
        assert self.record
        return self.record.editions[version]

    @cached_property
    def issue(self) -> Issue | None:
        """What has been given out with this seed."""
        return None if self.seed is None else next((each for each in self.issues if each.seed == self.seed), None)

    @cached_property
    def recipients(self) -> dict[str, Recipient]:
        """By the normal form of the id that they were drawn by."""
        return {normal_id(each.id): each for each in self.issue.students} if self.issue else {}

    @cached_property
    def roster(self) -> Roster | None:
        """Whatever the file now calls a student who has numbers or a link, they have the id that they had then."""
        if self.enrolled or self.roster_path is None:
            return self.enrolled
        from grader.classroom.people.returning import with_issued_ids
        from grader.classroom.people.roster import Student, load_roster

        roster = load_roster(self.roster_path)
        records = ((_record(path), seed) for path, seed in self.siblings)
        others = (each for record, seed in records if record for each in record.issued if each.seed == seed)
        recipients = {normal_id(each.id): each for issue in others for each in issue.students} | self.recipients
        issued = [each.as_student() for each in recipients.values()]
        issued += [Student(id) for id in self.linked if id not in recipients]
        return with_issued_ids(roster, issued, str(self.roster_path)) if issued else roster

    @cached_property
    def known(self) -> Roster | None:
        """Whom an id is looked up among: the roster, or without one the students on record."""
        if self.roster or not self.recipients:
            return self.roster
        from grader.classroom.people.roster import Roster

        return Roster([each.as_student() for each in self.recipients.values()])

    def item(self, name: str) -> Item:
        """By `problem.name`, or by `name` alone where that is unique; in any letter case where that is too."""
        for fold in (str, str.casefold):
            found = [item for item in self.items if fold(name) in (fold(item.ask.name), fold(item.full_name))]
            if len(found) == 1:
                return found[0]
            if found:
                raise GraderError(f"`{name}` could be {' or '.join(item.key for item in found)}; write it in full")
        keys, names = self.keys, [*self.keys, *(item.ask.name for item in self.items)]
        raise GraderError(
            f"{self.path} does not ask for `{name}`; {suggest(name, names, 'it asks for ' + ', '.join(keys))}"
        )

    def in_order(self, answers: Mapping[str, str]) -> list[str]:
        """Answers given by name, in the order of `items`."""
        typed: dict[str, str] = {}
        for name, answer in answers.items():
            if (key := self.item(name).key) in typed:
                raise GraderError(f"`{key}` is answered twice")
            typed[key] = answer
        return [typed.get(key, "") for key in self.keys]

    def student_id(self, typed: str | None) -> str:
        """The id that a student's numbers are drawn by: the one on record, or else the roster's."""
        if self.seed is None:
            return typed or ""
        if not typed or not typed.strip():
            raise GraderError("with a seed each student has their own numbers; say whose, with --student ID")
        if self.known and (student := self.known.look_up(typed)):
            return student.id
        if self.roster is None:
            return typed.strip()
        raise GraderError(f"{self.roster_path}: the student `{typed}` is not on this roster")

    def solve(self, students: Sequence[str]) -> list[Solution]:
        """One for each problem, with a variant for each of these ids."""
        return [solve(each, self.seed, students, self.givens(each, students)) for each in pausing(self.problems)]

    def givens(self, problem: Problem, students: Sequence[str]) -> dict[str, Array]:
        """As they were given out, where that is on record, and otherwise as they are drawn."""
        if not (problem.requirements and self.issue):
            return draw(problem, self.seed, students)
        keys = self.record_keys(problem)
        keys = {name: keys[name] for name, given in problem.givens.items() if given.choices and given.setting is None}
        kept = [each.givens if each else {} for each in map(self.recipients.get, map(normal_id, students))]
        # Meeting a requirement may take far longer than solving, so those on record are not drawn again.
        rest = [row for row, own in enumerate(kept) if not own.keys() >= set(keys.values())]
        givens = draw(problem, self.seed, [students[row] for row in rest])
        for name, key in keys.items():
            values = np.array([own.get(key, np.nan) for own in kept])
            values[rest] = givens[name]
            givens[name] = values
        return givens

    def record_keys(self, problem: Problem) -> dict[str, str]:
        """What each given is called in the record, which keeps apart those that were drawn from other ranges."""
        own, issue = fingerprint(self.seed, [problem]), self.issue
        is_first = not issue or issue.fingerprint == self.fingerprint
        if issue and issue.problems:
            is_first = issue.problems.get(problem.id) == own
        return {name: f"{problem.id}.{name}" + f" {own}" * (not is_first) for name in problem.givens}

    def variants(self, students: Sequence[str]) -> list[Variants]:
        """One for each problem. Without a seed nobody has numbers of their own."""
        ids = sorted(students) if self.seed is not None else []
        return [Variants(problem, ids, partial(self.givens, problem, ids)) for problem in self.problems]

    @cached_property
    def classmates(self) -> list[Variants]:
        """The numbers of all who are on the roster or on record. The record may be another class's than an LMS's."""
        listed = self.roster.students if self.seed is not None and self.roster else []
        recorded = () if self.enrolled else self.recipients.values()
        return self.variants(list({each.id for each in listed} | {each.id for each in recorded}))

    def for_class(self, cohort: str, roster: Roster | None) -> Assignment:
        """With the roster that an LMS gave. The main class keeps the roster's file, if there is one."""
        if roster is None or (not cohort and self.roster_path):
            return self
        own = {id: due for id, due in self.extensions.items() if not cohort or roster.look_up(id)}
        return replace(self, enrolled=roster, extensions=own)

    def writes_commas(self, answers: Sequence[str]) -> bool:
        if self.policy.decimal_mark:
            return self.policy.decimal_mark == ","
        return "," in "".join(answers) and uses_decimal_comma(answers)

    def mark(
        self, solutions: Sequence[Solution], answers: Sequence[Sequence[str]], classmates: Sequence[Variants] = ()
    ) -> list[tuple[Mark, ...]]:
        """For each variant, the answers as typed and then their marks, both in the order of `items`."""
        commas = [self.writes_commas(row) for row in answers]
        typed = iter(zip(*answers, strict=True))
        columns: list[list[Mark]] = []
        for solution, weight, others in zip(
            pausing(solutions), self.weights, classmates or self.classmates, strict=True
        ):
            own = {name: next(typed) for name in solution.problem.asks}
            columns += mark_problem(solution, own, commas, self.policy, weight, others).values()
        return list(zip(*columns, strict=True))

    def check(self, student: str, solutions: Sequence[Solution], answers: Sequence[str]) -> StudentResult:
        """One student's marks, with as much feedback as a self-check may give."""
        marks = tuple(map(self.self_check.allowed, self.mark(solutions, [answers])[0]))
        return StudentResult(student, self.keys, marks, self.max_score)


def _record_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.fingerprint")


def _record(path: Path) -> Record | None:
    if not _record_path(path).exists():
        return None
    from grader.classroom.course.issued import read_record

    return read_record(_record_path(path))
