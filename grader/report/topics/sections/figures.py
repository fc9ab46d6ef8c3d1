"""A section on the sheet; and in the solution with its centroid, its neutral axis, or the area that a joint holds."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from grader.graph.nodes import Node
from grader.graph.scope import Scope
from grader.mechanics.boundaries import NEAR
from grader.report.drawings.canvas import BLUE, DASHED, GREY, RED, RIGHT, UP, WHITE, Figure, Pen
from grader.report.drawings.figures import DRAWN_FROM, figure_of, sketcher
from grader.report.drawings.lettering import amount
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.space import along
from grader.report.topics.sections.drawing import SectionDrawing, name_of
from grader.units import ANGLE, LENGTH, STRESS
from grader.vocabulary.sections.built_up import BuiltUp
from grader.vocabulary.sections.flexure import Flexure
from grader.vocabulary.sections.outlined import Outlined
from grader.vocabulary.sections.shear_flow import ShearFlow
from grader.vocabulary.sections.steel import SteelShape
from grader.vocabulary.structures.assembly import assembly
from grader.vocabulary.structures.bodies import Body
from grader.vocabulary.structures.cuts import Cut

_MARKED = Pen(BLUE, 1.4, "7 3")
_HELD = "#9dc3ec"
_STAND_INS = (0.7, 0.35, 1.4, 0.15, 2.8, 0.05, 6.0)  # for a secret size, as multiples of a typical one


def _bars(section: Outlined, numbers: Numbers) -> list[Body]:
    return [body for body in assembly(numbers.problem.model).bodies if section in body.sections]


def _title(section: Outlined, numbers: Numbers) -> str:
    """Where the bars have several sections, it says which stretches have this one."""
    bodies = assembly(numbers.problem.model).bodies
    if len({each for body in bodies for each in body.sections}) < 2 or not _bars(section, numbers):
        named = [each for each in numbers.problem.names.values() if isinstance(each, Outlined)]
        return f"Cross-section {section.label * (len(named) > 1)}".rstrip()
    stretches = [
        f"{start.name} to {end.name}"
        for body in _bars(section, numbers)
        for own, (start, end) in zip(body.sections, pairwise(body.points), strict=False)
        if own is section and start.name and end.name and body.kind != "truss"
    ]
    return "Cross-section " + (f"from {', '.join(stretches)}" if stretches else section.label).rstrip()


def _sources(boundary: Node, numbers: Numbers) -> tuple[list[Node], list[Node]]:
    """The lengths that a boundary is made from: those that are secrets, and those that are stated."""
    secret, stated, stack, seen = [], [], [boundary], {boundary}
    while stack:
        node = stack.pop()
        is_found = node.step.role in ("root", "placeholder", "assumption")
        if (
            node.dimension == LENGTH
            and node.name
            and numbers.is_secret(node)
            and (is_found or not _passes_on(node, numbers))
        ):
            secret.append(node)
        elif node.dimension == LENGTH and node.step.role in ("given", "literal"):
            stated.append(node)
        elif not is_found:
            stack += (fresh := [source for source in node.inputs if source not in seen])
            seen.update(fresh)
    return secret, stated


def _passes_on(node: Node, numbers: Numbers) -> bool:
    """Whether it is a secret only for being a multiple or a sum of other lengths."""
    return all(each.dimension is not None and not each.dimension.mass for each in node.inputs) and any(
        map(numbers.is_secret, node.inputs)
    )


def _disguised(section: Outlined, numbers: Numbers) -> Scope | None:
    """With stand-ins for secret sizes, as a drawing to scale would give them away. None if no stand-in fits."""
    secret, stated = _sources(section.boundary, numbers)
    if not secret:
        return numbers.scope
    typical = float(np.median([size for node in stated if (size := abs(numbers.actual(node)))] or [0.1]))
    for share in _STAND_INS:
        scope = numbers.scope.replacing(dict.fromkeys(secret, np.array(share * typical)))
        fewest, most = scope[section.boundary].map(numbers.entry).layers()
        if fewest == 0 and most == 1 and np.isfinite(numbers.entry(scope[section.A])):
            return scope
    return None


def _drawn(section: Outlined, numbers: Numbers, scope: Scope | None = None) -> SectionDrawing:
    drawing = SectionDrawing(section.boundary, numbers, scope)
    drawing.fill(drawing.boundary)
    drawing.outline()
    offset, slight = drawing.box[0], NEAR * float(drawing.boundary.size)
    if abs(offset.imag) > slight or min(abs(offset.real), abs(drawing.point(section.xbar, section.ybar).real)) > slight:
        drawing.canvas.dot(0j, 2.5, WHITE)
        drawing.canvas.label("origin", (0j, -1 - 1j), (0j, 1 - 1j), (0j, 1 + 1j), colour=GREY)
    return drawing


def _view(section: Outlined, numbers: Numbers) -> str:
    """Only where its left differs from its right."""
    boundary = numbers.scope[section.shape].map(numbers.entry).boundary
    corners = np.array([side.start for side in boundary.sides])
    is_mirrored = (abs(corners[:, None] + corners.conj()).min(0) < NEAR * boundary.size).all()
    if is_mirrored or not (bars := _bars(section, numbers)):
        return ""
    return f"It is seen looking along the bar from {bars[0].points[0].name or 'its first point'}. "


@sketcher
def _sketches(numbers: Numbers) -> Iterator[Figure]:
    """A steel shape is only named, as its sizes are the student's to look up."""
    used = dict.fromkeys(node.owner for node in numbers.used if isinstance(node.owner, Outlined))
    parts = {each.part.section for whole in used if isinstance(whole, BuiltUp) for each in whole.parts if each.part}
    for section in sorted(used.keys() - parts, key=lambda each: each.boundary.span.start if each.boundary.span else 0):
        scope = _disguised(section, numbers)
        if scope is None or (isinstance(section, SteelShape) and numbers.is_secret(section.row)):
            continue
        drawing = _drawn(section, numbers, scope)
        if isinstance(section, SteelShape):
            drawing.canvas.label(name_of(section, numbers), (drawing.box[1] * drawing.scale, RIGHT))
        else:
            drawing.dimension(section)
        note = _view(section, numbers) + "It is not to scale." * (scope is not numbers.scope)
        yield drawing.canvas.figure(_title(section, numbers), note)


