"""Which asks can follow from which, and by what routes. This depends on the problem alone."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations, product
from typing import Any

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.control import affected_by
from grader.graph.edits import Edit
from grader.graph.nodes import LAST_STEP, SCOPED, USUAL_ROUTE, Array, Function, Node, Rewrite, Slip, ancestors
from grader.language.problem import Ask, Problem
from grader.vocabulary.stress.bar_stresses import TXY
from grader.vocabulary.structures.structure import Structure

Route = tuple[Rewrite, ...]

_MOST_ROUTES = 24
_MOST_SOURCES = 12
_FEW_VALUES = 300
_MOST_PLACES = 6  # at which one slip is tried separately


def underlying(node: Node) -> Node:
    """The quantity behind a change of sign: whoever asks for `-reaction(A).y` is asking for that reaction."""
    while node.step in (op.NEGATE, op.ABSOLUTE, TXY) and node.inputs[0].step.role not in ("given", "literal"):
        node = node.inputs[0]
    return node


@dataclass(frozen=True)
class Link:
    """What one ask may be worked out from. `sources` come in the order of the calculation."""

    ask: Ask
    sources: tuple[Ask, ...]
    usual: Route  # where a hand calculation differs from the reference's
    routes: tuple[Route, ...]  # other right ways, each on top of that; the first is empty
    all_sources: tuple[Ask, ...]  # those of all the problem's asks

    @cached_property
    def selections(self) -> list[tuple[Ask, ...]]:
        """Which of their earlier answers a student may have used, other than all of them. Not every subset: it is
        rare to use a few at random, and each guess that is tried is one more that a wrong answer may hit by chance.
        """
        return _selections(self.sources[-_MOST_SOURCES:])

    @cached_property
    def selected(self) -> dict[Ask, Array]:
        """For each source, a column that says which trials use it: one has all the sources, and others `selections`.

        Unless a problem is very long, all its asks have the same trials, and so can share their steps.
        """
        is_common = len(self.all_sources) <= _MOST_SOURCES
        trials = [self.all_sources, *_selections(self.all_sources)] if is_common else [self.sources, *self.selections]
        return {source: np.array([[source in some] for some in trials]) for source in self.sources}

    @cached_property
    def slips(self) -> list[tuple[Slip, Route]]:
        """Each known slip on the way to this ask: made wherever it can be, in each kind of step, and at each place."""
        places: dict[tuple[Slip, int], list[Rewrite]] = {}
        for node in ancestors(self.ask.node):
            seen: dict[Slip, int] = {}
            for rewrite in node.rewrites():
                if rewrite.slip:
                    seen[rewrite.slip] = seen.get(rewrite.slip, 0) + 1
                    places.setdefault((rewrite.slip, seen[rewrite.slip]), []).append(rewrite)
        return [(slip, route) for (slip, _), rewrites in places.items() for route in _ways_to_slip(rewrites)]

    @cached_property
    def moving(self) -> frozenset[Node]:
        """The steps that a search or an assumption on the way works out again."""
        found: set[Node] = set()
        for node in ancestors(self.ask.node):
            if node.step.role in SCOPED:
                varied = (node.equation.variable,) if node.step.role == "root" else node.assumed
                inside = ancestors(*node.inputs)
                inside += [source for step in inside for each in step.alternatives for source in each.inputs]
                found.update(node.graph.dependents(frozenset(varied)).intersection(inside))
        return frozenset(found)

    @cached_property
    def _before_solver(self) -> frozenset[Node]:
        """All that goes into a structure's equilibrium, diagrams or deflections, which are the costly steps."""
        solved = (node for node in ancestors(self.ask.node) if isinstance(node.owner, Structure) and not node.dimension)
        return frozenset(ancestors(*solved))

    def goes_apart(self, edits: Iterable[Edit], values: int) -> bool:
        """Whether these would take too many other trial values with them through the solver."""
        return values > _FEW_VALUES and any(edit.target in self._before_solver for edit in edits)

    @cached_property
    def slips_as_edits(self) -> list[tuple[Edit, ...] | None]:
        """For each of `slips`. None for one that must be tried alone."""
        edits = (
            tuple(Edit(each.target, partial(_instead, each.function), each.inputs) for each in route)
            for _, route in self.slips
        )
        return [each if self.can_vary(each, whole=True) else None for each in edits]

    @cached_property
    def moving_with_slips(self) -> frozenset[Node]:
        """Also what a slip reads at one place, having spoilt it at another."""
        found = set(self.moving)
        for _, route in self.slips:
            spoilt = self.ask.node.graph.dependents(frozenset(each.target for each in route))
            found.update(*(spoilt.intersection(each.inputs, each.target.inputs) for each in route))
        return frozenset(found)

    def can_vary(self, edits: Iterable[Edit], whole: bool = False) -> bool:
        """Whether these can be tried beside others: they change numbers, and whatever they read is at hand.

        An edit that gives the `whole` value of its target may also read what is no number.
        """
        return all(
            (edit.slot is not None or edit.target.dimension is not None)
            and all(
                (whole or node.dimension is not None)
                and node in edit.target.inputs
                and edit.target.step.role not in SCOPED
                for node in self.moving.intersection(edit.inputs)
            )
            for edit in edits
        )


