"""Both ends of a load cycle: where the worst place is, what a student's errors lead to, and what drawings say."""

from math import pi, sqrt

import pytest

import grader
from grader.language.solution import solve
from grader.report.worked import worked_solution
from tests.support import answers, compiled, refusal

STEPPED = """
point O = (0, 0) mm
point S = (100, 0) mm
point A = (300, 0) mm
body rod = bar(O, S, A, section = [circle(40 mm), circle(20 mm)], material = "1045 CD")
support fixed(O)
"""
BEAM = """
point A = (0, 0) mm
point C = (200, 0) mm
point B = (600, 0) mm
body beam = bar(A, B, section = circle(30 mm), material = "1045 CD")
support [pin(A), roller(B, y)]
"""
CYCLED = BEAM + "load force(C, -cycling(1 kN, 3 kN) * y)\nask RA [kN] = reaction(A).y\n"
PART = """let part = fatigue(bending = cycling(100 MPa, 300 MPa), material = material(Sut = 600 MPa),
    endurance = 200 MPa, equivalent = morrow)
"""


def marks(tmp_path, text, **typed):
    path = tmp_path / "cycle.prob"
    path.write_text(text)
    return grader.load(path).check(typed).answers


@pytest.mark.parametrize("place", ["cut(rod, S)", "critical(rod).cut", "critical(rod)"])
def test_a_place_found_under_the_lighter_load_is_refused(place):
    text = STEPPED + f"load force(A, cycling(-300 N, 0) * y)\nask s [MPa] = fatigue({place}).sigma_a"
    assert "put the heavier load second" in refusal(text)


def test_a_critical_point_that_is_mostly_in_compression_is_refused():
    text = STEPPED + "load force(A, cycling(-300 N, 100 N) * y)\nask s [MPa] = fatigue(critical(rod)).sigma_m"
    assert "stresses another place more" in refusal(text)


def test_either_order_serves_where_the_place_is_not_in_doubt():
    named = STEPPED + "load force(A, cycling(-300 N, 0) * y)\nask s [MPa] = fatigue(cut(rod, S, side = after)).sigma_a"
    assert answers(named)["s"] == pytest.approx(32 * 150 * 200 / (pi * 20**3))
    level = BEAM + "load force(C, cycling(-3 kN, 0) * y)\nask Ma [N*m] = fatigue(cut(beam, C)).Ma"
    assert answers(level)["Ma"] == pytest.approx(200)


@pytest.mark.parametrize("sense", ["x", "-x"])
def test_the_greatest_stress_is_on_the_side_where_bending_and_axial_load_add(sense):
    text = f"load force(A, cycling(0, 10 kN) * {sense}, arm = 10 mm * y)\nask s [MPa] = fatigue(cut(rod, S)).sigma_max"
    assert answers(STEPPED + text)["s"] == pytest.approx(1e4 / (100 * pi) + 32e5 / (pi * 20**3))


def test_a_stated_stress_that_never_changes_is_not_judged_for_fatigue():
    text = 'ask n = safety(fatigue(bending = 100 MPa, material = "1045 CD", endurance = 200 MPa), goodman)'
    assert "add `rotating = true`" in refusal(text)


def test_a_marin_factor_typed_as_a_bare_percentage_is_refused():
    text = 'ask Se [MPa] = fatigue(material = "1045 CD", endurance = marin(ka = 80, kb = 1)).Se'
    assert "at most 2" in refusal(text)


def test_morrow():
    text = PART + "ask n = safety(part, morrow)\nask rev [MPa] = part.sigma_rev"
    assert answers(text) == pytest.approx({"n": 1 / (100 / 200 + 200 / 945), "rev": 100 / (1 - 200 / 945)})
    assert "Morrow: " in worked_solution(solve(compiled(text)))
    assert "not drawn in shear" in refusal(text.replace("bending =", "loading = torsion, torsion ="))


@pytest.mark.parametrize(
    ("Ma", "verdict"),
    [((480 - 160) / 2, "follow_through"), ((480 - 400 / 3) / 2, "follow_through"), (200, "incorrect")],
    ids=["at both ends", "at one end", "neither"],
)
def test_a_wrong_reaction_follows_through(tmp_path, Ma, verdict):
    text = CYCLED + "ask Ma [N*m] = fatigue(cut(beam, C)).Ma"
    assert marks(tmp_path, text, RA=2.4, Ma=round(Ma, 1))["Ma"].verdict == verdict


def test_first_cycle_yield_follows_from_the_von_mises_stresses(tmp_path):
    text = """let part = fatigue(rotating = true, bending = 100 MPa, torsion = 50 MPa,
    material = material(Sy = 400 MPa))
ask a [MPa] = part.vm_a
ask m [MPa] = part.vm_m
ask n = safety(part, first_cycle_yield)"""
    assert marks(tmp_path, text, a=130, m=86.6, n=round(400 / sqrt(130**2 + 7500), 2))["n"].verdict == "follow_through"


@pytest.mark.parametrize(
    ("load", "n", "slip"),
    [
        ("axial", 200 / 100, "mean_left_out"),
        ("loading = torsion, torsion", 1 / (100 / 200 + 200 / 600), "tensile_for_shear_strength"),
    ],
)
def test_slips_in_a_factor_of_safety(tmp_path, load, n, slip):
    text = PART.replace("bending", load) + "ask n = safety(part, goodman)"
    assert marks(tmp_path, text, n=f"{n:.3f}")["n"].slips == (slip,)


def test_captions_say_which_end_of_the_cycle_they_show():
    page = worked_solution(solve(compiled(CYCLED + "ask Ma [N*m] = fatigue(cut(beam, C)).Ma")))
    assert page.index("its second value") < page.index("its first value")
    assert "load that varies" not in worked_solution(solve(compiled(CYCLED.replace("cycling(1 kN, 3 kN)", "(3 kN)"))))
