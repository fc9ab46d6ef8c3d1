"""Stresses, criteria and lives, against hand formulas."""

from math import hypot, log10, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from grader.graph.nodes import ancestors
from grader.language.solution import solve
from tests.support import answers, library, nominal, refusal

STEEL = "material = material(Sut = 600 MPa, Sy = 450 MPa)"


def part(arguments, *wanted, header=""):
    """The values of `attribute [unit]` or of criteria, for `fatigue(arguments)`."""
    asks = []
    for index, each in enumerate(wanted):
        name, _, unit = each.partition(" ")
        asks.append(f"ask a{index} {unit} = " + (f"p{name}" if name[0] == "." else f"safety(p, {name})"))
    return list(answers("\n".join([header, f"let p = fatigue({arguments})", *asks])).values())


@pytest.mark.parametrize(("T", "mu", "d"), [(12, 0.6, 16), (17.5, 0.45, 14)])
def test_disk_sander(T, mu, d):
    Fn = T / (mu * 0.1)
    M = hypot(0.1 * Fn, 0.05 * mu * Fn)
    sigma_m, tau_m = -1.27 * 4 * Fn / (pi * d**2), 1.081 * 16e3 * T / (pi * d**3)
    vm_a, vm_m = 1.252 * 32e3 * M / (pi * d**3), sqrt(sigma_m**2 + 3 * tau_m**2)
    expected = [Fn, M, sigma_m, tau_m, vm_a, vm_m, 267.75, 1 / (vm_a / 267.75 + vm_m / 900)]
    assert list(nominal(library("disk-sander", T=T, mu=mu, d=d)).values()) == approx(expected)


@pytest.mark.parametrize(("tight", "slack", "d"), [(1800, 270, 45), (2600, 200, 60)])
def test_shaft_fatigue_on_both_size_fits(tight, slack, d):
    T = 0.2 * (tight - slack)
    M = 0.23 * (1.15 * T / (0.85 * 0.125) * 280 + (tight + slack) * 300) / 510
    Kf = 1 + 0.7 / (1 + (1.24 - 2.25e-3 * 440 + 1.6e-6 * 440**2 - 4.11e-10 * 440**3) / sqrt(3))
    Kfs = 1 + 0.5 / (1 + (0.958 - 1.83e-3 * 440 + 1.43e-6 * 440**2 - 4.11e-10 * 440**3) / sqrt(3))

    def by_hand(d):
        Se = 220 * 4.51 * 440**-0.265 * (1.24 * d**-0.107 if d <= 51 else 1.51 * d**-0.157)
        vm_a, vm_m = Kf * 32e3 * M / (pi * d**3), sqrt(3) * Kfs * 16e3 * T / (pi * d**3)
        return [M, T, Kf, Kfs, Se, vm_a, vm_m, 1 / (vm_a / Se + vm_m / 440)]

    *found, d_min = nominal(library("shaft-fatigue", tight=tight, slack=slack, d=d)).values()
    assert found == approx(by_hand(d))
    assert by_hand(d_min)[-1] == approx(1.5)


@pytest.mark.parametrize("name", ["disk-sander", "shaft-fatigue"])
def test_a_class_gets_what_each_student_would_alone(name):
    solution = solve(library(name), "seed", [f"s{i}" for i in range(300)])
    alone = nominal(library(name, **{given: float(values[7]) for given, values in solution.givens.items()}))
    assert {ask: values[7] for ask, values in solution.answers.items()} == approx(alone)


