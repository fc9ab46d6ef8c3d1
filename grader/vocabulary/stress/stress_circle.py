"""The steps of Mohr's circle of stress: principal stresses, turned axes, and the equivalent stress."""

from __future__ import annotations

import numpy as np

from grader.graph.nodes import SIZE, Array, Slip, Step
from grader.mechanics import stress as core
from grader.symbols import arctangent
from grader.units import ANGLE, STRESS
from grader.vocabulary.core.model import plumbing

PRINCIPALS_SWAPPED = Slip("principals_swapped", "the principal stresses swapped", "Check their order, signs included.")
ZERO_PRINCIPAL_IGNORED = Slip(
    "zero_principal_ignored",
    "the zero principal stress ignored",
    "Plane stress has a third principal stress, which may be the greatest or the least.",
)
THREE_LEFT_OUT = Slip(
    "von_mises_without_3", "the 3 left out of the von Mises stress", "Check the factor on the shear stress."
)
DOUBLE_ANGLE = Slip("double_angle", "the angle on Mohr's circle", "The element turns through half of that.")


def _above(centre: Array, radius: Array) -> Array:
    return core.on_circle(centre, radius)


def _below(centre: Array, radius: Array) -> Array:
    return core.on_circle(centre, -radius)


def _greatest(a: Array, b: Array) -> Array:
    return np.maximum(np.maximum(a, b), 0.0)


def _least(a: Array, b: Array) -> Array:
    return np.minimum(np.minimum(a, b), 0.0)


def _half_difference(a: Array, b: Array) -> Array:
    return core.mohr_centre(a, -b)


def _principal(index: int) -> Step:
    def solve(values: Array, *_: Array) -> Array:
        return values[..., index]

    swapped = ((PRINCIPALS_SWAPPED, lambda values, *_: values[..., 2 - index]),)
    return Step(
        "principal stress", solve, STRESS, rf"\sigma_{index + 1}", slips=swapped if index != 1 else (), ordered=True
    )


CENTRE = Step(
    "centre of Mohr's circle",
    core.mohr_centre,
    STRESS,
    r"\sigma_{avg}",
    lambda sx, sy: r"\frac{#sx + #sy}{2}" if sy else r"\frac{#sx}{2}",
)
RADIUS = Step(
    "radius of Mohr's circle",
    core.mohr_radius,
    STRESS,
    "R",
    lambda sx, sy, txy: r"\sqrt{\left(\frac{" + ("#sx - #sy" if sy else "#sx") + r"}{2}\right)^2 + {#txy}^2}",
    possible=SIZE,
)
S_A = Step(
    "larger in-plane principal stress",
    _above,
    STRESS,
    r"\sigma_A",
    "#centre + #radius",
    ((PRINCIPALS_SWAPPED, _below),),
    ordered=True,
)
S_B = Step(
    "smaller in-plane principal stress",
    _below,
    STRESS,
    r"\sigma_B",
    "#centre - #radius",
    ((PRINCIPALS_SWAPPED, _above),),
    ordered=True,
)
ORDERED = (
    Step(
        "greatest principal stress",
        _greatest,
        STRESS,
        r"\sigma_1",
        r"\max\left(#a, #b, 0\right)",
        ((ZERO_PRINCIPAL_IGNORED, np.maximum), (PRINCIPALS_SWAPPED, _least)),
        ordered=True,
    ),
    Step(
        "middle principal stress",
        lambda a, b: np.clip(0.0, np.minimum(a, b), np.maximum(a, b)),
        STRESS,
        r"\sigma_2",
        r"\operatorname{median}\left(#a, #b, 0\right)",
        ((ZERO_PRINCIPAL_IGNORED, np.minimum),),
        ordered=True,
    ),
    Step(
        "least principal stress",
        _least,
        STRESS,
        r"\sigma_3",
        r"\min\left(#a, #b, 0\right)",
        ((ZERO_PRINCIPAL_IGNORED, np.minimum), (PRINCIPALS_SWAPPED, _greatest)),
        ordered=True,
    ),
)
EIGENVALUES = plumbing("principal stresses", core.principal_stresses)
PRINCIPAL = tuple(map(_principal, range(3)))
TAU_INPLANE = Step(
    "largest in-plane shear stress", _half_difference, STRESS, r"\tau_{AB}", r"\frac{#a - #b}{2}", possible=SIZE
)
TAU_MAX = Step("maximum shear stress", _half_difference, STRESS, r"\tau_{max}", r"\frac{#a - #b}{2}", possible=SIZE)
THETA_P = Step(
    "angle to the larger principal stress",
    core.principal_angle,
    ANGLE,
    r"\theta_p",
    lambda sx, sy, txy: arctangent(txy, sx - sy, r"2 \cdot #txy", "#sx - #sy", half=True),
    ((DOUBLE_ANGLE, lambda *parts: 2 * core.principal_angle(*parts)),),
)
THETA_S = Step("angle to the largest shear", lambda angle: angle - np.pi / 4, ANGLE, r"\theta_s", r"#angle - 45^\circ")
VON_MISES_PLANE = Step(
    "von Mises stress", core.von_mises, STRESS, r"\sigma'", r"\sqrt{{#s1}^2 - #s1 \cdot #s2 + {#s2}^2}", possible=SIZE
)
VON_MISES = Step(
    "von Mises stress",
    core.von_mises,
    STRESS,
    r"\sigma'",
    r"\sqrt{\frac{\left(#s1 - #s2\right)^2 + \left(#s2 - #s3\right)^2 + \left(#s3 - #s1\right)^2}{2}}",
    possible=SIZE,
)
_MEAN, _HALF = r"\frac{#sx + #sy}{2}", r"\frac{#sx - #sy}{2}"
COS, SIN = r"\cos(2 \cdot #angle)", r"\sin(2 \cdot #angle)"
ROTATED = (
    Step("turned normal stress", core.rotated_normal, STRESS, r"\sigma_{x'}", rf"{_MEAN} + {_HALF} {COS} + #txy {SIN}"),
    Step(
        "turned normal stress",
        lambda sx, sy, txy, angle: core.rotated_normal(sx, sy, txy, angle + np.pi / 2),
        STRESS,
        r"\sigma_{y'}",
        rf"{_MEAN} - {_HALF} {COS} - #txy {SIN}",
    ),
    Step("turned shear stress", core.rotated_shear, STRESS, r"\tau_{x'y'}", rf"-{_HALF} {SIN} + #txy {COS}"),
)
