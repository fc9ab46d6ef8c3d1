"""What the words of one problem share."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, Protocol, TypeVar

import numpy as np

from grader.errors import Diagnostic
from grader.files import read_text
from grader.graph.nodes import Array, Fault, Graph, Missing, Node, Step, ancestors, same
from grader.graph.scope import Scope
from grader.units import RATIO, Dimension, System, Unit
from grader.vocabulary.core.values import Point, Vector

T = TypeVar("T")

LIBRARY = Path(__file__).parents[2] / "library"
"""The words that are written in the language itself."""


class Declarations(Protocol):
    def __call__(
        self, keyword: Literal["body", "support", "load"], near: Callable[[Point], bool] | None = None
    ) -> list[Any]:
        """What the statements of this kind declare, leaving out those known to be at a point that is not `near`."""


class Model:
    def __init__(self, system: System, folder: Path, declared: Declarations) -> None:
        self.graph = Graph()
        self.system = system
        self.folder = folder  # of the file being compiled: files that it names are relative to this
        self.declared = declared
        self.nominal_values: dict[Node, Array] = {}
        self.always_checked: list[Node] = []  # checked even where no answer depends on them
        self.texts: dict[Path, str] = {}  # of the author's files that were read while compiling, besides the spec
        self.kept: Mapping[str, str] = {}  # texts that stand in for files, by real path
        self.written_units: dict[Node, Unit] = {}  # of each constant, where the spec first writes it
        self.bracket_units: dict[Node, Unit] = {}  # the same, where the unit stands after a bracket
        self.axes: dict[Node, set[int]] = {}  # of which a spec has read it as a vector's component
        self.memo: dict[Hashable, Any] = {}
        self._placeholders = 0

    @property
    def files(self) -> list[Path]:
        return list(self.texts)

    def read(self, path: Path, limit_mb: int, what: str) -> str:
        """One of the author's files, whose text is kept so that the problem can be compiled again as it was."""
        kept = self.kept.get(os.path.realpath(path))
        self.texts[path] = read_text(path, limit_mb, what) if kept is None else kept
        return self.texts[path]

    def once(self, key: Hashable, build: Callable[[], T]) -> T:
        if key not in self.memo:
            self.memo[key] = build()
        return self.memo[key]

    def number(self, value: float, dimension: Dimension = RATIO) -> Node:
        """A constant, in SI."""
        return self.graph.literal(float(value), dimension)

    def vector(self, x: float, y: float, z: float, dimension: Dimension = RATIO) -> Vector:
        return Vector((self.number(x, dimension), self.number(y, dimension), self.number(z, dimension)))

    def setting(self, value: Hashable) -> Node:
        return self.graph.setting(value)

    def nominal(self) -> Scope:
        """Values at compile time, for decisions that cannot differ between students, such as what joins what."""
        return Scope(self.graph, self.nominal_values)

    def same_where_equal(self, family: Hashable, node: Node, *marks: Node) -> Node:
        """Members of a family are one quantity for the students whose `marks`, and own values, agree.

        So it is with the moment at the peak, and at the cut where for some students the peak happens to be.
        """
        members: dict[Node, tuple[Node, ...]] = self.once((_where_equal, family), dict)
        if node not in members and node.step.role != "literal":
            for other, theirs in members.items():
                node.same_as(other, _where_equal, node, *marks, *theirs)
                other.same_as(node, _where_equal, *theirs, node, *marks)
            members[node] = (node, *marks)
        return node

    def missing(
        self,
        dimension: Dimension,
        typical: float,
        diagnostic: Diagnostic,
        other: float = 0,
        title: str = "",
        symbol: str = "",
    ) -> Node:
        """Stands in for something not stated. The diagnostic is raised only if an answer turns out to depend on it."""
        # Each takes a different second value, so that no ratio of two stays the same by accident.
        self._placeholders += 1
        other = other or typical * (1.5 + 2 * (self._placeholders * 0.618034 % 1))
        extremes = (typical / 1e4, typical * 1e4)
        return self.graph.placeholder(dimension, Missing(diagnostic, typical, other, extremes, title, symbol))


def _where_equal(own: Array, replacement: Array, *marks: Array) -> Array:
    equal, count = ~np.isnan(replacement), len(marks) // 2
    for mine, theirs in zip(marks[:count], marks[count:], strict=True):
        equal = equal & (abs(mine - theirs) <= 1e-7 * abs(mine))
    return np.where(equal, replacement, own)


def is_fixed(*nodes: Node) -> bool:
    """Whether each has one value for every student, which is known when the spec compiles."""
    return not any(source.step.role in ("given", "root", "placeholder") for source in ancestors(*nodes))


def stated(title: str, dimension: Dimension, symbol: str, *, positive: bool = False, **more: Any) -> Step:
    """The step for a value that the problem states. It gives the value a symbol, an identity, a check and slips."""

    def check(value: Array, *_: Array) -> Iterator[Fault]:
        yield Fault(
            np.asarray(value <= 0), f"the {title} must be positive, but it is {{0}}", amounts=((value, dimension),)
        )

    if positive:
        more["check"] = check
    return Step(title, same, dimension, symbol, role="stated", **more)


def plumbing(title: str, function: Callable[..., Any], dimension: Dimension | None = None, **more: Any) -> Step:
    """A step that no student writes down."""
    return Step(title, function, dimension, role="plumbing", **more)
