"""The headings of reactions and of cuts, and the words for a place on a body."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from grader.graph.nodes import Node
from grader.report.topics.structures.free_bodies import names_latex
from grader.report.topics.structures.statics import statics_of
from grader.report.topics.structures.wording import piece_name
from grader.report.worked.presenters import Presenter, label_of, point_name, presents
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import Line, Number, Topic
from grader.report.worked.variant import rounded, single
from grader.symbols import is_word
from grader.vocabulary.structures.assembly import assembly
from grader.vocabulary.structures.bodies import Body
from grader.vocabulary.structures.cuts import Cut, position_of
from grader.vocabulary.structures.members import MIDDLE, Member
from grader.vocabulary.structures.reactions import Reaction
from grader.vocabulary.structures.structure import Structure


def _goes_by_label(scenario: Scenario, body: Body) -> bool:
    """A student knows a member by its ends, unless another lies along it or the text has its name."""
    problem = scenario.working.problem
    twins = [each for each in assembly(problem.model).bodies if len({*each.points} & {*body.points}) > 1]
    is_lettered = body.points[0].name and body.points[-1].name
    return is_word(body.label) and (len(twins) > 1 or not is_lettered or label_of(body) in problem.text.lower().split())


def _on(scenario: Scenario, body: Body) -> str:
    bodies = assembly(scenario.working.problem.model).bodies
    ends = names_latex([body.points[0].name or "?", body.points[-1].name or "?"])
    name = label_of(body) if _goes_by_label(scenario, body) else f"${ends}$"
    return f" on member {name}" if len(bodies) > 1 and body.label else ""


def where(scenario: Scenario, structure: Structure, body: Body, place: Node) -> str:
    geometry = statics_of(scenario, structure).geometry
    if (joint := geometry.joint_at(*geometry.place(place))) is not None and structure.layout.points[joint].name:
        return f"at {point_name(structure.layout.points[joint])}"
    distance, start = scenario.number(position_of(structure, body, place)), body.points[0]
    segment, offset = geometry.place(place)
    here = geometry.along(segment, offset)
    if not np.isclose(np.linalg.norm(here - geometry.vector(start)), distance):  # the way there turns a corner
        start = structure.layout.points[geometry.layout.segments[segment].start]
        distance = float(np.linalg.norm(here - geometry.vector(start)))
    quoted = scenario.working.quote(Number(distance, scenario.working.units.span))
    return f"at ${quoted}$ from {point_name(start)}"


def locate(scenario: Scenario, cut: Cut) -> tuple[Hashable, str, str]:
    """What the cut is in truth, where it is, and its tag."""
    geometry = statics_of(scenario, cut.structure).geometry
    segment, offset = geometry.place(cut.place)
    forces = tuple(rounded(abs(part)) for part in single(scenario.scope[cut.local]))
    key = (cut.body, rounded(scenario.number(cut.position)), forces, geometry.layout.segments[segment].section)
    joint = geometry.joint_at(segment, offset)
    words = where(scenario, cut.structure, cut.body, cut.place)
    tag = "" if joint is None else geometry.layout.points[joint].name
    if cut.point and cut.point.name in scenario.working.problem.names:
        words, tag = f"{f'just {cut.side}' if cut.side else 'at'} {point_name(cut.point)}", cut.point.name
    if cut.place.step is MIDDLE:
        ends = geometry.layout.segments[segment]
        words = f"between ${geometry.name(ends.start)}$ and ${geometry.name(ends.end)}$"
        tag = geometry.layout.points[ends.start].name + geometry.layout.points[ends.end].name
    is_whole = cut.place.step is MIDDLE and len(cut.body.points) == 2 and not _goes_by_label(scenario, cut.body)
    words += _on(scenario, cut.body) * (not is_whole)
    return key, words, cut.label if 0 < len(cut.label) < 3 else tag or cut.label


@presents(Structure)
class StructurePresenter(Presenter[Structure]):
    def topic(self, scenario: Scenario) -> Topic:
        body = self.thing.layout.bodies[0]
        if self.thing.layout.is_jointed:
            pulls = any(each.is_link and each.kind != "torsion spring" for each in self.thing.layout.bodies)
            lead = "The force in a two-force member is positive in tension, when it pulls on the joints at its ends."
            words = "Reactions, and the forces " + ("in" if pulls else "between") + " the members"
            return self.headed(scenario, self.thing, words, "", lead * pulls)
        is_alone = len(self.thing.layout.bodies) == 1
        return self.headed(scenario, self.thing, "Reactions" + _on(scenario, body) * is_alone, body.label)

    def only_repeats(self, source: Line) -> bool:
        """A reaction that equals a load is worth saying."""
        return False


@presents(Reaction)
class ReactionPresenter(Presenter[Reaction]):
    def topic(self, scenario: Scenario) -> Topic | None:
        return scenario.topic(self.thing.structure)


@presents(Cut)
class CutPresenter(Presenter[Cut]):
    def topic(self, scenario: Scenario) -> Topic:
        cut = self.thing
        key, words, tag = locate(scenario, cut)
        if cut.sought_as:
            words += f", {cut.sought_as}"
        topic = self.headed(scenario, key, f"Internal forces {words}", tag, self._free_body(scenario))
        # A structure that needs no reactions is drawn with its first cut.
        return replace(topic, drawn_after=(cut.structure,), is_searched=True)

    def only_repeats(self, source: Line) -> bool:
        """A shear force that equals a load or a reaction is worth saying."""
        return source.topic is not None and source.topic.thing is self.thing

    def _free_body(self, scenario: Scenario) -> str:
        cut = self.thing
        statics = statics_of(scenario, cut.structure)
        geometry = statics.geometry
        if not geometry.is_as_planned:
            return ""
        segment, offset = geometry.place(cut.place)
        after = statics.side(segment, offset)[0] > 0
        ends, points = geometry.layout.segments[segment], geometry.layout.points
        between = f"Cut between {point_name(points[ends.start])} and {point_name(points[ends.end])}"
        if (joint := geometry.joint_at(segment, offset)) is not None:
            between += f", next to {point_name(points[joint])}"
        towards = point_name(
            cut.body.points[-1 if after else 0] if geometry.is_plain else points[ends.end if after else ends.start]
        )
        if geometry.layout.is_jointed and not cut.body.is_link:
            piece = piece_name(geometry, geometry.tree.ends[segment])
            return f"{between}, and take as the free body the part of {piece} towards {towards}."
        opened = ", with the loop opened at its redundants" * any(not each.connection for each in statics.unknowns.each)
        if opened:
            towards = point_name(points[ends.end if after else ends.start])
        return f"{between}, and take as the free body the part towards {towards}{opened}."


@presents(Member)
class MemberPresenter(Presenter[Member]):
    def topic(self, scenario: Scenario) -> Topic:
        member = self.thing
        ends = "".join(point.name for point in member.ends)
        if isinstance(member, Body) and _goes_by_label(scenario, member):
            return self.headed(scenario, id(member), f"Member {label_of(member)}", member.label)
        return self.headed(
            scenario, id(member), f"Member ${names_latex([point.name or '?' for point in member.ends])}$", ends
        )

    def only_repeats(self, source: Line) -> bool:
        """A change of length that is one integral is still worth naming."""
        return False
