from tests.classroom.samples import write
from tests.cli.running import grader


def test_the_starter_verifies_and_grades(tmp_path):
    assert grader("new", tmp_path / "hw").status == 0
    assignment = tmp_path / "hw/assignment.toml"
    assert "no warnings" in grader("verify", assignment).out
    ran = grader("grade", assignment, tmp_path / "hw/submissions.csv", "--json")
    assert (ran.scores, ran.json["warnings"]) == ({"s001": 4, "s002": 2, "s003": 3}, [])


def test_every_setting_that_it_suggests_works(tmp_path):
    grader("new", tmp_path)
    lines = (tmp_path / "assignment.toml").read_text().splitlines()
    write(tmp_path / "assignment.toml", "\n".join(line.removeprefix("# ") for line in lines if " = " in line))
    assert grader("solve", tmp_path / "assignment.toml", "--student", "s001").status == 0


def test_nothing_is_overwritten(tmp_path):
    write(tmp_path / "roster.csv", "mine")
    assert grader("new", tmp_path).status == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
