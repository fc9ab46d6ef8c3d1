"""Axes for the drawings that are graphs."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from grader.report.drawings.canvas import DOWN, GREY, INK, LEFT, RIGHT, THIN, UP, Canvas, Pen
from grader.report.drawings.lettering import numeral, width_of
from grader.report.notation import unit_text
from grader.units import Unit

AXIS = Pen(INK, 1)
DASHES = ("", "7 4", "2 3", "9 3 2 3", "4 2", "12 4")
"""What tells curves apart in black and white."""


def titled(name: str, unit: Unit) -> str:
    return f"{name} ({unit_text(unit)})" if unit.text else name


def round_values(low: float, high: float, most: int) -> list[float]:
    """At most about `most` of them, in steps of 1, 2 or 5 times a power of ten."""
    rough = (high - low) / most
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


@dataclass(frozen=True)
class Plot:
    """Values are SI pairs, as complex numbers. `scale` has the pixels per unit across and up."""

    canvas: Canvas
    low: complex
    high: complex
    scale: complex

    @classmethod
    def around(cls, values: Iterable[complex], size: complex, *, equal: bool) -> Plot:
        """With room for these values and the origin. With `equal` scales, circles stay round."""
        points = [0j, *values]
        low = complex(min(point.real for point in points), min(point.imag for point in points))
        high = complex(max(point.real for point in points), max(point.imag for point in points))
        extent = high - low
        across, up = size.real / (extent.real or extent.imag or 1.0), size.imag / (extent.imag or extent.real or 1.0)
        return cls(Canvas(), low, high, complex(across, up) if not equal else min(across, up) * (1 + 1j))

    def __call__(self, value: complex) -> complex:
        return complex(value.real * self.scale.real, value.imag * self.scale.imag)

    def curve(self, values: Iterable[complex], pen: Pen, part: str = "") -> list[complex]:
        points = [self(value) for value in values]
        self.canvas.line(points, pen, part)
        return points

    def axes(self, across: str, up: str) -> None:
        low, high = self(self.low), self(self.high)
        for direction, start, end, name in ((RIGHT, low.real, high.real, across), (UP, low.imag, high.imag, up)):
            tip = direction * (end + 26)
            self.canvas.arrow([direction * (start - 12 * (start < 0)), tip], AXIS, "axis")
            self.canvas.label(name, (tip, UP), (tip, RIGHT))

    def ticks(self, unit: Unit) -> None:
        """Numbers go only where they are clear of all else, so this comes last."""
        self.canvas.settle()
        ranges = ((RIGHT, self.low.real, self.high.real), (UP, self.low.imag, self.high.imag))
        for direction, low, high in ranges:
            for value in filter(None, round_values(unit.from_si(low), unit.from_si(high), 6) if high > low else []):
                place, text = self(direction * unit.to_si(value)), numeral(value)
                centre = place + (DOWN * 15 if direction == RIGHT else LEFT * (9 + width_of(text) / 2))
                if self.canvas.fits(text, centre):
                    self.canvas.text(text, centre, GREY)
                    self.canvas.line([place - direction * 3j, place + direction * 3j], THIN)

    def legend(self, entries: Iterable[tuple[Pen, str]]) -> None:
        self.canvas.settle()
        corner = self.canvas.bounds[0]
        for row, (pen, text) in enumerate(entries):
            start = corner + complex(10, -16 - 19 * row)
            self.canvas.line([start, start + 34], pen)
            self.canvas.title(text, start + 42)
