"""Errors in the free body of a structure: its loads, their arms, its reactions, and the section that is taken."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations, product

import numpy as np

from grader import units
from grader.grading.guesses import kinds
from grader.grading.guesses.formulas import Use, other, times
from grader.grading.guesses.kinds import Guess, Working
from grader.grading.guesses.quantities import Quantities
from grader.grading.links import Link, underlying
from grader.graph import arithmetic as op
from grader.graph.edits import Edit
from grader.graph.nodes import Array, Function, Node, Rewrite
from grader.mechanics.arrays import norm, select, stack
from grader.mechanics.diagrams import Diagram
from grader.vocabulary.core.values import Point
from grader.vocabulary.structures.bodies import Distributed, PointLoad
from grader.vocabulary.structures.cuts import CUT_FORCE, CUT_MOMENT, Cut
from grader.vocabulary.structures.loading import of_kind
from grader.vocabulary.structures.structure import MEMBER_FORCE, REACTION, Structure

_MOST_POINTS = 8
_MOST_LOADS = 8
_MOST_ROUTES = 3

Sum = Sequence[tuple[float, Point]]
"""Points, each times a number, added up."""


def _at(point: Point, what: str, is_one_of_several: bool = False) -> str:
    return f"{'each' if is_one_of_several else 'the'} {what} at {point.name}" if point.name else f"each {what}"


def _distance(*parts: Array) -> Array:
    return norm(stack(parts[:3]) - stack(parts[3:]))


def _over_length(scale: float, own: Array, *ends: Array) -> Array:
    """With one length left out of the product, which the student has in a unit of this size."""
    return own * scale / _distance(*ends)


def _moment(shares: Sequence[float], own: Array, first: Array, second: Array, *places: Array) -> Array:
    """One component, with that of a force added. The force and the points come as their other two components."""
    along, across = (sum(share * part for share, part in zip(shares, places[i::2], strict=True)) for i in (0, 1))
    return own + along * second - across * first


def _shifted(couple: Sequence[Use], force: Sequence[Node], shift: Sum, known: Quantities) -> tuple[Edit, ...]:
    """A force acts further on by `shift`, which is to add its moment over that distance."""
    edits, shares = [], [share for share, _ in shift]
    for axis, use in enumerate(couple):
        a, b = (axis + 1) % 3, (axis + 2) % 3
        inputs = force[a], force[b], *(point.parts[index] for _, point in shift for index in (a, b))
        if np.any(abs(_moment(shares, np.zeros(()), *(known.sample[node] for node in inputs))) > 1e-9):
            edits.append(use.edit(partial(_moment, shares), *inputs))
    return tuple(edits)


class FreeBody:
    """The solver takes six numbers for each point load, and six for each distributed one: its two intensities."""

    def __init__(self, structure: Structure, known: Quantities) -> None:
        self.structure, self.known = structure, known
        self.points = structure.layout.points[:_MOST_POINTS]
        self.supports = list(dict.fromkeys(each.point for each in structure.supports))
        self.spread = of_kind(structure.loads, Distributed)
        self.stages = [structure.loading]  # from the point loads on
        while self.stages[0].inputs[1].step.role == "plumbing":
            self.stages.insert(0, self.stages[0].inputs[1])
        # A spare point load at the start of each distributed one stands for what is wrong with its resultant.
        first, sites = self.stages[0], [structure.layout.site[load.points[0]] for load in self.spread]
        # A pin takes no couple, so a wrong arm in a truss is a pair of spare forces on two supports.
        self.is_truss = len(self.supports) > 1 and all(body.is_link for body in structure.layout.bodies)
        sites += [structure.layout.site[point] for point in self.supports[:2] if self.is_truss]
        self.spares = len(sites)
        self.zero = structure.model.number(0)
        self.with_spares = Rewrite(
            first,
            lambda frame, own, *parts: first.step.function(frame, (*own, *sites), *parts),
            (*first.inputs, *[self.zero] * 6 * len(sites)),
        )

    def in_loads(self) -> Iterator[Guess]:
        loads = of_kind(self.structure.loads, PointLoad)
        for rank, load in enumerate(loads[:_MOST_LOADS]):
            uses = [Use(self.stages[0], 2 + 6 * rank + index) for index in range(6)]
            alike = [each for each in loads if (each.point, each.force.is_zero) == (load.point, load.force.is_zero)]
            name = _at(load.point, "couple" if load.force.is_zero else "load", len(alike) > 1)
            yield from self._in_action(uses, load.point, name)
        for rank, spread in enumerate(self.spread[:_MOST_LOADS]):
            yield from self._in_distributed(rank, spread)

    def in_reactions(self) -> Iterator[Guess]:
        """As they act on the part that is cut off."""
        for rank, joint in enumerate(self.structure.support_joints[:_MOST_LOADS]):
            uses = [Use(self.structure.diagram, 3 + 6 * rank + index) for index in range(6)]
            point = self.structure.layout.points[joint]
            yield from self._in_action(uses, point, _at(point, "reaction"))
            for use in uses[:3]:
                for wrong, weight in self.known.alike(use.quantity, use.node) if self._acts(use) else ():
                    edit = use.edit(lambda own, value: np.copysign(value, own), wrong)
                    yield Guess(
                        kinds.WRONG_QUANTITY, (edit,), weight, "Check which forces act on the part you cut off."
                    )

    def _acts(self, use: Use) -> bool:
        return self.known.matters(use.quantity)

    def _whole(self, uses: Sequence[Use], weight: float, name: str) -> Iterator[Guess]:
        for kind, factor, advice in (
            (kinds.LOAD_LEFT_OUT, 0, f"Check whether {name} is in your equations of equilibrium."),
            (kinds.TERM_SIGN, -1, f"Check which way {name} acts in your equations."),
        ):
            yield Guess(kind, tuple(use.edit(times(factor)) for use in uses), weight, advice)

    def _in_action(self, uses: Sequence[Use], point: Point, name: str) -> Iterator[Guess]:
        force, couple = ([*filter(self._acts, some)] for some in (uses[:3], uses[3:]))
        yield from self._whole(force + couple, 1, f"{name}, with its moment," if force and couple else name)
        for use in force if len(force) > 1 else ():
            yield from self._whole([use], 0.5, f"each component of {name}")
        for use in couple if len(force + couple) > 1 else ():
            yield from self._whole([use], 0.7, f"the moment of {name}")
        if len(force) == 2:
            a, b = (use.quantity for use in force)
            edits = (
                use.edit(lambda own, value: np.copysign(value, own), n) for use, n in zip(force, (b, a), strict=True)
            )
            yield Guess(kinds.SINE_FOR_COSINE, tuple(edits), 1, f"Check how you resolved {name}.")
            edits = (use.edit(lambda own, *parts: np.copysign(np.hypot(*parts), own), a, b) for use in force)
            yield Guess(kinds.NOT_RESOLVED, tuple(edits), 1, f"Check how you resolved {name}.")
        advice = f"Check the moment arm of {name}."
        for factor in (2, 0.5) if force and couple else ():
            yield Guess(kinds.MOMENT_ARM, tuple(use.edit(times(factor)) for use in couple), 0.4, advice)
        for shift, weight in self._shifts([(1, point)]) if force else ():
            parts = [use.quantity for use in uses[:3]]
            moved = self._pair(parts, shift) if self.is_truss else _shifted(uses[3:], parts, shift, self.known)
            yield Guess(kinds.MOMENT_ARM, moved, weight, advice)
        for pivot in self.supports if couple and not force else ():
            for scale, weight in self.known.scales(point.x).items():
                edits = (
                    use.edit(lambda own, *ends, scale=scale: own * _distance(*ends) / scale, *point, *pivot)
                    for use in couple
                )
                yield Guess(kinds.MOMENT_ARM, tuple(edits), weight, f"Check whether {name} needs an arm.")

    def _pair(self, force: Sequence[Node], shift: Sum) -> tuple[Edit, ...]:
        """Two spare forces, whose couple is the moment of a force over `shift`."""

        def component(index: int, _: Array, *parts: Array) -> Array:
            load, first, second, *places = (stack(parts[start : start + 3]) for start in range(0, len(parts), 3))
            arm, span = sum(share * at for (share, _), at in zip(shift, places, strict=True)), second - first
            return np.cross(np.cross(arm, load), span)[..., index % 6] / norm(span) ** 2 * (1 if index > 5 else -1)

        inputs = (*force, *self.supports[0], *self.supports[1], *(part for _, point in shift for part in point))
        return self._on_spares(self.spares - 2, (0, 1, 2, 6, 7, 8), component, inputs)

    def _on_spares(
        self, rank: int, indices: Iterable[int], component: Function, inputs: tuple[Node, ...]
    ) -> tuple[Edit, ...]:
        sample, start = [self.known.sample[node] for node in inputs], len(self.stages[0].inputs) + 6 * rank
        return tuple(
            Edit(self.stages[0], partial(component, index), inputs, start + index, self.zero)
            for index in indices
            if np.any(component(index, np.zeros(()), *sample))
        )

    def _shifts(self, place: Sum) -> Iterator[tuple[Sum, float]]:
        """An arm taken to another point, from the wrong end, or from another point than the support."""
        back = [(-share, point) for share, point in place]
        for point in self.points:
            # An arm of nothing looks like a load left out, which is far commoner.
            yield [(1, point), *back], 0.1 if point in self.supports else 0.5
        for first, second in permutations(self.supports[:3], 2):
            yield [(1, first), (1, second), *back, *back], 1
        for pivot, point in product(self.supports[:3], self.points):
            if place != [(1, point)]:
                yield [(1, pivot), (-1, point)], 0.5 if point in self.supports else 0.25

    def _in_distributed(self, rank: int, load: Distributed) -> Iterator[Guess]:
        known, (start, end) = self.known, load.points
        name = f"the distributed load on {start.name}{end.name}" if start.name and end.name else "each distributed load"
        uses = [use for index in range(6) if self._acts(use := Use(self.stages[1], 4 + 6 * rank + index))]
        yield from self._whole(uses, 1, name)
        is_uniform = all(a is b for a, b in zip(*load.intensities, strict=True))
        advice, ends = f"Check the resultant of {name}.", self._ends()
        for factor, weight in ((2, 0.5 if is_uniform else 1.5), (0.5, 0.5)):
            yield Guess(kinds.RESULTANT_SIZE, tuple(use.edit(times(factor)) for use in uses), weight, advice)
        for scale, weight in known.scales(start.x).items():
            edits = (use.edit(partial(_over_length, scale), *start, *end) for use in uses)
            yield Guess(kinds.RESULTANT_SIZE, tuple(edits), weight, advice)
        for first, last in ends:
            yield Guess(
                kinds.RESULTANT_SIZE, self._resultant(rank, [(0.5, first), (0.5, last)], first, last), 0.5, advice
            )
        places: list[tuple[Sum, float]] = [([(0.5, first), (0.5, last)], 0.7) for first, last in ends]
        thirds = 0.3 if is_uniform else 1.5
        for share, weight in (
            (0, 0.4),
            (1, 1),
            (1 / 2, 1),
            (1 / 3, thirds),
            (2 / 3, thirds),
            (1 / 4, 0.1),
            (3 / 4, 0.1),
        ):
            places.append(([(1 - share, start), (share, end)], weight))
        places += [([(1, a), (1, b), (-0.5, start), (-0.5, end)], 0.7) for a, b in ends]
        places += [([(1, pivot), (0.5, end), (-0.5, start)], 0.7) for pivot in self.supports[:2]]
        for place, weight in places:
            moved = self._resultant(rank, place, start, end)
            yield Guess(kinds.RESULTANT_PLACE, moved, weight, f"Check where the resultant of {name} acts.")

    def _ends(self) -> list[tuple[Point, Point]]:
        """The span, and the whole length."""
        points = self.structure.layout.bodies[0].points
        return [(some[0], some[-1]) for some in (self.supports, points) if len(some) > 1]

    def _resultant(self, rank: int, place: Sum, first: Point, last: Point) -> tuple[Edit, ...]:
        """In place of a distributed load: its mean intensity times the distance between two points, acting there."""
        load, shares = self.spread[rank], [-1, *(share for share, _ in place)]
        inputs = (*load.intensities[0], *load.intensities[1], *first, *last, *load.points[0])
        inputs += tuple(part for _, point in place for part in point)

        def component(index: int, _: Array, *parts: Array) -> Array:
            force = [(a + b) / 2 * _distance(*parts[6:12]) for a, b in zip(parts[:3], parts[3:6], strict=True)]
            if index < 3:
                return force[index]
            a, b = (index + 1) % 3, (index + 2) % 3
            places = (part for pair in zip(parts[12 + a :: 3], parts[12 + b :: 3], strict=True) for part in pair)
            return _moment(shares, np.zeros(()), force[a], force[b], *places)

        uses = [Use(self.stages[1], 4 + 6 * rank + index) for index in range(6)]
        removed = (use.edit(times(0)) for use in uses if self._acts(use))
        return (*removed, *self._on_spares(rank, range(6), component, inputs))

    def in_deformation(self) -> Iterator[Guess]:
        """What one part adds to a twist, a stretch or a deflection, left out or reversed."""
        structure = self.structure
        for rank, stretch in enumerate(structure.layout.stretches[:_MOST_LOADS]):
            # Of each stretch's ten numbers, the first two are its moduli and the last three its stated rigidities.
            uses = [use for i in (0, 1, 7, 8, 9) if self._acts(use := Use(structure.stiffness, 1 + 10 * rank + i))]
            name = stretch.start.name + stretch.end.name if stretch.start.name and stretch.end.name else "each part"
            for kind, factor, advice in (
                (kinds.TERM_LEFT_OUT, 1e12, f"Check whether you counted how {name} deforms under its load."),
                (kinds.TERM_SIGN, -1, f"Check which way {name} deforms under its load."),
            ):
                edits = tuple(use.edit(times(factor)) for use in uses)
                yield Guess(kind, edits, 1, advice, Working(kept=(structure.equilibrium,)))

    def from_a_table(self, result: Node) -> Iterator[Guess]:
        """A moment or a deflection is often taken from a formula, where the span's power is easily one short."""
        for first, last in dict.fromkeys(self._ends()):
            for scale, weight in self.known.scales(last.x).items():
                edit = Use(result).edit(partial(_over_length, scale), *first, *last)
                yield Guess(kinds.WRONG_POWER, (edit,), weight, "Check the power of the length in your formula.")

    def between_supports(self) -> Iterator[Guess]:
        reactions, points = self.structure.reactions, self.structure.layout.points
        for here, there in permutations(reactions, 2) if len(reactions) == 2 else ():
            pairs = [(a, b) for a, b in zip(reactions[here][:3], reactions[there][:3], strict=True)]
            pairs = [(a, b) for a, b in pairs if self.known.matters(a) and self.known.matters(b)]
            both = pairs + [(b, a) for a, b in pairs]
            for function in (other, lambda own, value: (own + value) / 2):
                yield Guess(kinds.REACTIONS_SWAPPED, tuple(Use(a).edit(function, b) for a, b in both))
            for point in self.points:
                inputs = *points[here], *points[there], *point
                edits = (
                    Use(a).edit(lambda own, *ends: own * _distance(*ends[:6]) / _distance(*ends[3:]), *inputs)
                    for a, _ in pairs
                )
                yield Guess(kinds.MOMENT_ARM, tuple(edits), 0.4, f"Check the arm of {_at(points[here], 'reaction')}.")


