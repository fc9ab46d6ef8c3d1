"""Reactions and internal forces by hand. The frame solver has no formula to show, so the sums are written afresh.

Each sum is added up here too, and is shown only if it gives the solver's value: a "what if" may break equilibrium.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from grader.graph.nodes import Node
from grader.prose import capitalised
from grader.report.topics.structures.bonded import Share
from grader.report.topics.structures.compatibility import Compatibility
from grader.report.topics.structures.formulas import added
from grader.report.topics.structures.free_bodies import AXES, Action, EquilibriumSum
from grader.report.topics.structures.routes import Move, RegionEquation, Routes
from grader.report.topics.structures.spans import BarSpan, Mode, layers_of
from grader.report.topics.structures.sums import Sums
from grader.report.topics.structures.wording import place_of, region_words, title_of
from grader.report.worked.scenario import Scenario
from grader.report.worked.simultaneous import solved_together
from grader.report.worked.terms import (
    HYPOTENUSE,
    Line,
    Number,
    Term,
    Topic,
    bare,
    divided,
    formula,
    leaves,
    lines_in,
    signed_sum,
    split_sign,
    times,
)
from grader.units import FORCE, MOMENT
from grader.vocabulary.structures.joints import Mesh
from grader.vocabulary.structures.reactions import Reaction
from grader.vocabulary.structures.structure import CONTACT_FORCE, Structure

_ALL_TOGETHER = "This comes from solving the equations of equilibrium together, which is too long to write out."


class Statics(Sums):
    def __init__(self, scenario: Scenario, structure: Structure) -> None:
        super().__init__(scenario, structure)
        self._own_lines: dict[int, Term] = {}
        self._stated_with: dict[Move, int] = {}

    @cached_property
    def compatibility(self) -> Compatibility:
        return Compatibility(self)

    @cached_property
    def _routes(self) -> Routes:
        strained = (np.flatnonzero(self.unknowns.under_unit[rank]).tolist() for rank in self.compatibility.redundants)
        return Routes(self.unknowns, sorted(self.in_play.union(*strained)))

    def _held(self, inside: np.ndarray) -> list[Action]:
        return [own for rank in self._routes.acting for own in self.unknowns.each[rank].actions if inside[own.joint]]

    def unknown(self, rank: int) -> Term:
        own = self.unknowns.each[rank]
        if own.first.node:
            return self.scenario.term(own.first.node)
        if rank not in self._own_lines:
            is_couple = own.first.is_couple
            letter = "T" if isinstance(own.source, Mesh) else "M" if is_couple else "R" if own.is_reaction else "F"
            axis = "" if own.connection else f",{'xyz'[own.axis or 0]}"
            line = Line(
                title_of(self.geometry, own),
                f"{letter}_{{{place_of(self.geometry, own)}{axis}}}",
                own.first.value if self.is_settled else None,
                self.units.of(MOMENT if is_couple else FORCE),
                topic=self.scenario.topic(self.structure),
            )
            if isinstance(own.source, Mesh):
                line.needs += self._sizes(own.source)
            self._solve(rank, line)
            self._own_lines[rank] = self.scenario.working.add(line)
        return self._own_lines[rank]

    def _sizes(self, mesh: Mesh) -> Iterator[Line]:
        for node, point in zip(mesh.sizes, mesh.points, strict=True):
            name = self.geometry.name(self.geometry.layout.joint[point])
            for line in lines_in(self.scenario.term(node)):
                if not line.name and line.symbol == node.step.symbol and mesh.sizes[0] is not mesh.sizes[1]:
                    line.title, line.symbol = f"{line.title} at ${name}$", f"{line.symbol}_{{{name}}}"
                yield line

    def _make(self, moves: Sequence[Move]) -> None:
        """In order, so that a long truss is no deep recursion. What is found together is given together."""
        for move in moves:
            for rank in self.compatibility.found_with(move.found[0]) or move.found:
                self.unknown(rank)

    def find_all(self, ranks: Iterable[int]) -> None:
        wanted = [rank for rank in ranks if rank in self._routes.acting]
        while wanted := [rank for rank in wanted if rank not in self._routes.moves]:
            self._make(self._routes.to(*wanted))

    def name_method(self, line: Line) -> None:
        """For a force that no sum here gives, or whose sum is one number."""
        if [type(leaf) for leaf in leaves(line.formula)] == [Number] and line.value:
            line.remark = "One load on the free body acts this way."
        if line.formula is None and line.value and not self.geometry.is_plain:
            line.remark = "By equilibrium and compatibility." if self.structure.is_redundant else "By equilibrium."

    def _solve(self, rank: int, line: Line) -> None:
        if rank not in self._routes.acting:
            return
        self._make(self._routes.to(rank)[:-1])
        move = self._routes.moves[rank]
        if not move.equations:
            line.needs += self.loading()
            if rank in self.unknowns.redundants:
                self.compatibility.solve(rank, line)
            else:
                line.remark = _ALL_TOGETHER
        elif any(self.total(self._on(each), each.balance) for each in move.equations):
            self.name_method(line)
        elif len(move.found) == 1:
            self._by_one(rank, move, line)
            own = self.unknowns.each[rank]
            if own.connection and own.connection.gap and own.first.value and not self.structure.is_redundant:
                line.remark = "The gap closes, as nothing else could carry this."
        else:
            self._by_several(rank, move, line)

    def _on(self, equation: RegionEquation) -> list[Action]:
        inside = equation.region.inside
        return [*self.geometry.loads(inside), *(own for own in self._held(inside) if own.unknown in equation.factors)]

    def _state(self, move: Move, line: Line, sought: dict[int, Term]) -> list[list[Action]]:
        """Gives the line its equations. For each of them, returns what is known in it."""
        known = []
        for equation in move.equations:
            actions, letter = self._on(equation), "xyz"[equation.axis]
            known.append([each for each in actions if each.unknown not in sought])
            terms = self.terms(known[-1], equation.balance)
            terms += [
                self.times_arm(term, self._acting(equation, rank), equation.balance)
                for rank, term in sought.items()
                if rank in equation.factors
            ]
            label = f"F_{letter}" if equation.about is None else f"M_{{{self.geometry.name(equation.about)},{letter}}}"
            line.equations += (formula(rf"\sum {label} = #1 = 0", signed_sum(terms)),)
        if self.structure.layout.is_jointed:
            words = "; then ".join(dict.fromkeys(region_words(self.unknowns, each.region) for each in move.equations))
            line.intro = f"{capitalised(words)}:"
        return known

    def _acting(self, equation: RegionEquation, rank: int) -> Action:
        own = (each for each in self.unknowns.each[rank].actions if equation.region.inside[each.joint])
        return max(own, key=lambda each: abs(self.geometry.arm(each, equation.balance)))

    def _by_one(self, rank: int, move: Move, line: Line) -> None:
        [others], [equation] = self._state(move, line, {rank: line}), move.equations
        own, balance, others = self._acting(equation, rank), equation.balance, [each for each in others if each.value]
        total, arm = self.sum(others, balance, -int(np.sign(self.geometry.arm(own, balance)))), self.arm(own, balance)
        line.formula = divided(total, arm) if total and arm else total

    def _by_several(self, rank: int, move: Move, line: Line) -> None:
        rows, each = move.equations, self.unknowns.each
        matrix = np.array(
            [
                [
                    self.geometry.arm(self._acting(row, own), row.balance) if own in row.factors else 0.0
                    for own in move.found
                ]
                for row in rows
            ]
        )
        sides = np.array(
            [-self.total([own for own in self._on(row) if own.unknown not in move.found], row.balance) for row in rows]
        )

        def number(row: int, column: int) -> Number:
            is_moment = rows[row].about is not None
            if column == len(rows):
                return Number(float(sides[row]), self.units.of(MOMENT if is_moment else FORCE))
            is_lever = is_moment and not each[move.found[column]].first.is_couple
            return Number(float(matrix[row, column]), self.units.span) if is_lever else bare(float(matrix[row, column]))

        if (first := self._stated_with.setdefault(move, rank)) == rank:
            sought = {own: line if own == rank else self.mention(own) for own in move.found}
            known = self._state(move, line, sought)
            for row in (row for row in range(len(rows)) if known[row] and self.is_settled):
                left = [times(number(row, i), term) for i, term in enumerate(sought.values()) if matrix[row, i]]
                line.equations += (formula("#1 = #2", added(left), number(row, len(rows))),)
        else:
            line.intro = "From the same equations:"
            line.needs += lines_in(self.unknown(first))
        if self.is_settled:
            solved_together(line, matrix, sides, move.found.index(rank), number)

    def explain(self, node: Node, line: Line) -> None:
        """A reaction, or a force between two pieces."""
        if ranks := [rank for rank, own in enumerate(self.unknowns.each) if own.first.node is node]:
            line.title = title_of(self.geometry, self.unknowns.each[ranks[0]])
            self._solve(ranks[0], line)
        elif node.step is CONTACT_FORCE:
            self._contact(node.inputs[1].value, line)
        else:
            self._of_supports(node, line)

    def _contact(self, rank: int, line: Line) -> None:
        own = self.unknowns.each[rank]
        if isinstance(own.source, Mesh):
            line.title, line.formula = (
                "tooth force",
                divided(self.unknown(rank), self.scenario.term(own.source.sizes[0])),
            )
        else:
            line.formula = signed_sum([(own.sense, self.unknown(rank))])

    def _of_supports(self, node: Node, line: Line) -> None:
        """A component of an inclined support's reaction, or of those of several at one point."""
        joint, index = (source.value for source in node.inputs[1:])
        line.title += f" at ${self.geometry.name(joint)}$ {'along' if index < 3 else 'about'} ${'xyz'[index % 3]}$"
        held = [self.unknowns.each[rank] for rank in self._routes.acting]
        here = [own.first for own in held if own.is_reaction and own.first.joint == joint]
        balance = EquilibriumSum(AXES[index % 3], self.geometry.points[joint] if index >= 3 else None)
        if math.isclose(self.total(here, balance), self.scenario.number(node), rel_tol=1e-6):
            line.formula = self.sum(here, balance)

    def roller(self, reaction: Reaction, resultant: Node) -> int | None:
        """An inclined roller's force, if that is what this resultant is."""
        for rank, own in enumerate(self.unknowns.each):
            is_it = own.source is reaction.support and reaction.support.hold == "roller" and not own.first.node
            if is_it and own.first.value and math.isclose(own.first.value, self.scenario.number(resultant)):
                return rank
        return None

    def net_torque(self, segment: int) -> Term | None:
        own = self.geometry.loads(self.geometry.tree.around[segment] > 0)
        return self.sum(own, EquilibriumSum(self.geometry.axes(segment)[0], self.geometry.along(segment, 0)))

    def side(self, segment: int, offset: float) -> tuple[int, list[Action]]:
        geometry, first = self.geometry, layers_of(self.geometry, segment)[0]
        if not geometry.is_as_planned:
            return 1, []
        sense, tree = round(float(geometry.axes(first)[0] @ geometry.axes(segment)[0])), geometry.tree
        if first != segment:
            offset = float(np.linalg.norm(geometry.along(segment, offset) - geometry.along(first, 0)))
        parts = tree.around[first] - tree.after[first] > 0, tree.after[first] > 0
        sides = [[*geometry.loads(inside, first, offset), *self._held(inside)] for inside in parts]
        before, beyond = ((any(each.unknown is not None for each in side), len(side)) for side in sides)
        return sense * (1 if beyond < before else -1), sides[beyond < before]

    def _component(self, segment: int, offset: float, balance: EquilibriumSum) -> float:
        if len(layers_of(self.geometry, segment)) > 1:
            return Share(self, segment, offset, balance).value
        sign, actions = self.side(segment, offset)
        return sign * self.total(actions, balance)

    def _written(self, segment: int, offset: float, balance: EquilibriumSum, sense: int = 1) -> Term | None:
        if len(layers_of(self.geometry, segment)) > 1:
            return Share(self, segment, offset, balance).term(sense)
        sign, actions = self.side(segment, offset)
        return self.sum(actions, balance, sign * sense)

    def internal(self, segment: int, offset: float, balance: EquilibriumSum, value: float) -> Term | None:
        """One signed component of the force or the moment at a cut."""
        is_right = math.isclose(self._component(segment, offset, balance), value, rel_tol=1e-6)
        return self._written(segment, offset, balance) if is_right else None

    def planes(self, segment: int, offset: float, balances: Sequence[EquilibriumSum]) -> dict[int, float]:
        """Those of these components that are not zero."""
        return {
            index: total for index, each in enumerate(balances) if (total := self._component(segment, offset, each))
        }

    def resultant(self, segment: int, offset: float, balances: Sequence[EquilibriumSum], value: float) -> Term | None:
        """The size of one component at a cut, or of two at right angles."""
        totals = self.planes(segment, offset, balances)
        if not totals or not math.isclose(math.hypot(*totals.values()), value, rel_tol=1e-6):
            return None
        sums = [
            self._written(segment, offset, balances[i], int(np.sign(total))) or bare(0) for i, total in totals.items()
        ]
        return formula("#1" if len(sums) == 1 else HYPOTENUSE, *sums)

    def balances(self, node: Node, segment: int, offset: float, axes: Sequence[np.ndarray]) -> list[EquilibriumSum]:
        centre = self.geometry.along(segment, offset) if node.dimension == MOMENT else None
        return [EquilibriumSum(axis, centre) for axis in axes]

    def carried(self, span: BarSpan, mode: Mode, value: float, topic: Topic | None) -> Term:
        if span.body.is_link:
            return self.scenario.term(self.structure.forces_of(span.body)[0])
        place = span.layers[0], (span.first + span.last) / 2, span.balance(mode)
        if len(span.layers) > 1:
            return Share(self, *place).whole() or bare(0)
        title = f"{mode.title} in ${span.name()}$"
        line = Line(title, f"{mode.letter}_{{{span.name()}}}", value, self.units.of(mode.dimension))
        line.formula, line.topic = self.internal(*place, value), topic
        line.needs += self.dimensions
        if line.formula and not isinstance(split_sign(line.formula)[1], Number):
            return self.reusing(line)
        return line.formula or Number(value, line.unit)


def statics_of(scenario: Scenario, structure: Structure) -> Statics:
    return scenario.once((Statics, structure), lambda: Statics(scenario, structure))
