import re
from pathlib import Path

import pytest

from grader.errors import GraderError
from grader.language.compiler import load_problem
from grader.language.solution import solve
from grader.report.worked import solution_page, worked_solution, worked_text
from tests.support import compiled, library

DATA = Path(__file__).parent / "data"
CANTILEVER = """
point A = (0, 0) mm
point B = (500, 0) mm
body rod = bar(A, B, section = circle(20 mm), material = material(Sut = 600 MPa, Sy = 450 MPa))
support fixed(A)
"""


def text_of(problem):
    return worked_text(solve(problem))


def headings(text):
    return re.findall(r"^(.+)\n-+$", text, re.MULTILINE)


def test_the_steps_come_in_the_order_of_a_hand_calculation():
    text = text_of(library("gear-shaft"))
    assert [heading.split()[0] for heading in headings(text)] == [
        "Given",
        "Reactions",
        "Internal",
        "Section",
        "Stresses",
    ]
    assert "ΣM_D,z = P_1(23 in) − B_y(20 in) = 0\n    B_y = (400 lbf)(23 in) / 20 in = 460 lbf   ◀ answer By" in text
    assert "σ′ = √(σ_b² + 3 τ_t²)" in text
    assert "Axial" not in text
    assert "Area" not in text


def test_each_stated_element_keeps_to_its_own_heading():
    assert headings(text_of(library("plane-stress"))) == ["Given", *(f"Stress element {name}" for name in "abcde")]


def test_a_cut_takes_the_side_that_needs_no_reaction():
    text = text_of(compiled(CANTILEVER + "load force(B, -2 kN * y)\nask M [N*m] = cut(rod, A).bending"))
    assert "Reactions" not in text
    assert "M = (2 kN)(500 mm) = 1 kN·m = 1000 N·m" in text


def test_a_distributed_load_is_its_resultant_at_its_centroid():
    load = "load distributed(A, B, 0 N/m * y, -600 N/m * y)\n"
    text = text_of(compiled(CANTILEVER + load + "ask M [N*m] = cut(rod, A).bending"))
    assert "M = ((600 N/m)(500 mm) / 2)(333.3 mm) = 50 N·m" in text


def test_one_quantity_under_two_names_is_worked_once():
    asks = "ask M1 [N*m] = cut(rod, A).bending\nask M2 [N*m] = peak_bending(rod).bending"
    text = text_of(compiled(CANTILEVER + "load force(B, -2 kN * y)\n" + asks))
    assert len(headings(text)) == 1
    assert "M_2 = M_1 = 1000 N·m" in text


def test_two_searches_that_find_one_section_share_its_steps():
    assert text_of(load_problem(DATA / "overhang.prob")).count("= 19.01 kN·m") == 1


def test_elements_that_meet_in_one_formula_have_different_symbols():
    text = text_of(
        compiled("""
        element a = plane_stress(sx = 30 MPa, txy = 40 MPa)
        element b = plane_stress(sx = 10 MPa, txy = 20 MPa)
        ask ratio = a.von_mises / b.von_mises
        """)
    )
    assert "ratio = σ_a′ / σ_b′ = 75.5 MPa / 36.06 MPa = 2.094" in text


def test_a_redundant_support_names_its_method():
    text = text_of(load_problem(DATA / "propped.prob"))
    assert "Take as redundant the reaction at B" in text
    assert "R_B,y = −(−64 kN·m³ / 21.33 m³) = 3 kN" in text  # wL⁴/8 over L³/3
    assert "M_A = (2 kN/m)(4 m)(2 m) − (3 kN)(4 m) = 4 kN·m" in text


def test_a_load_that_enters_linearly_is_solved_for():
    text = text_of(library("sign-post"))
    assert "M = p_DE · width · height · (5.6 m) = p_DE(3 m)(1.2 m)(5.6 m) = (20.16 m³) p_DE" in text
    assert "(11.48 kPa)" not in text


