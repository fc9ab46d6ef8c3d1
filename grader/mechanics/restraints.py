"""What holds a frame's pieces: to the ground, and to each other. Each thing that is held is one unknown force."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from grader.mechanics.arrays import Array, components, join, norm, product, snap, stack, transform, transposed
from grader.mechanics.frames import Frame, axes_along, wrench

Hold = Literal["fixed", "guided", "pin", "roller", "bearing", "turn", "tilt", "link", "twist", "mesh"]
"""A roller holds one direction and a bearing the two across it; `turn` and `tilt` are the same for rotation.
A guide holds all but its direction.
A link holds the distance between its outer sites, and `twist` their rotation about that line. A mesh has a torque at
each of two sites."""

UNKNOWNS: dict[Hold, int] = {"fixed": 6, "guided": 5, "pin": 3, "bearing": 2, "tilt": 2}
"""Where there is more than one."""

TURNING: tuple[Hold, ...] = ("fixed", "guided", "turn", "tilt", "twist", "mesh")
"""Those that exert a couple."""


class Tie(NamedTuple):
    """Its force acts on the first site, and by turns the other way and the same way on any others."""

    hold: Hold
    sites: tuple[int, ...]
    one_way: bool = False  # it can only push

    @property
    def unknowns(self) -> int:
        return UNKNOWNS.get(self.hold, 1)


class Setting(NamedTuple):
    """A tie's numbers."""

    direction: Array
    second: Array  # a mesh's torque at its second site; `direction` is that at its first
    flexibility: Array  # of a spring
    gap: Array  # how far it moves before it pushes


class Factors(NamedTuple):
    inverse: Array  # (..., unknowns, rows): from what is to be balanced to the least forces that make it up
    redundant: Array  # (..., unknowns, some): self-balanced sets of forces; may hold zero columns
    free: Array  # (..., rows, some): motions (slide, then turn, of each piece) that nothing holds; likewise


def _inverse(square: Array) -> Array | None:
    """Much the quickest way, for a determinate structure that is safely so for every student."""
    with suppress(np.linalg.LinAlgError):
        if abs(inverse := np.linalg.inv(square)).max() < 1e6:
            return inverse
    return None


def _factorised(matrix: Array) -> Factors:
    valid = np.asarray(np.isfinite(matrix).all((-1, -2), keepdims=True))
    matrix = matrix if valid.all() else np.where(valid, matrix, 0)
    rows, unknowns = matrix.shape[-2:]
    used = matrix.any((*range(matrix.ndim - 2), -1))
    if used.sum() == unknowns and (found := _inverse(matrix[..., used, :])) is not None:
        inverse = np.zeros((*found.shape[:-1], rows))
        inverse[..., used] = found
        return Factors(inverse, np.zeros((unknowns, 0)), np.eye(rows)[:, ~used])
    left, singular, right = np.linalg.svd(matrix)
    count, rank = singular.shape[-1], np.asarray((singular > 1e-9).sum(-1))[..., None, None]
    reciprocal = np.where(singular > 1e-9, 1 / singular, 0)[..., None]
    inverse = transposed(right[..., :count, :]) @ (reciprocal * transposed(left[..., :count]))
    redundant = transposed(right) * (np.arange(unknowns) >= rank) * valid
    least = np.where(valid, rank, count).min()
    return Factors(
        np.where(valid, inverse, np.nan),
        snap(redundant[..., least:], np.ones(())),
        (left * (np.arange(rows) >= rank) * valid)[..., least:],
    )


