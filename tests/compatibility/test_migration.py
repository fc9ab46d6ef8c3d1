"""The database that release be421c0 wrote becomes one of the present version: wholly, or not at all."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from grader.classroom.course.course import load_course
from grader.classroom.submissions import schema
from grader.classroom.submissions.database import Database
from grader.errors import GraderError
from grader.web.app import create_app
from grader.web.course_service import CourseService
from tests.cli.running import grader, rows
from tests.homework import text_of

ATTEMPTS = "SELECT student, number, id, kind, submitted, answers FROM attempts ORDER BY rowid"


@pytest.fixture
def old(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "data/be421c0", tmp_path / "copy") / "course")
    assert selected("PRAGMA user_version") == [[(1,)]]
    return Path("hw.sqlite")


def selected(*queries):
    with closing(sqlite3.connect("hw.sqlite")) as sql:
        return [sql.execute(query).fetchall() for query in queries]


def test_every_row_is_kept(old):
    same = (ATTEMPTS, "SELECT student, token FROM links ORDER BY rowid")
    before = selected(*same, "SELECT fingerprint FROM assignment", "SELECT instructor_token FROM assignment")
    for _ in range(2):
        Database(old).close()
        assert selected(*same, "SELECT fingerprint FROM assignments", "SELECT instructor_token FROM server") == before
    assert all(before) and selected("PRAGMA user_version") == [[(2,)]]


def test_grading_leaves_the_file_as_it_is(old):
    before, files = old.read_bytes(), sorted(Path().iterdir())
    assert grader("grade", "hw.toml", old, "--json").scores["0042"] == 21
    assert (old.read_bytes(), sorted(Path().iterdir())) == (before, files)


def test_a_migration_that_fails_at_its_last_step_changes_nothing(old, monkeypatch):
    before = old.read_bytes()
    monkeypatch.setattr(schema, "_FROM_VERSION_1", (*schema._FROM_VERSION_1, "DROP TABLE missing"))
    with pytest.raises(GraderError, match="cannot open this database"):
        Database(old)
    assert old.read_bytes() == before


def test_a_server_that_refuses_to_start_does_not_migrate(old):
    before = old.read_bytes()
    assert grader("serve", "hw.toml", "--seed", "spring", "--port", 0).status == 2
    assert old.read_bytes() == before


def test_it_grows_into_a_course_with_the_same_links(old):
    Path("course.toml").write_text('roster = "gradebook.csv"\nassignments = ["hw.toml", "../specs/sign-post.prob"]')
    assert grader("grade", "course.toml", old, "--json").scores["0042"] == 21
    link = next(row["link"] for row in rows(Path("hw-links.csv")) if row["id"] == "0042").partition("/hw1")[2]
    with closing(Database(old)) as database:
        client = TestClient(create_app(CourseService(load_course(Path("course.toml")), database)))
        assert "21 of 21" in text_of(client.get(link).text)
        assert "Score: 21 of 21" in text_of(client.get(f"{link}/a/hw").text)
    assert grader("grade", "course.toml", old, "--json").scores["0042"] == 21
