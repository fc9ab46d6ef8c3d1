"""What joins what, and which way a load or a torque runs through a structure."""

from math import pi

import pytest

from tests.support import answers, refusal

TRIANGLE = """
point A = (0, 0) m
point B = (4, 0) m
point C = (2, 3) m
support pin(A)
support roller(B, y)
load force((2, 0) m, -1 kN * y)
load distributed(A, B, -1 kN/m * y)
ask R [kN] = reaction(A).y
"""
CANTILEVER = """
point A = (0, 0, 0) m
point B = (2, 0, 0) m
point D = (1, 0, 1) m
body shaft = bar(A, B)
support fixed(A)
load force(D, -1 kN * y)
ask R [kN] = reaction(A).y
"""


@pytest.mark.parametrize("bodies", ["body frame = bar(A, C, B, A)", "body roof = bar(A, C, B)\nbody tie = bar(A, B)"])
def test_a_distributed_load_takes_the_shortest_way(bodies):
    assert answers(TRIANGLE + bodies)["R"] == pytest.approx(2.5)


def test_a_crossbar_may_stand_on_a_shaft_by_its_middle():
    assert answers(CANTILEVER + "body handle = bar(D, (1, 0, 0) m, (1, 0, -1) m)")["R"] == pytest.approx(1)


def test_a_body_that_is_not_joined_does_not_swallow_its_load():
    assert "listing the same point in both" in refusal(CANTILEVER + "point B2 = (2, 0, 0) m\nbody arm = bar(B2, D)")


def test_a_direction_may_run_from_one_point_to_another():
    spec = """
        point A = (0, 0) m
        point B = (4, 0) m
        point C = (0, 3) m
        body boom = bar(A, B)
        support pin(A)
        support roller(B, C - B)
        load force(B, -3 kN * y)
        ask cable [kN] = reaction(B).magnitude
    """
    assert answers(spec)["cable"] == pytest.approx(5)


def test_a_replaced_torque_stops_where_the_torque_reverses():
    spec = """
        point A = (0, 0) m
        point B = (1, 0) m
        point C = (2, 0) m
        body shaft = bar(A, B, C, section = circle(20 mm), material = material(G = 80 GPa))
        load [couple(A, 10 N*m * x), couple(B, -20 N*m * x), couple(C, 10 N*m * x)]
        ask both [rad] = assuming(twist(shaft, A, B) + twist(shaft, B, C), cut(shaft, A).torque = 30 N*m)
    """
    assert answers(spec)["both"] == pytest.approx((30 + 10) / (80e9 * pi * 0.02**4 / 32))


@pytest.mark.parametrize("section", ["rectangle(30 mm, 60 mm)", "tube(60 mm, 50 mm)"])
def test_the_critical_section_inside_a_distributed_load(section):
    spec = f"""
        point A = (0, 0) m
        point B = (0.4, 0) m
        body beam = bar(A, B, section = {section})
        support [pin(A), bearing(B)]
        load [distributed(A, B, 0, (0, -9, 2) kN/m), couple(A, 200 N*m * x), couple(B, -200 N*m * x)]
        ask at [m] = critical(beam).cut.position
    """
    assert answers(spec)["at"] == pytest.approx(0.4 / 3**0.5, rel=1e-5)


@pytest.mark.parametrize("again", ["roller(A, y)", "pin(A)", "roller(B, (0, 2))"])
def test_a_support_that_repeats_another_changes_nothing(again):
    assert answers(f"{TRIANGLE}body beam = bar(A, B)\nsupport {again}")["R"] == pytest.approx(2.5)


def test_where_two_materials_meet_the_weaker_is_critical():
    spec = """
        point B = (1, 0) m
        point C = (2, 0) m
        body beam = bar((0, 0) m, B, C, section = circle(20 mm), material = ["1050 CD", material(Sy = 200 MPa)])
        support fixed((0, 0) m)
        load force(C, -10 N * y)
        ask n = safety(critical(cut(beam, B)), von_mises)
    """
    assert answers(spec)["n"] == pytest.approx(200e6 * pi * 0.02**3 / 32 / 10)
