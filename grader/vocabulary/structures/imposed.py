"""Loads that come from the body itself or from its surroundings: weight, heat, misfit and the motion of a support."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import Node, Slip, Step
from grader.mechanics.materials import GRAVITY
from grader.units import ACCELERATION, FORCE, FORCE_PER_LENGTH, LENGTH, MASS, MOMENT, RATIO, TEMPERATURE_DIFFERENCE
from grader.vocabulary.core.model import Model, stated
from grader.vocabulary.core.values import Point, Vector
from grader.vocabulary.core.words import ArgumentError, Direction, Force, Length, word
from grader.vocabulary.structures.bodies import BasicLoad, InitialStrain, Load, PointLoad, Settlement, spread_force
from grader.vocabulary.structures.directions import unit_direction
from grader.vocabulary.structures.members import Member, Truss
from grader.vocabulary.structures.positions import TOPIC

Mass = Annotated[Node, MASS]
Acceleration = Annotated[Node, ACCELERATION]
Members = Member | Truss | tuple[Member | Truss, ...]

MASS_FOR_WEIGHT = Slip("mass_for_weight", "the mass in kilograms used as a force", "Check mass against weight.")
HEAT_LEFT_OUT = Slip("heat_left_out", "the change of temperature left out", "List all that changes each length.")
HEAT_REVERSED = Slip("heat_reversed", "the thermal strain with the wrong sign", "Check whether it grows or shrinks.")
MISFIT_LEFT_OUT = Slip("misfit_left_out", "the misfit left out", "List all that changes each length.")
SETTLEMENT_LEFT_OUT = Slip(
    "settlement_left_out", "the support taken not to move", "Check the condition at each support."
)

WEIGHT = Step("weight", lambda m, g: m * g, FORCE, "W", r"#m \cdot #g", ((MASS_FOR_WEIGHT, lambda m, g: m),))
WEIGHT_PER_LENGTH = Step(
    "weight per length",
    lambda rho, g, A: rho * g * A,
    FORCE_PER_LENGTH,
    "w",
    r"#rho \cdot #g \cdot #A",
    ((MASS_FOR_WEIGHT, lambda rho, g, A: rho * A),),
)
THERMAL_STRAIN = Step(
    "thermal strain",
    lambda alpha, change: alpha * change,
    RATIO,
    r"\varepsilon_T",
    r"#alpha \cdot #change",
    ((HEAT_LEFT_OUT, lambda alpha, change: 0 * alpha * change), (HEAT_REVERSED, lambda alpha, change: -alpha * change)),
)
_CHANGE = stated("change of temperature", TEMPERATURE_DIFFERENCE, r"\Delta T")
_MISFIT = stated("excess length", LENGTH, r"\delta_0", slips=((MISFIT_LEFT_OUT, np.zeros_like),))
_MOVED = stated("motion of the support", LENGTH, r"\Delta", slips=((SETTLEMENT_LEFT_OUT, np.zeros_like),))


@dataclass(eq=False)
class Loads(Load):
    each: Sequence[BasicLoad]

    def parts(self) -> Sequence[BasicLoad]:
        return self.each


@dataclass(eq=False)
class OwnWeight(Loads):
    members: Sequence[Member]
    amount: Node | None  # the mass or the weight of them all, where it does not come from their density
    down: Vector


def _members(given: Members) -> list[Member]:
    listed = given if isinstance(given, tuple) else (given,)
    return [member for each in listed for member in (each.members if isinstance(each, Truss) else [each])]


@word(TOPIC)
def temperature_change(
    model: Model,
    of: Members,
    change: Annotated[Node, TEMPERATURE_DIFFERENCE],
    gradient: Annotated[Vector, TEMPERATURE_DIFFERENCE / LENGTH] | None = None,
) -> Load:
    """A `load` that warms a body, a member or a list of them. Their materials need `alpha`.

    A `gradient` across a beam, such as `20 K / h * y` for a top that is 20 K warmer than the bottom, also curves it.
    """
    amount, found = _CHANGE(change), []
    for member in _members(of):
        if gradient and member.body.is_link:
            raise ArgumentError("gradient", f"{member.body} is a link, which stays straight")
        strains = {}
        for pair in range(member.first, member.last):
            alpha = member.body.materials[pair].need("alpha")
            strains[pair] = (THERMAL_STRAIN(alpha, amount), *(gradient or model.vector(0, 0, 0)) * alpha)
        span = model.graph.span
        found.append(InitialStrain("temperature_change", amount, member.body, member.ends, strains, span, gradient))
    return Loads(found)


@word(TOPIC)
def misfit(model: Model, of: Member, excess: Length) -> Load:
    """A `load`: the member is too long by `excess` before it is forced into place.

    It is negative for one that is too short, such as a bolt whose nut is tightened: `-turns * pitch`.
    """
    amount = _MISFIT(excess)
    strain = (op.divide(amount, of.length), *model.vector(0, 0, 0))
    return InitialStrain(
        "misfit", amount, of.body, of.ends, dict.fromkeys(range(of.first, of.last), strain), model.graph.span
    )


@word(TOPIC)
def settlement(model: Model, P: Point, motion: Vector) -> Load:
    """A `load`: the support at `P` moves by a length, such as `-10 mm * y`, or turns by an angle, `0.5 deg * x`."""
    size, still = motion.dimension, model.vector(0, 0, 0)
    if size != LENGTH and not (size == RATIO and size.angle) and not motion.is_zero:
        raise ArgumentError("motion", f"a support moves by a length or turns by an angle, but this is {size}")
    moved = motion.map(lambda part: part if op.constant(part) == 0 else _MOVED(part, dimension=size))
    return Settlement((P,), *((moved, still) if size == LENGTH else (still, moved)), model.graph.span)


def _own_weight(model: Model, member: Member, per_length: Node | None, g: Node, down: Vector) -> Iterator[BasicLoad]:
    body = member.body
    for first, last in member.runs:
        ends = body.points[first], body.points[last]
        w = per_length or WEIGHT_PER_LENGTH(body.materials[first].need("density"), g, body.sections[first].A)
        if body.is_link:
            half = down * op.divide(op.multiply(w, member.length), model.number(2))
            yield from (PointLoad(end, half, None, model.vector(0, 0, 0, MOMENT), model.graph.span) for end in ends)
        else:
            yield spread_force(model, *ends, down * w, down * w)


@word(TOPIC)
def weight(
    model: Model,
    of: Point | Members,
    amount: Force | Mass | None = None,
    *,
    direction: Direction | None = None,
    g: Acceleration | None = None,
) -> Load:
    """A `load` along `direction` (`-y`): a mass or a weight at a point, or the weight of a body or a list of them.

    A body's weight comes from its `density` and its section, unless the `amount` is stated, which is spread evenly
    along it. Half of a link's weight acts at each end. `g` is 9.80665 m/s² by default.
    """
    down = unit_direction(model, "direction", direction or model.vector(0, -1, 0))
    gravity = g or model.number(GRAVITY, ACCELERATION)
    total = WEIGHT(amount, gravity) if amount and amount.dimension == MASS else amount
    if isinstance(of, Point):
        if total is None:
            raise spec_error("a weight at a point needs an amount", help="write `weight(P, 20 kg)`")
        return PointLoad(of, down * total, None, model.vector(0, 0, 0, MOMENT), model.graph.span)
    members = _members(of)
    per_length = op.divide(total, op.total(each.length for each in members)) if total and members else None
    parts = [part for member in members for part in _own_weight(model, member, per_length, gravity, down)]
    return OwnWeight(parts, members, amount, down)
