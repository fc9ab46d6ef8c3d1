"""Marin factors, against the printed fits and tables."""

import pytest
from pytest import approx

from tests.support import answers, refusal

ROD = "circle(30 mm), rotating = true"


def spec(units, Sut, arguments, ask):
    material = Sut if Sut.startswith('"') else f"material(Sut = {Sut})"
    return f"problem units {units}\nlet p = fatigue({arguments}, material = {material})\nask it {ask}"


@pytest.mark.parametrize(
    ("units", "Sut", "arguments", "ask", "expected"),
    [
        ("US", "100 ksi", "endurance = marin(machined)", "= p.ka", 0.797),
        ("US", "100 ksi", "endurance = marin(cold_drawn), edition = 11", "= p.ka", 0.736),
        ("SI", "600 MPa", "endurance = marin(as_forged), edition = 9", "= p.ka", 272 * 600**-0.995),
        ("SI", "1600 MPa", ROD, "[MPa] = p.Se_prime", 700),
        ("US", "230 ksi", ROD, "[ksi] = p.Se_prime", 100),
        ("US", '"ASTM 25"', ROD, "[ksi] = p.Se_prime", 11.5),
        ("US", "90 ksi", "circle(2 in), rotating = true", "= p.kb", 0.879 * 2**-0.107),
        ("US", "90 ksi", "tube(4 in, 3 in), rotating = true", "= p.kb", 0.91 * 4**-0.157),
        ("SI", "600 MPa", "circle(32 mm)", "= p.kb", 1.24 * 11.84**-0.107),
        ("SI", "600 MPa", "rectangle(10 mm, 40 mm)", "[mm] = p.de", 16.16),
        ("SI", "600 MPa", "circle(400 mm), loading = axial", "= p.kb * p.kc", 0.85),
        ("US", "90 ksi", "endurance = marin(temperature = 450 degF)", "= p.kd", 1.007),
        ("SI", "600 MPa", "endurance = marin(temperature = 450 degF)", "= p.kd", 1.007),
        ("SI", "600 MPa", "endurance = marin(temperature = 400 degC), edition = 11", "= p.kd", 0.89),
        (
            "US",
            "50 ksi",
            "endurance = marin(temperature = 550 degF, hot_strength = true)",
            "[ksi] = p.Sut * p.kd",
            48.95,
        ),
        ("SI", "600 MPa", "endurance = marin(reliability = 90 %)", "= p.ke", 0.897),
        ("SI", "600 MPa", "endurance = marin(reliability = 0.999999)", "= p.ke", 0.620),
        (
            "SI",
            "600 MPa",
            "endurance = marin(Se_prime = 1 GPa, ka = 0.9, kb = 0.8, kc = 0.7, kd = 0.6, ke = 0.5, kf = 0.4)",
            "[MPa] = p.Se",
            60.48,
        ),
        ("US", "60 ksi", ROD, "= p.f", 0.9),
        ("US", "120 ksi", ROD, "= p.f", 0.819),
        ("US", "120 ksi", "edition = 11", "= p.f", 0.823),
        ("SI", "1000 MPa", "edition = 11", "= p.f", 0.8),
    ],
)
def test_factors(units, Sut, arguments, ask, expected):
    assert answers(spec(units, Sut, arguments, ask))["it"] == approx(expected, rel=6e-4)


@pytest.mark.parametrize(
    ("Sut", "arguments", "ask", "message"),
    [
        ("600 MPa", "circle(300 mm), rotating = true", "= p.kb", "from 2.79 mm to 254 mm, but here it is 300 mm"),
        ("600 MPa", "endurance = marin(machined)", "[MPa] = p.Se", "give `fatigue` a section"),
        ("600 MPa", ROD, "[MPa] = p.Se", "needs the surface finish"),
        ("200 MPa", "endurance = marin(hot_rolled)", "= p.ka", "exceeds 1"),
        ("600 MPa", "endurance = marin(temperature = 700 degC)", "= p.kd", "state `kd = …`"),
        ("600 MPa", "endurance = marin(reliability = 99)", "= p.ke", "write it as `99 %`"),
        ("600 MPa", "torsion = 9 MPa, endurance = marin(kc = 1)", "= p.kc", "loading = combined"),
        ("600 MPa", "edition = 8", "= p.kc", "9, 10 or 11"),
        ("1600 MPa", ROD, "= p.f", "state `f = …`"),
        ('"2024 T3"', ROD, "[MPa] = p.Se_prime", "only for steel"),
    ],
)
def test_nothing_is_extrapolated_or_guessed(Sut, arguments, ask, message):
    assert message in refusal(spec("SI", Sut, arguments, ask))


def test_a_diameter_that_is_solved_for_must_be_in_range():
    arguments = "circle(d), rotating = true, bending = 900 kN*m, endurance = marin(machined)"
    text = spec("SI", "600 MPa", arguments, "[mm] = solve(d, safety(p, goodman) == 2)") + "\nunknown d [mm]"
    assert "the size factor is known for a diameter" in refusal(text)
