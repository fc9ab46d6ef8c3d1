import pytest

from grader.language.changes import compare
from grader.language.compiler import load_problem
from grader.language.editions import edition_of
from grader.language.solution import Solution
from grader.language.variants import draw
from tests.support import SPECS

BEAM = '''
use "shop.prob"
text """A bar of diameter {{d}} spans 600 mm, and carries {{P}} at 200 mm."""
given P = 3 kN  vary 2 .. 4 step 0.1
given d = 30 mm
let half = P / 2
point A = (0, 0) mm
point B = (200, 0) mm
point C = (600, 0) mm
body beam = bar(A, B, C, section = circle(d), material = "1020 HR")
support pin(A)
support roller(C, y)
load force(B, -2 * half * y)
load couple(B, 50 N*m * x)
load couple(C, -50 N*m * x)
let peak = peak_bending(beam)
element e = plane_stress(sx = 10 MPa, sy = 0, txy = P / d^2)
ask Ay [kN] = reaction(A).y  "Upward reaction at A"
ask n = safety(critical(beam), von_mises)  "Factor of safety"
ask S [mm^3] = peak.bending / 100 MPa
ask s1 [MPa] = e.s1
ask safe = e.sA / e.tau_max > 1.5
ask F [kN] = capacity(d)
'''
FILES = {
    "beam.prob": BEAM,
    "shop.prob": 'define capacity(D [mm])\n  gives 0.6 * D^2 * lookup(table("grades.csv"), grade = "mild").Sy\n',
    "grades.csv": "grade, Sy [MPa]\nmild, 250\n",
}


def change(folder, *edits):
    solutions = []
    for made in ((), edits):
        for name, text in FILES.items():
            for old, new in made:
                text = text.replace(old, new)
            (folder / name).write_text(text)
        problem = load_problem(folder / "beam.prob")
        solutions.append(Solution(problem, draw(problem, "x", list("abcdef")), 6))
    editions = [edition_of(each.problem) for each in solutions]
    assert editions[0] != editions[1]
    return compare(*solutions, editions)


@pytest.mark.parametrize(
    ("kind", "old", "new", "told"),
    [
        ("none", "point B = (200, 0) mm", "# moved?\npoint B = (0.2 m,\n   0)  # no", ""),
        ("none", "support pin(A)\nsupport roller(C, y)", "support [roller(C,y), pin(A)]", ""),
        ("none", 'section = circle(d), material = "1020 HR"', 'material = "1020 HR", section = circle(d)', ""),
        ("none", "/ 100 MPa", "/ 0.1 GPa  expect 4000", ""),
        ("none", "mild, 250", "# from the mill\nmild,250\n", ""),
        ("wording", "A bar of", "As in Section 4.2, a round bar of", ""),
        ("wording", "Upward reaction", "Reaction", ""),
        (
            "wording",
            "load couple(C, -50 N*m * x)",
            "load couple(C, -0.05 kN*m * x)\nload force(A, 0 N * x)",
            "which changes no answer",
        ),
        ("key", "reaction(A).y", "reaction(C).y", "the key to `Ay`"),
        ("key", "e.s1", "e.s3", "the key to `s1`"),
        ("key", "0.6 * D^2", "0.785 * D^2", "the key to `F`"),
        ("key", "peak_bending(beam)", "cut(beam, C)", "the key to `S`"),
        ("key", "e.s1", "e.s1  tolerance 5 %", "the tolerance of `s1`"),
        ("key", "e.s1", "e.s1  accept e.s3", "other answers of `s1`"),
        ("key", "ask S [mm^3] = peak.bending / 100 MPa", "", "`S` is no longer asked for"),
        ("prose", "spans 600 mm", "spans 800 mm", "`600 mm` is now `800 mm`"),
        ("prose", "spans 600 mm", "is long, at 600 in", "`600 mm` is now `600 in`"),
        ("prose", "{{d}} spans 600 mm", "600 mm spans {{d}}", "`30 mm` is now `600 mm`"),
        ("shown", "(200, 0)", "(250, 0)", "`point B = (200, 0) mm` is now `point B = (250, 0) mm`"),
        ("shown", "2 .. 4", "2 .. 5", "2 .. 5"),
        ("shown", "P / 2", "P / 3", "let half = P / 3"),
        ("shown", "roller(C, y)", "roller(B, y)", "support roller(B, y)"),
        ("shown", "circle(d)", "tube(d, 20 mm)", "tube"),
        ("shown", "1020 HR", "1020 CD", "1020 CD"),
        ("shown", "von_mises", "tresca", "`von_mises` is now `tresca`"),
        ("shown", "/ 100 MPa", "/ 120 MPa", "`100 MPa` is now `120 MPa`"),
        ("shown", "sx = 10 MPa, sy = 0, txy = P / d^2", "sx = P / d^2, sy = 0, txy = 10 MPa", "plane_stress"),
        ("shown", "> 1.5", "> 2.5", "`1.5` is now `2.5`"),
        ("shown", "mild, 250", "mild, 275", "mild, 275 in grades.csv"),
        ("shown", "Ay [kN]", "Ay [N]", "`Ay [kN]` is now `Ay [N]`"),
        ("shown", '(A).y  "Upward reaction at A"', '(C).y  "Upward reaction at C"', "the prompt"),
        ("shown", "ask s1", "ask s3 [MPa] = e.s3\nask s1", "`s3` is asked for too"),
    ],
)
def test_an_edit_is_told_by_what_it_changes(tmp_path, kind, old, new, told):
    found = change(tmp_path, (old, new))
    assert found.kind == kind
    assert told in str(found) and bool(told) == bool(found.details)


def test_a_formula_that_changes_with_a_number_in_the_text_is_another_problem(tmp_path):
    assert change(tmp_path, ("0.6 * D^2", "0.5 * D^2"), ("A bar", "With a factor of 0.5, a bar")).kind == "shown"
    assert change(tmp_path, ("0.6 * D^2", "0.5 * D^2"), ("A bar", "A round bar")).kind == "key"


def test_turning_a_shipped_spec_upside_down_changes_nothing(tmp_path):
    for name in ("gear-shaft", "floor-beam", "return-spring", "roof-truss"):
        problem = load_problem(SPECS / f"{name}.prob")
        blocks = problem.source.text.partition('"""\n\n')
        (tmp_path / f"{name}.prob").write_text("\n\n".join(reversed(blocks[2].split("\n\n"))) + f'\n{blocks[0]}"""')
        both = [problem, load_problem(tmp_path / f"{name}.prob")]
        solutions = [Solution(each, draw(each, "x", ["a", "b"]), 2) for each in both]
        assert compare(*solutions, list(map(edition_of, both))) == ("none", [])
