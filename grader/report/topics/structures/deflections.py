"""Deflections and rotations, by the unit-load method."""

from __future__ import annotations

import math

import numpy as np
from numpy.polynomial.polynomial import polyint

from grader.graph.nodes import Array, Node
from grader.mechanics.deflection import Deformation
from grader.prose import listed
from grader.report.topics.structures.changes import actual_state, built_up
from grader.report.topics.structures.formulas import DS, added, in_powers, is_constant, net
from grader.report.topics.structures.free_bodies import AXES, Action, Geometry, names_latex
from grader.report.topics.structures.headings import where
from grader.report.topics.structures.peaks import bent_span, from_start, is_root, place_line
from grader.report.topics.structures.spans import (
    BENDING,
    STRETCHING,
    TWISTING,
    BarSpan,
    Mode,
    layers_of,
    spans_of,
    unit_state,
)
from grader.report.topics.structures.statics import statics_of
from grader.report.topics.structures.strains import rigidity
from grader.report.topics.structures.tables import forces_table
from grader.report.topics.structures.wording import direction_words, link_name, name_at, title_of
from grader.report.topics.structures.work import TooLongError, UnwritableError, VirtualWork, WorkTerm, require_total
from grader.report.worked.presenters import works_out
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import QUOTIENT, Line, Term, Topic, bare, formula, lines_in, signed_sum, times
from grader.units import FORCE, LENGTH, MOMENT, parse_unit
from grader.vocabulary.core.values import Thing
from grader.vocabulary.structures.cuts import POSITION
from grader.vocabulary.structures.stiffness import DEFLECTION, PEAK_ACROSS, PEAK_ALONG, ROTATION, PeakDeflection
from grader.vocabulary.structures.structure import Structure

_METHOD = (
    "By the unit-load method (virtual work, or Castigliano). Capitals are the forces under the loads, and small "
    "letters are those under a unit force, or a unit couple for a rotation, at the place in question."
)


def is_deflection(scenario: Scenario, owner: Thing, node: Node) -> bool:
    return bool(node.inputs) and isinstance(scenario.scope[node.inputs[0]], Deformation)


def deflected(node: Node) -> Structure:
    structure = node.inputs[0].owner
    assert isinstance(structure, Structure)
    return structure


def strains(scenario: Scenario, whole: Structure) -> dict[Mode, list[Node]]:
    """The kinds of strain energy that the structure holds, each with the stiffnesses that resist it."""
    if not statics_of(scenario, whole).geometry.is_plain:
        return {}
    spans = scenario.scope[whole.diagram].spans
    lengths = scenario.scope[whole.frame].lengths
    forces = [spans.at(share * lengths) for share in (0.0, 0.4, 1.0)]
    found: dict[Mode, list[Node]] = {}
    for index, segment in enumerate(whole.layout.segments):
        E, G, (A, I, I_lateral, J) = *map(segment.material.perhaps, "EG"), segment.section.properties
        resisting = {"N": (E, A), "T": (G, J), "Mu": (E, I_lateral), "Mv": (E, I)}
        for strain, (name, nodes) in zip((STRETCHING, TWISTING, BENDING, BENDING), resisting.items(), strict=True):
            carried = any(np.ravel(np.broadcast_arrays(getattr(each, name), lengths)[0])[index] for each in forces)
            if carried and all(node.step.role != "placeholder" for node in nodes):
                found.setdefault(strain, []).extend(nodes)
    return found


def needs_of(scenario: Scenario, node: Node, line: Line) -> None:
    """What it rests on, where the sum itself is not shown."""
    whole = deflected(node)
    statics, strained = statics_of(scenario, whole), strains(scenario, whole)
    line.needs += [*statics.loading(), *lines_in(*(scenario.term(n) for each in strained.values() for n in each))]


def _direction(scenario: Scenario, node: Node) -> Array:
    """That of the unit load. A peak is counted the way that it moves."""
    if node.step in (DEFLECTION, ROTATION):
        return np.asarray(AXES[node.inputs[2].value])
    geometry = statics_of(scenario, deflected(node)).geometry
    place = scenario.scope[node.inputs[1]]
    moved = scenario.scope[node.inputs[0]].at(place.segment, place.offset).reshape(2, 3)[0]
    along = np.array([scenario.number(part) for part in node.inputs[2:]])
    if node.step is PEAK_ACROSS:
        _, *across = geometry.axes(geometry.place(node.inputs[1])[0])
        along = sum((moved @ axis * axis for axis in across), np.zeros(3)) if scenario.number(node) else across[0]
    elif node.step is PEAK_ALONG and moved @ along < 0:
        along = -along
    return np.asarray(along / np.linalg.norm(along))


