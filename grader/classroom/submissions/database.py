"""The server's SQLite file: personal links, every attempt, drafts, and all that the staff have decided.

It keeps SQLite's rollback journal and no write-ahead log, so the one file always holds all that was acknowledged,
also when it is copied by itself or lies on a network drive.
"""

from __future__ import annotations

import json
import shutil
import sqlite3
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

from grader.classroom.submissions.records import Decision, Showing, Terms
from grader.classroom.submissions.schema import bring_up_to_date, new_token, tables_by_assignment
from grader.errors import GraderError
from grader.language.editions import Edition
from grader.language.variants import normal_id

_BUSY_SECONDS = 30

Kind = Literal["roster", "practice", "fresh"]
"""Whose an attempt is: a student's, a visitor's on the assignment's numbers, or a visitor's on other numbers."""


class Section(NamedTuple):
    """One assignment, by its name in the course, as one cohort has it."""

    assignment: str = ""
    cohort: str = ""


class Stored(NamedTuple):
    """One attempt, at one `problem` or else at all. It is numbered among the student's at the assignment.

    `answers` are as typed, by `problem.name`, so that they outlast a change in the order of asks. `versions` are of the
    problems as they were shown, by id.
    """

    id: str
    kind: Kind
    number: int
    submitted: datetime
    answers: dict[str, str]
    problem: str = ""
    versions: Mapping[str, str] = {}