@pytest.mark.parametrize(
    ("slip", "ask", "expected"),
    [
        ("kt_for_kf", "vm_a", 66.465),
        ("kt_for_kf", "sigma_m", -1.2931),
        ("kf_left_out", "vm_a", 51.926),
        ("range_for_amplitude", "vm_a", 130.02),
        ("von_mises_without_3", "vm_m", 16.179),
        ("axial_left_out", "vm_m", 27.937),
        ("torsion_left_out", "vm_m", 1.2633),
        ("kf_on_mean", "tau_m", 14.921),
        ("uncorrected_endurance_limit", "Se", 450),
    ],
)
def test_slips_on_the_disk_sander(slip, ask, expected):
    solution = solve(library("disk-sander"))
    node = solution.problem.asks[ask].node
    rewrites = [each for source in ancestors(node) for each in source.rewrites() if each.slip and each.slip.id == slip]
    assert solution.scope.replacing(rewrites=rewrites)[node] / 1e6 == approx(expected, rel=1e-4)


def test_later_steps_use_the_stresses_that_a_student_writes():
    solution = solve(library("disk-sander"))
    asks = solution.problem.asks
    own = solution.scope.replacing({asks["sigma_m"].node: np.array(-4e6), asks["tau_m"].node: np.array(2e6)})
    assert own[asks["vm_m"].node] == approx(sqrt(28) * 1e6)
    assert own[asks["n"].node] == approx(1 / (65.0111 / 267.75 + sqrt(28) / 900), rel=1e-5)


def test_every_criterion():
    arguments = f"bending = cycling(20 MPa, 140 MPa), torsion = cycling(-70 MPa, -10 MPa), endurance = 200 MPa, {STEEL}"
    a, m = sqrt(60**2 + 3 * 30**2), sqrt(80**2 + 3 * 40**2)
    expected = {
        "goodman": 1 / (a / 200 + m / 600),
        "soderberg": 1 / (a / 200 + m / 450),
        "gerber": 0.5 * (600 / m) ** 2 * a / 200 * (-1 + sqrt(1 + (2 * m * 200 / (600 * a)) ** 2)),
        "asme_elliptic": 1 / hypot(a / 200, m / 450),
        "langer": 450 / (a + m),
        "first_cycle_yield": 450 / sqrt(140**2 + 3 * 70**2),
    }
    assert part(arguments, *expected) == approx(list(expected.values()))


def test_a_compressive_mean_harms_only_by_yielding():
    arguments = f"axial = cycling(-250 MPa, -50 MPa), endurance = 200 MPa, {STEEL}"
    assert part(arguments, "goodman", "gerber", "langer", ".sigma_m [MPa]") == approx([2, 2, 1.8, -150])


def test_a_mean_moment_of_either_sign_has_a_tensile_side():
    arguments = f"circle(20 mm), bending = cycling(-100 N*m, -20 N*m), endurance = 200 MPa, {STEEL}"
    assert part(arguments, "goodman") == approx([pi * 20**3 / 32e3 / (40 / 200 + 60 / 600)])


def test_reversed_stress_needs_no_static_strength():
    assert part("bending = 80 MPa, rotating = true, endurance = 200 MPa", "goodman") == approx([2.5])


def test_torsion_alone():
    arguments = f"torsion = cycling(amplitude = 30 MPa, mean = 50 MPa), {STEEL}, endurance = "
    in_shear = [1 / (30 / 177 + 50 / 402), 0.577 * 450 / 80]
    assert part(arguments + "marin(ka = 1, kb = 1)", "goodman", "langer") == approx(in_shear)
    assert part(arguments + "177 MPa, loading = torsion", "goodman", "langer") == approx(in_shear)
    assert part(arguments + "300 MPa", "goodman") == approx([1 / sqrt(3) / (30 / 300 + 50 / 600)])


def test_conventions_for_the_mean_and_the_axial_amplitude():
    arguments = (
        "bending = cycling(0, 100 MPa), axial = cycling(0, 34 MPa), torsion = 10 MPa, kc_axial = 0.85, "
        "notch = notch(Kf = 2, Kf_axial = 3, on_mean = false)"
    )
    wanted = ".sigma_a [MPa]", ".sigma_m [MPa]", ".tau_m [MPa]", ".sigma_max [MPa]"
    assert part(arguments, *wanted) == approx([160, 67, 10, 218])


