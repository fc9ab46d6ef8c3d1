"""Practice after the due date, on numbers that are nobody's homework. Nothing of it is stored."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.self_check import SelfCheck
from grader.graph.nodes import Array
from grader.language.problem import Problem
from grader.language.solution import Solution
from grader.language.variants import draw

_DRAWS, _SOLVED = 200, 8

Practice = tuple[Assignment, list[Solution]]


def _rows(columns: Iterable[Array], size: int) -> list[str]:
    table = np.column_stack([np.zeros(size), *(np.broadcast_to(column, size) for column in columns)])
    return [" ".join(f"{value:.9g}" for value in row) for row in table]


def _answers(solution: Solution) -> list[str]:
    """A given may change no answer. A choice or a count is the same for many, so those say nothing."""
    asks = [ask for ask in solution.problem.scalars if ask.is_number and (ask.relative or ask.absolute)]
    return _rows((solution.answers[ask.name] for ask in asks), solution.size) if asks else [""] * solution.size


@lru_cache(256)
def _homework(assignment: Assignment, problem: Problem) -> tuple[set[str], set[str]]:
    """The givens and the answers of all on the roster, and of all on record, who may have a sheet."""
    students = (*(assignment.roster.students if assignment.roster else ()), *assignment.recipients.values())
    if not (ids := list({each.id for each in students})):
        return set(), set()
    givens = assignment.givens(problem, ids)
    return set(_rows(givens.values(), len(ids))), set(_answers(Solution(problem, givens))) - {""}


def _fresh(problem: Problem, course: Iterable[Assignment], who: str) -> Solution | None:
    taken = [_homework(other, same) for other in course for same in other.problems if same.id == problem.id]
    drawn = draw(problem, "practice", [f"{who} {number}" for number in range(_DRAWS)])
    spare = {key: row for row, key in enumerate(_rows(drawn.values(), _DRAWS)) if not any(key in g for g, _ in taken)}
    for row in list(spare.values())[:_SOLVED]:
        solution = Solution(problem, {name: values[[row % len(values)]] for name, values in drawn.items()})
        if not solution.failed.any() and not any(_answers(solution)[0] in answers for _, answers in taken):
            return solution
    return None


@lru_cache(256)
def practice(assignment: Assignment, course: tuple[Assignment, ...], who: str) -> Practice:
    """The problems that have numbers to spare, as an assignment, and those numbers.

    `course` has every assignment as every cohort has it, opened or not, since a problem may be set twice.
    """
    drawn = zip(assignment.weights, (_fresh(problem, course, who) for problem in assignment.problems), strict=True)
    spare = {solution.problem: (weight, solution) for weight, solution in drawn if solution}
    rules = SelfCheck(feedback="hints" if assignment.self_check.feedback == "hints" else "verdicts")
    weights = tuple(weight for weight, _ in spare.values())
    sheet = replace(assignment, problems=tuple(spare), weights=weights, seed=None, name="", self_check=rules)
    return sheet, [solution for _, solution in spare.values()]
