"""Earlier answers that an ask can be scaled from, though the key does not work it out from them.

With σ = F/A written down, FL/(AE) is σL/E; and whoever has a stress under one load has it under any other.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from grader.errors import SpecError
from grader.grading.guesses.quantities import MOST_STEPS, Quantities, is_written, quantities
from grader.grading.links import Link, links, underlying
from grader.grading.trials import Trials
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Node, ancestors, same
from grader.graph.roots import find_root
from grader.language.problem import Ask, Problem
from grader.vocabulary.basics.functions import SQRT

_MOST_SOURCES = 16
_MOST_RELATIVES = 8
_MOST_FACTORS = 200
_WORKING_ERROR = 0.005


class Relative(NamedTuple):
    """On the way to the ask, `node` goes as the source to this power."""

    source: Ask
    node: Node
    power: float


def _factors(node: Node, known: Quantities) -> list[tuple[Node, float]]:
    """The inputs with their powers, of a step that only multiplies them."""
    step, inputs = node.step, node.inputs
    if step.function is same or step in (op.NEGATE, op.ABSOLUTE, op.MULTIPLY):
        return [(each, 1) for each in inputs]
    if step in (op.DIVIDE, SQRT):
        return list(zip(inputs, (0.5,) if step is SQRT else (1, -1), strict=True))
    if step is op.POWER and (power := op.constant(inputs[1])):
        return [(inputs[0], power)]
    if step.role == "step" and all(each.dimension is not None for each in inputs):
        powers = [known.exponent(node, slot) for slot in range(len(inputs))]
        if None not in powers:
            return [(each, power) for each, power in zip(inputs, powers, strict=True) if power]
    return []


def _product(node: Node, known: Quantities, whole: Container[Node] | None = None) -> dict[Node, float]:
    """A node as a product of powers: of the quantities in its own formula, or of any, but with these left `whole`."""
    found: dict[Node, float] = {}
    while node.step.function is same and node.inputs[0].step.role != "given":
        node = node.inputs[0]
    stack = _factors(node, known)
    for each, power in stack:
        is_whole = is_written(each) and each.step.role != "stated" if whole is None else each in whole
        if not is_whole and len(stack) < _MOST_FACTORS and (parts := _factors(each, known)):
            stack += [(part, power * own) for part, own in parts]
        elif each.step.role != "literal":
            found[each] = found.get(each, 0) + power
    return found


def _scaled_with(source: Ask, link: Link, known: Quantities) -> Iterator[Relative]:
    """The steps that have its whole formula as a factor. One that is not asked may have another load in it."""
    own = underlying(source.node)
    formula, earlier = _product(own, known), set(ancestors(own))
    later = own.graph.dependents(frozenset([own]))
    for node in ancestors(link.ask.node)[:MOST_STEPS] if formula else ():
        if node not in later and node not in earlier and node.dimension is not None:
            theirs = _product(node, known, formula.keys() | known.asked.keys())
            powers = [round(theirs[each] / power, 9) for each, power in formula.items() if power and theirs.get(each)]
            is_alike = len(powers) == len(formula) - 1 > 1 and node.dimension == own.dimension and is_written(node)
            if len(set(powers)) == 1 and (len(powers) == len(formula) or (is_alike and not known.is_asked(node))):
                yield Relative(source, node, powers[0])


def _relatives(known: Quantities, link: Link) -> Iterator[Relative]:
    nodes = ancestors(link.ask.node)
    order = [each.ask for each in links(known.problem)]
    for source in order[: order.index(link.ask)][-_MOST_SOURCES:]:
        own = underlying(source.node)
        if not source.is_number or source.second or known.is_same_size(own, link.ask.node):
            continue
        if own in link.moving:
            # An unknown is found from what its condition fixes; a `solve` repeats the working with another value.
            is_fixed = any(node.step.role == "root" and node.equation.variable is node for node in ancestors(own))
            yield Relative(source, own, -1 if is_fixed else 1)
        elif own.step.role == "assumption" and own not in nodes:
            twins = (node for node in nodes if node is underlying(own.inputs[0]) or node.step.role == "assumption")
            yield from (Relative(source, node, 1) for node in twins if known.is_same_size(node, own))
        else:
            scaled = list(_scaled_with(source, link, known))
            firsts = {each.node for each in scaled}
            yield from (each for each in scaled if firsts.isdisjoint(ancestors(*each.node.inputs)))


def relatives(problem: Problem, link: Link) -> list[Relative]:
    """The nearest first."""
    found = problem.model.once((Relative, link.ask), lambda: list(_relatives(quantities(problem), link)))
    return found[::-1][:_MOST_RELATIVES]


def by_scaling(
    problem: Problem, link: Link, trials: Trials, carried: Mapping[Ask, Array]
) -> dict[int, tuple[Ask, ...]]:
    """By row, the answers that it is scaled from. `carried` has the whole class's earlier answers."""
    everything = replace(trials, carried={source: values[trials.rows] for source, values in carried.items()})
    found: dict[int, tuple[Ask, ...]] = {}
    if not everything.has_wrong_source.any():
        return found
    related = relatives(problem, link)
    choices = [
        [each for each in related if each.source is source] for source in dict.fromkeys(r.source for r in related)
    ]
    apart = list({each.node: each for each in related if each.node is not underlying(each.source.node)}.values())
    for chosen in choices + [apart] * (len({each.source for each in apart}) > 1):
        sources = tuple(dict.fromkeys(each.source for each in chosen))
        is_wrong = [~np.isnan(everything.carried[each]) & ~everything.is_right(each) for each in sources]
        if (some := everything.only(np.all(is_wrong, 0) & everything.not_among(found))).rows.size:
            for value in _scaled(link, some, chosen):
                matched = some.closely(value, _WORKING_ERROR) & some.ask.accepts(some.answer, value)
                found |= dict.fromkeys(some.rows[matched].tolist(), sources)
    return found


def _scaled(link: Link, trials: Trials, chosen: Sequence[Relative]) -> Iterator[Array]:
    own = {underlying(each.source.node) for each in chosen}
    others = [source for source in link.sources if underlying(source.node) not in own | link.moving]
    before = trials.scope.replacing(trials.own(others), link.usual, as_it_stands=True)
    with np.errstate(all="ignore"):
        ratios = {each: trials.carried[each.source] / before[underlying(each.source.node)] for each in chosen}
        factors = {each.node: ratio**each.power for each, ratio in ratios.items()}
    yield trials.value(others, link.usual, factors=factors)
    source, node, power = chosen[0]
    solves = [
        each for each in ancestors(link.ask.node) if each.step.role == "root" and each.equation.variable is not each
    ]
    if len(solves) == 1 and node in link.moving and power == 1:
        # Not all goes in proportion: a z is that of another diameter, and the one sought is then off by as much.
        variable, answer = solves[0].equation.variable, trials.carried[source]
        with np.errstate(all="ignore"), suppress(SpecError):
            as_if = find_root(lambda x: (before.trying({variable: x})[node], answer), 1, near=before[variable])
            yield trials.value(others, link.usual, factors={solves[0]: before[variable] / as_if})
