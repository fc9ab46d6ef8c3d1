"""The round bar, the rectangle, the I and the section known by its properties, each with its own stress formulas."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from grader.mechanics.arrays import Array, direction, length, snap
from grader.mechanics.boundaries import Boundary, disc, oblong
from grader.mechanics.diagrams import Forces
from grader.mechanics.outlines import Circle, Piece, Polygon, rectangle
from grader.mechanics.sections import Edge, Pair, Shape, is_twisted, positive

_ZERO = np.zeros(())
_EDGE = 1e-6  # how far outside the outline a point may be, as a share of the section's size
_LAST_TERM = 39  # of the torsion series, which then errs only close to a corner, where the stress is slight


def _sense(value: Array) -> Array:
    return np.where(value < 0, -1.0, 1.0)


def _sides(hw: Array, tw: Array, h: Array, w: Array) -> list[Edge]:
    """One face of the web, and one end."""
    return [lambda t: (2 * hw * t - hw, tw), lambda t: (h, 2 * w * t - w)]


def round_area(outer: Array, inner: Array = _ZERO) -> Array:
    return np.pi / 4 * (positive(outer - inner) * (outer + inner)) + np.where(inner < 0, np.nan, 0)


def round_inertia(outer: Array, inner: Array = _ZERO) -> Array:
    return round_area(outer, inner) * (outer * outer + inner * inner) / 16


@dataclass(frozen=True, eq=False)
class Round(Shape):
    is_round = True
    outer: Array
    inner: Array

    @property
    def boundary(self) -> Boundary:
        return disc(self.outer) + -disc(self.inner) if np.any(self.inner) else disc(self.outer)

    def outline(self) -> list[Piece]:
        bore = [Circle(float(self.inner), is_hole=True)] if self.inner else []
        return [Circle(float(self.outer)), *bore]

    @cached_property
    def properties(self) -> tuple[Array, Array, Array, Array]:
        I = round_inertia(self.outer, self.inner)
        return round_area(self.outer, self.inner), I, I, 2 * I

    def surface(self, du: Array, dv: Array) -> Pair:
        du, dv = direction(du, dv)
        return du * self.outer / 2, dv * self.outer / 2

    def extremes(self, forces: Forces) -> list[Pair]:
        u, v = self.surface(-forces.Mv, forces.Mu)
        return [(u, v), (-u, -v)]

    def torsion(self, u: Array, v: Array) -> Pair:
        J = self.properties[3]
        return -v / J, u / J

    def transverse(self, forces: Forces, u: Array, v: Array) -> Pair:
        # At a free surface the stress runs along it, so the part of V that points at (u, v) drops out.
        # In a tube that holds all through the wall; in a solid bar it fades towards the centre.
        ro, ri = self.outer / 2, self.inner / 2
        peak = (ro * ro + ro * ri + ri * ri) / (3 * self.properties[1])
        radial = (forces.Vu * u + forces.Vv * v) / np.where(ri > 0, u * u + v * v, ro * ro)
        shear = forces.shear
        return peak * snap(forces.Vu - radial * u, shear), peak * snap(forces.Vv - radial * v, shear)

    def shear_points(self, forces: Forces) -> list[Pair]:
        sheared = forces.shear > 0
        u, v = self.surface(np.where(sheared, -forces.Vv, forces.Mu), np.where(sheared, forces.Vu, forces.Mv))
        return [(u, v), (-u, -v)]

    def contains(self, u: Array, v: Array) -> Array:
        diameter = 2 * length(u, v)
        return (diameter <= self.outer * (1 + _EDGE)) & (diameter >= self.inner * (1 - _EDGE))

    def edges(self, forces: Forces, transverse: bool) -> list[Edge]:
        def half(start: float) -> Edge:
            return lambda t: self.surface(np.cos(start + 1.1 * np.pi * t), np.sin(start + 1.1 * np.pi * t))

        return [half(0), half(np.pi)] if transverse else []


def rectangle_torsion_constant(width: Array, height: Array) -> Array:
    """Saint-Venant's series, β b c³."""
    b, c = np.maximum(width, height), positive(np.minimum(width, height))
    # The terms are tanh(…)/n⁵; their sum with tanh = 1 is known, and the shortfall dies off within a few terms.
    shortfall = sum((1 - np.tanh(n * np.pi * b / (2 * c))) / n**5 for n in (1, 3, 5, 7, 9))
    return b * c**3 / 3 * (1 - 192 / np.pi**5 * c / b * (1.0045237627951396 - shortfall))


