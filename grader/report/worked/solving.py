"""An unknown that is solved for: the steps with its symbol in them, the equation that they lead to, and its solution.

The steps are written out for several values of the unknown. Wherever a number differs between them, the law that it
follows stands in its place. So lever arms and tables of moments come out in terms of the unknown like any other step.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from grader.graph.control import Search
from grader.graph.nodes import Node
from grader.graph.scope import Scope
from grader.report.worked.powers import Law, Unknown, fit, is_steady
from grader.report.worked.printing import in_numbers, symbol_of
from grader.report.worked.scenario import QUOTE, Scenario
from grader.report.worked.terms import (
    GIVEN,
    Formula,
    Later,
    Line,
    Number,
    Term,
    Topic,
    WorkedTable,
    all_needs,
    formula,
    lines_in,
)
from grader.report.worked.variant import number_of

_SPACINGS = (1.05, 1 / 1.05, 1.01)  # the narrowest is for a point that would pass another
_TRIALS = 4
_QUOTED = re.compile(rf"{QUOTE}(\d+)")


class IrregularError(Exception):
    """The steps are not the same ones for every value, or a number in them follows no law."""


@dataclass
class _Draft:
    """The steps for one value, in a working of their own."""

    scenario: Scenario
    variable: Line
    sides: tuple[Term, Term]


def _draft(scenario: Scenario, node: Node, solved: Line, scope: Scope) -> _Draft:
    equation = node.equation
    variable = replace(solved, value=number_of(scope, equation.variable), needs=[])
    inner = scenario.supposed(scope, {equation.variable: variable}, f"in terms of ${solved.symbol}$")
    inner.working = scenario.working.draft()
    sides = inner.term(equation.left), inner.term(equation.right)
    inner.working.finish()
    return _Draft(inner, variable, sides)


class _Merger:
    """Rewrites the first of the drafts in terms of the unknown."""

    def __init__(self, drafts: Sequence[_Draft], unknown: Unknown) -> None:
        self.drafts, self.unknown = drafts, unknown
        self.xs = [each.variable.value or 0.0 for each in drafts]
        if len({len(each.scenario.working.lines) for each in drafts}) > 1:
            raise IrregularError
        self.rows = list(zip(*(each.scenario.working.lines for each in drafts), strict=True))
        self._twins = {row[0]: row for row in self.rows}

    def term(self, terms: Sequence[Term]) -> Term:
        first = terms[0]
        if first is self.drafts[0].variable:
            return self.unknown.term
        if isinstance(first, Number) and (numbers := [each for each in terms if isinstance(each, Number)]) == [*terms]:
            values = [each.value for each in numbers]
            if is_steady(values):
                return first
            if (law := fit(self.xs, values)) and not first.unit.offset:
                return self.unknown.write(law, first.unit)
        if isinstance(first, Formula):
            alike = [each.arguments for each in terms if isinstance(each, Formula) and each.template == first.template]
            if len(alike) == len(terms):
                return Formula(first.template, tuple(map(self.term, zip(*alike, strict=True))))
        if isinstance(first, Later) or (
            isinstance(first, Line) and (*terms,) == self._twins.get(first, (first,) * len(terms))
        ):
            return first
        raise IrregularError

    def text(self, texts: Sequence[str]) -> str:
        def quoted(slot: re.Match[str]) -> str:
            return in_numbers(self.term([each.scenario.working.quoted[int(slot[1])] for each in self.drafts]))

        if len(set(texts)) > 1:
            raise IrregularError
        return _QUOTED.sub(quoted, texts[0])

    def _table(self, tables: Sequence[WorkedTable]) -> WorkedTable:
        def cell(*cells: str | Term) -> str | Term:
            texts, terms = [c for c in cells if isinstance(c, str)], [c for c in cells if not isinstance(c, str)]
            return self.text(texts) if texts else self.term(terms)

        if len({(each.head, len(each.rows)) for each in tables}) > 1:
            raise IrregularError
        rows = zip(*(each.rows for each in tables), strict=True)
        return WorkedTable(tables[0].head, tuple(tuple(map(cell, *row)) for row in rows))

    def rewrite(self, row: Sequence[Line]) -> None:
        line = row[0]
        if (
            len({(each.symbol, len(each.equations), not each.formula, not each.table, not each.topic) for each in row})
            > 1
        ):
            raise IrregularError
        line.formula = line.formula and self.term([each.formula for each in row if each.formula])
        line.equations = tuple(map(self.term, zip(*(each.equations for each in row), strict=True)))
        line.substituted = tuple(map(self.term, zip(*(each.substituted for each in row), strict=True)))
        line.table = line.table and self._table([each.table for each in row if each.table])
        line.title, line.intro, line.remark = map(
            self.text, zip(*((e.title, e.intro, e.remark) for e in row), strict=True)
        )
        if line.topic:
            heading = self.text([each.topic.heading for each in row if each.topic])
            line.topic = replace(line.topic, heading=heading)
        line.needs = [need for need in line.needs if need is not self.drafts[0].variable]
        values = [each.value for each in row if each.value is not None]
        if line.is_truth and any(each.value is None for each in lines_in(line.formula)):
            line.remark = "This is supposed for now. The value that is found bears it out."
        if values and not is_steady(values):
            if line.is_truth:
                raise IrregularError
            law = None if line.unit.offset else fit(self.xs, values)
            line.in_terms = self.unknown.write(law, line.unit) if law else None
            line.value, line.is_exact, line.topic = None, False, None if line.topic is GIVEN else line.topic


def _adopt(
    scenario: Scenario, draft: _Draft, condition: Line, solved: Line, at_root: Scope, begun: set[Topic | None]
) -> None:
    """Puts a draft's lines before the condition. Their drawings show numbers, and so wait for the solution."""
    lines, topic = draft.scenario.working.lines, solved.topic
    assert topic
    drawn = [thing for line in lines if line.topic for thing in (*line.topic.drawn_after, line.topic.thing) if thing]
    varying, own = {line.topic for line in lines if line.value is None and line.symbol}, {}
    words = draft.scenario.supposing.removeprefix(scenario.supposing)
    for line in lines:
        if line.topic and line.topic.scope is draft.scenario.scope:
            heading = line.topic.heading if line.topic in varying else line.topic.heading.removesuffix(words)
            line.topic = own[line.topic.key] = replace(line.topic, heading=heading, thing=None, drawn_after=())
    if not topic.thing:
        condition.topic = solved.topic = replace(topic, drawn_after=tuple(drawn), scope=at_root)
    scenario.working.adopt(draft.scenario.working, before=condition)
    condition.needs += [line for line in (*lines_in(*draft.sides), *lines) if line is not draft.variable]
    # What is known beforehand is given with these steps, and not under a heading that waits for the unknown.
    waiting = {line.topic for line in scenario.working.lines if solved in all_needs(line)}
    for line in all_needs(*condition.needs):
        is_new = line.topic and line.topic.key in own and line.topic not in begun
        if line.topic and not topic.thing and (is_new or line.topic in waiting):
            line.topic = own.get(line.topic.key)


