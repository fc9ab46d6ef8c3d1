"""One group of joined bodies under its supports and loads: the nodes from loads to reactions and diagrams."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import accumulate
from typing import Any

import numpy as np

from grader.errors import spec_error
from grader.graph.nodes import Array, Fault, Function, Node, Rewrite, Slip, Step, same
from grader.mechanics import statics
from grader.mechanics.arrays import dot, length, norm, stack, vectors
from grader.mechanics.deflection import deformation, strained
from grader.mechanics.diagrams import Diagram, Loading, diagram
from grader.mechanics.loads import point_wrenches
from grader.mechanics.restraints import Restraints
from grader.mechanics.statics import Elasticity, Reactions
from grader.units import FORCE, MOMENT
from grader.vocabulary.core.model import Model, plumbing
from grader.vocabulary.core.values import Point, Thing, Vector
from grader.vocabulary.structures import connections, loading, mechanisms, routes
from grader.vocabulary.structures.assembly import assembly, unit_vector
from grader.vocabulary.structures.bodies import Body, Distributed, Hinge, Load, PointLoad, Settlement, Support
from grader.vocabulary.structures.connections import Connection
from grader.vocabulary.structures.layout import HingeSide, Layout
from grader.vocabulary.structures.positions import varying

SINE_FOR_COSINE = Slip(
    "sine_for_cosine",
    "the sine and the cosine of the member's slope swapped",
    "Check which side is opposite the angle.",
)
COMPONENT_FOR_FORCE = Slip(
    "component_for_force", "one component of the member's force", "The force acts along the member: resolve it."
)
_NO_MOMENT = "no moment can act at {}, where every body turns freely"


def _equilibrium(structure: Structure, held: Restraints, loads: Loading, *elastic: Any) -> Reactions:
    return statics.reactions(held, loads, Elasticity(*elastic) if elastic else None)


def _check_equilibrium(
    solved: Reactions, structure: Structure, held: Restraints, loads: Loading, *elastic: object
) -> Iterator[Fault]:
    yield from mechanisms.imbalances(structure.layout, solved.held, loads)
    yield from mechanisms.near_misses(structure.layout, solved.held, loads)
    for moment in structure.moments if not held.frame.is_as_planned else ():
        if moment.point in structure.layout.loose:
            on_pin = np.isin(held.frame.joint[..., structure.layout.site[moment.point]], structure.layout.bare_pins)
            help = "add a `require` that keeps it off the hinge"
            yield Fault(on_pin, _NO_MOMENT.format(moment.point), help, span=moment.span)
    if not elastic:
        yield Fault(held.is_redundant, "the supports become redundant here, unlike for the nominal givens")
    for each, unknown in structure.unknowns.items():
        if isinstance(each.source, Body) and each.source.kind == "cable":
            force, help = solved.amounts[..., unknown], "a slack cable is best left out; a `link` can push"
            message = f"{each.source} is a cable, but would have to push with {{0}}"
            yield Fault(force < 0, message, help, ((-force, FORCE),), each.source.span)
    for support in structure.supports:
        site, first = structure.layout.site[support.point], structure.site_at(structure.layout.joint[support.point])
        if site != first:
            apart = norm(held.frame.places[..., site, :] - held.frame.places[..., first, :]) > held.frame.reach
            message = f"the support at {support.point} meets another for the nominal givens, but not here"
            yield Fault(apart, message, "choose nominal givens that keep the two apart", span=support.span)


def _diagram(loads: Loading, solved: Reactions, sites: tuple[int, ...], *parts: Array, side: str = "before") -> Diagram:
    """`parts` are the six reactions at each of the sites, and then the unknowns that follow theirs."""
    held, inner = solved.held, parts[6 * len(sites) :]
    exerted = point_wrenches(held.frame, list(sites), vectors(parts[: 6 * len(sites)])) + solved.loop_wrenches
    if inner:
        exerted = exerted + held.exerted(stack([0.0] * (len(held.tie) - len(inner)) + list(inner)))
    from_after = held.frame.tree.nearer_end > 0 if side == "nearer" else side == "after"
    return diagram(held.frame, loads, exerted, solved.noise, from_after)


def _balanced_diagram(loads: Loading, solved: Reactions) -> Diagram:
    return diagram(solved.held.frame, loads, solved.held.exerted(solved.amounts) + solved.loop_wrenches, solved.noise)


def _in_springs(solved: Reactions, joints: tuple[int, ...], *parts: Array) -> Array:
    """The unknowns, following the reactions at these joints when those are replaced."""
    held, amounts = solved.held, solved.amounts
    for rank, joint in enumerate(joints):
        change = stack([parts[6 * rank + index] - solved.at(joint, index) for index in range(6)])
        amounts = amounts + held.by_unknown(dot(held.local, change[..., None, :]) * (held.grounds == joint))
    return amounts


def _amount(solved: Reactions, unknown: int) -> Array:
    return solved.amounts[..., unknown]


def _misresolved(factor: Function) -> Function:
    """`factor` takes the sine and the cosine of the link's slope."""

    def wrong(solved: Reactions, unknown: int) -> Array:
        along = abs(solved.held.local[..., np.argmax(solved.held.unknown == unknown), :3])
        sine, cosine = along[..., 1], length(along[..., 0], along[..., 2])
        return _amount(solved, unknown) * np.where(sine * cosine > 0, factor(sine, cosine), 1)

    return wrong


