"""The normal distribution."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from grader.mechanics.arrays import Array

_FARTHEST = 37.0  # standard deviations; the tail beyond is under 1e-299


@cache
def _scaled_tail() -> Callable[[Array], Array]:
    """The tail beyond z over its bell-shaped decay, which is smooth in t = 3/(3 + z). numpy has no erfc."""

    def exact(t: Array) -> Array:
        return np.array([math.erfc(z / math.sqrt(2)) / 2 * math.exp(z * z / 2) for z in 3 / t - 3]) / t

    return np.polynomial.Chebyshev.interpolate(exact, 24, domain=[3 / (3 + _FARTHEST), 1])


def normal_below(z: Array) -> Array:
    """The share of a standard normal population below z, to twelve figures also far out in the lower tail."""
    t = 3 / (3 + np.minimum(abs(z), _FARTHEST))
    tail = _scaled_tail()(t) * t * np.exp(-z * z / 2)
    return np.where(z > 0, 1 - tail, tail)
