"""Reactions and the forces at a cut, each from a sum of equilibrium."""

from __future__ import annotations

from grader.graph.nodes import Node
from grader.report.topics.structures.free_bodies import AXES
from grader.report.topics.structures.peaks import from_start, zero_shear
from grader.report.topics.structures.statics import statics_of
from grader.report.worked.presenters import works_out
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import Line
from grader.vocabulary.structures import cuts
from grader.vocabulary.structures.cuts import Cut
from grader.vocabulary.structures.reactions import NET_TORQUE, Reaction
from grader.vocabulary.structures.structure import (
    CONTACT_FORCE,
    JOINT_MOMENT,
    MEMBER_FORCE,
    PIN_FORCE,
    REACTION,
    REACTION_MOMENT,
    Structure,
)

# Which of a section's axes t, u and v each of these sizes is along.
_LOCAL_AXES = {cuts.TORQUE: [0], cuts.SHEAR: [1, 2], cuts.BENDING: [1, 2]}


@works_out(REACTION, REACTION_MOMENT, MEMBER_FORCE, PIN_FORCE, CONTACT_FORCE, JOINT_MOMENT, of=Structure)
def _unknown(scenario: Scenario, structure: Structure, node: Node, line: Line) -> None:
    statics = statics_of(scenario, structure)
    statics.explain(node, line)
    line.needs += statics.dimensions


def _is_inclined_roller(scenario: Scenario, reaction: Reaction, node: Node) -> bool:
    return statics_of(scenario, reaction.structure).roller(reaction, node) is not None


@works_out(of=Reaction, when=_is_inclined_roller)
def _inclined_roller(scenario: Scenario, reaction: Reaction, node: Node, line: Line) -> None:
    statics = statics_of(scenario, reaction.structure)
    rank = statics.roller(reaction, node)
    line.formula = None if rank is None else statics.unknown(rank)


@works_out(NET_TORQUE, of=Structure)
def _net_torque(scenario: Scenario, structure: Structure, node: Node, line: Line) -> None:
    statics = statics_of(scenario, structure)
    line.formula, line.topic = statics.net_torque(node.inputs[2].value[0]), None
    line.needs += statics.dimensions


@works_out(cuts.POSITION, of=Cut)
def _position(scenario: Scenario, cut: Cut, node: Node, line: Line) -> None:
    line.unit = line.unit if line.name else scenario.working.units.span
    line.needs += statics_of(scenario, cut.structure).dimensions
    for place in zero_shear(scenario, cut):
        line.formula = from_start(scenario, place, scenario.number(node))


@works_out(cuts.CUT_FORCE, cuts.CUT_MOMENT, of=Cut)
def _component(scenario: Scenario, cut: Cut, node: Node, line: Line) -> None:
    statics, index = statics_of(scenario, cut.structure), node.inputs[1].value
    place = statics.geometry.place(cut.place)
    [balance] = statics.balances(node, *place, [AXES[index]])
    line.title += f" {'along' if balance.centre is None else 'about'} ${'xyz'[index]}$"
    line.formula = statics.internal(*place, balance, scenario.number(node))
    statics.name_method(line)
    line.needs += statics.dimensions


def signed_force(scenario: Scenario, cut: Cut, node: Node, line: Line, axis: int) -> None:
    """A force along, or a moment about, one of the section's axes t, u and v."""
    statics = statics_of(scenario, cut.structure)
    segment, offset = statics.geometry.place(cut.place)
    [balance] = statics.balances(node, segment, offset, [statics.geometry.axes(segment)[axis]])
    line.formula = statics.internal(segment, offset, balance, scenario.number(node))
    statics.name_method(line)
    line.needs += statics.dimensions


def size_of_force(scenario: Scenario, cut: Cut, node: Node, line: Line, axes: list[int]) -> None:
    """The same without its sign, or the resultant of two."""
    statics = statics_of(scenario, cut.structure)
    segment, offset = place = statics.geometry.place(cut.place)
    line.needs += zero_shear(scenario, cut)
    balances = statics.balances(node, *place, list(statics.geometry.axes(segment)[axes]))
    # Two planes are worked one at a time, where they are planes of the problem's own axes.
    two_planes = scenario.declared(node) if len(statics.planes(*place, balances)) > 1 else None
    line.formula = two_planes or statics.resultant(segment, offset, balances, scenario.number(node))
    statics.name_method(line)
    line.needs += statics.dimensions


@works_out(cuts.AXIAL, of=Cut)
def _axial(scenario: Scenario, cut: Cut, node: Node, line: Line) -> None:
    signed_force(scenario, cut, node, line, 0)


@works_out(*_LOCAL_AXES, of=Cut)
def _size(scenario: Scenario, cut: Cut, node: Node, line: Line) -> None:
    size_of_force(scenario, cut, node, line, _LOCAL_AXES[node.step])
