"""Gear geometry, trains and strength, against published answers and hand formulas."""

from math import acos, atan, cos, degrees, log, pi, radians, sin, sqrt, tan

import pytest
from pytest import approx

from tests.library.drives import failures, marks, slips, value, variants
from tests.support import answers, doubts, refusal

PHI, PSI = radians(20), radians(30)
PHI_T = atan(tan(PHI) / cos(PSI))
HELICAL = "helical_gear(teeth = 17, module = 3 mm, helix_angle = 30 deg, Wt = 2 kN, speed = 1000 rpm)"
SPUR = "spur_gear(teeth = 20, module = 3 mm, Wt = 2 kN, speed = 1000 rpm)"
V = pi * 0.06 * 1000 / 60
LEWIS = 2000 / (30 * 3 * 0.322)
FACTORS = "J = 0.3, Ko = 1.25, Kv = 1.4, Km = 1.6, mate_teeth = 60, Cp = 191 MPa^0.5, St = 300 MPa, Sc = 900 MPa"
AGMA = f"agma({SPUR}, 30 mm, {FACTORS})"
BENDING = 2000 * 1.25 * 1.4 * 1.6 / (30 * 3 * 0.3)
CONTACT = 191 * sqrt(2000 * 1.25 * 1.4 * 1.6 / (60 * 30 * cos(PHI) * sin(PHI) / 2 * 3 / 4))
B = 0.25 * 6 ** (2 / 3)
A = 50 + 56 * (1 - B)
TRAIN = "gear_train([20, 35, 60], [18, 54], speed = 900 rpm, power = 3 kW, efficiency = 0.9)"


def action(rp, rg, a, phi=PHI, spread=1):
    reach = sum(sqrt((r + a) ** 2 - (r * cos(phi)) ** 2) for r in (rp, rg))
    return reach - (rp + rg) * spread * sin(acos(cos(phi) / spread))


def helical_pitting():
    rp, rg = 17 * 1.5 / cos(PSI), 52 * 1.5 / cos(PSI)
    sharing = 3 * pi * cos(PHI) / (0.95 * action(rp, rg, 3, PHI_T))
    return cos(PHI_T) * sin(PHI_T) / (2 * sharing) * 52 / 69


@pytest.mark.parametrize(
    "name", ["lewis-stress", "lewis-face-width", "gear-contact-ratio", "agma-spur-pair", "planetary-stage"]
)
def test_published(name):
    assert failures(f"tests/published/{name}.prob") == []


