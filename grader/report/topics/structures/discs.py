"""Gears, pulleys and plain discs on a shaft: edge on in a flat view, and otherwise with the shaft passing through."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from grader.graph.nodes import Array
from grader.mechanics.frames import axes_along
from grader.report.drawings.canvas import INK, METAL, NO_LINE, SHADE, THIN, Canvas, Pen, box
from grader.report.drawings.space import Anchor, along, heading
from grader.report.drawings.view import View
from grader.report.topics.structures.nouns import Kind

SMALLEST = 24.0
_THICKNESS = 8.0
_TOOTH, _PITCH = 2.2, 11.0  # half a tooth's height, and from one to the next
_EDGE = Pen(INK, 1.1)
_VEIL = SHADE + "d0"


@dataclass(frozen=True, eq=False)
class Disc:
    """`radius` is as it is drawn."""

    canvas: Canvas
    view: View
    kind: Kind
    centre: complex
    axis: Array
    radius: float

    @property
    def back(self) -> complex:
        """Along the shaft, away from the face that is seen."""
        return heading(self.view(self.axis)) * (-1 if self.axis @ self.view.eye >= 0 else 1)

    def _round(self, angles: Array, radii: Array | float) -> list[complex]:
        first, second = map(self.view, axes_along(self.axis, np.zeros(3))[1:])
        points: list[complex] = (self.centre + radii * (first * np.cos(angles) + second * np.sin(angles))).tolist()
        return points

    def _rim(self) -> list[complex]:
        if self.kind != "gear":
            return self._round(np.linspace(0, math.tau, 49), self.radius)
        teeth = round(math.tau * self.radius / _PITCH)
        steps = np.add.outer(np.arange(teeth), [0, 0.18, 0.5, 0.68]).ravel()
        return self._round(steps * math.tau / teeth, self.radius + np.tile([-1, 1, 1, -1], teeth) * _TOOTH)

    def anchors(self) -> list[Anchor]:
        """Round the rim, the lowest first."""
        if self.view.is_flat:
            ends = sorted((self.back * 1j, self.back * -1j), key=lambda each: each.imag)
            beside = [(self.centre + 0.6 * self.radius * ends[0] + 6 * way, way) for way in (-self.back, self.back)]
            return [*((self.centre + self.radius * end, end) for end in ends), *beside]
        marks = self._round(np.arange(8) * math.tau / 8, self.radius + 3)
        return [(mark, mark - self.centre) for mark in sorted(marks, key=lambda each: each.imag)]

    def draw(self) -> None:
        """Before the shaft. One that is seen edge on waits until after it."""
        canvas, back = self.canvas, self.back
        if self.view.is_flat:
            return
        rim = self._rim()
        canvas.shape([point + back * _THICKNESS for point in rim], METAL, _EDGE, solid=False)
        canvas.shape([point + back * _THICKNESS / 2 for point in rim], METAL, THIN, solid=False)
        canvas.shape(rim, SHADE, _EDGE, solid=False, part=self.kind)

    def draw_edge_on(self) -> None:
        """With its teeth, or the sides of its groove."""
        centre, face, spoke = self.centre, 6 * self.back, self.back * 1j * self.radius
        self.canvas.shape(box(centre, face, spoke), SHADE, part=self.kind)
        for side in (-face / 2, face / 2) if self.kind == "pulley" else ():
            self.canvas.line([centre + side - spoke, centre + side + spoke], THIN)
        teeth = max(int(self.radius / 3), 4) * (self.kind == "gear")
        for share in np.sin(np.linspace(-1.25, 1.25, teeth)).tolist():
            self.canvas.line([centre + spoke * share - face, centre + spoke * share + face], THIN)

    def veil(self, shaft: float, *, runs_on: bool) -> None:
        """After the shaft, of this half thickness, which may run on from the face. What is behind is left faint."""
        if self.view.is_flat:
            self.draw_edge_on()
            return
        canvas, back, rim = self.canvas, self.back, self._rim()
        is_over = [along(point - self.centre, back) > 0 for point in rim]
        start = next((index for index in range(len(rim)) if is_over[index] and not is_over[index - 1]), 0)
        half = [rim[index % len(rim)] for index in range(start, start + sum(is_over))]
        chord = [point - back * along(point - self.centre, back) for point in (half[-1], half[0])]
        canvas.shape([*half, *chord], _VEIL, NO_LINE, solid=False, part="veil")
        canvas.line([rim[index % len(rim)] for index in range(start - 2, start + len(half) + 2)], _EDGE)
        turn = np.linspace(-0.5, 0.5 if runs_on else 1.5, 25) * math.pi
        seat = (self.centre + back * (shaft + 0.6) * (0.55 * np.cos(turn) + 1j * np.sin(turn))).tolist()
        canvas.shape(seat, METAL, NO_LINE)
        canvas.line(seat)

    def reserve(self) -> None:
        """Labels may lie on its face, but the lines that come after them pass behind it."""
        if not self.view.is_flat:
            self.canvas.space.take_area(self._rim())


def in_depth(discs: list[Disc]) -> list[Disc]:
    """The farthest first."""
    return sorted(discs, key=lambda each: (-round(along(each.centre, each.back), 3), -each.radius))
