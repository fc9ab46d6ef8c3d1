"""The textbook symbols for supports."""

from __future__ import annotations

import cmath
from collections.abc import Callable

import numpy as np

from grader.errors import GraderError
from grader.report.drawings.canvas import DOWN, GREY, INK, LEFT, RIGHT, SHADE, THIN, UP, WHITE, Canvas, Pen, box
from grader.report.drawings.space import along, heading
from grader.report.drawings.view import AXES, direction_name
from grader.report.topics.structures.drawing import StructureDrawing, is_parallel
from grader.report.topics.structures.expressions import named
from grader.report.topics.structures.springs import draw_coil, draw_spiral
from grader.vocabulary.structures.bodies import Support

Symbol = Callable[[StructureDrawing, Support, int], None]

_GROUND = Pen(INK, 1.6)
_SPRING = 38.0
_GAP = 13.0
_SYMBOLS: dict[str, Symbol] = {}


def support_symbol(word: str) -> Callable[[Symbol], Symbol]:
    """Decorates what draws the supports that a word makes, given the joint that each is at."""
    return lambda symbol: _SYMBOLS.setdefault(word, symbol)


def draw_ground(canvas: Canvas, centre: complex, into: complex, half: float) -> None:
    """A surface, hatched on the side that `into` points to."""
    side = into * 1j
    count = int(half / 2.6)
    canvas.space.take_area(box(centre + into * 3, side * half, into * 3))
    for step in range(count):
        start = centre + side * (half - (2 * half - 5) * step / (count - 1))
        canvas.line([start, start + 6 * into - 5 * side], THIN)
    canvas.line([centre - side * half, centre + side * half], _GROUND, "ground")


def _clearest(drawing: StructureDrawing, joint: int, choices: list[complex]) -> complex:
    """The first direction in which no bar leaves the joint."""
    bars = [heading(drawing.view(bar)) for bar in drawing.bars_from(joint)]
    return min(choices, key=lambda choice: max(0.75, *(along(bar, choice) for bar in bars)))


def _outward(drawing: StructureDrawing, joint: int, side: complex) -> float:
    """Positive if the structure lies behind the joint on the whole, seen from this side."""
    return round(sum(along(drawing.spots[joint] - drawing.spots[other], side) for other in drawing.joints), 3)


def _hangs(drawing: StructureDrawing, joint: int) -> bool:
    return all(drawing.view(bar).imag < -1e-6 for bar in drawing.bars_from(joint))


def _walls(drawing: StructureDrawing, joint: int) -> list[complex]:
    """The side of the wall that it is on: one with another support above or below, and all the structure in front."""
    places = np.round((drawing.places - drawing.places[joint]) * drawing.scale, 3)
    across, up = places[:, drawing.view.right], places[:, drawing.view.up]
    held = [drawing.layout.joint[each.point] for each in drawing.structure.supports]
    if not (across.any() and any(up[other] and not across[other] for other in held)):
        return []
    return [LEFT] * bool(across.min() == 0) + [RIGHT] * bool(across.max() == 0)


def _side_held(drawing: StructureDrawing, support: Support, joint: int) -> complex:
    """Of the two along its direction, that on which the ground is."""
    assert support.direction
    held = heading(drawing.view(drawing.numbers.vector(support.direction)))
    if abs(held.imag) < 0.5:
        return _clearest(drawing, joint, sorted((-held, held), key=lambda side: -_outward(drawing, joint, side)))
    return _clearest(drawing, joint, sorted((-held, held), key=lambda side: side.imag, reverse=_hangs(drawing, joint)))


@support_symbol("fixed")
def _clamp(drawing: StructureDrawing, support: Support, joint: int) -> None:
    canvas, spot, bars, half = drawing.canvas, drawing.spots[joint], drawing.bars_from(joint), drawing.half_at(joint)
    bars = bars[: sum(not drawing.segments[index].body.is_link for index in drawing.segments_at(joint)) or None]
    inward = sum(heading(drawing.view(bar)) for bar in bars)
    if abs(inward) < 0.1:
        normal = heading(drawing.view(bars[0])) * 1j
        for side in (normal, -normal):
            draw_ground(canvas, spot + side * (half + 1), side, 14)
    elif drawing.view.is_flat:
        draw_ground(canvas, spot, -heading(inward), half + 20)
    else:
        square = int(abs(bars[0]).argmax())
        first, second = (drawing.view(AXES[axis]) * (half + 21) for axis in range(3) if axis != square)
        canvas.shape(box(spot, first, second), SHADE)
        for step in range(1, 12):
            share = step / 6
            ends = [(min(share, 1), max(share - 1, 0)), (max(share - 1, 0), min(share, 1))]
            sense = 1 if along(first, second) >= 0 else -1
            canvas.line([spot + (2 * a - 1) * first + (2 * b - 1) * second * sense for a, b in ends], THIN)


