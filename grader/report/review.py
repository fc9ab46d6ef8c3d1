"""All that `verify` finds in a problem: the review of its numbers, and of its pages."""

from __future__ import annotations

from dataclasses import replace

from grader.grading.review import Review, review
from grader.language.problem import Problem
from grader.language.solution import solve
from grader.report.markup import text_faults
from grader.report.sheet import sheet_warnings


def verified(problem: Problem) -> Review:
    """Raises if the nominal givens have no answer."""
    found, faults = review(problem), list(text_faults(problem))
    return replace(
        found,
        failures=found.failures + [each for each in faults if each.severity == "error"],
        warnings=found.warnings
        + [each for each in faults if each.severity != "error"]
        + sheet_warnings(solve(problem)),
    )
