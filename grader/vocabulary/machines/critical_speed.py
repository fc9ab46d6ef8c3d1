"""A shaft's first critical speed, from static deflections by the methods of Rayleigh and of Dunkerley."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Node, Slip, Step, through
from grader.mechanics.materials import GRAVITY
from grader.units import ACCELERATION, ANGULAR_SPEED, FORCE, FORCE_PER_LENGTH, LENGTH, MASS, MOMENT
from grader.vocabulary.basics.functions import RPM, RPM_FOR_RAD_S
from grader.vocabulary.core.arguments import as_tuple, exactly_one, together
from grader.vocabulary.core.model import Model, stated
from grader.vocabulary.core.sums import in_pairs, sum_template
from grader.vocabulary.core.values import Point, Thing, Value, attribute
from grader.vocabulary.core.words import ArgumentError, Force, Length, word
from grader.vocabulary.machines.whirling import Shaft, Weights
from grader.vocabulary.structures.bodies import Body
from grader.vocabulary.structures.imposed import WEIGHT, Acceleration, Mass

PerLength = Annotated[Node, MASS / LENGTH] | Annotated[Node, FORCE_PER_LENGTH]

OWN_MASS_LEFT_OUT = Slip("shaft_mass_left_out", "the shaft's own mass left out", "The shaft whirls too.")


def _moves(speed: Array, *_: Array) -> Iterator[Fault]:
    help = "a weight at a rigid bearing does not deflect"
    yield Fault(~np.isfinite(speed), "nothing here deflects, so there is no critical speed", help)


def _dunkerley(*speeds: Array) -> Array:
    return np.asarray(sum(speed**-2.0 for speed in speeds) ** -0.5)


_WEIGHT = stated("weight", FORCE, "W", positive=True)
_MASS = stated("mass", MASS, "m", positive=True)
_GRAVITY = stated("acceleration of gravity", ACCELERATION, "g", positive=True)
_STATED_DEFLECTION = stated("static deflection", LENGTH, "y", positive=True)
INFLUENCE = Step("influence coefficient", lambda y, W: y / W, LENGTH / FORCE, "a", r"\frac{#y}{#W}", unsigned=True)
SINGLE_SPEED = Step(
    "critical speed with it alone",
    lambda g, y: np.sqrt(g / y),
    ANGULAR_SPEED,
    r"\omega",
    r"\sqrt{\frac{#g}{#y}}",
    ((RPM_FOR_RAD_S, lambda g, y: np.sqrt(g / y) * RPM),),
)
WORK = Step(
    "sum of weight times deflection",
    lambda *pairs: sum(W * y for W, y in in_pairs(pairs)),
    MOMENT,
    r"\Sigma_1",
    lambda *pairs: sum_template(r"#i \cdot #j", pairs),
)
INERTIA = Step(
    "sum of weight times deflection squared",
    lambda *pairs: sum(W * y * y for W, y in in_pairs(pairs)),
    MOMENT * LENGTH,
    r"\Sigma_2",
    lambda *pairs: sum_template(r"#i \cdot {#j}^2", pairs),
)
RAYLEIGH = Step(
    "critical speed by Rayleigh",
    lambda g, work, inertia: np.sqrt(g * work / inertia),
    ANGULAR_SPEED,
    r"\omega_R",
    r"\sqrt{\frac{#g \cdot #work}{#inertia}}",
    ((RPM_FOR_RAD_S, lambda g, work, inertia: np.sqrt(g * work / inertia) * RPM),),
    _moves,
)
DUNKERLEY = Step(
    "critical speed by Dunkerley",
    _dunkerley,
    ANGULAR_SPEED,
    r"\omega_D",
    lambda *speeds: r"\frac{1}{\sqrt{" + sum_template(r"\frac{1}{{#i}^2}", speeds) + "}}",
    check=_moves,
)


@dataclass(eq=False)
class Rotor(Thing):
    """`place` is its point on the shaft, or else its static deflection as the problem states it."""

    noun = "a weight on a whirling shaft"
    whirl: Whirl
    amount: Node
    place: Point | Node
    number: int

    @property
    def name(self) -> str:
        return self.place.name if isinstance(self.place, Point) else ""

    def _own(self, node: Node, letter: str) -> Node:
        tag = self.name.replace("_", r"\_") or self.number
        return self.whirl.own(node, f"{letter}_{{{tag}}}")

    @attribute
    def weight(self) -> Node:
        """Its weight."""
        if self.amount.dimension == MASS:
            return self._own(WEIGHT(self._own(_MASS(self.amount), "m"), self.whirl.g), "W")
        return self._own(_WEIGHT(self.amount), "W")

    @attribute
    def deflection(self) -> Node:
        """Its static deflection under all the weights, as Rayleigh's method takes them."""
        whirl = self.whirl
        if isinstance(self.place, Node) or (len(whirl.rotors) == 1 and not whirl.own_mass):
            return self.own_deflection
        return self._own(whirl.shaft.together(self.place, _weights(whirl.rotors), whirl.own_mass), "y")

    @attribute
    def own_deflection(self) -> Node:
        """Its static deflection under its weight alone."""
        if isinstance(self.place, Node):
            return self._own(_STATED_DEFLECTION(self.place), "y")
        return self._own(self.whirl.shaft.alone(self.place, self.weight), r"\delta")

    @attribute
    def influence(self) -> Node:
        """Its deflection under a unit force there."""
        node = self._own(INFLUENCE(self.own_deflection, self.weight), "a")
        return node.same_as(self.own_deflection, through(np.multiply), self.weight)

    @attribute
    def speed(self) -> Node:
        """The critical speed if it were the only mass."""
        return self._own(SINGLE_SPEED(self.whirl.g, self.own_deflection), r"\omega")


