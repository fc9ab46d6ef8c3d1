"""Impact: the block that strikes, and the deflection under its weight."""

from __future__ import annotations

from grader.graph.nodes import Node
from grader.report.drawings.canvas import LOAD, METAL, RED, THIN, UP, box
from grader.report.drawings.space import along, heading
from grader.report.topics.structures.arrows import PointLoadSymbol
from grader.report.topics.structures.deflections import (
    by_unit_load,
    is_deflection,
)
from grader.report.topics.structures.drawing import LOAD_SYMBOLS, StructureDrawing
from grader.report.worked.presenters import works_out
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import Line
from grader.vocabulary.machines.impact import Impact
from grader.vocabulary.structures.bodies import PointLoad

_BLOCK = 11.0
_DROP = 44.0
_CUSHION = 22.0


@works_out(of=Impact, when=is_deflection)
def _at_rest(scenario: Scenario, impact: Impact, node: Node, line: Line) -> None:
    by_unit_load(scenario, impact, node, line)
    line.remark = f"This is how far the point struck moves under the weight alone, at rest. {line.remark}".strip()


@LOAD_SYMBOLS.register(Impact)
class ImpactSymbol(PointLoadSymbol):
    def draw_as_set(self) -> bool:
        assert isinstance(self.load.source, Impact)
        _draw_striker(self.drawing, self.load, self.load.source)
        return True


def _draw_striker(drawing: StructureDrawing, load: PointLoad, impact: Impact) -> None:
    """The block at the top of its drop or on its way, and any spring that it lands on."""
    canvas, numbers, joint = drawing.canvas, drawing.numbers, drawing.layout.joint[load.point]
    back = -heading(drawing.view(numbers.vector(impact.direction or load.force)))
    side = back * (1j if along(back * 1j, 1 + 0.1j) > 0 else -1j)
    surface = drawing.spots[joint] + back * drawing.half_at(joint)
    if impact.cushion:
        coils = [surface + back * _CUSHION * (turn + 0.5) / 6 + side * 6 * (-1) ** turn for turn in range(6)]
        canvas.line([surface, *coils, surface + back * _CUSHION])
        canvas.label(numbers.label(impact.cushion), (coils[3], -side), (coils[2], side))
        surface += back * _CUSHION
        canvas.line([surface - 9 * side, surface + 9 * side])
    face = surface + back * _DROP
    canvas.shape(box(face + back * _BLOCK, back * _BLOCK, side * (_BLOCK + 3)), METAL)
    canvas.label(
        numbers.label(impact.striker), (face + 2 * _BLOCK * back, back), (face + _BLOCK * back - 14 * side, -side)
    )
    canvas.arrow([face - 3 * back, surface + 6 * back], LOAD, "load")
    if impact.speed:
        canvas.label(numbers.label(impact.speed), (face - 18 * back, side), (face - 18 * back, UP), colour=RED)
    elif impact.drop:
        top, bottom = face + 26 * side, surface + 26 * side
        canvas.thread(face, top + 4 * side)
        canvas.thread(surface, bottom + 4 * side)
        canvas.arrow([bottom, top], THIN, "dimension")
        canvas.head(bottom, -back, THIN)
        canvas.label(numbers.label(impact.drop), ((top + bottom) / 2, side))
