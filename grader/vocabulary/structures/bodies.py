"""What a problem is made of: bodies, supports and loads."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple

import numpy as np

from grader.errors import Span, spec_error
from grader.graph.nodes import Array, Node
from grader.graph.scope import Scope
from grader.mechanics.arrays import norm
from grader.mechanics.frames import ON_AXIS
from grader.mechanics.restraints import TURNING, Hold
from grader.units import FORCE, FORCE_PER_LENGTH, MOMENT
from grader.vocabulary.basics.materials import Material
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Point, Thing, Vector
from grader.vocabulary.core.words import ArgumentError, Direction, ForceVector, LengthVector, MomentVector, word
from grader.vocabulary.structures.positions import TOPIC, varying

MAX_POINTS = 500

Intensity = Annotated[Vector, FORCE_PER_LENGTH]


class Rigidities(NamedTuple):
    """Those that are stated outright, in place of the section's and the material's."""

    EA: Node | None = None
    GJ: Node | None = None
    EI: Node | None = None


@dataclass(eq=False)
class Body(Thing):
    """`sections`, `materials` and `rigidities` have one entry for each pair of neighbouring points.

    Every `kind` but a bar is a link: it has two points, is pinned at both, and carries one force or one torque.
    """

    noun = "a body"
    model: Model
    kind: Literal["bar", "link", "cable", "spring", "torsion spring", "truss"]
    points: tuple[Point, ...]
    sections: tuple[Section, ...]
    materials: tuple[Material, ...]
    rigidities: tuple[Rigidities, ...]
    span: Span | None
    is_rigid: bool = False
    rate: Node | None = None  # a spring's

    def __str__(self) -> str:
        return f"`{self.label}`" if self.label else "this body"

    @property
    def is_link(self) -> bool:
        return self.kind != "bar"

    def parts(self) -> Sequence[Body]:
        """A truss's members."""
        return [self]

    @cached_property
    def corners(self) -> list[int]:
        """Which points it ends, bends or changes at. The rest lie between these, and may pass one another."""
        made_of = list(zip(self.sections, self.materials, self.rigidities, strict=True))
        steps = [index for index, (before, after) in enumerate(pairwise(made_of), 1) if before != after]
        return sorted({*steps, *_bends(self.model, self.points)})


def coordinates(scope: Scope, point: Vector) -> Array:
    return np.array([np.ravel(scope[part])[0] for part in point])


def _bends(model: Model, points: Sequence[Point]) -> list[int]:
    """By Douglas and Peucker's splitting. A point that is in line only for the nominal givens is a bend too."""
    found, waiting = [0, len(points) - 1], [(0, len(points) - 1)]
    if len(points) == 2:
        return found
    shifts = {node: 1e-3 * math.sin(rank + 1) for rank, node in enumerate(model.nominal_values)}
    nudged = {node: value + shifts[node] * (value or 1) for node, value in model.nominal_values.items()}
    samples = [
        np.array([coordinates(scope, point) for point in points])
        for scope in (model.nominal(), Scope(model.graph, nudged))
    ]
    tolerance = ON_AXIS * norm(np.diff(samples[0], axis=0)).sum()
    while waiting:
        first, last = waiting.pop()
        miss = np.zeros(last - first)
        for places, limits in zip(samples, ((0, 1), (-np.inf, np.inf)), strict=True):
            span, arms = places[last] - places[first], places[first:last] - places[first]
            miss = np.fmax(miss, norm(arms - np.clip(arms @ span / (span @ span or 1), *limits)[:, None] * span))
        if miss.max() > tolerance:
            found.append(worst := first + int(miss.argmax()))
            waiting += [(first, worst), (worst, last)]
    return found


@dataclass(eq=False)
class Support(Thing):
    """`word` is the one that made it. `direction` is the one that it holds, or the axis of a bearing or a hinge.

    With an `other` point it acts between two bodies, and not from the ground.
    """

    noun = "a support"
    word: str
    hold: Hold
    point: Point
    direction: Vector | None
    span: Span | None
    stiffness: Node | None = None
    gap: Node | None = None
    other: Point | None = None

    @property
    def points(self) -> tuple[Point, ...]:
        return (self.point, self.other) if self.other else (self.point,)

    @property
    def holds_turning(self) -> bool:
        return self.hold in TURNING

    def directions(self) -> tuple[Vector, ...]:
        """Where they are not simply its `direction`: see `restraints.Setting`."""
        return ()


@dataclass(eq=False)
class Hinge(Support):
    """With no `bodies`, it releases every one that is there."""

    noun = "a hinge"
    bodies: tuple[Body, ...] = ()


