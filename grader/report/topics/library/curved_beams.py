"""A curved beam, with the radii and the line of the force."""

from __future__ import annotations

import cmath
import math

from grader.report.drawings.canvas import (
    DASHED,
    DOWN,
    GREY,
    LEFT,
    LOAD,
    METAL,
    RED,
    SHADE,
    THIN,
    UP,
    Canvas,
    Figure,
    arc,
)
from grader.report.topics.library.calls import Call, sketch_of

_INNER, _MIDDLE, _OUTER = 64.0, 92.0, 120.0
_RADII = {"ri": ("r_i", _INNER), "rc": ("r_c", _MIDDLE), "ro": ("r_o", _OUTER)}
_LEVERS = {"offset": ("a_0", 0.0), "reach": ("a_i", -_INNER), "arm": ("a", -_MIDDLE)}  # and where each starts
_LEG = 84.0


def _line_of_force(call: Call) -> float | None:
    """Where it is drawn: through the centre of curvature, or beyond it. None if it may be neither."""
    beyond = call.known("offset")
    for lever, radius in (("reach", "ri"), ("arm", "rc")):
        if (length := call.known(lever)) is not None and (size := call.known(radius)) is not None:
            beyond = 0.0 if math.isclose(length, size) else length - size
    return None if beyond is None or beyond < 0 else _LEG * bool(beyond)


@sketch_of("curved_beam")
def _curved_beam(call: Call) -> Figure | None:
    by = "force" if "force" in call.nodes else "moment"
    line = _line_of_force(call) if by == "force" else 0.0
    if line is None or len({"force", "moment"} & call.nodes.keys()) != 1:
        return None
    canvas, end, sense = Canvas(), line + 14 * (by == "force"), math.copysign(1, call.numbers.value(call.nodes[by]))
    outer, inner = (arc(0, radius, math.pi / 2, 1.5 * math.pi) for radius in (_OUTER, _INNER))
    outline = [end + outer[0], *outer, end + outer[-1], end + inner[-1], *inner[::-1], end + inner[0]]
    canvas.shape(outline, METAL, solid=False, part="bar")
    canvas.dot(0, 1.8)
    for side in (UP, DOWN):
        if by == "force":
            points = [line + side * (_OUTER + 2), line + side * (_OUTER + 40)]
        else:
            points = arc(side * _MIDDLE, 42, -1.1 * side.imag, 1.1 * side.imag)
        canvas.arrow(points if sense > 0 else points[::-1], LOAD, "load")
        canvas.label(
            call.size(by, "F" if by == "force" else "M") * (side == UP), (points[len(points) // 2], 1), colour=RED
        )
    if by == "force":
        canvas.line([line + _OUTER * DOWN, line + _OUTER * UP], DASHED, "line of action")
    for name, (letter, radius) in _RADII.items():
        if text := call.size(name, letter):
            canvas.arrow([0, tip := cmath.rect(radius, 2.2)], THIN, "radius")
            canvas.label(text, (tip * 0.3, 1 + 0.6j))
    for name, (letter, start) in _LEVERS.items():
        if (text := call.size(name, letter)) and start != line:
            canvas.dimension(start, line)
            canvas.label(text, ((max(start, -_INNER) + line) / 2, DOWN))
    _draw_section(canvas, call)
    return canvas.figure("The curved beam", "The dot is the centre of curvature. It is not to scale.")


def _draw_section(canvas: Canvas, call: Call) -> None:
    """A trapezoid is turned into the page, where it lies."""
    widths = [call.known(name) for name in ("inner_width", "outer_width")]
    if widths[0] is None or widths[1] is None:
        canvas.line([-_OUTER - 8, -_INNER], part="section")
        canvas.label("section", (-_OUTER - 8, LEFT), colour=GREY)
        return
    inner, outer = (18j * width / max(widths[0], widths[1]) for width in (widths[0], widths[1]))
    canvas.shape([-_INNER - inner, -_INNER + inner, -_OUTER + outer, -_OUTER - outer], SHADE, part="section")
    sizes = zip(("inner_width", "outer_width", "depth"), ("b_i", "b_o", "h"), strict=True)
    canvas.label("\n".join(call.size(*each) for each in sizes).strip(), (-_OUTER - 4, LEFT))
