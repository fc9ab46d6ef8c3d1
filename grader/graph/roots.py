"""Batched root finding. Each member of a batch gets the root that it would get alone, or NaN."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from grader.graph.nodes import Array

Sides = Callable[[Array], tuple[Array, Array]]
"""Both sides of a condition at trial values, which may have one more axis in front than the batch."""
Steps = Callable[[Array], Sequence[Array]]
"""The two sides, and then every number that is worked out on the way to them."""
Bounds = tuple[Array, Array] | None

# Spread so wide that a kink anywhere in engineering's range of SI values shows.
_FIRST_PROBES = np.array([0.0, 1e-15, 1.1, 1.21e15])  # the last three in equal ratios
_LINE_PROBES = np.array([-1.3e12, -1.1e6, -0.9, -1.2e-6, 0.7e-6, 0.8e6, 1.7e12])
# Two points a decade over that range, and fewer beyond; the fine grid is for those with no root on the coarse one.
_COARSE_GRID = 1.013 * 10 ** np.r_[-15:-6:3, -6:10:0.5, 10:19:2]
_FINE_GRID = 1.013 * np.logspace(-15, 18, 33 * 6 + 1)
# An angle's roots and poles repeat within one turn, so that is crossed in steps of 5°.
_ANGLE_GRID = np.sort(np.r_[_COARSE_GRID, np.radians(np.arange(4.9, 370, 5))])
_NEARBY_GRID = np.array([1 / 300, 1 / 20, 1 / 4, 1 / 1.7, 1 / 1.15, 1.15, 1.7, 4, 20, 300])
_AROUND_GRID = 1.013 * np.geomspace(1e-3, 1e4, len(_FINE_GRID))
ROUND_OFF = 1e-12
_TWINS = 0.005  # roots that are closer than this count as one
_BLOCK = 50_000  # trial values at a time: bounds memory, and stays in the processor's cache
_LEAST_CLIMB = 4
# Published fits meet with small steps (the size factor at 51 mm), and a root inside such a step is accepted.
_LARGEST_STEP = 2e-3


def column(values: Array, ndim: int) -> Array:
    """Trial values along a new axis in front of the batch."""
    return values.reshape(-1, *[1] * ndim)


def _residual(sides: Sides, x: Array) -> Array:
    return np.subtract(*sides(x)) + 0 * x


def find_root(
    sides: Sides,
    ndim: int,
    bounds: Bounds = None,
    near: Array | None = None,
    angle: bool = False,
    steps: Steps | None = None,
) -> Array:
    """A linear condition's one solution; otherwise the smallest that is positive, or within the bounds; otherwise 0."""
    probes, grids = column(_FIRST_PROBES, ndim), _grids(ndim, bounds, near, angle)
    left, right, *between = (steps or sides)(probes)
    left, right, _ = np.broadcast_arrays(left, right, probes)
    root = _power_root(sides, left, right, between, grids[0]) if steps else np.full(left.shape[1:], np.nan)
    if not np.isnan(root).any():
        return root
    noise = ROUND_OFF * abs(left[0])
    at_zero = (abs(left[0] - right[0]) <= noise) & np.isfinite(noise)
    on_line, varies = _line_root(sides, left, right, at_zero)
    linear = ~np.isnan(on_line)
    root = np.where(np.isnan(root) & (within(on_line, bounds) if bounds else True), on_line, root)
    for grid in grids:
        if (pending := np.array(np.isnan(root) & ~linear)).any():
            for found in _scan(sides, grid, pending):
                root = np.where(np.isnan(root), found, root)
                pending &= np.isnan(root)
    if (zero := at_zero & varies & ~linear & (within(np.zeros(()), bounds) if bounds else True)).any():
        # Round-off can make a sign change just beside a root at zero.
        beside = (abs(_residual(sides, root / 2)) <= noise) | (abs(root) <= (_slack(bounds) if bounds else 0))
        root = np.where(zero & (np.isnan(root) | beside), 0.0, root)
    return root


def _is_power(values: Array) -> Array:
    _, low, middle, high = values
    first, second = middle / low, high / middle
    return ((low == middle) & (middle == high)) | ((first > 0) & (abs(second / first - 1) < 1e-7))


def _power_root(sides: Sides, left: Array, right: Array, between: Sequence[Array], grid: Array) -> Array:
    """The one positive root where every step is c xⁿ, if the grid would reach it. Most sizing is like that.

    The sides alone could hide a bump between the probes; the steps cannot. A sum, a greatest or a least of two powers
    that meets a power three times is that power, and a comparison of two that is alike at both ends is so throughout.
    """
    exponent = np.log(left[3] / left[2] * (right[2] / right[3])) / np.log(_FIRST_PROBES[3] / _FIRST_PROBES[2])
    root = _FIRST_PROBES[2] * (right[2] / left[2]) ** (1 / exponent)
    sure = (abs(exponent) > 0.01) & (left[2] * right[2] > 0)
    sure = sure & (grid[0] > _FIRST_PROBES[1]) & (grid[0] < root) & (root < np.minimum(grid[-1], _FIRST_PROBES[3]))
    for values in (left, right, *between):
        if sure.any():
            sure = sure & _is_power(np.broadcast_to(values, (len(left), *np.shape(values)[1 - left.ndim :])))
    if not sure.any():
        return np.full(sure.shape, np.nan)
    left, right = sides(root)
    return np.where(sure & (abs(right / left - 1) < 1e-11), root * (right / left) ** (1 / exponent), np.nan)


