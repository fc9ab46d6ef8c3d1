"""The library's problems by closed-form hand formulas, sharing nothing with the product.

Each is a generator that yields `(ask, value)` in the order of the calculation and is sent back the value to go on
with, which lets a test play a student who rounds, or who carries a wrong answer forward. `slip` names the one slip
that this student makes. Givens and answers are in the spec's own units.
"""

import csv
from math import atan2, degrees, hypot, pi, sqrt
from statistics import NormalDist

import numpy as np

from tests.support import ROOT

LBF, KSI = 4.4482216152605, 1000


def round_section(d, slip):
    """A, and the section moduli in bending and torsion."""
    d *= {"radius_for_diameter": 0.5, "diameter_for_radius": 2}.get(slip, 1)
    bending, torsion = pi * d**3 / 32, pi * d**3 / 16
    return pi * d * d / 4, torsion if slip == "j_for_i" else bending, bending if slip == "i_for_j" else torsion


def resultant(a, b, slip):
    return {"planes_added": abs(a) + abs(b), "one_plane": max(abs(a), abs(b))}.get(slip, hypot(a, b))


def kept(value, slip, name):
    return 0 if slip == f"{name}_left_out" else value


def principals(sx, sy, txy, slip=""):
    centre, radius = (sx + sy) / 2, hypot((sx - sy) / 2, txy)
    return (centre + radius, centre - radius)[:: -1 if slip == "principals_swapped" else 1]


def mises(sigma, tau, slip):
    return sqrt(sigma**2 + (1 if slip == "von_mises_without_3" else 3) * tau**2)


def max_shear(a, b, slip):
    stresses = (a, b) if slip == "zero_principal_ignored" else (a, b, 0)
    return (max(stresses) - min(stresses)) / 2


def factor(strength, stress, slip):
    return stress / strength if slip == "inverted_safety" else strength / stress


def ductile(Sy, Sut, vm, tau_max, slip):
    """The factors of safety by distortion energy and by maximum shear stress."""
    Sy = Sut if slip == "ultimate_for_yield" else Sy
    both = factor(Sy, vm, slip), factor(Sy if slip == "sy_for_half_sy" else Sy / 2, tau_max, slip)
    return both[:: -1 if slip == "other_theory" else 1]


def bevel_gear(slip, F1=2000, F3=1500, d=1):
    A, Z, Zt = round_section(d, slip)
    sigma = yield "sigma", (kept(-F3 / A, slip, "axial") + kept(-3 * F3 / Z, slip, "bending")) / KSI
    tau = yield "tau", (kept(3 * F1 / Zt, slip, "torsion") + kept(4 * F1 / (3 * A), slip, "transverse")) / KSI
    sA = yield "sA", principals(sigma, 0, tau, slip)[0]
    sB = yield "sB", principals(sigma, 0, tau, slip)[1]
    tau_max = yield "tau_max", max_shear(sA, sB, slip)
    vm = yield "vm", mises(sigma, tau, slip)
    yield "n_DE", ductile(39.5, 72, vm, tau_max, slip)[0]
    yield "n_MSS", ductile(39.5, 72, vm, tau_max, slip)[1]


def sign_post(slip, width=3, height=1.2, ro=11, ri=9):
    scale = {"radius_for_diameter": 0.5, "diameter_for_radius": 2}.get(slip, 1) / 100
    ro, ri = ro * scale, 0 if slip == "tube_as_solid" else ri * scale
    I = pi * (ro**4 - ri**4) / 4
    sigma = kept(width * height * (5 + height / 2) * ro / (2 * I if slip == "j_for_i" else I), slip, "bending")
    tau = kept(width * height * (0.5 + width / 2) * ro / (I if slip == "i_for_j" else 2 * I), slip, "torsion")
    # With the factor of safety at 1, turning it over changes nothing.
    both = ductile(420e3, 770e3, mises(sigma, tau, slip), hypot(sigma / 2, tau), slip.replace("inverted_safety", ""))
    yield "p_DE", both[0]
    yield "p_MSS", both[1]


