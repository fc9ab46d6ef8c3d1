"""The queue of scores for the LMS's gradebook: the latest for each student and column, and what became of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from grader.classroom.submissions.database import Database
from grader.web.lti.calls import Unavailable
from grader.web.lti.platforms import LtiError, Platform
from grader.web.lti.services import Services

_CANVAS_SUBMISSION = "https://canvas.instructure.com/lti/submission"
_FIRST_WAIT_SECONDS, _LONGEST_WAIT_SECONDS = 30, 3600


class Column(NamedTuple):
    course: int
    line_item: str
    assignment: str


class Score(NamedTuple):
    """`points` of None clears the cell. `submitted` is the latest attempt's time, and nothing goes before `held`."""

    points: float | None
    maximum: float
    submitted: str = ""
    held: float = 0.0


class Entry(NamedTuple):
    """With a `due` time it waits to be sent. Without, it has arrived, or was refused for its `fault`.

    `stamp` is the time that it last went with, and `reported` the latest attempt that the LMS has been told of.
    """

    course: int
    line_item: str
    user: str
    score: Score
    due: float | None
    tries: int = 0
    fault: str = ""
    stamp: float = 0.0
    reported: str = ""


class ScoreQueue:
    def __init__(self, database: Database) -> None:
        self._database = database

    def columns(self, course: int) -> list[Column]:
        with self._database.reading() as sql:
            return [Column(*row) for row in sql.execute("SELECT * FROM lti_columns WHERE course = ?", (course,))]

    def add_column(self, column: Column) -> bool:
        """Whether it is new, or was another assignment's."""
        if column in self.columns(column.course):
            return False
        with self._database.transaction() as sql:
            sql.execute("REPLACE INTO lti_columns VALUES (?, ?, ?)", column)
        return True

    def drop_column(self, course: int, line_item: str) -> None:
        with self._database.transaction() as sql:
            for table in ("lti_columns", "lti_scores"):
                sql.execute(f"DELETE FROM {table} WHERE course = ? AND line_item = ?", (course, line_item))

    def _entries(self, where: str, *values: object) -> list[Entry]:
        with self._database.reading() as sql:
            rows = sql.execute(f"SELECT * FROM lti_scores WHERE {where}", values)
            return [
                Entry(course, item, user, Score(points, maximum, submitted, held), *rest)
                for course, item, user, points, maximum, submitted, held, *rest in rows
            ]

    def entries(self, column: Column) -> list[Entry]:
        return self._entries("course = ? AND line_item = ?", *column[:2])

    def failed(self, course: int) -> int:
        with self._database.reading() as sql:
            return int(
                sql.execute("SELECT count(*) FROM lti_scores WHERE course = ? AND fault != ''", (course,)).fetchone()[0]
            )

    def due(self, course: int, now: datetime, most: int) -> list[Entry]:
        return self._entries("course = ? AND due <= ? ORDER BY due LIMIT ?", course, now.timestamp(), most)

    def offer(self, column: Column, scores: Mapping[str, Score], now: datetime) -> None:
        """By user. Only a score that differs from the one last queued is queued."""
        changed = []
        for user, score in scores.items():
            earlier = self._entries("course = ? AND line_item = ? AND user = ?", *column[:2], user)
            if (earlier[0].score != score) if earlier else (score.points is not None):
                history = (earlier[0].stamp, earlier[0].reported) if earlier else (0, "")
                changed.append((*column[:2], user, *score, max(now.timestamp(), score.held), *history))
        if changed:
            with self._database.transaction() as sql:
                sql.executemany("REPLACE INTO lti_scores VALUES (?, ?, ?, ?, ?, ?, ?, ?, 0, '', ?, ?)", changed)

    def settle(self, entries: Sequence[Entry]) -> None:
        if entries:
            with self._database.transaction() as sql:
                sql.executemany(
                    "UPDATE lti_scores SET due = ?, tries = ?, fault = ?, stamp = ?, reported = ? "
                    "WHERE course = ? AND line_item = ? AND user = ?",
                    [(*each[4:], *each[:3]) for each in entries],
                )

    def send_again(self, course: int, now: datetime) -> None:
        """All that has failed."""
        with self._database.transaction() as sql:
            update = "UPDATE lti_scores SET due = max(?, held), tries = 0 WHERE course = ? AND fault != ''"
            sql.execute(update, (now.timestamp(), course))


def _message(entry: Entry, is_submission: bool) -> dict[str, object]:
    score, stamp = entry.score, datetime.fromtimestamp(entry.stamp, UTC).isoformat(timespec="milliseconds")
    # Canvas counts each score as one of the student's attempts unless it is told otherwise.
    message = {"userId": entry.user, "timestamp": stamp, _CANVAS_SUBMISSION: {"new_submission": is_submission}}
    if score.points is None:
        return {**message, "activityProgress": "Initialized", "gradingProgress": "NotReady"}
    points = {"scoreGiven": score.points, "scoreMaximum": score.maximum}
    handed_in = {"submission": {"submittedAt": score.submitted}} if score.submitted else {}
    return {**message, **points, **handed_in, "activityProgress": "Completed", "gradingProgress": "FullyGraded"}


def _postponed(entry: Entry, fault: str, now: datetime) -> Entry:
    wait = min(_FIRST_WAIT_SECONDS * 2 ** min(entry.tries, 20), _LONGEST_WAIT_SECONDS)
    return entry._replace(due=now.timestamp() + wait, tries=entry.tries + 1, fault=fault)


def send(entry: Entry, platform: Platform, services: Services, now: datetime) -> tuple[Entry, bool]:
    """Gives what became of it, and whether the LMS is there to take others.

    Moodle refuses a stamp that is not a whole second later than the last, so a try that may have arrived unanswered is
    never repeated with the same one.
    """
    entry = entry._replace(stamp=max(now.timestamp(), entry.stamp + 1))
    is_submission = entry.score.submitted > entry.reported
    try:
        reply = services.post_score(platform, entry.line_item, _message(entry, is_submission))
        # With Canvas's own limit on attempts used up, it still takes the score as a regrade.
        if reply.status == 422 and is_submission:
            reply = services.post_score(platform, entry.line_item, _message(entry, False))
    except Unavailable as error:
        return _postponed(entry, str(error), now), False
    except LtiError as error:
        return entry._replace(due=None, fault=str(error)), True
    if reply.is_ok:
        return entry._replace(due=None, fault="", reported=entry.score.submitted), True
    if reply.status >= 500 or reply.status in (408, 429):
        return _postponed(entry, reply.complaint, now), reply.status not in (429, 502, 503, 504)
    return entry._replace(due=None, fault=reply.complaint), True
