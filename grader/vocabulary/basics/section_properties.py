"""The steps from a section's area and second moments to its other properties."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from grader.graph.nodes import Array, Fault, Node, Slip, Step, same
from grader.mechanics.arrays import length, snap
from grader.mechanics.sections import Shape
from grader.symbols import arctangent
from grader.units import ANGLE, AREA, LENGTH, SECOND_MOMENT, VOLUME

NEARER_FIBRE = Slip("nearer_fibre", "the distance to the other extreme fibre", "Check which fibre governs.")
DEPTH_FOR_C = Slip("depth_for_c", "the whole depth used for c", "Distances are measured from the neutral axis.")
PRODUCT_LEFT_OUT = Slip(
    "product_of_inertia_left_out", "the product of inertia left out", "Check whether x and y are principal axes."
)
OUTSIDE_FOR_MIDDLE = Slip(
    "outside_for_middle_line", "the outside sizes used for the enclosed area", "Check where in the wall it is measured."
)
AREA_NOT_DOUBLED = Slip(
    "enclosed_area_not_doubled", "the enclosed area without its factor", "Check the formula for a closed thin wall."
)
Q_ARM_TO_CUT = Slip(
    "q_arm_to_cut", "the arm of Q measured from the cut, or to it", "Check between which two points the arm runs."
)
_DOUBLE_ANGLE = Slip("double_angle", "the angle on Mohr's circle", "The axes turn through half of that.")


def _principal(title: str, symbol: str, sign: int) -> Step:
    def function(I: Array, I_lateral: Array, Ixy: Array) -> Array:
        greater = (I + I_lateral) / 2 + length((I - I_lateral) / 2, Ixy)
        return greater if sign > 0 else (I * I_lateral - Ixy * Ixy) / greater  # a difference would lose figures

    def formula(I: float, I_lateral: float, Ixy: float) -> str:
        if not Ixy:
            return rf"\{'max' if sign > 0 else 'min'}\left(#I, #I_lateral\right)"
        radius = r"\sqrt{\left(\frac{#I - #I_lateral}{2}\right)^2 + {#Ixy}^2}"
        return rf"\frac{{#I + #I_lateral}}{{2}} {'+' if sign > 0 else '-'} {radius}"

    slips = ((PRODUCT_LEFT_OUT, lambda I, I_lateral, Ixy: function(I, I_lateral, 0 * Ixy)),)
    return Step(title, function, SECOND_MOMENT, symbol, formula, slips)


def _principal_angle(I: Array, I_lateral: Array, Ixy: Array) -> Array:
    return np.arctan2(0.0 - 2 * Ixy, snap(I - I_lateral, I)) / 2


def _farther(title: str, symbol: str) -> Step:
    return Step(
        title,
        lambda low, high: np.maximum(low, high),
        LENGTH,
        symbol,
        lambda low, high: "#low" if low == high else r"\max\left(#low, #high\right)",
        ((NEARER_FIBRE, np.minimum), (DEPTH_FOR_C, np.add)),
    )


def _modulus(title: str, symbol: str) -> Step:
    return Step(title, lambda I, c: I / c, VOLUME, symbol, r"\frac{#I}{#c}")


def _gyration(title: str, symbol: str) -> Step:
    return Step(title, lambda I, A: np.sqrt(I / A), LENGTH, symbol, r"\sqrt{\frac{#I}{#A}}")


DERIVED = {
    "xbar": Step("position of the centroid", same, LENGTH, r"\bar{x}", role="stated"),
    "ybar": Step("height of the centroid", same, LENGTH, r"\bar{y}", role="stated"),
    "Ixy": Step("product of inertia", same, SECOND_MOMENT, "I_{xy}", role="stated"),
    "I_max": _principal("greater principal second moment", "I_{max}", 1),
    "I_min": _principal("lesser principal second moment", "I_{min}", -1),
    "theta_p": Step(
        "angle to the major principal axis",
        _principal_angle,
        ANGLE,
        r"\theta_p",
        lambda I, I_lateral, Ixy: arctangent(-Ixy, I - I_lateral, r"-2 \cdot #Ixy", "#I - #I_lateral", True),
        ((_DOUBLE_ANGLE, lambda *moments: 2 * _principal_angle(*moments)),),
    ),
    "c_top": Step("distance to the top fibre", same, LENGTH, "c_t", role="stated"),
    "c_bottom": Step("distance to the bottom fibre", same, LENGTH, "c_b", role="stated"),
    "c": _farther("distance to the extreme fibre", "c"),
    "c_lateral": _farther("distance to the side fibre", "c_{lat}"),
    "S": _modulus("section modulus", "S"),
    "S_top": _modulus("section modulus to the top", "S_t"),
    "S_bottom": _modulus("section modulus to the bottom", "S_b"),
    "S_lateral": _modulus("lateral section modulus", "S_{lat}"),
    "r": _gyration("radius of gyration", "r"),
    "r_lateral": _gyration("lateral radius of gyration", "r_{lat}"),
    "r_min": _gyration("least radius of gyration", "r_{min}"),
}
ENCLOSED = "area inside the middle line of the wall"
TUBE_ENCLOSES = Step(
    ENCLOSED,
    lambda outer, inner: np.pi * (outer + inner) ** 2 / 16,
    AREA,
    "A_m",
    r"\frac{\pi}{4} \left(\frac{#outer + #inner}{2}\right)^2",
    ((OUTSIDE_FOR_MIDDLE, lambda outer, inner: np.pi * outer**2 / 4),),
)


def beyond(shape: Shape, level: Array) -> tuple[Array, Array]:
    """The area on the far side of a level from the centroid, and the size of its first moment."""
    area, moment = shape.boundary.beyond(level, level < 0)
    return area, abs(moment.imag)


def _check_level(_: Array, shape: Shape, level: Array) -> Iterator[Fault]:
    low, high = (corner.imag for corner in shape.boundary.bounds)
    yield Fault(
        (level < low * (1 + 1e-6)) | (level > high * (1 + 1e-6)),
        "this level is {0} above the centroid, but the section reaches from {1} to {2}",
        "`y` is measured as `.ybar` is, which is from the bottom unless parts were placed otherwise",
        ((level, LENGTH), (low, LENGTH), (high, LENGTH)),
    )


Q_FAMILY = "first moments"
"""Those that are equal are one quantity, however their areas were chosen."""
OTHER_SIDE = "the area on the other side"
"""A student may take either side of a cut, and the two agree only if the centroid is right."""
Q_SLIPS = (
    (Q_ARM_TO_CUT, lambda shape, level: beyond(shape, level)[1] - beyond(shape, level)[0] * abs(level)),
    (Q_ARM_TO_CUT, lambda shape, level: beyond(shape, level)[0] * abs(level)),
)
FIRST_MOMENT = Step(
    "first moment of area",
    lambda shape, level: beyond(shape, level)[1],
    VOLUME,
    "Q",
    slips=Q_SLIPS,
    check=_check_level,
    unsigned=True,
)


def first_moment_beyond(shape: Node, level: Node) -> Node:
    node = FIRST_MOMENT(shape, level)
    node.may_be(OTHER_SIDE, other_side, shape, level)
    return node


def other_side(shape: Shape, level: Array) -> Array:
    return abs(shape.boundary.beyond(level, level >= 0)[1].imag)
