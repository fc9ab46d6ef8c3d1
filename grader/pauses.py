"""Places where long work can let other work go first. They do nothing unless a server has asked for them.

Whatever the server does for a student may happen within a pause, so never pause with shared state half changed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# Enough sheets to pay for a pass over the graph, and few enough that a problem's take about as long as a submission.
_SLICE = 50
_give_way = ContextVar[Callable[[], None] | None]("give_way", default=None)


@contextmanager
def giving_way(to: Callable[[], None] | None) -> Iterator[None]:
    """Has each pause call this, or with None do nothing."""
    token = _give_way.set(to)
    try:
        yield
    finally:
        _give_way.reset(token)


def pause() -> None:
    if give_way := _give_way.get():
        give_way()


def pausing(items: Iterable[T]) -> Iterable[T]:
    """With a pause before each."""

    def paused(give_way: Callable[[], None]) -> Iterator[T]:
        for each in items:
            give_way()
            yield each

    return paused(give_way) if (give_way := _give_way.get()) else items


def slices(items: Sequence[T]) -> Iterable[Sequence[T]]:
    """For work that is cheapest done all at once, which it is where nobody waits."""
    size = _SLICE if _give_way.get() else max(len(items), 1)
    return pausing(items[start : start + size] for start in range(0, len(items), size))
