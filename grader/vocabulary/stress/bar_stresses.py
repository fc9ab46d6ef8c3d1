"""The steps from the forces at a cut to the axial, bending, torsional and transverse shear stress at a point."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Slip, Step
from grader.mechanics.arrays import direction, length, snap
from grader.mechanics.diagrams import Forces
from grader.mechanics.element_axes import Across, across, element_axes
from grader.mechanics.sections import Pair, Shape
from grader.units import LENGTH, MOMENT, RATIO, STRESS, VOLUME
from grader.vocabulary.basics.sections import DIAMETER_FOR_RADIUS
from grader.vocabulary.core.model import plumbing
from grader.vocabulary.stress.any_outline import AVERAGE_SHEAR, biaxial_formula
from grader.vocabulary.stress.spots import is_stated
from grader.vocabulary.structures.cuts import Picked


def _left_out(kind: str, what: str) -> Slip:
    return Slip(f"{kind}_left_out", f"the {what} left out", "List every load that the section carries.")


AXIAL_LEFT_OUT = _left_out("axial", "axial stress")
BENDING_LEFT_OUT = _left_out("bending", "bending stress")
TORSION_LEFT_OUT = _left_out("torsion", "torsional stress")
TRANSVERSE_LEFT_OUT = _left_out("transverse", "transverse shear stress")
PRESSURE_LEFT_OUT = _left_out("pressure", "longitudinal stress from the pressure")


def _fibre(local: Forces, spot: Pair) -> Array:
    mu, mv = direction(local.Mu, local.Mv)
    return snap(mu * spot[1] - mv * spot[0], length(*spot))


def _biaxial(M: Array, M1: Array, c1: Array, I1: Array, M2: Array, c2: Array, I2: Array) -> Array:
    return snap(M1 * c1 / I1 + M2 * c2 / I2, abs(M1 * c1 / I1))


def _shear_factor(shapes: Picked, local: Forces, spot: Pair) -> Array:
    vu, vv = direction(local.Vu, local.Vv)
    unit = local._replace(Vu=vu, Vv=vv)
    return shapes.map(lambda shape: [length(*shape.transverse(unit, *spot)) * shape.properties[0]])[0]


def by_inertia(factor: Array, shear: Array, shapes: Picked, inertia: Array) -> Array:
    """VQ/It, where Q/t is the shape's own and I may not be."""
    (q_over_t,) = shapes.map(lambda shape: [shape.properties[1] / shape.properties[0]])
    return factor * shear * q_over_t / inertia


def _check_known(factor: Array, shapes: Picked, local: Forces, spot: Pair) -> Iterator[Fault]:
    yield Fault(
        np.isnan(factor) & np.isfinite(local.shear + spot[0]),
        "a section given by its properties has a known transverse shear stress only at its neutral axis and its "
        "extreme fibres, for shear along `up`",
    )


def _alignment(shapes: Picked, acting: Forces, spot: Pair) -> Array:
    def cosine(shape: Shape) -> list[Array]:
        tu, tv = direction(*(acting.T * part for part in shape.torsion(*spot)))
        su, sv = direction(*shape.transverse(acting, *spot))
        return [np.round(tu * su + tv * sv, 14)]

    return shapes.map(cosine)[0]


def _check_adding(_: Array, shapes: Picked, acting: Forces, spot: Pair) -> Iterator[Fault]:
    yield Fault(
        is_stated(shapes) & (acting.T != 0) & (acting.Vu != 0) & (spot[0] == 0) & (spot[1] != 0),
        "on a section given by its properties, torsion and transverse shear are taken to add on either side",
        "give the section its outline, or use `neutral_axis(…)` for the side where they do add",
        warning=True,
    )


def _combined(torsion: Array, transverse: Array, cosine: Array) -> Array:
    along = snap(torsion + transverse * cosine, torsion)
    return np.sqrt(along * along + transverse * transverse * np.maximum(1 - cosine * cosine, 0))


def _combined_formula(torsion: float, transverse: float, cosine: float) -> str:
    if not (torsion and transverse):
        return "#torsion" if torsion else "#transverse"
    if abs(cosine) > 1 - 1e-9:
        return "#torsion + #transverse" if cosine > 0 else r"\left|#torsion - #transverse\right|"
    oblique = r" + 2 \cdot #torsion \cdot #transverse \cdot #cosine" if cosine else ""
    return r"\sqrt{{#torsion}^2 + {#transverse}^2" + oblique + "}"


def _across(shapes: Picked, *inputs: Any) -> Across:
    return Across(*shapes.map(lambda shape: across(shape, *inputs)))


