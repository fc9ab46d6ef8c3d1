"""The kinds of value in a spec. A number is a graph node; everything else is built of nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, TypeGuard, TypeVar

from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import Node, Owner
from grader.units import Dimension

T = TypeVar("T")


class attribute(cached_property[T]):
    """A property that a spec can read with a dot. Its docstring is its entry in the vocabulary reference."""


@dataclass(frozen=True)
class Option:
    """A bare word that picks a method, such as `tresca`."""

    name: str
    among: tuple[str, ...] = field(default=(), compare=False)  # what else it might have been


class Thing(Owner):
    """What a noun of the vocabulary builds. `noun` names it in messages and in the reference."""

    noun: str
    criteria: ClassVar[tuple[str, ...]] = ()  # what `safety` can judge it by
    label = ""  # the author's name for it
    made_by = ""  # the word, if that is defined in the language

    @classmethod
    def kinds(cls) -> list[type[Thing]]:
        """This kind of thing and all that are built on it."""
        return list(dict.fromkeys([cls, *(kind for child in cls.__subclasses__() for kind in child.kinds())]))

    @classmethod
    def attributes(cls) -> dict[str, str]:
        members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}
        return {name: member.__doc__ or "" for name, member in members.items() if isinstance(member, attribute)}

    def names(self) -> list[str]:
        """What a spec can read from it with a dot."""
        return list(self.attributes())

    def read(self, name: str) -> Value:
        return getattr(self, name)

    def safety(self, criterion: str) -> Node:
        raise NotImplementedError

    def takes_either_sign(self, node: Node) -> bool:
        """Whether the sign of this quantity of its own rests on axes that students have not been told."""
        return False

    def as_number(self) -> Node | None:
        """What the thing stands for where a number is wanted."""
        return None

    def own(self, node: Node, symbol: str = "") -> Node:
        """Mark a node as describing this thing, for worked solutions."""
        if node.owner is None and node.step.role != "literal":
            node.owner, node.symbol = self, symbol or node.symbol
        return node


class Made(Thing):
    """What keeps more than it stands for: the steps of a defined word's call, or the options of a choice."""

    @property
    def result(self) -> Value:
        """What it stands for where it is used whole, which may be itself."""
        raise NotImplementedError


def stands_for(value: Value, keeping: type[Thing] | tuple[()] = ()) -> Value:
    while isinstance(value, Made) and not isinstance(value, keeping) and value.result is not value:
        value = value.result
    return value


@dataclass(frozen=True)
class Condition(Thing):
    """`node` is 1 where it holds and 0 where not. An equality keeps its `sides`, to be solved."""

    noun = "a condition"
    node: Node
    sides: tuple[Node, Node] | None = None


@dataclass(frozen=True)
class Vector(Thing):
    noun = "a vector"
    parts: tuple[Node, Node, Node]

    def __iter__(self) -> Iterator[Node]:
        return iter(self.parts)

    @property
    def dimension(self) -> Dimension:
        return op.dimension_of(next((part for part in self if op.constant(part) != 0), self.parts[0]))

    @property
    def is_zero(self) -> bool:
        return all(op.constant(part) == 0 for part in self)

    def map(self, function: Callable[..., Node], *others: Vector) -> Vector:
        x, y, z = map(function, self, *others)
        return Vector((x, y, z))

    def __add__(self, other: Vector) -> Vector:
        return self.map(op.add, other)

    def __sub__(self, other: Vector) -> Vector:
        return self.map(op.subtract, other)

    def __neg__(self) -> Vector:
        return self.map(op.negate)

    def __mul__(self, factor: Node) -> Vector:
        return self.map(lambda part: op.multiply(factor, part))

    def __truediv__(self, divisor: Node) -> Vector:
        return self.map(lambda part: op.divide(part, divisor))

    def dot(self, other: Vector) -> Node:
        return op.total(self.map(op.multiply, other))

    def cross(self, other: Vector) -> Vector:
        a, b = self.parts, other.parts
        x, y, z = (op.subtract(op.multiply(a[i], b[j]), op.multiply(a[j], b[i])) for i, j in ((1, 2), (2, 0), (0, 1)))
        return Vector((x, y, z))

    @attribute
    def x(self) -> Node:
        """The component along x."""
        return self.parts[0]

    @attribute
    def y(self) -> Node:
        """The component along y."""
        return self.parts[1]

    @attribute
    def z(self) -> Node:
        """The component along z."""
        return self.parts[2]

    @attribute
    def magnitude(self) -> Node:
        """Its length."""
        return op.hypot(*self)


@dataclass(frozen=True)
class Point(Vector):
    noun = "a point"
    name: str = ""

    def __str__(self) -> str:
        return f"point `{self.name}`" if self.name else "this point"


Value = Node | Thing | Option | str | tuple[Any, ...]


def has_identity(value: Value) -> TypeGuard[Thing]:
    """Whether it is a thing of its own, which can take a label. A vector or a condition is only its nodes."""
    return isinstance(value, Thing) and not isinstance(value, Vector | Condition)


def describe(value: Value) -> str:
    """With its article, for messages: "a force", "a vector"."""
    if isinstance(value, Node):
        return str(value.dimension)
    if isinstance(value, Thing):
        return value.noun
    if isinstance(value, Option):
        return f"the word `{value.name}`"
    return "text" if isinstance(value, str) else "a list"


def number(value: Value) -> Node:
    node = value.as_number() if isinstance(value, Thing) else value
    if isinstance(node, Node):
        return node
    help = ""
    if isinstance(value, Thing) and (names := value.names()):
        help = "pick one of " + ", ".join(f"`.{name}`" for name in names)
    raise spec_error(f"a number is needed here, but this is {describe(value)}", help=help)
