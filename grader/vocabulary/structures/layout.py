"""The joints and segments of one structure, with its points in their nominal order."""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from grader.errors import Span, spec_error
from grader.graph.nodes import Array, Fault, Node
from grader.mechanics.arrays import dot, norm, vectors
from grader.mechanics.frames import Frame, Link, Path, Plan, axes_along, frame
from grader.mechanics.loads import Route
from grader.mechanics.trees import Tree
from grader.vocabulary.basics.materials import Material
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.core.model import plumbing
from grader.vocabulary.core.values import Point
from grader.vocabulary.structures.assembly import Assembly, is_parallel
from grader.vocabulary.structures.bodies import (
    BasicLoad,
    Body,
    Hinge,
    InitialStrain,
    PointLoad,
    Support,
    check_size,
    coordinates,
)
from grader.vocabulary.structures.positions import can_move

_KEEP_IN_PLACE = "narrow the `vary` ranges, or add a `require` that keeps the points in order"


@dataclass(frozen=True)
class Segment:
    """`start` and `end` count in the layout's `points`."""

    body: Body
    pair: int  # which pair of the body's own points gives its section
    start: int
    end: int

    @property
    def section(self) -> Section:
        return self.body.sections[self.pair]

    @property
    def material(self) -> Material:
        return self.body.materials[self.pair]


class Stretch(NamedTuple):
    """A straight part of a body, between two points that keep their order."""

    body: Body
    pair: int
    start: Point
    end: Point


class HingeSide(NamedTuple):
    """A body, or one half of it, that a hinge releases from its pin."""

    hinge: Hinge
    body: Body
    joint: int


class End(NamedTuple):
    """Where a segment comes to a point, from `before` or `after` it."""

    body: Body
    side: Literal["before", "after"]
    joint: int


