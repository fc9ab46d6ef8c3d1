"""What the answers depend on that no list of data can put into words, so that the author must."""

from __future__ import annotations

import math
from collections.abc import Iterator

from grader.errors import Diagnostic
from grader.graph.nodes import Node
from grader.language.stated import nodes_of
from grader.language.syntax import Tree
from grader.mechanics import endurance
from grader.mechanics.materials import GRAVITY
from grader.report.sheet.amounts import Amounts
from grader.report.sheet.data import Setting
from grader.report.sheet.meanings import is_introduced, meaning
from grader.units import ACCELERATION, Unit
from grader.vocabulary.basics.choices import Choice
from grader.vocabulary.basics.functions import TOPIC as MATHEMATICS
from grader.vocabulary.basics.materials import Material
from grader.vocabulary.core.values import Condition

_OF_FORMULAS = (0.25, 0.5, 0.577, 0.707)
_WORKING = ("let", "ask", "unknown", "load", "support", "element", "body")
_ARITHMETIC = ("sum", "product", "comparison", "unary")


def _loose(tree: Tree, formulas: set[int], within: str = "") -> Iterator[tuple[Tree, str]]:
    """Each number in arithmetic, with the kind of that. `formulas` are where the calls of plain mathematics start."""
    if tree.kind == "number" and within:
        yield tree, within
    is_arithmetic = tree.kind in _ARITHMETIC or (tree.kind == "call" and tree.span.start in formulas)
    is_limit = within == "comparison" and not any(each.kind == "name" for each in tree.walk())
    inner = within if is_limit or tree.kind in ("group", "power") else tree.kind * is_arithmetic
    for child in tree.children[:1] if tree.kind == "power" else tree.children:
        yield from _loose(child, formulas, inner)


def _is_data(size: float, unit: Unit, within: str) -> bool:
    """A whole number with no unit is taken for part of a formula, unless something is compared with it."""
    is_gravity = unit.dimension == ACCELERATION and math.isclose(unit.to_si(size), GRAVITY, rel_tol=2e-3)
    is_usual = size == round(size) or any(math.isclose(size, each) for each in _OF_FORMULAS)
    if unit.text:
        return size not in (0, 1) and not is_gravity and not (unit.text in ("deg", "°") and size in (90, 180, 360))
    return size not in (0, 1) and (within == "comparison" or not is_usual)


def _loose_numbers(setting: Setting, amounts: Amounts) -> Iterator[Diagnostic]:
    problem, stated = setting.problem, setting.problem.stated
    formulas = {call.span.start for call in stated.calls if call.word.topic == MATHEMATICS}
    for statement in (each for each in stated.statements if each.kind in _WORKING):
        named = problem.names.get(statement.children[0].text)
        is_worked = isinstance(named, Node) and named in amounts.passed and named not in amounts.reached
        is_worked |= statement.kind == "ask" and isinstance(named, Choice | Condition)
        if isinstance(named, Node) and (not is_worked or named in setting.withheld):
            continue
        clauses = [*statement.all("value"), *statement.all("where")]
        trees = clauses if statement.kind in ("ask", "unknown") else statement.children[-1:]
        for tree, within in (each for top in trees for each in _loose(top, formulas) if each[0].span in stated.numbers):
            node, unit = stated.numbers[tree.span]
            is_needed = (is_worked or node in amounts.reached) and _is_data(abs(float(tree.text)), unit, within)
            if is_needed and not setting.says_amount(node.value, unit):
                message = f"the answers depend on {tree.span.text}, which the sheet does not give"
                help = "put it in the text or a prompt; or name it with `let`, and `withhold` that"
                yield Diagnostic(message, tree.span, help)


def _withheld(setting: Setting, amounts: Amounts) -> Iterator[Diagnostic]:
    problem = setting.problem
    for name, value in (each for call in amounts.calls for each in call.arguments.items()):
        if name in setting.withheld and not amounts.drawn.isdisjoint(nodes_of(value)):
            help = "name its value with `let`, and withhold that"
            yield Diagnostic(f"`{name}` is withheld, but the sketch shows it", setting.withheld[name], help)
    for name, each in problem.shown.items():
        if any(node in setting.withheld for node in each.nodes):
            yield Diagnostic(f"`{name}` is withheld, but this shows it", each.span)
    for name, given in problem.givens.items():
        is_kept_back = (given.node in setting.withheld or name in problem.asks) and name not in problem.shown
        if is_kept_back and len(given.choices or ()) > 1 and given.node in setting.used:
            help = f"students cannot know their value; put `{{{{{name}}}}}` in the text"
            yield Diagnostic(f"the given `{name}` varies, but is never shown", given.span, help)


def _unexplained_asks(setting: Setting) -> Iterator[Diagnostic]:
    """A problem with no text is taken to be worded somewhere else."""
    problem = setting.problem
    for name, ask in problem.asks.items() if problem.text else ():
        if not (ask.prompt.strip() or is_introduced(ask, setting) or meaning(ask, setting)):
            yield Diagnostic(f"the sheet does not say what `{name}` is", ask.span, 'add a prompt: `"Reaction at B"`')


def _other_system(setting: Setting) -> Iterator[Diagnostic]:
    """Its answers must stay as they are, so only the author can settle it."""
    for node in setting.used if setting.problem.shown_system != setting.problem.system else ():
        is_tabulated = isinstance(node.owner, Material) and node.owner.name and node.owner.family != "cast iron"
        is_fitted = any(each.step.role == "literal" and each.value is endurance.SI for each in node.inputs)
        if is_tabulated or is_fitted:
            message = "this problem is written in US units, but its tables and fitted formulas are the SI ones"
            help = "before it is assigned, add `units US` to its `problem` line; the answers change slightly"
            yield Diagnostic(message, node.span, help)
            return


def gaps(setting: Setting, amounts: Amounts) -> list[Diagnostic]:
    found = [
        *setting.gaps,
        *_loose_numbers(setting, amounts),
        *_withheld(setting, amounts),
        *_unexplained_asks(setting),
        *_other_system(setting),
    ]
    return list(dict.fromkeys(found))
