"""Groups of bolts and welds: their places by name, and the pattern with its load."""

from __future__ import annotations

import math

import numpy as np

from grader.graph.nodes import Node
from grader.report.drawings.canvas import BLUE, DASHED, GREY, INK, LOAD, METAL, RED, WHITE, Canvas, Figure, Pen, arc
from grader.report.drawings.figures import DRAWN_FROM, figure_of, sketcher
from grader.report.drawings.lettering import symbol
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.space import heading
from grader.report.topics.structures.dimensions import coordinates
from grader.report.worked.presenters import Presenter, presents
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import Topic
from grader.symbols import name_latex
from grader.vocabulary.core.values import Point
from grader.vocabulary.machines.bolt_groups import BoltGroup
from grader.vocabulary.machines.groups import Group, GroupPlace
from grader.vocabulary.machines.weld_groups import WeldGroup

_WIDTH, _HEIGHT = 300.0, 190.0
_ARROW = 42.0
_WELD = Pen(INK, 4.5)
_AROUND = (1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j)


@presents(GroupPlace)
class _PlacePresenter(Presenter[GroupPlace]):
    def topic(self, scenario: Scenario) -> Topic:
        place = self.thing
        noun = "bolt" if isinstance(place.group, BoltGroup) else "point"
        words = f"At {noun} ${name_latex(place.name)}$" if place.name else f"At the most heavily loaded {noun}"
        return self.headed(scenario, id(place), words, place.name)


def _outline(group: Group) -> list[Point]:
    if isinstance(group, BoltGroup):
        return list(group.points)
    assert isinstance(group, WeldGroup)
    return list(dict.fromkeys(point for run in group.runs for point in run))


def _ring(group: Group) -> Node | None:
    return group.ring if isinstance(group, WeldGroup) else None


def _coordinates(group: Group) -> list[Node]:
    points = [*_outline(group), *filter(None, [group.load.at])]
    return [*(part for point in points for part in point), *filter(None, [_ring(group)])]


DRAWN_FROM.register(Group)(lambda group, numbers: _coordinates(group))


class _Drawing:
    """Seen from +z, to scale."""

    def __init__(self, group: Group, numbers: Numbers) -> None:
        self.group, self.numbers, self.canvas = group, numbers, Canvas()
        self.radius = numbers.value(ring) / 2 if (ring := _ring(group)) else 0.0
        points = [*_outline(group), *filter(None, [group.load.at])]
        places = [complex(*numbers.vector(point)[:2]) for point in points]
        places += [self.radius * (1 + 1j), -self.radius * (1 + 1j)] if ring else []
        width, height = (float(np.ptp(part(places))) for part in (np.real, np.imag))
        self.scale = 1 / (max(width / _WIDTH, height / _HEIGHT) or 1.0)

    def at(self, x: Node, y: Node) -> complex:
        return self.scale * complex(self.numbers.value(x), self.numbers.value(y))

    def name(self, point: Point, with_z: bool = False) -> None:
        text = symbol(point.name) if len(point.name) < 3 else ""
        text += " " + coordinates(point.parts[: 2 + with_z], self.numbers)
        place = self.at(point.x, point.y)
        self.canvas.label(
            text.strip(), *((place, way) for way in _AROUND), colour=GREY, optional=point is not self.group.load.at
        )

    def pattern(self) -> None:
        group, canvas = self.group, self.canvas
        if ring := _ring(group):
            canvas.line(arc(0, self.radius * self.scale, 0, math.tau), _WELD, "weld")
            canvas.label(f"Ø {self.numbers.length(ring)}", (1j * self.radius * self.scale, 1j), colour=GREY)
        for start, end in group.runs if isinstance(group, WeldGroup) else ():
            canvas.line([self.at(start.x, start.y), self.at(end.x, end.y)], _WELD, "weld")
        for point in _outline(group):
            if isinstance(group, BoltGroup):
                canvas.dot(self.at(point.x, point.y), 7, METAL)
            else:
                canvas.dot(self.at(point.x, point.y), 3.2, WHITE)
            self.name(point)

    def load(self, centre: complex) -> list[str]:
        """What cannot be drawn in this view is said instead."""
        load, numbers, canvas = self.group.load, self.numbers, self.canvas
        place, notes = self.at(load.at.x, load.at.y) if load.at else centre, []
        for part, way in zip(load.force, (1, 1j), strict=False):
            if value := numbers.value(part):
                tip = place + _ARROW * heading(way * value)
                canvas.arrow([place, tip], LOAD, "load")
                canvas.label(numbers.label(part), (tip, tip - place), colour=RED)
        if load.at:
            canvas.dot(place, 2.5, RED, LOAD)
            self.name(load.at, with_z=bool(numbers.value(load.at.z)))
            notes += ["The force acts off the plane of the page."] * bool(numbers.value(load.at.z))
        if value := numbers.value(load.couple.z):
            turn = arc(centre, 20, -0.6 * math.pi, 0.6 * math.pi)
            canvas.arrow(turn if value > 0 else turn[::-1], LOAD, "load")
            canvas.label(numbers.label(load.couple.z), (centre + 20, 1), colour=RED)
        hidden = {"a force along z": load.force.z, "a moment about x": load.couple.x, "a moment about y": load.couple.y}
        return notes + [f"There is also {words}." for words, part in hidden.items() if numbers.value(part)]

    def figure(self, *notes: str) -> Figure:
        title = "The bolts" if isinstance(self.group, BoltGroup) else "The welds"
        return self.canvas.figure(title, " ".join(["x runs to the right and y upward.", *notes]))


@sketcher
def _sketches(numbers: Numbers) -> list[Figure]:
    """Only where every position may be shown. The centroid is the student's to find."""
    figures = []
    for group in dict.fromkeys(node.owner for node in numbers.used if isinstance(node.owner, Group)):
        if not any(map(numbers.is_secret, _coordinates(group))):
            drawing = _Drawing(group, numbers)
            drawing.pattern()
            places = [drawing.at(point.x, point.y) for point in _outline(group)] or [0j]
            notes = drawing.load(sum(places) / len(places))
            is_central = not group.load.at and not group.load.force.is_zero
            figures.append(drawing.figure(*notes, *["The force passes through the centroid."] * is_central))
    return figures


def _worked(group: Group, numbers: Numbers) -> list[Figure]:
    if not numbers.has_values(*group.load.force, *group.load.couple):
        return []
    drawing = _Drawing(group, numbers)
    canvas, centre = drawing.canvas, drawing.at(group.xbar, group.ybar)
    drawing.pattern()
    notes = [*drawing.load(centre), "G is the centroid."]
    critical = vars(group).get("critical")
    if critical and numbers.has_values(critical.x, critical.y):
        place = drawing.at(critical.x, critical.y)
        canvas.line([centre, place], DASHED)
        canvas.line(arc(place, 11, 0, math.tau), Pen(BLUE, 1.8), "critical")
        notes.append("The blue circle marks the most heavily loaded place; others may tie with it.")
    canvas.dot(centre, 3, WHITE)
    canvas.label("$G$", *((centre, way) for way in _AROUND))
    return [drawing.figure(*notes)]


figure_of(BoltGroup)(_worked)
figure_of(WeldGroup)(_worked)
