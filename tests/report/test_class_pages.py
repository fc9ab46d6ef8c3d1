from pathlib import Path

import pytest

from grader.classroom.course.loading import load_assignment
from grader.classroom.scoring.class_results import grade_class
from grader.classroom.scoring.overrides import Override
from grader.classroom.submissions import Attempt, Submissions
from grader.report.class_pages import class_pages
from tests.homework import by_hand, gives_away, graded, text_of, write_homework

# By hand: A = 314.16 mm², σ = 38.197 MPa, n = 9.163.
CLASS = """id,A,sigma,n
s001,314.2,38.2,9.16
s002,314.2,-38.2,18.33
s003,<b>5</b>,-38.2,
"""


def pages(folder, rows=CLASS, settings="", progress=lambda *_: None):
    (folder / "class.csv").write_text(rows)
    made = class_pages(graded(write_homework(folder, settings, (), ""), folder / "class.csv"), progress)
    return {Path(name).stem: page for name, page in made}


def test_a_student_s_page_has_their_verdicts_with_reasons_and_nobody_else_s(tmp_path):
    page = text_of(pages(tmp_path)["s002"])
    assert "Score: 2 of 4" in page
    assert "You wrote -38.2 ✗ Incorrect. Read as -38.2 MPa. It matches a slip of sign." in page
    assert "That is for a <pair> of rods." in page
    assert "s001" not in page


def test_typed_markup_stays_text(tmp_path):
    written = pages(tmp_path)
    for name in ("s003", "report"):
        assert "&lt;b&gt;5" in written[name]
        assert "<b>" not in written[name]


@pytest.mark.parametrize(
    ("settings", "is_open"),
    [
        ("", False),
        ('[self_check]\nsolution = "always"', True),
        ('[self_check]\nsolution = "finished"\nattempts = 2', False),
        ('[self_check]\nsolution = "finished"\nattempts = 1', True),
        ('deadline = 2999-01-01\n[self_check]\nsolution = "deadline"', False),
        ('deadline = 2001-01-01\n[self_check]\nsolution = "deadline"', True),
    ],
)
def test_references_are_kept_back_until_the_solution_is_open(tmp_path, settings, is_open):
    assert gives_away(pages(tmp_path, "id,A,sigma,n\ns001,1,1,1\n", settings)["s001"], by_hand()) == is_open


def test_the_report_has_scores_slips_in_words_and_the_review_list(tmp_path):
    page = pages(tmp_path)["report"]
    assert "from the lowest up: 1, 0, 0, 0, 0, 1, 0, 0, 0, 1" in page
    text = text_of(page)
    assert "Graded 3 Out of 4 Mean 2 Median 2 Lowest 0 Highest 4" in text
    assert "67 % (2) 0 0 1 0" in text
    assert "a slip of sign 2" in text
    assert "“That is for a <pair> of rods.” 1" in text
    assert "wrong_sign" not in page
    assert "s003 rod.A <b>5</b> unreadable" in text


def test_a_score_set_by_hand_is_explained(tmp_path):
    assignment, work = load_assignment(write_homework(tmp_path)), Submissions([Attempt("s001", ["1", "", ""])])
    result = grade_class(assignment, work, [Override("s001", "", 3.5, "Seen on paper.")])
    page = text_of(dict(class_pages(result, lambda *_: None))["feedback/s001.html"])
    assert "Score: 3.5 of 4. The instructor set this score. Seen on paper." in page


def test_progress_is_told_of_each_page(tmp_path):
    steps = []
    pages(tmp_path, progress=lambda *step: steps.append(step))
    assert steps == [(0, 3), (1, 3), (2, 3)]