def cantilever(section, *lines):
    return "\n".join(
        [
            "point O = (0, 0, 0) mm\npoint A = (500, 0, 0) mm",
            f"body beam = bar(O, A, section = {section}, {STEEL})\nsupport fixed(O)\nlet root = cut(beam, O)",
            *lines,
        ]
    )


@pytest.mark.parametrize(("low", "high"), [(-100, 300), (300, -100), (0, 300), (300, 0), (-300, 300), (100, 300)])
def test_a_reversing_moment_and_torque_keep_their_signs(low, high):
    model = cantilever(
        "circle(30 mm)",
        f"given low = {low} N\ngiven high = {high} N",
        "load force(A, cycling(low, high) * (0, 0.6, 0.8), arm = (0, -160, 120) mm)",
    )
    a, m = abs(high - low) / 2, abs(high + low) / 2
    found = part("root", ".Ma [N*m]", ".Mm [N*m]", ".Ta [N*m]", ".Tm [N*m]", ".vm_a [MPa]", header=model)
    assert found == approx([a / 2, m / 2, a / 5, m / 5, a * 16 * sqrt(4 * 500**2 + 3 * 200**2) / (pi * 30**3)])


def test_a_rectangle_bent_in_two_planes():
    model = cantilever("rectangle(10 mm, 30 mm)", "load force(A, cycling(0, 120 N) * y + 20 N * z)")
    assert part("root", ".sigma_a [MPa]", ".sigma_m [MPa]", header=model) == approx([20, 20 + 20])


def test_an_element_keeps_the_signs_at_its_own_point():
    model = cantilever("rectangle(10 mm, 30 mm)", "load force(A, cycling(0, 120 N) * (10 * x - y))")
    wanted = ".sigma_a [MPa]", ".sigma_m [MPa]"
    assert part("surface(root, toward = y)", *wanted, header=model) == approx([22, 22])
    assert part("surface(root, toward = -y)", *wanted, header=model) == approx([18, -18])


def test_the_cut_stays_put_although_the_peak_moves():
    model = """
point A = (0, 0) m
point B = (1, 0) m
point C = (3, 0) m
point D = (4, 0) m
body beam = bar(A, D, section = circle(50 mm))
support pin(A)
support roller(D, y)
let F = cycling(0, 800 N)
load force(B, -F * y)
load force(C, -400 N * y)
ask low [N*m] = assuming(cut(beam, B).bending, F = 0)
"""
    assert part("peak_bending(beam)", ".Ma [N*m]", ".Mm [N*m]", header=model) == approx([100, 300, 400])


def test_a_rotating_shaft_under_varying_loads_takes_the_worse_moment():
    model = cantilever("tube(30 mm, 20 mm)", "load force(A, cycling(300 N, 100 N) * y, arm = 1 m * z)")
    found = part("root, rotating = true", ".Mm [N*m]", ".Ta [N*m]", ".sigma_a [MPa]", header=model)
    assert found == approx([0, 100, 150e3 * 32 * 30 / (pi * (30**4 - 20**4))])


def test_a_load_that_is_zero_only_for_the_nominal_givens_still_counts():
    model = cantilever(
        "circle(20 mm)",
        "given P = 0 kN\nload force(A, P * x + 100 N * y)",
        "ask s [MPa] = assuming(fatigue(root, rotating = true).sigma_m, P = 1 kN)",
    )
    assert answers(model)["s"] == approx(10 / pi)


def test_an_axially_loaded_cut_takes_the_axial_factors():
    model = cantilever("circle(20 mm)", "load force(A, cycling(0, 9 kN) * x)")
    assert part("root, endurance = marin(ka = 1)", ".Se [MPa]", ".Pa [kN]", header=model) == approx([255, 4.5])


def test_a_cycling_load_can_be_sized():
    model = cantilever(
        "circle(20 mm)", "unknown F [N] where safety(p, goodman) == 2", "load force(A, cycling(0, F) * y)", "ask F [N]"
    )
    stress = 1 / (2 * (1 / 200 + 1 / 600))
    assert part("root, endurance = 200 MPa", ".vm_a [MPa]", header=model) == approx([stress * pi, stress])


