"""What one sheet has to work from, and the entries of its list of data."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from grader.errors import Diagnostic
from grader.graph.arithmetic import NEGATE
from grader.graph.nodes import Node, same
from grader.language.problem import Ask
from grader.language.reordering import in_own_order
from grader.language.solution import Solution
from grader.prose import listed
from grader.report.drawings.figures import sketches_from
from grader.report.drawings.student_numbers import StudentNumbers
from grader.report.registry import ByType
from grader.report.sheet.said import Said, lettering_of
from grader.symbols import name_latex
from grader.units import Unit
from grader.vocabulary.core.values import Thing

EXTREME = r"critical|worst|most|(larg|great|high|small|low|weak)est|least|max|min|peak|there|neutral|allow"
"""In a text that leaves students to find a place."""


@dataclass(frozen=True)
class Datum:
    """As in "yield strength S_y = 390 MPa", with the `symbol` in LaTeX. Without a `value` the words say it all."""

    of: Thing | None
    words: str
    symbol: str = ""
    value: str = ""


CONDITIONS = ByType[Callable[[Any, "Setting"], Iterable[Datum]]]("list of what students must be told")
"""What the answers assume of a thing, beyond its numbers and `choices.csv`, where the text does not say it."""


class Setting:
    """One variant as it is set: its text and its sketches. What no list can make good is added to `gaps`."""

    def __init__(self, solution: Solution, row: int) -> None:
        self.solution, self.row = in_own_order(solution, row)
        self.problem = problem = self.solution.problem
        self.numbers = StudentNumbers(self.solution, self.row)
        self.figures = sketches_from(self.numbers)
        self.text = Said(" ; ".join([problem.title, problem.text, *(ask.prompt for ask in problem.asks.values())]))
        self.sketch = Said(" ; ".join(f"{lettering_of(each.svg)} ; {each.caption}" for each in self.figures))
        self.withheld = problem.stated.withheld
        self.gaps: list[Diagnostic] = []

    @cached_property
    def used(self) -> dict[Node, None]:
        return dict.fromkeys(self.numbers.used)

    @cached_property
    def things(self) -> list[Thing]:
        """Those that the answers rest on."""
        return list({id(node.owner): node.owner for node in self.used if isinstance(node.owner, Thing)}.values())

    @cached_property
    def asked(self) -> set[Node]:
        """The answers, and what they only restate."""
        return {node for ask in self.problem.scalars for node in restated(ask.node) if node.step.role != "literal"}

    def says(self, pattern: str) -> bool:
        return self.text.has(pattern) or self.sketch.has(pattern)

    def names(self, name: str) -> bool:
        return self.text.has_name(name) or self.sketch.has_name(name)

    def says_amount(self, value: float, unit: Unit, of: str = "") -> bool:
        return self.text.has_amount(value, unit, of) or self.sketch.has_amount(value, unit)

    def asks_from(self, *nodes: Node) -> list[Ask]:
        """Those that are one of the nodes, or else all that rest on them."""
        reached = self.problem.model.graph.dependents(frozenset(nodes))
        asks = [ask for ask in self.problem.asks.values() if ask.node in reached]
        return [ask for ask in asks if not set(nodes).isdisjoint(restated(ask.node))] or asks


def symbols(asks: Iterable[Ask]) -> str:
    return listed([f"${name_latex(ask.name)}$" for ask in asks] or [""])


def restated(node: Node) -> Iterator[Node]:
    """The node, and each that it is but for its sign."""
    yield node
    while node.inputs and (node.step.function is same or node.step is NEGATE):
        yield (node := node.inputs[0])
