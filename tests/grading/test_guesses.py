"""Errors that no step declares, found from the structure of the calculation. The wrong numbers are worked by hand."""

import json
from math import cos, pi, radians, sin, sqrt, tan

import pytest

from grader.grading.guesses.kinds import SHARES
from grader.grading.marking import mark_problem
from grader.grading.marks import Policy
from grader.language.compiler import load_problem
from grader.language.solution import solve
from tests.benchmarks import wrong_sheets
from tests.grading.test_marking import marked
from tests.support import compiled, library

BEAM = """
    given P = 9 kN  vary 6 .. 12 step 1
    point A = (0, 0) m
    point D = (3.7, 0) m
    point C = (5.2, 0) m
    point B = (6.5, 0) m
    body beam = bar(A, D, C, B, section = rectangle(50 mm, 140 mm))
    support [pin(A), roller(B, y)]
    load [distributed(A, D, -4.3 kN/m * y), force(C, -P * y)]
    ask RB [kN] = reaction(B).y
    ask RA [kN] = reaction(A).y
    ask M [kN*m] = cut(beam, D).bending
    ask s [MPa] = critical(cut(beam, D)).sigma
"""
W = 4.3 * 3.7
RB = (W * 1.85 + 9 * 5.2) / 6.5
RA = W + 9 - RB
RIGHT = {"RB": RB, "RA": RA, "M": RA * 3.7 - W * 1.85}
STRUT = '''
    text """A mass of {{m}} and a force of {{F}}, at {{angle}}. The strut has a diameter of {{d}}."""
    given m = 370 kg
    given F = 2.3 kN
    given angle = 28 deg
    given d = 17 mm
    given K = 1.7
    let g = 9.81 m/s^2
    let hidden = m * g
    ask N [kN] = (hidden + F) / sin(angle)
    ask R [kN] = sqrt(N^2 + F^2)
    ask s [MPa] = K * N / (pi * d^2 / 4)
    ask n = 250 MPa / s
'''
WEIGHT, SINE = 0.37 * 9.81, sin(radians(28))
N = (WEIGHT + 2.3) / SINE
S = 1.7e3 * N / (pi * 17**2 / 4)
TUBE = "let s = tube(56 mm, 41 mm)\nask J [mm^4] = s.J"
PLANE = "element e = stress(sx = 83 MPa, sy = -27 MPa)\nask vm [MPa] = e.von_mises"
TRUSS = """
    point A = (0, 0) m
    point D = (4, 0) m
    point B = (6.7, 0) m
    point C = (4, 3) m
    body t = truss([A, D, B, C, A], [C, D])
    support [pin(A), roller(B, y)]
    load [force(D, -47 kN * y), force(C, 14 kN * x)]
    ask By [kN] = reaction(B).y
"""
SAG = """
    point A = (0, 0) m
    point B = (2.7, 0) m
    body beam = bar(A, B, section = rectangle(60 mm, 140 mm), material = material(E = 200 GPa))
    support fixed(A)
    load force(B, -3.1 kN * y)
    ask v [mm] = peak_deflection(beam)
"""

BY_HAND = [
    ("load_left_out", BEAM, {"RB": W * 1.85 / 6.5}, "whether the load at C is"),
    ("load_left_out", BEAM, RIGHT | {"M": RA * 3.7}, "the distributed load on AD"),
    ("term_sign", BEAM, {"RB": (W * 1.85 - 9 * 5.2) / 6.5}, "the load at C"),
    ("term_sign", BEAM, {"RB": RB, "RA": W + 9 + RB}, "the sign of RB"),
    ("moment_arm", BEAM, {"RB": (W * 1.85 + 9 * 1.3) / 6.5}, "arm of the load at C"),
    ("resultant_size", BEAM, {"RB": (4.3 * 1.85 + 9 * 5.2) / 6.5}, "the distributed load on AD"),
    ("resultant_place", BEAM, {"RB": (W * 3.7 + 9 * 5.2) / 6.5}, "where the resultant"),
    ("reactions_swapped", BEAM, {"RB": RA}, "which support"),
    ("other_section", BEAM, RIGHT | {"M": RB * 1.3}, "which section"),
    ("depth_for_c", BEAM, RIGHT | {"s": RIGHT["M"] * 1e6 * 140 / (50 * 140**3 / 12)}, "neutral axis"),
    ("term_left_out", STRUT, {"N": WEIGHT / SINE}, "whether the 2.3 kN is in your equation for N"),
    ("term_left_out", STRUT, {"N": 2.3 / SINE}, "the term with the 370 kg"),
    ("mass_for_weight", STRUT, {"N": (0.37 + 2.3) / SINE}, "mass"),
    ("sine_for_cosine", STRUT, {"N": (WEIGHT + 2.3) / cos(radians(28))}, "opposite"),
    ("not_resolved", STRUT, {"N": WEIGHT + 2.3}, "component"),
    ("planes_added", STRUT, {"N": N, "R": N + 2.3}, "combine"),
    ("wrong_power", STRUT, {"N": N, "s": S * 17}, "powers and roots in your equation for s"),
    ("wrong_factor", STRUT, {"N": N, "s": S * pi}, "constants in your equation for s"),
    ("factor_left_out", STRUT, {"N": N, "s": S / 1.7}, "every factor"),
    ("wrong_quantity", STRUT, {"N": N, "s": S * 2.3 / N}, "whether the 2.3 kN belongs"),
    ("ratio_inverted", STRUT, {"N": N, "s": S, "n": S / 250}, "on top"),
    ("quantities_swapped", "given b = 30 mm\ngiven h = 70 mm\nask I [mm^4] = b * h^3 / 12", {"I": 157500}, "which"),
    ("unit_factor", "given k = 8 kN/m\ngiven m = 3 kg\nask w [1/s] = sqrt(k / m)", {"w": sqrt(8 / 3)}, "units"),
    ("miscopied", STRUT, {"N": (0.73 * 9.81 + 2.3) / SINE}, "copied the 370 kg"),
    ("wrong_power", TUBE, {"J": pi * (56**3 - 41**3) / 32}, "powers and roots"),
    ("wrong_power", TUBE, {"J": pi * (56 - 41) ** 4 / 32}, "powers and roots"),
    ("wrong_power", PLANE, {"vm": 83**2 + 83 * 27 + 27**2}, "powers and roots"),
    ("term_sign", PLANE, {"vm": sqrt(83**2 - 83 * 27 + 27**2)}, "sign"),
    ("moment_arm", TRUSS, {"By": (47 * 2.7 + 14 * 3) / 6.7}, "arm of the load at D"),
    ("wrong_power", SAG, {"v": 1e3 * 3100 * 2.7**2 / (3 * 200e9 * 0.06 * 0.14**3 / 12)}, "power of the length"),
]


