"""Arrows for forces and couples. An arrow has one length whatever its size."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Node, ancestors
from grader.report.drawings.canvas import BLUE, DASHED, GREY, INK, LOAD, THIN, UP, Pen, arc
from grader.report.drawings.lettering import numeral
from grader.report.drawings.numbers import Numbers, source_of
from grader.report.drawings.space import across, along, heading
from grader.report.drawings.view import AXES, axis_of
from grader.report.topics.structures.discs import SMALLEST
from grader.report.topics.structures.drawing import LoadSymbol, StructureDrawing, unit
from grader.vocabulary.core.values import Vector
from grader.vocabulary.structures.bodies import Distributed, FormulaLoad, PointLoad

_LENGTH = 42.0
_PAST_A_PIN = 5.0
_ARM = Pen(INK, 2.6)


@dataclass(frozen=True)
class Style:
    """Reactions differ from loads by their hollow heads as well as by colour."""

    pen: Pen
    part: str
    hollow: bool = False
    sense: int = -1  # for choice the arrow pushes at its point; with 1 it pulls
    keeps_side: bool = False  # even where it is crowded, as the pull of a belt or a link does
    keeps_place: bool = False  # and is not moved out along its line, as from the rim of a wheel


APPLIED = Style(LOAD, "load")
PULLING = Style(LOAD, "load", sense=1, keeps_side=True)
REACTING = Style(Pen(BLUE, 2), "reaction", hollow=True)


def whole_of(vector: Vector, numbers: Numbers) -> Node | None:
    """The quantity that an inclined vector was written as, times a direction."""
    parts = [part for part in vector if numbers.value(part)]
    if len(parts) < 2 or any(source_of(part).step not in (op.MULTIPLY, op.DIVIDE) for part in parts):
        return None
    size, shared = float(np.linalg.norm(numbers.vector(vector))), set(ancestors(parts[-1]))
    for node in ancestors(parts[0]):
        if node in shared and node.dimension == vector.dimension and math.isclose(abs(numbers.value(node)), size):
            return node
    return None


def arrows_of(vector: Vector, numbers: Numbers, slanting: bool) -> Iterator[tuple[Array, str]]:
    """Each arrow's direction and label: its components, unless it was written whole and may be drawn `slanting`."""
    values, whole = numbers.vector(vector), whole_of(vector, numbers)
    if whole and slanting:
        yield unit(values), numbers.label(whole)
        return
    for axis, part in enumerate(vector):
        if abs(values[axis]) > 1e-9 * abs(values).max():
            yield AXES[axis] * np.sign(values[axis]), numbers.label(part)


def _straight(
    drawing: StructureDrawing, spot: complex, gap: float, direction: Array, text: str, style: Style, heads: int
) -> None:
    """Pushing at the spot if there is room behind it, else pulling, else further out on its line of action.

    An arrow that has no gap lies on a bar, where moving it out would seem to put it at another point.
    """
    canvas, forward = drawing.canvas, heading(drawing.view(direction))
    length = _LENGTH + 10 * any(isinstance(each.load, Distributed | FormulaLoad) for each in drawing.loads)

    def cost(option: tuple[int, float]) -> float:
        sense, start = option
        crowding = canvas.space.crowding(
            spot + sense * forward * (start + 5), spot + sense * forward * (start + length)
        )
        return crowding + 0.15 * (sense != style.sense) + 0.1 * (start > gap) + (start - gap) / 150

    options = [
        (sense, gap + extra)
        for extra in ((0, 14, length + 6) if gap and not style.keeps_place else (0,))
        for sense in (style.sense, -style.sense)
    ]
    sense, start = options[0] if style.keeps_side or cost(options[0]) < 0.15 else min(options, key=cost)
    outward = sense * forward
    near, far = spot + outward * start, spot + outward * (start + length)
    if start > gap:
        canvas.thread(spot, near, DASHED)
    if gap > _PAST_A_PIN and abs(forward.real * forward.imag) > 0.1:
        # It meets the bar's surface to one side of its point, and might seem to act there.
        canvas.line([spot, spot + outward * gap], Pen(style.pen.colour, 0.9, "2 2"))
    tail, tip = (near, far) if sense > 0 else (far, near)
    canvas.arrow([tail, tip], style.pen, style.part + " couple" * (heads - 1), style.hollow)
    if heads == 2:
        canvas.head(tip - forward * 11, forward, style.pen, style.hollow)
    side = outward * (1j if (outward * 1j).imag > 0 else -1j)
    anchors = [(far, outward), (far - outward * 12, side), (far - outward * 12, -side)]
    canvas.label(text, *anchors, colour=style.pen.colour)
    if axis_of(direction) is None and not direction[drawing.view.third]:
        _slant(drawing, far, -outward)


