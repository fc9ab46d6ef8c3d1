"""Formulas of the distance s along a span, and their integrals."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from grader.graph.nodes import Array, Node, same
from grader.report.topics.structures.free_bodies import Action, Geometry
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import (
    HYPOTENUSE,
    NEGATIVE,
    QUOTIENT,
    Formula,
    Line,
    Number,
    Term,
    Topic,
    bare,
    formula,
    product,
    signed_sum,
    split_sign,
    times,
)
from grader.units import FORCE, LENGTH, MOMENT, RATIO, Dimension
from grader.vocabulary.structures.positions import running_distances, varying

S = Formula("s", ())
DS = r"\, \mathit{ds}"


def amount_of(scenario: Scenario, value: float, dimension: Dimension) -> Number:
    return Number(float(value), scenario.working.units.compound(dimension), is_rounded=bool(dimension.mass))


def added(terms: Sequence[Term]) -> Term:
    return signed_sum([(1, term) for term in terms]) if terms else bare(0)


def _power(base: Term, power: int) -> Term | None:
    return formula(f"{{#1}}^{{{power}}}", base) if power > 1 else base if power else None


def in_powers(scenario: Scenario, factors: Array, dimension: Dimension) -> Term:
    """A polynomial in s."""
    if len(factors) == 1:
        return amount_of(scenario, factors[0], dimension)
    return added(
        [
            times(amount_of(scenario, factor, dimension / LENGTH**power), _power(S, power))
            for power, factor in enumerate(factors)
            if factor
        ]
    )


def integrated(scenario: Scenario, factors: Array, dimension: Dimension, length: float) -> tuple[Term, float, float]:
    """The same from 0 to a length, power by power; with its value, and what that would be if nothing cancelled."""
    terms, values = [], factors * length ** np.arange(1, len(factors) + 1) / np.arange(1, len(factors) + 1)
    for power, factor in enumerate(factors, 1):
        if abs(values[power - 1]) > 1e-9 * abs(values).max():
            reach = _power(amount_of(scenario, length, LENGTH), power)
            term = times(amount_of(scenario, factor, dimension / LENGTH ** (power - 1)), reach)
            terms.append(formula(QUOTIENT, term, bare(power)) if power > 1 else term)
    return added(terms), net(values), float(abs(values).sum())


def is_constant(samples: Array) -> bool:
    return bool(np.ptp(samples) <= 1e-9 * abs(samples).max())


def net(values: Array | Sequence[float]) -> float:
    """Their sum, which is zero if only round-off is left of it."""
    return float(np.sum(values)) if abs(np.sum(values)) > 1e-8 * np.abs(values).sum() else 0.0


def integral(scenario: Scenario, integrand: Term, length: float) -> Term:
    return formula(rf"\int_{{0}}^{{#1}} #2 {DS}", amount_of(scenario, length, LENGTH), integrand)


def along(scenario: Scenario, geometry: Geometry, node: Node, start: Array, end: Array) -> Term:
    """A node as a formula of s, which runs from one place towards another."""
    model = geometry.structure.model
    if node not in varying(model):
        return scenario.term(node)
    if node.dimension and is_constant(samples := geometry.sampled(node, start, end)):
        return Number(float(samples[0]), scenario.working.units.of_node(node, samples[0]))
    if origin := running_distances(model).get(node):
        arm, heading = start - geometry.vector(origin), (end - start) / np.linalg.norm(end - start)
        ahead, aside = (
            float(each) if abs(each) > 1e-9 * geometry.size else 0.0
            for each in (arm @ heading, np.linalg.norm(np.cross(arm, heading)))
        )
        way = signed_sum([(1, amount_of(scenario, ahead, LENGTH)), (1, S)]) if ahead else S
        if aside:
            return formula(HYPOTENUSE, way, amount_of(scenario, aside, LENGTH))
        if ahead >= 0:
            return way
        back = formula("#1 - #2", amount_of(scenario, -ahead, LENGTH), S)
        return back if np.linalg.norm(end - start) <= -ahead * (1 + 1e-9) else formula(r"\left|#1\right|", back)

    def inner(source: Node) -> Term:
        return along(scenario, geometry, source, start, end)

    if node.step.function is same:
        return inner(node.inputs[0])
    return scenario.formula_of(node, inner) or Formula(rf"\text{{{node.step.title}}}", ())


def resultant(scenario: Scenario, geometry: Geometry, action: Action) -> Term:
    """That of a load which is a formula of position, after which comes the place where it acts."""
    assert action.integral
    (first, last), piece, power, moment = action.integral
    intensity = along(scenario, geometry, first, piece.start, piece.end)
    if first is not last:
        final = along(scenario, geometry, last, piece.start, piece.end)
        share = in_powers(scenario, np.array([piece.first, (piece.last - piece.first) / action.length]), RATIO)
        intensity = added([intensity, product(signed_sum([(1, final), (-1, intensity)]), share)])
    sign, intensity = split_sign(intensity)
    units = scenario.working.units
    topic = Topic((geometry.structure, "loads"), scenario.heading("Resultants of the loads"), scope=scenario.scope)
    start = int(np.linalg.norm(np.array(geometry.points) - piece.start, axis=1).argmin())
    is_named = np.linalg.norm(geometry.points[start] - piece.start) <= 1e-9 * geometry.size
    words = f"${geometry.name(start)}$" if is_named else "the cut"
    title, symbol, dimension = ("resultant of the load", "W", FORCE)
    if action.is_couple:
        title, symbol, dimension = ("couple of the load", "C", MOMENT) if power else ("total torque", "T", MOMENT)
    whole = integral(scenario, product(_power(S, power), intensity), action.length)
    line = Line(title, symbol, sign * action.value, units.of(dimension), whole, topic)
    line.remark = f"Here $s$ is measured from {words}." + " The load adds up to no force." * power
    known = scenario.working.add(line, (action.integral.intensities, *piece.start))
    if known is line and not action.is_couple and np.cross(piece.end - piece.start, action.direction).any():
        above = integral(scenario, product(S, intensity), action.length)
        centroid = formula(QUOTIENT, above, line)
        scenario.working.add(Line("where it acts", r"\bar{s}", moment / action.value, units.span, centroid, topic))
    return known if sign > 0 else formula(NEGATIVE, known)
