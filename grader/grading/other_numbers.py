"""Sheets whose wrong answers are right for numbers other than the student's: the nominal ones, or a classmate's.

In a large class some classmate's answer is near any wrong one. So a match counts only if it is unlikely by chance: each
wrong answer that nothing else explains must hit a narrow target, and each set of numbers in the class is one more try.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from grader.graph.nodes import Array
from grader.language.problem import Ask, Problem
from grader.language.solution import Solution

# The most matches as good as this one that a class may be expected to give by chance.
_MOST_BY_CHANCE = 0.5
# How much less likely it is that a sheet was worked from some numbers, if any of its answers does not fit them.
_MISFIT = 100
# How far from a reference its rounded working may land, when candidates are looked up.
_WINDOW = 0.012
# Candidates for one sheet, which keeps the work linear in the class's size.
_MOST_CANDIDATES = 200


def _varied(givens: Mapping[str, Array], size: int) -> Array:
    """A row for each student."""
    return np.column_stack([np.zeros(size), *(values for values in givens.values() if len(values) > 1)])


def sharing(givens: Mapping[str, Array], size: int) -> int:
    """How many of these students have all the same numbers as another."""
    counts = np.unique(_varied(givens, size), axis=0, return_counts=True)[1]
    return int(counts[counts > 1].sum())


@dataclass(frozen=True, eq=False)
class Variants:
    """The numbers that these students were given. They are drawn and solved only when a sheet calls for it."""

    problem: Problem
    students: Sequence[str]
    draw: Callable[[], Mapping[str, Array]]

    @cached_property
    def distinct(self) -> tuple[Array, dict[str, Array]]:
        """The first student who has each set of numbers, and its answers."""
        givens = self.draw()
        first = np.unique(_varied(givens, len(self.students)), axis=0, return_index=True)[1]
        solution = Solution(self.problem, {name: v[first] if len(v) > 1 else v for name, v in givens.items()})
        return first[~solution.failed], {name: values[~solution.failed] for name, values in solution.answers.items()}


class Column(NamedTuple):
    """The answers to one ask. `rounding` is half the last figure typed, as a share of the answer."""

    ask: Ask
    answer: Array
    rounding: Array
    wrong: Array
    unexplained: Array  # wrong, neither by follow-through nor by a slip

    def of(self, rows: Array) -> Column:
        return Column(self.ask, self.answer[rows], self.rounding[rows], self.wrong[rows], self.unexplained[rows])


class Match(NamedTuple):
    """`asks` are those whose wrong answers are right for that student's numbers."""

    student: str
    asks: list[Ask]


def _candidates(columns: Sequence[Column], references: Mapping[str, Array]) -> tuple[Array, Array]:
    """Pairs of a sheet and a variant, by the first unexplained answer that some variants have, and not too many."""
    orders, starts, counts = [], [], []
    for ask, answer, rounding, _, unexplained in columns:
        sizes, window = abs(references[ask.name]), abs(answer) * (_WINDOW + rounding)
        orders.append(np.argsort(sizes, kind="stable"))
        start, end = (np.searchsorted(sizes[orders[-1]], abs(answer) + side * window) for side in (-1, 1))
        starts.append(start)
        counts.append(np.where(unexplained, end - start, 0))
    best = np.where(counts, np.maximum(counts, _MOST_CANDIDATES), np.inf).argmin(0)
    start, count = (np.array(each)[best, np.arange(len(best))] for each in (starts, counts))
    taken = np.minimum(count, _MOST_CANDIDATES)
    sheets = np.repeat(np.arange(len(best)), taken)
    within = np.arange(len(sheets)) - np.repeat(np.cumsum(taken) - taken, taken)
    return sheets, np.array(orders)[best[sheets], (start + (count - taken) // 2)[sheets] + within]


def _chance(column: Column, reference: Array) -> Array:
    """That an error of the student's own lands as near as this, where errors spread over about the answer's size."""
    with np.errstate(all="ignore"):
        miss = column.ask.distance(column.answer, reference) / abs(column.answer)
    return np.where(column.unexplained, np.minimum(2 * np.maximum(miss, column.rounding), 1), 1)


def matches(columns: Sequence[Column], variants: Variants) -> dict[int, Match]:
    """By row. It takes two wrong answers to make a match."""
    suspect = (np.sum([each.wrong for each in columns], 0) > 1) & np.any([each.unexplained for each in columns], 0)
    if not (suspect.any() and variants.students):
        return {}
    owners, references = variants.distinct
    least = np.array([_chance(each, each.answer) for each in columns])
    if not (rows := np.flatnonzero(suspect & (len(owners) * least.prod(0) <= _MOST_BY_CHANCE))).size or not owners.size:
        return {}
    sheets, tried = _candidates([each.of(rows) for each in columns], references)
    sheets = rows[sheets]
    chance, misfit = np.full(len(sheets), float(len(owners))), np.zeros(len(sheets), bool)
    fitting: list[Array] = []
    for index, whole in enumerate(columns):
        column, reference = whole.of(sheets), references[whole.ask.name][tried]
        fits = column.ask.accepts(column.answer, reference)
        chance[fits] *= _chance(column.of(fits), reference[fits])
        misfit |= ~fits & ~np.isnan(column.answer)
        at_best = chance * np.where(misfit, _MISFIT, 1) * least[index + 1 :].prod(0)[sheets]
        hopeful = np.flatnonzero(at_best <= 1.001 * _MOST_BY_CHANCE)
        sheets, tried, chance, misfit, *fitting = (
            each[hopeful] for each in (sheets, tried, chance, misfit, *fitting, fits & column.wrong)
        )
    chance[misfit] *= _MISFIT
    likely = np.flatnonzero((chance <= _MOST_BY_CHANCE) & (np.sum(fitting, 0) > 1))
    # The least likely by chance comes last, and stands.
    best = {int(sheets[pair]): pair for pair in likely[np.argsort(-chance[likely], kind="stable")].tolist()}
    return {
        row: Match(
            variants.students[owners[tried[pair]]],
            [each.ask for each, fits in zip(columns, fitting, strict=True) if fits[pair]],
        )
        for row, pair in best.items()
    }