@support_symbol("guided")
def _guide(drawing: StructureDrawing, support: Support, joint: int) -> None:
    """A plate that is part of the bar, and rolls on a wall."""
    assert support.direction
    direction = drawing.numbers.vector(support.direction)
    slide = heading(drawing.view(direction))
    into, half = _clearest(drawing, joint, sorted((slide * 1j, slide * -1j), key=lambda each: each.imag)), 18
    plate = drawing.spots[joint] + into * drawing.half_at(joint) * drawing.runs_along(joint, direction)
    drawing.canvas.line([plate - half * slide, plate + half * slide], Pen(INK, 2.4))
    for offset in (-10, 10):
        drawing.canvas.dot(plate + offset * slide + 4.4 * into, 2.8, WHITE)
    draw_ground(drawing.canvas, plate + 7.7 * into, into, half + 8)


def _stand(drawing: StructureDrawing, joint: int, down: complex, rolls: bool) -> None:
    canvas, spot, side = drawing.canvas, drawing.spots[joint], down * 1j
    is_endwise = any(abs(along(drawing.view(bar), down)) > 0.99 for bar in drawing.bars_from(joint))
    half = min(drawing.half_at(joint), 5) if is_endwise else drawing.half_at(joint)
    base = spot + down * (half + (11 if rolls else 16))
    canvas.shape([spot, base + 10 * side, base - 10 * side], WHITE, part="roller" if rolls else "stand")
    if rolls:
        for offset in (-6, 6):
            canvas.dot(base + offset * side + 3.2 * down, 2.8, WHITE)
    draw_ground(canvas, base + down * 6.5 * rolls, down, 16)


@support_symbol("pin")
def _pin(drawing: StructureDrawing, support: Support, joint: int) -> None:
    level = sorted((LEFT, RIGHT), key=lambda side: -_outward(drawing, joint, side))
    is_tie = all(drawing.segments[i].body.is_link for i in drawing.segments_at(joint)) and all(
        abs(drawing.view(bar).imag) < 1e-6 for bar in drawing.bars_from(joint)
    )
    choices = [*_walls(drawing, joint), *level[:is_tie], *[UP] * _hangs(drawing, joint), DOWN, *level, UP]
    _stand(drawing, joint, _clearest(drawing, joint, choices), rolls=False)


@support_symbol("roller")
def _roller(drawing: StructureDrawing, support: Support, joint: int) -> None:
    down = _side_held(drawing, support, joint)
    _stand(drawing, joint, down, rolls=True)
    if drawing.view.is_flat and support.direction and 1e-6 < abs(down.imag) < 1 - 1e-9:
        slope = f"{np.degrees(abs(cmath.phase(down * down * -1))) / 2:.4g}°"
        if not any(map(drawing.numbers.is_secret, support.direction)):
            drawing.canvas.label(f"{slope} slope", (drawing.spots[joint] + 30 * down, down), colour=GREY)


def _spring_to_ground(drawing: StructureDrawing, support: Support, start: complex, down: complex) -> None:
    assert support.stiffness
    draw_coil(drawing.canvas, start, start + down * _SPRING)
    draw_ground(drawing.canvas, start + down * _SPRING, down, 14)
    middle = start + down * _SPRING * 0.6
    anchors = [(middle + 7 * side, side) for side in (down * 1j, down * -1j)]
    drawing.canvas.label(named("k", support.stiffness, drawing.numbers), *anchors, (middle + 22 * down, down))


