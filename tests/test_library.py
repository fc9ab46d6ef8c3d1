"""The fifteen problems of the library, against their known answers and against hand formulas."""

import csv
from collections import defaultdict

import pytest

from grader.classroom.course.loading import load_assignment
from grader.grading.review import review
from grader.language.solution import solve
from tests.by_hand import SOLUTIONS, by_hand
from tests.support import ROOT, SPECS, library, nominal

KNOWN = {
    "bevel-gear": {
        "sigma": -47.7465,
        "tau": 33.9531,
        "sA": 17.6327,
        "sB": -65.3792,
        "tau_max": 41.5059,
        "vm": 75.7506,
        "n_DE": 0.521448,
        "n_MSS": 0.475836,
    },
    "sign-post": {"p_DE": 11.4823, "p_MSS": 11.3188},
    "gear-shaft": {"By": 460, "Bz": 150, "Dy": -60, "Dz": 150, "Mmax": 1615.55, "T": 2400, "n": 1.00692},
    "cast-iron-handle": {
        "sigma": 18.1083,
        "tau": 12.6758,
        "sA": 24.6315,
        "sB": -6.5232,
        "tau_max": 15.5773,
        "n_CM": 1.1704,
        "n_MM": 1.25855,
    },
    "plane-stress": {
        "a_MSS": 3.5,
        "a_DE": 3.5,
        "b_MSS": 3.5,
        "b_DE": 4.04145,
        "c_MSS": 1.94145,
        "c_DE": 2.13498,
        "d_MSS": 3.06913,
        "d_DE": 3.21182,
        "e_MSS": 3.3422,
        "e_DE": 3.57217,
    },
    "mohr-circle": {
        "sigma_avg": 60,
        "sA": 104.721,
        "sB": 15.2786,
        "tau_inplane": 44.7214,
        "tau_max": 52.3607,
        "theta_p": -13.2825,
        "theta_s": -58.2825,
    },
    "countershaft": {
        "T1": 2880,
        "T2": 432,
        "RO": -3036,
        "RC": 1794,
        "Mmax": 698.28,
        "sigma": 263.43,
        "tau": 57.7202,
        "sA": 275.522,
        "sB": -12.092,
        "tau_max": 143.807,
        "n_MSS": 1.28644,
        "n_DE": 1.31316,
    },
    "motor-shaft": {"T_AB": 9979.01, "T_BC": 4201.69, "d_AB": 1.7193, "d_BC": 1.28864, "phi": 12.524},
    "bracket-cantilever": {"R": 16, "M": 100, "sigma": 452.707, "tau": 3.01805},
    "disk-sander": {
        "Fn": 200,
        "M": 20.8806,
        "sigma_m": -1.26329,
        "tau_m": 16.1294,
        "vm_a": 65.0111,
        "vm_m": 27.9654,
        "Se": 267.75,
        "n": 3.65126,
    },
    "falling-weight": {"area": 90},
    "interference": {"z_score": -1.56174, "failures": 5.91749},
    "bearing-radial": {"R_each": 0.989949, "FD": 2.15222, "C10": 46.0154, "bore": 60},
    "bearing-thrust": {"Fe": 7.84044, "C10": 69.931, "bore": 75},
    "shaft-fatigue": {
        "Ma": 698.28,
        "Tm": 306,
        "Kf": 1.53724,
        "Kfs": 1.40722,
        "Se": 163.159,
        "vm_a": 119.987,
        "vm_m": 41.6846,
        "n": 1.20463,
        "d_min": 48.5283,
    },
}


def test_every_problem_has_known_answers_and_hand_formulas():
    assert {path.stem for path in SPECS.glob("*.prob")} >= set(KNOWN) == set(SOLUTIONS)


@pytest.mark.parametrize("name", KNOWN)
def test_nominal_answers(name):
    assert nominal(library(name)) == pytest.approx(KNOWN[name], rel=1e-4)
    assert by_hand(name) == pytest.approx(KNOWN[name], rel=1e-4)


@pytest.mark.parametrize("name", KNOWN)
def test_variants_agree_with_hand_formulas(name):
    solution = solve(library(name), "library", [f"s{number}" for number in range(25)])
    for row in range(solution.size):
        expected = by_hand(name, {given: values[row] for given, values in solution.givens.items()})
        assert {ask: values[row] for ask, values in solution.answers.items()} == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "givens"),
    [
        ("bevel-gear", {"F3": -900, "d": 2}),
        ("gear-shaft", {"P1": -250, "d": 0.4}),
        ("sign-post", {"ri": 0, "width": 11}),
        ("motor-shaft", {"PB": 2000, "PC": 0.01, "speed": 7}),
        ("mohr-circle", {"sx": -80, "sy": -10, "txy": 35}),
        ("shaft-fatigue", {"tight": 5000, "d": 70}),
    ],
)
def test_settings_far_from_the_nominal(name, givens):
    found = {ask: abs(value) for ask, value in nominal(library(name, **givens)).items()}
    assert found == pytest.approx({ask: abs(value) for ask, value in by_hand(name, givens).items()}, rel=1e-6)


def test_the_critical_section_moves_from_the_pulley_to_the_bearing():
    # With the belt's sides swapped, the load at B turns round and relieves the moment there.
    found = nominal(library("countershaft", tight=1000, slack=1100))
    assert found["Mmax"] == pytest.approx(2100 * 0.3)


def test_the_critical_section_moves_from_the_wall_to_the_bracket():
    found = nominal(library("bracket-cantilever", P1=-3, P2=10))
    assert found["M"] == pytest.approx(10)
    assert found["sigma"] == pytest.approx(by_hand("bracket-cantilever", {"P1": -3, "P2": 10})["sigma"])
    assert found["sigma"] == pytest.approx(32 * 12 / 2.650719, rel=1e-6)


@pytest.mark.parametrize("name", KNOWN)
def test_fit_to_assign(name):
    found = review(library(name))
    assert found.failures == []
    assert len(found.warnings) <= 4


def worked_solutions():
    by_problem = defaultdict(dict)
    with (ROOT / "tests/data/worked-solutions.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            by_problem[row["problem"]][row["question"]] = row
    return by_problem


@pytest.mark.parametrize("name", worked_solutions())
def test_real_course_solutions_get_their_model_labelled_verdicts(name):
    rows, assignment = worked_solutions()[name], load_assignment(SPECS / f"{name}.prob")
    typed = assignment.in_order({ask: row["answer"] for ask, row in rows.items()})
    marks = dict(zip(assignment.keys, assignment.mark(assignment.solve([""]), [typed])[0], strict=True))
    named = {"slip: Kt used for Kf": ("kt_for_kf",), "slip: the 3 left o": ("von_mises_without_3",)}
    for ask, row in rows.items():
        slips = next((slips for why, slips in named.items() if row["why"].startswith(why)), ())
        assert (marks[ask].verdict, marks[ask].slips) == (row["verdict"], slips), ask
