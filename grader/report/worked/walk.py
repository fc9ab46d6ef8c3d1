"""From the graph to lines: one for each quantity that a student would write down, and none for the rest."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from grader.graph import arithmetic as op
from grader.graph.nodes import SCOPED, Node, same
from grader.language.names import CONSTANT
from grader.language.problem import Ask
from grader.language.solution import Solution
from grader.prose import capitalised
from grader.report.registry import load_topics
from grader.report.worked import conditions
from grader.report.worked.amounts import amount, exactly
from grader.report.worked.presenters import presenter_of, work_out
from grader.report.worked.scenario import Scenario, Working
from grader.report.worked.terms import GIVEN, Formula, Line, Number, Term, Topic, lines_in, mentioned, signed_sum
from grader.report.worked.variant import single
from grader.symbols import is_word, name_latex
from grader.units import RATIO, STRESS, parse_unit

# How the language spells stresses, which authors take over for their own names.
_SPELLINGS = {
    r"s([xyzAB123](?:_\w+)?)": r"sigma_\1",
    r"t((?:xy|yz|zx|xz)(?:_\w+)?)": r"tau_\1",
}


def _symbol(name: str, node: Node) -> str:
    """An author's word for a step, such as `hoop`, gives way to the step's own symbol."""
    for spelling, meaning in _SPELLINGS.items() if node.dimension == STRESS else ():
        if match := re.fullmatch(spelling, name):
            return name_latex(match.expand(meaning))
    return (is_word(name) and (node.symbol or node.step.symbol)) or name_latex(name)


def lines_of(solution: Solution) -> list[Line]:
    """All the lines of one variant's solution, in the order that they were needed."""
    load_topics()
    working = Working(solution.problem)
    walk = _Walk(working, solution.scope)
    for given in solution.problem.givens.values():
        walk.term(given.node)
    for ask in solution.problem.scalars:
        (walk.choice if ask.choice else walk.answer)(ask)
        working.finish()
    return working.lines


