"""The sketches of columns, curved beams, composite beams and brake shoes."""

import cmath
import math

import pytest

from tests.report.drawings.sheets import sketched

STEEL = "material(E = 200 GPa, Sy = 250 MPa)"


@pytest.mark.parametrize(
    ("ends", "stands", "rollers"),
    [("pinned_pinned", 1, 2), ("fixed_free", 0, 0), ("fixed_pinned", 0, 2), ("fixed_fixed", 0, 4)],
)
def test_a_column_has_the_supports_of_its_ends(ends, stands, rollers):
    (sheet,) = sketched(f"let post = column(circle(4 cm), 2 m, {STEEL}, ends = {ends})\nask P [kN] = post.Pcr")
    assert (len(sheet.lines("stand")), len(sheet.dots("guide"))) == (stands, rollers)
    assert set(sheet.texts) == {"P", "L = 2 m"}


def test_a_column_with_a_stated_factor_has_no_ends_to_draw():
    assert sketched(f"let post = column(circle(4 cm), 2 m, {STEEL}, K = 0.8)\nask P [kN] = post.Pcr") == []


@pytest.mark.parametrize("sense", [1, -1])
def test_tension_opens_a_curved_beam(sense):
    spec = f"let hook = curved_beam(circle(2 cm), ri = 3 cm, force = {sense} kN, offset = 0 m)\nask r [mm] = hook.rn"
    (sheet,) = sketched(spec)
    for tail, tip in sheet.lines("load"):
        assert tail.real == tip.real == 0
        assert (abs(tip) - abs(tail)) * sense > 0


def test_the_plate_lies_under_the_joist_to_scale():
    (sheet,) = sketched("plated-joist")
    plate, joist = ([point.imag for point in sheet.lines(f"material {rank}")[0]] for rank in (1, 2))
    assert max(plate) == pytest.approx(min(joist), abs=0.1)
    assert (max(joist) - min(joist)) / (max(plate) - min(plate)) == pytest.approx(200 / 10, rel=0.02)


def test_like_shoes_share_a_sketch_with_the_lining_between_its_angles():
    (sheet,) = sketched("drum-brake")
    angles = [math.degrees(cmath.phase(point)) for point in sheet.lines("lining")[0]]
    assert (min(angles), max(angles)) == pytest.approx((10, 120), abs=0.1)
    assert sheet.dots("pin")[0] / abs(sheet.lines("drum")[0][0]) == pytest.approx(120 / 150)


@pytest.mark.parametrize(
    "call",
    [
        f"column(circle(4 cm), a, {STEEL}).Pcr / 1 N",
        "curved_beam(circle(2 cm), ri = a, force = 1 kN, offset = 5 cm).rn / 1 m",
        "curved_beam(circle(2 cm), ri = 5 cm, force = 1 kN, reach = a).rn / 1 m",
        "composite_beam(rectangle(9 cm, a), 200 GPa, rectangle(9 cm, 9 cm), 9 GPa).ybar / 1 m",
        "long_shoe(30 cm, 4 cm, 0.3, pivot = a, toe = 120 deg, pressure = 1 MPa).MN / 1 J",
    ],
    ids=lambda call: call.partition("(")[0],
)
def test_the_sketch_is_the_same_whatever_size_is_sought(call):
    spec = f"given k = 2\nunknown a [cm] where a == k * 1 cm\nask a [cm]\nask b = {call}"
    assert [each.svg for each in sketched(spec, k=3)] == [each.svg for each in sketched(spec, k=12)]
