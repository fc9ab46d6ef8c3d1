"""Stresses over a section, principal stresses and failure theories, against hand formulas."""

from math import pi, sqrt

import numpy as np
import pytest

from tests.support import answers, refusal


def at_the_wall(section, force, element, asks="sigma tau", couple="0", material='"1018 CD"'):
    """A cantilever 1 m along x, in MPa, with the loads at its tip."""
    lines = [f"ask {name} [MPa] = e.{name}" for name in asks.split()]
    return answers(
        f"""point O = (0, 0) m
point P = (1, 0) m
body rod = bar(O, P, section = {section}, material = {material})
support fixed(O)
load force(P, {force})
load couple(P, {couple})
let wall = cut(rod, O)
element e = {element}
"""
        + "\n".join(lines)
    )


def test_the_four_parts_on_a_circle():
    parts = "axial_stress bending_stress torsion_stress transverse_stress sigma tau"
    A, Z = pi * 400, pi * 40**3 / 32
    for side in (1, -1):
        found = at_the_wall(
            "circle(40 mm)", "(500, -300, 200) N", f"surface(wall, toward = {side} * y)", parts, "90 N*m * x"
        )
        axial, bending, torsion, transverse = 500 / A, side * 300e3 / Z, 45e3 / Z, 4 * 200 / (3 * A)
        # On top, a positive torque drives the shear along +z, as the force does.
        expected = [axial, bending, torsion, transverse, axial + bending, torsion + side * transverse]
        assert list(found.values()) == pytest.approx(expected)


def test_shear_at_the_neutral_axis_of_each_shape():
    def peak(section):
        return at_the_wall(section, "-1000 N * y", "neutral_axis(wall)")

    Q, I = 2 / 3 * (20**3 - 15**3), pi / 4 * (20**4 - 15**4)
    assert peak("tube(40 mm, 30 mm)") == pytest.approx({"sigma": 0, "tau": 1000 * Q / (I * 10)})
    assert peak("rectangle(20 mm, 50 mm)") == pytest.approx({"sigma": 0, "tau": 1.5})
    Q, I = 60 * 10 * 45 + 6 * 40 * 20, (60 * 100**3 - 54 * 80**3) / 12
    assert peak("i_shape(60 mm, 100 mm, 6 mm, 10 mm)") == pytest.approx({"sigma": 0, "tau": 1000 * Q / (I * 6)})
    assert peak(f"section(I = {I} mm^4, Q = {Q} mm^3, t = 6 mm)") == pytest.approx(
        {"sigma": 0, "tau": 1000 * Q / (I * 6)}
    )


def test_points_inside_a_section():
    found = at_the_wall("circle(40 mm)", "-1000 N * y", "section_point(wall, 10 mm * y)")
    assert found == pytest.approx({"sigma": 1e7 / (pi * 40**4 / 64), "tau": 4000 / (3 * pi * 400) * 0.75})
    I = (60 * 100**3 - 54 * 80**3) / 12
    found = at_the_wall("i_shape(60 mm, 100 mm, 6 mm, 10 mm)", "-1000 N * y", "section_point(wall, -40 mm * y)")
    assert found == pytest.approx({"sigma": -4e7 / I, "tau": 1000 * 27000 / (I * 6)})


@pytest.mark.parametrize(
    ("ratio", "alpha", "short_side"), [(1, 0.2082, 1), (2, 0.2459, 0.795), (4, 0.2817, 0.745), (10, 0.3123, 0.742)]
)
def test_torsion_of_a_rectangle(ratio, alpha, short_side):
    def tau(element):
        return at_the_wall(f"rectangle(10 mm, {10 * ratio} mm)", "0", element, couple="5 N*m * x")["tau"]

    peak = 5000 / (alpha * ratio * 1000)
    assert [tau("surface(wall, toward = z)"), tau("critical(wall)")] == pytest.approx([peak, peak], rel=3e-4)
    assert tau("surface(wall, toward = y)") == pytest.approx(short_side * peak, rel=1e-3)
    assert tau(f"section_point(wall, (0, {5 * ratio}, 5) mm)") == 0


@pytest.mark.parametrize(("ratio", "beta"), [(1, 0.1406), (2, 0.2287), (10, 0.3123)])
def test_torsion_constant_of_a_rectangle(ratio, beta):
    assert answers(f"ask J [m^4] = rectangle({ratio} m, 1 m).J")["J"] == pytest.approx(beta * ratio, rel=3e-4)


def test_bending_a_rectangle_both_ways():
    corner = 6 * 300e3 / (20 * 50**2) + 6 * 100e3 / (50 * 20**2)
    assert at_the_wall("rectangle(20 mm, 50 mm)", "(0, -300, 100) N", "critical(wall)")["sigma"] == pytest.approx(
        corner
    )
    turned = at_the_wall("rectangle(50 mm, 20 mm, up = z)", "(-2000, -300, 100) N", "critical(wall)")
    assert turned["sigma"] == pytest.approx(-corner - 2)


def test_the_critical_point_is_no_better_than_any_other_on_the_outline():
    def stress(element):
        section, force = "rectangle(20 mm, 50 mm)", "(0, -300, 40) N"
        return at_the_wall(section, force, element, "von_mises", "200 N*m * x")["von_mises"]

    sampled = max(stress(f"section_point(wall, (0, {y}, 10) mm)") for y in np.linspace(-25, 25, 51))
    assert sampled <= stress("critical(wall, transverse_shear = true)") <= 1.001 * sampled


