"""Stress-concentration factors from the fits to Peterson's charts, for the nominal stress on the net section."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Literal

import numpy as np
from numpy.polynomial.polynomial import polyval

from grader.errors import spec_error
from grader.graph.nodes import Array, Fault, Node, Step
from grader.mechanics import notches as core
from grader.units import LENGTH, RATIO
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.words import ArgumentError, Length, word
from grader.vocabulary.fatigue.empirical import outside, polynomial
from grader.vocabulary.fatigue.loads import Kind
from grader.vocabulary.fatigue.notches import Fit, pilkey_formula, shoulder_step

Feature = Literal["flat_hole", "flat_notches", "flat_fillet", "round_hole", "round_groove", "round_fillet"]

# Roark's polynomials in d/D. A round bar's are for the gross section, and that in torsion gives the tensile stress,
# which is twice the shear; the second polynomial turns each into the factor on the net section's nominal stress.
_HOLES: dict[tuple[Feature, Kind], tuple[tuple[float, ...], tuple[float, ...], float]] = {
    ("flat_hole", "axial"): ((3, -3.13, 3.66, -1.53), (), 0.9),
    ("round_hole", "axial"): ((3, 0.427, 11.357), (1, -4 / np.pi), 0.3),
    ("round_hole", "bending"): ((3, -6.25, 41, -45), (1, -16 / (3 * np.pi)), 0.3),
    ("round_hole", "torsion"): ((4, -6.055, 32.764, -38.33), (0.5, -4 / (3 * np.pi)), 0.3),
}
_STATE = "state the factor from your chart"


def _doubt(where: Array | bool, why: str) -> Fault:
    return Fault(np.asarray(where), why, f"check the factor against the course's chart, or {_STATE}", warning=True)


@cache
def _hole_step(feature: Feature, load: Kind) -> Step:
    fit, to_net, widest = _HOLES[feature, load]

    def check(factor: Array, D: Array, d: Array) -> Iterator[Fault]:
        yield outside("the fit for this hole covers d/D", d / D, 0, widest, RATIO, _STATE)
        yield _doubt(bool(to_net) & np.isfinite(factor), "the fits for a hole through a round bar are not confirmed")

    terms = [polynomial(each, r"\frac{#d}{#D}") for each in (fit, to_net) if each]
    formula = " ".join(rf"\left[{each}\right]" for each in terms) if to_net else terms[0]
    return replace(
        shoulder_step(load, "pilkey"),
        function=lambda D, d: polyval(d / D, fit) * polyval(d / D, to_net or 1),
        formula=formula,
        check=check,
    )


@cache
def _cubic_step(feature: Feature, load: Kind) -> Step:
    rows = core.fit_rows("pilkey", load, feature)

    def check(factor: Array, D: Array, d: Array, r: Array) -> Iterator[Fault]:
        yield Fault(np.asarray(d >= D), "`D`, {0}, must exceed `d`, {1}", amounts=((D, LENGTH), (d, LENGTH)))
        yield outside(
            f"Pilkey's {load} fit covers (D − d)/2r", (D - d) / (2 * r), rows[0, 0], rows[-1, 1], RATIO, _STATE
        )
        if feature != "round_groove":
            yield _doubt(2.001 * d < D, "D/d is above 2, where the fits for a flat bar are less sure")

    return replace(
        shoulder_step(load, "pilkey"),
        function=lambda D, d, r: core.pilkey(D, d, r, load, feature),
        formula=partial(pilkey_formula, load, feature),
        check=check,
    )


@word("Stress concentration")
def concentration_factor(
    model: Model, kind: Feature, load: Kind, D: Length, d: Length, r: Length | None = None, fit: Fit | None = None
) -> Node:
    """Kt alone, for the nominal stress on the net section; `stress_concentration` has the stresses too.

    `D` is the full width or diameter. `d` is a hole's diameter, or else what is left at the root, whose radius is `r`.
    A `round_fillet` has a choice of `fit`, as in `notch`: Norton's by default, or Pilkey's.
    """
    if fit and kind != "round_fillet":
        raise ArgumentError("fit", "only a `round_fillet` has a choice of fit")
    if (kind, load) in _HOLES:
        return _hole_step(kind, load)(D, d)
    if kind == "flat_hole" or (kind.startswith("flat") and load == "torsion"):
        raise ArgumentError("load", f"there is no fit for a `{kind}` in {load}")
    if r is None:
        raise spec_error(f"a `{kind}` needs its radius", help="add `r = …`")
    return (shoulder_step(load, fit or "norton") if kind == "round_fillet" else _cubic_step(kind, load))(D, d, r)
