"""Gears, pulleys and whirling masses, on the drawing of their shaft."""

from __future__ import annotations

from functools import cached_property

from grader.report.drawings.canvas import RED
from grader.report.drawings.numbers import NAMED_BY_SYMBOL
from grader.report.topics.structures.discs import SMALLEST
from grader.report.topics.structures.drawing import LOAD_SYMBOLS, MARKS, StructureDrawing, unit
from grader.report.topics.structures.nouns import Kind, wheel_named
from grader.report.topics.structures.rims import RimSymbol
from grader.vocabulary.core.values import Point
from grader.vocabulary.machines.critical_speed import Whirl
from grader.vocabulary.machines.gears import Gear
from grader.vocabulary.machines.wheels import Wheel

NAMED_BY_SYMBOL.add(Wheel, True)


@LOAD_SYMBOLS.register(Wheel)
class WheelSymbol(RimSymbol):
    @cached_property
    def kind(self) -> Kind:
        return "gear" if isinstance(self.load.source, Gear) else "pulley"

    def size(self) -> str:
        assert isinstance(self.load.source, Wheel)
        size = self.drawing.numbers.length(self.load.source.acting)
        return f"{self.kind} Ø {size}" if size else ""


@MARKS.register(Whirl)
def _rotors(drawing: StructureDrawing, name: str, whirl: Whirl) -> None:
    for rotor in whirl.rotors:
        if isinstance(rotor.place, Point) and (found := drawing.locate(rotor.place)):
            segment, spot = drawing.layout.segments[found[0]], found[1]
            axis = unit(drawing.places[segment.end] - drawing.places[segment.start])
            disc = next((each for each in drawing.discs if abs(each.centre - spot) < 1), None)
            if disc is None:
                kind = wheel_named(drawing.numbers.problem, rotor.place) or "disc"
                disc = drawing.add_disc(kind, spot, axis, SMALLEST)
                disc.draw_edge_on()
                drawing.canvas.dot(spot, 1.3)
            if (text := drawing.numbers.label(rotor.amount), spot) not in drawing.marked:
                drawing.marked.add((text, spot))
                drawing.canvas.label(text, *disc.anchors()[1::-1], colour=RED)
