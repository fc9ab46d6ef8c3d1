"""Storing attempts. A disk may take longer to sync than a page to make, so those that wait together share a sync."""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress

from grader.classroom.submissions.database import Database
from grader.web.service import Outcome
from grader.web.worker import Worker, settle


class Intake:
    def __init__(self, worker: Worker, database: Database) -> None:
        self._worker, self._database = worker, database
        self._waiting = deque[tuple[Future[Outcome], Callable[[], Outcome]]]()

    async def take(self, submit: Callable[[], Outcome]) -> Outcome:
        """Returns once what it stored is on disk."""
        self._waiting.append((future := Future[Outcome](), submit))
        future.set_running_or_notify_cancel()
        self._worker.submit(self._store)
        return await asyncio.wrap_future(future)

    def _store(self) -> None:
        """If any fails, nothing is stored, and then each is taken by itself."""
        waiting = [self._waiting.popleft() for _ in range(len(self._waiting))]
        outcomes: list[Outcome] = []
        if len(waiting) > 1:
            with suppress(Exception):
                with self._database.transaction():
                    unsynced = [submit() for _, submit in waiting]
                outcomes = unsynced
        for index, (future, submit) in enumerate(waiting):
            if outcomes:
                future.set_result(outcomes[index])
            else:
                settle(future, submit)