def _slant(drawing: StructureDrawing, corner: complex, direction: complex) -> None:
    """The angle between an arrow and the horizontal."""
    level = 1.0 if direction.real > 0 else -1.0
    start, angle = cmath.phase(level), cmath.phase(direction / level)
    drawing.canvas.line([corner, corner + 30 * level], THIN)
    drawing.canvas.line(arc(corner, 20, start, start + angle), THIN)
    middle = cmath.rect(1, start + angle / 2)
    drawing.canvas.label(f"{numeral(abs(math.degrees(angle)))}°", (corner + 22 * middle, middle), colour=GREY)


def _gap(drawing: StructureDrawing, joint: int, direction: Array) -> float:
    """From a joint to the surface of its bars."""
    if drawing.runs_along(joint, direction):
        if drawing.segments[drawing.segments_at(joint)[0]].body.is_link:
            return _PAST_A_PIN
        return 1.5 if len(drawing.bars_from(joint)) == 1 else 0.0
    slant = abs(across(heading(drawing.view(direction)), heading(drawing.view(drawing.bars_from(joint)[0]))))
    return drawing.half_at(joint) / max(slant, 0.5) + 1.5


def draw_force(drawing: StructureDrawing, joint: int, direction: Array, text: str, style: Style) -> None:
    _straight(drawing, drawing.spots[joint], _gap(drawing, joint, direction), direction, text, style, 1)


def ring(centre: complex, forward: complex, radius: float, depth: float) -> list[complex]:
    """By the right-hand rule the side of it that faces the reader moves to the right of the axis."""
    bulge = forward * (-depth if along(forward, 1 + 0.5j) > 0 else depth)
    angles = np.linspace(-2.3, 2.3, 25).tolist()
    return [centre + bulge * math.cos(angle) - 1j * forward * radius * math.sin(angle) for angle in angles]