def gear_shaft(slip, P1=400, d=1):
    P2 = P1 * 6 / 8
    By = yield "By", P1 * 23 / 20
    Bz = yield "Bz", P2 / 2
    Dy = yield "Dy", P1 - By
    Dz = yield "Dz", P2 - Bz
    M = yield "Mmax", resultant(10 * Dy, 10 * Dz, slip)
    T = yield "T", 6 * P1
    _, Z, Zt = round_section(d, slip)
    sigma, tau = kept(M / Z, slip, "bending") / KSI, kept(T / Zt, slip, "torsion") / KSI
    yield "n", ductile(27, 34, mises(sigma, tau, slip), hypot(sigma / 2, tau), slip)[0]


def cast_iron_handle(slip, F=150, d=0.75):
    _, Z, Zt = round_section(d, slip)
    sigma = yield "sigma", kept(5 * F / Z / KSI, slip, "bending")
    tau = yield "tau", kept(7 * F / Zt / KSI, slip, "torsion")
    sA = yield "sA", principals(sigma, 0, tau, slip)[0]
    sB = yield "sB", principals(sigma, 0, tau, slip)[1]
    yield "tau_max", max_shear(sA, sB, slip)
    pull, push = max(sA, sB, 0), -min(sA, sB, 0)
    modified = pull / 31 if pull >= push else (109 - 31) * pull / (109 * 31) + push / 109
    usages = (pull / 31 + push / 109, modified)[:: -1 if slip == "other_theory" else 1]
    yield "n_CM", factor(1, usages[0], slip)
    yield "n_MM", factor(1, usages[1], slip)


def plane_stress(slip, Sy=350):
    states = {"a": (100, 100, 0), "b": (100, 50, 0), "c": (100, 0, -75), "d": (-50, -75, -50), "e": (100, 20, -20)}
    for name, (sx, sy, txy) in states.items():
        vm = mises(sqrt(sx * sx - sx * sy + sy * sy), txy, slip)
        by_energy, by_shear = ductile(Sy, Sy, vm, max_shear(*principals(sx, sy, txy), slip) or np.nan, slip)
        yield f"{name}_MSS", by_shear
        yield f"{name}_DE", by_energy


def mohr_circle(slip, sx=100, sy=20, txy=-20):
    centre = yield "sigma_avg", (sx + sy) / 2
    radius = hypot((sx - sy) / 2, txy) * (-1 if slip == "principals_swapped" else 1)
    sA = yield "sA", centre + radius
    sB = yield "sB", centre - radius
    yield "tau_inplane", abs(sA - sB) / 2
    yield "tau_max", max_shear(sA, sB, slip)
    theta = yield "theta_p", degrees(atan2(2 * txy, sx - sy)) / 2 * (pi / 180 if slip == "radians_for_degrees" else 1)
    yield "theta_s", theta - 45


def pulley_loads(tight, slack):
    """The countershaft's torque and its moments at B and C, in N*m."""
    T = (tight - slack) * 0.2
    at_B = T / 0.125 * 1.15 / 0.85
    return T, abs(at_B * 0.28 + (tight + slack) * 0.3) / 0.51 * 0.23, (tight + slack) * 0.3


def countershaft(slip, tight=1800, slack=270, d=30):
    T1 = yield "T1", (tight - slack) * 200 / 125 / 0.85
    T2 = yield "T2", 0.15 * T1
    RO = yield "RO", -((T1 + T2) * 280 + (tight + slack) * 300) / 510
    yield "RC", tight + slack - T1 - T2 - RO
    M = yield "Mmax", max(abs(RO) * 0.23, pulley_loads(tight, slack)[2])
    _, Z, Zt = round_section(d, slip)
    sigma = yield "sigma", kept(M * 1000 / Z, slip, "bending")
    tau = yield "tau", kept((T1 - T2) * 125 / Zt, slip, "torsion")
    sA = yield "sA", principals(sigma, 0, tau, slip)[0]
    sB = yield "sB", principals(sigma, 0, tau, slip)[1]
    tau_max = yield "tau_max", max_shear(sA, sB, slip)
    by_energy, by_shear = ductile(370, 440, mises(sigma, tau, slip), tau_max, slip)
    yield "n_MSS", by_shear
    yield "n_DE", by_energy