class _Walk(Scenario):
    def answer(self, ask: Ask) -> None:
        line = term = self.term(ask.node)
        if isinstance(line, Line) and not (line.name or line.is_exact or ask.is_yes_no):
            line.name, line.symbol = ask.name, _symbol(ask.name, ask.node)
        if not isinstance(line, Line) or line.name != ask.name or line.topic is GIVEN:
            line = Line("", _symbol(ask.name, ask.node), None, ask.unit, term, name=ask.name, is_truth=ask.is_yes_no)
            self.working.add(line)
        line.ask, line.value = ask, self.number(ask.node)
        line.unit = self.working.units.of_answer(ask, line.value)

    def choice(self, ask: Ask) -> None:
        line = Line("", "", self.number(ask.node), ask.unit, name=ask.name, ask=ask, is_truth=True)
        line.needs = self._reasons(ask.node)
        if ask.node.step.role == "plumbing":
            found = [
                f"${each.symbol} = {amount(each.value, each.unit)}$" for each in line.needs if each.value is not None
            ]
            line.remark = capitalised(ask.node.step.title)
            line.remark += f": {', '.join(found)}." if len(found) > 1 and ask.node.inputs[0].dimension else "."
        self.working.add(line)

    def _reasons(self, node: Node) -> list[Line]:
        """The lines that a choice is made from. Its code is no number to show."""
        if node.step is op.IF:
            return [*lines_in(self.term(node)), *self._reasons(node.inputs[1 + int(self.number(node.inputs[0]))])]
        if node.step.role == "assumption":
            return []
        if node.step.role == "plumbing":
            return [line for source in node.inputs for line in self._reasons(source)]
        return lines_in(self.term(node)) if node.dimension else []

    def topic(self, thing: object) -> Topic | None:
        presenter = presenter_of(thing)
        return self.once((Topic, id(thing)), lambda: presenter.topic(self)) if presenter else None

    def line(self, node: Node) -> Line:
        name = node.name or self.working.components.get(node, "")
        symbol = _symbol(name, node) if name else node.symbol or node.step.symbol or rf"\text{{{node.step.title}}}"
        title = "" if node.step.role == "operator" or node.step is CONSTANT else node.step.title
        if presenter := presenter_of(node.owner):
            title = presenter.title(title)
        unit = self.working.units.of_node(node, self.number(node))
        return Line(
            title,
            symbol,
            self.value(node),
            unit,
            topic=self.topic(node.owner),
            name=name,
            supposing=self.supposing,
            step=node.step,
        )

    def term(self, node: Node) -> Term:
        if node not in self.terms:
            self.terms[node] = self.parent.term(node) if self.parent and self._inherits(node) else self._build(node)
        return self.terms[node]

    def _inherits(self, node: Node) -> bool:
        """What a supposition leaves as it is stands outside it, unless that would split the work on one thing."""
        assert self.parent is not None
        if self.scope.is_pinned(node) and self.number(node) == self.parent.number(node):
            return True
        presenter = presenter_of(node.owner)
        stands_apart = presenter is None or presenter.stands_apart or node in self.parent.terms
        return not self.scope.changes(node) and (stands_apart or node.step.role in SCOPED)

    def _build(self, node: Node) -> Term:
        role = node.step.role
        if (origin := node.graph.folded.get(node)) and not self._is_plain(node, origin[1]):
            return Formula(origin[0].template([each.value for each in origin[1]]), tuple(map(self.term, origin[1])))
        if role == "literal" or (role == "plumbing" and not node.name):
            return Number(self.number(node), self.working.units.of_node(node, self.number(node)))
        if role in ("given", "placeholder"):
            return self._input(node)
        if role == "root":
            return conditions.root(self, node)
        if role == "assumption":
            return self._renamed(node, conditions.assumption(self, node))
        if self.parent and self._is_overridden(node):
            return self.working.add(self.line(node), self._kind(node))
        if node.step is op.IF:
            return self._either(node)
        if role == "choice":
            return self._renamed(node, self.term(node.inputs[1 + int(self.number(node.inputs[0]))]))
        if node.step.function is same:
            return self._stated(node)
        return self._step(node)

    def _is_plain(self, node: Node, parts: Sequence[Node]) -> bool:
        """Whether a number that was worked out as the spec compiled says as much as the arithmetic that gave it."""
        is_of_new_kind = all(each.dimension not in (node.dimension, RATIO) for each in parts)
        is_written = node in self.working.problem.model.written_units
        return is_written or bool(
            exactly(self.number(node), self.working.units.of_node(node, self.number(node))) and not is_of_new_kind
        )

    def _either(self, node: Node) -> Term:
        """The branch that is taken, after the condition that decides it."""
        holds = self.number(node.inputs[0])
        if _goes_without_saying(node, bool(holds)):
            return self._renamed(node, self.term(node.inputs[1 + int(holds)]))
        reason = self.term(node.inputs[0])
        if not isinstance(reason, Line):
            test = Line(
                "which case applies", "", holds, parse_unit(""), reason, supposing=self.supposing, is_truth=True
            )
            reason = self.working.add(test, op.IF)
        taken = self.term(node.inputs[1 + int(holds)])
        return self._renamed(node, Formula("#1", (taken, reason)))

    def _input(self, node: Node) -> Line:
        line = self.line(node)
        line.title, line.is_exact = "", True
        if node.step.role == "given":
            line.topic, given = GIVEN, self.working.problem.givens[node.name]
            line.written = given.show(given.unit.from_si(self.number(node))) * (line.unit == given.unit)
            return self.working.add(line)
        line.remark = "It is not stated, and the answers do not depend on it."
        if not node.name and node.missing.symbol:
            line.title, line.symbol = node.missing.title, name_latex(node.missing.symbol)
        return self.working.add(line)

    def _is_overridden(self, node: Node) -> bool:
        """Whether an assumption has reached it as another name for what was replaced."""
        with np.errstate(all="ignore"):
            own = single(np.asarray(node.step.function(*(self.scope[each] for each in node.inputs))))
        return not math.isclose(own, self.number(node), rel_tol=1e-9)

    def _stated(self, node: Node) -> Term:
        source = self.term(node.inputs[0])
        if isinstance(source, Line) and _is_from_a_table(source) and node.step.symbol and not self.working.is_draft:
            line = self.line(node)
            source.title = ", ".join(filter(None, (line.title, source.title)))
            source.symbol, source.unit, source.topic, source.step = line.symbol, line.unit, line.topic, node.step
        if isinstance(source, Line) or not (node.name or node.symbol or node.step.symbol):
            if isinstance(source, Number):
                return Number(source.value, self.working.problem.units.get(node, source.unit))
            return self._renamed(node, source)
        line = self.line(node)
        if isinstance(source, Number):
            line.is_exact, line.unit = True, self.working.problem.units.get(node, source.unit)
            if not line.title and node.name not in self.working.problem.asks:
                line.topic = GIVEN
        else:
            line.formula = source
        return self.working.add(line)

    def formula_of(self, node: Node, term: Callable[[Node], Term]) -> Term | None:
        """Without the zeros and ones that directions leave in it."""
        if node.step is op.HYPOT and (parts := [each for each in map(term, node.inputs) if not _is_zero(each)]):
            return mentioned(_root_of_squares(len(parts)), parts.__getitem__)
        if node.step not in (op.ADD, op.SUBTRACT, op.MULTIPLY, op.NEGATE):
            return self.declared(node, term)
        fixed = [self.number(each) if _is_direction(each) else None for each in node.inputs]
        if node.step is op.MULTIPLY and 0 in fixed:
            return Number(0.0, self.working.units.of_node(node, 0))
        terms = [term(each) for each in node.inputs]
        if all(isinstance(each, Number) for each in terms):
            return Number(self.number(node), self.working.units.of_node(node, self.number(node)))
        for index, each in enumerate(terms):
            if node.step is op.MULTIPLY and isinstance(each, Number) and abs(each.value) == 1 and not each.unit.text:
                return signed_sum([(int(each.value), terms[1 - index])])
            if _is_zero(each):
                if node.step is op.MULTIPLY:
                    return each
                return signed_sum([(-1 if node.step is op.SUBTRACT and index == 0 else 1, terms[1 - index])])
        return Formula(str(node.step.formula), tuple(terms))

    def _step(self, node: Node) -> Term:
        line = self.line(node)
        if not work_out(self, node, line):
            line.formula = self.formula_of(node, self.term)
            if line.formula is None:
                line.needs += lines_in(*map(self.term, _ingredients(node)))
            elif not (line.name or node.symbol or node.step.symbol):
                return line.formula
        if isinstance(line.formula, Line) and _is_same_kind(node, line.formula):
            return self._renamed(node, line.formula)
        if line.formula is None:
            line.needs += lines_in(*map(self.term, _searches(node)))
        earlier = self.working.add(line, self._kind(node))
        return line if earlier is line else self._renamed(node, earlier)

    def _kind(self, node: Node) -> Hashable:
        """Steps of one kind with the same formula and value are one line, also across cases."""
        topic = self.topic(node.owner)
        return node.step, node.symbol, topic.key if topic else None

    def _renamed(self, node: Node, term: Term) -> Term:
        """A step that only passes a value on takes no line of its own, unless both go by names of the author's."""
        if not node.name or (isinstance(term, Line) and term.name == node.name):
            return term
        line = self.line(node)
        # What an assumption changes goes by the name of the assumption, not by the one that it has outside.
        is_inner = (
            node.step.role == "assumption" and isinstance(term, Line) and len(term.supposing) > len(self.supposing)
        )
        if isinstance(term, Line) and term.ask is None and not term.is_exact and (is_inner or not term.name):
            term.name, term.symbol, term.unit = line.name, line.symbol, line.unit
            return term
        line.formula = term
        if node.step.role != "step":
            line.title = ""
        return self.working.add(line)


