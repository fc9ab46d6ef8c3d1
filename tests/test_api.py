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
    assert members == {"title", "max_score", "asks", "solve", "check", "grade"}


def test_importing_the_package_is_light():
    code = "import grader, sys; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "False"
