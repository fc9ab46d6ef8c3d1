"""Static curves of a shaft under weights, its own among them, which stand in for the shape that it whirls in."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Node, Step
from grader.mechanics.arrays import stack
from grader.units import ANGULAR_SPEED, FORCE, FORCE_PER_LENGTH, LENGTH, MASS, MOMENT, RATIO
from grader.vocabulary.core.model import Model, plumbing, stated
from grader.vocabulary.core.sums import in_pairs
from grader.vocabulary.core.values import Point, Vector
from grader.vocabulary.structures.assembly import assembly
from grader.vocabulary.structures.bodies import Body, PointLoad, coordinates
from grader.vocabulary.structures.directions import require_aligned, unit_direction
from grader.vocabulary.structures.imposed import WEIGHT_PER_LENGTH
from grader.vocabulary.structures.positions import at_place
from grader.vocabulary.structures.stiffness import DEFLECTION_ALONG, deflection_along
from grader.vocabulary.structures.structure import Structure

Weights = tuple[tuple[Point, Node], ...]

_PIECES = 12  # of the whole shaft; each has its weight lumped at its two Gauss points
_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))
_SAG = 1e-3  # m: a whirling load is the weight times the deflection over this, which cancels


def _lowest(g: Array, weights: Array, *curves: Array) -> Array:
    """Rayleigh's quotient errs high. Every second curve is bent by the whirling of the one before it."""
    pairs = in_pairs(curves)
    quotients = [(weights * first * second).sum(-1) / (weights * second**2).sum(-1) for first, second in pairs]
    return np.sqrt(g * np.minimum.reduce(np.broadcast_arrays(*quotients)) / _SAG)


def _check_reversal(spread: Array, *_: Array) -> Iterator[Fault]:
    message = "the weights beyond a bearing are reversed for Rayleigh's method, which not every course does"
    yield Fault(spread > 0, message, "state `alternate = true`, or `false` to let them all hang", warning=True)


_PER_LENGTH = stated("weight per length", FORCE_PER_LENGTH, "w", positive=True)
_SENSE = plumbing("sense of a weight", lambda moved: np.where(moved < 0, -1.0, 1.0), RATIO)
_ROW = plumbing("along the shaft", lambda *values: stack(values))
_TOGETHER = plumbing("weights and curves", lambda *rows: rows)
_REVERSAL = plumbing("reversed weights", lambda *senses: np.ptp(stack(senses), axis=-1), check=_check_reversal)
ALONE = replace(DEFLECTION_ALONG, title="deflection under its weight alone", unsigned=True)
TOGETHER = replace(ALONE, title="deflection under all the weights")
ALTERNATED = replace(ALONE, title="deflection under all the weights, with those beyond a bearing reversed")
BARE_SPEED = Step(
    "critical speed of the bare shaft, by Rayleigh's method with the curve refined once",
    lambda g, rows: _lowest(g, *rows),
    ANGULAR_SPEED,
    r"\omega_s",
)
OWN_WORK = Step(
    "integral of the shaft's weight times its deflection", lambda rows: (rows[0] * rows[1]).sum(-1), MOMENT, "I_1"
)
OWN_INERTIA = Step(
    "integral of the shaft's weight times its deflection squared",
    lambda rows: (rows[0] * rows[1] ** 2).sum(-1),
    MOMENT * LENGTH,
    "I_2",
)


