"""The deflected shape of a frame or a truss, and the displacements that a straight beam's diagrams end with."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from grader.graph.nodes import Array, ancestors
from grader.mechanics.arrays import maxima, norm
from grader.mechanics.deflection import Curves, Deformation
from grader.report.drawings.canvas import BLUE, CURVE, DASHED, WHITE, Figure
from grader.report.drawings.figures import figure_of
from grader.report.drawings.lettering import amount, numeral
from grader.report.drawings.numbers import Numbers
from grader.report.topics.structures.drawing import StructureDrawing, straight_runs
from grader.report.topics.structures.members import name_points
from grader.report.topics.structures.supports import draw_supports
from grader.units import LENGTH, Unit, display_unit
from grader.vocabulary.structures.structure import Structure

_SHARES = np.linspace(0, 1, 25)[:, None]
_LARGEST = 28.0  # as it is drawn


class Displacements:
    """Along x, y and z, at shares (samples, segments) of each segment's length."""

    def __init__(self, bent: Deformation, numbers: Numbers) -> None:
        self._bent, self._numbers = bent, numbers
        self._curves: Curves = bent.curves.map(lambda values: numbers.entry(values, 1))
        self._lengths, self._axes = numbers.entry(bent.frame.lengths, 1), numbers.entry(bent.frame.axes, 3)
        self.noise = 1e3 * float(numbers.entry(bent.noise))

    def __call__(self, shares: Array) -> Array:
        local = np.stack(np.broadcast_arrays(*self._curves.at(shares * self._lengths)[:3]), -1)
        return np.asarray((local[..., None] * self._axes).sum(-2))

    def shares(self, *sizes: Callable[[Array], Array]) -> Array:
        """Even steps, and the places where each of these measures of a displacement peaks."""
        with np.errstate(all="ignore"):
            peaks = [maxima(partial(lambda size, at: size(self(at)), size), 1) for size in sizes]
        return np.sort(np.concatenate([_SHARES + 0 * self._lengths, *peaks]), 0)

    def farthest(self) -> tuple[int, float, Array]:
        """The segment that moves most, the share of the way along it, and the displacement."""
        moved = self(shares := self.shares(norm))
        sample, index = np.unravel_index(norm(moved).argmax(), shares.shape)
        return int(index), float(shares[sample, index]), moved[sample, index]

    def is_held(self, direction: Array) -> bool:
        """Whether no free motion moves any of it that way."""
        ends = ((index, end) for index, length in enumerate(self._lengths) for end in (0 * length, length))
        return not any(self._numbers.entry(self._bent.is_free(np.array(i), np.array(s), direction)) for i, s in ends)


def displacements(structure: Structure, numbers: Numbers, directions: Array) -> Displacements | None:
    """None if those along these directions rest on a property that is left out, or on a support that is."""
    node, scope = structure.deformation, numbers.scope
    if not numbers.has_values(node):
        return None
    left_out = [
        each for each in ancestors(node) if each.step.role == "placeholder" and not (each.name or scope.is_pinned(each))
    ]
    trial = scope.replacing({each: scope[each] * (1.3 + 1 / rank) for rank, each in enumerate(left_out, 2)})
    with np.errstate(all="ignore"):
        found = Displacements(scope[node], numbers)
        moved, other = (each(_SHARES) @ directions.T for each in (found, Displacements(trial[node], numbers)))
    largest = abs(moved).max((0, 1))
    if not (largest.max() > found.noise and abs(moved - other).max() <= 1e-6 * largest.max()):
        return None
    return found if all(map(found.is_held, directions[largest > 1e-6 * largest.max()])) else None


def deflection_unit(structure: Structure, numbers: Numbers) -> Unit:
    """That of a deflection which is asked for: a span in feet does not sag in feet."""
    asked = (ask for ask in numbers.problem.scalars if ask.unit.dimension == LENGTH)
    own = (ask.unit for ask in asked if structure.deformation in ask.node.inputs)
    return next(own, None) or display_unit(LENGTH, numbers.problem.shown_system)


def is_one_beam(structure: Structure, places: Array) -> bool:
    return len(straight_runs(structure.layout, places)) == 1 and not structure.layout.segments[0].body.is_link


@figure_of(Structure, order=40)
def deflected_shape(structure: Structure, numbers: Numbers) -> Iterator[Figure]:
    """Not of members in one line that only stretch, which would hide each other."""
    places = numbers.entry(numbers.scope[structure.frame].points, 2)
    if is_one_beam(structure, places) or not (found := displacements(structure, numbers, np.eye(3))):
        return
    drawing = StructureDrawing(structure, numbers)
    canvas, moved = drawing.canvas, found(_SHARES)
    largest = float(norm(moved).max())
    if np.linalg.matrix_rank(np.vstack([drawing.actual - drawing.actual[0], *moved / largest]), 1e-6) < 2:
        return
    scale, curves = _LARGEST / largest, []
    draw_supports(drawing)
    for index in drawing.segments:
        start, end = drawing.ends_of(index)
        canvas.line([start, end], DASHED, "unloaded")
        shifts = np.array([drawing.view(each) for each in moved[:, index]])
        curves.append((np.linspace(start, end, len(_SHARES)) + scale * shifts).tolist())
    for curve in curves:
        canvas.line(curve, CURVE, "deflected")
    for index, segment in drawing.segments.items():
        for end in (0, -1) if segment.body.is_link else ():
            canvas.dot(curves[index][end], 2.6, WHITE)
    index, share, farthest = found.farthest()
    (start, end), shift = drawing.ends_of(index), scale * drawing.view(farthest)
    canvas.dot(spot := start + share * (end - start) + shift, 2.6, BLUE, part="farthest")
    canvas.label(amount(float(norm(farthest)), deflection_unit(structure, numbers)), (spot, shift), colour=BLUE)
    drawing.halves = [1.0] * len(drawing.halves)
    name_points(drawing)
    canvas.settle()
    drawing.view.draw_axes(canvas, canvas.bounds[0] + complex(24, -46))
    times = numeral(scale / drawing.scale, 2)
    note = f"Displacements are drawn {times} times their size, and the largest resultant is marked."
    yield canvas.figure(f"Deflected shape {structure.label}".rstrip(), f"{note} The unloaded shape is dashed.")
