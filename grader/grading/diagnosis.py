"""Naming what a wrong answer matches, by weighing each cause against the others and against plain chance."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from grader.grading.follow_through import departures, is_round
from grader.grading.guesses.kinds import SHARES
from grader.grading.guesses.quantities import quantities
from grader.grading.guesses.screening import guesses, values_of
from grader.grading.links import Link, Route, underlying
from grader.grading.slips import NOMINAL_GIVENS, slip_values
from grader.grading.trials import Trials
from grader.graph.nodes import Array, Slip
from grader.language.problem import PLACEHOLDER, Ask, Mistake, Problem
from grader.vocabulary.basics.sections import DIAMETER_FOR_RADIUS, RADIUS_FOR_DIAMETER

_KNOWN = 0.04  # the chance of a declared slip
_BELIED = 0.001  # that of one which an earlier, right answer would have shown
_OF_INPUTS = (DIAMETER_FOR_RADIUS.id, RADIUS_FOR_DIAMETER.id)
_REPEATED = 8  # times likelier, for a kind of error that the sheet has already
_SURE = 0.8  # the share of all the weight that the causes named must have between them
_RIVAL = 0.3  # of the likeliest cause's weight, for another to be named beside it
_ROUND_FIT = 100
_MOST_NAMED = 3
_MOST_UNEXPLAINED = 1  # earlier answers, beyond which a sheet is too far gone for guesses
_BLOCK = 200_000  # trial values at a time


@dataclass
class Diagnosis:
    """With neither a mistake nor a slip, the answer has a cause, but which cannot be told."""

    mistake: Mistake | None = None
    slips: list[Slip] = field(default_factory=list)
    on_own_values: bool = False
    is_guess: bool = False  # no mistake or declared slip fits
    is_harmless: bool = False  # from the true values it gives the reference, as a check left out may


@dataclass
class History:
    """What each student's earlier answers have shown."""

    unexplained: Array
    slips: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))


class _Cause(NamedTuple):
    slip: Slip
    weight: float
    is_known: bool  # a declared slip, which is named wherever it fits
    on_own_values: bool
    is_harmless: bool = False


def _fit(trials: Trials, values: Array, columns: Array) -> Array:
    """The density of each answer about a value, by its logarithm. More figures make a hit rarer, and worth more."""
    answer, figures = trials.answer[columns], np.clip(trials.figures[columns], 3, 5)
    miss = trials.ask.distance(answer, values) / abs(answer)
    typing = trials.last_place[columns] / abs(answer) / math.sqrt(12)
    density = np.zeros(len(columns))
    # Most students work to as many figures as they type. Some work to three, and a difference magnifies rounding.
    for share, working in ((0.55, 10.0**-figures), (0.25, 0.0008), (0.2, 0.0025)):
        spread = np.hypot(typing, working)
        density += share * np.exp(-((miss / spread) ** 2) / 2) / (spread * math.sqrt(math.tau))
    # Round givens lead to round numbers by many ways, so to hit one of two figures says less.
    return np.where(is_round(answer, 2), np.minimum(density, _ROUND_FIT), density)


def _by_chance(answer: Array, right: Array) -> Array:
    """The same for all that cannot be named, such as slips of arithmetic. These mostly land near the right value."""
    with np.errstate(all="ignore"):
        off = np.nan_to_num(abs(np.log(abs(answer / right))), nan=1, posinf=1)
    return np.asarray(
        (0.25 * np.exp(-((off / 0.5) ** 2)) + 0.1 / (1 + (off / 2.5) ** 4)) * np.where(answer * right < 0, 0.3, 1)
    )


