"""The numbers that the answers rest on, found by walking back from them as far as what the sheet already shows."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np

from grader.errors import Diagnostic
from grader.graph.nodes import Node, ancestors
from grader.language.solution import Solution
from grader.language.stated import Call, nodes_of
from grader.report.notation import quantity_text
from grader.report.sheet.data import Datum, Setting, restated
from grader.symbols import name_latex
from grader.units import RATIO, STRESS, Unit, display_unit, format_number, parse_unit
from grader.vocabulary.basics.functions import TOPIC as MATHEMATICS
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.basics.tables import Table
from grader.vocabulary.core.values import Thing, Vector

_SENT_TO_TABLES = r"\btables?\b(?! below| above)|\blook(ed|ing)?( \w+)? up\b|appendix|handbook"
_LEAST_MODULUS = 1e10  # Pa
_SHOWN_ELSEWHERE = {("shear_flow", "parts"), ("section_point", "offset")} | {
    ("part", edge) for edge in ("top", "bottom", "left", "right", "at")
}


def _is_titled(node: Node) -> bool:
    return node.step.role == "stated" and node.step.title not in ("", "constant") and not _table_of(node)


def _table_of(node: Node) -> Table | None:
    """If the node is a cell of one."""
    settings = node.inputs[0].inputs[:1] if node.step.role == "stated" and node.inputs else ()
    return next(
        (each.value for each in settings if each.step.role == "literal" and isinstance(each.value, Table)), None
    )


def _is_worked_out(node: Node) -> bool:
    """By a step that a student takes, where the rest is stated or looked up."""
    return any(
        each.step.role in ("root", "assumption", "placeholder")
        or (each.step.role == "step" and len(list(restated(each))) == 1)
        for each in ancestors(node)
    )


@lru_cache(maxsize=256)
def _is_worth_giving(solution: Solution, node: Node) -> bool:
    """Not a modulus that cancels, nor a tolerance that need only be added to make an answer.

    A yes or a choice changes only in steps, so for those it is changed by much.
    """
    scope, asks = solution.scope, solution.problem.scalars
    for factor in (0.8,) if all(ask.is_number for ask in asks) else (0.8, 1e-3, 1e3):
        trial, change = scope.replacing({node: factor * scope[node]}), abs((factor - 1) * scope[node])
        moved = [ask.node for ask in asks if not np.allclose(trial[ask.node], scope[ask.node], rtol=1e-7, atol=0)]
        if moved:
            like = (each for each in moved if each.dimension == node.dimension != RATIO)
            return not any(np.allclose(abs(trial[each] - scope[each]), change, rtol=1e-6, atol=0) for each in like)
    return False


def in_lower_case(title: str) -> str:
    is_name = re.match(r"\w+'s\b|Brinell|Weibull|Lewis|Sommerfeld|[A-Z]{2}", title)
    return title if is_name else title[:1].lower() + title[1:]


class Amounts:
    """`passed` are the nodes that students must work out or be told, and `reached` the stated ones among them."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.problem = setting, setting.problem
        self._written = dict(reversed(self.problem.stated.numbers.values()))
        self._shown = {node for each in self.problem.shown.values() for node in each.nodes} | setting.numbers.lettered
        self._shown |= {each for node in self._shown for each in restated(node) if each.name}
        self._calls = [call for call in self.problem.stated.calls if call.word.topic != MATHEMATICS]
        values = (value for call in self._calls for value in call.arguments.values())
        self._arguments = {each for value in values for node in nodes_of(value) for each in restated(node)}
        self._is_looked_up = setting.text.has(_SENT_TO_TABLES)
        self.passed: set[Node] = set()
        self.reached = list(dict.fromkeys(self._walk()))

    def _walk(self) -> Iterator[Node]:
        """What is solved for, or assumed, has no stated value inside that search or that assumption."""
        stack = [(ask.node, frozenset[Node]()) for ask in reversed(self.problem.scalars)]
        seen = set()
        while stack:
            node, replaced = top = stack.pop()
            chain = list(restated(node))
            is_shown = any(each in self._shown for each in chain if each is node or each.step.role != "literal")
            if top in seen or is_shown or not replaced.isdisjoint(chain):
                continue
            seen.add(top)
            self.passed.add(node)
            sources, inner = node.inputs, replaced
            if any(each in self.setting.withheld for each in chain):
                sources = chain[-1].inputs
            elif self._is_stated(chain) or self._is_given_from_a_table(chain):
                yield node
                continue
            elif _table_of(node):
                yield node
            elif node.step.role == "root":
                sources = node.equation.left, node.equation.right
                inner = replaced if node.equation.variable is node else replaced | {node.equation.variable}
            elif node.step.role == "assumption":
                stack.append((node.inputs[0], replaced.union(node.assumed)))
                sources = node.inputs[1:]
            stack += [(each, inner) for each in reversed(sources)]

    def _is_stated(self, chain: list[Node]) -> bool:
        node, last = chain[0], chain[-1]
        is_topmost = node is last or _is_titled(node) or (node.name and last.step.role == "literal")
        return bool(is_topmost) and node.dimension is not None and last.step.role in ("given", "literal")

    def _is_given_from_a_table(self, chain: list[Node]) -> bool:
        """Otherwise students are told what to look it up by."""
        node, last = chain[0], chain[-1]
        is_own_cell = _table_of(node) and not (node.span and node.span.source.is_shipped)
        if not (is_own_cell or (_is_titled(node) and not any(each.name for each in chain))):
            return False
        is_tabulated = last.step.role in ("plumbing", "stated") or any(map(_table_of, ancestors(last)))
        return is_tabulated and not _is_worked_out(node) and not self._is_left_to_students(node)

    def _is_left_to_students(self, node: Node) -> bool:
        """Of a value that the author did not write. One that an answer equals but for its sign is never given."""
        setting = self.setting
        if self._is_looked_up or setting.text.defines(node.symbol or node.step.symbol):
            return True
        is_secret = any(each in setting.asked or each in setting.withheld for each in ancestors(node))
        return is_secret or self._equals_an_answer(node) or not _is_worth_giving(setting.solution, node)

    def data(self) -> list[Datum]:
        titled = {each for node in self.reached if _is_titled(node) for each in list(restated(node))[1:]}
        found = [self._datum(node) for node in self.reached if node not in titled]
        return [*filter(None, found), *self._lists()]

    def _datum(self, node: Node) -> Datum | None:
        setting, chain = self.setting, list(restated(node))
        last, named = chain[-1], next((each for each in chain if each.name), None)
        titled = next(filter(_is_titled, reversed(chain)), None)
        owner = titled.owner if titled and isinstance(titled.owner, Thing) else None
        value, unit = setting.numbers.actual(node), self._unit(chain)
        words = in_lower_case(titled.step.title) if titled else ""
        varies = last.step.role == "given" and self.problem.givens[last.name].choices
        if not varies:
            # A sketch has many lengths, and a notch's radius may happen to be one of them.
            is_drawn = (owner is None or isinstance(owner, Section)) and setting.sketch.has_amount(value, unit)
            if is_drawn or setting.text.has_amount(value, unit, words):
                return None
        if table := _table_of(node):
            return self._cell(node, table)
        if last.name in self.problem.asks or not (varies or setting.asked.isdisjoint(chain)):
            return None
        if not titled:
            return self._named(node, named) if named else None
        is_own = bool(named) or last in self._arguments
        is_neutral = not named and (not value or (value == 1 and unit.dimension == RATIO))
        if is_neutral or (not is_own and self._is_left_to_students(titled)):
            return None
        is_lettered = named and self._is_mentioned(named) and len(named.name.partition("_")[0]) < 4
        symbol = name_latex(named.name) if named and is_lettered else titled.symbol or titled.step.symbol
        return Datum(owner, words, symbol, self._text(node, is_own))

    def _equals_an_answer(self, node: Node) -> bool:
        actual = self.setting.numbers.actual
        like = (ask.node for ask in self.problem.scalars if ask.is_number and ask.node.dimension == node.dimension)
        return any(math.isclose(abs(actual(node)), abs(actual(each)), rel_tol=2e-3) for each in like)

    def _is_mentioned(self, named: Node) -> bool:
        name, text = named.name, self.problem.text
        is_in_sketch = self.setting.sketch.has(rf"(?-i:\b{name.replace('_', '_?')}\b)")
        return not text or is_in_sketch or f"${name}$" in text or f"${name_latex(name)}$" in text

    def _named(self, node: Node, named: Node) -> Datum | None:
        """An author may have worked a step by hand, and written down its result."""
        name = named.name
        help = f"put `{{{{{name}}}}}` in the text, or write `withhold {name}`"
        if named.step.role != "given" and self._equals_an_answer(node):
            self._gap(f"the sheet leaves out `{name}`, as it equals an answer", named, help)
            return None
        if not self._is_mentioned(named):
            self._gap(f"the text does not give `{name}`, and the sheet can only list it by that name", named, help)
        if re.fullmatch(r"[a-z]{3,}(_[a-z]{2,})*", name) and name_latex(name).startswith(r"\text"):
            return Datum(None, name.replace("_", " "), "", self._text(node))
        return Datum(None, "", name_latex(name), self._text(node))

    def _lists(self) -> Iterator[Datum]:
        """The arguments that a word takes as they are, with no step to name them."""
        setting, bare = self.setting, {node for node in self.reached if node.step.role == "literal"}
        listed: set[tuple[Node, ...]] = set()
        for call in self._calls:
            thing = call.result if isinstance(call.result, Thing) else None
            for name, value in call.arguments.items():
                nodes = tuple(nodes_of(value))
                numbers = [
                    last for node in nodes if (last := list(restated(node))[-1]) in bare and last in self._written
                ]
                amounts = [(setting.numbers.actual(node), self._written[node]) for node in numbers]
                if all(
                    not each or (each == 1 and not unit.text) or setting.says_amount(each, unit, name)
                    for each, unit in amounts
                ):
                    continue
                is_kept_back = name in setting.withheld or any(map(setting.numbers.is_secret, nodes))
                if not (
                    is_kept_back
                    or nodes in listed
                    or (call.word.name, name) in _SHOWN_ELSEWHERE
                    or self._has_a_step(call, name, nodes)
                ):
                    listed.add(nodes)
                    words = in_lower_case(call.word.parameter(name).title) or name.replace("_", " ")
                    if isinstance(value, Vector):
                        unit, parts = next(unit for each, unit in amounts if each), map(setting.numbers.actual, nodes)
                        text = quantity_text(
                            f"({', '.join(format_number(unit.from_si(each)) for each in parts)})", unit
                        )
                    else:
                        text = ", ".join(map(self._text, nodes))
                    yield Datum(thing, words, "", text)

    def _has_a_step(self, call: Call, name: str, nodes: tuple[Node, ...]) -> bool:
        """Equal constants are one node, so the same number may be bare elsewhere."""
        steps = (
            each
            for each in self.setting.used
            if _is_titled(each) and (each.owner is call.result or each.span == call.span)
        )
        return any(each.inputs[0] in nodes or name.replace("_", " ") == each.step.title for each in steps)

    def _cell(self, node: Node, table: Table) -> Datum | None:
        """The row is the student's to find if it is sought by a result."""
        if self._is_given_from_a_table([node]):
            return Datum(None, f"from {table.title},", node.step.symbol, self._text(node, is_own=False))
        if self._is_looked_up or self.setting.says("chart|catalog") or node in self._under_formulas:
            return None
        if not (node.span and node.span.source.is_shipped):
            self._gap(f"students need {table.title}, which the sheet does not give", node, "say where they find it")
        return Datum(None, f"use {table.title}")

    @cached_property
    def _under_formulas(self) -> set[Node]:
        """All that lies behind the values for which the text has an equation of its own."""
        defined = (each for each in self.passed if _is_titled(each) and self.setting.text.defines(each.step.symbol))
        return set(ancestors(*defined))

    def _gap(self, message: str, node: Node, help: str) -> None:
        given = self.problem.givens.get(node.name)
        self.setting.gaps.append(Diagnostic(message, given.span if given else node.span, help))

    def _unit(self, chain: list[Node]) -> Unit:
        last = chain[-1]
        if given := self.problem.givens.get(last.name):
            return given.unit
        is_own = last in self._arguments or any(each.name for each in chain) or len(chain) == 1
        written = self._written.get(last) if is_own else None
        if written and written.dimension.exponents == (chain[0].dimension or RATIO).exponents:
            return written
        numbers, dimension = self.setting.numbers, chain[0].dimension or RATIO
        if dimension == STRESS and abs(numbers.actual(chain[0])) >= _LEAST_MODULUS:
            return parse_unit("GPa" if self.problem.system == "SI" else "Mpsi")
        asked = (
            ask.unit
            for ask in self.problem.scalars
            if dimension == STRESS and ask.unit.text in ("psi", "kpsi", "ksi", "MPa")
        )
        return next(asked, None) or display_unit(dimension, self.problem.system)

    def _text(self, node: Node, is_own: bool = True) -> str:
        chain = list(restated(node))
        unit, value = self._unit(chain), self.setting.numbers.actual(node)
        if (given := self.problem.givens.get(chain[-1].name)) and value == self.setting.numbers.actual(given.node):
            return quantity_text(self.setting.solution.shown(given.name, self.setting.row), unit)
        return quantity_text(f"{format_number(unit.from_si(value), 7 if is_own else 4)} {unit.text}".rstrip(), unit)
