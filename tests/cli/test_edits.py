"""`grade` on sheets whose problems were edited after `handout`."""

import re
from pathlib import Path

import pytest

import grader as api
from tests.cli.running import grader
from tests.homework import text_of

BEAM = '''
text """A cantilever 2 m long carries {{P}} at its tip."""
given P = 100 N  vary 100 .. 900 step 1
require P * 2 m > 500 N*m
point A = (0, 0) m
point B = (2, 0) m
body beam = bar(A, B)
support fixed(A)
load force(B, -P * y)
ask M [N*m] = peak_bending(beam).bending
'''
ROD = 'text "A rod carries {{F}}."\ngiven F = 10 N  vary 10 .. 99 step 1\nask R [N] = 2 * F\n'


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def hand_in(student, length):
    """Their template, filled in from the numbers on their sheet for a cantilever of this length."""
    page = text_of(Path(f"out/students/{student}.html").read_text("utf-8"))
    load, force = (float(each) for each in re.findall(r"carries (\d+)", page))
    sheet = Path(f"out/students/{student}.txt").read_text("utf-8")
    for name, value in (("M", load * length), ("R", 2 * force)):
        sheet = re.sub(rf"(?m)^(\w+\.{name} =).*", rf"\1 {value}", sheet)
    Path(f"in/{student}.txt").write_text(sheet, "utf-8")


def grade(*more):
    return grader("grade", "hw.toml", "in", "--json", *more)


@pytest.fixture(params=['seed = "x"', ""], ids=["seed", "no seed"])
def handed_out(request, tmp_path, monkeypatch):
    """Ann works with the length on her sheet, and Bob with 3 m."""
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    assignment = f'problems = ["beam.prob", "rod.prob"]\nroster = "roster.csv"\n{request.param}'
    for name, text in {
        "beam.prob": BEAM,
        "rod.prob": ROD,
        "roster.csv": "id\nann\nbob\n",
        "hw.toml": assignment,
    }.items():
        Path(name).write_text(text)
    assert grader("handout", "hw.toml", "--out", "out").status == 0
    hand_in("ann", 2)
    hand_in("bob", 3)


def test_a_moved_point_is_marked_as_it_was_shown_until_the_instructor_chooses(handed_out):
    edit("beam.prob", "(2, 0)", "(3, 0)")
    ran = grade("--out", "results")
    assert ran.scores == {"ann": 2, "bob": 1}
    assert "`point B = (2, 0) m` is now `point B = (3, 0) m`" in ran.err and "`ann`, `bob`" in ran.err
    assert [each["id"] for each in ran.json["review"] if "has changed" in each["reason"]] == ["ann", "bob"]
    assert "marked against the problem as it was shown" in Path("results/feedback/ann.html").read_text("utf-8")
    regraded = grade("--regrade", "beam")
    assert regraded.scores == {"ann": 1, "bob": 2} and "point B" in regraded.err
    assert grade("--keep-better", "beam").scores == {"ann": 2, "bob": 2}
    assert [each.score for each in api.load("hw.toml").grade("in", regrade=["beam"]).students] == [1, 2]
    assert "point B" in grader("solve", "hw.toml", "--student", "ann").err


def test_handing_out_again_keeps_the_earlier_sheets_good(handed_out):
    edit("beam.prob", "(2, 0)", "(3, 0)")
    edit("rod.prob", "10 N  vary 10 .. 99", "110 N  vary 110 .. 199")
    assert "point B" in grader("handout", "hw.toml", "--out", "out").err
    hand_in("bob", 3)
    assert grade().scores == {"ann": 2, "bob": 2}


def test_other_ranges_leave_the_numbers_that_went_out(handed_out):
    edit("beam.prob", "100 N  vary 100 .. 900", "1000 N  vary 1000 .. 9000")
    assert grade().scores == {"ann": 2, "bob": 1}
    assert grade("--regrade", "beam").scores == {"ann": 1, "bob": 1}
    grader("handout", "hw.toml", "--out", "out")
    hand_in("bob", 2)
    assert grade().scores == {"ann": 2, "bob": 2}


def test_a_corrected_key_takes_effect_and_says_whose_marks_change(handed_out):
    edit("beam.prob", "peak_bending(beam).bending", "1.5 * peak_bending(beam).bending")
    ran = grade()
    assert ran.scores == {"ann": 1, "bob": 2} and "`ann` (1 to 0), `bob` (0 to 1)" in ran.err
    assert grade("--keep-better", "beam").scores == {"ann": 2, "bob": 2}


def test_a_number_changed_only_in_the_text_is_reported_and_a_comment_is_not(handed_out):
    edit("rod.prob", "given", "# Checked.\ngiven")
    assert grade().json["warnings"] == []
    edit("beam.prob", "2 m long", "3 m long")
    ran = grade()
    assert ran.scores == {"ann": 2, "bob": 1} and "`2 m` is now `3 m`; no answer changed" in ran.err


def test_dropping_or_adding_a_problem_leaves_the_others_alone(handed_out):
    edit("hw.toml", '"beam.prob", ', "")
    assert grade().scores == {"ann": 1, "bob": 1}
    Path("pin.prob").write_text("given V = 1 N  vary [1, 2]\nask Q [N] = V")
    edit("hw.toml", '"rod.prob"', '"beam.prob", "rod.prob", "pin.prob"')
    ran = grade()
    assert ran.scores == {"ann": 2, "bob": 1} and "pin.prob: this was added" in ran.err


def test_a_renamed_spec_would_draw_other_numbers_and_is_refused(handed_out):
    Path("rod.prob").rename("tie.prob")
    edit("hw.toml", "rod.prob", "tie.prob")
    Path("table.csv").write_text("id,R\nann,20\n")
    assert '`id "rod"` on its' in grader("grade", "hw.toml", "table.csv").err
    assert "did you mean `beam`" in grade("--regrade", "bean").err