def diagnose(problem: Problem, link: Link, trials: Trials, nominal: float, history: History) -> dict[int, Diagnosis]:
    """By row, for those whose answer matches something. `nominal` is the answer to the nominal givens."""
    mistakes = _mistakes(trials)
    found = {row: Diagnosis(mistake, on_own_values=own) for row, (mistake, own) in mistakes.items()}
    # A zero says nothing of how it was reached.
    if not link.ask.is_number or not (trials := trials.only(trials.answer != 0)).rows.size:
        return found
    causes: dict[int, list[_Cause]] = defaultdict(list)
    for row, cause in _known(problem, link, trials, nominal):
        causes[row].append(cause)
    is_open = trials.not_among(found) & (history.unexplained[trials.rows] <= _MOST_UNEXPLAINED)
    for row, cause in _guessed(problem, link, trials.only(is_open)):
        is_repeated = cause.slip.id in history.slips.get(row, ())
        causes[row].append(cause._replace(weight=cause.weight * _REPEATED) if is_repeated else cause)
    if not causes:
        return found
    chance = _by_chance(trials.answer, trials.reference) * (1 + history.unexplained[trials.rows])
    for column, row in enumerate(trials.rows.tolist()):
        if row in causes and (named := _weighed(causes[row], chance[column])) is not None:
            slips = [_filled(problem, cause.slip, trials, column) for cause in named]
            own = all(cause.on_own_values for cause in named)
            is_guess = not any(cause.is_known for cause in named)
            is_harmless = any(cause.is_harmless for cause in causes[row])
            found.setdefault(row, Diagnosis(None, [], own, is_guess, is_harmless)).slips = slips
    return found


def _filled(problem: Problem, slip: Slip, trials: Trials, column: int) -> Slip:
    if not (slip.matches and PLACEHOLDER.search(slip.advice)):
        return slip
    shown = quantities(problem).filled
    return replace(slip, advice=PLACEHOLDER.sub(lambda name: shown(name[1], trials.scope, column), slip.advice))


def _weighed(causes: Sequence[_Cause], chance: float) -> list[_Cause] | None:
    """Those to name: none if too many fit, and None if chance explains the answer as well as they do."""
    by_id: dict[str, list[_Cause]] = defaultdict(list)
    for cause in sorted(causes, key=lambda cause: (not cause.is_known, -cause.weight)):
        by_id[cause.slip.id].append(cause)
    kinds = sorted(map(_as_one, by_id.values()), key=lambda cause: -cause.weight)
    best, total = kinds[0].weight, sum(cause.weight for cause in kinds)
    if known := [cause for cause in kinds if cause.is_known]:
        # Only one far better fit is named beside a declared slip, and nothing beside one that earns points.
        least = math.inf if any(cause.slip.credit for cause in known) else 2 * known[0].weight
        return known + [cause for cause in kinds[:1] if cause.weight > least]
    if total < _SURE * (total + chance):
        return None
    named = [cause for cause in kinds[:_MOST_NAMED] if cause.weight >= _RIVAL * best]
    return named if sum(cause.weight for cause in named) >= _SURE**2 * (total + chance) else []


def _as_one(causes: Sequence[_Cause]) -> _Cause:
    """Of one kind, at several places. Where none stands out, the advice names none."""
    first, total = causes[0], sum(cause.weight for cause in causes)
    if first.is_known:
        return first._replace(slip=replace(first.slip, credit=min(c.slip.credit for c in causes if c.is_known)))
    here = sum(cause.weight for cause in causes if cause.slip == first.slip)
    general = next((kind for kind in SHARES if kind.id == first.slip.id), first.slip)
    return first._replace(slip=first.slip if here >= 0.7 * total else general, weight=total)


def _starts(trials: Trials) -> Iterator[tuple[Trials, list[Ask]]]:
    """From the true values, and then from their own for those who have any."""
    yield trials, []
    departs = list(departures(trials).values())
    if departs and (own := trials.only(np.any(departs, 0))).rows.size:
        yield own, list(own.carried)


def _mistakes(trials: Trials) -> dict[int, tuple[Mistake, bool]]:
    found: dict[int, tuple[Mistake, bool]] = {}
    for some, sources in _starts(trials) if trials.ask.mistakes else ():
        is_own = some.has_wrong_source if sources else np.zeros(len(some.rows), bool)
        for mistake in trials.ask.mistakes:
            for column in np.flatnonzero(trials.ask.accepts(some.answer, some.value(sources, node=mistake.node))):
                found.setdefault(int(some.rows[column]), (mistake, bool(is_own[column])))
    return found


