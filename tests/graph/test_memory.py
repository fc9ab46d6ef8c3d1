"""Trials on one scope share the steps that they work out alike, and no others."""

import weakref

import numpy as np

from grader.graph import memory
from grader.graph.control import define, unknown
from grader.graph.edits import Edit, Variations
from grader.graph.nodes import Equation, Rewrite, Step
from grader.units import RATIO
from tests.graph.plain import DOUBLE, PLUS, SQUARE, each, givens


def counted():
    calls = []
    return Step("triple", lambda x: calls.append(x) or 3 * x, RATIO), calls


def trial(scope, values, *rewrites, **others):
    return scope.replacing(values, rewrites, as_it_stands=True, **others)


def test_a_step_is_worked_out_once_for_the_replacements_that_reach_it():
    (scope, a, b), (triple, calls) = givens([1, 2], [10, 20]), counted()
    total, scope = PLUS(triple(a), b), scope.remembering(2)
    assert trial(scope, {a: each(4, 5)})[total].tolist() == [22, 35]
    assert trial(scope, {a: each(4, 5), b: each(0, np.nan)})[total].tolist() == [12, 35]
    assert len(calls) == 1
    assert trial(scope, {a: each(4, 6)})[total].tolist() == [22, 38]


def test_a_patch_a_factor_an_alias_and_the_inputs_of_a_rewrite_tell_trials_apart():
    scope, a, b, c = givens(1, 2, 3)
    square, scope = SQUARE(DOUBLE(a)), scope.remembering(1)
    c.same_as(DOUBLE(a))
    from_b = Rewrite(DOUBLE(a), lambda b: b + 1, (b,))
    assert trial(scope, {a: each(2)})[square] == 16
    assert trial(scope, {a: each(2)}, patches={DOUBLE(a): lambda x: x + 1})[square] == 25
    assert [trial(scope, {a: each(2)}, factors={DOUBLE(a): factor})[square] for factor in (2, 3)] == [64, 144]
    assert trial(scope, {a: each(2), c: each(7)})[square] == 49
    assert trial(scope, {a: each(2)})[square] == 16
    assert [trial(scope, {b: each(value)}, from_b)[square] for value in (5, 7)] == [36, 64]


def test_a_root_found_beside_many_trials_has_no_axis_for_them():
    scope, a = givens([4, 9])
    root = unknown(a.graph, RATIO)
    define(root, Equation(root, SQUARE(root), a))
    doubled, scope = DOUBLE(root), scope.remembering(2)
    many = Variations([[], [Edit(doubled, np.negative)]], 2, scope.__getitem__, frozenset())
    np.testing.assert_allclose(trial(scope, {a: each(16, 25)}, variations=many)[doubled], [[8, 10], [-8, -10]])
    np.testing.assert_allclose(trial(scope, {a: each(16, 25)})[doubled], [8.0, 10.0], strict=True)


def test_the_oldest_values_are_forgotten(monkeypatch):
    monkeypatch.setattr(memory, "_MOST_VALUES", 4)
    (scope, a), (triple, calls) = givens(1), counted()
    scope = scope.remembering(1)
    assert [trial(scope, {a: each(value)})[triple(a)] for value in (2, 3, 4, 4, 2)] == [6, 9, 12, 12, 6]
    assert len(calls) == 4


def test_a_scope_is_freed_without_the_cycle_collector():
    scope, a = givens([1, 2])
    some = scope.subset(np.array([1]))
    assert trial(some, {a: each(3)})[DOUBLE(a)] == 6
    left = weakref.ref(some)
    del some
    assert left() is None
