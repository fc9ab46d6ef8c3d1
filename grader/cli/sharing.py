"""How many students share their numbers, for `verify` and `handout`."""

from __future__ import annotations

from grader.classroom.course.assignment import Assignment
from grader.grading.other_numbers import sharing
from grader.language.problem import Problem
from grader.language.variants import draw

_USUAL_CLASS = 50
_CLASSES_TRIED = 10


def _expected(problem: Problem) -> str:
    classes = ([f"{count} {each}" for each in range(_USUAL_CLASS)] for count in range(_CLASSES_TRIED))
    mean = sum(sharing(draw(problem, "review", ids), _USUAL_CLASS) for ids in classes) / _CLASSES_TRIED
    return f"with a seed, about {mean:.0f} of a class of {_USUAL_CLASS} students"


def sharing_lines(assignment: Assignment) -> list[str]:
    """One for each problem: counted where there is a seed and a roster, and otherwise estimated if anything varies."""
    if assignment.seed is not None and assignment.roster:
        ids = [student.id for student in assignment.roster.students]
        counts = {
            problem: f"{sharing(assignment.givens(problem, ids), len(ids))} of {len(ids)} students"
            for problem in assignment.problems
        }
    else:
        counts = {problem: _expected(problem) for problem in assignment.problems if problem.varies}
    return [f"{problem.id}: {who} will share their numbers with another" for problem, who in counts.items()]
