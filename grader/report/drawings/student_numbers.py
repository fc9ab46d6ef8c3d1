"""What a sketch may say. It goes to students, so nothing in it may give an answer away."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import Node, ancestors, same
from grader.language.solution import Solution
from grader.report.drawings.lettering import amount, numeral, symbol
from grader.report.drawings.numbers import NAMED_BY_SYMBOL, Numbers, own_symbol, source_of, written_from
from grader.report.registry import ByType
from grader.units import LENGTH, RATIO

_MOST_SOURCES = 3

SOLVED_BY_STUDENT = ByType[bool]("rule of secrecy")
"""Things whose quantities are secrets even where none is asked for, as a structure's reactions are."""


def _cycles(node: Node) -> bool:
    """Whether it goes to and fro between its last two inputs, as the first says."""
    return node.step.role == "choice" and node.inputs[0].step.function is same


def _is_designed(node: Node) -> bool:
    """Whether it is a size that is worked out from loads or strengths, or picked from a table."""
    size = node.dimension
    if size is None or size.mass or size.length <= 0:
        return False
    return any(source.dimension is None or source.dimension.mass for source in node.inputs)


class StudentNumbers(Numbers):
    """For students. A secret is an answer, an unknown or a result of statics, or anything computed from one.

    Secrets are drawn as if they were +1, so that neither a size nor a sense gives them away.
    """

    def __init__(self, solution: Solution, row: int) -> None:
        super().__init__(solution, row)
        self._asked = {source_of(ask.node) for ask in self.problem.scalars}
        self._asked |= {ask.node for ask in self.problem.scalars}
        self._secrets: dict[Node, bool] = {node: False for node in self._shown if not _cycles(node)}
        self._stand_ins: dict[Node, float] = {}
        self.lettered: dict[Node, str] = {}  # the labels made so far, with none for what dimension lines give

    def _hides(self, node: Node) -> bool:
        is_found = node.step.role in ("root", "placeholder", "assumption") or SOLVED_BY_STUDENT.get(node.owner)
        is_asked = node in self._asked and node.step.role not in ("literal", "given")
        return is_found or is_asked or node in self.problem.stated.withheld or _cycles(node) or _is_designed(node)

    def is_secret(self, node: Node) -> bool:
        secrets, stack = self._secrets, [node]
        while stack:
            top = stack[-1]
            if top in secrets:
                stack.pop()
            elif self._hides(top):
                secrets[top] = True
            elif waiting := [source for source in top.inputs if source not in secrets]:
                stack += waiting
            else:
                secrets[top] = any(secrets[source] for source in top.inputs)
        return secrets[node]

    def value(self, node: Node) -> float:
        if not self.is_secret(node):
            return self.actual(node)
        if SOLVED_BY_STUDENT.get(node.owner) and node not in self._asked and not self.actual(node):
            return 0.0  # a component that a support does not carry
        if node.name or self._hides(node) or not (node.step.role == "operator" or node.step.function is same):
            return 1.0
        if node.step in (op.ADD, op.SUBTRACT):
            # Which term is the greater is a secret too, so a sum goes the way of its first.
            first, second = node.inputs
            return self.value(first) or self.value(second) * (1 if node.step is op.ADD else -1)
        if node not in self._stand_ins:
            with np.errstate(all="ignore"):
                found = float(node.step.function(*(np.float64(self.value(source)) for source in node.inputs)))
            self._stand_ins[node] = found if math.isfinite(found) and (found or not self.actual(node)) else 1.0
        return self._stand_ins[node]

    def proportions(self, nodes: Sequence[Node | None]) -> list[float]:
        """Where all are multiples of one secret, as d and 1.5 d are, their factors."""
        multiples = [self._as_multiple(node) if node else (None, 0.0) for node in nodes]
        bases = {base for base, _ in multiples if base}
        is_shared = len(bases) == 1 and self.is_secret(bases.pop())
        return [factor for _, factor in multiples] if is_shared else super().proportions(nodes)

    def _as_multiple(self, node: Node) -> tuple[Node | None, float]:
        factor = 1.0
        while not self._hides(node) and len(shares := self._shares(node)) == 1:
            node, factor = shares[0][0], factor * abs(shares[0][1])
        return node, factor

    def label(self, node: Node) -> str:
        source = source_of(node)
        if _cycles(source):
            return self._cycle(*source.inputs[1:])
        if self.may_print(node):
            return super().label(node)
        if source.name:
            return symbol(source.name)
        if SOLVED_BY_STUDENT.get(source.owner) or NAMED_BY_SYMBOL.get(source.owner):
            return own_symbol(source)
        if multiple := self._multiple(source):
            return multiple
        names = [
            each for each in written_from(source) if each.name and (op.dimension_of(each).mass or self.is_secret(each))
        ]
        names = [each for each in names if self.is_secret(each)] or names
        return "from " + ", ".join(symbol(each.name) for each in names) if 0 < len(names) <= _MOST_SOURCES else ""

    def size(self, node: Node) -> str:
        self.lettered.setdefault(node, label := super().size(node))
        return label

    def may_print(self, node: Node) -> bool:
        return not self.is_secret(node) and self.is_stated(node)

    def _cycle(self, first: Node, second: Node) -> str:
        """Signed values, for an arrow that points the positive way."""
        if first.step is op.SUBTRACT and second.step is op.ADD and first.inputs == second.inputs:
            mean, amplitude = first.inputs
            return f"{self._signed(mean)} ± {self._signed(amplitude)}"
        if source_of(first) is source_of(second):
            return f"± {self.label(second)}"
        return f"{self._signed(first)} to {self._signed(second)}"

    def _signed(self, node: Node) -> str:
        if not self.may_print(node):
            return "−" * (self.value(node) < 0) + (self.label(node) or "?")
        return "−" * (self.actual(node) < 0) + self.size(node) if self.actual(node) else "0"

    def _multiple(self, node: Node) -> str:
        """As the author wrote it: `2 P`, `L/3`, `mu·N`."""
        if node.step in (op.MULTIPLY, op.DIVIDE):
            first, second = map(source_of, node.inputs)
            if first.name and second.name and node.step is op.MULTIPLY:
                return f"{symbol(first.name)}·{symbol(second.name)}"
            named, factor = (second, first) if node.step is op.MULTIPLY and second.name else (first, second)
            if named.name and factor.dimension == RATIO and (value := op.constant(factor)):
                number, name = numeral(abs(value)), symbol(named.name)
                return f"{number} {name}" if node.step is op.MULTIPLY else f"{name}/{number}"
        return ""

    def length(self, node: Node) -> str:
        if self.is_secret(node) or (not self.is_stated(node) and self._is_answer(self.actual(node))):
            return symbol(source_of(node).name) or self._multiple(source_of(node))
        return self.size(node)

    def _is_answer(self, length: float) -> bool:
        """Whether a length that the drawing works out is one that an ask works out by plain geometry too."""
        return any(math.isclose(abs(length), abs(self.actual(node)), rel_tol=1e-6) for node in self._asked_lengths)

    @cached_property
    def _asked_lengths(self) -> list[Node]:
        lengths = [node for node in self._asked if node.dimension == LENGTH and not self.is_stated(node)]
        return [node for node in lengths if not any(map(self._hides, ancestors(*node.inputs))) and node.inputs]

    def distance(self, start: Node, end: Node) -> str:
        terms: defaultdict[Node | None, float] = defaultdict(float)
        for node, factor in (*self._terms(end, 1.0), *self._terms(start, -1.0)):
            terms[node] += factor
        known = terms.pop(None, 0.0)
        secrets = [(node, abs(factor)) for node, factor in terms.items() if node and abs(factor) > 1e-9]
        if not secrets:
            unit = self.unit_of(end, start)
            return "" if self._is_answer(known) else amount(abs(known), unit, 6, self._places(unit, start, end))
        if len(secrets) > 1 or abs(known) > 1e-12 or not secrets[0][0].name:
            return ""
        name, factor = symbol(secrets[0][0].name), secrets[0][1]
        if factor < 0.999 and math.isclose(1 / factor, round(1 / factor)):
            return f"{name}/{round(1 / factor)}"
        return name if math.isclose(factor, 1) else f"{numeral(factor)} {name}"

    def _terms(self, node: Node, factor: float) -> Iterator[tuple[Node | None, float]]:
        """A coordinate as a sum of multiples of secrets, with None for the part that is known."""
        if not self.is_secret(node):
            yield None, factor * self.actual(node)
        elif shares := None if node.name or self._hides(node) else self._shares(node):
            for source, share in shares:
                yield from self._terms(source, factor * share)
        else:
            yield node, factor

    def _shares(self, node: Node) -> list[tuple[Node, float]]:
        step, inputs = node.step, node.inputs
        if step in (op.ADD, op.SUBTRACT):
            return [(inputs[0], 1.0), (inputs[1], 1.0 if step is op.ADD else -1.0)]
        if step is op.NEGATE or step.function is same:
            return [(inputs[0], -1.0 if step is op.NEGATE else 1.0)]
        for scaled, by in [inputs, inputs[::-1]] if step is op.MULTIPLY else [inputs] if step is op.DIVIDE else []:
            if by.dimension == RATIO and (value := op.constant(by)):
                return [(scaled, value if step is op.MULTIPLY else 1 / value)]
        return []
