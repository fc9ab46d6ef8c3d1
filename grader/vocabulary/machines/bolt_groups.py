"""Like bolts or rivets that share an eccentric load in their plane."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import numpy as np

from grader.errors import spec_error
from grader.graph.nodes import Array, Fault, Node, Slip, Step
from grader.mechanics.arrays import snap
from grader.mechanics.fasteners import worst_among
from grader.units import AREA, FORCE, LENGTH, RATIO
from grader.vocabulary.core.arguments import as_tuple
from grader.vocabulary.core.model import Model, plumbing
from grader.vocabulary.core.sums import sum_template
from grader.vocabulary.core.values import Point, attribute
from grader.vocabulary.core.words import ForceVector, Moment, word
from grader.vocabulary.machines.groups import AS_COMPLEX, TOPIC, Group, GroupPlace, are_zero, group_load, require_flat

NOT_SHARED = Slip("load_not_shared", "the whole load on one fastener", "The fasteners share the load.")
EQUAL_SHARES = Slip(
    "moment_shared_equally", "the moment shared equally", "A bolt's share of the moment depends on how far out it is."
)


def _sum_of_squares(xbar: Array, ybar: Array, *coordinates: Array) -> Array:
    return np.asarray(sum((value - (xbar, ybar)[index % 2]) ** 2 for index, value in enumerate(coordinates)))


def _squares_formula(xbar: float, ybar: float, *coordinates: float) -> str:
    """Like terms are counted, as a pattern has few different ones."""
    terms: dict[str, list[int]] = {}
    for index, value in enumerate(coordinates):
        if abs(offset := value - (xbar, ybar)[index % 2]) > 1e-9:
            terms.setdefault(f"{index % 2} {abs(offset):.8g}", []).append(index)
    squares = (
        rf"{len(like)} \cdot " * (len(like) > 1) + rf"\left(#{like[0] + 3} - #{like[0] % 2 + 1}\right)^2"
        for like in terms.values()
    )
    return " + ".join(squares) or "0"


def _worst(Fx: Array, Fy: Array, T: Array, squares: Array, centre: Array, *places: Array) -> Array:
    turning = np.where(T == 0, 0.0, T / squares)
    return worst_among(lambda place: abs((Fx + 1j * Fy) / len(places) + 1j * turning * (place - centre)), places)


def _miss(place: Array, *places: Array) -> Array:
    distances = np.array(np.broadcast_arrays(*(abs(place - each) for each in places)))
    return np.where(distances.min(0) == 0, 0.0, distances.min(0) / distances.max(0))


def _check_apart(_: Array, *places: Array) -> Iterator[Fault]:
    for first, second in combinations(places, 2):
        yield Fault(np.asarray(abs(first - second) < 1e-9), "two bolts of this group are at the same place")


def _check_resisted(_: Array, T: Array, r: Array, squares: Array) -> Iterator[Fault]:
    yield Fault(np.asarray((T != 0) & (squares == 0)), "one bolt alone cannot resist a moment")


_MEAN = Step(
    "centroid",
    lambda *values: snap(reduce(np.add, values) / len(values), sum(map(abs, values))),
    LENGTH,
    formula=lambda *values: rf"\frac{{{sum_template('#i', values)}}}{{{len(values)}}}",
)
_SQUARES = Step("sum of the squares of the radii", _sum_of_squares, AREA, r"\Sigma r^2", _squares_formula)
_PRIMARY = Step(
    "primary shear on each bolt",
    lambda V, count: V / count,
    FORCE,
    formula=r"\frac{#V}{#count}",
    slips=((NOT_SHARED, lambda V, count: V),),
    unsigned=True,
)
_SECONDARY = Step(
    "secondary shear",
    lambda T, r, squares: np.where(T == 0, 0.0, abs(T) * r / squares),
    FORCE,
    formula=r"\frac{\left|#T\right| \cdot #r}{#squares}",
    check=_check_resisted,
    unsigned=True,
)
_WORST, _MISS = plumbing("critical bolt", _worst), plumbing("miss", _miss, RATIO)
_APART = plumbing("bolts apart", lambda *places: np.zeros(()), RATIO, check=_check_apart)


def _equal_share(T: Array, r: Array, count: Array) -> Array:
    return np.asarray(abs(T) / (count * r))


@dataclass(eq=False)
class BoltGroup(Group):
    noun = "a bolt group"
    points: list[Point]

    @property
    def places(self) -> list[Node]:
        return [AS_COMPLEX(point.x, point.y) for point in self.points]

    def centre(self, axis: int) -> Node:
        return _MEAN(*(point.parts[axis] for point in self.points))

    def direct(self) -> Node:
        return _PRIMARY(self.shear, self.model.number(len(self.points)))

    def turning(self, radius: Node) -> Node:
        node = _SECONDARY(self.torque, radius, self.sum_r2)
        node.may_be(EQUAL_SHARES, _equal_share, self.torque, radius, self.model.number(len(self.points)))
        return node

    def worst(self) -> Node:
        force = self.load.force
        return _WORST(force.x, force.y, self.torque, self.sum_r2, AS_COMPLEX(self.xbar, self.ybar), *self.places)

    def miss(self, place: Node) -> Node:
        return _MISS(place, *self.places)

    def place(self, x: Node, y: Node, name: str) -> GroupPlace:
        return GroupPlace(self, x, y, name)

    @attribute
    def sum_r2(self) -> Node:
        """The sum of the squares of the bolts' distances from the centroid."""
        return self.own(_SQUARES(self.xbar, self.ybar, *(part for point in self.points for part in point.parts[:2])))

    @attribute
    def F_max(self) -> Node:
        """The resultant on the most heavily loaded bolt. Pass it to `shear_joint` for the stresses."""
        return self.critical.resultant


@word(TOPIC)
def bolt_group(
    model: Model,
    *bolts: Point | tuple[Point, ...],
    force: ForceVector | None = None,
    at: Point | None = None,
    moment: Moment | None = None,
) -> BoltGroup:
    """Bolts or rivets of one size at these points of the xy plane, holding a rigid plate.

    The `force` acts `at` a point, or else through the centroid. A `moment` is positive counterclockwise.
    """
    points = [point for each in bolts for point in as_tuple(each)]
    require_flat(model, points, "bolts")
    load = group_load(model, force, at, moment)
    if not are_zero(model, load.force.z, *([at.z] if at else [])):
        raise spec_error("a bolt group takes only a load in its own plane, xy", help="see `tipping_bracket`")
    group = BoltGroup(model, load, points)
    model.always_checked.append(_APART(*group.places))
    return group
