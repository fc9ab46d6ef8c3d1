"""A built-in step as the arithmetic that a student does for it, read from the formula that the solution prints."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from grader import units
from grader.grading.guesses.quantities import Quantities
from grader.graph import arithmetic as op
from grader.graph.edits import Edit
from grader.graph.nodes import LITERAL, Array, Constant, Node, Step
from grader.vocabulary.basics.functions import SQRT, TRIGONOMETRIC

_TOKEN = re.compile(r"#\d+|\d+\.?\d*|\\left.|\\right.|\\[a-z]+|[^\s\\,]")
_CLOSING = {"{": "}", "(": ")", r"\left(": r"\right)", r"\left[": r"\right]", r"\left|": r"\right|"}


class _Reader:
    """Raises LookupError or ValueError at what is not plain arithmetic. Its nodes stay out of the graph."""

    def __init__(self, head: Node, latex: str) -> None:
        self.head, self.tokens = head, ["", *reversed(_TOKEN.findall(latex))]

    def _node(self, step: Step, dimension: units.Dimension, *inputs: Node) -> Node:
        return Node(self.head.graph, step, inputs, dimension, None)

    def _number(self, value: float) -> Node:
        return Node(self.head.graph, LITERAL, (), units.RATIO, None, detail=Constant(np.float64(value)))

    def _take(self, *tokens: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in tokens else ""

    def up_to(self, closing: str) -> Node:
        is_negative, node = self._take("-"), self._product()
        node = self._node(op.NEGATE, op.dimension_of(node), node) if is_negative else node
        while sign := self._take("+", "-"):
            node = self._node(op.ADD if sign == "+" else op.SUBTRACT, op.dimension_of(node), node, self._product())
        if self.tokens.pop() != closing:
            raise ValueError(closing)
        return node

    def _product(self) -> Node:
        node = self._power()
        while self._take(r"\cdot") or self.tokens[-1] not in ("", "+", "-", *_CLOSING.values()):
            other = self._power()
            node = self._node(op.MULTIPLY, op.dimension_of(node) * op.dimension_of(other), node, other)
        return node

    def _power(self) -> Node:
        base = self._atom()
        if not self._take("^"):
            return base
        power = self._atom()
        exponent = Fraction(op.constant(power) or 0).limit_denominator(100)
        return self._node(op.POWER, op.dimension_of(base) ** exponent, base, power)

    def _atom(self) -> Node:
        token = self.tokens.pop()
        if token in _CLOSING:
            inner = self.up_to(_CLOSING[token])
            return self._node(op.ABSOLUTE, op.dimension_of(inner), inner) if token.endswith("|") else inner
        if token == r"\frac":
            above, below = self._atom(), self._atom()
            return self._node(op.DIVIDE, op.dimension_of(above) / op.dimension_of(below), above, below)
        if token == r"\sqrt":
            inner = self._atom()
            return self._node(SQRT, op.dimension_of(inner) ** Fraction(1, 2), inner)
        if token[1:] in TRIGONOMETRIC:
            return self._node(TRIGONOMETRIC[token[1:]], units.RATIO, self._atom())
        if token.startswith("#") and (node := self.head.inputs[int(token[1:]) - 1]).dimension is not None:
            return node
        return self._number(math.pi if token == r"\pi" else float(token))


def opened(head: Node, known: Quantities) -> Node | None:
    """None unless the formula is plain arithmetic on numbers, and gives the step's own values."""
    if any(each.dimension is None and each.inputs for each in head.inputs):
        return None
    first = (known.sample[each] if each.dimension is None else known.values(each)[0] for each in head.inputs)
    try:
        top = _Reader(head, head.step.template(first)).up_to("")
    except (LookupError, ValueError, TypeError):
        return None
    return top if top not in head.inputs and np.allclose(known.values(top), known.values(head), 1e-6, 0) else None


def _value(node: Node, edits: Sequence[Edit], known: dict[Node, Array]) -> Array:
    if node in known:
        return known[node]
    if node.step is LITERAL:
        return node.value

    def edited(value: Array, slot: int | None) -> Array:
        for edit in edits:
            if edit.target is node and edit.slot == slot:
                value = edit.function(value, *(_value(each, (), known) for each in edit.inputs))
        return value

    inputs = (edited(_value(each, edits, known), slot) for slot, each in enumerate(node.inputs))
    return edited(node.step.function(*inputs), None)


def closed(head: Node, top: Node, edits: Sequence[Edit]) -> Edit:
    """Edits of the opened formula, as one of its step."""
    numbers = tuple(each for each in head.inputs if each.dimension is not None)
    return Edit(head, partial(_again, top, edits, numbers), numbers)


def _again(top: Node, edits: Sequence[Edit], numbers: Sequence[Node], _: Array, *values: Array) -> Array:
    return _value(top, edits, dict(zip(numbers, values, strict=True)))