@dataclass(frozen=True, eq=False)
class Restraints:
    """An unknown acts at one or more ends. There is a row of equilibrium for each way that a piece can move."""

    frame: Frame
    ties: tuple[Tie, ...]
    tie: Array  # (unknowns,)
    unknown: Array  # (ends,)
    sites: Array  # (ends,)
    local: Array  # (..., ends, 6): the force and couple of a unit amount, at its site
    scale: Array  # (..., unknowns): the amount that is like a unit force; for a couple, the frame's size
    flexibility: Array  # (..., unknowns)
    gaps: Array  # (..., unknowns)
    acting: Array  # (..., unknowns): false where a gap stays open

    @cached_property
    def wrenches(self) -> Array:
        """(..., ends, 6)"""
        return wrench(self.frame.places[..., self.sites, :], self.local[..., :3], self.local[..., 3:])

    @cached_property
    def grounds(self) -> Array:
        """(ends,): the joint of the plan at which it is a support's reaction, or else −1."""
        alone = np.array([len(self.ties[tie].sites) == 1 for tie in self.tie])[self.unknown]
        return np.where(alone, np.array(self.frame.plan.sites)[self.sites], -1)

    @cached_property
    def rows(self) -> Array:
        """Of six for each piece. A link is in balance by itself, and a pin that no couple reaches has three."""
        plan, tree = self.frame.plan, self.frame.plan.tree
        kept = np.zeros((len(tree.members), 6), bool)
        kept[:, :3] = True
        turning = [site for tie in self.ties if tie.hold in TURNING for site in tie.sites]
        kept[tree.pieces[[*tree.ends, *(plan.sites[site] for site in turning)]], 3:] = True
        kept[tree.pieces[[plan.ends[link.stretch] for link in plan.links]]] = False
        return np.flatnonzero(kept)

    @cached_property
    def factors(self) -> Factors:
        """Found with moments divided by the frame's size, so that all entries are alike in scale."""
        weights = stack([1.0] * 3 + [1 / self.frame.size] * 3)[..., self.rows % 6]
        pieces = self.frame.tree.pieces[self.frame.joint[..., self.sites]]
        batch = np.broadcast_shapes(self.wrenches.shape[:-2], pieces.shape[:-1], self.acting.shape[:-1])
        matrix = np.zeros((len(self.rows), len(self.tie), *batch))
        for end, unknown in enumerate(self.unknown):
            for piece in np.flatnonzero(np.bincount(pieces[..., end].ravel())):
                on_it = pieces[..., end] == piece
                for row in np.flatnonzero(self.rows // 6 == piece):
                    matrix[row, unknown] += self.wrenches[..., end, self.rows[row] % 6] * on_it
        scale = self.scale * self.acting
        inverse, redundant, free = _factorised(
            np.moveaxis(matrix, (0, 1), (-2, -1)) * scale[..., None, :] * weights[..., None]
        )
        return Factors(
            inverse * scale[..., None] * weights[..., None, :], redundant * scale[..., None], free * weights[..., None]
        )

    @property
    def is_redundant(self) -> Array:
        return np.asarray(self.factors.redundant.any((-1, -2)))

    def totals(self, wrenches: Array) -> Array:
        """From (..., joints, 6) to (..., rows)."""
        each = product(self.frame.tree.members, wrenches)
        return each[..., self.rows // 6, self.rows % 6]

    def motions(self, rows: Array) -> Array:
        """From (..., rows) to (..., joints, 6): each joint moves with its piece."""
        parts = dict(zip(self.rows.tolist(), components(rows), strict=True))
        pieces = stack([parts.get(row, 0.0) for row in range(6 * len(self.frame.tree.members))])
        return product(self.frame.tree.members.T, pieces.reshape(*pieces.shape[:-1], pieces.shape[-1] // 6, 6))

    def exerted(self, amounts: Array) -> Array:
        """(..., joints, 6): the wrenches of these forces."""
        return product(self.frame.spread(self.sites), self.wrenches * amounts[..., self.unknown, None])

    def by_unknown(self, at_ends: Array) -> Array:
        return transform(np.eye(len(self.tie))[:, self.unknown], at_ends)

    def opened(self, unknowns: Array) -> Restraints:
        return replace(self, acting=~unknowns)


def _units(frame: Frame, tie: Tie, setting: Setting) -> list[Array]:
    """The force and couple of each of its unknowns, at its first site."""
    if tie.hold in ("fixed", "pin"):
        return list(np.eye(6)[: tie.unknowns])
    axes = [setting.direction]
    if tie.hold in ("link", "twist"):
        span = frame.places[..., tie.sites[-1], :] - frame.places[..., tie.sites[0], :]
        axes = [span / norm(span)[..., None]]
    elif tie.hold != "mesh":
        t, u, v = np.moveaxis(axes_along(setting.direction, np.zeros(3)), -2, 0)
        axes = [u, v] if tie.unknowns > 1 else [t]
    if tie.hold == "guided":
        return [*(join(axis, np.zeros(3)) for axis in axes), *np.eye(6)[3:]]
    return [join(np.zeros(3), axis) if tie.hold in TURNING else join(axis, np.zeros(3)) for axis in axes]


def restraints(frame: Frame, ties: Sequence[Tie], settings: Sequence[Setting]) -> Restraints:
    owners: list[int] = []
    ends: list[tuple[int, int, Array]] = []
    scales = []
    for index, (tie, setting) in enumerate(zip(ties, settings, strict=True)):
        for unit in _units(frame, tie, setting):
            others = join(np.zeros(3), setting.second) if tie.hold == "mesh" else -unit
            ends += [(len(owners), site, others if rank % 2 else unit) for rank, site in enumerate(tie.sites)]
            scales.append(frame.size / norm(unit) if unit[..., 3:].any() else 1.0)
            owners.append(index)
    if not ties:  # one unknown that does nothing keeps every array from being empty
        return replace(
            restraints(frame, [Tie("roller", (0,))], [Setting(np.ones(3), *np.zeros(3))]), acting=np.zeros(1, bool)
        )
    unknown, sites, local = zip(*ends, strict=True)
    return Restraints(
        frame,
        tuple(ties),
        np.array(owners),
        np.array(unknown),
        np.array(sites),
        stack(local, -2),
        stack(scales),
        stack([settings[index].flexibility for index in owners]),
        stack([settings[index].gap for index in owners]),
        np.ones(len(owners), bool),
    )
