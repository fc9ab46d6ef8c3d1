"""The known slips: those in an answer itself, and those declared beside each step on the way to it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from grader import units
from grader.grading.guesses.kinds import SHARES, UNIT_FACTOR
from grader.grading.links import Link, Route
from grader.grading.trials import Trials
from grader.graph.nodes import Array, Slip
from grader.language.problem import Ask, Mistake, Problem
from grader.vocabulary.basics.functions import RADIANS_FOR_DEGREES, RPM_FOR_RAD_S

WRONG_SIGN = Slip("wrong_sign", "a slip of sign", "Check your sign convention against the problem's.")
NOMINAL_GIVENS = Slip(
    "nominal_givens", "the result for numbers other than yours", "Work from the numbers on your own sheet."
)


def _factors(problem: Problem, ask: Ask) -> Iterator[tuple[Slip, float]]:
    """Slips in the answer itself, which need no knowledge of the steps."""
    dimension = ask.unit.dimension
    if not ask.unsigned:
        yield WRONG_SIGN, -1
    factors = [(UNIT_FACTOR, 1e3), (UNIT_FACTOR, 1e6)]
    if problem.system == "US" or ask.unit.text.startswith(("lb", "kip", "in", "ft", "psi", "ksi")):
        factors.append((UNIT_FACTOR, 12))
    if ask.unit.text in ("%", "percent"):
        factors.append((UNIT_FACTOR, 100))
    if dimension.angle and dimension == units.ANGLE and not dimension.turns:
        factors.append((RADIANS_FOR_DEGREES, math.degrees(1)))
    if dimension.angle and dimension == units.ANGULAR_SPEED:
        factors.append((RPM_FOR_RAD_S, 60 / math.tau))
    for slip, factor in factors:
        yield from ((slip, factor), (slip, 1 / factor))


def mistake_id(ask: Ask, mistake: Mistake) -> str:
    return f"mistake_{ask.mistakes.index(mistake) + 1}"


def slip_words(problem: Problem, link: Link) -> dict[str, str]:
    """What each id that a mark of this ask may carry stands for."""
    slips = [NOMINAL_GIVENS, *SHARES, *(slip for slip, _ in (*_factors(problem, link.ask), *link.slips))]
    own = {mistake_id(link.ask, mistake): f"“{mistake.message}”" for mistake in link.ask.mistakes}
    return {slip.id: slip.description for slip in slips} | own


class Slipped(NamedTuple):
    """`values` has a row for each of `slips`, and `right` is what the same start gives without any."""

    slips: list[tuple[Slip, Route]]
    values: Array
    right: Array


def slip_values(problem: Problem, link: Link, trials: Trials, sources: list[Ask]) -> Slipped:
    """What each known slip gives, starting from these of the student's answers."""
    usual, edits = link.usual if sources else (), [*link.slips_as_edits, ()]
    values = np.empty((len(edits), len(trials.rows)))
    groups: dict[bool, list[int]] = defaultdict(list)
    for index, each in enumerate(edits):
        if each is None:
            values[index] = trials.value(sources, usual + link.slips[index][1])
        elif each or sources:
            groups[link.goes_apart(each, values.size)].append(index)
    for indices in groups.values():
        together = [edits[index] or () for index in indices]
        values[indices] = trials.varied(together, sources, usual, (), link.moving_with_slips)
    right = values[-1] if sources else trials.reference
    factors = list(_factors(problem, link.ask))
    slips = [*((slip, ()) for slip, _ in factors), *link.slips]
    return Slipped(slips, np.concatenate([np.outer([factor for _, factor in factors], right), values[:-1]]), right)
