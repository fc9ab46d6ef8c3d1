"""The wait between tries of one problem, which makes guessing slower than working it out."""

from __future__ import annotations

from datetime import datetime, timedelta

_FREE_TRIES = 3
_FIRST_MINUTES, _LONGEST_MINUTES = 1, 60


def next_try(tries: int, latest: datetime, due: datetime | None) -> datetime:
    """The wait doubles with each try, but takes no more than half the time left, so it never costs the deadline."""
    if tries < _FREE_TRIES:
        return latest
    wait = timedelta(minutes=min(_FIRST_MINUTES * 2 ** (tries - _FREE_TRIES), _LONGEST_MINUTES))
    return latest + (min(wait, (due - latest) / 2) if due and latest <= due else wait)
