"""What gears and pulleys share: torque, power and speed, the force at the rim, and the sense in which it acts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Annotated, Literal

import numpy as np

from grader.errors import SpecError, spec_error
from grader.graph.nodes import Node, Step, through
from grader.units import FORCE, LENGTH, MOMENT, POWER, TIME, TURNS, VELOCITY
from grader.vocabulary.basics.functions import RPM, RPM_FOR_RAD_S
from grader.vocabulary.basics.sections import DIAMETER_FOR_RADIUS, RADIUS_FOR_DIAMETER
from grader.vocabulary.core.arguments import at_most_one, limited, together
from grader.vocabulary.core.model import Model, stated
from grader.vocabulary.core.values import Point, Vector, attribute
from grader.vocabulary.structures.assembly import assembly
from grader.vocabulary.structures.bodies import Load, PointLoad
from grader.vocabulary.structures.directions import require_aligned, unit_direction

TOPIC = "Gears and belts"

Power = Annotated[Node, POWER]
Speed = Annotated[Node, TURNS / TIME, "speed"]
Role = Literal["driver", "driven"]

_SIZE_ONLY = "give its size; `role = driver` or `role = driven` says which way it acts"

SPEED = stated("speed", TURNS / TIME, r"\omega", positive=True)
PITCH_DIAMETER = stated("pitch diameter", LENGTH, "d", positive=True)
_TORQUE = stated(
    "torque", MOMENT, "T", check=limited(lambda T: T >= 0, "the torque cannot be negative", MOMENT, _SIZE_ONLY)
)
_POWER = stated("power", POWER, "H", check=limited(lambda H: H >= 0, "the power cannot be negative", POWER, _SIZE_ONLY))

RADIUS = Step("pitch radius", lambda d: d / 2, LENGTH, "r", r"\frac{#d}{2}")
TORQUE_FROM_POWER = Step(
    "torque",
    lambda H, w: H / w,
    MOMENT,
    "T",
    r"\frac{#H}{#w}",
    ((RPM_FOR_RAD_S, lambda H, w: H / w * RPM),),
    unsigned=True,
)
TORQUE_FROM_FORCE = Step(
    "torque",
    lambda F, d: F * d / 2,
    MOMENT,
    "T",
    r"\frac{#F \cdot #d}{2}",
    ((DIAMETER_FOR_RADIUS, np.multiply), (RADIUS_FOR_DIAMETER, lambda F, d: F * d / 4)),
    unsigned=True,
)
RIM_FORCE = Step(
    "transmitted force",
    lambda T, d: 2 * T / d,
    FORCE,
    "W_t",
    r"\frac{2 \cdot #T}{#d}",
    ((DIAMETER_FOR_RADIUS, np.divide), (RADIUS_FOR_DIAMETER, lambda T, d: 4 * T / d)),
    unsigned=True,
)
TRANSMITTED_POWER = Step(
    "power", lambda T, w: T * w, POWER, "H", r"#T \cdot #w", ((RPM_FOR_RAD_S, lambda T, w: T * w / RPM),)
)
RIM_VELOCITY = Step(
    "pitch-line velocity",
    lambda w, d: w * d / 2,
    VELOCITY,
    "V",
    r"\frac{#w \cdot #d}{2}",
    ((RPM_FOR_RAD_S, lambda w, d: w * d / 2 / RPM), (DIAMETER_FOR_RADIUS, np.multiply)),
)
SPEED_FROM_MATE = Step(
    "speed", lambda w, other, d: w * other / d, TURNS / TIME, r"\omega", r"#w \cdot \frac{#other}{#d}"
)


@dataclass(frozen=True)
class Drive:
    """What a wheel transmits, as far as the spec states it. A `mate` shares its rim force and rim velocity."""

    torque: Node | None
    power: Node | None
    speed: Node | None
    mate: Wheel | None = None

    def __post_init__(self) -> None:
        at_most_one(mate=self.mate, torque=self.torque, power=self.power)
        at_most_one(mate=self.mate, speed=self.speed)
        if self.power:
            together(power=self.power, speed=self.speed)

    @property
    def is_stated(self) -> bool:
        return bool(self.torque or self.power or self.mate)


def torque_sense(model: Model, role: Role | None, turning: Vector | None) -> Vector | None:
    """The direction of the torque that a wheel puts on its shaft: with the rotation if it is driven."""
    together(role=role, turning=turning)
    if turning is None:
        return None
    spin = unit_direction(model, "turning", turning)
    return spin if role == "driven" else -spin


class Wheel(Load):
    """A gear or a pulley. `rim_force` is the net tangential force, which acts at the diameter `acting`."""

    noun = "a gear or a pulley"
    rim_force: Node

    def __init__(self, model: Model, point: Point | None, acting: Node, drive: Drive) -> None:
        self.model, self.point, self.acting, self.drive = model, point, self.own(acting), drive
        self.span = model.graph.span

    def pushes(self) -> list[tuple[Vector, Vector]]:
        """Each force on the wheel, with the direction from the axis to where it acts."""
        raise NotImplementedError

    def axis(self) -> Vector:
        """The direction of the torque on the shaft."""
        raise NotImplementedError

    def lacks(self, what: str, arguments: str) -> SpecError:
        return spec_error(f"{what} is needed, but is not stated for {self.noun}", self.span, f"add {arguments}")

    def driven_force(self, symbol: str) -> Node:
        """The rim force, where it follows from the drive."""
        if self.drive.mate:
            return self.drive.mate.rim_force
        node = self.own(RIM_FORCE(self.torque, self.acting), symbol)
        if self.drive.power:
            node.may_be("from the pitch-line velocity", np.divide, self.power, self.velocity)
        return node

    def parts(self) -> Sequence[PointLoad]:
        return self._loads

    @cached_property
    def _loads(self) -> list[PointLoad]:
        model, point = self.model, self.point
        if point is None:
            raise spec_error(f"{self.noun} needs a place before it can load a shaft", self.span, "give a point first")
        pushes, radius = self.pushes(), self.own(RADIUS(self.acting))
        ahead = Point((point + self.axis() * model.number(1, LENGTH)).parts)
        shaft = assembly(model).axis_at(point, self.span, [ahead])
        message = f"these directions do not fit the shaft at {point}: `turning` lies along it, and the rim across it"
        require_aligned(model, self.axis(), shaft, message, self.span, parallel=True)
        no_couple = model.vector(0, 0, 0, MOMENT)
        return [PointLoad(point, force, side * radius, no_couple, self.span, self) for force, side in pushes]

    @attribute
    def torque(self) -> Node:
        """The size of the torque."""
        if self.drive.torque:
            return self.own(_TORQUE(self.drive.torque))
        if self.drive.power:
            return self.own(TORQUE_FROM_POWER(self.power, self.speed))
        node = self.own(TORQUE_FROM_FORCE(self.rim_force, self.acting))
        return node.same_as(self.rim_force, through(RIM_FORCE.function), self.acting)

    @attribute
    def power(self) -> Node:
        """The power transmitted."""
        return self.own(_POWER(self.drive.power) if self.drive.power else TRANSMITTED_POWER(self.torque, self.speed))

    @attribute
    def speed(self) -> Node:
        """The speed of rotation."""
        if mate := self.drive.mate:
            return self.own(SPEED_FROM_MATE(mate.speed, mate.acting, self.acting))
        if not self.drive.speed:
            raise self.lacks("the speed", "`speed = …`")
        return self.own(SPEED(self.drive.speed))

    @attribute
    def velocity(self) -> Node:
        """The pitch-line velocity, or the belt's."""
        return self.own(RIM_VELOCITY(self.speed, self.acting))

    @attribute
    def force(self) -> Vector:
        """The whole force on it, as a vector."""
        return reduce(Vector.__add__, (force for force, _ in self.pushes()))