def _unit_load(geometry: Geometry, segment: int, offset: float, direction: Array, is_couple: bool) -> list[Action]:
    """A link hands it on to its two pins."""
    at, ends = geometry.along(segment, offset), geometry.layout.segments[segment]
    if ends.body.is_link:
        first, last = geometry.points[ends.start], geometry.points[ends.end]
        length = np.linalg.norm(last - first)
        if ends.body.kind == "torsion spring" or not is_couple:
            shares = {ends.start: 1 - offset / length, ends.end: offset / length}
            return [Action(None, float(own), direction, geometry.points[j], j, is_couple) for j, own in shares.items()]
        across = np.cross(direction, last - first) / length**2
        return [Action(None, -1, across, first, ends.start), Action(None, 1, across, last, ends.end)]
    is_at_start = geometry.joint_at(segment, offset) == ends.start
    return [Action(None, 1.0, direction, at, geometry.tree.segments[segment][not is_at_start], is_couple)]


def _by_unit_load(scenario: Scenario, node: Node, line: Line, slope_at: tuple[int, Array] | None = None) -> None:
    """Of the node, or else of the slope at the start of a segment of its structure, about an axis."""
    whole, is_turn = deflected(node), bool(slope_at) or node.step is ROTATION
    statics = statics_of(scenario, whole)
    geometry, unknowns = statics.geometry, statics.unknowns
    if line.value is None or not geometry.is_as_planned:
        raise UnwritableError
    if statics.compatibility.is_too_large:
        raise TooLongError
    segment, offset = (slope_at[0], 0.0) if slope_at else geometry.place(node.inputs[1])
    at, segment = geometry.along(segment, offset), layers_of(geometry, segment)[0]
    offset = float(np.linalg.norm(at - geometry.along(segment, 0)))
    direction = slope_at[1] if slope_at else _direction(scenario, node)
    loads, joint = (
        _unit_load(geometry, segment, offset, direction, is_turn),
        geometry.joint_at(segment, offset),
    )
    if (held := unknowns.balancing(loads)) is None:
        if line.value:
            raise UnwritableError
        line.remark = "The structure is taken to stay in its plane."
        return None
    name, is_named = name_at(scenario, geometry, at) if joint is None else (geometry.names[joint], True)
    is_inside = joint is None and not geometry.layout.segments[segment].body.is_link
    spans = list(spans_of(geometry, (segment, offset, name) if is_inside else None))
    unit = unit_state(unknowns, spans, held, loads, MOMENT if is_turn else FORCE)
    work = VirtualWork(statics, actual_state(statics, spans), [unit], line.topic)
    works = [*work.elastic(unit, work.real), *work.imposed(unit)]
    works += [each for rank in range(len(held)) for each in work.moved(unit, rank, work.allowed(rank))]
    require_total(works, line.value)
    if not works:
        line.remark = "Nothing that deforms moves it this way."
        return None
    if any(body.is_rigid and not body.is_link for body in whole.layout.bodies) and all(
        each.span and each.span.body.is_link for each in works
    ):
        return _by_geometry(work, works, line)
    kind = "couple about" if is_turn else "force along"
    intro = f"Put a unit {kind} {direction_words(direction)} at ${names_latex([name])}$"
    if not is_named:
        intro += f", the place {where(scenario, whole, geometry.layout.segments[segment].body, node.inputs[1])}"
    if statics.compatibility.redundants:
        released = listed(
            [f"the {title_of(geometry, unknowns.each[rank])}" for rank in statics.compatibility.redundants]
        )
        intro += f". It may be carried without {released}, as any forces that balance it will do"
    forces_table(work, "unit load", intro + ". By equilibrium:", ["Loads", "Unit load"])
    return work.write(line, works)


def _by_geometry(work: VirtualWork, works: list[WorkTerm], line: Line) -> None:
    """Where only links deform, and what they hold is rigid."""
    terms = []
    for span in dict.fromkeys(each.span for each in works if each.span):
        mode = TWISTING if span.body.kind == "torsion spring" else STRETCHING
        own, parts = built_up(work.statics, [span], mode, line.topic, misfit=True)
        title = (
            f"{'twist' if mode is TWISTING else 'change of length'} of {link_name(work.statics.geometry, span.body)}"
        )
        unit = parse_unit("rad") if mode is TWISTING else work.statics.units.of(LENGTH)
        change = Line(title, rf"\delta_{{{span.name()}}}", net([each.value for each in parts]), unit, topic=line.topic)
        own.write(change, parts)
        terms.append(times(work.force(work.virtual[0], span, mode) or bare(0), work.statics.reusing(change)))
    line.formula = added(terms)
    line.cancels = sum(abs(each.value) for each in works) / abs(line.value or math.inf)
    line.remark = (
        "The rigid parts keep their shape, so by the geometry of small motions this is in proportion to each change. "
        "Each factor is also the force in that member under a unit load here."
    )


