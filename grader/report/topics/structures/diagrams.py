"""Shear, moment, torque and axial force along each straight run of a structure."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from grader.graph.nodes import Array
from grader.mechanics.arrays import maxima
from grader.mechanics.diagrams import Diagram, Forces
from grader.mechanics.frames import axes_along
from grader.prose import listed
from grader.report.drawings.canvas import (
    CURVE,
    DASHED,
    DOWN,
    GREY,
    INK,
    METAL,
    NO_LINE,
    TINT,
    UP,
    WHITE,
    Canvas,
    Figure,
    Pen,
    box,
)
from grader.report.drawings.figures import figure_of
from grader.report.drawings.lettering import amount, numeral, symbol
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.plots import AXIS, titled
from grader.report.drawings.view import axis_of, direction_name
from grader.report.topics.structures.deflected import deflection_unit, displacements, is_one_beam
from grader.report.topics.structures.drawing import StraightRun, straight_runs
from grader.units import FORCE, MOMENT, Unit
from grader.vocabulary.structures.structure import Structure

_WIDTH, _HEIGHT = 350.0, 74.0
_SAMPLES = 25
_MOST_RUNS = 8
_MOST_GUIDES = 24
_GUIDE = Pen("#aaa", 0.7, "2 3")


@dataclass(frozen=True)
class _Panel:
    """`places` and `values` are (segments, samples). The samples include each segment's turning points."""

    title: str
    places: Array
    values: Array
    unit: Unit
    is_shape: bool = False  # a line that the bar takes, and so with no area under it


class _Forces:
    """The internal forces of a run, on axes t, u and v of which the last two point the positive way of an axis."""

    def __init__(self, diagram: Diagram, run: StraightRun, numbers: Numbers) -> None:
        self.spans = diagram.spans.map(lambda values: numbers.entry(values, 1)[run.segments])
        self.lengths = numbers.entry(diagram.frame.lengths, 1)[run.segments]
        self.starts = np.cumsum(self.lengths) - self.lengths
        own = numbers.entry(diagram.frame.axes, 3)[run.segments]
        self.t, *sides = axes_along(own[0, 0], np.zeros(3))
        self.sides = [side * np.sign(side[abs(side).argmax()]) for side in sides]
        self._own, self._numbers = own, numbers
        noise = 1e4 * float(numbers.entry(diagram.noise))
        self._noise = {FORCE: noise, MOMENT: noise * float(numbers.entry(diagram.frame.size))}

    def _measure(self, kind: str, side: Array, shares: Array) -> Array:
        forces: Forces = self.spans.at(shares * self.lengths)
        u, v = self._own[:, 1] @ side, self._own[:, 2] @ side
        values = {
            "V": -(forces.Vu * u + forces.Vv * v),
            "M": forces.Mv * u - forces.Mu * v,
            "R": forces.bending,
            "T": forces.T,
            "N": forces.N,
        }
        return np.asarray(values[kind] + 0 * shares)

    def panel(self, kind: str, title: str, side: Array) -> list[_Panel]:
        """None where it is zero throughout."""
        dimension = FORCE if kind in "VN" else MOMENT
        count = _SAMPLES if self.spans.is_loaded or kind == "R" else 2
        shares = np.linspace(0, 1, count)[:, None] + 0 * self.lengths
        if abs(self._measure(kind, side, shares)).max() <= self._noise[dimension]:
            return []
        if self.spans.series or (self.spans.load and kind != "T"):
            with np.errstate(all="ignore"):
                highs = maxima(lambda at: self._measure(kind, side, at), 1)
                lows = maxima(lambda at: -self._measure(kind, side, at), 1)
            shares = np.sort(np.concatenate([shares, highs, lows]), 0)
        values = self._measure(kind, side, shares)
        values = np.where(abs(values) <= self._noise[dimension], 0.0, values)
        return [_Panel(title, (self.starts + shares * self.lengths).T, values.T, self._numbers.unit_for(dimension))]

    def deflection(self, structure: Structure, side: Array) -> list[_Panel]:
        """Of a structure that is this one run, if enough is known of its stiffness."""
        if not (moved := displacements(structure, self._numbers, side[None])):
            return []
        shares = moved.shares(lambda each: each @ side, lambda each: -each @ side)
        values = moved(shares) @ side
        values = np.where(abs(values) <= moved.noise, 0.0, values)
        places, unit = self.starts + shares * self.lengths, deflection_unit(structure, self._numbers)
        return [_Panel("Deflection $δ$", places.T, values.T, unit, is_shape=True)]


