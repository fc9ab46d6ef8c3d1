"""Where a peak lies that is inside a span: there the shear force is zero, or the slope."""

from __future__ import annotations

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from grader.graph.nodes import Array, Node
from grader.report.topics.structures.formulas import S, amount_of, in_powers, net
from grader.report.topics.structures.spans import BENDING, SIDEWAYS, BarSpan, Mode, layers_of, polynomial, span_of
from grader.report.topics.structures.statics import statics_of
from grader.report.worked.powers import Law, Unknown
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import Line, Term, formula, lines_in
from grader.units import FORCE, LENGTH, MOMENT
from grader.vocabulary.structures.cuts import Cut
from grader.vocabulary.structures.structure import Structure


def bent_span(scenario: Scenario, whole: Structure, place: Node) -> tuple[BarSpan, Mode, Array, float] | None:
    """The span that a place is inside, its one plane of bending, the factors of M(s), and the place's own s."""
    geometry = statics_of(scenario, whole).geometry
    segment, offset = geometry.place(place)
    if (
        not geometry.is_as_planned
        or geometry.joint_at(segment, offset) is not None
        or len(layers_of(geometry, segment)) > 1
    ):
        return None
    span = span_of(geometry, (segment,))
    moments = dict(zip((BENDING, SIDEWAYS), span.carried(scenario.scope[whole.diagram])[2:], strict=True))
    lesser, mode = sorted(moments, key=lambda each: abs(moments[each]).max())
    if abs(moments[lesser]).max() >= 1e-8 * abs(moments[mode]).max():
        return None
    factors = polynomial(moments[mode], span.length)
    return None if factors is None else (span, mode, factors, offset)


def is_root(factors: Array, s: float) -> bool:
    return bool(abs(polyval(s, factors)) < 1e-5 * polyval(s, abs(factors)))


def place_line(scenario: Scenario, title: str, span: BarSpan, s: float, *equations: Term) -> Line:
    line = Line(title, "s", s, scenario.working.units.span, equations=equations, is_expression=True)
    line.intro = f"With $s$ measured from ${span.geometry.name(span.geometry.layout.segments[span.layers[0]].start)}$:"
    return line


def from_start(scenario: Scenario, place: Line, position: float) -> Term:
    """A position along the whole body, from the `s` in its span."""
    before = net([position, -(place.value or 0)])
    return formula("#1 + #2", amount_of(scenario, before, LENGTH), place) if before else formula("{#1}", place)


def zero_shear(scenario: Scenario, cut: Cut) -> list[Line]:
    """Nothing if the cut is not at a peak of the bending moment inside a span."""
    return scenario.once((zero_shear, cut), lambda: _zero_shear(scenario, cut))


def _zero_shear(scenario: Scenario, cut: Cut) -> list[Line]:
    if not (cut.sought_as and (found := bent_span(scenario, cut.structure, cut.place))):
        return []
    span, _, moment, s = found
    shear, units, statics = polyder(moment), scenario.working.units, statics_of(scenario, cut.structure)
    if not is_root(shear, s) or scenario.value(cut.bending) is None:
        return []
    equations = (
        formula("M(s) = #1", in_powers(scenario, moment, MOMENT)),
        formula(r"V(s) = \frac{\mathit{dM}}{\mathit{ds}} = #1 = 0", in_powers(scenario, shear, FORCE)),
    )
    line = place_line(scenario, "where the shear force is zero", span, s, *equations)
    if len(powers := np.flatnonzero(shear)) == 2 and not powers[0]:
        law = Law(float(shear[0]), float(shear[powers[1]]), int(powers[1]))
        line.formula = Unknown(S, units.span, units).solve(law, Law(0.0), units.of(FORCE))
    held = (each for each in statics.side(span.layers[0], s)[1] if each.unknown is not None)
    line.topic, line.needs = scenario.topic(cut), [*statics.loading(), *lines_in(*map(statics.size, held))]
    return [scenario.working.add(line, (zero_shear, line.topic and line.topic.key))]
