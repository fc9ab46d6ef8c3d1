"""Conditions with several solutions, or with zero for one."""

import pytest

from grader.language.solution import solve
from tests.support import answers, compiled, doubts, refusal

BAR = """
point A = (0, 0) m
point B = (1, 0) m
point C = (2, 0) m
body b = bar(A, B, C, section = section(A = 100 mm^2), material = material(E = 200 GPa))
support fixed(A)
"""
TWO_ROOTS = f"""{BAR}
given P = 10 kN
load [force(B, 15 kN * x), force(C, -P * x)]
ask Pmax [kN] = solve(P, abs(critical(b).sigma) == 120 MPa"""


def test_the_other_root_is_named_and_can_be_picked():
    assert answers(TWO_ROOTS + ")") == pytest.approx({"Pmax": 3})
    assert "use P = 3 kN, but this also holds for P = 12 kN" in doubts(TWO_ROOTS + ")")
    for between, root in (("[5, 20] kN", 12), ("[0, 5 kN]", 3)):
        spec = f"{TWO_ROOTS}, between = {between})"
        assert (answers(spec)["Pmax"], doubts(spec)) == (pytest.approx(root), "")
    assert "P = 12 kN" in doubts(TWO_ROOTS + ", between = [1, 20] kN)")


@pytest.mark.parametrize(
    ("between", "said"), [("[20, 5] kN", "range is empty"), ("[5, 20]", "a force is needed"), ("5 kN", "list of two")]
)
def test_a_bad_range_is_refused(between, said):
    assert said in refusal(f"{TWO_ROOTS}, between = {between})")


@pytest.mark.parametrize(
    ("spec", "others"),
    [
        ("unknown u where (u - 1) * (u - 2) * (u - 700) == 0\nask u", "u = 2, u = 700"),
        ("unknown u where (u - 100) * (u - 104) == 0\nask u", "u = 104"),
        ("unknown u where u^2 == 4 between -5 .. 5\nask u", "u = 2"),
        ("unknown u [deg] where sin(u) == 0.5\nask u [deg]", "u = 150 deg"),
        ("unknown u where u + v == 5\nunknown v where u * v == 6\nask u", " with "),
        ("given k = 0\nunknown u where k * u^2 + 2 == 3 * u\nask w = assuming(u, k = 1)", "u = 2"),
        ("unknown u where round_up(u, 5) == 25\nask u", "u = 2"),
        ("unknown u where max(u, 3) == 3\nask u", "u = 2"),
        ("unknown u where u^2 == 4\nask u", None),
        ("unknown u where 1 / (u - 3) == 2\nask u", None),
        ("unknown u [deg] where tan(u) == 1\nask u [deg] modulo 180", None),
        ("unknown u where u + v == 5\nunknown v where u - v == 1\nask u", None),
    ],
)
def test_other_roots_are_warned_of_where_they_matter(spec, others):
    said = doubts(spec)
    assert others in said.partition("also holds")[2] if others else not said


def test_a_second_root_is_found_for_a_few_of_a_large_class():
    problem = compiled("given k = 1 vary 1 .. 60 step 1\nunknown u where abs(u - k) == 59\nask u")
    (warning,) = solve(problem, "seed", [f"s{number}" for number in range(900)]).warnings()
    assert "u = 1, but this also holds for u = 119 (where k = 60)" in warning.message


@pytest.mark.parametrize(
    "unknowns",
    [
        "unknown R [kN] where deflection(C).x == 1 mm",
        "unknown R [kN] where deflection(C).x^3 == 1 mm^3",
        "unknown R [kN] where abs(deflection(C).x) == 1 mm between -5 .. 5",
        "unknown R [kN] where R^2 == 0",
        "unknown R [kN] where deflection(C).x == Q * 1 mm/kN\nunknown Q [kN] where Q + R == 1 kN",
    ],
)
def test_zero_is_a_root(unknowns):
    spec = f"{BAR}load [force(B, 20 kN * x), force(C, -R * x)]\n{unknowns}\nask R [kN]"
    assert (answers(spec), doubts(spec)) == ({"R": 0}, "")


def test_a_condition_that_always_holds_has_no_root():
    assert "no value" in refusal("unknown u where u + 1 == 1 + u\nask u")


@pytest.mark.parametrize("between", ["[0, 5]", "[-3, 8]"])
def test_a_root_at_zero_within_a_range_is_exactly_zero(between):
    spec = f"unknown q\nask r = solve(q, 2 * q == 1.53 * q^2, between = {between})"
    assert answers(spec) == {"r": 0}
    assert "use q = 0, but this also holds for q = 1.307" in doubts(spec)