def _line_root(sides: Sides, left: Array, right: Array, at_zero: Array) -> tuple[Array, Array]:
    """From the sides at the first probes: the root where the condition is linear, and whether it varies at all."""
    values, size, ndim = left - right, abs(left) + abs(right), at_zero.ndim
    bend = values[2] - values[0] - (values[3] - values[0]) * (_FIRST_PROBES[2] / _FIRST_PROBES[3])
    if not (at_zero | (abs(bend) <= 1e-6 * (size[0] + size[2]))).any():
        return np.full(at_zero.shape, np.nan), np.array(True)
    more = np.broadcast_arrays(*sides(column(_LINE_PROBES, ndim)), column(_LINE_PROBES, ndim), values[0])
    noise, intercept = ROUND_OFF * abs(left[0]), np.where(at_zero, 0, values[0])
    left, right, _ = np.broadcast_arrays(left[::2], right[::2], more[0][0])
    left, right = np.concatenate([more[0], left]), np.concatenate([more[1], right])
    probes, values = column(np.r_[_LINE_PROBES, _FIRST_PROBES[::2]], ndim), left - right
    slope = (values[-3] - values[0]) / (probes[-3] - probes[0])
    miss = abs(values - intercept - slope * probes) - noise
    # A condition that holds whatever the value has no solution to speak of.
    varies = np.asarray((abs(values) > ROUND_OFF * abs(left)).any(0))
    linear = (miss <= 1e-9 * (abs(slope * probes) + abs(intercept))).all(0) & np.isfinite(slope) & (slope != 0) & varies
    return np.where(linear, -intercept / slope, np.nan) + 0.0, varies


def other_roots(sides: Sides, root: Array, bounds: Bounds, angle: bool) -> Iterator[Array]:
    """Those besides `root`, in rising order, within the bounds or else positive; an angle's, within one turn."""
    if angle and not bounds:
        bounds = np.zeros(()), np.array(math.tau - 1e-6)
    if bounds:
        grid = _across(bounds, root.ndim, 145)
    else:
        grid = np.where(root == 0, column(_FINE_GRID, root.ndim), abs(root) * column(_AROUND_GRID, root.ndim))
    # The known root gets a cell to itself, where it can hide no other.
    beside = root * column(np.array([1 - _TWINS, 1 + _TWINS]), root.ndim)
    grid = np.sort(np.concatenate([grid + 0 * root, np.clip(beside, *bounds) if bounds else abs(beside)]), 0)
    for found in _scan(sides, grid, np.isfinite(root)):
        # Where the condition holds all the way between the two, it is one root, or a stretch.
        left, right = sides((found + root) / 2)
        apart = (abs(found - root) > _TWINS * abs(root)) & ~(abs(left - right) <= ROUND_OFF * abs(left))
        yield np.where(apart, found, np.nan)
    yield _end_of_stretch(sides, grid, root)


def _end_of_stretch(sides: Sides, grid: Array, root: Array) -> Array:
    """The last trial value at which the condition holds outright, as it does all along a step of `round_up`."""
    left, right, _ = np.broadcast_arrays(*sides(grid), grid)
    miss = abs(left - right)
    holds = (miss <= ROUND_OFF * abs(left)) & np.isfinite(miss) & (abs(grid - root) > 2 * _TWINS * abs(root))
    # Beside zero, round-off alone makes a stretch; a true one ends abruptly.
    ends = (np.roll(miss, -1, 0) > 1e-6 * abs(right)) & (right != 0)
    return np.fmax.reduce(np.where(holds & (ends | (root != 0)), grid, np.nan))


def _slack(bounds: tuple[Array, Array]) -> Array:
    return 1e-12 * abs(bounds[1] - bounds[0])


def within(x: Array, bounds: tuple[Array, Array]) -> Array:
    return (x >= bounds[0] - _slack(bounds)) & (x <= bounds[1] + _slack(bounds))


def _across(bounds: tuple[Array, Array], ndim: int, count: int) -> Array:
    (low, high), fraction = bounds, column(np.linspace(-1e-13, 1 + 1e-13, count), ndim)
    spans_decades = (low > 0) & (high > 20 * low)
    return np.where(spans_decades, low * (high / low) ** fraction, low + (high - low) * fraction)


def _grids(ndim: int, bounds: Bounds, near: Array | None, angle: bool) -> list[Array]:
    if bounds:
        return [_across(bounds, ndim, 65)]
    if near is not None:
        return [abs(near) * column(_NEARBY_GRID, ndim)]
    return [column(_ANGLE_GRID if angle else _COARSE_GRID, ndim), column(_FINE_GRID, ndim)]


