"""The author's arithmetic as steps. Literals are folded, so a vector along an axis has two plain zeros."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

import numpy as np

from grader.graph.nodes import SIZE, Array, Function, Node, Step
from grader.units import RATIO, Dimension


def _add(a: Array, b: Array) -> Array:
    """A sum that cancels to round-off is zero: 0.1 + 0.2 − 0.3 must not become a reference of 5e-17."""
    total = a + b
    return np.where(abs(total) < 1e-13 * abs(a), 0.0, total)


def operator(title: str, function: Function, formula: str) -> Step:
    return Step(title, function, formula=formula, role="operator")


ADD = operator("sum", _add, "#1 + #2")
SUBTRACT = operator("difference", lambda a, b: _add(a, -b), "#1 - #2")
MULTIPLY = operator("product", np.multiply, r"#1 \cdot #2")
DIVIDE = operator("quotient", np.divide, r"\frac{#1}{#2}")
POWER = operator("power", np.power, "{#1}^{#2}")
NEGATE = operator("negative", np.negative, "-#1")
ABSOLUTE = Step("magnitude", np.abs, formula=r"\left|#1\right|", role="operator", possible=SIZE)
HYPOT = Step(
    "resultant",
    lambda *parts: np.sqrt(sum(part * part for part in parts)),
    formula=lambda *parts: r"\sqrt{" + " + ".join(f"{{#{i + 1}}}^2" for i in range(len(parts))) + "}",
    role="operator",
    possible=SIZE,
)
IF = Step(
    "if",
    lambda holds, otherwise, then: np.where(holds == 1, then, np.where(holds == 0, otherwise, np.nan)),
    role="choice",
)


def constant(node: Node) -> float | None:
    """The value of a number that is written out and has no name."""
    return float(node.value) if node.step.role == "literal" and node.dimension is not None else None


def dimension_of(node: Node) -> Dimension:
    assert node.dimension is not None, f"{node} is not a number"
    return node.dimension


def apply(step: Step, dimension: Dimension, *inputs: Node) -> Node:
    if all(constant(node) is not None for node in inputs):
        with np.errstate(all="ignore"):
            value = float(step.function(*(node.value for node in inputs)))
        if np.isfinite(value):
            graph, before = inputs[0].graph, inputs[0].graph.revision
            node = graph.literal(value + 0.0, dimension)
            if graph.revision > before:
                graph.folded[node] = step, inputs
            return node
    return step(*inputs, dimension=dimension)


def common_dimension(a: Node, b: Node) -> Dimension:
    """Of two like quantities. An angle that only one of them has is kept where it says what is counted."""
    first, second = dimension_of(a), dimension_of(b)
    if constant(a) == 0:
        return second
    if constant(b) == 0:
        return first
    return second if bool(second.angle) == second.is_rate and bool(first.angle) != first.is_rate else first


def add(a: Node, b: Node) -> Node:
    if constant(a) == 0 or constant(b) == 0:
        return a if constant(b) == 0 else b
    return apply(ADD, common_dimension(a, b), a, b)


def subtract(a: Node, b: Node) -> Node:
    if constant(a) == 0 or constant(b) == 0:
        return a if constant(b) == 0 else negate(b)
    return apply(SUBTRACT, common_dimension(a, b), a, b)


def negate(a: Node) -> Node:
    return a.inputs[0] if a.step is NEGATE and not a.name else apply(NEGATE, dimension_of(a), a)


def absolute(a: Node) -> Node:
    return apply(ABSOLUTE, dimension_of(a), a)


def multiply(a: Node, b: Node) -> Node:
    dimension = dimension_of(a) * dimension_of(b)
    for factor, other in ((a, b), (b, a)):
        if constant(factor) == 0:
            return a.graph.literal(0.0, dimension)
        if constant(factor) in (1, -1) and dimension_of(factor).exponents == RATIO.exponents:
            return other if constant(factor) == 1 else negate(other)
    return apply(MULTIPLY, dimension, a, b)


def divide(a: Node, b: Node) -> Node:
    dimension = dimension_of(a) / dimension_of(b)
    if constant(a) == 0 and constant(b) != 0:
        return a.graph.literal(0.0, dimension)
    if constant(b) == 1 and dimension_of(b).exponents == RATIO.exponents:
        return a
    return apply(DIVIDE, dimension, a, b)


def total(terms: Iterable[Node]) -> Node:
    return reduce(add, terms)


def hypot(*parts: Node) -> Node:
    present = [part for part in parts if constant(part) != 0] or [parts[0]]
    return absolute(present[0]) if len(present) == 1 else apply(HYPOT, dimension_of(present[0]), *present)
