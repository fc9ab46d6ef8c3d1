import re

import pytest

from grader.language.compiler import load_problem
from grader.language.solution import solve
from grader.report.markup import prompt, with_name
from grader.report.pages import statement
from grader.report.review import verified
from grader.report.sheet import sheet, sheet_warnings
from grader.report.sheet.said import Said
from grader.units import parse_unit
from tests.homework import text_of
from tests.support import ROOT, SPECS, compiled, library, refusal

CRANK = """
text "A 1020 CD rod is clamped at $O$. Consider the top of the rod at the clamp."
given F = 800 N  vary 500 .. 1000 step 50
given d = 25 mm
point O = (0, 0, 0) mm
point A = (300, 0, 0) mm
body rod = bar(O, A, section = circle(d), material = "1020 CD")
support fixed(O)
load force(A, -F * y, arm = 200 mm * z)
element top = surface(cut(rod, O), toward = y)
ask sigma [MPa] = top.sigma  "Normal stress"
ask n = safety(top, von_mises)  "Factor of safety"
"""
BEAM = """
text "A beam."
point A = (0, 0) m
point B = (2, 0) m
point C = (5, 0) m
body beam = bar(A, B, C, section = circle(50 mm), material = "1020 HR")
support [fixed(A), roller(C, y)]
load force(B, -3 kN * y)
"""
SHAFT = """
text "A shaft."
let part = fatigue(circle(30 mm), rotating = true, bending = 200 N*m, material = material(Sut = 600 MPa),
    notch = notch(Kt = 1.7, q = 0.85), endurance = marin(machined, kb = 1), edition = 11)
ask n = safety(part, gerber)  "Factor of safety"
"""
BOLT = 'text "A bolt."\nlet b = bolt(12 mm, coarse, "8.8")\nask F [kN] = b.Sp * b.At  "Proof load"\n'
TEE = "let s = built_up(rectangle(20 mm, 80 mm), rectangle(90 mm, 20 mm))\n"
BEARING = (
    'ask C [kN] = rolling_bearing(2 kN, life = 5000 h, speed = 900 rpm, reliability = 0.97).C10_required "Rating"\n'
)
IN_INCHES = 'text "A rod."\nask F [lbf] = "1020 HR".Sy * circle(1 in).A "Load at yield"\n'
TERSE = ROOT / "tests" / "report" / "worked" / "data" / "terse"


def data(spec):
    return " ".join(" ".join(sheet(solve(compiled(spec))).data).replace("$", "").split())


def page(spec):
    return text_of(statement(solve(compiled(spec))))


def warnings(spec):
    return " ".join(each.message for each in sheet_warnings(solve(compiled(spec))))


def test_the_list_has_what_the_text_and_the_sketch_lack():
    assert data(CRANK) == "1020 CD: yield strength S_y = 390 MPa. Find n by distortion energy (von Mises)."
    assert data(CRANK + 'text "Take $S_y = 390$ MPa, and use von Mises."') == ""
    assert warnings(CRANK) == ""


@pytest.mark.parametrize(
    ("spec", "listed"),
    [
        (SHAFT, ["d = 30 mm", "200 N·m", "600 MPa", "= 1.7", "q = 0.85", "k_b = 1", "machined", "11th", "rotates"]),
        (BOLT, ["= 84.3 mm²", "= 600 MPa"]),
        (BEAM + "ask drop [mm] = -deflection(B).y", ["{drop} is the deflection at B"]),
        (BEAM + 'ask M [N*m] = cut(beam, B).bending "Moment"', ["M is the bending moment at B"]),
        (TEE + "ask top [MPa] = flexure(s, 2 kN*m).tension", ["a positive moment compresses the top"]),
        (TEE + "ask c [mm] = s.ybar", ["Measure c from the bottom"]),
        ("ask c [mm] = built_up(rectangle(20 mm, 80 mm), rectangle(90 mm, 20 mm)).xbar", ["45 mm right of the left"]),
        ("ask s [MPa] = thin_cylinder(1 MPa, 8 mm, di = 1 m, force = 9 kN).sx", ["F = 9 kN (positive in tension)"]),
        (
            "given n = 900 rpm\nask T [N*m] = belt(diameter = 1 m, power = 2 kW, speed = n, ratio = 2).torque",
            ["n = 900"],
        ),
        (BEARING, ["4.459", "1 × 10⁶"]),
        (BOLT + "withhold At", ["d = 12 mm", "coarse thread"]),
        (BEAM + 'ask v [mm] = deflection(B).y "Deflection"', ["E = 207 GPa"]),
        (BEAM + 'ask V [kN] = cut(beam, B, side = after).shear "Shear"', ["side of B toward C"]),
        (BEAM + 'ask s [MPa] = section_point(cut(beam, A), (0, 10, 0) mm).sigma "Stress"', ["10 mm along +y"]),
        (CRANK.replace("-F * y", "-Q * y") + "let Q = 3 * F", ["Q = 2400 N"]),
        (BOLT.replace("12 mm", "3 * p") + "given p = 4 mm\nwithhold At", ["d = 12 mm"]),
        ("ask e = gear_train([20, 30], [20, 40]).value", ["20, 30 / 20, 40"]),
        ("ask P [kN] = column(circle(20 mm), 1 m, material(E = 70 GPa)).Pcr", ["d = 20 mm", "Euler"]),
        (SHAFT.replace("0.85", "0.6").replace("kb = 1", "kb = 0.6") + 'text "Take 0.6."', ["q = 0.6", "k_b = 0.6"]),
    ],
)
def test_what_is_listed(spec, listed):
    assert [each for each in listed if each not in data(spec)] == []


