"""Unknowns and assumptions: the condition, the value, and then the steps at that value."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from grader.graph.control import Equation
from grader.graph.nodes import Node
from grader.report.worked.amounts import amount
from grader.report.worked.terms import Formula, Line, Number, Term, Topic, all_needs, formula, lines_in

if TYPE_CHECKING:
    from grader.report.worked.walk import Case


def _says(line: Line) -> str:
    return f"${line.symbol}$" if line.value is None else f"${line.symbol} = {amount(line.value, line.unit)}$"


def root(case: Case, node: Node) -> Line:
    equation: Equation = node.detail
    line = case.line(node if node.name or not equation.variable.name else equation.variable)
    line.title, line.value, line.name = "solution", case.value(node), node.name
    line.is_supposed = True
    together = sorted(equation.together, key=lambda each: each.span.start if each.span else 0) or [node]
    symbols = [f"${case.line(each).symbol}$" for each in together] if len(together) > 1 else [f"${line.symbol}$"]
    heading = case.topics.heading("Finding " + " and ".join(symbols))
    lead = "These unknowns are found together, as each condition involves the others." * (len(together) > 1)
    line.topic = Topic(together[0], heading, lead=lead, scope=case.scope)
    # An unknown keeps its value outside its condition, so its steps are the problem's own.
    inner, scope = case, case.scope.inside(node)
    if equation.variable is not node and scope is not None:
        inner = case.supposed(scope, {equation.variable: line}, _says(line))
    condition = case.sheet.add(Line("condition", "", None, line.unit, topic=line.topic))
    line.needs.append(condition)
    # The condition may be computed from the very step that is waiting for this line.
    case.sheet.later.append(partial(_confirm, inner, equation, condition, line))
    return case.sheet.add(line)


def _spelt_out(side: Term) -> Term:
    """A side of the condition with its formula, which shows how the unknown enters."""
    if isinstance(side, Line) and isinstance(side.formula, Formula) and not side.equations:
        return formula("#1 = #2", side, side.formula)
    return side


def _confirm(case: Case, equation: Equation, condition: Line, solved: Line) -> None:
    left, right = case.term(equation.left), case.term(equation.right)
    condition.equations = (formula("#1 = #2", _spelt_out(left), right),)
    solved.remark = "This is the value that meets the condition, as the steps that follow show."
    if isinstance(left, Line) and isinstance(right, Number):
        left.remark = f"{left.remark} This meets the condition.".strip()
    else:
        case.sheet.add(Line("check", "", 1.0, solved.unit, formula("#1 = #2", left, right), is_truth=True))
    # A topic that can be finished without the unknown comes before it.
    needed = all_needs(*lines_in(left, right))
    waiting = {each.topic for each in needed if condition in all_needs(each)} | {None}
    condition.needs += [each for each in needed if each.topic not in waiting]


def assumption(case: Case, node: Node) -> Term:
    body, *sources = node.inputs
    lines = {}
    for target, source in zip(node.detail, sources, strict=True):
        line = lines[target] = case.line(target)
        line.value, line.formula, line.title = case.value(source), case.term(source), "assumed"
        line.topic = Topic(node, case.topics.heading("What is assumed"), scope=case.scope)
        line.name, line.is_supposed = "", True
    words = " and ".join(map(_says, lines.values()))
    scope = case.scope.inside(node)
    assert scope is not None, "an assumption that has a value has been evaluated"
    lines = {target: case.sheet.add(line) for target, line in lines.items()}
    result = case.supposed(scope, lines, words).term(body)
    for line in all_needs(*lines_in(result)):
        if line.topic and line.topic.scope is scope:
            line.needs += lines.values()
    return result