@works_out(of=Thing, when=is_deflection)
def by_unit_load(scenario: Scenario, owner: Thing, node: Node, line: Line) -> None:
    whole = deflected(node)
    try:
        _by_unit_load(scenario, node, line)
    except UnwritableError as error:
        needs_of(scenario, node, line)
        line.remark = f"The sum of the unit-load method {error.words}."
    if node.step in (DEFLECTION, ROTATION):
        body = whole.layout.segments[statics_of(scenario, whole).geometry.place(node.inputs[1])[0]].body
        place = where(scenario, whole, body, node.inputs[1])
        line.title += f" {'about' if node.step is ROTATION else 'along'} ${'xyz'[node.inputs[2].value]}$ {place}"


def _topic(scenario: Scenario, whole: Structure) -> Topic:
    """A structure's deflections stand under one heading, where the method is said once."""
    return Topic((whole, "deflection"), scenario.heading("Deflection"), "", _METHOD, whole, scenario.scope)


@works_out(of=Structure, when=is_deflection)
def _deflection(scenario: Scenario, whole: Structure, node: Node, line: Line) -> None:
    line.topic = _topic(scenario, whole)
    by_unit_load(scenario, whole, node, line)


def _slope(scenario: Scenario, node: Node, span: BarSpan, axis: Array, turn: float) -> Term | None:
    """At the start of a span. One that the problem asks for is not worked twice."""
    for each in (each for each in node.inputs[0].users if each.step is ROTATION):
        sense, at = round(float(_direction(scenario, each) @ axis)), span.geometry.place(each.inputs[1])
        if np.allclose(span.geometry.along(*at), span.ends[0]) and math.isclose(sense * scenario.number(each), turn):
            return signed_sum([(sense, scenario.term(each))])
    start, topic = names_latex(span.names[:1]), _topic(scenario, deflected(node))
    slope = Line(f"slope at ${start}$", rf"\theta_{{{start}}}", turn, parse_unit("rad"), topic=topic)
    try:
        _by_unit_load(scenario, node, slope, (span.layers[0], axis))
    except UnwritableError:
        return None
    return scenario.working.add(slope, (slope.symbol, topic))


def _zero_slope(scenario: Scenario, peak: PeakDeflection) -> list[Line]:
    """The slope at the start of the span, with the curvature integrated from there. Nothing if that does not serve."""
    node, whole = peak.magnitude, peak.structure
    if scenario.value(node) is None or not (found := bent_span(scenario, whole, peak.place)):
        return []
    span, mode, moment, s = found
    [segment], axis = span.layers, span.balance(mode).axis
    turn = float(scenario.scope[node.inputs[0]].at(np.array([segment]), np.zeros(1)).reshape(2, 3)[1] @ axis)
    stiffness = span.rigidity(mode, segment)
    if not (span.gives(mode) and is_constant(stiffness) and is_root(polyint(moment, k=turn * stiffness[0]), s)):
        return []
    if not (slope := _slope(scenario, node, span, axis, turn)):
        return []
    resisting, area = rigidity(scenario, span, mode, segment), in_powers(scenario, polyint(moment), MOMENT * LENGTH)
    law = formula(rf"\theta(s) = #1 + \int_0^s \frac{{M}}{{\mathit{{EI}}}} {DS} = 0", slope)
    line = place_line(
        scenario, "where the slope is zero", span, s, formula("M(s) = #1", in_powers(scenario, moment, MOMENT)), law
    )
    line.substituted = (
        formula("#1 + #2 = 0", slope, formula(QUOTIENT, area, resisting)) if turn else formula("#1 = 0", area),
    )
    line.topic, line.needs = _topic(scenario, whole), lines_in(resisting)
    line.remark = "This is the root that lies within the span."
    return [scenario.working.add(line)]


def _place(scenario: Scenario, peak: PeakDeflection) -> list[Line]:
    return scenario.once((_zero_slope, peak.place), lambda: _zero_slope(scenario, peak))


@works_out(of=PeakDeflection, when=is_deflection)
def _peak(scenario: Scenario, peak: PeakDeflection, node: Node, line: Line) -> None:
    line.needs += _place(scenario, peak)
    _deflection(scenario, peak.structure, node, line)
    line.remark = f"It is greatest {where(scenario, peak.structure, peak.body, peak.place)}. {line.remark}".strip()


@works_out(POSITION, of=PeakDeflection)
def _place_of_peak(scenario: Scenario, peak: PeakDeflection, node: Node, line: Line) -> None:
    line.unit, line.topic = line.unit if line.name else scenario.working.units.span, _topic(scenario, peak.structure)
    line.needs = [*statics_of(scenario, peak.structure).dimensions]
    if place := _place(scenario, peak):
        line.formula = from_start(scenario, place[0], scenario.number(node))
    else:
        line.needs += lines_in(scenario.term(peak.magnitude))
