"""The outline of one cross-section, as solid pieces and holes.

A point is the complex number u + iv, from the centroid. A direction is a unit number of the same kind.
"""

from __future__ import annotations

import cmath
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field

_SIDES = 57  # of the polygon that a circle is drawn as


@dataclass(frozen=True)
class Piece(ABC):
    is_hole: bool = field(default=False, kw_only=True)

    @abstractmethod
    def points(self) -> list[complex]:
        """Round its edge, closely enough to draw it."""

    @abstractmethod
    def levels(self, up: complex) -> list[float]:
        """The heights along `up` at which it starts, ends or has a corner."""

    @abstractmethod
    def crossings(self, up: complex, height: float) -> list[complex]:
        """The points of its edge that are at this height."""


@dataclass(frozen=True)
class Polygon(Piece):
    corners: Sequence[complex]

    def points(self) -> list[complex]:
        return list(self.corners)

    def levels(self, up: complex) -> list[float]:
        return [(corner / up).real for corner in self.corners]

    def crossings(self, up: complex, height: float) -> list[complex]:
        corners = list(zip(self.corners, self.levels(up), strict=True))
        return [
            start + (end - start) * (height - first) / (last - first)
            for (start, first), (end, last) in zip(corners, [*corners[1:], corners[0]], strict=True)
            if first != last and min(first, last) <= height <= max(first, last)
        ]


@dataclass(frozen=True)
class Circle(Piece):
    """About the centroid."""

    diameter: float

    def points(self) -> list[complex]:
        return [cmath.rect(self.diameter / 2, math.tau * side / _SIDES) for side in range(_SIDES + 1)]

    def levels(self, up: complex) -> list[float]:
        return [-self.diameter / 2, self.diameter / 2]

    def crossings(self, up: complex, height: float) -> list[complex]:
        low, high = self.levels(up)
        if not low <= height <= high:
            return []
        half_chord = math.sqrt((height - low) * (high - height))
        return [up * complex(height, sense * half_chord) for sense in (1, -1)]


def rectangle(width: float, height: float, centre: complex = 0j) -> Polygon:
    return Polygon([centre + complex(u * height, v * width) / 2 for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
