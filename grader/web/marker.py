"""Each person's numbers, and marks for their answers, worked out in batches and remembered."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.edits import Basis, Edits, Row
from grader.classroom.course.rulings import Rulings
from grader.classroom.submissions.database import Kind
from grader.classroom.submissions.records import Attempt
from grader.grading.marks import Mark, blank
from grader.language.solution import Solution
from grader.web.people import Person

_KEPT_VARIANTS = 1024
_KEPT_MARKS = 20_000


class _Sheet(NamedTuple):
    """All that an attempt's marks depend on."""

    id: str
    kind: Kind
    answers: tuple[str, ...]
    basis: Basis


class Marker:
    """Diagnosing a class takes little longer than one student, so all that is waiting is marked with the first."""

    def __init__(self, assignment: Assignment, edits: Edits | None = None) -> None:
        self._edits = edits or Edits(Rulings(assignment))
        self._assignment, self._fresh = assignment, replace(assignment, seed="practice")
        self._waiting: dict[_Sheet, None] = {}
        self._marked: OrderedDict[_Sheet, tuple[Mark, ...]] = OrderedDict()
        self._own = lru_cache(_KEPT_VARIANTS)(self._solve)

    def inherit(self, earlier: Marker) -> None:
        """From the marker of this same assignment, before the class changed."""
        self._marked = earlier._marked
        self._waiting = {sheet: None for sheet in self._waiting if sheet not in self._marked}

    def _solve(self, kind: Kind, *ids: str) -> list[Solution]:
        return (self._fresh if kind == "fresh" else self._assignment).solve(ids)

    def solutions(self, person: Person) -> list[Solution]:
        return self._own(person.kind, person.id)

    def expect(self, person: Person, attempts: Sequence[Attempt]) -> list[_Sheet]:
        """Says that these marks will soon be asked for."""
        # A variant with no answer is to fail by itself, and not a whole batch. Those of a roster were tried.
        if person.kind != "roster":
            self.solutions(person)
        # Fresh numbers are never graded, and are simply marked against the problem as it is now.
        basis = self._edits.basis if person.kind != "fresh" else lambda attempt: ()
        sheets = [_Sheet(person.id, person.kind, tuple(each.answers), basis(each)) for each in attempts]
        self._waiting |= {sheet: None for sheet in sheets if any(sheet.answers) and sheet not in self._marked}
        return sheets

    def marks(self, person: Person, attempts: Sequence[Attempt]) -> list[tuple[Mark, ...]]:
        sheets = self.expect(person, attempts)
        if any(sheet in self._waiting for sheet in sheets):
            self.mark_waiting()
        marks = [self._marked[each] if any(each.answers) else (blank(),) * len(each.answers) for each in sheets]
        while len(self._marked) > _KEPT_MARKS:
            self._marked.popitem(last=False)
        return marks

    def mark_waiting(self) -> None:
        waiting, self._waiting = self._waiting, {}
        for kind in {sheet.kind for sheet in waiting}:
            batch = [sheet for sheet in waiting if sheet.kind == kind]
            ids, _, answers, bases = zip(*batch, strict=True)
            rows = list(map(Row, ids, answers, self._assignment.mark(self._solve(kind, *ids), answers)))
            self._marked.update(zip(batch, self._edits.marks(rows, bases), strict=True))
