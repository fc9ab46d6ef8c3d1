"""The overlapping distributions of a stress and a strength."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from grader.graph.nodes import Array
from grader.report.drawings.canvas import BLUE, DASHED, DOWN, GREY, NO_LINE, RED, RIGHT, THIN, UP, Canvas, Figure, Pen
from grader.report.drawings.figures import figure_of
from grader.report.drawings.lettering import amount, numeral
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.plots import AXIS, round_values
from grader.report.notation import unit_text
from grader.vocabulary.machines.reliability import Interference

_WIDTH, _HEIGHT = 370.0, 140.0
_TAILS = 3.6  # standard deviations
_OVERLAP = "#b9bec6"
_PENS = {"Stress": Pen(RED, 1.8, "7 4"), "Strength": Pen(BLUE, 1.8)}


def _density(values: Array, mean: float, deviation: float) -> Array:
    """Up to a factor that all normal curves share."""
    return np.asarray(np.exp(-0.5 * ((values - mean) / deviation) ** 2) / deviation)


@figure_of(Interference)
def overlapping(thing: Interference, numbers: Numbers) -> Iterator[Figure]:
    """A quantity with no scatter is an upright line."""
    normals = {"Stress": thing.stress, "Strength": thing.strength}
    if not numbers.has_values(*(node for each in normals.values() for node in (each.mean, each.sd))):
        return
    curves = {name: (numbers.actual(each.mean), numbers.actual(each.sd)) for name, each in normals.items()}
    scattered = [(mean, sd) for mean, sd in curves.values() if sd]
    if not scattered:
        return
    values = np.sort(np.concatenate([mean + sd * np.linspace(-_TAILS, _TAILS, 49) for mean, sd in curves.values()]))
    low, high = float(values[0]), float(values[-1])
    across, rise = _WIDTH / (high - low), _HEIGHT * min(sd for _, sd in scattered)

    def trace(places: Array, heights: Array) -> list[complex]:
        return list(((places - low) * across + 1j * rise * heights).tolist())

    canvas, unit = Canvas(), numbers.unit_of(thing.stress.mean, thing.strength.mean)
    failing = values[(values >= (curves["Strength"][0] if not curves["Strength"][1] else low))]
    failing = failing[failing <= (curves["Stress"][0] if not curves["Stress"][1] else high)]
    shared = trace(failing, np.min([_density(failing, *each) for each in scattered], 0))
    canvas.shape([shared[0].real, *shared, shared[-1].real], _OVERLAP, NO_LINE)
    for rank, (name, (mean, sd)) in enumerate(sorted(curves.items(), key=lambda each: each[1])):
        top = complex((mean - low) * across, rise / sd if sd else _HEIGHT)
        if sd:
            canvas.line(trace(values, _density(values, mean, sd)), _PENS[name], "density")
        canvas.line([top.real, top], DASHED if sd else _PENS[name])
        text = (
            f"{name}: $N$({numeral(unit.from_si(mean))}, {numeral(sd / unit.scale)})"
            if sd
            else f"{name}: {amount(mean, unit)}"
        )
        canvas.label(text, (top, UP + (0.9 if rank else -0.9)), colour=_PENS[name].colour)
    canvas.arrow([-8, _WIDTH + 22], AXIS, "axis")
    canvas.label(unit_text(unit), (_WIDTH + 18, UP), (_WIDTH + 22, RIGHT))
    for value in round_values(unit.from_si(low), unit.from_si(high), 8):
        place = (unit.to_si(value) - low) * across
        canvas.line([place, place + 4 * DOWN], THIN)
        if canvas.fits(numeral(value), place + 17 * DOWN):
            canvas.text(numeral(value), place + 17 * DOWN, GREY)
    yield canvas.figure(
        "Interference of stress and strength",
        "N(mean, standard deviation) is a normal distribution. Parts can fail in the shaded region"
        + (", though its area is not the share that fails." if len(scattered) == 2 else "."),
    )