def _at(values: Array, index: Array) -> Array:
    return np.take_along_axis(values, index[None], 0)[0]


def _cells(values: Array) -> tuple[Array, Array, Array]:
    """The cells where the sign changes, where the condition starts or stops having a value, and where a dip starts.

    The last two may hide roots: a tube's wall just thicker than nothing, or two roots close together.
    """
    sign, size, invalid = np.sign(values), abs(values), np.isnan(values)
    crossing = (sign[:-1] != 0) & (sign[:-1] * sign[1:] <= 0)
    dip = np.zeros_like(crossing)
    dip[:-1] = (size[1:-1] < (1 - 1e-9) * size[:-2]) & (size[1:-1] <= size[2:]) & ~crossing[1:] & ~crossing[:-1]
    return crossing, invalid[:-1] != invalid[1:], dip


def _bracket(grid: Array, values: Array, cell: Array, dip: Array) -> Array:
    grid, end = np.broadcast_to(grid[: len(values)], values.shape), cell + 1 + _at(dip, cell)
    return np.stack([_at(grid, cell), _at(grid, end), _at(values, cell), _at(values, end)])


def _scan(sides: Sides, grid: Array, wanted: Array) -> Iterator[Array]:
    """The root, or NaN, in each suspect cell in turn. The caller strikes from `wanted` those that it is done with."""
    residual, rows = partial(_residual, sides), max(1, _BLOCK // wanted.size)
    values, cell = residual(grid[: max(rows, 2)]), np.array(-1)
    for _ in range(10):
        while True:
            crossing, edge, dip = _cells(values)
            suspects = (crossing | edge | dip) & (column(np.arange(len(dip)), wanted.ndim) > cell)
            # The grid is climbed only as far as is needed. Whether its last cell starts a dip is not yet known.
            if len(values) == len(grid) or (suspects[:-1].any(0) | ~wanted).all():
                break
            starts = range(len(values), min(len(values) + _LEAST_CLIMB, len(grid)), rows)
            values = np.concatenate([values, *(residual(grid[start : start + rows]) for start in starts)])
        pending = wanted & suspects.any(0)
        if not pending.any():
            break
        cell = np.where(pending, suspects.argmax(0), np.maximum(cell, 0))
        bracket = _bracket(grid, values, cell, dip)
        spread = np.fmin(abs(bracket[2]), abs(bracket[3]))
        bracket = _zoom(residual, bracket, pending)
        crosses = bracket[2] * bracket[3] <= 0
        x = np.where(crosses, _refine(residual, bracket, pending & crosses), bracket[:2].mean(0))
        # A pole changes sign too, so the condition itself has the last word.
        left, right = sides(x)
        allowed = np.where(crosses, _LARGEST_STEP, 1e-12) * np.minimum(abs(left), abs(right))
        holds = abs(left - right) <= np.fmax(allowed, np.where(crosses, 1e-7, 1e-12) * spread)
        yield np.where(pending & holds & np.isfinite(left - right), x, np.nan)
        if not wanted.any():
            break


def _zoom(residual: Callable[[Array], Array], bracket: Array, pending: Array) -> Array:
    """Look closer until a change of sign shows or nothing is left to see; and once at least, as one may hide three."""
    fraction = column(np.linspace(0, 1, 9), pending.ndim)
    for count in range(14):
        pending = pending & ~((bracket[2] * bracket[3] <= 0) & bool(count))
        if not pending.any():
            break
        grid = bracket[0] + (bracket[1] - bracket[0]) * fraction
        values = residual(grid)
        crossing, edge, dip = _cells(values)
        suspects = np.where(crossing.any(0), crossing, edge | dip)
        pending = pending & suspects.any(0)
        bracket = np.where(pending, _bracket(grid, values, suspects.argmax(0), dip), bracket)
    return bracket


def _refine(residual: Callable[[Array], Array], bracket: Array, pending: Array) -> Array:
    """Chandrupatla's method: inverse quadratic interpolation where it is safe, and bisection elsewhere."""
    a, b, fa, fb = bracket
    best = np.where(abs(fa) < abs(fb), a, b)
    floor = 1e-17 * abs(b - a)
    t = np.full(a.shape, 0.5)
    pending = pending & (fa != 0) & (fb != 0)
    for _ in range(70):
        if not pending.any():
            break
        x = np.where(pending, a + t * (b - a), best)
        fx = residual(x)
        kept = np.sign(fx) == np.sign(fa)
        c, fc = np.where(kept, a, b), np.where(kept, fa, fb)
        a, fa, b, fb = x, fx, np.where(kept, b, a), np.where(kept, fb, fa)
        best = np.where(pending, np.where(abs(fa) < abs(fb), a, b), best)
        least = (4e-16 * abs(best) + floor) / abs(b - a)
        pending = pending & (least < 0.5) & (fa != 0) & ~np.isnan(fa)
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        t = np.clip(np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5), least, 1 - least)
    return best
