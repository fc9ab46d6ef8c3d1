"""A course's file, and the commands that take it."""

from contextlib import closing
from datetime import datetime
from unittest import mock

import pytest

from grader.classroom.course.course import load_course
from grader.classroom.submissions.database import Database
from grader.web.course_service import CourseService
from grader.web.people import Person
from tests.cli.running import grader, rows
from tests.homework import WEEK_2, write_course

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Homework 1 (41),Quiz (42),Homework 2 (43)
    Points Possible,,,,,12.00,5.00,2.00
"One, Student",1001,s001,s001@example.edu,A,,4.00,
"Two, Student",1002,s002,s002@example.edu,A,,3.00,1.50
"Three, Student",1003,s003,s003@example.edu,A,7.00,2.00,
"""


def answer(name, key, student):
    return str(grader("solve", f"course.toml:{name}", "--student", student, "--json").json["answers"][key]["value"])


def serve(spec, *options):
    with mock.patch("grader.web.network.run_server"):
        return grader("serve", spec, "--port", 0, *options)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_course(tmp_path).parent


def submit_rightly(folder, *work):
    """On the server, in the second week, when the first homework is late."""
    now = datetime.fromisoformat(WEEK_2)
    with closing(Database(folder / "course.sqlite")) as database:
        course = CourseService(load_course(folder / "course.toml"), database, lambda: now)
        for name, key, student in work:
            typed = course.course.assignments[name].in_order({key: answer(name, key, student)})
            assert course.assignment(name).submit(Person(student), tuple(typed), now) == "stored"


def test_the_database_and_paper_give_one_upload_with_a_column_for_each_assignment(folder):
    (folder / "roster.csv").write_text(CANVAS)
    submit_rightly(folder, ("hw1", "pin.tau", "s001"), ("hw2", "key.tau", "s001"))
    areas = "".join(f"{id},{answer('hw1', 'rod.A', id)},2026-10-20 10:00\n" for id in ("s001", "s002"))
    (folder / "hw1-paper.csv").write_text(f"id,A,submitted\n{areas}")
    ran = grader("grade", "course.toml", "course.sqlite", "hw1-paper.csv", "--out", "out", "--json")
    # The area is worth 1, and the late pin half of 2. Canvas has the first homework out of 12 and not 6.
    assert [each["scores"] for each in ran.json["students"]] == [
        {"hw1": 2, "hw2": 2},
        {"hw1": 1, "hw2": None},
        {"hw1": None, "hw2": None},
    ]
    # The second student has no result for the second homework, whose own upload so leaves their grade alone.
    assert "of `s002`, it holds the cells of your export" in ran.err and "hw2-canvas-upload.csv" in ran.err
    assert (folder / "out/hw2-canvas-upload.csv").read_text().splitlines()[2:] == [
        '"One, Student",1001,s001,s001@example.edu,A,2.00'
    ]
    assert len((folder / "out/hw1-canvas-upload.csv").read_text().splitlines()) == 4
    assert (folder / "out/canvas-upload.csv").read_text().splitlines() == [
        "Student,ID,SIS User ID,SIS Login ID,Section,Homework 1 (41),Homework 2 (43)",
        "    Points Possible,,,,,12.00,2.00",
        '"One, Student",1001,s001,s001@example.edu,A,4.00,2.00',
        '"Two, Student",1002,s002,s002@example.edu,A,2.00,1.50',
    ]
    (folder / "out/hw2/overrides.csv").write_text("id,ask,score\ns003,,1\n")
    assert (
        "hw2: 1 score changed" in grader("grade", "course.toml", "course.sqlite", "hw1-paper.csv", "--out", "out").out
    )
    assert [row["total"] for row in rows(folder / "out/scores.csv")] == ["4", "1", "1"]
    (folder / "out/hw1/overrides.csv").write_text("id,ask,score\ns003,,1\n")
    (folder / "out/hw2/overrides.csv").write_text("id,ask,score\ns002,,1\ns003,,1\n")
    grader("grade", "course.toml", "course.sqlite", "hw1-paper.csv", "--out", "out")
    assert [path.name for path in (folder / "out").rglob("*upload*")] == ["canvas-upload.csv"]


@pytest.mark.parametrize("file", ["HW2.csv", "in/hw2 answers.csv", "in/hw2/answers.csv"])
def test_a_file_goes_to_the_assignment_in_its_name(folder, file):
    (folder / file).parent.mkdir(parents=True, exist_ok=True)
    (folder / file).write_text("id,tau\ns001,1\n")
    assert list(grader("grade", "course.toml", file.partition("/")[0], "--json").json["assignments"]) == ["hw2"]


def test_a_file_that_names_no_assignment_is_refused(folder):
    (folder / "hw12.csv").write_text("id,tau\ns001,1\n")
    assert "hw12.csv: cannot tell which assignment" in grader("grade", "course.toml", "hw12.csv").err


def test_an_assignment_has_the_numbers_that_the_course_s_seed_gives_it(folder):
    alone = grader("solve", "hw1.toml", "--seed", "autumn", "--student", "s002", "--json").json
    assert grader("solve", "course.toml:hw1", "--student", "s002", "--json").json == alone
    assert grader("handout", "course.toml:hw2", "--out", "sheets").status == 0
    assert "Due Mon 02 Nov 2026, 17:00 EST" in (folder / "sheets/students/s001.html").read_text("utf-8")
    assert "course.toml:hw1" in grader("handout", "course.toml", "--out", "sheets").err


def test_an_assignment_s_own_rules_outrank_the_course_s(folder):
    (folder / "hw2.toml").write_text('problems = ["key.prob"]\nlate_penalty = 0\n[self_check]\nattempts = 1')
    rules = [
        (each.late_penalty, each.self_check.attempts, each.self_check.attempts_per_problem)
        for each in load_course(folder / "course.toml").assignments.values()
    ]
    assert rules == [(0.5, None, 3), (0, 1, None)]


def test_an_extension_needs_no_server(folder):
    settings = 'deadline = 2026-10-26\nlate_penalty = "50 %"\n[extensions]\nS002 = 2026-10-28\ns020 = 2026-10-28'
    (folder / "hw2.toml").write_text(f'problems = ["key.prob"]\nroster = "roster.csv"\n{settings}')
    times = {"s001": "2026-10-28 23:00", "s002": "2026-10-28 23:00"}
    (folder / "in.csv").write_text("id,tau,submitted\n" + "".join(f"{id},50,{time}\n" for id, time in times.items()))
    ran = grader("grade", "hw2.toml", "in.csv", "--json")
    assert ran.scores == {"s001": 1, "s002": 2}
    assert "their extension does nothing: `s020`" in ran.err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("America/New_York", "EDT/4", "course.toml:4: `time_zone`: this is no time zone"),
        ("America/New_York", "../x", "this is no time zone"),
        ("opens = 2026-10-19", "opens = 2026-11-19", "`hw1` is due before it opens"),
        ("due = 2026-10-26", "deadline = 2026-10-26", "belongs under [[assignments]], as `due`"),
        ("due = 2026-10-26", 'due = "Monday"', "`due`: write it as"),
        ("due = 2026-10-26", "due = 9999-12-31", "`due`: "),
        ("due = 2026-10-26", "extensions = { s001 = 2026-11-01 }", "needs a `deadline`, or in a course a `due`"),
        ("hw2.toml", "old/HW1.prob", "two assignments are called `hw1`"),
        ("hw2.toml", "hw3.toml", "hw3.toml"),
        ("hw2.toml", "course.toml", "this is a course"),
        ("hw2.toml", "...prob", "cannot name an assignment"),
        ('file = "hw2.toml"', "", "`file` is missing"),
        ("problem = 3", "problem = 3\nself_check.attempts = 3", "not both"),
    ],
)
def test_a_faulty_course_is_refused_with_the_cause(folder, old, new, words):
    (folder / "course.toml").write_text((folder / "course.toml").read_text().replace(old, new))
    ran = grader("verify", "course.toml")
    assert (ran.status, words in ran.err) == (2, True), ran.err


def test_serve_warns_of_what_an_instructor_would_regret(folder):
    assert serve("course.toml").err == ""
    write_course(folder, "")
    (folder / "hw2.toml.fingerprint").unlink(missing_ok=True)
    (folder / "course.toml").write_text((folder / "course.toml").read_text().replace("time_zone", "# "))
    (folder / "hw2.toml").write_text('problems = ["pin.prob"]\nlate_penalty = 0')
    said = serve("course.toml", "--database", "other.sqlite").err
    assert "hw1.toml: there is no limit on attempts" in said
    assert "hw2.toml: work after the due date gets full marks" in said
    assert said.count("the dates have no time zone") == 1
    assert "the same numbers for `pin` in `hw1`, `hw2`" in said


def test_a_course_s_database_is_not_taken_for_one_assignment_s(folder):
    submit_rightly(folder)
    assert "course.toml:hw1" in grader("grade", "hw1.toml", "course.sqlite", "--seed", "autumn").err
    assert "is of a course" in serve("hw1.toml", "--database", "course.sqlite").err


def test_the_assignments_of_grader_new_are_named_by_their_folders(folder):
    assert [grader("new", name).status for name in ("week1", "week2")] == [0, 0]
    (folder / "course.toml").write_text('assignments = ["week1/assignment.toml", "week2/assignment.toml"]')
    ran = grader("grade", "course.toml", "week2/submissions.csv", "--json")
    assert ran.json["students"][0]["scores"] == {"week2": 4}


def test_the_starter_course_verifies_serves_and_grades(tmp_path, monkeypatch):
    # In this zone today has begun, wherever the test runs.
    monkeypatch.setenv("TZ", "Pacific/Kiritimati")
    assert grader("new", tmp_path, "--course").status == 0
    course = tmp_path / "course.toml"
    course.write_text(course.read_text().replace("# extensions", "extensions"))
    assert grader("verify", course).out.count("no warnings") == 2
    assert (ran := serve(course)).err == "" and "course-links.csv" in ran.out
    assert list(grader("grade", course, tmp_path / "course.sqlite", "--json").json["assignments"]) == ["hw1"]
