"""One variant's numbers, as a drawing reads them: all of them for a solution, and only the safe ones for a sketch."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any

import numpy as np

from grader.errors import SpecError
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Node, ancestors, same
from grader.graph.scope import Scope
from grader.language.givens import FIGURES
from grader.language.solution import Solution
from grader.report.drawings.lettering import amount, numeral, symbol
from grader.units import LENGTH, RATIO, Dimension, Unit, display_unit, parse_unit
from grader.vocabulary.structure import Structure
from grader.vocabulary.values import Vector

_WRITTEN_UNIT = re.compile(r"[\d.)\]] *([^\W\d][\w*/^]*)")
_MOST_SOURCES = 3
_LONGEST_NAME = 6  # of those that are written before their value


def source_of(node: Node) -> Node:
    """The node, without any minus sign or nameless restatement around it."""
    while not node.name and (node.step is op.NEGATE or node.step.function is same):
        node = node.inputs[0]
    return node


def _written_from(node: Node) -> Iterator[Node]:
    """The node and the terms of the author's own arithmetic for it, down to the nearest that have names."""
    stack, seen = [node], {node}
    while stack:
        top = stack.pop()
        yield top
        if not top.name and (top.step.role == "operator" or top.step.function is same):
            stack += (fresh := [source for source in reversed(top.inputs) if source not in seen])
            seen.update(fresh)


@lru_cache(maxsize=4096)
def _written_unit(node: Node) -> Unit | None:
    """The first suitable unit from where the node is written to the end of that line."""
    if node.span and node.step.role == "literal":
        line = node.span.source.text[node.span.start : node.span.start + 200].partition("\n")[0]
        for text in _WRITTEN_UNIT.findall(line):
            with suppress(SpecError):
                if (unit := parse_unit(text)).dimension == node.dimension:
                    return unit
    return None


class Reading:
    """Everything may be shown."""

    def __init__(self, solution: Solution, row: int, scope: Scope | None = None) -> None:
        self.problem, self.row, self.scope = solution.problem, row, scope or solution.scope

    def entry(self, values: Any, trailing: int = 0) -> Array:
        """This variant's part of a batch, whose members have `trailing` axes of their own."""
        members = np.reshape(values, (-1, *np.shape(values)[np.ndim(values) - trailing :]))
        return np.asarray(members[self.row if len(members) > 1 else 0])

    def actual(self, node: Node) -> float:
        values = self.scope[node]
        return float(values) if np.ndim(values) == 0 else float(self.entry(values))

    def is_secret(self, node: Node) -> bool:
        return False

    def value(self, node: Node) -> float:
        """What the node is drawn as."""
        return self.actual(node)

    def vector(self, vector: Vector) -> Array:
        return np.array([self.value(part) for part in vector])

    def unit_for(self, dimension: Dimension) -> Unit:
        """That of the first answer of this kind, or else the system's."""
        asked = (ask.unit for ask in self.problem.asks.values() if ask.unit.dimension == dimension)
        return next(asked, None) or display_unit(dimension, self.problem.system)

    def unit_of(self, *nodes: Node) -> Unit:
        """The unit that the author wrote for one of these like quantities."""
        dimension = op.dimension_of(nodes[0])
        terms = [*nodes, *(term for node in nodes for term in _written_from(node))]
        like = [term for term in terms if term.dimension == dimension]
        written = chain(map(self.problem.units.get, like), map(_written_unit, like))
        return next(filter(None, written), None) or self.unit_for(dimension)

    def show(self, node: Node) -> str:
        """With its sign."""
        return amount(self.actual(node), self.unit_of(node))

    def size(self, node: Node) -> str:
        """Without its sign, which an arrow gives. Stated numbers keep all their figures."""
        source = source_of(node)
        figures = FIGURES if source.step.role in ("given", "literal") else 6 if source in self._shown else 4
        return amount(abs(self.actual(node)), self.unit_of(node), figures)

    def label(self, node: Node) -> str:
        """For a load or a stress that is drawn as an arrow."""
        source = source_of(node)
        is_plain = 0 < len(source.name) <= _LONGEST_NAME and self.actual(source) > 0
        return f"{symbol(source.name)} = {self.size(node)}" if is_plain else self.size(node)

    def length(self, node: Node) -> str:
        return self.size(node)

    def distance(self, start: Node, end: Node) -> str:
        """Between two coordinates. Empty if there is nothing to say."""
        return amount(abs(self.actual(end) - self.actual(start)), self.unit_of(end, start), 6)

    @cached_property
    def _shown(self) -> set[Node]:
        return {node for shown in self.problem.shown.values() for node in shown.nodes}

    @cached_property
    def used(self) -> list[Node]:
        """All that the answers are computed from."""
        return ancestors(*(ask.node for ask in self.problem.asks.values()))

    def has_values(self, *nodes: Node) -> bool:
        """Not if they rest on an unknown that has a value only inside a `solve`, and this scope is outside it."""
        stack, seen = list(nodes), set(nodes)
        while stack:
            node = stack.pop()
            if not self.scope.is_pinned(node) and node.step.role != "root":
                if node.step.role == "placeholder" and node.name:
                    return False
                stack += (fresh := set(node.inputs) - seen)
                seen |= fresh
        return all(math.isfinite(self.actual(node)) for node in nodes if node.dimension is not None)


