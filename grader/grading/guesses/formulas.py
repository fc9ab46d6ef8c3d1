"""Errors in one formula, be it a built-in step, a step of a defined word or the author's own arithmetic."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, islice, product
from typing import NamedTuple

import numpy as np

from grader import units
from grader.grading.guesses import kinds
from grader.grading.guesses.kinds import Guess
from grader.grading.guesses.opening import closed, opened
from grader.grading.guesses.quantities import Quantities, is_written, origin
from grader.graph import arithmetic as op
from grader.graph.edits import Edit
from grader.graph.nodes import Array, Function, Node, Slip, Step, same
from grader.vocabulary.basics.functions import RADIANS_FOR_DEGREES, RPM_FOR_RAD_S, SQRT, TRIGONOMETRIC
from grader.vocabulary.basics.section_properties import DEPTH_FOR_C
from grader.vocabulary.basics.sections import DIAMETER_FOR_RADIUS, RADIUS_FOR_DIAMETER
from grader.vocabulary.structures.cuts import POSITION

_SUMS, _PRODUCTS = (op.ADD, op.SUBTRACT), (op.MULTIPLY, op.DIVIDE)
_OTHER_RATIOS: dict[Step, list[Function]] = {
    TRIGONOMETRIC["sin"]: [np.cos],
    TRIGONOMETRIC["cos"]: [np.sin],
    TRIGONOMETRIC["tan"]: [np.sin, lambda angle: 1 / np.tan(angle)],
}
_TABLE_CONSTANTS = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)  # of the formulas for beams and sections
_MOST_PAIRED = 16
_MOST_OPERATORS = 60  # of one formula


class Use(NamedTuple):
    """A quantity where one step takes it or, with no slot, wherever it is used."""

    node: Node
    slot: int | None = None

    @property
    def quantity(self) -> Node:
        return self.node if self.slot is None else self.node.inputs[self.slot]

    def edit(self, function: Function, *inputs: Node) -> Edit:
        return Edit(self.node, function, inputs, self.slot, self.quantity)


def times(factor: float) -> Function:
    return lambda own: own * factor


def other(_: Array, value: Array) -> Array:
    return value


def _one(own: Array) -> Array:
    return np.ones_like(own)


def _raised(power: float, scale: float) -> Function:
    """The number that the student has, in a unit of this size, to a power."""
    return lambda own: np.sign(own) * abs(own / scale) ** power * scale


def _transposed(place: int, scale: float, own: Array) -> Array:
    """With this figure, counted from 1, and the next one exchanged in the number as it is written."""
    size = abs(own) / scale * (1 + 1e-9)
    last = 10.0 ** (np.floor(np.log10(size)) - place)
    first, second = np.divmod(size // last % 100, 10)
    return np.asarray(own + np.sign(own) * 9 * (second - first) * (second > 0) * last * scale)


def _is_inner(node: Node) -> bool:
    return node.step.role == "operator" and node.dimension is not None and not node.name


def _is_square(node: Node) -> bool:
    return node.step is op.POWER and op.constant(node.inputs[1]) == 2


def _uses(node: Node) -> list[Use]:
    return [Use(node, slot) for slot in range(len(node.inputs))]


def _form(node: Node, depth: int = 5) -> Hashable:
    """What like terms share: their operators and constants, and the dimensions of the rest."""
    if _is_inner(node) and depth:
        return node.step, *(_form(each, depth - 1) for each in node.inputs)
    return op.constant(node), node.dimension


def _with_repeats(places: Sequence[tuple[Node, list[Guess]]]) -> Iterator[Guess]:
    """Each guess, and the same made in all the terms of one form, as when no part gets its parallel-axis term."""
    alike: dict[Hashable, list[list[Guess]]] = {}
    for node, guesses in places:
        yield from guesses
        if _is_inner(node) or node.step.role == "step":
            form = _form(node) if _is_inner(node) else node.step
            alike.setdefault((form, *(guess.kind for guess in guesses)), []).append(guesses)
    for first, *rest in (some for lists in alike.values() if len(lists) > 1 for some in zip(*lists, strict=True)):
        edits = first.edits + tuple(edit for guess in rest for edit in guess.edits)
        advice = first.advice if all(guess.advice == first.advice for guess in rest) else ""
        yield Guess(first.kind, edits, 1.5 * first.weight, advice)


def _line(last: Node, given: Sequence[Node] = ()) -> list[Node]:
    steps = [last]
    for step in islice(steps, _MOST_OPERATORS):
        steps += [each for each in dict.fromkeys(step.inputs) if _is_inner(each) and each not in (*steps, *given)]
    return steps


class Formula:
    """All that is worked out in one line, which ends in `head`."""

    def __init__(self, head: Node, known: Quantities) -> None:
        self.head, self.known, self.steps = head, known, _line(head)
        name = known.called(head) if head.dimension is not None else ""
        self.where = f"your equation for {name}" if name and "{{" not in name else "your working"

    def _guess(self, kind: Slip, weight: float, advice: str, name: str, *edits: Edit) -> Guess:
        """`advice` has a place for the name of what it is about, and is of no use without it."""
        return Guess(kind, edits, weight, advice.format(name, where=self.where) if name else "")

    def guesses(self) -> Iterator[Guess]:
        known = self.known
        yield from self._in_arithmetic(self.steps)
        if self.head.step.role in ("step", "operator") and known.matters(self.head):
            yield from self._in_result()
        if self.head.step.role != "stated":
            yield from self._in_quantities()

    def _in_arithmetic(self, steps: Sequence[Node]) -> Iterator[Guess]:
        operators = [step for step in steps if step.step.role == "operator" and self.known.matters(step)]
        yield from _with_repeats([(step, list(self._in_operator(step))) for step in operators])
        sums = [step for step in operators if step.step in (*_SUMS, op.HYPOT)]
        yield from _with_repeats([(use.quantity, list(self._in_term(use))) for step in sums for use in _uses(step)])

    def inside(self) -> Iterator[Guess]:
        """Those within a built-in step."""
        head, known = self.head, self.known
        if head.step.role != "step" or head.step.function is same or not known.matters(head):
            return
        if top := opened(head, known):
            steps = _line(top, head.inputs)
            quotients = (
                guess for step in steps if step.step is op.DIVIDE for guess in self._upside_down(step, head.inputs)
            )
            for guess in (*self._in_arithmetic(steps), *quotients):
                read = {node for edit in guess.edits for node in edit.inputs if op.constant(node) is None}
                if read <= {*steps, *head.inputs}:  # and nothing from the line before
                    yield replace(guess, edits=(closed(head, top, guess.edits),))
        else:
            yield from self._in_built_in()
        stresses = [each for each in head.inputs if known.matters(each)]
        if len(stresses) == 2 and all(each.dimension == units.STRESS for each in (head, *stresses)):
            yield Guess(kinds.PLANES_ADDED, (Use(head).edit(lambda _, a, b: abs(a) + abs(b), *stresses),), 0.3)

    def _in_result(self) -> Iterator[Guess]:
        whole, weight = Use(self.head), 1.0 if self.head in self.known.asked else 0.5
        if all(each.dimension is not None for each in self.head.inputs) or self.head.dimension == units.LENGTH:
            for factor, share in ((2, 1), (0.5, 0.6), (4, 0.4), (0.25, 0.4)):
                yield self._constant(weight * share, whole.edit(times(factor)))
        if self.head.dimension == units.RATIO and not op.dimension_of(self.head).angle:
            yield self._inverted(weight, whole.edit(np.reciprocal))

    def _inverted(self, weight: float, *edits: Edit) -> Guess:
        advice = "Check which quantity goes on top in {where}."
        return self._guess(kinds.RATIO_INVERTED, weight, advice, self.where, *edits)

    def _constant(self, weight: float, *edits: Edit) -> Guess:
        return self._guess(kinds.WRONG_FACTOR, weight, "Check the constants in {where}.", self.where, *edits)

    def _distance(self, weight: float, *edits: Edit) -> Guess:
        advice = "Check from where, and to where, each distance in {where} is measured."
        return self._guess(kinds.MOMENT_ARM, weight, advice, self.where, *edits)

    def _power(self, weight: float, *edits: Edit) -> Guess:
        return self._guess(kinds.WRONG_POWER, weight, "Check the powers and roots in {where}.", self.where, *edits)

    def _term(self, use: Use, weight: float, name: str) -> Iterator[Guess]:
        yield self._guess(kinds.TERM_LEFT_OUT, weight, "Check whether {} is in {where}.", name, use.edit(times(0)))
        yield self._guess(kinds.TERM_SIGN, weight, "Check the sign of {} in {where}.", name, use.edit(times(-1)))

    def _in_term(self, use: Use) -> Iterator[Guess]:
        term, rest = use.quantity, use.node.inputs[0 if use.slot else -1]
        is_minor = (term.step in _SUMS and _is_inner(term)) or op.constant(term) is not None
        yield from self._term(use, 0.25 if is_minor else 1.0, self.known.marked_by(term, rest))
        if term.dimension == units.LENGTH and use.node.step in _SUMS:
            yield self._distance(1.0, use.edit(times(0)))

    def _in_operator(self, node: Node) -> Iterator[Guess]:
        step, whole = node.step, Use(node)
        if step in _PRODUCTS:
            for use, rest in zip(_uses(node), reversed(node.inputs), strict=True):
                yield from self._in_factor(use, rest)
        power = op.constant(node.inputs[1]) if step is op.POWER else 0.5 if step in (SQRT, op.HYPOT) else None
        if power is not None and power > 0:
            yield from self._in_power(node, power)
        if step is op.SUBTRACT and all(each.step is op.POWER for each in node.inputs):
            (outer, exponent), (inner, _) = (each.inputs for each in node.inputs)
            yield self._power(1, whole.edit(lambda _, a, b, n: (a - b) ** n, outer, inner, exponent))
        if power == 0.5:
            yield from self._added(node)
        if step in _OTHER_RATIOS:
            advice, name = "Check which side is opposite the angle in {where}.", self.where
            for function in _OTHER_RATIOS[step]:
                edit = whole.edit(lambda _, angle, function=function: function(angle), *node.inputs)
                yield self._guess(kinds.SINE_FOR_COSINE, 1, advice, name, edit)
            advice = "Check which component belongs in {where}."
            yield self._guess(kinds.NOT_RESOLVED, 1, advice, name, whole.edit(np.sign))

    def _in_factor(self, use: Use, rest: Node) -> Iterator[Guess]:
        node, number = use.quantity, op.constant(use.quantity)
        is_arm = rest.step is op.MULTIPLY and units.FORCE in (each.dimension for each in rest.inputs)
        if (
            number is not None
            and node.dimension == units.RATIO
            and (rest.dimension == units.LENGTH or (is_arm and rest.dimension == units.MOMENT))
        ):
            for function in (np.sign, times(2), times(0.5), times(1.5), times(1 / 1.5)):
                yield self._distance(0.7 if function is np.sign else 0.15, use.edit(function))
        if number is not None and node.dimension == units.RATIO:
            yield self._constant(0.7, use.edit(np.sign))
            for factor in (2, 0.5):
                yield self._constant(0.3, use.edit(times(factor)))
            for wrong in _TABLE_CONSTANTS if number in _TABLE_CONSTANTS and number > 2 else ():
                yield self._constant(0.06, use.edit(times(wrong / number)))
        elif node.dimension == units.LENGTH and rest.dimension == units.FORCE_PER_LENGTH:
            for scale, weight in self.known.scales(node).items():
                yield Guess(kinds.RESULTANT_SIZE, (use.edit(_raised(0, scale)),), weight)

    def _in_power(self, node: Node, power: float) -> Iterator[Guess]:
        is_whole = power == round(power)
        for wrong in dict.fromkeys([power - 1, 1, power + 1] if is_whole else [1, 0.5, 1 / 3]):
            weight = 1.0 if wrong == (power - 1 if is_whole else 1) else 0.25
            # A whole power works on the unit of its base, and a root on that of its result.
            for scale, share in self.known.scales(node.inputs[0] if is_whole else node).items():
                if wrong not in (0, power):
                    edit = Use(node).edit(_raised(wrong / power, scale**power if is_whole else scale))
                    yield self._power(weight * share, edit)

    def _added(self, root: Node) -> Iterator[Guess]:
        parts = root.inputs
        if root.step is not op.HYPOT:
            squares = root.inputs[0].inputs if root.inputs[0].step is op.ADD else ()
            parts = tuple(each.inputs[0] for each in squares) if all(map(_is_square, squares)) else ()
        if parts:
            yield Guess(kinds.PLANES_ADDED, (Use(root).edit(lambda _, *sizes: sum(map(abs, sizes)), *parts),))

    def _in_built_in(self) -> Iterator[Guess]:
        """Its formula cannot be opened, but how it answers to each input tells a term from a factor and a power."""
        head, known = self.head, self.known
        uses = [use for use in _uses(head) if known.matters(use.quantity)]
        for use in uses if all(each.dimension is not None or not each.inputs for each in head.inputs) else ():
            node, power = use.quantity, known.exponent(head, use.slot or 0)
            is_one_of_several = [each.dimension for each in head.inputs].count(node.dimension) > 1
            if power is None and (is_one_of_several or node.dimension == units.RATIO):
                yield from self._term(use, 0.6 if is_one_of_several else 0.3, known.called(node))
                yield from (self._constant(0.25, use.edit(times(factor))) for factor in (2, 0.5))
            if node.dimension == units.LENGTH and (abs(power) > 1 if power else op.dimension_of(head).length > 2):
                lower = 1 - 1 / abs(power or 2)
                for scale, weight in known.scales(node).items():
                    yield self._power(weight, use.edit(_raised(lower, scale)))

    def _leaves(self, steps: Iterable[Node]) -> dict[Node, list[Use]]:
        found: dict[Node, list[Use]] = {}
        for use in (use for step in steps for use in _uses(step)):
            node = use.quantity
            is_stated = node.step.role == "literal" and node.dimension != units.RATIO
            if (is_written(node) or is_stated) and self.known.matters(node):
                found.setdefault(node, []).append(use)
        return found

    def _in_quantities(self) -> Iterator[Guess]:
        if self.head.dimension is None or (self.head.step.function is same and len(self.steps) == 1):
            return
        leaves = self._leaves(self.steps)
        for uses in leaves.values():
            yield from misread(self.known, uses, 1.0, self.where)
            for use in uses if len(uses) > 1 else ():
                yield from misread(self.known, [use], 0.5, self.where)
        terms = [each for step in self.steps if step.step in _SUMS for each in step.inputs if _is_inner(each)]
        for some in (leaves, *(self._leaves(_line(term)) for term in terms)):
            yield from swapped(self.known, list(some.values()), 1.0)
        diameters = [use for node, uses in leaves.items() if self.known.is_diameter(node) for use in uses]
        yield Guess(DIAMETER_FOR_RADIUS, tuple(use.edit(times(2)) for use in diameters))
        for step in self.steps:
            if step.step is op.DIVIDE:
                yield from self._upside_down(step)

    def _upside_down(self, quotient: Node, given: Sequence[Node] = ()) -> Iterator[Guess]:
        """Two like quantities change places across the line. Two lengths that give a force are the arms of a lever."""
        above, below = (
            self._leaves(_line(use.quantity, given))
            if _is_inner(use.quantity) and use.quantity not in given
            else {use.quantity: [use]}
            for use in _uses(quotient)
        )
        for a, b in product(above, below):
            if a.dimension == b.dimension and is_written(a) and is_written(b):
                edits = (*(use.edit(other, b) for use in above[a]), *(use.edit(other, a) for use in below[b]))
                yield self._inverted(1 / (len(above) * len(below)) ** 0.5, *edits)
                if a.dimension == units.LENGTH and quotient.dimension == units.FORCE:
                    yield self._distance(1, *edits)


def misread(known: Quantities, uses: Sequence[Use], weight: float, where: str) -> Iterator[Guess]:
    """A quantity taken for another, left unconverted, or left out."""
    node, name = uses[0].quantity, known.called(uses[0].quantity)

    def guess(kind: Slip, share: float, advice: str, function: Function, *inputs: Node) -> Guess:
        return Guess(kind, tuple(use.edit(function, *inputs) for use in uses), weight * share, advice)

    is_arm = node.dimension == units.LENGTH and all(
        use.node.step is op.MULTIPLY and use.node.dimension == units.MOMENT for use in uses
    )
    for wrong, share in known.alike(node, uses[0].node):
        advice = f"Check whether {known.called(wrong)} belongs where you used it in {where}." * bool(
            known.called(wrong)
        )
        yield guess(kinds.MOMENT_ARM if is_arm else kinds.WRONG_QUANTITY, share, advice, other, wrong)
    for factor in known.conversions(node):
        yield guess(kinds.UNIT_FACTOR, 1, f"Check the unit of {name} in {where}." * bool(name), times(factor))
    if known.is_diameter(node) or known.is_radius(node):
        yield guess(DIAMETER_FOR_RADIUS, 1, "", times(2))
        yield guess(RADIUS_FOR_DIAMETER, 1, "", times(0.5))
    if any(each.step.symbol == "c" and each.step.role == "step" for each in origin(node)):
        yield guess(DEPTH_FOR_C, 1, "", times(2))
    if node.dimension == units.ACCELERATION:
        yield guess(kinds.MASS_FOR_WEIGHT, 1, "", _one)
    if op.dimension_of(node).angle and node.dimension == units.ANGULAR_SPEED:
        for factor in (60 / math.tau, 60, 1 / math.tau):
            yield guess(RPM_FOR_RAD_S, 1, "", times(factor))
    if op.dimension_of(node).exponents == units.RATIO.exponents:
        yield guess(kinds.FACTOR_LEFT_OUT, 1, f"Check whether {name} is in {where}." * bool(name), _one)
        yield guess(
            kinds.RATIO_INVERTED, 0.3, f"Check whether {name} multiplies or divides." * bool(name), np.reciprocal
        )
    if op.dimension_of(node).exponents == units.ANGLE.exponents:
        yield guess(RADIANS_FOR_DEGREES, 1, "", np.degrees)
        yield guess(kinds.SINE_FOR_COSINE, 1, "", lambda angle: np.pi / 2 - angle)


def swapped(known: Quantities, quantities: Sequence[Sequence[Use]], weight: float) -> Iterator[Guess]:
    for first, second in combinations(quantities[:_MOST_PAIRED], 2):
        a, b = first[0].quantity, second[0].quantity
        if a.dimension == b.dimension and known.values(a) != known.values(b):
            names = known.called(a), known.called(b)
            advice = "Check where {} goes, and where {}.".format(*names) if all(names) and len(set(names)) > 1 else ""
            edits = (*(use.edit(other, b) for use in first), *(use.edit(other, a) for use in second))
            yield Guess(kinds.QUANTITIES_SWAPPED, edits, weight, advice)


def _in_formula(head: Node, known: Quantities) -> tuple[list[Guess], list[Guess]]:
    formula = Formula(head, known)
    return list(formula.guesses()), list(formula.inside())


def in_formulas(known: Quantities, nodes: Sequence[Node]) -> Iterator[Guess]:
    """Those in each line among these nodes, and then in each quantity wherever it is used."""
    nodes = [node for node in nodes if node not in known.geometry and node.step is not POSITION]
    inside = {each for node in nodes if node.dimension is not None for each in node.inputs if _is_inner(each)}
    heads = [node for node in nodes if node not in inside and node.step.role in ("step", "operator", "stated")]
    found = {node: known.problem.model.once((Formula, node), partial(_in_formula, node, known)) for node in heads}
    for own, _ in found.values():
        yield from own
    yield from _with_repeats([(node, within) for node, (_, within) in found.items()])
    shared = [
        [Use(node)]
        for node in nodes
        if is_written(node)
        and (len(node.users) > 1 or any(user.dimension is None for user in node.users))
        and origin(node)[-1].step.role in ("given", "literal")
        and known.matters(node)
    ]
    for uses in shared:
        yield from misread(known, uses, 0.7, "your working")
    yield from swapped(known, shared, 0.5)
    for node in (node for node in nodes if node.step.role == "given" and known.matters(node)):
        name, unit = known.called(node), known.unit(node)
        for place in (1, 2):
            edit = Use(node).edit(partial(_transposed, place, unit.scale if unit else 1))
            yield Guess(kinds.MISCOPIED, (edit,), 1, f"Check that you copied {name} rightly." * bool(name))
