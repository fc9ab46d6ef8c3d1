import math

import pytest

from tests.support import answers, library, nominal, refusal

EI, GJ = 200e9 * math.pi * 0.04**4 / 64, 80e9 * math.pi * 0.04**4 / 32
FRAME = """
point A = (0, 0, 0) m
point B = (1, 0, 0) m
point C = (1, 0, 0.5) m
body frame = bar(A, B, C, section = circle(40 mm), material = material(E = 200 GPa, G = 80 GPa))
support fixed(A)
load hit
ask delta [m] = hit.static_deflection
ask F [N] = hit.force
ask R [N] = reaction(A).y
"""
FLEXIBILITY_AT_C = (1 + 0.5**3) / (3 * EI) + 0.5**2 / GJ


@pytest.mark.parametrize(("W", "h", "L"), [(100, 20, 10), (65, 31, 7)])
def test_library_problem(W, h, L):
    area = 18 * 30e6 * W * h / (12 * L * 1e4**2)
    assert nominal(library("falling-weight", W=W, h=h, L=L)) == pytest.approx({"area": area})


@pytest.mark.parametrize(
    ("arguments", "flexibility"),
    [
        ("200 N, height = 0.2 m", FLEXIBILITY_AT_C),
        ("20 kg, velocity = 2 m/s, g = 10 m/s^2", FLEXIBILITY_AT_C),
        ("200 N, height = 0.2 m, cushion = 10 kN/m", FLEXIBILITY_AT_C + 1e-4),
        ("200 N, height = 0.2 m, stiffness = 10 kN/m", 1e-4),
    ],
)
def test_the_work_of_the_weight_is_stored_and_other_loads_only_add(arguments, flexibility):
    found = answers(f"{FRAME}let hit = falling_weight(C, {arguments})\nload force(B, -70 N * y)")
    assert found["delta"] == pytest.approx(200 * flexibility)
    assert found["F"] ** 2 * flexibility / 2 == pytest.approx(200 * (0.2 + found["F"] * flexibility))
    assert found["R"] == pytest.approx(found["F"] + 70)


def test_a_moving_mass_on_a_redundant_beam():
    found = answers("""
        point A = (0, 0) m
        point C = (1, 0) m
        point B = (2, 0) m
        body beam = bar(A, B, section = circle(40 mm), material = material(E = 200 GPa, G = 80 GPa))
        support [fixed(A), fixed(B)]
        load moving_mass(C, 5 kg, velocity = 3 m/s, direction = 2 * z)
        ask R [N] = reaction(A).z
    """)
    assert found["R"] == pytest.approx(-3 * math.sqrt(5 * 192 * EI / 8) / 2)


def test_a_stated_stiffness_needs_no_structure():
    found = answers("""
        let car = moving_mass(mass = 1000 kg, velocity = 2 m/s, stiffness = 400 kN/m)
        ask F [kN] = car.force
        ask delta [m] = car.deflection
        ask U [J] = car.energy
        ask k [kN/m] = car.stiffness
        ask sudden = falling_weight(weight = 1 kN, height = 0, stiffness = 1 kN/m).factor
    """)
    assert found == pytest.approx({"F": 40, "delta": 0.1, "U": 2000, "k": 400, "sudden": 2})


@pytest.mark.parametrize(
    ("attribute", "value", "force"),
    [
        ("static_deflection", "50 mm", 800),
        ("stiffness", "4 kN/m", 800),
        ("factor", "3", 600),
        ("energy", "0", 400),
        ("velocity", "0", 400),
    ],
)
def test_each_intermediate_reaches_the_reactions(attribute, value, force):
    text = f"{FRAME}let hit = falling_weight(C, 200 N, height = 0.2 m)\nlet q = hit.{attribute}\n"
    assert answers(f"{text}ask then [N] = assuming(R, q = {value})")["then"] == pytest.approx(force)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("falling_weight(A, 1 N, height = 1 m)", "nothing gives under this impact"),
        ("falling_weight(C, 1 N, height = -1 m)", "the drop cannot be negative"),
        ("falling_weight(C, 1 N)", "the drop is needed"),
        ("falling_weight(C, 1 N, height = 1 m, velocity = 1 m/s)", "cannot both be given"),
        ("falling_weight(C, 1 N, height = 0, neglect_static = true)", "gives no force at all"),
        ("falling_weight((5, 5) m, 1 N, height = 1 m)", "is not on any body"),
        ("falling_weight(weight = 1 N, height = 1 m)", "nothing to strike"),
        ("falling_weight(weight = 1 N, height = 1 m, stiffness = 1 N/m)", "does not say where"),
        ("moving_mass(C, 1 kg, velocity = 1 m/s)", "the direction of the motion is needed"),
    ],
)
def test_refusals(call, message):
    assert message in refusal(f"{FRAME}let hit = {call}")
