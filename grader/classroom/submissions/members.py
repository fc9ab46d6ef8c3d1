"""The students that an LMS has told the server of, as its database keeps them."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import NamedTuple

from grader.classroom.people.identities import Identity
from grader.classroom.people.roster import Roster, Student, email_among
from grader.classroom.submissions.database import Database
from grader.language.variants import normal_id


class Member(NamedTuple):
    """The LMS `issuer` calls them `user`. `id` is the one that their numbers are drawn by, once that is settled."""

    issuer: str
    user: str
    id: str = ""
    name: str = ""
    ids: tuple[Identity, ...] = ()
    active: bool = True
    seen: float = 0.0


def read_members(database: Database, cohort: str, *one: str) -> list[Member]:
    """`one` is an issuer and a user."""
    with database.reading() as sql:
        rows = sql.execute(
            "SELECT issuer, user, id, name, ids, active, seen FROM lti_members "
            f"WHERE cohort = ? {'AND issuer = ? AND user = ?' * bool(one)} ORDER BY name, user",
            (cohort, *one),
        )
        return [
            Member(issuer, user, id, name, tuple(map(tuple, json.loads(ids))), bool(active), seen)
            for issuer, user, id, name, ids, active, seen in rows
        ]


def write_members(database: Database, cohort: str, members: Sequence[Member]) -> None:
    rows = [(cohort, *each[:4], json.dumps(each.ids), each.active, each.seen) for each in members]
    with database.transaction() as sql:
        sql.executemany("REPLACE INTO lti_members VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)


def cohorts(database: Database) -> list[str]:
    """Those that an LMS has given students."""
    with database.reading() as sql:
        return [cohort for (cohort,) in sql.execute("SELECT DISTINCT cohort FROM lti_members ORDER BY cohort")]


def roster_of(members: Sequence[Member]) -> Roster:
    """A settled id finds its own student and no other, whatever the LMS has since come to call anybody."""
    settled, students = {normal_id(each.id) for each in members}, {}
    for each in members:
        if each.active and (id := normal_id(each.id)):
            ids = tuple(
                (kind, text) for kind, text in each.ids if normal_id(text) == id or normal_id(text) not in settled
            )
            former: tuple[Identity, ...] = (
                () if any(normal_id(text) == id for _, text in ids) else (("typed", each.id),)
            )
            students[id] = Student(each.id, each.name, email_among(each.ids), ids, former=former)
    return Roster(list(students.values()))