@pytest.mark.parametrize(("slip", "spec", "sheet", "words"), BY_HAND, ids=[case[0] for case in BY_HAND])
def test_the_error_is_named_in_the_student_s_terms(slip, spec, sheet, words):
    mark = marked(spec, **sheet)[[*sheet][-1]]
    assert slip in mark.slips
    assert words in mark.feedback
    assert "hidden" not in mark.feedback


def test_every_kind_has_its_own_id():
    assert len({kind.id for kind in SHARES}) == len(SHARES)


def test_a_gear_s_diameter_as_the_arm():
    spec = """
    given D = 180 mm
    point A = (0, 0) mm
    point B = (130, 0) mm
    body shaft = bar(A, B, section = circle(30 mm))
    support fixed(A)
    load force(B, -2 kN * y, arm = D / 2 * z)
    ask T [N*m] = cut(shaft, A).torque
    """
    assert "diameter_for_radius" in marked(spec, T=360)["T"].slips


def test_the_couple_of_a_helical_gear_s_thrust_left_out():
    spec = """
    point A = (0, 0) mm
    point G = (70, 0) mm
    point B = (200, 0) mm
    body shaft = bar(A, G, B)
    support [bearing(A, thrust = true), bearing(B)]
    let gear = helical_gear(G, diameter = 110 mm, helix_angle = 25 deg, hand = right, Wt = 2 kN, mesh = y,
        role = driver, turning = x)
    load [gear, couple(B, gear.torque * x)]
    ask By [N] = reaction(B).y
    """
    mark = marked(spec, By=2000 * tan(radians(20)) / cos(radians(25)) * 70 / 200)["By"]
    assert "load_left_out" in mark.slips
    assert "each load at G, with its moment" in mark.feedback


def test_a_slip_that_an_earlier_right_answer_rules_out_is_not_named():
    right = {"sigma": -47.75, "tau": 33.95, "sA": 17.63, "sB": -65.38}
    assert marked(library("bevel-gear"), **right, tau_max=17.63 + 65.38)["tau_max"].slips == ("wrong_factor",)


def test_an_answer_far_off_is_carried_once_it_is_explained():
    assert marked(STRUT, N=N, s=S * 17, n=250 / (S * 17))["n"].follows == ("s",)
    assert marked(STRUT, N=N, s=S * 19, n=250 / (S * 19))["n"].follows == ()


def test_a_hint_does_not_depend_on_who_else_is_marked():
    problem, students = compiled(BEAM), [f"s{number}" for number in range(6)]
    loads = solve(problem, "seed", students).givens["P"]
    sheets = [
        {"RB": f"{(W * 1.85 + P * 5.2) / 6.5:.4g}" * (row % 2), "RA": f"{W - (W * 1.85 + P * 5.2) / 6.5:.4g}"}
        for row, P in enumerate(loads)
    ]

    def feedback(rows):
        typed = {name: [sheets[row].get(name, "") for row in rows] for name in problem.asks}
        solution = solve(problem, "seed", [students[row] for row in rows])
        return [mark.feedback for mark in mark_problem(solution, typed, [False] * len(rows), Policy())["RA"]]

    together = feedback(range(6))
    assert together == [feedback([row])[0] for row in range(6)]
    assert all("the load at C" in words for words in together[1::2])


def test_the_targets_hold_on_the_general_sheets():
    figures = wrong_sheets.measure(wrong_sheets.FOLDERS / "general")
    assert figures.named.share >= 0.6
    assert figures.followed.share >= 0.95
    assert max(figures.wrong.share, figures.guessed.share) <= 0.05


def test_honest_sheets_rounded_to_three_figures_get_full_marks():
    folder = wrong_sheets.FOLDERS / "fresh"
    for sheet in json.loads((folder / "honest.json").read_text(encoding="utf-8")):
        marks = marked(load_problem(folder / sheet["spec"]), **sheet["answers"])
        assert {mark.verdict for mark in marks.values()} == {"correct"}, sheet["spec"]