@pytest.mark.parametrize(
    ("expression", "unit", "expected"),
    [
        ("gear_pair(ratio = 3, module = 4 mm, centre_distance = 200 mm).pinion_teeth", "", 25),
        ("gear_pair(gear_teeth = 75, module = 4 mm, centre_distance = 200 mm).pinion_teeth", "", 25),
        ("gear_pair(25, module = 4 mm, centre_distance = 200 mm).gear_teeth", "", 75),
        ("gear_pair(25, module = 4 mm, centre_distance = 100 mm, mesh = internal).gear_teeth", "", 75),
        ("gear_pair(gear_teeth = 75, module = 4 mm, centre_distance = 100 mm, mesh = internal).pinion_teeth", "", 25),
        ("gear_pair(25, 75, centre_distance = 200 mm).module", "mm", 4),
        ("gear_pair(25, 75, centre_distance = 200 mm, helix_angle = 30 deg).module", "mm", 4 * cos(PSI)),
        ("gear_pair(25, ratio = 2, circular_pitch = 1 in).diametral_pitch", "1/in", pi),
        ("gear_pair(25, 50, diametral_pitch = 5/in).centre_distance", "in", 7.5),
        ("gear_pair(20, 40, module = 5 mm).clearance", "mm", 1.25),
        ("gear_pair(20, 40, module = 5 mm).gear_root_radius", "mm", 93.75),
        ("gear_pair(20, 40, module = 5 mm, depth = stub).whole_depth", "mm", 9),
        ("gear_pair(20, 40, module = 5 mm, addendum = 4.5 mm).length_of_action", "mm", action(50, 100, 4.5)),
        ("gear_pair(20, 40).contact_ratio", "", action(10, 20, 1) / (pi * cos(PHI))),
        ("gear_pair(20, 40, depth = stub).contact_ratio", "", action(10, 20, 0.8) / (pi * cos(PHI))),
        (
            "gear_pair(20, 40, helix_angle = 30 deg).contact_ratio",
            "",
            action(10, 20, cos(PSI), PHI_T) / (pi * cos(PHI_T)),
        ),
        (
            "gear_pair(20, 80, module = 2 mm, mesh = internal).length_of_action",
            "mm",
            sqrt(22**2 - (20 * cos(PHI)) ** 2) - sqrt(78**2 - (80 * cos(PHI)) ** 2) + 60 * sin(PHI),
        ),
        (
            "gear_pair(20, 40, module = 5 mm, operating_distance = 153 mm).length_of_action",
            "mm",
            action(50, 100, 5, spread=1.02),
        ),
        (
            "gear_pair(16, 40, diametral_pitch = 2, operating_distance = 14.25 in).operating_pressure_angle",
            "deg",
            degrees(acos(14 * cos(PHI) / 14.25)),
        ),
        (f"gear_pair(pinion = {HELICAL}, gear_teeth = 52).centre_distance", "mm", 69 * 1.5 / cos(PSI)),
        (f"gear_pair(pinion = {HELICAL}, ratio = 2, face_width = 40 mm).face_contact_ratio", "", 20 / (3 * pi)),
        (f"gear_pair(18, gear = {SPUR}).pinion_diameter", "mm", 54),
        (
            "helical_gear(teeth = 20, module = 4 mm, pitch_plane = transverse, helix_angle = 30 deg).module",
            "mm",
            3.4641,
        ),
        ("helical_gear(teeth = 20, diameter = 80 mm, helix_angle = 30 deg).module", "mm", 3.4641),
        ("gear_pair(ratio = 1).min_pinion_teeth", "", 13),
        ("gear_pair(ratio = 4).min_pinion_teeth", "", 16),
        ("gear_pair(ratio = 1, helix_angle = 30 deg).min_pinion_teeth", "", 9),
        ("gear_pair(pressure_angle = 14.5 deg).min_teeth_on_rack", "", 32),
        ("gear_pair(depth = stub).min_teeth_on_rack", "", 14),
        (f"{TRAIN}.value", "", -1 / 9),
        (f"{TRAIN}.ratio", "", 9),
        (f"{TRAIN}.reverses", "", 1),
        (f"{TRAIN}.output_speed", "rpm", 100),
        (f"{TRAIN}.output_torque", "N*m", 2700 / (100 * pi / 30)),
        (f"gear_train([{SPUR}, 50], torque = 10 N*m, speed = 30 rpm).output_power", "W", 10 * pi),
        ("gear_train([20, 80], internal_meshes = 1).value", "", 0.25),
        ("planetary(20, 30, sun_speed = -100 rpm, ring_speed = 0).planet_speed", "rpm", 100 / 3),
        ("planetary(20, ring = 80, sun_speed = 0, arm_speed = 100 rpm).ring_speed", "rpm", 125),
        ("planetary(planet = 30, ring = 80, ring_speed = 50 rpm, arm_speed = -10 rpm).sun_speed", "rpm", -250),
        ("planetary(20, 30, ring_torque = 80 N*m).arm_torque", "N*m", 100),
        # Ferguson's paradox: one tooth more or less reverses the last gear.
        ("epicyclic(gear_train([100, 20, 99]), first_speed = 0, arm_speed = 99 rpm).last_speed", "rpm", -1),
        ("epicyclic(gear_train([100, 20, 101]), first_speed = 0, arm_speed = 101 rpm).last_speed", "rpm", 1),
        ("epicyclic(gear_train([20, 30], [16, 34]), last_speed = 0, first_speed = 350 rpm).arm_speed", "rpm", -160),
        ("epicyclic(gear_train([20, 30], [16, 34]), arm_torque = 35 N*m).last_torque", "N*m", 51),
        (f"lewis({SPUR}, 30 mm, Kv = 1, Kf = 1.5).sigma", "MPa", 1.5 * LEWIS),
        (f"lewis({SPUR}, 30 mm, profile = cast).sigma", "MPa", LEWIS * (3.05 + V) / 3.05),
        (f"lewis({SPUR}, 30 mm, profile = hobbed).sigma", "MPa", LEWIS * (3.56 + sqrt(V)) / 3.56),
        (f"lewis({SPUR}, 30 mm, profile = ground).sigma", "MPa", LEWIS * sqrt((5.56 + sqrt(V)) / 5.56)),
        (f"lewis({HELICAL}).Y", "", 0.346 + (17 / cos(PSI) ** 3 - 26) * 0.0035),
        (
            f"lewis({SPUR.replace('Wt = 2 kN, ', '')}, 30 mm, Kv = 1.5, sigma_allow = 90 MPa).power_allow",
            "W",
            90 * 30 * 3 * 0.322 / 1.5 * V,
        ),
        (f"{AGMA}.SF", "", 300 / BENDING),
        (f"{AGMA}.SH", "", 900 / CONTACT),
        (f"agma({HELICAL}, 30 mm, J = 0.4, Kv = 1, Km = 1, KB = 1.2).sigma", "MPa", 2400 * cos(PSI) / (90 * 0.4)),
        (f"agma({HELICAL}, mate_teeth = 52).I", "", helical_pitting()),
        (f"agma({SPUR}, mate_teeth = 80, mesh = internal).I", "", cos(PHI) * sin(PHI) / 2 * 4 / 3),
        (f"agma({HELICAL}, 2 in, sizing = shigley).Ks", "", 1.192 * (2 * 3 / 25.4 * sqrt(0.303)) ** 0.0535),
        (f"agma({SPUR}, mate_teeth = 15).pinion_diameter", "mm", 45),
        (
            f"agma({SPUR}, material = material(E = 200 GPa, nu = 0.3),"
            " mate_material = material(E = 100 GPa, nu = 0.2)).Cp",
            "MPa^0.5",
            sqrt(1 / (pi * (0.91 / 200e3 + 0.96 / 100e3))),
        ),
        (
            f"agma({SPUR}, 0.8 in, mate_teeth = 40, enclosure = open, Cmc = 0.8, Cpm = 1.1, Ce = 0.8).Km",
            "",
            1 + 0.8 * (0.025 * 1.1 + 0.8 * (0.247 + 0.0167 * 0.8 - 0.765e-4 * 0.64)),
        ),
        (f"agma({SPUR}, hardness = 300, grade = 2).St", "psi", 47000),
        (f"agma({SPUR}, hardness = 300, grade = 2).Sc", "psi", 139000),
        (f"agma({SPUR}, reliability = 0.95).KR", "", 0.658 - 0.0759 * log(0.05)),
        (f"agma({SPUR}, reliability = 0.995).KR", "", 0.5 - 0.109 * log(0.005)),
        (f"agma({SPUR}, reliability = 0.999).KR", "", 1.25),
        (f"agma({SPUR}, life = 1000 rpm * 50 h).ZN", "", 2.466 * 3e6**-0.056),
        (f"agma({SPUR}, mate_teeth = 10, hardness = 200, mate_hardness = 400).CH", "", 1.00698),
        (f"agma({SPUR}, mate_teeth = 40, hardness = 200, mate_hardness = 400).CH", "", 1),
    ],
)
def test_by_hand(expression, unit, expected):
    assert value(expression, unit) == approx(expected, rel=1e-5)


