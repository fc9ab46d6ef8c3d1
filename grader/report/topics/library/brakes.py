"""A long shoe on its drum."""

from __future__ import annotations

import cmath
import math

from grader.report.drawings.canvas import (
    DASHED,
    DOWN,
    GREY,
    METAL,
    OUTLINE,
    SHADE,
    THIN,
    WHITE,
    Canvas,
    Figure,
    Pen,
    arc,
)
from grader.report.topics.library.calls import Call, sketch_of

_DRUM, _LINING = 100.0, 9.0


@sketch_of("long_shoe")
def _long_shoe(call: Call) -> Figure | None:
    """Without the force and the rotation, whose directions the word is not told. Shoes that are alike share it."""
    radius = call.known("radius") or (call.known("diameter") or 0) / 2
    pivot, toe, heel = call.known("pivot"), call.known("toe"), call.known("heel") if "heel" in call.nodes else 0.0
    if not (radius and pivot and toe) or heel is None:
        return None
    canvas, outward = Canvas(), 1 if pivot > radius else -1
    pin, back = _DRUM + outward * min(max(_DRUM * abs(pivot / radius - 1), 20), 60), _DRUM + outward * _LINING
    canvas.shape(arc(0, _DRUM, 0, math.tau), SHADE, solid=False, part="drum")
    web = arc(0, back + 3 * outward, heel, toe)
    canvas.line([pin, *web], Pen(GREY, 6), "shoe")
    canvas.shape([*arc(0, _DRUM, heel, toe), *arc(0, back, toe, heel)], METAL, OUTLINE, solid=False, part="lining")
    canvas.dot(pin, 4, WHITE, part="pin")
    for way, name in ((1, "$x$"), (1j, "$y$")):
        canvas.arrow([0, tip := way * (max(_DRUM, back, pin * way.real) + 24)], THIN, "axis")
        canvas.label(name, (tip, way), colour=GREY)
    for name, letter, angle, reach in (("heel", "θ_1", heel, 56), ("toe", "θ_2", toe, 22)):
        if angle:
            canvas.line([0, end := cmath.rect(max(_DRUM, back) + 14, angle)], DASHED)
            canvas.arrow(arc(0, reach, 0, angle), THIN, "angle")
            canvas.label(call.size(name, letter), (end, end + 40j))
    for foot in (0, pin):
        canvas.thread(foot - 7j, foot - 30j)
    canvas.dimension(-26j, pin - 26j)
    canvas.label(call.size("pivot", "a"), (min(pin, _DRUM) / 2 - 26j, DOWN))
    canvas.label(call.size("diameter", "D") or call.size("radius", "r"), (cmath.rect(_DRUM, 3.9), -1 - 1j))
    note = "The small circle is the pivot. Angles are measured at the drum's axis, from the line to the pivot."
    return canvas.figure("A shoe on its drum", note)
