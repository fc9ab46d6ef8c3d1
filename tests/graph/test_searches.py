"""Roots of one condition, and of several that involve each other."""

from math import pi, sqrt

import numpy as np
import pytest

from grader.graph import roots
from grader.graph.control import Search, couple, define, unknown
from grader.graph.nodes import Equation, Fault, Step
from grader.language.solution import Solution
from grader.units import LENGTH, RATIO
from tests.graph.plain import DOUBLE, PLUS, SQUARE, TIMES, each, givens
from tests.support import compiled


def root_of(function, target, between=None):
    scope, goal = givens(target)
    x = unknown(scope.graph, LENGTH)
    bounds = between and tuple(scope.graph.literal(float(end), LENGTH) for end in between)
    return scope[define(x, Equation(x, Step("f", function, RATIO)(x), goal, bounds))]


@pytest.mark.parametrize(
    ("function", "target", "between", "expected"),
    [
        (lambda x: 3 * x + 12, [0, 12, 18], None, [-4, 0, 2]),
        (lambda x: x**3, [8e-9, 27, 1e18], None, [2e-3, 3, 1e6]),
        (lambda x: (x - 3) * (x - 12), [0], None, [3]),
        (lambda x: (x - 3) * (x - 12), [0], (5, 20), [12]),
        (lambda x: x * x, [4], (-5, -1), [-2]),
        (lambda x: (x - 5) * (x - 5.05), [0], None, [5]),
        (lambda x: np.sqrt(x - 2), [0.01], None, [2.0001]),
        (lambda x: 1 / (x - 2), [0.25], None, [6]),
        (np.sin, [0.5], (0, 3), [pi / 6]),
    ],
)
def test_root(function, target, between, expected):
    assert root_of(function, target, between) == pytest.approx(expected, rel=1e-9)


def solved(condition, a):
    problem = compiled(f"given a = 1 vary 0 .. 9 step 1\nunknown q\nask r = solve(q, {condition})")
    return Solution(problem, {"a": np.array(a, float)}).answers["r"]


@pytest.mark.parametrize(
    ("condition", "a", "expected"),
    [
        ("max(q^2, 100 - 400 * (q - a)^2) == 64", [3.2, 20], [2.9, 8]),
        ("if(abs(q - a) < 0.5, 8, 1) * q^2 == 72", [3, 20], [3, sqrt(72)]),
        ("max(q^2, a / q) == 64", [4, 0], [1 / 16, 8]),
        ("q^2 == a, between = [-5, 5]", [4, 9], [-2, -3]),
        ("q^2 == a, between = [1, 5]", [4, 36], [2, np.nan]),
    ],
)
def test_what_only_looks_like_a_power_is_searched(condition, a, expected):
    np.testing.assert_allclose(solved(condition, a), expected, rtol=1e-12)


def test_a_power_needs_no_search(monkeypatch):
    tried, at = [], Search.at
    monkeypatch.setattr(Search, "at", lambda search, values: tried.append(values) or at(search, values))
    np.testing.assert_allclose(solved("sqrt(9 / q^6 + (4 / q^3)^2) == 5 * a", [8, 1e-9]), [0.5, 1e3], rtol=1e-15)
    assert len(tried) <= 4


@pytest.mark.parametrize("block", [1, 9, 100_000])
def test_a_large_class_climbs_the_grid_in_stages_to_the_same_roots(monkeypatch, block):
    monkeypatch.setattr(roots, "_BLOCK", block)
    a = np.array([1e-4, 0.7, 3e5])
    np.testing.assert_allclose(solved("(q - 50 * a) * (q - 900 * a) / (q - a) == 0", a), 50 * a)
    np.testing.assert_allclose(solved("(q - a) * (q - 1.02 * a) * (q - 900 * a) == 0", a), a)


def test_a_student_with_no_root_gets_nan_alone():
    np.testing.assert_allclose(root_of(lambda x: x * x + 1, [5, 0, 10]), [2, np.nan, 3])


def test_neither_a_pole_nor_a_root_out_of_bounds_counts():
    assert np.isnan(root_of(lambda x: 1 / (x - 2), [0], (1, 3)))
    assert np.isnan(root_of(lambda x: 2 * x, [10], (0, 4)))


def test_solving_for_a_given_leaves_it_as_it_is_outside():
    scope, a, goal = givens(1, [16, 36])
    found = define(unknown(scope.graph, RATIO), Equation(a, SQUARE(DOUBLE(a)), goal))
    assert scope[PLUS(found, a)] == pytest.approx([3, 4])


def test_a_root_follows_a_replacement():
    scope, goal = givens([4])
    x = unknown(scope.graph, RATIO)
    define(x, Equation(x, SQUARE(x), goal))
    assert scope[x] == pytest.approx(2)
    assert scope.replacing({goal: each(81)})[DOUBLE(x)] == pytest.approx(18)


def test_a_failed_search_reports_itself_and_nothing_from_inside():
    scope, a, goal = givens(1, [4, -4])
    whole = Step("whole", lambda x: x, RATIO, check=lambda x, _: [Fault(~(abs(x - 2) < 1e-6), "not 2")])
    scope[root := define(unknown(scope.graph, RATIO), Equation(a, SQUARE(whole(a)), goal))]
    assert [(node, fault.bad.tolist()) for node, fault in scope.faults([root])] == [(root, [False, True])]


def system(first, second, *targets):
    scope, *goals = givens(*targets)
    x, y = (unknown(scope.graph, LENGTH) for _ in goals)
    for node, function, goal in zip((x, y), (first, second), goals, strict=True):
        define(node, Equation(node, Step("f", function, RATIO)(x, y), goal))
    couple([x, y])
    return scope, x, y


def test_a_linear_system_may_have_negative_roots():
    scope, x, y = system(PLUS.function, lambda x, y: x - y, [10, 0], [4, 6])
    assert np.array([scope[x], scope[y]]) == pytest.approx(np.array([[7, 3], [3, -3]]))


def test_a_system_of_power_laws():
    scope, x, y = system(TIMES.function, lambda x, y: x / y, [12, 2e-6], [3, 4])
    assert scope[x] == pytest.approx([6, sqrt(8e-6)])
    assert scope[y] == pytest.approx([2, sqrt(5e-7)])


def test_a_contradictory_system_has_no_value():
    scope, x, y = system(PLUS.function, PLUS.function, [1], [2])
    assert np.isnan([scope[x], scope[y]]).all()


def test_one_unknown_replaced_leaves_the_other_its_own_condition():
    scope, x, y = system(PLUS.function, lambda x, y: x - y, [10], [4])
    assert scope.replacing({x: each(9)})[y] == pytest.approx(5)
