"""How a rolling bearing's load, life and reliability are tied together: the rating it needs, and what it achieves."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Node, Slip, Step, same, through
from grader.mechanics import bearings as core
from grader.units import FORCE, RATIO, TIME, TURNS
from grader.vocabulary.core.arguments import limited
from grader.vocabulary.core.model import Model, plumbing, stated
from grader.vocabulary.core.values import attribute
from grader.vocabulary.core.words import Ratio, word
from grader.vocabulary.machines.bearing_loads import LoadedBearing
from grader.vocabulary.machines.bearing_setup import TOPIC, Weibull

SYSTEM_FOR_EACH = Slip(
    "system_reliability",
    "the reliability of the whole set used for one bearing",
    "Every bearing must survive, so each needs more than the set.",
)
APPLICATION_LEFT_OUT = Slip(
    "application_factor_left_out", "the application factor left out", "Check the design load on the bearing."
)
WRONG_EXPONENT = Slip(
    "wrong_life_exponent", "the load-life exponent of the other kind of bearing", "Check ball against roller."
)
RELIABILITY_LEFT_OUT = Slip(
    "reliability_left_out", "the catalogue's own reliability of 90 %", "Check how the reliability goal enters."
)
HOURS_AS_MINUTES = Slip(
    "hours_as_minutes", "hours multiplied by rpm without the 60", "Check the number of revolutions in the life."
)


def _other_exponent(exponent: Array) -> Array:
    ball, roller = core.EXPONENTS["ball"], core.EXPONENTS["roller"]
    return np.where(exponent == ball, roller, ball)


def _check_approximate(_: Array, reliability: Array, *weibull: Array) -> Iterator[Fault]:
    message = "the (1 − R) form holds for a reliability of 0.90 or more, but this is {0}"
    yield Fault(np.asarray(reliability < 0.9 - 1e-9), message, "use `form = exact`", ((reliability, RATIO),))


def _check_published(value: Array, rating_life: Array) -> Iterator[Fault]:
    message = "Weibull parameters are built in for rating lives of 1e6 and 90e6 revolutions, but this is {0}"
    yield Fault(np.isnan(value), message, "add `weibull = weibull(x0, theta, b)`", ((rating_life, TURNS),))


def _check_characteristic(_: Array, theta: Array, x0: Array) -> Iterator[Fault]:
    yield Fault(
        np.asarray((x0 < 0) | (theta <= x0)), "Weibull parameters need 0 ≤ x0 < theta", "the order is x0, theta, b"
    )


APPLICATION_FACTOR = stated(
    "application factor", RATIO, "a_f", positive=True, slips=((APPLICATION_LEFT_OUT, np.ones_like),)
)
EXPONENT = stated("load-life exponent", RATIO, "a", positive=True, slips=((WRONG_EXPONENT, _other_exponent),))
RATING_LIFE = stated("rating life", TURNS, "L_R", positive=True)
SHIPPED_RATING_LIFE = plumbing(
    "rating life of a shipped catalogue",
    same,
    check=limited(
        lambda life: np.isclose(life, core.USUAL_RATING_LIFE),
        "with this catalogue the rating life must be 1e6 revolutions",
        TURNS,
        "leave `rating_life` out",
    ),
)
STATED_TURNS = stated("design life", TURNS, "L_D", positive=True)
STATED_TIME = stated("design life", TIME, "t_D", positive=True)
GOAL = stated(
    "reliability goal",
    RATIO,
    "R",
    check=limited(
        lambda R: (R > 0) & (R < 1), "a reliability must lie between 0 and 1", RATIO, "write `0.95` or `95 %`"
    ),
)
SHARERS = stated(
    "number of bearings",
    RATIO,
    "k",
    check=limited(lambda k: (k >= 1) & (k % 1 == 0), "`shared_by` counts bearings, so it must be 1, 2, 3, …", RATIO),
)
_AT_RATING = ((RELIABILITY_LEFT_OUT, lambda first, *_: np.ones_like(first)),)
STATED_LIFE_FACTOR = stated("life factor for reliability", RATIO, "x_R", positive=True, slips=_AT_RATING)

DESIGN_TURNS = Step(
    "design life",
    lambda t, speed: t * speed,
    TURNS,
    "L_D",
    r"#t \cdot #speed",
    ((HOURS_AS_MINUTES, lambda t, speed: t * speed / 60),),
)
LIFE_MULTIPLE = Step(
    "design life in rating lives",
    lambda life, rating_life: life / rating_life,
    RATIO,
    "x_D",
    r"\frac{#life}{#rating_life}",
)
SHARE = Step(
    "reliability of each bearing",
    lambda R, k: R ** (1 / k),
    RATIO,
    "R_D",
    "{#R}^{1/#k}",
    ((SYSTEM_FOR_EACH, lambda R, k: R),),
)
_life_factor = partial(Step, STATED_LIFE_FACTOR.title, dimension=RATIO, symbol="x_R", slips=_AT_RATING)
LIFE_FACTORS = {
    "exact": _life_factor(
        core.exact_life, formula=r"#x0 + \left(#theta - #x0\right) \left(\ln\frac{1}{#reliability}\right)^{1/#b}"
    ),
    "approximate": _life_factor(
        core.approximate_life,
        formula=r"#x0 + \left(#theta - #x0\right) \left(1 - #reliability\right)^{1/#b}",
        check=_check_approximate,
    ),
}
DESIGN_LOAD = Step("design load", lambda factor, Fe: factor * Fe, FORCE, "F_D", r"#factor \cdot #Fe")
REQUIRED_RATING = Step(
    "required load rating",
    core.required_rating,
    FORCE,
    "C_{10,req}",
    lambda F, x, factor, a: (
        r"#load \cdot " + ("{#x}" if factor == 1 else r"\left(\frac{#x}{#life_factor}\right)") + "^{1/#exponent}"
    ),
)
L10 = Step(
    "life at 90 % reliability",
    lambda rating_life, C10, F, a: rating_life * (C10 / F) ** a,
    TURNS,
    "L_{10}",
    r"#rating_life \cdot \left(\frac{#C10}{#F}\right)^{#a}",
)
ADJUSTED_LIFE = Step(
    "life at the reliability goal", lambda factor, L10: factor * L10, TURNS, "L", r"#factor \cdot #L10"
)
RUNNING_TIME = Step(
    "life as running time",
    lambda L, w: L / w,
    TIME,
    "t",
    r"\frac{#L}{#w}",
    ((HOURS_AS_MINUTES, lambda L, w: 60 * L / w),),
)
ACHIEVED = Step(
    "reliability achieved",
    core.reliability,
    RATIO,
    "R_{use}",
    lambda x, F, C10, a, x0, *_: (
        r"\exp\left(-\left(\frac{#x \cdot \left(#load / #rating\right)^{#exponent} - #x0}{#theta - #x0}"
        r"\right)^{#b}\right)"
        if x * (F / C10) ** a > x0
        else "1"
    ),
)

_PARAMETERS = (
    ("Weibull guaranteed life", "x_0"),
    ("Weibull characteristic life", r"\theta"),
    ("Weibull shape parameter", "b"),
)
_PUBLISHED = [
    Step(title, partial(core.published_weibull, index), RATIO, symbol, check=_check_published, role="stated")
    for index, (title, symbol) in enumerate(_PARAMETERS)
]
_X0, _THETA, _SHAPE = (stated(title, RATIO, symbol, positive=symbol == "b") for title, symbol in _PARAMETERS)
_IN_ORDER = plumbing("Weibull parameters", np.subtract, check=_check_characteristic)


def published_weibull(rating_life: Node) -> Weibull:
    return Weibull(tuple(step(rating_life) for step in _PUBLISHED))


@word(TOPIC)
def weibull(model: Model, x0: Ratio, theta: Ratio, b: Ratio) -> Weibull:
    """The scatter of bearing life, in rating lives: the guaranteed life, the characteristic life and the shape.

    `theta` is the characteristic life itself, not θ − x0.
    """
    model.always_checked.append(_IN_ORDER(theta, x0))
    return Weibull((_X0(x0), _THETA(theta), _SHAPE(b)))


class Rated(LoadedBearing):
    @property
    def C10(self) -> Node:
        raise NotImplementedError

    def _running_speed(self) -> Node:
        if not self.duty.speed:
            raise self._lacks("a speed", "`speed = …`")
        return self.duty.speed

    @attribute
    def design_load(self) -> Node:
        """The equivalent load times the application factor."""
        return self._step(DESIGN_LOAD(self.duty.application, self.Fe))

    @attribute
    def design_life(self) -> Node:
        """The life required, in revolutions."""
        if not (life := self.duty.life):
            raise self._lacks("a design life", "`life = …`")
        return self._step(DESIGN_TURNS(life, self._running_speed()) if life.dimension == TIME else life)

    @attribute
    def xD(self) -> Node:
        """The life required, in rating lives."""
        return self._step(LIFE_MULTIPLE(self.design_life, self.law.rating_life))

    @attribute
    def R_each(self) -> Node:
        """The reliability that this one bearing must have."""
        if not (goal := self.duty.goal):
            raise self._lacks("a reliability goal", "`reliability = …`")
        return self._step(SHARE(goal, self.duty.sharers) if self.duty.sharers else goal)

    @attribute
    def life_factor(self) -> Node:
        """The life at the reliability goal over the life at 90 %: the denominator of the Weibull formula."""
        if self.duty.goal:
            return self._step(LIFE_FACTORS[self.law.form](self.R_each, *self.law.weibull.parameters))
        return self.own(self.law.life_factor or self.model.number(1))

    @attribute
    def C10_required(self) -> Node:
        """The catalogue load rating that the duty requires."""
        return self._step(REQUIRED_RATING(self.design_load, self.xD, self.life_factor, self.law.exponent))

    @attribute
    def reliability(self) -> Node:
        """The reliability that this bearing achieves over the design life, always by the exact Weibull form."""
        inputs = self.xD, self.design_load, self.C10, self.law.exponent
        return self._step(ACHIEVED(*inputs, *self.law.weibull.parameters))

    @attribute
    def L10(self) -> Node:
        """The revolutions that 90 % of such bearings reach under the design load."""
        return self._step(L10(self.law.rating_life, self.C10, self.design_load, self.law.exponent))

    @attribute
    def life(self) -> Node:
        """The revolutions that this bearing reaches at the reliability goal; `L10` where there is none."""
        if op.constant(self.life_factor) == 1:
            return self.L10
        return self._step(ADJUSTED_LIFE(self.life_factor, self.L10))

    @attribute
    def running_time(self) -> Node:
        """That life as a time, at the stated speed."""
        speed = self._running_speed()
        return self._step(RUNNING_TIME(self.life, speed)).same_as(self.life, through(np.multiply), speed)
