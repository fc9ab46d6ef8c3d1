"""A column, with how its ends are held and where its load acts."""

from __future__ import annotations

from grader.report.drawings.canvas import DASHED, DOWN, LEFT, LOAD, METAL, RED, RIGHT, UP, WHITE, Canvas, Figure, box
from grader.report.topics.library.calls import Call, sketch_of
from grader.report.topics.structures.supports import draw_ground

_TOP, _HALF, _OFFSET = 160j, 5.0, 24.0
_NOT_DRAWN = {"member", "K", "C", "length_lateral", "ends_lateral", "K_lateral", "C_lateral"}


def _draw_guide(canvas: Canvas, rollers: list[complex]) -> None:
    """The end slides in it: between one pair of rollers if it may turn, and two if not."""
    for side in (LEFT, RIGHT):
        for roller in rollers:
            canvas.dot(roller + side * (_HALF + 4), 3.2, WHITE, part="guide")
        draw_ground(canvas, sum(rollers) / len(rollers) + side * (_HALF + 8), side, 8 * len(rollers))


@sketch_of("column")
def _column(call: Call) -> Figure | None:
    """Only one whose ends are named, and are held alike both ways. It is straight: its buckled shape would give K."""
    if _NOT_DRAWN & call.arguments.keys() or not (ends := call.option("ends", "pinned_pinned")):
        return None
    canvas, (foot, head) = Canvas(), ends.split("_")
    is_offset = bool({"eccentricity", "eccentricity_lateral"} & call.nodes.keys())
    if is_offset and ends not in ("pinned_pinned", "fixed_free"):
        return None
    # Between pins, the secant formula has the same offset at both ends.
    loaded = [(_TOP, UP), *[(0j, DOWN)] * (is_offset and foot == "pinned")]
    if len(loaded) == 1:
        if foot == "pinned":
            canvas.shape([0j, -10 - 20j, 10 - 20j], WHITE, part="stand")
        draw_ground(canvas, -20j if foot == "pinned" else 0j, DOWN, 22)
    canvas.shape(box(_TOP / 2, _HALF, _TOP / 2), METAL, part="bar")
    for end, way in loaded:
        if head != "free":
            _draw_guide(canvas, [end - way * 6, *[end - way * 24] * (head == "fixed")])
        if is_offset:
            canvas.shape(box(end + 3 * way + _OFFSET / 2, _OFFSET / 2 + _HALF, 3j), METAL)
        tip = end + 2 * way + (_OFFSET + 6 * way) * is_offset
        canvas.arrow([tip + 42 * way, tip], LOAD, "load")
        canvas.label((end and call.size("load", "P")) or "$P$", (tip + 42 * way, way), colour=RED)
    if is_offset:
        canvas.line([_TOP + 10j, _TOP + 40j], DASHED)
        canvas.dimension(_TOP + 32j, _TOP + 32j + _OFFSET)
        canvas.label(call.size("eccentricity", "e") or call.size("eccentricity_lateral", "e"), (_TOP + 32j, LEFT))
    for end in (0j, _TOP):
        canvas.thread(end + 8, end + 52)
    canvas.dimension(48, 48 + _TOP)
    canvas.label(call.size("length", "L"), (48 + _TOP / 2, RIGHT))
    return canvas.figure("The column", f"Its foot is {foot} and its head is {head}. It is not to scale.")
