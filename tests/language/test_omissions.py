"""What a spec leaves out is an error exactly where an answer depends on it."""

import pytest

from tests.support import answers, refusal

WITHOUT_MATERIAL = """
point A = (0, 0) m
point B = (1, 0) m
point C = (2, 0) m
body beam = bar(A, B, C, section = circle(50 mm))
support fixed(A)
load force(C, -100 N * y)
let sag = abs(deflection(C).y)
"""


@pytest.mark.parametrize(
    "rest",
    [
        "ask ok = sag < 50 mm",
        "ask gap [mm] = round_up(sag, 50 mm)",
        "ask gap [mm] = max(sag, 50 mm)",
        "require sag < 50 mm\nask R [N] = reaction(A).y",
        'ask L [mm] = 2 m mistake sag "No."',
    ],
)
def test_a_step_in_an_answer_does_not_hide_a_missing_modulus(rest):
    assert "`E` is needed" in refusal(WITHOUT_MATERIAL + rest)


def test_a_modulus_that_cancels_is_not_needed():
    asks = "ask ratio = sag / abs(deflection(B).y)\nask more = sag > abs(deflection(B).y)"
    assert answers(WITHOUT_MATERIAL + asks) == pytest.approx({"ratio": 16 / 5, "more": 1})


@pytest.mark.parametrize(
    "ask", ["s [MPa] = 100 MPa + p", "ok = p > 1 MPa", "s [MPa] = plane_stress(sx = 100 MPa, sy = p).s1"]
)
def test_an_unknown_without_a_value_is_not_taken_as_small(ask):
    assert "no value of its own" in refusal(f"unknown p [kPa]\nask {ask}")
