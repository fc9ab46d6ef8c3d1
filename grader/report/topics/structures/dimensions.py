"""Dimension lines. They are drawn last, at the nearest distance that is clear."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from grader.graph.nodes import Node
from grader.report.drawings.canvas import DOWN, LEFT, RIGHT, UP, WIDTH
from grader.report.drawings.lettering import width_of
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.space import across, along, heading
from grader.report.drawings.view import AXES, axis_of
from grader.report.topics.structures.drawing import StructureDrawing

_DISTANCES = [*range(30, 200, 7), *range(200, 900, 25)]
_ROW = 26
_LETTERING = 40
_MOST_STATIONS = 24  # more could not be lettered at any size that a page allows


@dataclass(frozen=True)
class _Station:
    coordinate: Node
    spot: complex


def _across_gaps(drawing: StructureDrawing) -> Iterator[set[float]]:
    """The pairs of coordinates that are just a gap's width apart, which is lettered with its symbol."""
    read = drawing.numbers.actual
    for gap in drawing.structure.gaps:
        for first, second in zip(gap.point, gap.other or (), strict=False):
            if gap.gap and math.isclose(abs(read(first) - read(second)), read(gap.gap)):
                yield {read(first), read(second)}


def _measures(drawing: StructureDrawing, stations: Sequence[_Station]) -> Iterator[tuple[int, int, str]]:
    """Neighbours where the gap can be stated, and then the shortest longer spans that fix the rest."""
    group = list(range(len(stations)))
    gaps = list(_across_gaps(drawing))
    for first, last in sorted(combinations(range(len(stations)), 2), key=lambda pair: pair[1] - pair[0]):
        if group[first] != group[last] and (
            text := drawing.numbers.distance(stations[first].coordinate, stations[last].coordinate)
        ):
            group = [group[first] if each == group[last] else each for each in group]
            ends = {drawing.numbers.actual(stations[index].coordinate) for index in (first, last)}
            if text.split()[0] != "0" and ends not in gaps:
                yield first, last, text


def _chain(drawing: StructureDrawing, found: Sequence[_Station], direction: complex, sides: Sequence[complex]) -> None:
    """Dimensions along `direction`, with extension lines that run to one of the `sides`."""
    space = drawing.canvas.space

    def position(spot: complex, side: complex) -> float:
        return across(spot, side) / across(direction, side)

    def line(side: complex) -> list[complex]:
        """The feet of the extension lines, on a dimension line through the outermost station."""
        level = max(across(each.spot, direction) / across(side, direction) for each in found)
        return [direction * position(each.spot, side) + side * level for each in found]

    def clearance(side: complex) -> int:
        feet = sorted(line(side), key=lambda foot: along(foot, direction))
        clear: Iterator[int] = (
            d for d in _DISTANCES if space.is_clear(feet[0] + side * (d + 7), feet[-1] + side * (d + 7), 12)
        )
        return next(clear, _DISTANCES[-1])

    distances = {side: clearance(side) for side in sides}
    low, high = drawing.canvas.bounds

    def cost(side: complex) -> float:
        reach = [low.real, high.real, *((foot + side * (distances[side] + _LETTERING)).real for foot in line(side))]
        return distances[side] + 35 * sides.index(side) + 2 * max(max(reach) - min(reach) - WIDTH, 0)

    side = min(sides, key=cost)
    feet = [foot + side * distances[side] for foot in line(side)]
    nearest: dict[float, tuple[_Station, complex]] = {}
    for station, foot in sorted(zip(found, feet, strict=True), key=lambda pair: -abs(pair[1] - pair[0].spot)):
        nearest[round(position(foot, side), 3)] = station, foot
    if 1 < len(nearest) <= _MOST_STATIONS:
        stations, feet = map(list, zip(*(nearest[key] for key in sorted(nearest)), strict=True))
        _draw_chain(drawing, stations, feet, side)


def _draw_chain(drawing: StructureDrawing, stations: list[_Station], feet: list[complex], side: complex) -> None:
    canvas, rows = drawing.canvas, list[tuple[int, int, int, str]]()
    for first, last, text in _measures(drawing, stations):
        row = max((level + 1 for a, b, level, _ in rows if a < last and first < b), default=0)
        rows.append((first, last, row, text))
    for index, station in enumerate(stations):
        if levels := [row for first, last, row, _ in rows if index in (first, last)]:
            canvas.thread(feet[index] + side * (_ROW * max(levels) + 4), station.spot + side * 9)
    longest = max(rows, key=lambda each: abs(feet[each[1]] - feet[each[0]]))[3] if rows else ""
    for first, last, row, text in rows:
        start, end = feet[first] + side * _ROW * row, feet[last] + side * _ROW * row
        canvas.dimension(start, end)
        if (
            width_of(text) + 4 > abs((end - start).real) > 1
            and text.split()[1:] == longest.split()[1:]
            and text != longest
        ):
            text = text.split()[0]  # the longest span says what the unit is
        normal = (end - start) * (1j if across(side, end - start) > 0 else -1j)
        canvas.label(text, ((start + end) / 2, normal), ((start + end) / 2, -normal))
    canvas.settle()


def has_coordinates(drawing: StructureDrawing) -> bool:
    """Members that slant through space would be lost among their dimensions, so their points have coordinates."""
    spans = (drawing.places[each.end] - drawing.places[each.start] for each in drawing.segments.values())
    return not drawing.view.is_flat and any(span.any() and axis_of(span) is None for span in spans)


def coordinates(point: Iterable[Node], numbers: Numbers) -> str:
    """With the unit once, where they are all plain numbers in the same."""
    texts = [
        "−" * (numbers.value(part) < 0) + (numbers.length(part) or "?") if numbers.value(part) else "0"
        for part in point
    ]
    units = {text.partition(" ")[2] for text in texts if text != "0"}
    if len(units) == 1 and not any(map(numbers.is_secret, point)):
        return f"({', '.join(text.split()[0] for text in texts)}) {units.pop()}"
    return f"({', '.join(texts)})"


def draw_dimensions(drawing: StructureDrawing) -> None:
    view = drawing.view
    if view.is_flat:
        for axis, direction, sides in ((view.right, RIGHT, [DOWN, UP]), (view.up, UP, [RIGHT, LEFT])):
            if np.ptp(drawing.places[:, axis]) * drawing.scale > 1e-3:
                _chain(
                    drawing,
                    [_Station(point.parts[axis], spot) for point, _, spot in drawing.stations],
                    direction,
                    sides,
                )
        return
    for run in drawing.runs if len(drawing.runs) <= _MOST_STATIONS and not has_coordinates(drawing) else ():
        aligned = axis_of(drawing.places[run.joints[-1]] - drawing.places[run.joints[0]])
        if aligned is None:
            continue
        joints = [drawing.layout.points[joint] for joint in run.joints]
        stations = [
            _Station(point.parts[aligned], spot)
            for point, segment, spot in drawing.stations
            if point in joints or segment in run.segments
        ]
        sides = {view.right: [DOWN, UP], view.up: [LEFT, RIGHT], view.third: [RIGHT, LEFT, DOWN, UP]}[aligned]
        _chain(drawing, stations, heading(view(AXES[aligned])), sides)
