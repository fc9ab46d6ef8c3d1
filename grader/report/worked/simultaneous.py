"""Linear equations that are solved together."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from grader.graph.control import Search
from grader.graph.nodes import Array, Node
from grader.report.worked.powers import Unknown
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import (
    QUOTIENT,
    Formula,
    Line,
    Number,
    Term,
    bare,
    formula,
    lines_in,
    product,
    signed_sum,
    split_sign,
    times,
)
from grader.report.worked.variant import number_of


def _over(above: Term, below: Term) -> Term:
    """A quotient of two differences, set so that it can be broken over lines."""
    if not all(isinstance(each, Formula) and each.template == "#1 - #2" for each in (above, below)):
        return formula(QUOTIENT, above, below)
    parts = (part for each in (above, below) if isinstance(each, Formula) for part in each.arguments)
    return formula(r"\lbrack #1 - #2 \rbrack / \lbrack #3 - #4 \rbrack", *parts)


def solved_together(line: Line, matrix: Array, sides: Array, index: int, term: Callable[[int, int], Term]) -> None:
    """Gives a line the formula of one unknown: a quotient, or Cramer's rule for two. Three are only said to be solved.

    `term` is the factor in a row and a column, and in the column after the last the row's right side.
    """
    count, inverse = len(sides), np.linalg.inv(matrix)
    gross = abs(inverse[index]) @ (abs(sides) + abs(matrix) @ abs(inverse @ sides))
    line.cancels = float(gross / abs(line.value)) if line.value else 0.0
    if count == 1:
        sign, above = split_sign(term(0, 1))
        line.formula = signed_sum([(sign, formula(QUOTIENT, above, term(0, 0)))])
    elif count == 2:
        whole, other, sense = np.column_stack([matrix, sides]), 1 - index, int(np.sign(np.linalg.det(matrix)))

        def determinant(column: int) -> Term:
            pairs = [
                (sign, row)
                for sign, row in ((sense, index), (-sense, other))
                if whole[row, column] * whole[1 - row, other]
            ]
            parts = [(sign, product(term(row, column), term(1 - row, other))) for sign, row in pairs]
            return signed_sum(parts) if parts else bare(0)

        line.formula = _over(determinant(2), determinant(index))
    elif line.equations:
        line.remark = "The three equations are solved together."


def _linear(search: Search, roots: Array) -> tuple[Array, Array] | None:
    """The matrix and the right sides of the conditions, if they are linear."""

    def residuals(values: Array) -> Array:
        scope = search.at([np.array([value]) for value in values])
        sides = [(each.equation.left, each.equation.right) for each in search.free]
        return np.array([number_of(scope, left) - number_of(scope, right) for left, right in sides])

    steps = 0.05 * np.where(roots, roots, 1)
    changes = np.column_stack([residuals(roots + step) for step in np.diag(steps)])
    scales, shares = abs(changes).max(1), -np.sqrt(np.arange(2, len(roots) + 2))
    if not np.all(abs(residuals(roots + shares * steps) - changes @ shares) < 1e-7 * scales):
        return None
    matrix = np.where(abs(changes) > 1e-8 * scales[:, None], changes / steps, 0)
    sides = matrix @ roots
    return matrix, np.where(abs(sides) > 1e-7 * scales, sides, 0)


def solve_together(scenario: Scenario, node: Node, conditions: dict[Node, Line]) -> bool:
    """Unknowns whose conditions involve each other, each with its terms collected. False unless they are linear."""
    search, units = Search(scenario.scope, node), scenario.working.units
    search.free.sort(key=lambda each: each.span.start if each.span else 0)
    lines = [line for each in search.free for line in lines_in(scenario.term(each))]
    found = _linear(search, np.array([scenario.number(each) for each in search.free]))
    if len(lines) < 2 or found is None or any(line.unit.offset for line in lines):
        return False
    matrix, sides = found
    rows = []
    for each, factors, side in zip(search.free, matrix, sides, strict=True):
        unit = units.of_node(each.equation.left, 0)
        own = [Unknown(line, line.unit, units).factor_unit(unit, 1) for line in lines]
        rows.append(
            [Number(float(value), per) for value, per in zip([*factors, side], [*own, unit], strict=True) if per]
        )
        if len(rows[-1]) <= len(lines) or unit.offset:
            return False
    for index, (each, row, line) in enumerate(zip(search.free, rows, lines, strict=True)):
        terms = [(1, times(factor, other)) for factor, other in zip(row, lines, strict=False) if factor.value]
        conditions[each].equations += (formula("#1 = #2", signed_sum(terms), row[-1]),)
        solved_together(line, matrix, sides, index, lambda row, column: rows[row][column])
        line.needs += [*(conditions[other] for other in search.free), *lines[:index]]
        line.remark = "" if line.formula else "The equations are solved together."
    return True