@pytest.mark.parametrize(("pinion", "most"), [(13, 16), (14, 26), (15, 45), (16, 101), (17, 1309)])
def test_interference_begins_where_the_gears_tip_passes_the_pinions_base_circle(pinion, most):
    def passes(gear):
        return (gear / 2 + 1) ** 2 > (gear / 2 * cos(PHI)) ** 2 + ((pinion + gear) / 2 * sin(PHI)) ** 2

    assert (passes(most), passes(most + 1)) == (False, True)
    assert value(f"gear_pair({pinion}).max_gear_teeth") == most
    assert [value(f"gear_pair({pinion}, {gear}).interferes") for gear in (most, most + 1)] == [0, 1]


@pytest.mark.parametrize(
    ("slip", "expression", "unit", "answer"),
    [
        ("circular_for_base_pitch", "gear_pair(20, 40, module = 1 mm).contact_ratio", "", action(10, 20, 1) / pi),
        ("diameter_for_radius", "gear_pair(20, 40, module = 1 mm).centre_distance", "mm", 60),
        ("normal_for_transverse", "gear_pair(20, 40, module = 1 mm, helix_angle = 30 deg).centre_distance", "mm", 30),
        ("gear_ratio_inverted", f"{TRAIN}.output_speed", "rpm", 8100),
        ("efficiency_left_out", f"{TRAIN}.output_torque", "N*m", 3000 / (100 * pi / 30)),
        ("train_value_sign", "planetary(20, 30, sun_speed = 90 rpm, ring_speed = 0).arm_speed", "rpm", -30),
        ("gear_ratio_inverted", "planetary(20, 30, sun_speed = 90 rpm, ring_speed = 0).arm_speed", "rpm", 72),
        ("arm_left_out", "planetary(20, 30, sun_speed = 90 rpm, ring_speed = 0).planet_speed", "rpm", -48),
        ("velocity_factor_left_out", f"lewis({SPUR}, 30 mm, profile = cut).sigma", "MPa", LEWIS),
        ("velocity_factor_inverted", f"lewis({SPUR}, 30 mm, profile = cut).sigma", "MPa", LEWIS * 6.1 / (6.1 + V)),
        ("inverted_safety", f"lewis({SPUR}, 30 mm, Kv = 1, sigma_allow = 200 MPa).n", "", LEWIS / 200),
        ("velocity_unit", f"agma({SPUR}, Qv = 6).Kv", "", ((A + sqrt(V)) / A) ** B),
        ("load_factor_left_out", f"{AGMA}.sigma", "MPa", BENDING / 1.6),
        ("gear_for_pinion_diameter", f"{AGMA}.sigma_c", "MPa", CONTACT / sqrt(3)),
        ("safety_on_load", f"{AGMA}.SH", "", (900 / CONTACT) ** 2),
    ],
)
def test_the_slip_is_named(slip, expression, unit, answer):
    assert slip in slips(expression, unit, answer)