class Layout:
    """Every point that is loaded or held becomes a joint.

    The first joints are the `points`. After them come one for each of the `sides`, and two for each link.
    """

    def __init__(
        self, whole: Assembly, bodies: Sequence[Body], holding: Sequence[Support], loads: Sequence[BasicLoad]
    ) -> None:
        self.model, self.bodies, self._whole, self._at = whole.model, bodies, whole, whole.at
        points = [*(p for each in holding for p in each.points), *(p for each in loads for p in each.points)]
        needed = [p for p in points if bodies in whole.groups_at(p)]
        hinges = [each for each in holding if isinstance(each, Hinge)]
        marks = [
            point for each in (*hinges, *loads) if isinstance(each, Hinge | InitialStrain) for point in each.points
        ]
        self.stretches = self._stretches(
            self._corners(marks), {each.point for each in loads if isinstance(each, PointLoad)}
        )
        self.layers = self._layers()
        ends = {point for each in self.stretches if not each.body.is_link for point in (each.start, each.end)}
        named = list(dict.fromkeys([*(point for body in bodies for point in body.points), *needed]))
        self.aliases: dict[Point, Point] = {}  # other names for a joint
        self.loose: set[Point] = set()  # those that may be anywhere along the bars
        inner = self._insert([point for point in named if point not in ends])
        self.points = [point for point in named if point not in self.aliases]
        check_size(len(self.points), bodies[0].span)
        self.joint = {point: index for index, point in enumerate(self.points)}
        self.joint |= {alias: self.joint[point] for alias, point in self.aliases.items()}
        self._chains = [
            [self.joint[point] for point in (each.start, *inner.get(index, ()), each.end)]
            for index, each in enumerate(self.stretches)
        ]
        self.segments = [
            Segment(each.body, each.pair, *ends)
            for each, chain in zip(self.stretches, self._chains, strict=True)
            for ends in pairwise(chain)
        ]
        self._sites = list(self.points)
        self.sides = [side for hinge in hinges for side in self._release(hinge)]
        self.links = [index for index, each in enumerate(self.stretches) if each.body.is_link]
        for index in self.links:
            self._chains[index] = [self._new_joint(point) for point in self.stretches[index][2:]]
        self.site = self.joint | {alias: len(self._sites) + rank for rank, alias in enumerate(self.aliases)}

    def _listed_twin(self, point: Point) -> Point:
        """Of a bar, if the point is on one: the end of a link may be there only for the nominal givens."""
        hosts = [body for body in self._whole.bodies_at(point) if body in self.bodies]
        hosts = [body for body in hosts if not body.is_link] or hosts
        twins = (each for body in hosts for each in body.points if self._meet(each, point))
        return point if point in self._whole.listed else next(twins, point)

    def _meet(self, a: Point, b: Point) -> bool:
        return math.dist(self._at(a), self._at(b)) <= self._whole.tolerance

    def _corners(self, marks: Sequence[Point]) -> dict[Point, None]:
        """The points that keep their order: where bars end, bend, change or join, and the `marks`."""
        bars = [body for body in self.bodies if not body.is_link]
        listings = Counter(point for body in bars for point in body.points)
        corners = [body.points[index] for body in bars for index in body.corners]
        corners += [point for point, count in listings.items() if count > 1 or point in self._whole.branches]
        return dict.fromkeys([*corners, *map(self._listed_twin, marks)])

    def _along(self, point: Point, start: Point, end: Point) -> float:
        """NaN if it is not between them."""
        span, arm = self._at(end) - self._at(start), self._at(point) - self._at(start)
        share = min(max(arm @ span / (span @ span or 1), 0), 1)
        return float(share * norm(span)) if norm(arm - share * span) <= self._whole.tolerance else math.nan

    def _stretches(self, corners: dict[Point, None], loaded: set[Point]) -> list[Stretch]:
        whole, found = self._whole, []
        hosts = {point: set(whole.bodies_at(point)) for point in corners}
        for body in self.bodies:
            if body.is_link:
                found.append(Stretch(body, 0, *body.points))
                continue
            together = {body, *whole.bonded_to(body, loaded)}
            others = [point for point in corners if not together.isdisjoint(hosts[point]) and point not in body.points]
            kept = [index for index, point in enumerate(body.points) if point in corners]
            for first, last in pairwise(kept):
                start, end = body.points[first], body.points[last]
                stations = {point: self._along(point, start, end) for point in others}
                inside = [p for p, s in stations.items() if s >= 0 and not (self._meet(p, start) or self._meet(p, end))]
                points = (start, *sorted(inside, key=stations.__getitem__), end)
                found += [Stretch(body, first, *ends) for ends in pairwise(points)]
        return found

    def _layers(self) -> tuple[Path, ...]:
        found: dict[frozenset[Point], list[int]] = {}
        for index, each in enumerate(self.stretches):
            if not each.body.is_link:
                found.setdefault(frozenset(each[2:]), []).append(index)
        starts = [each.start for each in self.stretches]
        return tuple(tuple((index, starts[index] == starts[each[0]]) for index in each) for each in found.values())

    def _insert(self, points: Sequence[Point]) -> dict[int, list[Point]]:
        """The points inside each stretch, in order. Those that are left over are the pins of links."""
        inside: dict[Path, dict[Point, float]] = {}
        for point in points:
            hosts = self._whole.bodies_at(point)
            for layers in self.layers:
                _, _, start, end = self.stretches[layers[0][0]]
                is_host = any(self.stretches[index].body in hosts for index, _ in layers)
                if is_host and (along := self._along(point, start, end)) >= 0:
                    stations = inside.setdefault(layers, {})
                    if twins := [other for other in (start, end, *stations) if self._meet(other, point)]:
                        self.aliases[point] = twins[0]
                    else:
                        stations[point] = along
                    self.loose.add(point)
                    break
            else:
                if (twin := self._listed_twin(point)) != point:
                    self.aliases[point] = self.aliases.get(twin, twin)
                    self.loose.add(point)
                elif not hosts[0].is_link:
                    help = "list the points in order along the bar"
                    raise spec_error(f"the bar doubles back on itself at {point}", hosts[0].span, help)
        return {
            index: sorted(stations, key=stations.__getitem__, reverse=not forward)
            for layers, stations in inside.items()
            for index, forward in layers
        }

    def _new_joint(self, point: Point) -> int:
        self._sites.append(point)
        return len(self._sites) - 1

    def _release(self, hinge: Hinge) -> Iterator[HingeSide]:
        """Where several bodies meet it parts them, and each stays in one piece. One body alone is parted in two."""
        pin = self.joint[hinge.point]
        meeting = [layers for layers in self.layers if pin in self._chains[layers[0][0]]]
        owners = [self.stretches[layers[0][0]].body for layers in meeting]
        present = {self.stretches[index].body for layers in meeting for index, _ in layers}
        if absent := [body for body in hinge.bodies if body not in present and not body.is_link]:
            raise spec_error(f"{absent[0]} is not rigidly joined at {hinge.point}", hinge.span)
        is_alone = len(set(owners)) == 1
        has_links = any(body.is_link for body in self._whole.bodies_at(hinge.point))
        if is_alone and len(meeting) > 1 and has_links and not hinge.bodies:
            help = f"leave it out, as a link is pinned already; or name the bar: `hinge(…, {owners[0].label})`"
            raise spec_error(f"this hinge would part {owners[0]} in two at {hinge.point}", hinge.span, help)
        sides: dict[Path | Body, list[int]] = {}
        for layers, owner in zip(meeting, owners, strict=True):
            if not hinge.bodies or any(self.stretches[index].body in hinge.bodies for index, _ in layers):
                sides.setdefault(layers if is_alone else owner, []).extend(index for index, _ in layers)
        for stretches in sides.values():
            joint = self._new_joint(self.points[pin])
            for index in stretches:
                self._chains[index] = [joint if each == pin else each for each in self._chains[index]]
            yield HingeSide(hinge, self.stretches[stretches[0]].body, joint)

    def of(self, body: Body) -> tuple[int, ...]:
        """The body's segments, in order along it."""
        return tuple(index for index, segment in enumerate(self.segments) if segment.body is body)

    def can_shift(self, point: Point) -> bool:
        """Whether it may be on other stretches for some students: because it moves, or because their ends do."""
        return can_move([point, *(end for each in self.stretches if not each.body.is_link for end in each[2:])])

    def ends_at(self, point: Point, body: Body | None = None, side: str | None = None) -> list[End]:
        """Of all the bodies or of one, on both sides or on one. Those with the same joint are rigidly joined."""
        joints = (ends for chain in self._chains for ends in pairwise(chain))
        found = [
            end
            for segment, (start, finish) in zip(self.segments, joints, strict=True)
            for at, end in (
                (segment.start, End(segment.body, "after", start)),
                (segment.end, End(segment.body, "before", finish)),
            )
            if at == self.joint.get(point)
        ]
        return [end for end in found if body in (None, end.body) and side in (None, end.side)]

    @cached_property
    def _directions(self) -> Array:
        """A stretch that has no length for the nominal givens takes that of the nearest in its body which has."""
        spans = np.array([self._at(each.end) - self._at(each.start) for each in self.stretches])
        long = np.flatnonzero(norm(spans) > self._whole.tolerance / 1000)
        for index, (body, _, start, end) in enumerate(self.stretches):
            if index not in long:
                others = [other for other in long if self.stretches[other].body is body]
                if not (others and can_move([start, end])):
                    raise spec_error(f"{start} and {end} are at the same place", body.span, _KEEP_IN_PLACE)
                spans[index] = spans[min(others, key=lambda other: abs(other - index))]
        return spans / norm(spans)[:, None]

    def _spare_up(self, index: int) -> Array:
        """In a plane frame, a depth that would lie along its bar turns the corner, and so stays in the plane."""
        body, pair, _, _ = self.stretches[index]
        t, stated = self._directions[index], body.sections[pair].up
        if body.is_link:
            return axes_along(t, np.zeros(3))[1]
        if stated is None or np.linalg.matrix_rank(self._directions, 1e-5) > 2:
            return np.zeros(3)
        up = coordinates(self.model.nominal(), stated)
        ranked = sorted(range(len(self.stretches)), key=lambda each: (self.stretches[each].body is not body, each))
        across = [each for each in self._directions[ranked] if not (is_parallel(each, up) or is_parallel(each, t))]
        if across:
            return np.cross(np.cross(across[0], up), t)
        return np.eye(3)[0] * is_parallel(up, np.eye(3)[1])

    @cached_property
    def plan(self) -> Plan:
        return Plan(
            len(self._sites),
            (*range(len(self._sites)), *(self.joint[alias] for alias in self.aliases)),
            tuple(sorted(self.site[point] for point in self.loose)),
            tuple(map(tuple, self._chains)),
            self.layers,
            tuple(Link(index, *(self.site[point] for point in self.stretches[index][2:])) for index in self.links),
            tuple(dict.fromkeys(self.joint[side.hinge.point] for side in self.sides)),
            self._directions,
            np.array([self._spare_up(index) for index in range(len(self.stretches))]),
        )

    @property
    def tree(self) -> Tree:
        return self.plan.tree

    @cached_property
    def bare_pins(self) -> list[int]:
        """The joints at which everything turns freely."""
        twisted = [self.joint[point] for body in self.bodies if body.kind == "torsion spring" for point in body.points]
        return sorted(set(range(len(self.points))) - {*self.tree.starts, *self.tree.ends, *twisted})

    @property
    def is_jointed(self) -> bool:
        """Whether it is more than one rigid-jointed piece."""
        return len(self.tree.members) > 1

    def path(self, start: Point, end: Point, span: Span | None) -> Path:
        """The segments on the shortest way along the bars from one point to another."""
        places = [self._at(point) for point in self.points]
        leaving: dict[int, list[tuple[int, int, bool]]] = {}
        for index, segment in enumerate(self.segments):
            if not segment.body.is_link:
                leaving.setdefault(segment.start, []).append((segment.end, index, True))
                leaving.setdefault(segment.end, []).append((segment.start, index, False))
        queue: list[tuple[float, Path, int]] = [(0, (), self.joint[start])]
        while queue:
            distance, path, joint = heapq.heappop(queue)
            if joint == self.joint.get(end) and (
                path or (start != end and joint in leaving and can_move([start, end]))
            ):
                return path
            for other, index, forward in leaving.pop(joint, ()):
                if other != self.joint[start]:
                    step = math.dist(places[joint], places[other])
                    heapq.heappush(queue, (distance + step, (*path, (index, forward)), other))
        help = "a link takes loads only at its ends: use a `bar` with hinges" if self.links else ""
        raise spec_error("a distributed load needs two different points of one structure", span, help)

    def route(self, start: Point, end: Point, span: Span | None) -> Route:
        """The same way by its stretches, carried straight on where an end of the load may move."""
        steps = (
            self.path(start, end, span)
            or [
                (index, True)
                for index, each in enumerate(self.segments)
                if self.joint[start] in (each.start, each.end) and not each.body.is_link
            ][:1]
        )
        path = list(dict.fromkeys((int(self.plan.stretch[index]), forward) for index, forward in steps))
        for _ in range(2 * bool({start, end} & self.loose)):
            while onward := self._straight_on(*path[-1]):
                path.append(onward)
            path = [(index, not forward) for index, forward in reversed(path)]
        return Route(tuple(path), self.site[start], self.site[end])

    def _straight_on(self, index: int, forward: bool) -> tuple[int, bool] | None:
        tip = self.stretches[index].end if forward else self.stretches[index].start
        heading = self._directions[index] * (1 if forward else -1)
        for (other, _), *_ in self.layers:
            for point, sense in ((self.stretches[other].start, 1), (self.stretches[other].end, -1)):
                if point == tip and sense * self._directions[other] @ heading > 1 - 1e-9:
                    return other, sense > 0
        return None

    @cached_property
    def frame(self) -> Node:
        any_up = self.model.vector(0, 0, 0)
        ups = [each.body.sections[each.pair].up or any_up for each in self.stretches]
        return _FRAME(
            self.model.setting(self), *(part for vector in (*self._sites, *self.aliases, *ups) for part in vector)
        )


