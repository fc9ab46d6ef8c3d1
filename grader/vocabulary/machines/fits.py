"""A shaft in its hole. Clearances and interferences are on the diameter, and each is the other's negative."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Literal

from grader.errors import spec_error, suggest
from grader.graph import arithmetic as op
from grader.graph.nodes import Node, Slip, Step, through
from grader.mechanics.fits import PREFERRED
from grader.vocabulary.basics.choices import Choice, either_choice
from grader.vocabulary.basics.functions import compare
from grader.vocabulary.core.arguments import exactly_one, together
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Thing, attribute
from grader.vocabulary.core.words import ArgumentError, Length, word
from grader.vocabulary.machines.limits import (
    TOPIC,
    Limits,
    PartKind,
    Series,
    exact,
    minus,
    of_class,
    of_deviations,
    of_ends,
)

MISPAIRED = Slip("limits_mispaired", "another pair of limits", "Check which limit of each part gives this extreme.")
RADIAL = Slip("radial_for_diametral", "the value on the radius", "A fit is stated on the diameter.")


def _gap(title: str, symbol: str) -> Step:
    step = exact(title, lambda a, b: minus(a, b), symbol, "#a - #b")
    return replace(step, slips=((RADIAL, lambda a, b: minus(a, b) / 2),))


MAX_CLEARANCE, MIN_CLEARANCE = _gap("greatest clearance", "c_{max}"), _gap("least clearance", "c_{min}")
MAX_INTERFERENCE = _gap("greatest interference", r"\delta_{max}")
MIN_INTERFERENCE = _gap("least interference", r"\delta_{min}")


@dataclass(eq=False)
class Fit(Thing):
    noun = "a fit"
    model: Model
    parts: tuple[Limits, Limits]

    def _extreme(self, step: Step, outer: Limits, inner: Limits, is_greatest: bool) -> Node:
        firsts, seconds = (outer.min, outer.max), (inner.max, inner.min)
        node = self.own(step(firsts[is_greatest], seconds[is_greatest]))
        for first, second in ((0, 0), (0, 1), (1, 0), (1, 1)):
            if (first, second) != (is_greatest, is_greatest):
                node.may_be(MISPAIRED, minus, firsts[first], seconds[second])
        return node

    @attribute
    def hole(self) -> Limits:
        """The hole's limits."""
        return self.parts[0]

    @attribute
    def shaft(self) -> Limits:
        """The shaft's limits."""
        return self.parts[1]

    @attribute
    def max_clearance(self) -> Node:
        """The largest hole less the least shaft."""
        return self._extreme(MAX_CLEARANCE, self.hole, self.shaft, True)

    @attribute
    def min_clearance(self) -> Node:
        """The least hole less the largest shaft: negative where they can interfere."""
        return self._extreme(MIN_CLEARANCE, self.hole, self.shaft, False)

    @attribute
    def allowance(self) -> Node:
        """The tightest fit, which is `.min_clearance`."""
        return self.min_clearance

    @attribute
    def max_interference(self) -> Node:
        """The largest shaft less the least hole."""
        return _opposed(self._extreme(MAX_INTERFERENCE, self.shaft, self.hole, True), self.min_clearance)

    @attribute
    def min_interference(self) -> Node:
        """The least shaft less the largest hole: negative where they can be loose."""
        return _opposed(self._extreme(MIN_INTERFERENCE, self.shaft, self.hole, False), self.max_clearance)

    @attribute
    def kind(self) -> Choice:
        """`"clearance"` if it is never tight, `"interference"` if it is never loose, or else `"transition"`."""
        zero = self.model.number(0, op.dimension_of(self.max_clearance))
        rest = either_choice(self.model, compare("<=", self.max_clearance, zero), "interference", "transition")
        return either_choice(self.model, compare(">=", self.min_clearance, zero), "clearance", rest)


def _opposed(interference: Node, clearance: Node) -> Node:
    clearance.same_as(interference, through(lambda value: -value))
    return interference.same_as(clearance, through(lambda value: -value))


def _classes(name: str, basis: str | None) -> list[str]:
    if "/" in name:
        if basis:
            raise ArgumentError("basis", "the classes already say which the basis is", "leave `basis` out")
        return name.split("/", 1)
    described = " ".join(re.split(r"[\s_-]+", name.strip().lower())).removesuffix(" fit")
    if described == "locational transition":
        help = 'write "H7/k6" or, for the tighter, "H7/n6"; on the shaft basis, "K7/h6" or "N7/h6"'
        raise ArgumentError("name", "two preferred fits are called locational transition", help)
    if described not in PREFERRED:
        known = 'write the classes, as in "H7/p6", or one of ' + ", ".join(f'"{each}"' for each in PREFERRED)
        raise ArgumentError("name", f'no fit is called "{name[:40]}"', suggest(described, PREFERRED, known))
    hole, shaft = PREFERRED[described].split("/")
    return [shaft[0].upper() + hole[1:], "h" + shaft[1:]] if basis == "shaft" else [hole, shaft]


def _as_part(part: PartKind, given: Limits | tuple[Node, ...]) -> Limits:
    if isinstance(given, tuple):
        return of_ends(part, given, part)
    if given.part not in (part, "part"):
        raise ArgumentError(part, f"these are the limits of a {given.part}", "a hole's class is in capitals")
    return given


@word(TOPIC)
def fit(
    model: Model,
    size: Length | None = None,
    name: str | None = None,
    *,
    hole: Limits | tuple[Length, ...] | None = None,
    shaft: Limits | tuple[Length, ...] | None = None,
    allowance: Length | None = None,
    hole_tolerance: Length | None = None,
    shaft_tolerance: Length | None = None,
    basis: Literal["hole", "shaft"] | None = None,
    series: Series | None = None,
) -> Fit:
    """A shaft in a hole. Its sizes, clearances and interferences are on the diameter, and are marked exactly.

    Give the basic `size` and a `name`, such as `"H7/p6"` or `"medium drive"`; the `size`, the `allowance` (negative for
    interference) and both tolerances; or the limits of the `hole` and the `shaft`. The `basis` is the `hole` by
    default, and the `series` of tables goes by the problem's `units`.
    """
    exactly_one("the fit", name=name, hole=hole or shaft, allowance=allowance)
    together(hole=hole, shaft=shaft)
    together(allowance=allowance, hole_tolerance=hole_tolerance, shaft_tolerance=shaft_tolerance)
    if series and name is None:
        raise ArgumentError("series", "`series` goes with the name of a fit")
    if hole is not None and shaft is not None:
        if size or basis:
            raise spec_error("the limits of the hole and the shaft say it all", help="leave out `size` and `basis`")
        return Fit(model, (_as_part("hole", hole), _as_part("shaft", shaft)))
    if size is None:
        raise spec_error("the basic size is needed", help='as in `fit(34 mm, "H7/p6")`')
    if allowance:
        zero = model.number(0, op.dimension_of(size))
        above, below = (allowance, zero) if basis == "shaft" else (zero, op.negate(allowance))
        outer = of_deviations("hole", size, None, above, hole_tolerance)
        return Fit(model, (outer, of_deviations("shaft", size, below, None, shaft_tolerance)))
    outer, inner = (of_class(model, size, each, series) for each in _classes(name or "", basis))
    if (outer.part, inner.part) != ("hole", "shaft"):
        raise ArgumentError("name", "the hole's class comes first, in capitals, and then the shaft's", 'as in "H7/p6"')
    return Fit(model, (outer, inner))
