"""The tables of the server's database, and bringing an older one up to date."""

from __future__ import annotations

import secrets
import sqlite3

from grader.errors import GraderError

VERSION = 2
_APPLICATION_ID = int.from_bytes(b"SGRD")

# `student` is an id in normal form. The roster's class is the cohort '', and an assignment by itself has the name ''.
_TABLES = (
    "CREATE TABLE server (instructor_token TEXT NOT NULL)",
    "CREATE TABLE assignments (assignment TEXT PRIMARY KEY, fingerprint TEXT NOT NULL)",
    "CREATE TABLE links (student TEXT PRIMARY KEY, token TEXT NOT NULL UNIQUE)",
    "CREATE TABLE assistants (name TEXT PRIMARY KEY, token TEXT NOT NULL UNIQUE)",
    """CREATE TABLE attempts (
        assignment TEXT NOT NULL, cohort TEXT NOT NULL, student TEXT NOT NULL, number INTEGER NOT NULL,
        id TEXT NOT NULL, kind TEXT NOT NULL, submitted TEXT NOT NULL, answers TEXT NOT NULL,
        problem TEXT NOT NULL, versions TEXT NOT NULL, PRIMARY KEY (assignment, cohort, student, number))""",
    """CREATE TABLE drafts (
        assignment TEXT NOT NULL, cohort TEXT NOT NULL, student TEXT NOT NULL, answers TEXT NOT NULL,
        PRIMARY KEY (assignment, cohort, student))""",
    """CREATE TABLE decisions (
        number INTEGER PRIMARY KEY, made TEXT NOT NULL, author TEXT NOT NULL, kind TEXT NOT NULL,
        assignment TEXT NOT NULL, cohort TEXT NOT NULL, student TEXT NOT NULL, key TEXT NOT NULL,
        value TEXT NOT NULL, comment TEXT NOT NULL)""",
    """CREATE TABLE showings (
        assignment TEXT NOT NULL, problem TEXT NOT NULL, edition TEXT NOT NULL, seed TEXT, time TEXT NOT NULL)""",
    # They held from the attempt after the one with that rowid.
    "CREATE TABLE terms (assignment TEXT NOT NULL, terms TEXT NOT NULL, after_attempt INTEGER NOT NULL)",
    "CREATE INDEX decisions_by_assignment ON decisions (assignment, cohort)",
    "CREATE TABLE lti_key (pem TEXT NOT NULL)",
    "CREATE TABLE lti_platforms (platform TEXT PRIMARY KEY, settings TEXT NOT NULL)",
    "CREATE TABLE lti_invitations (token TEXT PRIMARY KEY, sites TEXT NOT NULL, expires TEXT NOT NULL)",
    # A course's number may name its cohort, so it is never used again.
    """CREATE TABLE lti_courses (
        number INTEGER PRIMARY KEY AUTOINCREMENT, platform TEXT NOT NULL, deployment TEXT NOT NULL,
        context TEXT NOT NULL, title TEXT NOT NULL, teacher TEXT NOT NULL, code TEXT NOT NULL UNIQUE,
        cohort TEXT UNIQUE, roster_url TEXT NOT NULL, UNIQUE (platform, deployment, context))""",
    """CREATE TABLE lti_members (
        cohort TEXT NOT NULL, issuer TEXT NOT NULL, user TEXT NOT NULL, id TEXT NOT NULL, name TEXT NOT NULL,
        ids TEXT NOT NULL, active INTEGER NOT NULL, seen REAL NOT NULL, PRIMARY KEY (cohort, issuer, user))""",
    """CREATE TABLE lti_sessions (
        token TEXT PRIMARY KEY, id TEXT NOT NULL, name TEXT NOT NULL, role TEXT NOT NULL, cohort TEXT NOT NULL,
        expires TEXT NOT NULL)""",
    """CREATE TABLE lti_columns (
        course INTEGER NOT NULL, line_item TEXT NOT NULL, assignment TEXT NOT NULL, PRIMARY KEY (course, line_item))""",
    """CREATE TABLE lti_scores (
        course INTEGER NOT NULL, line_item TEXT NOT NULL, user TEXT NOT NULL, points REAL, maximum REAL NOT NULL,
        submitted TEXT NOT NULL, held REAL NOT NULL, due REAL, tries INTEGER NOT NULL, fault TEXT NOT NULL,
        stamp REAL NOT NULL, reported TEXT NOT NULL, PRIMARY KEY (course, line_item, user))""",
    "CREATE INDEX lti_scores_due ON lti_scores (course, due)",
)
_FROM_VERSION_1 = (
    *(f"ALTER TABLE {table} RENAME TO old_{table}" for table in ("assignment", "links", "attempts")),
    *_TABLES,
    "INSERT INTO server SELECT instructor_token FROM old_assignment",
    "INSERT INTO assignments (assignment, fingerprint) SELECT '', fingerprint FROM old_assignment",
    "INSERT INTO links (student, token) SELECT student, token FROM old_links ORDER BY rowid",
    """INSERT INTO attempts
        SELECT '', '', student, number, id, kind, submitted, answers, '', '{}' FROM old_attempts ORDER BY rowid""",
    *(f"DROP TABLE old_{table}" for table in ("assignment", "links", "attempts")),
)


def new_token() -> str:
    """128 random bits, in letters and digits alone so that no mail program breaks the link."""
    return secrets.token_hex(16)


def bring_up_to_date(sql: sqlite3.Connection, place: str) -> None:
    """Call within a transaction, so that the file changes wholly or not at all."""
    version = sql.execute("PRAGMA user_version").fetchone()[0]
    if not sql.execute("SELECT 1 FROM sqlite_master").fetchone():
        for statement in (*_TABLES, f"PRAGMA application_id = {_APPLICATION_ID}"):
            sql.execute(statement)
        sql.execute("INSERT INTO server VALUES (?)", (new_token(),))
    elif sql.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise GraderError(f"{place}: this database was not made by `grader serve`; give the one that was")
    elif version > VERSION:
        raise GraderError(f"{place}: this database has version {version}, from a newer release; upgrade stress-grader")
    elif version == VERSION:
        return
    else:
        for statement in _FROM_VERSION_1:
            sql.execute(statement)
    sql.execute(f"PRAGMA user_version = {VERSION}")


def tables_by_assignment(sql: sqlite3.Connection) -> list[str]:
    query = "SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE c.name = 'assignment'"
    return [name for (name,) in sql.execute(f"{query} AND t.type = 'table'")]