def test_the_mates_stress_follows_from_the_students_factor():
    spec = f"""let pinion = {SPUR}
let p = agma(pinion, 30 mm, J = 0.3, Qv = 6, Km = 1.3)
ask Kv = p.Kv
ask sigma [MPa] = agma(spur_gear(teeth = 50, mate = pinion), mate = p, J = 0.4).sigma"""
    assert marks(spec, Kv=1.9, sigma=2000 * 1.9 * 1.3 / (90 * 0.4))["sigma"].verdict == "follow_through"


@pytest.mark.parametrize(
    ("first", "wrong", "output"),
    [("[rpm] = gear_train([20, 35, 60], speed = 900 rpm).output_speed", 390, 130), (f"= {TRAIN}.ratio", 12, 75)],
)
def test_the_output_speed_follows_from_a_shaft_on_the_way_or_from_the_ratio(first, wrong, output):
    spec = f"ask a {first}\nask b [rpm] = {TRAIN}.output_speed"
    assert marks(spec, a=wrong, b=output)["b"].verdict == "follow_through"


def test_the_least_module_is_solved_for():
    gear = "given m = 2 mm\nlet g = spur_gear(teeth = 20, module = m, torque = 100 N*m)"
    found = value("solve(m, lewis(g, 10 * m, Kv = 1.5, sigma_allow = 100 MPa).n == 1)", "mm", gear)
    assert found == approx((1.5 * 2e5 / (20 * 10 * 0.322 * 100)) ** (1 / 3))


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("gear_pair(20, 40).base_pitch / 1 mm", "`module` or `diametral_pitch`"),
        ("gear_pair(20, 40, 2).contact_ratio", "fixed twice over"),
        ("gear_pair(20, 40, module = 2 mm, centre_distance = 61 mm).contact_ratio", "`operating_distance`"),
        ("gear_pair(20, 40, module = 2 mm, diametral_pitch = 8).contact_ratio", "stated twice"),
        ("gear_pair(40, 20).contact_ratio", "The pinion is the smaller"),
        ("gear_pair(20, 40, pressure_angle = 20).contact_ratio", "write `20 deg`"),
        ("gear_pair(20, 80, mesh = internal).contact_ratio", "State the size"),
        ("gear_pair(20, 40, module = 2 mm, operating_distance = 59 mm).contact_ratio", "would jam"),
        ("gear_pair(20, 40, module = 2 mm, operating_distance = 66 mm).contact_ratio", "do not touch"),
        (f"gear_pair(pinion = {SPUR}, gear = spur_gear(teeth = 40, module = 2 mm)).contact_ratio", "cannot mesh"),
        ("gear_pair(18).max_gear_teeth", "meets any gear"),
        ("gear_train([20]).value", "at least two gears"),
        ("gear_train([20, 40], internal_meshes = 2).value", "whole number"),
        ("gear_train([20, 40]).output_speed / 1 rpm", "the input speed is needed"),
        ("planetary(20, 30, sun_speed = 1 rpm).arm_speed / 1 rpm", "needs `arm_speed` or `ring_speed`"),
        ("planetary(20, 30, sun_speed = 1 rpm, ring_speed = 0, arm_speed = 0).value", "only two"),
        (f"lewis({SPUR}, 30 mm).sigma / 1 MPa", "needs `Kv` or `profile`"),
        (f"lewis({SPUR}, 30 mm, Kv = 0.6).sigma / 1 MPa", "reciprocal"),
        ("lewis(spur_gear(teeth = 20, module = 2 mm), 9 mm, Kv = 1).sigma / 1 MPa", "the gear's load is needed"),
        ("lewis(spur_gear(teeth = 20, module = 2 mm, pressure_angle = 25 deg)).Y", "state `Y`"),
        ("lewis(spur_gear(teeth = 10, module = 2 mm)).Y", "outside the table"),
        (
            "lewis(bevel_gear(diameter = 1 m, teeth = 20, mate_teeth = 30, Wt = 1 N), 1 m, Kv = 1).sigma / 1 MPa",
            "taper",
        ),
        (f"agma({SPUR}, 30 mm, J = 0.3, Kv = 1.2).sigma / 1 MPa", "needs `Km` or"),
        (f"agma({SPUR}, mate = {AGMA}).ratio", "another number of teeth"),
        (f"agma({SPUR}, life = 1e5 cycles).YN", "state `YN`"),
        (f"agma({SPUR}, Kv = 1.2, Qv = 6).Kv", "either `Kv` or `Qv`"),
    ],
)
def test_refused(expression, message):
    assert message in refusal(f"ask q = {expression}")


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("gear_pair(12, 60).contact_ratio", "interfere"),
        ("gear_pair(12, 60, module = 2 mm).contact_ratio", "interfere"),
        ("gear_pair(ratio = 3, module = 4 mm, centre_distance = 203 mm).pinion_teeth", "no whole number"),
        ("planetary(20, 30, 90).value", "Standard gears"),
        (f"agma({SPUR.replace('1000', '10000')}, Qv = 6).Kv", "faster"),
    ],
)
def test_warned(expression, message):
    assert message in doubts(f"ask q = {expression}")


