"""Array helpers. A batch may have any shape; vectors and segments are trailing axes, search candidates leading ones.

In memory the batch is kept innermost, so that numpy's loops run over the students and not over x, y and z.
That is why these stand in for `np.stack`, `np.cross` and `@`, which would undo it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

ROUND_OFF = 5e-13
TIE = 1e-9
_LARGE = 2000
_CELLS = 16
_BLOCK = 50_000  # values at a time: bounds memory, and stays in the processor's cache


def snap(value: Array, scale: Array, noise: Array | float = ROUND_OFF) -> Array:
    """Zero, where the value is only the round-off of sums of this scale."""
    return np.where(abs(value) <= noise * scale, 0.0, value)


def stack(parts: Sequence[Any], axis: int = -1) -> Array:
    shapes = {getattr(part, "shape", ()) for part in parts} - {()} or {()}
    joined = np.empty((len(parts), *(shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes))))
    for index, part in enumerate(parts):
        joined[index] = part
    order = list(range(1, joined.ndim))
    order.insert(axis % joined.ndim, 0)
    return joined.transpose(order)


def components(vector: Array) -> list[Array]:
    return [vector[..., index] for index in range(vector.shape[-1])]


def cross(a: Array, b: Array) -> Array:
    (ax, ay, az), (bx, by, bz) = components(a), components(b)
    return stack([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def join(a: Array, b: Array) -> Array:
    return stack(components(a) + components(b))


def product(a: Array, b: Array) -> Array:
    if b.ndim > a.ndim == 2 and b.size > _LARGE:
        return transposed(transform(a, transposed(b)))
    if a.ndim > b.ndim == 2 and a.size > _LARGE:
        return transform(b.T, a)
    return np.einsum("...ij,...jk->...ik", a, b)


def vectors(parts: Sequence[Array]) -> Array:
    """Components, three at a time, as an array (..., vectors, 3)."""
    joined = stack(parts)
    return joined.reshape(*joined.shape[:-1], -1, 3)


def norm(vector: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i->...", vector, vector))


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def transform(matrix: Array, vector: Array) -> Array:
    shared = vector.ndim + 1 - matrix.ndim  # the leading axes, along which the matrix is the same
    if shared < 1 or vector.size <= _LARGE:
        return np.einsum("...ij,...j->...i", matrix, vector)
    # With those axes as its columns this is one long matrix product, which is several times faster.
    columns = np.moveaxis(vector, range(shared), range(-1, -shared - 1, -1))
    rows = matrix @ columns.reshape(*columns.shape[:-shared], -1)
    rows = rows.reshape(*rows.shape[:-1], *columns.shape[-shared:])
    return np.moveaxis(rows, range(-1, -shared - 1, -1), range(shared))


def transposed(matrix: Array) -> Array:
    return np.swapaxes(matrix, -1, -2)


def length(a: Array, b: Array) -> Array:
    """`np.hypot` without its slow guard against overflow."""
    return np.sqrt(a * a + b * b)


def direction(a: Array, b: Array) -> tuple[Array, Array]:
    """A plane vector at unit length; (1, 0) for the zero vector."""
    size = length(a, b)
    return np.where(size == 0, 1.0, a / size), np.where(size == 0, 0.0, b / size)


def select(values: Array, index: Array, trailing: int = 0) -> Array:
    """Each member's own entry along an axis that has `trailing` more axes behind it."""
    axis, index = values.ndim - 1 - trailing, np.asarray(index)
    first = index.flat[0]
    if index.size == 1 or (index == first).all():
        entry = values[(..., first, *[slice(None)] * trailing)]
        if entry.shape[:axis] == index.shape or not index.shape:
            return entry
        return np.broadcast_to(entry, np.broadcast_shapes(entry.shape, np.shape(index) + entry.shape[axis:]))
    if axis == 0:
        return np.moveaxis(np.moveaxis(values, 0, -1).take(index, -1), range(trailing), range(-trailing, 0))
    members = np.indices(values.shape[:axis], sparse=True)
    return values[(*members, index)]


def leading(values: Array, ndim: int) -> Array:
    """The last axis moved in front of a batch of `ndim` axes."""
    return np.moveaxis(values.reshape(*[1] * (ndim + 1 - values.ndim), *values.shape), -1, 0)


def chosen(candidates: Array, index: Array) -> Array:
    """Each member's own entry along the leading axis."""
    full = np.broadcast_to(candidates, (len(candidates), *index.shape))
    return np.take_along_axis(full, index[None], 0)[0]


def best(keys: Iterable[Array]) -> Array:
    """The leading index with the greatest first key. Ties go to the next key, which is only then computed."""
    alive = np.array(True)
    for key in keys:
        scale = np.where(np.isfinite(key), abs(key), 0).max(0)
        key = np.where(alive & ~np.isnan(key), key, -np.inf)
        alive = alive & (key >= key.max(0) - TIE * scale)
        if (alive.sum(0) == 1).all():
            break
    return alive.argmax(0)


def _sampled(function: Callable[[Array], Array], ndim: int) -> Array:
    """At even steps over [0, 1]: a few at a time where the batch is large, as one search may run inside another."""
    grid = np.linspace(0, 1, _CELLS + 1).reshape(-1, *[1] * ndim)
    first = function(grid[:1])
    rows = max(1, _BLOCK // first.size)
    return np.concatenate([first, *(function(grid[start : start + rows]) for start in range(1, len(grid), rows))])


def highest(function: Callable[[Array], Array], ndim: int) -> Array:
    """The greatest value of a smooth function on [0, 1], from a parabola through its best samples."""
    sampled = _sampled(function, ndim)
    index = sampled.argmax(0)
    below, top, above = (chosen(sampled, np.clip(index + step, 0, _CELLS)) for step in (-1, 0, 1))
    return np.where((top > below) & (index < _CELLS), top + (above - below) ** 2 / (8 * (2 * top - above - below)), top)


def maxima(function: Callable[[Array], Array], ndim: int) -> Array:
    """Where on [0, 1] a smooth function has its highest peaks, the ends included, along a leading axis.

    Two are followed, if there are two, because the sampling cannot tell which of nearly equal peaks is higher.
    """
    sampled = _sampled(function, ndim)
    padded = np.pad(sampled, [(1, 1)] + [(0, 0)] * (sampled.ndim - 1), constant_values=-np.inf)
    peaks = (sampled > padded[:-2]) & (sampled >= padded[2:])
    order = np.argsort(np.where(peaks, -sampled, np.inf), 0, kind="stable")[:2]
    several = peaks.sum(0) > 1
    order = np.where(several, order, order[:1]) if several.any() else order[:1]
    x, top = order / _CELLS, np.take_along_axis(sampled, order, 0)
    sides = np.array([-1.0, 1.0]).reshape(2, *[1] * x.ndim)
    for halving in range(1, 14):
        trials = np.clip(x + sides / (_CELLS * 2**halving), 0, 1)
        for trial, value in zip(trials, function(trials), strict=True):
            higher = value > top + 1e-14 * abs(top)
            x, top = np.where(higher, trial, x), np.where(higher, value, top)
    # Comparing values places a flat peak only to the square root of round-off; a parabola does far better.
    h = 1e-5
    below, above = function(np.clip(x + sides * h, 0, 1))
    shift = h / 2 * (above - below) / (2 * top - above - below)
    return np.where((x > h) & (x < 1 - h) & (abs(shift) < h), x + shift, x)
