"""A variant whose points have passed one another, as a problem of its own."""

from __future__ import annotations

import os
from contextlib import suppress

import numpy as np

from grader.errors import SpecError
from grader.language.compiler import compile_problem
from grader.language.placing import is_in_order
from grader.language.solution import Solution
from grader.language.variants import draw


def in_own_order(solution: Solution, row: int) -> tuple[Solution, int]:
    """The same numbers in a solution whose layouts list the points in this variant's order, as pages must."""
    if is_in_order(solution.scope):
        return solution, row
    problem, givens = solution.problem, {name: values[[row]] for name, values in solution.givens.items()}
    if not is_in_order((single := Solution(problem, givens)).scope):
        with suppress(SpecError):
            settings = {name: float(each[0]) for name, each in givens.items()}
            kept = {os.path.realpath(path): text for path, text in problem.model.texts.items()}
            own = compile_problem(problem.source.text, problem.path, settings, problem.tolerance, kept)
            reordered = Solution(own, draw(own, None, ()))
            # Points that meet can be joined there, and would then make another structure than the one that was marked.
            if not reordered.failed.any() and all(
                np.allclose(reordered.answers[name], values, rtol=1e-5, atol=1e-12)
                for name, values in single.answers.items()
            ):
                return reordered, 0
    return single, 0
