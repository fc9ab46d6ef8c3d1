"""Verdicts, follow-through credit and named slips. The students' numbers are worked out here, by hand formulas."""

from math import hypot, pi, sqrt

import pytest

from grader.grading.marking import mark_problem
from grader.grading.marks import Policy
from grader.language.solution import solve
from tests.benchmarks import diagnosis
from tests.by_hand import SOLUTIONS, by_hand
from tests.support import compiled, library

BEAM = """
    point A = (0, 0) m
    point B = (4, 0) m
    point C = (6, 0) m
    body beam = bar(A, B, C, section = circle(50 mm), material = "1018 CD")
    load distributed(A, B, -1 kN/m * y)
"""


def marked(problem, policy=None, seed=None, **typed):
    problem = compiled(problem) if isinstance(problem, str) else problem
    answers = {name: [text if isinstance(text := typed.get(name, ""), str) else f"{text:.4g}"] for name in problem.asks}
    marks = mark_problem(solve(problem, seed, ["s001"]), answers, [False], policy or Policy())
    return {name: marks[name][0] for name in typed}


def verdicts(problem, **typed):
    return {name: mark.verdict for name, mark in marked(problem, **typed).items()}


@pytest.mark.parametrize(
    ("ask", "typed", "verdict"),
    [
        ("[N] = 100 N", "102", "correct"),
        ("[N] = 100 N", "0.098 kN", "correct"),
        ("[N] = 100 N", "102.001", "incorrect"),
        ("[N] = 100 N", "-100", "incorrect"),
        ("[N] = 100 N unsigned", "-99", "correct"),
        ("[in] = 1.1 in tolerance 0.1", "25.4 mm", "correct"),
        ("[mm] = 60 mm tolerance 0", "6 cm", "correct"),
        ("[mm] = 60 mm tolerance 0", "60.01", "incorrect"),
        ("[MPa] = 1 MPa tolerance 1 % tolerance 0.5 MPa", "1.5", "correct"),
        ("[%] = 10 % tolerance 1 %", "10.5 %", "incorrect"),
        ("[deg] = -13 deg modulo 90 deg tolerance 0.5 deg", "166.5°", "correct"),
        ("[deg] = -13 deg modulo 90 deg tolerance 0.5 deg", "13", "incorrect"),
        ("[N] = 0.1 N + 0.2 N - 0.3 N", "0", "correct"),
        ("[N] = 0 N", "1e-9 N", "incorrect"),
        ("[m] = 1e-15 m", "0", "incorrect"),
        ("= 2 > 1", "Yes", "correct"),
        ("= 2 > 1", "no", "incorrect"),
        ("[N*m] = 5 N*m", "5 N", "wrong_dimension"),
        ("[N] = 5 N", "see attached", "unreadable"),
        ("[N] = 5 N", "n/a", "blank"),
    ],
)
def test_verdict(ask, typed, verdict):
    mark = marked(f"ask a {ask} points 2", a=typed)["a"]
    assert (mark.verdict, mark.score, mark.review) == (verdict, 2 * (verdict == "correct"), verdict == "unreadable")


def test_a_wrong_dimension_says_whether_the_number_was_right():
    assert "number alone is right" in marked("ask T [lbf*in] = 2400 lbf*in", T="2400 psi")["T"].feedback
    assert "not right" in marked("ask T [lbf*in] = 2400 lbf*in", T="240 psi")["T"].feedback


def test_required_units():
    spec = "ask a [N] = 5 N\nask b [N] = 5 N\nask c [N] = 0 N\nask d = 2"
    marks = marked(spec, Policy(require_units=True, missing_unit_credit=0.25), a="5", b="6", c="0", d="2")
    expected = [("missing_unit", 0.25), ("incorrect", 0), ("correct", 1), ("correct", 1)]
    assert [(mark.verdict, mark.score) for mark in marks.values()] == expected


@pytest.mark.parametrize(
    ("reference", "verdict", "review"), [(1794, "correct", True), (1.794, "incorrect", True), (9, "incorrect", False)]
)
def test_an_ambiguous_comma_is_flagged_when_it_decides(reference, verdict, review):
    mark = marked(f"ask a [N] = {reference} N", a="1,794 N")["a"]
    assert (mark.verdict, mark.review, mark.read_as) == (verdict, review, "1794 N")