def _axis(drawing: SectionDrawing, through: complex, way: complex, pen: Pen, text: str, colour: str = GREY) -> None:
    corners = [complex(x.real, y.imag) for x in drawing.box for y in drawing.box]
    reaches = [along(corner - through, way) * drawing.scale for corner in corners]
    start, end = (through * drawing.scale + way * reach for reach in (min(reaches) - 12, max(reaches) + 12))
    drawing.canvas.line([start, end], pen, "axis")
    drawing.canvas.label(text, (start, -way), (end, way), colour=colour)


@DRAWN_FROM.register(Outlined)
def _geometry(section: Outlined, numbers: Numbers) -> list[Node] | None:
    return None if isinstance(section, SteelShape) and section.is_open(numbers.scope) else [section.A]


@figure_of(Outlined)
def with_centroid(section: Outlined, numbers: Numbers) -> Iterator[Figure]:
    drawing = _drawn(section, numbers)
    canvas, centroid = drawing.canvas, drawing.point(section.xbar, section.ybar)
    drawing.dimension(section)
    for way, name, node in ((RIGHT, "ȳ", section.ybar), (UP, "x̄", section.xbar)):
        is_central = abs(along(centroid - sum(drawing.box) / 2, 1j / way.conjugate())) < 1e-9
        text = f"${name}$ = {amount(numbers.actual(node), numbers.unit_for(LENGTH))}"
        _axis(drawing, centroid, way, DASHED, "" if is_central else text, RED)
    note = "The dot is the centroid."
    if section.product and numbers.actual(section.product):
        angle = numbers.actual(section.theta_p)
        _axis(
            drawing, centroid, cmath.rect(1, angle), _MARKED, f"$θ_p$ = {amount(angle, numbers.unit_for(ANGLE))}", BLUE
        )
        note += " The slanting line is the major principal axis."
    canvas.dot(centroid * drawing.scale, 3, RED, Pen(RED))
    for each in (
        section.parts if isinstance(section, BuiltUp) and len(section.parts) > 1 and section.kind != "box" else ()
    ):
        at = drawing.point(*each.centroid) * drawing.scale
        if canvas.fits(f"({each.number})", at):
            canvas.text(f"({each.number})", at, GREY)
        else:
            canvas.label(f"({each.number})", (at, RIGHT), (at, -RIGHT), (at, UP), (at, -UP), colour=GREY)
    yield canvas.figure(_title(section, numbers), _view(section, numbers) + note)


@figure_of(Flexure)
def neutral_axis(bent: Flexure, numbers: Numbers) -> Iterator[Figure]:
    picked = numbers.scope[bent.shapes]
    shape = picked.options[int(numbers.entry(picked.index))]
    stresses = bent.tension, bent.compression
    if not (shape.is_outline_exact and numbers.has_values(*stresses) and any(map(numbers.actual, bent.moments))):
        return
    drawing = SectionDrawing(shape.boundary, numbers)
    drawing.fill(drawing.boundary)
    drawing.outline()
    points = [complex(*(float(numbers.entry(part)) for part in numbers.scope[each][::-1])) for each in bent.fibres]
    high, low = map(numbers.actual, stresses)
    if high > 0 > low:
        angle, unstressed = (
            numbers.actual(bent.neutral_angle),
            points[0] + (points[1] - points[0]) * high / (high - low),
        )
        text = f"neutral axis, {amount(angle, numbers.unit_for(ANGLE))}" if angle else "neutral axis"
        _axis(drawing, unstressed, cmath.rect(1, angle), _MARKED, text, BLUE)
    for point, stress in zip(points, (high, low), strict=True):
        drawing.canvas.dot(point * drawing.scale, 3, WHITE)
        drawing.canvas.label(amount(stress, numbers.unit_for(STRESS)), (point * drawing.scale, point), colour=RED)
    view = " It is seen looking along the bar from its first point." * isinstance(bent.where, Cut)
    yield drawing.canvas.figure("The extreme fibres", "Tension is positive." + view)


@figure_of(ShearFlow)
def area_held_on(flow: ShearFlow, numbers: Numbers) -> Iterator[Figure]:
    area = flow.area
    if area is None or area.section.kind == "section" or not numbers.has_values(area.Q):
        return
    drawing = SectionDrawing(numbers.scope[area.section.shape].boundary, numbers)
    drawing.fill(drawing.boundary)
    if area.region:
        drawing.fill(drawing.own(area.region), _HELD)
    drawing.outline()
    level = numbers.actual(area.level) if area.level else 0.0
    if level:
        _axis(drawing, 1j * level, RIGHT, _MARKED, "cut", BLUE)
    _axis(drawing, 0j, RIGHT, DASHED, "neutral axis")
    yield drawing.canvas.figure("The area for Q", "It is blue." if area.region else "It is on one side of the cut.")
