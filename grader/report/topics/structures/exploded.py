"""A structure taken apart: the free body of each rigid piece and of each pin, and the force in each link."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from grader.graph.nodes import Array
from grader.mechanics.statics import Reactions
from grader.report.drawings.canvas import BLUE, GREY, RED, UP, WHITE, Canvas, Figure, Pen, fitted
from grader.report.drawings.figures import figure_of
from grader.report.drawings.lettering import amount, numeral, symbol
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.space import heading
from grader.report.drawings.view import AXES
from grader.report.notation import unit_text
from grader.report.topics.structures import arrows, members
from grader.report.topics.structures.callouts import label_member, member_name
from grader.report.topics.structures.drawing import RigidPiece, StructureDrawing, pieces_of, unit
from grader.report.topics.structures.figures import ARROWS_EXPLAINED, draw_loaded, finish, has_arrows, name_of
from grader.report.topics.structures.imposed import totals_at
from grader.report.topics.structures.joints import draw_pins
from grader.units import FORCE, MOMENT
from grader.vocabulary.structures.bodies import Body, PointLoad, Support
from grader.vocabulary.structures.layout import HingeSide
from grader.vocabulary.structures.structure import Structure

_MOST_PIECES = 8
_MOST_PINS = 8
_MOST_NUMBERED = 25  # members of a truss; any more are marked only T or C
_ENLARGED = 1.22  # into the room that dimensions would take
_CELL = 235.0
_SPOKE = 46.0
_STRAINED = {1: (Pen(BLUE, 2.6), "T"), -1: (Pen(RED, 4.6), "C"), 0: (Pen(GREY, 1.2, "4 3"), "")}


@dataclass(frozen=True)
class Exerted:
    """A force or a couple that a support, a pin or a link exerts on a `joint` of the plan, which is at `point`."""

    joint: int
    point: int
    vector: Array
    is_couple: bool
    source: Support | HingeSide | Body | None  # None for the loads


def exerted(structure: Structure, numbers: Numbers) -> list[Exerted]:
    """Read from the solver's own ties. One force along a line is kept whole, and any other is in components."""
    solved: Reactions = numbers.scope[structure.equilibrium]
    held, layout, connections = solved.held, structure.layout, list(structure.unknowns)
    wrenches = numbers.entry(held.local, 2) * numbers.entry(solved.amounts, 1)[held.unknown, None]
    pins = {side.joint: layout.joint[side.hinge.point] for side in layout.sides}
    totals: dict[tuple[int, int], Array] = {}
    for tie, site, wrench in zip(held.tie[held.unknown], held.sites, wrenches, strict=True):
        key = int(tie), layout.plan.sites[site]
        totals[key] = totals.get(key, 0) + wrench
    found = []
    for (tie, joint), wrench in totals.items():
        for is_couple, vector in ((False, wrench[:3]), (True, wrench[3:])):
            vector = np.where(abs(vector) > 1e-9 * abs(vector).max(), vector, 0)
            parts = [vector] if connections[tie].tie.unknowns == 1 else AXES * vector
            source = connections[tie].source
            found += [Exerted(joint, pins.get(joint, joint), part, is_couple, source) for part in parts if part.any()]
    return found


def _text(drawing: StructureDrawing, each: Exerted, *, short: bool = False) -> str:
    """A link's force is named after it."""
    shown = drawing.numbers.unit_for(MOMENT if each.is_couple else FORCE)
    value = float(np.linalg.norm(each.vector))
    size = numeral(shown.from_si(value)) if short else amount(value, shown)
    if isinstance(each.source, Body) and (name := member_name(drawing, drawing.layout.of(each.source)[0])):
        return f"${name}$: {size}"
    return size


def _pulls(drawing: StructureDrawing, each: Exerted) -> bool:
    if not isinstance(each.source, Body):
        return False
    middle = drawing.actual[[drawing.layout.joint[point] for point in each.source.points]].mean(0)
    return bool((middle - drawing.actual[each.point]) @ each.vector > 0)


def _piece(
    structure: Structure, numbers: Numbers, piece: RigidPiece, forces: list[Exerted], room: float
) -> Iterator[Figure]:
    drawing, layout = StructureDrawing(structure, numbers, piece, room), structure.layout
    draw_loaded(drawing)
    for each in sorted(forces, key=lambda each: not isinstance(each.source, Body)):
        if each.joint in piece.joints:
            draw = arrows.draw_couple if each.is_couple else arrows.draw_force
            style = replace(
                arrows.REACTING, sense=1 if _pulls(drawing, each) else -1, keeps_side=isinstance(each.source, Body)
            )
            draw(drawing, each.point, unit(each.vector), _text(drawing, each), style)
    if not has_arrows(drawing):
        return
    notes = [ARROWS_EXPLAINED, "Those with hollow heads come from the supports and the other bodies."]
    acting = [load for load in structure.loads if isinstance(load, PointLoad)] + structure.supports
    apart = {layout.joint[each.point] for each in acting}.intersection(drawing.joints) - piece.joints
    if names := ", ".join(filter(None, (layout.points[joint].name for joint in sorted(apart)))):
        notes.append(f"A load or a support at {names} acts on the pin, and so is not drawn here.")
    bodies = list(dict.fromkeys(each.body for each in drawing.segments.values()))
    name = name_of(bodies)
    if name == name_of([]) or len(piece.segments) < sum(len(layout.of(body)) for body in bodies):
        ends = (
            layout.points[joint].name or "a point" for joint in (drawing.runs[0].joints[0], drawing.runs[-1].joints[-1])
        )
        name = "{} from {} to {}".format("the part" if name == name_of([]) else name, *ends)
    yield finish(drawing, f"Free body of {name} {structure.label}".rstrip(), notes)


