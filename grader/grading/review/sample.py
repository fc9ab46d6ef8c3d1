"""The variants that a review tries."""

from __future__ import annotations

import math

import numpy as np

from grader.grading.trials import Trials
from grader.graph.nodes import Array
from grader.language.problem import Ask, Problem
from grader.language.solution import Solution
from grader.language.variants import draw, meets_requirements

_MOST_IN_FULL = 2000
_DRAWN = 500
_MOST_CORNERS = 256


def _combinations(columns: dict[str, Array]) -> dict[str, Array]:
    index = np.unravel_index(np.arange(math.prod(map(len, columns.values()))), [len(v) for v in columns.values()])
    return {name: values[rows] for (name, values), rows in zip(columns.items(), index, strict=True)}


def sample(problem: Problem) -> dict[str, Array]:
    """The nominal variant first. Then every other, or where there are too many, a draw and the ranges' corners."""
    nominal = draw(problem, None, ())
    choices = {name: given.choices for name, given in problem.givens.items() if given.choices}
    if not choices:
        return nominal
    drawn = draw(problem, "review", [str(number) for number in range(_DRAWN)])
    parts = [nominal]
    if math.prod(map(len, choices.values())) <= _MOST_IN_FULL:
        listed = {name: each.at(np.arange(len(each))) for name, each in choices.items() if len(each) > 1}
    else:
        parts.append(drawn)
        listed = {name: np.array(each.ends) for name, each in choices.items() if 2 ** len(choices) <= _MOST_CORNERS}
    if listed:
        grid = {name: values[:1] for name, values in drawn.items()} | _combinations(listed)
        met = np.asarray(meets_requirements(problem, grid).all(0))
        parts.append({name: np.broadcast_to(values, len(met))[met] for name, values in grid.items()})
    return nominal | {name: np.concatenate([part[name] for part in parts]) for name in choices}


def reference_trials(solution: Solution, ask: Ask) -> Trials:
    """As if every student had answered with the reference."""
    reference = solution.answers[ask.name]
    return Trials(ask, solution.scope, np.arange(solution.size), reference, reference, np.full(solution.size, 3), {})


def how_often(where: Array) -> str:
    """Of the variants of a sample, the first of which is the nominal one."""
    if len(where) == 1 or not where[1:].any():
        return "for the nominal givens"
    return "in every variant" if where[1:].all() else f"in {max(1, math.floor(100 * where[1:].mean()))} % of variants"
