"""Self-contained HTML pages, from the templates beside this file."""

from __future__ import annotations

import re
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from grader.language.solution import Solution
from grader.pauses import pausing
from grader.report.markup import problem_text, symbol, unit_text, with_name
from grader.report.mathml import font_for, mathml_or_text
from grader.report.sheet import Sheet, sheet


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
    environment.filters |= {"symbol": symbol, "named": with_name, "unit_text": unit_text}
    environment.globals["font_for"] = font_for
    return environment


def render(template: str, **context: object) -> str:
    """A page's template extends `base.html`, which takes a `title`. Everything but `Markup` is escaped."""
    return "".join(pausing(_environment().get_template(template).generate(context)))


def _with_mathematics(text: str) -> Markup:
    """A browser would break a line after mathematics, even at a space that forbids it."""
    first, *rest = re.split(r"\$([^$]+)\$([^ $]*)", text)
    unbroken = Markup('<span class="unbroken">{}{}</span>{}')
    return escape(first) + Markup().join(
        unbroken.format(mathml_or_text(rest[at]), *rest[at + 1 : at + 3]) for at in range(0, len(rest), 3)
    )


def statement(solution: Solution, row: int = 0, stated: Sheet | None = None) -> Markup:
    """The problem as a student sees it: all that the answers depend on, and no answer."""
    problem, stated = solution.problem, stated or sheet(solution, row)
    return Markup(
        render(
            "problem.html",
            title=problem.title,
            text=problem_text(problem.text, solution, row),
            figures=stated.figures,
            data=[_with_mathematics(line) for line in stated.data],
            conventions=_with_mathematics(stated.conventions),
        )
    )
