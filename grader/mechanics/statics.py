"""Reactions: from equilibrium where that settles them, and by least strain energy where supports are redundant."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from grader.mechanics.arrays import ROUND_OFF, Array, dot, norm, product, snap, stack, transform, transposed
from grader.mechanics.diagrams import Forces, Spans, diagram
from grader.mechanics.frames import Frame, Loading, axes_along, wrench

Hold = Literal["fixed", "pin", "roller", "bearing"]

REDUNDANT_ROUND_OFF = 2e-11
# Three Gauss points on [0, 1] integrate a cubic moment times a linear one exactly.
GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))


class Stiffness(NamedTuple):
    """Each is (..., segments). EIu resists the moment about u, and EIv the moment about v."""

    EA: Array
    GJ: Array
    EIu: Array
    EIv: Array


@dataclass(frozen=True, eq=False)
class Restraints:
    """One column per thing that a support holds. Moments are divided by the frame's size, so all are alike in scale."""

    joints: Array  # (restraints,)
    local: Array  # (..., 6, restraints): the force and couple of a unit reaction, at its joint
    columns: Array  # (..., 6, restraints): the same as wrenches
    inverse: Array  # (..., restraints, 6): from a wrench to the least reactions that make it up
    redundant: Array  # (..., restraints, some): self-balanced sets of reactions; may hold zero columns
    free: Array  # (..., 6, 6): motions (slide, then turn) that nothing holds; may hold zero columns
    weights: Array  # (..., 6): what the rows were scaled by

    @property
    def is_redundant(self) -> Array:
        return np.asarray(self.redundant.any((-1, -2)))


def _unit_reactions(hold: Hold, direction: Array, size: Array) -> list[Array]:
    if hold in ("fixed", "pin"):
        return [*np.eye(6)[:3], *(size[..., None] * couple for couple in np.eye(6)[3:] if hold == "fixed")]
    t, u, v = np.moveaxis(axes_along(direction, np.zeros(3)), -2, 0)
    return [np.concatenate([axis, 0 * axis], -1) for axis in ([t] if hold == "roller" else [u, v])]


def restraints(frame: Frame, supports: Sequence[tuple[int, Hold]], directions: Array) -> Restraints:
    """`directions` (..., supports, 3) is a roller's direction or a bearing's axis."""
    held = [
        (joint, unit)
        for index, (joint, hold) in enumerate(supports)
        for unit in _unit_reactions(hold, directions[..., index, :], frame.size)
    ] or [(0, np.zeros(6))]
    joints, local = np.array([joint for joint, _ in held]), stack([unit for _, unit in held], -2)
    columns = transposed(wrench(frame.points[..., joints, :], local[..., :3], local[..., 3:]))
    weights = stack([1.0] * 3 + [1 / frame.size] * 3)
    scaled = columns * weights[..., None]
    valid: Array = np.asarray(np.isfinite(scaled).all((-1, -2), keepdims=True))
    left, singular, right = np.linalg.svd(np.where(valid, scaled, 0))
    count = singular.shape[-1]
    rank = np.asarray((singular > 1e-9).sum(-1))
    reciprocal = np.where(singular > 1e-9, 1 / singular, 0)[..., None]
    inverse = transposed(right[..., :count, :]) @ (reciprocal * transposed(left[..., :count]))
    redundant = (
        transposed(right)
        * (np.arange(len(joints)) >= rank[..., None, None])
        * (norm(transposed(scaled)) > 0)[..., None]
    )
    return Restraints(
        joints,
        transposed(local),
        columns,
        np.where(valid, inverse * weights[..., None, :], np.nan),
        np.where(valid, redundant, 0)[..., np.where(valid[..., 0, 0], rank, count).min() :],
        left * (np.arange(6) >= rank[..., None, None]) * weights[..., None] * valid,
        weights,
    )


@dataclass(frozen=True, eq=False)
class Reactions:
    at_joints: Array  # (..., joints, 6): what the supports exert, as a force and a couple at each joint
    loop_wrenches: Array  # (..., joints, 6): what the two faces of each opened loop exert
    noise: Array  # the force below which a result is round-off


def reactions(frame: Frame, held: Restraints, loading: Loading, stiffness: Stiffness | None = None) -> Reactions:
    amounts = -transform(held.inverse, loading.wrenches.sum(-2))
    spread = np.eye(frame.tree.joints)[:, held.joints]
    loops = np.zeros((frame.tree.joints, 6))
    if stiffness is not None:
        amounts, loops = _least_energy(frame, held, loading, stiffness, amounts)
    at_joints = np.einsum("...jwr,...r->...jw", spread[:, None, :] * held.local[..., None, :, :], amounts)
    noise = (loading.scale + abs(amounts).sum(-1)) * (ROUND_OFF if stiffness is None else REDUNDANT_ROUND_OFF)
    return Reactions(snap(at_joints, (noise[..., None] / held.weights)[..., None, :], 1), loops, noise)


