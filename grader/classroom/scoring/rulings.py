"""What holds for one assignment after all that its staff have decided, in its files and on the server."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from grader.classroom.course.assignment import Assignment
from grader.classroom.messages import listed, quoted
from grader.classroom.scoring.attempts import instant
from grader.classroom.scoring.enrolment import ReviewItem
from grader.classroom.scoring.overrides import Override
from grader.classroom.submissions.records import Attempt, Decision
from grader.language.variants import normal_id


def gist(item: ReviewItem) -> str:
    """What a review is settled for. Another answer is looked at afresh, and a file's place does not matter."""
    return item.typed or item.reason.partition(" (")[0]


class Rulings:
    """`decisions` are in the order in which they were made."""

    def __init__(self, assignment: Assignment, decisions: Iterable[Decision] = ()) -> None:
        self.assignment = assignment
        self._stated = {self._who(id): due for id, due in assignment.extensions.items()}
        self._extra: Counter[tuple[str, str]] = Counter()
        self._latest: dict[tuple[str, str], dict[str, Decision]] = {}
        self._settled: set[tuple[str, str, str]] = set()
        self.remedies: list[Decision] = []
        for decision in decisions:
            self.add(decision)

    def _who(self, id: str) -> str:
        known = self.assignment.known
        return normal_id(student.id if known and (student := known.look_up(id)) else id)

    def add(self, decision: Decision) -> None:
        who = self._who(decision.student)
        if decision.kind == "attempts":
            self._extra[who, decision.key] += decision.value
        elif decision.kind == "edit":
            self.remedies.append(decision)
        elif decision.kind == "review":
            self._settled.add((who, decision.key, decision.value))
        elif decision.value is None:
            self._latest.get((decision.kind, who), {}).pop(decision.key, None)
        else:
            self._latest.setdefault((decision.kind, who), {})[decision.key] = decision

    def in_force(self, kind: str, student: str, key: str = "") -> Decision | None:
        return self._latest.get((kind, self._who(student)), {}).get(key)

    def students(self, kind: str) -> list[str]:
        return [who for each, who in self._latest if each == kind]

    def due(self, student: str) -> datetime | None:
        """The latest of the deadline and their extensions, with its time zone."""
        if (deadline := self.assignment.deadline) is None:
            return None
        granted = self.in_force("extension", student)
        dates = (deadline, self._stated.get(self._who(student)), granted and datetime.fromisoformat(granted.value))
        return max(instant(each, deadline) for each in dates if each).astimezone(deadline.tzinfo)

    @property
    def extended(self) -> set[str]:
        """The ids of those who may have an extension, in normal form."""
        return {*self._stated, *self.students("extension")}

    @property
    def last_due(self) -> datetime | None:
        """When the last extension ends."""
        return max(filter(None, map(self.due, {"", *self.extended})), default=None)

    def with_extension(self, student: str, attempts: list[Attempt]) -> list[Attempt]:
        if (due := self.due(student)) is None:
            return attempts
        deadline = self.assignment.deadline
        return [replace(each, due=max(due, instant(each.due or due, deadline))) for each in attempts]

    def returned(self, student: str, problem: str = "") -> set[int]:
        """The numbers of their attempts that were given back after an edit of this problem, or of any."""
        own = (each.value["returned"] for each in self.remedies if problem in ("", each.key))
        return {number for each in own for number in each.get(self._who(student), ())}

    def with_returns(self, student: str, attempts: list[Attempt]) -> list[Attempt]:
        numbers = self.returned(student)
        return [replace(each, returned=True) if each.number in numbers else each for each in attempts]

    def allowed(self, student: str, problem: str = "") -> int | None:
        """Attempts at one problem, or with none named at the whole form."""
        rules, who = self.assignment.self_check, self._who(student)
        limit = rules.attempts or rules.attempts_per_problem
        return limit and limit + sum(self._extra[who, key] for key in {"", problem}) + len(
            self.returned(student, problem)
        )

    def overrides(self, student: str | None = None) -> list[Override]:
        """Those of one student, or of all. Each keeps its share when the points change, and goes with its ask."""
        assignment = self.assignment
        keys = {"": ""} | dict(zip(assignment.names, assignment.keys, strict=True))
        points = {"": assignment.max_score} | {item.key: item.points for item in assignment.items}
        return [
            Override(
                each.student,
                keys[name],
                round(each.value["score"] * points[keys[name]] / (each.value["of"] or 1), 9),
                each.comment,
                f"the score that {each.by} set on {each.made.date()}",
                tuple(each.value["judged"]),
                on_server=True,
            )
            for who in (self.students("override") if student is None else [self._who(student)])
            for name, each in self._latest.get(("override", who), {}).items()
            if name in keys
        ]

    def is_settled(self, item: ReviewItem) -> bool:
        return bool(self._settled) and (self._who(item.student), item.key, gist(item)) in self._settled

    @property
    def warnings(self) -> list[str]:
        assignment = self.assignment
        strangers = [
            quoted(id) for id in assignment.extensions if assignment.known and not assignment.known.look_up(id)
        ]
        place = assignment.course_path or assignment.path
        return [f"{place}: not on the roster, so their extension does nothing: {listed(strangers)}"] * bool(strangers)
