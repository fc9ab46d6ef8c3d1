import pytest

from tests.classroom.samples import warned
from tests.classroom.small_class import graded, scores

DEADLINE = 'deadline = 2026-09-14T23:59:00-04:00\nlate_penalty = "25 %"\n'


@pytest.mark.parametrize(("rule", "score"), [("last", 1), ("first", 0), ("best", 2)])
@pytest.mark.parametrize(
    "table",
    [
        "id,a,b\ns1,0,0\ns1,20,30\ns1,20,0\n",
        "id,attempt,a,b\ns1,10,20,0\ns1,1,0,0\ns1,2,20,30\n",
        "id,attempt,submitted,a,b\ns1,3,2026-01-01,20,0\ns1,1,2026-01-02,0,0\ns1,2,2026-01-03,20,30\n",
        "id,submitted,a,b\ns1,2026-01-09T10:00Z,20,0\ns1,2026-01-01 10:00,0,0\ns1,2026-01-05T10:00+09:00,20,30\n",
    ],
)
def test_the_attempt_that_counts(tmp_path, table, rule, score):
    result = graded(tmp_path, table, settings=f'attempt = "{rule}"')
    assert scores(result) == {"s1": score}
    assert warned(result, "more than once", rule, "s1")


@pytest.mark.parametrize(
    ("time", "score"),
    [
        ("2026-09-14 23:59", 2),
        ("2026-09-14 23:59:01", 1.5),
        ("2026-09-15 03:59:00 UTC", 2),
        ("2026-09-15 04:00:00 UTC", 1.5),
        ("0001-01-01 00:00", 2),
    ],
)
def test_the_deadline_is_inclusive_and_in_its_own_zone(tmp_path, time, score):
    assert scores(graded(tmp_path, f"id,submitted,a,b\ns1,{time},20,30\n", settings=DEADLINE)) == {"s1": score}


def test_a_late_attempt_counts_only_if_it_gains(tmp_path):
    table = "id,submitted,a,b\ns1,2026-09-14,20,30\ns1,2026-09-16,20,30\ns2,2026-09-14,20,0\ns2,2026-09-16,20,30\n"
    result = graded(tmp_path, table, settings=DEADLINE)
    assert [(student.score, student.late) for student in result.students] == [(2, False), (1.5, True)]


def test_the_exports_late_mark_serves_where_there_is_no_time(tmp_path):
    table = "id,submitted,late,a,b\ns1,,yes,20,30\ns2,2026-09-14,yes,20,30\ns3,,,20,30\n"
    result = graded(tmp_path, table, settings=DEADLINE)
    assert scores(result) == {"s1": 1.5, "s2": 2, "s3": 2}
    assert warned(result, "taken as on time", "row 4")


def test_a_deadline_with_no_zone_is_pointed_out(tmp_path):
    result = graded(tmp_path, "id,submitted,a,b\ns1,2026-09-20T00:00Z,20,30\n", settings="deadline = 2026-09-14")
    assert result.students[0].late
    assert warned(result, "no time zone")


def test_files_for_different_asks_are_parts_of_one_submission(tmp_path):
    assert scores(graded(tmp_path, "id,a\ns1,20\ns2,20\n", "id,b\ns1,30\ns3,30\n")) == {"s1": 2, "s2": 1, "s3": 1}


def test_an_answer_left_out_of_the_last_attempt_is_reported(tmp_path):
    result = graded(tmp_path, "id,a,b\ns1,20,0\ns1,,30\n")
    assert scores(result) == {"s1": 1}
    assert any("leaves blank" in item.reason and "pull.a" in item.reason for item in result.review)
