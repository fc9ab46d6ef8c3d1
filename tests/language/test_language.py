"""The statements, clauses and expressions of the language."""

from math import pi, sqrt

import pytest

from grader.errors import GraderError
from grader.language.compiler import load_problem
from grader.language.solution import solve
from tests.support import answers, compiled, nominal, refusal


@pytest.mark.parametrize(
    ("unit", "expression", "expected"),
    [
        ("", "1 + 2 * 3 - 4 / 8", 6.5),
        ("", "-2^2", -4),
        ("", "(-2)^2", 4),
        ("", "2^3^2", 512),
        ("", "2^-1", 0.5),
        ("", "8 / 4 / 2", 1),
        ("", "1 − 3", -2),
        ("", "25 %", 0.25),
        ("%", "0.25", 25),
        ("", "min(3, 1, 2) + max([4, 5]) + hypot(3, 4) + abs(-1)", 12),
        ("", "ln(exp(2)) + log10(1000) + sqrt(16)", 9),
        ("", "sin(30 deg) + cos(pi) + tan(45 deg)", 0.5),
        ("deg", "asin(0.5) + acos(0.5) + atan(1) + atan2(1 m, -100 cm)", 270),
        ("mm", "round_up(41.2 mm, 5 mm)", 45),
        ("in", "round_up(0.1 in + 0.2 in, 0.1 in)", 0.3),
        ("lbf*ft", "24 lb*in", 2),
        ("kg", "1 lbm", 0.45359237),
        ("lbf/in", "60 lbf/ft", 5),
        ("mm^2", "1 in^2", 645.16),
        ("mm^2", "(2 mm)^2", 4),
        ("mm", "(8 mm^3)^(1/3)", 2),
        ("in", "(3/4) in", 0.75),
        ("ksi", "30 * 10^6 psi", 30000),
        ("MPa", "5 N/(mm*mm)", 5),
        ("N", "0", 0),
        ("N", "0 + 3 N", 3),
        ("N*m", "1 kW / 1000 rpm", 30 / pi),
        ("hp", "100 lbf*ft * 5.5 rad/s", 1),
        ("", "100 N*m * 600 rpm / 10 kW", 0.2 * pi),
        ("rev", "600 rpm * 2 h", 72000),
        ("cycles", "10 Hz * 1 min", 600),
        ("h", "72000 cycles / 600 rpm", 2),
        ("rpm", "1 rev / 0.1 s", 600),
        ("rad/s", "sqrt(400 N/m / 4 kg)", 10),
        ("m/s", "60 rpm * 0.5 m", pi),
        ("degC", "-40 degF", -40),
        ("K", "212 degF - 0 degC", 100),
        ("m", "abs((3, 4) m)", 5),
        ("N*m", "cross((1, 2, 3) m, (4, 5, 6) N).y", 6),
        ("N*m", "dot((1, 2, 3) m, 2 N * y - 1 N * z)", 1),
        ("m", "((0, 0, 5 m + 1 m) / 2).z", 3),
        ("", "1 < 2 < 3 and not (2 m == 3 m or false)", 1),
        ("", "11 cm - 10 cm >= 1 cm", 1),
        ("", "0.1 + 0.2 > 0.3", 0),
    ],
)
def test_expression(unit, expression, expected):
    stated = f"[{unit}]" if unit else ""
    assert answers(f"ask value {stated} = {expression}")["value"] == pytest.approx(expected, rel=1e-12)


def test_round_off_is_zero_and_a_tiny_value_is_not():
    found = answers("given a = 0.1\nask b = a + 0.2 - 0.3\nask c = cos(90 deg)\nask d [m] = a * 1e-20 m")
    assert found == {"b": 0, "c": 0, "d": pytest.approx(1e-21, rel=1e-12, abs=0)}


def test_keywords_units_and_built_ins_are_free_as_names():
    spec = """
        given load = 5 kN  vary 4 .. 6 step 1
        given step = 2 m
        given g = 3
        let m = 2 m * g
        let points = 2
        let x = 7
        let force = load * points
        point A = (0, 0) m
        point B = (0, step)
        body text = bar(A, B)
        support fixed(A)
        load force(B, force * z)
        ask ask [m] = m * x  points 3
        ask unsigned [kN*m] = cut(text, A).bending
        ask tresca = safety(plane_stress(sx = 100 MPa, material = "1018 CD"), tresca)
    """
    assert answers(spec) == pytest.approx({"ask": 42, "unsigned": 20, "tresca": 3.7})


