"""What a class's answers to each ask turn out to be: right, right on the student's own values, or a known slip."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from grader.grading.back_solving import by_back_solving
from grader.grading.diagnosis import Diagnosis, History, diagnose
from grader.grading.follow_through import FollowThrough, carried, is_plausible, is_round, without_aliases
from grader.grading.links import Link
from grader.grading.marks import Verdict
from grader.grading.reading import Reading
from grader.grading.relatives import by_scaling
from grader.grading.trials import Trials
from grader.graph.nodes import Array
from grader.graph.scope import Scope
from grader.language.problem import Ask
from grader.language.solution import Solution


@dataclass
class Findings:
    """Of one ask, by row. `other_follows` has the rows that follow through on the other reading of a comma."""

    ask: Ask
    reference: Array
    number_is_right: Array
    follows: dict[int, tuple[Ask, ...]] = field(default_factory=dict)
    diagnoses: dict[int, Diagnosis] = field(default_factory=dict)
    other_follows: set[int] = field(default_factory=set)
    right_before: Mapping[Ask, Array] = field(default_factory=dict)
    failure: str = ""  # why the search for follow-through and slips did not finish

    def to_check(self, row: int) -> list[str]:
        """The answers that this one follows from, but for those that were marked correct."""
        return [source.name for source in self.follows[row] if not self.right_before[source][row]]

    def credit(self, row: int, sources: tuple[Ask, ...]) -> None:
        self.follows[row] = sources
        self.diagnoses.pop(row, None)

    def verdict_of_other(self, row: int, other: float) -> Verdict:
        """For the other reading of an ambiguous comma."""
        if self.ask.accepts(other, self.reference[row]):
            return "correct"
        return "follow_through" if row in self.other_follows else "incorrect"


class Examiner:
    """Takes the asks in the order of their links, and keeps from each what later ones carry."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self._scope = solution.scope.remembering(solution.size)
        self._carried: dict[Ask, Array] = {}
        self._far_off: dict[Ask, Array] = {}  # the same, with those that are too far off and unexplained
        self._waiting: dict[int, tuple[Findings, tuple[Ask, ...]]] = {}  # by row, a lone answer that rests on those
        self._right: dict[Ask, Array] = {}
        self._history = History(np.zeros(solution.size, int))

    @cached_property
    def _nominal(self) -> Scope:
        problem, givens = self.solution.problem, self.solution.givens
        if all(givens[name][0] == given.nominal for name, given in problem.givens.items()):
            return self.solution.scope
        inputs = {given.node: np.array(given.unit.to_si(given.nominal)) for given in problem.givens.values()}
        return problem.model.once(Examiner, lambda: Scope(problem.model.graph, inputs))

    def examine(self, link: Link, readings: Sequence[Reading]) -> Findings:
        ask = link.ask
        reference = self.solution.answers[ask.name]
        numbers = np.array([reading.value for reading in readings], float)
        answer = np.where([reading.status == "value" for reading in readings], numbers, np.nan)
        found = Findings(ask, reference, ask.accepts(numbers, reference), right_before=self._right)
        self._right[ask] = found.number_is_right
        if (wrong := ~np.isnan(answer) & ~found.number_is_right).any():
            figures = np.array([reading.figures for reading in readings])
            earlier = {source: self._carried[source] for source in link.sources}
            rows = np.arange(self.solution.size)
            everyone = Trials(ask, self._scope, rows, reference, answer, figures, earlier)
            try:
                self._explain(found, link, without_aliases(everyone.only(wrong)), readings)
                self._from_far_off(found, link, everyone.only(wrong & everyone.not_among(found.follows)))
            except (ArithmeticError, IndexError, ValueError) as error:
                # Trials put values where no spec could. One that a step cannot take must not stop a whole class.
                found.failure = f"{type(error).__name__}: {error}"
        if ask.is_number:
            self._keep(found, answer, wrong)
        return found

    def _keep(self, found: Findings, answer: Array, wrong: Array) -> None:
        ask, explained = found.ask, found.number_is_right.copy()
        explained[[*found.follows, *found.diagnoses]] = True
        usable = explained | is_plausible(answer, found.reference)
        self._carried[ask] = carried(ask, self.solution, answer, usable)
        # One stumble on a sheet that was going well is unlike a number made up to work on from.
        is_stumble = np.any(list(self._right.values()), 0) & (self._history.unexplained == 0) & ~is_round(answer, 1)
        is_stumble[[row for row, (waiting, _) in self._waiting.items() if waiting is found]] = True
        self._far_off[ask] = carried(ask, self.solution, answer, usable | is_stumble)
        self._history.unexplained += wrong & ~explained
        for row, diagnosis in found.diagnoses.items():
            self._history.slips[row].update(slip.id for slip in diagnosis.slips)

    def _explain(self, found: Findings, link: Link, trials: Trials, readings: Sequence[Reading]) -> None:
        found.follows = FollowThrough(link, trials).found
        others = np.array([readings[row].other or np.nan for row in trials.rows.tolist()])
        if (ambiguous := ~np.isnan(others)).any():
            found.other_follows = set(FollowThrough(link, replace(trials, answer=others).only(ambiguous)).found)
        for search in (by_scaling, by_back_solving):
            if (trials := trials.only(trials.not_among(found.follows))).rows.size:
                found.follows |= search(self.solution.problem, link, trials, self._carried)
        trials = trials.only(trials.not_among(found.follows))
        if trials.rows.size:
            nominal = float(link.ask.unit.from_si(np.ravel(self._nominal[link.ask.node])[0]))
            found.diagnoses = diagnose(self.solution.problem, link, trials, nominal, self._history)
            for column, row in enumerate(trials.rows.tolist()):
                if row in found.diagnoses and found.diagnoses[row].is_harmless:
                    found.credit(row, trials.wrong_sources(column))

    def _from_far_off(self, found: Findings, link: Link, trials: Trials) -> None:
        """A number that is far off for no known cause is taken as worked out once two later answers rest on it."""
        typed = {source: self._far_off[source][trials.rows] for source in link.sources}
        held_back = [np.isnan(trials.carried[source]) & ~np.isnan(typed[source]) for source in typed]
        if not np.any(held_back):
            return
        trials = without_aliases(replace(trials, carried=typed).only(np.any(held_back, 0)))
        follows = FollowThrough(link, trials, strict=True).found
        for row, sources in follows.items():
            if row not in self._waiting:
                self._waiting[row] = found, sources
                continue
            for each, used in (self._waiting[row], (found, sources)):
                each.credit(row, used)
                for ask in filter(self._carried.__contains__, (*used, each.ask)):
                    self._carried[ask][row] = self._far_off[ask][row]
