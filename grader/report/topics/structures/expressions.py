"""The author's own arithmetic, as a label writes it and as a drawing follows it along a bar."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Node, ancestors, same
from grader.report.drawings.canvas import Canvas
from grader.report.drawings.lettering import numeral, symbol, width_of
from grader.report.drawings.numbers import Numbers, source_of
from grader.units import RATIO
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Point
from grader.vocabulary.structures.positions import running_distances, varying

_SUM, _PRODUCT, _AMOUNT, _ATOM = range(4)
_DEEPEST = 12
_WIDEST = 290
_POWERS = {2.0: "²", 3.0: "³", 4.0: "⁴"}


def values_along(node: Node, places: Array, numbers: Numbers, points: Sequence[Point]) -> Array:
    """A secret has its stand-in, unless it places the bar's own `points`: then the formula would not fit the bar."""
    model = numbers.problem.model
    moving, placing = varying(model), set(ancestors(*(part for point in points for part in point)))

    @cache
    def value(each: Node) -> Any:
        if origin := running_distances(model).get(each):
            return np.linalg.norm(places - [numbers.actual(part) for part in origin], axis=1)
        if each in moving:
            return each.step.function(*map(value, each.inputs))
        if each.dimension is None:
            return numbers.scope[each]
        return np.float64(numbers.actual(each) if each in placing else numbers.value(each))

    with np.errstate(all="ignore"):
        found = np.resize(np.asarray(value(node), float), len(places))
    return np.where(np.isfinite(found), found, 0.0)


class _Text(NamedTuple):
    """Without its sign, which is kept apart so that an arrow can give it."""

    size: str
    binding: int = _ATOM
    is_negative: bool = False

    def within(self, binding: int) -> str:
        return f"({self.size})" if self.binding < binding else self.size

    def signed(self, binding: int = _SUM) -> str:
        return _Text("−" + self.within(_PRODUCT), _SUM).within(binding) if self.is_negative else self.within(binding)


def _running(model: Model, origin: Point) -> str:
    origins = running_distances(model)
    return f"$s_{origin.name}$" if len(origins) > 1 and origin.name else "$s$"


def _leaf(node: Node, numbers: Numbers) -> _Text:
    if not numbers.may_print(node):
        return _Text(symbol(node.name) or "?")
    value = numbers.actual(node)
    for below in (1, 2, 3, 4) if op.dimension_of(node) == RATIO else ():
        if (above := round(abs(value) * below / math.pi)) and math.isclose(abs(value) * below, above * math.pi):
            return _Text(f"{above if above > 1 else ''}π" + f"/{below}" * (below > 1), _AMOUNT, value < 0)
    dimension = op.dimension_of(node)
    size = numeral(abs(value), 6) if not value or (dimension == RATIO and not dimension.angle) else numbers.size(node)
    return _Text(size, _AMOUNT if " " in size else _ATOM, value < 0)


def _text(node: Node, numbers: Numbers, depth: int = 0) -> _Text:
    model, step = numbers.problem.model, node.step
    if origin := running_distances(model).get(node):
        return _Text(_running(model, origin))
    is_fixed = node not in varying(model)
    is_arithmetic = step.role == "operator" or step.function is same
    is_sought = numbers.is_secret(node) and (node.name or not any(map(numbers.is_secret, node.inputs)))
    if is_fixed and (not is_arithmetic or numbers.is_stated(node) or is_sought):
        return _leaf(node, numbers)
    if depth > _DEEPEST:
        return _Text("…")
    parts = [
        _text(each, numbers, depth + (step.function is not same)) for each in node.inputs if each.dimension is not None
    ]
    first, last = parts[0], parts[-1]
    if step is op.NEGATE or step.function is same:
        return first._replace(is_negative=first.is_negative != (step is op.NEGATE))
    if step in (op.ADD, op.SUBTRACT):
        is_less = (last.is_negative != (step is op.SUBTRACT)) != first.is_negative
        return _Text(f"{first.size} {'−' if is_less else '+'} {last.within(_PRODUCT)}", _SUM, first.is_negative)
    if step is op.MULTIPLY:
        size = f"{first.within(_PRODUCT)} × {last.within(_PRODUCT)}"
        return _Text(size, _PRODUCT, first.is_negative != last.is_negative)
    if step is op.DIVIDE:
        return _Text(
            f"{first.within(_PRODUCT)} / {last.within(_AMOUNT)}", _PRODUCT, first.is_negative != last.is_negative
        )
    if step is op.POWER:
        return _Text(
            first.signed(_ATOM) + _POWERS.get(op.constant(node.inputs[1]) or 0, f"^{last.signed(_ATOM)}"), _AMOUNT
        )
    return _Text(f"{'√' if step.function is np.sqrt else step.title}({', '.join(each.signed() for each in parts)})")


def written(node: Node, numbers: Numbers, negated: bool = False) -> str:
    """In the numbers that the problem states, so nothing is worked out for the student. A secret has only its name."""
    text = _text(node, numbers)
    return "0" if text.size == "0" else text._replace(is_negative=text.is_negative != negated).signed()


def named(name: str, node: Node, numbers: Numbers, *, is_symbol: bool = True) -> str:
    """`k = 5 kN/m`, or just the author's name for one that is to be found."""
    text = written(node, numbers)
    if not is_symbol:
        return name if "?" in text else f"{name} {text}"
    if text == symbol(source_of(node).name) or "?" in text:
        return symbol(source_of(node).name or name)
    return f"${name}$ = {text}"


def in_short(text: str, name: str, notes: list[str]) -> str:
    """A formula that is too long for the drawing goes into the caption's `notes`, under a name."""
    if width_of(text) <= _WIDEST:
        return text
    name += "′" * sum(note.startswith(f"Here {name.strip('$')}") for note in notes)
    notes.append(f"Here {name} is {text}.".replace("$", ""))
    return name


def explain_distances(model: Model, canvas: Canvas, notes: Sequence[str]) -> Iterator[str]:
    for origin in running_distances(model).values():
        name = _running(model, origin)
        if canvas.letters(name) or any(note.startswith("Here") for note in notes):
            yield f"The distance {name.strip('$')} is measured from {origin.name or 'the start of the bar'}."
