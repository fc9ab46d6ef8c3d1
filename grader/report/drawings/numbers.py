"""One variant's numbers, as a drawing reads and letters them."""

from __future__ import annotations

import math
from collections import ChainMap
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Node, Step, ancestors, same
from grader.graph.scope import Scope
from grader.language.givens import FIGURES
from grader.language.solution import Solution
from grader.report.drawings.lettering import amount, from_latex, symbol
from grader.report.registry import ByType
from grader.report.shown_units import Units
from grader.units import FORCE, MOMENT, Dimension, Unit, display_unit
from grader.vocabulary.core.values import Vector

_LONGEST_NAME = 6  # of those that are written before their value

NAMED_BY_SYMBOL = ByType[bool]("way of naming its arrows")
"""Things whose quantities are labelled with their steps' symbols, as a gear's tooth forces are."""


def source_of(node: Node) -> Node:
    """The node, without any minus sign or nameless restatement around it."""
    while not node.name and (node.step is op.NEGATE or node.step.function is same):
        node = node.inputs[0]
    return node


def own_symbol(node: Node) -> str:
    """That of a reaction or a tooth force, which is plain LaTeX."""
    return from_latex(node.symbol or node.step.symbol)


def written_from(node: Node) -> Iterator[Node]:
    """The node and the terms of the author's own arithmetic for it, down to the nearest that have names."""
    stack, seen = [node], {node}
    while stack:
        top = stack.pop()
        yield top
        if (top is node or not top.name) and (top.step.role == "operator" or top.step.function is same):
            stack += (fresh := [source for source in reversed(top.inputs) if source not in seen])
            seen.update(fresh)


class Numbers:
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

    def is_stated(self, node: Node) -> bool:
        """Whether the problem gives this very number, but for its sign."""
        while node not in self._shown and (node.step is op.NEGATE or node.step.function is same):
            node = node.inputs[0]
        return node in self._shown or node.step.role in ("given", "literal")

    def may_print(self, node: Node) -> bool:
        return True

    def value(self, node: Node) -> float:
        """What the node is drawn as."""
        return self.actual(node)

    def vector(self, vector: Vector) -> Array:
        return np.array([self.value(part) for part in vector])

    def proportions(self, nodes: Sequence[Node | None]) -> list[float]:
        """Sizes that may be drawn in proportion to each other, and zero for the rest."""
        return [self.actual(node) if node and not self.is_secret(node) else 0.0 for node in nodes]

    def unit_for(self, dimension: Dimension) -> Unit:
        """That of the first result of this kind that is asked for, or else the system's. Loads keep to one."""
        if dimension in (FORCE, MOMENT):
            return self.problem.model.once(Units, lambda: Units(self.problem)).of(dimension)
        asked = (ask.unit for ask in self.problem.scalars if ask.unit.dimension == dimension and ask.node.owner)
        return next(asked, None) or display_unit(dimension, self.problem.shown_system)

    def unit_of(self, *nodes: Node) -> Unit:
        """The unit that the author wrote for one of these like quantities."""
        dimension = op.dimension_of(nodes[0])
        terms = [*nodes, *(term for node in nodes for term in written_from(node))]
        like = [term for term in terms if term.dimension == dimension]
        model = self.problem.model
        known = (self.problem.units, self._shown, ChainMap(model.written_units, model.bracket_units))
        written = (units.get(term) for units in known for term in like)
        return next(filter(None, written), None) or self.unit_for(dimension)

    def size(self, node: Node) -> str:
        """Without its sign, which an arrow gives. Stated numbers keep all their figures."""
        source = source_of(node)
        if (origin := source.graph.folded.get(source)) and (quotient := self._as_written(source, *origin)):
            return quotient
        is_written = source.step.role == "literal" or source in self._shown
        figures = FIGURES if source.step.role == "given" else 6 if is_written else 4
        unit = self.unit_of(node)
        return amount(abs(self.actual(node)), unit, figures, self._places(unit, node))

    def _as_written(self, node: Node, step: Step, parts: tuple[Node, ...]) -> str:
        """A load stated as `60 kW / 33 Hz` is lettered so, as the division is the student's to do."""
        written = self.problem.model.written_units
        if step is op.NEGATE:
            return self.size(parts[0]) if parts[0] in node.graph.folded else ""
        if node in written or step not in (op.MULTIPLY, op.DIVIDE) or not all(part in written for part in parts):
            return ""
        return (" / " if step is op.DIVIDE else " × ").join(map(self.size, parts))

    def _places(self, unit: Unit, *nodes: Node) -> int:
        """Those that a given was written to, where it is all that these nodes hold."""
        sources = [source_of(node) for node in nodes if self.actual(node)]
        given = next((each for each in self.problem.givens.values() if [each.node] == sources), None)
        is_plain = given and given.unit == unit and "e" not in given.written.lower()
        return len(given.written.partition(".")[2]) if given and is_plain else 0

    def label(self, node: Node) -> str:
        """For a load or a stress that is drawn as an arrow."""
        source = source_of(node)
        is_plain = 0 < len(source.name) <= _LONGEST_NAME and self.actual(source) > 0
        name = symbol(source.name) if is_plain else own_symbol(source) if NAMED_BY_SYMBOL.get(source.owner) else ""
        return f"{name} = {self.size(node)}" if name else self.size(node)

    def length(self, node: Node) -> str:
        return self.size(node)

    def distance(self, start: Node, end: Node) -> str:
        """Between two coordinates. Empty if there is nothing to say."""
        unit = self.unit_of(end, start)
        return amount(abs(self.actual(end) - self.actual(start)), unit, 6, self._places(unit, start, end))

    @cached_property
    def _shown(self) -> dict[Node, Unit]:
        return {node: shown.unit for shown in self.problem.shown.values() for node in shown.nodes}

    @cached_property
    def used(self) -> list[Node]:
        """All that the answers are computed from."""
        return ancestors(*(ask.node for ask in self.problem.scalars))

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
