"""The limits of size of one hole or shaft: from an ISO tolerance class, or stated."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Node, Slip, Step
from grader.mechanics.fits import GRADES, INCH, LETTERS, ToleranceClass
from grader.units import LENGTH
from grader.vocabulary.core.arguments import at_most_one, limited
from grader.vocabulary.core.model import Model, stated
from grader.vocabulary.core.values import Thing, attribute
from grader.vocabulary.core.words import ArgumentError, Length, word

TOPIC = "Limits and fits"

PartKind = Literal["hole", "shaft", "part"]
Series = Literal["metric", "inch"]

NEXT_RANGE = Slip("next_size_range", "the table's next range of sizes", "A range of sizes includes its upper end.")
DEVIATION_SIGN = Slip("deviation_sign", "the deviation with the other sign", "Check the deviation's sign.")
DEVIATION_LEFT_OUT = Slip(
    "deviation_left_out", "the fundamental deviation left out", "The letter places the zone against the basic size."
)
WRONG_GRADE = Slip("neighbouring_grade", "the tolerance of a neighbouring grade", "Check which grade is this part's.")
WRONG_SIDE = Slip(
    "tolerance_wrong_side", "the tolerance taken the other way", "Check which way the zone runs from its deviation."
)

plus, minus = op.ADD.function, op.SUBTRACT.function
_BASIC_SIZE = stated("basic size", LENGTH, "D", positive=True)
_NOT_NEGATIVE = limited(lambda width: width >= 0, "the upper limit less the lower cannot be negative", LENGTH)


def exact(title: str, function: Callable[..., Array], symbol: str, formula: str = "") -> Step:
    """Limits differ in their fourth or fifth figure, so they and all that is added up from them have no tolerance."""
    return Step(title, function, LENGTH, symbol, formula, exact=True, role="step" if formula else "stated")


class _Steps:
    """Those of one kind of part, which the titles and symbols name."""

    def __init__(self, part: PartKind) -> None:
        d, upper, lower = {"hole": ("D", "ES", "EI"), "shaft": ("d", "es", "ei"), "part": ("d", "es", "ei")}[part]
        of, self.tolerance_symbol = f"of the {part}", rf"\Delta {d}"
        self.upper_symbol, self.lower_symbol = (rf"\text{{{name}}}" for name in (upper, lower))
        top, bottom = (f"upper deviation {of}", self.upper_symbol), (f"lower deviation {of}", self.lower_symbol)

        def step(name: tuple[str, str], function: Callable[..., Array], formula: str = "") -> Step:
            return exact(name[0], function, name[1], formula)

        most, least = (f"largest size {of}", f"{d}_{{max}}"), (f"least size {of}", f"{d}_{{min}}")
        width = (f"tolerance {of}", self.tolerance_symbol)
        self.upper = replace(step(top, lambda a, b: plus(a, b), "#a + #b"), slips=((WRONG_SIDE, minus),))
        self.lower = replace(step(bottom, lambda a, b: minus(a, b), "#a - #b"), slips=((WRONG_SIDE, plus),))
        self.half_up = step(top, lambda width: width / 2, r"\frac{#width}{2}")
        self.half_down = step(bottom, lambda width: -width / 2, r"-\frac{#width}{2}")
        self.max = step(most, lambda size, upper: size + upper, "#size + #upper")
        self.min = replace(
            step(least, lambda size, lower: size + lower, "#size + #lower"),
            check=limited(lambda size: size > 0, "the least size must be positive", LENGTH),
        )
        self.tolerance = replace(step(width, lambda a, b: minus(a, b), "#a - #b"), check=_NOT_NEGATIVE)
        self.mean = exact(f"mean size {of}", lambda a, b: (a + b) / 2, rf"\bar{{{d}}}", r"\frac{#a + #b}{2}")
        self.stated_upper, self.stated_lower = (stated(t, LENGTH, symbol, exact=True) for t, symbol in (top, bottom))
        self.stated_tolerance = stated(width[0], LENGTH, width[1], exact=True, check=_NOT_NEGATIVE)
        self.stated_max = step(most, np.maximum)
        self.stated_min = replace(step(least, np.minimum), check=self.min.check)


steps_of = cache(_Steps)


@dataclass(eq=False)
class Limits(Thing):
    """`zone` makes the upper and lower deviations and the tolerance, once it is known what kind of part this is."""

    noun = "a part with limits"
    part: PartKind
    size: Node | None = None
    zone: Callable[[_Steps], tuple[Node, Node, Node]] | None = None
    ends: tuple[Node, ...] = ()

    def __post_init__(self) -> None:
        self.noun = f"a {self.part}"

    def _zone(self, index: int) -> Node:
        if self.zone is None:
            raise spec_error("stated limits have no basic size to deviate from", help="write `limits(size, upper = …)`")
        return [self.own(node) for node in self.zone(steps_of(self.part))][index]

    def _end(self, index: int) -> Node:
        steps = steps_of(self.part)
        if self.size is None:
            return self.own((steps.stated_max, steps.stated_min)[index](*self.ends))
        node = self.own((steps.max, steps.min)[index](self.size, self._zone(index)))
        node.guards = (self.tolerance,)  # one limit alone would not show that the two are the wrong way round
        return node

    @attribute
    def max(self) -> Node:
        """The largest size."""
        if self.size:
            self._end(0).may_be("from the least size", plus, self._end(1), self.tolerance)
        return self._end(0)

    @attribute
    def min(self) -> Node:
        """The least size."""
        if self.size:
            self._end(1).may_be("from the largest size", minus, self._end(0), self.tolerance)
        return self._end(1)

    @attribute
    def mean(self) -> Node:
        """The size midway between the limits."""
        return self.own(steps_of(self.part).mean(self.max, self.min))

    @attribute
    def tolerance(self) -> Node:
        """The largest size less the least."""
        return self._zone(2) if self.size else self.own(steps_of(self.part).tolerance(self.max, self.min))

    @attribute
    def upper(self) -> Node:
        """The upper deviation: the largest size less the basic size, with its sign."""
        return self._zone(0)

    @attribute
    def lower(self) -> Node:
        """The lower deviation: the least size less the basic size, with its sign."""
        return self._zone(1)


def _is_multiple(size: Array, step: float) -> Array:
    return np.asarray(abs(size / step - np.round(size / step)) < 1e-6)


def _table_check(named: ToleranceClass, is_guessed: bool) -> Callable[[Array, Array], Iterator[Fault]]:
    def check(value: Array, size: Array) -> Iterator[Fault]:
        shown = ((size, LENGTH),)
        help = "the tables end at 500 mm, and some classes have fewer sizes; state the limits with `limits(…)`"
        yield Fault(np.isnan(value) & (size > 0), f"ISO 286 has no class {named} at a size of {{0}}", help, shown)
        if is_guessed and named.is_inch:
            message = "the inch limits are converted from the metric tables, and may differ from those of your book"
            yield Fault(np.isfinite(value), message, "compare them, and add `series = inch`", warning=True)
        elif is_guessed:
            in_inches = (_is_multiple(size, INCH / 64) | _is_multiple(size, INCH / 20)) & ~_is_multiple(size, 5e-4)
            message = "the metric tables are used for what looks like a size in inches"
            yield Fault(in_inches, message, "add `series = inch` or `series = metric`", warning=True)

    return check


@cache
def _table_steps(named: ToleranceClass, is_guessed: bool) -> tuple[Step, Step]:
    """For the tolerance and the fundamental deviation."""
    part: PartKind = "hole" if named.is_hole else "shaft"
    steps, check, past = steps_of(part), _table_check(named, is_guessed), 1 + 1e-6
    tolerance = exact(f"tolerance of the {part}, IT{named.grade}", named.tolerance, steps.tolerance_symbol)
    grades = [(WRONG_GRADE, replace(named, grade=named.grade + step).tolerance) for step in (-1, 1)]
    symbol = steps.lower_symbol if named.side > 0 else steps.upper_symbol
    deviation = exact(f"fundamental deviation of the {part}, {named}", named.deviation, symbol)
    slips = (
        (NEXT_RANGE, lambda size: named.deviation(size * past)),
        (DEVIATION_SIGN, lambda size: -named.deviation(size)),
        (DEVIATION_LEFT_OUT, lambda size: 0 * size),
    )
    return (
        replace(tolerance, slips=((NEXT_RANGE, lambda size: named.tolerance(size * past)), *grades), check=check),
        replace(deviation, slips=slips, check=check),
    )


def of_class(model: Model, size: Node, name: str, series: Series | None) -> Limits:
    match = re.fullmatch(r"([a-z]+|[A-Z]+) ?([1-9]\d?)", name.strip())
    if not match or match[1].lower() not in LETTERS or int(match[2]) not in GRADES:
        help = 'write a letter and a grade from 1 to 18, as in "H7" for a hole or "p6" for a shaft'
        raise ArgumentError("name", f'"{name[:40]}" is not a tolerance class that the tables hold', help)
    named = ToleranceClass(match[1], int(match[2]), series == "inch" if series else model.system == "US")
    basic = _BASIC_SIZE(size)

    def zone(steps: _Steps) -> tuple[Node, Node, Node]:
        tolerance, deviation = _table_steps(named, series is None)
        width = tolerance(basic)
        if not named.side:
            return steps.half_up(width), steps.half_down(width), width
        near = deviation(basic)
        return (steps.upper(near, width), near, width) if named.side > 0 else (near, steps.lower(near, width), width)

    return Limits("hole" if named.is_hole else "shaft", basic, zone)


def of_deviations(part: PartKind, size: Node, upper: Node | None, lower: Node | None, tolerance: Node | None) -> Limits:
    """From two of the three."""

    def zone(steps: _Steps) -> tuple[Node, Node, Node]:
        top, bottom = upper and steps.stated_upper(upper), lower and steps.stated_lower(lower)
        if top and bottom:
            return top, bottom, steps.tolerance(top, bottom)
        assert tolerance
        width = steps.stated_tolerance(tolerance)
        if top:
            return top, steps.lower(top, width), width
        assert bottom
        return steps.upper(bottom, width), bottom, width

    return Limits(part, _BASIC_SIZE(size), zone)


def of_ends(part: PartKind, ends: tuple[Node, ...], argument: str) -> Limits:
    if len(ends) != 2:
        raise ArgumentError(argument, "state the two limits", "as in `[39.98, 40] mm`")
    return Limits(part, ends=ends)


@word(TOPIC)
def limits(
    model: Model,
    size: Length | tuple[Length, ...],
    name: str | None = None,
    *,
    upper: Length | None = None,
    lower: Length | None = None,
    tolerance: Length | None = None,
    plus_minus: Length | None = None,
    series: Series | None = None,
) -> Limits:
    """One hole or shaft. Its attributes are marked exactly.

    Give a list of its two limits; or its basic size, with a tolerance class such as `"H7"` or `"p6"`, with
    `plus_minus`, or with two of the `upper` deviation, the `lower` one and the `tolerance`. The `series` of tables goes
    by the problem's `units`.
    """
    count = sum(each is not None for each in (upper, lower, tolerance))
    at_most_one(name=name, plus_minus=plus_minus)
    if series and name is None:
        raise ArgumentError("series", "`series` goes with a tolerance class")
    if isinstance(size, tuple):
        if not (count or plus_minus) and name is None:
            return of_ends("part", size, "size")
    elif name is not None and not count:
        return of_class(model, size, name, series)
    elif plus_minus and not count:
        return of_deviations("part", size, plus_minus, op.negate(plus_minus), None)
    elif count == 2 and not plus_minus and name is None:
        return of_deviations("part", size, upper, lower, tolerance)
    help = 'write `limits([39.98, 40] mm)`, `limits(40 mm, "h7")` or `limits(40 mm, upper = 0, lower = -0.02 mm)`'
    raise spec_error("the limits must be stated in just one way, and in full", help=help)
