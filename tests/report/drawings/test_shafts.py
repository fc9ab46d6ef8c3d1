"""What a sketch shows on a shaft: wheels, shoulders, and elements on its far side."""

import pytest

from tests.report.drawings.sheets import sketched

SHAFT = """
    point A = (0, 0) mm
    point B = (100, 0) mm
    point C = (250, 0) mm
    point D = (400, 0) mm
    support [bearing(B), bearing(D)]
    load force(A, -200 N * y, arm = 60 mm * z)
    load force(C, -300 N * z, arm = 40 mm * y)
    ask R [N] = reaction(B).y
"""
PLAIN = 'body shaft = bar(A, B, C, D, section = circle(30 mm), material = "1045 CD")\n'


def shaft(more="", body=PLAIN, **settings):
    return sketched(more + "\n" + body + SHAFT.replace("    ", ""), **settings)[0]


def wheels(sheet):
    return {kind: len(lines) for kind in ("gear", "pulley", "disc") if (lines := sheet.lines(kind))}


def height(outline):
    return max(point.imag for point in outline) - min(point.imag for point in outline)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Gears at $A$ and $C$ load the shaft.", {"gear": 2}),
        ("A shaft carries two gears.", {"gear": 2}),
        ("The pulley at A drives the pinion at C.", {"gear": 1, "pulley": 1}),
        ("A crank at $A$ turns gear $C$.", {"gear": 1}),
        ("It reaches $A$, where a handle is fixed. The flywheel is at $C$.", {"disc": 1}),
        ("Each gear lever is pushed.", {}),
        ("An arm and a gear are keyed to it.", {}),
        ("Find the reaction.", {}),
    ],
)
def test_an_arm_is_a_wheel_only_where_the_statement_calls_it_one(text, expected):
    assert wheels(shaft(f'text """{text}"""')) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("gear-shaft", {"gear": 2}),
        ("countershaft", {"pulley": 2}),
        ("motor-shaft", {"gear": 2}),
        ("shaft-whirl", {"gear": 2}),
        ("disk-sander", {"disc": 1}),
        ("cast-iron-handle", {}),
        ("sign-post", {}),
        ("bracket-cantilever", {}),
    ],
)
def test_the_librarys_wheels_are_discs_and_its_arms_are_not(name, expected):
    assert wheels(sketched(name)[0]) == expected


def test_two_pulls_at_the_ends_of_a_diameter_are_a_belt():
    assert wheels(shaft("load force(A, -50 N * y, arm = -60 mm * z)\nload couple(D, 3 N*m * x)")) == {"pulley": 1}


def test_wheels_keep_their_proportions_and_their_forces_act_at_the_rim():
    sheet = shaft('text """Two pulleys."""')
    small, large = sorted(sheet.lines("pulley"), key=height)
    assert height(large) / height(small) == pytest.approx(60 / 40, rel=0.01)
    for (_, end), rim in zip(sheet.lines("arm"), (large, small), strict=True):
        assert min(abs(end - point) for point in rim) < 0.2
    assert {"rA = 60 mm", "rC = 40 mm"} <= set(sheet.texts)


def test_a_tangential_force_anywhere_on_the_rim_is_one_arrow():
    sheet = shaft(
        'text """Gears."""\nlet c = cos(30 deg)\nlet s = sin(30 deg)\nload couple(D, -5 N*m * x)\n'
        "load force(B, 100 N * (c * z - s * y), arm = 50 mm * (c * y + s * z))"
    )
    assert {"100 N", "rB = 50 mm,", "at 30° from +y toward +z"} <= set(sheet.texts)


def test_a_wheel_whose_size_is_sought_is_the_same_whatever_the_answer():
    spec = 'text """Gears."""\ngiven k = 2\nask r [mm] = k * 9 mm\nload force(B, 5 N * z, arm = r * z)'
    assert shaft(spec, k=2).svg == shaft(spec, k=9).svg


def test_a_shaft_that_is_to_be_sized_has_its_shoulder_but_not_its_size():
    spec = "given k = 2\nunknown d [mm] where d == k * 10 mm\nlet big = 1.5 * d\nask d [mm]"
    body = "body shaft = bar(A, C, D, section = [circle(d), circle(big)])\n"
    sheet = shaft(spec, body)
    assert max(map(height, sheet.lines("bar"))) / min(map(height, sheet.lines("bar"))) == pytest.approx(1.5, rel=0.01)
    assert sheet.svg == shaft(spec, body, k=5).svg


@pytest.mark.parametrize(("side", "sense"), [("before", -1), ("after", 1)])
def test_a_notchs_shoulder_has_its_fillet_on_the_side_of_the_cut(side, sense):
    sheet = shaft(
        f"let part = fatigue(cut(shaft, C, side = {side}), rotating = true, notch = notch(D = 36 mm, r = 2 mm),\n"
        "    endurance = marin(machined))\nask n = safety(part, goodman)"
    )
    ((shoulder,), fillets) = sheet.lines("shoulder"), sheet.lines("fillet")
    assert height(shoulder) > max(map(height, sheet.lines("bar")))
    assert len(fillets) == 2
    assert all((point - sum(shoulder) / 4).real * sense > 0 for fillet in fillets for point in fillet)
    assert "Ø 36 mm, r = 2 mm" in sheet.texts


@pytest.mark.parametrize(("toward", "is_hidden"), [("z", False), ("y", False), ("-y", False), ("-z", True)])
def test_an_element_on_the_far_side_is_dashed(toward, is_hidden):
    sheet = shaft(f"element K = surface(cut(shaft, C), toward = {toward})")
    assert (len(sheet.lines("hidden element")), len(sheet.lines("element"))) == (is_hidden, not is_hidden)
    assert ("hidden" in sheet.caption) == is_hidden


def test_a_section_that_is_given_by_its_properties_is_lettered_with_them():
    sheet = shaft(body="body shaft = bar(A, D, section = section(I = 4500 mm^4, c = 10 mm))\n")
    assert "I = 4500 mm⁴, c = 10 mm" in sheet.texts
