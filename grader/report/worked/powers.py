"""How a quantity depends on an unknown that enters it linearly or as a power, and the unknown made the subject."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from grader.report.shown_units import Units
from grader.report.worked.terms import PRODUCT, QUOTIENT, Number, Term, bare, formula, signed_sum, split_sign, times
from grader.units import FORCE, LENGTH, RATIO, STRESS, Unit, parse_unit

_OUTER_POWERS = (1.0, -1.0, 0.5, -0.5)  # as in a stress, a factor of safety, von Mises' stress and its factor


@dataclass(frozen=True)
class Law:
    """c + (a + b xⁿ)ᵐ, in SI."""

    a: float
    b: float = 0.0
    n: float = 1.0
    m: float = 1.0
    c: float = 0.0

    def at(self, x: float) -> float:
        return self.c + math.pow(self.a + self.b * math.pow(x, self.n), self.m)


def is_steady(values: Sequence[float]) -> bool:
    return all(math.isclose(value, values[0], rel_tol=1e-8) for value in values)


def fit(xs: Sequence[float], values: Sequence[float]) -> Law | None:
    """At four or more `xs` in geometric progression, the differences of a + b xⁿ are in one too."""
    if not all(map(math.isfinite, values)):
        return None
    if is_steady(values):
        return Law(values[0])
    for m in _OUTER_POWERS if min(values) > 0 else (1.0,):
        inner = [value ** (1 / m) for value in values]
        steps = [second - first for first, second in pairwise(inner)]
        ratios = [second / first if first else 0 for first, second in pairwise(steps)]
        if min(ratios) <= 0 or max(ratios) - min(ratios) > 1e-7:
            continue
        n = math.log(ratios[0]) / math.log(xs[1] / xs[0])
        simple = float(Fraction(n).limit_denominator(6))
        n = simple if abs(simple - n) < 1e-4 else n
        if not 1e-3 < abs(n) < 20 or (xs[0] < 0 and abs(n) != 1):
            continue
        b = (inner[-1] - inner[0]) / (math.pow(xs[-1], n) - math.pow(xs[0], n))
        a = inner[0] - b * math.pow(xs[0], n)
        if abs(a) < 1e-6 * abs(inner[0]):
            return Law(0.0, values[0] / math.pow(xs[0], n * m), n * m)
        if n == simple and (m == 1 or xs[0] > 0):
            return Law(a, b, n, m)
    return _as_impact(xs, values) if xs[0] > 0 else None


def _as_impact(xs: Sequence[float], values: Sequence[float]) -> Law | None:
    """c + √(a + b xⁿ), as an impact factor is of a height, a speed or a deflection. So xⁿ is quadratic in it."""
    size = values[0]
    for n in (1, 2, -1) if size > 0 else ():
        basis, powers = np.vander(np.divide(values, size), 3), np.divide(xs, xs[0]) ** float(n)
        factors = np.linalg.lstsq(basis, powers, rcond=None)[0]
        square, plain, rest = map(float, factors)
        if square and abs(basis @ factors - powers).max() < 1e-11:
            c = -plain / (2 * square)
            if 0 < c < 1 and abs(a := c**2 - rest / square) > 1e-6:
                return Law(a * size**2, size**2 / square / xs[0] ** n, n, 0.5, c * size)
    return None


def _raised(base: Term, power: float) -> Term:
    if power in (1, 0.5):
        return formula("#1" if power == 1 else r"\sqrt{#1}", base)
    is_root = power < 0.5 and math.isclose(1 / power, round(1 / power, 3))
    return formula("{#1}^{#2}", base, formula(QUOTIENT, bare(1), bare(1 / power)) if is_root else bare(power))


@dataclass(frozen=True)
class Unknown:
    term: Term
    unit: Unit
    units: Units

    def factor_unit(self, unit: Unit, n: float) -> Unit | None:
        """That of b in b xⁿ, if it can be written plainly."""
        if n != round(n):
            return None
        power, own = round(n), self.unit
        dimension = unit.dimension / own.dimension**power
        if not own.text:
            return unit
        if dimension.exponents == RATIO.exponents:
            return parse_unit("")
        is_static = dimension == FORCE**dimension.mass * LENGTH ** (dimension.length - dimension.mass)
        is_stress = unit.dimension == STRESS and "/" not in unit.text
        if is_static and not is_stress and unit.dimension != RATIO and not dimension.angle:
            if own.dimension == LENGTH and own.text.isalpha() and not unit.dimension.mass:
                return parse_unit(own.text + f"^{dimension.length}" * (dimension.length != 1))
            if own == self.units.span or LENGTH not in (own.dimension, unit.dimension):
                return self.units.compound(dimension)
        if (abs(power) > 1 and not own.text.isalpha()) or {*"(%"} & {*own.text} or {*"/%"} & {*unit.text}:
            return None
        text = own.text + f"^{abs(power)}" * (abs(power) > 1)
        if power < 0:
            return parse_unit(f"{unit.text}*{text}".removeprefix("*"))
        return parse_unit(f"{unit.text or 1}/{text if own.text.isalpha() else f'({text})'}")

    def _parts(self, law: Law, unit: Unit) -> tuple[Number, Number | None]:
        """The factor of the power, and what x is measured in if the factor's unit does not take care of that."""
        if plain := self.factor_unit(unit, law.n):
            return Number(law.b, plain, is_rounded=bool(plain.text)), None
        return Number(law.b * self.unit.scale**law.n, unit, is_rounded=True), Number(self.unit.scale, self.unit)

    def _scaled(self, law: Law, unit: Unit) -> tuple[Number, Number]:
        """f₀ and x₀ of f₀ (±1 ± (x/x₀)ⁿ)ᵐ."""
        return Number(abs(law.a) ** law.m, unit, True), Number(abs(law.a / law.b) ** (1 / law.n), self.unit, True)

    def _shifted(self, law: Law, unit: Unit) -> tuple[Number, Number] | None:
        """f and x₀ of f / (x + x₀), as a spring's rate is of its coils."""
        if (law.m, law.n) == (-1, 1) and law.b > 0 and (plain := self.factor_unit(unit, -1)):
            return Number(1 / law.b, plain, True), Number(law.a / law.b, self.unit, True)
        return None

    def write(self, law: Law, unit: Unit) -> Term:
        if not law.b:
            return Number(law.a, unit)
        if shifted := self._shifted(law, unit):
            factor, shift = shifted
            return formula(QUOTIENT, factor, signed_sum([(1, self.term), (1, shift)]))
        if law.m != 1:
            size, scale = self._scaled(law, unit)
            ratio = formula(QUOTIENT, *[self.term, scale][:: 1 if law.n > 0 else -1])
            inner = signed_sum([(_sign(law.a), bare(1)), (_sign(law.b), _raised(ratio, abs(law.n)))])
            root = _raised(inner, abs(law.m))
            whole = times(size, root) if law.m > 0 else formula(QUOTIENT, size, root)
            return formula("#1 + #2", Number(law.c, unit, is_rounded=True), whole) if law.c else whole
        factor, per = self._parts(law, unit)
        power = _raised(formula(QUOTIENT, self.term, per) if per else self.term, abs(law.n))
        size = replace(factor, value=abs(factor.value))
        own = times(size, power) if law.n > 0 else formula(QUOTIENT, size, power)
        return signed_sum([*[(1, Number(law.a, unit, is_rounded=True))] * bool(law.a), (_sign(law.b), own)])

    def solve(self, left: Law, right: Law, unit: Unit) -> Term | None:
        """The formula for x where two laws are equal. None if x cannot be isolated."""
        if not left.b:
            left, right = right, left
        if not right.b and (shifted := self._shifted(left, unit)):
            return signed_sum([(1, formula(QUOTIENT, shifted[0], Number(right.a, unit))), (-1, shifted[1])])
        if left.m != 1 and not right.b:
            size, scale = self._scaled(left, unit)
            wanted = signed_sum(
                [(1, Number(right.a, unit)), *[(-1, Number(left.c, unit, is_rounded=True))] * bool(left.c)]
            )
            ratio = formula(QUOTIENT, *[wanted, size][:: 1 if left.m > 0 else -1])
            sense = _sign(left.b)
            rest = signed_sum([(sense, _raised(ratio, 1 / abs(left.m))), (-sense * _sign(left.a), bare(1))])
            return formula(PRODUCT if left.n > 0 else QUOTIENT, scale, _raised(rest, 1 / abs(left.n)))
        if left.m != 1 or right.m != 1:
            return None
        by_power: dict[float, list[tuple[int, Number]]] = {}
        scales = set()
        for sign, law in ((1, left), (-1, right)):
            if law.a:
                by_power.setdefault(0, []).append((sign, Number(law.a, unit, is_rounded=bool(law.b))))
            if law.b:
                factor, per = self._parts(law, unit)
                by_power.setdefault(law.n, []).append((sign, factor))
                scales.add(per)
        if len(by_power) != 2 or len(scales) != 1:
            return None
        (low, above), (high, below) = sorted(by_power.items())
        sense = _sign(sum(sign * each.value for sign, each in below))
        sign, top = split_sign(signed_sum([(-sense * sign, each) for sign, each in above]))
        bottom = signed_sum([(sense * sign, each) for sign, each in below])
        is_one = isinstance(bottom, Number) and not bottom.unit.text and math.isclose(bottom.value, 1)
        ratio = top if is_one else formula(QUOTIENT, top, bottom)
        root = _raised(signed_sum([(sign, ratio)]), 1 / (high - low))
        return formula(PRODUCT, per, root) if (per := scales.pop()) else root


def _sign(value: float) -> int:
    return -1 if value < 0 else 1
