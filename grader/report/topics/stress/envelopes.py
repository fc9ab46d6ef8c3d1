"""Failure envelopes in the plane of two principal stresses, with the load line."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from grader.graph.nodes import Array
from grader.mechanics.stress import von_mises
from grader.report.drawings.canvas import BLUE, RED, WHITE, Figure, Pen
from grader.report.drawings.figures import figure_of
from grader.report.drawings.lettering import numeral
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.plots import DASHES, Plot, titled
from grader.report.topics.stress.elements import of_element
from grader.units import STRESS, Unit
from grader.vocabulary.stress.elements import Element
from grader.vocabulary.stress.theories import THEORIES, Theory

_LOAD_LINE = Pen(RED, 1.2)
_STEPS = {theory.step for theory in THEORIES.values()}
_FARTHEST = 2.2  # in strengths: in three dimensions some envelopes are open


def _envelope(theory: Theory, element: Element, numbers: Numbers) -> list[list[complex]]:
    """Its unbroken pieces. Without a compressive strength only the tensile quadrant is known."""
    known = element.material.properties
    strengths = [numbers.actual(known[name]) for name in theory.strengths if name in known]
    tensile, compressive = strengths[0], strengths[-1]
    corner = math.atan2(compressive, tensile)
    angles = np.sort([*np.linspace(0, math.tau, 145), math.tau - corner, math.pi / 2 + corner])
    if len(strengths) < len(theory.strengths):
        angles = angles[angles <= math.pi / 2 + 1e-9]
    a, b = np.cos(angles), np.sin(angles)
    third = _third_stress(element, numbers, a, b)
    if theory.usage is None:
        usage = von_mises(a, b, third) / tensile
    else:
        usage = theory.usage(
            np.max([a, b, third], 0), np.min([a, b, third], 0), np.array(tensile), np.array(compressive)
        )
    reached = zip((a + 1j * b).tolist(), usage.tolist(), strict=True)
    pieces = groupby(reached, lambda ray: ray[1] * _FARTHEST * max(strengths) > 1)
    return [[ray / used for ray, used in piece] for is_near, piece in pieces if is_near]


def _third_stress(element: Element, numbers: Numbers, a: Array, b: Array) -> Array:
    """Zero in plane stress. Otherwise it keeps its place between the other two, as it does along the load line."""
    if element.is_plane:
        return 0 * a
    s1, s2, s3 = (numbers.actual(node) for node in (element.s1, element.s2, element.s3))
    return np.asarray(np.minimum(a, b) + abs(a - b) * ((s2 - s3) / (s1 - s3) if s1 > s3 else 0))


def draw_load_line(plot: Plot, state: complex, factors: list[float], unit: Unit) -> None:
    """From the origin through the state of stress, to where it meets each criterion."""
    plot.curve([0j, state * max([1, *factors])], _LOAD_LINE, "load line")
    for factor in factors:
        plot.canvas.dot(plot(state * factor), 3, WHITE, Pen(BLUE))
    plot.canvas.dot(plot(state), 3.2, RED, _LOAD_LINE)
    pair = ", ".join(numeral(unit.from_si(part)) for part in (state.real, state.imag))
    plot.canvas.label(f"({pair})", (plot(state), plot(state) * -1j), (plot(state), plot(state) * 1j), colour=RED)


@figure_of(Element, order=40)
def failure_envelope(element: Element, numbers: Numbers) -> Iterator[Figure]:
    judged = {node.step: numbers.actual(node) for node in numbers.used if node.owner is element and node.step in _STEPS}
    factors = {
        theory: judged[theory.step] for theory in THEORIES.values() if math.isfinite(judged.get(theory.step, math.nan))
    }
    if not factors:
        return
    names, nodes = ("AB", (element.sA, element.sB)) if element.is_plane else ("13", (element.s1, element.s3))
    state, unit = complex(*map(numbers.actual, nodes)), numbers.unit_for(STRESS)
    envelopes = [_envelope(theory, element, numbers) for theory in factors]
    corners = [point for pieces in envelopes for piece in pieces for point in piece]
    plot = Plot.around([*corners, state, *(state * factor for factor in factors.values())], 290 + 270j, equal=True)
    plot.axes(*(titled(f"$σ_{name}$", unit) for name in names))
    pens = [Pen(BLUE, 1.7, dashes) for dashes in DASHES]
    for pieces, pen in zip(envelopes, pens, strict=False):
        for piece in pieces:
            plot.curve(piece, pen, "envelope")
    draw_load_line(plot, state, list(factors.values()), unit)
    plot.ticks(unit)
    plot.legend(zip(pens, (f"{theory.title}: $n$ = {numeral(n)}" for theory, n in factors.items()), strict=False))
    note = "The filled dot is the state of stress, and the load line meets each envelope at n times it."
    note += "" if element.is_plane else " The middle principal stress keeps its place between the other two."
    yield plot.canvas.figure(f"Failure envelope for the element{of_element(element, numbers)}", note)
