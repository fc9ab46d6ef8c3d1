"""How three dimensions are laid on the page: flat where a problem is planar, and oblique otherwise."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from grader.graph.nodes import Array
from grader.report.drawings.canvas import GREY, Canvas, Pen
from grader.report.drawings.space import heading

AXES = np.eye(3)
# Where the axis that points at the reader may be drawn.
_DEPTHS = (-0.56 - 0.42j, 0.56 - 0.42j, -0.36 - 0.56j, -0.64 - 0.26j)
_MORE_DEPTHS = (0.36 - 0.56j, 0.64 - 0.26j, -0.8 - 0.4j, 0.8 - 0.4j)
_MOST_COMPARED = 12
_AXIS_PEN = Pen(GREY, 1)


def axis_of(vector: Array) -> int | None:
    """The axis that a vector lies along, if any."""
    sizes = [abs(part) for part in vector.tolist()]
    return sizes.index(max(sizes)) if max(sizes) > (1 - 1e-7) * sum(sizes) else None


def direction_name(vector: Array) -> str:
    if (axis := axis_of(vector)) is not None:
        return ("+" if vector[axis] > 0 else "−") + "xyz"[axis]
    parts = np.round(vector / np.linalg.norm(vector), 2) + 0.0
    return "(" + ", ".join(f"{part:g}" for part in parts).replace("-", "−") + ")"


def spanned(vectors: Sequence[Array]) -> set[int]:
    """The axes along which any of the vectors has a component."""
    sizes = np.abs(np.reshape(vectors, (-1, 3)))
    return set(np.flatnonzero((sizes > 1e-7 * sizes.max(1, keepdims=True)).any(0)).tolist())


@dataclass(frozen=True)
class View:
    """`right` and `up` are axes. `depth` is where a unit step towards the reader goes: nowhere in a flat view."""

    right: int
    up: int
    depth: complex = 0j

    @property
    def is_flat(self) -> bool:
        return not self.depth

    @property
    def third(self) -> int:
        return 3 - self.right - self.up

    @cached_property
    def outward(self) -> Array:
        """The unit vector towards the reader, which keeps the axes right-handed."""
        return np.asarray(np.cross(AXES[self.right], AXES[self.up]))

    @cached_property
    def eye(self) -> Array:
        """Along the line of sight, towards the reader. A surface is seen if its normal has a part this way."""
        return np.asarray(self.outward - self.depth.real * AXES[self.right] - self.depth.imag * AXES[self.up])

    def __call__(self, vector: Array) -> complex:
        parts: list[float] = vector.tolist()
        towards = parts[self.third] if (self.up - self.right) % 3 == 1 else -parts[self.third]
        return complex(parts[self.right], parts[self.up]) + self.depth * towards

    def draw_axes(self, canvas: Canvas, origin: complex) -> None:
        for axis in (self.right, self.up) if self.is_flat else range(3):
            direction = heading(self(AXES[axis]))
            tip = origin + direction * (20 if axis == self.third else 26)
            canvas.arrow([origin, tip], _AXIS_PEN, "axis")
            canvas.label(f"${'xyz'[axis]}$", (tip, direction), colour=GREY)


def choose_view(
    points: Array,
    page: tuple[int, int],
    in_plane: Sequence[Array],
    normal: Sequence[Array],
    links: Sequence[tuple[int, int]],
) -> View:
    """A flat view needs the bars and all of `in_plane` to lie in the page, and all of `normal` to stand out of it."""
    right, up = page
    if spanned([np.ptp(points, axis=0), *in_plane]) <= {right, up} and spanned(normal) <= {3 - right - up}:
        return View(right, up)
    if links:
        views = (View(right, up, depth * share) for share in (1.0, 0.7) for depth in (*_DEPTHS, *_MORE_DEPTHS))
        return max(views, key=lambda view: _openness(view, points, links))
    return max((View(right, up, depth) for depth in _DEPTHS), key=lambda view: _clarity(view, points, in_plane))


def _openness(view: View, points: Array, links: Sequence[tuple[int, int]]) -> float:
    """How near a point comes to a link that it is not on, as a share of the drawing's size. Good enough ties."""
    spots, ends = np.array([view(point) for point in points]), np.array(links)
    starts, spans = spots[ends[:, :1]], spots[ends[:, 1:]] - spots[ends[:, :1]]
    shares = np.clip(((spots - starts) / np.where(spans == 0, 1, spans)).real, 0, 1)
    misses = abs(starts + shares * spans - spots) / max(np.ptp(spots.real), np.ptp(spots.imag))
    is_own = (np.arange(len(spots)) == ends[..., None]).any(1)
    return float(np.min(misses[~is_own], initial=0.2))


def _clarity(view: View, points: Array, vectors: Sequence[Array]) -> float:
    """How little the worst-placed line is foreshortened. All that is good enough ties, so the usual view wins."""
    lines = [*(a - b for a, b in combinations(points[:_MOST_COMPARED], 2)), *vectors]
    shares = [abs(view(line)) / size for line in lines if (size := float(np.sqrt(line @ line)))]
    return min(0.35, *shares)
