"""What a sheet must say where an answer is taken on one side of a point."""

from __future__ import annotations

from collections.abc import Iterator

from grader.graph.nodes import ancestors
from grader.language.stated import nodes_of
from grader.report.sheet.data import CONDITIONS, Datum, Setting, symbols
from grader.vocabulary.core.values import Point
from grader.vocabulary.structures.structure import Structure

_SAID = r"\bside\b|\bjust\b|(left|right)( of|-hand| half| part)"


@CONDITIONS.register(Structure)
def _sides(structure: Structure, setting: Setting) -> Iterator[Datum]:
    for call in setting.problem.stated.calls if not ("side" in setting.withheld or setting.text.has(_SAID)) else ():
        side, point = call.arguments.get("side"), call.arguments.get("P")
        bodies = [body for body in structure.layout.bodies if call.arguments.get("body", body) is body]
        if isinstance(point, Point) and side in ("before", "after") and bodies:
            points = next((body.points for body in bodies if point in body.points), bodies[0].points)
            end = points[0 if side == "before" else -1]
            owned = (node for node in setting.used if node.owner is call.result)
            asks = setting.asks_from(*(node for node in nodes_of(call.result) if node.step.role != "literal"), *owned)
            asks = [ask for ask in asks if all(node.step.role != "root" for node in ancestors(ask.node))]
            if asks and point.name and end.name and end != point:
                yield Datum(None, f"find {symbols(asks)} on the side of ${point.name}$ toward ${end.name}$")
