"""A line of progress on standard error, for work that turns out to be long."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PATIENCE_SECONDS = 0.3


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with how much is done and how much there is. Only a terminal is shown anything."""
    started, shown = time.monotonic(), ""

    def report(done: int, total: int) -> None:
        nonlocal shown
        is_due = done < total and time.monotonic() - started >= _PATIENCE_SECONDS and sys.stderr.isatty()
        if is_due and (line := f"{description}: {100 * done // total:2} %") != shown:
            print(f"\r{(shown := line)}", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
