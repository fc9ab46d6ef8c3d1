"""The numbers that the answers rest on, found by walking back from them as far as what the sheet already shows."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np

from grader.errors import Diagnostic
from grader.graph.arithmetic import DIVIDE, MULTIPLY, constant
from grader.graph.nodes import Node, ancestors
from grader.language.problem import Ask
from grader.language.solution import Solution
from grader.language.stated import Call, nodes_of
from grader.report.notation import quantity_text
from grader.report.sheet.data import Datum, Setting, restated
from grader.report.shown_units import LEAST_MODULUS
from grader.symbols import is_word, name_latex
from grader.units import RATIO, STRESS, Unit, display_unit, format_number, parse_unit
from grader.vocabulary.basics.functions import TOPIC as MATHEMATICS
from grader.vocabulary.basics.materials import DENSITY, PROPERTIES
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.basics.tables import Table
from grader.vocabulary.core.model import is_fixed
from grader.vocabulary.core.values import Thing

_SENT_TO_TABLES = (
    r"\btables\b|\b(from|in|use|using|see|with) ([\w'-]+ ){0,3}table\b(?! below| above)|\btable [A-Z]?-?\d"
    r"|\blook(ed|ing)?( \w+)? up\b|appendix|handbook"
)


def is_titled(node: Node) -> bool:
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
        self.written = dict(reversed(self.problem.stated.numbers.values()))
        lettered = setting.numbers.lettered.items()
        self.drawn = {node for node, text in lettered if setting.sketch.has_lettering(text)}
        self._shown = {node for each in self.problem.shown.values() for node in each.nodes} | self.drawn
        self._shown |= {each for node in self._shown for each in restated(node) if each.name}
        self.calls = [call for call in self.problem.stated.calls if call.word.topic != MATHEMATICS]
        values = (value for call in self.calls for value in call.arguments.values())
        self._arguments = {each for value in values for node in nodes_of(value) for each in restated(node)}
        self._is_looked_up = setting.text.has(_SENT_TO_TABLES)
        self.passed: set[Node] = set()
        self.reached = list(dict.fromkeys(self._walk()))
        self.members_of_lists = {(node.span, node.inputs[0]) for node in self.reached if self._is_in_a_list(node)}

    def _call_of(self, node: Node) -> Call | None:
        return next((call for call in self.calls if call.span == node.span), None)

    def _is_in_a_list(self, node: Node) -> bool:
        """As the teeth of a train are, whose order says which gear is which."""
        call = self._call_of(node) if is_titled(node) and node.owner is None else None
        lists = [value for value in call.arguments.values() if isinstance(value, tuple)] if call else []
        return any(node.inputs[0] in nodes_of(each) for each in lists)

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
            elif self._is_stated(chain) or self._is_unexplained(chain) or self._is_given_from_a_table(chain):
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
        is_topmost = node is last or is_titled(node) or (node.name and last.step.role == "literal")
        return bool(is_topmost) and node.dimension is not None and last.step.role in ("given", "literal")

    def _is_unexplained(self, chain: list[Node]) -> bool:
        """The author's arithmetic on stated values, which students can repeat only if they are told how.

        So it is with a load that the sketch calls by its name alone, and with a multiple such as `thrust = 2 * F`.
        """
        setting, node, last = self.setting, chain[0], chain[-1]
        if not (node.name or is_titled(node)):
            return False
        if last.step.role != "operator" or (last.span and last.span.call) or setting.numbers.is_secret(node):
            return False
        if _is_worked_out(node) or any(each.name and self._is_defined(each) for each in chain):
            return False
        if node.name and self._is_in_sketch(node):
            return True
        factors = [constant(each) for each in last.inputs if each.dimension == RATIO]
        if not (is_titled(node) and last.step in (MULTIPLY, DIVIDE) and len(factors) == 1 and factors[0]):
            return False
        return not setting.text.has_amount(factors[0], parse_unit(""), "times") and not (
            factors[0] in (2, 0.5) and setting.text.has("twice|double|half|radius|diameter")
        )

    def _is_given_from_a_table(self, chain: list[Node]) -> bool:
        """Otherwise students are told what to look it up by."""
        node, last = chain[0], chain[-1]
        is_own_cell = _table_of(node) and not (node.span and node.span.source.is_shipped)
        if not (is_own_cell or (is_titled(node) and not any(each.name for each in chain))):
            return False
        is_tabulated = last.step.role in ("plumbing", "stated") or any(map(_table_of, ancestors(last)))
        return is_tabulated and not _is_worked_out(node) and not self._is_left_to_students(node)

    def _is_left_to_students(self, node: Node) -> bool:
        """Of a value that the author did not write. One that an answer equals but for its sign is never given."""
        setting = self.setting
        if self._is_looked_up or setting.text.defines(node.symbol or node.step.symbol):
            return True
        is_secret = any(each in setting.asked or each in setting.withheld for each in ancestors(node))
        return is_secret or any(self._answers_equal_to(node)) or not _is_worth_giving(setting.solution, node)

    def data(self) -> list[Datum]:
        titled = {each for node in self.reached if is_titled(node) for each in list(restated(node))[1:]}
        found = (self._datum(node) for node in self.reached if node not in titled and not self._is_in_a_list(node))
        return list(filter(None, found))

    def _datum(self, node: Node) -> Datum | None:
        setting, chain = self.setting, list(restated(node))
        last, named = chain[-1], next((each for each in chain if each.name), None)
        titled = next(filter(is_titled, reversed(chain)), None)
        varies = last in self._varying or (last.step.role == "operator" and not is_fixed(last))
        if not varies and self._is_said(node, titled):
            return None
        if table := _table_of(node):
            return self._cell(node, table)
        if last.name in self.problem.asks or not (varies or setting.asked.isdisjoint(chain)):
            return None
        is_own = bool(named) or last in self._arguments
        if is_own and not varies and (titled or named) and self._is_an_answer_written_down(node, named):
            return None
        if not titled:
            return self._named(node, named) if named else None
        is_neutral = setting.numbers.actual(node) in ((0, 1) if node.dimension == RATIO else (0,))
        if is_neutral and not named and not self._is_passed(titled, last):
            return None
        if not is_own and self._is_left_to_students(titled):
            return None
        is_short = named and len(named.name.partition("_")[0]) < 4
        is_lettered = named and is_short and (self._is_mentioned(named) or not is_word(named.name))
        symbol = name_latex(named.name) if named and is_lettered else titled.symbol or titled.step.symbol
        owner = titled.owner or ((call := self._call_of(titled)) and call.result)
        words = in_lower_case(titled.step.title)
        return Datum(owner if isinstance(owner, Thing) else None, words, symbol, self.text_of(node, is_own))

    def _is_said(self, node: Node, titled: Node | None) -> bool:
        """A sketch has many lengths, and a notch's radius may happen to be one of them."""
        setting, value, unit = self.setting, self.setting.numbers.actual(node), self.unit_of(node)
        may_be_drawn = not titled or titled.owner is None or isinstance(titled.owner, Section)
        is_drawn = may_be_drawn and setting.sketch.has_amount(value, unit)
        if is_drawn or not titled:
            return is_drawn or setting.text.has_amount(value, unit)
        # Two quantities of the same value need a mention each.
        *_, source = restated(node)
        alike = {each.step.title for each in (*self.reached, *self.drawn) if is_titled(each) and source in each.inputs}
        is_its_own = setting.text.defines(titled.step.symbol) or setting.text.has(r"\d\S* for (all|both|each)")
        needed = 1 if is_its_own else max(len(alike), 1)
        return setting.text.mentions(value, unit, titled.step.title) >= needed

    def _is_passed(self, titled: Node, value: Node) -> bool:
        """Whether the author wrote this 0 or 1, which as a default would go without saying."""
        symbol = re.sub(r"[\W_]", "", titled.step.symbol)
        return any(
            each is value and (name == symbol or call.word.parameter(name).title == titled.step.title)
            for call in self.calls
            for name, each in call.arguments.items()
        )

    @cached_property
    def _varying(self) -> set[Node]:
        return {given.node for given in self.problem.givens.values() if given.choices}

    def _answers_equal_to(self, node: Node) -> Iterator[Ask]:
        """Of those that all students share. What one student's answer happens to equal gives nothing away."""
        actual = self.setting.numbers.actual
        for ask in self.problem.scalars:
            if ask.is_number and ask.node.dimension == node.dimension and actual(node):
                is_equal = math.isclose(abs(actual(node)), abs(actual(ask.node)), rel_tol=5e-3)
                if is_equal and self._varying.isdisjoint(ancestors(ask.node)):
                    yield ask

    def _is_an_answer_written_down(self, node: Node, named: Node | None) -> bool:
        """An author may have worked one answer by hand, and used it for the next."""
        for ask in self._answers_equal_to(node):
            if (named or node) not in ancestors(ask.node):
                message = f"the sheet leaves out {self.text_of(node)}, as that is the answer `{ask.name}` too"
                self._gap(message, named or node, f"write `{ask.name}` in its place, or give it in the text")
                return True
        return False

    def _is_defined(self, named: Node) -> bool:
        return any(map(self.setting.text.defines, (named.name, name_latex(named.name))))

    def _is_in_sketch(self, named: Node) -> bool:
        return self.setting.sketch.has(rf"(?-i:\b{named.name.replace('_', '_?')}\b)")

    def _is_mentioned(self, named: Node) -> bool:
        text, forms = self.problem.text, (named.name, name_latex(named.name))
        return not text or self._is_in_sketch(named) or any(f"${each}$" in text for each in forms)

    def _named(self, node: Node, named: Node) -> Datum:
        name = named.name
        if (known := PROPERTIES.get(name)) and known.dimension == node.dimension:
            return Datum(None, known.title, known.symbol, self.text_of(node))
        help = f"put `{{{{{name}}}}}` in the text, or write `withhold {name}`"
        if not self._is_mentioned(named):
            self._gap(f"the text does not give `{name}`, and the sheet can only list it by that name", named, help)
        if re.fullmatch(r"[a-z]{3,}(_[a-z]{2,})*", name) and name_latex(name).startswith(r"\text"):
            return Datum(None, name.replace("_", " "), "", self.text_of(node))
        return Datum(None, "", name_latex(name), self.text_of(node))

    def _cell(self, node: Node, table: Table) -> Datum | None:
        """The row is the student's to find if it is sought by a result."""
        if self._is_given_from_a_table([node]):
            return Datum(None, f"from {table.title},", node.step.symbol, self.text_of(node, is_own=False))
        if self._is_looked_up or self.setting.says("chart|catalog") or node in self._under_formulas:
            return None
        if not (node.span and node.span.source.is_shipped):
            self._gap(f"students need {table.title}, which the sheet does not give", node, "say where they find it")
        return Datum(None, f"use {table.title}")

    @cached_property
    def _under_formulas(self) -> set[Node]:
        """All that lies behind the values for which the text has an equation of its own."""
        defined = (each for each in self.passed if is_titled(each) and self.setting.text.defines(each.step.symbol))
        return set(ancestors(*defined))

    def _gap(self, message: str, node: Node, help: str) -> None:
        given = self.problem.givens.get(node.name)
        self.setting.gaps.append(Diagnostic(message, given.span if given else node.span, help))

    def unit_of(self, node: Node) -> Unit:
        *_, last = chain = list(restated(node))
        if given := self.problem.givens.get(last.name):
            return given.unit
        if last.step.role == "operator":
            return self.setting.numbers.unit_of(last)
        is_own = last in self._arguments or any(each.name for each in chain) or len(chain) == 1
        written = self.written.get(last) if is_own else None
        if written and written.dimension.exponents == (chain[0].dimension or RATIO).exponents:
            return written
        numbers, dimension = self.setting.numbers, chain[0].dimension or RATIO
        if dimension == STRESS and abs(numbers.actual(chain[0])) >= LEAST_MODULUS:
            return parse_unit("GPa" if self.problem.shown_system == "SI" else "Mpsi")
        if dimension == DENSITY and self.problem.shown_system == "US":
            return parse_unit("lbm/in^3")
        asked = (
            ask.unit
            for ask in self.problem.scalars
            if dimension == STRESS and ask.unit.text in ("psi", "kpsi", "ksi", "MPa")
        )
        return next(asked, None) or display_unit(dimension, self.problem.shown_system)

    def text_of(self, node: Node, is_own: bool = True) -> str:
        chain = list(restated(node))
        unit, value = self.unit_of(node), self.setting.numbers.actual(node)
        if (given := self.problem.givens.get(chain[-1].name)) and value == self.setting.numbers.actual(given.node):
            return quantity_text(self.setting.solution.shown(given.name, self.setting.row), unit)
        return quantity_text(f"{format_number(unit.from_si(value), 7 if is_own else 4)} {unit.text}".rstrip(), unit)