def test_the_displayed_reference_is_always_correct():
    problem = compiled("ask a [mm] = pi * 1 mm tolerance 0\nask b [Pa] = 1e9 Pa / 7 tolerance 0.0001 %")
    shown = {name: problem.asks[name].show(values[0]) for name, values in solve(problem).answers.items()}
    assert verdicts(problem, **shown) == {"a": "correct", "b": "correct"}


def gear_shaft_safety(M, T):
    return 27000 / (32 / pi * sqrt(M**2 + 0.75 * T**2))


@pytest.mark.parametrize(
    ("M", "source"), [(hypot(400 * 13 - 700 * 10, 1500), "By"), (hypot(300 * 10, 1500), "Dy")], ids=["left", "right"]
)
def test_follow_through_by_either_free_body(M, source):
    marks = marked(library("gear-shaft"), By=700, Bz=150, Dy=-300, Dz=150, Mmax=M, T=2400, n=gear_shaft_safety(M, 2400))
    assert marks["By"].verdict == "incorrect"
    follows = {name: mark.follows for name, mark in marks.items() if mark.verdict == "follow_through"}
    assert follows == {"Dy": ("By",), "Mmax": (source,), "n": ("Mmax",)}
    assert "Mmax" in marks["n"].feedback


def test_the_peak_moves_to_another_load_with_the_students_reactions():
    # The left reaction now gives less at the pulley than the overhang does at the bearing.
    assert marked(library("countershaft"), RO=-2000, Mmax=2070 * 0.3)["Mmax"].follows == ("RO",)
    assert verdicts(library("countershaft"), RO=-3300, Mmax=2070 * 0.3)["Mmax"] == "incorrect"


def test_the_moment_at_the_wrong_section_does_not_follow():
    spec = f"""{BEAM}
    support fixed(A)
    load force((1, 0) m, -2 kN * y)
    ask R [kN] = reaction(A).y
    ask M [kN*m] = peak_bending(beam).bending
    """
    assert verdicts(spec, R=7, M=10 - 7 + 0.5)["M"] == "incorrect"


def test_the_feedback_names_only_the_nearest_answers_used():
    sheet = by_hand("countershaft", written=lambda ask, value: 3500 if ask == "T1" else value)
    assert marked(library("countershaft"), **sheet)["n_MSS"].follows == ("tau_max",)


def test_a_blank_under_another_name_hides_nothing():
    spec = "given F = 10 N\nask a [N] = F / 2\nask b [kN] = a\nask c [N] = 3 * a"
    solution = solve(compiled(spec), None, ["s001", "s002"])
    marks = mark_problem(solution, {"a": ["7", ""], "b": ["", "0.007"], "c": ["21", "21"]}, [False] * 2, Policy())
    assert [mark.follows for mark in marks["c"]] == [("a",), ("b",)]


def test_the_assignment_sets_the_credit():
    marks = marked(library("gear-shaft"), Policy(follow_through_credit=0.5), T=3000, n=gear_shaft_safety(1615.55, 3000))
    assert marks["n"].score == 1


def test_follow_through_from_only_some_earlier_answers():
    n = gear_shaft_safety(1615.55, 3000)
    assert marked(library("gear-shaft"), By=500, Mmax=900, T=3000, n=n)["n"].follows == ("T",)


def test_an_unsigned_answer_is_carried_with_the_reference_sign():
    marks = verdicts(library("countershaft"), RO=3500, RC=2070 - 3312 + 3500, Mmax=3500 * 0.23)
    assert marks == {"RO": "incorrect", "RC": "follow_through", "Mmax": "follow_through"}


@pytest.mark.parametrize("T", ["", "0", "3000 psi", "30000", "239"])
def test_nothing_follows_from_a_blank_a_zero_a_wrong_dimension_or_an_invention(T):
    torque = float(T.split()[0]) if T else 0
    assert verdicts(library("gear-shaft"), T=T, n=gear_shaft_safety(1615.55, torque))["n"] == "incorrect"


def test_a_far_off_answer_is_carried_when_a_slip_explains_it():
    assert verdicts(library("gear-shaft"), T=200, n=gear_shaft_safety(1615.55, 200))["n"] == "follow_through"


