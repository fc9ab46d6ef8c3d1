"""Marking a batch of typed answers to one problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np

from grader.grading import feedback
from grader.grading.follow_through import FollowThrough, carried, without_aliases
from grader.grading.links import Link, links
from grader.grading.marks import Mark, Policy, Verdict
from grader.grading.reading import Reading, read_answer, read_yes_no
from grader.grading.slips import Diagnosis, diagnose, mistake_id
from grader.grading.trials import Trials
from grader.graph.nodes import Array
from grader.language.problem import Ask
from grader.language.solution import Solution
from grader.language.variants import draw


def read(ask: Ask, typed: str, decimal_comma: bool = False) -> Reading:
    return read_yes_no(typed) if ask.is_yes_no else read_answer(typed, ask.unit, decimal_comma)


def mark_problem(
    solution: Solution, typed: Mapping[str, Sequence[str]], commas: Sequence[bool], policy: Policy, weight: float = 1.0
) -> dict[str, list[Mark]]:
    """`typed` has each ask's answers, one for each variant; `commas` says who writes decimal commas."""
    batch = _Batch(solution)
    marks = {
        link.ask.name: _Column(batch, link, typed[link.ask.name], commas).marks(policy, weight)
        for link in links(solution.problem)
    }
    return {name: marks[name] for name in solution.problem.asks}


class _Batch:
    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.carried: dict[Ask, Array] = {}

    @cached_property
    def nominal(self) -> dict[str, Array]:
        problem, givens = self.solution.problem, self.solution.givens
        if all(givens[name][0] == given.nominal for name, given in problem.givens.items()):
            return self.solution.answers
        return Solution(problem, draw(problem, None, ())).answers


class _Column:
    """Everybody's answers to one ask. Creating it diagnoses them, and leaves in the batch what later asks carry."""

    def __init__(self, batch: _Batch, link: Link, typed: Sequence[str], commas: Sequence[bool]) -> None:
        self.ask, self.typed = link.ask, typed
        ask, solution = link.ask, batch.solution
        self.reference = solution.answers[ask.name]
        # In a large class most answers are typed by many students.
        read_once = cache(partial(read, ask))
        self.readings = list(map(read_once, typed, commas))
        numbers = np.array([reading.value for reading in self.readings], float)
        answer = np.where([reading.status == "value" for reading in self.readings], numbers, np.nan)
        self.number_is_right = ask.accepts(numbers, self.reference)
        self.follows: dict[int, tuple[Ask, ...]] = {}
        self.diagnoses: dict[int, Diagnosis] = {}
        self.other_follows: set[int] = set()
        if (wrong := ~np.isnan(answer) & ~self.number_is_right).any():
            self._explain(batch, link, answer, wrong)
        if not ask.is_yes_no:
            explained = self.number_is_right.copy()
            explained[[*self.follows, *self.diagnoses]] = True
            batch.carried[ask] = carried(ask, solution, answer, explained)

    def _explain(self, batch: _Batch, link: Link, answer: Array, wrong: Array) -> None:
        solution = batch.solution
        figures = np.array([reading.figures for reading in self.readings])
        earlier = {source: batch.carried[source] for source in link.sources}
        everyone = Trials(self.ask, solution.scope, np.arange(solution.size), self.reference, answer, figures, earlier)
        trials = without_aliases(everyone.only(wrong))
        self.follows = FollowThrough(link, trials).found
        others = np.array([self.readings[row].other or np.nan for row in trials.rows.tolist()])
        if (ambiguous := ~np.isnan(others)).any():
            self.other_follows = set(FollowThrough(link, replace(trials, answer=others).only(ambiguous)).found)
        trials = trials.only(trials.not_among(self.follows))
        if trials.rows.size:
            self.diagnoses = diagnose(solution.problem, link, trials, float(batch.nominal[self.ask.name][0]))

    def marks(self, policy: Policy, weight: float) -> list[Mark]:
        points, needs_unit = self.ask.points * weight, policy.require_units and bool(self.ask.unit.text)
        marks: list[Mark] = []
        # The mark of a right answer depends on nothing but its reading.
        known: dict[int, Mark] = {}
        for row, (reading, right) in enumerate(zip(self.readings, self.number_is_right.tolist(), strict=True)):
            mark = known.get(id(reading)) if right else None
            if mark is None:
                mark = self._mark(row, needs_unit and not reading.has_unit and reading.value != 0, points, policy)
                if right and reading.other is None:
                    known[id(reading)] = mark
            marks.append(mark)
        return marks

    def _mark(self, row: int, lacks_unit: bool, points: float, policy: Policy) -> Mark:
        reading, typed = self.readings[row], self.typed[row]
        echo = reading.echo
        if reading.status == "blank":
            return Mark(typed, "blank", 0.0, "No answer.", (), False, "", np.nan)
        if reading.status == "unreadable":
            return Mark(typed, "unreadable", 0.0, feedback.unreadable(reading.problem), (), True, "", np.nan)
        if reading.status == "wrong_dimension":
            words = feedback.wrong_dimension(reading.problem, self.number_is_right[row])
            return Mark(typed, "wrong_dimension", 0.0, f"Read as {echo}. {words}", (), False, echo, np.nan)
        verdict, credit, words, slips, follows = self._judge(row, policy)
        review = reading.other is not None and self._verdict_of(row, reading.other) != verdict
        if lacks_unit and verdict != "incorrect":
            credit *= policy.missing_unit_credit
            if verdict == "correct":
                verdict, words = "missing_unit", "The number is right."
            words += " It needs a unit."
        return Mark(
            typed, verdict, points * credit, f"Read as {echo}. {words}", slips, review, echo, reading.value, follows
        )

    def _judge(self, row: int, policy: Policy) -> tuple[Verdict, float, str, tuple[str, ...], tuple[str, ...]]:
        if self.number_is_right[row]:
            return "correct", 1.0, "Correct.", (), ()
        if row in self.follows:
            names = tuple(source.name for source in self.follows[row])
            return "follow_through", policy.follow_through_credit, feedback.follow_through(names), (), names
        diagnosis = self.diagnoses.get(row)
        slips = tuple(dict.fromkeys(slip.id for slip in diagnosis.slips)) if diagnosis else ()
        if diagnosis and (mistake := diagnosis.mistake):
            return (
                "incorrect",
                mistake.credit,
                feedback.incorrect(diagnosis),
                (mistake_id(self.ask, mistake), *slips),
                (),
            )
        return "incorrect", 0.0, feedback.incorrect(diagnosis), slips, ()

    def _verdict_of(self, row: int, other: float) -> Verdict:
        """For the other reading of an ambiguous comma."""
        if self.ask.accepts(other, self.reference[row]):
            return "correct"
        return "follow_through" if row in self.other_follows else "incorrect"
