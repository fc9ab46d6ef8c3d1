"""What the author wrote that a student may need to be told, and what the author withholds."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from grader.errors import Span, SpecError, spec_error, suggest
from grader.graph.nodes import Node
from grader.language.syntax import Tree
from grader.units import Unit
from grader.vocabulary.core.values import Made, Thing, Value, Vector, stands_for
from grader.vocabulary.core.words import Word


@dataclass(frozen=True, eq=False)
class Call:
    word: Word
    arguments: Mapping[str, Value]
    result: Value
    span: Span


@dataclass(eq=False)
class Stated:
    """The author's calls, and numbers with their units. `withheld` has values, and the names of arguments."""

    calls: list[Call] = field(default_factory=list)
    numbers: dict[Span, tuple[Node, Unit]] = field(default_factory=dict)
    statements: Sequence[Tree] = ()
    withheld: dict[Node | str, Span] = field(default_factory=dict)

    def withhold(self, value: Value, used: Sequence[Node], span: Span) -> None:
        """What is stated of a thing goes with it. Equal constants are one node, so a bare one is not withheld."""
        owned = (node for node in used if node.owner is value and node.step.role == "stated")
        self.withheld |= {node: span for node in (*nodes_of(value), *owned) if node.step.role != "literal"}

    def withhold_every(self, name: Tree, used: Sequence[Node]) -> None:
        """An argument or a property of that name, whatever has it."""
        owners = [*(call.result for call in self.calls), *(node.owner for node in used)]
        things = {id(each): each for each in owners if isinstance(each, Thing) and not isinstance(each, Vector)}
        known = {key for call in self.calls for key in call.word.parameters} | {"criterion"}
        if name.text not in (known := known.union(*(thing.names() for thing in things.values()))):
            help = suggest(name.text, known, "name a given, a `let`, a property such as `Sy`, or an argument")
            raise spec_error(f"there is no `{name.text}` to withhold", name.span, help)
        self.withheld[name.text] = name.span
        for thing in things.values():
            with suppress(SpecError):
                if name.text in thing.names():
                    self.withhold(thing.read(name.text), used, name.span)
        for call in self.calls:
            if (value := call.arguments.get(name.text)) is not None:
                self.withhold(value, used, name.span)
                for user in (user for node in nodes_of(value) for user in node.users):
                    if user.step.role == "stated" and (user.span == call.span or user.owner is call.result):
                        self.withheld[user] = name.span
            if name.text in call.word.parameters and not isinstance(value, Node):
                self._withhold_default(name, call, used)

    def _withhold_default(self, name: Tree, call: Call, used: Sequence[Node]) -> None:
        """An argument that is left out, or is no number, is known only by the titles of the values that it gives."""
        words = re.compile(rf"(?i)\b{name.text.replace('_', '.')}\b")
        for node in used:
            span = node.span and node.span.chain[-1]
            is_of_call = span and span.source is call.span.source and call.span.start <= span.start < call.span.end
            if is_of_call and node.step.role == "stated" and words.search(node.step.title):
                self.withheld[node] = name.span


def nodes_of(value: Value) -> Iterator[Node]:
    """Those of a number, a vector, or a list of them."""
    if isinstance(value, Made):
        value = stands_for(value)
    if isinstance(value, Node):
        yield value
    elif isinstance(value, Vector | tuple):
        for part in value:
            yield from nodes_of(part)