def _goes_without_saying(either: Node, holds: bool) -> bool:
    """A library word's test for a special value that this is not, or one that only picks a sign."""
    test, *branches = either.inputs
    if not (either.dimension and either.span and either.span.source.is_shipped):
        return False
    is_sign = any(each.step is op.NEGATE and each.inputs[0] in branches for each in branches)
    return is_sign or (test.step.formula == "#1 = #2" and not holds)


def _is_same_kind(node: Node, source: Line) -> bool:
    presenter = presenter_of(node.owner)
    return presenter is None or presenter.only_repeats(source)


def _is_from_a_table(line: Line) -> bool:
    """Such a line has only its column's name, until a step takes it for its own."""
    is_read_off = line.step is not None and line.step.role == "stated" and line.step.function is not same
    return is_read_off and not line.name and line.topic is None


def _root_of_squares(count: int) -> str:
    squares = " + ".join(f"{{#{index + 1}}}^2" for index in range(count))
    return rf"\sqrt{{{squares}}}" if count > 1 else r"\left|#1\right|"


def _is_zero(term: Term) -> bool:
    return isinstance(term, Number) and term.value == 0


def _is_direction(node: Node) -> bool:
    return node.step.role in ("literal", "plumbing")


def _ingredients(node: Node) -> list[Node]:
    """What a step with no formula is worked out from: its inputs, or those of the plumbing that feeds it."""
    sources = [each for source in node.inputs for each in (source.inputs if source.dimension is None else [source])]
    return [each for each in sources if each.dimension is not None]


def _searches(node: Node) -> list[Node]:
    """The nearest roots and assumptions that a value rests on."""
    found: list[Node] = []
    stack, seen = [node], {node}
    while stack:
        for source in stack.pop().inputs:
            if source not in seen:
                seen.add(source)
                (found if source.step.role in SCOPED else stack).append(source)
    return found