def _key_points(panel: _Panel) -> list[tuple[float, float, bool]]:
    """Places and values worth a number, the largest first, each with whether it is a peak between joints."""
    found: list[tuple[float, float, bool]] = []
    close = 1e-7 * float(abs(panel.values).max())
    level: list[tuple[float, float, float]] = []  # a stretch of one value: its start, its end and the value
    for places, values in zip(panel.places.tolist(), panel.values.tolist(), strict=True):
        is_constant = max(values) - min(values) <= close
        ends = (
            [(places[0], places[-1], values[0])]
            if is_constant
            else [(places[i], places[i], values[i]) for i in (0, -1)]
        )
        for start, end, value in ends:
            if level and abs(level[-1][2] - value) <= close and np.isclose(level[-1][1], start):
                start = level.pop()[0]
            level.append((start, end, value))
        for sense in (1, -1):
            peak = max(range(len(values)), key=lambda i: sense * values[i])
            if sense * values[peak] > max(sense * values[0], sense * values[-1], 0) + close:
                found.append((places[peak], values[peak], True))
    found += [((start + end) / 2, value, False) for start, end, value in level if value]
    return sorted(found, key=lambda each: -abs(each[1]))


class _Stack:
    """Panels one below the other, under a strip of the bar with its points."""

    def __init__(self, structure: Structure, run: StraightRun, forces: _Forces, numbers: Numbers) -> None:
        self.canvas = Canvas()
        self.points = [structure.layout.points[joint] for joint in run.joints]
        body = structure.layout.segments[run.segments[0]].body
        self.scale = _WIDTH / float(forces.lengths.sum())
        self.stations = [self.scale * place for place in (*forces.starts.tolist(), float(forces.lengths.sum()))]
        self.unit = numbers.unit_of(*(part for point in self.points for part in point))
        self.canvas.shape(box(_WIDTH / 2, _WIDTH / 2, 3j), METAL)
        hinges = {structure.layout.joint[side.hinge.point] for side in structure.layout.sides if side.body is body}
        for joint, point, x in zip(run.joints, self.points, self.stations, strict=True):
            self.canvas.dot(x, *((3.5, WHITE) if joint in hinges else (1.3, INK)))
            self.canvas.label(symbol(point.name), (x + 3j, UP), optional=True)
        self.canvas.settle()

    def add(self, panel: _Panel) -> None:
        canvas, unit = self.canvas, panel.unit
        top = canvas.bounds[0].imag - 18
        canvas.title(titled(panel.title, unit), complex(-22, top))
        high, low = max(float(panel.values.max()), 0), min(float(panel.values.min()), 0)
        rise = _HEIGHT * (0.55 if panel.is_shape else 1 if high and low else 0.7) / (high - low)
        zero = UP * (top - (34 if high else 30) - high * rise)
        curve = (panel.places * self.scale + 1j * rise * panel.values + zero).ravel().tolist()
        outline = [zero, *curve, zero + _WIDTH]
        if not panel.is_shape:
            canvas.shape(outline, TINT, NO_LINE, solid=False)
        canvas.line([zero - 6, zero + _WIDTH + 6], DASHED if panel.is_shape else AXIS, "axis")
        canvas.line(curve if panel.is_shape else outline, CURVE, "deflected" if panel.is_shape else "diagram")
        for rank, (place, value, is_inside) in enumerate(_key_points(panel)):
            spot, text = zero + complex(place * self.scale, value * rise), numeral(unit.from_si(value))
            if is_inside:
                canvas.dot(spot, 1.8)
                text += f" at {amount(place, self.unit)}"
            canvas.label(text, (spot, UP if value > 0 else DOWN), optional=rank > 0)
        canvas.settle()

    def finish(self, title: str, explanation: str) -> Figure:
        canvas = self.canvas
        bottom = canvas.bounds[0].imag - 8
        for x in self.stations if len(self.stations) <= _MOST_GUIDES else ():
            canvas.thread(complex(x, -6), complex(x, bottom), _GUIDE)
        for x in (self.stations[-1], *self.stations[:-1]):
            text = (
                amount(x / self.scale, self.unit)
                if x == self.stations[-1]
                else numeral(self.unit.from_si(x / self.scale))
            )
            if canvas.fits(text, complex(x, bottom - 12)):
                canvas.text(text, complex(x, bottom - 12), GREY)
        return canvas.figure(title, explanation)