def test_the_peak_under_a_distributed_load_moves_with_the_reaction():
    spec = f"""{BEAM}
    support pin(A)
    support roller(B, y)
    ask RA [kN] = reaction(A).magnitude
    ask at [m] = peak_bending(beam).position
    ask M [kN*m] = peak_bending(beam).bending
    ask sigma [MPa] = critical(beam).sigma
    """
    marks = marked(spec, RA=3, at=3, M=4.5, sigma=4.5e6 * 32 / (pi * 50**3))
    assert [mark.verdict for mark in marks.values()] == ["incorrect", *["follow_through"] * 3]
    assert verdicts(spec, RA=3, M=3 * 2 - 2)["M"] == "follow_through"


def test_the_rest_of_a_redundant_beam_follows_from_one_reaction():
    spec = f"""{BEAM}
    support fixed(A)
    support roller(B, y)
    ask RB [kN] = reaction(B).y
    ask RA [kN] = -reaction(A).y
    ask MA [kN*m] = reaction_moment(A).z
    """
    assert verdicts(spec, RB=1, RA=-3, MA=4) == {"RB": "incorrect", "RA": "follow_through", "MA": "follow_through"}


def test_an_ask_never_follows_from_another_name_for_itself():
    spec = f"""{BEAM}
    support fixed(A)
    load couple(C, 50 N*m * x)
    ask T1 [N*m] = cut(beam, A).torque
    ask T2 [N*m] = cut(beam, C).torque
    ask T3 [lbf*in] = T1
    ask M1 [kN*m] = cut(beam, A).bending
    ask M2 [kN*m] = peak_bending(beam).bending
    """
    assert set(verdicts(spec, T1=60, T2=60, T3="60 N*m", M1=9, M2=9).values()) == {"incorrect"}


def test_two_wrong_reactions_do_not_excuse_each_other():
    assert verdicts(library("gear-shaft"), By=500, Dy=-100) == {"By": "incorrect", "Dy": "follow_through"}


def test_the_calculation_decides_what_is_earlier():
    spec = "given F = 10 N\nask twice [N] = 2 * half\nask half [N] = F / 2"
    assert verdicts(spec, twice=14, half=7) == {"twice": "follow_through", "half": "incorrect"}


def test_a_solved_unknown_follows():
    marks = verdicts(library("motor-shaft"), T_AB=12000, d_AB=(16 * 12000 / (pi * 1e4)) ** (1 / 3))
    assert marks["d_AB"] == "follow_through"


def test_the_authors_mistake_comes_first_and_gives_its_credit():
    mark = marked(library("gear-shaft"), n=gear_shaft_safety(1615.55, 0))["n"]
    assert (mark.verdict, mark.score, mark.slips) == ("incorrect", 0.5, ("mistake_1", "torsion_left_out"))
    assert mark.feedback.endswith("The shaft carries torque as well as bending.")


def test_several_slips_may_fit_and_the_answer_is_not_given_away():
    mark = marked(library("countershaft"), tau=2 * 57.72)["tau"]
    assert set(mark.slips) == {"i_for_j", "diameter_for_radius"}
    assert "several" in mark.feedback
    assert "57" not in mark.feedback


def test_a_loose_match_names_nothing():
    assert marked(library("countershaft"), tau=2 * 57.72 * 1.012)["tau"].slips == ()


def test_the_nominal_numbers_in_place_of_ones_own():
    assert marked(library("gear-shaft"), seed="fall", By=460)["By"].slips == ("nominal_givens",)


@pytest.mark.parametrize("name", SOLUTIONS)
def test_a_sheet_of_zeros_earns_nothing(name):
    problem = library(name)
    assert sum(mark.score for mark in marked(problem, **dict.fromkeys(problem.asks, "0")).values()) == 0


@pytest.mark.parametrize(("name", "one_MPa"), [("countershaft", 1), ("bevel-gear", 0.145), ("cast-iron-handle", 0.145)])
def test_an_invented_stress_earns_nothing(name, one_MPa):
    sheet = by_hand(name, written=lambda ask, value: one_MPa if ask in ("sigma", "tau") else value)
    invented = dict(list(sheet.items())[list(sheet).index("sigma") :])
    assert sum(mark.score for mark in marked(library(name), **invented).values()) == 0


def test_diagnosis_meets_its_targets_over_the_library():
    named, followed, one_guess, all_guesses = diagnosis.measure(size=8)
    assert named.share >= 0.95
    assert followed.share >= 0.99
    assert max(one_guess.share, all_guesses.share) <= 0.05
