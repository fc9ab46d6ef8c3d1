"""Operators and mathematical functions, with their dimension rules."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce

import numpy as np

from grader import units
from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import SIZE, Array, Node, Slip, Step
from grader.symbols import arctangent
from grader.vocabulary.core.arguments import as_tuple
from grader.vocabulary.core.dimensions import require, require_alike
from grader.vocabulary.core.model import Model, is_fixed
from grader.vocabulary.core.values import Condition, Value, Vector, describe, number
from grader.vocabulary.core.words import Angle, Ratio, convert, word

TOPIC = "Mathematics"

RPM_FOR_RAD_S = Slip("rpm_for_rad_s", "a speed in rpm used as if it were in rad/s", "Check the unit of the speed.")
RADIANS_FOR_DEGREES = Slip(
    "radians_for_degrees", "radians and degrees mixed up", "Check the angle's unit, and your calculator's mode."
)
RPM = math.tau / 60


def _sum(symbol: str, a: Node, b: Node) -> Node:
    first, second = op.dimension_of(a), op.dimension_of(b)
    if first == units.TEMPERATURE and (second == units.TEMPERATURE_DIFFERENCE or (second == first and symbol == "-")):
        result = units.TEMPERATURE_DIFFERENCE if second == first else first
        return op.apply(op.ADD if symbol == "+" else op.SUBTRACT, result, a, b)
    require_alike(a, b, "add" if symbol == "+" else "take the difference of")
    return op.add(a, b) if symbol == "+" else op.subtract(a, b)


def _product(symbol: str, a: Node, b: Node) -> Node:
    if op.dimension_of(a).reading or op.dimension_of(b).reading:
        raise spec_error(
            "a thermometer reading cannot be multiplied or divided",
            help="a change of temperature is in K, delta_degC or delta_degF",
        )
    result = op.multiply(a, b) if symbol == "*" else op.divide(a, b)
    speeds = [op.dimension_of(part) == units.ANGULAR_SPEED and op.dimension_of(part).turns == 1 for part in (a, b)]
    if any(speeds) and not op.dimension_of(result).is_rate and result.inputs == (a, b):
        too_fast = speeds[0] or symbol == "*"
        function, factor = result.step.function, 1 / RPM if too_fast else RPM
        if not result.alternatives:
            result.may_be(RPM_FOR_RAD_S, lambda x, y: function(x, y) * factor, a, b)
    return result


def arithmetic(symbol: str, a: Value, b: Value) -> Value:
    if not isinstance(a, Vector) and not isinstance(b, Vector):
        return (_sum if symbol in "+-" else _product)(symbol, number(a), number(b))
    if symbol in "+-":
        if isinstance(a, Vector) and isinstance(b, Vector):
            return a.map(lambda p, q: _sum(symbol, p, q), b)
        if isinstance(b, Node) and op.constant(b) == 0 and isinstance(a, Vector):
            return a.map(lambda part: _sum(symbol, part, b))
        if isinstance(a, Node) and op.constant(a) == 0 and isinstance(b, Vector):
            return b.map(lambda part: _sum(symbol, a, part))
        raise spec_error(
            f"cannot add {describe(a)} and {describe(b)}", help="give the number a direction, as in `F * y`"
        )
    if isinstance(a, Vector) and not isinstance(b, Vector):
        return a.map(lambda part: _product(symbol, part, number(b)))
    if isinstance(b, Vector) and not isinstance(a, Vector) and symbol == "*":
        return b.map(lambda part: _product(symbol, number(a), part))
    raise spec_error("cannot multiply two vectors, or divide by one", help="use `dot`, `cross` or `.magnitude`")


def _raised(base: Node, exponent: Fraction) -> units.Dimension:
    """The root of a life in revolutions would carry a root of 2π into whatever it multiplies."""
    dimension = op.dimension_of(base)
    if exponent.denominator > 1 and dimension == units.RATIO:
        require(base, units.RATIO, "a fractional power needs {}")
    return dimension**exponent


def power(model: Model, base: Node, exponent: Node) -> Node:
    require(exponent, units.RATIO, "an exponent must be {}")
    dimension = op.dimension_of(base)
    value = float(model.nominal()[exponent]) if is_fixed(exponent) else math.nan
    fraction = Fraction(value).limit_denominator(12) if abs(value) <= 24 else None
    if fraction is not None and abs(fraction - value) < 1e-9 and all(-100 <= p <= 100 for p in dimension.exponents):
        return op.apply(op.POWER, _raised(base, fraction), base, exponent)
    if dimension != units.RATIO or units.hides_two_pi(dimension, units.RATIO):
        raise spec_error(
            f"{dimension} can only be raised to a fixed whole number or a simple fraction",
            help="for an empirical fit, divide the unit out first: `(d / 1 mm)^-0.107`",
        )
    return op.apply(op.POWER, units.RATIO, base, exponent)


def _comparison(symbol: str, latex: str) -> Step:
    def holds(a: Array, b: Array) -> Array:
        # 11 cm − 10 cm is 1 cm, whatever floating point makes of it.
        equal = (a == b) | (abs(a - b) <= 1e-11 * np.minimum(abs(a), abs(b)))
        less, greater = (a < b) & ~equal, (a > b) & ~equal
        outcomes = {"==": equal, "!=": ~equal, "<": less, ">": greater, "<=": ~greater, ">=": ~less}
        return np.where(np.isnan(a) | np.isnan(b), np.nan, outcomes[symbol])

    return op.operator("comparison", holds, f"#1 {latex} #2")


_COMPARISONS = {
    symbol: _comparison(symbol, latex)
    for symbol, latex in {"==": "=", "!=": r"\ne", "<": "<", ">": ">", "<=": r"\le", ">=": r"\ge"}.items()
}
# One side can decide even where the other has no value: `require d > 0 and sqrt(d) < 2`.
_LOGIC = {
    "and": op.operator("and", lambda a, b: np.where((a == 0) | (b == 0), 0.0, a * b), r"#1 \text{ and } #2"),
    "or": op.operator("or", lambda a, b: np.where((a == 1) | (b == 1), 1.0, a + b), r"#1 \text{ or } #2"),
    "not": op.operator("not", lambda a: 1 - a, r"\text{not } #1"),
}


def compare(symbol: str, a: Node, b: Node) -> Condition:
    require_alike(a, b, "compare")
    return Condition(op.apply(_COMPARISONS[symbol], units.RATIO, a, b), (a, b) if symbol == "==" else None)


def logic(symbol: str, *conditions: Condition) -> Condition:
    return Condition(op.apply(_LOGIC[symbol], units.RATIO, *(condition.node for condition in conditions)))


def either(holds: Condition, then: Value, otherwise: Value) -> Value:
    """For each student, one of two numbers, vectors or conditions."""
    if isinstance(then, Condition) and isinstance(otherwise, Condition):
        return Condition(number(either(holds, then.node, otherwise.node)))
    if isinstance(then, Vector) or isinstance(otherwise, Vector):
        first, second = (convert(each, Vector, "both sides of `if` must be {}") for each in (then, otherwise))
        return first.map(lambda a, b: either(holds, a, b), second)
    a, b = number(then), number(otherwise)
    require_alike(a, b, "choose between")
    return a if a is b else op.IF(holds.node, b, a, dimension=op.common_dimension(a, b))


def _listed(name: str, function: Callable[[Array, Array], Array]) -> Step:
    def formula(*values: float) -> str:
        return rf"\{name}\left(" + ", ".join(f"#{i + 1}" for i in range(len(values))) + r"\right)"

    return Step(name, lambda *values: reduce(function, values), formula=formula, role="operator")


def _alike(values: tuple[Node | tuple[Node, ...], ...], verb: str) -> tuple[units.Dimension, list[Node]]:
    nodes = [node for value in values for node in as_tuple(value)]
    if not nodes:
        raise spec_error(f"there is nothing here to {verb}")
    first = next((node for node in nodes if op.constant(node) != 0), nodes[0])
    for node in nodes:
        require_alike(first, node, verb)
    return op.dimension_of(first), nodes


_MIN, _MAX = _listed("min", np.minimum), _listed("max", np.maximum)
SQRT = Step("square root", np.sqrt, formula=r"\sqrt{#1}", role="operator", possible=SIZE)
_ATAN2 = Step(
    "atan2",
    lambda y, x: np.arctan2(y + 0.0, x + 0.0),
    formula=lambda y, x: arctangent(y, x, "#1", "#2"),
    role="operator",
)
ROUND_UP = op.operator(
    "rounded up",
    lambda value, step: np.ceil(value / abs(step) - 1e-9) * abs(step),
    r"#2 \left\lceil \frac{#1}{#2} \right\rceil",
)


@word(TOPIC, "abs")
def absolute(model: Model, value: Node | Vector) -> Node:
    """The size of a number, or the magnitude of a vector."""
    return value.magnitude if isinstance(value, Vector) else op.absolute(value)


@word(TOPIC)
def sqrt(model: Model, value: Node) -> Node:
    """The square root."""
    return op.apply(SQRT, _raised(value, Fraction(1, 2)), value)


@word(TOPIC, "min")
def minimum(model: Model, *values: Node | tuple[Node, ...]) -> Node:
    """The least."""
    dimension, nodes = _alike(values, "compare")
    return op.apply(_MIN, dimension, *nodes)


@word(TOPIC, "max")
def maximum(model: Model, *values: Node | tuple[Node, ...]) -> Node:
    """The greatest."""
    dimension, nodes = _alike(values, "compare")
    return op.apply(_MAX, dimension, *nodes)


@word(TOPIC)
def hypot(model: Model, *values: Node | tuple[Node, ...]) -> Node:
    """The square root of the sum of squares."""
    return op.hypot(*_alike(values, "combine")[1])


@word(TOPIC)
def round_up(model: Model, value: Node, step: Node) -> Node:
    """The next multiple of `step`, as for a stock size."""
    return op.apply(ROUND_UP, require_alike(value, step, "round"), value, step)


@word(TOPIC)
def atan2(model: Model, y: Node, x: Node) -> Node:
    """The angle of the point (x, y), in (−180°, 180°]."""
    require_alike(y, x, "take the ratio of")
    return op.apply(_ATAN2, units.ANGLE, y, x)


@word(TOPIC)
def dot(model: Model, a: Vector, b: Vector) -> Node:
    """The scalar product."""
    return a.dot(b)


@word(TOPIC)
def cross(model: Model, a: Vector, b: Vector) -> Vector:
    """The vector product."""
    return a.cross(b)


def _sine(angle: Array) -> Array:
    """Exactly zero at half turns, so that a load at 180° has no stray component."""
    value = np.sin(angle)
    return np.where(abs(value) < 1e-15 * abs(angle), 0.0, value)


def _cosine(angle: Array) -> Array:
    value = np.cos(angle)
    return np.where(abs(value) < 1e-15 * abs(angle), 0.0, value)


TRIGONOMETRIC: dict[str, Step] = {}


def _declare_trigonometric(name: str, function: Callable[[Array], Array], doc: str) -> None:
    wrong_mode = (RADIANS_FOR_DEGREES, lambda angle: function(np.degrees(angle)))
    step = Step(name, function, units.RATIO, formula=rf"\{name}\left(#1\right)", slips=(wrong_mode,), role="operator")
    TRIGONOMETRIC[name] = step

    def call(model: Model, angle: Angle) -> Node:
        return step(angle)

    call.__doc__ = doc
    word(TOPIC, name)(call)


def _declare_plain(name: str, function: Callable[[Array], Array], latex: str, gives: units.Dimension, doc: str) -> None:
    step = op.operator(name, function, latex + r"\left(#1\right)")

    def call(model: Model, value: Ratio) -> Node:
        return op.apply(step, gives, value)

    call.__doc__ = doc
    word(TOPIC, name)(call)


_declare_trigonometric("sin", _sine, "The sine. A plain number is in radians.")
_declare_trigonometric("cos", _cosine, "The cosine.")
_declare_trigonometric("tan", lambda angle: _sine(angle) / _cosine(angle), "The tangent.")
_declare_plain("asin", np.arcsin, r"\arcsin", units.ANGLE, "The angle with this sine.")
_declare_plain("acos", np.arccos, r"\arccos", units.ANGLE, "The angle with this cosine.")
_declare_plain("atan", np.arctan, r"\arctan", units.ANGLE, "The angle with this tangent.")
_declare_plain("ln", np.log, r"\ln", units.RATIO, "The natural logarithm.")
_declare_plain("log10", np.log10, r"\log_{10}", units.RATIO, "The logarithm to base 10.")
_declare_plain("exp", np.exp, r"\exp", units.RATIO, "e to this power.")
