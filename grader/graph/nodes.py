"""The computation graph: a step is declared once, and a node is that step on particular inputs."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from grader.errors import Diagnostic, Span
from grader.units import RATIO, Dimension

Array = NDArray[Any]
Function = Callable[..., Any]

_NAMED_INPUT = re.compile(r"#([A-Za-z]\w*)")

SIZE = (0.0, np.inf)
"""What is `possible` for a value that is never negative."""

Role = Literal[
    "step",  # a line of the hand calculation
    "stated",  # a value read off the problem or a table
    "operator",  # the author's own arithmetic
    "choice",  # the input that its first input points to, counting from the second
    "plumbing",  # nothing that a student writes down
    "literal",
    "given",
    "placeholder",
    "root",
    "assumption",
]
SCOPED = ("root", "assumption")
"""The roles of the steps that evaluate their inputs again, in scopes of their own."""


@dataclass(frozen=True)
class Slip:
    """A known error. `matches` completes "This matches …"; `advice` says where to look, never what to find.

    One from a `mistake` clause has only its advice, and may earn a share of the points.
    """

    id: str
    matches: str
    advice: str
    credit: float = 0.0

    @property
    def description(self) -> str:
        return self.matches or f"“{self.advice}”"


@dataclass(frozen=True)
class Fault:
    """Where `bad` is true a reference cannot be trusted. `{0}`, `{1}` in the message are the `amounts`."""

    bad: Array
    message: str
    help: str = ""
    amounts: tuple[tuple[Any, Dimension], ...] = ()
    span: Span | None = None
    balance: bool = False  # equilibrium, which a "what if" is allowed to break
    warning: bool = False  # the value stands, but rests on a choice that the author should know of


@dataclass(frozen=True, eq=False)
class Step:
    """One kind of calculation, over SI arrays of any broadcastable shape.

    `dimension` is None for a value that is not one number per student, such as a whole diagram.
    `symbol` and `formula` are LaTeX. In a formula `#name` is the input that `function` calls so; only operators and
    steps with any number of inputs count them, as `#1`, `#2`. A formula that depends on the case is a function of one
    student's input values. `slips` pairs each known error with the wrong version of `function`. `check` takes the
    value and then the inputs.
    """

    title: str
    function: Function
    dimension: Dimension | None = None
    symbol: str = ""
    formula: str | Callable[..., str] = ""
    slips: tuple[tuple[Slip, Function], ...] = ()
    check: Callable[..., Iterable[Fault]] | None = None
    role: Role = "step"
    exact: bool = False  # a count or a standard size, to which no tolerance applies
    unsigned: bool = False  # a magnitude, to which a student may fairly give either sign
    possible: tuple[float, float] = (-np.inf, np.inf)  # a student's value outside these is physically impossible
    ordered: bool = False  # keeps its place among its owner's ordered values, as a principal stress does
    qualifier: str = ""  # the words of the title that tell it from like steps: "Goodman"

    def __call__(self, *inputs: Node, dimension: Dimension | None = None) -> Node:
        return inputs[0].graph.apply(self, inputs, dimension or self.dimension)

    @property
    def is_size(self) -> bool:
        return self.possible[0] >= 0

    def template(self, values: Iterable[Any] = ()) -> str:
        """The formula for one student's input values, with every input as its number."""
        written = self.formula(*values) if callable(self.formula) else self.formula
        if not _NAMED_INPUT.search(written):
            return written
        numbers = {name: number for number, name in enumerate(inspect.signature(self.function).parameters, 1)}
        return _NAMED_INPUT.sub(lambda slot: f"#{numbers[slot[1]]}", written)


USUAL_ROUTE = "as by hand"
"""The route that a student is taken to have followed, unless another fits."""
LAST_STEP = "as the last step"
"""A route that is tried only where its target is what is asked. A node may have several."""


