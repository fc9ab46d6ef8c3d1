"""A key as ranges of numbers, for a marker that can only compare one answer with a list."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from grader.grading.links import Link, links
from grader.grading.marking import mark_problem
from grader.grading.marks import Policy
from grader.grading.slips import slip_values
from grader.grading.trials import WORKING_ERROR, Trials
from grader.language.problem import Ask
from grader.language.solution import Solution
from grader.language.version_codes import boxes
from grader.units import ANGLE

_MOST_PERIODS = 8
_MOST_WRONG = 40
_BATCH = 25  # variants, each of which has some hundred answers to mark


class Band(NamedTuple):
    """Bounds are included. For a choice or a yes or no, `value` is as in `Solution.answers`."""

    value: float
    tolerance: float
    credit: float = 1.0
    feedback: str = ""


def _alike(ask: Ask, value: float) -> list[float]:
    """The value, and those that count as it: with `modulo`, up to a turn, or else two periods, either side of zero."""
    found = [value, -value] if ask.unsigned else [value]
    if period := ask.modulo:
        reach = max(period, ask.unit.from_si(math.tau)) if ask.unit.dimension == ANGLE else 2 * period
        steps = sorted(range(-_MOST_PERIODS, _MOST_PERIODS + 1), key=abs)
        found += [near for each in found for k in steps if abs(near := each % period + k * period) <= reach * 1.001]
    return list({f"{each + 0.0:.10g}": each + 0.0 for each in found}.values())


def _tolerance(ask: Ask, value: float) -> float:
    return max(ask.relative * abs(value), ask.absolute)


def right_bands(solution: Solution, box: Ask, row: int) -> list[Band]:
    """The reference comes first."""
    values = [float(solution.answers[each.name][row]) for each in box.scalars]
    return list(dict.fromkeys(Band(each, _tolerance(box, value)) for value in values for each in _alike(box, value)))


def _apart(band: Band, right: Sequence[Band]) -> list[Band]:
    """What is left of a band outside the right ones."""
    pieces = [(band.value - band.tolerance, band.value + band.tolerance)]
    whole = list(pieces)
    for each in right:
        reach = each.tolerance + 1e-9 * (abs(each.value) + band.tolerance) + 1e-300
        sides = [((low, min(high, each.value - reach)), (max(low, each.value + reach), high)) for low, high in pieces]
        pieces = [(low, high) for pair in sides for low, high in pair if low <= high]
    if pieces == whole:
        return [band]
    return [band._replace(value=(low + high) / 2, tolerance=(high - low) / 2) for low, high in pieces]


def _known_errors(solution: Solution, link: Link) -> Iterator[tuple[int, Band]]:
    """By row: what each `mistake` and each declared slip gives from the true values, and how near counts as it."""
    ask, size = link.ask, solution.size
    reference = solution.answers[ask.name]
    trials = Trials(ask, solution.scope, np.arange(size), reference, reference, np.full(size, 3), {})
    for mistake in ask.mistakes:
        for row, value in enumerate(trials.value(node=mistake.node).tolist()):
            yield row, Band(value, _tolerance(ask, value))
    for values in slip_values(solution.problem, link, trials, []).values if ask.is_number else ():
        near = replace(trials, answer=values).last_place / 2 + WORKING_ERROR * abs(values)
        # A thousand times an angle is, within its rounding, any angle at all.
        is_telling = (values != 0) & (near < (ask.modulo or np.inf) / 50)
        for row in np.flatnonzero(is_telling & ~ask.accepts(values, reference)).tolist():
            yield row, Band(float(values[row]), float(near[row]))


def wrong_bands(solution: Solution, policy: Policy) -> Iterator[dict[Ask, list[Band]]]:
    """For each variant and box, with the words and the credit that marking gives that answer when it stands alone."""
    for start in range(0, solution.size, _BATCH):
        yield from _marked_errors(_rows_of(solution, range(start, min(start + _BATCH, solution.size))), policy)


def _rows_of(solution: Solution, rows: Sequence[int]) -> Solution:
    givens = {name: values[list(rows) if np.ptp(values) else [0]] for name, values in solution.givens.items()}
    return Solution(solution.problem, givens, len(rows))


def _marked_errors(solution: Solution, policy: Policy) -> list[dict[Ask, list[Band]]]:
    problem = solution.problem
    found: list[dict[Ask, list[Band]]] = [{box: [] for box in boxes(problem)} for _ in range(solution.size)]
    tried = {
        (row, link.ask, f"{band.value:.6g} {band.tolerance:.3g}"): band
        for link in links(problem)
        if link.ask in found[0]
        for row, band in _known_errors(solution, link)
        if math.isfinite(band.value)
    }
    if not tried:
        return found
    rows = [row for row, *_ in tried]
    owners = {box: ask for ask in problem.asks.values() for box in ask.parts or [ask]}
    typed = {name: [""] * len(tried) for name in problem.asks}
    for at, ((row, box, _), band) in enumerate(tried.items()):
        parts = [band.value if each is box else solution.answers[each.name][row] for each in owners[box].parts]
        single = f"{band.value:.12g}" if box.is_number else box.show(band.value)
        typed[owners[box].name][at] = f"({'; '.join(f'{each:.12g}' for each in parts)})" if parts else single
    bare = replace(policy, require_units=False, significant_figures=None)
    marks = mark_problem(_rows_of(solution, rows), typed, [False] * len(rows), bare)
    for at, ((row, box, _), band) in enumerate(tried.items()):
        mark, own = marks[owners[box].name][at], found[row][box]
        # A mistake that is itself within tolerance has no words of its own, and `verify` warns of it.
        if not mark.slips or any(abs(band.value - each.value) <= each.tolerance for each in own):
            continue
        words = mark.feedback.removeprefix(f"Read as {mark.read_as}. ")
        band = band._replace(credit=mark.score / box.points if box.points else 0.0, feedback=words)
        right = right_bands(solution, box, row)
        own += [piece for value in _alike(box, band.value) for piece in _apart(band._replace(value=value), right)]
        del own[_MOST_WRONG:]
    return found
