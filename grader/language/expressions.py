"""From an expression's tree to its value: graph nodes, and the things built of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, get_args

from grader.errors import SpecError, spec_error, suggest
from grader.graph import arithmetic as op
from grader.graph.nodes import Node
from grader.graph.scope import Scope
from grader.language.binding import bind
from grader.language.stated import Call, Stated
from grader.language.syntax import Tree
from grader.language.turns import note
from grader.units import RATIO, Unit, parse_unit
from grader.vocabulary.basics import functions
from grader.vocabulary.basics.choices import Choice, either_choice
from grader.vocabulary.basics.materials import as_material
from grader.vocabulary.core.dimensions import require, require_alike
from grader.vocabulary.core.model import Model, is_fixed
from grader.vocabulary.core.values import Condition, Made, Option, Thing, Value, Vector, describe, number, stands_for
from grader.vocabulary.core.words import ArgumentError, Word, alternatives, choices, convert
from grader.vocabulary.index import is_criterion

MAX_ITEMS = 10_000


class Names(Protocol):
    """What the names and words of an expression mean where it stands: in a file, or in one call of a definition."""

    folder: Path

    def lookup(self, name: Tree) -> Value: ...

    def word(self, name: str) -> Word | None: ...

    def words(self) -> Iterable[str]: ...

    def is_stated(self, name: str) -> bool | None:
        """Whether the call gives this parameter; None if it is no parameter."""

    def is_left_out(self, name: str) -> bool:
        """Whether it is a parameter with no value at all."""


def _count(items: tuple[Value, ...]) -> int:
    return len(items) + sum(_count(item) for item in items if isinstance(item, tuple))


class Expressions:
    """`forms` are the calls that need their arguments unevaluated."""

    names: Names

    def __init__(self, model: Model) -> None:
        self.model = model
        self.forms: dict[str, Callable[[Tree], Value]] = {
            "if": self._if,
            "stated": self._stated,
            "count_stated": self._count_stated,
        }
        self.units: dict[Node, Unit] = {}  # where the author gave a named quantity its unit
        self.stated = Stated()

    @contextmanager
    def within(self, names: Names) -> Iterator[None]:
        outer = self.names
        self.names, self.model.folder = names, names.folder
        try:
            yield
        finally:
            self.names, self.model.folder = outer, outer.folder

    @contextmanager
    def at(self, tree: Tree) -> Iterator[None]:
        """Nodes made and errors raised inside point at this tree, unless they point somewhere already."""
        graph = self.model.graph
        outer, graph.span = graph.span, tree.span
        try:
            yield
        except SpecError as error:
            raise SpecError(*(replace(each, span=each.span or tree.span) for each in error.diagnostics)) from None
        finally:
            graph.span = outer

    def whole(self, tree: Tree) -> Value:
        """As `value`, but a defined word's call keeps its steps."""
        chain = tree.kind in ("sum", "product")
        method: Callable[[Tree], Value] = self._arithmetic if chain else getattr(self, f"_{tree.kind}")
        with self.at(tree):
            return note(self.model, tree, method(tree))

    def value(self, tree: Tree) -> Value:
        value = self.whole(tree)
        return note(self.model, tree, stands_for(value)) if isinstance(value, Made) else value

    def _name(self, tree: Tree) -> Value:
        return self.names.lookup(tree)

    def number(self, tree: Tree) -> Node:
        with self.at(tree):
            return number(self.value(tree))

    def condition(self, tree: Tree) -> Condition:
        value = self.value(tree)
        if not isinstance(value, Condition):
            raise spec_error(
                f"a condition is needed here, but this is {describe(value)}", tree.span, "compare: `a > b`"
            )
        return value

    def unit(self, tree: Tree | None) -> Unit:
        if tree is None:
            return parse_unit("")
        with self.at(tree):
            return parse_unit(tree.text)

    def quantity(self, tree: Tree, unit: Unit) -> Node:
        """In a clause, where a bare number is in the unit of what the clause belongs to."""
        node = self.number(tree)
        with self.at(tree):
            is_bare = not op.dimension_of(node).angle and not any(part.unit for part in tree.walk())
            if is_bare and op.constant(node) is not None:
                return self.model.number(unit.to_si(float(node.value)), unit.dimension)
            return require(node, unit.dimension)

    def fixed(self, node: Node, tree: Tree, help: str = "") -> float:
        """The SI value of something that must be the same for every student."""
        if not is_fixed(node):
            raise spec_error("this must be a fixed number, but it depends on a given or an unknown", tree.span, help)
        value = float(Scope(self.model.graph, {})[node])
        if not math.isfinite(value):
            raise spec_error("this number is too large, or has no value", tree.span)
        return value

    def _string(self, tree: Tree) -> Value:
        return tree.text

    def _number(self, tree: Tree) -> Value:
        unit = self.unit(tree.unit)
        if not math.isfinite(value := unit.to_si(float(tree.text))):
            raise spec_error("this number is too large")
        node = self.model.number(value, unit.dimension)
        if not tree.span.source.is_shipped:
            self.stated.numbers[tree.span] = node, unit
        if tree.unit:
            is_own = tree.unit.span.end <= tree.span.end
            (self.model.written_units if is_own else self.model.bracket_units).setdefault(node, unit)
        return node

    def _one(self, unit: Unit) -> Node:
        node = self.model.number(unit.scale, unit.dimension)
        self.model.bracket_units.setdefault(node, unit)
        return node

    def _with_unit(self, item: Tree, written: Tree | None) -> Value:
        if item.kind == "number" and not item.unit:
            return self.value(replace(item, unit=written))
        value = self.value(item)
        if written is None:
            return value
        unit = self.unit(written)
        with self.at(item):
            if isinstance(value, Vector):
                return value * self._one(unit)
            node = number(value)
            if op.dimension_of(node) == unit.dimension != RATIO:
                return node
            require(node, RATIO, f"{{}} is needed before the unit `{unit.text}`")
            scaled = op.multiply(node, self._one(unit))
            return op.add(scaled, self.model.number(unit.offset, unit.dimension))

    def _list(self, tree: Tree) -> Value:
        items = tuple(self._with_unit(item, tree.unit) for item in tree.children)
        if _count(items) - len(items) > MAX_ITEMS:  # lists of lists can double with each line
            raise spec_error(f"the lists in this list are over the limit of {MAX_ITEMS:,} items")
        return items

    def _group(self, tree: Tree) -> Value:
        items = [self._with_unit(item, tree.unit) for item in tree.children]
        if len(items) == 1:
            return items[0]
        if len(items) > 3:
            raise spec_error(f"a vector has two or three components, not {len(items)}")
        parts = [number(item) for item in items]
        first = next((part for part in parts if op.constant(part) != 0), max(parts, key=lambda p: p.dimension != RATIO))
        for part, item in zip(parts, tree.children, strict=True):
            with self.at(item):
                require_alike(first, part, "make a vector of")
        zero = self.model.number(0, op.dimension_of(first))
        x, y, z = (zero if op.constant(part) == 0 else part for part in [*parts, zero][:3])
        return Vector((x, y, z))

    def _arithmetic(self, tree: Tree) -> Value:
        first, *rest = tree.children
        result = self.value(first)
        for symbol, operand in zip(rest[::2], rest[1::2], strict=True):
            value = self.value(operand)
            with self.at(operand if symbol.text in "+-" else tree):
                result = functions.arithmetic(symbol.text, result, value)
        return result

    def _unary(self, tree: Tree) -> Value:
        symbol, operand = tree.children
        if symbol.text == "not":
            return functions.logic("not", self.condition(operand))
        value = self.value(operand)
        if symbol.text == "+":
            return value
        return -value if isinstance(value, Vector) else op.negate(number(value))

    def _power(self, tree: Tree) -> Value:
        return functions.power(self.model, *map(self.number, tree.children))

    def _joined(self, word: str, conditions: list[Condition]) -> Condition:
        result = conditions[0]
        for condition in conditions[1:]:
            result = functions.logic(word, result, condition)
        return result

    def _comparison(self, tree: Tree) -> Value:
        first, symbols = self.value(tree.children[0]), tree.children[1::2]
        if isinstance(first, Option | str | Choice) and [each.text for each in symbols] in (["=="], ["!="]):
            is_chosen = self._is_chosen(first, tree.children[2])
            return is_chosen if symbols[0].text == "==" else functions.logic("not", is_chosen)
        with self.at(tree.children[0]):
            sides = [number(first), *map(self.number, tree.children[2::2])]
        return self._joined("and", [functions.compare(each.text, *sides[i : i + 2]) for i, each in enumerate(symbols)])

    def _is_chosen(self, chosen: Option | str | Choice, tree: Tree) -> Condition:
        among = chosen.among if isinstance(chosen, Option) else ()
        if among and tree.kind in ("name", "string") and tree.text not in among:
            help = suggest(tree.text, among, "choose from " + ", ".join(f"`{each}`" for each in among))
            raise spec_error(f"this is never `{tree.text}`", tree.span, help)
        other = tree.text if tree.text in among else self.value(tree)
        if not isinstance(other, Option | str):
            raise spec_error(f"cannot compare {describe(chosen)} and {describe(other)}", tree.span)
        name = other if isinstance(other, str) else other.name
        if isinstance(chosen, Choice):
            return chosen.includes(name)
        return Condition(self.model.number(name == (chosen if isinstance(chosen, str) else chosen.name)))

    def _conjunction(self, tree: Tree) -> Value:
        word, conditions = tree.children[1].text, []
        for operand in tree.children[::2]:
            conditions.append(self.condition(operand))
            # What is settled as the spec compiles guards what follows: `stated(F) and F > 0`.
            if op.constant(conditions[-1].node) == (word == "or"):
                return conditions[-1]
        return self._joined(word, conditions)

    _expression = _conjunction

    def _if(self, call: Tree) -> Value:
        arguments = call.children[1:]
        if len(arguments) < 3 or len(arguments) % 2 == 0 or any(each.kind == "named" for each in arguments):
            help = "the form is `if(d > 3 mm, this, otherwise)`, or `if(d > 3 mm, this, d > 2 mm, that, otherwise)`"
            raise spec_error("`if` takes a condition and two values", help=help)
        return self._first_that_holds(arguments)

    def _stated(self, call: Tree) -> Value:
        names = call.children[1:]
        if len(names) == 1 and names[0].kind == "attribute":
            return Condition(self.model.number(self._is_known(names[0])))
        stated = [self.names.is_stated(each.text) if each.kind == "name" else None for each in names]
        if len(stated) != 1 or stated[0] is None:
            raise spec_error("`stated` takes the name of a parameter of the definition that it is in")
        return Condition(self.model.number(stated[0]))

    def _count_stated(self, call: Tree) -> Value:
        stated = [self.names.is_stated(each.text) if each.kind == "name" else None for each in call.children[1:]]
        if None in stated:
            raise spec_error("`count_stated` takes the names of parameters of the definition that it is in")
        return self.model.number(stated.count(True))

    def _is_known(self, tree: Tree) -> bool:
        """False if it needs a parameter or a property that was left out."""
        try:
            self.whole(tree)
        except SpecError as error:
            if not error.is_omission:
                raise
            return False
        return True

    def _first_that_holds(self, arguments: tuple[Tree, ...]) -> Value:
        if len(arguments) == 1:
            return self.whole(arguments[0])
        holds = self.condition(arguments[0])
        # Texts are all kept, as they are the options of a choice.
        if (known := op.constant(holds.node)) is not None and not (arguments[1].kind == arguments[-1].kind == "string"):
            return self._first_that_holds(arguments[1:2] if known else arguments[2:])
        both = [self.whole(arguments[1]), self._first_that_holds(arguments[2:])]
        then, otherwise = (stands_for(each, keeping=Choice) for each in both)
        if isinstance(then, Choice | str) and isinstance(otherwise, Choice | str):
            return either_choice(self.model, holds, then, otherwise)
        if all(
            isinstance(v, Node | Vector | Condition) or (isinstance(v, Thing) and v.as_number())
            for v in (then, otherwise)
        ):
            return functions.either(holds, then, otherwise)
        if not is_fixed(holds.node):
            raise spec_error(
                f"this condition can differ between students, so it cannot choose {describe(then)}",
                arguments[0].span,
                "choose its numbers instead, as in `circle(if(…))`",
            )
        return both[0] if self.model.nominal()[holds.node] == 1 else both[1]

    def _attribute(self, tree: Tree) -> Value:
        owner, name = self.whole(tree.children[0]), tree.children[1]
        known = owner.names() if isinstance(owner, Made) else []
        if isinstance(owner, Made) and name.text not in known:
            owner = stands_for(owner)
        if isinstance(owner, str):
            owner = as_material(self.model, owner)
        if isinstance(owner, Thing) and name.text in owner.names():
            if isinstance(owner, Vector) and name.text in ("x", "y", "z"):
                axis = "xyz".index(name.text)
                self.model.axes.setdefault(owner.parts[axis], set()).add(axis)
            return owner.read(name.text)
        # The library alone may ask what sort of thing it has been given, as in `section.is_round`.
        if name.span.source.is_shipped and isinstance(fact := getattr(owner, name.text, None), bool):
            return Condition(self.model.number(fact))
        known = list(dict.fromkeys([*known, *(owner.names() if isinstance(owner, Thing) else ())]))
        listed = "it has " + ", ".join(f"`.{each}`" for each in known) if known else ""
        raise spec_error(f"{describe(owner)} has no `.{name.text}`", name.span, suggest(name.text, known, listed))

    def _call(self, tree: Tree) -> Value:
        # The author's own values are never called, so a given named `force` leaves `force(…)` as it is.
        name, *written = tree.children
        if (word := self.names.word(name.text)) is None:
            if name.text in self.forms:
                return self.forms[name.text](tree)
            help = suggest(name.text, [*self.names.words(), *self.forms], "to multiply, write `*` before the bracket")
            raise spec_error(f"unknown function `{name.text}`", name.span, help)
        spread, named = bind(word, written)
        # An optional parameter that was left out can be passed on as such. A column to search by is always needed.
        for key, given in list(named.items()):
            is_optional = key in word.parameters and not word.parameters[key].is_required
            if given.kind == "name" and self.names.is_left_out(given.text) and is_optional:
                del named[key]
        values = self._each([*spread, *named.items()], word)
        keywords = dict(zip(named, values[len(spread) :], strict=True))
        arguments = keywords | ({spread[0][0]: tuple(values[: len(spread)])} if spread else {})
        is_open = any(each.takes in ("the rest", "any names") for each in word.parameters.values())
        leading = [keywords.pop(key) for key, each in word.parameters.items() if is_open and each.takes == "one"]
        try:
            result = word.function(self.model, *leading, *values[: len(spread)], **keywords)
        except ArgumentError as error:
            span = named[error.parameter].span if error.parameter in named else None
            raise SpecError(replace(error.diagnostics[0], span=span)) from None
        if not tree.span.source.is_shipped:
            self.stated.calls.append(Call(word, arguments, result, tree.span))
        return result

    def _each(self, arguments: list[tuple[str, Tree]], word: Word) -> list[Any]:
        """Every argument is tried, so that a call with two faults reports both."""
        values, errors = [], []
        for name, tree in arguments:
            try:
                values.append(self.argument(name, tree, word.parameter(name).hint))
            except SpecError as error:
                errors.append(error)
        if errors:
            raise SpecError(*(each for error in errors for each in error.diagnostics))
        return values

    def argument(self, name: str, tree: Tree, hint: Any) -> Any:
        # Where a bare word is expected it is that word, even if the author has a quantity of the same name.
        is_word = tree.text in choices(hint) or (Option in alternatives(hint) and is_criterion(tree.text))
        try:
            evaluate = self.whole if hint is object or Made in get_args(hint) else self.value
            value = Option(tree.text) if tree.kind == "name" and is_word else evaluate(tree)
        except SpecError as error:
            if tree.kind != "name" or not choices(hint) or not error.diagnostics or error.diagnostics[0].omitted:
                raise
            value = Option(tree.text)  # refused below, with the words to choose from
        with self.at(tree):
            return convert(value, hint, "{} is needed here")
