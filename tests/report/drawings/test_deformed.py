"""Deflected shapes and rotated elements, against hand formulas."""

import cmath
import math

import pytest

from tests.report.drawings.sheets import drawn, sketched, solved, worked

STEEL = "section = section(A = 2000 mm^2, I = 8e6 mm^4, I_lateral = 8e6 mm^4), material = material(E = 200 GPa)"
EA, EI = 200e9 * 2000e-6, 200e9 * 8e-6
SPAN = f"""
    point A = (0, 0) m
    point B = (4, 0) m
    point C = (3, 0) m
    body beam = bar(A, B, {STEEL})
    ask R [N] = reaction(A).y
"""


def follows(curve, span, formula):
    """Whether a curve from a point that does not move has the formula's shape and sense."""
    points = [point - curve[0] for point in curve]
    wanted = [formula(span * point.real / points[-1].real) for point in points]
    scale = max(abs(point.imag) for point in points) / max(map(abs, wanted))
    return [point.imag for point in points] == pytest.approx([scale * each for each in wanted], abs=0.15)


def test_a_uniform_load_gives_the_quartic():
    sheet = drawn(SPAN + "    support [pin(A), roller(B, y)]\n    load distributed(A, B, -3 kN/m * y)", "Shear and")
    assert follows(*sheet.lines("deflected"), 4, lambda x: -x * (4**3 - 2 * 4 * x**2 + x**3))
    assert {"Deflection δ (mm)", f"−{5 * 3e3 * 4**4 / (384 * EI) * 1e3:.4g} at 2 m"} <= set(sheet.texts)


def test_a_shaft_bends_in_both_planes():
    spec = SPAN + "    support [bearing(A), bearing(B)]\n    load force(C, 2 kN * z)\n    load couple(B, 1 kN*m * z)"
    upright, level = (drawn(spec, f"Shear and moment in the x–{axis}") for axis in "yz")
    assert follows(*upright.lines("deflected"), 4, lambda x: -x * (16 - x * x))
    assert f"−{1e3 * 16 / (9 * math.sqrt(3) * EI) * 1e3:.4g} at {4 / math.sqrt(3):.4g} m" in upright.texts
    assert f"{2e3 * 15**1.5 / (9 * math.sqrt(3) * 4 * EI) * 1e3:.4g} at {math.sqrt(5):.4g} m" in level.texts


def test_a_frame_has_its_shape_over_the_unloaded_one():
    spec = f"""
        point A = (0, 0) m
        point B = (0, 3) m
        point C = (2, 3) m
        body frame = bar(A, B, C, {STEEL})
        support fixed(A)
        load force(C, -1 kN * y)
        ask R [N] = reaction(A).y
    """
    sheet = drawn(spec, "Deflected shape")
    tip = 1e3 * complex(2 * 3**2 / (2 * EI), -(2**3 / (3 * EI) + 2**2 * 3 / EI + 3 / EA))
    (post, arm), (_, (_, end)) = sheet.lines("deflected"), sheet.lines("unloaded")
    assert cmath.phase(arm[-1] - end) == pytest.approx(cmath.phase(tip), abs=0.01)
    assert follows([point * -1j for point in post], 3, lambda x: -x * x)
    assert f"{abs(tip) * 1e3:.4g} mm" in sheet.texts


def test_a_trusss_joint_moves_as_its_members_stretch():
    spec = f"""
        point A = (0, 3) m
        point B = (8, 3) m
        point C = (4, 0) m
        body left = link(A, C, {STEEL})
        body right = link(B, C, {STEEL})
        support [pin(A), pin(B)]
        load force(C, -80 kN * y)
        ask R [N] = reaction(A).y
    """
    sheet = drawn(spec, "Deflected shape")
    assert f"{80e3 * 5 / (2 * EA * 0.6**2) * 1e3:.4g} mm" in sheet.texts
    for curve, (start, end) in zip(sheet.lines("deflected"), sheet.lines("unloaded"), strict=True):
        assert curve[0] == start
        assert cmath.phase(curve[-1] - end) == pytest.approx(-math.pi / 2, abs=0.01)


@pytest.mark.parametrize(
    "spec",
    [
        SPAN.replace(", material = material(E = 200 GPa)", "") + "    support fixed(A)\n    load force(B, 1 kN * y)",
        SPAN + "    support pin(A)\n    load force(B, 1 kN * y)\n    load couple(B, -4 kN*m * z)",
    ],
    ids=["no modulus", "free to turn"],
)
def test_no_shape_is_drawn_that_the_problem_does_not_fix(spec):
    sheets = worked(solved(spec))
    assert sheets and not any(sheet.lines("deflected") for sheet in sheets)


TURNED = """
    element e = plane_stress(sx = 80 MPa, sy = -40 MPa, txy = 25 MPa)
    element f = rotated(e, {})
    ask s [MPa] = f.sx
"""


def slope(line):
    return math.degrees(cmath.phase(line[1] - line[0]))


@pytest.mark.parametrize("angle", [30, -70])
def test_a_rotated_element_is_drawn_at_its_angle(angle):
    spec, double = TURNED.format(f"{angle} deg"), math.radians(2 * angle)
    sheet, normal = drawn(spec, "Rotated element"), 20 + 60 * math.cos(double) + 25 * math.sin(double)
    assert f"σx′ = {normal:.4g} MPa".replace("-", "−") in sheet.texts
    assert slope(sheet.lines("normal")[0][:: 1 if normal > 0 else -1]) == pytest.approx(angle, abs=0.5)
    assert slope(sketched(spec)[1].lines("turned axis")[0]) == pytest.approx(angle, abs=0.5)
    circle = next(each for each in worked(solved(spec)) if each.lines("first diameter"))
    (first,), (second,) = circle.lines("first diameter"), circle.lines("diameter")
    assert (slope(second) - slope(first)) % 360 == pytest.approx(2 * angle % 360, abs=0.5)


def test_a_sketch_does_not_turn_an_element_through_an_angle_that_is_to_be_found():
    assert len(sketched(TURNED.format("e.theta_p"))) == 1