def test_a_size_that_enters_as_a_power_is_solved_for():
    # 16T/πd³, with T = 9979 lbf·in
    assert "d_AB = (50.82 ksi·in³ / 10 ksi)^(1 / 3) = 1.719 in" in text_of(library("motor-shaft"))


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("longest-span", "= (0.375 kN/m) L²"),  # wL²/8
        ("level-overhang", "(4 kN − 0.25 P) s − (1 kN/m) s²"),
        ("largest-bore", "47.16 MPa / (1 − (d_i / 60 mm)⁴) = 60 MPa"),
        ("load-beside-a-torque", "F = (2165 N) √((4.353 / 2)² − 1)"),
        ("heat-past-a-gap", "40 MPa − (2.4 MPa/K) Δ T = −100 MPa"),
        ("drop-height", "n_i = 1 + √(1 + 2 h_highest / δ_st)"),
        ("truss-load", "= −(5 / 6) W_max"),
        ("two-cables", "0.866 T_1 − 0.7071 T_2 = 0"),
    ],
)
def test_the_steps_are_written_in_terms_of_the_unknown(name, line):
    text = text_of(load_problem(DATA / "unknowns" / f"{name}.prob"))
    assert line in text
    assert "by trial" not in text
    assert "(continued)" not in text


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("swaying-frame", ["∫[0 to 3 m] (−5 m)(130 kN·m − (10 kN) s) ds", "forces at 2.482 m from B"]),
        ("hot-rods", ["\nReactions\n", "\nMember BC\n"]),
        ("valve-spring", ["N_12 = 69.65 N/mm / (7 N/mm) + 2 = 11.95"]),  # d⁴G/8D³
        ("axle", ["(d_min / 1 in)^0.107"]),
    ],
)
def test_a_step_is_written_as_it_would_be_by_hand(name, lines):
    text = text_of(load_problem(DATA / "terse" / f"{name}.prob"))
    assert [line for line in lines if line not in text] == []


def test_a_columns_planes_have_a_heading_each_and_its_sizing_comes_last():
    planes = ["Buckling in the plane of the section's height", "Buckling across the section's height"]
    own = ["Section properties", *planes, "Column"]
    assert headings(text_of(load_problem(DATA / "terse" / "braced-post.prob"))) == [
        "Given",
        *own,
        *(f"{each}, in terms of b_min" for each in own),
        "Finding b_min",
    ]


def test_a_speed_is_converted_only_where_it_enters_in_radians():
    assert "480 rpm = 50.27 rad/s" in text_of(library("pulley-key"))
    assert "rad/s" not in text_of(library("bearing-radial"))
    assert "smallest bearing that has this rating" in text_of(library("bearing-radial"))


def test_an_unknown_that_cannot_be_isolated_is_found_by_trial_and_checked():
    text = text_of(load_problem(DATA / "unknowns" / "secant-load.prob"))
    assert headings(text) == ["Given", "Section properties", "Column"]
    assert text.index("S_y = 300 MPa") < text.index("by trial") < text.index("Check")


def test_a_spec_in_inches_is_worked_in_inches_without_saying_so():
    text = text_of(load_problem(DATA / "overhang-in-inches.prob"))
    assert "I = b h³ / 12 = (2 in)(4 in)³ / 12 = 10.67 in⁴" in text
    assert not re.search("mm|N·m|MPa|worst", text)
    page = worked_solution(solve(load_problem(DATA / "overhang-in-inches.prob")))
    assert not re.search(r"worst|\bvm\b|Sketch of s\b", page)


@pytest.mark.parametrize(
    ("prompt", "shown"),
    [
        ("Cost at $5 per kg or $8", "Cost at $5 per kg or $8"),
        (r"Price in \$ per kg, or \$", "Price in $ per kg, or $"),
        (r"\(\sigma\) for $90%$ of $$\tau$$", "σ for 90% of τ"),
    ],
)
def test_a_prompt_reads_in_a_terminal_as_it_does_on_a_page(prompt, shown):
    assert f"  {shown}\n" in text_of(compiled(f'given a = 2\nask b = 3 * a "{prompt}"'))


def test_a_peak_inside_a_span_is_located():
    text = text_of(load_problem(DATA / "overhang-in-inches.prob"))
    assert "s = 1333 lbf / (50 lbf/in) = 26.67 in" in text
    assert text.index("Rotation about z at A") < text.index("Where the slope is zero") < text.index("Peak deflection")


def test_numbers_that_the_spec_combines_are_shown_as_it_has_them():
    problem = compiled(CANTILEVER + "load couple(B, 60 kW / 33 Hz * x)\nask T [N*m] = cut(rod, A).torque")
    assert "T = 60 kW / 33 Hz = 289.4 N·m" in text_of(problem)
    assert "60 kW / 33 Hz" in worked_solution(solve(problem))
    assert "π² a" in text_of(compiled("given a = 2\nask b = pi^2 * a"))


