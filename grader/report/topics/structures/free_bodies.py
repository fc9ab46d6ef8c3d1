"""The forces and couples on a structure or on a part of it, and their sums as a textbook writes them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from grader.graph.nodes import Array, Node
from grader.graph.scope import Scope
from grader.mechanics.series import FINE, gauss, value_at
from grader.report.registry import ByType
from grader.report.worked.variant import number_of, single
from grader.symbols import name_latex
from grader.vocabulary.core.values import Vector
from grader.vocabulary.structures.bodies import Distributed, FormulaLoad, InitialStrain, PointLoad, Settlement
from grader.vocabulary.structures.positions import along_bar, varying
from grader.vocabulary.structures.structure import Structure

AXES = np.eye(3)
SHARES, WEIGHTS = np.transpose(gauss(FINE))


@dataclass(frozen=True, eq=False)
class Action:
    """A force or a couple of `value` along `direction`, at the place `at`.

    `node` is its size. For the resultant of a distributed load it is the intensity, which acts over `length`, in full
    or as a triangle; there is no node for an intensity part of the way along, nor for an inclined roller's force.
    """

    node: Node | None
    value: float
    direction: Array
    at: Array
    joint: int  # of the plan, which tells the free bodies that it acts on
    is_couple: bool = False
    length: float = 0.0
    is_triangle: bool = False
    integral: Integral | None = None
    unknown: int | None = None  # its rank among them, if it is one
    ratio: tuple[Node, Node] | None = None  # a gear's size and its mate's, which the direction's length is


class Integral(NamedTuple):
    """One component of a load that is a formula of position, over a straight piece."""

    intensities: tuple[Node, Node]
    piece: LoadPiece
    power: int  # of the distance along the piece, which the intensity is multiplied by
    moment: float  # about the start of the piece


class EquilibriumSum(NamedTuple):
    """The sum of forces along an axis or, with a `centre`, of moments about it."""

    axis: Array
    centre: Array | None = None


class LoadPiece(NamedTuple):
    """A straight part of a distributed load, between two fractions of its whole length."""

    start: Array
    end: Array
    first: float
    last: float
    joint: int


class FreeBody(NamedTuple):
    """Some joints of the plan, and perhaps a segment as far as a cut."""

    inside: Array
    segment: int | None
    offset: float


def names_latex(names: Sequence[str]) -> str:
    """Those of some points, run together."""
    if len(names) > 1 and all(len(name) == 1 and name.isalpha() for name in names):
        return rf"\mathit{{{''.join(names)}}}"
    return "".join(map(name_latex, names))


def wrenches(actions: Sequence[Action], centre: Array) -> Array:
    """(actions, 6): the force and the moment of each, per unit of its value."""
    at, along = (np.array([getattr(each, name) for each in actions]).reshape(-1, 3) for name in ("at", "direction"))
    is_couple = np.array([each.is_couple for each in actions], bool)[:, None]
    return np.hstack([along * ~is_couple, np.where(is_couple, along, np.cross(at - centre, along))])


class Geometry:
    """A structure, with one student's numbers."""

    def __init__(self, structure: Structure, scope: Scope) -> None:
        self.structure, self.scope, self.layout = structure, scope, structure.layout
        self.points = [self.vector(point) for point in self.layout.points]
        self.size = max(float(np.linalg.norm(point - self.points[0])) for point in self.points)
        self.names = [point.name or str(joint + 1) for joint, point in enumerate(self.layout.points)]
        self.tree = self.layout.tree

    @property
    def is_as_planned(self) -> bool:
        """Inside a `solve` the points may have passed one another."""
        return bool(self.scope[self.structure.frame].is_as_planned)

    @property
    def is_plain(self) -> bool:
        return self.structure.is_plain and self.is_as_planned

    def name(self, *joints: int) -> str:
        """That of a point, or of what lies between some, in LaTeX."""
        return names_latex([self.names[joint] for joint in joints])

    def vector(self, vector: Vector) -> Array:
        return np.array([number_of(self.scope, part) for part in vector])

    def axes(self, segment: int) -> Array:
        """Rows t, u and v."""
        frame = self.scope[self.structure.frame]
        return np.array(frame.axes.reshape(-1, 3, 3)[np.searchsorted(frame.stretch, frame.plan.stretch[segment])])

    def along(self, segment: int, offset: float) -> Array:
        return np.asarray(self.points[self.layout.segments[segment].start] + offset * self.axes(segment)[0])

    def arm(self, action: Action, balance: EquilibriumSum) -> float:
        """What the action's value is multiplied by in the sum: a lever arm, or a direction cosine."""
        if balance.centre is None and action.is_couple:
            return 0.0
        if balance.centre is None or action.is_couple:
            return round(float(action.direction @ balance.axis), 12)
        arm = float(np.cross(action.at - balance.centre, action.direction) @ balance.axis)
        return float(f"{arm:.12g}") if abs(arm) > 1e-9 * self.size else 0.0

    def loads(self, inside: Array | None = None, segment: int | None = None, offset: float = 0.0) -> list[Action]:
        """Those on the whole, or on the joints that are `inside`, up to any cut `offset` along `segment`."""
        part = FreeBody(np.ones(self.tree.joints, bool) if inside is None else inside, segment, offset)
        actions = (each for load in self.structure.loads for each in LOAD_ACTIONS.require(load)(self, load, part))
        return [action for action in actions if action.value and part.inside[action.joint]]

    def pieces(self, load: Distributed | FormulaLoad, part: FreeBody) -> list[LoadPiece]:
        stretches: list[tuple[Array, Array, int]] = []
        for index, forward in self.layout.path(*load.points, load.span):
            ends, order = self.layout.segments[index], 1 if forward else -1
            inner = [self.along(index, part.offset)] if index == part.segment else []
            stops = pairwise([self.points[ends.start], *inner, self.points[ends.end]][::order])
            for (start, end), joint in zip(stops, self.tree.segments[index][::order], strict=False):
                if np.linalg.norm(end - start) <= 1e-9 * self.size:
                    continue
                if stretches and self._continues(stretches[-1], end, joint, part.inside):
                    start = stretches.pop()[0]
                stretches.append((start, end, joint))
        walked = np.cumsum([0.0, *(np.linalg.norm(end - start) for start, end, _ in stretches)])
        shares = pairwise(walked / walked[-1])
        return [
            LoadPiece(start, end, *share, joint) for (start, end, joint), share in zip(stretches, shares, strict=True)
        ]

    def _continues(self, stretch: tuple[Array, Array, int], end: Array, joint: int, inside: Array) -> bool:
        first, last, earlier = stretch
        straight = np.linalg.norm(np.cross(last - first, end - last)) <= 1e-9 * self.size**2
        return bool(straight and inside[joint] == inside[earlier])

    def sampled(self, node: Node, start: Array, end: Array) -> Array:
        """Its values at the `SHARES` of the way from one place to another."""
        field = self.scope[along_bar(self.structure.model, node)]
        with np.errstate(all="ignore"):
            return np.broadcast_to(np.ravel(value_at(field, start + SHARES[:, None] * (end - start))), SHARES.shape)

    def spread(self, load: Distributed | FormulaLoad, piece: LoadPiece) -> Iterator[Action]:
        """A uniform load's resultant acts at its middle. A changing one is two triangles, one from each end."""
        span = piece.end - piece.start
        length, is_torque = float(np.linalg.norm(span)), isinstance(load, FormulaLoad) and load.is_torque
        for axis, nodes in zip(AXES, zip(*load.intensities, strict=True), strict=True):
            whole = Action(None, 0.0, axis, piece.start + span / 2, piece.joint, is_torque, length)
            if not varying(self.structure.model).isdisjoint(nodes):
                yield self._integrated(whole, nodes, piece)
                continue
            first, last = (number_of(self.scope, node) for node in nodes)
            if first == last:
                yield replace(whole, node=nodes[0], value=first * length)
                continue
            for share, centroid in ((piece.first, 1 / 3), (piece.last, 2 / 3)):
                node = nodes[int(share)] if share in (0, 1) else None
                resultant, at = (first + (last - first) * share) * length / 2, piece.start + span * centroid
                yield replace(whole, node=node, value=resultant, at=at, is_triangle=True)

    def _integrated(self, whole: Action, nodes: tuple[Node, Node], piece: LoadPiece) -> Action:
        """The resultant at its centroid or, where the load adds up to no force, its couple."""
        first, last = (self.sampled(node, piece.start, piece.end) for node in nodes)
        parts = (first + (last - first) * (piece.first + SHARES * (piece.last - piece.first))) * WEIGHTS * whole.length
        total, moment = (
            float(each.sum()) if abs(each.sum()) > 1e-9 * abs(each).sum() else 0.0
            for each in (parts, parts * SHARES * whole.length)
        )
        along, integral = (piece.end - piece.start) / whole.length, Integral(nodes, piece, 0, moment)
        if total or whole.is_couple:
            return replace(whole, value=total, at=piece.start + along * moment / (total or 1), integral=integral)
        about = np.cross(along, whole.direction)
        return replace(whole, value=moment, direction=about, is_couple=True, integral=integral._replace(power=1))

    def place(self, node: Node) -> tuple[int, float]:
        """The segment and the offset of a node whose value is a `Place`."""
        place, frame = self.scope[node], self.scope[self.structure.frame]
        segment, offset = int(single(np.asarray(place.segment))), float(single(np.asarray(place.offset)))
        if frame.is_as_planned:
            return segment, offset
        # Inside a `solve` the points may be in another order: then it is measured from the start of its stretch.
        stretch = frame.stretch[segment]
        before = np.ravel(frame.lengths)[np.searchsorted(frame.stretch, stretch) : segment].sum()
        return int(np.searchsorted(frame.plan.stretch, stretch)), offset + float(before)

    def joint_at(self, segment: int, offset: float) -> int | None:
        ends, here = self.layout.segments[segment], self.along(segment, offset)
        near = [each for each in (ends.start, ends.end) if np.linalg.norm(self.points[each] - here) <= 1e-7 * self.size]
        return near[0] if near else None


LOAD_ACTIONS = ByType[Callable[[Geometry, Any, FreeBody], Iterable[Action]]]("way to sum a load")
"""What a load adds to the sums of equilibrium, in parts that are each on or off a free body. It may be nothing."""


@LOAD_ACTIONS.register(PointLoad)
def _at_a_point(geometry: Geometry, load: PointLoad, part: FreeBody) -> Iterator[Action]:
    joint = geometry.layout.joint[load.point]
    at = geometry.points[joint] + (geometry.vector(load.arm) if load.arm else 0)
    for index, node in enumerate([*load.force, *load.couple]):
        yield Action(node, number_of(geometry.scope, node), AXES[index % 3], at, joint, index >= 3)


@LOAD_ACTIONS.register(Distributed)
@LOAD_ACTIONS.register(FormulaLoad)
def _distributed(geometry: Geometry, load: Distributed | FormulaLoad, part: FreeBody) -> list[Action]:
    return [each for piece in geometry.pieces(load, part) for each in geometry.spread(load, piece)]


@LOAD_ACTIONS.register(InitialStrain)
@LOAD_ACTIONS.register(Settlement)
def _no_force(geometry: Geometry, load: InitialStrain | Settlement, part: FreeBody) -> list[Action]:
    return []