def test_the_critical_side_depends_on_the_theory():
    A, Z = pi * 100, pi * 20**3 / 32
    loads = ("circle(20 mm)", "(-3000, -50, 0) N")
    assert at_the_wall(*loads, "critical(wall)")["sigma"] == pytest.approx(-3000 / A - 50e3 / Z)
    assert at_the_wall(*loads, "critical(rod)", material='"ASTM 30"')["sigma"] == pytest.approx(-3000 / A + 50e3 / Z)


def test_a_section_with_unequal_fibres():
    tee = "section(I = 1e5 mm^4, c = 10 mm, c_bottom = 30 mm)"
    assert at_the_wall(tee, "-100 N * y", "critical(wall)", "sigma") == pytest.approx({"sigma": -30})
    assert at_the_wall(tee, "-100 N * y", "surface(wall)", "sigma") == pytest.approx({"sigma": 10})


THEORIES = ("von_mises", "tresca", "ductile_coulomb_mohr", "max_normal", "coulomb_mohr", "modified_mohr")


@pytest.mark.parametrize(
    ("sA", "sB", "expected"),
    [
        (80, 30, (200 / 70, 200 / 80, 200 / 80, 300 / 80, 300 / 80, 300 / 80)),
        (50, -30, (200 / 70, 200 / 80, 1 / (50 / 200 + 30 / 250), 6, 1 / (50 / 300 + 30 / 900), 6)),
        (30, -50, (200 / 70, 200 / 80, 1 / 0.35, 10, 1 / (0.1 + 50 / 900), 1 / (600 * 30 / 270000 + 50 / 900))),
        (10, -150, (200 / sqrt(24100), 1.25, 1 / 0.65, 6, 5, 1 / (600 * 10 / 270000 + 150 / 900))),
        (-30, -80, (200 / 70, 200 / 80, 250 / 80, 900 / 80, 900 / 80, 900 / 80)),
    ],
)
def test_every_theory_in_every_quadrant(sA, sB, expected):
    material = "material(Sy = 200 MPa, Syc = 250 MPa, Sut = 300 MPa, Suc = 900 MPa)"
    asks = "".join(f"ask n_{theory} = safety(e, {theory})\n" for theory in THEORIES)
    for sx, sy in ((sA, sB), (sB, sA)):
        found = answers(f"element e = rotated(plane_stress({sx} MPa, {sy} MPa, material = {material}), 20 deg)\n{asks}")
        assert list(found.values()) == pytest.approx(expected)


def test_tension_alone_needs_no_compressive_strength():
    spec = 'ask n = safety(plane_stress(sx = 100 MPa, sy = 20 MPa, material = "1018 CD"), max_normal)'
    assert answers(spec)["n"] == pytest.approx(4.4)
    assert "`Suc` is needed" in refusal(spec.replace("20 MPa", "-20 MPa"))


def test_principal_stresses_in_three_dimensions():
    # The tensor's invariants are 9, 24 and 20, so its characteristic equation is (s − 5)(s − 2)² = 0.
    found = answers("""element e = stress(3 Pa, 3 Pa, 3 Pa, txy = 1 Pa, tyz = 1 Pa, tzx = 1 Pa)
ask s1 [Pa] = e.s1
ask s2 [Pa] = e.s2
ask s3 [Pa] = e.s3
ask tau [Pa] = e.tau_max
ask vm [Pa] = e.von_mises""")
    assert list(found.values()) == pytest.approx([5, 2, 2, 1.5, 3])


@pytest.mark.parametrize(("sx", "sy", "txy", "theta"), [(5, 1, 0, 0), (1, 5, 0, 90), (0, 0, 3, 45), (1, 5, -2, -67.5)])
def test_the_principal_angle_turns_the_element_onto_sA(sx, sy, txy, theta):
    found = answers(f"""element e = plane_stress({sx} Pa, {sy} Pa, {txy} Pa)
ask theta [deg] = e.theta_p
ask gap [Pa] = rotated(e, e.theta_p).sx - e.sA
ask shear [Pa] = rotated(e, e.theta_p).txy
ask most [Pa] = rotated(e, e.theta_s).txy - e.tau_inplane""")
    assert found == {"theta": pytest.approx(theta), "gap": 0, "shear": 0, "most": 0}


@pytest.mark.parametrize(
    ("system", "material", "name", "unit", "expected"),
    [
        ("SI", '"1006 HR"', "Sy", "MPa", 170),
        ("US", '"1006 HR"', "Sy", "ksi", 24),
        ("SI", '"AISI 1018 cold-drawn"', "E", "GPa", 207),
        ("US", '"3004-h34"', "G", "Mpsi", 3.9),
        ("US", '"319 T6"', "Sut", "ksi", 36),
        ("SI", '"ASTM 30"', "Suc", "ksi", 109),
        ("SI", '"brass"', "E", "GPa", 106),
        ("SI", '"1018 CD", E = 200 GPa', "E", "GPa", 200),
        ("SI", '"1018 CD", E = 200 GPa', "Sut", "MPa", 440),
    ],
)
def test_each_system_reads_its_own_column(system, material, name, unit, expected):
    found = answers(f"problem units {system}\nask value [{unit}] = material({material}).{name}")
    assert found["value"] == pytest.approx(expected)
