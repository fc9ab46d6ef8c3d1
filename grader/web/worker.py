"""The one thread that has the graphs and the unit registry, which may not be shared."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import Context
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from grader.pauses import giving_way, pause

T = TypeVar("T")

# A request is several jobs, of which the next comes within this time.
_LINGER_SECONDS = 0.02
# However busy the students are, long work has a turn after it has waited so long.
_PATIENCE_SECONDS, _TURN_SECONDS = 3.0, 0.3


def settle(future: Future[T], job: Callable[[], T]) -> None:
    try:
        future.set_result(job())
    except Exception as error:
        future.set_exception(error)


class Worker:
    """Jobs are done one at a time, in order of arrival. Long ones let the others go first wherever they `pause`."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._short = SimpleQueue[tuple[Future[Any], Callable[[], Any]]]()
        self._turn_ends, self._is_closed = 0.0, False

    def submit(self, job: Callable[..., T], *arguments: Any) -> Future[T]:
        self._short.put((future := Future[T](), partial(job, *arguments)))
        self._thread.submit(self._do_short, 0)
        return future

    def submit_long(self, job: Callable[..., T], *arguments: Any) -> Future[T]:
        def run() -> T:
            with giving_way(self._give_way):
                pause()
                return job(*arguments)

        return self._thread.submit(run)

    def in_steps(self, steps: Iterator[object]) -> Future[None]:
        """Each is a long job, so that other long ones go in between."""

        def step() -> None:
            try:
                next(steps)
                self.submit_long(step)
            except StopIteration:
                done.set_result(None)
            except Exception as error:
                done.set_exception(error)

        done = Future[None]()
        self.submit_long(step)
        return done

    def close(self) -> None:
        """Long work is given up at its next pause."""
        self._is_closed = True
        self._thread.shutdown()

    def _do_short(self, wait: float) -> bool:
        """The first that waits, if any does."""
        with suppress(Empty):
            future, job = self._short.get(timeout=wait)
            if future.set_running_or_notify_cancel():
                Context().run(settle, future, job)
            return True
        return False

    def _give_way(self) -> None:
        if self._is_closed:
            raise CancelledError
        if self._short.empty() or (start := time.monotonic()) < self._turn_ends:
            return
        while self._do_short(_LINGER_SECONDS):
            if (now := time.monotonic()) > start + _PATIENCE_SECONDS:
                self._turn_ends = now + _TURN_SECONDS
                return