def _plane_name(forces: _Forces, side: Array) -> str:
    axes = axis_of(forces.t), axis_of(side)
    if axes[0] is None or axes[1] is None:
        return f"along {direction_name(side)}"
    return "in the {}–{} plane".format(*sorted("xyz"[axis or 0] for axis in axes))


def _groups(forces: _Forces, beam: Structure | None) -> Iterator[tuple[str, list[_Panel], str]]:
    """What each figure shows, its panels, and its sign convention. `beam` is the structure if this is all of it."""
    planes = 0
    for side in forces.sides:
        panels = [*forces.panel("V", "Shear force $V$", side), *forces.panel("M", "Bending moment $M$", side)]
        name, bent = direction_name(side), forces.deflection(beam, side) if beam else []
        sag = f" Deflection is positive along {name}, and is exaggerated." * bool(bent)
        if panels:
            planes += 1
            shear = f"Shear is the sum of the forces along {name} to the left of the cut, and a"
            signs = f"{shear if len(panels) == 2 else 'A'} positive moment compresses the {name} side."
            kinds = "Shear and moment" if len(panels) == 2 else "Bending moment"
            yield f"{kinds} {_plane_name(forces, side)}", panels + bent, signs + sag
        elif bent:
            yield f"Deflection {_plane_name(forces, side)}", bent, sag.strip()
    others = [
        ("R", "Resultant moment", "$M$", "The resultant adds the two planes as vectors."),
        ("T", "Torque", "$T$", "Torque is positive when its right-hand vector points out of the cut face."),
        ("N", "Axial force", "$N$", "Axial force is positive in tension."),
    ][planes < 2 :]
    found = [
        (title, panel, signs)
        for kind, title, letter, signs in others
        for panel in forces.panel(kind, f"{title} {letter}", forces.t)
    ]
    if found:
        titles, shown, conventions = zip(*found, strict=True)
        yield listed(titles).capitalize(), list(shown), " ".join(conventions)


@figure_of(Structure, order=30)
def internal_forces(structure: Structure, numbers: Numbers) -> Iterator[Figure]:
    """Of a structure with very many runs, only those that are bent the most."""
    diagram: Diagram = numbers.scope[structure.diagram]
    runs = straight_runs(structure.layout, places := numbers.entry(diagram.frame.points, 2))
    beam = structure if is_one_beam(structure, places) else None
    runs = [run for run in runs if not structure.layout.segments[run.segments[0]].body.is_link]
    bending = numbers.entry(diagram.spans.start.bending, 1)
    kept = sorted(runs, key=lambda run: -bending[run.segments].max())[:_MOST_RUNS]
    stretches = structure.layout.stretches
    bonded = {stretches[index].body for layers in structure.layout.layers if len(layers) > 1 for index, _ in layers}
    for run in (run for run in runs if run in kept):
        forces = _Forces(diagram, run, numbers)
        ends = [
            structure.layout.points[joint].name or f"point {joint + 1}" for joint in (run.joints[0], run.joints[-1])
        ]
        body = structure.layout.segments[run.segments[0]].body
        whose = f" in {body.label}" if body in bonded and body.label else ""
        for title, panels, signs in _groups(forces, beam):
            stack = _Stack(structure, run, forces, numbers)
            for panel in panels:
                stack.add(panel)
            yield stack.finish(f"{title}{whose}, from {ends[0]} to {ends[1]} {structure.label}".rstrip(), signs)
