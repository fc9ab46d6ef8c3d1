"""One call of a definition. Each of its steps becomes a node when it is first read."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from typing import TypeGuard

import numpy as np

from grader.errors import Diagnostic, Span, SpecError, spec_error, suggest
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Equation, Fault, Node, Role, Slip, Step, ancestors, same
from grader.language import clauses, names
from grader.language.conditions import Conditions
from grader.language.definitions import Definition, Member, title_of
from grader.language.expressions import Names
from grader.language.problem import PLACEHOLDER
from grader.language.stated import nodes_of
from grader.language.syntax import Tree
from grader.symbols import name_latex
from grader.units import Dimension
from grader.vocabulary.basics.choices import Choice
from grader.vocabulary.basics.materials import as_material
from grader.vocabulary.core.dimensions import require
from grader.vocabulary.core.values import (
    Made,
    Option,
    Thing,
    Value,
    has_identity,
    number,
    stands_for,
)
from grader.vocabulary.core.words import Parameter, Word, alternatives, choices

MAX_EXPANSION = 50_000
"""Terms of definitions written out for one spec. Definitions that each call the next twice would never end."""


class Instance(Made):
    """`outer` has the names of the file that the definition stands in."""

    def __init__(
        self,
        definition: Definition,
        parameters: Mapping[str, Parameter],
        arguments: Mapping[str, Value],
        outer: Names,
        conditions: Conditions,
        call: Span | None = None,
    ) -> None:
        self.definition, self.parameters, self.arguments, self.outer = definition, parameters, arguments, outer
        self.conditions, self.expressions, self.model = conditions, conditions.expressions, conditions.model
        self.call, self.folder, self.made_by = call, outer.folder, definition.name
        title = re.sub("(?i)^(an?|the) ", "", title_of(definition.tree)) or definition.name.replace("_", " ").strip()
        self.noun = f"{'an' if title[:1].lower() in 'aeiou' else 'a'} {title}"
        caller = self.expressions.names if call else None
        # The steps of a private definition stand under its caller's heading.
        self._heading: Instance = (
            caller._heading if isinstance(caller, Instance) and definition.name[:1] == "_" else self
        )
        self.part_of: Instance | None = None  # of a private definition's call that its caller names and titles
        self._nodes: set[Node] = set()
        self._values: dict[str, Value] = {}
        self._open: list[str] = []
        self._reads: dict[str, set[str]] = {}  # the members that each one's own formula read
        self._later: list[Callable[[], None]] = []
        self._mistaken: dict[str, Value] = {}
        self._guards: tuple[Node, ...] = ()

    def check(self) -> None:
        """The definition's own `require` and `warn` hold wherever any of its steps is used."""
        self._guards = self._checks(self.definition.checks)
        own = [value for value in self._values.values() if self._is_own(value)]
        for value in own:
            self._guard(value, self._guards)
        if not own:
            self.model.always_checked += self._guards

    def check_all_steps(self) -> None:
        """So that an author hears of a fault in a step that this spec happens not to use."""
        for name in self.definition.members:
            with _unless_left_out():
                self.read(name)
        with _unless_left_out():
            _ = self.result

    def names(self) -> list[str]:
        return [name for name in self.definition.members if not name.startswith("_")]

    @cached_property
    def result(self) -> Value:
        if self.definition.gives is None:
            return self
        with self.expressions.within(self):
            value = stands_for(self.expressions.whole(self._here(self.definition.gives)), keeping=Choice)
        if has_identity(value):
            value.label = self.label or value.label
        return self._guard(value, self._guards)

    def lookup(self, name: Tree) -> Value:
        if name.text in self.definition.members:
            return self._mistaken.get(name.text) or self.read(name.text)
        if any(name.text in choices(each.hint) for each in self.parameters.values()):
            return Option(name.text)
        try:
            return self.outer.lookup(name)
        except SpecError as error:
            help = suggest(name.text, self.definition.members)
            placed = (each if each.span else replace(each, help=help or each.help) for each in error.diagnostics)
            raise SpecError(*placed) from None

    def word(self, name: str) -> Word | None:
        return self.outer.word(name)

    def words(self) -> Iterable[str]:
        return self.outer.words()

    def is_stated(self, name: str) -> bool | None:
        return name in self.arguments if name in self.parameters else None

    def is_left_out(self, name: str) -> bool:
        return self.is_stated(name) is False and not self.parameters[name].default

    def read(self, name: str) -> Value:
        if name in self._open:
            raise self._cycle(name)
        if self._open:
            self._reads.setdefault(self._open[-1], set()).add(name)
        if name not in self._values:
            with self._working(name):
                self._values[name] = self._guard(self._compile(self.definition.members[name]), self._guards)
        return self._values[name]

    def needed_for(self, used: Collection[Node]) -> dict[str, Value]:
        """The members that these nodes rest on, with the choices and conditions that picked their formulas."""
        gives = self.definition.gives
        names = [name for name, value in self._values.items() if self._is_step(name, value, used)]
        if gives and "result" in vars(self) and any(node in used for node in nodes_of(self.result)):
            names += [tree.text for tree in gives.walk() if tree.kind == "name"]
        for name in names:
            names += self._reads.get(name, set()).difference(names)
        return {name: value for name, value in self._values.items() if name in names}

    def _is_step(self, name: str, value: Value, used: Collection[Node]) -> bool:
        if isinstance(value, Node):
            return value in used and value.step.role != "literal"
        return name not in self.parameters and isinstance(value, Thing) and any(node.owner is value for node in used)

    @contextmanager
    def _working(self, name: str) -> Iterator[None]:
        """Clauses and conditions may mention the very steps that wait for them, so they come when none is open.

        A fault leaves nothing half made, as it may be one that the caller passes over.
        """
        known, waiting = len(self._values), len(self._later)
        self._open.append(name)
        try:
            with self.expressions.within(self):
                try:
                    yield
                finally:
                    self._open.pop()
                while not self._open and len(self._later) > waiting:
                    self._later.pop()()
        except SpecError:
            self._values = dict(islice(self._values.items(), known))
            del self._later[waiting:]
            raise

    def _cycle(self, name: str) -> SpecError:
        loop = self._open[self._open.index(name) :]
        if defaults := [each for each in loop if each in self.parameters]:
            return self._needs(defaults)
        message = f"this depends on itself, in a cycle: {' → '.join([*loop[:8], name])}"
        return spec_error(message, help="to solve for something, declare it with `unknown name [unit] where a == b`")

    def _needs(self, names: Iterable[str]) -> SpecError:
        """Any one of these parameters would do."""
        wanted = tuple(dict.fromkeys(names))
        message = f"`{self.definition.name}` needs {' or '.join(f'`{name}`' for name in wanted)} for what is asked"
        return SpecError(Diagnostic(message, self.call, f"add `{wanted[0]} = …`", omitted=wanted))

    def _here(self, tree: Tree) -> Tree:
        """A part of the definition, as it stands in this call."""
        if self.call is None:
            return tree
        self.model.memo[Instance] = written = self.model.memo.get(Instance, 0) + sum(1 for _ in tree.walk())
        if written > MAX_EXPANSION:
            message = f"the definitions that this calls come to more than the limit of {MAX_EXPANSION:,} terms"
            raise spec_error(message, self.call.chain[-1])
        return tree.in_call(self.call)

    def _compile(self, member: Member) -> Value:
        member = replace(member, tree=self._here(member.tree))
        with self.expressions.at(member.tree.children[0]):
            if member.tree.kind == "parameter":
                value = self._parameter(member)
                # What the problem states is not worked out, and so cannot be worked out wrongly.
                if member.mistakes and member.name not in self.arguments:
                    self._later.append(partial(self._clauses, member, value, None))
                return value
            value = inner = self._unknown(member) if member.value is None else self._expression(member, member.value)
            if isinstance(inner, Node) and member.value is not None:
                # A step of another word is one quantity with it, so that a student's value of it reaches both.
                is_taken_over = inner.step.role in ("step", "root") and not (
                    member.mistakes or member.checks or member.tree.all("exact")
                )
                value = inner if is_taken_over else self._node(member, inner, "step")
            elif has_identity(inner):
                inner.label = inner.label or member.name * (member.name[0] != "_")
                if isinstance(inner, Instance) and inner._heading is self and inner.label and member.title:
                    inner._heading, inner.noun, inner.part_of = inner, f"the {member.title}", self
            if member.mistakes or member.checks:
                self._later.append(partial(self._clauses, member, value, inner))
            return value

    def _expression(self, member: Member, tree: Tree) -> Value:
        if not (stated := member.tree.clause("stated_unit")):
            return self.expressions.whole(tree)
        node, unit = self.expressions.number(tree), self.expressions.unit(stated)
        with self.expressions.at(tree):
            return require(node, unit.dimension, f"`{member.name}` is to be {{}}")

    def _parameter(self, member: Member) -> Value:
        hint, value = self.parameters[member.name].hint, self.arguments.get(member.name)
        if value is None:
            if member.value is None:
                raise self._needs([member.name])
            try:
                value = self.expressions.argument(member.name, member.value, hint)
            except SpecError as error:
                if error.is_omission:
                    ours = [name for name in error.diagnostics[0].omitted if self.is_stated(name) is False]
                    raise self._needs([member.name, *ours]) from None
                raise
        if isinstance(value, str) and choices(hint):
            return Option(value, tuple(choices(hint)))
        if isinstance(value, str) and str in alternatives(hint):
            return as_material(self.model, value)
        if not isinstance(value, Node):
            return value
        is_worked_out = member.name not in self.arguments and value.step.role == "operator"
        return self._node(member, value, "step" if is_worked_out else "stated")

    def _node(self, member: Member, source: Node, role: Role) -> Node:
        """With an identity of its own, so that replacing it touches no other quantity of the same value."""
        unit = self.expressions.unit(stated) if (stated := member.tree.clause("stated_unit")) else None
        if unit is None and self.call is None:
            return number(names.named(source, member.name, "let"))
        step = Step(
            member.title,
            same,
            symbol=member.symbol or name_latex(member.name),
            role=role,
            unsigned=bool(member.tree.clause("unsigned")) or source.step.unsigned,
            possible=source.step.possible,
            exact=bool(member.tree.clause("exact")),
        )
        node = self._own(self.model.graph.fresh(step, [source], unit.dimension if unit else source.dimension))
        # The library's units say only what kind of quantity it is: a problem is shown in its own.
        if unit and role == "step" and not member.tree.span.source.is_shipped:
            self.expressions.units[node] = unit
        return node

    def _unknown(self, member: Member) -> Node:
        node = self.conditions.declare(member.tree, self.expressions.unit(member.tree.clause("stated_unit")))
        # Until its condition is compiled, which may come to nothing, it is just its stand-in.
        condition, stand_in = self.conditions.unknowns[node], float(self.model.nominal_values[node])
        node.detail = Equation(node, node, self.model.number(stand_in, op.dimension_of(node)))
        node.span = condition.span
        self._later.append(partial(self.conditions.define, node))
        return self._own(node, member.symbol or name_latex(member.name))

    def _clauses(self, member: Member, value: Value, inner: Value | None) -> None:
        if self._is_own(value):
            self._guard(value, self._checks(member.checks))
        else:
            self.model.always_checked += self._checks(member.checks)
        for index, clause in enumerate(map(self._here, member.mistakes), 1):
            if not isinstance(value, Node) or value is inner:
                raise spec_error("a `mistake` goes under a `let` whose value is a number", clause.span)
            with _unless_left_out():
                self._mistake(member, value, clause, f"{self.definition.name}_{member.name}_{index}")

    def _mistake(self, member: Member, node: Node, clause: Tree, id: str) -> None:
        """In it the step's own name is its right value, which the slip is not to replace."""
        tree, message = clause.children[:2]
        mentioned = {each.text for each in tree.walk() if each.kind == "name"}
        for name in filter(mentioned.__contains__, self.definition.members):
            with _unless_left_out():
                self.read(name)
        checks = len(self.conditions.last_checks)
        self._mistaken = {member.name: node.inputs[0]}
        try:
            stated = member.tree.clause("stated_unit")
            wrong = (
                self.expressions.quantity(tree, self.expressions.unit(stated))
                if stated
                else self.expressions.number(tree)
            )
        finally:
            self._mistaken = {}
            # A choice may have left out what it replaces, and then the slip cannot be made.
            del self.conditions.last_checks[checks:]
        with self.expressions.at(tree):
            require(wrong, op.dimension_of(node))
        if node in ancestors(wrong):
            raise spec_error(f"this mistake in `{member.name}` is worked out from a later step", tree.span)
        if named := clause.clause("id"):
            id = named.children[0].text
            if not re.fullmatch(r"(?!mistake_\d+$)\w+", id):
                raise spec_error("an id is one word of letters, digits and `_`", named.span)
        credit = clause.clause("credit")
        share = clauses.share(self.expressions, credit.children[0], "credit") if credit else 0.0
        node.may_be(Slip(id, "", " ".join(message.text.split()), share), same, wrong)

    def _checks(self, checks: Iterable[Tree]) -> tuple[Node, ...]:
        found = []
        for check in map(self._here, checks):
            with _unless_left_out(), self.expressions.within(self), self.expressions.at(check.children[1]):
                found += self._check(check)
        return tuple(found)

    def _check(self, check: Tree) -> list[Node]:
        is_warning, holds = check.children[0].text == "warn", self.expressions.condition(check.children[1]).node
        # One that can never speak must not bring in the values of its message, with their own checks.
        if op.constant(holds) == (not is_warning):
            return []
        shown = list(dict.fromkeys(PLACEHOLDER.findall(title_of(check))))
        amounts = [self.expressions.number(Tree("name", check.all("prompt")[0].span, text=name)) for name in shown]
        message = PLACEHOLDER.sub(lambda match: f"{{{shown.index(match[1])}}}", title_of(check))
        faults = partial(_faults, message, is_warning, [op.dimension_of(each) for each in amounts])
        step = Step("requirement", lambda holds, *_: holds, check=faults, role="plumbing")
        return [self.model.graph.fresh(step, [holds, *amounts], holds.dimension)]

    def _own(self, node: Node, symbol: str = "") -> Node:
        self._nodes.add(node)
        return self._heading.own(node, symbol)

    def _is_own(self, value: Value) -> TypeGuard[Node]:
        return isinstance(value, Node) and value in self._nodes

    def _guard(self, value: Value, guards: tuple[Node, ...]) -> Value:
        if self._is_own(value):
            value.guards = tuple(dict.fromkeys([*value.guards, *guards]))
        return value


def _faults(
    message: str, is_warning: bool, dimensions: list[Dimension], _: Array, holds: Array, *amounts: Array
) -> Iterator[Fault]:
    shown = tuple(zip(amounts, dimensions, strict=True))
    yield Fault(np.asarray(holds == is_warning), message, amounts=shown, warning=is_warning)


@contextmanager
def _unless_left_out() -> Iterator[None]:
    """What needs an optional parameter, or a property, that was left out does not apply."""
    try:
        yield
    except SpecError as error:
        if not error.is_omission:
            raise
