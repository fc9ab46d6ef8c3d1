"""The geometry of a frame of straight bars, and the loads on it.

A wrench is a force and then its moment about the first joint, six numbers in all.
Each segment has right-handed local axes: t along it, u towards the section's `up`, and v = t × u.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from grader.mechanics.arrays import Array, cross, dot, join, norm, product, stack


@dataclass(frozen=True, eq=False)
class Tree:
    """How segments join. A closed loop is opened by doubling a joint; `openings` pairs each with its double."""

    joints: int
    segments: tuple[tuple[int, int], ...]
    openings: tuple[tuple[int, int], ...] = ()

    @cached_property
    def starts(self) -> Array:
        return np.array([start for start, _ in self.segments])

    @cached_property
    def ends(self) -> Array:
        return np.array([end for _, end in self.segments])

    @cached_property
    def after(self) -> Array:
        """(segments, joints): 1 where the joint is in the part after a cut through the segment."""
        touching: list[list[tuple[int, int]]] = [[] for _ in range(self.joints)]
        for index, (start, end) in enumerate(self.segments):
            touching[start].append((index, end))
            touching[end].append((index, start))
        behind = np.zeros((len(self.segments), self.joints))  # on the far side, as seen from joint 0
        stack, seen, reversed_segments = [0], {0}, []
        while stack:
            joint = stack.pop()
            for index, other in touching[joint]:
                if other not in seen:
                    seen.add(other)
                    stack.append(other)
                    behind[:, other] = behind[:, joint]
                    behind[index, other] = 1
                    if self.segments[index][0] == other:
                        reversed_segments.append(index)
        behind[reversed_segments] = 1 - behind[reversed_segments]
        return behind

    @cached_property
    def nearer_end(self) -> Array:
        """(segments,): 1 where the part after a cut has fewer joints, −1 where the part before has, 0 midway."""
        return np.sign(self.joints - 2 * self.after.sum(-1))

    @cached_property
    def neighbours(self) -> Array:
        """(segments, segments): whether they share a joint."""
        pairs = np.array(self.segments)
        return (pairs[:, None, :, None] == pairs[None, :, None, :]).any((2, 3))


def axes_along(axis: Array, up: Array) -> Array:
    """Rows t, u, v. A zero `up` means that any will do: y, or x for a bar that is nearly along y."""
    t = axis / norm(axis)[..., None]
    default = np.where(abs(t[..., 1:2]) > 0.999, [1.0, 0, 0], [0, 1.0, 0])
    up = np.where(norm(up)[..., None] == 0, default, up)
    u = up - dot(up, t)[..., None] * t
    u = u / np.where(norm(u) > 1e-9 * norm(up), norm(u), np.nan)[..., None]
    return stack([t, u, cross(t, u)], -2)


def wrench(at: Array, force: Array, moment: Array | float = 0.0) -> Array:
    return join(force, moment + cross(at, force))


@dataclass(frozen=True, eq=False)
class Frame:
    tree: Tree
    origin: Array  # (..., 3): the first joint
    points: Array  # (..., joints, 3), from the origin
    lengths: Array  # (..., segments)
    axes: Array  # (..., segments, 3, 3)

    @cached_property
    def size(self) -> Array:
        return norm(self.points).max(-1)

    @cached_property
    def transfer(self) -> Array:
        """(..., segments, 6, 6): from a wrench to local force and moment at each segment's start."""
        lever = cross(self.points[..., self.tree.starts, None, :], self.axes)
        rows = [join(self.axes, np.zeros(3)), join(lever, self.axes)]
        return stack([half[..., index, :] for half in rows for index in range(3)], -2)


def frame(tree: Tree, points: Array, ups: Array) -> Frame:
    spans = points[..., tree.ends, :] - points[..., tree.starts, :]
    return Frame(tree, points[..., 0, :], points - points[..., :1, :], norm(spans), axes_along(spans, ups))


Path = tuple[tuple[int, bool], ...]
"""Segments in order, each with whether it is walked from its start."""


@dataclass(frozen=True, eq=False)
class Loading:
    wrenches: Array  # (..., joints, 6); a segment's distributed load counts at its end joint
    intensity: Array | None  # (..., segments, 2, 3): local force per length at the start, and its slope
    scale: Array  # a force that no sum of these loads much exceeds


def point_wrenches(frame: Frame, joints: Sequence[int], loads: Array) -> Array:
    """`loads` (..., 2 × len(joints), 3) alternates the force and the couple at each of these joints."""
    each = wrench(frame.points[..., joints, :], loads[..., 0::2, :], loads[..., 1::2, :])
    return product(np.eye(frame.tree.joints)[:, joints], each)


def load_scale(frame: Frame, loads: Array) -> Array:
    sizes = norm(loads)
    return sizes[..., 0::2].sum(-1) + sizes[..., 1::2].sum(-1) / frame.size


def loading(frame: Frame, joints: Sequence[int], loads: Array, paths: Sequence[Path], spreads: Array | None) -> Loading:
    """`spreads` (..., 2 × len(paths), 3) alternates the intensity at the start and at the end of each path."""
    wrenches, scale = point_wrenches(frame, joints, loads), load_scale(frame, loads)
    if spreads is None:
        return Loading(wrenches, None, scale)
    batch = np.broadcast_shapes(spreads.shape[:-2], frame.lengths.shape[:-1])
    ends = np.zeros((*batch, len(frame.tree.segments), 2, 3))
    for index, path in enumerate(paths):
        first, last = spreads[..., 2 * index, None, :], spreads[..., 2 * index + 1, None, :]
        walked = np.cumsum(frame.lengths[..., [segment for segment, _ in path]], -1)
        fractions = np.concatenate([0 * walked[..., :1], walked / walked[..., -1:]], -1)
        values = first + (last - first) * fractions[..., None]
        for step, (segment, forward) in enumerate(path):
            ends[..., segment, :, :] += values[..., step : step + 2, :][..., :: 1 if forward else -1, :]
    w0, w1, span = ends[..., 0, :], ends[..., 1, :], frame.lengths[..., None]
    moment = cross(frame.axes[..., 0, :], span**2 * (w0 + 2 * w1) / 6)
    resultants = wrench(frame.points[..., frame.tree.starts, :], span * (w0 + w1) / 2, moment)
    return Loading(
        wrenches + product(np.eye(frame.tree.joints)[:, frame.tree.ends], resultants),
        product(stack([w0, (w1 - w0) / span], -2), np.swapaxes(frame.axes, -1, -2)),
        scale + (frame.lengths * norm(ends).mean(-1)).sum(-1),
    )
