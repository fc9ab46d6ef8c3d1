"""A structure laid out on the page: where each joint goes, how thick each bar is, and which bars run straight on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from grader.graph.nodes import Array, Node
from grader.report.drawings.canvas import Canvas
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.space import along, heading
from grader.report.drawings.view import View, choose_view
from grader.report.registry import ByType
from grader.report.topics.structures.discs import Disc
from grader.report.topics.structures.expressions import values_along
from grader.report.topics.structures.nouns import Kind
from grader.report.topics.structures.overlaps import Overlaps
from grader.vocabulary.core.values import Point, Vector
from grader.vocabulary.structures.bodies import BasicLoad, Distributed, FormulaLoad, PointLoad
from grader.vocabulary.structures.layout import Layout
from grader.vocabulary.structures.page import page_of
from grader.vocabulary.structures.positions import varying
from grader.vocabulary.structures.structure import Structure

L = TypeVar("L", bound=BasicLoad)

_ROOM = (320.0, 240.0)
_SHORTEST_ARM = 20.0
_WIDER_FOR_LINKS = 1.12
_HALF_THICKNESS = 5.0
_HALVES_OF_LINKS = {"link": 2.2, "cable": 0.8, "spring": 6.0, "torsion spring": 6.0}
_LEAST_STEP = 2.0  # so that every shoulder is seen
_THICKEST_TAPER = 17.0
_OPEN_GAP = 13.0
_BETWEEN_SHAFTS = 64.0


def unit(vector: Array) -> Array:
    return np.asarray(vector / (np.sqrt(vector @ vector) or 1.0))


def is_parallel(a: Array, b: Array) -> bool:
    return bool(abs(unit(a) @ unit(b)) > 1 - 1e-9)


@dataclass(frozen=True)
class StraightRun:
    """Segments of one body that follow each other in a straight line, and their joints in order."""

    segments: list[int]
    joints: list[int]


def _in_line(first: Array, second: Array, third: Array) -> bool:
    return is_parallel(second - first, third - second) or not ((second - first).any() and (third - second).any())


def straight_runs(layout: Layout, places: Array, segments: Sequence[int] = ()) -> list[StraightRun]:
    """Of these segments, or of all. One of no length runs on with its neighbours."""
    runs: list[StraightRun] = []
    for index in segments or range(len(layout.segments)):
        segment = layout.segments[index]
        follows = runs and runs[-1].segments[-1] == index - 1 and layout.segments[index - 1].body is segment.body
        if not (follows and _in_line(*places[[runs[-1].joints[0], segment.start, segment.end]])):
            runs.append(StraightRun([], [segment.start]))
        runs[-1].segments.append(index)
        runs[-1].joints.append(segment.end)
    return runs


def connected(pairs: Sequence[tuple[int, int]]) -> list[list[int]]:
    """Which of the pairs of joints hang together."""
    groups: list[tuple[set[int], list[int]]] = []
    for index, ends in enumerate(pairs):
        met = [group for group in groups if not group[0].isdisjoint(ends)]
        groups = [group for group in groups if group[0].isdisjoint(ends)]
        groups.append((set(ends).union(*(each[0] for each in met)), [*(i for each in met for i in each[1]), index]))
    return sorted(sorted(indexes) for _, indexes in groups)


@dataclass(frozen=True)
class RigidPiece:
    """Bars that are rigidly joined. At a hinge that releases it, it has a joint of its own in place of the pin's."""

    segments: list[int]
    joints: set[int]


def pieces_of(layout: Layout) -> list[RigidPiece]:
    ends = [pair for chain in layout.plan.stretches for pair in pairwise(chain)]
    groups = [group for group in connected(ends) if not layout.segments[group[0]].body.is_link]
    return [RigidPiece(group, {joint for index in group for joint in ends[index]}) for group in groups]


def _spaced(values: Array, secret: Sequence[bool], step: float) -> Array:
    """Coordinates on one axis. The secret ones keep their order, evenly spaced among the rest or `step` beyond."""
    tolerance = 1e-9 * np.ptp(values)
    order = np.argsort(values)
    rank = np.empty(len(values), int)
    rank[order] = np.cumsum(np.diff(values[order], prepend=values.min()) > tolerance)
    known = {rank[index]: values[index] for index in order if not secret[index]} or {0: 0.0}
    ranks = list(known)
    beyond = np.minimum(rank - ranks[0], 0) + np.maximum(rank - ranks[-1], 0)
    return np.asarray(np.interp(rank, ranks, list(known.values())) + step * beyond)


