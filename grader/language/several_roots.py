"""Warns where a condition has more solutions than the one that the answers use."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from grader.errors import Diagnostic, SpecError
from grader.graph.arithmetic import dimension_of
from grader.graph.control import Search
from grader.graph.nodes import SCOPED, Array, Node
from grader.graph.scope import Scope
from grader.language.problem import Problem
from grader.units import Unit, display_unit

_MOST_NAMED = 3


def _searches(scope: Scope) -> Iterator[Search]:
    """Also those inside a `solve` or an `assuming`."""
    for node in list(scope.values):
        if node.step.role in SCOPED and scope.changes(node) and (inner := scope.inside(node)):
            if node.step.role == "root":
                yield Search(scope, node)
            yield from _searches(inner)


def _matters(problem: Problem, search: Search, values: Sequence[Array]) -> Array:
    """Not where every answer would be marked the same, as with an angle that is asked `modulo` a half turn."""
    scope, asks = search.scope, problem.scalars
    if scope.searches or any(ask.node not in scope.values for ask in asks):
        return np.array(True)
    other = scope.replacing(dict(zip(search.free, values, strict=True)))
    same = [ask.accepts(ask.unit.from_si(other[ask.node]), ask.unit.from_si(scope[ask.node])) for ask in asks]
    return ~np.logical_and.reduce(np.broadcast_arrays(*same))


def _unit(problem: Problem, node: Node) -> Unit:
    stated = problem.units.get(node) or problem.units.get(node.equation.variable)
    return stated or display_unit(dimension_of(node), problem.system)


def _warning(problem: Problem, search: Search, size: int, describe: Callable[[int], str]) -> Diagnostic | None:
    roots = [np.broadcast_to(search.scope[node], size) for node in search.free]
    found = [
        np.where(search.is_possible(values) & _matters(problem, search, values), values, np.nan)
        for values in search.others(roots)
        if np.isfinite(values[0]).any()
    ]
    if not np.isfinite(found).any():
        return None
    row = int(np.isfinite(found).any((0, 1)).argmax())
    units = [_unit(problem, node) for node in search.free]

    def stated(values: Sequence[Array] | Array) -> str:
        parts = zip(search.free, units, values, strict=True)
        return " with ".join(f"{n.equation.variable.name} = {u.show(u.from_si(v[row]), 4)}" for n, u, v in parts)

    others = list(dict.fromkeys(stated(values) for values in found if np.isfinite(values[0, row])))
    listed = ", ".join(others[:_MOST_NAMED]) + " and more" * (len(others) > _MOST_NAMED)
    whose = f" (where {describe(row)})" if size > 1 else ""
    node, unit = search.node, _unit(problem, search.node).text
    if node.equation.variable is node:
        help = "to pick one, give the unknown a range that holds no other: `between low .. high`"
    else:
        help = (
            f"to pick one, give `solve` a range that holds no other: `between = [low, high]{f' {unit}' * bool(unit)}`"
        )
    return Diagnostic(f"the answers use {stated(roots)}, but this also holds for {listed}{whose}", node.span, help)


def several_roots(problem: Problem, scope: Scope, size: int, describe: Callable[[int], str]) -> Iterator[Diagnostic]:
    """One warning for each condition, or group of them. `describe` tells one of the `size` variants from the rest."""
    warned: set[Node] = set()
    for search in _searches(scope):
        if search.node not in warned:
            warning = None
            with np.errstate(all="ignore"), suppress(SpecError):  # too much work for a second look
                warning = _warning(problem, search, size, describe)
            if warning:
                warned.update(search.free)
                yield warning