_EQUILIBRIUM = plumbing("equilibrium", _equilibrium, check=_check_equilibrium)
# Like a comparison, a gap can hide that an answer rests on a missing property, so it is tried as far afield.
_DECIDING = Step("stiffness", same, role="operator")
_DIAGRAM = plumbing("internal forces", _diagram)
_BALANCED_DIAGRAM = plumbing("internal forces", _balanced_diagram)
_IN_SPRINGS = plumbing("forces in the springs", _in_springs)
_STRAINED = plumbing("strains", strained)
_DEFORMATION = plumbing(
    "elastic curve", lambda curves, solved, imposed, amounts: deformation(curves, solved.held, imposed, amounts)
)
REACTION = Step("reaction", Reactions.at, FORCE)
REACTION_MOMENT = Step("reaction moment", Reactions.at, MOMENT)
MEMBER_FORCE = Step(
    "force in the member",
    _amount,
    FORCE,
    slips=(
        (SINE_FOR_COSINE, _misresolved(np.divide)),
        (SINE_FOR_COSINE, _misresolved(lambda sine, cosine: cosine / sine)),
        (COMPONENT_FOR_FORCE, _misresolved(lambda sine, cosine: sine)),
        (COMPONENT_FOR_FORCE, _misresolved(lambda sine, cosine: cosine)),
    ),
)
PIN_FORCE = Step("force of the pin", _amount, FORCE)
CONTACT_FORCE = Step("contact force", _amount, FORCE)
JOINT_MOMENT = Step("moment in the joint", _amount, MOMENT)