def _selections(sources: tuple[Ask, ...]) -> list[tuple[Ask, ...]]:
    sizes = range(1, len(sources))
    if len(sources) <= 3:
        return [some for size in sizes for some in combinations(sources, size)]
    up_to = [sources[:size] for size in reversed(sizes)]
    return list(dict.fromkeys([*up_to, *combinations(sources, 1), *combinations(sources, len(sources) - 1)]))


def _instead(function: Function, _: Array, *inputs: Any) -> Any:
    return function(*inputs)


def _ways_to_slip(rewrites: list[Rewrite]) -> list[Route]:
    graph = rewrites[0].target.graph
    # One slip is not made twice over in the same number.
    later = graph.dependents(frozenset(user for each in rewrites for user in each.target.users))
    first = tuple(each for each in rewrites if each.target not in later) or tuple(rewrites)
    by_step = [tuple(other for other in rewrites if other.target.step is each.target.step) for each in rewrites]
    rest = tuple(each for each in rewrites if each not in first)
    alone = [(each,) for each in rewrites] if len(rewrites) <= _MOST_PLACES else []
    return [route for route in dict.fromkeys([first, rest, *by_step[:_MOST_PLACES], *alone]) if route]


def _routes(ask: Ask, asked: set[Node]) -> tuple[Route, ...]:
    named: dict[str, list[Rewrite]] = {}
    own = underlying(ask.node)
    for node in ancestors(ask.node):
        for rewrite in node.alternatives:
            if rewrite.route not in ("", USUAL_ROUTE, LAST_STEP):
                named.setdefault(rewrite.route, []).append(rewrite)
    # A student who worked out something that is asked for, by whatever route, has written it down.
    useful = [
        tuple(rewrites)
        for rewrites in named.values()
        if any(each.target is own for each in rewrites) or not any(each.target in asked for each in rewrites)
    ]
    pairs = [
        first + second
        for first, second in product(useful, useful)
        if _feeds(first, second) and not _feeds(second, first)
    ]
    last = [(each,) for each in own.alternatives if each.route == LAST_STEP]
    return ((), *last, *useful, *pairs)[:_MOST_ROUTES]


def _feeds(first: Route, second: Route) -> bool:
    inputs = [source for each in second for source in each.inputs]
    return not {each.target for each in first}.isdisjoint(ancestors(*inputs))


def reaches(source: Node, targets: Iterable[Node]) -> bool:
    return not affected_by(source).isdisjoint(targets)


def links(problem: Problem) -> list[Link]:
    """One for each ask, in the order of the calculation; where either of two can come first, as they are asked."""
    return problem.model.once(Link, lambda: _links(problem))


def _links(problem: Problem) -> list[Link]:
    asks = list(problem.scalars)
    asked = {underlying(ask.node) for ask in asks}
    routes = {ask: _routes(ask, asked) for ask in asks}
    needs = {ask: {ask.node, *(n for route in routes[ask] for each in route for n in each.inputs)} for ask in asks}
    feeding = {
        ask: {
            source
            for source in asks
            if source.is_number
            and not source.second
            and underlying(source.node) is not underlying(ask.node)
            and reaches(underlying(source.node), needs[ask])
        }
        for ask in asks
    }
    ordered: list[Ask] = []
    while asks:
        waits = (ask for ask in asks if all(other not in feeding[ask] or ask in feeding[other] for other in asks))
        ordered.append(next(waits, asks[0]))
        asks.remove(ordered[-1])
    sources = {ask: tuple(each for each in ordered[:rank] if each in feeding[ask]) for rank, ask in enumerate(ordered)}
    all_sources = tuple(ask for ask in ordered if any(ask in some for some in sources.values()))
    return [Link(ask, sources[ask], _usual(ask), routes[ask], all_sources) for ask in ordered]


def _usual(ask: Ask) -> Route:
    return tuple(each for node in ancestors(ask.node) for each in node.alternatives if each.route == USUAL_ROUTE)