def draw_couple(drawing: StructureDrawing, joint: int, axis: Array, text: str, style: Style) -> None:
    """A ring round the bar for a torque, an arc for a moment in the page, and otherwise a double-headed vector."""
    view, spot, radius = drawing.view, drawing.spots[joint], drawing.half_at(joint) + 17
    radius += 11 * drawing.turns[joint]
    if view.is_flat and axis_of(axis) == view.third:
        bars = sum(heading(view(bar)) for bar in drawing.bars_from(joint))
        middle = cmath.phase(-bars if abs(bars) > 0.1 else view(drawing.bars_from(joint)[0]) ** 2 * UP)
        turn = (1.3 if abs(bars) > 0.1 else 1.9) * float(np.sign(axis @ view.outward))
        points = arc(spot, radius, middle - turn, middle + turn)
    elif drawing.runs_along(joint, axis) and (view.is_flat or style is APPLIED or len(drawing.bars_from(joint)) > 1):
        is_on_disc = any(each.centre == spot and each.radius <= SMALLEST for each in drawing.discs)
        points = ring(spot, heading(view(axis)), radius + 13 * is_on_disc, 8 + 8 * is_on_disc)
    else:
        _straight(drawing, spot, _gap(drawing, joint, axis), axis, text, style, 2)
        return
    drawing.turns[joint] += 1
    drawing.canvas.arrow(points, style.pen, f"{style.part} turn", style.hollow)
    marks = sorted(points[2 :: max(len(points) // 5, 1)], key=lambda point: -round(point.imag))[:4]
    drawing.canvas.label(text, *((mark, mark - spot) for mark in marks), colour=style.pen.colour)


def _draw_arm(drawing: StructureDrawing, load: PointLoad) -> complex | None:
    """One leg along each axis, those across the bar first. Returns where it ends."""
    joint, arm = drawing.layout.joint[load.point], drawing.arm_of(load.arm)
    if load.arm is None or not arm.any():
        return None
    axes = sorted(np.flatnonzero(abs(arm) > 1e-9 * abs(arm).max()), key=lambda i: drawing.runs_along(joint, AXES[i]))
    points = [drawing.spots[joint]]
    if drawing.runs_along(joint, AXES[axes[0]]):
        # A bracket that reaches along the bar would be lost in it, so it stands off.
        normal = heading(drawing.view(AXES[axes[0]])) * 1j
        points.append(points[0] + normal * math.copysign(drawing.half_at(joint) + 20, along(normal, UP + 0.1)))
    for axis in axes:
        leg = drawing.reach(AXES[axis] * arm[axis])
        side = leg * (1j if along(leg * 1j, UP - 0.1) > 0 else -1j)
        anchors = [(points[-1] + leg * share, sense * side) for share in (0.6, 0.85) for sense in (1, -1)]
        drawing.canvas.label(drawing.numbers.length(load.arm.parts[axis]), *anchors)
        points.append(points[-1] + leg)
    is_over = any(along(points[1] - points[0], drawing.view(bar)) > 0 for bar in drawing.bars_from(joint))
    if is_over and arm[axes[0]] * drawing.view.outward[axes[0]] < 0:  # so it comes out from behind the bar
        points[0] += heading(points[1] - points[0]) * (_gap(drawing, joint, AXES[axes[0]]) - 1)
    drawing.canvas.line(points, _ARM, "arm")
    drawing.canvas.dot(points[-1], 2)
    return points[-1]


class PointLoadSymbol(LoadSymbol[PointLoad]):
    order = 10
    style = APPLIED  # of a force at the end of an arm
    end: complex | None = None  # of the arm, once that is drawn

    @property
    def joint(self) -> int:
        return self.drawing.layout.joint[self.load.point]

    @cached_property
    def arm(self) -> Array:
        return self.drawing.arm_of(self.load.arm)

    def in_page(self) -> list[Array]:
        return [self.drawing.numbers.vector(self.load.force), self.arm]

    def out_of_page(self) -> list[Array]:
        moment = self.drawing.numbers.vector(self.load.couple)
        return [moment] if moment.any() and not self.drawing.runs_along(self.joint, moment) else []

    def extent(self) -> list[Array]:
        return [self.drawing.places[self.joint] + self.arm]

    def draw_holder(self) -> None:
        self.end = _draw_arm(self.drawing, self.load)

    def may_slant(self) -> bool:
        """Out of the page a slant cannot be read."""
        third = self.load.force.parts[self.drawing.view.third]
        return self.load.source is not None or not self.drawing.numbers.value(third)

    def draw(self) -> None:
        drawing, load = self.drawing, self.load
        for direction, text in arrows_of(load.force, drawing.numbers, self.may_slant()):
            if self.end is None:
                draw_force(drawing, self.joint, direction, text, APPLIED)
            else:
                _straight(drawing, self.end, 3, direction, text, self.style, 1)
        for direction, text in arrows_of(load.couple, drawing.numbers, slanting=False):
            draw_couple(drawing, self.joint, direction, text, APPLIED)
