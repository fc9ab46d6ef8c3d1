"""What an ask is, where its prompt is missing or does not say where it is taken."""

from __future__ import annotations

import re
from collections.abc import Iterator

from grader.graph.arithmetic import NEGATE
from grader.language.problem import Ask
from grader.language.stated import nodes_of
from grader.report.sheet.data import EXTREME, Setting, restated, symbols
from grader.report.sheet.said import Said
from grader.symbols import name_latex
from grader.vocabulary.core.values import Point
from grader.vocabulary.structures.members import Member

_AT_POINTS = ("reaction", "reaction_moment", "deflection", "rotation", "twist", "cut")
_PLACED = r"\b(at|in|on|of|between|under|over)\b|mid|tip\b|\bend\b"


def _place(ask: Ask, setting: Setting) -> tuple[str, list[str]]:
    """The words for where it is taken, and the names of those points. Never a place that students must find."""
    chain = list(restated(ask.node))
    for call in setting.problem.stated.calls:
        made = call.result
        is_read = any(node.owner is made or node in nodes_of(made) for node in chain)
        if isinstance(made, Member):
            names = [point.name for point in made.ends]
            if all(names) and (is_read or vars(made).get("axial") in chain):
                return f"in ${''.join(map(name_latex, names))}$", names
        elif is_read and call.word.name in _AT_POINTS:
            names = [each.name for each in call.arguments.values() if isinstance(each, Point)]
            if names and all(names):
                points = " and ".join(f"${name_latex(name)}$" for name in names)
                return f"{'between' if names[1:] else 'at'} {points}", names
    return "", []


def is_introduced(ask: Ask, setting: Setting) -> bool:
    text = setting.problem.text
    return Said(text).has_name(ask.name) or (len(ask.name) > 1 and name_latex(ask.name) in text)


def meaning(ask: Ask, setting: Setting) -> str:
    """As in "deflection at B". Empty where the author has said it, and where only the author can."""
    (where, names), chain, prompt = _place(ask, setting), list(restated(ask.node)), Said(ask.prompt)
    is_placed = prompt.has(f"{_PLACED}|{EXTREME}") or any(
        re.search(rf"{re.escape(name)}(?![a-z]{{2}})", f"{ask.prompt} {ask.name}") for name in names
    )
    # No convention of signs would be given for it.
    is_reversed = any(node.step is NEGATE for node in chain) and not (ask.component or ask.unsigned)
    if not (where and ask.is_number) or is_reversed or (prompt.text and is_placed) or is_introduced(ask, setting):
        return ""
    title = next((node.step.title for node in chain if node.step.role in ("step", "stated") and node.owner), "")
    return title and f"{title.removesuffix(' in the member')} {where}"


def meanings(setting: Setting) -> Iterator[str]:
    found = ((ask, meaning(ask, setting)) for ask in setting.problem.asks.values())
    if said := [f"{symbols([ask])} is the {words}" for ask, words in found if words]:
        yield "; ".join(said) + "."
