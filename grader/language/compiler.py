"""From a spec's statements to a `Problem`. Dimensions are checked here, before any answer is computed."""

from __future__ import annotations

import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from grader.errors import Diagnostic, GraderError, Source, Span, SpecError, spec_error, suggest
from grader.files import read_text
from grader.graph import control
from grader.graph.arithmetic import dimension_of
from grader.graph.nodes import Node, ancestors
from grader.language import clauses, names
from grader.language.files import MAX_SPEC_MB, Shelf
from grader.language.givens import Given
from grader.language.placing import Compilation, Guesses, placed
from grader.language.problem import DEFAULT_TOLERANCE, PLACEHOLDER, Ask, Problem, Requirement, Shown
from grader.language.syntax import MAX_ERRORS, Tree, parse
from grader.units import System, display_unit
from grader.vocabulary.basics.choices import Choice
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Made, Point, Value, Vector, number, stands_for
from grader.vocabulary.core.words import convert
from grader.vocabulary.stress.elements import Element
from grader.vocabulary.structures.bodies import Body, Load, Support
from grader.vocabulary.structures.checks import check_structures

_KINDS: dict[str, Any] = {"point": Point, "body": Body, "element": Element}
_KINDS |= {"support": Support | tuple[Support, ...], "load": Load | tuple[Load, ...]}
_DEFINING = ("given", "let", "point", "body", "element", "unknown")
Settings = Mapping[str, str | float]


def load_problem(path: Path, settings: Settings | None = None, tolerance: float = DEFAULT_TOLERANCE) -> Problem:
    """`settings` overrides givens. `tolerance` is the relative one for asks where the spec states none."""
    return compile_problem(read_text(path, MAX_SPEC_MB, "spec"), path, settings, tolerance)


def compile_problem(
    text: str,
    path: Path,
    settings: Settings | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    kept: Mapping[str, str] | None = None,
) -> Problem:
    """`kept` are texts that stand in for the files that it uses, by real path."""
    # A spec may nest 100 deep, and each level takes a dozen or more of Python's frames.
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 4000))

    def attempt(guesses: Guesses) -> Compilation:
        compiler = _Compiler(Source(str(path), text), path, settings or {}, guesses, kept or {})
        outcome: Problem | SpecError
        try:
            outcome = compiler.compile(tolerance)
        except SpecError as error:
            outcome = error
        return Compilation(outcome, compiler.conditions.positions())

    return placed(attempt)


