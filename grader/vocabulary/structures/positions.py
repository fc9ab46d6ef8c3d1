"""Formulas of position: a load, a size or a temperature that changes along a bar."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from grader.errors import Diagnostic, spec_error
from grader.graph.nodes import SCOPED, Array, Node
from grader.mechanics.arrays import norm, stack
from grader.mechanics.series import Field
from grader.units import LENGTH
from grader.vocabulary.core.model import Model, is_fixed, plumbing
from grader.vocabulary.core.values import Point
from grader.vocabulary.core.words import word

TOPIC = "Bodies, supports and loads"


def running_distances(model: Model) -> dict[Node, Point]:
    """The stand-in for each running distance, with the point that it is measured from."""
    return model.once(running_distances, dict)


@word(TOPIC)
def distance_from(model: Model, P: Point) -> Node:
    """The straight distance from `P` to wherever along a bar a formula is applied.

    It may stand in a distributed load or torque, in a section's sizes, in `EI`, `EA` or `GJ`, and in a temperature.
    """
    help = "it serves in a distributed load, a section or a temperature; ask for a value at a `cut` instead"
    said = Diagnostic("this depends on `distance_from`, which has a value only along a bar", None, help)
    node = model.once(
        (distance_from, P), lambda: model.missing(LENGTH, 1e-3, said, 2e-3, "distance along the bar", "s")
    )
    running_distances(model)[node] = P
    return node


def varying(model: Model) -> frozenset[Node]:
    """Every node that depends on a running distance."""
    return model.graph.dependents(frozenset(running_distances(model))) if running_distances(model) else frozenset()


def _steps_of(model: Model, node: Node) -> list[Node]:
    """Those that lead from the running distances to this node, each after its inputs."""
    moving, order = varying(model), dict[Node, None]()

    def visit(each: Node) -> None:
        if each in moving and each not in order:
            if each.step.role in SCOPED:
                raise spec_error("a formula of position cannot pass through `solve` or `assuming`", each.span)
            for source in each.inputs:
                visit(source)
            order[each] = None

    visit(node)
    return list(order)


def _field(
    steps: tuple[Node, ...], sources: tuple[Node, ...], origins: tuple[Point | None, ...], *values: Any
) -> Field:
    def at(point: Array) -> Any:
        known = dict(zip(sources, values, strict=True))
        for node, origin in zip(steps, origins, strict=True):
            if origin:
                known[node] = norm(point - stack([known[part] for part in origin]))
            else:
                known[node] = node.step.function(*(known[source] for source in node.inputs))
        return known[steps[-1]]

    return Field(at, max(value.ndim for value in values if isinstance(value, np.ndarray | np.generic)))


_FIELD = plumbing("formula of position", _field)


def along_bar(model: Model, node: Node) -> Node:
    """As an input of the solver: the node itself or, if it depends on position, a `Field`."""
    if not (steps := _steps_of(model, node)):
        return node
    origins = tuple(running_distances(model).get(step) for step in steps)
    needed = (source for step, origin in zip(steps, origins, strict=True) for source in origin or step.inputs)
    sources = tuple(dict.fromkeys(source for source in needed if source not in steps))
    return _FIELD(model.setting(tuple(steps)), model.setting(sources), model.setting(origins), *sources)


def at_place(model: Model, node: Node, distance: Callable[[Point], Node]) -> Node:
    """The same steps, worked for one place."""
    copies: dict[Node, Node] = {}
    for step in _steps_of(model, node):
        if origin := running_distances(model).get(step):
            copies[step] = distance(origin)
        else:
            inputs = tuple(copies.get(source, source) for source in step.inputs)
            copies[step] = model.graph.apply(step.step, inputs, step.dimension)
            copies[step].span = step.span
    return copies.get(node, node)


def can_move(points: Sequence[Point]) -> bool:
    """Whether any of them is placed by a given or an unknown."""
    return not is_fixed(*(part for point in points for part in point))