@pytest.mark.parametrize(
    ("spec", "absent"),
    [
        (BEAM + 'ask R [kN] = reaction(C).y "Reaction"', "GPa"),
        (CRANK + 'ask Sy [MPa] = "1020 CD".Sy "Yield strength"', "390"),
        (CRANK + 'text "Look up the strength."', "390"),
        (BOLT + 'ask At [mm^2] = b.At "Area"', "84.3"),
        (SHAFT + 'ask Kt = part.Kt "From the chart"', "1.7"),
        (SHAFT + 'ask Kt = 1 + 0.7 "From the chart"', "1.7"),
        ('text "A bar."\ngiven d = 25 mm\nask least [mm] = solve(d, 9 kN / d^2 == 14.5 MPa) "Size"', "25"),
        ('ask most [mm] = fit(40 mm, "H7/s6").hole.max', "0.025"),
        (BEAM + 'ask M [N*m] = cut(beam, B).bending "Largest moment"', "moment at"),
        (BEAM + "ask M [N*m] = peak_bending(beam).bending", "moment at"),
        (BEARING + "withhold weibull", r"4\.459|1\.483|0\.02"),
        (BEARING + "withhold rating_life", "10⁶"),
        (CRANK + "withhold Sy", "390"),
        (CRANK + "withhold criterion", "Mises"),
        (CRANK + "withhold F", "800"),
        (CRANK + "withhold d", "25"),
        (CRANK.replace("200 mm", "r") + "let r = 200 mm\nwithhold r", "200"),
        (SHAFT + "withhold Kt, edition", r"1\.7|11th"),
        (SHAFT + "withhold part.q", "0.85"),
        (
            BEAM.replace('"1020 HR"', "m") + "let m = material(E = 71 GPa)\nask v [mm] = deflection(B).y\nwithhold m",
            "71",
        ),
    ],
)
def test_what_is_kept_off_the_sheet(spec, absent):
    assert not re.search(absent, page(spec))


def test_an_answer_that_happens_to_equal_a_load_hides_nothing():
    assert "7 kN" in data('text "A rod."\nlet P = 7 kN\nask R [kN] = max(P, 0 kN) "Reaction"')


def test_only_what_is_there_can_be_withheld():
    assert "there is no `Sz` to withhold" in refusal(CRANK + "withhold Sz")
    assert "only a name" in refusal(CRANK + "withhold 25 mm")
    assert data("given withhold = 3 m\nask a [m] = 2 * withhold") == "Withhold 3 m."


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        (CRANK + 'ask least [mm] = solve(d, n == 1.5) "Least diameter"', "depend on 1.5"),
        (CRANK + 'ask use = sigma / (0.5 * 380 MPa) "Share"', "depend on 380 MPa"),
        (CRANK + 'let limit = 90 MPa\nask use = sigma / limit "Share"', "does not give `limit`"),
        (CRANK + 'ask safe = sigma < 0.5 * 380 MPa "Is it safe?"', "depend on 380 MPa"),
        (CRANK + "withhold F", "`F` varies, but is never shown"),
        (CRANK + 'withhold d\ntext "{{d}}"', "`d` is withheld, but this shows it"),
        (CRANK + 'ask k = 2 * n\nask d2 [mm] = solve(d, k == 2) "For k = 2"', "what `k` is"),
        (IN_INCHES, "are the SI ones"),
        (SHAFT.replace("30 mm", "1 in").replace("200 N*m", "9 lbf*ft").replace("600 MPa", "90 ksi"), "the SI ones"),
        (CRANK + "withhold arm", "the sketch shows it"),
        (CRANK + "ask tau [MPa] = top.tau", "does not say what `tau` is"),
        (SHAFT + 'ask Kt = 1 + 0.7 "From the chart"', "leaves out 1.7"),
    ],
)
def test_warning(spec, expected):
    assert expected in warnings(spec)


