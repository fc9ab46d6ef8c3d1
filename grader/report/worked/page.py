"""The worked solution as HTML."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from grader.graph.nodes import Node
from grader.language.solution import Solution
from grader.report.drawings.canvas import Figure
from grader.report.drawings.figures import figures
from grader.report.markup import prompt
from grader.report.mathml import mathml_or_text
from grader.report.pages import render, statement
from grader.report.worked.latex import breakable, summands
from grader.report.worked.steps import Part, parts_of
from grader.vocabulary.core.values import Thing


def _prose(text: str) -> Markup:
    pieces = re.split(r"\$([^$]+)\$", text)
    return Markup().join(mathml_or_text(piece) if index % 2 else piece for index, piece in enumerate(pieces))


def _pieces(latex: str, joined: bool = False) -> Markup:
    """MathML never breaks a line, so each term of a sum is set by itself. `joined` puts an equals sign in front."""
    first, *rest = summands(breakable(latex), "+-/=")
    pieces = [f"{{}} = {{{first}}}" if joined else first, *(f"{{}} {piece}" for piece in rest)]
    return Markup("<wbr>").join(mathml_or_text(rf"\displaystyle {piece}") for piece in pieces)


def _drawings(solution: Solution, parts: Sequence[Part]) -> list[list[Figure]]:
    """For each part, where its topic ends."""
    seen: set[str] = set()
    done: set[tuple[int, object]] = set()
    found = []
    for index, part in enumerate(parts):
        topic, things = part.topic, list[Thing]()
        if not part.is_open and all(later.topic != topic for later in parts[index + 1 :]):
            things = list(filter(None, (*topic.drawn_after, topic.thing)))
        things = [thing for thing in things if (id(thing), topic.scope) not in done]
        done.update((id(thing), topic.scope) for thing in things)
        drawn = {each.svg: each for thing in things for each in figures(thing, solution, 0, topic.scope)}
        lead = "For the value just found. " * (isinstance(topic.key, Node) and topic.key.step.role == "root")
        found.append([replace(each, caption=lead + each.caption) for svg, each in drawn.items() if svg not in seen])
        seen.update(drawn)
    return found


def as_html(solution: Solution) -> Markup:
    parts = parts_of(solution)
    answered = {step.ask: step for part in parts for step in part.steps if step.ask}
    return Markup(
        render(
            "worked.html",
            statement=statement(solution),
            parts=zip(parts, _drawings(solution, parts), strict=True),
            answers=[answered[ask] for ask in solution.problem.scalars],
            prompts={ask: prompt(ask, solution) for ask in answered if ask.prompt.strip()},
            prose=_prose,
            pieces=_pieces,
            math=mathml_or_text,
        )
    )
