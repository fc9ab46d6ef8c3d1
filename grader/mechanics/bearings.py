"""Rolling bearings: load, life and reliability, the equivalent load under thrust, and choice from a catalogue.

A life `x` is a multiple of the rating life.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from grader.mechanics.arrays import TIE, Array
from grader.mechanics.tables import table

EXPONENTS = {"ball": 3.0, "roller": 10 / 3}
ROTATION_FACTORS = {"inner_ring": 1.0, "outer_ring": 1.2}
USUAL_RATING_LIFE = 1e6 * math.tau
FIRST_X, FIRST_Y = 0.56, 1.63  # the middle of the table of thrust factors, where the iteration starts

# x0, theta and b, by the rating life of the maker who published them.
_WEIBULL = {USUAL_RATING_LIFE: (0.02, 4.459, 1.483), 90e6 * math.tau: (0.0, 4.48, 1.5)}

# Each shipped catalogue's kind, table, series and the prefix of its rating columns.
SHIPPED = {
    "02 deep-groove": ("ball", "ball_bearings_02", None, "deep_groove_"),
    "02 angular-contact": ("ball", "ball_bearings_02", None, "angular_contact_"),
    "02 cylindrical": ("roller", "roller_bearings", "02", ""),
    "03 cylindrical": ("roller", "roller_bearings", "03", ""),
}


def published_weibull(index: int, rating_life: Array) -> Array:
    """One of x0, theta and b; NaN for a rating life that has none."""
    matches = [abs(rating_life - life) <= TIE * life for life in _WEIBULL]
    return np.select(matches, [parameters[index] for parameters in _WEIBULL.values()], np.nan)


def exact_life(reliability: Array, x0: Array, theta: Array, b: Array) -> Array:
    """The life that this share of bearings reaches."""
    return x0 + (theta - x0) * np.log(1 / reliability) ** (1 / b)


def approximate_life(reliability: Array, x0: Array, theta: Array, b: Array) -> Array:
    return x0 + (theta - x0) * (1 - reliability) ** (1 / b)


def required_rating(load: Array, x: Array, life_factor: Array, exponent: Array) -> Array:
    return load * (x / life_factor) ** (1 / exponent)


def reliability(x: Array, load: Array, rating: Array, exponent: Array, x0: Array, theta: Array, b: Array) -> Array:
    return np.exp(-((np.maximum(x * (load / rating) ** exponent - x0, 0) / (theta - x0)) ** b))


@cache
def thrust_column(name: str) -> Array:
    return np.array([float(row[name]) for row in table("thrust_factors")])


def _interpolated(name: str, relative_thrust: Array) -> Array:
    return np.interp(relative_thrust, thrust_column("Fa_over_C0"), thrust_column(name))


def thrust_limit(relative_thrust: Array) -> Array:
    """e, at this Fa/C0."""
    return _interpolated("e", relative_thrust)


def _beyond_limit(load_ratio: Array, e: Array, beyond: Array, within: float) -> Array:
    return np.where(np.isnan(load_ratio + e), np.nan, np.where(load_ratio > e * (1 + TIE), beyond, within))


def radial_factor(load_ratio: Array, e: Array) -> Array:
    """X, at this Fa/(V Fr)."""
    return _beyond_limit(load_ratio, e, thrust_column("X2")[0], 1.0)


def thrust_factor(load_ratio: Array, e: Array, relative_thrust: Array) -> Array:
    """Y, at this Fa/(V Fr) and Fa/C0."""
    return _beyond_limit(load_ratio, e, _interpolated("Y2", relative_thrust), 0.0)


def equivalent_load(X: Array, V: Array, radial: Array, Y: Array, thrust: Array) -> Array:
    return X * V * radial + Y * thrust


def tabulated_load(V: Array, radial: Array, thrust: Array, C0: Array) -> Array:
    """The equivalent load on a ball bearing of this static rating."""
    ratio, e = thrust / (V * radial), thrust_limit(thrust / C0)
    return equivalent_load(radial_factor(ratio, e), V, radial, thrust_factor(ratio, e, thrust / C0), thrust)


@dataclass(frozen=True, eq=False)
class Catalogue:
    """`columns` has `bore` and `C10`, and perhaps `C0`, `OD` and `width`, in order of bore and then of rating."""

    name: str
    columns: Mapping[str, Array]
    kind: str | None = None

    @classmethod
    def of(cls, name: str, rows: Iterable[Mapping[str, float]], kind: str | None = None) -> Catalogue:
        ordered = sorted(rows, key=lambda row: (row["bore"], row["C10"]))
        return cls(name, {column: np.array([row[column] for row in ordered]) for column in ordered[0]}, kind)

    @cached_property
    def _ladder(self) -> dict[str, Array]:
        """The rows stronger than all before them. No other can be the first that is strong enough."""
        _, rows = np.unique(np.maximum.accumulate(self.columns["C10"]), return_index=True)
        return {name: values[rows] for name, values in self.columns.items()}

    def _rung(self, rating: Array) -> Array:
        """One past the end where no row will do."""
        return np.searchsorted(self._ladder["C10"], rating * (1 - TIE))

    def smallest_bore(self, rating: Array) -> Array:
        return np.append(self._ladder["bore"], np.nan)[self._rung(rating)]

    def has_bore(self, bore: Array) -> Array:
        """By row, along a new last axis."""
        return abs(self.columns["bore"] - np.expand_dims(bore, -1)) <= 1e-6 * self.columns["bore"]

    def entry(self, column: str, bore: Array, rating: Array) -> Array:
        """Of the bearing with this bore. Where there are several, of the first that has this rating."""
        fits = self.has_bore(bore)
        merit = fits * (1 + (self.columns["C10"] >= np.expand_dims(rating, -1) * (1 - TIE)))
        return np.where(fits.any(-1), self.columns[column][merit.argmax(-1)], np.nan)

    def settle(self, first_rating: Array, rating_for: Callable[[Array], Array]) -> tuple[Array, Array]:
        """Choose, find the rating needed at the choice's C0, and repeat until the choice stands.

        The choice never returns to or below a bearing that has proved too weak, so it cannot alternate for ever.
        Gives the last C0, and the last C10 where only that rule keeps the choice up (elsewhere zero).
        """
        C10, C0 = self._ladder["C10"], self._ladder["C0"]
        top = len(C10) - 1
        rung, floor = np.minimum(self._rung(first_rating), top), np.zeros((), int)
        while True:
            wanted = self._rung(rating_for(C0[rung]))
            floor = np.where(wanted > rung, rung + 1, floor)
            following = np.minimum(np.maximum(wanted, floor), top)
            if (following == rung).all():
                return C0[following], np.where(wanted < rung, C10[rung], 0.0)
            rung = following


@cache
def shipped_catalogue(name: str) -> Catalogue:
    kind, file, series, prefix = SHIPPED[name]
    rows = [
        {size: float(row[f"{size}_mm"]) / 1e3 for size in ("bore", "OD", "width")}
        | {rating: float(row[f"{prefix}{rating}_kN"]) * 1e3 for rating in ("C10", "C0")}
        for row in table(file)
        if row.get("series") == series
    ]
    return Catalogue.of(name, rows, kind)
