"""What a worked solution is made of: lines, and the formulas that join them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

from grader.graph.nodes import Step
from grader.graph.scope import Scope
from grader.language.problem import Ask
from grader.report.worked.latex import SLOT, fill
from grader.units import Unit, parse_unit
from grader.vocabulary.core.values import Thing


@dataclass(frozen=True)
class Number:
    """A number with no symbol, such as a lever arm. The value is in SI."""

    value: float
    unit: Unit
    is_rounded: bool = False  # even where it ends after five or six figures, as a stated number is not


@dataclass(frozen=True)
class Formula:
    template: str
    arguments: tuple[Term, ...]


@dataclass(frozen=True)
class Later:
    """A quantity that an equation mentions before it is found, as those that are solved together do."""

    term: Callable[[], Term]


@dataclass(frozen=True)
class WorkedTable:
    """A text is prose, with mathematics between dollar signs. A term is shown with its values."""

    head: tuple[str, ...]
    rows: tuple[tuple[str | Term, ...], ...]

    @property
    def terms(self) -> list[Term]:
        return [cell for row in self.rows for cell in row if not isinstance(cell, str)]


@dataclass(frozen=True)
class Topic:
    """What the lines under one heading are about. Mathematics in the texts stands between dollar signs."""

    key: Hashable
    heading: str = field(compare=False)
    tag: str = field(default="", compare=False)  # a subscript that tells its symbols from those of a like topic
    lead: str = field(default="", compare=False)
    thing: Thing | None = field(default=None, compare=False)
    scope: Scope | None = None
    drawn_after: tuple[Thing, ...] = field(default=(), compare=False)  # whose figures its own would be lost without
    is_searched: bool = field(default=False, compare=False)  # so round-off shows in the numbers of its formulas


GIVEN = Topic("given", "Given")


@dataclass(eq=False)
class Line:
    """One quantity, with how it is found. The value is in SI, and is None where the problem leaves it open."""

    title: str
    symbol: str
    value: float | None
    unit: Unit
    formula: Term | None = None
    topic: Topic | None = None
    name: str = ""  # the author's
    supposing: str = ""  # that of its `Scenario`, which is the longer the more is supposed
    equations: tuple[Term, ...] = ()  # what it is solved from
    substituted: tuple[Term, ...] = ()  # equations that follow those, shown with their numbers
    in_terms: Term | None = None  # its value as a formula of an unknown that is yet to be found
    intro: str = ""  # what is said before them, such as the free body that they are of
    table: WorkedTable | None = None
    remark: str = ""
    cancels: float = 0.0  # how many times over its numbers' rounding shows in it; 0 to judge that from the formula
    needs: list[Line] = field(default_factory=list)  # lines to be read first
    step: Step | None = None
    ask: Ask | None = None
    is_exact: bool = False  # stated by the problem, and so never rounded
    written: str = ""  # a given's value with its unit, to the places that the author wrote
    is_supposed: bool = False  # solved for or assumed, and so rightly going by the symbol of what it stands for
    is_truth: bool = False  # a condition, whose value is 1 or 0
    is_expression: bool = False  # its symbol says what it is where it stands, as an integral does, and takes no tag


Term = Number | Formula | Line | Later

NEGATIVE, PRODUCT, QUOTIENT = "-#1", r"#1 \cdot #2", r"\frac{#1}{#2}"
HYPOTENUSE = r"\sqrt{{#1}^2 + {#2}^2}"
_SIGNS = re.compile(r"^-|(?<=[{(])-")
_SUM = re.compile(r"[-+#\d ]+")


def formula(template: str, *arguments: Term) -> Term:
    return arguments[0] if template == "#1" else Formula(template, arguments)


def mentioned(template: str, argument: Callable[[int], Term]) -> Term:
    """A declared formula, with only those of its inputs that it mentions."""
    used = sorted({int(index) for index in SLOT.findall(template)})
    renumbered = SLOT.sub(lambda slot: f"#{used.index(int(slot[1])) + 1}", template.strip())
    return formula(renumbered, *(argument(index - 1) for index in used))


def leaves(term: Term | None) -> Iterator[Number | Line]:
    if isinstance(term, Formula):
        for argument in term.arguments:
            yield from leaves(argument)
    elif isinstance(term, Number | Line):
        yield term


def lines_in(*terms: Term | None) -> list[Line]:
    return list(dict.fromkeys(leaf for term in terms for leaf in leaves(term) if isinstance(leaf, Line)))


def written(term: Term, leaf: Callable[[Number | Line], str]) -> str:
    """As LaTeX, with `leaf` writing each quantity as its symbol or as its value."""
    if isinstance(term, Formula):
        return fill(term.template, [written(argument, leaf) for argument in term.arguments])
    return written(term.term(), leaf) if isinstance(term, Later) else leaf(term)


def largest_summand(term: Term | None) -> float:
    """How large a sum of products would be if nothing in it cancelled, roughly; NaN for other formulas."""
    if not isinstance(term, Formula):
        return abs(term.value) if isinstance(term, Number | Line) and term.value is not None else math.nan
    *sizes, last = map(largest_summand, term.arguments) if term.arguments else [math.nan]
    if term.template == PRODUCT:
        return sizes[0] * last
    if term.template == QUOTIENT or term.template.startswith(r"\lbrack"):
        return max(sizes) / last if last else math.nan
    return max([*sizes, last]) if term.template == HYPOTENUSE or _SUM.fullmatch(term.template) else math.nan


def may_cancel(term: Term | None) -> bool:
    """Whether it holds a difference, or a sum with a negative number in it."""
    if not isinstance(term, Formula):
        return False
    has_negative = any((leaf.value or 0) < 0 for leaf in leaves(term))
    return (
        "-" in _SIGNS.sub("", term.template)
        or ("+" in term.template and has_negative)
        or any(map(may_cancel, term.arguments))
    )


def split_sign(term: Term) -> tuple[int, Term]:
    """The minus signs written in a product, taken out in front."""
    if isinstance(term, Number) and term.value < 0:
        return -1, replace(term, value=-term.value)
    if isinstance(term, Formula) and term.template == NEGATIVE:
        sign, rest = split_sign(term.arguments[0])
        return -sign, rest
    if isinstance(term, Formula) and term.template in (PRODUCT, QUOTIENT):
        (first, left), (second, right) = map(split_sign, term.arguments)
        return first * second, Formula(term.template, (left, right))
    return 1, term


def signed_sum(terms: Sequence[tuple[int, Term]]) -> Term:
    """Starts with a term that is added, if there is one."""
    split = [(sign * own, rest) for sign, term in terms for own, rest in [split_sign(term)]]
    first = next((index for index, (sign, _) in enumerate(split) if sign > 0), 0)
    split.insert(0, split.pop(first))
    template = " ".join(f"{'+' if sign > 0 else '-'} #{index}" for index, (sign, _) in enumerate(split, 1))
    return formula(NEGATIVE if template == "- #1" else template.removeprefix("+ "), *(term for _, term in split))


def product(*factors: Term | None) -> Term:
    """Of those that are there."""
    return reduce(lambda left, right: Formula(PRODUCT, (left, right)), filter(None, factors))


def bare(value: float) -> Number:
    return Number(value, parse_unit(""))


def times(*factors: Term | None) -> Term:
    """Of those that are there. A bare 1 or −1 leaves only its sign."""
    ones = [
        each for each in factors if isinstance(each, Number) and not each.unit.text and math.isclose(abs(each.value), 1)
    ]
    others = [each for each in factors if each and each not in ones]
    sign = round(math.prod(each.value for each in ones))
    return (product(*others) if sign > 0 else formula(NEGATIVE, product(*others))) if others else bare(sign)


def divided(total: Term, divisor: Term) -> Term:
    """A long sum is set in brackets: unlike a fraction, that can be broken over lines."""
    if isinstance(total, Formula) and _SUM.fullmatch(total.template) and len(total.arguments) > 2:
        return formula(rf"\lbrack {total.template} \rbrack / #{len(total.arguments) + 1}", *total.arguments, divisor)
    return formula(QUOTIENT, total, divisor)


def all_needs(*lines: Line) -> dict[Line, None]:
    """These lines and all that must be read before them."""
    found, stack = dict.fromkeys(lines), list(lines)
    while stack:
        fresh = [need for need in dict.fromkeys(stack.pop().needs) if need not in found]
        found |= dict.fromkeys(fresh)
        stack += fresh
    return found
