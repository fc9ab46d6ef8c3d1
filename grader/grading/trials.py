"""One ask, worked out again for some students with their own earlier answers, by another route, or with a slip."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce

import numpy as np

from grader.errors import SpecError
from grader.grading.links import Route, underlying
from grader.graph.edits import Edit, Variations
from grader.graph.nodes import Array, Node, Rewrite, ancestors, replaced, same
from grader.graph.scope import Scope
from grader.language.problem import Ask

# What rounding on the way may add to the rounding of the answer itself.
WORKING_ERROR = 0.0025


@dataclass(frozen=True)
class Trials:
    """Every array has an entry for each of `rows`. `carried` is in SI, and NaN where an answer is not carried."""

    ask: Ask
    scope: Scope
    rows: Array
    reference: Array
    answer: Array
    figures: Array
    carried: Mapping[Ask, Array]

    def only(self, keep: Array) -> Trials:
        if keep.all():
            return self
        index = np.flatnonzero(keep)
        return replace(
            self,
            scope=self.scope.subset(index) if index.size else self.scope,  # nothing is tried on nobody
            rows=self.rows[index],
            reference=self.reference[index],
            answer=self.answer[index],
            figures=self.figures[index],
            carried={ask: values[index] for ask, values in self.carried.items()},
        )

    def not_among(self, rows: Container[int]) -> Array:
        return np.array([row not in rows for row in self.rows.tolist()], bool)

    def is_right(self, source: Ask) -> Array:
        """Where an earlier answer is carried, and was marked correct."""
        own, true = self.carried[source], self.scope[underlying(source.node)]
        return source.accepts(source.unit.from_si(own), source.unit.from_si(true))

    @property
    def has_wrong_source(self) -> Array:
        wrong = (~np.isnan(values) & ~self.is_right(source) for source, values in self.carried.items())
        return np.asarray(reduce(np.logical_or, wrong, np.zeros(len(self.rows), bool)))

    def wrong_sources(self, column: int) -> tuple[Ask, ...]:
        """Of one student, the nearest alone where one was worked from another."""
        wrong = [s for s, values in self.carried.items() if not (np.isnan(values[column]) or self.is_right(s)[column])]
        behind = set(ancestors(*(node for source in wrong for node in underlying(source.node).inputs)))
        return tuple(source for source in wrong if underlying(source.node) not in behind) or tuple(wrong)

    def own(self, sources: Iterable[Ask]) -> dict[Node, Array]:
        values: dict[Node, Array] = {}
        for source in sources:
            # Of two asks for one quantity, the later counts where it is answered.
            quantity, own = underlying(source.node), self.carried[source]
            values[quantity] = replaced(values[quantity], own) if quantity in values else own
        return values

    def value(
        self,
        sources: Iterable[Ask] = (),
        route: Route = (),
        node: Node | None = None,
        factors: Mapping[Node, Array | float] | None = None,
    ) -> Array:
        """In the ask's unit. NaN where the trial has no value, which matches nothing."""
        try:
            trial = self.scope.replacing(self.own(sources), route, as_it_stands=True, factors=factors)
            value = trial[node or self.ask.node]
        except SpecError:  # too much work for one guess
            value = np.nan
        return np.broadcast_to(self.ask.unit.from_si(value), (*np.shape(value)[:-1], len(self.rows)))

    def varied(
        self,
        edits: Sequence[Sequence[Edit]],
        sources: Iterable[Ask],
        route: Route,
        kept: Iterable[Node],
        moving: frozenset[Node],
    ) -> Array:
        """(trials, students): the same with each set of edits, which leave the `kept` nodes as they would be."""
        own = self.own(sources)
        try:
            unedited = self.scope.replacing(own, route, as_it_stands=True) if own else self.scope
            route += tuple(Rewrite(node, partial(same, unedited[node]), ()) for node in kept if node not in moving)
            variations = Variations(edits, len(self.rows), unedited.__getitem__, moving)
            value = self.scope.replacing(own, route, as_it_stands=True, variations=variations)[self.ask.node]
        except SpecError:
            value = np.nan
        return np.broadcast_to(self.ask.unit.from_si(value), (len(edits), len(self.rows)))

    @cached_property
    def last_place(self) -> Array:
        """Of each answer. One typed to fewer than three figures is held to three all the same."""
        with np.errstate(all="ignore"):
            return np.asarray(10.0 ** (np.floor(np.log10(abs(self.answer))) + 1 - np.maximum(self.figures, 3)))

    def closely(self, value: Array, working_error: float = WORKING_ERROR) -> Array:
        """Whether the answer is this value, rounded."""
        with np.errstate(all="ignore"):
            return self.ask.distance(self.answer, value) <= self.last_place / 2 + working_error * abs(self.answer)

    def differs(self, value: Array, other: Array) -> Array:
        """By enough to be told from the rounding of the answers that went in."""
        with np.errstate(invalid="ignore"):
            return ~(self.ask.distance(value, other) <= self.ask.allowance(other) / 10)
