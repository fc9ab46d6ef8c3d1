"""The endurance limit of a part, by Marin's equation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Literal

import numpy as np

from grader.errors import Diagnostic, spec_error
from grader.graph.nodes import Array, Fault, Node, Slip, Step, same
from grader.mechanics import endurance as core
from grader.mechanics.endurance import PrintedUnits
from grader.units import LENGTH, RATIO, STRESS, TEMPERATURE
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.core.arguments import limited
from grader.vocabulary.core.model import Model, stated
from grader.vocabulary.core.values import Thing, attribute
from grader.vocabulary.core.words import ArgumentError, Length, Ratio, Stress, word
from grader.vocabulary.fatigue.cycles import TOPIC
from grader.vocabulary.fatigue.empirical import in_units, outside, polynomial
from grader.vocabulary.fatigue.loads import outer_diameter
from grader.vocabulary.fatigue.part import LoadedPart

UNCORRECTED = Slip(
    "uncorrected_endurance_limit",
    "the test specimen's endurance limit, with no Marin factors",
    "Check how the real part differs from a polished specimen.",
)
FACTOR_LEFT_OUT = Slip(
    "marin_factor_left_out", "one of the Marin factors left out", "Go through surface, size, load and the rest in turn."
)
OTHER_EDITION = Slip(
    "other_edition", "the surface factor of another edition of the textbook", "Check which table the course uses."
)
AS_IF_ROTATING = Slip(
    "no_equivalent_diameter", "the size factor of a rotating shaft", "Check whether this part rotates."
)

Finish = Literal["ground", "machined", "cold_drawn", "hot_rolled", "as_forged"]

_NO_FINISH = "the endurance limit needs the surface finish"
_GIVE_ENDURANCE = "give `fatigue` an `endurance`: `marin(machined)`, `marin(ka = 0.8)`, or Se itself"
_FACTORS = {
    "ka": "surface factor",
    "kb": "size factor",
    "kc": "load factor",
    "kd": "temperature factor",
    "ke": "reliability factor",
    "kf": "miscellaneous-effects factor",
}
_NAMED = {name: (title, RATIO, f"k_{name[1]}") for name, title in _FACTORS.items()} | {
    "Se_prime": ("endurance limit of a test specimen", STRESS, "S_e'"),
    "Se": ("endurance limit", STRESS, "S_e"),
    "de": ("equivalent diameter", LENGTH, "d_e"),
    "temperature": ("temperature", TEMPERATURE, "T"),
    "reliability": ("reliability", RATIO, "R"),
}
_STATED = {name: stated(*named, positive=True) for name, named in _NAMED.items()} | {
    name: stated(
        *_NAMED[name],
        check=limited(
            lambda k: (k > 0) & (k <= 2), f"the {title} must be positive and at most 2", RATIO, "write `0.8` or `80 %`"
        ),
    )
    for name, title in _FACTORS.items()
}


def _step(
    name: str,
    function: Callable[..., Array],
    formula: str | Callable[..., str],
    check: Callable[..., Iterator[Fault]] | None = None,
    *slips: tuple[Slip, Callable[..., Array]],
) -> Step:
    title, dimension, symbol = _NAMED[name]
    return Step(title, function, dimension, symbol, formula, slips, check)


def _power_law(of: str, a: Array | float, b: Array | float, unit: str) -> str:
    return rf"{float(a):g} \left({in_units(of, unit)}\right)^{{{float(b):g}}}"


def _specimen_formula(Sut: float, printed: PrintedUnits) -> str:
    capped = Sut / 2 > printed.highest_limit * printed.stress
    return rf"{printed.highest_limit:g}\ \mathrm{{{printed.stress_unit}}}" if capped else r"0.5 \cdot #Sut"


def _check_surface(ka: Array, *_: object) -> Iterator[Fault]:
    yield Fault(np.asarray(ka > 1), "the surface factor's fit exceeds 1 for so weak a steel", "state `ka = …`")


def _check_size(_: Array, d: Array, printed: PrintedUnits) -> Iterator[Fault]:
    low, _middle, high = (end * printed.length for end in printed.diameters)
    yield outside("the size factor is known for a diameter", d, low, high, LENGTH, "state `kb = …`")


def _temperature_formula(kelvin: float, edition: int, printed: PrintedUnits) -> str:
    coefficients, system = core.temperature_fit(edition, printed)
    if system is printed:
        return polynomial(coefficients, in_units("#kelvin", rf"^\circ {printed.scale}"))
    return polynomial(coefficients, r"1.8 \cdot " + in_units("#kelvin", r"^\circ C") + " + 32")


def _check_kd(_: Array, kelvin: Array, *__: object) -> Iterator[Fault]:
    yield outside("the temperature factor is known", kelvin, *core.KD_RANGE, TEMPERATURE, "state `kd = …`")


def _check_hot(_: Array, kelvin: Array, printed: PrintedUnits) -> Iterator[Fault]:
    highest, help = core.hot_strength_table(printed)[0][-1], "state the material's `Sut` at that temperature"
    yield outside("the table of hot strength runs", kelvin, core.KD_RANGE[0], highest, TEMPERATURE, help)


def _check_reliability(_: Array, reliability: Array) -> Iterator[Fault]:
    low, high = core.RELIABILITY_RANGE
    yield Fault(
        np.asarray((reliability < low) | (reliability > high + 1e-12)),
        f"the reliability factor is known for a reliability from {low:g} to {high:g}, but here it is {{0}}",
        "write it as `99 %` or `0.99`, or state `ke = …`",
        ((reliability, RATIO),),
    )


def _check_shear_kc(kc: Array, _: Array) -> Iterator[Fault]:
    message = "pure torsion is judged by its shear stress, for which `kc` cannot be {0}"
    help = "leave `kc` out, or add `loading = combined` to judge by the von Mises stress"
    yield Fault(np.asarray((kc <= 0) | (kc >= 1)), message, help, ((kc, RATIO),))


def _marin(ka: Array, kb: Array, kc: Array, kd: Array, ke: Array, kf: Array, Se_prime: Array) -> Array:
    return ka * kb * kc * kd * ke * kf * Se_prime


def _marin_formula(*inputs: float) -> str:
    return r" \cdot ".join(
        f"#{name}" for name, value in zip([*_FACTORS, "Se_prime"], inputs, strict=True) if value != 1
    )


def _without(index: int, *inputs: Array) -> Array:
    return _marin(*(np.ones(()) if place == index else each for place, each in enumerate(inputs)))


_SPECIMEN = _step("Se_prime", core.specimen_limit, _specimen_formula)
_SURFACE = _step(
    "ka",
    core.surface_factor,
    lambda Sut, finish, edition, printed: _power_law(
        "#Sut", *core.surface_fit(finish, edition, printed), printed.stress_unit
    ),
    _check_surface,
    (OTHER_EDITION, lambda Sut, finish, edition, printed: core.surface_factor(Sut, finish, 21 - edition, printed)),
)
_SIZE = _step(
    "kb",
    core.size_factor,
    lambda d, printed: _power_law("#d", *core.size_fit(d, printed), "mm" if printed is core.SI else "in"),
    _check_size,
)
_STILL_ROUND = _step("de", lambda d: core.STILL_ROUND * d, r"0.370 \cdot #d", None, (AS_IF_ROTATING, same))
_STILL_RECTANGLE = _step("de", lambda b, h: core.STILL_RECTANGLE * np.sqrt(b * h), r"0.808 \sqrt{#b \cdot #h}")
_SHEAR_KC = stated(*_NAMED["kc"], check=_check_shear_kc)
_TEMPERATURE = _step("kd", core.temperature_factor, _temperature_formula, _check_kd)
_HOT_RATIO = Step(
    "tensile strength when hot, over that at room temperature",
    core.hot_strength_ratio,
    RATIO,
    r"S_T/S_{RT}",
    check=_check_hot,
)
_HOT_STRENGTH = Step(
    "ultimate tensile strength when hot", lambda ratio, Sut: ratio * Sut, STRESS, "S_{ut,T}", r"#ratio \cdot #Sut"
)
_VARIATE = Step(
    "standard normal variate",
    core.reliability_variate,
    RATIO,
    "z_a",
    r"\Phi^{-1}\left(#reliability\right)",
    (),
    _check_reliability,
)
_RELIABILITY = _step("ke", lambda z: 1 - 0.08 * z, r"1 - 0.08 \cdot #z")
_MARIN = _step(
    "Se",
    _marin,
    _marin_formula,
    None,
    (UNCORRECTED, lambda *inputs: inputs[-1]),
    *((FACTOR_LEFT_OUT, partial(_without, index)) for index in range(len(_FACTORS))),
)


@dataclass(eq=False)
class Marin(Thing):
    """`stated` holds the arguments that were given, by name."""

    noun = "a set of Marin factors"
    stated: dict[str, Node] = field(default_factory=dict)
    finish: Finish | None = None
    hot_strength: bool = False


@word(TOPIC)
def marin(
    model: Model,
    finish: Finish | None = None,
    *,
    temperature: Annotated[Node, TEMPERATURE] | None = None,
    reliability: Ratio | None = None,
    Se_prime: Stress | None = None,
    ka: Ratio | None = None,
    kb: Ratio | None = None,
    kc: Ratio | None = None,
    kd: Ratio | None = None,
    ke: Ratio | None = None,
    kf: Ratio | None = None,
    de: Length | None = None,
    hot_strength: bool = False,
) -> Marin:
    """How `fatigue` finds Se = ka kb kc kd ke kf Se′; its attributes give each factor. What is stated is used.

    Otherwise ka comes from the `finish`, kb from the section or `de`, kc from the loading, kd from the `temperature`
    and ke from the `reliability`; the last two, and kf, are 1 by default. With `hot_strength = true` the temperature
    corrects Sut itself, by the table of hot strength, and kd is 1.
    """
    if hot_strength and not temperature:
        raise ArgumentError("hot_strength", "the hot strength needs a temperature", "add `temperature = …`")
    values = {"temperature": temperature, "reliability": reliability, "Se_prime": Se_prime, "de": de}
    values |= dict(zip(_FACTORS, (ka, kb, kc, kd, ke, kf), strict=True))
    given = {name: node for name, node in values.items() if node}
    return Marin(given, "machined" if finish == "cold_drawn" else finish, hot_strength)


def unstated_limit(model: Model) -> Node:
    """Stresses, yield and a life below 1000 cycles can all be found without an endurance limit."""
    diagnostic = Diagnostic(_NO_FINISH, model.graph.span, _GIVE_ENDURANCE)
    return model.missing(STRESS, 1e6, diagnostic, 2e6, "endurance limit", "Se")


class Enduring(LoadedPart):
    marin: Marin

    def _given(self, name: str) -> Node | None:
        node = self.marin.stated.get(name)
        return node and self.own(_STATED[name](node))

    def _fixed(self, name: str, value: float = 1) -> Node:
        # Each part has its own, so that replacing one part's factor leaves another's as it is.
        return self.own(self.model.graph.fresh(_STATED[name], [self.model.number(value)], RATIO))

    def _doubt_standing_still(self) -> None:
        """A fully reversed moment is also how one might state a rotating shaft's."""
        if self.setup.loading.is_stated and "bending" in self.setup.loading.stresses:
            self.setup.warn(
                "the bending is fully reversed, as on a rotating shaft, but the size factor is for a part at rest",
                "say which is meant: `rotating = true` takes the diameter itself, and `rotating = false` 0.370 of it",
                lambda mean: mean == 0,
                self.setup.loading.loads.get("bending", self.nominal("bending")).mean,
            )

    @property
    def _tabulated_limit(self) -> Node | None:
        return self.material.properties.get("Se")

    def _equivalent_diameter(self, section: Section | None) -> Node:
        if section and section.is_round:
            diameter = outer_diameter(section)
            if self.setup.rotating is None:
                self._doubt_standing_still()
            return diameter if self.setup.rotating else self.own(_STILL_ROUND(diameter))
        if section and section.kind == "rectangle":
            return self.own(_STILL_RECTANGLE(*section.sizes.values()))
        message = "the size factor is known only for a round or rectangular section"
        help = "state `kb = …` or `de = …` in `marin(…)`" + ", or give `fatigue` a section" * (section is None)
        return self.model.missing(LENGTH, 0.02, Diagnostic(message, self.model.graph.span, help), 0.04)

    @attribute
    def Sut(self) -> Node:
        """The ultimate tensile strength that is used: the material's, corrected if `hot_strength` says so."""
        if not (self.marin.hot_strength and (temperature := self._given("temperature"))):
            return self.material.need("Sut")
        self.require_steel("the hot strength", "state the material's `Sut` at that temperature")
        return self.own(_HOT_STRENGTH(self.own(_HOT_RATIO(temperature, self.printed)), self.material.need("Sut")))

    @attribute
    def Se_prime(self) -> Node:
        """A specimen's endurance limit: for steel Sut/2, up to 700 MPa or 100 kpsi; for a gray iron, its table's.

        For a tabulated aluminium with `endurance_at = 5e8 cycles`, it is the table's strength at that life.
        """
        if node := self._given("Se_prime") or self._tabulated_limit:
            return node
        self.require_steel("the estimate of a specimen's endurance limit", "state `Se_prime = …` in `marin(…)`")
        return self.own(_SPECIMEN(self.Sut, self.printed))

    @attribute
    def ka(self) -> Node:
        """The surface factor."""
        if node := self._given("ka"):
            return node
        if not self.marin.finish:
            raise spec_error(_NO_FINISH, help=_GIVE_ENDURANCE)
        self.require_steel("the surface factor", "state `ka = …` in `marin(…)`")
        return self.own(_SURFACE(self.Sut, self.model.setting(self.marin.finish), self.edition, self.printed))

    @attribute
    def de(self) -> Node:
        """The diameter that sets kb: d if the part rotates, 0.370 d if not, and 0.808 √(bh) for a rectangle."""
        pick = self.setup.loading.pick
        return self._given("de") or (pick(self._equivalent_diameter) if pick else self._equivalent_diameter(None))

    @attribute
    def kb(self) -> Node:
        """The size factor, which is 1 where the only load is axial."""
        if node := self._given("kb"):
            return node
        return self._fixed("kb") if self.setup.method == "axial" else self.own(_SIZE(self.de, self.printed))

    @attribute
    def kc(self) -> Node:
        """The load factor: 1 for bending and combined loads, 0.85 for axial load, 0.59 for torsion."""
        if self.setup.method == "torsion" and (node := self.marin.stated.get("kc")):
            return self.own(_SHEAR_KC(node))
        return self._given("kc") or self._fixed("kc", core.LOAD_FACTORS[self.setup.method])

    @attribute
    def kd(self) -> Node:
        """The temperature factor."""
        if "kd" in self.marin.stated or self.marin.hot_strength or not (temperature := self._given("temperature")):
            return self._given("kd") or self._fixed("kd")
        self.require_steel("the temperature factor", "state `kd = …` in `marin(…)`")
        return self.own(_TEMPERATURE(temperature, self.edition, self.printed))

    @attribute
    def ke(self) -> Node:
        """The reliability factor, 1 − 0.08 za."""
        if "ke" in self.marin.stated or not (reliability := self._given("reliability")):
            return self._given("ke") or self._fixed("ke")
        return self.own(_RELIABILITY(self.own(_VARIATE(reliability))))

    @attribute
    def kf(self) -> Node:
        """The factor for miscellaneous effects."""
        return self._given("kf") or self._fixed("kf")

    @attribute
    def Se(self) -> Node:
        """The part's endurance limit; in shear where `loading` is torsion."""
        return self._given("Se") or self.own(_MARIN(*(getattr(self, name) for name in _FACTORS), self.Se_prime))
