"""The bars and links of a structure, and the names of their points."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from grader.report.drawings.canvas import INK, METAL, NO_LINE, UP, Pen, arc, box
from grader.report.drawings.lettering import symbol
from grader.report.drawings.space import Anchor, along, heading
from grader.report.topics.structures.dimensions import coordinates, has_coordinates
from grader.report.topics.structures.discs import in_depth
from grader.report.topics.structures.drawing import StructureDrawing, pieces_of
from grader.report.topics.structures.springs import draw_coil
from grader.vocabulary.structures.bodies import Body

_EDGE = Pen(INK, 2.6)  # half of it is covered by the fill
_SHARP = -0.05
_MOST_POINTS = 24
_MOST_COORDINATES = 4  # any more go in the caption
_SHOULDER = Pen(INK, 1)
_RIGID, _CORES = "#aab1ba", (METAL, "#c9a86a", "#8e99a6")


def _fill(drawing: StructureDrawing, body: Body) -> str:
    return _RIGID if body.is_rigid else _CORES[drawing.overlaps.levels.get(body, 0) % len(_CORES)]


def draw_members(drawing: StructureDrawing) -> None:
    """Links lie behind bars, and a core in front of its sleeve. Each rigid piece has an outline of its own."""
    levels = drawing.overlaps.levels
    layers = [[index] for index, each in drawing.segments.items() if each.body.is_link]
    pins = {drawing.layout.joint[side.hinge.point] for side in drawing.layout.sides}
    for piece in pieces_of(drawing.layout):
        shown = {
            index: levels.get(drawing.segments[index].body, 0) for index in piece.segments if index in drawing.segments
        }
        layers += ([index for index in shown if shown[index] == level] for level in sorted(set(shown.values())))
    for layer in sorted(layers, key=lambda each: levels.get(drawing.segments[each[0]].body, 0)):
        if drawing.segments[layer[0]].body.is_link:
            _draw_link(drawing, layer[0])
        else:
            _draw_bars(drawing, layer, pins)
    for joint, index in drawing.overlaps.plates(drawing.segments):
        start, end = drawing.ends_of(index)
        axis = heading(end - start)
        plate = box(drawing.spots[joint], 2.5 * axis, 1j * axis * (drawing.halves[index] + 4))
        drawing.canvas.shape(plate, _RIGID, part="plate")
    for disc in in_depth(drawing.discs):
        joint = min(drawing.joints, key=lambda each: abs(drawing.spots[each] - disc.centre))
        runs_on = any(along(drawing.view(bar), disc.back) < 0 for bar in drawing.bars_from(joint))
        disc.veil(drawing.half_at(joint), runs_on=runs_on)


def _draw_link(drawing: StructureDrawing, index: int) -> None:
    body, (start, end), canvas = drawing.segments[index].body, drawing.ends_of(index), drawing.canvas
    if body.rate:
        draw_coil(canvas, start, end)
    elif body.kind == "cable":
        canvas.line([start, end], Pen(INK, 1.5), "cable")
    else:
        corners = box((start + end) / 2, (end - start) / 2, heading(end - start) * 1j * drawing.own_halves[index])
        canvas.shape(corners, _fill(drawing, body), Pen(INK, 1.1), part="link")


def _outline(drawing: StructureDrawing, index: int, layer: Sequence[int], direction: complex) -> list[complex]:
    segment, half = drawing.segments[index], drawing.own_halves[index]
    start, end = (
        drawing.spots[joint] + sense * direction * _overrun(drawing, joint, layer)
        for joint, sense in ((segment.start, -1), (segment.end, 1))
    )
    if taper := drawing.tapers.get(index):
        middles, sides = np.linspace(start, end, len(taper)), direction * 1j * np.array(taper)
        return [*(middles - sides).tolist(), *(middles + sides).tolist()[::-1]]
    return box((start + end) / 2, (end - start) / 2, direction * 1j * half)


def _draw_bars(drawing: StructureDrawing, layer: Sequence[int], pins: set[int]) -> None:
    """All the edges go down before any fill, so that bars which meet merge into one outline."""
    outlines, shoulders, segments = [], [], drawing.layout.segments
    for run in drawing.runs:
        direction = heading(drawing.spots[run.joints[-1]] - drawing.spots[run.joints[0]])
        for rank, index in enumerate(run.segments):
            if index not in layer:
                continue
            outlines.append((_outline(drawing, index, layer, direction), segments[index].body))
            before, here = segments[index - 1], segments[index]
            is_changed = before.section.shape is not here.section.shape or before.material is not here.material
            if rank and (is_changed or before.body.rigidities[before.pair] != here.body.rigidities[here.pair]):
                half = drawing.half_along(index, 0) if index in drawing.tapers else drawing.own_halves[index]
                shoulders.append([drawing.spots[here.start] + side * direction * half for side in (1j, -1j)])
    for joint in drawing.joints:
        own = [index for index in drawing.segments_at(joint) if index in layer]
        is_pinned = joint in pins or any(segments[index].body.is_link for index in drawing.segments_at(joint))
        if (_bend(drawing, joint, layer) or 0) < _SHARP or (
            is_pinned and len(own) == 1 and not drawing.overlaps.levels
        ):
            half = max(drawing.half_along(index, segments[index].end == joint) for index in own)
            outlines.append((arc(drawing.spots[joint], half, 0, math.tau), segments[own[0]].body))
    for corners, body in outlines:
        drawing.canvas.shape(corners, _fill(drawing, body), _EDGE, part="bar")
    for corners, body in outlines:
        drawing.canvas.shape(corners, _fill(drawing, body), NO_LINE, solid=False)
    for shoulder in shoulders:
        drawing.canvas.line(shoulder, _SHOULDER)


def _bend(drawing: StructureDrawing, joint: int, layer: Sequence[int]) -> float | None:
    """The cosine of the angle, on the page, through which a bar turns at a joint of two segments."""
    leaving = zip(drawing.segments_at(joint), drawing.bars_from(joint), strict=True)
    bars = [heading(drawing.view(bar)) for index, bar in leaving if index in layer]
    return -along(*bars) if len(bars) == 2 else None


def _overrun(drawing: StructureDrawing, joint: int, layer: Sequence[int]) -> float:
    """How far a bar is drawn past a joint, to close the outer corner of a bend. A sharp one is rounded instead."""
    turn = _bend(drawing, joint, layer)
    if turn is None or turn < _SHARP:
        return 0.0
    halves = zip(drawing.segments_at(joint), drawing.halves_at(joint), strict=True)
    return max(0.3, min(half for index, half in halves if index in layer) * math.sqrt(abs(1 - turn) / (1 + turn)))


def sides(drawing: StructureDrawing, segment: int, spot: complex, preferred: complex) -> list[Anchor]:
    """The two faces of a segment, at a spot on its axis."""
    start, end = drawing.ends_of(segment)
    normal = heading(end - start) * 1j
    half = drawing.half_along(segment, min(abs(spot - start) / (abs(end - start) or 1), 1))
    return [(spot + side * half, side) for side in sorted((normal, -normal), key=lambda side: -along(side, preferred))]


def _openings(drawing: StructureDrawing, joint: int) -> Iterator[Anchor]:
    """Between the members that meet at a joint, the widest first."""
    angles = sorted(float(np.angle(drawing.view(bar))) for bar in drawing.bars_from(joint))
    gaps = zip(angles, [*angles[1:], angles[0] + math.tau], strict=True)
    for first, last in sorted(gaps, key=lambda each: each[0] - each[1])[:2]:
        direction = complex(np.exp(0.5j * (first + last)))
        yield drawing.spots[joint] + 4 * direction, direction


def name_points(drawing: StructureDrawing, *, placed: bool = False) -> None:
    """Where there are very many, as along a curve, only those that there is room for.

    If they are to be `placed` and there are no dimensions to do it, they get their coordinates.
    """
    optional, listed = len(drawing.stations) > _MOST_POINTS, []
    for point, segment, spot in drawing.stations:
        place = coordinates(point, drawing.numbers) if placed and has_coordinates(drawing) else ""
        if place and point.name and len(drawing.stations) > _MOST_COORDINATES:
            listed.append(f"{point.name} {place.replace('$', '')}")
            place = ""
        anchors = sides(drawing, segment, spot, UP - 0.5)
        if drawing.segments[segment].body.is_link and point in drawing.layout.joint and not drawing.overlaps.levels:
            anchors = list(_openings(drawing, drawing.layout.joint[point]))
        elif point.name:
            drawing.canvas.dot(spot, 1.3)
        drawing.canvas.label(f"{symbol(point.name)} {place}".strip(), *anchors, optional=optional)
    drawing.notes += [f"The points are at {', '.join(listed)}."] * bool(listed)
