"""A sketch shows the problem as it is set, and nothing that a student is to find."""

import cmath
import math
import re

import pytest

from grader.language.solution import solve
from grader.report.drawings.figures import sketches
from tests.report.drawings.sheets import EVERY_SPEC, Sheet, sketched, solved
from tests.support import library

BEAM = """
    point A = (0, 0) m
    point B = (4, 0) m
    body beam = bar(A, B)
    support fixed(A)
    ask R [N] = reaction(A).magnitude
"""


def turning(line):
    """Positive for an arc that is drawn counterclockwise."""
    first, middle, last = line[0], line[len(line) // 2], line[-1]
    return ((last - middle) * (middle - first).conjugate()).imag


def test_a_planar_beam_is_flat_with_its_loads_and_dimensions_in_the_authors_units():
    (sheet,) = sketched("bracket-cantilever")
    assert set(sheet.texts) == {"A", "B", "C", "x", "y", "P1 = 6 kip", "P2 = 10 kip", "2 ft", "4 ft", "6 ft", "Ø 3 in"}
    assert sheet.pointing("P1 = 6 kip", "load") == pytest.approx(-1j)
    short, long = (abs(line[1] - line[0]) for line in sheet.lines("dimension"))
    assert long / short == pytest.approx(6 / 4, rel=0.01)


def test_loads_in_two_planes_are_oblique_and_follow_the_drawn_axes():
    (sheet,) = sketched("gear-shaft")
    assert sheet.pointing("P1 = 400 lbf", "load") == pytest.approx(-sheet.pointing("y", "axis"), abs=0.02)
    assert sheet.pointing("P2 = 300 lbf", "load") == pytest.approx(-sheet.pointing("z", "axis"), abs=0.02)


def test_a_post_along_z_stands_upright():
    (sheet,) = sketched("sign-post")
    assert sheet.pointing("z", "axis") == pytest.approx(1j)
    assert {"5.6 m", "2 m"} <= set(sheet.texts)


def test_an_inclined_force_is_one_arrow_with_its_angle():
    (sheet,) = sketched("overhang")
    assert sheet.pointing("5 kN", "load") == pytest.approx(cmath.rect(1, math.radians(-60)), abs=0.01)
    assert "60°" in sheet.texts


@pytest.mark.parametrize("sense", [1, -1])
def test_couples_turn_by_the_right_hand_rule(sense):
    ((arc,),) = (sheet.lines("load turn") for sheet in sketched(BEAM + f"    load couple(B, {sense * 5} N*m * z)"))
    assert turning(arc) * sense > 0
    # About +x, the side that faces the reader (+z) moves along x × z = -y.
    ((ring,),) = (sheet.lines("load turn") for sheet in sketched(BEAM + f"    load couple(B, {sense * 5} N*m * x)"))
    assert (ring[len(ring) // 2 + 1] - ring[len(ring) // 2]).imag * sense < 0


def test_a_triangular_load_grows_towards_its_larger_end():
    (sheet,) = sketched("triangular")
    heights = [(line[0] - line[1]).imag for line in sheet.lines("spread")]
    assert heights == sorted(heights)
    assert 0 < heights[0] < heights[-1] / 2


def test_gear_and_belt_forces_act_the_right_way():
    (sheet,) = sketched("gearbox")
    # A driver that turns about +x is held back, so at its top the tooth force is along -z.
    assert sheet.pointing("Wt", "load") == pytest.approx(-sheet.pointing("z", "axis"), abs=0.02)
    assert sheet.pointing("Wr", "load") == pytest.approx(-1j)
    assert {"gear Ø 160 mm", "pulley Ø 220 mm", "F1", "F2"} <= set(sheet.texts)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("falling-weight", {"W = 100 lbf", "h = 20 in", "b × 2 b"}),
        ("buffer", {"40 kg", "2 m/s", "200 kN/m"}),
        ("pulsing", {"−200 N to 800 N", "300 N ± 100 N"}),
        ("countershaft", {"T1", "T2"}),
        ("motor-shaft", {"Ø dAB", "Ø dBC"}),
        ("placed", {"a", "10 m"}),
    ],
)
def test_what_is_stated_has_its_number_and_what_is_sought_only_its_name(name, labels):
    assert labels <= set(sketched(name)[0].texts)


def test_each_structure_or_else_each_stated_element_has_a_sketch():
    assert [len(sketched(name)) for name in ("two-beams", "plane-stress", "states", "interference")] == [2, 5, 4, 0]


def test_each_student_sees_their_own_numbers():
    solution = solve(library("gear-shaft"), "seed", [f"s{number}" for number in range(6)])
    assert len(set(solution.givens["P1"])) > 1
    for row, force in enumerate(solution.givens["P1"]):
        assert f"P1 = {force:g} lbf" in Sheet(sketches(solution, row)[0]).texts


def test_only_elements_that_the_author_placed_are_marked():
    (sheet,) = sketched("overhang")
    assert "top" in sheet.texts
    assert "worst" not in sheet.svg + sheet.caption


@pytest.mark.parametrize("path", EVERY_SPEC, ids=lambda path: path.stem)
def test_no_answer_is_lettered_unless_the_spec_states_that_number_too(path):
    solution = solved(path)
    source = re.sub(r"expect\s+\S+", "", path.read_text(encoding="utf-8"))
    stated = [float(number) for number in re.findall(r"\d+\.?\d*", source)]
    texts = " ".join(text for figure in sketches(solution) for text in (*Sheet(figure).texts, figure.caption))
    lettered = {float(number) for number in re.findall(r"\d+\.?\d*", texts)} - set(stated)
    for name, (answer,) in solution.answers.items():
        assert not any(math.isclose(abs(answer), number, rel_tol=5e-3) for number in lettered), name


SECRETS = {
    "the size and sense of a force": "unknown F [N] where reaction(A).y == k * 1 N\nload force(B, F * y)",
    "an asked load": "ask F [N] = k * 3 N\nload force(B, F * y + 2 N * x)",
    "a difference of loads": "unknown F [N] where F == k * 1 N\nload force(B, (F - 3 N) * y)",
    "a place": "unknown a [m] where a == abs(k) * 0.5 m\npoint C = (a, 0)\nload force(C, 5 N * y)",
    "an arm": "unknown e [m] where e == k * 0.1 m\nload force(B, 5 N * y, arm = e * z)",
    "an intensity": "ask w [N/m] = k * 1 N/m\nload distributed(A, B, 3 N/m * y, w * y)",
    "a point of no load": "ask a [m] = abs(k) * 0.5 m\npoint C = (a, 0)\nload force(B, 5 N * y)",
    "a length": "ask h [m] = abs(k) * 1 m\npoint C = (4 m, h)\nbody post = bar(B, C)\nload force(C, 5 N * x)",
    "a size by formula": "let d = sqrt(abs(k) * 1 kN / 9 MPa)\npoint C = (5, 0) m\n"
    "body tip = bar(B, C, section = circle(d))\nload force(C, 5 N * y)",
}


@pytest.mark.parametrize("secret", SECRETS)
def test_the_sketch_is_the_same_whatever_the_answer(secret):
    spec = f"given k = 2\n{SECRETS[secret]}\n" + BEAM.replace("    ", "")
    assert len({sketched(spec, k=k)[0].svg for k in (2, 7, -5)}) == 1


def test_a_dimension_that_is_asked_for_is_left_out():
    spec = BEAM + "    given a = 1.25 m\n    point C = (a, 0)\n    load force(C, 5 N * y)\n    ask b [m] = B.x - C.x"
    (sheet,) = sketched(spec)
    assert {"1.25 m", "4 m"} <= set(sheet.texts)
    assert "2.75" not in " ".join(sheet.texts)
