"""What `grader verify` finds."""

import pytest

from grader.grading.review import review
from tests.support import compiled, library


def warnings(spec):
    return [f"{each.message} {each.help}" for each in review(compiled(spec)).warnings]


def test_a_sound_problem_draws_no_warning():
    assert warnings('text "{{a}}"\ngiven a = 2 vary 1 .. 3 step 0.5\nask b = 2 * a expect 4') == []


def test_pi_beside_counted_turns_draws_no_warning():
    assert warnings("given n = 60 rpm\nask v [m/s] = pi * 1 m * n / 1 rev") == []


def test_a_missed_expectation_fails():
    (failure,) = review(compiled("ask F [N] = 2 kN expect -2000")).failures
    assert failure.message == "`F` comes out as 2000 N, but -2000 N is expected"
    assert "sign" in failure.help


def test_a_variant_with_no_answer_fails_even_in_a_corner():
    spec = "given a = 1 vary 0 .. 99 step 1\ngiven b = 1 vary 0 .. 99 step 1\nask c = 1 / (a + b)"
    (failure,) = review(compiled(spec)).failures
    assert "a = 0, b = 0" in failure.message
    assert review(compiled(spec + "\nrequire a + b > 0")).failures == []


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("let a = sqrt(1.0089)\ngiven k = 1\nlet b = a * k\nask c = b - 0.96", ("three figures", "`c`", "tolerance")),
        (
            'ask n = safety(plane_stress(sx = 100 MPa, txy = 3 MPa, material = "1018 CD"), von_mises)',
            ("known slip", "the 3 left out"),
        ),
        ('ask a = 100 mistake 101 "Too big."', ("Too big.", "inside the tolerance")),
        ("ask a [m] = 1 m\nask b [mm] = 1010 mm", ("another ask's value", "`a` and `b`")),
        ('text "{{a}}"\ngiven a = 2 vary 1 .. 3 step 0.25\nask b = a - 1.6', ("changes sign",)),
        ('text "{{a}}"\ngiven a = 2 vary 1 .. 3 step 0.25\nask b = a - 0.999', ("near zero",)),
        ('text "{{a}}"\ngiven a = 2 vary 1 .. 3 step 1\nask b = a / a', ("same in every variant",)),
        ("given n = 60 rpm\nask v [m/s] = pi * 1 m * n", ("already holds its 2π",)),
        ("given a = 2\nask b = 3", ("`a` is unused",)),
        ('text "{{b}}"\nask b = 3', ("shows its answer",)),
        ("given a = 2\nrequire a > 3\nask b = a", ("nominal givens do not meet",)),
    ],
)
def test_warning(spec, expected):
    assert [text for text in warnings(spec) if all(part in text for part in expected)]


def test_the_suggested_tolerance_ends_the_rounding_warning():
    spec = "given k = 1.0044\nlet b = k * k / k\nask c = b - 0.9"
    (warning,) = warnings(spec)
    assert warnings(f"{spec} {warning.split('`')[-2]}") == []


def test_a_lightly_stressed_point_of_interest():
    assert any("n = 0.52 there, 0.18 at the worst" in each.message for each in review(library("bevel-gear")).warnings)


def test_which_asks_follow_from_which():
    expected = {"d_AB": ["T_AB"], "d_BC": ["T_BC"], "phi": ["T_AB", "T_BC", "d_AB", "d_BC"]}
    assert review(library("motor-shaft")).follows == expected
