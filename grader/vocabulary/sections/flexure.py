"""Bending about any axis: the neutral axis, and the stresses at a point and at the extreme fibres."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Node, Slip, Step
from grader.mechanics.arrays import snap
from grader.mechanics.diagrams import Forces
from grader.mechanics.sections import Pair, flexure_formula
from grader.units import ANGLE, LENGTH, MOMENT, STRESS
from grader.vocabulary.basics.section_properties import PRODUCT_LEFT_OUT
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.core.arguments import at_most_one
from grader.vocabulary.core.model import Model, plumbing, stated
from grader.vocabulary.core.values import Vector, attribute
from grader.vocabulary.core.words import Angle, ArgumentError, Force, LengthVector, Moment, word
from grader.vocabulary.sections.loaded import Loaded
from grader.vocabulary.sections.outlined import TOPIC
from grader.vocabulary.stress.bar_stresses import AXIAL_STRESS, SIGMA
from grader.vocabulary.stress.spots import at_corner, is_stated
from grader.vocabulary.structures.cuts import Cut, Picked

COMPONENTS_SWAPPED = Slip(
    "moment_components_swapped", "the moment's sine and cosine swapped", "Check which axis the angle is from."
)
ONE_MOMENT = Slip("one_moment", "only one of the two bending moments", "The section bends about both of its axes.")
AXIS_ALONG_MOMENT = Slip(
    "neutral_axis_along_moment", "a neutral axis along the moment", "That holds only about a principal axis."
)
INERTIAS_SWAPPED = Slip("inertias_swapped", "the two second moments swapped", "Check which resists each moment.")

_UPRIGHT, _LATERAL = ("moment in the plane of the height", MOMENT, "M_h"), ("lateral moment", MOMENT, "M_{lat}")
_STATED_UPRIGHT, _STATED_LATERAL = stated(*_UPRIGHT), stated(*_LATERAL)
OF_CUT = (
    Step(_UPRIGHT[0], lambda acting: acting.Mv, *_UPRIGHT[1:]),
    Step(_LATERAL[0], lambda acting: 0.0 - acting.Mu, *_LATERAL[1:]),
)


def _cosine(M: Array, angle: Array) -> Array:
    return snap(M * np.cos(angle), abs(M))


def _sine(M: Array, angle: Array) -> Array:
    return snap(-M * np.sin(angle), abs(M))


_RESOLVED = (
    Step(_UPRIGHT[0], _cosine, *_UPRIGHT[1:], r"#M \cdot \cos\left(#angle\right)"),
    Step(_LATERAL[0], _sine, *_LATERAL[1:], r"-#M \cdot \sin\left(#angle\right)"),
)
_TILT = Step(
    "",
    lambda angle: angle,
    ANGLE,
    formula="#angle",
    slips=((COMPONENTS_SWAPPED, lambda angle: np.arctan2(*_swapped(np.sin(angle), np.cos(angle)))),),
    role="operator",
)


def _swapped(first: Array, second: Array) -> Pair:
    """Their sizes, with each keeping its sign."""
    return np.copysign(second, first), np.copysign(first, second)


def _bending(M: Array, y: Array, I: Array, M2: Array, x: Array, I2: Array, Ixy: Array) -> Array:
    return 0.0 - flexure_formula(M, y, I, M2, x, I2, Ixy)


def _bending_formula(M: float, y: float, I: float, M2: float, x: float, I2: float, Ixy: float) -> str:
    if Ixy:
        terms = (
            r"\left(#M \cdot #I2 - #M2 \cdot #Ixy\right) \cdot #y + \left(#M2 \cdot #I - #M \cdot #Ixy\right) \cdot #x"
        )
        if not M2:
            terms = r"#M \cdot \left(#I2 \cdot #y - #Ixy \cdot #x\right)"
        elif not M:
            terms = r"#M2 \cdot \left(#I \cdot #x - #Ixy \cdot #y\right)"
        return rf"-\frac{{{terms}}}{{#I \cdot #I2 - {{#Ixy}}^2}}"
    return r"-\frac{#M \cdot #y}{#I}" * bool(M or not M2) + r" - \frac{#M2 \cdot #x}{#I2}" * bool(M2)


_BENDING = Step(
    "bending stress",
    _bending,
    STRESS,
    r"\sigma_b",
    _bending_formula,
    (
        (PRODUCT_LEFT_OUT, lambda M, y, I, M2, x, I2, Ixy: _bending(M, y, I, M2, x, I2, 0 * Ixy)),
        (ONE_MOMENT, lambda M, y, I, M2, *rest: _bending(M, y, I, 0 * M2, *rest)),
        (ONE_MOMENT, lambda M, *rest: _bending(0 * M, *rest)),
        (INERTIAS_SWAPPED, lambda M, y, I, M2, x, I2, Ixy: _bending(M, y, I2, M2, x, I, Ixy)),
    ),
)


def _neutral_angle(M: Array, M2: Array, I: Array, I2: Array, Ixy: Array) -> Array:
    rise, run = M * Ixy - M2 * I, snap(M * I2 - M2 * Ixy, abs(M * I2))
    return np.where(run == 0, np.pi / 2, np.arctan(rise / run)) + 0.0


def _neutral_angle_formula(M: float, M2: float, I: float, I2: float, Ixy: float) -> str:
    if not Ixy:
        return r"\arctan\left(-\frac{#M2 \cdot #I}{#M \cdot #I2}\right)" * bool(M)
    if M and M2:
        return r"\arctan\left(\frac{#M \cdot #Ixy - #M2 \cdot #I}{#M \cdot #I2 - #M2 \cdot #Ixy}\right)"
    return r"\arctan\left(\frac{#Ixy}{#I2}\right)" if M else r"\arctan\left(\frac{#I}{#Ixy}\right)"


def _check_bent(_: Array, M: Array, M2: Array, *rest: Array) -> Iterator[Fault]:
    yield Fault((M == 0) & (M2 == 0), "there is no bending moment here, and so no neutral axis")


_NEUTRAL_ANGLE = Step(
    "angle of the neutral axis, counterclockwise from x",
    _neutral_angle,
    ANGLE,
    r"\beta",
    _neutral_angle_formula,
    (
        (AXIS_ALONG_MOMENT, lambda M, M2, I, I2, Ixy: _neutral_angle(M, M2, I, I, 0 * Ixy)),
        (INERTIAS_SWAPPED, lambda M, M2, I, I2, Ixy: _neutral_angle(M, M2, I2, I, Ixy)),
        (PRODUCT_LEFT_OUT, lambda M, M2, I, I2, Ixy: _neutral_angle(M, M2, I, I2, 0 * Ixy)),
    ),
    _check_bent,
)


def _extreme(shapes: Picked, which: int, M: Array, M2: Array) -> tuple[Array, ...]:
    zero = np.zeros(())
    return shapes.map(lambda shape: shape.extremes(Forces(zero, zero, zero, zero, -M2, M))[which])


def _check_extreme(_: Pair, shapes: Picked, which: int, M: Array, M2: Array) -> Iterator[Fault]:
    yield at_corner(is_stated(shapes) & (M != 0) & (M2 != 0))


def _check_inside(spot: Pair, shapes: Picked, *_: Array) -> Iterator[Fault]:
    yield Fault(
        ~shapes.map(lambda shape: [shape.contains(*spot)])[0],
        "this point is outside the section's material",
        "`at` is measured as `.xbar` and `.ybar` are, and `offset` from the centroid",
    )


_EXTREME = plumbing("extreme fibre", _extreme, check=_check_extreme)
_POINT = plumbing("point of the section", lambda shapes, x, y: (y, x), check=_check_inside)
HEIGHT = Step("height above the centroid", lambda spot: spot[0], LENGTH, "y")
_ACROSS = Step("distance to the right of the centroid", lambda spot: spot[1], LENGTH, "x")
_GREATEST = Step(
    "greatest size of the stress",
    lambda tension, compression: np.maximum(abs(tension), abs(compression)),
    STRESS,
    r"\sigma_{max}",
    r"\max\left(\left|#tension\right|, \left|#compression\right|\right)",
    unsigned=True,
)


class Flexure(Loaded):
    noun = "a section in bending"
    moments: tuple[Node, Node]
    axial: Node | None
    at: Vector | None
    offset: Vector | None

    def _stress(self, spot: Node, tag: str) -> Node:
        (M, M2), (I, I2, Ixy) = self.moments, self.second_moments()
        y, x = self.own(HEIGHT(spot), f"y_{tag}"), self.own(_ACROSS(spot), f"x_{tag}")
        bending = _BENDING(M, y, I, M2, x, I2, Ixy)
        if self.axial is None:
            return self.own(bending, rf"\sigma_{tag}")
        axial = self.own(AXIAL_STRESS(self.axial, self.pick(lambda section: section.A)))
        return self.own(SIGMA(axial, self.own(bending, rf"\sigma_{{b,{tag}}}")), rf"\sigma_{tag}")

    @cached_property
    def fibres(self) -> list[Node]:
        """Where the tension and the compression are greatest."""
        return [_EXTREME(self.shapes, self.model.setting(which), *self.moments) for which in (0, 1)]

    @cached_property
    def spot(self) -> Node:
        if self.offset:
            return _POINT(self.shapes, self.offset.x, self.offset.y)
        if self.at is None:
            help = "add `at = (x, y)` or `offset = (x, y)`, or use `.sigma_max`, `.tension` or `.compression`"
            raise spec_error("`.sigma` is the stress at a point, but none was given", help=help)
        centroid = self.pick(lambda section: section.xbar), self.pick(lambda section: section.ybar)
        return _POINT(self.shapes, *map(op.subtract, self.at, centroid))

    @attribute
    def M(self) -> Node:
        """The moment in the plane of the height, positive where it compresses the top."""
        return self.moments[0]

    @attribute
    def M_lateral(self) -> Node:
        """The moment across that plane, positive where it compresses the right side."""
        return self.moments[1]

    @attribute
    def neutral_angle(self) -> Node:
        """Counterclockwise from x to the neutral axis, over −90° and up to 90°."""
        return self.own(_NEUTRAL_ANGLE(*self.moments, *self.second_moments()))

    @attribute
    def sigma(self) -> Node:
        """The normal stress at the point `at` or `offset`, positive in tension."""
        return self._stress(self.spot, "P")

    @attribute
    def tension(self) -> Node:
        """The highest normal stress."""
        return self._stress(self.fibres[0], "t")

    @attribute
    def compression(self) -> Node:
        """The lowest normal stress, negative in compression."""
        return self._stress(self.fibres[1], "c")

    @attribute
    def sigma_max(self) -> Node:
        """The greatest size of the normal stress."""
        return self.own(_GREATEST(self.tension, self.compression))


@word(TOPIC)
def flexure(
    model: Model,
    where: Section | Cut,
    M: Moment | None = None,
    *,
    M_lateral: Moment | None = None,
    angle: Angle | None = None,
    axial: Force | None = None,
    at: LengthVector | None = None,
    offset: LengthVector | None = None,
) -> Flexure:
    """Bending about any axis, of a cut or of a section with its forces stated. A product of inertia is allowed for.

    `M` compresses the top, and `M_lateral` the right side. Or `M` is the whole moment, and its axis is turned `angle`
    counterclockwise from x. `axial` is positive in tension. `at` is a point, measured as `.xbar` and `.ybar` are;
    `offset` is the same point from the centroid.
    """
    at_most_one(at=at, offset=offset)
    at_most_one(M_lateral=M_lateral, angle=angle)
    made, zero = Flexure(model, where, M=M, M_lateral=M_lateral, angle=angle, axial=axial), model.number(0, MOMENT)
    if (point := at or offset) and op.constant(point.z) != 0:
        raise ArgumentError("at" if at else "offset", "a point of a section is (x, y), as the section is drawn")
    if isinstance(where, Cut):
        moments, axial = [step(where.acting) for step in OF_CUT], where.axial
    elif not (M or M_lateral):
        raise spec_error("a bending moment is needed", help="add `M = …`, or give a cut of a body")
    elif angle:
        moments = [step(M or zero, _TILT(angle)) for step in _RESOLVED]
    else:
        moments = [_STATED_UPRIGHT(M) if M else zero, _STATED_LATERAL(M_lateral) if M_lateral else zero]
    made.moments, made.axial = (made.own(moments[0]), made.own(moments[1])), axial
    made.at, made.offset = at, offset
    return made