def _at_section(segment: int, share: int, row: int, axis: int, _: Array, diagram: Diagram) -> Array:
    index = np.array(segment)
    return diagram.at(index, share * select(diagram.frame.lengths, index))[..., row, axis]


def _other_sections(cut: Cut, known: Quantities, nodes: Sequence[Node]) -> Iterator[Guess]:
    own = [node for node in nodes if node.owner is cut and node.step in (CUT_FORCE, CUT_MOMENT) and known.matters(node)]
    for segment in cut.structure.layout.of(cut.body)[:_MOST_POINTS]:
        for share in (0, 1):
            edits = (
                Use(node).edit(
                    partial(_at_section, segment, share, int(node.step is CUT_MOMENT), node.inputs[1].value),
                    cut.structure.diagram,
                )
                for node in own
            )
            yield Guess(kinds.OTHER_SECTION, tuple(edits))


def cuts_among(nodes: Sequence[Node]) -> list[Cut]:
    return [node.owner for node in nodes if isinstance(node.owner, Cut) and node is node.owner.place]


def in_structures(known: Quantities, link: Link, nodes: Sequence[Node]) -> Iterator[Guess]:
    """An error in a load is made throughout, or only in the last equation: that of the ask, or of a cut."""
    own, cuts = underlying(link.ask.node), cuts_among(nodes)
    for structure in known.structures:
        if structure.equilibrium not in nodes:
            continue
        body = structure.model.once((FreeBody, structure), partial(FreeBody, structure, known))
        loads: list[Guess] = structure.model.once((FreeBody.in_loads, structure), partial(list, body.in_loads()))
        spares = (body.with_spares,) if body.spares else ()
        workings = [Working(spares)]
        last = [route for route in link.routes if route and all(each.target.owner is own.owner for each in route)]
        for route in [route for route in last if any(each.target is own for each in route)][:_MOST_ROUTES]:
            workings.append(Working(spares + route))
        if vars(structure).get("stiffness") in nodes:
            yield from body.in_deformation()
        if own.step.role == "step" and (
            own.dimension == units.LENGTH or (body.spread and own.dimension == units.MOMENT)
        ):
            yield from body.from_a_table(own)
        if any(node.step is REACTION for node in nodes):
            yield from body.between_supports()
        if here := [cut for cut in cuts if cut.structure is structure]:
            kept = (structure.equilibrium, *(cut.place for cut in here))
            sides = [Working(spares + route, kept) for route in ((), tuple(structure.diagram.alternatives[:1]))]
            workings += sides
            yield from (replace(guess, working=side) for guess in body.in_reactions() for side in sides)
            yield from (guess for cut in here for guess in _other_sections(cut, known, nodes))
        yield from (replace(guess, working=working) for guess in loads for working in workings)


