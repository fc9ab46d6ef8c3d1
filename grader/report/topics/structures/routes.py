"""The shortest way to an unknown by the equations of joints, members, sections and the whole."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations, count
from operator import xor

import numpy as np

from grader.graph.nodes import Array
from grader.report.topics.structures.free_bodies import AXES, EquilibriumSum, wrenches
from grader.report.topics.structures.unknowns import Unknowns
from grader.vocabulary.structures.layout import HingeSide

Pair = frozenset[int]  # two pieces that are tied together

_MOST_TOGETHER = 3
_MOST_TIES_FOR_SECTIONS = 120
# The effort of each, where one equation with one unknown is 1.
_SECTION, _TOGETHER, _REDUNDANT, _PIN = 2.5, 0.9, 10.0, 0.25


@dataclass(frozen=True, eq=False)
class Region:
    """A free body of whole pieces: those that have these joints of the plan."""

    inside: Array
    is_section: bool = False  # it is cut out of a truss


@dataclass(frozen=True, eq=False)
class RegionEquation:
    region: Region
    axis: int
    about: int | None  # the point that moments are taken about
    balance: EquilibriumSum
    factors: dict[int, float]  # by unknown, alike in scale


@dataclass(frozen=True, eq=False)
class Move:
    """These equations give these unknowns. There are none for a redundant, or where no few would do."""

    equations: tuple[RegionEquation, ...]
    found: tuple[int, ...]
    is_of_pin: bool = False  # a reaction is the more useful thing to find on the way

    @cached_property
    def effort(self) -> float:
        if not self.equations:
            return _REDUNDANT
        regions = {each.region for each in self.equations}
        extra = _SECTION * sum(region.is_section for region in regions) + (len(regions) - 1) / 2
        return 1 + _TOGETHER * (len(self.found) - 1) + extra + _PIN * self.is_of_pin


def _tree(start: int, pairs: Sequence[Pair]) -> dict[int, set[Pair]]:
    """All that can be reached over these ties, each with a way there."""
    touching = defaultdict(list)
    for pair in pairs:
        for node in pair:
            touching[node].append(pair)
    ways, waiting = {start: set[Pair]()}, [start]
    for node in waiting:
        for pair in touching[node]:
            for other in pair.difference(ways):
                ways[other] = ways[node] | {pair}
                waiting.append(other)
    return ways


def _small_cuts(pairs: Sequence[Pair]) -> Iterator[tuple[Pair, ...]]:
    """Of three ties or fewer. Every loop crosses a cut an even number of times."""
    ways: dict[int, set[Pair]] = {}
    for node in (node for pair in pairs for node in pair if node not in ways):
        ways |= _tree(node, pairs)
    loops = dict.fromkeys(pairs, 0)  # a bit for each loop that it is in
    for bit, pair in enumerate(pairs):
        for each in ways[min(pair)] ^ ways[max(pair)] ^ {pair}:
            loops[each] |= 1 << bit
    ranks = defaultdict(list)
    for rank, pair in enumerate(pairs):
        ranks[loops[pair]].append(rank)
    for size in range(_MOST_TOGETHER):
        for some in combinations(range(len(pairs)), size):
            odd = reduce(xor, (loops[pairs[rank]] for rank in some), 0)
            lasts = [rank for rank in ranks.get(odd, ()) if rank > max(some, default=-1)]
            yield from (tuple(pairs[rank] for rank in (*some, last)) for last in lasts)


class Routes:
    """`acting` are the unknowns that the equations mention."""

    def __init__(self, unknowns: Unknowns, acting: Sequence[int]) -> None:
        self.unknowns, self.acting, self.tree = unknowns, acting, unknowns.tree
        self.moves: dict[int, Move] = {}  # those that have been decided on
        self._actions = [action for rank in acting for action in unknowns.each[rank].actions]

    def _parted(self) -> Iterator[tuple[set[int], bool]]:
        """The pieces on either side of each cut through three ties or fewer, and whether those are all links."""
        pieces, each = self.tree.pieces, self.unknowns.each
        ties = {
            frozenset(int(pieces[action.joint]) for action in (own.first, own.actions[-1])): own.is_link
            for own in (each[rank] for rank in self.acting)
        }
        pairs = [pair for pair in ties if len(pair) == 2]
        for cut in _small_cuts(pairs) if len(pairs) <= _MOST_TIES_FOR_SECTIONS else ():
            first, second = (set(_tree(node, [pair for pair in pairs if pair not in cut])) for node in cut[0])
            if first != second and all(len(pair & first) == 1 == len(pair & second) for pair in cut):
                yield from ((side, all(ties[pair] for pair in cut)) for side in (first, second))

    def _regions(self) -> Iterator[Region]:
        """The whole, each piece, and then larger parts."""
        pieces, plan = self.tree.pieces, self.unknowns.geometry.layout.plan
        yield Region(np.ones(self.tree.joints, bool))
        links = {pieces[plan.ends[link.stretch]] for link in plan.links}
        own = [piece for piece in range(len(self.tree.members)) if piece not in links]
        yield from (Region(pieces == piece) for piece in own if len(self.tree.members) > 1)
        parts = {frozenset(side): is_section for side, is_section in self._parted() if len(side) > 1}
        for side in sorted(parts, key=len):
            yield Region(np.isin(pieces, list(side)), parts[side])

    def _of_region(self, region: Region) -> Iterator[RegionEquation]:
        geometry, scales = self.unknowns.geometry, self.unknowns.scales
        if not (actions := [action for action in self._actions if region.inside[action.joint]]):
            return
        ranks = np.array([action.unknown for action in actions])
        owners = (ranks == np.unique(ranks)[:, None]).astype(float)
        outer = [rank for rank in np.unique(ranks) if not self.is_within(region, rank)]
        ends = [action for rank in outer for action in self.unknowns.each[rank].actions]
        places = [action.at for action in sorted(ends, key=lambda action: not region.inside[action.joint])]
        known = np.array(geometry.points)
        centres = list(dict.fromkeys(int(np.linalg.norm(known - place, axis=1).argmin()) for place in places))
        if region.inside.sum() == 1:  # a joint, which only a torsion spring can turn
            centres = [actions[0].joint] * any(action.is_couple for action in actions)
        for about in (None, *centres):
            centre = None if about is None else geometry.points[about]
            each = wrenches(actions, known[about or 0]) * scales[ranks, None]
            each = each[:, :3] if about is None else each[:, 3:] / geometry.size
            totals, counts = owners @ each, owners @ (abs(each) > 1e-9)
            for axis in range(3):
                present = abs(totals[:, axis]) > 1e-9
                # Both gears of a mesh are not written in one equation.
                if present.any() and (counts[present, axis] == 1).all():
                    factors = dict(zip(np.unique(ranks)[present].tolist(), totals[present, axis], strict=True))
                    yield RegionEquation(region, axis, about, EquilibriumSum(AXES[axis], centre), factors)

    def is_within(self, region: Region, rank: int) -> bool:
        """Then it acts twice on the region, or not at all."""
        own = self.unknowns.each[rank]
        return not own.is_reaction and region.inside[own.first.joint] == region.inside[own.actions[-1].joint]

    @cached_property
    def _mentions(self) -> dict[int | None, list[RegionEquation]]:
        """The equations that each unknown is in, and under None all of them."""
        found = defaultdict[int | None, list[RegionEquation]](list)
        for equation in (each for region in self._regions() for each in self._of_region(region)):
            for rank in (None, *equation.factors):
                found[rank].append(equation)
        return found

    def _together(self, first: RegionEquation, ways: dict[int, dict[Move, None]]) -> Move | None:
        """With as many more as its unknowns need, of the same free body if they can be."""
        own = {rank for rank in first.factors if rank not in ways}
        near = dict.fromkeys(each for rank in own for each in self._mentions[rank])
        left = {each: {rank for rank in each.factors if rank not in ways} for each in near}
        wider = own.union(*(left[each] for each in near if each.region is first.region and each.about is None))
        for found in map(sorted, (own, wider) if len(wider) <= _MOST_TOGETHER else (own,)):
            chosen = [first]
            for other in sorted(near, key=lambda each: each.region is not first.region):
                if left[other] <= set(found):
                    rows = [[each.factors.get(rank, 0.0) for rank in found] for each in (*chosen, other)]
                    if np.linalg.matrix_rank(rows, 1e-7) > len(chosen):
                        chosen.append(other)
                    if len(chosen) == len(found):
                        chosen.sort(
                            key=lambda each: (each.region is not first.region, each.about is not None, each.axis)
                        )
                        return Move(tuple(chosen), tuple(found))
        return None

    def to(self, *wanted: int) -> list[Move]:
        """The moves that are still to be made to the nearest of these. Dijkstra's search, over sets of moves."""
        if not self.moves.keys().isdisjoint(wanted):
            return []
        ways: dict[int, dict[Move, None]] = {rank: {} for rank in self.moves}
        waiting: list[tuple[float, int, Move]] = []
        order = count()

        def way(move: Move) -> dict[Move, None]:
            used = (ways[rank] for each in move.equations for rank in each.factors if rank in ways)
            return dict.fromkeys([*(earlier for each in used for earlier in each), move])

        def offer(move: Move) -> None:
            heapq.heappush(waiting, (round(sum(each.effort for each in way(move)), 6), next(order), move))

        def consider(equations: Sequence[RegionEquation]) -> None:
            for each in equations:
                if 0 < len(left := tuple(rank for rank in each.factors if rank not in ways)) <= _MOST_TOGETHER:
                    own = self.unknowns.each[left[0]]
                    offer(Move((each,), left, isinstance(own.source, HingeSide)))

        consider(self._mentions[None])
        for rank in self.unknowns.redundants:
            offer(Move((), (rank,)))
        while not (reached := [rank for rank in wanted if rank in ways]):
            move = heapq.heappop(waiting)[2] if waiting else Move((), wanted[:1])
            if any(rank in ways for rank in move.found):
                continue
            if 0 < len(move.equations) < len(move.found):
                if whole := self._together(move.equations[0], ways):
                    offer(whole)
                continue
            ways |= dict.fromkeys(move.found, way(move))
            consider(list(dict.fromkeys(each for rank in move.found for each in self._mentions[rank])))
        self.moves |= {rank: move for move in ways[reached[0]] for rank in move.found}
        return list(ways[reached[0]])
