"""Assumptions, and unknowns: the condition and the value, then the steps at that value if it is found by trial."""

from __future__ import annotations

from functools import partial

from grader.graph.control import ASSUMPTION
from grader.graph.nodes import Node
from grader.report.worked.amounts import amount
from grader.report.worked.latex import with_subscript
from grader.report.worked.scenario import Scenario
from grader.report.worked.simultaneous import solve_together
from grader.report.worked.solving import IrregularError, solve_for
from grader.report.worked.terms import Formula, Line, Number, Term, Topic, all_needs, formula, lines_in
from grader.symbols import is_word, name_latex, word_latex

_CONDITIONS = "the line of each unknown's condition"


def _says(line: Line) -> str:
    return f"${line.symbol}$" if line.value is None else f"${line.symbol} = {amount(line.value, line.unit)}$"


def _starred(symbol: str) -> str:
    """Tells a value that has no name of its own from the one that the problem has under this symbol."""
    return f"{{{symbol}}}^{{*}}"


def root(scenario: Scenario, node: Node) -> Line:
    if scenario.working.is_draft:  # one unknown that follows from another
        raise IrregularError
    equation = node.equation
    line = scenario.line(node if node.name or not equation.variable.name else equation.variable)
    line.title, line.value, line.name = "solution", scenario.value(node), node.name
    line.is_supposed = True
    if not node.name and equation.variable.step.role != "placeholder":
        line.symbol = _starred(line.symbol)
    elif is_word(node.name) and equation.variable.name not in ("", node.name):
        line.symbol = with_subscript(name_latex(equation.variable.name), word_latex(node.name.split("_")[-1]))
    together = sorted(equation.together, key=lambda each: each.span.start if each.span else 0) or [node]
    symbols = [f"${scenario.line(each).symbol}$" for each in together] if len(together) > 1 else [f"${line.symbol}$"]
    heading = scenario.heading("Finding " + " and ".join(symbols))
    lead = "These unknowns are found together, as each condition involves the others." * (len(together) > 1)
    line.topic = scenario.topic(node.owner) or Topic(together[0], heading, lead=lead, scope=scenario.scope)
    condition = scenario.working.add(Line("condition", "", None, line.unit, topic=line.topic))
    if node.owner:
        condition.title = f"condition for ${line.symbol}$"
    line.needs.append(condition)
    scenario.once(_CONDITIONS, dict[Node, Line])[node] = condition
    # The condition may be computed from the very step that is waiting for this line.
    scenario.working.later.append(partial(_work_out, scenario, node, condition, line))
    return scenario.working.add(line)


def _work_out(scenario: Scenario, node: Node, condition: Line, solved: Line) -> None:
    if not solve_for(scenario, node, condition, solved):
        _by_trial(scenario, node, condition, solved)


def _spelt_out(side: Term) -> Term:
    """A side of the condition with its formula, which shows how the unknown enters."""
    if isinstance(side, Line) and isinstance(side.formula, Formula) and not side.equations:
        return formula("#1 = #2", side, side.formula)
    return side


def _by_trial(outer: Scenario, node: Node, condition: Line, solved: Line) -> None:
    """An `unknown` keeps its value outside its condition, so its steps are the problem's own."""
    equation, scope, scenario = node.equation, outer.scope.inside(node), outer
    if equation.variable is not node and scope is not None:
        scenario = outer.supposed(scope, {equation.variable: solved}, f"with {_says(solved)}")
    left, right = scenario.term(equation.left), scenario.term(equation.right)
    condition.equations = (formula("#1 = #2", _spelt_out(left), right), *condition.equations)
    conditions = outer.once(_CONDITIONS, dict[Node, Line])
    is_solved = len(equation.together) > 1 and outer.once(
        (solve_together, equation.together[0]), lambda: solve_together(outer, node, conditions)
    )
    if not is_solved:
        solved.remark = "This is found by trial: the steps that follow are repeated until the condition is met."
    if isinstance(left, Line) and isinstance(right, Number):
        left.remark = f"{left.remark} This meets the condition.".strip()
    elif not is_solved:
        check = formula("#1 = #2", left, right)
        topic = solved.topic if node.owner else None
        scenario.working.add(
            Line("check", "", 1.0, solved.unit, check, topic, supposing=scenario.supposing, is_truth=True)
        )
    scenario.working.finish()
    # What can be finished without the unknown comes before it: a whole topic, or any step of the unknown's own.
    needed = all_needs(*lines_in(left, right))
    waiting = [each for each in needed if condition in all_needs(each)]
    topics = {each.topic for each in waiting if each.topic != solved.topic} | {None}
    quoted = [each for each in lines_in(*condition.equations) if each.topic is None]
    condition.needs += [each for each in needed if (each.topic not in topics or each in quoted) and each not in waiting]


def _assuming(scenario: Scenario, node: Node) -> Scenario:
    scenario.number(node)
    scope = scenario.scope.inside(node)
    assert scope is not None, "an assumption that has a value has been evaluated"
    if node.step is not ASSUMPTION:
        # A word of the vocabulary made this one, and its step says what is supposed.
        return scenario.supposed(scope, {}, node.step.qualifier or node.step.title)
    lines = {}
    for target, source in zip(node.assumed, node.inputs[1:], strict=True):
        line = scenario.line(target)
        line.value, line.formula = scenario.value(source), scenario.term(source)
        line.title, line.name, line.is_supposed = "assumed", "", True
        lines[target] = scenario.working.add(line)
    words = " and ".join(map(_says, lines.values()))
    inner = scenario.supposed(scope, lines, f"with {words}")
    for line in lines.values():
        line.topic, line.supposing = Topic(node, scenario.heading(f"Assuming {words}"), scope=scope), inner.supposing
    return inner


def assumption(scenario: Scenario, node: Node) -> Term:
    """Asks that assume the same share their steps."""
    key = (node.assumed, node.inputs[1:], node.step is ASSUMPTION)
    if key not in scenario.assumptions:
        scenario.assumptions[key] = _assuming(scenario, node)
    inner = scenario.assumptions[key]
    result = inner.term(node.inputs[0])
    assumed = [line for target in node.assumed for line in lines_in(inner.terms.get(target)) if line.is_supposed]
    for line in all_needs(*lines_in(result)):
        if line.supposing == inner.supposing and line not in assumed:
            line.needs += assumed
    if (
        isinstance(result, Line)
        and result.supposing == inner.supposing
        and not (node.name or result.ask or result.is_supposed)
    ):
        result.symbol = node.symbol or node.step.symbol or _starred(result.symbol)
        result.name, result.is_supposed = "", True
    return result