def _known(problem: Problem, link: Link, trials: Trials, nominal: float) -> Iterator[tuple[int, _Cause]]:
    ask, named = link.ask, set()
    matched = trials.closely(np.array(nominal)) & ~ask.accepts(nominal, trials.reference)
    for row in trials.rows[matched].tolist():
        named.add(row)
        yield row, _Cause(NOMINAL_GIVENS, math.inf, True, False)
    for some, sources in _starts(trials):
        # A slip on top of earlier errors is a long shot, so it needs three figures to go on.
        if sources and not (some := some.only(some.not_among(named) & (some.figures >= 3))).rows.size:
            return
        slips, values, right = slip_values(problem, link, some, sources)
        if not (hits := some.closely(values)).any():
            continue
        is_own = some.has_wrong_source & bool(sources)
        for index in np.flatnonzero(hits.any(1)).tolist():
            (slip, route), value, columns = slips[index], values[index], np.flatnonzero(hits[index])
            columns = columns[~ask.accepts(value[columns], right[columns])]
            chances = _chances(some, columns, () if sources else route)
            fits = _fit(some, value[columns], columns)
            is_harmless = is_own[columns]
            if route and is_harmless.any():
                few = some.only(np.isin(np.arange(len(some.rows)), columns))
                is_harmless = is_harmless & np.isclose(few.value((), route), few.reference, rtol=1e-9, atol=0)
            found = (some.rows[columns], chances, fits, is_own[columns], is_harmless & bool(route))
            for row, chance, fit, own, harmless in zip(*(each.tolist() for each in found), strict=True):
                named.update([row] if chance == _KNOWN else [])
                yield row, _Cause(slip, chance * fit, chance == _KNOWN, own, harmless)


def _chances(trials: Trials, columns: Array, route: Route) -> Array:
    """Of a declared slip, which is less where it would have spoilt an earlier answer that is right."""
    chances, targets = np.full(len(columns), _KNOWN), {each.target for each in route}
    reach = trials.scope.graph.dependents(frozenset(targets))
    # One may have I right and yet use J. But a radius goes into an answer, which shows which was taken.
    reach -= {each.target for each in route if each.slip and each.slip.id not in _OF_INPUTS}
    between = [source for source in trials.carried if underlying(source.node) in reach]
    if between and columns.size:
        some = trials.only(np.isin(np.arange(len(trials.rows)), columns))
        slipped = some.scope.replacing(rewrites=route)
        for source in between:
            value, true = (source.unit.from_si(scope[source.node]) for scope in (slipped, some.scope))
            chances[some.is_right(source) & ~source.accepts(value, true)] = _BELIED
    return chances


def _guessed(problem: Problem, link: Link, trials: Trials) -> Iterator[tuple[int, _Cause]]:
    is_complete = np.full(len(trials.rows), len(trials.carried) == len(link.sources))
    for values in trials.carried.values():
        is_complete &= ~np.isnan(values)
    for complete in (True, False):
        if not (group := trials.only(is_complete == complete)).rows.size:
            continue
        tried = guesses(problem, link, complete)
        blocks = np.arange(len(group.rows)) // (_BLOCK // max(len(tried), 1))
        for block in range(blocks[-1] + 1 if tried else 0):
            some = group.only(blocks == block)
            values, is_own = values_of(tried, link, some, list(some.carried)), some.has_wrong_source
            indices, columns = np.nonzero(some.closely(values, 0.006))
            fits = _fit(some, values[indices, columns], columns)
            for index, column, fit in zip(indices.tolist(), columns.tolist(), fits.tolist(), strict=True):
                guess = tried[index]
                yield int(some.rows[column]), _Cause(guess.slip, guess.weight * fit, False, bool(is_own[column]))
