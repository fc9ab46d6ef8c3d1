"""One problem in each version that students were shown, and marking against any of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial

from grader.classroom.course.assignment import Assignment
from grader.errors import GraderError
from grader.grading.marking import mark_problem
from grader.grading.marks import Mark
from grader.grading.other_numbers import Variants
from grader.language.changes import Change, compare
from grader.language.editions import Edition, edition_of
from grader.language.problem import Ask, Problem
from grader.language.solution import Solution, solve
from grader.pauses import slices

# Whose numbers two versions are compared for, where the class is not known.
_STAND_INS = [f"student {number}" for number in range(200)]
# By the two versions, the seed and the class. They outlast a reload, at which a server would solve them all again.
_CHANGES: dict[tuple[str, str, str | None, int], Change] = {}

_Sheet = tuple[str, tuple[str, ...]]
"""An id, and answers to the whole assignment."""


class Versions:
    """`editions` are in the order that they were shown. The problem as it is now comes after them, as `current`."""

    def __init__(self, assignment: Assignment, problem: Problem, editions: Iterable[Edition]) -> None:
        self.assignment, self.problem = assignment, problem
        self.current = (now := edition_of(problem)).version
        self._editions = {each.version: each for each in (*editions, now)}
        self._order = [*(each for each in self._editions if each != self.current), self.current]
        self._compiled, self._solved, self._classmates = cache(self._compile), cache(self._solve), cache(self._variants)
        self._marked: dict[str, dict[_Sheet, dict[str, Mark]]] = {}
        self.change, self.corrected = cache(self._change), cache(self._corrected)

    def __iter__(self) -> Iterator[str]:
        return iter(self._order)

    @cached_property
    def _class(self) -> tuple[str, ...]:
        return tuple(self.assignment.classmates[0].students or _STAND_INS)

    def _compile(self, version: str) -> Problem:
        return self.problem if version == self.current else self._editions[version].compile(self.problem.path.parent)

    def _solve(self, version: str) -> Solution:
        problem = self._compiled(version)
        size = 1 if self.assignment.seed is None else len(self._class)
        return Solution(problem, self.assignment.givens(problem, self._class), size)

    def _change(self, old: str, new: str) -> Change:
        if old == new:
            return Change("none")
        if (key := (old, new, self.assignment.seed, hash(self._class))) not in _CHANGES:
            try:
                _CHANGES[key] = compare(
                    self._solved(old), self._solved(new), (self._editions[old], self._editions[new])
                )
            except GraderError:
                return Change("shown", ["the earlier version can no longer be worked out, so it cannot be compared"])
        return _CHANGES[key]

    def _corrected(self, seen: str) -> str:
        """The latest version that is still the problem which was `seen`, and so has the best key to it."""
        if not self.change(seen, self.current).restates:
            return self.current
        latest = seen
        for each in self._order[self._order.index(seen) + 1 :]:
            if not self.change(seen, each).restates or self.change(latest, each).kind in ("none", "wording"):
                latest = each
        return latest

    def is_reweighted(self, version: str) -> bool:
        """Whether an ask of it is gone, or is worth other points now."""
        now = {name: ask.points for name, ask in self.problem.asks.items()}
        return any(now.get(name) != ask.points for name, ask in self._compiled(version).asks.items())

    def _variants(self, version: str) -> Variants:
        problem, ids = self._compiled(version), self.assignment.classmates[0].students
        return Variants(problem, ids, partial(self.assignment.givens, problem, ids))

    def marks(self, version: str, sheets: Sequence[_Sheet]) -> list[dict[str, Mark]]:
        """An ask that this version lacks has no mark."""
        known = self._marked.setdefault(version, {})
        for new in slices([sheet for sheet in dict.fromkeys(sheets) if sheet not in known]):
            known.update(zip(new, self._mark(version, new), strict=True))
        return [known[sheet] for sheet in sheets]

    def _mark(self, version: str, sheets: Sequence[_Sheet]) -> list[dict[str, Mark]]:
        assignment, now, (students, answers) = self.assignment, self.problem, zip(*sheets, strict=True)
        try:
            problem = self._compiled(version)
            solution = solve(problem, assignment.seed, students, assignment.givens(problem, students))
        except GraderError as error:
            raise GraderError(f"{now.path}: cannot mark against this as it was shown, so regrade it: {error}") from None
        columns = dict(zip(now.asks, zip(*(row[assignment.span(now.id)] for row in answers), strict=True), strict=True))
        typed = {name: columns.get(name, [""] * len(students)) for name in problem.asks}
        weight, commas = (
            assignment.weights[assignment.problems.index(now)],
            list(map(assignment.writes_commas, answers)),
        )
        marks = mark_problem(solution, typed, commas, assignment.policy, weight, self._classmates(version))
        return [
            {name: _worth(marks[name][row], problem.asks[name], ask) for name, ask in now.asks.items() if name in marks}
            for row in range(len(students))
        ]


versions_of = lru_cache(maxsize=32)(Versions)
"""So that a class which is graded again and again has its earlier versions compiled and marked once."""


def _worth(mark: Mark, then: Ask, now: Ask) -> Mark:
    """The same share of what the ask is worth now."""
    return mark._replace(score=mark.score * now.points / then.points) if then.points else mark