def _solve(scenario: Scenario, node: Node, condition: Line, solved: Line, spacing: float) -> None:
    equation, search, root = node.equation, Search(scenario.scope, node), scenario.number(node)
    xs = [root * spacing**power for power in range(1, _TRIALS + 1)]
    scopes = [search.at([np.array([x])]) for x in xs]
    for scope in scopes:
        scope.is_reference = True  # so that it keeps what is assumed inside it
    left, right = (fit(xs, [number_of(scope, side) for scope in scopes]) for side in (equation.left, equation.right))
    if not (left and right and _meet(left, right, root) and np.all(search.is_possible([np.array([xs[-1]])]))):
        raise IrregularError
    units = scenario.working.units
    unknown = Unknown(symbol_of(solved), solved.unit, units)
    varying = equation.left if left.b else equation.right
    unit = units.of_node(varying, number_of(scopes[0], varying))
    if unit.offset or not (answer := unknown.solve(left, right, unit)):
        raise IrregularError
    begun = {line.topic for line in scenario.working.lines}
    # The first draft brings in the steps that do not depend on the unknown, which the others then find written.
    _, *drafts = (_draft(scenario, node, solved, scope) for scope in (scopes[0], *scopes))
    merger = _Merger(drafts, unknown)
    sides = [merger.term(each) for each in zip(*(draft.sides for draft in drafts), strict=True)]
    for row in merger.rows:
        merger.rewrite(row)
    condition.equations = (formula("#1 = #2", *sides),)
    collected = formula("#1 = #2", unknown.write(left, unit), unknown.write(right, unit))
    is_plain = all(not isinstance(side, Formula) for side in sides) or any(
        each.value is None and not each.in_terms for each in lines_in(*sides)
    )
    condition.substituted = (*(() if is_plain else condition.equations), collected)
    solved.formula = answer
    gap = abs(left.a - right.a) if left.m == right.m == 1 else abs(left.at(xs[0]) - right.at(xs[0])) * 20
    solved.cancels = max(abs(left.at(root)), abs(right.at(root))) / gap if gap else 1.0
    _adopt(scenario, drafts[0], condition, solved, scenario.scope.inside(node) or scenario.scope, begun)


def _meet(left: Law, right: Law, root: float) -> bool:
    """Not if the laws that hold beside the root end before it, as at a corner."""
    try:
        scale = sum(abs(law.a) for law in (left, right) if law.m == 1)
        return math.isclose(left.at(root), right.at(root), rel_tol=1e-6, abs_tol=1e-6 * scale)
    except ValueError:
        return False


def solve_for(scenario: Scenario, node: Node, condition: Line, solved: Line) -> bool:
    """False if the unknown cannot be isolated, and then nothing has been said of it."""
    if not solved.value or solved.unit.offset or len(node.equation.together) > 1:
        return False
    for spacing in _SPACINGS:
        try:
            _solve(scenario, node, condition, solved, spacing)
        except IrregularError:
            continue
        return True
    return False