@dataclass(frozen=True, eq=False)
class Rewrite:
    """Another way to get `target`: a wrong one if it has a slip, else an equally right `route`."""

    target: Node
    function: Function
    inputs: tuple[Node, ...]
    slip: Slip | None = None
    route: str = ""


def same(value: Any) -> Any:
    return value


def replaced(own: Array, replacement: Array) -> Array:
    return np.where(np.isnan(replacement), own, replacement)


def through(inverse: Function) -> Function:
    """The update for a node that restates another, which is `inverse(replacement, *context)`."""
    return lambda own, replacement, *context: np.where(np.isnan(replacement), own, inverse(replacement, *context))


@dataclass(frozen=True)
class Alias:
    """How replacing a node changes another that holds the same physical quantity.

    `update(own, replacement, *context)` gives the other's new value, and must leave it as it is where the replacement
    is NaN, or where for that student the two are not one. The context is evaluated before the replacement.
    """

    update: Function
    context: tuple[Node, ...]


@dataclass(frozen=True)
class Constant:
    """A number in SI, or a setting."""

    value: Any


@dataclass(frozen=True)
class Missing:
    """What the spec leaves out. It is an error only if an answer differs between its trial values.

    The `extremes` are for answers that change only in steps, such as a yes or no. `title` and `symbol` are those
    of the property that it stands for.
    """

    diagnostic: Diagnostic
    value: float
    other: float
    extremes: tuple[float, ...]
    title: str = ""
    symbol: str = ""


@dataclass(eq=False)
class Equation:
    """`variable` is varied until `left` equals `right`. For an unknown, the variable is the root node itself."""

    variable: Node
    left: Node
    right: Node
    between: tuple[Node, Node] | None = None
    together: Sequence[Node] = ()  # unknowns whose conditions involve each other, this one included


Detail = Constant | Missing | Equation | tuple["Node", ...] | None
"""By role: of a literal, a placeholder, a root, an assumption, and all others."""


class Owner:
    """What nodes may describe. The graph only carries it: the kinds are the vocabulary's."""


@dataclass(eq=False, repr=False, slots=True)
class Node:
    graph: Graph
    step: Step
    inputs: tuple[Node, ...]
    dimension: Dimension | None
    span: Span | None
    name: str = ""  # the author's
    symbol: str = ""  # where the step's own is too general: "R_{B,y}"
    owner: Owner | None = None  # the thing that it describes, such as a cut or a support, for worked solutions
    detail: Detail = None
    users: list[Node] = field(default_factory=list)
    alternatives: list[Rewrite] = field(default_factory=list)
    aliases: dict[Node, Alias] = field(default_factory=dict)
    guards: tuple[Node, ...] = ()  # evaluated for their checks wherever this node is part of a reference

    def __repr__(self) -> str:
        return f"<{self.name or self.symbol or self.step.title}>"

    @property
    def value(self) -> Any:
        assert isinstance(self.detail, Constant), f"{self} is no literal"
        return self.detail.value

    @property
    def missing(self) -> Missing:
        assert isinstance(self.detail, Missing), f"{self} is no placeholder"
        return self.detail

    @property
    def equation(self) -> Equation:
        assert isinstance(self.detail, Equation), f"{self} is no root"
        return self.detail

    @property
    def assumed(self) -> tuple[Node, ...]:
        """What an assumption replaces, by its inputs after the first."""
        assert isinstance(self.detail, tuple), f"{self} is no assumption"
        return self.detail

    def same_as(self, other: Node, update: Function = replaced, *context: Node) -> Node:
        """Declare that replacing this node also changes `other`. See `Alias`."""
        self.aliases[other] = Alias(update, context)
        return self

    def may_be(self, how: Slip | str, function: Function, *inputs: Node) -> None:
        """Declare a slip, or a named route, that needs other inputs than the step's own."""
        slip, route = (how, "") if isinstance(how, Slip) else (None, how)
        if not any(
            (r.function, r.inputs, r.slip, r.route) == (function, inputs, slip, route) for r in self.alternatives
        ):
            self.alternatives.append(Rewrite(self, function, inputs, slip, route))

    def rewrites(self) -> list[Rewrite]:
        return [Rewrite(self, wrong, self.inputs, slip) for slip, wrong in self.step.slips] + self.alternatives

    def connect(self, inputs: Sequence[Node]) -> None:
        """Inputs may come late: an unknown's condition is built from the unknown itself."""
        self.inputs = tuple(inputs)
        for source in dict.fromkeys(inputs):
            source.users.append(self)
        self.graph.grew()


