"""The quantities of a problem as a student sees them: what each is called, its unit, and which are alike."""

from __future__ import annotations

import math
import re
from functools import cached_property

import numpy as np

from grader import units
from grader.errors import SpecError
from grader.grading.links import underlying
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Node, ancestors, same
from grader.graph.scope import Scope
from grader.language.problem import Problem
from grader.language.variants import draw
from grader.vocabulary.structures.structure import Structure

SAMPLES = 3
MOST_STEPS = 600  # that are looked into for one ask
_MOST_ALIKE = 10
_DIAMETER = re.compile(r"[dD](\w{0,2}|_.*|ia.*)|[OI]D|bore")
_RADIUS = re.compile(r"[rR](\w?|_.*|ad.*)")
# The sizes of the units of force and length in which students work.
_WORKING_UNITS = {"SI": ((1.0, 1e-3), (1.0, 1.0), (1e3, 1.0)), "US": ((4.4482216, 0.0254), (4.4482216, 0.3048))}


def origin(node: Node) -> list[Node]:
    """The node, and then each that it merely restates."""
    chain = [node]
    while node.step.function is same and node.inputs:
        chain.append(node := node.inputs[0])
    return chain


def is_written(node: Node) -> bool:
    """Whether a student would have it on the page as a number of its own."""
    return node.dimension is not None and (
        node.step.role in ("given", "stated", "step", "choice", "root", "assumption") or bool(node.name)
    )


