"""Follow-through from an earlier answer that the key does not use, by way of what the two have in common.

The student's earlier answer is worked back to the value that some quantity before it must have had, and the ask is
worked forward from that: their own C gives their D, and the stretch of their two rods gives the drop of the bar.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from grader import units
from grader.errors import SpecError
from grader.grading.guesses.quantities import SAMPLES, Quantities, is_written, origin, quantities
from grader.grading.guesses.screening import steps_since
from grader.grading.links import Link, links, underlying
from grader.grading.trials import Trials
from grader.graph import arithmetic as op
from grader.graph.edits import Edit, Variations
from grader.graph.nodes import Array, Node, ancestors
from grader.graph.scope import Scope
from grader.language.problem import Ask, Problem

_NUDGE = 1.02
_MOST_SOURCES = 4
_MOST_SHARED = 24  # quantities that are looked into for one pair of asks
_MOST_CAUSES = 3  # that are tried for one earlier answer
_WORKING_ERROR = 0.004
_MISREAD = 1.6  # the factor within which another value of a given may be a classmate's


class Cause(NamedTuple):
    """With `node` taken k times, the source goes as a + b·k^power."""

    source: Ask
    node: Node
    power: float


class _Nudges:
    """What nudging each of some nodes, once or twice, does to the answers in the sample. All are tried together."""

    def __init__(self, known: Quantities, nodes: Sequence[Node]) -> None:
        self._sample = known.sample
        self._tried: dict[Node, tuple[Scope, int, int]] = known.problem.model.once(_Nudges, dict)
        if new := [node for node in nodes if node not in self._tried]:
            edits = [[Edit(node, partial(np.multiply, _NUDGE**nudges))] for node in new for nudges in (1, 2)]
            scope = known.sample.replacing(variations=Variations(edits, SAMPLES, known.sample.__getitem__, frozenset()))
            self._tried |= {node: (scope, 2 * index, len(edits)) for index, node in enumerate(new)}

    def change(self, node: Node, of: Ask, nudges: int = 1) -> Array:
        (scope, first, count), before = self._tried[node], self._sample[underlying(of.node)]
        change = np.broadcast_to(scope[underlying(of.node)], (count, SAMPLES))[first + nudges - 1] - before
        return np.where(abs(change) > 1e-9 * abs(before), change, 0)


def _data(*nodes: Node) -> set[Node]:
    """The numbers of the problem that go into these."""
    leaves = (each for each in ancestors(*nodes) if each.step.role in ("given", "literal") and each.dimension)
    return {each for each in leaves if each.step.role == "given" or each.dimension != units.RATIO}


def _is_carried(known: Quantities, nudged: _Nudges, nodes: Sequence[Node], source: Ask, ask: Ask) -> bool:
    """Whether these stand for something worked out once and used again, and not for a slip that is made twice."""
    data, own, other = _data(*nodes), underlying(ask.node), underlying(source.node)
    if data and all(op.dimension_of(each).is_rate for each in data):
        return True  # a speed is turned into rad/s once
    if own.dimension == other.dimension:
        shares = (nudged.change(nodes[0], each) / known.sample[underlying(each.node)] for each in (source, ask))
        # Like formulas, as for hoop and longitudinal stress; or like equations, as for two reactions.
        if np.allclose(next(shares), next(shares)) or (own.step.title == other.step.title and nodes[0] in known.loads):
            return False
    return len(data) > 1 or any(is_written(each) and origin(each)[-1] not in data for each in nodes)


def _causes(known: Quantities, source: Ask, ask: Ask) -> list[Cause]:
    """One for each way in which the ask goes with the source, first that on which most of the givens agree."""
    before = set(ancestors(ask.node))
    shared = [
        node
        for node in steps_since(underlying(source.node), known.asked)
        if node in before and node not in known.asked and node not in known.geometry and known.matters(node)
        # Plumbing may be an index, which cannot be a little off.
        if node.step.role != "plumbing" and (node.step.role != "literal" or node in _data(node))
    ]
    ways: dict[tuple[float, ...], list[Node]] = defaultdict(list)
    nudged = _Nudges(known, shared[:_MOST_SHARED])
    for node in shared[:_MOST_SHARED]:
        if (change := nudged.change(node, source)).any():
            ways[tuple(float(f"{each:.5g}") for each in nudged.change(node, ask) / change)].append(node)
    # One that changes nothing comes last. It may do so yet, as a column's other axis can come to govern.
    ranked = sorted(ways, key=lambda way: (not any(way), -len(_data(*ways[way]).intersection(ways[way]))))
    found = (
        _simplest(nudged, source, ways[way]) for way in ranked if _is_carried(known, nudged, ways[way], source, ask)
    )
    return list(islice(filter(None, found), _MOST_CAUSES))


def _simplest(nudged: _Nudges, source: Ask, nodes: Sequence[Node]) -> Cause | None:
    """The first that can be solved for without a search."""
    for node in nodes:
        once, twice = nudged.change(node, source), nudged.change(node, source, 2)
        doubled = 2 * np.log(twice[once != 0] / once[once != 0] - 1) / np.log(_NUDGE)
        if (whole := float(np.round(doubled[0]))) and (abs(doubled - whole) < 1e-3).all():
            return Cause(source, node, whole / 2)
    return None


def causes(problem: Problem, source: Ask, ask: Ask) -> list[Cause]:
    def find() -> list[Cause]:
        known = quantities(problem)
        with np.errstate(all="ignore"), suppress(SpecError):
            return [] if known.is_same_size(source.node, ask.node) else _causes(known, source, ask)
        return []

    return problem.model.once((Cause, source, ask), find)


def by_back_solving(
    problem: Problem, link: Link, trials: Trials, carried: Mapping[Ask, Array]
) -> dict[int, tuple[Ask, ...]]:
    """By row, the answers that it is worked from. `carried` has the whole class's earlier answers, in order."""
    found: dict[int, tuple[Ask, ...]] = {}
    if link.moving or not link.ask.is_number:
        return found
    # A source that the trials lack is the ask under another name, or is on none of their sheets.
    earlier = (each for each in carried if each in trials.carried or each not in link.sources)
    trials = replace(trials, carried={s: trials.carried.get(s, carried[s][trials.rows]) for s in earlier})
    plain = [each.ask for each in links(problem) if each.ask in trials.carried and not (each.moving or each.ask.second)]
    wrong = {source: ~np.isnan(trials.carried[source]) & ~trials.is_right(source) for source in plain}
    options = [own for source in plain if wrong[source].any() and (own := causes(problem, source, link.ask))]
    alone = [[cause] for some in options[::-1][: 2 * _MOST_SOURCES] for cause in some]
    together = [some[0] for some in options[-_MOST_SOURCES:]]
    for chosen in alone + [together] * (len(together) > 1):
        has_enough = np.sum([wrong[cause.source] for cause in chosen], 0) >= min(len(chosen), 2)
        if (some := trials.only(has_enough & trials.not_among(found))).rows.size:
            with np.errstate(all="ignore"):
                found |= _matches(link, some, chosen)
    return found


