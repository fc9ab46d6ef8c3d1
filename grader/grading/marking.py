"""Marking a batch of typed answers to one problem: read them, examine them, and award points by the policy."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from grader.grading import feedback
from grader.grading.asked import read
from grader.grading.diagnosis import Diagnosis
from grader.grading.findings import Examiner, Findings
from grader.grading.links import links
from grader.grading.marks import Mark, Policy, Verdict, blank
from grader.grading.other_numbers import Variants
from grader.grading.reading import Reading
from grader.grading.slips import NOMINAL_GIVENS, mistake_id
from grader.grading.unearned import Unearned, unearned
from grader.language.problem import Ask
from grader.language.solution import Solution

_RANKS: tuple[Verdict, ...] = ("incorrect", "follow_through", "correct")


@np.errstate(all="ignore")  # a student may type 1e308
def mark_problem(
    solution: Solution,
    typed: Mapping[str, Sequence[str]],
    commas: Sequence[bool],
    policy: Policy,
    weight: float = 1.0,
    classmates: Variants | None = None,
) -> dict[str, list[Mark]]:
    """`typed` has each ask's answers, one for each variant; `commas` says who writes decimal commas."""
    problem, examiner = solution.problem, Examiner(solution)
    readings: dict[Ask, list[Reading]] = {}
    for name, ask in problem.asks.items():
        # In a large class most answers are typed by many students.
        readings[ask] = whole = list(map(cache(partial(read, ask)), typed[name], commas))
        readings |= dict.fromkeys(ask.others, whole)
        for index, part in enumerate(ask.parts):
            readings[part] = [each.parts[index] if each.status == "value" else Reading("blank") for each in whole]
    found = {link.ask: examiner.examine(link, readings[link.ask]) for link in links(problem)}
    award = _Award(found, unearned(solution, found, readings, classmates), policy, weight)
    # In the order of the calculation, so that a slip costs where it was first made.
    order = list(found)
    asks = sorted(problem.asks.values(), key=lambda ask: max(map(order.index, ask.parts or [ask])))
    marks = {ask.name: award.marks(ask, typed[ask.name], readings[ask]) for ask in asks}
    return {name: marks[name] for name in problem.asks}


class _Judgement(NamedTuple):
    """Of the number alone. `credit` is a share of the points."""

    verdict: Verdict
    credit: float
    words: str
    slips: tuple[str, ...] = ()
    follows: tuple[str, ...] = ()

    def rank(self) -> tuple[int, float]:
        return _RANKS.index(self.verdict), self.credit


_CORRECT = _Judgement("correct", 1.0, "Correct.")


