"""What the unknown forces and the free bodies of a structure are called."""

from __future__ import annotations

import numpy as np

from grader.graph.nodes import Array
from grader.prose import listed
from grader.report.topics.structures.free_bodies import Geometry
from grader.report.topics.structures.routes import Region
from grader.report.topics.structures.unknowns import Unknown, Unknowns
from grader.report.worked.presenters import label_of
from grader.report.worked.scenario import Scenario
from grader.vocabulary.core.values import Point
from grader.vocabulary.structures.bodies import Body, Support
from grader.vocabulary.structures.layout import HingeSide

_MOST_IN_A_NAME = 4


def direction_words(direction: Array) -> str:
    if len(along := np.flatnonzero(direction.round(9))) == 1:
        return f"${'-' * int(direction[along[0]] < 0)}{'xyz'[along[0]]}$"
    return "(" + ", ".join(f"{part + 0.0:.4g}".replace("-", "−") for part in direction.round(9)) + ")"


def member_name(geometry: Geometry, body: Body, name: str) -> str:
    """By its ends, and also by its label where another lies between the same two."""
    twins = [each for each in geometry.layout.bodies if len({*each.points} & {*body.points}) > 1]
    return f"${name}$" + f" ({label_of(body)})" * (len(twins) > 1 and bool(body.label))


def link_name(geometry: Geometry, body: Body) -> str:
    return member_name(geometry, body, geometry.name(*(geometry.layout.joint[point] for point in body.points)))


def piece_name(geometry: Geometry, joint: int) -> str:
    """That of the rigid-jointed piece that has this joint of the plan."""
    segments = [each for index, each in enumerate(geometry.layout.segments) if geometry.tree.around[index, joint]]
    points = list(dict.fromkeys(point for each in segments for point in (each.start, each.end)))
    return f"${geometry.name(*(points if len(points) <= _MOST_IN_A_NAME else (points[0], points[-1])))}$"


def place_of(geometry: Geometry, unknown: Unknown) -> str:
    """The name of the point where it first acts."""
    return geometry.name(int(np.linalg.norm(np.array(geometry.points) - unknown.first.at, axis=1).argmin()))


def name_at(scenario: Scenario, geometry: Geometry, at: Array) -> tuple[str, bool]:
    """That of a place inside a span, and whether the problem has it."""
    names = scenario.working.problem.names
    for name, point in names.items():
        if isinstance(point, Point) and np.linalg.norm(geometry.vector(point) - at) <= 1e-7 * geometry.size:
            return name, True
    return next(name for name in (*"XYZWVU", "X'") if name not in names), False


def title_of(geometry: Geometry, unknown: Unknown) -> str:
    source, own = unknown.source, unknown.first
    kind, way = ("moment", "about") if own.is_couple else ("force", "along")
    way = f"{way} {direction_words(own.direction)}"
    if isinstance(source, Body):
        return f"{'torque' if own.is_couple else 'force'} in {link_name(geometry, source)}"
    if isinstance(source, HingeSide):
        at = geometry.name(geometry.layout.joint[source.hinge.point])
        return f"{kind} of the pin at ${at}$ on {piece_name(geometry, source.joint)}, {way}"
    if not isinstance(source, Support):
        segment = geometry.layout.segments[int(np.argmax(geometry.tree.starts == unknown.actions[1].joint))]
        ends = geometry.name(segment.start, segment.end)
        return f"{kind} that ${ends}$ exerts on the joint ${geometry.name(segment.start)}$, {way}"
    at = f"${geometry.name(geometry.layout.joint[source.point])}$"
    if source.other:
        return (
            f"torque of the mesh on the gear at {at}, {way}"
            if own.is_couple
            else f"force across the gap, on {at} {way}"
        )
    if own.node:
        return f"reaction{' moment' * own.is_couple} at {at} {way}"
    return f"reaction of the {source.word} at {at}, {way}"


def region_words(unknowns: Unknowns, region: Region) -> str:
    geometry, tree = unknowns.geometry, unknowns.tree
    if region.inside.all():
        return "the whole structure"
    inside = np.flatnonzero(region.inside).tolist()
    pins = [f"${geometry.name(joint)}$" for joint in inside if not tree.around[:, joint].any()]
    bars = list(dict.fromkeys(piece_name(geometry, joint) for joint in inside if tree.around[:, joint].any()))
    if region.is_section:
        cut = [
            link_name(geometry, each.source)
            for each in unknowns.each
            if isinstance(each.source, Body)
            and region.inside[each.first.joint] != region.inside[each.actions[-1].joint]
        ]
        kept = [*bars, *pins] if len(bars + pins) <= _MOST_IN_A_NAME else [*bars, *pins][-1:]
        return f"a section through {listed(cut)}, keeping the part with {listed(kept)}"
    if not bars:
        return f"joint{'s' * (len(pins) > 1)} {listed(pins)}"
    held = f", with the pin{'s' * (len(pins) > 1)} at {listed(pins)}" if pins else ""
    return f"member{'s' * (len(bars) > 1)} {listed(bars)}{held}"
