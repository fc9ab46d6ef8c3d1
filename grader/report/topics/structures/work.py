"""Virtual work, term by term: what one set of forces does on the deformation under another.

It gives a deflection, a coefficient of compatibility, a change of length, a twist and a strain energy alike.
Every term has its value before it has any line, so that a sum which is not the solver's can be left unwritten.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import groupby

import numpy as np

from grader.graph.nodes import Array, Node, ancestors
from grader.report.topics.structures.formulas import (
    DS,
    added,
    amount_of,
    in_powers,
    integral,
    integrated,
    is_constant,
    net,
)
from grader.report.topics.structures.free_bodies import WEIGHTS
from grader.report.topics.structures.spans import MODES, STRETCHING, BarSpan, ForceState, Mode, multiple_in, polynomial
from grader.report.topics.structures.strains import LayerStrain, initial_strains, on_span, rigidity, share_of
from grader.report.topics.structures.sums import Sums
from grader.report.worked.terms import (
    QUOTIENT,
    Line,
    Number,
    Term,
    Topic,
    bare,
    divided,
    formula,
    lines_in,
    product,
    signed_sum,
    split_sign,
    times,
)
from grader.units import FORCE, LENGTH, MOMENT, RATIO, Dimension
from grader.vocabulary.structures.bodies import FormulaLoad, Settlement
from grader.vocabulary.structures.loading import of_kind
from grader.vocabulary.structures.positions import varying

_MOST_TERMS, _MOST_INTEGRALS = 40, 12
_MISFIT = "Here $e$ is how much too long a member is."
_GRADIENT = r"Here $\kappa_T$ is the curvature that a gradient of temperature gives, with the warm side outermost."
_MOVED = "Here $u$ is how far a support moves, or gives as its gap closes, in the direction of its reaction $r$."


class UnwritableError(Exception):
    """The sum cannot be set out in numbers."""

    words = "is not written out here"


class TooLongError(UnwritableError):
    words = "is too long to write out"


@dataclass(frozen=True)
class WorkTerm:
    """One term: `above`, over any `below`. `law` is its kind, in symbols."""

    value: float
    law: str
    above: Callable[[], Term]
    below: Callable[[], Term | None] = lambda: None
    span: BarSpan | None = None
    is_integral: bool = False
    legend: str = ""  # what an unusual letter of its law stands for


class VirtualWork:
    """`parts` are the spans and the ways of straining that the `virtual` states load. Its lines go under `topic`."""

    def __init__(self, statics: Sums, real: ForceState, virtual: Sequence[ForceState], topic: Topic | None) -> None:
        self.statics, self.scenario, self.topic = statics, statics.scenario, topic
        self.real, self.virtual = real, virtual
        if not (statics.is_settled and statics.geometry.is_as_planned):
            raise UnwritableError
        loaded = [
            (span, mode) for span in real.forces for mode in MODES if any(s.of(span, mode).any() for s in virtual)
        ]
        self.strains = {part: list(initial_strains(self.scenario, *part)) for part in loaded}
        self.parts = [(span, mode) for span, mode in loaded if span.gives(mode) or self.strains[span, mode]]
        self.before: list[Line] = []  # what is read before any term
        self._varying = varying(statics.structure.model)
        self.common: tuple[Node, ...] = ()  # a rigidity that has no value, and that every term is multiplied by

    def open_factors(self, span: BarSpan, mode: Mode) -> tuple[Node, ...]:
        """Those of its rigidity that the problem leaves open."""
        nodes = [node for layer in span.layers for node in span.resisting(mode, layer)]
        fixed = (
            source
            for node in ancestors(*self._varying.intersection(nodes))
            if node in self._varying
            for source in node.inputs
        )
        hidden = [
            node for node in fixed if node not in self._varying and node.dimension and self.scenario.value(node) is None
        ]
        found = tuple(node for node in nodes if node not in self._varying and self.scenario.value(node) is None)
        if hidden or (found and len(span.layers) > 1):
            raise UnwritableError
        return found

    def is_backwards(self, span: BarSpan) -> bool:
        """Whether s is measured from the span's far end, as that makes its formulas shorter."""
        samples = [
            state.of(span, mode) for state in (self.real, *self.virtual) for each, mode in self.parts if each is span
        ]
        forward, backward = (
            sum(
                np.count_nonzero(factors)
                for each in samples
                if (factors := polynomial(each[::way], span.length)) is not None
            )
            for way in (1, -1)
        )
        return bool(backward < forward)

    def _factors(self, samples: Array, span: BarSpan) -> Array | None:
        return polynomial(samples[:: -1 if self.is_backwards(span) else 1], span.length)

    def force(self, state: ForceState, span: BarSpan, mode: Mode) -> Term | None:
        """A number, a line or a formula of s. None if it is none of these."""
        samples, dimension = state.of(span, mode), mode.dimension / state.per
        if state.is_actual and is_constant(samples) and (samples.any() or span.body.is_link):
            return self.statics.carried(span, mode, float(samples[0]), self.topic)
        if state.is_actual and samples.any():
            held = (each for each in self.statics.side(span.layers[0], span.last)[1] if each.unknown is not None)
            self.before += lines_in(*map(self.statics.size, held))
        factors = self._factors(samples, span)
        return (
            self._like_its_load(samples, span, dimension)
            if factors is None
            else in_powers(self.scenario, factors, dimension)
        )

    def _like_its_load(self, samples: Array, span: BarSpan, dimension: Dimension) -> Term | None:
        """A sine or an exponential that is integrated twice is a multiple of itself."""
        way = -1 if self.is_backwards(span) else 1
        loads = of_kind(self.statics.structure.loads, FormulaLoad)
        for node in (node for load in loads for node in load.intensities[0] if node in self._varying):
            load = span.geometry.sampled(node, *span.ends[::way])
            if found := multiple_in(samples[::way], load, span.length):
                factor = amount_of(self.scenario, found[0], dimension / (node.dimension or RATIO))
                own = times(factor, on_span(self.scenario, span, node, way < 0))
                return added([own, in_powers(self.scenario, found[1], dimension)] if found[1].any() else [own])
        return None

    def unknown(self, state: ForceState, rank: int) -> Term:
        if state.is_actual:
            return self.statics.unknown(rank)
        dimension = MOMENT if self.statics.unknowns.each[rank].first.is_couple else FORCE
        return amount_of(self.scenario, state.unknowns[rank], dimension / state.per)

    def _rigidity(self, span: BarSpan, mode: Mode) -> tuple[Array, Callable[[], Term | None]]:
        """Over the `common` one, if there is one."""
        own, scenario = self.open_factors(span, mode), self.scenario
        samples = np.sum([span.rigidity(mode, layer) for layer in span.layers], 0)
        samples /= math.prod(map(scenario.number, self.common))
        if not (own or self.common):
            return samples, lambda: added(
                [rigidity(scenario, span, mode, each, self.is_backwards(span)) for each in span.layers]
            )
        ratio = scenario.settled(lambda number: math.prod(map(number, own)) / math.prod(map(number, self.common)))
        if ratio is None:
            raise UnwritableError

        def rest() -> Term | None:
            nodes = [node for node in span.resisting(mode, span.layers[0]) if node not in own]
            terms = [bare(ratio)] * (not math.isclose(ratio, 1)) + [
                on_span(scenario, span, node, self.is_backwards(span)) for node in nodes
            ]
            return product(*terms) if terms else None

        return samples, rest

    def _line(self, span: BarSpan, integrand: str, value: float, dimension: Dimension) -> Line:
        name, unit = span.name(self.is_backwards(span)), self.statics.units.compound(dimension)
        return Line(
            f"along ${name}$", rf"\int_{{{name}}} {integrand} {DS}", value, unit, topic=self.topic, is_expression=True
        )

    def _of_polynomials(self, span: BarSpan, mode: Mode, *states: ForceState) -> Line:
        """The integral of the product of their forces."""
        samples = np.prod([state.of(span, mode) for state in states], 0)
        dimension = math.prod((mode.dimension / state.per for state in states), start=RATIO)
        line = self._line(span, letters(mode, *states), net(samples * WEIGHTS) * span.length, dimension * LENGTH)
        each = [self._factors(state.of(span, mode), span) for state in states]
        known = [factors for factors in each if factors is not None]
        if len(known) < len(each):
            forces = [self.force(state, span, mode) for state in states]
            line.formula = integral(self.scenario, times(*forces), span.length) if all(forces) else None
            line.remark = "This is integrated numerically."
        else:
            factors = reduce(np.convolve, known)
            line.formula, _, gross = integrated(self.scenario, factors, dimension, span.length)
            line.cancels = gross / abs(line.value or gross)
            parts = [
                in_powers(self.scenario, own, mode.dimension / state.per)
                for own, state in zip(known, states, strict=True)
            ]
            integrand = formula("{#1}^2", parts[0]) if parts[:1] == parts[1:] else product(*parts)
            if len(parts) == 1 and len(known[0]) > 1:
                integrand = formula(r"\left(#1\right)", integrand)
            line.equations = (formula(f"{line.symbol} = #1", integral(self.scenario, integrand, span.length)),)
        return self._added(line)

    def _added(self, line: Line) -> Line:
        line.needs += self.before
        return self.scenario.working.add(line, (line.symbol, self.topic))

    def _of_formulas(
        self, work: float, span: BarSpan, law: str, dimension: Dimension, integrand: Callable[[], Term | None]
    ) -> Line:
        line, term = self._line(span, law, work, dimension), integrand()
        line.unit = self.statics.units.of(dimension) if dimension == LENGTH else line.unit
        line.formula, line.remark = (
            term and integral(self.scenario, term, span.length),
            "This is integrated numerically.",
        )
        return self._added(line)

    def elastic(self, virtual: ForceState, real: ForceState) -> Iterator[WorkTerm]:
        for span, mode in self.parts:
            if span.gives(mode) and virtual.of(span, mode).any() and real.of(span, mode).any():
                yield self._elastic(virtual, real, span, mode)
        for rank, own in enumerate(self.statics.unknowns.each):
            if own.connection and (rate := own.connection.stiffness) and virtual.unknowns[rank] * real.unknowns[rank]:
                if self.common or self.scenario.value(rate) is None:
                    raise UnwritableError
                yield WorkTerm(
                    virtual.unknowns[rank] * real.unknowns[rank] / self.scenario.number(rate),
                    rf"\sum \frac{{{letters(None, virtual, real)}}}{{k}}",
                    partial(self._product, partial(self.unknown, rank=rank), virtual, real),
                    partial(self.scenario.term, rate),
                )

    def _product(
        self, term: Callable[[ForceState], Term | None], virtual: ForceState, real: ForceState, *others: Term | None
    ) -> Term:
        if virtual is real:
            _, size = split_sign(times(term(real)))
            is_one = isinstance(size, Number) and math.isclose(size.value, 1) and not size.unit.text
            return times(size if is_one else formula("{#1}^2", size), *others)
        return times(term(virtual), term(real), *others)

    def _elastic(self, virtual: ForceState, real: ForceState, span: BarSpan, mode: Mode) -> WorkTerm:
        forces, (stiffness, below) = virtual.of(span, mode) * real.of(span, mode), self._rigidity(span, mode)
        value, above = net(forces / stiffness * WEIGHTS) * span.length, letters(mode, virtual, real)
        term, resisting = partial(self.force, span=span, mode=mode), "k" if span.body.rate else " ".join(mode.rigidity)
        law = rf"\frac{{{above}}}{{{resisting}}}"
        if not is_constant(stiffness):

            def integrand() -> Term | None:
                divisor = below()
                return (
                    formula(QUOTIENT, self._product(term, virtual, real), divisor) if term(real) and divisor else None
                )

            dimension = math.prod(
                (node.dimension or RATIO for node in self.common), start=MOMENT / virtual.per / real.per
            )
            whole = partial(self._of_formulas, value, span, law, dimension, integrand)
            return WorkTerm(value, rf"\sum \int {law} {DS}", whole, span=span, is_integral=True)
        if not (is_constant(virtual.of(span, mode)) and is_constant(real.of(span, mode))):
            whole = partial(self._of_polynomials, span, mode, virtual, real)
            return WorkTerm(value, rf"\sum \int {law} {DS}", whole, below, span, is_integral=True)
        length = None if span.body.rate else amount_of(self.scenario, span.length, LENGTH)
        law = law if span.body.rate else rf"\frac{{{above} \, L}}{{{resisting}}}"
        return WorkTerm(value, rf"\sum {law}", partial(self._product, term, virtual, real, length), below, span)

    def imposed(self, virtual: ForceState, misfit: bool = True) -> Iterator[WorkTerm]:
        """Of heat and misfit."""
        for span, mode in self.parts:
            for strain in self.strains[span, mode] if virtual.of(span, mode).any() else ():
                if misfit or strain.load.word != "misfit":
                    yield self._imposed(virtual, span, mode, strain)

    def _imposed(self, virtual: ForceState, span: BarSpan, mode: Mode, strain: LayerStrain) -> WorkTerm:
        is_bonded, forces = len(span.layers) > 1, virtual.of(span, mode)
        if self.common or (is_bonded and (not span.gives(mode) or self.open_factors(span, mode))):
            raise UnwritableError
        share = (
            span.rigidity(mode, strain.layer) / sum(span.rigidity(mode, each) for each in span.layers)
            if is_bonded
            else 1
        )
        value = net(forces * strain.samples * share * WEIGHTS) * span.length
        is_misfit, letter = strain.load.word == "misfit", letters(mode, virtual) + r" \, \rho" * is_bonded
        cause = r"\kappa_T" if mode is not STRETCHING else "e / L" if is_misfit else r"\alpha \, \Delta T"

        def above() -> Term:
            part = share_of(self.scenario, span, mode, strain.layer) if is_bonded else None
            force, length = self.force(virtual, span, mode), amount_of(self.scenario, span.length, LENGTH)
            if not is_constant(strain.samples):
                integrand = partial(times, force, strain.term(self.is_backwards(span)))
                return self._of_formulas(value, span, rf"{letter} \, {cause}", MOMENT / virtual.per, integrand)
            if not is_constant(forces):
                return product(part, strain.term(), self._of_polynomials(span, mode, virtual))
            if is_misfit and math.isclose(strain.samples[0] * span.length, self.scenario.number(strain.load.amount)):
                return times(force, part, self.scenario.term(strain.load.amount))
            return times(force, part, strain.term(), length)

        legend = _MISFIT if is_misfit else _GRADIENT if mode is not STRETCHING else ""
        if is_constant(forces) and is_constant(strain.samples):
            law = rf"\sum {letter} \, " + ("e" if is_misfit else rf"{cause} \, L")
            return WorkTerm(value, law, above, span=span, legend=legend)
        return WorkTerm(
            value, rf"\sum \int {letter} \, {cause} {DS}", above, span=span, is_integral=True, legend=legend
        )

    def allowed(self, rank: int, gap: bool = True, settlement: bool = True) -> Iterator[tuple[float, Node]]:
        """How far an unknown's place moves along it with no force: a sum of these factors times these nodes."""
        own, geometry = self.statics.unknowns.each[rank], self.statics.geometry
        if gap and own.connection and own.connection.gap:
            yield -own.sense, own.connection.gap
        for load in of_kind(geometry.structure.loads, Settlement) if settlement and own.is_reaction else ():
            if geometry.layout.joint[load.points[0]] == own.first.joint:
                parts = zip(own.first.direction.tolist(), load.turn if own.first.is_couple else load.shift, strict=True)
                yield from ((cosine, node) for cosine, node in parts if cosine * self.scenario.number(node))

    def moved(self, virtual: ForceState, rank: int, motions: Iterator[tuple[float, Node]]) -> Iterator[WorkTerm]:
        """Of a support that moves, or of a gap that closes."""
        for cosine, node in motions if virtual.unknowns[rank] else ():
            if self.common:
                raise UnwritableError

            def above(cosine: float = cosine, node: Node = node) -> Term:
                moved = times(bare(cosine), self.scenario.term(node))
                return signed_sum([(-1, times(self.unknown(virtual, rank), moved))])

            value = -virtual.unknowns[rank] * cosine * self.scenario.number(node)
            yield WorkTerm(value, rf"- \sum {letters(None, virtual)} \, u", above, legend=_MOVED)

    def write(self, line: Line, works: Sequence[WorkTerm], half: bool = False) -> None:
        """Gives a line the sum of these, in symbols and term by term. Those with one rigidity are added first."""
        terms = []
        for resisting, alike in groupby(works, lambda work: work.below()):
            aboves, below = [work.above() for work in alike], product(bare(2), resisting) if half else resisting
            if below and len(aboves) > 2:
                terms.append(divided(added(aboves), below))
                continue
            for sign, above in map(split_sign, aboves):
                terms.append(signed_sum([(sign, formula(QUOTIENT, above, below) if below else above)]))
        line.formula, gross = added(terms), sum(abs(work.value) for work in works)
        line.cancels = gross / abs(net([work.value for work in works]) or gross or 1)
        line.needs += self.before
        line.remark = " ".join(dict.fromkeys(work.legend for work in works if work.legend))
        laws = dict.fromkeys(work.law for work in works)
        if len(works) == 1:
            laws = {law.replace(r"\sum ", ""): None for law in laws}
        if laws and not self.common:
            law = " + ".join(laws).replace("+ -", "-")
            law = law.replace("}{", r"}{2 \, ") if half else law
            line.equations = (formula(f"#1 = {law}", line),)


def require_short(works: Sequence[WorkTerm]) -> None:
    if len(works) > _MOST_TERMS or sum(work.is_integral for work in works) > _MOST_INTEGRALS:
        raise TooLongError


def require_total(works: Sequence[WorkTerm], total: float | None) -> None:
    require_short(works)
    if total is None or abs(sum(work.value for work in works) - total) > 1e-6 * sum(abs(work.value) for work in works):
        raise UnwritableError


def letters(mode: Mode | None, *states: ForceState) -> str:
    """Of their forces, multiplied: a capital under the loads, and a small letter under a unit load."""
    letter = mode.letter if mode else "R"
    each = [(letter if state.per == RATIO else letter.lower()) + state.tag for state in states if state.tag is not None]
    return f"{{{each[0]}}}^2" if len(states) == 2 and states[0] is states[1] else r" \, ".join(each)
