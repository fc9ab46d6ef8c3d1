"""How much one link, or one address, may ask of the server."""

from __future__ import annotations

import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field

MAX_REQUEST_KB = 64
ARRIVAL_SECONDS = 30
"""For a request's headers, and again for its body."""
_REMEMBERED = 50_000


@dataclass
class RateLimit:
    """A token bucket for each key: `burst` requests at once, and `per_second` from then on."""

    burst: int
    per_second: float
    clock: Callable[[], float] = time.monotonic
    _buckets: OrderedDict[str, tuple[float, float]] = field(default_factory=OrderedDict)

    def wait(self, key: str) -> float:
        """Zero lets this request in. Otherwise, the seconds until one will be."""
        now = self.clock()
        level, then = self._buckets.pop(key, (self.burst, now))
        level = min(self.burst, level + (now - then) * self.per_second)
        self._buckets[key] = (level - 1 if level >= 1 else level, now)
        if len(self._buckets) > _REMEMBERED:
            self._buckets.popitem(last=False)
        return max(0.0, (1 - level) / self.per_second)


@dataclass
class Limits:
    """A class may share one address, so a personal link counts against itself alone and nobody can use up another's.

    Whatever comes without one, which is practice and guesses at links, also counts against its address.
    """

    pages: RateLimit = field(default_factory=lambda: RateLimit(60, 2))
    attempts: RateLimit = field(default_factory=lambda: RateLimit(30, 0.2))
    echoes: RateLimit = field(default_factory=lambda: RateLimit(100, 10))
    addresses: RateLimit = field(default_factory=lambda: RateLimit(5000, 200))
