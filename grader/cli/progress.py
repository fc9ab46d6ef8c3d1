"""A progress bar on standard error, for work that turns out to be long."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

_PATIENCE_SECONDS = 0.3


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with how much is done and how much there is. Only a terminal is shown anything."""
    started = time.monotonic()
    with ExitStack() as stack:

        @cache
        def bar() -> Callable[[int, int], None]:
            from rich.console import Console
            from rich.progress import Progress

            shown = stack.enter_context(Progress(console=Console(stderr=True), transient=True, redirect_stdout=False))
            task = shown.add_task(description)
            return lambda done, total: shown.update(task, completed=done, total=total)

        def report(done: int, total: int) -> None:
            if done < total and time.monotonic() - started >= _PATIENCE_SECONDS and sys.stderr.isatty():
                bar()(done, total)

        yield report