def motor_shaft(slip, PB=55, PC=40, speed=600, allowed=10, G=11.5e6):
    per_hp = 6600 / (speed if slip == "rpm_for_rad_s" else speed * pi / 30) / (12 if slip == "unit_factor" else 1)
    T_AB = yield "T_AB", (PB + PC) * per_hp
    T_BC = yield "T_BC", PC * per_hp
    modulus = round_section(1, slip)[2]
    d_AB = yield "d_AB", (T_AB / (allowed * KSI * modulus)) ** (1 / 3)
    d_BC = yield "d_BC", (T_BC / (allowed * KSI * modulus)) ** (1 / 3)
    J = pi / 32 * {"radius_for_diameter": 1 / 16, "diameter_for_radius": 16, "i_for_j": 1 / 2}.get(slip, 1)
    phi = (T_AB * 72 / d_AB**4 + T_BC * 108 / d_BC**4) / (G * J)
    yield "phi", phi if slip == "radians_for_degrees" else degrees(phi)


def bracket_cantilever(slip, P1=6, P2=10, d=3):
    R = yield "R", P1 + P2
    M = yield "M", 10 * P1 + 4 * P2
    A, Z, _ = round_section(d, slip)
    # The moment is greatest at the wall, unless the bracket's couple, 2 P2 at the bracket, outdoes it.
    yield "sigma", max(M, abs(4 * P1 - 2 * P2)) * (1 if slip == "unit_factor" else 12) / Z
    yield "tau", 4 * R / (3 * A)


def goodman(vm_a, vm_m, Se, Sut, slip):
    return factor(1, vm_a / Se + vm_m / Sut, slip)


def disk_sander(slip, T=12, mu=0.6, d=16):
    Kf, Kf_axial, Kfs = (1 + (1 if slip == "kt_for_kf" else 0.9) * (Kt - 1) for Kt in (1.28, 1.3, 1.09))
    A, Z, Zt = round_section(d, slip)
    Fn = yield "Fn", T / 0.1 / mu
    M = yield "M", resultant(Fn * 0.1, T / 0.1 * 0.05, slip)
    sigma_m = yield "sigma_m", -Kf_axial * Fn / A
    tau_m = yield "tau_m", Kfs * T * 1000 / Zt
    vm_a = yield "vm_a", Kf * M * 1000 / Z * (2 if slip == "range_for_amplitude" else 1)
    vm_m = yield "vm_m", mises(sigma_m, tau_m, slip)
    Se = yield "Se", 450 * (1 if slip == "uncorrected_endurance_limit" else 0.7 * 0.85)
    yield "n", goodman(vm_a, vm_m, Se, 900, slip)