@pytest.mark.parametrize(("across", "turn"), [(3, " ="), (-3, " − 180° =")])
def test_an_angle_is_an_arctangent_with_its_quadrant(across, turn):
    text = text_of(compiled(f"given a = -4\ngiven b = {across}\nask c [deg] = atan2(a, b)"))
    assert f"c = arctan(a / b){turn}" in text


def test_a_value_that_the_problem_leaves_open_is_never_given_a_number():
    text = text_of(compiled("unknown p [kPa]\ngiven a = 2 m\nlet F = p * a^2\nask ratio = F / (p * 1 m^2)"))
    assert "F = p a²\n" in text
    assert "ratio = F / (p(1 m²)) = 4 " in text


def test_asks_that_assume_the_same_share_their_steps():
    text = text_of(
        compiled("""
        given a = 2 m
        let area = a^2
        ask twice [m^2] = assuming(2 * area, a = 3 m)
        ask gain = assuming(area, a = 3 m) / area
        """)
    )
    assert headings(text) == ["Given", "Assuming a = 3 m", "Results"]
    assert "area = a² = (2 m)² = 4 m²" in text.partition("Results")[2]
    assert "gain = area* / area = 9 m² / 4 m² = 2.25" in text


def test_an_unknown_inside_a_load_cycle_is_solved_once():
    cycle = """
unknown F [N] where safety(fatigue(cut(rod, A), endurance = 200 MPa), goodman) == 2
load force(B, cycling(F / 2, F) * y)
ask F [N]
"""
    text = text_of(compiled(CANTILEVER + cycle))
    assert text.count("Condition") == 1
    assert "Internal forces at A, in terms of F, at the other end of the load cycle" in text


def test_a_yes_or_no_ask_is_a_sentence():
    text = text_of(compiled('given n = 1.00004\nask safe = n > 1 "Is it safe?"'))
    assert "Is it safe?\n    n > 1, that is 1.00004 > 1. This is true, so the answer is yes." in text


def test_an_answer_has_the_figures_that_its_tolerance_needs():
    assert "= 0.333333 m " in text_of(compiled("given a = 1 m\nask b [m] = a / 3  tolerance 0.000001"))


def test_each_student_gets_their_own_numbers():
    solution = solve(library("gear-shaft"), "seed", ["s1", "s2", "s3"])
    for row, P1 in enumerate(solution.givens["P1"]):
        assert f"({P1:g} lbf)(23 in) / 20 in = {P1 * 23 / 20:g} lbf" in worked_text(solution, row)


def test_a_chain_too_long_to_write_out_is_refused():
    chain = "".join(f"let a{index + 1} = a{index} + 1\n" for index in range(1500))
    with pytest.raises(GraderError, match="too long to write out"):
        text_of(compiled(f"given a0 = 1\n{chain}ask last = a1500"))


@pytest.mark.parametrize("name", ["countershaft", "shaft-fatigue", "interference"])
def test_a_page_marks_each_answer_and_has_drawings(name):
    problem = library(name)
    page = worked_solution(solve(problem))
    assert page.count('class="answer"') == len(problem.asks)
    assert "<svg" in page
    assert "\\" not in page


def test_a_page_is_self_contained_and_keeps_text_as_text():
    problem = compiled('problem "<i>One</i>"\ngiven a = 2\nask b = 2 * a "<i>Twice</i>"')
    page = solution_page("<i>Week 1</i>", [solve(problem), solve(library("mohr-circle"))], student="<i>s1</i>")
    assert page.count("&lt;i&gt;") == 6
    assert not re.search(r"<i>|<script| style=|(src|href)=\"(?!data:|#)|url\((?!#|\"?data:)", page)


def test_an_impacts_static_deflection_is_worked_by_the_unit_load():
    spec = CANTILEVER.replace("Sut = 600 MPa", "E = 200 GPa")
    text = text_of(compiled(spec + "ask n = falling_weight(B, 100 N, height = 50 mm).factor"))
    assert "(100 N)(500 mm)³ / 3" in text
    assert "under the weight alone" in text