def _prandtl_slopes(x: Array, y: Array, a: Array, b: Array) -> Pair:
    """The gradient of the stress function, per unit Gθ, in the rectangle |x| ≤ a, |y| ≤ b.

    The terms in sin(nkx) cosh(nky) and cos(nkx) sinh(nky) are odd powers of two complex numbers: Horner's rule.
    """
    k = np.pi / (2 * a)
    phase = np.exp(1j * k * x)
    turn = -phase * phase
    if not (abs(turn.imag) > 1e-14).any():  # as on the outline, where the searches are
        turn = turn.real
    decay, weights = np.exp(-2 * k * b), []
    power, step = decay, decay * decay
    for n in range(1, _LAST_TERM + 1, 2):
        weights.append(1 / (n * n * (1 + power)) if (power > 1e-17).any() else 1 / (n * n))
        power = power * step

    def series(size: Array) -> Array:
        squared = turn * size * size
        total = np.zeros_like(squared)
        for weight in reversed(weights):
            total *= squared
            total += weight
        return total * size

    near, far, scale = series(np.exp(k * (y - b))), series(np.exp(-k * (y + b))), 16 * a / np.pi**2 * phase
    return (scale * (near + far)).imag - 2 * x, (scale * (far - near)).real


@dataclass(frozen=True, eq=False)
class _Boxed(Shape):
    """A shape whose extreme fibres are the corners of its bounding box."""

    width: Array
    height: Array

    def extremes(self, forces: Forces) -> list[Pair]:
        u, v = _sense(-forces.Mv) * self.height / 2, _sense(forces.Mu) * self.width / 2
        return [(u, v), (-u, -v)]

    def surface(self, du: Array, dv: Array) -> Pair:
        reach = 1 / np.maximum(abs(du) / (self.height / 2), abs(dv) / (self.width / 2))
        return du * reach, dv * reach

    def contains(self, u: Array, v: Array) -> Array:
        return (2 * abs(u) <= self.height * (1 + _EDGE)) & (2 * abs(v) <= self.width * (1 + _EDGE))

    @property
    def _web(self) -> Pair:
        """The height and thickness of the part that carries shear along u."""
        return self.height, self.width

    def shear_points(self, forces: Forces) -> list[Pair]:
        h, tw = self.height / 2, self._web[1] / 2
        return [(_ZERO, tw), (_ZERO, -tw), (h, _ZERO), (-h, _ZERO)]

    def edges(self, forces: Forces, transverse: bool) -> list[Edge]:
        if not (transverse or is_twisted(forces)):
            return []
        h, w, hw, tw = self.height / 2, self.width / 2, self._web[0] / 2, self._web[1] / 2
        return _sides(hw, tw, h, w) + _sides(hw, -tw, -h, w)


class Rectangle(_Boxed):
    @property
    def boundary(self) -> Boundary:
        return oblong(self.width, self.height)

    def outline(self) -> list[Piece]:
        return [rectangle(float(self.width), float(self.height))]

    @cached_property
    def properties(self) -> tuple[Array, Array, Array, Array]:
        A = positive(self.width) * positive(self.height)
        return A, A * self.height**2 / 12, A * self.width**2 / 12, rectangle_torsion_constant(self.width, self.height)

    def torsion(self, u: Array, v: Array) -> Pair:
        a, b = positive(self.height) / 2, positive(self.width) / 2
        # Each form of the series converges slowly near one pair of sides, so each point takes the other.
        gap_u, gap_v = a - abs(u), b - abs(v)
        lead = gap_v / a - gap_u / b
        # All the points of one side take the same form, which keeps the series' coefficients one to a student.
        if not (lead > 0).any():
            along_v, along_u = _prandtl_slopes(v, u, b, a)
        elif not (lead < 0).any():
            along_u, along_v = _prandtl_slopes(u, v, a, b)
        else:
            slopes = _prandtl_slopes(*(np.where(lead >= 0, p, q) for p, q in ((u, v), (v, u), (a, b), (b, a))))
            along_u, along_v = np.where(lead >= 0, slopes, slopes[::-1])
        # No stress crosses a free face, and none is left at a corner.
        J = self.properties[3]
        return np.where(gap_u > _EDGE * a, along_v, 0) / J, np.where(gap_v > _EDGE * b, -along_u, 0) / J

    def transverse(self, forces: Forces, u: Array, v: Array) -> Pair:
        peak, one = 1.5 / self.properties[0], np.ones(())
        return (
            peak * forces.Vu * snap(1 - (2 * u / self.height) ** 2, one),
            peak * forces.Vv * snap(1 - (2 * v / self.width) ** 2, one),
        )


