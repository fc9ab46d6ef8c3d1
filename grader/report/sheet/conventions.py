"""How answers are to be given: the signs that the asks need, and their tolerances."""

from __future__ import annotations

import re
from collections.abc import Iterator

from grader.graph.arithmetic import NEGATE
from grader.graph.nodes import Node
from grader.language.problem import Ask, Problem
from grader.report.notation import quantity_text
from grader.report.sheet.data import Setting, restated, symbols
from grader.report.sheet.said import Said
from grader.units import MOMENT, format_number
from grader.vocabulary.structures.cuts import Cut

_TENSION = "Tension is positive."
# By the step's symbol and title: the convention, and the pattern of a text that has given it.
_SIGNS = (
    (r"mises|\\sigma\S*'|alternating|bearing|contact|fracture", "", ""),
    (
        r"^\{?\\sigma|axial force|force in the member",
        _TENSION,
        r"tensi\w+ (\w+ ){0,2}positive|positive (in|for) tension",
    ),
    (r"^\{?\\(var)?epsilon|elongation|change of length", "Lengthening is positive.", r"(length|elong|exten).*positive"),
    (r"^\\(tau|gamma)_\{?xy", "Shear is positive along $+y$ on the $+x$ face.", r"shear[^.]*positive"),
    (r"^\\theta_\{?[ps]", "Angles are positive counterclockwise from $x$.", "clockwise"),
)
_DIRECTED = r"positive|clockwise|\b(up|down)wards?\b|to the (left|right)"


def _at_a_cut(chain: list[Node], setting: Setting) -> str:
    """A component there points opposite ways on the two faces, so the face is named. `chain` restates it."""
    node, numbers = chain[-1], setting.numbers
    axes = setting.problem.model.axes.get(node, ())
    if not isinstance(node.owner, Cut) or len(axes) != 1:
        return ""
    first, *_, last = node.owner.body.points
    axis, sign = "xyz"[min(axes)], (-1) ** sum(each.step is NEGATE for each in chain)
    run = numbers.vector(last) - numbers.vector(first)
    if node.dimension == MOMENT and axis == "z" and run[0] and not run[1:].any():
        return (
            "" if setting.text.has("sagging|hogging") else f"when it {'sags' if sign * run[0] > 0 else 'hogs'} the beam"
        )
    way = f"{'about' if node.dimension == MOMENT else 'along'} ${'+' if sign > 0 else '-'}{axis}$"
    return f"{way}, as it acts on the part " + (f"toward ${first.name}$" if first.name else "before the section")


def signs(setting: Setting) -> Iterator[str]:
    senses: dict[str, list[Ask]] = {}
    for ask in setting.problem.asks.values():
        chain = list(restated(ask.node))
        if not ask.is_number or ask.unsigned or ask.node.step.is_size or Said(ask.prompt).has(_DIRECTED):
            continue
        if part := ask.component:
            axis = f"${'+' if part.sign > 0 else '-'}{'xyz'[part.axis]}$"
            sense = f"about {axis}, by the right-hand rule" if part.turns else f"along {axis}"
            senses.setdefault(sense, []).append(ask)
        elif sense := _at_a_cut(chain, setting):
            senses.setdefault(sense, []).append(ask)
        elif not any(node.step is NEGATE for node in chain):
            names = [f"{node.symbol or node.step.symbol} {node.step.title}" for node in chain]
            rule = next((rule for rule in _SIGNS for name in names if re.search(rule[0], name, re.IGNORECASE)), None)
            if rule and rule[1] and not setting.text.has(rule[2]):
                yield rule[1]
    if not setting.text.has(r"positive along"):
        for sense, asks in senses.items():
            yield f"{symbols(asks)} {'are' if asks[1:] else 'is'} positive {sense}."


def _allowance(ask: Ask) -> str:
    relative = [f"{format_number(100 * ask.relative)}\xa0%"] * bool(ask.relative)
    absolute = [quantity_text(ask.unit.show(ask.absolute), ask.unit)] * bool(ask.absolute)
    return f"within {' or '.join(relative + absolute)}" if relative or absolute else "exact"


def tolerances(problem: Problem) -> str:
    groups: dict[str, list[Ask]] = {}
    for ask in problem.asks.values():
        if ask.is_number or ask.parts:
            groups.setdefault(_allowance(ask.scalars[0]), []).append(ask)
    if not groups:
        return ""
    usual = max(groups, key=lambda allowance: (len(groups[allowance]), allowance.endswith("%")))
    clauses = [(symbols(asks), allowance) for allowance, asks in groups.items() if allowance != usual]
    (first, allowance), *rest = [*clauses, ("and the rest" if clauses else "Answers", usual)]
    return ", ".join([f"{first} must be {allowance}", *map(" ".join, rest)]) + "."
