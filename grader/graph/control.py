"""Nodes whose value comes from evaluating part of the graph again: roots and assumptions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from grader.errors import spec_error
from grader.graph.arithmetic import dimension_of
from grader.graph.nodes import SCOPED, Array, Equation, Fault, Graph, Node, Step, ancestors, same
from grader.graph.roots import Bounds, find_root, other_roots
from grader.graph.scope import Scope
from grader.graph.systems import find_roots, other_solutions
from grader.units import ANGLE, RATIO, Dimension

MAX_NESTED_SEARCHES = 2
MAX_COUPLED = 12


def _bounds(scope: Scope, equation: Equation) -> Bounds:
    return (scope[equation.between[0]], scope[equation.between[1]]) if equation.between else None


def _start(scope: Scope, node: Node) -> Array:
    if (reference := scope.reference(node)) is not None:
        return np.asarray(reference)
    bounds = _bounds(scope, node.equation)
    return np.asarray((bounds[0] + bounds[1]) / 2 if bounds else 0.0537)


def _is_sealed(trial: Scope, node: Node) -> bool:
    """Whether it has steps of its own, or a table's rows, which could do anything between two trial values."""
    inner = node.step.role in SCOPED and not trial.is_pinned(node)
    return inner or (node.step.role == "stated" and node.step.function is not same)


class Search:
    """The search for a root in one scope, along with the unknowns that must be found together with it."""

    def __init__(self, scope: Scope, node: Node) -> None:
        self.scope, self.node = scope, node
        self.free = [other for other in node.equation.together if other is node or not scope.is_pinned(other)] or [node]
        self.bounds = [_bounds(scope, other.equation) for other in self.free]

    def at(self, values: Sequence[Array]) -> Scope:
        return self.scope.trying({each.equation.variable: value for each, value in zip(self.free, values, strict=True)})

    def _sides(self, values: Sequence[Array], index: int = 0) -> tuple[Array, Array]:
        trial, equation = self.at(values), self.free[index].equation
        return trial[equation.left], trial[equation.right]

    def _steps(self, value: Array) -> list[Array]:
        trial, equation = self.at([value]), self.node.equation
        sides = [trial[equation.left], trial[equation.right]]
        moved = (node for node in trial.values if node.dimension is not None and trial.changes(node))
        return sides + [np.array(np.nan) if _is_sealed(trial, node) else trial[node] for node in moved]

    def is_possible(self, values: Sequence[Array]) -> Array:
        """Not where it would put a load off its bar, say."""
        trial, possible = self.at(values), np.isfinite(values[0])
        sides = [side for node in self.free for side in (node.equation.left, node.equation.right)]
        for side in sides:
            trial[side]
        for _, fault in trial.faults(sides):
            possible = possible & (fault.warning | ~np.asarray(fault.bad))
        return possible

    def _possible_sides(self, value: Array) -> tuple[Array, Array]:
        left, right = self._sides([value])
        return np.where(self.is_possible([value]), left, np.nan), right

    def roots(self) -> list[Array]:
        scope, node = self.scope, self.node
        if len(self.free) > 1:
            return find_roots(self._sides, scope.ndim, self.bounds, [_start(scope, other) for other in self.free])
        angle = node.dimension == RATIO and not dimension_of(node).turns  # a plain number may be one, in radians
        find = partial(find_root, ndim=scope.ndim, bounds=self.bounds[0], near=scope.reference(node), angle=angle)
        root = find(lambda x: self._sides([x]), steps=self._steps)
        if scope.searches:  # most trials of an outer search are impossible, and a second look at each would be wasted
            return [root]
        # A formula goes on past its range, as Lamé's does to an outer radius inside the inner, and has roots there too.
        again = np.where(np.isnan(root), scope.is_reference, ~self.is_possible([root]))
        if again.any():
            possible = find(self._possible_sides)
            root = np.where(again & ~np.isnan(possible), possible, root)
        return [root]

    def others(self, roots: Sequence[Array]) -> Iterator[list[Array]]:
        """The solutions that `roots` were preferred to; NaN for the students who have no such one."""
        if len(self.free) > 1:
            return other_solutions(self._sides, self.bounds, roots)
        angle = dimension_of(self.node).exponents == ANGLE.exponents
        return ([other] for other in other_roots(lambda x: self._sides([x]), roots[0], self.bounds[0], angle))


def _root(scope: Scope, node: Node) -> Array:
    if scope.searches > MAX_NESTED_SEARCHES:
        raise spec_error("these conditions are solved inside one another too deeply", node.span, "at most three may be")
    search = Search(scope, node)
    roots = search.roots()
    if scope.is_reference:
        solved = scope.witness(node, search.at(roots))
        solved[node.equation.left], solved[node.equation.right]
    return roots[search.free.index(node)]


def _no_root(value: Array) -> Iterator[Fault]:
    yield Fault(
        np.isnan(value),
        "no value makes this condition hold",
        "negative values are tried only if the condition is linear, or `between` gives a range that holds them",
    )


ROOT = Step("solve", _root, check=_no_root, role="root")


def unknown(graph: Graph, dimension: Dimension) -> Node:
    """A root whose equation is attached later, by `define`."""
    return graph.fresh(ROOT, (), dimension)


def define(root: Node, equation: Equation) -> Node:
    root.detail = equation
    root.connect([equation.left, equation.right, *(equation.between or ())])
    return root


def couple(unknowns: Sequence[Node]) -> None:
    """Group the unknowns that are computed from each other."""
    grouped: set[Node] = set()
    for node in unknowns:
        if node not in grouped:
            loop = node.graph.dependents(frozenset([node])).intersection(ancestors(node))
            group = [other for other in unknowns if other in loop]
            if len(group) > MAX_COUPLED:
                raise spec_error(f"more than the limit of {MAX_COUPLED} unknowns depend on each other", node.span)
            grouped.update(group)
            for member in group:
                member.equation.together = group


def _assume(scope: Scope, node: Node) -> Array:
    body, *replacements = node.inputs
    values = {target: scope[source] for target, source in zip(node.assumed, replacements, strict=True)}
    # To a scope NaN means "as it is", but an undefined replacement must give an undefined result.
    undefined = sum(np.where(np.isnan(value), np.nan, 0) for value in values.values())
    return scope.witness(node, scope.replacing(values))[body] + undefined


ASSUMPTION = Step("assuming", _assume, role="assumption")


def assume(body: Node, replacements: Mapping[Node, Node]) -> Node:
    return body.graph.fresh(ASSUMPTION, (body, *replacements.values()), body.dimension, tuple(replacements))


def affected_by(node: Node) -> frozenset[Node]:
    """Every node that may change when this one is replaced."""
    return node.graph.dependents(frozenset([node, *node.aliases]))
