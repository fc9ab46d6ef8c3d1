"""Notch factors, against tabulated values of the fits."""

import pytest
from pytest import approx

from tests.support import answers, refusal


def spec(notch, ask, more="", Sut="64 ksi"):
    return f"""
        problem units US
        let p = fatigue(circle(1 in), material = material(Sut = {Sut}), notch = notch({notch}){more})
        ask it {ask}
    """


@pytest.mark.parametrize(
    ("notch", "ask", "expected"),
    [
        ("D = 1.5 in, r = 0.1 in", "= p.Kt", 1.698),
        ("D = 1.5 in, r = 0.1 in", "= p.Kt_axial", 1.914),
        ("D = 1.5 in, r = 0.1 in", "= p.Kts", 1.459),
        ("D = 1.5 in, r = 0.1 in, fit = pilkey", "= p.Kt", 1.743),
        ("D = 1.5 in, r = 0.1 in, fit = pilkey", "= p.Kt_axial", 1.860),
        ("D = 1.5 in, r = 0.1 in, fit = pilkey", "= p.Kts", 1.413),
        ("D = 1.125 in, r = 0.3125 in, fit = pilkey", "= p.Kt", 1.332),
        ("r = 0.1 in", "[in^0.5] = p.sqrt_a", 0.1037),
        ("r = 0.04 in", "= p.qs", 1 / (1 + 0.0777 / 0.2)),
        ("Kt = 2, q = 0.8", "= p.Kf_axial", 1.8),
        ("Kt = 2, q = 0.8, Kf = 1.5", "= p.Kf", 1.5),
    ],
)
def test_factors(notch, ask, expected):
    assert answers(spec(notch, ask))["it"] == approx(expected, rel=5e-4)


def test_under_an_axial_load_alone_kt_is_the_axial_one():
    assert answers(spec("D = 1.5 in, r = 0.1 in", "= p.Kt", ", axial = 1 kip"))["it"] == approx(1.914, rel=5e-4)


def test_a_fit_need_not_cover_a_load_that_is_not_there():
    text = spec("D = 3 in, r = 0.1 in, q = 1", "[ksi] = p.vm_a", ", bending = cycling(amplitude = 1 ksi)")
    assert answers(text)["it"] == approx(0.89334 * 0.1**-0.3086)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (spec("D = 3 in, r = 0.1 in", "= p.Kts"), "covers D/d from 1.09 to 2, but here it is 3"),
        (spec("D = 1.5 in, r = 0.4 in", "= p.Kt"), "covers r/d from 0.02 to 0.3"),
        (spec("D = 1.5 in, r = 0.01 in, fit = pilkey", "= p.Kt"), "from 0.1 to 20"),
        (spec("D = 0.9 in, r = 0.1 in", "= p.Kt"), "must exceed the shaft's diameter"),
        (spec("D = 2 in", "= p.Kt"), "needs its fillet radius"),
        (spec("r = 0.1 in", "= p.qs", Sut="240 ksi"), "from 50 ksi to 220 ksi"),
        (spec("Kt = 2", "= p.Kf"), "the notch's `q` is needed"),
        (spec("Kf = 2", "[ksi] = p.vm_m", ", torsion = 1 ksi"), "the notch's `Kts` is needed"),
        (spec("Kt = 0.5, q = 1", "= p.Kf"), "at least 1"),
        (spec("Kt = 2, q = 80", "= p.Kf"), "from 0 to 1"),
    ],
)
def test_nothing_is_extrapolated_or_guessed(text, message):
    assert message in refusal(text)