class Shaft:
    """`per_length` is its mass or weight, where that is stated in place of a density."""

    def __init__(self, model: Model, body: Body, g: Node, per_length: Node | None, alternate: bool | None) -> None:
        self.model, self.body, self.g, self.alternate = model, body, g, alternate
        self.span = model.graph.span
        if per_length and per_length.dimension == MASS / LENGTH:
            per_length = op.multiply(per_length, g)
        self.per_length = per_length and _PER_LENGTH(per_length)
        self._places = np.array([coordinates(model.nominal(), point) for point in body.points])
        self.across = self._across()

    def _across(self) -> Vector:
        """Along y where that lies across the shaft, as a section's own `I` is for bending that way."""
        reach = np.ptp(self._places, axis=0)
        index = next((index for index in (1, 0, 2) if reach[index] <= 1e-9 * reach.max()), None)
        if index is None or self.body.is_link or np.linalg.matrix_rank(np.diff(self._places, axis=0), 1e-6) > 1:
            raise spec_error("a whirling shaft is a straight `bar` in a plane of the axes", help="lay it along x")
        across = self.model.vector(*-np.eye(3)[index])
        for start, end in pairwise(self.body.points):
            axis = unit_direction(self.model, "shaft", end - start)
            require_aligned(self.model, axis, across, "the shaft must keep its direction", self.span, parallel=False)
        return across

    def _moved(self, point: Point, loads: Weights, sense: Node | None = None) -> Node:
        def build() -> Structure:
            no_couple = self.model.vector(0, 0, 0, MOMENT)
            forces = [PointLoad(at, self.across * size, None, no_couple, self.span) for at, size in loads]
            structure = Structure(self.model, group, forces)
            structure.label = "under the weights at rest"
            return structure

        group = assembly(self.model).group_at(point, self.span)
        if self.body not in group:
            raise spec_error(f"{point} is not on {self.body}", self.span, "declare the shaft with `body`")
        along = self.across * sense if sense else self.across
        return deflection_along(self.model.once((Shaft, group, self.across, loads), build), point, along)

    def _sense(self, point: Point) -> Node:
        """A push anywhere bends each span against the next, as whirling does."""
        push = ((self._stations[0][0], self.model.number(1, FORCE)),)
        return self.model.once((self, point), lambda: _SENSE(self._moved(point, push)))

    def _alternated(self, weights: Weights) -> Weights:
        return tuple((point, op.multiply(self._sense(point), size)) for point, size in weights)

    @cached_property
    def _stations(self) -> list[tuple[Point, int, float]]:
        """Each with its segment, and its share of that segment's length."""
        lengths = np.linalg.norm(np.diff(self._places, axis=0), axis=1)
        found = []
        for index, (start, end) in enumerate(pairwise(self.body.points)):
            count = math.ceil(_PIECES * lengths[index] / lengths.sum() - 1e-9) or 1
            shares = [(piece + offset) / count for piece in range(count) for offset in _GAUSS]
            points = (start + (end - start) * self.model.number(share) for share in shares)
            found += [(Point(point.parts), index, 0.5 / count) for point in points]
        return found

    @cached_property
    def _own_weights(self) -> Weights:
        def lumped(point: Point, index: int, share: float) -> Node:
            body = self.body
            w = self.per_length or WEIGHT_PER_LENGTH(
                body.materials[index].need("density"), self.g, body.sections[index].A
            )
            length = op.multiply((body.points[index + 1] - body.points[index]).magnitude, self.model.number(share))
            return op.multiply(at_place(self.model, w, lambda origin: (point - origin).magnitude), length)

        return tuple((station[0], lumped(*station)) for station in self._stations)

    def _curve(self, loads: Weights) -> list[Node]:
        return [self._moved(point, loads) for point, _ in self._own_weights]

    def alone(self, point: Point, weight: Node) -> Node:
        return ALONE(*self._moved(point, ((point, weight),)).inputs)

    def together(self, point: Point, weights: Weights, own_mass: bool) -> Node:
        """Along the weight that is at the point."""
        weights += self._own_weights if own_mass else ()
        if self.alternate is False:
            return TOGETHER(*self._moved(point, weights).inputs)
        senses = [self._sense(at) for at, _ in weights]
        nominal = self.model.nominal()
        step = TOGETHER if len({float(np.ravel(nominal[each])[0]) for each in senses}) == 1 else ALTERNATED
        node = step(*self._moved(point, self._alternated(weights), self._sense(point)).inputs)
        if self.alternate is None:
            node.guards = (doubt := _REVERSAL(*senses),)
            doubt.span = self.span
        return node

    def _rows(self, *curves: Sequence[Node]) -> Node:
        return _TOGETHER(*(_ROW(*row) for row in ([size for _, size in self._own_weights], *curves)))

    def own_sums(self, weights: Weights) -> tuple[Node, Node]:
        """The shaft's own part of ΣWy and ΣWy²."""
        rows = self._rows([self.together(point, weights, True) for point, _ in self._own_weights])
        return OWN_WORK(rows), OWN_INERTIA(rows)

    @cached_property
    def bare_speed(self) -> Node:
        """On soft supports the spans may whirl together, so both patterns of weights are tried."""
        curves, sag = [], self.model.number(_SAG, LENGTH)
        for loads in (self._own_weights, self._alternated(self._own_weights)):
            first = self._curve(loads)
            whirling = (
                (point, op.multiply(size, op.divide(y, sag)))
                for (point, size), y in zip(self._own_weights, first, strict=True)
            )
            curves += [first, self._curve(tuple(whirling))]
        return BARE_SPEED(self.g, self._rows(*curves))
