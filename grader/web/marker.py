"""Each person's numbers, and marks for their answers, worked out in batches and remembered."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from grader.classroom.course.assignment import Assignment
from grader.classroom.scoring.edits import Basis, Edits, Marks, Row
from grader.classroom.scoring.rulings import Rulings
from grader.classroom.submissions.database import Kind
from grader.classroom.submissions.records import Attempt
from grader.errors import GraderError
from grader.grading.marks import blank
from grader.language.solution import Solution
from grader.pauses import giving_way, slices
from grader.web.kept import Kept
from grader.web.people import Person

# So many students are solved in about the time of one.
_GROUP = 200
_solved = lru_cache(40)(Assignment.solve)

MARKS = Kept[tuple[Marks, object]](1_000_000)
"""Of all assignments, counted in answers, each with a token of the class that it was marked in."""


class _Sheet(NamedTuple):
    """All that an attempt's marks depend on."""

    id: str
    kind: Kind
    answers: tuple[str, ...]
    basis: Basis = ()


class Marker:
    """Diagnosing a class takes little longer than one student, so all that is waiting is marked with the first."""

    def __init__(self, assignment: Assignment, edits: Edits | None = None) -> None:
        self._edits = edits or Edits(Rulings(assignment))
        self._assignment, self._fresh = assignment, replace(assignment, seed="practice")
        self._waiting: dict[_Sheet, None] = {}
        self._key = self._class = object()

    def inherit(self, earlier: Marker) -> None:
        """From the marker of this same assignment, before the class changed."""
        self._key, self._waiting = earlier._key, earlier._waiting

    def _numbers(self, kind: Kind) -> Assignment:
        return self._fresh if kind == "fresh" else self._assignment

    @cached_property
    def _groups(self) -> dict[str, tuple[tuple[str, ...], int]]:
        ids = [each.id for each in self._assignment.roster.students] if self._assignment.roster else []
        groups = (tuple(ids[start : start + _GROUP]) for start in range(0, len(ids), _GROUP))
        return {id: (group, row) for group in groups for row, id in enumerate(group)}

    def variant(self, person: Person) -> tuple[list[Solution], int]:
        """A solution of each problem, and their row in it."""
        if person.kind == "roster" and person.id in self._groups:
            group, row = self._groups[person.id]
            with suppress(GraderError):  # a classmate from an LMS may have no answer
                return _solved(self._assignment, group), row
        return self.solutions(person), 0

    def solutions(self, person: Person) -> list[Solution]:
        """For them alone."""
        return _solved(self._numbers(person.kind), (person.id,))

    def _sheets(self, person: Person, attempts: Iterable[Attempt]) -> list[_Sheet]:
        # Fresh numbers are never graded, and are simply marked against the problem as it is now.
        basis = self._edits.basis if person.kind != "fresh" else lambda attempt: ()
        return [_Sheet(person.id, person.kind, tuple(each.answers), basis(each)) for each in attempts]

    def _known(self, sheet: _Sheet, in_this_class: bool = False) -> Marks | None:
        if not any(sheet.answers):
            return (blank(),) * len(sheet.answers)
        kept = MARKS.get((self._key, sheet))
        return kept[0] if kept and (kept[1] is self._class or not in_this_class) else None

    def expect(self, person: Person, attempts: Sequence[Attempt]) -> None:
        """Says that these marks will soon be asked for."""
        new = dict.fromkeys(sheet for sheet in self._sheets(person, attempts) if not self._known(sheet))
        # A variant with no answer is to fail by itself, and not a whole batch. Those of a roster were tried.
        if new and person.kind != "roster":
            self.solutions(person)
        self._waiting |= new

    def marks(self, person: Person, attempts: Sequence[Attempt]) -> list[Marks]:
        self.expect(person, attempts)
        sheets = self._sheets(person, attempts)
        found = {sheet: marks for sheet in sheets if (marks := self._known(sheet))}
        if found.keys() != set(sheets):
            waiting, self._waiting = self._waiting, {}
            with giving_way(None):
                found |= self._mark([sheet for sheet in waiting if not self._known(sheet)])
        return [found[sheet] for sheet in sheets]

    def prepare(self, works: Iterable[tuple[Person, Sequence[Attempt]]]) -> None:
        """Marks these now, and not with what a student waits for."""
        self._in_slices([sheet for work in works for sheet in self._sheets(*work)], in_this_class=False)

    def class_marks(self, ids: Sequence[str], answers: Sequence[Sequence[str]]) -> list[Marks]:
        """Against the problems as they are now. Copying is judged by the class, so no inherited mark will do."""
        kind: Kind = "roster" if self._assignment.roster else "practice"
        sheets = [_Sheet(id, kind, tuple(own)) for id, own in zip(ids, answers, strict=True)]
        return self._in_slices(sheets, in_this_class=True)

    def _in_slices(self, sheets: Sequence[_Sheet], in_this_class: bool) -> list[Marks]:
        found = {sheet: marks for sheet in sheets if (marks := self._known(sheet, in_this_class))}
        for some in slices([sheet for sheet in dict.fromkeys(sheets) if sheet not in found]):
            found |= self._mark(some)
        return [found[sheet] for sheet in sheets]

    def _mark(self, sheets: Sequence[_Sheet]) -> dict[_Sheet, Marks]:
        found: dict[_Sheet, Marks] = {}
        for kind in {sheet.kind for sheet in sheets}:
            batch = [sheet for sheet in sheets if sheet.kind == kind]
            ids, _, answers, bases = zip(*batch, strict=True)
            marked = self._assignment.mark(self._numbers(kind).solve(ids), answers)
            found.update(zip((sheet._replace(basis=()) for sheet in batch), marked, strict=True))
            found.update(zip(batch, self._edits.marks(list(map(Row, ids, answers, marked)), bases), strict=True))
        for sheet, marks in found.items():
            MARKS.keep((self._key, sheet), (marks, self._class), 2 + sum(map(bool, sheet.answers)))
        return found
