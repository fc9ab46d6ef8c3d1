"""A shoulder and its fillet, on the sketch of its shaft."""

from __future__ import annotations

import math

from grader.report.drawings.canvas import GREY, METAL, NO_LINE, THIN, UP, arc, box
from grader.report.drawings.space import along, heading
from grader.report.topics.structures.drawing import MARKS, StructureDrawing
from grader.report.topics.structures.nouns import has_shoulder
from grader.vocabulary.fatigue.criteria import Fatigue

_RISE, _LENGTH = 5.0, 18.0  # of a shoulder that is no part of the body


@MARKS.register(Fatigue)
def _shoulder(drawing: StructureDrawing, name: str, part: Fatigue) -> None:
    """Only at a cut that the author placed. The fillet is on the side of the cut, or else of the thinner part."""
    cut, canvas, numbers = part.cut, drawing.canvas, drawing.numbers
    if not (part.notch and cut and cut.point and cut.structure is drawing.structure):
        return
    if not (found := drawing.locate(cut.point)):
        return
    spot, stated, joint = found[1], part.notch.stated, drawing.layout.joint.get(cut.point)
    meeting = [found[0]] if joint is None else drawing.segments_at(joint)
    thin, *_, thick = sorted(meeting * 2, key=drawing.own_halves.__getitem__)
    (start, end), half = drawing.ends_of(thin), drawing.own_halves[thin]
    rise, sizes = drawing.own_halves[thick] - half, {"r": "$r$ = {}"}
    is_before = abs(spot - end) < 1 if rise or (joint is not None and len(meeting) == 1) else cut.side == "before"
    onward = heading(end - start) * (-1 if is_before else 1)
    if not rise and ("D" in stated or has_shoulder(numbers.problem, cut.point)):
        # It stands out from a wheel that is there, as its hub does.
        length = _LENGTH / (2 if (is_hub := any(abs(each.centre - spot) < 1 for each in drawing.discs)) else 1)
        rise, sizes, spot = _RISE, {"D": "Ø {}", **sizes}, spot + onward * length * is_hub
        canvas.shape(
            box(spot - onward * length / 2, onward * length / 2, onward * 1j * (half + rise)), METAL, part="shoulder"
        )
        canvas.dot(found[1], 1.3)
    sides, radius = sorted((onward * 1j, onward * -1j), key=lambda side: -along(side, UP + 0.1)), min(rise, _RISE)
    for side in sides if rise else ():
        corner = spot + side * half
        curve = [
            corner + each.real * onward + each.imag * side
            for each in arc(radius * (1 + 1j), radius, math.pi, 1.5 * math.pi)
        ]
        canvas.shape([corner - side - onward, curve[0] - onward, *curve, curve[-1] - side], METAL, NO_LINE)
        canvas.line(curve, part="fillet")
        canvas.line([spot, corner + side * rise])
    texts = [
        form.format(text) for key, form in sizes.items() if key in stated and (text := numbers.length(stated[key]))
    ]
    text = f"{'shoulder' if rise else 'notch'}\n{', '.join(texts)}"
    if texts and (text, spot) not in drawing.marked:
        drawing.marked.add((text, spot))
        foot, way = spot + sides[0] * (half + 1.5) + 1.5 * onward, heading(sides[0] + 0.6 * onward)
        canvas.line([foot, foot + 26 * way], THIN)
        canvas.label(text, (foot + 23 * way, way), colour=GREY)