class Load(Thing):
    """Whatever a `load` statement accepts."""

    noun = "a load"

    def parts(self) -> Sequence[BasicLoad]:
        raise NotImplementedError


class BasicLoad(Load):
    """A load of one of the kinds that the solver takes. Every other is made of these."""

    span: Span | None
    points: tuple[Point, ...]

    def parts(self) -> Sequence[BasicLoad]:
        return [self]


@dataclass(eq=False)
class PointLoad(BasicLoad):
    """A force at the end of a rigid arm from `point`, and a couple."""

    point: Point
    force: Vector
    arm: Vector | None
    couple: Vector
    span: Span | None
    source: Thing | None = None  # the gear, belt or impact that exerts it

    def __post_init__(self) -> None:
        self.points = (self.point,)

    @property
    def moment(self) -> Vector:
        """About `point`."""
        return self.couple + self.arm.cross(self.force) if self.arm else self.couple


@dataclass(eq=False)
class Distributed(BasicLoad):
    """A force per length that is uniform, or changes linearly."""

    points: tuple[Point, Point]
    intensities: tuple[Vector, Vector]
    span: Span | None


@dataclass(eq=False)
class FormulaLoad(BasicLoad):
    """A force per length that is a formula of position, or any torque per length."""

    points: tuple[Point, Point]
    intensities: tuple[Vector, Vector]
    span: Span | None
    is_torque: bool = False


@dataclass(eq=False)
class InitialStrain(BasicLoad):
    """`strains` has, for some pairs of the body's neighbouring points, the strain and its gradient along x, y and z."""

    word: str
    amount: Node  # the change of temperature, or the excess length
    body: Body
    points: tuple[Point, Point]
    strains: dict[int, tuple[Node, ...]]
    span: Span | None
    gradient: Vector | None = None  # of the temperature


@dataclass(eq=False)
class Settlement(BasicLoad):
    points: tuple[Point]
    shift: Vector
    turn: Vector
    span: Span | None


def check_size(points: int, span: Span | None) -> None:
    if points > MAX_POINTS:
        raise spec_error(f"this structure has {points} points, over the limit of {MAX_POINTS}", span)


@word(TOPIC)
def fixed(model: Model, P: Point) -> Support:
    """Holds every translation and rotation."""
    return Support("fixed", "fixed", P, None, model.graph.span)


@word(TOPIC)
def pin(model: Model, P: Point) -> Support:
    """Holds all three translations."""
    return Support("pin", "pin", P, None, model.graph.span)


@word(TOPIC)
def roller(model: Model, P: Point, direction: Direction) -> Support:
    """Holds one direction."""
    if direction.is_zero:
        raise ArgumentError("direction", "a roller's direction cannot be zero")
    return Support("roller", "roller", P, direction, model.graph.span)


@word(TOPIC)
def bearing(model: Model, P: Point, thrust: bool = False, axis: Direction | None = None) -> Support:
    """Holds the two radial directions, and with `thrust = true` the axial one. `axis` is needed only at a bend."""
    return Support("bearing", "pin" if thrust else "bearing", P, axis, model.graph.span)


@word(TOPIC)
def force(model: Model, P: Point, vector: ForceVector, arm: LengthVector | None = None) -> Load:
    """A force, acting at the end of an optional rigid arm from `P`."""
    return PointLoad(P, vector, arm, model.vector(0, 0, 0, MOMENT), model.graph.span)


@word(TOPIC)
def couple(model: Model, P: Point, vector: MomentVector) -> Load:
    """A moment or a torque, by the right-hand rule."""
    return PointLoad(P, model.vector(0, 0, 0, FORCE), None, vector, model.graph.span)


def spread_force(model: Model, P: Point, Q: Point, first: Vector, last: Vector) -> BasicLoad:
    kind = Distributed if varying(model).isdisjoint([*first, *last]) else FormulaLoad
    return kind((P, Q), (first, last), model.graph.span)


@word(TOPIC)
def distributed(model: Model, P: Point, Q: Point, w_start: Intensity, w_end: Intensity | None = None) -> Load:
    """Force per length of bar from `P` to `Q`: uniform, or changing linearly to `w_end`.

    It may also be any smooth formula of `distance_from`.
    """
    return spread_force(model, P, Q, w_start, w_end or w_start)


@word(TOPIC)
def distributed_torque(
    model: Model, P: Point, Q: Point, t_start: ForceVector, t_end: ForceVector | None = None
) -> Load:
    """Torque per length of bar, such as `50 N*m/m * x`, by the right-hand rule. It may vary as `distributed` does."""
    return FormulaLoad((P, Q), (t_start, t_end or t_start), model.graph.span, is_torque=True)
