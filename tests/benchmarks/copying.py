"""What a copied sheet earns, and how often an honest one is taken for it.

`python -m tests.benchmarks.copying [--students 40] [SPEC …]` runs on any specs, and by default on the whole library.
A sheet is worked through the problem's own graph, with each answer rounded to three figures and carried forward.
"""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from grader.classroom.course.loading import load_assignment
from grader.grading.links import links, underlying
from tests.support import SPECS

MOST_SHEETS = 200
USUAL_FACTORS = (2, 0.5, 4, 0.25, -1, 1000, 0.001, 12)


def three_figures(values):
    return np.array([float(f"{value:.3g}") for value in values])


def sheets(solution, rng=None, errors=0):
    """Each error is a usual factor, or else 5 to 40 % either way, in an answer picked at random."""
    order = [link.ask for link in links(solution.problem)]
    factors = np.ones((len(order), solution.size))
    for _ in range(errors):
        near = 1 + rng.choice([-1, 1], solution.size) * rng.uniform(0.05, 0.4, solution.size)
        factor = np.where(rng.random(solution.size) < 0.5, near, rng.choice(USUAL_FACTORS, solution.size))
        factors[rng.integers(len(order), size=solution.size), np.arange(solution.size)] *= factor
    written, values = {}, {}
    for ask, factor in zip(order, factors, strict=True):
        scope = solution.scope.replacing(dict(written), as_it_stands=True)
        value = np.broadcast_to(ask.unit.from_si(scope[ask.node]), solution.size)
        if ask.is_number and (ask.relative or ask.absolute):
            rounded = three_figures(value * factor)
            value = np.where((factor == 1) & ~ask.accepts(rounded, value), value, rounded)
            if underlying(ask.node) is ask.node and ask.node.step.role != "literal":
                written[ask.node] = ask.unit.to_si(value)
        values[ask] = value

    def typed(ask, row):
        if ask.parts:
            return f"({'; '.join(typed(part, row) for part in ask.parts)})"
        value = values[ask][row]
        return "" if not np.isfinite(value) else f"{value:.10g}" if ask.is_number else ask.show(value)

    return [[typed(ask, row) for ask in solution.problem.asks.values()] for row in range(solution.size)]


def measure(spec, size):
    strict = load_assignment(spec, "benchmark")
    lenient = replace(strict, policy=replace(strict.policy, strict_follow_through=False))
    students, rng, tally = [f"s{number}" for number in range(size)], np.random.default_rng(1), Counter()
    classmates, (solution,) = strict.variants(students), strict.solve(students[:MOST_SHEETS])
    right = sheets(solution)
    for name, assignment in (("copied", strict), ("copied, if paid", lenient)):
        for marks in assignment.mark([solution], right[1:] + right[:1], classmates):
            tally[name] += sum(mark.score for mark in marks if mark.verdict != "correct") / strict.max_score
    tally["sheets"] = len(right)
    for errors in (1, 2):
        for marks in strict.mark([solution], sheets(solution, rng, errors), classmates):
            tally["honest"] += any(mark.verdict != "correct" for mark in marks)
            tally["mistaken"] += any("misread" in mark.doubt for mark in marks)
    return tally


def line(tally):
    paid, unpaid = (tally[name] / tally["sheets"] for name in ("copied, if paid", "copied"))
    return f"{paid:14.1%} {unpaid:8.2%} {tally['mistaken'] / max(tally['honest'], 1):14.2%} of {tally['honest']:<6}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("specs", nargs="*", type=Path, default=sorted(SPECS.glob("*.prob")))
    parser.add_argument("--students", type=int, default=40)
    arguments, total = parser.parse_args(), Counter()
    print("Marks that a copied sheet gets beyond its correct answers, and")
    print("honest sheets with errors that are listed as right for other numbers\n")
    print(f"{'without the rule':>14} {'with':>6} {'honest, listed':>17}")
    for spec in arguments.specs:
        total += (tally := measure(spec, arguments.students))
        print(line(tally), spec.stem, flush=True)
    print(line(total), "in all")
