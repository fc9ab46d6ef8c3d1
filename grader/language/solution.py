"""Reference answers for a batch of variants, and the reasons why a variant has none."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from grader.errors import Diagnostic, Span, SpecError, spec_error
from grader.graph.arithmetic import DIVIDE
from grader.graph.nodes import SCOPED, Array, Fault, Node, ancestors
from grader.graph.scope import Scope
from grader.language.omissions import omissions
from grader.language.problem import PLACEHOLDER, Problem
from grader.language.several_roots import several_roots
from grader.language.turns import doubtful_turns
from grader.language.variants import draw
from grader.units import display_unit, format_number
from grader.vocabulary.stress.bar_stresses import TXY

_SEARCHED = 12


def _entry(values: Array, row: int) -> float:
    return float(np.ravel(values)[row if np.size(values) > 1 else 0])


class Solution:
    """`givens` are in their own units and `answers` in the asks' units, each with one entry per variant.

    `failed` marks the variants that have no trustworthy answer.
    """

    def __init__(self, problem: Problem, givens: Mapping[str, Array], size: int = 1) -> None:
        self.problem = problem
        self.size = max([size, *map(len, givens.values())])
        self.givens = {name: np.broadcast_to(values, self.size) for name, values in givens.items()}
        # What all students share stays a single number, so that a fixed geometry is solved once.
        inputs = {
            given.node: given.unit.to_si(givens[name].reshape(()) if len(givens[name]) == 1 else givens[name])
            for name, given in problem.givens.items()
        }
        self.scope = Scope(problem.model.graph, inputs)
        asks = dict.fromkeys([*problem.asks.values(), *problem.scalars])
        self._outputs = {ask.node: ask.span for ask in reversed(asks)}
        self._outputs |= {n: each.span for each in problem.shown.values() for n in each.nodes if n not in self._outputs}
        try:
            for node in (*problem.model.always_checked, *reversed(self._outputs)):
                self.scope[node]
            found = list(self._checks())
            self._warnings = [(node, fault) for node, fault in found if fault.warning]
            self._faults = [
                *(each for each in found if not each[1].warning),
                *omissions(self.scope, self._clauses() | self._outputs),
            ]
            self._faults += self._not_finite(~self._failures())
        except RecursionError:
            raise spec_error("too many unknowns wait on one another", next(iter(self._outputs.values()))) from None
        self.failed = self._failures()
        self.answers = {ask.name: ask.unit.from_si(self.values(ask.node)) + 0.0 for ask in asks}

    def values(self, node: Node) -> Array:
        """In SI, one for each variant."""
        return np.broadcast_to(self.scope[node], self.size).astype(float)

    def _clauses(self) -> dict[Node, Span]:
        """Besides the answers, these must not rest on something that the spec leaves out."""
        mistakes = {each.node: ask.span for ask in self.problem.asks.values() for each in ask.mistakes}
        return mistakes | {each.node: each.span for each in self.problem.requirements}

    def _checks(self) -> Iterator[tuple[Node, Fault]]:
        # Outside `solve`, an unknown with no condition has a made-up value, which proves nothing wrong.
        free = [
            node for node in self.problem.names.values() if isinstance(node, Node) and node.step.role == "placeholder"
        ]
        made_up = self.problem.model.graph.dependents(frozenset(free))
        return self.scope.faults(
            [*self.problem.model.always_checked, *self._outputs],
            skip={node for node in made_up if node.step.role not in SCOPED},
        )

    def _not_finite(self, unexplained: Array) -> Iterator[tuple[Node, Fault]]:
        for node, span in reversed(self._outputs.items()):
            value = self.scope[node]
            if not np.isfinite(value).all():
                help = (
                    "look for a division by zero, such as a factor of safety where there is no stress, "
                    "or for a life below the endurance limit"
                )
                yield (
                    node,
                    Fault(unexplained & np.isinf(value), "this comes out infinite or too large", help, span=span),
                )
                help = "look for 0/0, the root of a negative number, or the logarithm of one"
                yield node, Fault(unexplained & np.isnan(value), "this has no value", help, span=span)

    def _failures(self) -> Array:
        failed = np.zeros(self.size, bool)
        for _, fault in self._faults:
            failed |= fault.bad
        return failed

    def diagnostics(self, row: int = 0) -> list[Diagnostic]:
        """The faults of one variant, without those that merely follow from another."""
        faults = [(node, fault) for node, fault in self._faults if _entry(fault.bad, row)]
        # A search that failed for want of a property is that property's fault.
        faults.sort(key=lambda each: each[0].step.role != "placeholder")
        found: list[Diagnostic] = []
        explained: set[Node] = set()
        for node, fault in faults:
            if node not in explained:
                explained |= node.graph.dependents(frozenset([node]))
                found.append(self._diagnostic(fault, fault.span or node.span, row))
        return list(dict.fromkeys(found))

    def warnings(self) -> list[Diagnostic]:
        """What puts the answers in doubt, each as it is for the first variant that it concerns."""
        found = (
            self._diagnostic(fault, fault.span or node.span, int(np.argmax(fault.bad)))
            for node, fault in self._warnings
        )
        doubts = [*found, *self._several_roots(), *doubtful_turns(self.problem), *self._divisors_with_a_sign()]
        return list(dict.fromkeys(replace(each, severity="warning") for each in doubts))

    def _several_roots(self) -> Iterator[Diagnostic]:
        """Looking for more roots costs more than finding one, so of a class only a sample is searched."""
        if not any(node.step.role == "root" for node in ancestors(*self._outputs)) or self.failed.all():
            return
        good = np.flatnonzero(~self.failed)
        spread = np.linspace(0, len(good) - 1, _SEARCHED).astype(int)
        ends = [
            end(values[good]) for values in list(self.givens.values())[:_SEARCHED] for end in (np.argmin, np.argmax)
        ]
        rows = good[np.unique([*spread, *ends])]
        few = self
        if len(rows) < self.size:
            few = Solution(self.problem, {name: v[rows if np.ptp(v) else rows[:1]] for name, v in self.givens.items()})
        yield from several_roots(self.problem, few.scope, few.size, few.describe)

    def _divisors_with_a_sign(self) -> Iterator[Diagnostic]:
        for node in list(self.scope.values):
            if node.step is DIVIDE and node.inputs[1].step is TXY and np.any(self.scope[node.inputs[1]] < 0):
                yield Diagnostic("this divides by a `.txy` that is negative", node.span, "its size is `.tau`")

    def _diagnostic(self, fault: Fault, span: Span | None, row: int) -> Diagnostic:
        message = fault.message
        for index, (amount, dimension) in enumerate(fault.amounts):
            unit = display_unit(dimension, self.problem.system)
            message = message.replace(f"{{{index}}}", unit.show(unit.from_si(_entry(amount, row)), 4))
        return Diagnostic(message, span, fault.help)

    def describe(self, row: int) -> str:
        """The givens that set a variant apart."""
        givens = self.problem.givens.items()
        return ", ".join(f"{name} = {given.show(self.givens[name][row])}" for name, given in givens if given.choices)

    def shown(self, name: str, row: int = 0) -> str:
        """What `{{name}}` stands for."""
        if given := self.problem.givens.get(name):
            return given.show(self.givens[name][row])
        shown = self.problem.shown[name]
        numbers = [format_number(shown.unit.from_si(_entry(self.scope[node], row))) for node in shown.nodes]
        return f"{numbers[0] if len(numbers) == 1 else '(' + ', '.join(numbers) + ')'} {shown.unit.text}".rstrip()

    def right_answers(self, name: str, row: int = 0, figures: int = 6) -> list[str]:
        """As a key shows them."""
        ask = self.problem.asks[name]
        shown = [each.show(self.answers[each.name][row], figures) for each in ask.scalars]
        if ask.parts:
            return [
                f"({', '.join(each.removesuffix(ask.unit.text).strip() for each in shown)}) {ask.unit.text}".rstrip()
            ]
        return list(dict.fromkeys(shown))

    def fill(self, text: str, row: int = 0) -> str:
        """A text or a prompt, with one variant's numbers as plain text."""
        return PLACEHOLDER.sub(lambda match: self.shown(match[1], row), text)


def solve(
    problem: Problem, seed: str | None = None, students: Sequence[str] = (), givens: Mapping[str, Array] | None = None
) -> Solution:
    """One variant for each student, or the nominal one, drawn or from `givens`. Raises if any has no answer."""
    solution = Solution(problem, givens or draw(problem, seed, students), max(len(students), 1))
    if solution.failed.any():
        row = int(solution.failed.argmax())
        diagnostics = solution.diagnostics(row)
        if seed is not None:
            whose = f" (for student {students[row]}: {solution.describe(row)})"
            diagnostics = [replace(each, message=each.message + whose) for each in diagnostics]
        raise SpecError(*diagnostics)
    return solution