@support_symbol("spring")
def _spring(drawing: StructureDrawing, support: Support, joint: int) -> None:
    assert support.direction
    direction, spot = drawing.numbers.vector(support.direction), drawing.spots[joint]
    if support.hold == "roller":
        down = _side_held(drawing, support, joint)
        _spring_to_ground(drawing, support, spot + down * drawing.depth(joint, direction), down)
        return
    side = _clearest(drawing, joint, [UP, *sorted((LEFT, RIGHT), key=lambda each: -_outward(drawing, joint, each))])
    draw_ground(drawing.canvas, end := draw_spiral(drawing.canvas, spot, side, drawing.half_at(joint), 9), side, 10)
    drawing.canvas.label(rate_about(drawing, support), (end + 7 * side, side))


def rate_about(drawing: StructureDrawing, support: Support) -> str:
    """A torsional spring's, with its axis unless that stands out of the page."""
    assert support.direction and support.stiffness
    axis, view = drawing.numbers.vector(support.direction), drawing.view
    about = "" if view.is_flat and is_parallel(axis, view.outward) else f" about {direction_name(axis).lstrip('+−')}"
    return named("k", support.stiffness, drawing.numbers) + about


@support_symbol("gap")
def _gap(drawing: StructureDrawing, support: Support, joint: int) -> None:
    """Always open and of one width, since whether it closes is for the student to find."""
    assert support.direction and support.gap
    canvas, push = drawing.canvas, drawing.numbers.vector(support.direction)
    onward, half = -heading(drawing.view(push)), drawing.half_at(joint)
    near = drawing.spots[joint] + onward * drawing.depth(joint, push)
    far, side = near + onward * _GAP, onward * (1j if along(onward * 1j, UP + 0.1) > 0 else -1j)
    reach = 22.0 if not drawing.runs_along(joint, push) else half + 26
    if support.other:
        other = drawing.layout.joint[support.other]
        beyond = drawing.spots[other] - onward * drawing.depth(other, push)
        if support.stiffness:
            draw_coil(canvas, far, beyond)
            canvas.label(named("k", support.stiffness, drawing.numbers), ((far + beyond) / 2 - 7 * side, -side))
        elif abs(beyond - far) > 2:
            canvas.line([far, beyond], Pen(INK, 3))
    elif support.stiffness:
        _spring_to_ground(drawing, support, far, onward)
    else:
        draw_ground(canvas, far, onward, reach - 8)
    if support.stiffness:
        canvas.line([far - 9 * side, far + 9 * side], _GROUND)
    for edge, outward in ((near, -onward), (far, onward)):
        canvas.line([edge, edge + side * (reach + 4)], THIN)
        canvas.arrow([edge + side * reach + 13 * outward, edge + side * reach], THIN, "gap")
    middle = (near + far) / 2 + side * (reach + 4)
    canvas.label(
        named("gap", support.gap, drawing.numbers, is_symbol=False), (middle, side), (middle + 20 * onward, onward)
    )


@support_symbol("bearing")
def _bearing(drawing: StructureDrawing, support: Support, joint: int) -> None:
    bars = drawing.bars_from(joint)
    others = [
        drawing.places[drawing.layout.joint[each.point]] - drawing.places[joint] for each in drawing.structure.supports
    ]
    aimed = [bar for bar in bars if any(is_parallel(bar, other) for other in others)]
    axis = heading(drawing.view(drawing.numbers.vector(support.direction) if support.direction else (aimed or bars)[0]))
    canvas, anchors = drawing.canvas, []
    for side in sorted((axis * 1j, axis * -1j), key=lambda each: each.imag):
        centre = drawing.spots[joint] + side * (drawing.half_at(joint) + 6.5)
        corners = box(centre, axis * 7, side * 5)
        canvas.shape(corners, GREY if support.hold == "pin" else WHITE)
        canvas.line(corners[::2], Pen(INK, 0.8))
        canvas.line(corners[1::2], Pen(INK, 0.8))
        anchors.append((centre + side * 5, side))
    if support.hold == "pin":
        canvas.label("thrust", *anchors, colour=GREY)


def draw_supports(drawing: StructureDrawing) -> None:
    """Before the bars, which hide what is behind them."""
    for support in (*drawing.structure.supports, *drawing.structure.couplings):
        if support.word not in _SYMBOLS:
            raise GraderError(f"this problem's page cannot be written: there is no way to draw a `{support.word}`")
        _SYMBOLS[support.word](drawing, support, drawing.layout.joint[support.point])
