import os
import sys

import pytest

from tests.classroom.samples import DATA, write
from tests.classroom.small_class import assignment_file
from tests.cli.running import grader
from tests.support import ROOT, SPECS

SHAFT = (SPECS / "gear-shaft.prob", ROOT / "submissions/gear-shaft.csv")
EXPORTS = [
    path.name for pattern in ("*analysis*", "*.zip", "*forms*", "*responses*") for path in sorted(DATA.glob(pattern))
]


def test_the_sample_class():
    ran = grader("grade", *SHAFT, "--json")
    assert list(ran.scores.values()) == [8, 8, 8, 7, 7, 6.5, 6, 7, 6, 7, 7, 7]
    fourth = ran.json["students"][3]["answers"]
    assert (fourth["Mmax"]["slips"], fourth["n"]["verdict"]) == (["planes_added"], "follow_through")
    assert {"typed", "verdict", "score", "feedback", "slips", "review"} <= fourth["By"].keys()
    assert ran.json["format"] == 1
    assert "nominal givens" in ran.err and "By <- `By`" in ran.err


def test_the_table():
    lines = [" ".join(line.split()) for line in grader("grade", *SHAFT).out.splitlines()]
    assert "id score By Bz Dy Dz Mmax T n" in lines
    assert "s012 7/8 x + f + f + f" in lines
    assert "12 students graded; mean 7.04 and median 7 of 8." in lines


def test_the_seeded_sample_assignment():
    arguments = ("grade", SPECS / "homework.toml", ROOT / "submissions/homework.csv")
    ran = grader(*arguments, "--json")
    assert ran.scores == {"s001": 17, "s002": 17, "s003": 14, "s004": 17, "s005": 13.6}
    assert ran.json["absent"] == ["s006"]
    assert "nominal" not in ran.err
    assert "x+f+f  ++++x  ++" in grader(*arguments).out


@pytest.mark.parametrize("name", EXPORTS)
def test_exports_grade_as_they_come(name):
    scores = grader("grade", DATA / "key.prob", DATA / name, "--json").scores
    assert [scores[id] for id in sorted(scores)] == [3, 3, 2, 2]


def test_moodles_worksheet_with_its_zip():
    files = (DATA / "moodle_grading_worksheet.csv", DATA / "moodle_submissions.zip")
    assert grader("grade", DATA / "key.prob", *files, "--json").scores == {"s001": 3, "s002": 3, "s003": 2, "s004": 2}


def test_what_is_not_graded_is_in_the_json_and_on_standard_error(tmp_path):
    hw = assignment_file(tmp_path, 'seed = "x"', roster="id\ns1\n")
    ran = grader("grade", hw, write(tmp_path / "in.csv", "id,a,b\ns9,1,2\n"), "--json", "--out", tmp_path / "out")
    assert (ran.json["students"], ran.json["absent"]) == ([], ["s1"])
    assert ran.json["ungraded"][0]["typed"] == {"pull.a": "1", "pull.b": "2"}
    assert "`s9`" in ran.err and "`s1`" in ran.err
    assert "no students graded; 1 submission NOT graded" in grader("grade", hw, tmp_path / "in.csv").out


def test_typed_text_survives_json_and_cannot_drive_the_terminal(tmp_path):
    table = write(tmp_path / "in.csv", 'id,a,b\n"s\x1b[2J""1","\x1b[31m""\\σ\n2",30\n' + "s2,20,30\n" * 20)
    hw = assignment_file(tmp_path)
    assert grader("grade", hw, table, "--json").json["students"][0]["answers"]["pull.a"]["typed"] == '\x1b[31m"\\σ\n2'
    ran = grader("grade", hw, table)
    assert ran.status == 0 and "\x1b" not in ran.out + ran.err


def test_a_seeded_handout_is_not_graded_without_its_seed(tmp_path):
    hw = assignment_file(tmp_path, roster="id\ns1\n")
    assert grader("handout", hw, "--seed", "x", "--out", tmp_path / "sheets").status == 0
    ran = grader("grade", hw, write(tmp_path / "in.csv", "id,a,b\ns1,20,30\n"), "--json")
    assert (ran.status, ran.out) == (2, "")
    assert "--seed" in ran.err


def test_a_missing_file_is_bad_input(tmp_path):
    ran = grader("grade", SHAFT[0], tmp_path / "none.csv", "--out", tmp_path / "out")
    assert ran.status == 2 and "none.csv: cannot read" in ran.err
    assert not (tmp_path / "out").exists()


def test_a_path_that_the_system_refuses_is_bad_input(tmp_path):
    ran = grader("grade", *SHAFT, "--out", tmp_path / ("long" * 100))
    assert ran.status == 2 and "longlong" in ran.err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_named_in_an_old_code_page(tmp_path):
    write(tmp_path / "in" / os.fsdecode(b"jos\xe9.txt"), "By = 460 lbf")
    assert grader("grade", SHAFT[0], tmp_path / "in", "--json", "--out", tmp_path / "out").scores == {"josé": 1}
