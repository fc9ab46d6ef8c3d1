"""A structure's unknown forces as a student names them, which of them are redundant, and what balances a load."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grader.graph.nodes import Array
from grader.mechanics.statics import Reactions
from grader.report.topics.structures.free_bodies import AXES, Action, Geometry, wrenches
from grader.report.worked.variant import number_of
from grader.vocabulary.structures.bodies import Body, Support
from grader.vocabulary.structures.connections import Connection
from grader.vocabulary.structures.joints import Mesh
from grader.vocabulary.structures.layout import HingeSide

# The order in which a textbook takes them as redundant.
_RELEASED_FIRST = (
    "open gap", "gap", "spring", "roller", "tie rod", "pin", "link", "pin that holds it together", "wall", "hinge",
    "loop", "anchor",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Unknown:
    """One force or couple, which acts at one place or more. That of a closed loop has no `connection`."""

    connection: Connection | None
    actions: tuple[Action, ...]
    sense: int = 1  # −1 where it is counted against the way that its tie pushes
    is_open: bool = False  # a gap that does not close

    @property
    def first(self) -> Action:
        return self.actions[0]

    @property
    def source(self) -> Support | HingeSide | Body | None:
        return self.connection.source if self.connection else None

    @property
    def is_reaction(self) -> bool:
        return len(self.actions) == 1

    @property
    def is_link(self) -> bool:
        return isinstance(self.source, Body)

    @property
    def is_across_the_plane(self) -> bool:
        """A force with a part along z, or a couple with none about it."""
        return self.first.is_couple != bool(self.first.direction[2])

    @property
    def axis(self) -> int | None:
        """Which of x, y and z it is along, if any."""
        along = np.flatnonzero(self.first.direction)
        return int(along[0]) if len(along) == 1 else None


class Unknowns:
    """`each` has every one, though the loads leave many at zero."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry, self.structure, self.tree = geometry, geometry.structure, geometry.tree
        solved: Reactions = geometry.scope[self.structure.equilibrium]
        found = [*self._with_nodes(list(self._of_ties(solved))), *self._of_loops(solved)]
        self.each = [
            replace(each, actions=tuple(replace(action, unknown=rank) for action in each.actions))
            for rank, each in enumerate(found)
        ]
        self.values = np.array([each.first.value for each in self.each])
        self.scales = np.array([geometry.size if each.first.is_couple else 1.0 for each in self.each])
        self.actions = [action for each in self.each for action in each.actions]

    def _of_ties(self, solved: Reactions) -> Iterator[Unknown]:
        held, plan = solved.held, self.geometry.layout.plan
        places = held.frame.places.reshape(-1, 3) + np.ravel(held.frame.origin)
        units, amounts, acting = held.local.reshape(-1, 6), np.ravel(solved.amounts), np.ravel(held.acting)
        for connection, first in self.structure.unknowns.items():
            for index in range(first, first + connection.tie.unknowns):
                ends, source = np.flatnonzero(held.unknown == index), connection.source
                own, is_couple = units[ends[0]], bool(units[ends[0], 3:].any())
                # A reaction along an axis counts the way of that axis, and a mesh's is the torque on its first gear.
                size = float(np.linalg.norm(own))
                is_turned = len(ends) == 1 and np.count_nonzero(own.round(12)) == 1 and own.sum() < 0
                sense, node = -1 if is_turned else 1, None
                if len(ends) > 1 and not isinstance(source, Mesh):
                    node = self.structure.inner_forces[connection][index - first]
                value = number_of(self.geometry.scope, node) if node else float(amounts[index]) * size * sense + 0.0
                directions = (units[ends, 3:] if is_couple else units[ends, :3]) * sense / size
                actions = [
                    Action(node, value, direction.round(14), places[site], plan.sites[site], is_couple)
                    for direction, site in zip(directions, held.sites[ends], strict=True)
                ]
                if isinstance(source, Mesh):
                    actions[1] = replace(actions[1], ratio=source.sizes[::-1])
                yield Unknown(connection, tuple(actions), sense, not acting[index])

    def _with_nodes(self, found: Sequence[Unknown]) -> Iterator[Unknown]:
        """A reaction is a component that a spec can ask for, unless it is inclined or shares that with another."""
        for each in found:
            own = each.first
            beside = [other.first for other in found if other.is_reaction and other.first.joint == own.joint]
            sharing = [
                other for other in beside if other.is_couple == own.is_couple and other.direction @ own.direction
            ]
            if each.is_reaction and each.axis is not None and len(sharing) == 1:
                node = self.structure.reactions[own.joint][each.axis + 3 * own.is_couple]
                yield replace(each, actions=(replace(own, node=node, value=number_of(self.geometry.scope, node)),))
            else:
                yield each

    def _of_loops(self, solved: Reactions) -> Iterator[Unknown]:
        """Bonded bars close loops too, but are taken together as one."""
        layout = self.geometry.layout
        further = {index for layers in layout.layers for index, _ in layers[1:]}
        for joint, double in self.tree.openings if self.geometry.is_as_planned else ():
            segment = int(np.argmax(self.tree.starts == double))
            if layout.plan.stretch[segment] not in further:
                at, (force, moment) = self.geometry.along(segment, 0), solved.loop_wrenches.reshape(-1, 2, 3)[joint]
                parts = np.array([force, moment - np.cross(at - self.geometry.points[0], force)])
                parts[abs(parts) <= np.ravel(solved.noise) * [[1], [self.geometry.size]]] = 0
                for index, value in enumerate(parts.ravel().tolist()):
                    near = Action(None, value, AXES[index % 3], at, joint, index >= 3)
                    yield Unknown(None, (near, replace(near, direction=-near.direction, joint=double)))

    def totals(self, actions: Sequence[Action]) -> Array:
        """(actions, 6 × pieces): what a unit of each adds to the sums of its piece, all alike in scale."""
        each = wrenches(actions, self.geometry.points[0]) / np.repeat([1, self.geometry.size], 3)
        on = self.tree.members.T[[action.joint for action in actions]]
        return np.asarray((on[:, :, None] * each[:, None, :]).reshape(len(actions), 6 * len(self.tree.members)))

    @cached_property
    def owners(self) -> Array:
        """(unknowns, actions)"""
        return np.repeat(np.eye(len(self.each)), [len(each.actions) for each in self.each], axis=1)

    @cached_property
    def _matrix(self) -> Array:
        return np.asarray((self.owners @ self.totals(self.actions)).T * self.scales)

    def is_anchor(self, unknown: Unknown) -> bool:
        """A reaction at a bare pin that holds one link, and so is only that link's force over again."""
        joint = unknown.first.joint
        others = [each for each in self.each if not each.is_reaction and any(a.joint == joint for a in each.actions)]
        is_bare = not any(joint in ends for ends in self.tree.segments)
        return unknown.is_reaction and is_bare and len(others) == 1 and others[0].is_link

    @cached_property
    def _is_self_contained(self) -> bool:
        """Whether it would keep its shape if it were lifted off its supports."""
        is_plane = np.ptp(self.geometry.points, axis=0)[2] == 0
        kept = np.array([not (is_plane and each.is_across_the_plane) for each in self.each])
        inner = kept & [not each.is_reaction for each in self.each]
        whole, own = (np.linalg.matrix_rank(self._matrix * columns, 1e-9) for columns in (kept, inner))
        return bool(whole - own <= (3 if is_plane else 6))

    def _kind(self, unknown: Unknown) -> str:
        if unknown.connection is None:
            return "loop"
        if unknown.connection.gap:
            return "open gap" if unknown.is_open else "gap"
        if unknown.is_link:
            ends = [action.joint for action in unknown.actions]
            return "tie rod" if any(each.first.joint in ends and self.is_anchor(each) for each in self.each) else "link"
        if not unknown.is_reaction:
            return "link" if isinstance(unknown.source, Mesh) else "hinge"
        if self.is_anchor(unknown):
            return "anchor"
        if (hold := unknown.connection.tie.hold) == "pin":
            return "pin" if self._is_self_contained else "pin that holds it together"
        return "spring" if unknown.connection.stiffness else "wall" if hold == "fixed" else "roller"

    def _reluctance(self, rank: int) -> tuple[int, ...]:
        """Of one kind: a support between two others, a force before a couple, and the last that was stated."""
        own, supports = self.each[rank], [each.first.at for each in self.each if each.is_reaction]
        arms = np.array(supports if own.is_reaction else [own.first.at]) - own.first.at
        return _RELEASED_FIRST.index(self._kind(own)), not (arms @ arms.T < 0).any(), own.first.is_couple, -rank

    @cached_property
    def redundants(self) -> list[int]:
        """Without these, the structure is determinate."""
        if not self.structure.is_redundant:
            return []
        _, singular, right = np.linalg.svd(self._matrix)
        balanced, chosen = right[int((singular > 1e-9).sum()) :].T, list[int]()
        for rank in sorted(range(len(self.each)), key=self._reluctance):
            if len(chosen) < balanced.shape[1] and np.linalg.matrix_rank(balanced[[*chosen, rank]], 1e-6) > len(chosen):
                chosen.append(rank)
        return sorted(chosen)

    @cached_property
    def _inverse(self) -> Array:
        released = np.isin(np.arange(len(self.each)), self.redundants)
        return np.asarray(np.linalg.pinv(self._matrix * ~released, rcond=1e-10))

    def balancing(self, actions: Sequence[Action]) -> Array | None:
        """The unknowns of the released structure under these. None if it cannot hold them."""
        total = np.array([action.value for action in actions]) @ self.totals(actions)
        found, size = -self._inverse @ total, abs(total).max()
        if abs(self._matrix @ found + total).max() > 1e-7 * size:
            return None
        return np.where(abs(found) > 1e-9 * size, found * self.scales, 0.0)

    @cached_property
    def under_unit(self) -> dict[int, Array]:
        """The unknowns when one redundant is 1, and there is no load."""
        found = {}
        for rank in self.redundants:
            others = self.balancing([replace(action, value=1.0) for action in self.each[rank].actions])
            found[rank] = np.eye(len(self.each))[rank] + (0 if others is None else others)
        return found