@dataclass(frozen=True)
class _Award:
    """Turns findings into points and feedback. It takes the asks in the order of the calculation.

    `seconded` has the answers that are right by way of a second answer, and `made` the slips of each row so far.
    """

    found: Mapping[Ask, Findings]
    unearned: Mapping[int, Unearned]
    policy: Policy
    weight: float
    seconded: set[tuple[Ask, int]] = field(default_factory=set)
    made: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))

    def marks(self, ask: Ask, typed: Sequence[str], readings: Sequence[Reading]) -> list[Mark]:
        marks: list[Mark] = []
        # The mark of a right answer depends on nothing but its reading, unless its figures are counted.
        known: dict[int, Mark] = {}
        plain = np.all([self.found[each].number_is_right for each in ask.parts or [ask]], 0)
        plain &= not self.policy.significant_figures
        for row, (reading, right) in enumerate(zip(readings, plain.tolist(), strict=True)):
            mark = known.get(id(reading)) if right else None
            if mark is None:
                mark = self._mark(ask, row, typed[row], reading)
                if right and reading.other is None and not reading.parts:
                    known[id(reading)] = mark
            marks.append(mark)
        return marks

    def _mark(self, ask: Ask, row: int, typed: str, reading: Reading) -> Mark:
        echo = reading.echo
        if reading.status == "blank":
            return blank(typed)
        if reading.status == "unreadable":
            words = feedback.unreadable(reading.problem)
            return Mark(typed, "unreadable", 0.0, words, (), f"unreadable: {words}", "", np.nan)
        parts = list(zip(ask.parts or [ask], reading.parts or [reading], strict=True))
        if reading.status == "wrong_dimension":
            is_right = all(each.accepts(part.value, self.found[each].reference[row]) for each, part in parts)
            words = feedback.wrong_dimension(reading.problem, is_right)
            return Mark(typed, "wrong_dimension", 0.0, f"Read as {echo}. {words}", (), "", echo, np.nan)
        judged = self._vector(ask, row) if ask.parts else self._best(ask, row)
        verdict, credit, words, slips, follows = self._presented(self._repeated(ask, judged, row), parts, row)
        doubt = self._doubt(parts, row, echo)
        score = ask.points * self.weight * credit
        return Mark(typed, verdict, score, f"Read as {echo}. {words}", slips, doubt, echo, reading.value, follows)

    def _doubt(self, parts: Sequence[tuple[Ask, Reading]], row: int, echo: str) -> str:
        sheet = self.unearned.get(row)
        for ask, reading in parts:
            if sheet and sheet.first is ask:
                unpaid = [each.name for each in sheet.asks if row in self.found[each].follows]
                if unpaid and self.policy.strict_follow_through:
                    return f"{sheet.doubt}; no follow-through was given for {', '.join(unpaid)}"
                return sheet.doubt
            if (failure := self.found[ask].failure) and self._best(ask, row).verdict == "incorrect":
                return f"it may follow through, but the grader failed to check that ({failure})"
            if reading.other is not None:
                others = (self.found[each].verdict_of_other(row, reading.other) for each in ask.scalars)
                if max(others, key=_RANKS.index) != self._best(ask, row).verdict:
                    doubted = reading.problem or "the comma or point"
                    return f"read as {echo}; the other reading of {doubted} would change the verdict"
        return ""

    def _vector(self, ask: Ask, row: int) -> _Judgement:
        """It is as good as its worst component."""
        each = {axis: self._judge(part, row) for axis, part in zip("xyz", ask.parts, strict=True)}
        axis = min(each, key=lambda axis: each[axis].rank())
        return (
            _CORRECT if each[axis] is _CORRECT else each[axis]._replace(words=f"{each[axis].words} ({axis} component)")
        )

    def _best(self, ask: Ask, row: int) -> _Judgement:
        """Slips are named against the first right answer alone, and no answer follows from itself."""
        others = [self._judge(other, row) for other in ask.others]
        if _CORRECT in others and not self.found[ask].number_is_right[row]:
            self.seconded.add((ask, row))
        paid = [each for each in others if each.verdict != "incorrect" and ask.name not in each.follows]
        return max([self._judge(ask, row), *paid], key=_Judgement.rank) if paid else self._judge(ask, row)

    def _judge(self, ask: Ask, row: int) -> _Judgement:
        found, sheet = self.found[ask], self.unearned.get(row)
        if found.number_is_right[row]:
            return _CORRECT
        diagnosis = found.diagnoses.get(row)
        is_nominal = diagnosis and NOMINAL_GIVENS in diagnosis.slips
        if sheet and ask in sheet.asks and self.policy.strict_follow_through:
            return _Judgement(
                "incorrect", 0.0, f"Not correct. {sheet.asks[ask]}", (NOMINAL_GIVENS.id,) * bool(is_nominal)
            )
        if row in found.follows:
            names = tuple(source.name for source in found.follows[row] if (source, row) not in self.seconded)
            if found.follows[row] and not names and not ask.second:
                self.seconded.add((ask, row))
                return _CORRECT
            words = feedback.follow_through(names, [name for name in found.to_check(row) if name in names])
            return _Judgement("follow_through", self.policy.follow_through_credit, words, (), names)
        return self._slipped(ask, diagnosis)

    def _slipped(self, ask: Ask, diagnosis: Diagnosis | None) -> _Judgement:
        words, stated = feedback.incorrect(diagnosis), self.policy.slip_credit
        credits = {slip.id: stated.get(slip.id, slip.credit) for slip in diagnosis.slips} if diagnosis else {}
        if diagnosis and (mistake := diagnosis.mistake):
            id = mistake_id(ask, mistake)
            return _Judgement("incorrect", stated.get(id, mistake.credit), words, (id, *credits))
        # Where several slips fit, nobody can tell that it was the one that earns more.
        return _Judgement("incorrect", min(credits.values(), default=0.0), words, tuple(credits))

    def _repeated(self, ask: Ask, judged: _Judgement, row: int) -> _Judgement:
        """An ask's own `mistake` is no other ask's, and working from other numbers is no slip in the working."""
        if not (judged.slips and (credit := self.policy.repeated_slip_credit)):
            return judged
        slips = set(judged.slips) - {NOMINAL_GIVENS.id, *(mistake_id(ask, each) for each in ask.mistakes)}
        is_repeated = not slips.isdisjoint(self.made[row])
        self.made[row] |= slips
        if is_repeated and credit > judged.credit:
            return judged._replace(credit=credit, words=f"{judged.words} An earlier answer has the same slip.")
        return judged

    def _presented(self, judged: _Judgement, parts: Sequence[tuple[Ask, Reading]], row: int) -> _Judgement:
        """Units and figures count wherever the assignment gives credit. That of a spec's `mistake` stands as it is."""
        policy = self.policy
        by_policy = policy.repeated_slip_credit or not policy.slip_credit.keys().isdisjoint(judged.slips)
        if judged.verdict == "incorrect" and not (judged.credit and by_policy):
            return judged
        if policy.require_units and any(ask.unit.text and part.value and not part.has_unit for ask, part in parts):
            judged = _faulted(judged, "missing_unit", policy.missing_unit_credit, "It needs a unit.")
        if policy.significant_figures and not all(self._has_figures(*each, row) for each in parts):
            judged = _faulted(judged, "wrong_figures", policy.wrong_figures_credit, policy.figures_wanted)
        return judged

    def _has_figures(self, ask: Ask, reading: Reading, row: int) -> bool:
        """The rule gives way for a zero, an exact answer, and a tolerance that needs more figures than it allows."""
        assert self.policy.significant_figures
        fewest, most = self.policy.significant_figures
        if not (reading.value and (ask.relative or ask.absolute)):
            return True
        reference = self.found[ask].reference[row]
        needs_more = not ask.accepts(float(f"{reference:.{most}g}"), reference)
        return reading.figures >= fewest and (reading.fewest_figures <= most or needs_more)


def _faulted(judged: _Judgement, verdict: Verdict, credit: float, advice: str) -> _Judgement:
    if judged.verdict == "correct":
        judged = judged._replace(verdict=verdict, words="The number is right.")
    return judged._replace(credit=judged.credit * credit, words=f"{judged.words} {advice}")