def _frame(layout: Layout, *parts: Array) -> Frame:
    count = 3 * len(layout.plan.sites)
    return frame(layout.plan, vectors(parts[:count]), vectors(parts[count:]))


def _check_frame(built: Frame, layout: Layout, *parts: Array) -> Iterator[Fault]:
    axes = built.axes[..., np.searchsorted(built.stretch, range(len(layout.stretches))), :, :]
    for index, (body, _, start, end) in enumerate(layout.stretches):
        if len(layout.of(body)) == 1:
            together = built.lengths[..., built.stretch == index].sum(-1) == 0
            yield Fault(together, f"{start} and {end} are at the same place", _KEEP_IN_PLACE, span=body.span)
        along_up = np.isnan(axes[..., index, 1, 0]) & np.isfinite(axes[..., index, 0, 0])
        help = "give the section another `up`, such as `up = x`"
        yield Fault(along_up, f"the section's `up` lies along the bar from {start} to {end}", help, span=body.span)
    for index, (before, after) in enumerate(pairwise(layout.stretches)):
        if before.body is after.body:
            turn = dot(axes[..., index, 0, :], axes[..., index + 1, 0, :])
            if after.start in after.body.points:
                help = f"list the points in order along the bar, or {_KEEP_IN_PLACE}"
                yield Fault(
                    turn < -1 + 1e-9, f"the bar doubles back on itself at {after.start}", help, span=after.body.span
                )
            else:
                message = f"{after.start} has left the bar, or has changed places with a joint next to it"
                yield Fault(turn < 1 - 1e-7, message, _KEEP_IN_PLACE, span=after.body.span)
    for point, site in layout.site.items():
        if point in layout.loose and not built.is_as_planned:
            miss = norm(built.at_sites(built.points, [site])[..., 0, :] - built.places[..., site, :])
            help = "narrow the `vary` ranges, or add a `require` that keeps it between the bar's ends"
            yield Fault(miss > built.reach, f"{point} has left the bar", help, span=layout.bodies[0].span)


_FRAME = plumbing("geometry", _frame, check=_check_frame)
