"""How each stress is spread over a cross-section, with the point of interest marked."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from grader.graph.nodes import Array
from grader.mechanics.diagrams import Forces
from grader.mechanics.sections import Shape
from grader.report.drawings import canvas as ink
from grader.report.drawings.canvas import CURVE, DASHED, DOWN, GREY, METAL, RIGHT, UP, WHITE, Canvas, Figure, Pen
from grader.report.drawings.figures import figure_of
from grader.report.drawings.lettering import amount, symbol
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.plots import AXIS
from grader.report.drawings.space import along, heading
from grader.report.drawings.view import direction_name
from grader.report.topics.stress.headings import letter_of
from grader.units import STRESS
from grader.vocabulary.stress.bar_elements import BarElement

_RADIUS = 50.0
_BASELINE = 215.0
_REACH = 58.0
_IN_WALL, _IN_HOLE = (0, 0.5, 1), (0.0005, 0.9995)  # shares of the way across
_STEP = 4e-5  # to just either side of a corner, as a share of the section's height
_HATCH = Pen(ink.BLUE, 0.6)


@dataclass(frozen=True)
class _Profile:
    """A stress against the distance along `up`. A point of the section is u + iv, as seen looking at the +t face."""

    title: str
    up: complex
    heights: Array
    values: Array
    at_point: float
    is_signed: bool = False  # so that its least value matters too


class _Section:
    def __init__(self, element: BarElement, numbers: Numbers) -> None:
        scope, cut = numbers.scope, element.section
        picked = scope[cut.shapes]
        self.shape: Shape = picked.options[int(numbers.entry(picked.index))].map(numbers.entry)
        self.forces = Forces(*map(numbers.entry, scope[cut.acting]))
        self.point = complex(*(float(numbers.entry(part)) for part in scope[element.spot]))
        self.axes = numbers.entry(scope[cut.axes], 2)
        self.outline = self.shape.outline()
        if not self.shape.is_outline_exact:
            # A width that is left out has a stand-in, which would put the point far off the page.
            left, *_, right = self._levels(1j)
            self.point = complex(self.point.real, min(max(self.point.imag, left), right))
        self.element, self.numbers = element, numbers

    def _levels(self, up: complex) -> list[float]:
        return sorted({level for piece in self.outline for level in piece.levels(up)})

    def _contains(self, places: Array | complex) -> Array:
        return self.shape.contains(np.asarray(np.real(places)), np.asarray(np.imag(places)))

    def _normal(self) -> _Profile:
        shape, forces = self.shape, self.forces
        slope = complex(*(float(shape.bending(forces, u, v)) for u, v in np.eye(2)))
        up = _upright(slope)
        levels = self._levels(up)
        if slope and shape.is_outline_exact:  # a hole may have cut a corner of the outline away
            levels = sorted(along(complex(*map(float, fibre)), up) for fibre in shape.extremes(forces))
        heights = np.linspace(levels[0], levels[-1], 13)
        from_pressure = sum(map(self.numbers.actual, self.element.sigma.inputs[2:]))
        values = float(forces.N / shape.properties[0]) + from_pressure + along(slope, up) * heights
        at_point = self.numbers.actual(self.element.sigma)
        return _Profile("Normal stress $σ$", up, heights, values, at_point, is_signed=True)

    def _through_centroid(self, up: complex) -> Array:
        """Heights from surface to surface. Where there are holes, a few in each wall and two just inside each hole."""
        surfaces = (self.shape.surface(np.array(way.real), np.array(way.imag)) for way in (-up, up))
        low, high = (along(complex(*map(float, point)), up) for point in surfaces)
        edges = [along(point, up) for hole in self.outline if hole.is_hole for point in hole.crossings(1j * up, 0)]
        if not edges:
            return np.linspace(low, high, 25)
        stretches = [
            start + (end - start) * np.array(_IN_WALL if self._contains(up * (start + end) / 2) else _IN_HOLE)
            for start, end in pairwise(sorted({low, *edges, high}))
        ]
        return np.concatenate(stretches)

    def _torsion(self) -> _Profile:
        """Along the line from the centroid through the point."""
        up = _upright(self.point)
        heights = self._through_centroid(up)
        u, v = heights * up.real, heights * up.imag
        values = np.hypot(*self.shape.torsion(u, v)) * abs(self.forces.T) * np.sign(heights) * self.shape.contains(u, v)
        return _Profile("Torsional shear $τ$", up, heights, values, self.numbers.actual(self.element.torsion_stress))

    def _on_edge(self, up: complex, height: float) -> complex:
        """The point of the material at this height that is farthest from the middle line."""
        points = [point for piece in self.outline for point in piece.crossings(up, height) if self._contains(point)]
        return max(points, key=lambda point: abs(point - up * height), default=up * height)

    def _transverse(self) -> _Profile:
        """Down the middle of the section or, where that leaves the material, round its outside."""
        up = _upright(complex(self.forces.Vu, self.forces.Vv))
        if not self.shape.is_round:
            up = 1 + 0j if abs(up.real) >= abs(up.imag) else 1j
        low, *corners, high = self._levels(up)
        heights = np.linspace(low, high, 25)
        beside = np.add.outer(corners, [-_STEP * (high - low), _STEP * (high - low)])
        is_whole = bool(self._contains(np.append(heights, beside) * up).all())

        def stress(at: Array) -> Array:
            places = at * up if is_whole else np.array([self._on_edge(up, height) for height in at.tolist()])
            return np.asarray(np.hypot(*self.shape.transverse(self.forces, places.real, places.imag)))

        # The stress jumps where the width does.
        jumps = [pair for pair in beside if not math.isclose(*stress(pair).tolist(), rel_tol=0.1)]
        heights = np.sort(np.append(heights, jumps))
        values = stress(heights)
        return _Profile(
            "Transverse shear $τ$", up, heights, values, self.numbers.actual(self.element.transverse_stress)
        )

    def profiles(self) -> Iterator[_Profile]:
        forces, is_drawn = self.forces, self.shape.is_outline_exact
        if forces.N or forces.bending:
            yield self._normal()
        if forces.T and is_drawn:
            yield self._torsion()
        if forces.shear and is_drawn and self.element.transverse_stress.inputs:
            yield self._transverse()

    def draw(self, canvas: Canvas, profile: _Profile, top: float) -> None:
        rim = [point for piece in self.outline for point in piece.points()]
        scale = _RADIUS / max(map(abs, rim))
        turn, centre = scale * UP / profile.up, complex(_RADIUS + 22, top - _RADIUS - 40)
        canvas.title(profile.title, complex(0, top))
        pen = ink.OUTLINE if self.shape.is_outline_exact else DASHED
        for piece in self.outline:
            canvas.shape([centre + point * turn for point in piece.points()], WHITE if piece.is_hole else METAL, pen)
        for direction, axis in ((1, self.axes[1]), (1j, self.axes[2])):
            sense = float(np.sign(axis[abs(axis).argmax()]))
            outward = heading(direction * sense * turn)
            tip = centre + outward * (max(along(point * turn, outward) for point in rim) + 16)
            canvas.arrow([centre, tip], ink.THIN, "axis")
            name = direction_name(axis * sense)
            canvas.label(f"${name[1]}$" if name[0] == "+" else "", (tip, outward), colour=GREY)
        self._draw_profile(
            canvas, profile, complex(_BASELINE + _REACH / 2, centre.imag), scale, centre + self.point * turn
        )

    def _draw_profile(self, canvas: Canvas, profile: _Profile, base: complex, scale: float, mark: complex) -> None:
        unit, values = self.numbers.unit_for(STRESS), profile.values
        stretch = _REACH / (float(abs(values).max()) or 1.0)
        feet = (base + 1j * scale * profile.heights).tolist()
        curve = [foot + stretch * value for foot, value in zip(feet, values.tolist(), strict=True)]
        canvas.shape([feet[0], *curve, feet[-1]], ink.TINT, ink.NO_LINE, solid=False)
        for foot, tip in zip(feet, curve, strict=True):
            canvas.line([foot, tip], _HATCH)
        canvas.line([feet[0] + 5 * DOWN, feet[-1] + 5 * UP], AXIS, "axis")
        canvas.line([feet[0], *curve, feet[-1]], CURVE, "profile")
        for index in {int(values.argmax()), int(values.argmin())} if profile.is_signed else {int(values.argmax())}:
            value = float(values[index])
            canvas.label(amount(value, unit), (curve[index], RIGHT if value >= 0 else DOWN if index == 0 else UP))
        canvas.shape(ink.box(mark, 3.5, 3.5j), WHITE)
        canvas.dot(mark, 0.8)
        canvas.thread(mark, complex(base.real, mark.imag), DASHED)
        name = symbol(letter_of(self.element)) or "here"
        canvas.label(f"{name}: {amount(profile.at_point, unit)}", (mark, 1 + 0.6j), colour=ink.RED)
        canvas.settle()


def _upright(direction: complex) -> complex:
    """The direction or its opposite, whichever is nearer to the section's own up."""
    return heading(direction) * (-1 if along(direction, 1 + 1e-6j) < 0 else 1)


@figure_of(BarElement, order=10)
def stress_distribution(element: BarElement, numbers: Numbers) -> Iterator[Figure]:
    if not all(segment.section.has_outline for segment in element.section.candidates):
        return
    section, canvas, top = _Section(element, numbers), Canvas(), 0.0
    for profile in section.profiles():
        section.draw(canvas, profile, top)
        top = canvas.bounds[0].imag - 20
    if top:
        yield canvas.figure(
            f"Stresses over the cut {element.section.description}",
            f"The section is seen from the {direction_name(section.axes[0])} side, and is turned so that each stress "
            "varies from top to bottom. Tension is plotted to the right. The small square is the element.",
        )