def test_order_does_not_matter_and_statements_continue():
    spec = """
        ask b = max(
        a,   # inside brackets any line continues
        3)
        # a comment at the margin
            "The # is no comment here"

            points 2
        ask a = 4
    """
    problem = compiled(spec)
    assert list(nominal(problem).items()) == [("b", 4), ("a", 4)]
    assert (problem.asks["b"].prompt, problem.asks["b"].points) == ("The # is no comment here", 2)


def test_a_clause_word_is_never_a_unit_and_a_unit_stays_on_its_line():
    ask = compiled("ask n = 2 points 3 tolerance 0.1 unsigned modulo 5 expect 2").asks["n"]
    assert (ask.points, ask.absolute, ask.unsigned, ask.modulo) == (3, 0.1, True, 5)
    assert "`m` is not expected" in refusal("ask L [m] = 2\n  m")


@pytest.mark.parametrize(
    ("header", "clauses", "relative", "absolute"),
    [
        ("", "", 0.02, 0),
        ("problem tolerance 5 %", "", 0.05, 0),
        ("problem tolerance 5 %", "tolerance 0.5", 0, 0.5),
        ("", "tolerance 500 kPa tolerance 1 %", 0.01, 0.5),
    ],
)
def test_tolerances(header, clauses, relative, absolute):
    ask = compiled(f"{header}\nask s [MPa] = 10 MPa {clauses}").asks["s"]
    assert (ask.relative, ask.absolute) == (relative, absolute)


def test_text_shows_values_in_their_own_units():
    problem = compiled('''
        problem "Title" units US id "lasting"
        text """
        {{F}}, {{ L }}, {{M}} and {{P}}.
        """
        given F = 1.5 kip
        let L = 2 ft
        let M = F * L
        point P = (3, 4) ft
        ask a = 1
    ''')
    assert (problem.id, problem.title) == ("lasting", "Title")
    assert solve(problem).fill(problem.text) == "1.5 kip, 2 ft, 36000 lbf*in and (3, 4, 0) ft."


@pytest.mark.parametrize(("setting", "expected"), [("1.25", 1.25), (2, 2), ("50.8 mm", 2), ("-1e-1ft", -1.2)])
def test_settings(setting, expected):
    assert answers("given d = 1 in\nask d [in]", d=setting)["d"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"d": "3 kN"}, "that is a force"), ({"d": "nan"}, "give a number"), ({"D": 1}, "did you mean `d`")],
)
def test_bad_settings(settings, cause):
    with pytest.raises(GraderError, match=cause):
        compiled("given d = 1 in\nask d [in]", **settings)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spec_saved_on_windows(tmp_path, encoding):
    path = tmp_path / "shaft.prob"
    path.write_bytes('problem "Träger"\r\nask a [deg] = 30°\r\n\t"Angle"\r\n'.encode(encoding))
    problem = load_problem(path)
    assert (problem.title, problem.id, nominal(problem)) == ("Träger", "shaft", {"a": pytest.approx(30)})


@pytest.mark.parametrize(
    ("unknowns", "expected"),
    [
        ("unknown a where 2 * a + 10 == 4", -3),
        ("unknown a where 3 * a == 0", 0),
        ("unknown a where a^2 == 2", sqrt(2)),
        ("unknown a where (a - 2) * (a - 2.1) * (a - 50) == 0", 2),
        ("unknown a where (a - 1.2) * (a - 1.9) * (a - 2.8) == 0", 1.2),
        ("unknown a where abs(a - 5) == 2", 3),
        ("unknown a where abs(a - 5) == 2 between 4 .. 80", 7),
        ("unknown a between -9 .. 0 where a^2 == 4", -2),
        ("unknown a where a^2 == 100 between 10 .. 80", 10),
        ("unknown a where 1 / (a - 2) == 0.01", 102),
        ("unknown a where sqrt(a - 7) == 0.01", 7.0001),
        ("unknown a where sin(a) == 0.5", pi / 6),
        ("unknown a where 1 / a == 1e11", 1e-11),
        ("unknown a where sqrt(a) == 1e7", 1e14),
        ("unknown a where a + b == 1\nunknown b where a - b == 7", 4),
        ("unknown a where b == 2\nunknown b where a + b == -1", -3),
        ("unknown a where a * b == 12\nunknown b where a^2 / b == 18", 6),
        ("unknown a where a^2 + b^2 == 25\nunknown b where b == a + 1", 3),
        ("unknown a where a^2 == b\nunknown b where b^3 == 64", 2),
        ("unknown p\nlet a = solve(p, p^3 == 27)", 3),
        ("unknown p between 2 .. 4\nlet a = solve(p, sin(p) == 0)", pi),
        ("given p = 1\nunknown q where q^2 == p\nlet a = solve(p, q == 3) + p", 10),
    ],
)
def test_roots(unknowns, expected):
    assert answers(f"{unknowns}\nask a")["a"] == pytest.approx(expected, rel=1e-9)


