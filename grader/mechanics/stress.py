"""Principal stresses and Mohr's circle. Tension is positive, and angles run counterclockwise from x."""

from __future__ import annotations

import numpy as np

from grader.mechanics.arrays import Array, length, snap, stack


def mohr_centre(sx: Array, sy: Array) -> Array:
    return snap(sx + sy, abs(sx)) / 2


def mohr_radius(sx: Array, sy: Array, txy: Array) -> Array:
    return length(snap(sx - sy, abs(sx)) / 2, txy)


def on_circle(centre: Array, offset: Array) -> Array:
    return snap(centre + offset, abs(offset), 2e-15)


def principal_angle(sx: Array, sy: Array, txy: Array) -> Array:
    """From x to the larger principal stress, in (−90°, 90°]."""
    angle = np.arctan2(2 * txy + 0.0, snap(sx - sy, abs(sx))) / 2
    return np.where(angle <= -np.pi / 2, np.pi / 2, angle)


def rotated_normal(sx: Array, sy: Array, txy: Array, angle: Array) -> Array:
    value = (sx + sy) / 2 + (sx - sy) / 2 * np.cos(2 * angle) + txy * np.sin(2 * angle)
    return snap(value, abs(sx) + abs(sy) + abs(txy))


def rotated_shear(sx: Array, sy: Array, txy: Array, angle: Array) -> Array:
    return snap(txy * np.cos(2 * angle) - (sx - sy) / 2 * np.sin(2 * angle), abs(sx) + abs(sy) + abs(txy))


def principal_stresses(sx: Array, sy: Array, sz: Array, txy: Array, tyz: Array, tzx: Array) -> Array:
    """(..., 3), in falling order."""
    parts = stack([sx, txy, tzx, txy, sy, tyz, tzx, tyz, sz])
    valid = np.isfinite(parts).all(-1, keepdims=True)
    values = np.linalg.eigvalsh(np.where(valid, parts, 0).reshape(*parts.shape[:-1], 3, 3))[..., ::-1]
    return np.where(valid, snap(values, abs(values).max(-1, keepdims=True)), np.nan)


def von_mises(s1: Array, s2: Array, s3: Array | float = 0.0) -> Array:
    return snap(np.sqrt(((s1 - s2) ** 2 + (s2 - s3) ** 2 + (s3 - s1) ** 2) / 2), abs(s1))
