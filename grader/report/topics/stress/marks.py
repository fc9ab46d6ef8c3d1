"""Where a stress element is, on the sketch of its structure."""

from __future__ import annotations

import numpy as np

from grader.graph.nodes import Array
from grader.report.drawings.canvas import INK, UP, WHITE, Pen, box
from grader.report.drawings.lettering import symbol
from grader.report.drawings.view import direction_name
from grader.report.topics.stress.headings import letter_of
from grader.report.topics.structures.dimensions import coordinates
from grader.report.topics.structures.drawing import MARKS, StructureDrawing, unit
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.stress.bar_elements import BarElement
from grader.vocabulary.stress.spots import OFFSET

_HIDDEN = Pen(INK, 1.1, "2 2")


def _share(drawing: StructureDrawing, section: Section, offset: Array) -> float:
    """How far out from the axis a point is, if the surface is 1."""
    depth = section.depth and not drawing.numbers.is_secret(section.depth) and drawing.numbers.actual(section.depth)
    return min(2 * float(np.linalg.norm(offset)) / depth, 1.0) if depth else 1.0


@MARKS.register(BarElement)
def _mark(drawing: StructureDrawing, name: str, element: BarElement) -> None:
    """Only one that the author placed: finding a peak or a critical point is the student's work."""
    if not (name and element.offset and element.section.point):
        return
    found = drawing.locate(element.section.point) if element.section.structure is drawing.structure else None
    if found is None or any(map(drawing.numbers.is_secret, element.offset)):
        return
    index, spot = found
    index = index if index in element.section.segments else element.section.segments[0]
    segment, offset = drawing.layout.segments[index], drawing.numbers.vector(element.offset)
    axis = unit(drawing.places[segment.end] - drawing.places[segment.start])
    offset = offset - axis * (offset @ axis)
    side = drawing.view(unit(offset))
    is_placed = element.spot.step is OFFSET
    centre = spot + side * drawing.halves[index] * (_share(drawing, segment.section, offset) if is_placed else 1)
    # One on the outline is seen edge on, though the line of sight may pass a little to its other side.
    is_hidden = not offset.any() or unit(offset) @ drawing.view.outward < -1e-9
    if is_hidden:
        drawing.canvas.shape(box(centre, 4, 4j), "none", _HIDDEN, part="hidden element")
    else:
        drawing.canvas.shape(box(centre, 3.5, 3.5j), WHITE, part="element")
        drawing.canvas.dot(centre, 0.8, INK)
    is_alone = sum(isinstance(each, BarElement) for each in drawing.numbers.problem.names.values()) == 1
    letter = name if letter_of(element) or not is_alone else ""
    drawing.canvas.label(letter and symbol(letter), (centre, side or UP))
    where = f"on the {direction_name(offset)} side" if offset.any() else "on the axis"
    if is_placed and offset.any():
        where = f"at {coordinates(element.offset, drawing.numbers)} from the centroid".replace("$", "")
    square = "dashed square" if is_hidden else "small square"
    which = f"element {letter}" if letter else "the point to consider"
    drawing.notes.append(f"The {square} is {which}, {where}{', hidden in this view' * bool(is_hidden)}.")