def _undefined() -> Array:
    return np.array(np.nan)


LITERAL = Step("constant", _undefined, role="literal")
GIVEN = Step("given", _undefined, role="given")
PLACEHOLDER = Step("not stated", _undefined, role="placeholder")


def _types(value: Hashable) -> Hashable:
    """To Python (False, True) equals (0, 1), but as an index one is a mask and the other is not."""
    return (type(value), *map(_types, value)) if isinstance(value, tuple) else type(value)


Edges = tuple[tuple[Node, tuple[Node, ...]], ...]
"""Nodes, each with the inputs that a rewrite gives it."""


class Graph:
    def __init__(self) -> None:
        self.span: Span | None = None  # stamped on new nodes, so that a fault can point into the spec
        self.revision = 0  # counts additions
        self.folded: dict[Node, tuple[Step, tuple[Node, ...]]] = {}  # the arithmetic that first gave a literal
        self._shared: dict[Hashable, Node] = {}
        self._dependents: dict[tuple[frozenset[Node], Edges], frozenset[Node]] = {}

    def fresh(self, step: Step, inputs: Sequence[Node], dimension: Dimension | None, detail: Detail = None) -> Node:
        """A node with an identity of its own, whatever else has the same value."""
        node = Node(self, step, (), dimension, self.span, detail=detail)
        node.connect(inputs)
        return node

    def apply(self, step: Step, inputs: tuple[Node, ...], dimension: Dimension | None) -> Node:
        """The same step on the same inputs is one node."""
        key = (step, inputs, dimension and dimension.exponents)
        if key not in self._shared:
            self._shared[key] = self.fresh(step, inputs, dimension)
        return self._shared[key]

    def literal(self, value: float, dimension: Dimension = RATIO) -> Node:
        key = (LITERAL, value, dimension.exponents)
        if key not in self._shared:
            self._shared[key] = self.fresh(LITERAL, (), dimension, Constant(np.float64(value)))
        return self._shared[key]

    def setting(self, value: Hashable) -> Node:
        """A fixed choice or table, as the input of a step."""
        key = (LITERAL, _types(value), value)
        if key not in self._shared:
            self._shared[key] = self.fresh(LITERAL, (), None, Constant(value))
        return self._shared[key]

    def placeholder(self, dimension: Dimension, missing: Missing) -> Node:
        return self.fresh(PLACEHOLDER, (), dimension, missing)

    def dependents(self, changed: frozenset[Node], edges: Edges = ()) -> frozenset[Node]:
        """These nodes and all that are computed from them, also by way of some further edges."""
        if (found := self._dependents.get((changed, edges))) is None:
            found = frozenset(_walk(changed, lambda node: node.users))
            while more := [node for node, inputs in edges if node not in found and not found.isdisjoint(inputs)]:
                found |= self.dependents(frozenset(more))
            self._dependents[changed, edges] = found
        return found

    def grew(self) -> None:
        self.revision += 1
        self._dependents.clear()


def ancestors(*nodes: Node) -> list[Node]:
    """These nodes and all that they are computed from, in a repeatable order."""
    return list(_walk(nodes, lambda node: node.inputs))


def _walk(start: Iterable[Node], neighbours: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    stack = list(dict.fromkeys(start))
    seen = set(stack)
    while stack:
        node = stack.pop()
        yield node
        for other in neighbours(node):
            if other not in seen:
                seen.add(other)
                stack.append(other)