class StructureDrawing:
    """Of the whole structure, or of one piece with the loads that are on it."""

    def __init__(
        self, structure: Structure, numbers: Numbers, piece: RigidPiece | None = None, room: float = 1.0
    ) -> None:
        self.structure, self.layout, self.numbers = structure, structure.layout, numbers
        self.canvas = Canvas()
        self.actual = np.array([[numbers.actual(part) for part in point] for point in self.layout.points])
        self.runs = straight_runs(self.layout, self.actual)
        self.places = self._disguised()
        self.segments = dict(enumerate(self.layout.segments))
        self._touching = self._find_touching()
        self.loads = sorted(map(self._symbol, structure.loads), key=lambda symbol: symbol.order)
        self.stacked: dict[tuple[int, bool], float] = {}  # how far loads reach out from each side of each segment
        self.turns = Counter[int]()  # how many couples have been drawn round each joint
        self.discs: list[Disc] = []
        self.marked: set[tuple[str, complex]] = set()  # lettering that two things may both ask for, with its spot
        self.notes: list[str] = []  # for the caption
        self.banners: list[str] = []  # lettered above all else
        self.view = self._view()
        self.overlaps = Overlaps(self.layout, self.places, numbers)
        if piece:
            self.segments = {index: self.segments[index] for index in piece.segments}
            self._touching = self._find_touching()
            self.runs = straight_runs(self.layout, self.actual, piece.segments)
            self.loads = [symbol for symbol in self.loads if self._is_on(symbol.load, piece)]
        self.joints = sorted(self._touching)
        self.scale = room * self._scale()
        self.own_halves = self._halves()
        self.halves = self.overlaps.envelope(self.own_halves)  # with all that lies around or beside each segment
        self.spots = [self.view(place - self.places[0]) * self.scale for place in self.places]
        if not piece:
            self._part_couplings()

    def _symbol(self, load: BasicLoad) -> LoadSymbol[Any]:
        source = load.source if isinstance(load, PointLoad) else None
        return (LOAD_SYMBOLS.get(source) or LOAD_SYMBOLS.require(load))(self, load)

    def _is_on(self, load: BasicLoad, piece: RigidPiece) -> bool:
        if isinstance(load, Distributed | FormulaLoad):
            return any(index in piece.segments for index, _ in self.layout.path(*load.points, load.span))
        return self.layout.joint[load.points[0]] in piece.joints

    def _part_couplings(self) -> None:
        """A gap is far too small to see, and small gears too, so what lies beyond one is cut back or moved away."""
        ends = [(each.start, each.end) for each in self.layout.segments]
        for coupling in self.structure.couplings:
            near, far = (self.layout.joint[point] for point in coupling.points)
            between = self.spots[far] - self.spots[near]
            onward, least = heading(between), _BETWEEN_SHAFTS
            if coupling.direction:
                push = self.numbers.vector(coupling.direction)
                onward, least = -heading(self.view(push)), _OPEN_GAP + self.depth(near, push) + self.depth(far, push)
            groups = ({joint for index in group for joint in ends[index]} for group in connected(ends))
            beyond = next(group for group in groups if far in group)
            room = min(abs(self.spots[other] - self.spots[far]) for _, other in self._touching[far])
            is_endwise = coupling.direction and self.runs_along(far, push) and room > 2 * least
            for joint in {far} if near in beyond or is_endwise else beyond:
                self.spots[joint] += onward * max(least - along(between, onward), 0)

    def _disguised(self) -> Array:
        """The joints, with any that an answer would fix moved to places that say nothing."""
        secret = np.array([[self.numbers.is_secret(part) for part in point] for point in self.layout.points])
        if not secret.any():
            return self.actual
        known = [self.actual[~secret[:, axis], axis] for axis in range(3)]
        step = max((float(np.ptp(values)) for values in known if len(values)), default=0.0) / 2 or 1.0
        places = np.stack([_spaced(self.actual[:, axis], secret[:, axis].tolist(), step) for axis in range(3)], 1)
        for run in self.runs:
            pinned = [i for i, joint in enumerate(run.joints) if i in (0, len(run.segments)) or not secret[joint].any()]
            for first, last in pairwise(pinned):
                joints = run.joints[first : last + 1]
                places[joints] = np.linspace(places[joints[0]], places[joints[-1]], len(joints))
        return places

    def arm_of(self, arm: Vector | None) -> Array:
        if arm is None:
            return np.zeros(3)
        usual = float(np.ptp(self.places, axis=0).max()) / 5
        secret = np.array([self.numbers.is_secret(part) for part in arm])
        values = self.numbers.vector(arm)
        if (secret | (values == 0)).all():
            return unit(values) * usual
        return np.where(secret, np.sign(values) * usual, values)

    def _view(self) -> View:
        read, supports = self.numbers.vector, self.structure.supports
        pushing = [each for each in (*supports, *self.structure.couplings) if each.hold == "roller"]
        in_plane = [vector for load in self.loads for vector in load.in_page()]
        in_plane += [read(each.direction) for each in pushing if each.direction]
        bending = [vector for load in self.loads for vector in load.out_of_page()]
        links = [(each.start, each.end) for each in self.layout.segments if each.body.is_link]
        return choose_view(self.places, page_of(self.structure), in_plane, bending, links)

    def _scale(self) -> float:
        ends = [place for load in self.loads for place in load.extent()]
        drawn = np.array([self.view(place) for place in (*self.places[self.joints], *ends)])
        width = _ROOM[0] * (_WIDER_FOR_LINKS if all(each.body.is_link for each in self.segments.values()) else 1)
        return 1 / float(max(np.ptp(drawn.real) / width, np.ptp(drawn.imag) / _ROOM[1]) or 1.0)

    def _halves(self) -> list[float]:
        """Half of each segment's drawn thickness: out of scale, but in proportion to the others that are known."""
        segments = self.layout.segments
        nodes = [None if each.body.is_link else each.section.depth for each in segments]
        depths = self.numbers.proportions(nodes)
        sizes = sorted(set(depths) - {0.0}, reverse=True)
        is_known = not any(
            self.numbers.is_secret(node) for node, depth in zip(nodes, depths, strict=True) if node and depth
        )
        most = min(max(max(depths) * is_known * self.scale / 2, 9.0 if len(sizes) > 1 else _HALF_THICKNESS), 11.0)
        drawn, last = {0.0: _HALF_THICKNESS}, most + _LEAST_STEP
        for size in sizes:
            drawn[size] = last = max(min(most * size / sizes[0], last - min(_LEAST_STEP, 6 / len(sizes))), 2.5)
        halves = [drawn[depth] for depth in depths]
        for index, segment in enumerate(segments):
            if segment.body.is_link:
                halves[index] = _HALVES_OF_LINKS[segment.body.kind]
            elif taper := self.tapers.get(index):
                halves[index] = max(taper)
        return self.overlaps.nested(halves)

    @cached_property
    def tapers(self) -> dict[int, list[float]]:
        """Half the drawn thickness at even steps along each segment of a bar whose depth is a formula of position."""
        segments, found = self.layout.segments, dict[int, list[float]]()
        for body in self.layout.bodies:
            nodes = {index: node for index in self.layout.of(body) if (node := segments[index].section.depth)}
            if not (body.is_link or varying(body.model).isdisjoint(nodes.values())):
                depths = {index: abs(self.sampled(node, index, 12)) for index, node in nodes.items()}
                deepest = max(each.max() for each in depths.values()) or 1.0
                found |= {i: np.maximum(_THICKEST_TAPER * each / deepest, 1.5).tolist() for i, each in depths.items()}
        return found

    def sampled(self, node: Node, index: int, steps: int) -> Array:
        """A formula of position, at even steps along a segment."""
        segment = self.layout.segments[index]
        places = np.linspace(self.actual[segment.start], self.actual[segment.end], steps + 1)
        return values_along(node, places, self.numbers, self.layout.points)

    def add_disc(self, kind: Kind, centre: complex, axis: Array, radius: float) -> Disc:
        self.discs.append(Disc(self.canvas, self.view, kind, centre, axis, radius))
        return self.discs[-1]

    def ends_of(self, index: int) -> tuple[complex, complex]:
        """Those of a segment as it is drawn, which for links side by side is off their line."""
        start, end = self.spots[self.layout.segments[index].start], self.spots[self.layout.segments[index].end]
        aside = heading(end - start) * 1j * self.overlaps.lanes.get(self.layout.segments[index].body, 0.0)
        return start + aside, end + aside

    def depth(self, joint: int, direction: Array) -> float:
        """From a joint to the surface of its bars, roughly."""
        return 0.0 if self.runs_along(joint, direction) else self.half_at(joint)

    def reach(self, offset: Array) -> complex:
        """An arm on the page, never too short to see."""
        drawn = self.view(offset) * self.scale
        return heading(drawn) * max(abs(drawn), _SHORTEST_ARM)

    def _find_touching(self) -> dict[int, list[tuple[int, int]]]:
        """At each joint, its segments with their other ends. Those of bars come first."""
        touching: dict[int, list[tuple[int, int]]] = {}
        for index, segment in sorted(self.segments.items(), key=lambda each: each[1].body.is_link):
            touching.setdefault(segment.start, []).append((index, segment.end))
            touching.setdefault(segment.end, []).append((index, segment.start))
        return touching

    def bars_from(self, joint: int) -> list[Array]:
        return [unit(self.places[other] - self.places[joint]) for _, other in self._touching[joint]]

    def runs_along(self, joint: int, vector: Array) -> bool:
        return any(is_parallel(bar, vector) for bar in self.bars_from(joint))

    def segments_at(self, joint: int) -> list[int]:
        return [index for index, _ in self._touching[joint]]

    def half_along(self, index: int, share: float) -> float:
        taper = self.tapers.get(index)
        return taper[round(share * (len(taper) - 1))] if taper else self.halves[index]

    def halves_at(self, joint: int) -> list[float]:
        return [self.half_along(index, self.segments[index].end == joint) for index in self.segments_at(joint)]

    def half_at(self, joint: int) -> float:
        return max(self.halves_at(joint))

    def locate(self, point: Point) -> tuple[int, complex] | None:
        """The segment that a point is on, and its spot. None if it is elsewhere, or if that would tell a secret."""
        if (joint := self.layout.joint.get(point)) is not None:
            return (self.segments_at(joint)[0], self.spots[joint]) if joint in self._touching else None
        if any(map(self.numbers.is_secret, point)):
            return None
        place = self.numbers.vector(point)
        for index, segment in self.segments.items():
            start, span = self.places[segment.start], self.places[segment.end] - self.places[segment.start]
            share = float(np.clip((place - start) @ span / (span @ span or 1), 0, 1))
            miss = start + span * share - place
            if miss @ miss <= 1e-10 * (span @ span):
                return index, self.spots[segment.start] * (1 - share) + self.spots[segment.end] * share
        return None

    @cached_property
    def stations(self) -> list[tuple[Point, int, complex]]:
        """The joints, and then the other named points on the bars, each with a segment that it is on and its spot."""
        named = [value for value in self.numbers.problem.names.values() if isinstance(value, Point)]
        points = dict.fromkeys([*self.layout.points, *named])
        return [(point, *found) for point in points if (found := self.locate(point))]


