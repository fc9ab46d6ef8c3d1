"""A span's rigidity, and the strain that it has of its own accord, as terms of a formula."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from grader.graph.nodes import Array, Node, ancestors
from grader.report.topics.structures.formulas import added, along, amount_of
from grader.report.topics.structures.spans import BENDING, STRETCHING, TWISTING, BarSpan, Mode
from grader.report.topics.structures.wording import member_name
from grader.report.worked.presenters import label_of
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import QUOTIENT, Line, Term, bare, formula, product, times
from grader.symbols import word_latex
from grader.units import LENGTH, parse_unit
from grader.vocabulary.structures.bodies import Body, InitialStrain
from grader.vocabulary.structures.loading import of_kind


def with_label(symbol: str, body: Body) -> str:
    return f"{symbol}_{{{word_latex(body.label.replace('_', ''))}}}" if body.label else symbol


def on_span(scenario: Scenario, span: BarSpan, node: Node, backwards: bool = False, layer: int | None = None) -> Term:
    """A stated property with no name says whose it is, where another member has another."""
    term, structure = (
        along(scenario, span.geometry, node, *span.ends[:: -1 if backwards else 1]),
        span.geometry.structure,
    )
    if isinstance(term, Line) and term.is_exact and term.title == node.step.title and not term.name:
        used = scenario.once((on_span, structure), lambda: ancestors(structure.stiffness, structure.imposed))
        if any(other.step is node.step and other is not node for other in used):
            body = span.geometry.layout.segments[span.layers[0] if layer is None else layer].body
            term.title += f" of {member_name(span.geometry, body, span.name())}"
    return term


def rigidity(scenario: Scenario, span: BarSpan, mode: Mode, layer: int, backwards: bool = False) -> Term:
    return product(*(on_span(scenario, span, node, backwards, layer) for node in span.resisting(mode, layer)))


def share_of(scenario: Scenario, span: BarSpan, mode: Mode, layer: int) -> Line:
    """One of some bonded bars' part of their whole rigidity."""
    body = span.geometry.layout.segments[layer].body
    each = {own: rigidity(scenario, span, mode, own) for own in span.layers}

    def ratio(number: Callable[[Node], float]) -> float:
        sizes = {own: np.prod([number(node) for node in span.resisting(mode, own)]) for own in span.layers}
        return float(sizes[layer] / sum(sizes.values()))

    line = Line(
        f"share of {label_of(body) or 'this bar'} in their $\\mathit{{{mode.rigidity}}}$",
        with_label(r"\rho", body),
        scenario.settled(ratio),
        parse_unit(""),
        formula(QUOTIENT, each[layer], added(list(each.values()))),
    )
    return scenario.working.add(line, (share_of, body))


@dataclass(frozen=True)
class LayerStrain:
    """Of one layer, at the `SHARES` of a span: a stretch per length, or a curvature."""

    layer: int
    load: InitialStrain
    samples: Array
    term: Callable[..., Term]  # it may be told that s runs backwards


def _heat(scenario: Scenario, span: BarSpan, layer: int, node: Node, backwards: bool = False) -> Term:
    return product(*(on_span(scenario, span, factor, backwards, layer) for factor in node.inputs))


def _misfit(scenario: Scenario, load: InitialStrain, node: Node, backwards: bool = False) -> Term:
    return formula(QUOTIENT, scenario.term(load.amount), amount_of(scenario, scenario.number(node.inputs[1]), LENGTH))


def _curving(scenario: Scenario, span: BarSpan, parts: list[tuple[float, Node]], backwards: bool = False) -> Term:
    return added([times(bare(cosine), on_span(scenario, span, node, backwards)) for cosine, node in parts])


def initial_strains(scenario: Scenario, span: BarSpan, mode: Mode) -> Iterator[LayerStrain]:
    geometry = span.geometry
    for load in of_kind(geometry.structure.loads, InitialStrain) if mode is not TWISTING else ():
        for layer in span.layers:
            segment = geometry.layout.segments[layer]
            if segment.body is not load.body or segment.pair not in load.strains:
                continue
            stretch, *gradient = load.strains[segment.pair]
            if mode is STRETCHING:
                samples = geometry.sampled(stretch, *span.ends)
                term = (
                    partial(_misfit, scenario, load) if load.word == "misfit" else partial(_heat, scenario, span, layer)
                )
                term = partial(term, stretch)
            else:
                # The warmer side gets longer, as under a moment that compresses the other.
                cosines = -span.axes[1 if mode is BENDING else 2].round(12)
                parts = [(float(cosine), node) for cosine, node in zip(cosines, gradient, strict=True) if cosine]
                parts = [(cosine, node) for cosine, node in parts if geometry.sampled(node, *span.ends).any()]
                samples = sum((cosine * geometry.sampled(node, *span.ends) for cosine, node in parts), np.zeros(1))
                term = partial(_curving, scenario, span, parts)
            if samples.any():
                yield LayerStrain(layer, load, samples, term)