@dataclass(frozen=True, eq=False)
class IShape(_Boxed):
    """Two equal flanges and a web, without fillets. Torsion is that of thin open strips, free to warp."""

    web: Array
    flange: Array

    @property
    def boundary(self) -> Boundary:
        flange, arm = oblong(self.width, self.flange), 0.5j * (self.height - self.flange)
        return flange.moved(-arm) + oblong(self.web, self._web[0]) + flange.moved(arm)

    def outline(self) -> list[Piece]:
        h, b, hw, tw = (float(size) / 2 for size in (self.height, self.width, *self._web))
        half = [complex(*corner) for corner in ((h, b), (hw, b), (hw, tw), (-hw, tw), (-hw, b), (-h, b))]
        return [Polygon([*half, *(-corner for corner in half)])]

    @property
    def _web(self) -> Pair:
        return self.height - 2 * self.flange, self.web

    @cached_property
    def properties(self) -> tuple[Array, Array, Array, Array]:
        b, h, tw, tf, hw = self.width, self.height, positive(self.web), positive(self.flange), positive(self._web[0])
        return (
            2 * b * tf + hw * tw,
            (b * h**3 - positive(b - tw) * hw**3) / 12,
            (2 * tf * b**3 + hw * tw**3) / 12,
            (2 * b * tf**3 + hw * tw**3) / 3,
        )

    def _in_web(self, u: Array, v: Array) -> Array:
        return (2 * abs(u) <= self._web[0] * (1 + _EDGE)) & (2 * abs(v) <= self.web * (1 + _EDGE))

    def contains(self, u: Array, v: Array) -> Array:
        return super().contains(u, v) & (self._in_web(u, v) | (2 * abs(u) >= self._web[0] * (1 - _EDGE)))

    def surface(self, du: Array, dv: Array) -> Pair:
        u, v = super().surface(du, dv)
        shrink = np.where(self.contains(u, v), 1, self.web / self.width)
        return u * shrink, v * shrink

    def torsion(self, u: Array, v: Array) -> Pair:
        web, J = self._in_web(u, v), self.properties[3]
        return np.where(web, -2 * v / J, 0), np.where(web, 0, 2 * (u - _sense(u) * (self.height - self.flange) / 2) / J)

    def transverse(self, forces: Forces, u: Array, v: Array) -> Pair:
        _, I, I_lateral, _ = self.properties
        web, h, b, hw, one = self._in_web(u, v), self.height, self.width, self._web[0], np.ones(())
        Q_over_t = np.where(
            web,
            b * (h * h - hw * hw) / (8 * self.web) + (hw * hw / 4 - u * u) / 2,
            h * h / 8 * snap(1 - (2 * u / h) ** 2, one),
        )
        across = np.where(web, 0, b * b / 8 * snap(1 - (2 * v / b) ** 2, one))
        return forces.Vu * Q_over_t / I, forces.Vv * across / I_lateral


@dataclass(frozen=True, eq=False)
class Tabulated(Shape):
    """A section known only by its properties, as from a table of shapes. What they cannot tell is NaN."""

    is_outline_exact = False
    A: Array
    I: Array
    I_lateral: Array
    J: Array
    top: Array
    bottom: Array
    side: Array
    Zt: Array
    Q: Array
    t: Array

    @property
    def boundary(self) -> Boundary:
        return oblong(2 * self.side, self.top + self.bottom).moved(0.5j * (self.top - self.bottom))

    def outline(self) -> list[Piece]:
        """No wider than it is high, as the width is often left out."""
        top, bottom = float(self.top), float(self.bottom)
        return [rectangle(min(2 * float(self.side), top + bottom), top + bottom, (top - bottom) / 2)]

    @property
    def properties(self) -> tuple[Array, Array, Array, Array]:
        return positive(self.A), positive(self.I), positive(self.I_lateral), positive(self.J)

    def extremes(self, forces: Forces) -> list[Pair]:
        v, sagging = np.sign(forces.Mu) * self.side, forces.Mv > 0
        return [(np.where(sagging, -self.bottom, self.top), v), (np.where(sagging, self.top, -self.bottom), -v)]

    def surface(self, du: Array, dv: Array) -> Pair:
        return np.sign(du) * np.where(du > 0, self.top, self.bottom), np.sign(dv) * self.side

    def torsion(self, u: Array, v: Array) -> Pair:
        return 1 / self.Zt, _ZERO

    def transverse(self, forces: Forces, u: Array, v: Array) -> Pair:
        at_fibre = (u >= self.top * (1 - _EDGE)) | (-u >= self.bottom * (1 - _EDGE))
        per_force = np.where(u == 0, self.Q / (self.I * self.t), np.where(at_fibre, 0, np.nan))
        # The side is not known, so it is taken where the stress adds to torsion.
        along = np.where(
            forces.Vu == 0, 0, _sense(np.where(forces.T == 0, forces.Vu, forces.T)) * abs(forces.Vu) * per_force
        )
        return along, np.where(forces.Vv == 0, 0, np.nan)

    def shear_points(self, forces: Forces) -> list[Pair]:
        return [(_ZERO, _ZERO)]

    def contains(self, u: Array, v: Array) -> Array:
        return (u <= self.top * (1 + _EDGE)) & (-u <= self.bottom * (1 + _EDGE))
