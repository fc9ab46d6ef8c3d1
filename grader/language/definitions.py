"""A `define` statement: the parameters of a word, and the steps and checks of its body."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any, Literal, get_type_hints

from grader.errors import SpecError, spec_error
from grader.graph.nodes import Node
from grader.language.syntax import Tree
from grader.units import parse_unit
from grader.vocabulary.core.values import Condition, Made, Point, Value, Vector
from grader.vocabulary.core.words import Parameter, Word
from grader.vocabulary.stress.elements import Element
from grader.vocabulary.structures.bodies import Body

_KINDS: dict[str, Any] = {"point": Point, "body": Body, "element": Element, "vector": Vector, "condition": Condition}


@dataclass
class Member:
    """A parameter, a step or an unknown, with the `mistake`, `require` and `warn` clauses under it."""

    tree: Tree
    mistakes: list[Tree] = field(default_factory=list)
    checks: list[Tree] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.tree.children[0].text

    @property
    def title(self) -> str:
        return title_of(self.tree)

    @property
    def value(self) -> Tree | None:
        """A step's expression, or a parameter's default."""
        if self.tree.kind == "let":
            return self.tree.children[1]
        return next((clause.children[0] for clause in self.tree.all("value")), None)

    @property
    def symbol(self) -> str:
        """As the author wrote it, if they did."""
        if not (clause := self.tree.clause("symbol")):
            return ""
        latex = bare = clause.children[0].text.strip().strip("$")
        while (inner := re.sub(r"\{[^{}]*\}", "", bare)) != bare:
            bare = inner
        if not latex or re.search(r"[#$%&\n]|[\\_^]$|\\left|\\right", latex) or re.search(r"[{}]", bare):
            raise spec_error("this is not a symbol", clause.span, r'write it in LaTeX, such as "\tau_{max}"')
        return latex


def title_of(tree: Tree) -> str:
    prompt = tree.clause("prompt")
    return " ".join(prompt.children[0].text.split()) if prompt else ""


class Definition:
    """`checks` are those that stand under no one step. The `let`s of a used file are a definition with no name."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.name = next((name.text for name in tree.all("name")), "")
        self.members: dict[str, Member] = {}
        self.checks: list[Tree] = []
        self.gives = gives.children[0] if (gives := tree.clause("gives")) else None
        step: Member | None = None
        for child in tree.children:
            if child.kind in ("parameter", "step", "unknown", "let"):
                member = self._add(child)
                step = member if child.kind != "parameter" else None
            elif child.kind == "check":
                is_under = step and (
                    child.span.line == step.tree.span.line or child.span.column > step.tree.span.column
                )
                if not child.all("prompt"):
                    raise spec_error(
                        "this needs a message", child.span, 'write `require C >= 3 "The index is too small"`'
                    )
                if child.all("slip") and not (step and is_under):
                    raise spec_error("a `mistake` goes under the step that it is made in", child.all("slip")[0].span)
                (step.checks if step and is_under else self.checks).append(child)
                if step:
                    step.mistakes += child.all("slip")
        if self.name and not self.gives and not self.steps:
            raise spec_error(
                f"`{self.name}` has no steps", tree.children[0].span, "add indented lines: `let k = F / d`"
            )

    def _add(self, tree: Tree) -> Member:
        member = Member(tree, tree.all("slip"))
        if (first := self.members.setdefault(member.name, member)) is not member:
            message = f"`{member.name}` is already defined, on line {first.tree.span.line}"
            raise spec_error(message, tree.children[0].span, "give one of them another name")
        if tree.kind == "unknown" and not tree.all("where"):
            raise spec_error("an unknown of a definition needs its condition", tree.span, "add `where a == b`")
        return member

    @property
    def steps(self) -> list[Member]:
        return [member for member in self.members.values() if member.tree.kind != "parameter"]

    @property
    def calls(self) -> Iterator[Tree]:
        """The names of the words that it calls."""
        return (tree.children[0] for tree in self.tree.walk() if tree.kind == "call")


class DefinedWord(Word):
    """`find` gives the words that its parameters may name."""

    def __init__(
        self, definition: Definition, function: Callable[..., Value], find: Callable[[str], Word | None]
    ) -> None:
        super().__init__(definition.name, "", function)
        self.definition, self._find = definition, find

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        members = self.definition.members.values()
        return {member.name: self._parameter(member) for member in members if member.tree.kind == "parameter"}

    @property
    def acts_at_first_point(self) -> bool:
        """An author's `P` promises nothing, unless the definition only passes it on to such a word."""
        gives = self.definition.gives
        if not (super().acts_at_first_point and gives and gives.kind == "call" and len(gives.children) > 1):
            return False
        word, first = self._find(gives.children[0].text), gives.children[1]
        return bool(word and first.text == "P" and word.acts_at_first_point)

    def _parameter(self, member: Member) -> Parameter:
        takes, default = member.tree.clause("stated_unit"), member.value
        return Parameter(
            _hint(takes, self._find) if takes else object,
            is_required=not default and not member.tree.all("optional"),
            default=" ".join(default.span.text.split()) if default else "",
            title=member.title,
        )


def _hint(written: Tree, find: Callable[[str], Word | None]) -> Any:
    """What a parameter's brackets say: its choices, a kind of thing, a word that makes one, or a unit."""
    text = written.text.strip()
    if "," in text:
        names = tuple(name.strip() for name in text.split(","))
        if not all(map(str.isidentifier, names)):
            raise spec_error("each choice is one word", written.span, "write them like `[plain, squared_ground]`")
        return Literal[names]
    if text in _KINDS:
        return _KINDS[text]
    try:
        dimension = parse_unit(text).dimension
    except SpecError as error:
        if (word := find(text)) is None:
            raise SpecError(replace(error.diagnostics[0], span=written.span)) from None
        if isinstance(word, DefinedWord):
            return Annotated[Made, word]
        kind = get_type_hints(word.function)["return"]
        return kind | str if text == "material" else kind
    # `Annotated` takes equal arguments for the same type, and an angle's dimension equals a ratio's.
    return Annotated[Node, dimension, dimension.exponents]