class Quantities:
    """`sample` holds a few variants, the same for every class, on which guesses are tried before any student's."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        try:
            givens = draw(problem, "sample", [str(number) for number in range(SAMPLES)])
        except SpecError:
            givens = draw(problem, None, ())
        inputs = {given.node: given.unit.to_si(givens[name]) for name, given in problem.givens.items()}
        self.sample = Scope(problem.model.graph, inputs)
        self.asked = {underlying(ask.node): ask for ask in problem.scalars if ask.is_number and not ask.second}
        self.nodes = ancestors(*self.asked)
        self._shown = {each.nodes[0]: name for name, each in problem.shown.items() if len(each.nodes) == 1}
        self._units = problem.model.written_units | problem.units | {n: ask.unit for n, ask in self.asked.items()}
        self._units |= {given.node: given.unit for given in problem.givens.values()}
        self._values: dict[Node, tuple[float, ...]] = {}

    def values(self, node: Node) -> tuple[float, ...]:
        if node not in self._values:
            self._values[node] = tuple(float(f"{each:.9g}") for each in np.zeros(SAMPLES) + self.sample[node])
        return self._values[node]

    def matters(self, node: Node) -> bool:
        """A number that is not always zero."""
        is_number = node.dimension is not None and node.step.role != "placeholder" and np.ndim(self.sample[node]) <= 1
        return is_number and any(0 < abs(each) < np.inf for each in self.values(node))

    def is_same_size(self, node: Node, other: Node) -> bool:
        return node.dimension == other.dimension and np.allclose(
            np.abs(self.values(node)), np.abs(self.values(other)), rtol=1e-7, atol=0
        )

    def is_asked(self, node: Node) -> bool:
        return any(self.is_same_size(node, each) for each in self.asked)

    def exponent(self, node: Node, slot: int) -> int | None:
        """Of an input of which a step is a whole power."""
        nudged = [self.sample[each] * 1.1 if i == slot else self.sample[each] for i, each in enumerate(node.inputs)]
        with np.errstate(all="ignore"):
            power = float(np.mean(np.log(node.step.function(*nudged) / self.sample[node]))) / math.log(1.1)
        return round(power) if math.isfinite(power) and abs(power - round(power)) < 1e-6 else None

    @cached_property
    def structures(self) -> list[Structure]:
        return list(dict.fromkeys(node.owner for node in self.nodes if isinstance(node.owner, Structure)))

    @cached_property
    def geometry(self) -> frozenset[Node]:
        """What places the structures. An error in it is guessed as a wrong arm, which needs no new factorisation."""
        return frozenset(ancestors(*(each.restraints for each in self.structures)))

    @cached_property
    def loads(self) -> frozenset[Node]:
        return frozenset(ancestors(*(each.loading for each in self.structures)))

    @cached_property
    def _by_dimension(self) -> dict[units.Dimension, dict[tuple[float, ...], Node]]:
        found: dict[units.Dimension, dict[tuple[float, ...], Node]] = {}
        written = filter(is_written, [*self._shown, *self.nodes])
        for node in sorted(filter(self.matters, written), key=self._salience, reverse=True):
            found.setdefault(op.dimension_of(node), {}).setdefault(self.values(node), node)
        return found

    def _salience(self, node: Node) -> float:
        stated = origin(node)[-1].step.role in ("given", "literal")
        return 1.0 if node in self._shown or node in self.asked else 0.7 if stated or node.name else 0.25

    def alike(self, node: Node, user: Node) -> list[tuple[Node, float]]:
        """What might be taken for a node where `user` needs it, and how readily."""
        later, titles = node.graph.dependents(frozenset([user])), {self._title(each) for each in origin(node)} - {""}
        angle = op.dimension_of(node).angle
        found = [
            (other, 2.0 if self._title(other) in titles else self._salience(other) * self._salience(node))
            for values, other in self._by_dimension.get(op.dimension_of(node), {}).items()
            if values != self.values(node) and other not in later and op.dimension_of(other).angle == angle
        ]
        # Plain numbers are alike in dimension only.
        scale = 0.25 if node.dimension == units.RATIO else 1.0
        return [(other, weight * scale) for other, weight in sorted(found, key=lambda each: -each[1])[:_MOST_ALIKE]]

    def scales(self, node: Node) -> dict[float, float]:
        """The sizes in SI of the units that a student may have it in, and how likely each is."""
        dimension = op.dimension_of(node)
        force, length = float(dimension.mass), float(dimension.length - dimension.mass)
        found = {float(f"{f**force * s**length:.7g}"): 0.4 for f, s in _WORKING_UNITS[self.problem.system]}
        if unit := self.unit(node):
            found[float(f"{unit.scale:.7g}")] = 1.0
        elif dimension == units.STRESS:
            found |= {
                float(f"{a.unit.scale:.7g}"): 0.7 for each, a in self.asked.items() if each.dimension == dimension
            }
        return found

    def unit(self, node: Node) -> units.Unit | None:
        """In which the problem states it, or asks for it."""
        return next((self._units[each] for each in origin(node) if each in self._units), None)

    def conversions(self, node: Node) -> list[float]:
        """The factors by which it is off if it is not converted."""
        scales = self.scales(node)
        ratios = {float(f"{a / b:.6g}") for a in scales for b in scales}
        return sorted((ratios | {1e3, 1e-3}) - {1.0}) if not op.dimension_of(node).is_rate else []

    def _is_called(self, node: Node, pattern: re.Pattern[str]) -> bool:
        names = (each.name or each.symbol or each.step.symbol for each in origin(node))
        return node.dimension == units.LENGTH and any(map(pattern.fullmatch, names))

    def is_diameter(self, node: Node) -> bool:
        return self._is_called(node, _DIAMETER)

    def is_radius(self, node: Node) -> bool:
        return self._is_called(node, _RADIUS)

    @staticmethod
    def _title(node: Node) -> str:
        is_titled = node.step.role in ("step", "stated") and (node.symbol or node.step.symbol) and node.owner
        title = node.step.title if is_titled else ""
        return title[:1].lower() + title[1:] if title.partition(" ")[0].isalpha() and title[1:2].islower() else title

    def called(self, node: Node) -> str:
        """In the terms of the student's sheet, which does not show the author's own names. Empty if it has none."""
        chain = origin(node)
        for each in chain:
            if each in self.asked:
                return self.asked[each].name
        if title := next(filter(None, map(self._title, chain)), ""):
            return f"the {title}"
        return next((f"the {{{{{self._shown[each]}}}}}" for each in chain if each in self._shown), "")

    def marked_by(self, term: Node, rest: Node) -> str:
        """A term, by something that it has and the rest of its sum has not."""
        if name := self.called(term):
            return name
        others = set(ancestors(rest))
        names = (self.called(node) for node in ancestors(term) if node not in others and node.dimension is not None)
        return next((f"the term with {name}" for name in names if name), "")

    def filled(self, name: str, scope: Scope, row: int) -> str:
        """A number that the text shows, as one student has it."""
        shown = self.problem.shown[name]
        values: Array = np.ravel(scope[shown.nodes[0]])
        return shown.unit.show(float(shown.unit.from_si(values[row if len(values) > 1 else 0])))


def quantities(problem: Problem) -> Quantities:
    return problem.model.once(Quantities, lambda: Quantities(problem))
