"""How well wrong answers are diagnosed, over the whole library: `python -m tests.benchmarks.diagnosis`.

The students are played by the hand formulas of `tests/by_hand.py`, and round every answer to three figures.
"""

import inspect
import math
import random
import re
from collections import Counter
from dataclasses import dataclass, field

from grader.classroom.course.loading import load_assignment
from tests import by_hand as hand
from tests.support import SPECS

LEFT_OUT = [f"{kind}_left_out" for kind in ("axial", "bending", "torsion", "transverse")]
SLIPS = sorted({*re.findall(r'"([a-z]+(?:_[a-z0-9]+)+)"', inspect.getsource(hand)), *LEFT_OUT})


@dataclass
class Tally:
    cases: int = 0
    hits: int = 0
    exceptions: Counter = field(default_factory=Counter)

    def count(self, hit, label, wanted=True):
        self.cases += 1
        self.hits += hit
        if hit != wanted:
            self.exceptions[label] += 1

    @property
    def share(self):
        return self.hits / self.cases


def three_figures(value):
    return float(f"{value:.3g}")


class Class:
    """Students with their own variants of one problem, each handing in any number of sheets."""

    def __init__(self, name, size):
        self.name = name
        self.assignment = load_assignment(SPECS / f"{name}.prob", "benchmark")
        self.asks = self.assignment.problems[0].asks
        self.students = [f"s{number}" for number in range(size)]
        givens = self.assignment.solve(self.students)[0].givens
        self.givens = {
            s: {key: float(values[row]) for key, values in givens.items()} for row, s in enumerate(self.students)
        }
        self.right = {student: hand.by_hand(name, self.givens[student]) for student in self.students}

    def sheet(self, student, slip="", change=lambda ask, value: value):
        def written(ask, value):
            return three_figures(change(ask, value))

        return hand.by_hand(self.name, self.givens[student], slip, written)

    def is_wrong(self, student, ask, value):
        return math.isfinite(value) and not self.asks[ask].accepts(value, self.right[student][ask])

    def mark(self, sheets):
        """From (student, answers) to each one's marks by ask."""
        if not sheets:
            return []
        typed = [[f"{answers[ask]:#.3g}".rstrip(".") for ask in self.asks] for _, answers in sheets]
        marks = self.assignment.mark(self.assignment.solve([student for student, _ in sheets]), typed)
        return [dict(zip(self.asks, row, strict=True)) for row in marks]


def slips_named(group, tally):
    """A slip counts at the first answer that it puts out of tolerance, with every answer before it right."""
    cases = []
    for student in group.students:
        honest = group.sheet(student)
        for slip in SLIPS:
            exact = hand.by_hand(group.name, group.givens[student], slip)
            first = next((ask for ask, value in exact.items() if group.is_wrong(student, ask, value)), None)
            answers = group.sheet(student, slip) if first else honest
            if first and answers[first] != 0 and group.is_wrong(student, first, answers[first]):
                cases.append((student, answers, first, slip))
        nominal = {ask: three_figures(value) for ask, value in hand.by_hand(group.name).items()}
        if first := next((ask for ask, value in nominal.items() if group.is_wrong(student, ask, value)), None):
            cases.append((student, nominal, first, "nominal_givens"))
    for (_, _, ask, slip), marks in zip(cases, group.mark([case[:2] for case in cases]), strict=True):
        # An answer that follows from earlier ones, which the slip left within tolerance, has nothing to be named.
        if marks[ask].verdict != "follow_through":
            tally.count(slip in marks[ask].slips, f"{group.name}: {slip} in {ask}")


def followed_through(group, tally, rng):
    """One answer is off by 5 to 40 %, and the rest are worked out from it."""
    cases = []
    for student in group.students:
        for source in group.asks:
            off = 1 + rng.choice([-1, 1]) * rng.uniform(0.05, 0.4)

            def spoilt(ask, value, source=source, off=off):
                if ask != source:
                    return value
                return 1 - (1 - value) * off**3 if ask == "R_each" else value * off

            cases.append((student, group.sheet(student, change=spoilt), source))
    for (student, answers, source), marks in zip(cases, group.mark([case[:2] for case in cases]), strict=True):
        honest = group.sheet(student)
        for ask, value in answers.items():
            if ask != source and value != honest[ask] and group.is_wrong(student, ask, value):
                tally.count(marks[ask].verdict == "follow_through", f"{group.name}: {ask} from {source}")


def guesses_diagnosed(group, one, every, rng):
    """Answers from a tenth to ten times the reference: one on a sheet that is otherwise right, or all of them."""
    cases = []
    for student in group.students * 3:
        right = group.right[student]
        guesses = {ask: three_figures(value * 10 ** rng.uniform(-1, 1)) for ask, value in right.items()}
        rounded = {ask: three_figures(value) for ask, value in right.items()}
        cases += [(student, rounded | {ask: guesses[ask]}, [ask], one) for ask in right]
        cases.append((student, guesses, list(right), every))
    for (student, answers, asks, tally), marks in zip(cases, group.mark([case[:2] for case in cases]), strict=True):
        for ask in asks:
            if group.is_wrong(student, ask, answers[ask]):
                diagnosed = marks[ask].verdict == "follow_through" or bool(marks[ask].slips)
                tally.count(diagnosed, f"{group.name}: {ask}", wanted=False)


def measure(size):
    rng = random.Random(1)
    named, followed, one, every = tallies = Tally(), Tally(), Tally(), Tally()
    for name in hand.SOLUTIONS:
        group = Class(name, size)
        slips_named(group, named)
        followed_through(group, followed, rng)
        guesses_diagnosed(group, one, every, rng)
    return tallies


if __name__ == "__main__":
    titles = (
        "single slips named",
        "consistent later answers given follow-through",
        "random answers diagnosed, one to a sheet",
        "random answers diagnosed, whole sheets of them",
    )
    for title, tally in zip(titles, measure(40), strict=True):
        print(f"{tally.share:7.2%} of {tally.cases:5}  {title}")
        for label, count in tally.exceptions.most_common(12):
            print(f"{'':19}{count:4}  {label}")
