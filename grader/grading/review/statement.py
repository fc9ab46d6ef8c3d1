"""Does the problem say what it means? Its givens, its text and its points of interest."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from grader.errors import Diagnostic
from grader.graph.nodes import Node, ancestors
from grader.graph.scope import Scope
from grader.language.problem import Problem
from grader.language.solution import Solution
from grader.language.variants import draw, meets_requirements
from grader.units import STRESS, display_unit, format_number
from grader.vocabulary.stress.bar_elements import BarElement
from grader.vocabulary.stress.critical import critical
from grader.vocabulary.stress.theories import THEORIES

_MUCH_LESS = 0.7  # of the critical point's stress


def _givens(problem: Problem, used: set[Node]) -> Iterator[Diagnostic]:
    for name, given in problem.givens.items():
        if given.node not in used:
            yield Diagnostic(
                f"the given `{name}` is unused: no answer depends on it", given.span, "use it or remove it"
            )
    for name, each in problem.shown.items():
        if name in problem.asks:
            yield Diagnostic(f"`{name}` is asked for, and this shows its answer", each.span)
    for requirement, met in zip(
        problem.requirements, meets_requirements(problem, draw(problem, None, ())), strict=True
    ):
        if not met.all():
            help = "they are what every student gets without a seed"
            yield Diagnostic("the nominal givens do not meet this requirement", requirement.span, help)


def _scope_of(node: Node, solution: Solution, used: set[Node]) -> Scope:
    """Where a node has the value that the answers use, which for one that is solved over is at the root."""
    inner = (solution.scope.inside(root) for root in used if root.step.role == "root" and root in solution.scope.values)
    free = any(source.step.role == "placeholder" and source.name for source in ancestors(node))
    return next((scope for scope in inner if free and scope and scope.changes(node)), solution.scope)


def _points_of_interest(solution: Solution, used: set[Node]) -> Iterator[Diagnostic]:
    problem = solution.problem
    judged_by = {theory.step: name for name, theory in THEORIES.items()}
    elements = [each for each in problem.model.memo.values() if isinstance(each, BarElement) and each.spot in used]
    for element in elements:
        theories = [
            name for step, name in judged_by.items() if any(n.step is step and n.owner is element for n in used)
        ]
        outlined = all(section.has_outline for section in element.cut.body.sections)
        # The neutral axis, or one cut's worst point, is lightly stressed on purpose unless it is judged for failure.
        if not outlined or not (theories or element.is_chosen_point):
            continue
        worst = critical(problem.model, element.cut.body)
        scope = _scope_of(element.von_mises, solution, used)
        here, there = (float(np.ravel(scope[each.von_mises])[0]) for each in (element, worst))
        if here < _MUCH_LESS * there:
            unit = display_unit(STRESS, problem.system)
            amounts = [f"a von Mises stress of {unit.show(unit.from_si(here), 3)}", unit.show(unit.from_si(there), 3)]
            if theories and len(set(element.cut.body.materials)) == 1:
                ours, theirs = (format_number(np.ravel(scope[e.safety(theories[0])])[0], 2) for e in (element, worst))
                amounts = [f"n = {ours}", theirs]
            name = f"`{element.label}`" if element.label else "this point of interest"
            contrast = f"{amounts[0]} there, {amounts[1]} at the worst point"
            yield Diagnostic(
                f"{name} is much less stressed than the critical point: {contrast}",
                element.spot.span,
                "make sure that the text asks about this point, or use `critical(…)`",
            )


def warnings(solution: Solution) -> Iterator[Diagnostic]:
    used = set(ancestors(*(ask.node for ask in solution.problem.scalars)))
    yield from _points_of_interest(solution, used)
    yield from _givens(solution.problem, used)