class Database:
    """For any thread. A change, a draft apart, is on disk when the call that makes it returns."""

    def __init__(self, path: Path, copy: sqlite3.Connection | None = None) -> None:
        self.path, self._lock = path, threading.RLock()
        self._drafts: dict[tuple[str, str, str], str] = {}
        with _explained(str(path), "open"):
            self._connection = copy or _connect(path)
        try:
            with self.transaction("read" if copy else "open") as sql:
                bring_up_to_date(sql, str(path))
                (self.instructor_token,) = sql.execute("SELECT instructor_token FROM server").fetchone()
        except GraderError:
            self.close()
            raise

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._lock, _explained(str(self.path), "read"):
            yield self._connection

    @contextmanager
    def transaction(self, action: str = "write to") -> Iterator[sqlite3.Connection]:
        """One within another is part of the outer one."""
        with self._lock:
            if self._connection.in_transaction:
                yield self._connection
                return
            with _explained(str(self.path), action), self._connection as sql:
                sql.execute("BEGIN IMMEDIATE")
                yield sql

    def close(self) -> None:
        with self._lock, closing(self._connection):
            self.save_drafts()

    @property
    def fingerprints(self) -> dict[str, str]:
        """Of the assignments that have opened, by name."""
        with self.reading() as sql:
            return dict(sql.execute("SELECT assignment, fingerprint FROM assignments"))

    def register(self, assignment: str, fingerprint: str, showings: Sequence[Showing] = ()) -> None:
        rows = [(assignment, id, edition.text, seed, time.isoformat()) for id, edition, seed, time in showings]
        with self.transaction() as sql:
            sql.execute(
                "INSERT OR REPLACE INTO assignments (assignment, fingerprint) VALUES (?, ?)", (assignment, fingerprint)
            )
            sql.executemany("INSERT INTO showings VALUES (?, ?, ?, ?, ?)", rows)

    def showings(self, assignment: str) -> list[Showing]:
        """The latest last."""
        with self.reading() as sql:
            select = "SELECT problem, edition, seed, time FROM showings WHERE assignment = ? ORDER BY rowid"
            return [
                Showing(id, Edition.from_text(text), seed, datetime.fromisoformat(time))
                for id, text, seed, time in sql.execute(select, (assignment,))
            ]

    def set_terms(self, assignment: str, terms: Terms) -> bool:
        """Whether they replace others. Attempts from a release that kept none are taken to be under the first."""
        with self.transaction() as sql:
            earlier = self.terms(Section(assignment))
            if not earlier or earlier[-1][0] != terms:
                (last,) = sql.execute("SELECT coalesce(max(rowid), 0) FROM attempts").fetchone()
                row = (assignment, json.dumps(terms._asdict()), last if earlier else 0)
                sql.execute("INSERT INTO terms VALUES (?, ?, ?)", row)
            return bool(earlier) and earlier[-1][0] != terms

    def terms(self, section: Section) -> list[tuple[Terms, set[str]]]:
        """The latest last, each with the ids in normal form of those who submitted under them."""
        periods = (
            "SELECT terms, after_attempt, lead(after_attempt, 1, 1 << 62) OVER (ORDER BY rowid) FROM terms "
            "WHERE assignment = ? ORDER BY rowid"
        )
        who = "SELECT DISTINCT student FROM attempts WHERE assignment = ? AND cohort = ? AND rowid > ? AND rowid <= ?"
        with self.reading() as sql:
            return [
                (Terms(**json.loads(terms)), {student for (student,) in sql.execute(who, (*section, *period))})
                for terms, *period in sql.execute(periods, (section.assignment,)).fetchall()
            ]

    def who_tried(self, assignment: str) -> list[tuple[Section, str]]:
        with self.reading() as sql:
            select = "SELECT DISTINCT cohort, id FROM attempts WHERE assignment = ? AND kind = 'roster'"
            return [(Section(assignment, cohort), id) for cohort, id in sql.execute(select, (assignment,))]

    def rename(self, assignment: str, to: str) -> None:
        with self.transaction() as sql:
            for table in tables_by_assignment(sql):
                sql.execute(f'UPDATE "{table}" SET assignment = ? WHERE assignment = ?', (to, assignment))

    @property
    def linked(self) -> list[str]:
        """The ids that have links, in normal form."""
        with self.reading() as sql:
            return [student for (student,) in sql.execute("SELECT student FROM links ORDER BY rowid")]

    def tokens(self, ids: Sequence[str]) -> list[str]:
        """Each student's token, which is made the first time that it is asked for."""
        students = list(map(normal_id, ids))
        with self.transaction() as sql:
            sql.executemany("INSERT OR IGNORE INTO links VALUES (?, ?)", [(each, new_token()) for each in students])
            tokens = dict(sql.execute("SELECT student, token FROM links"))
        return [tokens[student] for student in students]

    def replace_token(self, id: str) -> None:
        with self.transaction() as sql:
            sql.execute("UPDATE links SET token = ? WHERE student = ?", (new_token(), normal_id(id)))

    def replace_instructor_token(self) -> None:
        with self.transaction() as sql:
            sql.execute("UPDATE server SET instructor_token = ?", (token := new_token(),))
        self.instructor_token = token

    @property
    def assistants(self) -> dict[str, str]:
        """Their names, by token."""
        with self.reading() as sql:
            return dict(sql.execute("SELECT token, name FROM assistants ORDER BY name"))

    def set_assistant(self, name: str, has_link: bool) -> None:
        with self.transaction() as sql:
            sql.execute("DELETE FROM assistants WHERE name = ?", (name,))
            if has_link:
                sql.execute("INSERT INTO assistants VALUES (?, ?)", (name, new_token()))

    def attempts(self, section: Section, id: str | None = None) -> list[Stored]:
        """One student's, or everybody's, in the order of arrival."""
        whose, values = ("", ()) if id is None else ("AND student = ?", (normal_id(id),))
        with self.reading() as sql:
            rows = sql.execute(
                "SELECT id, kind, number, submitted, answers, problem, versions FROM attempts "
                f"WHERE assignment = ? AND cohort = ? {whose} ORDER BY rowid",
                (*section, *values),
            )
            return [
                Stored(id, kind, int(number), datetime.fromisoformat(time), _texts(typed), problem, _texts(versions))
                for id, kind, number, time, typed, problem, versions in rows
            ]

    def add(self, section: Section, attempt: Stored) -> bool:
        """False if the student has an attempt of this number, so that no race can get past a limit on attempts."""
        id, kind, number, submitted, answers, problem, versions = attempt
        row = (normal_id(id), number, id, kind, submitted.isoformat(), json.dumps(answers), problem)
        with self.transaction() as sql:
            insert = "INSERT OR IGNORE INTO attempts VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
            return sql.execute(insert, (*section, *row, json.dumps(dict(versions)))).rowcount == 1

    def decisions(self, section: Section | None = None, after: int = 0) -> list[Decision]:
        """In the order in which they were made, from the one after that number."""
        where = "AND assignment = ? AND cohort = ?" if section else ""
        with self.reading() as sql:
            rows = sql.execute(
                "SELECT kind, student, key, value, comment, author, made, assignment, cohort, number FROM decisions "
                f"WHERE number > ? {where} ORDER BY number",
                (after, *(section or ())),
            )
            return [
                Decision(kind, student, key, json.loads(value), comment, by, datetime.fromisoformat(made), *rest)
                for kind, student, key, value, comment, by, made, *rest in rows
            ]

    def decide(self, decision: Decision) -> None:
        kind, student, key, value, comment, by, made, assignment, cohort, _ = decision
        row = (made.isoformat(), by, kind, assignment, cohort, student, key, json.dumps(value), comment)
        with self.transaction() as sql:
            sql.execute("INSERT INTO decisions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)

    @property
    def last_decision(self) -> int:
        with self.reading() as sql:
            return int(sql.execute("SELECT max(number) FROM decisions").fetchone()[0] or 0)

    def entries(self, assignment: str) -> int:
        """Its attempts and decisions, in every cohort. None is ever changed, so the same count means the same state."""
        with self.reading() as sql:
            count = "SELECT count(*) FROM {} WHERE assignment = ?".format
            return sum(sql.execute(count(table), (assignment,)).fetchone()[0] for table in ("attempts", "decisions"))

    def backup(self) -> bytes:
        """A database file of the whole state at one moment."""
        self.save_drafts()
        with self.transaction("read") as sql:
            return sql.serialize()

    def draft(self, section: Section, id: str) -> dict[str, str]:
        key = (*section, normal_id(id))
        with self.reading() as sql:
            if key in self._drafts:
                return _texts(self._drafts[key])
            select = "SELECT answers FROM drafts WHERE assignment = ? AND cohort = ? AND student = ?"
            return _texts(row[0]) if (row := sql.execute(select, key).fetchone()) else {}

    def keep_draft(self, section: Section, id: str, answers: Mapping[str, str]) -> None:
        """Until `save_drafts`, as a class types faster than a disk syncs."""
        with self._lock:
            self._drafts[*section, normal_id(id)] = json.dumps(answers)

    def save_drafts(self) -> None:
        with self._lock:
            if self._drafts:
                with self.transaction() as sql:
                    rows = [(*key, answers) for key, answers in self._drafts.items()]
                    sql.executemany("INSERT OR REPLACE INTO drafts VALUES (?, ?, ?, ?)", rows)
                self._drafts.clear()


def _connect(path: Path) -> sqlite3.Connection:
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():
        path.touch(0o600)
    sql = sqlite3.connect(path, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False)
    try:
        # On macOS a plain sync leaves the data in the drive's cache.
        sql.execute("PRAGMA fullfsync = ON")
        sql.execute("PRAGMA synchronous = EXTRA")
    except sqlite3.Error:
        sql.close()
        raise
    return sql


def snapshot(place: str, data: bytes | None = None) -> Database:
    """A copy in memory, in the present layout. The file is never changed.

    `data` is the file at `place`, and serves where that is no file on disk, as inside a zip.
    """
    path, copy = Path(place), sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
    with _explained(place, "read"):
        if path.is_file():
            # SQLite's own locks give a whole state of a database that a server is writing to.
            address = f"{path.absolute().as_uri()}?mode=ro"
            with (
                suppress(sqlite3.OperationalError),
                closing(sqlite3.connect(address, timeout=_BUSY_SECONDS, uri=True, isolation_level=None)) as sql,
            ):
                # A backup by itself would wait for a lock without end.
                sql.execute("BEGIN")
                sql.execute("SELECT 1 FROM sqlite_master").fetchall()
                sql.backup(copy)
                return Database(path, copy)
        # What a killed server left in a journal is settled by writing, which is done to a copy.
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "copy")
            file.write_bytes(path.read_bytes() if data is None else data)
            for suffix in ("-journal", "-wal"):
                if Path(place + suffix).is_file():
                    shutil.copyfile(place + suffix, f"{file}{suffix}")
            with closing(sqlite3.connect(file)) as sql:
                sql.backup(copy)
    return Database(path, copy)


def _texts(text: str) -> dict[str, str]:
    return {name: str(typed) for name, typed in dict(json.loads(text)).items()}


@contextmanager
def _explained(place: str, action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise GraderError(f"{place}: cannot {action} this database: {error.strerror}") from None
    except sqlite3.Error as error:
        raise GraderError(f"{place}: cannot {action} this database: {error}") from None
    except (ValueError, TypeError):
        raise GraderError(f"{place}: a row of this database is damaged; use a copy from before it was edited") from None
