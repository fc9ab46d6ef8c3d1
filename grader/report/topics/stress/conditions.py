"""What a sheet must say of the point where stresses are asked for."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from grader.report.drawings.view import direction_name
from grader.report.sheet.data import CONDITIONS, EXTREME, Datum, Setting, symbols
from grader.vocabulary.stress.bar_elements import BarElement
from grader.vocabulary.stress.spots import OFFSET


def _place(element: BarElement, setting: Setting) -> str:
    """The sketch marks a point that the author has placed and named, but gives only the side that it is on."""
    numbers, point = setting.numbers, element.section.point
    section = f" of the section at ${point.name}$" if point and point.name else ""
    if element.offset is None:
        is_said = setting.text.has(EXTREME)
        return "" if is_said else f"{element.description}{section}"
    if any(map(numbers.is_secret, element.offset)):
        return ""
    if element.spot.step is OFFSET:
        parts = [(axis, part) for axis, part in zip("xyz", element.offset, strict=True) if numbers.actual(part)]
        if all(setting.text.has_amount(numbers.actual(part), numbers.unit_of(part)) for _, part in parts):
            return ""
        legs = (
            f"{numbers.size(part)} along ${'+' if numbers.actual(part) > 0 else '-'}{axis}$" for axis, part in parts
        )
        return f"at the point {' and '.join(legs)} from the centroid{section}"
    is_marked = point and any(element is each for each in setting.problem.names.values())
    return "" if is_marked else f"on the {direction_name(numbers.vector(element.offset))} side{section}"


@CONDITIONS.register(BarElement)
def _conditions(element: BarElement, setting: Setting) -> Iterator[Datum]:
    if place := _place(element, setting):
        asks = setting.asks_from(*(node for node in setting.used if node.owner is element))
        yield Datum(None, f"find {symbols(asks)} {place}")
    numbers, transverse = setting.numbers, element.transverse_stress
    if element.tau in setting.used and not setting.says("transverse") and "transverse_shear" not in setting.withheld:
        if transverse.step.role == "literal":
            if numbers.has_values(element.section.shear) and np.any(numbers.scope[element.section.shear]):
                yield Datum(None, "neglect transverse shear")
        elif numbers.actual(transverse) and numbers.actual(element.torsion_stress):
            yield Datum(None, "include transverse shear")
