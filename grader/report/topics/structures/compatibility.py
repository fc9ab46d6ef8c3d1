"""Redundant forces by the force method: release them, find how far the structure then moves, and move it back."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from grader.prose import listed
from grader.report.topics.structures.formulas import added, net
from grader.report.topics.structures.spans import MODES, ForceState, spans_of, state, unit_state
from grader.report.topics.structures.sums import Sums
from grader.report.topics.structures.tables import forces_table
from grader.report.topics.structures.wording import title_of
from grader.report.topics.structures.work import UnwritableError, VirtualWork, WorkTerm, require_short
from grader.report.worked.printing import symbol_of
from grader.report.worked.simultaneous import solved_together
from grader.report.worked.terms import Line, Term, bare, formula, lines_in, product, signed_sum, times
from grader.units import FORCE, LENGTH, MOMENT, RATIO, Dimension, Unit, parse_unit

_MOST_TOGETHER = 3
_TOO_MANY = (
    "The redundants have the values for which the deformed structure fits together and stays on its supports. "
    "Those equations are too many to write out, so their results are given, and the rest follows by equilibrium."
)


class Compatibility:
    def __init__(self, statics: Sums) -> None:
        self.statics, self.unknowns = statics, statics.unknowns
        self._worked: dict[tuple[int, ...], _Equations | None] = {}

    @cached_property
    def units(self) -> dict[int, ForceState]:
        """The forces under a unit value of each redundant."""
        spans = list(spans_of(self.statics.geometry)) if self.unknowns.redundants else []
        return {
            rank: unit_state(
                self.unknowns, spans, values, (), MOMENT if self.unknowns.each[rank].first.is_couple else FORCE
            )
            for rank, values in self.unknowns.under_unit.items()
        }

    @cached_property
    def groups(self) -> list[tuple[int, ...]]:
        """Redundants that strain the same parts are found together. A group that the loads leave alone is left out."""
        springs = [bool(each.connection and each.connection.stiffness) for each in self.unknowns.each]
        groups: list[tuple[set[int], set[object]]] = []
        for rank, unit in self.units.items():
            parts: set[object] = {
                (span, mode) for span in unit.forces for mode in MODES if span.gives(mode) and unit.of(span, mode).any()
            }
            parts.update(np.flatnonzero(unit.unknowns * springs).tolist())
            joined = [group for group in groups if group[1] & parts]
            groups = [group for group in groups if group not in joined]
            groups.append(({rank}.union(*(group[0] for group in joined)), parts.union(*(group[1] for group in joined))))
        return [tuple(sorted(ranks)) for ranks, _ in groups if ranks & self.statics.in_play]

    @cached_property
    def redundants(self) -> list[int]:
        return sorted(rank for group in self.groups for rank in group)

    @property
    def is_too_large(self) -> bool:
        return len(self.redundants) > 2 * _MOST_TOGETHER or any(len(group) > _MOST_TOGETHER for group in self.groups)

    def found_with(self, rank: int) -> tuple[int, ...]:
        """The redundants that are found together with this one, if it is one. An open gap is found last."""
        group = next((group for group in self.groups if rank in group and not self.is_too_large), ())
        return tuple(sorted(group, key=lambda each: self.unknowns.each[each].is_open))

    def tag(self, *ranks: int) -> str:
        """The numbers that tell several redundants apart."""
        return "".join(str(self.redundants.index(rank) + 1) for rank in ranks) if len(self.redundants) > 1 else ""

    @cached_property
    def choice(self) -> Line:
        """The degree, and the redundants."""
        each, geometry, count = self.unknowns.each, self.statics.geometry, len(self.redundants)
        names = [
            f"({self.tag(rank)}) " * (count > 1) + f"the {title_of(geometry, each[rank])}" for rank in self.redundants
        ]
        gaps = sum(bool(own.connection and own.connection.gap) for own in each)
        plane = np.ptp(geometry.points, axis=0)[2] == 0
        idle = [each[rank] for rank in self.unknowns.redundants if rank not in self.redundants]
        is_partial = any(not (plane and own.is_across_the_plane) for own in idle)
        words = f"With the gap{'s' * (gaps > 1)} closed, the" if gaps else "The"
        words += f" structure is statically indeterminate to degree {count}"
        words += ", not counting restraints that carry nothing under these loads" * is_partial
        if self.is_too_large:
            words += f". {_TOO_MANY}"
        else:
            words += f". Take as redundant {listed(names)}. Without {'them' if count > 1 else 'it'}, "
            words += "what is left is the released structure, which equilibrium can solve."
        line = Line("redundants" if count > 1 else "redundant", "", None, parse_unit(""), intro=words)
        line.topic, line.needs = self.statics.scenario.topic(self.statics.structure), self.statics.loading()
        return self.statics.scenario.working.add(line)

    @cached_property
    def released(self) -> ForceState:
        """The forces under the loads, with every redundant at zero."""
        geometry, values = self.statics.geometry, self.unknowns.values
        diagram, units = geometry.scope[geometry.structure.diagram], self.units
        forces = {
            span: span.carried(diagram) - sum(values[rank] * unit.forces[span] for rank, unit in units.items())
            for span in next(iter(units.values())).forces
        }
        rest = values - sum(values[rank] * unit.unknowns for rank, unit in units.items())
        return state(self.unknowns, rest, forces, RATIO, abs(values / self.unknowns.scales).max()).tagged("_0")

    def solve(self, rank: int, line: Line) -> None:
        group = next(group for group in self.groups if rank in group)
        line.needs.append(self.choice)
        if self.is_too_large:
            line.remark = "A redundant, from compatibility."
            return
        if group not in self._worked:
            try:
                self._worked[group] = _Equations(self, group) if line.value is not None else None
            except UnwritableError:
                self._worked[group] = None
        if equations := self._worked[group]:
            equations.solve(rank, line)
        else:
            line.remark = (
                "This has the value for which the deformed structure fits together, which is not worked out here."
            )


class _Equations:
    """Those of one group: δ₀ + f X is what the support allows. A gap that stays open has no equation, and no force."""

    def __init__(self, whole: Compatibility, group: tuple[int, ...]) -> None:
        self.whole, self.statics, self.scenario = whole, whole.statics, whole.statics.scenario
        self.each = whole.unknowns.each
        self.group, self.closed = group, [rank for rank in group if not self.each[rank].is_open]
        if not self.statics.geometry.is_as_planned:
            raise UnwritableError
        units = {rank: whole.units[rank].tagged(f"_{whole.tag(rank)}".rstrip("_")) for rank in group}
        self.work = work = VirtualWork(
            self.statics, whole.released, list(units.values()), self.scenario.topic(self.statics.structure)
        )
        giving = [part for part in work.parts if part[0].gives(part[1])]
        work.common = work.open_factors(*giving[0]) if giving else ()
        self.terms: dict[tuple[int, ...], list[WorkTerm]] = {
            (first, second): list(work.elastic(units[first], units[second]))
            for first, second in combinations_with_replacement(group, 2)
        }
        for rank, unit in units.items():
            self.terms[rank,] = [*work.elastic(unit, whole.released), *work.imposed(unit)]
            for other in range(len(self.each)):
                # A gap is measured from its wall, wherever that has moved to.
                motions = work.allowed(other, other != rank, other != rank or self._is_gap(rank))
                self.terms[rank,] += work.moved(unit, other, motions)
        self.allowed = {rank: list(work.allowed(rank, settlement=not self._is_gap(rank))) for rank in group}
        self._check()
        self._lines: dict[tuple[int, ...], Line] = {}
        self._first: int | None = None

    def _is_gap(self, rank: int) -> bool:
        connection = self.each[rank].connection
        return bool(connection and connection.gap)

    def _value(self, *ranks: int) -> float:
        return net([work.value for work in self.terms[tuple(sorted(ranks))]])

    def _allowance(self, rank: int) -> float:
        return sum(factor * self.scenario.number(node) for factor, node in self.allowed[rank])

    def _moves(self, rank: int) -> list[float]:
        return [self._value(rank), *(self._value(rank, other) * self.each[other].first.value for other in self.closed)]

    def _check(self) -> None:
        for terms in self.terms.values():
            require_short(terms)
        self.matrix = np.array([[self._value(row, column) for column in self.closed] for row in self.closed])
        if self.work.common and any(map(self._allowance, self.group)):
            raise UnwritableError
        for rank in self.closed:
            parts = [*self._moves(rank), -self._allowance(rank)]
            if not self._value(rank, rank) or abs(sum(parts)) > 1e-6 * sum(map(abs, parts)):
                raise UnwritableError
        if self.closed and np.linalg.cond(self.matrix / np.sqrt(np.outer(*[np.diag(self.matrix)] * 2))) > 1e8:
            raise UnwritableError

    @cached_property
    def _common(self) -> str:
        """The letters of a rigidity that has no value."""
        if not self.work.common:
            return ""
        span, mode = next(part for part in self.work.parts if part[0].gives(part[1]))
        nodes = span.resisting(mode, span.layers[0])
        letters = ["k" if span.body.rate else mode.rigidity] if len(nodes) == 1 else list(mode.rigidity)
        return "".join(letter for letter, node in zip(letters, nodes, strict=True) if node in self.work.common)

    def _unit(self, ranks: Sequence[int]) -> Unit:
        units = self.statics.units
        per: list[Dimension] = [MOMENT if self.each[rank].first.is_couple else FORCE for rank in ranks]
        if self.work.common:
            rigidity = math.prod((node.dimension or RATIO for node in self.work.common), start=MOMENT)
            return units.compound(rigidity / math.prod(per, start=RATIO))
        moved = units.of(LENGTH).text if per[0] == FORCE else "rad"
        return parse_unit(
            moved
            + (
                f"/({units.compound(per[1]).text})"
                if per[1:] == [MOMENT]
                else f"/{units.of(FORCE).text}" * len(per[1:])
            )
        )

    @cached_property
    def _table(self) -> Line:
        tags, self.work.before = [self.whole.tag(rank) for rank in self.group], [self.whole.choice]
        intro = "By equilibrium, under the loads (capitals) and with a redundant equal to 1 (small letters):"
        heads = ["Loads", *(f"Redundant {tag}".strip() for tag in tags)]
        line = forces_table(self.work, "released structure", intro, heads)
        if self._common:
            span = next(span for span, mode in self.work.parts if span.gives(mode))
            is_alike = len({self.work.open_factors(*part) for part in self.work.parts}) == 1
            line.remark += f" No value is needed for $\\mathit{{{self._common}}}$"
            line.remark += (
                f", taken as that of ${span.name()}$" * (not is_alike)
                + ": it cancels, so each displacement is multiplied by it."
            )
            line.remark = line.remark.strip()
        return line

    def _coefficient(self, *ranks: int) -> Line:
        key = tuple(sorted(ranks))
        if key not in self._lines:
            tag, self.work.before = self.whole.tag(*key), [self._table]
            moved = "rotation" if self.each[key[0]].first.is_couple else "displacement"
            moved += f" at redundant {tag[0]}" if tag else " at the redundant"
            if len(key) == 1:
                title, symbol = f"{moved}, released", rf"\delta_{{{tag or 1}0}}"
            else:
                title, symbol = (
                    f"{moved}, per unit of {f'redundant {tag[1]}' if tag else 'it'}",
                    f"f_{{{tag or 11}}}",
                )
            symbol = rf"\mathit{{{self._common}}} \, {symbol}" if self._common else symbol
            line = Line(
                title,
                symbol,
                self._value(*key),
                self._unit(key),
                topic=self.work.topic,
                is_expression=bool(self._common),
            )
            self.work.write(line, self.terms[key])
            self._lines[key] = self.scenario.working.add(line)
        return self._lines[key]

    def _allowed(self, rank: int) -> list[Term]:
        return [times(bare(factor), self.scenario.term(node)) for factor, node in self.allowed[rank]]

    def _displacement(self, rank: int, forces: dict[int, Term]) -> list[Term]:
        coupled = {other: term for other, term in forces.items() if self._value(rank, other)}
        return [
            self._coefficient(rank),
            *(product(self._coefficient(rank, other), term) for other, term in coupled.items()),
        ]

    def _compared(self, rank: int, forces: dict[int, Term]) -> Line:
        """How far it moves towards the other side of its gap, with no force there, against the gap's width."""
        own, ((factor, gap),) = self.each[rank], self.allowed[rank]
        moved = signed_sum([(int(factor), term) for term in self._displacement(rank, forces)])
        if forces:
            line = Line("movement into the gap", r"\delta", factor * net(self._moves(rank)), self._unit([rank]), moved)
            line.topic = self.work.topic
            moved = self.scenario.working.add(line)
        test = formula(r"#1 \le #2" if own.is_open else "#1 > #2", moved, self.scenario.term(gap))
        line = Line("free movement against the gap", "", 1.0, parse_unit(""), test, self.work.topic, is_truth=True)
        return self.scenario.working.add(line)

    def solve(self, rank: int, line: Line) -> None:
        if rank not in self.closed:
            line.needs.append(self._compared(rank, {other: self.statics.unknown(other) for other in self.closed}))
            line.remark = "The gap stays open, so it carries nothing."
            return
        if self._first is None:
            self._first = rank
            self._state(rank, line)
        else:
            line.intro = "From the same equations:"
            line.needs += lines_in(self.statics.unknown(self._first))

        def term(row: int, column: int) -> Term:
            own = self.closed[row]
            if column < len(self.closed):
                return self._coefficient(own, self.closed[column])
            return signed_sum([*((1, each) for each in self._allowed(own)), (-1, self._coefficient(own))])

        sides = np.array([net([self._allowance(own), -self._value(own)]) for own in self.closed])
        solved_together(line, self.matrix, sides, self.closed.index(rank), term)
        if self._is_gap(rank) and len(self.group) > 1:
            line.remark = f"{line.remark} It comes out as a push, so the gap does close.".strip()

    def _state(self, rank: int, line: Line) -> None:
        forces = {other: line if other == rank else self.statics.mention(other) for other in self.closed}
        line.intro = "Compatibility:"
        if opened := [other for other in self.group if other not in self.closed]:
            numbers = listed([self.whole.tag(other) for other in opened])
            line.intro = f"Compatibility, supposing that there is no contact at redundant {numbers}:"
            for other in opened:
                self.statics.mention(other)
        elif self._is_gap(rank) and len(self.closed) == 1:
            line.needs.append(self._compared(rank, {}))
            line.intro = "So the gap closes. Compatibility:"
        for own in self.closed:
            line.equations += (formula("#1 = #2", added(self._displacement(own, forces)), added(self._allowed(own))),)
            moved = added(self._displacement(own, {rank: symbol_of(each) for rank, each in forces.items()}))
            line.substituted += (formula("#1 = #2", moved, added(self._allowed(own))),)