def test_an_expression_of_a_cycling_quantity_cycles():
    header = "let F = cycling(-1 kN, 3 kN)\nask R = F.R"
    found = part("axial = F / 100 mm^2", ".sigma_a [MPa]", ".sigma_m [MPa]", header=header)
    assert found == approx([-1 / 3, 20, 10])


LINE = f"bending = cycling(amplitude = S, mean = 120 MPa), endurance = 200 MPa, f = 0.85, {STEEL}"
A, B = 510**2 / 200, -log10(510 / 200) / 3


def test_finite_life():
    header = "given S = 240 MPa"
    assert part(LINE, ".life [cycles]", header=header) == approx([(300 / A) ** (1 / B)])
    assert part(LINE + ", equivalent = gerber", ".life [cycles]", header=header) == approx([(250 / A) ** (1 / B)])
    Sf = A * 5e4**B
    assert part(LINE + ", N = 5e4 cycles", ".Sf [MPa]", "goodman", header=header) == approx([Sf, 1 / (240 / Sf + 0.2)])
    assert part(LINE + ", N = 1e8 cycles", ".Sf [MPa]", header=header) == approx([200])


@pytest.mark.parametrize("life", [1500, 1e5, 9.5e5])
def test_the_stress_for_a_life(life):
    header = f"unknown S [MPa] where p.life == {life} cycles"
    assert part(LINE, ".sigma_a [MPa]", header=header) == approx([0.8 * A * life**B])


def test_miners_rule_passes_over_a_level_below_the_endurance_limit():
    found = answers(f"""
        given S = 240 MPa
        let p = fatigue({LINE})
        let block = miner([100, 500, 400] cycles, [p.life, assuming(p.life, S = 100 MPa), 8000 cycles])
        ask damage = block.damage
        ask life [cycles] = block.life
        ask lasts = assuming(p.life, S = 100 MPa) > 1e6 cycles
    """)
    damage = 100 / (300 / A) ** (1 / B) + 0.05
    assert found == approx({"damage": damage, "life": 1000 / damage, "lasts": 1})


@pytest.mark.parametrize(
    ("header", "arguments", "ask", "message"),
    [
        ("given S = 100 MPa", LINE, "[cycles] = p.life", "below the endurance limit"),
        ("given S = 450 MPa", LINE, "[cycles] = p.life", "starts at 1000 cycles"),
        ("given S = 9 MPa", LINE.replace("120", "700"), "[cycles] = p.life", "reaches the ultimate strength"),
        ("given S = -9 MPa", LINE, "[MPa] = p.vm_a", "amplitude cannot be negative"),
        ("", "bending = 5 N*m", "[MPa] = p.vm_a", "needs a section"),
        ("", "circle(9 mm), torsion = 5 N", "[MPa] = p.vm_a", "`torsion` takes a stress or a moment"),
        ("", "bending = cycling(5 MPa)", "[MPa] = p.vm_a", "takes two values"),
        ("", "bending = 5 MPa, loading = torsion", "[MPa] = p.vm_a", "more than torsion"),
        ("", "rectangle(9 mm, 5 mm), rotating = true", "[mm] = p.de", "only a round section"),
        ("", "endurance = 9 MPa", "= safety(p, goodman)", "carries no load"),
        (cantilever("circle(9 mm)", "load force(A, 9 N * y)"), "root", "[MPa] = p.vm_a", "never changes"),
        (
            cantilever("circle(9 mm)", "unknown F [N] where 2 * F == cycling(1 N, 9 N)\nload force(A, F * y)"),
            "root, rotating = true",
            "[MPa] = p.vm_a",
            "by way of an unknown's condition",
        ),
    ],
)
def test_refusals(header, arguments, ask, message):
    assert message in refusal(f"{header}\nlet p = fatigue({arguments})\nask it {ask}")