def test_nothing_is_warned_of_that_the_sheet_makes_good():
    assert warnings(BEAM + "ask R [kN] = reaction(C).y") == ""
    assert warnings('problem "Rod" units US\n' + IN_INCHES) == ""


@pytest.mark.parametrize(
    ("ask", "shown"),
    [
        ('sway = 1 "Sway"', "Sway"),
        ('pitch = 1 "Spacing"', "Spacing (pitch)"),
        ('n = 1 "Factor"', "Factor, n"),
        ('Ixy = 1 "Product $I_{xy}$"', "Product Ixy"),
        ('Ay = 1 "Force at $A$"', "Force at A, Ay"),
    ],
)
def test_a_name_that_is_a_word_does_not_read_as_part_of_the_prompt(ask, shown):
    solution = solve(compiled(f"ask {ask}"))
    (asked,) = solution.problem.asks.values()
    assert re.sub("<[^>]*>", "", str(with_name(prompt(asked, solution), asked))) == shown


def test_verify_has_the_sheets_warnings_until_the_prompt_says_it():
    spec = 'text "{{F}}"\ngiven F = 2 kN\nask A [mm^2] = F / 120 MPa "Area"'
    assert ["120 MPa" in each.message for each in verified(compiled(spec)).warnings] == [True]
    assert verified(compiled(spec.replace("Area", "Area for 120 MPa"))).warnings == []


def test_conventions_are_only_those_that_the_asks_need():
    asks = 'ask R [kN] = reaction(C).y "Prop"\nask v [mm] = -deflection(B).y "Sag" tolerance 0.1 mm\n'
    assert sheet(solve(compiled(BEAM + asks))).conventions.replace("\xa0", " ") == (
        "$R$ is positive along $+y$. $v$ is positive along $-y$. $v$ must be within 0.1 mm, and the rest within 2 %."
    )
    assert "sags" in page(BEAM + "ask M [N*m] = cut(beam, B).moment.z")
    assert "hogs" in page(BEAM.replace("A, B, C", "C, B, A") + "ask M [N*m] = cut(beam, B).moment.z")
    assert "acts on the part toward A" in page(BEAM + "ask V [N] = cut(beam, A).force.y")
    assert "positive" not in page(BEAM + "ask M [N*m] = cut(beam, B).bending")
    assert "Tension is positive" in page(CRANK)


@pytest.mark.parametrize(
    ("text", "value", "unit", "is_said"),
    [
        (r"$E = 30 \times 10^{6}\,\text{psi}$", 30, "Mpsi", True),
        ("29,000 ksi", 29000, "ksi", True),
        ("a 1 1/4 in shaft", 1.25, "in", True),
        ("40 × 100 mm", 40, "mm", True),
        ("11.7 × 10⁻⁶ per °C", 11.7e-6, "1/K", True),
        ("99 % reliable", 0.99, "", True),
        ("it is 2 m long", 2, "", False),
        ("Problem 2", 2, "", False),
        ("$K_t$ = 3", 3, "mm", False),
        ("3 in thick", 3, "mm", False),
    ],
)
def test_reading_the_authors_numbers(text, value, unit, is_said):
    assert Said(text).has_amount(parse_unit(unit).to_si(value), parse_unit(unit)) == is_said


@pytest.mark.parametrize("path", sorted([*SPECS.glob("*.prob"), *TERSE.glob("*.prob")]), ids=lambda path: path.stem)
def test_a_library_sheet_lacks_nothing_and_shows_no_answer(path):
    """A number on one sheet may equal an answer by chance. One that does so for each student is that answer."""
    solution = solve(
        library(path.stem) if path.parent == SPECS else load_problem(path), "autumn", ["s001", "s002", "s003"]
    )
    assert sheet_warnings(solution) == []
    shown = {key for key, ask in solution.problem.asks.items() if ask.is_number and solution.answers[key].all()}
    for row in range(solution.size):
        words = text_of(statement(solution, row)) if shown or not row else ""
        numbers = [float(each) for each in re.findall(r"\d+\.?\d*", words)]
        for key in list(shown):
            answer = abs(solution.answers[key][row])
            if (
                pytest.approx(answer, abs=min(5e-3 * answer, solution.problem.asks[key].allowance(answer)))
                not in numbers
            ):
                shown.remove(key)
        for key, ask in solution.problem.asks.items():
            if ask.choice and len(ask.choice.options) > 12:
                assert not any(option in words for option in ask.chosen(solution.answers[key][row]))
    assert shown == set()
