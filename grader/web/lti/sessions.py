"""The token that a launch is exchanged for. It stands in an address where a personal link's token would."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import NamedTuple

from grader.classroom.submissions.database import Database
from grader.classroom.submissions.schema import new_token
from grader.web.people import Person

LIFE = timedelta(hours=12)
_SHARED = timedelta(hours=1)
_REMEMBERED = timedelta(days=7)


class Session(NamedTuple):
    person: Person
    end: datetime


class Sessions:
    """For one thread at a time, apart from `get`. One that has ended is known for a while, so as to say so."""

    def __init__(self, database: Database) -> None:
        self._database = database
        with database.reading() as sql:
            rows = sql.execute("SELECT token, id, name, role, cohort, expires FROM lti_sessions ORDER BY rowid")
            self._all: dict[str, Session] = {
                token: Session(Person(id, name, role, cohort, launched=True), datetime.fromisoformat(end))
                for token, id, name, role, cohort, end in rows
            }
        self._latest = {session.person: token for token, session in self._all.items()}

    def get(self, token: str) -> Session | None:
        return self._all.get(token)

    def open(self, person: Person, now: datetime) -> str:
        """Launches that come close together share a session, so nobody can fill the table."""
        person = person._replace(launched=True)
        if (latest := self.get(token := self._latest.get(person, ""))) and latest.end > now + LIFE - _SHARED:
            return token
        token = new_token()
        with self._database.transaction() as sql:
            row = (token, person.id, person.name, person.role, person.cohort, (now + LIFE).isoformat())
            sql.execute("INSERT INTO lti_sessions VALUES (?, ?, ?, ?, ?, ?)", row)
            self._forget([old for old, session in self._all.items() if session.end < now - _REMEMBERED])
        self._all[token], self._latest[person] = Session(person, now + LIFE), token
        return token

    def close(self, cohort: str, student: str | None = None) -> None:
        """One student's, or everybody's."""
        people = ((token, session.person) for token, session in self._all.items())
        self._forget([token for token, each in people if each.cohort == cohort and student in (None, each.id)])

    def _forget(self, tokens: list[str]) -> None:
        with self._database.transaction() as sql:
            sql.executemany("DELETE FROM lti_sessions WHERE token = ?", [(each,) for each in tokens])
        for token in tokens:
            del self._all[token]