class Structure(Thing):
    """`supports` hold it to the ground, and `couplings` act between two of its bodies. Its hinges are in its layout."""

    noun = "a structure"

    def __init__(self, model: Model, bodies: tuple[Body, ...], loads: Sequence[Load] | None = None) -> None:
        """Under the problem's own loads, or else under just these."""
        whole = assembly(model)

        def near(point: Point) -> bool:
            return bodies in whole.groups_at(point)

        self.model = model
        holding: list[Support] = [each for each in model.declared("support", near) if near(each.point)]
        self.couplings = [each for each in holding if each.other and near(each.other)]
        self.supports = [each for each in holding if not (each.other or isinstance(each, Hinge))]
        self.gaps = [each for each in holding if each.gap]
        if self.gaps and loads is not None:
            raise spec_error("a structure with a gap has no one stiffness to meet an impact with", self.gaps[0].span)
        declared = model.declared("load", near) if loads is None else loads
        self.loads = [part for load in declared for part in load.parts() if near(part.points[0])]
        loading.require_known(self.loads)
        self.layout = Layout(whole, bodies, holding, self.loads)
        self.frame = self.layout.frame
        self.support_joints = tuple(dict.fromkeys(self.layout.joint[each.point] for each in self.supports))
        self._check_places()

    @property
    def moments(self) -> list[PointLoad | Support]:
        """The loads and the supports that exert one."""
        turning = [each for each in loading.of_kind(self.loads, PointLoad) if not each.moment.is_zero]
        return [*turning, *(each for each in self.supports if each.holds_turning)]

    def _check_places(self) -> None:
        layout = self.layout
        for each in self.moments:
            joint = layout.joint[each.point]
            is_hinge = joint in layout.plan.hinges
            if joint in layout.bare_pins and (is_hinge or isinstance(each, PointLoad)):
                help = "let the hinge release only the other bodies, as in `hinge(B, beam)`, so that one keeps the pin"
                help = help if is_hinge else "links carry no moment: use a `bar`"
                raise spec_error(_NO_MOMENT.format(each.point), each.span, help)
        for each in self.couplings:
            if len({layout.joint[point] for point in each.points}) == 1:
                help = "list each of the two points in the `bar(…)` that it belongs to"
                raise spec_error(f"both sides of this {each.word} are at one joint", each.span, help)
        for load in loading.of_kind(self.loads, Settlement):
            if layout.joint[load.points[0]] not in self.support_joints:
                raise spec_error(f"there is no support at {load.points[0]} to move", load.span)

    def axis_of(self, support: Support) -> Vector:
        """The direction that it holds, or a bearing's axis."""
        if support.direction:
            return unit_vector(self.model, support.direction)
        others = [each.point for each in self.supports]
        return assembly(self.model).axis_at(support.point, support.span, others)

    def site_at(self, joint: int) -> int:
        """That of the first support at a joint."""
        return next(self.layout.site[each.point] for each in self.supports if self.layout.joint[each.point] == joint)

    @cached_property
    def unknowns(self) -> dict[Connection, int]:
        """Everything that holds it, with the number of its first unknown force. The supports come first."""

        def directions(each: Support) -> tuple[Vector, ...]:
            return () if each.hold in ("fixed", "pin") else each.directions() or (self.axis_of(each),)

        found = [connections.of_support(self.layout, each, directions(each)) for each in self.supports + self.couplings]
        found += connections.within(self.layout)
        return dict(zip(found, accumulate((each.tie.unknowns for each in found), initial=0), strict=False))

    @cached_property
    def loading(self) -> Node:
        return loading.loading_of(self.layout, self.loads)

    @cached_property
    def imposed(self) -> Node:
        return loading.imposed_of(self.layout, self.loads)

    @cached_property
    def restraints(self) -> Node:
        return connections.restraints_of(self.layout, list(self.unknowns))

    @cached_property
    def stiffness(self) -> Node:
        return loading.stiffness_of(self.layout)

    @cached_property
    def nominal_restraints(self) -> Restraints:
        """With every gap closed."""
        held: Restraints = self.model.nominal()[self.restraints]
        return held

    @cached_property
    def is_redundant(self) -> bool:
        with np.errstate(all="ignore"):
            return bool(self.layout.tree.openings or self.nominal_restraints.is_redundant.any())

    @cached_property
    def equilibrium(self) -> Node:
        elastic = []
        if self.is_redundant or self.gaps:
            stiffness = _DECIDING(self.stiffness) if self.gaps else self.stiffness
            elastic = [stiffness, self.imposed, *loading.give_of(self.layout)]
        node = _EQUILIBRIUM(self.model.setting(self), self.restraints, self.loading, *elastic)
        node.span = self.layout.bodies[0].span
        return self.own(node)

    @cached_property
    def reactions(self) -> dict[int, tuple[Node, ...]]:
        """By joint: three components of force, then three of moment."""
        found = {joint: tuple(self._reaction(joint, index) for index in range(6)) for joint in self.support_joints}
        if not (self.layout.is_jointed or self.couplings):
            clamps = {self.site_at(joint) for joint in found if self._is_clamp(joint)}
            by_site = {self.site_at(joint): nodes for joint, nodes in found.items()}
            routes.between_supports(by_site, clamps, self.loading, self.equilibrium)
        return found

    def _is_clamp(self, joint: int) -> bool:
        return any(each.holds_turning and self.layout.joint[each.point] == joint for each in self.supports)

    def _reaction(self, joint: int, index: int) -> Node:
        if index >= 3 and not self._is_clamp(joint):
            return self.model.number(0, MOMENT)
        step, letter = (REACTION, "R") if index < 3 else (REACTION_MOMENT, "M")
        node = step(self.equilibrium, self.model.setting(joint), self.model.setting(index))
        return self.own(node, rf"{letter}_{{{self.joint_name(joint)},{'xyz'[index % 3]}}}")

    def joint_name(self, joint: int) -> str:
        return self.layout.points[joint].name.replace("_", r"\_") or str(joint + 1)

    @cached_property
    def inner_forces(self) -> dict[Connection, tuple[Node, ...]]:
        """Those between its own pieces: in each link, of each pin on each side of a hinge, and in each coupling."""
        return {
            each: tuple(self._inner_force(each, first, index) for index in range(each.tie.unknowns))
            for each, first in self.unknowns.items()
            if len(each.tie.sites) > 1
        }

    def _inner_force(self, connection: Connection, first: int, index: int) -> Node:
        source, hold = connection.source, connection.tie.hold
        points = source.hinge.points if isinstance(source, HingeSide) else source.points
        label = "".join(self.joint_name(self.layout.joint[point]) for point in points)
        step = {"link": MEMBER_FORCE, "pin": PIN_FORCE, "roller": CONTACT_FORCE, "mesh": CONTACT_FORCE}.get(
            hold, JOINT_MOMENT
        )
        symbol = f"{'M' if step is JOINT_MOMENT else 'F'}_{{{label}{',' + 'xyz'[index] if hold == 'pin' else ''}}}"
        return self.own(step(self.equilibrium, self.model.setting(first + index)), symbol)

    def forces_of(self, source: Body | HingeSide | Support) -> tuple[Node, ...]:
        """The one in a link or a coupling, or the three components of a pin's force on a side."""
        return next(nodes for each, nodes in self.inner_forces.items() if each.source is source)

    @cached_property
    def diagram(self) -> Node:
        parts = [node for nodes in self.reactions.values() for node in nodes] or [self.model.number(0)] * 6
        parts += [node for nodes in self.inner_forces.values() for node in nodes]
        sites = tuple(map(self.site_at, self.support_joints)) or (0,)
        inputs = (self.loading, self.equilibrium, self.model.setting(sites), *parts)
        node = self.own(_DIAGRAM(*inputs))
        node.may_be("the free body after the cut", partial(_diagram, side="after"), *inputs)
        return node

    def from_nearer_ends(self, route: str) -> Rewrite:
        """The diagram with each half drawn from its own end."""
        return Rewrite(self.diagram, partial(_diagram, side="nearer"), self.diagram.inputs, route=route)

    @cached_property
    def balanced_diagram(self) -> Node:
        """The same, but deaf to replaced reactions and torques, so that it always closes."""
        return _BALANCED_DIAGRAM(self.loading, self.equilibrium)

    def strained(self, imposed: Node | None = None) -> Node:
        """How each segment deforms: under its forces and all that is imposed on it, or else only this."""
        return self.own(_STRAINED(self.diagram, self.stiffness, imposed or self.imposed))

    @cached_property
    def deformation(self) -> Node:
        joints = tuple(dict.fromkeys(self.layout.joint[each.point] for each in self.supports if each.stiffness))
        amounts = _IN_SPRINGS(
            self.equilibrium, self.model.setting(joints), *(n for j in joints for n in self.reactions[j])
        )
        node = self.own(_DEFORMATION(self.strained(), self.equilibrium, self.imposed, amounts))
        if self.is_redundant:
            routes.by_one_member(node, [first for each, first in self.unknowns.items() if each.gives])
        return node

    @cached_property
    def is_plain(self) -> bool:
        """One rigid-jointed piece of uniform elastic bars, on supports that stay put, under forces and couples."""
        layout = self.layout
        sections = [node for each in layout.segments for node in each.section.properties]
        return not (
            layout.is_jointed
            or self.couplings
            or any(len(layers) > 1 for layers in layout.layers)
            or any(each.stiffness or each.gap for each in self.supports)
            or any(body.is_rigid or any(map(any, body.rigidities)) for body in layout.bodies)
            or not varying(self.model).isdisjoint(sections)
            or not all(isinstance(load, PointLoad | Distributed) for load in self.loads)
        )

    def finish(self) -> None:
        """What can be declared only when the whole spec has been read."""
        if "equilibrium" not in vars(self):
            return
        with np.errstate(all="ignore"):
            for load in loading.of_kind(self.loads, Settlement):
                mechanisms.require_held(self.layout, self.nominal_restraints, load)
            if self.layout.is_jointed or self.couplings:
                inner = {node.inputs[1].value: node for nodes in self.inner_forces.values() for node in nodes}
                routes.between_pieces(self.nominal_restraints, self.reactions, inner, self.equilibrium)
            if self.is_redundant and "deformation" in vars(self):
                forces = [node for nodes in (*self.reactions.values(), *self.inner_forces.values()) for node in nodes]
                mechanisms.doubt_assumed_forces(self.deformation, forces)
            parts = self.stiffness.inputs if self.is_redundant else ()
            if missing := [node for node in dict.fromkeys(parts) if node.step.role == "placeholder"]:
                mechanisms.offer_hinges(self.layout, self.nominal_restraints, missing)


def structure_of(model: Model, body: Body) -> Structure:
    if body.kind == "truss":
        raise spec_error("this is a whole truss", help="pick one of its members: `member(A, B)`")
    for group in assembly(model).groups:
        if body in group:
            return model.once((Structure, group), partial(Structure, model, group))
    raise spec_error("this bar is not part of the problem", help="declare it: `body name = bar(…)`")


def structure_at(model: Model, point: Point) -> Structure:
    return structure_of(model, assembly(model).group_at(point)[0])