def _link_forces(structure: Structure, numbers: Numbers, room: float) -> Iterator[Figure]:
    """Not of links that lie along each other, which the free bodies of their ends show better."""
    drawing, shown = StructureDrawing(structure, numbers), numbers.unit_for(FORCE)
    if drawing.overlaps.levels:
        return
    canvas, marks, is_numbered = drawing.canvas, [], len(drawing.segments) <= _MOST_NUMBERED
    drawing.spots = [spot * _ENLARGED * room for spot in drawing.spots]
    for index, segment in drawing.segments.items():
        force = numbers.actual(structure.forces_of(segment.body)[0])
        pen, letter = _STRAINED[int(np.sign(force))]
        canvas.line(drawing.ends_of(index), pen, f"member {letter}".strip())
        size = numeral(shown.from_si(abs(force))) if is_numbered or not force else ""
        marks.append((index, f"{size} {letter}".strip(), pen.colour))
    draw_pins(drawing, as_set=False)
    for index, text, colour in marks:
        start, end = drawing.ends_of(index)
        # A number that is set into a level member would hide most of it.
        places = (start + (end - start) * share for share in (0.5, 0.33, 0.67, 0.25, 0.75))
        if abs((end - start).imag) < 24 or not any(canvas.inset(text, place, colour) for place in places):
            middle = sum(drawing.spots) / len(drawing.spots)
            label_member(drawing, [index], text, colour, (start + end) / 2 - middle + 0.01 * UP)
    members.name_points(drawing)
    explanation = f"In {unit_text(shown)}. " * is_numbered + "T is tension and C is compression."
    explanation += " A dashed member carries nothing." * any(text == "0" for _, text, _ in marks)
    yield canvas.figure(f"Forces in the members {structure.label}".rstrip(), explanation)


def _draw_pin(canvas: Canvas, drawing: StructureDrawing, joint: int, centre: complex, forces: list[Exerted]) -> None:
    """A link's arrow lies where the link does. Any other goes on a side that is free, or else further out."""
    taken: list[complex] = []
    canvas.dot(centre, 3.4, WHITE, part="pin")
    for each in sorted(forces, key=lambda each: not isinstance(each.source, Body)):
        forward = heading(drawing.view(each.vector))
        sides = (
            [forward if _pulls(drawing, each) else -forward] if isinstance(each.source, Body) else [-forward, forward]
        )
        side = min(sides, key=lambda side: sum(abs(side - other) < 0.3 for other in taken))
        aside = 9j * side * sum(abs(side - other) < 0.15 for other in taken)
        taken.append(side)
        near, far = centre + aside + 6 * side, centre + aside + _SPOKE * side
        style = arrows.REACTING if each.source else arrows.APPLIED
        canvas.arrow([near, far] if side == forward else [far, near], style.pen, style.part, style.hollow)
        canvas.label(_text(drawing, each, short=True), (far, side), colour=style.pen.colour)
    turns = (complex(np.exp(0.25j * np.pi * step)) for step in (3, 1, 5, 7, 2, 4, 6, 0))
    free = max(turns, key=lambda turn: round(min(abs(turn - side) for side in taken), 2))
    canvas.label(symbol(drawing.layout.points[joint].name), (centre + 4 * free, free))


def _pins(
    structure: Structure, numbers: Numbers, forces: list[Exerted], on_pieces: set[int], room: float
) -> Iterator[Figure]:
    """Those that belong to no body, and that do more than pass one force on."""
    layout, acting = structure.layout, dict[int, list[Exerted]]()
    loads = totals_at([load for load in structure.loads if isinstance(load, PointLoad)], layout, numbers)
    applied = [Exerted(joint, joint, part, False, None) for joint, total in loads.items() for part in AXES * total]
    for each in (*forces, *applied):
        if each.joint < len(layout.points) and each.joint not in on_pieces and each.vector.any() and not each.is_couple:
            acting.setdefault(each.joint, []).append(each)
    shown = {
        joint: each
        for joint, each in sorted(acting.items())
        if len(sources := {id(one.source) for one in each}) > 2 or (len(sources) == 2 and _is_of_a_truss(each))
    }
    if 0 < len(shown) <= _MOST_PINS:
        drawing, canvas = StructureDrawing(structure, numbers), Canvas()
        for rank, (joint, own) in enumerate(shown.items()):
            _draw_pin(canvas, drawing, joint, complex(_CELL * room * (rank % 2), -0.62 * _CELL * (rank // 2)), own)
        explanation = f"In {unit_text(numbers.unit_for(FORCE))}. A member in tension pulls on its joint, "
        explanation += "and one in compression pushes. Loads have solid heads."
        title = "Free bodies of the joints" if len(shown) > 1 else "Free body of the joint"
        yield canvas.figure(f"{title} {structure.label}".rstrip(), explanation)


def _is_of_a_truss(forces: list[Exerted]) -> bool:
    return not any(isinstance(each.source, Support) for each in forces) and any(
        isinstance(each.source, Body) for each in forces
    )


@figure_of(Structure, order=20)
def taken_apart(structure: Structure, numbers: Numbers) -> Iterator[Figure]:
    if not (structure.layout.is_jointed or structure.couplings):
        return
    pieces, forces = pieces_of(structure.layout), exerted(structure, numbers)
    for piece in pieces if len(pieces) <= _MOST_PIECES else ():
        yield from fitted(partial(_piece, structure, numbers, piece, forces))
    bodies = structure.layout.bodies
    if not pieces and len(bodies) > 1 and all(body.kind != "torsion spring" for body in bodies):
        yield from fitted(partial(_link_forces, structure, numbers))
    yield from fitted(partial(_pins, structure, numbers, forces, {joint for piece in pieces for joint in piece.joints}))
