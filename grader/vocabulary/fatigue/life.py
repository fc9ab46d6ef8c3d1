"""Finite life: the S-N line. In the graph a life is an angle, 2π to the cycle."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Node, Slip, Step
from grader.mechanics import endurance
from grader.mechanics import fatigue as core
from grader.mechanics.endurance import PrintedUnits
from grader.units import RATIO, STRESS, TURNS
from grader.vocabulary.core.model import stated
from grader.vocabulary.core.values import attribute
from grader.vocabulary.fatigue.empirical import in_units, outside, polynomial
from grader.vocabulary.fatigue.endurance import Enduring

MEAN_LEFT_OUT = Slip("mean_left_out", "the mean stress left out", "Check whether the stress is fully reversed.")
LINE_TO_A_MILLION = Slip(
    "line_to_a_million", "an S-N line that ends at a million cycles", "Check at what life the given strength holds."
)
LIMIT_ASSUMED = Slip(
    "endurance_limit_assumed", "an S-N line that levels off", "Check whether there is an endurance limit."
)
HIGH_CYCLE_LINE = Slip(
    "high_cycle_line", "the high-cycle line used below 1000 cycles", "Check which part of the S-N diagram applies."
)


def _fraction_formula(Sut: Array, edition: int, printed: PrintedUnits) -> str:
    if edition != 11 or endurance.strength_fraction(Sut, edition, printed) == 0.9:
        return ""
    return polynomial(printed.fraction_fit, in_units("#Sut", printed.stress_unit))


def _check_fraction(_: Array, Sut: Array, edition: int, printed: PrintedUnits) -> Iterator[Fault]:
    system = printed if edition == 11 else endurance.US
    yield outside("f is known for Sut", Sut, 0, system.fraction_strengths[1] * system.stress, STRESS, "state `f = …`")


def _check_stated_fraction(f: Array, _: Array) -> Iterator[Fault]:
    yield outside("the fraction `f` runs", f, 0, 1, RATIO, "")


def _check_falls(_: Array, f: Array, ultimate: Array, Se: Array, *__: Array) -> Iterator[Fault]:
    message = "the strength at 1000 cycles, {0}, must exceed the endurance limit, {1}"
    yield Fault(np.asarray(f * ultimate <= Se), message, amounts=((f * ultimate, STRESS), (Se, STRESS)))


def _check_mean(_: Array, amplitude: Array, mean: Array, ultimate: Array) -> Iterator[Fault]:
    message = "the mean stress, {0}, reaches the ultimate strength, {1}, so the part breaks at once"
    yield Fault(np.asarray(mean >= ultimate), message, amounts=((mean, STRESS), (ultimate, STRESS)))


def _too_few(life: Array, least: float, message: str, help: str = "") -> list[Fault]:
    return [Fault(np.asarray(life < least * math.tau * (1 - 1e-9)), message, help, ((life, TURNS),))]


def _check_high_cycle(life: Array, *_: Array) -> list[Fault]:
    help = "add `low_cycle = true` for the line from Sut at one cycle to f Sut at 1000"
    return _too_few(life, core.LOW_CYCLE, "the S-N line starts at 1000 cycles, but this is {0}", help)


def _check_one_cycle(life: Array, *_: Array) -> list[Fault]:
    return _too_few(life, 1, "the low-cycle line starts at one cycle, at the ultimate strength, but this is {0}")


def _check_end(life: Array, _: Array) -> list[Fault]:
    message = "`endurance_at` must be well beyond the 1000 cycles at which the S-N line starts, but it is {0}"
    return _too_few(life, 10 * core.LOW_CYCLE, message)


def _reversed(power: int, formula: str) -> Step:
    slips = ((MEAN_LEFT_OUT, lambda amplitude, *_: amplitude),)
    function = partial(core.reversed_stress, power=power)
    return Step("equivalent fully reversed stress", function, STRESS, r"\sigma_{rev}", formula, slips, _check_mean)


def _strength(a: Array, b: Array, N: Array, knee: Array) -> Array:
    return core.strength_at(a, b, N / math.tau, knee / math.tau)


def _strength_formula(a: float, b: float, N: float, knee: float) -> str:
    cycles = "{#N}" if knee >= N else r"\left(10^6\right)" if knee == _MILLION else "{#knee}"
    return rf"#a \cdot {cycles}^{{#b}}"


def _life(stress: Array, a: Array, b: Array, knee: Array) -> Array:
    return math.tau * core.life_at(stress, a, b, knee / math.tau)


def _any_strength(a: Array, b: Array, N: Array, knee: Array, ultimate: Array, b_low: Array) -> Array:
    return np.where(N < _THOUSAND, ultimate * (N / math.tau) ** b_low, _strength(a, b, N, knee))


def _any_strength_formula(a: float, b: float, N: float, knee: float, *_: float) -> str:
    return r"#ultimate \cdot {#N}^{#b_low}" if N < _THOUSAND else _strength_formula(a, b, N, knee)


def _is_low_cycle(stress: Array, ultimate: Array, b_low: Array) -> Array:
    return stress > ultimate * core.LOW_CYCLE**b_low


def _any_life(stress: Array, a: Array, b: Array, knee: Array, ultimate: Array, b_low: Array) -> Array:
    low = math.tau * (stress / ultimate) ** (1 / b_low)
    return np.where(_is_low_cycle(stress, ultimate, b_low), low, _life(stress, a, b, knee))


def _any_life_formula(stress: Array, a: Array, b: Array, knee: Array, ultimate: Array, b_low: Array) -> str:
    is_low = _is_low_cycle(stress, ultimate, b_low)
    return r"\left(\frac{#stress}{#ultimate}\right)^{1/#b_low}" if is_low else _LIFE_FORMULA


_THOUSAND, _MILLION = core.LOW_CYCLE * math.tau, core.KNEE * math.tau
_F = "fraction of the ultimate strength left at 1000 cycles"
_STATED_FRACTION = stated(_F, RATIO, "f", check=_check_stated_fraction)
_FRACTION = Step(_F, endurance.strength_fraction, RATIO, "f", _fraction_formula, check=_check_fraction)
_END = stated("life at which the line reaches the endurance strength", TURNS, "N_e", check=_check_end)
_COEFFICIENT = Step(
    "coefficient of the S-N line", core.line_coefficient, STRESS, "a", r"\frac{\left(#f \cdot #ultimate\right)^2}{#Se}"
)
_COEFFICIENT_BY_SLOPE = replace(
    _COEFFICIENT,
    function=lambda f, ultimate, b: f * ultimate / core.LOW_CYCLE**b,
    formula=r"\frac{#f \cdot #ultimate}{{1000}^{#b}}",
)
_FALL = r"\log_{10}\left(\frac{#f \cdot #ultimate}{#Se}\right)"
_EXPONENT = Step(
    "exponent of the S-N line", core.line_exponent, RATIO, "b", rf"-\frac{{1}}{{3}} {_FALL}", check=_check_falls
)
_DECADES = Step(
    "decades that the S-N line spans",
    lambda end: np.log10(end / _THOUSAND),
    RATIO,
    "z",
    r"\log_{10}\left(\frac{#end}{1000\,\text{cycles}}\right)",
    ((LINE_TO_A_MILLION, lambda end: np.full_like(end, 3)),),
)
_EXPONENT_BY_DECADES = replace(_EXPONENT, formula=rf"-\frac{{1}}{{#decades}} {_FALL}")
_LOW_EXPONENT = Step(
    "exponent of the low-cycle line", lambda f: np.log10(f) / 3, RATIO, "b_{low}", r"\frac{\log_{10}\left(#f\right)}{3}"
)
_BY_A_LINE = _reversed(1, r"\frac{#amplitude}{1 - \frac{#mean}{#ultimate}}")
REVERSED = {
    "goodman": _BY_A_LINE,
    "morrow": _BY_A_LINE,
    "gerber": _reversed(2, r"\frac{#amplitude}{1 - \left(\frac{#mean}{#ultimate}\right)^2}"),
}
_DESIGN_LIFE = stated("life required", TURNS, "N", check=_check_high_cycle)
_ANY_DESIGN_LIFE = replace(_DESIGN_LIFE, check=_check_one_cycle)
_STRENGTH = Step("fatigue strength at the life required", _strength, STRESS, "S_f", _strength_formula)
_ANY_STRENGTH = replace(
    _STRENGTH,
    function=_any_strength,
    formula=_any_strength_formula,
    slips=((HIGH_CYCLE_LINE, lambda *inputs: _strength(*inputs[:4])),),
)
_LIFE_FORMULA = r"\left(\frac{#stress}{#a}\right)^{1/#b}"
_LIFE = Step("life", _life, TURNS, "N", _LIFE_FORMULA, check=_check_high_cycle)
_ANY_LIFE = replace(
    _LIFE,
    function=_any_life,
    formula=_any_life_formula,
    slips=((HIGH_CYCLE_LINE, lambda *inputs: _life(*inputs[:4])),),
    check=_check_one_cycle,
)


@dataclass(frozen=True)
class StatedLine:
    """What the spec says of the S-N line. It reaches Se at its `end`, and is level beyond if it `has_limit`."""

    fraction: Node | None
    end: Node | None
    has_limit: bool
    low_cycle: bool


class Lasting(Enduring):
    line: StatedLine
    design_life: Node | None

    def static(self, name: str) -> Node:
        raise NotImplementedError

    @property
    def _tabulated_limit(self) -> Node | None:
        end = op.constant(self.line.end) if self.line.end else None
        is_tabulated = math.isclose(end or 0, core.ALUMINIUM_LIFE * math.tau)
        return (self.material.properties.get("Sf") if is_tabulated else None) or super()._tabulated_limit

    @cached_property
    def _end(self) -> Node:
        return self.own(_END(self.line.end)) if self.line.end else self.model.number(_MILLION, TURNS)

    @property
    def _knee(self) -> Node:
        return self._end if self.line.has_limit else self.model.number(math.inf, TURNS)

    def _on_line(self, high_cycle: Step, any_cycle: Step, *inputs: Node) -> Node:
        if self.line.low_cycle:
            return self.own(any_cycle(*inputs, self._knee, self.static("Sut"), self.b_low))
        return self.own(high_cycle(*inputs, self._knee))

    def life_at(self, stress: Node) -> Node:
        node = self._on_line(_LIFE, _ANY_LIFE, stress, self.a, self.b)
        if self.line.has_limit:
            # Asked for a number of cycles, a student whose own stress is below Se can only carry the line on.
            endless = self.model.number(math.inf, TURNS)
            node.may_be("past the knee", node.step.function, *node.inputs[:3], endless, *node.inputs[4:])
        return node

    @attribute
    def f(self) -> Node:
        """The fraction of the ultimate strength that is left at 1000 cycles."""
        if self.line.fraction:
            return self.own(_STATED_FRACTION(self.line.fraction))
        self.require_steel("the S-N line", "state `f = …` to draw it from f Sut at 1e3 cycles to Se at 1e6")
        return self.own(_FRACTION(self.Sut, self.edition, self.printed))

    @attribute
    def a(self) -> Node:
        """The coefficient of the S-N line, Sf = a N^b."""
        start = self.f, self.static("Sut")
        return self.own(_COEFFICIENT_BY_SLOPE(*start, self.b) if self.line.end else _COEFFICIENT(*start, self.Se))

    @attribute
    def b(self) -> Node:
        """Its exponent."""
        ends = self.f, self.static("Sut"), self.Se
        return self.own(
            _EXPONENT_BY_DECADES(*ends, self.own(_DECADES(self._end))) if self.line.end else _EXPONENT(*ends)
        )

    @attribute
    def b_low(self) -> Node:
        """The exponent below 1000 cycles, where Sf = Sut N^b_low: a third of the logarithm of f."""
        return self.own(_LOW_EXPONENT(self.f))

    @attribute
    def Sf(self) -> Node:
        """The strength that the criteria use: that at `N` cycles, or Se where no `N` is given."""
        if not self.design_life:
            return self.Se
        life = self.own((_ANY_DESIGN_LIFE if self.line.low_cycle else _DESIGN_LIFE)(self.design_life))
        node = self._on_line(_STRENGTH, _ANY_STRENGTH, self.a, self.b, life)
        if not self.line.has_limit:
            node.may_be(LIMIT_ASSUMED, node.step.function, *node.inputs[:3], self._end, *node.inputs[4:])
        return node
