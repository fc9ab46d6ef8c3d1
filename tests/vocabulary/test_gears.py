from math import atan, cos, pi, radians, sin, tan

import pytest

from tests.support import answers, refusal

TAN_20 = tan(radians(20))
CLAMPED = """
point A = (0, 0) m
point G = (1, 0) m
body shaft = bar(A, G)
support fixed(A)
load wheel
ask Fx [N] = -reaction(A).x
ask Fy [N] = -reaction(A).y
ask Fz [N] = -reaction(A).z
ask Mx [N*m] = -reaction_moment(A).x
ask Mz [N*m] = -reaction_moment(A).z
"""


def on_shaft(call):
    return list(answers(f"{CLAMPED}let wheel = {call}").values())


def sizes(call, **units):
    asks = (f"ask {name} [{unit}] = wheel.{name}" for name, unit in units.items())
    return list(answers("\n".join([f"let wheel = {call}", *asks])).values())


def test_spur_gear_in_us_units():
    V = pi * 3 * 1750 / 12
    Wt = 33000 * 5 / V
    call = "spur_gear(teeth = 18, diametral_pitch = 6, power = 5 hp, speed = 1750 rpm)"
    found = sizes(call, diameter="in", velocity="ft/min", Wt="lbf", Wr="lbf", Wa="lbf", W="lbf")
    assert found == pytest.approx([3, V, Wt, Wt * TAN_20, 0, Wt / cos(radians(20))])


@pytest.mark.parametrize(("plane", "d"), [("normal", 60 / cos(pi / 6)), ("transverse", 60)])
def test_helical_gear(plane, d):
    call = f"helical_gear(teeth = 20, module = 3 mm, pitch_plane = {plane}, helix_angle = 30 deg, Wt = 1 kN)"
    found = sizes(call, diameter="mm", torque="N*m", W="kN", transverse_pressure_angle="rad")
    assert found == pytest.approx([d, d / 2, 1 / (cos(radians(20)) * cos(pi / 6)), atan(TAN_20 / cos(pi / 6))])


def test_bevel_mates_exchange_radial_and_axial_forces():
    found = answers("""
        let pinion = bevel_gear(teeth = 15, mate_teeth = 45, module = 5 mm, face_width = 20 mm,
            torque = 50 N*m, speed = 900 rpm)
        let wheel = bevel_gear(teeth = 45, mate_teeth = 15, module = 5 mm, face_width = 20 mm, mate = pinion)
        ask Wa [N] = pinion.Wa
        ask Wr [N] = wheel.Wr
        ask T [N*m] = wheel.torque
        ask n [rpm] = wheel.speed
    """)
    cone = atan(1 / 3)
    thrust = 100 / (0.075 - 0.02 * sin(cone)) * TAN_20 * sin(cone)
    assert found == pytest.approx({"Wa": thrust, "Wr": thrust, "T": 150, "n": 300})


@pytest.mark.parametrize(
    ("sense", "torque", "thrust"),
    [
        ("role = driver, turning = x, hand = right", -1, 1),
        ("role = driver, turning = x, hand = left", -1, -1),
        ("role = driven, turning = x, hand = right", 1, -1),
        ("role = driven, turning = -x, hand = right", -1, 1),
        ("tangential = z, thrust = x", 1, 1),
    ],
)
def test_senses_of_a_helical_gear(sense, torque, thrust):
    found = on_shaft(f"helical_gear(G, diameter = 0.2 m, helix_angle = 45 deg, torque = 10 N*m, mesh = y, {sense})")
    radial = 100 * TAN_20 / cos(pi / 4)
    assert found == pytest.approx([100 * thrust, -radial, 100 * torque, 10 * torque, -radial - 10 * thrust])


def test_an_oblique_mesh():
    found = on_shaft("spur_gear(G, diameter = 0.2 m, Wt = 100 N, mesh = (0, 3, 4), role = driven, turning = x)")
    assert found[:4] == pytest.approx([0, -80 - 60 * TAN_20, 60 - 80 * TAN_20, 10])


def test_the_tangential_force_reaches_the_radial_one_and_the_reactions():
    found = answers(f"""{CLAMPED}
let wheel = spur_gear(G, diameter = 0.2 m, power = 1 kW, speed = 100 rpm, mesh = y, tangential = z)
let Wt = wheel.Wt
ask then [N] = assuming(Fy, Wt = 50 N)""")
    assert found["then"] == pytest.approx(-50 * TAN_20)


@pytest.mark.parametrize(
    "facts",
    [
        "tight = 300 N, slack = 100 N",
        "tight = 300 N, ratio = 3",
        "slack = 100 N, ratio = 3",
        "tight = 300 N, torque = 20 N*m",
        "slack = 100 N, torque = 20 N*m",
        "ratio = 3, power = 200 W, speed = 10 rad/s",
        "friction = ln(3) / pi, wrap = 180 deg, torque = 20 N*m",
    ],
)
def test_any_two_facts_give_a_belt(facts):
    found = sizes(f"belt(diameter = 0.2 m, {facts})", tight="N", slack="N", net="N", total="N", torque="N*m")
    assert found == pytest.approx([300, 100, 200, 400, 20])


