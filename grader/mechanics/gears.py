"""Gear tooth forces and belt tensions, as sizes."""

from __future__ import annotations

import numpy as np

from grader.mechanics.arrays import Array


def transverse_pressure_angle(normal: Array, helix: Array) -> Array:
    return np.arctan(np.tan(normal) / np.cos(helix))


def mean_diameter(outer: Array, face_width: Array, pitch_angle: Array) -> Array:
    """Of a bevel gear's pitch cone, at the middle of the face."""
    return outer - face_width * np.sin(pitch_angle)


def inclined_force(tangential: Array, angle: Array) -> Array:
    """The radial force from the transverse pressure angle, or the axial force from the helix angle."""
    return tangential * np.tan(angle)


def bevel_radial_force(tangential: Array, pressure_angle: Array, pitch_angle: Array) -> Array:
    return inclined_force(tangential, pressure_angle) * np.cos(pitch_angle)


def bevel_axial_force(tangential: Array, pressure_angle: Array, pitch_angle: Array) -> Array:
    return inclined_force(tangential, pressure_angle) * np.sin(pitch_angle)


def tension_ratio(friction: Array, wrap: Array) -> Array:
    """Of a belt on the point of slipping, without centrifugal tension."""
    return np.exp(friction * wrap)
