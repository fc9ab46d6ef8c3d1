"""Where a student stands in an assignment."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from grader.classroom.course.scores import StudentResult
from grader.grading.marks import Mark

Closed = Literal["", "all correct", "no attempts", "deadline"]


@dataclass(frozen=True)
class Part:
    """What is submitted at once: one `problem`, or with "" the whole form. `span` is its place among the items.

    `marks`, `score` and `late` are of the latest attempt, and `counted` is the score of the one that counts, all before
    any override. `next_try` is the end of a wait that is running.
    """

    problem: str
    span: slice
    attempts: int = 0
    allowed: int | None = None
    marks: tuple[Mark, ...] = ()
    score: float = 0.0
    late: bool = False
    counted: float = 0.0
    closed: Closed = ""
    next_try: datetime | None = None

    @property
    def typed(self) -> tuple[str, ...]:
        return tuple(mark.typed for mark in self.marks)


@dataclass(frozen=True)
class Standing:
    """`result` is what the gradebook gets, which is nothing before an attempt or an override."""

    parts: list[Part]
    result: StudentResult | None = None
    due: datetime | None = None
    extended: bool = False
    past_due: bool = False
    solution_open: bool = False