class Whirl(Thing):
    """With no `shaft`, the `places` are stated deflections."""

    noun = "a whirling shaft"

    def __init__(
        self, shaft: Shaft | None, g: Node, places: Sequence[Point | Node], amounts: Sequence[Node], own_mass: bool
    ) -> None:
        self._shaft, self.g, self.own_mass = shaft, self.own(g), own_mass
        self.rotors = [Rotor(self, *each, number) for number, each in enumerate(zip(amounts, places, strict=True), 1)]
        self._named = {each.name: each for each in self.rotors if each.name}

    @property
    def shaft(self) -> Shaft:
        if not self._shaft:
            raise spec_error("there is no shaft here, as the deflections are stated")
        return self._shaft

    def names(self) -> list[str]:
        return [*super().names(), *self._named]

    def read(self, name: str) -> Value:
        return super().read(name) if name in self.attributes() else self._named[name]

    @attribute
    def rayleigh(self) -> Node:
        """√(g ΣWy / ΣWy²), with the deflections under all the weights together. It is a little high."""
        pairs = [node for each in self.rotors for node in (each.weight, each.deflection)]
        sums = [self.own(step(*pairs)) for step in (WORK, INERTIA) if pairs]
        if self.own_mass:
            own = list(map(self.own, self.shaft.own_sums(_weights(self.rotors))))
            sums = list(map(op.add, sums, own)) if sums else own
        return self.own(RAYLEIGH(self.g, *sums))

    @attribute
    def dunkerley(self) -> Node:
        """1/ω² is the sum of that of each mass alone, and of the bare shaft if its mass counts. It is a little low."""
        speeds = [each.speed for each in self.rotors]
        node = self.own(DUNKERLEY(*speeds, *([self.shaft_alone] if self.own_mass else [])))
        if self.own_mass and speeds:
            node.may_be(OWN_MASS_LEFT_OUT, _dunkerley, *speeds)
        return node

    @attribute
    def shaft_alone(self) -> Node:
        """The first critical speed of the bare shaft."""
        return self.own(self.shaft.bare_speed)


def _weights(rotors: Sequence[Rotor]) -> Weights:
    return tuple((each.place, each.weight) for each in rotors if isinstance(each.place, Point))


@word("Critical speed")
def critical_speed(
    model: Model,
    shaft: Body | None = None,
    at: Point | tuple[Point, ...] | None = None,
    weights: Force | Mass | tuple[Force | Mass, ...] | None = None,
    *,
    own_mass: bool | PerLength | None = None,
    alternate: bool | None = None,
    deflections: Length | tuple[Length, ...] | None = None,
    g: Acceleration | None = None,
) -> Whirl:
    """A straight shaft on its supports, with `weights` or masses `at` some points. The problem's loads play no part.

    With weights the shaft's own mass is neglected, unless `own_mass` is `true`, which takes its material's `density`,
    or a mass or a weight per length. Rayleigh's method reverses the weights beyond each bearing, as the shaft whirls
    that way, unless `alternate = false`; where that matters and it is left out, there is a warning.
    Each weight's own steps are read by its point's name, as in `.C.deflection`.

    In place of the shaft and the points, state the static `deflections`: under all the weights for Rayleigh, or under
    each alone for Dunkerley. `g` is 9.80665 m/s² by default.
    """
    exactly_one("the shaft", shaft=shaft, deflections=deflections)
    together(**({"at": at} if shaft else {"deflections": deflections}), weights=weights)
    places, amounts = as_tuple(at) if shaft else as_tuple(deflections), as_tuple(weights)
    if len(places) != len(amounts):
        what = "points" if shaft else "deflections"
        raise ArgumentError("weights", f"there are {len(places)} {what}, but {len(amounts)} weights")
    if not shaft and (at or own_mass):
        raise ArgumentError("at" if at else "own_mass", "this needs a shaft, in place of the `deflections`")
    if not places and (own_mass is False or not shaft):
        raise spec_error("nothing here has a mass", help="add points and weights, or leave `own_mass` out")
    gravity = _GRAVITY(g or model.number(GRAVITY, ACCELERATION))
    per_length = own_mass if isinstance(own_mass, Node) else None
    curves = Shaft(model, shaft, gravity, per_length, alternate) if shaft else None
    return Whirl(curves, gravity, places, amounts, bool(own_mass) or not places)