@pytest.mark.parametrize(
    ("directions", "expected"),
    [
        ("pull = -y, tight_side = z", [0, -400, 0, 20, -400]),
        ("pull = -y, role = driver, turning = x", [0, -400, 0, -20, -400]),
        ("pull = y, slack_pull = z, role = driven, turning = x", [0, 300, 100, 20, 300]),
    ],
)
def test_senses_of_a_belt(directions, expected):
    assert on_shaft(f"belt(G, diameter = 0.2 m, tight = 300 N, slack = 100 N, {directions})") == pytest.approx(expected)


def test_the_total_pull_reaches_the_reactions():
    found = answers(f"""{CLAMPED}
let wheel = belt(G, diameter = 0.2 m, torque = 20 N*m, ratio = 3, pull = y, tight_side = z)
let total = wheel.total
ask then [N] = assuming(Fy, total = 70 N)""")
    assert found["then"] == pytest.approx(70)


def test_a_torque_found_from_the_balance():
    found = answers("""
        point O = (0, 0) mm
        point B = (230, 0) mm
        point C = (510, 0) mm
        point A = (810, 0) mm
        unknown T [N*m] where net_torque(shaft) == 0
        let out = belt(B, diameter = 250 mm, torque = T, ratio = 1 / 0.15, pull = y, tight_side = z)
        body shaft = bar(O, B, C, A)
        support [bearing(O), bearing(C)]
        load [out, belt(A, diameter = 400 mm, tight = 1800 N, slack = 270 N, pull = -y, tight_side = z)]
        ask T1 [N] = out.tight
        ask RO [N] = reaction(O).y
    """)
    assert found == pytest.approx({"T1": 2880, "RO": -3036})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("spur_gear(G, Wt = 1 N)", "the gear's size is needed"),
        ("spur_gear(G, module = 2 mm, Wt = 1 N)", "the number of teeth is needed"),
        ("spur_gear(G, diameter = 1 m)", "the gear's load is needed"),
        ("spur_gear(G, diameter = 1 m, power = 1 W)", "`power` needs `speed`"),
        ("spur_gear(G, diameter = 1 m, Wt = 1 N)", "the direction of the tooth force is needed"),
        ("spur_gear(diameter = 1 m, Wt = 1 N, mesh = y, tangential = z)", "needs a place"),
        ("spur_gear(G, diameter = 1 m, Wt = 1 N, mesh = y, role = driver)", "`role` needs `turning`"),
        ("spur_gear(G, diameter = 1 m, Wt = 1 N, mesh = y, tangential = y)", "at right angles"),
        ("spur_gear(G, diameter = 1 m, Wt = 1 N, mesh = x, tangential = y)", "do not fit the shaft"),
        ("spur_gear(G, diameter = 1 m, Wt = 1 N, mesh = y, tangential = z, pressure_angle = 20)", "write the unit"),
        ("spur_gear(G, diameter = 1 m, torque = -1 N*m, mesh = y, tangential = z)", "give its size"),
        ("helical_gear(G, diameter = 1 m, helix_angle = 9 deg, Wt = 1 N, mesh = y, tangential = z)", "`hand = right`"),
        ("bevel_gear(G, teeth = 9, module = 2 mm, pitch_angle = 9 deg, Wt = 1 N)", "acts at mid-face"),
        ("bevel_gear(G, diameter = 1 m, pitch_angle = 9 deg, Wt = 1 N, mesh = y, tangential = z, apex = y)", "`apex`"),
        ("belt(G, diameter = 1 m, tight = 1 N)", "this one has 1"),
        ("belt(G, diameter = 1 m, tight = 1 N, ratio = 0.15, pull = y, tight_side = z)", "must be above 1"),
        ("belt(G, diameter = 1 m, tight = 1 N, slack = 2 N, pull = y, tight_side = z)", "pulls less than"),
        ("belt(G, diameter = 1 m, tight = 1 N, torque = 2 N*m, pull = y, tight_side = z)", "cannot push"),
    ],
)
def test_refusals(call, message):
    assert message in refusal(f"{CLAMPED}let wheel = {call}")


@pytest.mark.parametrize(
    ("kind", "teeth", "diameter", "Wr"),
    [
        ("spur", "pressure_angle = 25 deg", 120, 1000 * tan(radians(25))),
        ("helical", "helix_angle = 30 deg", 120 / cos(pi / 6), 1000 * TAN_20 / cos(pi / 6)),
        ("bevel", "mate_teeth = 60, face_width = 10 mm", 120 - 10 * sin(atan(3)), 1000 * TAN_20 * cos(atan(3))),
    ],
)
def test_a_gear_takes_its_tooth_form_from_its_mate(kind, teeth, diameter, Wr):
    found = answers(f"""
        let wheel = {kind}_gear(teeth = 60, mate = {kind}_gear(teeth = 20, module = 2 mm, Wt = 1 kN, {teeth}))
        ask d [mm] = wheel.diameter
        ask Wr [N] = wheel.Wr
    """)
    assert found == pytest.approx({"d": diameter, "Wr": Wr})


@pytest.mark.parametrize(
    ("wheel", "message"),
    [
        ("spur_gear(module = 3 mm", "per tooth is 3 mm, but its mate calls for 2 mm"),
        ("spur_gear(pressure_angle = 25 deg", "is 25 deg, but its mate calls for 20 deg"),
        ("helical_gear(helix_angle = 30 deg", "of one kind"),
    ],
)
def test_gears_that_cannot_mesh_are_refused(wheel, message):
    mate = "spur_gear(teeth = 20, module = 2 mm, Wt = 1 kN)"
    assert message in refusal(f"ask Wr [N] = {wheel}, teeth = 60, mate = {mate}).Wr")
