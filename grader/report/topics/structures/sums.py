"""Sums of forces and of moments, written term by term."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property, partial

import numpy as np

from grader.report.topics.structures.formulas import resultant
from grader.report.topics.structures.free_bodies import Action, EquilibriumSum, Geometry
from grader.report.topics.structures.spans import BarSpan, Mode
from grader.report.topics.structures.unknowns import Unknowns
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import (
    PRODUCT,
    QUOTIENT,
    Later,
    Line,
    Number,
    Term,
    Topic,
    bare,
    formula,
    lines_in,
    signed_sum,
)
from grader.units import FORCE, FORCE_PER_LENGTH
from grader.vocabulary.structures.structure import Structure


class Sums(ABC):
    """What every method needs of a structure. `Statics` finds the unknowns, and calls on those methods to do it."""

    def __init__(self, scenario: Scenario, structure: Structure) -> None:
        self.scenario, self.structure, self.units = scenario, structure, scenario.working.units
        self.geometry = Geometry(structure, scenario.scope)

    @abstractmethod
    def unknown(self, rank: int) -> Term:
        """What stands for one of the unknown forces, once it is found."""

    @abstractmethod
    def find_all(self, ranks: Iterable[int]) -> None:
        """Each unknown from those before it, which in a truss goes from joint to joint."""

    @abstractmethod
    def side(self, segment: int, offset: float) -> tuple[int, list[Action]]:
        """The loads on the part after a cut add up to its forces, and those on the part before to the opposite.

        A side that needs no unknown is best. Bars that are bonded to the segment are cut with it.
        """

    @abstractmethod
    def carried(self, span: BarSpan, mode: Mode, value: float, topic: Topic | None) -> Term:
        """A force that is the same all along a span."""

    @cached_property
    def unknowns(self) -> Unknowns:
        return Unknowns(self.geometry)

    @cached_property
    def in_play(self) -> set[int]:
        """The unknowns that are not zero at a glance, as are those across the plane of all the loads."""
        each = self.unknowns.each
        found = {rank for rank, own in enumerate(each) if own.first.value or own.is_open or own.is_link}
        if self.structure.layout.is_jointed:
            forces = [own for own in (*self.loads, *self.unknowns.actions) if own.value and not own.is_couple]
            axes = sum((abs(own.direction) for own in forces), np.zeros(3)) > 1e-9
            found |= {
                rank for rank, own in enumerate(each) if not own.first.is_couple and own.first.direction[axes].any()
            }
        return found

    @cached_property
    def is_settled(self) -> bool:
        """Whether the problem gives a number to every load and every length."""
        nodes = [
            *(each.node for each in self.loads if each.node),
            *(p for each in self.geometry.layout.points for p in each),
        ]
        return all(self.scenario.value(node) is not None for node in nodes)

    def mention(self, rank: int) -> Term:
        """An unknown that is found together with the one in hand, and is given straight after it."""
        self.scenario.working.later.append(partial(self.unknown, rank))
        return Later(partial(self.unknown, rank))

    @cached_property
    def loads(self) -> list[Action]:
        return self.geometry.loads()

    @cached_property
    def dimensions(self) -> list[Line]:
        """The lines that the lever arms rest on."""
        arms = [arm for load in self.structure.loads if (arm := getattr(load, "arm", None))]
        return lines_in(
            *(self.scenario.term(part) for vector in (*self.structure.layout.points, *arms) for part in vector)
        )

    def loading(self) -> list[Line]:
        return [*self.dimensions, *lines_in(*map(self.size, self.loads))]

    def size(self, action: Action) -> Term:
        if action.unknown is not None:
            return self.unknown(action.unknown)
        if action.integral:
            return resultant(self.scenario, self.geometry, action)
        if action.node and not action.length:
            return self.scenario.term(action.node)
        intensity = action.value / action.length * (2 if action.is_triangle else 1)
        unit = self.units.of(FORCE if action.is_couple else FORCE_PER_LENGTH)
        height = self.scenario.term(action.node) if action.node else Number(intensity, unit)
        area = formula(PRODUCT, height, Number(action.length, self.units.span))
        return formula(QUOTIENT, area, bare(2)) if action.is_triangle else area

    def arm(self, action: Action, balance: EquilibriumSum) -> Term | None:
        """Its size, or None where that is a bare 1."""
        arm = abs(self.geometry.arm(action, balance))
        if balance.centre is not None and not action.is_couple:
            return Number(arm, self.units.span)
        if action.ratio and np.isclose(arm, np.linalg.norm(action.direction)):
            return formula(QUOTIENT, *map(self.scenario.term, action.ratio))
        return None if arm == 1 else bare(arm)

    def times_arm(self, size: Term, action: Action, balance: EquilibriumSum) -> tuple[int, Term]:
        if arm := self.arm(action, balance):
            is_lever = balance.centre is not None and not action.is_couple
            size = formula(PRODUCT, size, arm) if is_lever else formula(PRODUCT, arm, size)
        return int(np.sign(self.geometry.arm(action, balance))), size

    def terms(self, actions: Sequence[Action], balance: EquilibriumSum, sign: int = 1) -> list[tuple[int, Term]]:
        acting = [action for action in actions if self.geometry.arm(action, balance)]
        terms = [self.times_arm(self.size(action), action, balance) for action in acting]
        return [(sign * own, term) for own, term in terms]

    def total(self, actions: Sequence[Action], balance: EquilibriumSum) -> float:
        parts = [action.value * self.geometry.arm(action, balance) for action in actions]
        return 0.0 if abs(sum(parts)) <= 1e-7 * sum(map(abs, parts)) else sum(parts)

    def sum(self, actions: Sequence[Action], balance: EquilibriumSum, sign: int = 1) -> Term | None:
        terms = self.terms(actions, balance, sign)
        return signed_sum(terms) if terms else None

    def reusing(self, line: Line) -> Line:
        """An earlier line with the same formula and value, or else this one."""
        alike = (each for each in self.scenario.working.lines if each.formula == line.formula and line.formula)
        known = next((each for each in alike if np.isclose(each.value or 0, line.value or 0, 1e-7, 0)), None)
        return known or self.scenario.working.add(line)
