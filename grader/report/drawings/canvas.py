"""A sheet to draw on, which writes itself as SVG. Places are complex numbers, in pixels, with y upward."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from grader.report.drawings import lettering
from grader.report.drawings.space import Anchor, Space, Spot, find_spot, heading

INK, GREY, RED, BLUE = "#1b1b1b", "#666", "#b3261e", "#0b57a4"
WHITE, METAL, SHADE, TINT = "#fff", "#dde1e6", "#f0f1f3", "#dce9f7"
UP, DOWN, LEFT, RIGHT = 1j, -1j, -1 + 0j, 1 + 0j

WIDTH = 440  # what labels try to stay within: on a phone this keeps the lettering above 11 pixels
_SHRINKING, _LEAST_SHARE = 280, 0.8  # about how much of a width is to scale, and so shrinks
_ENLARGED = 1.15
_MOST_LABELS = 70  # any more go only where there is room beside what they name
_BORDER = 6 + 6j


@dataclass(frozen=True)
class Figure:
    """`svg` is a complete <svg> element, safe to inline. `caption` is plain text."""

    svg: str
    caption: str
    width: int = 0


@dataclass(frozen=True)
class Pen:
    colour: str = INK
    width: float = 1.3
    dashes: str = ""

    def __str__(self) -> str:
        dashes = f' stroke-dasharray="{self.dashes}"' if self.dashes else ""
        return f'stroke="{self.colour}" stroke-width="{self.width}"{dashes}'


OUTLINE = Pen()
THIN = Pen(GREY, 0.8)
DASHED = Pen(GREY, 0.8, "4 3")
CURVE = Pen(BLUE, 1.8)
LOAD = Pen(RED, 2)
FINE_LOAD = Pen(RED, 1.1)
NO_LINE = Pen("none", 0)


@dataclass(frozen=True)
class _Label:
    text: str
    anchors: Sequence[Anchor]
    colour: str
    optional: bool


def arc(centre: complex, radius: float, start: float, end: float) -> list[complex]:
    """Angles are counterclockwise, in radians."""
    count = max(int(abs(end - start) * math.sqrt(radius) * 1.3), 3)
    return [centre + cmath.rect(radius, start + (end - start) * step / count) for step in range(count + 1)]


def box(centre: complex, first: complex, second: complex) -> list[complex]:
    """The corners of a parallelogram, from the two vectors that reach the middles of its sides."""
    return [centre - first - second, centre + first - second, centre + first + second, centre - first + second]


def _trace(points: Sequence[complex]) -> str:
    return "M" + " ".join(f"{point.real:.1f},{0.0 - point.imag:.1f}" for point in points)


def _half_size(text: str) -> complex:
    lines = text.split("\n")
    return complex(max(map(lettering.width_of, lines)) / 2 + 1, lettering.HEIGHT * len(lines) / 2)


class Canvas:
    """Labels wait until `settle`, so that they keep clear of all that has been drawn by then."""

    def __init__(self) -> None:
        self.space = Space()
        self._lettered = Space()
        self._shapes: list[str] = []
        self._texts: list[str] = []
        self._waiting: list[_Label] = []
        self._extremes: list[complex] = []
        self._parts: set[str] = set()
        self._labelled: list[str] = []

    @property
    def bounds(self) -> tuple[complex, complex]:
        """The lower left and the upper right corner."""
        xs, ys = [point.real for point in self._extremes], [point.imag for point in self._extremes]
        self._extremes = [complex(min(xs), min(ys)), complex(max(xs), max(ys))]
        return self._extremes[0], self._extremes[1]

    def line(self, points: Sequence[complex], pen: Pen = OUTLINE, part: str = "") -> None:
        """`part` says what the line stands for, to anything that reads the drawing."""
        for start, end in pairwise(points):
            self.space.take_line(start, end)
        self._path(points, f"{pen}", part)

    def shape(
        self, corners: Sequence[complex], fill: str, pen: Pen = OUTLINE, *, solid: bool = True, part: str = ""
    ) -> None:
        """Labels may lie on a shape that is not `solid`, though not across its outline."""
        if solid:
            self.space.take_area(corners)
        elif pen is not NO_LINE:
            for start, end in pairwise([*corners, corners[0]]):
                self.space.take_line(start, end)
        self._path(corners, f'fill="{fill}" {pen}', part, closed=True)

    def _path(self, points: Sequence[complex], attributes: str, part: str = "", closed: bool = False) -> None:
        self._extremes += points
        self._shapes.append(f'<path d="{_trace(points)}{"Z" * closed}" {attributes}{self._tag(part)}/>')

    def _tag(self, part: str) -> str:
        self._parts.update(part.split())
        return f' data-part="{part}"' if part else ""

    def dot(self, centre: complex, radius: float = 2.5, fill: str = INK, pen: Pen = OUTLINE, part: str = "") -> None:
        half = complex(radius, radius)
        self.space.take_box(centre, half)
        self._extremes += [centre - half, centre + half]
        place = f'cx="{centre.real:.1f}" cy="{0.0 - centre.imag:.1f}"'
        self._shapes.append(f'<circle {place} r="{round(radius, 1)}" fill="{fill}" {pen}{self._tag(part)}/>')

    def head(self, tip: complex, direction: complex, pen: Pen, hollow: bool = False) -> None:
        back = -heading(direction) * _head_length(pen)
        corners = [tip, tip + back * (1 + 0.34j), tip + back * (1 - 0.34j)]
        self.shape(corners, WHITE if hollow else pen.colour, Pen(pen.colour, 1.4 if hollow else 0.5))

    def arrow(self, points: Sequence[complex], pen: Pen, part: str = "", hollow: bool = False) -> None:
        """Along the points, with its head at the last."""
        tip, length = points[-1], _head_length(pen)
        shaft = list(points[:-1])
        while len(shaft) > 1 and abs(tip - shaft[-1]) < length:
            shaft.pop()
        direction = heading(tip - shaft[-1])
        self.line([*shaft, tip - direction * min(0.8 * length, 0.9 * abs(tip - shaft[-1]))], pen, part)
        self.head(tip, direction, pen, hollow)

    def dimension(self, start: complex, end: complex) -> None:
        """Where there is no room for the heads between its ends, it has none."""
        self.line([start, end], THIN, "dimension")
        if abs(end - start) > 16:
            self.head(start, start - end, THIN)
            self.head(end, end - start, THIN)

    def thread(self, start: complex, end: complex, pen: Pen = THIN) -> None:
        """A line that passes behind whatever is in its way."""
        self._behind(self.space, start, end, pen)

    def _behind(self, taken: Space, start: complex, end: complex, pen: Pen) -> None:
        count = 1 if taken.is_clear(start, end, 1) else max(int(abs(end - start) / 4), 2)
        places = [start + (end - start) * step / count for step in range(count + 1)]
        stretches = [list(run) for free, run in groupby(places, lambda at: taken.is_free(at, 1 + 1j)) if free]
        for stretch in stretches:
            if len(stretch) > 1:
                self.line([stretch[0], stretch[-1]], pen)

    def fits(self, text: str, centre: complex) -> bool:
        return self.space.is_free(centre, _half_size(text))

    def letters(self, text: str) -> bool:
        """Whether any label so far has this in it."""
        return any(text in each for each in self._labelled)

    def has(self, part: str) -> bool:
        return part in self._parts

    def text(self, text: str, centre: complex, colour: str = INK) -> None:
        """At a place of the caller's choosing."""
        self._write(text, centre, f'x="{centre.real:.1f}" fill="{colour}"')

    def inset(self, text: str, centre: complex, colour: str) -> bool:
        """On a white patch, over the line that it names. False if other lettering is there."""
        half = _half_size(text)
        if is_free := self._lettered.is_free(centre, half):
            self.shape(box(centre, half.real, UP * (half.imag - 1)), WHITE, NO_LINE)
            self.text(text, centre, colour)
        return is_free

    def title(self, text: str, left: complex) -> None:
        self._write(text, left + _half_size(text).real, f'x="{left.real:.1f}" fill="{INK}" text-anchor="start"')

    def _write(self, text: str, centre: complex, attributes: str) -> None:
        half = _half_size(text)
        self.space.take_box(centre, half)
        self._lettered.take_box(centre, half)
        self._extremes += [centre - half, centre + half]
        baseline = 0.32 * lettering.SIZE - centre.imag
        self._texts.append(f'<text {attributes} y="{baseline:.1f}">{lettering.typeset(text)[0]}</text>')

    def label(self, text: str, *anchors: Anchor, colour: str = INK, optional: bool = False) -> None:
        """Near one of the anchors, the first for choice. An optional label is dropped sooner than set far away."""
        if text:
            self._labelled.append(text)
            self._waiting.append(_Label(text, anchors, colour, optional))

    def settle(self) -> None:
        """Grey labels are side notes, and take the places that the others leave."""
        low, high = self.bounds
        middle, reach = (low.real + high.real) / 2, max(WIDTH, high.real - low.real) / 2
        for label in sorted(self._waiting, key=lambda each: (each.optional, each.colour == GREY)):
            half = _half_size(label.text)
            optional = label.optional or len(self._texts) >= _MOST_LABELS
            spot = find_spot(self.space, label.anchors, half, (middle - reach, middle + reach), optional)
            if spot or not optional:
                self._set(label, spot or self._above_all(label.anchors[0][0], half))
        self._waiting = []

    def _above_all(self, point: complex, half: complex) -> Spot:
        edge = complex(point.real, self.bounds[1].imag + 4)
        return Spot(edge + UP * half.imag, (point, edge))

    def _set(self, label: _Label, spot: Spot) -> None:
        if spot.leader:
            self._behind(self._lettered, *spot.leader, THIN)
        lines = label.text.split("\n")
        for rank, line in enumerate(lines):
            self.text(line, spot.centre + UP * lettering.HEIGHT * ((len(lines) - 1) / 2 - rank), label.colour)

    def figure(self, title: str, explanation: str = "") -> Figure:
        """It has a size of its own, so that it does not swell to fill a page. The style sheet lets it shrink."""
        self.settle()
        low, high = self.bounds
        left, top, size = low.real - _BORDER.real, -high.imag - _BORDER.imag, high - low + 2 * _BORDER
        width, height, name = math.ceil(size.real), math.ceil(size.imag), lettering.plain(title)
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left:.0f} {top:.0f} {width} {height}" '
            f'width="{width * _ENLARGED:.0f}" height="{height * _ENLARGED:.0f}" '
            f'role="img" aria-label="{name}"><title>{name}</title>'
            f'<rect x="{left:.0f}" y="{top:.0f}" width="{width}" height="{height}" fill="{WHITE}"/>'
            f'<g fill="none" stroke-linejoin="round">{"".join(self._shapes)}</g>'
            f'<g font-family="Helvetica, Arial, sans-serif" font-size="{lettering.SIZE}" text-anchor="middle">'
            f"{''.join(self._texts)}</g></svg>"
        )
        return Figure(svg, f"{title}. {explanation}".rstrip(), width)


def fitted(draw: Callable[[float], Iterable[Figure]]) -> list[Figure]:
    """Drawn again in a smaller share of its room, if its lettering would otherwise be too small on a phone."""
    figures = list(draw(1.0))
    if (excess := max((each.width for each in figures), default=0) - WIDTH) <= 0:
        return figures
    smaller = draw(max(1 - excess / _SHRINKING, _LEAST_SHARE))
    return [min(pair, key=lambda each: max(each.width, WIDTH)) for pair in zip(figures, smaller, strict=True)]


def _head_length(pen: Pen) -> float:
    return 4.5 + 2.8 * pen.width
