"""Which unit a worked solution and its drawings show a quantity in."""

from __future__ import annotations

import math
import re
from collections import Counter
from fractions import Fraction

from grader.graph.nodes import Node
from grader.language.problem import Ask, Problem
from grader.units import (
    ANGLE,
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    MOMENT,
    RATIO,
    STRESS,
    Dimension,
    Unit,
    display_unit,
    parse_unit,
    system_of,
)
from grader.vocabulary.core.values import Point

LEAST_MODULUS = 1e10  # Pa: above any strength, and below the stiffness of any metal
_LEAST_JOINT_STIFFNESS = 5e7  # N/m: above any distributed load
_LEAST_SHOWN = 0.01  # of a kN·m: the friction in a bearing is no moment to write in the unit of its load
_FORCE = re.compile(r"\b(k?N|kip|lbf?)")
_STRAIN = re.compile(r"\\(epsilon|gamma)")


class Units:
    """The author's own units where the spec has some for a kind of quantity, and else those of its system."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.system = problem, problem.shown_system
        asked, given = [ask.unit for ask in problem.asks.values()], [each.unit for each in problem.givens.values()]
        # An answer in percent or a shaft's length in feet says nothing of how to show a factor or a diameter.
        kept = [unit for unit in (*asked, *given) if _is_kept(unit) and self._is_native(unit)]
        self._preferred = {unit.dimension.exponents: unit for unit in reversed(kept)}
        self._strain = next((unit for unit in (*given, *asked) if "strain" in unit.text), None)
        points = [part for value in problem.names.values() if isinstance(value, Point) for part in value]
        self._has_points = bool(points)
        self.span = next((problem.units[part] for part in points if part in problem.units), self.of(LENGTH))
        """For distances along a body."""
        # Forces and moments are summed with the loads, and so are best in their unit of force.
        stated = [unit for unit in (*problem.written_units, *asked) if _force_in(unit) and self._is_native(unit)]
        loads = [unit for unit in stated if unit.dimension in (FORCE, FORCE_PER_LENGTH, MOMENT)]
        forces = Counter(_force_in(unit) for unit in loads if self._has_points or unit.dimension != FORCE_PER_LENGTH)
        forces.update(_force_in(unit) for unit in loads if unit in given and unit.dimension == FORCE)
        force = max(forces, key=forces.__getitem__, default=display_unit(FORCE, self.system).text)
        arm = "m" if self.system == "SI" else "ft" if self.span.text == "ft" else "in"
        moments = [unit for unit in loads if unit.dimension == MOMENT and (_force_in(unit) == force or unit in given)]
        self._preferred[FORCE.exponents] = parse_unit(force)
        self._preferred[MOMENT.exponents] = moments[0] if moments else parse_unit(f"{force}*{arm}")

    def _is_native(self, unit: Unit) -> bool:
        return system_of(unit) in (None, self.system)

    def of_answer(self, ask: Ask, value: float) -> Unit:
        """That in which it is worked out and quoted: its own, unless that would mix with the rest of the solution."""
        usual = self.of(ask.unit.dimension, value)
        is_load = ask.unit.dimension in (FORCE, MOMENT) and _force_in(ask.unit) not in ("", _force_in(usual))
        return usual if is_load or not self._is_native(ask.unit) else ask.unit

    def of(self, dimension: Dimension, value: float = 0.0) -> Unit:
        system = self.system
        if dimension.exponents == ANGLE.exponents and abs(value) > math.tau * 1.001:
            return parse_unit("rad")
        if dimension == MOMENT and 0 < abs(value) < _LEAST_SHOWN * self._preferred[MOMENT.exponents].scale:
            return display_unit(MOMENT, system)
        if dimension == STRESS and abs(value) >= LEAST_MODULUS:
            return parse_unit("GPa" if system == "SI" else "Mpsi")
        if dimension == LENGTH ** Fraction(1, 2):
            return parse_unit(f"{self.of(LENGTH).text}^0.5")
        if dimension == FORCE_PER_LENGTH and dimension.exponents not in self._preferred:
            if abs(value) >= _LEAST_JOINT_STIFFNESS:
                return parse_unit("kN/mm" if system == "SI" else "Mlbf/in")
            if system == "SI" and not self._has_points:  # with no body to load, it is a spring's rate or the like
                return parse_unit("N/mm")
        return self._preferred.get(dimension.exponents) or display_unit(dimension, system)

    def compound(self, dimension: Dimension) -> Unit:
        """From those of force and of span, so that the terms of a moment and of its integral go together."""
        powers = {self.of(FORCE): int(dimension.mass), self.span: int(dimension.length - dimension.mass)}
        above, below = (
            [unit.text + f"^{abs(power)}" * (abs(power) > 1) for unit, power in powers.items() if power * sign > 0]
            for sign in (1, -1)
        )
        inverse = "*".join(f"{unit.text}^{power}" for unit, power in powers.items() if power)
        return parse_unit("/".join(["*".join(above), *below]) if above else inverse)

    def of_node(self, node: Node, value: float) -> Unit:
        written = self._problem.units.get(node) or self._problem.model.written_units.get(node)
        if node.step.role != "given" and (ask := next((a for a in self._problem.scalars if a.node is node), None)):
            return self.of_answer(ask, value)
        if not written and self._strain and node.dimension == RATIO and _STRAIN.search(node.symbol or node.step.symbol):
            return self._strain
        return written or self.of(node.dimension or RATIO, value)


def _force_in(unit: Unit) -> str:
    """The kN of kN·m. A joule has none."""
    return match[0] if (match := _FORCE.search(unit.text)) else ""


def _is_kept(unit: Unit) -> bool:
    if unit.dimension == STRESS:
        return unit.text in ("psi", "ksi", "kpsi", "MPa")
    return unit.dimension not in (RATIO, LENGTH, FORCE, MOMENT) and bool(unit.text)