def _matches(link: Link, trials: Trials, chosen: Sequence[Cause]) -> dict[int, tuple[Ask, ...]]:
    factors: dict[Node, Array] = {}
    used: dict[Ask, Array] = {}
    for cause in chosen:
        factor = _factor(link, trials, cause, factors)
        used[cause.source] = ~np.isnan(factor)
        if used[cause.source].any():
            factors[cause.node] = factors.get(cause.node, 1) * np.nan_to_num(factor, nan=1)
    if not factors:
        return {}
    sources = [each for each in link.sources if each in trials.carried]
    value = trials.value(sources, link.usual, factors=factors)
    matched = trials.closely(value, _WORKING_ERROR) & trials.ask.accepts(trials.answer, value)
    if matched.any():
        matched &= trials.differs(value, trials.value(sources, link.usual))
    return {
        int(trials.rows[column]): tuple(source for source, where in used.items() if where[column])
        for column in np.flatnonzero(matched)
    }


def _factor(link: Link, trials: Trials, cause: Cause, factors: Mapping[Node, Array]) -> Array:
    """By which the cause must be off, beside these others, to give the student's answer. NaN if there is none."""
    source = cause.source
    earlier = [each for each in takewhile(lambda each: each is not source, trials.carried) if each in link.sources]

    def source_with(factor: Array | float | None) -> Array:
        scaled = factors if factor is None else {**factors, cause.node: factors.get(cause.node, 1) * factor}
        return trials.ask.unit.to_si(trials.value(earlier, link.usual, underlying(source.node), scaled))

    answer, start = trials.carried[source], source_with(None)
    is_open = ~trials.is_right(source) & (abs(answer - start) > _WORKING_ERROR * abs(answer))
    if not is_open.any():
        return np.full(len(answer), np.nan)
    slope = (source_with(_NUDGE) - start) / (_NUDGE**cause.power - 1)
    factor = np.where(is_open, (1 + (answer - start) / slope) ** (1 / cause.power), np.nan)
    if origin(cause.node)[-1].step.role == "given" and op.dimension_of(cause.node).is_rate:
        factor[abs(np.log(factor)) < np.log(_MISREAD)] = np.nan
    is_finite = np.isfinite(factor)
    gives_it = is_finite.any() and np.isclose(source_with(np.where(is_finite, factor, 1)), answer, rtol=1e-4, atol=0)
    return np.where(is_finite & gives_it, factor, np.nan)
