"""The table of the forces that go into a sum of virtual work."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from grader.prose import capitalised, listed
from grader.report.topics.structures.formulas import amount_of, is_constant
from grader.report.topics.structures.spans import BENDING, SIDEWAYS, BarSpan, Mode
from grader.report.topics.structures.wording import direction_words, member_name, title_of
from grader.report.topics.structures.work import VirtualWork
from grader.report.worked.terms import Line, Term, WorkedTable
from grader.units import LENGTH, parse_unit


def _supports(work: VirtualWork) -> Iterator[tuple[str | Term, ...]]:
    """Left out where they tell nothing, as the wall of a cantilever does not."""
    unknowns, states = work.statics.unknowns, (work.real, *work.virtual)
    held = [
        rank
        for rank, own in enumerate(unknowns.each)
        if own.is_reaction and rank not in unknowns.redundants and not unknowns.is_anchor(own)
    ]
    is_telling = len({unknowns.each[rank].first.joint for rank in held}) > 1
    for rank, own in enumerate(unknowns.each):
        is_loaded = any(state.unknowns[rank] for state in work.virtual)
        is_soft = own.connection and (
            own.connection.stiffness or (any(work.allowed(rank)) and rank not in unknowns.redundants)
        )
        is_felt = work.real.unknowns[rank] and any(
            work.statics.geometry.arm(own.first, span.balance(mode))
            for span, mode in work.parts
            if not span.body.is_link
        )
        if (is_soft and is_loaded) or (is_telling and rank in held and (is_loaded or is_felt)):
            title = title_of(work.statics.geometry, own)
            yield capitalised(title), "", *(work.unknown(state, rank) for state in states)


def _side(span: BarSpan, mode: Mode) -> str:
    """That which a positive moment compresses."""
    across = span.axes[1 if mode is BENDING else 2]
    is_upper = across[1] > 1e-9 and abs(span.axes[mode.axis][1]) < 1e-9
    return "the top" if is_upper else f"the side that faces {direction_words(across)}"


def forces_table(work: VirtualWork, title: str, intro: str, heads: Sequence[str]) -> Line:
    """`heads` has one for the real state, and one for each virtual state that is shown."""
    states, geometry = (work.real, *work.virtual)[: len(heads)], work.statics.geometry
    parts = [
        (span, mode)
        for span, mode in work.parts
        if work.real.of(span, mode).any() or work.strains[span, mode] or span.body.is_link or not work.real.is_actual
    ]
    if work.real.is_actual:
        links = {span.body for span, _ in parts if span.body.is_link}
        work.statics.find_all(rank for rank, own in enumerate(work.statics.unknowns.each) if own.source in links)
    rows, notes, sides = list(_supports(work)) if len(heads) > 1 else [], [], defaultdict[str, list[str]](list)
    for span, mode in parts:
        name = span.name(work.is_backwards(span))
        name = member_name(geometry, span.body, name) if len(span.layers) == 1 else f"${name}$"
        if (span, BENDING) in parts and (span, SIDEWAYS) in parts and mode in (BENDING, SIDEWAYS):
            name += f", compressing {_side(span, mode)}"
        elif mode in (BENDING, SIDEWAYS):
            sides[_side(span, mode)].append(name)
        forces = [work.force(state, span, mode) or "from the integral of the load" for state in states]
        rows.append((f"${mode.letter}$ in {name}", amount_of(work.scenario, span.length, LENGTH), *forces))
    if not all(is_constant(state.of(*part)) for state in states for part in parts):
        notes.append("In each span, $s$ is measured from the end that is named first.")
    if sides:
        words = [side + f" in {listed(names)}" * (len(sides) > 1) for side, names in sides.items()]
        notes.append(f"A positive bending moment compresses {', and '.join(words)}.")
    if any(len(span.layers) > 1 for span, _ in parts):
        notes.append("Bonded bars are taken together, and their rigidities are added.")
    line = Line(title, "", None, parse_unit(""), topic=work.topic, intro=intro, remark=" ".join(notes))
    line.table = WorkedTable(("", "$L$", *heads), tuple(rows)) if rows else None
    line.needs += [*work.before, *work.statics.loading()]
    work.before = [work.scenario.working.add(line)]
    return line
