"""Hinges, links, springs and imposed loads: their symbols, and the free bodies of a structure's parts."""

import math
import re

import pytest

from grader.errors import GraderError
from grader.language.solution import solve
from grader.report.drawings.figures import sketches
from grader.vocabulary.structures.structure import structure_of
from tests.report.drawings.sheets import Sheet, drawn, sketched, solved, worked
from tests.report.drawings.test_canvas import check
from tests.support import compiled

SPAN = """
point A = (0, 0) m
point B = (4, 0) m
body beam = bar(A, B, section = circle(50 mm), material = material(E = 200 GPa, G = 80 GPa, alpha = 1e-5 / degC))
support fixed(A)
ask R [N] = reaction(A).magnitude
"""


@pytest.mark.parametrize(
    ("name", "parts", "labels"),
    [
        ("pratt", {"link": 13, "pin": 8, "stand": 1, "roller": 1}, {"H", "3 m", "4 m", "30 kN"}),
        ("gerber", {"pin": 1, "roller": 2}, {"2 kN/m", "13 kN/m"}),
        ("bracket", {"cable": 1, "mass": 1}, {"rigid", "m = 600 kg", "own weight, 80 kg", "cable, Ø 10 mm"}),
        ("tripod", {"link": 3}, {"B (2, 0, −1.5) m", "weight of m = 150 kg"}),
        ("sprung-beam", {"spring": 2, "spiral": 2, "gap": 2}, {"k = 500 kN/m", "k = 400 kN·m/rad", "gap 4 mm"}),
        ("springs-in-a-row", {"spring": 3, "plate": 2}, {"k = 4 kN/m", "k = 6 kN/m", "k = 5 kN/m"}),
        ("two-rods-with-a-gap", {"gap": 2}, {"gap 0.5 mm"}),
        ("sinking-prop", {"motion": 1, "motion turn": 1}, {"settles 12 mm", "turned 0.2°", "6 kN/m × (s / 4 m)²"}),
        ("bolt-in-a-tube", {"link": 2, "plate": 2}, {"bolt: 0.25 × 1.5 mm too short", "all members: ΔT = 30 K"}),
        ("filled-pipe", {"bar": 2}, {"core: Ø 180 mm", "concrete"}),
        ("geared-shafts", {"gear": 2}, {"50 teeth", "35 teeth"}),
        ("heated-bar", {"gap": 2}, {"ΔT = 80 K, A to C", "Ø 25 mm, steel"}),
        ("drill", {"spread turn": 8}, {"90 N·m/m"}),
        ("wave", {"pin": 1}, {"5 kN/m × sin(2π × s / 6 m)"}),
        ("hanging-cone", {"bar": 1}, {"Ø (300 mm − 0.08 × s)", "own weight, ρ = 7850 kg/m³"}),
    ],
)
def test_a_sketch_has_the_usual_symbols_and_their_sizes(name, parts, labels):
    (sheet,) = sketched(name)
    assert {part: len(sheet.lines(part) or sheet.dots(part)) for part in parts} == parts
    assert labels <= set(sheet.texts)


@pytest.mark.parametrize(
    ("name", "sides"),
    [
        ("wall-truss", [-1, -1]),
        ("bracket", [-1, -1]),
        ("three-rods", [1j] * 3),
        ("hanging-lamp", [1j] * 2),
        ("pratt", [-1j] * 2),
        ("hinged-frame", [-1j] * 2),
    ],
)
def test_supports_stand_on_the_floor_the_wall_or_the_ceiling(name, sides):
    (sheet,) = sketched(name)
    bases = [(first + second) / 2 - tip for tip, first, second in sheet.lines("stand") + sheet.lines("roller")]
    assert [base / abs(base) for base in bases] == pytest.approx(sides, abs=0.01)


def test_a_space_truss_is_seen_from_where_its_legs_stand_apart():
    feet = sorted(dot.real for dot in sorted(sketched("tripod")[0].dots("pin"), key=lambda dot: dot.imag)[:3])
    assert min(feet[1] - feet[0], feet[2] - feet[1]) > 30