class _Compiler:
    """An error with no diagnostics stands for one that has been reported already."""

    def __init__(
        self, source: Source, path: Path, settings: Settings, guesses: Guesses, kept: Mapping[str, str]
    ) -> None:
        self.source, self.path, self.settings = source, path, settings
        self.statements, self.errors = parse(source)
        self.header = self._header()
        self.model = Model(self._system(), path.parent, self._declared)
        self.model.kept = kept
        self.definitions = self._definitions()
        self.shelf = Shelf(self.model, guesses, self.errors)
        self.conditions, self.expressions = self.shelf.conditions, self.shelf.conditions.expressions
        self.file = self.shelf.open(
            path, self.statements, self.definitions, lambda name: self._value(self.definitions[name])
        )
        self.expressions.names = self.file
        self.givens: dict[str, Given] = {}
        self.units, self.expressions.stated.statements = self.expressions.units, self.statements
        self._values: dict[int, Value | None] = {}  # by where the statement starts; None once it has failed
        self._open: dict[int, Tree] = {}

    def _all(self, kind: str) -> list[Tree]:
        return [statement for statement in self.statements if statement.kind == kind]

    @contextmanager
    def _reporting(self, tree: Tree | None = None) -> Iterator[None]:
        span = tree.span if tree else None
        try:
            yield
        except SpecError as error:
            self.errors += [replace(each, span=each.span or span) for each in error.diagnostics]
        except RecursionError:
            self.errors.append(Diagnostic("too many definitions wait on one another here", span))

    def _header(self) -> Tree:
        headers = self._all("problem")
        for extra in headers[1:]:
            self.errors.append(Diagnostic("a spec holds one problem", extra.span, "put each in a file of its own"))
        return headers[0] if headers else Tree("problem", Span(self.source, 0, 0))

    def _system(self) -> System:
        with self._reporting():
            if (clause := self.header.clause("units")) and (name := clause.children[0]).text.upper() != "SI":
                if name.text.upper() == "US":
                    return "US"
                raise spec_error(f"unknown system of units `{name.text}`", name.span, "write `units US` or `units SI`")
        return "SI"

    def _definitions(self) -> dict[str, Tree]:
        found: dict[str, Tree] = {}
        for statement in self.statements:
            if statement.kind in _DEFINING or (statement.kind == "ask" and statement.all("value")):
                name = statement.children[0]
                if (first := found.setdefault(name.text, statement)) is not statement:
                    help = f"to ask for it, write `ask {name.text} [unit]` without `=`" * (statement.kind == "ask")
                    message = f"`{name.text}` is already defined, on line {first.span.line}"
                    self.errors.append(Diagnostic(message, name.span, help or "give one of them another name"))
                    if len(self.errors) > MAX_ERRORS:
                        break
        return {each.text: each for each in self._all("broken")} | found

    def _value(self, statement: Tree) -> Value:
        key = statement.span.start
        if key in self._open:
            raise self._cycle(statement)
        if key not in self._values:
            if statement.kind == "broken" or len(self.errors) > MAX_ERRORS:
                raise SpecError
            self._open[key], value = statement, None
            with self._reporting(statement), self.expressions.within(self.file), self.expressions.at(statement):
                value = self._compile(statement)
            del self._open[key]
            self._values[key] = value
        if (value := self._values[key]) is None:
            raise SpecError
        return value

    def _cycle(self, statement: Tree) -> SpecError:
        def label(each: Tree) -> str:
            return (
                f"the {each.kind} on line {each.span.line}"
                if each.kind in ("load", "support")
                else each.children[0].text
            )

        chain = list(self._open.values())
        loop = [*chain[chain.index(statement) :], statement]
        steps = [*map(label, loop[:5]), "…", *map(label, loop[-3:])] if len(loop) > 9 else list(map(label, loop))
        help = "a cycle has no value; to solve for something, declare it with `unknown name [unit] where a == b`"
        return spec_error(f"this depends on itself, in a cycle: {' → '.join(steps)}", help=help)

    def _compile(self, statement: Tree) -> Value:
        kind, name = statement.kind, statement.children[0].text
        if kind == "given":
            return self._given(statement)
        if kind == "unknown":
            unit = self.expressions.unit(statement.clause("stated_unit"))
            node = self.conditions.declare(statement, unit)
            node.name, self.units[node] = name, unit
            return node
        tree = statement.all("value")[0].children[0] if kind == "ask" else statement.children[-1]
        value = whole = self.expressions.whole(tree)
        if isinstance(whole, Made):
            whole.label = whole.label or name * (kind in _DEFINING)
            value = whole if kind == "let" else stands_for(whole, keeping=Choice)
        if kind in _KINDS:
            with self.expressions.at(tree):
                value = convert(value, _KINDS[kind], "{} is needed here")
        if kind in ("support", "load"):
            return value
        if kind == "let" and isinstance(value, Node) and (rival := self.definitions.get(value.name)):
            value = names.apart(value, tree, rival)
        value = names.named(value, name, kind)
        for part in value if isinstance(value, Vector) else [value]:
            if isinstance(part, Node) and (written := clauses.written_unit(self.expressions, tree, part)):
                self.units.setdefault(part, written)
        return whole if isinstance(whole, Made) and kind == "element" else value

    def _given(self, statement: Tree) -> Node:
        given = clauses.compile_given(self.expressions, statement)
        if given.name in self.settings:
            given = given.set_to(self.settings[given.name])
        self.givens[given.name] = given
        given.node.name, self.units[given.node] = given.name, given.unit
        self.model.nominal_values[given.node] = np.array(given.unit.to_si(given.nominal))
        return given.node

    def _declared(self, keyword: str, near: Callable[[Point], bool] | None = None) -> list[Any]:
        if any(each.span.text.split()[0] not in ("ask", "text", "given", "let") for each in self._all("broken")):
            raise SpecError  # part of the structure may be missing, which would only mislead
        found: list[Any] = []
        for statement in self._all(keyword):
            point = self._point_of(statement.children[-1]) if near else None
            if near is None or point is None or near(point):
                value = self._value(statement)
                found += value if isinstance(value, tuple) else [value]
        return found

    def _point_of(self, tree: Tree) -> Point | None:
        """Where a load acts, found without its size, which may be the reaction of another structure."""
        if tree.kind == "name" and (definition := self.definitions.get(tree.text)) and definition.kind == "let":
            tree = definition.children[-1]
        if tree.kind != "call" or len(tree.children) < 2 or tree.children[1].kind != "name":
            return None
        word = self.file.word(tree.children[0].text)
        definition = self.definitions.get(tree.children[1].text)
        if word and definition and definition.kind == "point" and word.acts_at_first_point:
            point = self._value(definition)
            return point if isinstance(point, Point) else None
        return None

    def _tolerance(self, default: float) -> float:
        with self._reporting():
            if clause := self.header.clause("tolerance"):
                if not clauses.is_percentage(clause.children[0]):
                    raise spec_error("a problem's tolerance is relative", clause.span, "write it as `tolerance 2 %`")
                return clauses.share(self.expressions, clause.children[0], "a tolerance")
        return default

    def _id(self) -> str:
        with self._reporting():
            if clause := self.header.clause("id"):
                if identifier := clause.children[0].text.strip():
                    return identifier
                raise spec_error("an id cannot be empty", clause.span)
        return self.path.stem

    def _asks(self, tolerance: float) -> dict[str, Ask]:
        asks: dict[str, Ask] = {}
        for statement in self._all("ask"):
            name = statement.children[0]
            with self._reporting(statement):
                if statement.all("value") and self.definitions.get(name.text) is not statement:
                    continue
                if name.text in asks:
                    raise spec_error(f"`{name.text}` is asked for twice", name.span)
                value = stands_for(self.expressions.whole(name), keeping=Choice)
                value = value if isinstance(value, Choice) else self.expressions.value(name)
                ask = clauses.compile_ask(self.expressions, statement, value, tolerance)
                asks[name.text] = ask
                for each in ask.scalars:
                    self.units.setdefault(each.node, ask.unit)
        return asks

    def _shown(self) -> dict[str, Shown]:
        shown: dict[str, Shown] = {}
        prompts = [prompt for ask in self._all("ask") for prompt in ask.all("prompt")]
        for holder in (*self._all("text"), *prompts):
            string = holder.children[0].span
            for match in PLACEHOLDER.finditer(string.text):
                name = Tree(
                    "name", Span(self.source, string.start + match.start(1), string.start + match.end(1)), text=match[1]
                )
                with self._reporting(name):
                    value = self.expressions.value(name)
                    nodes = tuple(value) if isinstance(value, Vector) else (number(value),)
                    dimension = value.dimension if isinstance(value, Vector) else dimension_of(nodes[0])
                    unit = self.units.get(nodes[0]) or display_unit(dimension, self.model.system)
                    shown.setdefault(name.text, Shown(nodes, unit, name.span))
                if len(self.errors) > MAX_ERRORS:
                    return shown
        return shown

    def _withhold(self, asks: Mapping[str, Ask]) -> None:
        stated = self.expressions.stated
        used = ancestors(*(each.node for ask in asks.values() for each in ask.scalars))
        for item in (item for statement in self._all("withhold") for item in statement.children):
            with self._reporting(item):
                if item.kind == "name" and item.text not in self.file.named:
                    stated.withhold_every(item, used)
                elif item.kind in ("name", "attribute"):
                    stated.withhold(self.expressions.whole(item), used, item.span)
                else:
                    raise spec_error("only a name can be withheld", help="name it with `let`, and withhold that")
            if len(self.errors) > MAX_ERRORS:
                return

    def _check_settings(self) -> None:
        for name in self.settings:
            if name not in self.givens:
                listed = "the givens are " + ", ".join(self.givens) if self.givens else "it has no givens"
                raise GraderError(
                    f"{self.path}: cannot set `{name}`, which is not a given; {suggest(name, self.givens, listed)}"
                )

    def compile(self, tolerance: float) -> Problem:
        definitions = [self.definitions[name] for name in names.in_order(self.definitions)]
        for statement in (*definitions, *self._all("support"), *self._all("load")):
            with self._reporting(statement):
                self._value(statement)
        asks, shown, requirements = self._asks(self._tolerance(tolerance)), self._shown(), []
        for statement in self._all("require"):
            with self._reporting(statement):
                tree = statement.children[0]
                requirements.append(Requirement(self.expressions.condition(tree).node, tree.span))
        for unknown, condition in list(self.conditions.unknowns.items()):
            with self._reporting(condition):
                if unknown.detail is None:  # a definition sees to its own
                    self.conditions.define(unknown)
        for instance in self.shelf.authors_calls() if not self.errors else ():
            with self._reporting():
                instance.check_all_steps()
        reported = len(self.errors)
        with self._reporting():
            check_structures(self.model)
        # A load that is off the body reaches nothing, which these would report a second time.
        for check in self.conditions.last_checks if len(self.errors) == reported else ():
            with self._reporting():
                check()
        if not self.errors:
            self._withhold(asks)
        identifier = self._id()
        if not self.errors and not asks:
            self.errors.append(Diagnostic("this spec asks for nothing", Span(self.source, 0, 0), "add an `ask`"))
        if self.errors:
            raise SpecError(
                *sorted(dict.fromkeys(self.errors), key=lambda each: each.span.chain[-1].start if each.span else 0)
            )
        control.couple(list(self.conditions.unknowns))
        self._check_settings()
        titles = self.header.all("string")
        problem = Problem(
            id=identifier,
            title=titles[0].text if titles else identifier,
            text="\n\n".join(textwrap.dedent(each.children[0].text).strip() for each in self._all("text")),
            path=self.path,
            source=self.source,
            model=self.model,
            givens={name: self.givens[name] for name in self.definitions if name in self.givens},
            asks=asks,
            requirements=tuple(requirements),
            shown=shown,
            names={name: self._value(statement) for name, statement in self.definitions.items()},
            units=self.units,
            stated=self.expressions.stated,
            tolerance=tolerance,
        )
        # Which system a spec is written in is known only from the whole of it.
        for name, each in shown.items():
            if each.nodes[0] not in self.units:
                shown[name] = replace(each, unit=display_unit(each.unit.dimension, problem.shown_system))
        return problem
