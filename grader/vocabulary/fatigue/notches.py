"""A notch: its stress-concentration factors, the material's sensitivity to it, and the factors for fatigue."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Literal

import numpy as np

from grader.errors import Diagnostic, Span, spec_error
from grader.graph.nodes import Array, Fault, Node, Slip, Step
from grader.mechanics import notches as core
from grader.mechanics.endurance import PrintedUnits
from grader.units import LENGTH, RATIO, STRESS
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.core.model import Model, stated
from grader.vocabulary.core.values import Thing, attribute
from grader.vocabulary.core.words import ArgumentError, Length, Ratio, word
from grader.vocabulary.fatigue.cycles import TOPIC
from grader.vocabulary.fatigue.empirical import in_units, outside, polynomial
from grader.vocabulary.fatigue.loads import Kind, outer_diameter
from grader.vocabulary.fatigue.part import LoadedPart

KT_FOR_KF = Slip("kt_for_kf", "Kt used for Kf", "Check how the notch sensitivity enters.")
KF_LEFT_OUT = Slip("kf_left_out", "the stress concentration left out", "Check what the notch does to the stresses.")

Fit = Literal["norton", "pilkey"]

_FACTOR = (1, np.inf)
# The arguments and attributes for each kind of load: its Kt, q and Kf.
_NAMES: dict[Kind, tuple[str, str, str]] = {
    "bending": ("Kt", "q", "Kf"),
    "axial": ("Kt_axial", "q", "Kf_axial"),
    "torsion": ("Kts", "qs", "Kfs"),
}
_SUFFIXES: dict[Kind, tuple[str, str]] = {
    "bending": ("", ""),
    "axial": (" in tension", ",ax"),
    "torsion": (" in torsion", "s"),
}


def _check_factor(factor: Array, *_: Array) -> Iterator[Fault]:
    message = "a stress-concentration factor is at least 1, but this is {0}"
    yield Fault(np.asarray(factor < 1), message, amounts=((factor, RATIO),))


def _check_sensitivity(q: Array, _: Array) -> Iterator[Fault]:
    yield outside("a notch sensitivity runs", q, 0, 1, RATIO, "")


def _check_shoulder(fit: Fit, kind: Kind, _: Array, D: Array, d: Array, r: Array) -> Iterator[Fault]:
    amounts = ((D, LENGTH), (d, LENGTH))
    yield Fault(np.asarray(d >= D), "the shoulder's `D`, {0}, must exceed the shaft's diameter, {1}", amounts=amounts)
    rows, other = core.fit_rows(fit, kind), "pilkey" if fit == "norton" else "norton"
    what, help = f"{fit.title()}'s {kind} fit covers", f"state `{_NAMES[kind][0]} = …`, or try `fit = {other}`"
    if fit == "norton":
        yield outside(f"{what} D/d", D / d, rows[0, 0], rows[-1, 0], RATIO, help)
        yield outside(f"{what} r/d", r / d, *core.NORTON_RADII, RATIO, help)
    else:
        yield outside(f"{what} (D − d)/2r", (D - d) / (2 * r), rows[0, 0], rows[-1, 1], RATIO, help)


def _shoulder_formula(fit: Fit, kind: Kind, D: Array, d: Array, r: Array) -> str:
    if fit == "norton":
        A, b = core.norton_fit(D / d, kind)
        return rf"{A:.5g} \left(\frac{{#r}}{{#d}}\right)^{{{b:.5g}}}"
    return pilkey_formula(kind, "shoulder", D, d, r)


def pilkey_formula(kind: Kind, shape: str, D: Array, d: Array, r: Array) -> str:
    coefficients = tuple(round(float(each), 4) for each in core.pilkey_fit((D - d) / (2 * r), kind, shape))
    return polynomial(coefficients, r"1 - \frac{#d}{#D}")


def _check_neuber(torsion: bool, _: Array, Sut: Array, printed: PrintedUnits) -> Iterator[Fault]:
    low, high = (end * printed.stress for end in core.NEUBER[printed.stress_unit, torsion][1])
    yield outside("Neuber's constant is known for Sut", Sut, low, high, STRESS, f"state `q{'s' * torsion} = …`")


def _neuber_formula(torsion: bool, Sut: float, printed: PrintedUnits) -> str:
    terms = polynomial(core.NEUBER[printed.stress_unit, torsion][0], in_units("#Sut", printed.stress_unit))
    return rf"\left[{terms}\right] \sqrt{{\mathrm{{{'mm' if printed.stress_unit == 'MPa' else 'in'}}}}}"


class _Steps:
    """Those of one kind of load."""

    def __init__(self, kind: Kind) -> None:
        (where, index), torsion = _SUFFIXES[kind], kind == "torsion"
        left_out = (KF_LEFT_OUT, lambda factor, *_: np.ones_like(factor))
        Kt = f"stress-concentration factor{where}", RATIO, f"K_{{t{index}}}"
        Kf = f"fatigue stress-concentration factor{where}", RATIO, f"K_{{f{index}}}"
        q = f"notch sensitivity{where}", RATIO, "q_s" if torsion else "q"
        self.stated_Kt = stated(*Kt, check=_check_factor)
        self.stated_Kf = stated(*Kf, check=_check_factor, slips=(left_out,))
        self.stated_q = stated(*q, check=_check_sensitivity)
        fits: dict[Fit, Callable[..., Array]] = {"norton": core.norton, "pilkey": core.pilkey}
        self.shoulder = {
            fit: Step(
                Kt[0],
                partial(function, load=kind),
                *Kt[1:],
                partial(_shoulder_formula, fit, kind),
                check=partial(_check_shoulder, fit, kind),
                possible=_FACTOR,
            )
            for fit, function in fits.items()
        }
        self.neuber = Step(
            f"Neuber's constant{where}",
            lambda Sut, printed: core.neuber_root(Sut, torsion, printed),
            _ROOT_LENGTH,
            r"\sqrt{a_s}" if torsion else r"\sqrt{a}",
            partial(_neuber_formula, torsion),
            check=partial(_check_neuber, torsion),
        )
        self.q = Step(q[0], core.sensitivity, *q[1:], r"\frac{1}{1 + \frac{#root_a}{\sqrt{#r}}}", possible=(0, 1))
        self.Kf = Step(
            Kf[0],
            lambda Kt, q: 1 + q * (Kt - 1),
            *Kf[1:],
            r"1 + #q \cdot \left(#Kt - 1\right)",
            ((KT_FOR_KF, lambda Kt, q: Kt), left_out),
            possible=_FACTOR,
        )


_ROOT_LENGTH = LENGTH ** Fraction(1, 2)
_STEPS = {kind: _Steps(kind) for kind in _NAMES}
_RADIUS = stated("notch radius", LENGTH, "r", positive=True)
_SHOULDER = stated("diameter of the shoulder", LENGTH, "D", positive=True)


def shoulder_step(kind: Kind, fit: Fit) -> Step:
    """Kt of a round shaft, from D, d and r."""
    return _STEPS[kind].shoulder[fit]


@dataclass(eq=False)
class Notch(Thing):
    """`stated` holds the arguments that were given, by name."""

    noun = "a notch"
    stated: dict[str, Node] = field(default_factory=dict)
    fit: Fit = "norton"
    on_mean: bool = True
    on_yield: bool = True
    span: Span | None = None


@word(TOPIC)
def notch(
    model: Model,
    *,
    r: Length | None = None,
    D: Length | None = None,
    Kt: Ratio | None = None,
    Kts: Ratio | None = None,
    Kt_axial: Ratio | None = None,
    q: Ratio | None = None,
    qs: Ratio | None = None,
    Kf: Ratio | None = None,
    Kfs: Ratio | None = None,
    Kf_axial: Ratio | None = None,
    fit: Fit = "norton",
    on_mean: bool = True,
    on_yield: bool = True,
) -> Notch:
    """A stress raiser, for `fatigue`, whose attributes give its factors. What is stated is used, and the rest computed.

    Kt comes from a shoulder's large diameter `D` and fillet radius `r`, by Norton's `fit` or Pilkey's; q from `r` by
    Neuber's equation; Kf from both. `Kts`, `qs` and `Kfs` are for torsion. `Kt` and `Kf` serve for an axial load too,
    unless it has a factor of its own, stated or from `D`. With `on_mean = false` only amplitudes are raised.
    With `on_yield = false` the greatest stresses, and so `first_cycle_yield` and `langer`, are the nominal ones.
    """
    if D and not r:
        raise ArgumentError("D", "a shoulder needs its fillet radius", "add `r = …`")
    values = {"r": r and _RADIUS(r), "D": D and _SHOULDER(D), "Kt": Kt, "Kts": Kts, "Kt_axial": Kt_axial}
    values |= {"q": q, "qs": qs, "Kf": Kf, "Kfs": Kfs, "Kf_axial": Kf_axial}
    return Notch({name: node for name, node in values.items() if node}, fit, on_mean, on_yield, model.graph.span)


def _shaft_diameter(section: Section) -> Node:
    if section.kind != "circle":
        raise spec_error("a shoulder's Kt is known only for a solid round shaft", help="state `Kt = …`")
    return outer_diameter(section)


class Notched(LoadedPart):
    notch: Notch | None

    def _stated(self, name: str) -> Node | None:
        return self.notch.stated.get(name) if self.notch else None

    def _left_out(self, name: str, help: str, *trials: float) -> Node:
        diagnostic = Diagnostic(f"the notch's `{name}` is needed", self.notch.span if self.notch else None, help)
        missing = partial(self.model.missing, RATIO, trials[0], diagnostic, trials[1], "notch's", name)
        return self.model.once((self, name), missing)

    def _governing(self, kind: Kind) -> Kind:
        """The kind of load whose factors serve for this one."""
        if kind == "torsion":
            return kind
        has_own = any(map(self._stated, ("Kt_axial", "Kf_axial")))
        if self.setup.method == "axial":
            return "axial" if has_own or not any(map(self._stated, ("Kt", "Kf"))) else "bending"
        return kind if has_own or self._stated("D") else "bending"

    def _Kt(self, kind: Kind) -> Node:
        kind = self._governing(kind)
        name, steps, pick = _NAMES[kind][0], _STEPS[kind], self.setup.loading.pick
        if not self.notch:
            return self.model.number(1)
        if node := self._stated(name):
            return self.own(steps.stated_Kt(node))
        if not (D := self._stated("D")):
            return self._left_out(name, f"add `{name} = …`, or a shoulder's `D = …` and `r = …`", 2, 3)
        if not pick:
            raise spec_error("a shoulder's Kt needs the shaft's diameter", help="write `fatigue(circle(d), …)`")
        radius = self.own(self.notch.stated["r"])
        return self.own(steps.shoulder[self.notch.fit](self.own(D), pick(_shaft_diameter), radius))

    def _neuber(self, kind: Kind) -> Node:
        self.require_steel("Neuber's constant", f"state `{_NAMES[kind][1]} = …` in `notch(…)`")
        return self.own(_STEPS[kind].neuber(self.Sut, self.printed))

    def _q(self, kind: Kind) -> Node:
        name = _NAMES[kind][1]
        if node := self._stated(name):
            return self.own(_STEPS[kind].stated_q(node))
        if radius := self._stated("r"):
            return self.own(_STEPS[kind].q(self._neuber(kind), self.own(radius)))
        return self._left_out(name, f"add `{name} = …`, or the radius `r = …` to find it from", 0.8, 0.5)

    def _Kf(self, kind: Kind) -> Node:
        kind = self._governing(kind)
        if not self.notch:
            return self.model.number(1)
        if node := self._stated(_NAMES[kind][2]):
            return self.own(_STEPS[kind].stated_Kf(node))
        return self.own(_STEPS[kind].Kf(self._Kt(kind), self.qs if kind == "torsion" else self.q))

    def factor(self, kind: Kind) -> Node:
        """Kf for a load that the part carries, and 1 for one that it does not."""
        return self._Kf(kind) if kind in self.setup.loading.stresses else self.model.number(1)

    @attribute
    def Kt(self) -> Node:
        """The stress-concentration factor in bending, or in tension where the only load is axial."""
        return self._Kt("bending")

    @attribute
    def Kts(self) -> Node:
        """The same in torsion."""
        return self._Kt("torsion")

    @attribute
    def Kt_axial(self) -> Node:
        """The same in tension."""
        return self._Kt("axial")

    @attribute
    def sqrt_a(self) -> Node:
        """Neuber's constant √a, in `in^0.5` or `mm^0.5`."""
        return self._neuber("bending")

    @attribute
    def sqrt_as(self) -> Node:
        """The same in torsion."""
        return self._neuber("torsion")

    @attribute
    def q(self) -> Node:
        """The notch sensitivity in bending and tension."""
        return self._q("bending")

    @attribute
    def qs(self) -> Node:
        """The same in torsion."""
        return self._q("torsion")

    @attribute
    def Kf(self) -> Node:
        """The fatigue stress-concentration factor, 1 + q (Kt − 1)."""
        return self._Kf("bending")

    @attribute
    def Kfs(self) -> Node:
        """The same in torsion."""
        return self._Kf("torsion")

    @attribute
    def Kf_axial(self) -> Node:
        """The same in tension."""
        return self._Kf("axial")
