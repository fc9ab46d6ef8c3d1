import math
from statistics import NormalDist

import pytest

from tests.support import answers, library, nominal, refusal


def test_library_problem():
    assert nominal(library("interference")) == pytest.approx({"z_score": -1.56174, "failures": 5.91749}, rel=1e-5)


@pytest.mark.parametrize(("stress", "sd"), [(4, 0.5), (12, 3), (19, 1)])
def test_under_other_givens(stress, sd):
    z = (stress - 15) / math.hypot(sd, 2)
    found = nominal(library("interference", stress=stress, sd_stress=sd))
    assert found == pytest.approx({"z_score": z, "failures": 100 * NormalDist().cdf(z)}, rel=1e-7)


@pytest.mark.parametrize("share", [0.1, 1e-3, 1e-7])
def test_solving_for_a_mean(share):
    found = answers(f"""
        unknown T [N*m]
        let bolts = interference(normal(T, 1 N*m), normal(20 N*m, cov = 5 %))
        ask by_failures [N*m] = solve(T, bolts.failures == {share})
        ask by_reliability [N*m] = solve(T, bolts.reliability == 1 - {share})
    """)
    assert list(found.values()) == pytest.approx([20 + NormalDist().inv_cdf(share) * math.sqrt(2)] * 2, rel=1e-7)


def test_a_plain_value_has_no_scatter():
    assert answers("ask q = interference(80 MPa, normal(100 MPa, 8 MPa)).z") == pytest.approx({"q": -2.5})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("1 MPa, 2 MPa", "has any scatter"),
        ("normal(1 MPa, -1 MPa), 2 MPa", "cannot be negative"),
        ("normal(1 MPa, 1 N), 2 MPa", "`sd` must be a stress"),
        ("normal(1 MPa), 2 MPa", "the scatter is needed"),
        ("normal(1 N, 1 N), 2 MPa", "cannot compare a force and a stress"),
    ],
)
def test_refusals(arguments, message):
    assert message in refusal(f"ask q = interference({arguments}).z")