def _strain_terms(frame: Frame, spans: Spans, stiffness: Stiffness) -> Array:
    """Numbers whose squares add up to twice the strain energy."""
    terms = []
    for fraction, weight in GAUSS:
        forces = spans.at(fraction * frame.lengths)
        for force, rigidity in zip((forces.N, forces.T, forces.Mu, forces.Mv), stiffness, strict=True):
            terms.append(force * np.sqrt(weight * frame.lengths / rigidity))
    return np.concatenate(np.broadcast_arrays(*terms), -1)


def _least_energy(
    frame: Frame, held: Restraints, loading: Loading, stiffness: Stiffness, amounts: Array
) -> tuple[Array, Array]:
    """Add the self-balanced forces that make the deformation compatible (Castigliano's least work)."""
    tree = frame.tree
    spread = np.eye(tree.joints)[:, held.joints]
    balanced = diagram(frame, loading, product(spread, transposed(held.columns * amounts[..., None, :])), np.zeros(()))
    applied = _strain_terms(frame, balanced.spans, stiffness)

    # (..., joints, 6, patterns): the wrenches of each self-balanced set.
    supports = np.einsum("jr,...wr,...rk->...jwk", spread, held.columns, held.redundant, optimize=True)
    # Two supports at one joint that hold the same thing strain nothing, and round-off must not pass for strain.
    supports = snap(supports, 1 / held.weights[..., None, :, None])
    faces = np.zeros((tree.joints, 6, 6 * len(tree.openings)))
    for index, (joint, double) in enumerate(tree.openings):
        faces[[joint, double], :, 6 * index : 6 * index + 6] = [np.eye(6), -np.eye(6)]
    loops = faces / held.weights[..., None, :, None]
    batch = np.broadcast_shapes(supports.shape[:-1], loops.shape[:-1])
    patterns = np.concatenate([np.broadcast_to(part, (*batch, part.shape[-1])) for part in (supports, loops)], -1)
    if not patterns.shape[-1]:
        return amounts, np.zeros((tree.joints, 6))
    beyond = tree.after @ patterns.reshape(*patterns.shape[:-2], -1)
    starts = frame.transfer @ beyond.reshape(*beyond.shape[:-1], 6, -1)
    # The patterns go in front of the batch, so that they broadcast against the stiffnesses.
    starts = starts.reshape(*[1] * (applied.ndim + 2 - starts.ndim), *starts.shape)
    unit = np.moveaxis(_strain_terms(frame, Spans(Forces(*np.moveaxis(starts, (-2, -1), (0, 1)))), stiffness), 0, -1)

    valid = np.isfinite(unit).all((-1, -2), keepdims=True)
    factors = -transform(np.where(valid, np.linalg.pinv(np.where(valid, unit, 0), rcond=1e-12), np.nan), applied)
    count = held.redundant.shape[-1]
    return amounts + transform(held.redundant, factors[..., :count]), transform(loops, factors[..., None, count:])


def rebalanced(frame: Frame, held: Restraints, rest: Array, own: Array, joint: int, about: int | None) -> Array:
    """One support's force and couple, as found by hand when the wrench of everything else, `rest`, is taken as known.

    It comes from the moments about another joint, or else from the sum of forces (and of moments, for a clamp).
    What those equations leave open keeps its `own` value.
    """
    mine = held.joints == joint
    centre = frame.points[..., joint if about is None else about, :]
    arm, units = frame.points[..., joint, :] - centre, transposed(held.local[..., mine])
    residual = wrench(-centre, rest[..., :3], rest[..., 3:]) + wrench(arm, own[..., :3], own[..., 3:])
    effects = transposed(wrench(arm[..., None, :], units[..., :3], units[..., 3:]))
    rows = slice(None) if about is None else slice(3, None)
    amounts = -transform(np.linalg.pinv(np.nan_to_num(effects[..., rows, :]), rcond=1e-9), residual[..., rows])
    return own + transform(transposed(units), amounts)


class Imbalance(NamedTuple):
    """What the loads leave over in motions that nothing holds. Both are zero vectors for a body in balance."""

    force: Array
    moment: Array  # about the axis that the body would turn on


def imbalance(held: Restraints, loading: Loading) -> Imbalance:
    total = loading.wrenches.sum(-2)
    # Looser than round-off, so that a balancing load may be written out to seven figures.
    limit = 2e-7 * loading.scale
    work = transform(transposed(held.free), total)
    if not (unbalanced := norm(work) > limit).any():
        return Imbalance(np.zeros(3), np.zeros(3))
    pushes = np.nan_to_num(held.columns[..., :3, :])
    force = total[..., :3] - transform(pushes @ np.linalg.pinv(pushes, rcond=1e-9), total[..., :3])
    slides = norm(force) > limit
    motion = transform(held.free, work)
    turn = motion[..., 3:]
    moment = turn * (dot(motion, total) / dot(turn, turn))[..., None]
    return Imbalance(np.where(slides[..., None], force, 0), np.where((unbalanced & ~slides)[..., None], moment, 0))
