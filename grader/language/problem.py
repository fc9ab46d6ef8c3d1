"""A compiled problem: its givens, its asks, and the graph between them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from grader.errors import Source, Span
from grader.graph.nodes import Array, Node
from grader.language.givens import Given
from grader.language.stated import Stated
from grader.units import System, Unit, system_of
from grader.vocabulary.basics.choices import Choice
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Value

DEFAULT_TOLERANCE = 0.02
PLACEHOLDER = re.compile(r"\{\{\s*([^\W\d]\w*)\s*\}\}")
"""`{{name}}` in a text or a prompt."""

_FLOAT_NOISE = 1e-11
_MOST_LISTED = 12


@dataclass(frozen=True)
class Mistake:
    node: Node
    message: str
    credit: float  # a share of the ask's points


@dataclass(frozen=True)
class Component:
    """An ask that is `sign` times a vector's part along an axis of the model, or about it if the vector `turns`."""

    model: Model
    axis: int
    sign: int
    turns: bool


@dataclass(frozen=True, eq=False)
class Ask:
    """`absolute` and `modulo` are in the ask's unit, as are the values that its methods take.

    A yes-or-no ask has the values 1 and 0, and a choice its codes. A vector is marked by its `parts`, and its own node
    is its length. Each of the `others` is the same ask with another right answer, and is `second` to it.
    """

    name: str
    node: Node
    unit: Unit
    span: Span
    prompt: str = ""
    points: float = 1.0
    relative: float = 0.0
    absolute: float = 0.0
    unsigned: bool = False
    modulo: float = 0.0
    is_yes_no: bool = False
    choice: Choice | None = None
    expect: Node | None = None
    expect_span: Span | None = None
    mistakes: tuple[Mistake, ...] = ()
    component: Component | None = None
    parts: tuple[Ask, ...] = ()
    others: tuple[Ask, ...] = ()
    second: bool = False

    @property
    def scalars(self) -> tuple[Ask, ...]:
        """The asks of one value each that an answer to this is compared with."""
        return self.parts or (self, *self.others)

    @property
    def is_number(self) -> bool:
        return not (self.is_yes_no or self.choice or self.parts)

    @property
    def form(self) -> str:
        """How an answer that is no number is to be given. Options are sorted, as their order might give it away."""
        if self.parts:
            return f"(x, y, z) {self.unit.text}".rstrip()
        if self.choice is None:
            return "yes or no" * self.is_yes_no
        options = sorted(self.choice.options, key=str.casefold)
        return "one of: " + ", ".join(options) if len(options) <= _MOST_LISTED else "its name in the table"

    def chosen(self, reference: float) -> list[str]:
        """The options that are right."""
        return (
            [name for name in self.choice.options if name in self.choice.codes.names(reference)] if self.choice else []
        )

    def distance(self, value: Any, reference: Any) -> Array:
        """How far a value is from the nearest of those that count as the reference."""
        gaps = np.abs([value - reference, value + reference] if self.unsigned else [value - reference])
        if self.modulo:
            gaps = abs(gaps - self.modulo * np.round(gaps / self.modulo))
        return gaps.min(0)

    def allowance(self, reference: Any) -> Array:
        size = np.abs(reference)
        slack = _FLOAT_NOISE * (size + self.absolute + self.modulo)
        return np.maximum(self.relative * size, self.absolute) + slack

    def accepts(self, value: Any, reference: Any) -> Array:
        """Within tolerance, bounds included. Nothing is within tolerance of NaN or infinity."""
        if self.choice:
            return self.choice.codes.within(value, reference)
        with np.errstate(invalid="ignore"):
            return (self.distance(value, reference) <= self.allowance(reference)) & np.isfinite(reference)

    def show(self, reference: float, figures: int = 6) -> str:
        """With more figures if the tolerance needs them, so that what is shown always marks as correct."""
        if self.choice:
            return " or ".join(self.chosen(reference))
        if self.is_yes_no:
            return "yes" if reference else "no"
        while figures < 17 and not self.accepts(float(f"{reference:.{figures}g}"), reference):
            figures += 1
        return self.unit.show(reference, figures)


@dataclass(frozen=True)
class Shown:
    """A number or a vector that the text or a prompt shows."""

    nodes: tuple[Node, ...]
    unit: Unit
    span: Span


@dataclass(frozen=True)
class Requirement:
    node: Node
    span: Span


@dataclass(frozen=True, eq=False)
class Problem:
    id: str
    title: str
    text: str
    path: Path
    source: Source
    model: Model
    givens: dict[str, Given]
    asks: dict[str, Ask]
    requirements: tuple[Requirement, ...]
    shown: dict[str, Shown]
    names: dict[str, Value]  # everything that the author named
    units: dict[Node, Unit]  # where the author gave a named quantity its unit
    stated: Stated
    tolerance: float  # what it was compiled with, for asks where the spec states none

    @cached_property
    def scalars(self) -> list[Ask]:
        return [each for ask in self.asks.values() for each in ask.scalars]

    @property
    def varies(self) -> bool:
        return any(given.choices for given in self.givens.values())

    @property
    def system(self) -> System:
        return self.model.system

    @cached_property
    def written_units(self) -> list[Unit]:
        """Those of the spec's own givens and numbers, the givens' first."""
        numbers = (*self.model.written_units.items(), *self.model.bracket_units.items())
        own = [unit for node, unit in numbers if node.span and not node.span.source.is_shipped]
        return [*(given.unit for given in self.givens.values()), *own]

    @cached_property
    def shown_system(self) -> System:
        """That of its working and its drawings. A spec in inches is shown in them, though it has no `units US`."""
        systems = [system_of(unit) for unit in (*self.written_units, *(ask.unit for ask in self.scalars))]
        return "US" if systems.count("US") > systems.count("SI") else self.system
