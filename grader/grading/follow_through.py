"""Follow-through credit: a wrong answer that is right, given the student's own earlier answers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from grader.grading.links import Link, Route, reaches, underlying
from grader.grading.trials import Trials
from grader.graph.nodes import Array
from grader.language.problem import Ask
from grader.language.solution import Solution

# An earlier answer further than this from its reference is an invented number, unless something explains it.
PLAUSIBLE_FACTOR = 10
_FEW = 50  # students, up to which a trial costs the same for many as for one


def is_plausible(answer: Array, reference: Array) -> Array:
    with np.errstate(all="ignore"):
        ratio = abs(answer / reference)
    return np.asarray((ratio * PLAUSIBLE_FACTOR >= 1 - 1e-9) & (ratio <= PLAUSIBLE_FACTOR * (1 + 1e-9)))


def is_round(answer: Array, figures: int) -> Array:
    """Where it has only zeros after so many figures."""
    with np.errstate(all="ignore"):
        digits = abs(answer) / 10.0 ** (np.floor(np.log10(abs(answer))) + 1 - figures)
    return np.asarray(abs(digits - np.round(digits)) < 1e-9)


def carried(ask: Ask, solution: Solution, answer: Array, usable: Array) -> Array:
    """What later steps may be worked from: the underlying quantity in SI, or NaN."""
    reference = solution.answers[ask.name]
    with np.errstate(all="ignore"):
        usable = usable & (answer != 0)
        if ask.unsigned:
            answer = np.where(reference == 0, answer, np.copysign(answer, reference))
        if ask.modulo:
            answer = answer - ask.modulo * np.round((answer - reference) / ask.modulo)
        flipped = solution.values(underlying(ask.node)) * solution.values(ask.node) < 0
        return np.where(usable, ask.unit.to_si(answer), np.nan) * np.where(flipped, -1, 1)


def same_quantity(source: Ask, trials: Trials) -> Array:
    """Where the ask is the source under another name, such as the torque at two cuts of one span."""
    node, other = underlying(trials.ask.node), underlying(source.node)
    alike = np.zeros(len(trials.rows), bool)
    if node.step is other.step or node.step.role in ("operator", "stated", "choice"):
        size = abs(trials.scope[other])
        alike = alike | np.isclose(abs(trials.scope[node]), size, rtol=1e-9, atol=0)
    if alike.any():
        probe = replace(trials, carried={source: 1.37 * trials.scope[other] + 0 * trials.reference})
        alike &= np.isclose(abs(trials.ask.unit.to_si(probe.value([source]))), 1.37 * size, rtol=1e-9, atol=0)
    return alike


def without_aliases(trials: Trials) -> Trials:
    """Also without the answers that none of these students has."""
    kept = {source: values for source, values in trials.carried.items() if not np.isnan(values).all()}
    return replace(trials, carried={s: np.where(same_quantity(s, trials), np.nan, v) for s, v in kept.items()})


def departures(trials: Trials) -> dict[Ask, Array]:
    """Where each carried answer is other than its reference."""
    true = {source: trials.scope[underlying(source.node)] for source in trials.carried}
    return {source: abs(own - true[source]) > 1e-7 * abs(true[source]) for source, own in trials.carried.items()}


def _nearest_used(trials: Trials, sources: Sequence[Ask], route: Route, value: Array) -> dict[Ask, Array]:
    """Who used which answer to reach this value. Those that it can do without are dropped, the earliest first."""
    departs = departures(trials)
    used = {source: departs[source] for source in sources if departs[source].any()}
    for source in used:
        kept = trials.carried[source]
        others = np.any([where for other, where in used.items() if other is not source], 0)
        if (droppable := used[source] & others).any():
            without = trials.value([other for other in sources if other is not source], route)
            droppable &= ~trials.differs(without, value)
            used[source] = used[source] & ~droppable
            trials = replace(trials, carried={**trials.carried, source: np.where(droppable, np.nan, kept)})
    return used


class FollowThrough:
    """`found` maps a row to the earlier answers that it follows from. If `strict`, every match must be close."""

    def __init__(self, link: Link, trials: Trials, strict: bool = False) -> None:
        self.link = link
        self._strict = strict
        self.found: dict[int, tuple[Ask, ...]] = {}
        departs = departures(trials)
        if departs and (trials := trials.only(np.any(list(departs.values()), 0))).rows.size:
            self._search(trials)

    def _routes(self, sources: Sequence[Ask]) -> list[Route]:
        """Those by which these answers can make a difference."""
        nodes = [underlying(source.node) for source in sources]

        def matters(route: Route) -> bool:
            needs = [[*each.inputs, each.target] for each in route[:1] + route[-1:]] or [[self.link.ask.node]]
            return all(any(reaches(node, targets) for node in nodes) for targets in needs)

        return [self.link.usual + route for route in self.link.routes if matters(route)]

    def _guesses(self, own: Sequence[Ask]) -> Iterator[tuple[tuple[Ask, ...], list[Route]]]:
        selections = [tuple(source for source in some if source in own) for some in (own, *self.link.selections)]
        for count, sources in enumerate(filter(None, dict.fromkeys(selections))):
            routes, skip = self._routes(sources), len(self.link.usual)
            yield sources, routes + [route[skip:] for route in routes if skip and not count]

    def _search(self, trials: Trials) -> None:
        """First from all the earlier answers, within the ask's tolerance. Further guesses must match to the figure."""
        everything = list(trials.carried)
        pending = np.ones(len(trials.rows), bool)
        for route in self._routes(everything):
            pending &= ~self._record(trials, everything, route, trials.value(everything, route), pending)
            if not pending.any():
                return
        trials = trials.only(pending)
        # An answer that equals its reference tells nothing more, and would only hide the effect of those before it.
        departs = departures(trials)
        own = {s: np.where(departs[s], values, np.nan) for s, values in trials.carried.items() if departs[s].any()}
        trials, pending = replace(trials, carried=own), pending[pending]
        guesses = list(self._guesses(list(own)))
        if len(trials.rows) <= _FEW and len(guesses) > 2 and not (pending := self._may_match(trials, guesses)).any():
            return
        for count, (sources, routes) in enumerate(guesses):
            moved = np.full(len(trials.rows), bool(count))
            for route in routes:
                value = trials.value(sources, route)
                moved |= ~np.isclose(value, trials.reference, rtol=1e-9, atol=0)
                pending &= ~self._record(trials, sources, route, value, pending & trials.closely(value))
            # Where all the answers together change nothing, no selection of them will.
            pending &= moved
            if not pending.any():
                return
            if pending.sum() * 2 < len(pending):
                trials, pending = trials.only(pending), pending[pending]

    def _may_match(self, trials: Trials, guesses: Sequence[tuple[tuple[Ask, ...], list[Route]]]) -> Array:
        """Whom any of the guesses fits, with all those of a route tried at once."""
        found = np.zeros(len(trials.rows), bool)
        stacked = {source: np.where(self.link.selected[source], own, np.nan) for source, own in trials.carried.items()}
        many = replace(trials, carried=stacked)
        for route, uses in Counter(route for _, routes in guesses for route in routes).items():
            is_once = uses == 1 and route in guesses[0][1]
            values = (trials if is_once else many).value(stacked, route)
            found |= np.atleast_2d(trials.closely(values)).any(0)
        return found

    def _record(self, trials: Trials, sources: Sequence[Ask], route: Route, value: Array, among: Array) -> Array:
        matched = among & trials.ask.accepts(trials.answer, value) & trials.differs(value, trials.reference)
        if self._strict:
            matched &= trials.closely(value, 0.006)
        if matched.any() and route != self.link.usual:
            # A route counts only where it is a right one: from the true values it must lead to the reference.
            some = trials.only(matched)
            matched[matched.copy()] = ~some.differs(some.value((), route), some.reference)
        if matched.any():
            trials = trials.only(matched)
            used = _nearest_used(trials, sources, route, value[matched])
            for index, row in enumerate(trials.rows.tolist()):
                self.found[row] = tuple(source for source, where in used.items() if where[index])
        return matched
