"""A place on a part under fluctuating stress, and the criteria that judge it."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import Function, Node, Slip, Step, same
from grader.mechanics import fatigue as core
from grader.mechanics.endurance import fracture_strength
from grader.units import STRESS
from grader.vocabulary.basics.materials import Material, as_material
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Thing, attribute
from grader.vocabulary.core.words import ArgumentError, Ratio, Stress, Turns, word
from grader.vocabulary.fatigue.cycles import TOPIC, Cycling
from grader.vocabulary.fatigue.endurance import Marin, unstated_limit
from grader.vocabulary.fatigue.life import MEAN_LEFT_OUT, REVERSED, Lasting, StatedLine
from grader.vocabulary.fatigue.loads import CyclicLoading, Kind, cut_loading, element_loading, stated_loading
from grader.vocabulary.fatigue.notches import Notch
from grader.vocabulary.fatigue.part import Method, Setup
from grader.vocabulary.fatigue.stresses import StressedPart
from grader.vocabulary.stress.bar_elements import BarElement
from grader.vocabulary.stress.theories import OTHER_THEORY, safety_step
from grader.vocabulary.structures.cuts import Cut

Equivalent = Literal["goodman", "gerber", "morrow"]

TENSILE_FOR_SHEAR = Slip(
    "tensile_for_shear_strength", "a tensile strength set against a shear stress", "Check the strengths in shear."
)


def _or_reversed(formula: str) -> Callable[..., str]:
    no_mean, no_amplitude = r"\frac{#Se}{#amplitude}", r"\frac{#static}{#mean}"
    return lambda amplitude, mean, *_: no_mean if not mean else formula if amplitude else no_amplitude


_STRAIGHT = _or_reversed(r"\left(\frac{#amplitude}{#Se} + \frac{#mean}{#static}\right)^{-1}")
_PARABOLA = _or_reversed(
    r"\frac{1}{2} \left(\frac{#static}{#mean}\right)^2 \frac{#amplitude}{#Se}"
    r" \left[-1 + \sqrt{1 + \left(\frac{2 \cdot #mean \cdot #Se}{#static \cdot #amplitude}\right)^2}\right]"
)
_ELLIPSE = _or_reversed(
    r"\left[\left(\frac{#amplitude}{#Se}\right)^2 + \left(\frac{#mean}{#static}\right)^2\right]^{-1/2}"
)


def _criterion(title: str, function: Function, formula: Callable[..., str]) -> Step:
    return safety_step(title, function, formula, (MEAN_LEFT_OUT, lambda amplitude, mean, Se, _: Se / amplitude))


def _in_shear(title: str, symbol: str, share: float) -> Step:
    return Step(title, lambda S: share * S, STRESS, symbol, rf"{share:g} \cdot #S", ((TENSILE_FOR_SHEAR, same),))


# Each criterion's step, and the static strength at which its line meets the axis of mean stress.
CRITERIA = {
    "goodman": (_criterion("Goodman", core.straight_line, _STRAIGHT), "Sut"),
    "gerber": (_criterion("Gerber", core.parabola, _PARABOLA), "Sut"),
    "soderberg": (_criterion("Soderberg", core.straight_line, _STRAIGHT), "Sy"),
    "asme_elliptic": (_criterion("the ASME ellipse", core.ellipse, _ELLIPSE), "Sy"),
    "morrow": (_criterion("Morrow", core.straight_line, _STRAIGHT), "sigma_F"),
}
_LANGER = safety_step("Langer's yield line", lambda a, m, Sy: Sy / (a + m), r"\frac{#Sy}{#a + #m}")
_FIRST_CYCLE = safety_step("first-cycle yield", lambda stress, Sy: np.divide(Sy, stress), r"\frac{#Sy}{#stress}")
_SSU = _in_shear("ultimate shear strength", "S_{su}", core.ULTIMATE_IN_SHEAR)
_SSY = _in_shear("shear yield strength", "S_{sy}", core.YIELD_IN_SHEAR)
_FRACTURE = Step(
    "true fracture strength",
    fracture_strength,
    STRESS,
    r"\sigma_F",
    lambda Sut, printed: rf"#Sut + {printed.fracture_margin:g}\ \mathrm{{{printed.stress_unit}}}",
)


@dataclass(eq=False)
class Fatigue(Thing, Lasting, StressedPart):
    noun = "a part in fatigue"
    criteria = (*CRITERIA, "langer", "first_cycle_yield")
    setup: Setup
    notch: Notch | None
    marin: Marin
    kc_axial: Node | None
    design_life: Node | None
    line: StatedLine
    equivalent: Equivalent
    cut: Cut | None  # where it is on a body

    def __post_init__(self) -> None:
        for swing in (*self.setup.loading.loads.values(), *self.setup.loading.stresses.values()):
            for node in swing:
                self.own(node)
                for source in node.inputs:
                    if source.step.role == "assumption":
                        self.own(source)

    def static(self, name: str) -> Node:
        """`Sut`, `Sy` or `sigma_F`, or in torsion its counterpart in shear."""
        if name == "sigma_F":
            if self.setup.method == "torsion":
                raise spec_error("Morrow's line is not drawn in shear", help="add `loading = combined` to `fatigue`")
            return self.sigma_F
        if self.setup.method == "torsion":
            return self.Ssu if name == "Sut" else self.Ssy
        return self.Sut if name == "Sut" else self.material.need(name)

    def _inputs(self, criterion: str) -> tuple[Node, ...]:
        # With no mean stress every line gives Se/amplitude, and no static strength need be known.
        amplitude, mean = self.judged
        static = self.Sf if op.constant(mean) == 0 else self.static(CRITERIA[criterion][1])
        return amplitude, mean, self.Sf, static

    def _yielding(self, criterion: str) -> Node:
        langer = _LANGER(*self.on_yield_line, self.static("Sy"))
        exact = _FIRST_CYCLE(self.vm_max, self.material.need("Sy"))
        node, other = (langer, exact) if criterion == "langer" else (exact, langer)
        node.may_be(OTHER_THEORY, other.step.function, *other.inputs)
        return node

    def _require_alternating(self) -> None:
        if op.constant(self.judged.amplitude) == 0:
            help = "add `rotating = true`, or make a load vary: `bending = cycling(-M, M)`"
            raise spec_error("the stress in this part never changes", help=help)

    def safety(self, criterion: str) -> Node:
        if not self.setup.loading.stresses:
            raise spec_error("this part carries no load", help="give `fatigue` its `bending`, `axial` or `torsion`")
        if criterion not in CRITERIA:
            return self.own(self._yielding(criterion))
        self._require_alternating()
        node = self.own(CRITERIA[criterion][0](*self._inputs(criterion)))
        for other, (step, strength) in CRITERIA.items():
            if other != criterion and strength in self.material.properties:
                node.may_be(OTHER_THEORY, step.function, *self._inputs(other))
        return node

    @attribute
    def Ssu(self) -> Node:
        """The ultimate shear strength, 0.67 Sut."""
        return self.own(_SSU(self.Sut))

    @attribute
    def Ssy(self) -> Node:
        """The shear yield strength, 0.577 Sy."""
        return self.own(_SSY(self.material.need("Sy")))

    @attribute
    def sigma_F(self) -> Node:
        """A steel's true fracture strength, where Morrow's line ends: Sut + 345 MPa, or 50 kpsi."""
        self.require_steel("the true fracture strength", "judge by `goodman`, or write Morrow's line as a formula")
        return self.own(_FRACTURE(self.Sut, self.printed))

    @attribute
    def sigma_rev(self) -> Node:
        """The fully reversed stress that does the same damage, by the `equivalent` criterion."""
        self._require_alternating()
        amplitude, mean = self.judged
        if op.constant(mean) == 0:
            return amplitude
        node = self.own(REVERSED[self.equivalent](amplitude, mean, self.static(CRITERIA[self.equivalent][1])))
        for other, step in REVERSED.items():
            if other != self.equivalent and CRITERIA[other][1] == "Sut":
                node.may_be(OTHER_THEORY, step.function, amplitude, mean, self.static("Sut"))
        return node

    @attribute
    def life(self) -> Node:
        """The cycles to failure. Below the endurance limit it is infinite, which can be compared but not asked for."""
        return self.life_at(self.sigma_rev)


def _loading(
    model: Model, where: Cut | BarElement | Section | None, stated: Mapping[Kind, Cycling | Node], rotating: bool
) -> CyclicLoading:
    cut = where.cut if isinstance(where, BarElement) else where
    walls = [segment.section for segment in cut.candidates] if isinstance(cut, Cut) else [cut]
    if any(each and each.from_pressure for each in walls):
        raise ArgumentError("where", "the stresses from a pressure are not taken into fatigue", "state the stresses")
    if where is None or isinstance(where, Section):
        sections, loading = [where] if where else [], stated_loading(model, where, stated, rotating)
    elif stated:
        help = "to state the loads yourself, give a section such as `circle(d)` in its place"
        raise ArgumentError(next(iter(stated)), f"{where.noun} has its loads from the body", help)
    elif isinstance(where, Cut):
        sections, loading = [segment.section for segment in where.candidates], cut_loading(where, rotating)
    elif rotating:
        raise ArgumentError("where", "on a rotating shaft every point of the surface is alike", "give the cut instead")
    else:
        return element_loading(where)
    if rotating and not all(section.is_round for section in sections):
        raise ArgumentError("rotating", "only a round section can be taken as rotating")
    return loading


def _method(kinds: list[Kind], stated: Method | None, has_Se: bool) -> Method:
    if stated == "torsion" and set(kinds) - {"torsion"}:
        raise ArgumentError("loading", "this part carries more than torsion", "leave `loading` out")
    if stated:
        return stated
    # A stated endurance limit is the usual one, for normal stress, unless the author says that it is in shear.
    if len(kinds) > 1 or (kinds == ["torsion"] and has_Se):
        return "combined"
    return kinds[0] if kinds else "bending"


def _edition(edition: Node | None) -> int:
    if edition and op.constant(edition) not in (9, 10, 11):
        raise ArgumentError("edition", "the edition must be written out as 9, 10 or 11")
    return 11 if edition and op.constant(edition) == 11 else 10


def _lacks_limit(material: Material) -> bool:
    """Iron, steel and titanium have an endurance limit."""
    is_other = material.family == "other" and not re.search("steel|titanium", material.name, re.IGNORECASE)
    return is_other or material.family == "aluminium"


def _doubt_limit(setup: Setup) -> None:
    if _lacks_limit(material := setup.material):
        name = "aluminium" if material.family == "aluminium" else f'"{material.name}"'
        setup.warn(
            f"{name} has no endurance limit, but its S-N line is drawn as a steel's: level from 1e6 cycles on",
            "say at what life the strength holds, as in `endurance_at = 5e8 cycles`, "
            "or keep this line with `endurance_limit = true`",
        )


def _doubt_mean_bending(setup: Setup, bending: Cycling | Node | None) -> None:
    """An amplitude and a mean are meant as they are. Two values may be those of the load, before the shaft turns."""
    swing = setup.loading.loads.get("bending") or setup.loading.stresses.get("bending")
    if bending and swing and (not isinstance(bending, Cycling) or bending.is_by_ends):
        setup.warn(
            "rotation reverses a bending stress fully, but this one cycles about a mean and is taken as it is",
            "give the greatest moment alone to have it reversed, or write `cycling(amplitude = …, mean = …)`",
            lambda mean: mean != 0,
            swing.mean,
        )


@word(TOPIC)
def fatigue(
    model: Model,
    where: Cut | BarElement | Section | None = None,
    *,
    rotating: bool | None = None,
    bending: Cycling | Node | None = None,
    axial: Cycling | Node | None = None,
    torsion: Cycling | Node | None = None,
    material: Material | str | None = None,
    notch: Notch | None = None,
    endurance: Marin | Stress | None = None,
    edition: Ratio | None = None,
    loading: Method | None = None,
    kc_axial: Ratio | None = None,
    N: Turns | None = None,
    f: Ratio | None = None,
    endurance_at: Turns | None = None,
    endurance_limit: bool | None = None,
    low_cycle: bool = False,
    equivalent: Equivalent = "goodman",
) -> Fatigue:
    """A place under fluctuating stress: a cut, one element of it, or a section with its loads stated.

    `bending`, `axial` and `torsion` are each a load or a nominal stress, steady or `cycling`; stresses need no section.
    `rotating = true` reverses a steady bending moment fully. `endurance` is `marin(…)` or the corrected Se itself.
    `edition` is Shigley's 9, 10 (the default) or 11. `loading` sets kb and kc, and by default follows from the loads.
    `kc_axial`, such as 0.85, divides the alternating axial stress among combined loads; by default nothing does.
    With `N` the criteria use the strength at that many cycles. `f` is the fraction of Sut left at 1000 cycles, and
    `equivalent` turns a mean stress into a reversed one for the life. Transverse shear is neglected.

    The S-N line falls to Se at `endurance_at`, by default 1e6 cycles; 5e8 is usual for aluminium. It is level beyond,
    unless `endurance_limit = false`, which is the default for a non-ferrous material with `endurance_at`.
    `low_cycle = true` adds the line from Sut at one cycle to f Sut at 1000.
    """
    values: dict[Kind, Cycling | Node | None] = {"bending": bending, "axial": axial, "torsion": torsion}
    loads = _loading(model, where, {kind: value for kind, value in values.items() if value}, bool(rotating))
    of_body = where.material if isinstance(where, Cut | BarElement) and not material else None
    method = _method(list(loads.stresses), loading, isinstance(endurance, Node))
    if kc_axial and method != "combined":
        raise ArgumentError("kc_axial", "`kc_axial` is for combined loads", "for one kind of load, `marin` has `kc`")
    made_of = of_body or as_material(model, material)
    setup = Setup(model, made_of, loads, method, rotating, _edition(edition), model.graph.span)
    if method == "combined" and not loading and list(loads.stresses) == ["torsion"]:
        setup.warn(
            "the only load is torsion, and the stated endurance limit is taken as one for normal stress",
            "say which it is: `loading = combined` sets it against the von Mises stress, `loading = torsion` the shear",
        )
    if rotating:
        _doubt_mean_bending(setup, bending)
    if endurance and not endurance_at and endurance_limit is None:
        _doubt_limit(setup)
    if endurance_limit is None:
        endurance_limit = not endurance_at or not _lacks_limit(made_of)
    marin = endurance if isinstance(endurance, Marin) else Marin({"Se": endurance or unstated_limit(model)})
    line = StatedLine(f, endurance_at, endurance_limit, low_cycle)
    cut = where.cut if isinstance(where, BarElement) else where if isinstance(where, Cut) else None
    return Fatigue(setup, notch, marin, kc_axial, N, line, equivalent, cut)
