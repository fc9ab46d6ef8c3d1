"""Do the tolerances tell right from wrong?"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from grader.errors import Diagnostic
from grader.grading.links import links
from grader.grading.review.sample import how_often, reference_trials
from grader.grading.slips import slip_values
from grader.graph.nodes import Array, Slip
from grader.language.problem import Ask
from grader.language.solution import Solution
from grader.vocabulary.basics.functions import ROUND_UP

_MOST_LISTED = 4
_NEAR_ZERO = 0.02  # of the answer's usual size


def _usually(where: Array) -> bool:
    return bool(where[0] or where.mean() >= 0.5)


def _names(asks: list[Ask]) -> str:
    return ", ".join(f"`{ask.name}`" for ask in asks)


def _some(items: list[str]) -> str:
    return "; ".join(items[:_MOST_LISTED]) + f"; and {len(items) - _MOST_LISTED} more" * (len(items) > _MOST_LISTED)


def _slips_let_through(solution: Solution) -> Iterator[Diagnostic]:
    passes: dict[Slip, dict[Ask, None]] = {}
    for link in links(solution.problem):
        ask, trials = link.ask, reference_trials(solution, link.ask)
        trials = trials.only(trials.rows % max(1, solution.size // 100) == 0)
        for mistake in ask.mistakes:
            if _usually(inside := ask.accepts(trials.value(node=mistake.node), trials.reference)):
                message = (
                    f'the mistake "{mistake.message}" falls inside the tolerance of `{ask.name}` {how_often(inside)}'
                )
                yield Diagnostic(message, ask.span, "change the numbers or tighten the tolerance, so that it shows")
        if ask.relative or ask.absolute:
            slips, values, _ = slip_values(solution.problem, link, trials, [])
            for (slip, _), value in zip(slips, values, strict=True):
                has_effect = ask.distance(value, trials.reference) > 1e-6 * abs(trials.reference)
                if _usually(has_effect & ask.accepts(value, trials.reference)):
                    passes.setdefault(slip, {})[ask] = None
    if passes:
        listed = _some([f"{slip.description} ({_names(list(asks))})" for slip, asks in passes.items()])
        first = next(iter(next(iter(passes.values()))))
        help = "where that slip matters, change the numbers or tighten the tolerance"
        yield Diagnostic(
            f"a known slip falls inside the tolerance, and would be marked correct: {listed}", first.span, help
        )


def _interchangeable(solution: Solution) -> Iterator[Diagnostic]:
    def passes_for(ask: Ask, other: Ask) -> bool:
        value = ask.unit.from_si(other.unit.to_si(solution.answers[other.name]))
        return _usually(ask.accepts(value, solution.answers[ask.name]))

    asks = [ask for ask in solution.problem.asks.values() if ask.is_number]
    pairs = [
        [a, b]
        for a, b in combinations(asks, 2)
        if str(a.unit.dimension) == str(b.unit.dimension) and (passes_for(a, b) or passes_for(b, a))
    ]
    if pairs:
        listed = _some([_names(pair).replace(", ", " and ") for pair in pairs])
        help = "a student who mixes them up is marked correct; if that matters, change the numbers or the tolerance"
        yield Diagnostic(f"another ask's value falls inside the tolerance: {listed}", pairs[0][1].span, help)


def _through_zero(solution: Solution) -> Iterator[Diagnostic]:
    for ask in solution.problem.scalars:
        name, values = ask.name, solution.answers[ask.name]
        usual = np.median(abs(values))
        changes_sign = values.min() < 0 < values.max()
        if (
            ask.relative
            and not ask.absolute
            and values.any()
            and (changes_sign or abs(values).min() <= _NEAR_ZERO * usual)
        ):
            what = "changes sign between variants" if changes_sign else "comes near zero in some variants"
            extent = f"from {ask.unit.show(values.min(), 3)} to {ask.unit.show(values.max(), 3)}"
            floor = ask.unit.show(ask.relative * (usual or abs(values).max()) / 2, 1)
            help = f"a relative tolerance vanishes there: add `tolerance {floor}` beside it, or a `require`"
            yield Diagnostic(f"`{name}` {what} ({extent})", ask.span, help)


def _constant(solution: Solution) -> Iterator[Diagnostic]:
    answers = solution.answers
    fixed = [ask for name, ask in solution.problem.asks.items() if ask.accepts(answers[name][0], answers[name]).all()]
    if fixed and solution.size > 2:
        message = f"{_names(fixed)} {'is' if len(fixed) == 1 else 'are'} the same in every variant, within tolerance"
        yield Diagnostic(message, fixed[0].span, "students can share such an answer; vary a given that it depends on")


def _counts(solution: Solution) -> Iterator[Diagnostic]:
    for name, ask in solution.problem.asks.items():
        values = solution.answers[name]
        if ask.node.step is ROUND_UP:
            gap, what = abs(solution.values(ask.node.inputs[1])) / ask.unit.scale, "comes in steps"
        elif (
            ask.is_number
            and not ask.unit.text
            and np.allclose(values, np.round(values), 1e-9, 0)
            and values.max() < 1e4
        ):
            gap, what = np.ones(()), "is a whole number"
        else:
            continue
        if (passes := ask.accepts(values + gap, values)).any():
            right, wrong = (ask.unit.show(each[passes.argmax()]) for each in (values, values + gap))
            help = "add `exact` if it is a count or a standard size"
            yield Diagnostic(f"`{name}` {what}, and {wrong} would be marked correct for {right}", ask.span, help)


def warnings(solution: Solution) -> Iterator[Diagnostic]:
    for check in (_slips_let_through, _interchangeable, _through_zero, _constant, _counts):
        yield from check(solution)
