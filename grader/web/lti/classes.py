"""Which student each of an LMS's users is. That is settled once, since their numbers are drawn by it."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime

from grader.classroom.course.fingerprints import record_fingerprint
from grader.classroom.messages import quoted
from grader.classroom.people.identities import ID_ORDER, id_key, tidy
from grader.classroom.people.roster import Roster, Student, holders_by, personal_ids
from grader.classroom.submissions.members import Member, read_members, roster_of, write_members
from grader.language.variants import normal_id
from grader.pauses import pausing
from grader.web.course_service import CourseService
from grader.web.lti.launches import User
from grader.web.lti.platforms import LtiError

_Holders = dict[str, list[Student]]


def _holders(students: Sequence[Student]) -> _Holders:
    return holders_by(students, lambda student: map(id_key, (student.id, *personal_ids(student))))


def _fitting(member: Member, holders: _Holders) -> str:
    """Never by name or by part of an address, which anybody can give themselves, nor where the ids disagree."""
    held = (holders.get(id_key(text), []) for _, text in member.ids)
    ids = {students[0].id for students in held if len(students) == 1}
    return ids.pop() if len(ids) == 1 else ""


class Classes:
    """For one thread at a time, apart from `student` and `members`.

    `listeners` hear of each cohort and id that has come to stand for a user.
    """

    def __init__(self, service: CourseService) -> None:
        self._service = service
        self._students: dict[str, dict[str, Student]] = {}
        self.listeners: list[Callable[[str, str], None]] = []
        self._recorded: dict[str, Roster] = {}

    def file(self, cohort: str) -> Roster | None:
        """The main class is that of the roster's file, if there is one. Any other is the LMS's."""
        return None if cohort else self._service.course.roster

    def members(self, cohort: str, issuer: str) -> dict[str, Member]:
        return {each.user: each for each in read_members(self._service.database, cohort) if each.issuer == issuer}

    def publish(self, cohort: str) -> None:
        roster = self.file(cohort) or roster_of(read_members(self._service.database, cohort))
        students = {normal_id(each.id): each for each in roster.students}
        if not self.file(cohort) and students != self._students.get(cohort):
            self._service.set_roster(cohort, roster)
        self._students[cohort] = students

    def student(self, cohort: str, id: str) -> Student | None:
        return self._students.get(cohort, {}).get(normal_id(id))

    def enter(self, cohort: str, issuer: str, user: User, now: datetime) -> Student | None:
        """None for one whom the roster's file does not have."""
        known = read_members(self._service.database, cohort, issuer, user.user)
        member = _updated(known[0] if known else Member(issuer, user.user), user, now)
        if not (known and known[0].active and member.id and member.name == known[0].name):
            (member,) = self._keep(cohort, issuer, [member])
        elif member.ids != known[0].ids:
            # A first launch often brings one more id than the roster did. It is published with the next roster.
            write_members(self._service.database, cohort, [member])
        return self.student(cohort, member.id)

    def enrol(self, cohort: str, issuer: str, users: Sequence[User], asked: datetime) -> None:
        """Takes the LMS's whole roster. Somebody who first launched while it was being read has not left."""
        earlier = {(each.issuer, each.user): each for each in read_members(self._service.database, cohort)}
        listed = {(issuer, each.user): each for each in users if each.role == "student" and each.status == "Active"}
        members = [_updated(earlier.get(key, Member(*key)), user, asked) for key, user in listed.items()]
        gone = [each for key, each in earlier.items() if key not in listed and each.seen < asked.timestamp()]
        self._keep(cohort, issuer, members + [each._replace(active=False) for each in gone])

    def _keep(self, cohort: str, issuer: str, members: list[Member]) -> list[Member]:
        new = [each for each in members if each.active and not each.id]
        ids = dict(zip(new, self._settle(cohort, issuer, new) if new else (), strict=True))
        members = [each._replace(id=ids.get(each, each.id)) for each in members]
        before = self.members(cohort, issuer)
        write_members(self._service.database, cohort, members)
        self.publish(cohort)
        for member in members:
            earlier = before.get(member.user)
            if member.active and not (earlier and earlier.active and earlier.id == member.id):
                for listener in self.listeners:
                    listener(cohort, member.id)
        return members

    def _settle(self, cohort: str, issuer: str, new: Sequence[Member]) -> list[str]:
        """The id that they have in the roster's file or got sheets by, or else the one that an export leads with."""
        course, taken = self._service.course, {normal_id(each.id) for each in self.members(cohort, issuer).values()}
        listed = _holders(course.roster.students if course.roster else [])
        ids = [_fitting(member, listed) for member in new]
        if not self.file(cohort):
            # Read afresh, as sheets may have been made since the server started.
            records = (replace(each).recipients for each in course.assignments.values())
            issued = _holders([*{id: each.as_student() for record in records for id, each in record.items()}.values()])
            own = [next((text for _, text in member.ids), "") for member in new]
            ids = [id or _fitting(member, issued) or first for id, member, first in zip(ids, new, own, strict=True)]
        claims = Counter(map(normal_id, ids))
        ids = [id if claims[normal_id(id)] == 1 and normal_id(id) not in taken else "" for id in ids]
        return ids if self.file(cohort) else [id or _made_up(member) for id, member in zip(ids, new, strict=True)]

    def match(self, cohort: str, issuer: str, user: str, typed: str) -> list[str]:
        """Says who somebody is on the roster's file, in the place of whoever was. Gives the ids concerned."""
        roster, members = self.file(cohort), self.members(cohort, issuer)
        if roster is None or user not in members:
            raise LtiError("there is no such person to match")
        if (student := roster.look_up(typed)) is None:
            raise LtiError(f"{quoted(typed)} is not on the roster")
        others = [each._replace(id="") for each in members.values() if normal_id(each.id) == normal_id(student.id)]
        write_members(self._service.database, cohort, [*others, members[user]._replace(id=student.id)])
        return [members[user].id, student.id]

    def record(self, now: datetime) -> None:
        """Puts a main class that has no file on record, so that sheets made from any roster have the same numbers."""
        for name, service in pausing(self._service.opened(now).items()):
            if (roster := service.assignment.enrolled) and roster.students and self._recorded.get(name) is not roster:
                self._recorded[name] = roster
                record_fingerprint(replace(self._service.course.assignments[name], enrolled=roster))


def _updated(member: Member, user: User, now: datetime) -> Member:
    """A roster may tell less than a launch did."""
    ids = dict(member.ids) | dict(user.identities)
    ordered = tuple((kind, ids[kind]) for kind in ID_ORDER if kind in ids)
    return member._replace(name=tidy(user.name) or member.name, ids=ordered, active=True, seen=now.timestamp())


def _made_up(member: Member) -> str:
    return "lms-" + hashlib.sha256(f"{member.issuer} {member.user}".encode()).hexdigest()[:10]
