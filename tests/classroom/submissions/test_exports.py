from datetime import UTC, datetime

import pytest

from grader.classroom.submissions import read_submissions
from grader.errors import GraderError
from tests.classroom.samples import DATA, KEY, answers, read, warned, with_a_draft, write, write_zip

ONE = ["460 lbf", "1615.55 lbf*in", "1.01"]
TWO = ["2046.2 N", "182.53 N*m", "1.01"]
THREE = ["460 lbf", "1500 lb-in", "1.01"]
FOUR = ["460 lbf", "1615.55 lbf*in", ""]
MOODLE = "Last name,First name,ID number,Status,Started,Completed,Duration,Grade/3.00,"
CANVAS = "name,id,sis_id,section,section_id,section_sis_id,submitted,{},n correct,n incorrect,score\n"
CANVAS_ROW = "A,100{0},s00{0},ME,77,F26,2026-09-14 13:05:12 UTC,{1},0,0,0\n"


@pytest.mark.parametrize(
    ("file", "ids"),
    [
        ("canvas_student_analysis.csv", "s00{}"),
        ("canvas_new_quizzes_student_analysis.csv", "s00{}"),
        ("canvas_submissions.zip", "100{}"),
        ("moodle_quiz_responses.csv", "s00{}"),
        ("moodle_quiz_responses_cloze_old_headers.csv", "s00{}@example.edu"),
        ("moodle_submissions.zip", "70{}"),
        ("moodle_submissions_old_folders.zip", "70{}"),
        ("google_forms.csv", "s00{}"),
        ("google_forms_quiz.csv", "s00{}"),
        ("google_forms_via_sheets.csv", "s00{}"),
        ("microsoft_forms.xlsx", "s00{}"),
        ("microsoft_forms_quiz.xlsx", "s00{}"),
    ],
)
def test_each_sample_export_reads_with_no_preparation(file, ids):
    found = read_submissions([DATA / file], KEY)
    last = {attempt.id: attempt.answers for attempt in found.attempts}
    assert last == {ids.format(number): typed for number, typed in enumerate([ONE, TWO, THREE, FOUR], 1)}
    assert [match.key for match in found.mapping] == ["By", "Mmax", "n"]
    assert found.warnings == []


def test_canvas_blanks_split_but_not_at_a_typed_comma():
    found = read_submissions([DATA / "canvas_student_analysis_multiblank.csv"], KEY)
    assert answers(found)[3:] == [("s004", "460 lbf", "1,615.55 lbf*in", ""), ("s003", *THREE)]
    assert (found.attempts[-1].number, found.attempts[-1].other_ids) == (2, (("canvas", "1003"),))


def test_a_missing_canvas_blank_does_not_shift_the_others(tmp_path):
    rows = CANVAS_ROW.format(1, '"460,1615,1.01",3') + CANVAS_ROW.format(2, '"1615,1.01",0')
    found = read(tmp_path, CANVAS.format("9: [By] [Mmax] [n],3.0") + rows)
    assert found.attempts[0].answers == ["which of: 1615 | 1.01?"] * 3
    assert warned(found, "row 3", "3 blanks")


def test_canvas_versions_of_one_question_are_joined(tmp_path):
    rows = CANVAS_ROW.format(1, "460,1,,") + CANVAS_ROW.format(2, ',,"P=>5,L=>2,470",1')
    found = read(tmp_path, CANVAS.format("1: By: for 4 kN,1.0,2: By: for 5 kN,1.0") + rows, KEY[:1])
    assert answers(found) == [("s002", "470"), ("s001", "460")]


@pytest.mark.parametrize("file", ["canvas_student_analysis.csv", "google_forms.csv"])
def test_times_keep_their_zone(file):
    assert read_submissions([DATA / file], KEY).attempts[-1].submitted == datetime(2026, 9, 15, 12, 30, 9, tzinfo=UTC)


def test_canvas_marks_the_late_file():
    assert [a.id for a in read_submissions([DATA / "canvas_submissions.zip"], KEY).attempts if a.late] == ["1003"]


def test_the_moodle_worksheet_alone_gives_the_online_text():
    found = read_submissions([DATA / "moodle_grading_worksheet.csv"], KEY)
    assert answers(found) == [("s002", *TWO)]
    assert warned(found, "s001, s003, s004")


def test_the_moodle_worksheet_names_the_students_of_its_zip():
    found = read_submissions([DATA / "moodle_submissions.zip", DATA / "moodle_grading_worksheet.csv"], KEY)
    assert answers(found) == [("s001", *ONE), ("s002", *TWO), ("s003", *THREE), ("s004", *FOUR)]
    assert (found.attempts[2].late, found.attempts[2].submitted) == (True, datetime(2026, 9, 15, 8, 30))


def test_moodle_attempts_not_handed_in_are_reported(tmp_path):
    rows = "A,B,s001,Finished,-,-,-,1,'-460 lbf\nC,D,s002,In progress,-,-,-,-,12\n"
    found = read(tmp_path, f"{MOODLE}Response 1\n{rows}", KEY[:1])
    assert answers(found) == [("s001", "-460 lbf")]
    assert warned(found, "row 3", "In progress")


def test_moodle_question_text_outranks_order(tmp_path):
    text = f"{MOODLE}Question 1,Response 1,Right answer 1,Question 2,Response 2,Right answer 2\n"
    text += "A,id,s001,Finished,-,-,-,1,Find the factor of safety.,1.01,1,Find the reaction at B in kN.,2.05,2\n"
    assert answers(read(tmp_path, text)) == [("s001", "2.05 kN", "", "1.01")]


def test_a_zipped_google_export(tmp_path):
    path = write_zip(tmp_path / "HW1.csv.zip", {"HW1.csv": (DATA / "google_forms.csv").read_bytes()})
    assert answers(read_submissions([path], KEY))[0] == ("s001", *ONE)


@pytest.mark.parametrize("file", ["canvas_gradebook.csv", "brightspace_grades.csv", "blackboard_gradecenter.xls"])
def test_a_gradebook_is_not_submissions(file):
    with pytest.raises(GraderError, match="--roster"):
        read_submissions([DATA / file], KEY)


def test_moodles_grades_report_is_the_wrong_one(tmp_path):
    with pytest.raises(GraderError, match="Responses report"):
        read(tmp_path, f"{MOODLE}Q. 1 /1.00,Q. 2 /1.00,Q. 3 /1.00\nA,B,s001,Finished,-,-,-,3,1.00,1.00,1.00\n")


def test_a_draft_in_moodle_s_zip_is_left_out_by_the_worksheet(tmp_path):
    worksheet = write(tmp_path / "worksheet.csv", with_a_draft())
    found = read_submissions([DATA / "moodle_submissions.zip", worksheet], KEY)
    assert [attempt.id for attempt in found.attempts] == ["s002", "s003", "s004"]
    assert warned(found, "not handed in", "Student One_701")
