"""What puts the reference answers in doubt, as lines for the instructor. No student is shown these."""

from __future__ import annotations

from collections.abc import Iterable

from grader.errors import Diagnostic
from grader.language.solution import Solution
from grader.pauses import pausing


class KeyWarnings:
    """Has each once, though a class is solved in batches and a message may quote one student's numbers."""

    def __init__(self, solutions: Iterable[Solution] = ()) -> None:
        self._by_place: dict[str, list[str]] = {}
        self.add(solutions)

    def add(self, solutions: Iterable[Solution]) -> None:
        for solution in pausing(solutions):
            found: dict[str, list[str]] = {}
            for each in solution.warnings():
                place = _place(each, solution)
                line = f"{place}: {each.message}" + f"; {each.help}" * bool(each.help)
                found.setdefault(f"{place} {each.help}", []).append(line)
            self._by_place |= found | self._by_place

    @property
    def lines(self) -> list[str]:
        return [line for lines in self._by_place.values() for line in lines]


def _place(warning: Diagnostic, solution: Solution) -> str:
    span = warning.span
    return f"{span.source.name}:{span.line}:{span.column}" if span else str(solution.problem.path)
