"""Each slip of a bearing, a gear, an impact or an interference gives what a student who made it would get."""

from math import pi, sin, sqrt

import pytest

from grader.graph.nodes import ancestors
from grader.language.solution import solve
from tests.support import compiled

BEARING = """[N] = rolling_bearing(1 kN, life = 1000 h, speed = 1000 rpm, reliability = 0.96, shared_by = 2,
    application_factor = 1.5, form = approximate).C10_required"""
GEAR = "[N] = spur_gear(diameter = 0.2 m, power = 3 kW, speed = 300 rpm).Wt"
DROP = "[N] = falling_weight(weight = 100 N, height = 0.4 m, stiffness = 1 kN/m).force"


def rating(application=1.5, R=0.96**0.5, exponent=3, lives=60):
    return 1000 * application * (lives / (0.02 + 4.439 * (1 - R) ** (1 / 1.483))) ** (1 / exponent)


@pytest.mark.parametrize(
    ("ask", "slip", "expected"),
    [
        (BEARING, "system_reliability", rating(R=0.96)),
        (BEARING, "application_factor_left_out", rating(application=1)),
        (BEARING, "wrong_life_exponent", rating(exponent=10 / 3)),
        (BEARING, "hours_as_minutes", rating(lives=1)),
        (BEARING, "reliability_left_out", 1500 * 60 ** (1 / 3)),
        (GEAR, "rpm_for_rad_s", 3000 / 300 / 0.1),
        (GEAR, "diameter_for_radius", 3000 / (10 * pi) / 0.2),
        (GEAR, "radius_for_diameter", 3000 / (10 * pi) / 0.05),
        (GEAR.replace(".Wt", ".Wr"), "sine_for_tangent", 3000 / pi * sin(pi / 9)),
        (DROP, "impact_factor_left_out", 100),
        (DROP, "static_deflection_neglected", 100 * sqrt(8)),
        ("= interference(normal(10 N, 3 N), normal(24 N, 4 N)).z", "deviations_added", -2),
    ],
)
def test_slip(ask, slip, expected):
    problem = compiled(f"ask q {ask}")
    node = problem.asks["q"].node
    made = [each for step in ancestors(node) for each in step.rewrites() if each.slip and each.slip.id == slip]
    assert solve(problem).scope.replacing(rewrites=made)[node] == pytest.approx(expected)
