"""Guides, hinges, springs, gaps and gear meshes: what holds a body otherwise than rigidly."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Node, Slip, same
from grader.mechanics.arrays import cross, dot, norm, vectors
from grader.units import ANGLE, FORCE_PER_LENGTH, LENGTH, MOMENT, RATIO
from grader.vocabulary.core.arguments import exactly_one, limited
from grader.vocabulary.core.model import Model, plumbing, stated
from grader.vocabulary.core.values import Point, Vector, attribute
from grader.vocabulary.core.words import Angle, ArgumentError, Direction, Length, Moment, Ratio, word
from grader.vocabulary.structures.assembly import assembly
from grader.vocabulary.structures.bodies import Body, Hinge, Support
from grader.vocabulary.structures.cuts import cut
from grader.vocabulary.structures.directions import unit_direction
from grader.vocabulary.structures.members import Bar, link_of
from grader.vocabulary.structures.positions import TOPIC
from grader.vocabulary.structures.reactions import reaction, reaction_moment
from grader.vocabulary.structures.structure import CONTACT_FORCE, JOINT_MOMENT, Structure, structure_at, structure_of

SpringRate = Annotated[Node, FORCE_PER_LENGTH]

GAP_LEFT_OUT = Slip(
    "gap_left_out", "the gap taken as closed from the start", "Check how far it moves before it touches."
)
GAP_REVERSED = Slip(
    "gap_reversed", "the gap with the wrong sign", "Check whether the gap adds to the force or eases it."
)
RATIO_INVERTED = Slip(
    "gear_ratio_inverted", "the gear ratio upside down", "Check which gear carries the greater torque."
)

_RATE = stated("spring rate", FORCE_PER_LENGTH, "k", positive=True)
_TORSIONAL_RATE = stated("torsional spring rate", MOMENT, "k_t", positive=True)
_GAP, _BACKLASH = (
    stated(
        "gap",
        dimension,
        symbol,
        check=limited(lambda width: width >= 0, "a gap cannot be negative", dimension),
        slips=((GAP_LEFT_OUT, np.zeros_like), (GAP_REVERSED, np.negative)),
    )
    for dimension, symbol in ((LENGTH, r"\Delta"), (ANGLE, r"\phi_0"))
)
_TEETH = stated("number of teeth", RATIO, "N", positive=True)
_RADIUS = stated("pitch radius", LENGTH, "r", positive=True)


def _rate(stiffness: Node) -> Node:
    return (_TORSIONAL_RATE if stiffness.dimension == MOMENT else _RATE)(stiffness)


@word(TOPIC)
def guided(model: Model, P: Point, direction: Direction) -> Support:
    """A clamp that is free to slide along one direction, as one that is welded to a collar on a smooth rod is."""
    return Support("guided", "guided", P, unit_direction(model, "direction", direction), model.graph.span)


@word(TOPIC)
def hinge(
    model: Model, P: Point, *bodies: Body, axis: Direction | None = None, stiffness: Moment | None = None
) -> Support:
    """A pin at `P`, stated with `support`. It lets the bodies that meet there turn, or parts a lone body in two.

    If `bodies` are named, only they are released, and the rest stay rigidly joined. It is a ball joint unless it has an
    `axis`. A `stiffness`, such as `5 kN*m/rad`, puts a torsional spring across it, about `z` by default.
    """
    about = axis or (model.vector(0, 0, 1) if stiffness else None)
    direction, spring = about and unit_direction(model, "axis", about), stiffness and _TORSIONAL_RATE(stiffness)
    return Hinge("hinge", "pin", P, direction, model.graph.span, spring, bodies=bodies)


@word(TOPIC)
def spring(model: Model, P: Point, to: Direction | Point, stiffness: SpringRate | Moment) -> Support | Bar:
    """With a direction, a `support` that gives along it. With a second point, a `body`: a link between the two.

    A stiffness such as `2 kN*m/rad` makes it torsional, about that direction or about the line between the points.
    """
    is_torsional, rate = stiffness.dimension == MOMENT, _rate(stiffness)
    if not isinstance(to, Point):
        direction = unit_direction(model, "to", to)
        return Support("spring", "turn" if is_torsional else "roller", P, direction, model.graph.span, rate)
    rigidity = op.multiply(rate, (to - P).magnitude)
    made = (
        link_of(model, "torsion spring", (P, to), GJ=rigidity)
        if is_torsional
        else link_of(model, "spring", (P, to), EA=rigidity)
    )
    made.rate = rate
    return made


def _structure_with(model: Model, support: Support) -> Structure:
    structure = structure_at(model, support.point)
    if support not in (*structure.supports, *structure.couplings):
        raise spec_error(
            f"{support.noun} must be part of the problem", help="name it with `let`, and add `support name`"
        )
    return structure


@dataclass(eq=False, kw_only=True)
class Gap(Support):
    """Its `direction` is that of its push on `point`."""

    noun = "a gap"
    model: Model

    @attribute
    def force(self) -> Node:
        """How hard it pushes, which is a torque if its width is an angle: zero if the gap stays open."""
        structure = _structure_with(self.model, self)
        if self.other:
            return structure.forces_of(self)[0]
        held, step = (reaction_moment, JOINT_MOMENT) if self.holds_turning else (reaction, CONTACT_FORCE)
        joints = [structure.layout.joint[each.point] for each in structure.supports]
        if self.direction and joints.count(structure.layout.joint[self.point]) == 1:
            return held(self.model, self.point).dot(self.direction)
        unknown = next(first for each, first in structure.unknowns.items() if each.source is self)
        return structure.own(step(structure.equilibrium, self.model.setting(unknown)), "F")


# The first parameter of a word that can join two structures is not `P`, so that it is read for every one of them.
@word(TOPIC)
def gap(
    model: Model,
    point: Point,
    toward: Direction,
    width: Length | Angle,
    to: Point | None = None,
    stiffness: SpringRate | Moment | None = None,
) -> Gap:
    """A `support` that lets the point move by `width` in a direction, and then stops it. It can only push.

    Beyond the gap is a wall, or the point `to` of another body, or a spring of this `stiffness`. Whether it closes is
    decided for each student. A `width` that is an angle lets the point turn about that direction, as backlash does.
    """
    if to == point:
        raise ArgumentError("to", "a gap lies between two different points")
    turns = width.dimension == ANGLE and bool(width.dimension.angle)
    if not turns and width.dimension != LENGTH and op.constant(width) != 0:
        raise ArgumentError("width", f"a gap is a length or an angle, but this is {width.dimension}", "give it a unit")
    if stiffness and (stiffness.dimension == MOMENT) != turns:
        raise ArgumentError("stiffness", "a torsional spring goes with an angle, and any other with a length")
    push, rate = -unit_direction(model, "toward", toward), stiffness and _rate(stiffness)
    free = (_BACKLASH if turns else _GAP)(width)
    return Gap("gap", "turn" if turns else "roller", point, push, model.graph.span, rate, free, to, model=model)


def _sense(*parts: Array) -> Array:
    """Whether the tooth force turns the second shaft the same way about its axis as it turns the first."""
    first, second, between = np.moveaxis(vectors(parts), -2, 0)
    turn = dot(second, cross(between, cross(first, between)))
    return np.where(abs(turn) > 1e-9 * norm(between) ** 2, np.sign(turn), np.nan)


def _check_sense(sense: Array, *parts: Array) -> Iterator[Fault]:
    help = "each point is a gear's centre, on its own shaft and off the axis of the other"
    yield Fault(np.isnan(sense), "gears at these two points cannot mesh", help)


_SENSE = plumbing("sense of the mesh", _sense, RATIO, check=_check_sense)


@dataclass(eq=False, kw_only=True)
class Mesh(Support):
    """`sizes` are the numbers of teeth, or the pitch radii."""

    noun = "a gear mesh"
    model: Model
    sizes: tuple[Node, Node]

    def directions(self) -> tuple[Vector, ...]:
        assert self.other
        first, second = (assembly(self.model).axis_at(point, self.span) for point in self.points)
        sense = _SENSE(*first, *second, *(self.other - self.point))
        sense.span = self.span
        return first * self.sizes[0], second * op.multiply(sense, self.sizes[1])

    @attribute
    def force(self) -> Node:
        """The size of the tangential force between the teeth."""
        if self.sizes[0].dimension != LENGTH:
            raise spec_error("the tooth force needs the gears' sizes", help="state `radii = […]` in place of `teeth`")
        return op.absolute(_structure_with(self.model, self).forces_of(self)[0])


@word(TOPIC)
def mesh(
    model: Model, A: Point, B: Point, *, teeth: tuple[Ratio, ...] | None = None, radii: tuple[Length, ...] | None = None
) -> Mesh:
    """External gears at `A` and `B` that couple two shafts in torque and twist, stated with `support`.

    Give both numbers of `teeth`, or both pitch `radii`. As in torsion problems, the tooth force bends neither shaft
    and loads no bearing; `spur_gear` gives those loads.
    """
    exactly_one("the gears' ratio", teeth=teeth, radii=radii)
    given, step = teeth or radii or (), _TEETH if teeth else _RADIUS
    if len(given) != 2:
        raise ArgumentError("teeth" if radii is None else "radii", "a mesh has two gears", "give a list of two")
    first, second = map(step, given)
    first.may_be(RATIO_INVERTED, same, given[1])
    second.may_be(RATIO_INVERTED, same, given[0])
    return Mesh("mesh", "mesh", A, None, model.graph.span, other=B, model=model, sizes=(first, second))


@word("Reactions and cuts")
def pin_force(model: Model, P: Point, body: Body, side: Literal["before", "after"] | None = None) -> Vector:
    """The force that the pin at `P` exerts on a body. Where a hinge parts that body in two, `side` says on which half.

    A force or a support at `P` acts on the pin, so it is included.
    """
    structure = structure_of(model, body)
    if not (ends := structure.layout.ends_at(P, body, side)):
        raise ArgumentError("P", f"{body} has no joint {f'on that side of {P}' if side else f'at {P}'}")
    if len({end.joint for end in ends}) > 1:
        raise spec_error(
            f"the hinge parts {body} in two at {P}", help="say which half: `side = before` or `side = after`"
        )
    if body.is_link:
        outward = P - body.points[ends[0].side == "after"]
        return outward / outward.magnitude * cut(model, body, P).axial
    released = next((each for each in structure.layout.sides if each.joint == ends[0].joint), None)
    if released and ends == [end for end in structure.layout.ends_at(P) if end.joint == released.joint]:
        x, y, z = structure.forces_of(released)
        return Vector((x, y, z))
    # What keeps the pin has no unknown of its own there, and takes the jump in its internal force.
    forces = [cut(model, body, P, end.side).force * model.number(1 if end.side == "before" else -1) for end in ends]
    return sum(forces[1:], forces[0])
