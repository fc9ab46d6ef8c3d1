"""The ISO system of limits and fits, up to 500 mm. Where the standard has no value, the result is NaN."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from grader.mechanics.arrays import TIE, Array
from grader.mechanics.tables import table

LETTERS = (*"abcdefghjkmnprstuvxyz", "js")
GRADES = range(1, 19)
PREFERRED = {
    "loose running": "H11/c11",
    "free running": "H9/d9",
    "close running": "H8/f7",
    "sliding": "H7/g6",
    "locational clearance": "H7/h6",
    "locational interference": "H7/p6",
    "medium drive": "H7/s6",
    "force": "H7/u6",
}
"""On the hole basis, after ANSI B4.2. Two more, H7/k6 and H7/n6, share the name "locational transition"."""

INCH = 0.0254


def _read(file: str, column: str, size: Array) -> Array:
    """`size` is in mm. A range includes its upper end."""
    rows = table(file)
    ends = np.array([float(row["up_to_mm"]) for row in rows])
    values = np.array([*(float(row.get(column) or "nan") for row in rows), np.nan])
    return np.where(size > 0, values[np.searchsorted(ends, size)], np.nan)


def _grade(grade: int, size: Array) -> Array:
    return _read("tolerance_grades", f"IT{grade}", size)


def _listed(column: str, size: Array) -> Array:
    return _read("fundamental_deviations", column, size)


@dataclass(frozen=True)
class ToleranceClass:
    """Such as H7 or p6: capitals are for holes.

    The inch series is the metric one with its ranges at 25 mm to the inch, and its values rounded to 0.0001 in.
    """

    letter: str
    grade: int
    is_inch: bool = False

    def __str__(self) -> str:
        return f"{self.letter}{self.grade}"

    @property
    def is_hole(self) -> bool:
        return self.letter.isupper()

    @property
    def side(self) -> int:
        """The way that the tolerance runs from the fundamental deviation: 1 is up, and 0 is half each way."""
        if self.letter.lower() == "js":
            return 0
        return 1 if (self.letter.lower() <= "h") == self.is_hole else -1

    def _range(self, size: Array) -> Array:
        """In mm, less any round-off that would carry it past the end of a range."""
        return np.asarray(size * (25 / INCH if self.is_inch else 1000) * (1 - TIE))

    def _metres(self, micrometres: Array) -> Array:
        step = INCH / 1e4
        return np.asarray(np.round(micrometres * 1e-6 / step) * step if self.is_inch else micrometres * 1e-6) + 0.0

    def tolerance(self, size: Array) -> Array:
        at = self._range(size)
        return self._metres(np.where((at <= 1) & (self.grade >= 14), np.nan, _grade(self.grade, at)))

    def deviation(self, size: Array) -> Array:
        at = self._range(size)
        is_unused = (at <= 1) & (self.letter.lower() in ("a", "b") or (self.letter == "N" and self.grade > 8))
        return self._metres(np.where(is_unused, np.nan, self._of_hole(at) if self.is_hole else self._of_shaft(at)))

    def _of_shaft(self, size: Array) -> Array:
        listed = _listed(str(self) if self.letter == "j" else self.letter, size)
        return 0 * listed if self.letter == "k" and not 4 <= self.grade <= 7 else listed

    def _of_hole(self, size: Array) -> Array:
        """The shaft's, mirrored. Fine tight holes move by Δ, so that P7/h6 is the same fit as H7/p6."""
        if self.letter == "J":
            return _listed(str(self), size)
        mirrored = -_listed(self.letter.lower(), size)
        if self.side > 0:
            return mirrored
        if self.grade > (8 if self.letter in "KMN" else 7):
            return np.where(size > 3, {"K": np.nan, "N": 0.0}.get(self.letter, 1.0) * mirrored, mirrored)
        delta = _grade(self.grade, size) - _grade(self.grade - 1, size) if self.grade >= 3 else np.nan
        if str(self) == "M6":  # the standard's one exception
            delta = np.where(mirrored == -20, 11, delta)
        return np.asarray(mirrored + np.where(size > 3, delta, 0))
