import pytest

from grader.errors import GraderError
from tests.classroom.samples import warned
from tests.classroom.small_class import graded, right_answers, scores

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
