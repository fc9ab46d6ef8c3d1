"""The names of a spec: the built-in ones, the order to compile the author's in, and what naming does to a value."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from grader.errors import SpecError, spec_error, suggest
from grader.graph import arithmetic as op
from grader.graph.nodes import Node, Step, same
from grader.language.syntax import Tree
from grader.units.spellings import unit_names
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Condition, Option, Point, Value, Vector, has_identity
from grader.vocabulary.core.words import Word
from grader.vocabulary.index import is_criterion, options

CONSTANT = Step("constant", same, role="stated")

_AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}
_TRUTHS = {"true": 1, "yes": 1, "false": 0, "no": 0}


def built_in(model: Model, name: str) -> Value | None:
    if name in _AXES:
        return model.vector(*_AXES[name])
    if name in _TRUTHS:
        return Condition(model.number(_TRUTHS[name]))
    if name == "pi":
        return model.number(math.pi)
    return Option(name) if is_criterion(name) or name in options() else None


def unknown_name(name: str, defined: Iterable[str], word: Word | None) -> SpecError:
    built_in = [] if name in unit_names() else ["pi", "true", "false", *sorted(options())]
    help = suggest(name, [*defined, *built_in], "define it with `given` or `let`")
    if word:
        help = f"it is a function: `{word.usage}`"
    elif name in unit_names():
        help = f"{help} (the unit `{name}` must follow a number directly, without spaces inside: `12 N*m`)"
    return spec_error(f"unknown name `{name}`", help=help)


def in_order(definitions: Mapping[str, Tree]) -> Iterator[str]:
    """Each name after those that it mentions, so that a long chain of them compiles without deep recursion."""

    def mentions(name: str) -> Iterator[str]:
        return (tree.text for tree in definitions[name].walk() if tree.kind == "name" and tree.text in definitions)

    seen: set[str] = set()
    for first in definitions:
        stack = [] if first in seen else [(first, mentions(first))]
        seen.add(first)
        while stack:
            if following := next((name for name in stack[-1][1] if name not in seen), None):
                seen.add(following)
                stack.append((following, mentions(following)))
            else:
                yield stack.pop()[0]


def _own_node(node: Node, name: str, constants_too: bool = True) -> Node:
    """A named constant has an identity of its own: replacing `r = 6 in` touches no other `6 in`."""
    if op.constant(node) is not None or (constants_too and (node.step is CONSTANT or node.step.role == "given")):
        node = node.graph.fresh(CONSTANT, [node], node.dimension)
    node.name = node.name or name
    return node


def apart(node: Node, tree: Tree, rival: Tree) -> Node:
    """`let RA = F / 2` and `let RB = F / 2` are two quantities: replacing one leaves the other."""
    first, second = ("".join(each.span.text.split()) for each in (rival, tree))
    if node.step.role != "operator" or not first.endswith("=" + second):
        return node
    copy = node.graph.fresh(node.step, node.inputs, node.dimension)
    copy.alternatives = [replace(each, target=copy) for each in node.alternatives]
    return copy


def named(value: Value, name: str, keyword: str) -> Value:
    if isinstance(value, Node):
        return _own_node(value, name, constants_too=keyword != "ask")
    if keyword == "point" or type(value) is Vector:
        assert isinstance(value, Vector)
        zero = value.x.graph.literal(0.0, value.dimension)
        x, y, z = (_own_node(zero if op.constant(part) == 0 else part, "") for part in value)
        return Point((x, y, z), name) if keyword == "point" else replace(value, parts=(x, y, z))
    if has_identity(value) and not value.label:
        value.label = name
    return value
