"""The diagram of alternating against mean stress."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from grader.report.drawings.canvas import BLUE, DOWN, GREY, LEFT, Figure, Pen
from grader.report.drawings.figures import figure_of
from grader.report.drawings.lettering import numeral
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.plots import DASHES, Plot, titled
from grader.report.topics.stress.envelopes import draw_load_line
from grader.units import STRESS
from grader.vocabulary.fatigue.criteria import CRITERIA, Fatigue

_YIELD = Pen(GREY, 1.2, "10 3 2 3 2 3")
_QUARTER = np.linspace(0, math.pi / 2, 41)


def _lines(part: Fatigue, numbers: Numbers) -> dict[str, float]:
    """The criteria that the problem judges by, each with its factor of safety."""
    found = {node.step: node for node in numbers.used if node.owner is part}
    return {name: numbers.actual(found[step]) for name, (step, _) in CRITERIA.items() if step in found}


def _strengths(part: Fatigue, numbers: Numbers) -> dict[str, float]:
    """Those that the material has, in shear where the part is judged in shear, and Morrow's if it is used."""
    known: list[str] = [name for name in ("Sut", "Sy") if name in part.material.properties]
    known += ["sigma_F"] * (vars(part).get("sigma_F") in numbers.used)
    return {name: numbers.actual(part.static(name)) for name in known}


@figure_of(Fatigue)
def alternating_mean(part: Fatigue, numbers: Numbers) -> Iterator[Figure]:
    """Where no criterion is asked for, as in finding a life, the line is the one that sets the equivalent stress."""
    factors = _lines(part, numbers)
    if not (factors or (vars(part).keys() & {"sigma_rev", "life"})):
        return
    amplitude, mean = part.judged
    if not numbers.has_values(amplitude, mean, part.Sf):
        return
    state, endurance = complex(numbers.actual(mean), numbers.actual(amplitude)), numbers.actual(part.Sf)
    strengths, unit = _strengths(part, numbers), numbers.unit_for(STRESS)
    drawn = [name for name in factors or [part.equivalent] if CRITERIA[name][1] in strengths]
    if not (drawn and state):
        return
    plot = Plot.around(
        [state, 1j * endurance, *strengths.values(), 1j * strengths.get("Sy", 0)], 300 + 220j, equal=False
    )
    in_shear = part.setup.method == "torsion"
    plot.axes(*(titled(f"${'τ' if in_shear else 'σ'}_{kind}$", unit) for kind in "ma"))
    entries = []
    for name, dashes in zip(drawn, DASHES, strict=False):
        step, static = CRITERIA[name][0], strengths[CRITERIA[name][1]]
        rays = static * np.cos(_QUARTER) + 1j * endurance * np.sin(_QUARTER)
        plot.curve(
            (rays * step.function(rays.imag, rays.real, endurance, static)).tolist(), Pen(BLUE, 1.7, dashes), "envelope"
        )
        title = step.qualifier.removeprefix("the ")
        entries.append((Pen(BLUE, 1.7, dashes), f"{title}: $n$ = {numeral(factors[name])}" if factors else title))
    if "Sy" in strengths:
        plot.curve([1j * strengths["Sy"], strengths["Sy"]], _YIELD)
        entries.append((_YIELD, "yield (Langer)"))
    symbols = {"Sut": "S_su", "Sy": "S_sy"} if in_shear else {"Sut": "S_ut", "Sy": "S_y", "sigma_F": "σ_F"}
    marks = [
        ("S_f" if part.design_life else "S_e", 1j * endurance),
        *((symbols[name], value) for name, value in strengths.items()),
    ]
    for name, value in marks:
        plot.canvas.dot(plot(value), 1.8)
        plot.canvas.label(
            f"${name}$ = {numeral(unit.from_si(abs(value)))}", (plot(value), LEFT if value.imag else DOWN)
        )
    draw_load_line(plot, state, [factors[name] for name in drawn if name in factors], unit)
    plot.ticks(unit)
    plot.legend(entries)
    note = "The filled dot is the mean and the alternating stress"
    note += "." if in_shear else ", both by von Mises; a compressive mean counts as zero."
    note += " The load line meets each criterion at n times it." if factors else ""
    yield plot.canvas.figure("Alternating and mean stress", note)