class Discreet(Reading):
    """For students. A secret is an answer, an unknown or a result of statics, or anything computed from one.

    Secrets are drawn as if they were +1, so that neither a size nor a sense gives them away.
    """

    def __init__(self, solution: Solution, row: int) -> None:
        super().__init__(solution, row)
        self._asked = {source_of(ask.node) for ask in self.problem.asks.values()}
        self._asked |= {ask.node for ask in self.problem.asks.values()}
        self._secrets: dict[Node, bool] = dict.fromkeys(self._shown, False)
        self._stand_ins: dict[Node, Any] = {}

    def _hides(self, node: Node) -> bool:
        is_found = node.step.role in ("root", "placeholder", "assumption") or isinstance(node.owner, Structure)
        return is_found or (node in self._asked and node.step.role not in ("literal", "given"))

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
        if isinstance(node.owner, Structure) and node not in self._asked and not self.actual(node):
            return 0.0  # a component that a support does not carry
        if node.name or self._hides(node) or not (node.step.role == "operator" or node.step.function is same):
            return 1.0
        if node not in self._stand_ins:
            with np.errstate(all="ignore"):
                found = float(node.step.function(*(np.float64(self.value(source)) for source in node.inputs)))
            self._stand_ins[node] = found if math.isfinite(found) and (found or not self.actual(node)) else 1.0
        return float(self._stand_ins[node])

    def _is_stated(self, node: Node) -> bool:
        while node not in self._shown and (node.step is op.NEGATE or node.step.function is same):
            node = node.inputs[0]
        return node in self._shown or node.step.role in ("given", "literal")

    def label(self, node: Node) -> str:
        source = source_of(node)
        if not self.is_secret(node) and self._is_stated(node):
            return super().label(node)
        if source.name:
            return symbol(source.name)
        if isinstance(source.owner, Structure):
            return symbol(re.sub(r"[\\{}]", "", source.symbol))
        if multiple := self._multiple(source):
            return multiple
        names = [
            each for each in _written_from(source) if each.name and (op.dimension_of(each).mass or self.is_secret(each))
        ]
        names = [each for each in names if self.is_secret(each)] or names
        return "from " + ", ".join(symbol(each.name) for each in names) if 0 < len(names) <= _MOST_SOURCES else ""

    def _multiple(self, node: Node) -> str:
        """As the author wrote it: `2 P`, `L/3`."""
        if node.step in (op.MULTIPLY, op.DIVIDE):
            first, second = map(source_of, node.inputs)
            named, factor = (second, first) if node.step is op.MULTIPLY and second.name else (first, second)
            if named.name and factor.dimension == RATIO and (value := op.constant(factor)):
                number, name = numeral(abs(value)), symbol(named.name)
                return f"{number} {name}" if node.step is op.MULTIPLY else f"{name}/{number}"
        return ""

    def length(self, node: Node) -> str:
        if self.is_secret(node) or (not self._is_stated(node) and self._is_answer(self.actual(node))):
            return symbol(source_of(node).name) or self._multiple(source_of(node))
        return self.size(node)

    def _is_answer(self, length: float) -> bool:
        """Whether a length that the drawing works out is one that an ask works out by plain geometry too."""
        return any(math.isclose(abs(length), abs(self.actual(node)), rel_tol=1e-6) for node in self._asked_lengths)

    @cached_property
    def _asked_lengths(self) -> list[Node]:
        lengths = [node for node in self._asked if node.dimension == LENGTH and not self._is_stated(node)]
        return [node for node in lengths if not any(map(self._hides, ancestors(*node.inputs))) and node.inputs]

    def distance(self, start: Node, end: Node) -> str:
        terms: Counter[Node | None] = Counter()
        for node, factor in (*self._terms(end, 1.0), *self._terms(start, -1.0)):
            terms[node] += factor  # type: ignore[assignment]
        known = float(terms.pop(None, 0.0))
        secrets = [(node, abs(factor)) for node, factor in terms.items() if node and abs(factor) > 1e-9]
        if not secrets:
            return "" if self._is_answer(known) else amount(abs(known), self.unit_of(end, start), 6)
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
