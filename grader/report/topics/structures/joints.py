"""What joins one body to another: pins, hinges and gears."""

from __future__ import annotations

from grader.mechanics.frames import axes_along
from grader.report.drawings.canvas import GREY, UP, WHITE
from grader.report.drawings.space import across, heading
from grader.report.drawings.view import direction_name
from grader.report.topics.structures.drawing import StructureDrawing, is_parallel, pieces_of
from grader.report.topics.structures.expressions import named, written
from grader.report.topics.structures.springs import draw_spiral
from grader.report.topics.structures.supports import rate_about, support_symbol
from grader.units import LENGTH
from grader.vocabulary.structures.bodies import Support
from grader.vocabulary.structures.joints import Mesh

_PIN = 3.4


def draw_pins(drawing: StructureDrawing, *, as_set: bool) -> None:
    """A hinge that parts every bar is as wide as they are. A pin through a bar that carries on lies within it."""
    layout, canvas = drawing.layout, drawing.canvas
    hinges = {layout.joint[side.hinge.point]: side.hinge for side in layout.sides}
    links = [each for each in layout.segments if each.body.is_link and each.body.kind != "torsion spring"]
    plates = {joint for joint, _ in drawing.overlaps.plates(drawing.segments)}
    pins = {*hinges, *(joint for each in links for joint in (each.start, each.end))} - plates
    pieces = [set(piece.segments) for piece in pieces_of(layout)]
    for joint in sorted(pins.intersection(drawing.joints)):
        here, spot = drawing.segments_at(joint), drawing.spots[joint]
        is_parted = joint in hinges and len(here) > 1 and all(len(piece.intersection(here)) < 2 for piece in pieces)
        radius = _PIN if drawing.segments[here[0]].body.is_link else 2.6
        canvas.dot(spot, drawing.half_at(joint) + 1 if is_parted else radius, WHITE, part="pin")
        if as_set and (hinge := hinges.get(joint)) and hinge.direction:
            axis = drawing.numbers.vector(hinge.direction)
            if hinge.stiffness:
                end = draw_spiral(canvas, spot, UP, drawing.half_at(joint))
                canvas.label(rate_about(drawing, hinge), (end, UP), (2 * spot - end, -UP))
            elif not (drawing.view.is_flat and is_parallel(axis, drawing.view.outward)):
                canvas.label(f"hinge about {direction_name(axis).lstrip('+−')}", (spot, -UP), colour=GREY)
    if as_set and canvas.has("pin"):
        drawing.notes.append(f"A small circle is a {'pin' if drawing.view.is_flat else 'pin or a ball joint'}.")


@support_symbol("mesh")
def _gears(drawing: StructureDrawing, mesh: Support, joint: int) -> None:
    """They touch on the line between their centres. Sizes that are to be found are drawn alike."""
    assert isinstance(mesh, Mesh)
    canvas, numbers, view = drawing.canvas, drawing.numbers, drawing.view
    joints = [drawing.layout.joint[point] for point in mesh.points]
    sizes = [1.0, 1.0] if any(map(numbers.is_secret, mesh.sizes)) else [numbers.actual(size) for size in mesh.sizes]
    for own, other, size, node in zip(joints, joints[::-1], sizes, mesh.sizes, strict=True):
        centre, axis = drawing.spots[own], drawing.bars_from(own)[0]
        spoke = (drawing.spots[other] - centre) * min(max(size / sum(sizes), 0.2), 0.8)
        if view.is_flat:
            radius = abs(across(spoke, heading(view(axis))))
        else:
            radius = abs(spoke) / abs(view(axes_along(axis, drawing.places[other] - drawing.places[own])[1]))
        disc = drawing.add_disc("gear", centre, axis, radius)
        disc.draw()
        text = named("r", node, numbers) if node.dimension == LENGTH else f"{written(node, numbers)} teeth"
        canvas.label(text, (centre - spoke, -spoke), *disc.anchors()[2:])
