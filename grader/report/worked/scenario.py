"""The solution so far, as the walk and each topic's presenters see it."""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from copy import copy
from functools import cached_property, partial
from typing import Any, TypeVar, cast

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import Node, ancestors
from grader.graph.scope import Scope
from grader.language.problem import Problem
from grader.report.shown_units import Units
from grader.report.worked.amounts import amount
from grader.report.worked.terms import Line, Number, Term, Topic, lines_in, mentioned
from grader.report.worked.variant import number_of, rounded, single
from grader.vocabulary.core.values import Vector

T = TypeVar("T")

QUOTE = "\uffff"  # no character, so no title has it, as one may have `#2`
_SIZE = re.compile(r"\\left\| *#(\d+) *\\right\|")


class Working:
    """The lines that have been written, and what all scenarios share."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.units = Units(problem)
        self.lines: list[Line] = []
        self.later: list[Callable[[], object]] = []
        self.quoted: list[Number] = []  # in a draft: the numbers that its prose has as `QUOTE` and an index
        self.is_draft = False
        self._alike: dict[Hashable, Line] = {}
        self.components = {
            part: f"{name}_{axis}"
            for name, vector in problem.names.items()
            if type(vector) is Vector
            for axis, part in zip("xyz", vector, strict=True)
            if part.step.role == "operator" and part.step is not op.NEGATE
        }

    def add(self, line: Line, kind: Hashable = None) -> Line:
        """Or else find the earlier line of this kind that has the same formula and value."""
        used = lines_in(line.formula, *line.equations, *(line.table.terms if line.table else ()))
        line.needs = [each for each in (*line.needs, *used) if each is not line]
        is_searched = line.topic and line.topic.is_searched
        key = (kind, None if is_searched else line.formula, line.value and rounded(line.value))
        if kind is None or self._alike.setdefault(key, line) is line:
            self.lines.append(line)
            return line
        return self._alike[key]

    def finish(self) -> None:
        while self.later:
            self.later.pop(0)()

    def quote(self, number: Number) -> str:
        """A worked-out number, as LaTeX for a heading or a sentence."""
        if not self.is_draft:
            return amount(number.value, number.unit)
        self.quoted.append(number)
        return f"{QUOTE}{len(self.quoted) - 1}"

    def draft(self) -> Working:
        """For lines that may be thrown away. It finds those that are written already."""
        draft = copy(self)
        draft.lines, draft.later, draft.quoted, draft.is_draft, draft._alike = [], [], [], True, dict(self._alike)
        return draft

    def adopt(self, draft: Working, before: Line) -> None:
        at = self.lines.index(before)
        self.lines[at:at] = draft.lines
        self._alike |= {key: line for key, line in draft._alike.items() if line.value is not None}


class Scenario(ABC):
    """The problem as it stands, or as it is inside a `solve` or an `assuming`, which `supposing` says in words."""

    def __init__(self, working: Working, scope: Scope, parent: Scenario | None = None, supposing: str = "") -> None:
        self.working, self.scope, self.parent, self.supposing = working, scope, parent, supposing
        self.terms: dict[Node, Term] = {}
        self.assumptions: dict[Hashable, Scenario] = {}
        self._memo: dict[Hashable, Any] = {}

    def supposed(self, scope: Scope, lines: dict[Node, Line], words: str) -> Scenario:
        inner = type(self)(self.working, scope, self, f"{self.supposing}, {words}")
        inner.terms |= lines
        return inner

    def once(self, key: Hashable, build: Callable[[], T]) -> T:
        if key not in self._memo:
            self._memo[key] = build()
        return cast(T, self._memo[key])

    def heading(self, words: str) -> str:
        return words + self.supposing

    def number(self, node: Node) -> float:
        return number_of(self.scope, node)

    @cached_property
    def _otherwise(self) -> Scope:
        """With other stand-ins for all that the problem leaves open."""
        asked = ancestors(*(ask.node for ask in self.working.problem.scalars))
        loose = [node for node in asked if node.step.role == "placeholder" and not self.scope.is_pinned(node)]
        return self.scope.replacing({node: np.array(node.missing.other) for node in loose})

    def value(self, node: Node) -> float | None:
        """None if it rests on a stand-in, which means nothing."""
        return self.settled(lambda number: number(node))

    def settled(self, find: Callable[[Callable[[Node], float]], float]) -> float | None:
        """The same for what is found from several nodes, such as a ratio in which the stand-ins may cancel."""
        value = find(self.number)
        return value if math.isclose(value, find(partial(number_of, self._otherwise)), rel_tol=1e-6) else None

    @abstractmethod
    def topic(self, thing: object) -> Topic | None:
        """What the steps of this owner stand under. None if they are best given where they are first used."""

    @abstractmethod
    def line(self, node: Node) -> Line:
        """The node's line, as yet with no formula."""

    @abstractmethod
    def term(self, node: Node) -> Term:
        """What stands for the node in a formula. The lines that it needs are added on the way."""

    @abstractmethod
    def formula_of(self, node: Node, term: Callable[[Node], Term]) -> Term | None:
        """The author's arithmetic or the step's own formula, with `term` standing for each input."""

    def declared(self, node: Node, term: Callable[[Node], Term] | None = None) -> Term | None:
        """The step's own formula for these values."""
        template = node.step.template(single(self.scope[each]) for each in node.inputs)
        if (
            (size := _SIZE.fullmatch(template))
            and node.step.role == "step"
            and self.number(node.inputs[int(size[1]) - 1]) >= 0
        ):
            template = f"#{size[1]}"
        return mentioned(template, lambda index: (term or self.term)(node.inputs[index])) if template else None