def test_the_spur_pair_spec():
    for g, found in variants("spur-gear-pair"):
        rp, rg, m = g["NP"] * g["m"] / 2, g["NG"] * g["m"] / 2, g["m"]
        speed = g["speed"] * pi / 30 * rp / 1000
        Wt, Y = 1000 * g["H"] / speed, {18: 0.309, 20: 0.322, 22: 0.331, 24: 0.337}[g["NP"]]
        sigma = (6.1 + speed) / 6.1 * Wt / (g["F"] * m * Y)
        mc = action(rp, rg, m) / (pi * m * cos(PHI))
        assert found == approx({"C": rp + rg, "mc": mc, "V": speed, "Wt": Wt, "sigma": sigma, "n": 140 / sigma})


def test_the_agma_spec():
    for g, found in variants("agma-pinion"):
        speed, b = pi * 2.5 * g["speed"] / 12, 0.25 * (12 - g["Qv"]) ** (2 / 3)
        Wt, Kv = 33000 * g["H"] / speed, (1 + sqrt(speed) / (106 - 56 * b)) ** b
        load, I = Wt * 1.25 * Kv * 1.2, sin(2 * PHI) / 4 * g["NG"] / (g["NG"] + 20)
        sigma, contact = load * 8 / (g["F"] * 330), 2.3 * sqrt(load / (2.5 * g["F"] * I))
        assert list(found.values()) == approx([Wt, Kv, sigma, 36 / sigma, I, contact, 126 / contact])


def test_the_reducer_spec():
    for g, found in variants("two-stage-reducer"):
        sun = g["speed"] * g["N2"] / g["N3"]
        arm = sun * g["NS"] / (2 * (g["NS"] + g["NP"]))
        assert list(found.values()) == approx([sun, arm, -sun * g["NS"] / (2 * g["NP"]), g["T"] * g["speed"] / arm])


def test_a_limit_in_teeth_is_marked_exactly():
    assert marks("ask N = gear_pair(16).max_gear_teeth", N=102)["N"].verdict == "incorrect"


@pytest.mark.parametrize(
    ("known", "YN", "CH"),
    [(", life = 1e9 cycles, hardness = 300", 1.3558 * 4e8**-0.0178, 1 + (0.00898 * 1.5 - 0.00829) * 1.5), ("", 1, 1)],
)
def test_a_mates_life_and_hardness_count_where_they_are_known(known, YN, CH):
    spec = f"""
        let pinion = spur_gear(teeth = 20, module = 2 mm)
        let p = agma(pinion, 20 mm, mate_teeth = 50{known})
        let g = agma(spur_gear(teeth = 50, mate = pinion), mate = p, hardness = 200)
        ask YN = g.YN
        ask CH = g.CH
    """
    assert answers(spec) == pytest.approx({"YN": YN, "CH": CH})
