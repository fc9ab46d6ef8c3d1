"""A term as LaTeX, in symbols or in numbers."""

from __future__ import annotations

from functools import partial

from grader.report.worked.amounts import FIGURES, amount, constant, with_unit
from grader.report.worked.latex import unstacked, upright, without_dots
from grader.report.worked.terms import GIVEN, Formula, Later, Line, Number, Term, written

_EXACT = 12


def value_of(leaf: Number | Line, figures: int = FIGURES) -> str:
    if isinstance(leaf, Number):
        return (amount if leaf.is_rounded else constant)(leaf.value, leaf.unit, figures)
    if leaf.value is None:
        return written(leaf.in_terms, partial(value_of, figures=figures)) if leaf.in_terms else leaf.symbol
    if leaf.written and not leaf.ask:
        return with_unit(leaf.written, leaf.unit)
    if leaf.is_exact or (leaf.step and leaf.step.exact):
        return (
            amount(leaf.value, leaf.unit, _EXACT) if leaf.topic is GIVEN else constant(leaf.value, leaf.unit, figures)
        )
    return amount(leaf.value, leaf.unit, figures)


def _tidy(latex: str) -> str:
    return upright(without_dots(unstacked(latex)))


def in_symbols(term: Term, figures: int = FIGURES) -> str:
    latex = written(term, lambda leaf: leaf.symbol if isinstance(leaf, Line) else value_of(leaf, figures))
    return _tidy(latex)


def symbol_of(term: Term) -> Term:
    """What stays a symbol where the rest of an equation has its numbers."""
    return Later(lambda: Formula(in_symbols(term), ()))


def in_numbers(term: Term, figures: int = FIGURES) -> str:
    return _tidy(written(term, lambda leaf: value_of(leaf, figures)))
