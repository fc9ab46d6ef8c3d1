import pytest

from grader.classroom.course.loading import load_assignment
from grader.errors import GraderError
from tests.classroom.samples import write
from tests.classroom.small_class import SPEC, assignment_file, graded, scores


@pytest.mark.parametrize(
    ("settings", "answers", "score"),
    [
        ("", "21,30", 1),
        ('tolerance = "5 %"', "21,30", 2),
        ("require_units = true", "20,30 N", 1.5),
        ('require_units = true\nmissing_unit_credit = "0 %"', "20,30 N", 1),
        ('[columns]\npull.a = "b"\n"pull.b" = "a"', "30,20", 2),
    ],
)
def test_policies(tmp_path, settings, answers, score):
    assert scores(graded(tmp_path, f"id,a,b\ns1,{answers}\n", settings=settings)) == {"s1": score}


def test_weights_and_names_in_a_file_from_windows(tmp_path):
    for name in ("one", "two"):
        write(tmp_path / "specs" / f"{name}.prob", SPEC)
    text = "problems = [{ file = 'specs\\one.prob', weight = 2 }, 'specs/two.prob']\r\n"
    assignment = load_assignment(write(tmp_path / "hw.toml", text.encode("utf-16")))
    assert [(item.key, item.points) for item in assignment.items] == [
        ("one.a", 2),
        ("one.b", 2),
        ("two.a", 1),
        ("two.b", 1),
    ]
    with pytest.raises(GraderError, match=r"one\.a or two\.a"):
        assignment.item("a")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("tolerence = 0.02", "hw.toml:2: unknown setting `tolerence`; did you mean `tolerance`"),
        ("tolerance = 2", "percentage in quotes"),
        ("late_penalty = 20 %", "not valid TOML"),
        ('attempt = "latest"', "`attempt`: it should be 'last'"),
        ('deadline = "Friday"', "write it as 2026"),
        ("attempts = 3", "under .self_check."),
        ("format = 2", "newer release"),
    ],
)
def test_refusals(tmp_path, settings, message):
    with pytest.raises(GraderError, match=message):
        load_assignment(assignment_file(tmp_path, settings))


def test_files_copied_from_a_web_page(tmp_path):
    path = assignment_file(tmp_path, 'seed\xa0=\xa0"a\xa0b"', roster="```\nid\ns1\n```\n")
    assignment = load_assignment(write(path, f"```toml\n{path.read_text('utf-8')}```\n"))
    assert assignment.seed == "a\xa0b"
    assert [student.id for student in assignment.roster.students] == ["s1"]


def test_words_may_be_in_any_case_and_a_count_in_quotes(tmp_path):
    assignment = load_assignment(assignment_file(tmp_path, 'attempt = "Best "\n[self_check]\nattempts = "3"'))
    assert (assignment.attempt, assignment.self_check.attempts) == ("best", 3)
