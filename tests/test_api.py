import dataclasses
import json
import math
import subprocess
import sys

import pytest

import grader
from tests.support import ROOT, SPECS

SHAFT = SPECS / "gear-shaft.prob"


def test_solve():
    shaft = grader.load(str(SHAFT), given={"P1": "0.2 kip"})
    assert shaft.solve().answers["By"] == grader.Quantity(230, "lbf")
    assert (shaft.max_score, shaft.asks["T"]) == (8, "lbf*in")


def test_check_takes_text_numbers_and_gaps():
    student = grader.load(SHAFT).check({"By": "2046 N", "Bz": 150, "Dy": None, "Dz": math.nan, "n": "?"})
    verdicts = [answer.verdict for answer in student.answers.values()]
    assert (verdicts, student.score) == (["correct", "correct", *["blank"] * 4, "unreadable"], 2)


def test_each_student_has_their_own_numbers():
    shaft = grader.load(SHAFT, seed="x")
    answers = {id: {"By": 1.15 * shaft.solve(id).given["P1"].value} for id in ("s1", "s2", "s3")}
    assert len({own["By"] for own in answers.values()}) > 1
    assert [student.score for student in shaft.grade(answers).students] == [1, 1, 1]
    assert shaft.check(answers["s2"], "s2").score == 1
    assert shaft.solve().given["P1"].value == 400
    with pytest.raises(grader.GraderError, match="whose"):
        shaft.check(answers["s2"])


def test_grades_are_plain_data():
    grades = grader.load(SPECS / "homework.toml").grade(ROOT / "submissions/homework.csv")
    plain = json.loads(json.dumps(dataclasses.asdict(grades)))
    assert (plain["students"][4]["score"], plain["students"][4]["late"], plain["absent"]) == (13.6, True, ["s006"])


def test_the_public_names():
    assert all(hasattr(grader, name) for name in grader.__all__)
    members = {name for name in dir(grader.load(SHAFT)) if not name.startswith("_")}
    assert members == {
        "title",
        "max_score",
        "asks",
        "points",
        "prompts",
        "solve",
        "explain",
        "verify",
        "check",
        "grade",
    }


def test_importing_the_package_is_light():
    code = "import grader, sys; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "False"


ROD = 'given F = 5 kN  vary 6 .. 90 step 1\nask sigma [MPa] = F / (100 mm^2)  "Stress under {{F}}"  expect 50'


def test_text_gives_each_student_the_numbers_that_its_file_does(tmp_path):
    (path := tmp_path / "rod.prob").write_text(ROD)
    rod = grader.loads(ROD, path="rod.prob", seed="x")
    force = grader.load(path, seed="x").solve("s1").given["F"].value
    assert rod.prompts("s1") == {"sigma": f"Stress under {force:g} kN"}
    assert f"{10 * force:g} MPa" in rod.explain("s1")
    assert rod.explain(html=True).startswith("<!DOCTYPE html>")


def test_verify_gives_errors_and_warnings_with_their_places():
    review = grader.loads(ROD.replace("expect 50", "expect 60\ngiven spare = 1 m")).verify()
    assert [error.partition(": ")[0] for error in review.errors] == ["problem.prob:2:57"]
    assert any("`spare` is unused" in warning for warning in review.warnings)


def test_text_is_held_to_the_limit_of_a_file():
    with pytest.raises(grader.GraderError, match="limit of 1 MB"):
        grader.loads(ROD + " " * 1_000_001)