class LoadSymbol(ABC, Generic[L]):
    """How a kind of load is drawn. The first three methods are asked before the drawing has a view or a scale."""

    order: ClassVar[int] = 50  # in which loads are drawn; later ones keep clear of earlier ones

    def __init__(self, drawing: StructureDrawing, load: L) -> None:
        self.drawing, self.load = drawing, load

    def in_page(self) -> list[Array]:
        """Vectors that must lie in the page for the view to be flat."""
        return []

    def out_of_page(self) -> list[Array]:
        """Those that must stand out of it."""
        return []

    def extent(self) -> list[Array]:
        """Places off the bars that must fit on the page."""
        return []

    def add_wheel(self) -> None:
        """Adds any wheel that it acts through to the drawing's `discs`."""

    def draw_as_set(self) -> bool:
        """True if the sketch has been given something else in place of the load, such as a block about to fall."""
        return False

    def draw_holder(self) -> None:
        """What the load acts through, such as an arm."""

    @abstractmethod
    def draw(self) -> None:
        """The load itself, with its label."""


LOAD_SYMBOLS = ByType[type[LoadSymbol[Any]]]("way to draw a load")
"""By the kind of thing that exerts a load, or else by the kind of load."""

MARKS = ByType[Callable[[StructureDrawing, str, Any], None]]("mark")
"""What puts a thing on the sketch, given the author's name for it if it has one."""
