"""The elastic curve: axial, bending and torsional deformation, without shear deformation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from grader.mechanics.arrays import (
    Array,
    components,
    cross,
    dot,
    join,
    norm,
    product,
    select,
    snap,
    stack,
    transform,
    transposed,
)
from grader.mechanics.diagrams import Diagram, Spans
from grader.mechanics.frames import Frame
from grader.mechanics.statics import GAUSS, REDUNDANT_ROUND_OFF, Restraints, Stiffness


@dataclass(frozen=True)
class Curves:
    """How some segments move. Motions are six local components: displacement along t, u and v, then rotation."""

    spans: Spans
    stiffness: Stiffness
    start: tuple[Array, ...]

    def map(self, function: Callable[[Array], Array]) -> Curves:
        return Curves(
            self.spans.map(function), Stiffness(*map(function, self.stiffness)), (*map(function, self.start),)
        )

    def at(self, s: Array) -> tuple[Array, ...]:
        dt, du, dv, rt, ru, rv = self.start
        du, dv = du + s * rv, dv - s * ru
        EA, GJ, EIu, EIv = self.stiffness
        for fraction, weight in GAUSS:
            forces, ds, rest = self.spans.at(fraction * s), weight * s, (1 - fraction) * s
            bend_u, bend_v = forces.Mu / EIu * ds, forces.Mv / EIv * ds
            dt, du, dv = dt + forces.N / EA * ds, du + bend_v * rest, dv - bend_u * rest
            rt, ru, rv = rt + forces.T / GJ * ds, ru + bend_u, rv + bend_v
        return dt, du, dv, rt, ru, rv


@dataclass(frozen=True, eq=False)
class Deformation:
    frame: Frame
    curves: Curves  # every array is (..., segments)
    free: Array  # as in `Restraints`
    noise: Array  # the displacement below which a result is round-off

    def at(self, segment: Array, s: Array) -> Array:
        """Displacement and rotation in global axes, (..., 2, 3)."""
        local = stack(self.curves.map(lambda values: select(values, segment)).at(s))
        motion = product(local.reshape(*local.shape[:-1], 2, 3), select(self.frame.axes, segment, 2))
        return snap(motion, (self.noise[..., None] * stack([1.0, 1 / self.frame.size]))[..., None], 1)

    def is_free(self, segment: Array, s: Array, along: Array, turning: bool = False) -> Array:
        """Whether a motion that nothing holds would change this displacement or rotation."""
        frame = self.frame
        slide, turn = transposed(self.free[..., :3, :]), transposed(self.free[..., 3:, :])
        point = select(frame.points[..., frame.tree.starts, :], segment, 1)
        point = point + np.asarray(s)[..., None] * select(frame.axes[..., 0, :], segment, 1)
        moved = turn * frame.size[..., None, None] if turning else slide + cross(turn, point[..., None, :])
        return norm(dot(moved, along[..., None, :])) > 1e-7 * norm(along)


def deformation(diagram: Diagram, held: Restraints, stiffness: Stiffness) -> Deformation:
    frame, tree = diagram.frame, diagram.frame.tree
    at_rest = Curves(diagram.spans, stiffness, (np.zeros(1),) * 6)
    tip = stack(at_rest.at(frame.lengths))
    tip = product(tip.reshape(*tip.shape[:-1], 2, 3), frame.axes)

    # Each segment moves all that is after it as a rigid body: a slide at the origin, and a turn.
    slide = tip[..., 0, :] - cross(tip[..., 1, :], frame.points[..., tree.ends, :])
    joints = product(tree.after.T, join(slide, tip[..., 1, :]))
    # Then the whole is moved back onto its supports.
    misfit = dot(transposed(held.columns), joints[..., held.joints, :])
    joints = joints - transform(transposed(held.inverse), misfit)[..., None, :]

    turn = joints[..., tree.starts, 3:]
    moved = joints[..., tree.starts, :3] + cross(turn, frame.points[..., tree.starts, :])
    start = (*components(transform(frame.axes, moved)), *components(transform(frame.axes, turn)))
    middle = stack(at_rest.at(frame.lengths / 2)[:3])
    scale = (norm(middle) + norm(tip[..., 0, :]) + norm(tip[..., 1, :]) * frame.size[..., None]).sum(-1)
    return Deformation(frame, Curves(diagram.spans, stiffness, start), held.free, REDUNDANT_ROUND_OFF * scale)
