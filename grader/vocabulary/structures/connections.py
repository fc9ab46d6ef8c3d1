"""Supports, hinges, links and couplings, as the ties that the solver takes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from grader.errors import spec_error
from grader.graph.nodes import Array, Node
from grader.mechanics.arrays import stack
from grader.mechanics.frames import Frame
from grader.mechanics.restraints import Restraints, Setting, Tie, restraints
from grader.vocabulary.core.model import plumbing
from grader.vocabulary.core.values import Vector
from grader.vocabulary.structures.bodies import Body, Support
from grader.vocabulary.structures.layout import HingeSide, Layout

_MOST_GAPS = 8
_MOST_UNKNOWNS = 600
_PARTS = 8


@dataclass(frozen=True, eq=False)
class Connection:
    """What one tie stands for. A hinge has one for the force on each of its sides, and more for any couples."""

    source: Support | HingeSide | Body
    tie: Tie
    directions: tuple[Vector, ...] = ()
    stiffness: Node | None = None
    gap: Node | None = None

    @property
    def gives(self) -> bool:
        """Whether it is a link or a spring."""
        return bool(self.stiffness) or isinstance(self.source, Body)


def of_support(layout: Layout, support: Support, directions: tuple[Vector, ...]) -> Connection:
    tie = Tie(support.hold, tuple(layout.site[point] for point in support.points), one_way=bool(support.gap))
    return Connection(support, tie, directions, support.stiffness, support.gap)


def within(layout: Layout) -> Iterator[Connection]:
    """Those of the links and the hinges."""
    plan = layout.plan
    for stretch, start, end in plan.links:
        body = layout.stretches[stretch].body
        yield Connection(
            body, Tie("twist" if body.kind == "torsion spring" else "link", (start, *plan.stretches[stretch], end))
        )
    turned = set(layout.tree.starts) | set(layout.tree.ends)
    for side in layout.sides:
        hinge, pin = side.hinge, layout.joint[side.hinge.point]
        yield Connection(side, Tie("pin", (side.joint, pin)))
        if hinge.direction:
            yield Connection(side, Tie("tilt", (side.joint, pin)), (hinge.direction,))
            if hinge.stiffness:
                # A pin that belongs to no body turns with the first, so that one spring lies between two bodies.
                spring = hinge.stiffness if pin in turned else None
                yield Connection(side, Tie("turn", (side.joint, pin)), (hinge.direction,), spring)
                turned.add(pin)


def _restraints(frame: Frame, ties: tuple[Tie, ...], *parts: Array) -> Restraints:
    each = [parts[start : start + _PARTS] for start in range(0, len(parts), _PARTS)]
    return restraints(frame, ties, [Setting(stack(own[:3]), stack(own[3:6]), 1 / own[6], own[7]) for own in each])


_RESTRAINTS = plumbing("supports", _restraints)


def restraints_of(layout: Layout, connections: Sequence[Connection]) -> Node:
    model, ties = layout.model, tuple(each.tie for each in connections)
    for what, count, limit in (
        ("gaps", sum(tie.one_way for tie in ties), _MOST_GAPS),
        ("unknown forces", sum(tie.unknowns for tie in ties) * layout.is_jointed, _MOST_UNKNOWNS),
    ):
        if count > limit:
            raise spec_error(f"this structure has {count} {what}, over the limit of {limit}", layout.bodies[0].span)
    parts: list[Node] = []
    for each in connections:
        first, second, *_ = *each.directions, *[model.vector(1, 0, 0)] * 2
        parts += [*first, *second, each.stiffness or model.number(float("inf")), each.gap or model.number(0)]
    return _RESTRAINTS(layout.frame, model.setting(ties), *parts)
