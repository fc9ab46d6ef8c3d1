"""The steps of strain transformation. They are those of stress, with half the engineering shear strain γ for τ."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from grader.graph.nodes import Array, Fault, Slip, Step, through
from grader.mechanics import stress as core
from grader.mechanics.arrays import snap, stack
from grader.symbols import arctangent
from grader.units import ANGLE, RATIO
from grader.vocabulary.stress.stress_circle import COS, DOUBLE_ANGLE, PRINCIPALS_SWAPPED, SIN

HALF_SHEAR_STRAIN = Slip(
    "half_shear_strain", "γ and γ/2 mixed up", "Mohr's circle for strain is drawn with half the shear strain."
)
THIRD_STRAIN_IGNORED = Slip(
    "third_strain_ignored", "the principal strain out of the plane ignored", "There is a third principal strain."
)


def _with_shear(
    title: str, function: Callable[..., Array], symbol: str, formula: str | Callable[..., str], *slips: Any, **more: Any
) -> Step:
    """For a function whose third input is γ."""
    unhalved = (HALF_SHEAR_STRAIN, lambda ex, ey, gxy, *rest: function(ex, ey, 2 * gxy, *rest))
    return Step(title, function, more.get("dimension", RATIO), symbol, formula, (unhalved, *slips))


def _angle(ex: Array, ey: Array, gxy: Array) -> Array:
    return core.principal_angle(ex, ey, gxy / 2)


def _turned_shear(ex: Array, ey: Array, gxy: Array, angle: Array) -> Array:
    return 2 * core.rotated_shear(ex, ey, gxy / 2, angle)


def _in_plane(which: str, letter: str, sign: int) -> Step:
    return Step(
        f"{which} in-plane principal strain",
        lambda centre, radius: core.on_circle(centre, sign * radius),
        RATIO,
        rf"\epsilon_{letter}",
        "#centre + #radius" if sign > 0 else "#centre - #radius",
        ((PRINCIPALS_SWAPPED, lambda centre, radius: centre - sign * radius),),
    )


def _ranked(index: int, a: Array, b: Array, c: Array) -> Array:
    parts = stack([a, b, c])
    return np.where(np.isnan(parts).any(-1), np.nan, np.sort(parts)[..., 2 - index])


def _principal(index: int, ex: Array, ey: Array, ez: Array, gxy: Array, gyz: Array, gzx: Array) -> Array:
    return core.principal_stresses(ex, ey, ez, gxy / 2, gyz / 2, gzx / 2)[..., index]


CENTRE = Step(
    "average normal strain",
    lambda ex, ey: core.mohr_centre(ex, ey),
    RATIO,
    r"\epsilon_{avg}",
    r"\frac{#ex + #ey}{2}",
)
RADIUS = _with_shear(
    "radius of Mohr's circle for strain",
    lambda ex, ey, gxy: core.mohr_radius(ex, ey, gxy / 2),
    r"R_\epsilon",
    r"\sqrt{\left(\frac{#ex - #ey}{2}\right)^2 + \left(\frac{#gxy}{2}\right)^2}",
)
E_A, E_B = _in_plane("larger", "A", 1), _in_plane("smaller", "B", -1)
THETA_P = _with_shear(
    "angle to the larger principal strain",
    _angle,
    r"\theta_p",
    lambda ex, ey, gxy: arctangent(gxy, ex - ey, "#gxy", "#ex - #ey", half=True),
    (DOUBLE_ANGLE, lambda *parts: 2 * _angle(*parts)),
    dimension=ANGLE,
)
_RANKS = (("greatest", r"\max"), ("middle", r"\operatorname{median}"), ("least", r"\min"))
RANKED = tuple(
    Step(
        f"{rank} principal strain",
        partial(_ranked, index),
        RATIO,
        rf"\epsilon_{index + 1}",
        latex + r"\left(#a, #b, #c\right)",
        ((THIRD_STRAIN_IGNORED, lambda a, b, c, index=index: b if index else a),),
        ordered=True,
    )
    for index, (rank, latex) in enumerate(_RANKS)
)
PRINCIPAL = tuple(
    Step(
        f"{rank} eigenvalue of the strain tensor",
        partial(_principal, index),
        RATIO,
        rf"\epsilon_{index + 1}",
        ordered=True,
    )
    for index, (rank, _) in enumerate(_RANKS)
)
GAMMA_INPLANE, GAMMA_MAX = (
    Step(
        title,
        lambda a, b: snap(a - b, abs(a)),
        RATIO,
        symbol,
        "#a - #b",
        ((HALF_SHEAR_STRAIN, lambda a, b: (a - b) / 2),),
        unsigned=True,
    )
    for title, symbol in (("largest in-plane shear strain", r"\gamma_{AB}"), ("maximum shear strain", r"\gamma_{max}"))
)
HALVED = through(lambda diameter: diameter / 2)

_MEAN, _HALF = r"\frac{#ex + #ey}{2}", r"\frac{#ex - #ey}{2}"
TURNED = {
    "x": _with_shear(
        "turned normal strain",
        lambda ex, ey, gxy, angle: core.rotated_normal(ex, ey, gxy / 2, angle),
        r"\epsilon_{x'}",
        rf"{_MEAN} + {_HALF} {COS} + \frac{{#gxy}}{{2}} {SIN}",
    ),
    "y": _with_shear(
        "turned normal strain",
        lambda ex, ey, gxy, angle: core.rotated_normal(ex, ey, gxy / 2, angle + np.pi / 2),
        r"\epsilon_{y'}",
        rf"{_MEAN} - {_HALF} {COS} - \frac{{#gxy}}{{2}} {SIN}",
    ),
    "xy": _with_shear(
        "turned shear strain",
        _turned_shear,
        r"\gamma_{x'y'}",
        rf"-\left(#ex - #ey\right) {SIN} + #gxy {COS}",
        (HALF_SHEAR_STRAIN, lambda *inputs: _turned_shear(*inputs) / 2),
    ),
}


def _weights(index: int, *angles: Array) -> list[Array]:
    """Of the three readings in εx, εy or γxy.

    A reading is a quadratic form in (cos θ, sin θ). Each gauge's part is the form that is 1 along it and 0 along the
    two others: sin(θ − b) sin(θ − c), scaled.
    """
    found = []
    for turn in range(3):
        a, b, c = angles[turn], angles[turn - 1], angles[turn - 2]
        part = (np.sin(b) * np.sin(c), np.cos(b) * np.cos(c), -np.sin(b + c))[index]
        found.append(snap(part / (np.sin(a - b) * np.sin(a - c)), np.ones(())))
    return found


def _from_gauges(index: int, *inputs: Array) -> Array:
    terms = [weight * reading for weight, reading in zip(_weights(index, *inputs[3:]), inputs, strict=False)]
    return snap(terms[0] + terms[1] + terms[2], abs(terms[0]) + abs(terms[1]))


def _gauges_formula(index: int, *inputs: Array) -> str:
    terms = [
        ("- " if weight < 0 else "+ ") + (rf"{abs(weight):.4g} \cdot #{number}").removeprefix(r"1 \cdot ")
        for number, weight in enumerate(_weights(index, *inputs[3:]), 1)
        if weight
    ]
    return " ".join(sorted(terms, key=lambda term: term[0] == "-")).removeprefix("+ ")


def _check_gauges(_: Array, *inputs: Array) -> Iterator[Fault]:
    a, b, c = inputs[3:]
    are_parallel = abs(np.sin(a - b) * np.sin(b - c) * np.sin(c - a)) < 1e-9
    yield Fault(np.asarray(are_parallel), "two gauges of this rosette are parallel", "it needs three directions")


FROM_GAUGES = {
    name: Step(
        f"{kind} strain, from the three gauge equations",
        partial(_from_gauges, index),
        RATIO,
        symbol,
        partial(_gauges_formula, index),
        ((HALF_SHEAR_STRAIN, lambda *inputs: _from_gauges(2, *inputs) / 2),) if kind == "shear" else (),
        check=_check_gauges,
    )
    for index, (name, kind, symbol) in enumerate(
        (("x", "normal", r"\epsilon_x"), ("y", "normal", r"\epsilon_y"), ("xy", "shear", r"\gamma_{xy}"))
    )
}