def shaft_fatigue(slip, tight=1800, slack=270, d=45):
    def notch(Kt, *terms):
        root_a = sum(term * 440**power for power, term in enumerate(terms))
        return Kt if slip == "kt_for_kf" else 1 + (Kt - 1) / (1 + root_a / sqrt(3))

    def endurance(d):
        kb = 1.24 * d**-0.107 if d <= 51 else 1.51 * d**-0.157
        return 220 * (1 if slip == "uncorrected_endurance_limit" else 4.51 * 440**-0.265 * kb)

    def stresses(d):
        _, Z, Zt = round_section(d, slip)
        return Kf * Ma * 1000 / Z * (2 if slip == "range_for_amplitude" else 1), mises(0, Kfs * Tm * 1000 / Zt, slip)

    Ma = yield "Ma", pulley_loads(tight, slack)[1]
    Tm = yield "Tm", pulley_loads(tight, slack)[0]
    Kf = yield "Kf", notch(1.7, 1.24, -2.25e-3, 1.60e-6, -4.11e-10)
    Kfs = yield "Kfs", notch(1.5, 0.958, -1.83e-3, 1.43e-6, -4.11e-10)
    Se = yield "Se", endurance(d)
    vm_a = yield "vm_a", stresses(d)[0]
    vm_m = yield "vm_m", stresses(d)[1]
    yield "n", goodman(vm_a, vm_m, Se, 440, slip)
    for _ in range(30):
        d *= (1.5 / goodman(*stresses(d), endurance(d), 440, "")) ** (1 / 3)
    yield "d_min", d


def falling_weight(slip, W=100, h=20, L=10):
    yield "area", 18 * W * h * 30e6 / (10e3**2 * L * (1 if slip == "unit_factor" else 12))


def interference(slip, stress=10, strength=15, sd_stress=2.5, sd_strength=2):
    z = yield "z_score", (stress - strength) / hypot(sd_stress, sd_strength) * (-1 if slip == "wrong_sign" else 1)
    yield "failures", 100 * NormalDist().cdf(z)


def _table(name):
    with (ROOT / "grader/mechanics/data" / f"{name}.csv").open() as file:
        return [{key: float(text) for key, text in row.items() if key != "checked"} for row in csv.DictReader(file)]


def _rating(F, life, speed, R):
    return F * (60 * life * speed / 1e6 / (0.02 + 4.439 * max(1 - R, 0) ** (1 / 1.483))) ** (1 / 3)


def _bearing(kind, C10):
    rows = _table("ball_bearings_02")
    return next((row for row in rows if row[f"{kind}_C10_kN"] >= C10), dict.fromkeys(rows[0], np.nan))


def bearing_radial(slip, P1=400, life=12000, speed=1725, R_system=0.98):
    R = yield "R_each", R_system if slip == "system_reliability" else sqrt(R_system)
    FD = yield "FD", resultant(P1 * 23 / 20, P1 * 3 / 8, slip) * LBF / 1000
    C10 = yield "C10", _rating(1.2 * FD, life, speed, R)
    yield "bore", _bearing("deep_groove", C10)["bore_mm"]


def bearing_thrust(slip, Fr=5, Fa=3, life=8000, speed=900):
    factors, Fe = _table("thrust_factors"), 0.56 * Fr + 1.63 * Fa
    for _ in range(10):
        ratio = Fa / _bearing("angular_contact", _rating(Fe, life, speed, 0.95))["angular_contact_C0_kN"]
        e, Y = (
            np.interp(ratio, *([row[key] for row in factors] for key in ("Fa_over_C0", name))) for name in ("e", "Y2")
        )
        Fe = 0.56 * Fr + Y * Fa if Fa / Fr > e else Fr
    Fe = yield "Fe", float(Fe)
    C10 = yield "C10", _rating(Fe, life, speed, 0.95)
    yield "bore", _bearing("angular_contact", C10)["bore_mm"]


SOLUTIONS = {
    solution.__name__.replace("_", "-"): solution
    for solution in (
        *(bevel_gear, sign_post, gear_shaft, cast_iron_handle, plane_stress, mohr_circle, countershaft, motor_shaft),
        *(bracket_cantilever, disk_sander, falling_weight, interference, bearing_radial, bearing_thrust, shaft_fatigue),
    )
}


def by_hand(name, givens=None, slip="", written=lambda ask, value: value):
    """Every answer. `written` gives what the student writes down for a value, and goes on with."""
    steps, found, value = SOLUTIONS[name](slip, **givens or {}), {}, None
    try:
        while True:
            ask, value = steps.send(value)
            value = found[ask] = written(ask, value)
    except StopIteration:
        return found
