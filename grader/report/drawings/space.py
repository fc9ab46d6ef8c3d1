"""Which parts of a drawing are taken, and where a label can go. A place is a complex number, with y upward."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from math import floor

_CELL = 2.5
_MARGIN = 4000  # cells to the left of the origin, far more than any drawing reaches: each column is one bit
_TOUCHING = 5.0
_FAR = 15.0  # beyond this a label needs a leader
_GAPS = (_TOUCHING, 9.0, 14.0, 24.0, 36.0, 52.0, 72.0, 100.0)

Anchor = tuple[complex, complex]
"""What a label names, and the direction from there in which it is best put."""


def heading(vector: complex) -> complex:
    return vector / abs(vector) if abs(vector) > 1e-9 else 1 + 0j


def along(vector: complex, direction: complex) -> float:
    return (vector * direction.conjugate()).real


def across(vector: complex, direction: complex) -> float:
    """Positive where the vector points to the left of the direction."""
    return (vector * direction.conjugate()).imag


def _columns(left: float, right: float) -> int:
    first = int(left / _CELL + _MARGIN)
    return ((2 << int(right / _CELL + _MARGIN) - first) - 1) << first


def _row(y: float) -> int:
    return floor(y / _CELL)


class Space:
    """A grid of cells, each row of which is one integer: testing a label takes a handful of operations."""

    def __init__(self) -> None:
        self._rows: defaultdict[int, int] = defaultdict(int)

    def take_box(self, centre: complex, half: complex) -> None:
        columns = _columns(centre.real - half.real, centre.real + half.real)
        for row in range(_row(centre.imag - half.imag), _row(centre.imag + half.imag) + 1):
            self._rows[row] |= columns

    def take_line(self, start: complex, end: complex) -> None:
        span = end - start
        if abs(span.real) < 2 * _CELL or abs(span.imag) < 2 * _CELL:
            self.take_box(start + span / 2, complex(abs(span.real), abs(span.imag)) / 2)
            return
        for row, left, right in _crossings(start, end):
            self._rows[row] |= _columns(left, right)

    def take_area(self, corners: Sequence[complex]) -> None:
        """Each row from the outline's leftmost crossing to its rightmost."""
        xs, ys = [corner.real for corner in corners], [corner.imag for corner in corners]
        low, high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
        if abs(high - low) < 6 * _CELL or (len(corners) == 4 and len(set(xs)) == len(set(ys)) == 2):
            self.take_box((low + high) / 2, (high - low) / 2)
            return
        reach: dict[int, tuple[float, float]] = {}
        for start, end in zip(corners, (*corners[1:], corners[0]), strict=True):
            for row, left, right in _crossings(start, end):
                least, most = reach.get(row, (left, right))
                reach[row] = min(least, left), max(most, right)
        for row, (left, right) in reach.items():
            self._rows[row] |= _columns(left, right)

    def is_free(self, centre: complex, half: complex = 0j) -> bool:
        low, high, rows = (centre - half) / _CELL, (centre + half) / _CELL, self._rows
        first = int(low.real + _MARGIN)
        columns = ((2 << int(high.real + _MARGIN) - first) - 1) << first
        for row in range(floor(low.imag), floor(high.imag) + 1):  # noqa: SIM110 (a generator takes twice as long)
            if rows[row] & columns:
                return False
        return True

    def is_clear(self, start: complex, end: complex, reach: float) -> bool:
        """Whether nothing is within reach of a line. One that slants is tested a piece at a time."""
        span = end - start
        count = int(min(abs(span.real), abs(span.imag)) / (reach + 4)) + 1
        half = complex(abs(span.real) / count / 2 + reach, abs(span.imag) / count / 2 + reach)
        return all(self.is_free(start + span * (step + 0.5) / count, half) for step in range(count))

    def crowding(self, start: complex, end: complex, reach: float = 2.0) -> float:
        """The share of a line that runs over or beside something."""
        if self.is_clear(start, end, reach):
            return 0.0
        count = max(int(abs(end - start) / 6), 1)
        places = (start + (end - start) * (step + 0.5) / count for step in range(count))
        return sum(not self.is_free(place, complex(reach, reach)) for place in places) / count


def _crossings(start: complex, end: complex) -> Iterator[tuple[int, float, float]]:
    low, high = (start, end) if start.imag <= end.imag else (end, start)
    first, last, x = _row(low.imag), _row(high.imag), low.real
    slope = (high.real - low.real) / (high.imag - low.imag) if last > first else 0.0
    for row in range(first, last + 1):
        beyond = high.real if row == last else low.real + slope * ((row + 1) * _CELL - low.imag)
        yield (row, x, beyond) if x < beyond else (row, beyond, x)
        x = beyond


@dataclass(frozen=True)
class Spot:
    centre: complex
    leader: tuple[complex, complex] | None = None


@cache
def _trials(anchors: int) -> list[tuple[float, int, complex, float]]:
    """The cost, the anchor, the turn from its direction and the gap of each place to try, the cheapest first."""
    trials = [
        (gap + 2.0 * abs(turn) + 3.0 * anchor + 12 * (gap > _FAR), anchor, cmath.rect(1, turn * math.pi / 8), gap)
        for anchor in range(anchors)
        for turn in range(-7, 9)
        for gap in _GAPS
    ]
    return sorted(trials, key=lambda trial: trial[0])


def _beside(direction: complex, half: complex) -> complex:
    """From a box's nearest edge or corner to its centre."""
    x, y = max(-1.0, min(1.0, 1.5 * direction.real)), max(-1.0, min(1.0, 1.5 * direction.imag))
    return complex(x * half.real, y * half.imag)


def find_spot(
    space: Space, anchors: Sequence[Anchor], half: complex, margins: tuple[float, float], near_only: bool
) -> Spot | None:
    """The cheapest free place. Crossing a margin costs extra, since a wider drawing is smaller on a phone."""
    best, least = None, math.inf
    for cost, anchor, turn, gap in _trials(len(anchors)):
        if cost >= least:
            break
        if near_only and gap > _FAR:
            continue
        point, direction = anchors[anchor][0], heading(anchors[anchor][1]) * turn
        edge = point + direction * gap
        centre = edge + _beside(direction, half)
        cost += 0.5 * max(margins[0] - centre.real + half.real, centre.real + half.real - margins[1], 0)
        if cost < least and space.is_free(centre, half):
            leader = (point + 2 * direction, edge) if gap > _FAR else None
            cost += gap * space.crowding(point + 8 * direction, edge, 0) if leader else 0
            if cost < least:
                best, least = Spot(centre, leader), cost
    return best
