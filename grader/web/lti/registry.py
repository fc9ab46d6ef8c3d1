"""Which LMSs are registered, and which of their courses are admitted."""

from __future__ import annotations

import json
import re
import secrets
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import NamedTuple

from grader.classroom.messages import quoted
from grader.classroom.submissions.database import Database
from grader.classroom.submissions.schema import new_token
from grader.web.lti.keys import ToolKey, new_private_key
from grader.web.lti.launches import Launch
from grader.web.lti.platforms import LtiError, Platform

_INVITATION = timedelta(days=14)
_MAX_WAITING = 1000
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"


class Invitation(NamedTuple):
    """Lets the LMS at `sites` register, once."""

    token: str
    sites: tuple[str, ...]
    end: datetime


class LmsCourse(NamedTuple):
    """It has no `cohort` until the instructor enters its `code`, which only its own teachers are shown."""

    number: int
    platform: str
    deployment: str
    context: str
    title: str
    teacher: str
    code: str
    cohort: str | None
    roster_url: str


class Registry:
    """For one thread at a time. `platforms` and `invitations` are replaced whole, so any thread may read them."""

    def __init__(self, database: Database) -> None:
        self._database = database
        with database.transaction() as sql:
            if not (row := sql.execute("SELECT pem FROM lti_key").fetchone()):
                sql.execute("INSERT INTO lti_key VALUES (?)", row := (new_private_key(),))
            self.key = ToolKey(row[0])
        self._read()

    def _read(self) -> None:
        with self._database.reading() as sql:
            settings = [json.loads(text) for (text,) in sql.execute("SELECT settings FROM lti_platforms")]
            platforms = [Platform(**each | {"sites": tuple(each["sites"])}) for each in settings]
            self.platforms = {each.key: each for each in platforms}
            self.invitations = [
                Invitation(token, tuple(sites.split()), datetime.fromisoformat(end))
                for token, sites, end in sql.execute("SELECT token, sites, expires FROM lti_invitations")
            ]

    def open_invitations(self, now: datetime) -> list[Invitation]:
        return [each for each in self.invitations if now < each.end]

    def invite(self, sites: tuple[str, ...], now: datetime) -> None:
        with self._database.transaction() as sql:
            row = (new_token(), " ".join(sites), (now + _INVITATION).isoformat())
            sql.execute("INSERT INTO lti_invitations VALUES (?, ?, ?)", row)
        self._read()

    def withdraw(self, token: str) -> bool:
        with self._database.transaction() as sql:
            was_open = sql.execute("DELETE FROM lti_invitations WHERE token = ?", (token,)).rowcount == 1
        self._read()
        return was_open

    def add(self, platform: Platform, invitation: str | None = None) -> None:
        """An LMS that registers itself must not take the place of another."""
        if platform.key in self.platforms:
            raise LtiError("an LMS with this issuer and client id is registered already")
        if invitation is not None and not self.withdraw(invitation):
            raise LtiError("this registration address has been used already")
        self.save(platform)

    def save(self, platform: Platform) -> None:
        platform.check()
        with self._database.transaction() as sql:
            sql.execute("REPLACE INTO lti_platforms VALUES (?, ?)", (platform.key, json.dumps(asdict(platform))))
        self._read()

    def remove(self, platform: Platform) -> None:
        if any(course.platform == platform.key for course in self.admitted):
            raise LtiError("disconnect this LMS's courses first")
        with self._database.transaction() as sql:
            sql.execute("DELETE FROM lti_platforms WHERE platform = ?", (platform.key,))
            sql.execute("DELETE FROM lti_courses WHERE platform = ?", (platform.key,))
        self._read()

    def _courses(self, where: str, *values: str) -> list[LmsCourse]:
        with self._database.reading() as sql:
            return [LmsCourse(*row) for row in sql.execute(f"SELECT * FROM lti_courses WHERE {where}", values)]

    @property
    def admitted(self) -> list[LmsCourse]:
        return self._courses("cohort IS NOT NULL")

    @property
    def cohorts(self) -> set[str]:
        """The main class, and those of the admitted courses."""
        return {"", *(course.cohort or "" for course in self.admitted)}

    def course_of(self, platform: Platform, launch: Launch) -> LmsCourse | None:
        """A teacher's launch puts an unknown course among those that wait."""
        place, where = (
            (platform.key, launch.deployment, launch.context),
            "platform = ? AND deployment = ? AND context = ?",
        )
        course = next(iter(self._courses(where, *place)), None)
        if course is None and launch.role == "instructor":
            code = "".join(secrets.choice(_CODE_LETTERS) for _ in range(8))
            row = (*place, launch.title or launch.context, launch.name, code, launch.roster_url or "")
            with self._database.transaction() as sql:
                last = sql.execute("INSERT INTO lti_courses VALUES (NULL, ?, ?, ?, ?, ?, ?, NULL, ?)", row).lastrowid
                sql.execute("DELETE FROM lti_courses WHERE cohort IS NULL AND number <= ? - ?", (last, _MAX_WAITING))
        elif course and launch.roster_url and launch.roster_url != course.roster_url:
            with self._database.transaction() as sql:
                sql.execute(
                    "UPDATE lti_courses SET roster_url = ? WHERE number = ?", (launch.roster_url, course.number)
                )
        return next(iter(self._courses(where, *place)), None)

    @property
    def free_cohorts(self) -> list[str]:
        """The main class, and any whose LMS course was disconnected, unless they have one."""
        with self._database.reading() as sql:
            query = "SELECT '' UNION SELECT cohort FROM lti_members EXCEPT SELECT cohort FROM lti_courses"
            return [cohort for (cohort,) in sql.execute(query)]

    def admit(self, code: str, cohort: str | None) -> LmsCourse:
        """With no cohort, to a new one. No two courses share a cohort, so none sees another's work."""
        waiting = self._courses("cohort IS NULL AND code = ?", re.sub(r"[\s-]", "", code.upper()))
        if not waiting:
            raise LtiError(f"no LMS course is waiting with the code {quoted(code)}")
        if cohort is not None and cohort not in self.free_cohorts:
            raise LtiError("that class has an LMS course already")
        course = waiting[0]._replace(cohort=str(waiting[0].number) if cohort is None else cohort)
        with self._database.transaction() as sql:
            sql.execute("UPDATE lti_courses SET cohort = ? WHERE number = ?", (course.cohort, course.number))
        return course

    def disconnect(self, course: LmsCourse) -> None:
        """Its class and their work are kept."""
        with self._database.transaction() as sql:
            for table in ("lti_columns", "lti_scores"):
                sql.execute(f"DELETE FROM {table} WHERE course = ?", (course.number,))
            sql.execute("DELETE FROM lti_courses WHERE number = ?", (course.number,))