def test_the_caption_has_the_properties_that_the_answers_use():
    assert "For steel, E = 200 GPa, α = 1.2×10⁻⁵ per °C." in sketched("bolt-in-a-tube")[0].caption
    assert "GPa" not in sketched("bracket")[0].caption


def test_a_support_with_no_symbol_is_an_error():
    solution = solve(compiled(SPAN + "load force(B, 5 N * y)"))
    structure_of(solution.problem.model, solution.problem.names["beam"]).supports[0].word = "slider"
    with pytest.raises(GraderError, match="no way to draw a `slider`"):
        sketches(solution)


def test_a_formula_load_and_a_taper_have_their_true_shapes():
    (outline,) = sketched("sinking-prop")[0].lines("intensity")
    curve = [point - outline[0] for point in outline]
    squares = [(point.real / curve[-1].real) ** 2 for point in curve]
    assert [point.imag / curve[-1].imag for point in curve] == pytest.approx(squares, abs=0.01)
    (cone,) = sketched("hanging-cone")[0].lines("bar")
    assert abs(cone[0] - cone[-1]) / abs(cone[12] - cone[13]) == pytest.approx(300 / 60, rel=0.05)


SECRETS = {
    "whether a gap closes": "support gap(B, -y, 5 mm)\nask P [N] = k^4 * 1 N\nload force(B, -P * y)",
    "a gap": "ask c [mm] = abs(k) * 1 mm\nsupport gap(B, x, c)\nload temperature_change(beam, 50 K)",
    "a spring's rate": "ask c [N/m] = abs(k) * 1 kN/m\nsupport spring(B, y, c)\nload force(B, 5 N * y)",
    "an answer that is written out again": "ask c [mm] = abs(k) * 1 mm\nsupport gap(B, x, abs(k) * 1 mm)",
    "a temperature": "ask T [K] = k * 9 K\nsupport pin(B)\nload temperature_change(beam, T)",
    "a misfit": "ask e [mm] = k * 1 mm\nsupport pin(B)\nload misfit(beam, e)",
    "a settlement": "ask e [mm] = k * 1 mm\nsupport pin(B)\nload settlement(B, e * y)",
    "a mass": "ask M [kg] = abs(k) * 1 kg\nload weight(B, M)",
    "an own weight": "ask M [kg] = abs(k) * 1 kg\nload weight(beam, M)",
    "a formula's factor": "ask w [N/m] = k * 1 N/m\nload distributed(A, B, w * sin(distance_from(A) / 2 m) * y)",
    "a distributed torque": "ask t [N] = k * 1 N\nload distributed_torque(A, B, 3 N * x, t * x)",
    "a link's size": "ask d [mm] = abs(k) * 4 mm\npoint C = (4, 2) m\nsupport pin(C)\nload force(B, 5 N * y)\n"
    "body tie = link(B, C, circle(d), material(E = 70 GPa))",
    "a taper": "ask d [mm] = abs(k) * 9 mm\npoint C = (5, 0) m\nload force(C, 5 N * y)\n"
    "body tip = bar(B, C, section = circle(50 mm + (d - 50 mm) * distance_from(B) / 1 m))",
}


@pytest.mark.parametrize("secret", SECRETS)
def test_the_sketch_is_the_same_whatever_the_answer(secret):
    sheets = [sketched(f"given k = 2\n{SECRETS[secret]}\n{SPAN}", k=k)[0] for k in (2, 7, -5)]
    assert len({sheet.svg + sheet.caption for sheet in sheets}) == 1


@pytest.mark.parametrize("a", [1, 4, 5, 6])
def test_a_load_may_meet_and_pass_a_support(a):
    solution = solved("moving-load", a=a)
    for sheet in (sketch := Sheet(sketches(solution)[0]), *worked(solution)):
        check(sheet)
    (dimensions, (arrow,)) = [point.real for line in sketch.lines("dimension") for point in line], sketch.lines("load")
    assert 6 * (arrow[0].real - min(dimensions)) / (max(dimensions) - min(dimensions)) == pytest.approx(a, abs=0.02)