def test_a_root_that_only_touches():
    assert answers("unknown a where (a - 3)^2 == 0\nask a")["a"] == pytest.approx(3, rel=1e-5)


@pytest.mark.parametrize(
    "unknowns",
    [
        "unknown a where 1 / (a - 2) == 0",
        "unknown a where a - a == 1",
        "unknown a where a - a == 0",
        "unknown a where 2 * a == 4 between 3 .. 5",
        "unknown a where round_up(a, 1) == 2.5",
        "unknown a where a + b == 1\nunknown b where a + b == 2",
    ],
)
def test_no_root(unknowns):
    assert "no value makes this condition hold" in refusal(f"{unknowns}\nask a")


def test_named_constants_keep_their_identity():
    spec = """
        given a = 6 in
        let r = 6 in
        let b = a
        let area = r * 6 in + a * b
        ask by_r [in^2] = assuming(area, r = 1 in)
        ask by_a [in^2] = assuming(area, a = 1 in)
        ask by_b [in^2] = assuming(area, b = b / 2, r = 0)
    """
    assert answers(spec) == pytest.approx({"by_r": 42, "by_a": 37, "by_b": 18})


SHAFT = """
    point A = (0, 0) m
    point B = (1, 0) m
    point C = (2, 0) m
    point D = (3, 0) m
    body shaft = bar(A, B, C, D, section = circle(20 mm), material = material(G = 80 GPa, Sy = 400 MPa))
    support fixed(A)
    let push = -50 N * y
    load force(D, push)
    load couple(C, 60 N*m * x)
    load couple(D, 40 N*m * x)
    let root = cut(shaft, A)
    let T = root.torque
    let M = root.bending
"""


def test_a_replaced_torque_holds_over_its_span():
    found = answers(f"""{SHAFT}
    ask phi [rad] = assuming(twist(shaft, A, D), T = 10 N*m)
    ask same_span [N*m] = assuming(cut(shaft, B).torque, T = 10 N*m)
    ask next_span [N*m] = assuming(cut(shaft, D).torque, T = 10 N*m)
    """)
    assert found == pytest.approx({"phi": (2 * 10 + 40) / (80e9 * pi * 0.02**4 / 32), "same_span": 10, "next_span": 40})


def test_replacements_reach_inside_built_in_steps():
    found = answers(f"""{SHAFT}
    ask bent [MPa] = assuming(critical(shaft).von_mises, T = 0)
    ask doubled [MPa] = assuming(critical(shaft).sigma, M = 2 * M)
    ask sideways [N] = assuming(reaction(A), push = 20 N * z).z
    """)
    sigma = 32 * 150 / (pi * 0.02**3) / 1e6
    assert found == pytest.approx({"bent": sigma, "doubled": 2 * sigma, "sideways": -20})


def test_two_names_for_the_same_formula_are_two_quantities():
    spec = "given F = 4 N\nlet RA = F / 2\nlet RB = F/2\nask total [N] = assuming(RA + RB, RA = 0)"
    assert answers(spec)["total"] == 2


def test_an_angle_from_a_function_is_not_a_bare_number():
    spec = "unknown slope [deg] where tan(slope) == 0.75 between 0 .. atan(1)\nask slope [deg]"
    assert answers(spec)["slope"] == pytest.approx(36.8699)


@pytest.mark.parametrize("root", ["(1e8 rev / 1e6)^(1/3)", "sqrt(1e8 rev)"])
def test_no_root_of_two_pi_appears_silently(root):
    assert "2π" in refusal(f"ask C [kN] = 2 kN * {root}")


def test_a_bare_zero_adds_to_a_vector():
    assert answers("let v = (3, 4) N\nask a [N] = (0 - v + 0).y")["a"] == -4


def test_a_material_in_quotes_has_properties():
    assert answers('let steel = "1018 CD"\nask Sy [MPa] = steel.Sy')["Sy"] == 370


@pytest.mark.parametrize(
    ("condition", "degrees"),
    [("tan(t) == -1", 135), ("sin(t) == -0.999", 267.437), ("tan(t) == t", 257.453), ("sin(2 * t - 130 deg) == 0", 65)],
)
def test_the_smallest_angle_is_found_among_roots_that_repeat(condition, degrees):
    assert answers(f"unknown t [deg] where {condition}\nask t [deg]")["t"] == pytest.approx(degrees, rel=1e-5)


def test_the_angle_of_a_half_turn_is_positive():
    assert answers("given a = 0\nask t [deg] = atan2(-a, -1)")["t"] == 180
