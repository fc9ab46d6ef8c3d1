"""Self-contained HTML pages, from the templates beside this file."""

from __future__ import annotations

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from grader.language.solution import Solution
from grader.report.drawings.figures import sketches
from grader.report.markup import problem_text, symbol, unit_text
from grader.report.mathml import font_for
from grader.report.notation import quantity_text


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("grader.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {"symbol": symbol, "unit_text": unit_text}
    environment.globals["font_for"] = font_for
    return environment


def render(template: str, **context: object) -> str:
    """A page's template extends `base.html`, which takes a `title`. Everything but `Markup` is escaped."""
    return _environment().get_template(template).render(context)


def statement(solution: Solution, row: int = 0) -> Markup:
    """The problem as a student sees it, with no answer. One that has no text lists its givens instead."""
    problem = solution.problem
    givens = {name: quantity_text(solution.shown(name, row), given.unit) for name, given in problem.givens.items()}
    return Markup(
        render(
            "problem.html",
            title=problem.title,
            text=problem_text(problem.text, solution, row),
            givens={} if problem.text else givens,
            figures=sketches(solution, row),
        )
    )
