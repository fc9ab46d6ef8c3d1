"""Puts on the review list the attempts that look like guessing or copying, and not like working."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from grader.classroom.course.assignment import Assignment
from grader.classroom.messages import listed, quoted
from grader.classroom.scoring.attempts import instant
from grader.classroom.scoring.enrolment import Enrolment, ReviewItem
from grader.classroom.scoring.rulings import Rulings
from grader.grading.asked import read
from grader.pauses import pausing

_SWEEP = 4
# Nearer values are one answer rounded in two ways, and a mended slip moves an answer further.
_LEAST_STEP, _MOST_STEP = 0.005, 0.15
_EVEN = 0.02


def sweep(values: Iterable[float]) -> list[float]:
    """The longest ladder among the values, in whatever order they were tried: its steps are small, or all the same."""
    rungs: list[float] = []
    for value in sorted(values):
        if not rungs or not math.isclose(value, rungs[-1], rel_tol=_LEAST_STEP):
            rungs.append(value)
    small = [math.isclose(low, high, rel_tol=_MOST_STEP) for low, high in pairwise(rungs)]
    steps = [high - low for low, high in pairwise(rungs)]
    even = [math.isclose(first, second, rel_tol=_EVEN) for first, second in pairwise(steps)]
    ladder = max([[], *_runs(rungs, small, 1), *_runs(rungs, even, 2)], key=len)
    return ladder if len(ladder) >= _SWEEP else []


def _runs(rungs: list[float], holds: Sequence[bool], reach: int) -> Iterator[list[float]]:
    """Each of `holds` is about a rung and the `reach` after it."""
    for held, run in groupby(range(len(holds)), holds.__getitem__):
        if held and (places := list(run)):
            yield rungs[places[0] : places[-1] + reach + 1]


def report_sweeps(assignment: Assignment, found: Enrolment) -> None:
    sweeps = []
    for work in pausing(found.works):
        if len(work.attempts) < _SWEEP:
            continue
        commas = [assignment.writes_commas(attempt.answers) for attempt in work.attempts]
        for item, *typed in zip(assignment.items, *(attempt.answers for attempt in work.attempts), strict=True):
            if item.ask.is_number and len(set(typed)) >= _SWEEP:
                readings = ((read(item.ask, text, comma), text) for text, comma in zip(typed, commas, strict=True))
                tried = {reading.value: text for reading, text in readings if reading.status == "value"}
                if ladder := sweep(tried):
                    steps = "; ".join(text for value, text in tried.items() if value in ladder)
                    reason = f"{len(ladder)} tries sweep a range, which looks like guessing"
                    sweeps.append(ReviewItem(work.id, item.key, steps, reason))
    # A list of all who did not submit must not bury these.
    found.concerns[:0] = sweeps
    sweepers = dict.fromkeys(quoted(each.student) for each in sweeps)
    found.warnings += [f"tries sweep a range, which looks like guessing: {listed(sweepers)}"] * bool(sweepers)


def report_seen_solutions(rulings: Rulings, found: Enrolment) -> None:
    """More time or more attempts may have been given after the solution had opened."""
    cases = [
        (work.id, "")
        for work in (found.works if rulings.students("solution") else ())
        if (seen := rulings.in_force("solution", work.id))
        and any(
            each.submitted and instant(each.submitted, rulings.assignment.deadline) > seen.made
            for each in work.attempts
        )
    ]
    found.report("submitted after opening the worked solution", cases)
