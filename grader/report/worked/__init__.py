"""The worked solution, read off the graph.

`walk` turns nodes into lines, with `conditions` and `solving` for unknowns, and `presenters` for what topics add;
`outline` orders them; `steps` writes them as LaTeX; and `page` and `text` print that.
"""

from __future__ import annotations

from collections.abc import Sequence

from markupsafe import Markup

from grader.language.solution import Solution
from grader.report.pages import render
from grader.report.worked.page import as_html
from grader.report.worked.text import as_text
from grader.report.worked.variant import alone


def worked_solution(solution: Solution, row: int = 0) -> Markup:
    """One problem with its statement, steps, drawings and answers, as a fragment of a page."""
    return as_html(alone(solution, row))


def solution_page(title: str, solutions: Sequence[Solution], row: int = 0, student: str = "") -> str:
    """A whole page. `student` says whose numbers these are."""
    problems = [worked_solution(solution, row) for solution in solutions]
    return render("solution.html", title=title, student=student, problems=problems)


def worked_text(solution: Solution, row: int = 0) -> str:
    """The same steps as plain text, for a terminal."""
    return as_text(alone(solution, row))


def solution_text(solutions: Sequence[Solution]) -> str:
    return "\n\n".join(worked_text(solution).rstrip() for solution in solutions)
