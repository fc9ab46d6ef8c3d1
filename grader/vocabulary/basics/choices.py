"""A choice among named options, such as which member fails first."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import compress

import numpy as np

from grader.errors import spec_error, suggest
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Node, Step, same
from grader.symbols import name_latex
from grader.units import RATIO
from grader.vocabulary.core.dimensions import require_alike
from grader.vocabulary.core.model import Model, is_fixed, plumbing
from grader.vocabulary.core.values import Condition, Made, Value
from grader.vocabulary.core.words import word

TOPIC = "Choices"
MAX_OPTIONS = 100

_TIE = 1e-9


class Codes:
    """A node holds one number for each student, so each set of names that are right together is given a number."""

    def __init__(self) -> None:
        self._codes: dict[frozenset[str], int] = {}
        self._sets: dict[float, frozenset[str]] = {}

    def of(self, names: Iterable[str]) -> float:
        if not (chosen := frozenset(names)):
            return np.nan
        code = self._codes.setdefault(chosen, len(self._codes) + 1)
        self._sets[code] = chosen
        return float(code)

    def where(self, options: Sequence[str], is_right: Array) -> Array:
        """`is_right` has a last axis of the options."""
        patterns, index = np.unique(is_right.reshape(-1, len(options)), axis=0, return_inverse=True)
        codes = np.array([self.of(compress(options, pattern)) for pattern in patterns])
        return codes[index.ravel()].reshape(is_right.shape[:-1])

    def names(self, code: float) -> frozenset[str]:
        return self._sets.get(code, frozenset())

    def within(self, chosen: Array | float, right: Array | float) -> Array:
        """Whether all that was chosen is right."""

        def holds(ours: float, theirs: float) -> bool:
            return ours in self._sets and self._sets[ours] <= self.names(theirs)

        with np.errstate(invalid="ignore"):
            return np.vectorize(holds, [bool])(chosen, right)


class Choice(Made):
    """`node` is the code of the right options. Where one alone is right for everybody, it serves as that text."""

    noun = "a choice"

    def __init__(self, model: Model, options: Iterable[str], node: Node) -> None:
        self.model, self.options, self.node = model, tuple(dict.fromkeys(options)), node
        self.codes = codes_of(model)

    @property
    def result(self) -> Value:
        names = self.codes.names(float(self.model.nominal()[self.node])) if is_fixed(self.node) else frozenset()
        return next(iter(names)) if len(names) == 1 else self

    def code(self, name: str) -> Node:
        if name not in self.options:
            listed = "the options are " + ", ".join(f'"{each}"' for each in self.options[:12])
            raise spec_error(f'"{name}" is not one of the options', help=suggest(name, self.options, listed))
        return self.model.number(self.codes.of([name]))

    def includes(self, name: str) -> Condition:
        step = plumbing("comparison", lambda ours, right: self.codes.within(ours, right) + 0 * right, RATIO)
        return Condition(step(self.code(name), self.node))


def codes_of(model: Model) -> Codes:
    return model.once(Codes, Codes)


def as_choice(model: Model, value: Choice | str) -> Choice:
    return value if isinstance(value, Choice) else Choice(model, [value], model.number(codes_of(model).of([value])))


def either_choice(model: Model, holds: Condition, then: Choice | str, otherwise: Choice | str) -> Choice:
    first, second = as_choice(model, then), as_choice(model, otherwise)
    node = op.IF(holds.node, second.node, first.node, dimension=RATIO)
    return Choice(model, (*first.options, *second.options), node)


def _extreme(model: Model, sign: int, title: str, values: dict[str, Node]) -> Choice:
    if len(values) < 2:
        raise spec_error("name at least two options", help="as in `which_least(AB = n_AB, BC = n_BC)`")
    if len(values) > MAX_OPTIONS:
        raise spec_error(f"there are {len(values):,} options here, over the limit of {MAX_OPTIONS}")
    for value in values.values():
        require_alike(next(iter(values.values())), value, "compare")
    options, codes = list(values), codes_of(model)

    def choose(*numbers: Array) -> Array:
        best = sign * reduce(np.maximum, (sign * number for number in numbers))
        return codes.where(options, np.stack([np.isclose(each, best, _TIE, 0) for each in numbers], -1))

    shown = [
        Step(name, same, value.dimension, name_latex(name), role="stated")(value) for name, value in values.items()
    ]
    return Choice(model, options, plumbing(title, choose, RATIO)(*shown))


@word(TOPIC)
def which_least(model: Model, /, **option: Node) -> Choice:
    """The name of the least, as in `which_least(AB = n_AB, "the pin" = n_pin)`. In a tie, each is right."""
    return _extreme(model, -1, "the least decides", option)


@word(TOPIC)
def which_greatest(model: Model, /, **option: Node) -> Choice:
    """The name of the greatest, signs included. In a tie, each is right."""
    return _extreme(model, 1, "the greatest decides", option)
