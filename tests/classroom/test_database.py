import shutil
import sqlite3
import zipfile
from contextlib import closing
from datetime import UTC, datetime

import pytest

from grader.classroom.course.loading import load_assignment
from grader.classroom.submissions.database import Database, Section, Stored
from grader.errors import GraderError
from tests.homework import ROD, graded, write_homework


def attempt(number, area, id="s001", kind="roster"):
    return Stored(id, kind, number, datetime(2026, 9, 14, tzinfo=UTC), {"rod.A": area, "rod.sigma": "", "rod.n": ""})


@pytest.fixture
def spec(tmp_path):
    return write_homework(tmp_path, seed="")


@pytest.fixture
def database(spec):
    with closing(Database(spec.with_name("class #1?.db"))) as made:
        made.register("", load_assignment(spec).fingerprint)
        made.tokens(["s001"])
        made.add(Section(), attempt(1, "314.2"))
        yield made


def areas(spec, path):
    return [student.marks[0].typed for student in graded(spec, path).students]


def test_an_attempt_s_number_is_taken_once(database):
    assert not database.add(Section(), attempt(1, "5", id="S001"))
    assert database.add(Section(), attempt(2, "'); DROP TABLE attempts; --"))
    assert database.attempts(Section(), "s001") == [attempt(1, "314.2"), attempt(2, "'); DROP TABLE attempts; --")]


def test_the_one_file_holds_everything_while_the_server_runs(spec, database, tmp_path):
    shutil.copy(database.path, tmp_path / "copy.csv")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(database.path, "inside")
    for path in (database.path, tmp_path / "copy.csv", tmp_path / "all.zip"):
        assert [(student.id, student.score) for student in graded(spec, path).students] == [("s001", 1)]


def test_attempts_in_a_write_ahead_log_are_read(spec, database):
    with closing(sqlite3.connect(database.path)) as viewer:
        viewer.execute("PRAGMA journal_mode = WAL")
        database.add(Section(), attempt(2, "98765"))
        assert b"98765" not in database.path.read_bytes()
        assert areas(spec, database.path) == ["98765"]


def test_a_write_that_was_cut_short_is_left_out_and_the_files_are_not_touched(spec, database, tmp_path):
    with closing(sqlite3.connect(database.path)) as writer:
        # With so small a cache the change reaches the file before it is committed.
        writer.execute("PRAGMA cache_size = 1")
        writer.execute("UPDATE attempts SET answers = ?", ["x" * 500_000])
        for suffix in ("", "-journal"):
            shutil.copy(f"{database.path}{suffix}", tmp_path / f"killed{suffix}")
    before = (tmp_path / "killed").read_bytes()
    assert b"xxxx" in before
    assert areas(spec, tmp_path / "killed") == ["314.2"]
    assert (tmp_path / "killed").read_bytes() == before


def test_practice_is_left_out_of_a_class_s_grades(spec, database):
    database.add(Section(), attempt(1, "5", "visitor-1", "practice"))
    result = graded(spec, database.path)
    assert [student.id for student in result.students] == ["s001"]
    assert "left out: 1" in result.warnings[0]


def test_a_renamed_ask_is_reported(spec, database):
    spec.with_name("rod.prob").write_text(ROD.replace("ask n ", "ask nY "))
    warnings = "\n".join(graded(spec, database.path).warnings)
    assert "answers to `rod.n` are not used" in warnings
    assert "never asked for `rod.nY`" in warnings


def test_other_numbers_stop_the_grading(spec, database):
    spec.with_name("rod.prob").write_text(ROD.replace("12 kN", "15 kN"))
    with pytest.raises(GraderError, match="other numbers"):
        graded(spec, database.path)


@pytest.mark.parametrize(
    ("change", "words"),
    [("PRAGMA user_version = 3", "newer release"), ("PRAGMA application_id = 0", "not made by `grader serve`")],
)
def test_a_database_of_another_kind_is_refused(spec, database, change, words):
    with closing(sqlite3.connect(database.path)) as sql:
        sql.execute(change)
    with pytest.raises(GraderError, match=words):
        graded(spec, database.path)
    with pytest.raises(GraderError, match=words):
        Database(database.path)


def test_a_damaged_or_unrelated_file_is_refused_and_left_as_it_is(spec, database, tmp_path):
    (tmp_path / "cut").write_bytes(database.path.read_bytes()[:5000])
    with pytest.raises(GraderError, match="cannot read this database"):
        graded(spec, tmp_path / "cut")
    before = spec.read_bytes()
    for path in (spec, tmp_path):
        with pytest.raises(GraderError, match="cannot open this database"):
            Database(path)
    assert spec.read_bytes() == before
