import pytest

from grader.classroom.course.loading import load_assignment
from grader.classroom.scoring.class_results import grade_class, submissions_for
from grader.classroom.scoring.overrides import Override
from grader.errors import GraderError
from tests.classroom.samples import DATA, warned, with_a_draft, write
from tests.classroom.small_class import assignment_file, graded, right_answers, scores

ROSTER = "id,email\ns1,one@example.edu\ns2,two@example.edu\n"
SEED = 'seed = "x"'


def test_without_a_seed_every_row_is_graded_and_the_odd_ones_reported(tmp_path):
    result = graded(tmp_path, "id,a,b\nS1,20,30\ns9,20,0\n,20,30\n,0,0\n", roster=ROSTER)
    assert scores(result) == {"s1": 2, "s9": 1, "no id (in0.csv row 4)": 2, "no id (in0.csv row 5)": 0}
    assert [student.id for student in result.absent] == ["s2"]
    assert {item.student for item in result.review} == {"s2", "s9", "no id (in0.csv row 4)", "no id (in0.csv row 5)"}
    assert warned(result, "not on the roster", "s9") and warned(result, "did not submit", "s2")


def test_with_a_seed_numbers_are_the_roster_ids_and_strangers_are_not_graded(tmp_path):
    table = f"email,a,b\none@example.edu,{right_answers(tmp_path, 's1')}\nnine@example.edu,1,2\n,3,4\n"
    result = graded(tmp_path, table, settings=SEED, roster=ROSTER)
    assert scores(result) == {"s1": 2}
    assert [(each.attempt.answers, each.reason) for each in result.ungraded] == [
        (["1", "2"], "not on the roster"),
        (["3", "4"], "no id"),
    ]


@pytest.mark.parametrize("roster", [None, ROSTER])
def test_one_student_under_two_ids(tmp_path, roster):
    result = graded(
        tmp_path, "id,email,a,b\ns1,one@example.edu,0,0\n", "email,a,b\nOne@example.edu,20,30\n", roster=roster
    )
    assert scores(result) == {"s1": 2}


def test_a_shared_address_does_not_join_two_students(tmp_path):
    result = graded(tmp_path, "id,email,a,b\ns1,lab@example.edu,0,0\ns2,lab@example.edu,20,30\n")
    assert scores(result) == {"s1": 0, "s2": 2}


def test_one_id_under_two_names_is_reported(tmp_path):
    table = 'id,name,a,b\ns1,Student One,0,0\ns1,Student Two,0,0\ns3,Student Three,0,0\ns3,"Three, Student",0,0\n'
    assert [item.student for item in graded(tmp_path, table).review if "different names" in item.reason] == ["s1"]


def test_numbers_are_never_drawn_by_an_lms_number(tmp_path):
    with pytest.raises(GraderError, match=r"Canvas's own number.*--roster"):
        graded(tmp_path, "canvas id,a,b\n1001,20,30\n", settings=SEED)


def test_numbers_drawn_by_email_come_with_a_warning(tmp_path):
    assert warned(graded(tmp_path, "email,a,b\none@example.edu,20,30\n", settings=SEED), "drawn by", "--roster")


def test_a_rosters_total_row_is_no_student(tmp_path):
    roster = "last name,first name,id\nSum,Student,17\nTotal,,1\n"
    result = graded(tmp_path, "id,a,b\n17,20,30\n", roster=roster)
    assert (scores(result), result.absent) == ({"17": 2}, [])
    assert warned(result, "row 3", "summary")


NAMED = "id,name,email\ns1,Ann Lee,one@example.edu\ns2,Bo Wu,two@example.edu\n"


def graded_files(folder, files, overrides=()):
    assignment = load_assignment(assignment_file(folder, roster=NAMED))
    for name, text in files.items():
        write(folder / "class" / name, text)
    return grade_class(assignment, submissions_for(assignment, [folder / "class"]), overrides)


@pytest.mark.parametrize(
    "name", ["s1_hw3.txt", "HW3-s1.txt", "Lee, Ann.txt", "s1/shaft.txt", "b12/one@example.edu.txt"]
)
def test_the_roster_finds_a_student_in_a_file_s_path(tmp_path, name):
    assert scores(graded_files(tmp_path, {name: "a = 20"})) == {"s1": 1}


def test_a_copied_id_line_does_not_replace_a_friend_s_work(tmp_path):
    result = graded_files(tmp_path, {"s1.txt": "id = s1\na = 20", "s2.txt": "id = s1\na = 0"})
    assert scores(result) == {"s1": 1, "s2": 0}
    assert [(item.student, "also fits `s1`" in item.reason) for item in result.review] == [("s2", True)]


@pytest.mark.parametrize("table", ["id,email,a\ns1,two@example.edu,20", "id,name,a\ns2,Ann Lee,20"])
def test_a_row_that_fits_two_students_is_reported(tmp_path, table):
    assert warned(graded(tmp_path, table, roster=NAMED), "another student's", "s2")


def test_an_id_saved_as_a_decimal_number(tmp_path):
    assert scores(graded(tmp_path, "id,a\n1001.0,20\n", roster="id\n1001\n")) == {"1001": 1}


def test_a_score_set_by_hand_needs_no_submission(tmp_path):
    result = graded_files(tmp_path, {"s2.txt": "a = 20"}, [Override("S1", "", 1.5)])
    assert [(each.id, each.score, each.attempts) for each in result.students] == [("s1", 1.5, 0), ("s2", 1, 1)]


def test_numbered_attempts_are_counted_but_need_no_review(tmp_path):
    result = graded(tmp_path, "id,attempt,a\ns1,1,0\ns1,2,20\ns2,1,0\ns2,1,20\n")
    assert [item.student for item in result.review] == ["s2"]
    assert warned(result, "tried more than once", "s1")


def test_a_draft_by_the_roster_is_reported(tmp_path):
    assignment = load_assignment(DATA / "key.prob", roster=write(tmp_path / "worksheet.csv", with_a_draft()))
    result = grade_class(assignment, submissions_for(assignment, [DATA / "moodle_submissions.zip"]))
    assert [item.student for item in result.review if "draft" in item.reason] == ["s001"]