ACROSS = plumbing("direction across the bar", _across)
SENSE = plumbing("sign of the shear stress", lambda y: y.sense, RATIO)
ELEMENT_AXES = plumbing("axes of the element", element_axes)

# Distances from the neutral axis are positive on the tension side.
FIBRE = Step(
    "distance from the neutral axis",
    _fibre,
    LENGTH,
    "c",
    slips=((DIAMETER_FOR_RADIUS, lambda *inputs: 2 * _fibre(*inputs)),),
)
FIBRE_UP = Step("distance from the neutral axis", lambda f, spot: np.where(f.Mv > 0, -spot[0], spot[0]), LENGTH, "c")
FIBRE_SIDE = Step("lateral distance", lambda f, spot: np.where(f.Mu < 0, -spot[1], spot[1]), LENGTH, "c_{lat}")
MOMENT_UP = Step("bending moment in the plane of the height", lambda acting: abs(acting.Mv), MOMENT, "M_h")
MOMENT_SIDE = Step("lateral bending moment", lambda acting: abs(acting.Mu), MOMENT, "M_{lat}")
RADIUS = Step(
    "distance from the axis",
    lambda spot: length(*spot),
    LENGTH,
    "r",
    slips=((DIAMETER_FOR_RADIUS, lambda spot: 2 * length(*spot)),),
)
TORSION_MODULUS = Step(
    "torsional section modulus at this point",
    lambda shapes, spot: shapes.map(lambda shape: [1 / length(*shape.torsion(*spot))])[0],
    VOLUME,
    "Z_t",
)
SHEAR_FACTOR = Step("shear stress here over the average, QA/(It)", _shear_factor, RATIO, "k", check=_check_known)
ALIGNMENT = Step(
    "cosine of the angle between the two shear stresses", _alignment, RATIO, r"\cos\psi", check=_check_adding
)

AXIAL_STRESS = Step("axial stress", lambda N, A: N / A, STRESS, r"\sigma_{ax}", r"\frac{#N}{#A}")
_BENDING = partial(Step, "bending stress", dimension=STRESS, symbol=r"\sigma_b")
ROUND_BENDING = _BENDING(lambda M, c, I: M * c / I, formula=r"\frac{#M \cdot #c}{#I}")
BIAXIAL_BENDING = _BENDING(_biaxial, formula=biaxial_formula)
_TORSION = partial(Step, "torsional stress", dimension=STRESS, symbol=r"\tau_t", unsigned=True)
ROUND_TORSION = _TORSION(lambda T, r, J: T * r / J, formula=r"\frac{#T \cdot #r}{#J}")
OTHER_TORSION = _TORSION(lambda T, Zt: T / Zt, formula=r"\frac{#T}{#Zt}")
TRANSVERSE_STRESS = Step(
    "transverse shear stress",
    lambda k, V, A: k * V / A,
    STRESS,
    r"\tau_V",
    r"\frac{#k \cdot #V}{#A}",
    ((AVERAGE_SHEAR, lambda k, V, A: np.sign(k) * V / A),),
    unsigned=True,
)
SIGMA = Step(
    "normal stress",
    lambda axial, bending: op.ADD.function(axial, bending),
    STRESS,
    r"\sigma",
    lambda axial, bending: "#axial + #bending" if axial and bending else "#axial" if axial else "#bending",
    ((AXIAL_LEFT_OUT, lambda axial, bending: bending), (BENDING_LEFT_OUT, lambda axial, bending: axial)),
)
WITH_PRESSURE = Step(
    "normal stress",
    lambda axial, bending, pressure: op.ADD.function(axial + bending, pressure),
    STRESS,
    r"\sigma",
    lambda *parts: " + ".join(f"#{number}" for number, part in enumerate(parts, 1) if part),
    (
        (AXIAL_LEFT_OUT, lambda axial, bending, pressure: bending + pressure),
        (BENDING_LEFT_OUT, lambda axial, bending, pressure: axial + pressure),
        (PRESSURE_LEFT_OUT, lambda axial, bending, pressure: axial + bending),
    ),
)
TAU = Step(
    "shear stress",
    _combined,
    STRESS,
    r"\tau",
    _combined_formula,
    ((TORSION_LEFT_OUT, lambda t, v, _: v), (TRANSVERSE_LEFT_OUT, lambda t, v, _: t)),
    unsigned=True,
)
TXY = Step(
    "shear stress with its sign",
    lambda tau, sense: sense * tau + 0.0,
    STRESS,
    r"\tau_{xy}",
    lambda tau, sense: "#tau" if sense > 0 else "-#tau",
)


def half_modulus(shapes: Picked, spot: Pair) -> Array:
    return TORSION_MODULUS.function(shapes, spot) / 2