def arrows(sheet):
    """Each force as it is drawn and lettered: a place on its line, and its vector in kN."""
    sizes = [(found, place) for text, place in sheet.labels if (found := re.search(r"([\d.]+) (k?)N$", text))]
    lines = sheet.lines("load") + sheet.lines("reaction")
    assert len(sizes) == len(lines)
    for (found, _), (tail, tip) in zip(sizes, lines, strict=True):
        yield tail, float(found[1]) / (1 if found[2] else 1000) * (tip - tail) / abs(tip - tail)


@pytest.mark.parametrize(
    ("name", "count"), [("a-frame", 4), ("arch", 3), ("three-rods", 2), ("pratt", 1), ("three-hinged-frame", 3)]
)
def test_each_free_body_is_in_equilibrium_as_it_is_drawn(name, count):
    sheets = [sheet for sheet in worked(solved(name)) if sheet.caption.startswith("Free body of")]
    assert len(sheets) == count
    for sheet in sheets:
        forces = list(arrows(sheet))
        scale = sum(abs(force) for _, force in forces)
        assert abs(sum(force for _, force in forces)) < 0.003 * scale
        assert abs(sum((place.conjugate() * force).imag for place, force in forces)) < 1.0 * scale  # a pixel's arm


def test_a_load_at_a_hinge_is_on_the_pin_and_each_half_has_its_own_part_of_a_spread_load():
    # The span CD carries 9 to 13 kN/m over 4 m, so C takes 4 (2 × 9 + 13) / 6.
    assert {"9 kN/m", "13 kN/m", "20.67 kN", "23.33 kN"} <= set(drawn("gerber", "Free body of the beam from C").texts)
    assert {"2 kN/m", "9 kN/m", "30.67 kN"} <= set(drawn("gerber", "Free body of the beam from A").texts)
    assert set(drawn("gerber", "Free body of the joint").texts) == {"C", "10", "20.67", "30.67"}


def test_a_tie_pulls_along_itself():
    sheet, tension = drawn("bracket", "Free body of the boom."), 9.80665e-3 * (600 * 4 + 80 * 2) / 3 * math.sqrt(13) / 2
    assert sheet.pointing(f"WB: {tension:.4g} kN", "reaction") == pytest.approx((-3 + 2j) / math.sqrt(13), abs=0.01)


def test_a_truss_has_tension_and_compression_marked_and_no_diagrams():
    # By sections: 34 kN in the top chord is 22.67 kN × 6 m / 4 m.
    sheet = drawn("pratt", "Forces in the members")
    assert {"34 C", "17 T", "20 T", "28.33 T", "28.33 C", "0"} <= set(sheet.texts)
    assert [len(sheet.lines(part)) for part in ("member T", "member C", "member")] == [7, 4, 2]
    assert len(drawn("pratt", "Free bodies of the joints").dots("pin")) == 8
    assert not any(each.lines("diagram") for each in worked(solved("pratt")))


def test_a_links_own_weight_is_summed_at_each_joint():
    assert len(drawn("warren", "Free body of the truss").lines("load")) == 9 + 1


def test_geared_shafts_each_have_their_own_torques():
    torque = 60e3 / (2 * math.pi * 33)
    assert drawn("geared-shafts", "Free body of the part from A").texts.count(f"{torque * 50 / 35:.4g} N·m") == 2


def test_the_moment_under_a_formula_load_is_zero_at_the_hinge():
    curve = drawn("wave", "Shear and moment").lines("diagram")[1]
    hinge = [point - curve[0] for point in curve if abs(point.real - curve[-1].real * 4 / 6) < 0.1]
    assert hinge
    assert [point.imag for point in hinge] == pytest.approx([0] * len(hinge), abs=0.11)