def in_routes(known: Quantities, link: Link) -> Iterator[Guess]:
    """An earlier answer left out or reversed, where this one is found from it by another route than the key's."""
    own = underlying(link.ask.node)
    earlier = {underlying(source.node): source for source in link.sources}
    for route in link.routes:
        for each in (each for each in route if each.target is own):
            for slot, node in enumerate(each.inputs):
                if node in earlier and node.dimension is not None and op.constant(node) is None:
                    name, where = earlier[node].name, f"your equation for {link.ask.name}"
                    for kind, factor, advice in (
                        (kinds.TERM_LEFT_OUT, 0, f"Check whether {name} is in {where}."),
                        (kinds.TERM_SIGN, -1, f"Check the sign of {name} in {where}."),
                    ):
                        yield Guess(kind, (Edit(own, times(factor), (), slot, node),), 0.7, advice, Working(route))
                    for slip, wrong in node.step.slips if node.step is MEMBER_FORCE else ():
                        kind = kinds.SINE_FOR_COSINE if slip.id == kinds.SINE_FOR_COSINE.id else kinds.NOT_RESOLVED
                        edit = Edit(own, partial(_unresolved, wrong), (node, *node.inputs), slot, node)
                        yield Guess(kind, (edit,), 1, f"Check how you resolved {name} in {where}.", Working(route))


def _unresolved(wrong: Function, own: Array, force: Array, *inputs: object) -> Array:
    """A known force, resolved in the way that would make it come out `wrong` if it were the one sought."""
    return np.asarray(own * force / wrong(*inputs))
