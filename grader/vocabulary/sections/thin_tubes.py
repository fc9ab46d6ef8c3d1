"""A closed thin wall of any form, in torsion."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import combinations, pairwise
from typing import Annotated

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Node, Slip, Step
from grader.mechanics.sections import positive
from grader.units import AREA, LENGTH, VOLUME
from grader.vocabulary.basics.section_properties import AREA_NOT_DOUBLED, ENCLOSED
from grader.vocabulary.basics.sections import Section, tabulated
from grader.vocabulary.core.arguments import as_tuple, at_most_one, exactly_one
from grader.vocabulary.core.model import Model, plumbing, stated
from grader.vocabulary.core.sums import in_pairs
from grader.vocabulary.core.values import Vector
from grader.vocabulary.core.words import ArgumentError, Length, LengthVector, word
from grader.vocabulary.sections.outlined import TOPIC
from grader.vocabulary.sections.ready_made import CLOSED_J, THICKNESS

MAX_CORNERS = 60
THICKEST_WALL = Slip("thickest_wall", "the stress in the thickest wall", "The shear flow is the same all round.")


def _sides(coordinates: tuple[Array, ...]) -> list[tuple[Array, Array]]:
    corners = [x + 1j * y for x, y in in_pairs(coordinates)]
    return list(pairwise([*corners, corners[0]]))


def _turn(origin: Array, first: Array, second: Array) -> Array:
    return (np.conj(first - origin) * (second - origin)).imag


def _check_corners(area: Array, *coordinates: Array) -> Iterator[Fault]:
    for (a, b), (c, d) in combinations(_sides(coordinates), 2):
        crosses = (_turn(a, b, c) * _turn(a, b, d) < 0) & (_turn(c, d, a) * _turn(c, d, b) < 0)
        yield Fault(crosses, "the wall through these corners crosses itself", "list them in order round the tube")
    yield Fault(area == 0, "these corners enclose no area")


def _check_length(_: object, area: Array, *lengths: Array) -> Iterator[Fault]:
    yield Fault(
        sum(lengths) < 0.99 * np.sqrt(4 * np.pi * area),  # not even a circle would
        "a wall {0} long cannot enclose {1}",
        "`length` is all the way round",
        ((sum(lengths), LENGTH), (area, AREA)),
    )


def _least_formula(_: float, *thicknesses: float) -> str:
    return rf"2 \cdot #1 \cdot #{int(np.argmin(thicknesses)) + 2}"


_STATED_AREA = stated(ENCLOSED, AREA, "A_m", positive=True)
_LENGTH = stated("length of the wall", LENGTH, "s", positive=True)
_POLYGON_AREA = Step(
    ENCLOSED,
    lambda *coordinates: np.abs(sum(_turn(0 * a, a, b) for a, b in _sides(coordinates))) / 2,
    AREA,
    "A_m",
    check=_check_corners,
)
_ENCLOSES = plumbing("length of the wall", lambda *_: None, check=_check_length)


def _modulus(enclosed: Array, *thicknesses: Array) -> Array:
    return 2 * positive(enclosed) * reduce(np.minimum, thicknesses)


_MODULUS = Step(
    "torsional section modulus of the thinnest wall",
    _modulus,
    VOLUME,
    "Z_t",
    _least_formula,
    (
        (AREA_NOT_DOUBLED, lambda *inputs: _modulus(*inputs) / 2),
        (THICKEST_WALL, lambda enclosed, *walls: 2 * enclosed * reduce(np.maximum, walls)),
    ),
)


def _coordinates(corners: tuple[Vector, ...]) -> list[Node]:
    if len(corners) < 3 or any(op.constant(each.z) != 0 for each in corners):
        raise ArgumentError("corners", "give at least three corners, each as (x, y)")
    if len(corners) > MAX_CORNERS:
        message = f"this wall has {len(corners):,} corners, over the limit of {MAX_CORNERS}"
        raise ArgumentError("corners", message, "give its `Am` and `length` instead")
    return [part for each in corners for part in (each.x, each.y)]


@word(TOPIC)
def thin_tube(
    model: Model,
    thickness: Length | tuple[Length, ...],
    *,
    corners: tuple[LengthVector, ...] | None = None,
    Am: Annotated[Node, AREA] | None = None,
    length: Length | tuple[Length, ...] | None = None,
) -> Section:
    """A closed thin wall of any form, for torsion and axial force. Its stress is T/(2 `Am` t) in the thinnest wall.

    Give its middle line by its `corners`, or by the area `Am` inside it and, for twist, its `length` all round.
    `thickness` may be a list: one for each side from the first corner on, or for each `length`.
    """
    exactly_one("the middle line of the wall", corners=corners, Am=Am)
    if corners is not None:
        at_most_one(corners=corners, length=length)
        enclosed = _POLYGON_AREA(*_coordinates(corners))
        lengths = [(end - start).magnitude for start, end in pairwise([*corners, corners[0]])]
    else:
        assert Am
        enclosed, lengths = _STATED_AREA(Am), list(as_tuple(length))
    walls = [THICKNESS(each) for each in as_tuple(thickness)]
    if len(walls) == 1 and lengths:
        lengths = [op.total(lengths)]
    if not walls or (lengths and len(walls) != len(lengths)):
        raise ArgumentError("thickness", f"give one thickness, or one for each of the wall's {len(lengths)} stretches")
    given = {"Zt": _MODULUS(enclosed, *walls)}
    if lengths := [_LENGTH(each) for each in lengths]:
        given["J"] = CLOSED_J(enclosed, *(node for pair in zip(lengths, walls, strict=True) for node in pair))
        given["A"] = op.total(map(op.multiply, lengths, walls))
        model.always_checked.append(_ENCLOSES(enclosed, *lengths))
    made = tabulated(model, "section", given, None, "`thin_tube` knows only torsion, and needs `length` for twist")
    made.known["Am"] = enclosed
    for node in (enclosed, *walls, *lengths, *given.values()):
        made.own(node)
    return made
