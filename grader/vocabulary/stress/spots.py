"""Where in a cross-section an element lies: each step gives its place (u, v)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from grader.graph.nodes import Array, Fault
from grader.mechanics.arrays import length, norm, snap, stack, transform
from grader.mechanics.basic_shapes import Tabulated
from grader.mechanics.critical import neutral_point
from grader.mechanics.diagrams import Forces
from grader.mechanics.sections import Pair
from grader.vocabulary.core.model import plumbing
from grader.vocabulary.structures.cuts import Picked


def _in_section(axes: Array, *vector: Array) -> Pair:
    local = snap(transform(axes, stack(vector)), norm(stack(vector))[..., None])
    return local[..., 1], local[..., 2]


def _surface(shapes: Picked, axes: Array, *toward: Array) -> tuple[Array, ...]:
    return shapes.map(lambda shape: shape.surface(*_in_section(axes, *toward)))


def is_stated(shapes: Picked) -> Array:
    """Where the section is known by its properties alone."""
    return np.array([isinstance(shape, Tabulated) for shape in shapes.options])[shapes.index]


def at_corner(where: Array) -> Fault:
    return Fault(
        where,
        "this stress is taken at a corner, `c` from one axis and `c_lateral` from the other, but a section given by "
        "its properties may have no material there",
        "give the section its outline, with `built_up(…)`, or with `i_shape`, `tee`, `channel`, `angle` or `box`; "
        "or name the point with `section_point(…)`",
        warning=True,
    )


def _check_across(spot: Pair, shapes: Picked, axes: Array, *toward: Array) -> Iterator[Fault]:
    help = "give a direction across the bar"
    yield Fault(length(*_in_section(axes, *toward)) == 0, "`toward` points along the bar, not at its surface", help)
    yield at_corner(is_stated(shapes) & (spot[0] != 0) & (spot[1] != 0))
    du, dv = _in_section(axes, *toward)
    top = shapes.map(lambda shape: [shape.boundary.farthest(1j * np.sign(du)).imag])[0]
    yield Fault(
        (dv == 0) & (abs(spot[0]) < 0.99 * abs(top)),
        "straight that way from the centroid, this section's surface is not its extreme fibre",
        "`peak_tension` and `peak_compression` give the extreme fibres, and `section_point` any point",
        warning=True,
    )


def _check_inside(spot: Pair, shapes: Picked, axes: Array, *offset: Array) -> Iterator[Fault]:
    along = abs(transform(axes, stack(offset))[..., 0])
    help = "the offset is from the centroid, in x, y and z, with nothing along the bar"
    yield Fault(along > 1e-6 * norm(stack(offset)), "this offset does not lie in the plane of the section", help)
    yield Fault(~shapes.map(lambda shape: [shape.contains(*spot)])[0], "this point is outside the section's material")


def _worst(judges: Picked, acting: Forces) -> tuple[Array, ...]:
    return judges.map(lambda judge: judge.worst_point(acting))


def _check_worst(spot: Pair, judges: Picked, acting: Forces) -> Iterator[Fault]:
    shapes = Picked(judges.index, tuple(judge.shape for judge in judges.options))
    yield at_corner(is_stated(shapes) & (acting.Mu != 0) & (acting.Mv != 0))


SURFACE = plumbing("point on the surface", _surface, check=_check_across)
OFFSET = plumbing("point of the section", lambda shapes, *rest: _in_section(*rest), check=_check_inside)
NEUTRAL = plumbing("point of greatest shear", lambda shapes, acting: shapes.map(lambda s: neutral_point(s, acting)))
WORST = plumbing("critical point", _worst, check=_check_worst)
