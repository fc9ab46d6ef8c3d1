"""From the loads that a spec states to those that the solver takes, and likewise for stiffness."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from grader.errors import Diagnostic, Span, spec_error
from grader.graph.nodes import Array, Fault, Node
from grader.mechanics import loads as spread
from grader.mechanics.arrays import stack, vectors
from grader.mechanics.diagrams import Loading
from grader.mechanics.flexibility import Imposed, Stiffness
from grader.mechanics.frames import Frame
from grader.mechanics.loads import Route, Spread
from grader.mechanics.series import Field, roughness
from grader.units import RATIO
from grader.vocabulary.core.model import plumbing
from grader.vocabulary.structures.bodies import (
    BasicLoad,
    Distributed,
    FormulaLoad,
    InitialStrain,
    PointLoad,
    Settlement,
)
from grader.vocabulary.structures.layout import Layout, Stretch
from grader.vocabulary.structures.positions import along_bar, varying

T = TypeVar("T")
Routes = tuple[tuple[Route, Span | None], ...]

KINDS = (PointLoad, Distributed, FormulaLoad, InitialStrain, Settlement)
_ROUGHEST = 5e-4


def of_kind(loads: Sequence[BasicLoad], kind: type[T]) -> list[T]:
    return [load for load in loads if isinstance(load, kind)]


def require_known(loads: Sequence[BasicLoad]) -> None:
    for load in loads:
        if not isinstance(load, KINDS):
            raise spec_error(f"the solver cannot take a load of the kind `{type(load).__name__}`", load.span)


def _chunks(parts: Sequence[T], size: int) -> list[Sequence[T]]:
    return [parts[start : start + size] for start in range(0, len(parts), size)]


def _spreads(routes: Routes, parts: Sequence[Any]) -> list[Spread]:
    ends = _chunks(parts, len(parts) // len(routes) // 2)
    return [Spread(route, *ends[2 * index : 2 * index + 2]) for index, (route, _) in enumerate(routes)]


def _check_spreads(
    _: Loading, frame: Frame, before: Loading, bonded: Any, routes: Routes, *parts: Any
) -> Iterator[Fault]:
    for (route, span), each in zip(routes, _spreads(routes, parts), strict=True):
        if not frame.is_as_planned:
            lost = np.isnan(np.add(*spread.stations(frame, route))) & np.isfinite(frame.size)
            yield Fault(lost, "an end of this load has left the straight run of bar that it is on", span=span)
        if any(isinstance(part, Field) for part in (*each.first, *each.last)):
            yield _rough(partial(spread.sample, frame, each), span)


def _rough(sample: Callable[[float], Array], span: Span | None = None) -> Fault:
    """`sample` gives (..., segments, some) at a fraction of each segment."""
    help = "list a point in the `bar(…)` where it jumps or kinks"
    is_rough = np.asarray((roughness(sample) > _ROUGHEST).any((-1, -2)))
    return Fault(is_rough, "a formula of position is not smooth enough to add up", help, span=span)


def _check_stiffness(made: Stiffness, frame: Frame, *parts: Any) -> Iterator[Fault]:
    if made.varies:
        yield _rough(lambda share: 1 / stack(made.at(share * frame.lengths)[:4]))


def _check_imposed(made: Imposed, frame: Frame, *parts: Any) -> Iterator[Fault]:
    if made.varies:
        yield _rough(lambda share: stack(made.at(share * frame.lengths)))


_AT_POINTS = plumbing("loads", lambda frame, sites, *parts: spread.point_loading(frame, list(sites), vectors(parts)))
_WITH = {
    kind: plumbing(
        "loads",
        lambda frame, before, bonded, routes, *parts, add=add: add(frame, before, _spreads(routes, parts), bonded),
        check=_check_spreads,
    )
    for kind, add in ((Distributed, spread.with_linear), (FormulaLoad, spread.with_formulas))
}


def loading_of(layout: Layout, loads: Sequence[BasicLoad]) -> Node:
    model, zero = layout.model, layout.model.vector(0, 0, 0)
    at_points = of_kind(loads, PointLoad)
    amounts = [vector for load in at_points for vector in (load.force, load.moment)] or [zero] * 2
    sites = tuple(layout.site[load.point] for load in at_points) or (0,)
    node = _AT_POINTS(layout.frame, model.setting(sites), *(part for vector in amounts for part in vector))
    for kind, step in _WITH.items():
        if along := [load for load in loads if isinstance(load, Distributed | FormulaLoad) and isinstance(load, kind)]:
            routes = tuple((layout.route(*load.points, load.span), load.span) for load in along)
            parts = [along_bar(model, part) for load in along for part in _intensities(load, [*zero])]
            bonded = stiffness_of(layout) if any(len(each) > 1 for each in layout.layers) else model.setting(None)
            node = step(layout.frame, node, bonded, model.setting(routes), *parts)
    return node


def _intensities(load: Distributed | FormulaLoad, zeros: list[Node]) -> Iterator[Node]:
    for vector in load.intensities:
        if isinstance(load, Distributed):
            yield from vector
        else:
            yield from [*zeros, *vector] if load.is_torque else [*vector, *zeros]


def _rigidities(stretch: Stretch) -> tuple[Node | float, ...]:
    """EA, GJ and EI: infinite where it does not give, and zero where they come from the section."""
    body = stretch.body
    EA, GJ, EI = body.rigidities[stretch.pair]
    if body.is_rigid:
        return math.inf, math.inf, math.inf
    if body.is_link:
        return EA or (math.inf if GJ else 0), GJ or math.inf, math.inf
    return EA or (math.inf if EI else 0), GJ or 0, EI or 0


def stiffness_parts(layout: Layout, stretch: Stretch) -> list[Node]:
    """E, G, A, I, I_lateral and J, with 1 for those that are not needed; the product of inertia; the rigidities."""
    model, material, section = layout.model, stretch.body.materials[stretch.pair], stretch.body.sections[stretch.pair]
    stated, one = _rigidities(stretch), model.number(1)
    stretches, twists, bends = (each == 0 for each in stated)
    own = zip(section.properties, (stretches, bends, bends, twists), strict=True)
    return [
        material.perhaps("E") if stretches or bends else one,
        material.perhaps("G") if twists else one,
        *(node if is_needed else one for node, is_needed in own),
        (bends and section.product) or model.number(0),
        *(each if isinstance(each, Node) else model.number(each) for each in stated),
    ]


_STIFFNESS = plumbing("stiffness", lambda frame, *parts: Stiffness(frame, _chunks(parts, 10)), check=_check_stiffness)


def _refuse_bonded(layout: Layout, index: int, parts: Sequence[Node], what: str, span: Span | None) -> None:
    is_bonded = any(len(layers) > 1 and index in dict(layers) for layers in layout.layers)
    body, pair = layout.stretches[index].body, layout.stretches[index].pair
    if is_bonded and not body.is_link and body.sections[pair].product:
        raise spec_error("a bar that is bonded to another cannot have a section with a product of inertia", span)
    if is_bonded and not varying(layout.model).isdisjoint(parts):
        raise spec_error(f"a bar that is bonded to another cannot have {what} that varies along it", span)


def stiffness_of(layout: Layout) -> Node:
    each = [stiffness_parts(layout, stretch) for stretch in layout.stretches]
    for index, parts in enumerate(each):
        _refuse_bonded(layout, index, parts, "a stiffness", layout.stretches[index].body.span)
    node = _STIFFNESS(layout.frame, *(along_bar(layout.model, part) for parts in each for part in parts))
    node.span = layout.bodies[0].span
    return node


def give_of(layout: Layout) -> list[Node]:
    """If any part is taken not to deform: a stand-in for how much it really does."""
    stiff = [each.body for each in layout.stretches if each.body.is_rigid or _is_inextensible(each)]
    if not stiff:
        return []
    if stiff[0].is_rigid:
        message = f"{stiff[0]} is rigid, and is held in more ways than it needs, so how they share the load is unknown"
        help = "free one of its supports, let one give with a `spring` or a `link`, or state its stiffness"
    else:
        message, help = f"this depends on how {stiff[0]} stretches, but only its `EI` is stated", "add `EA = …`"
    return [layout.model.missing(RATIO, 1, Diagnostic(message, stiff[0].span, help), 7)]


def _is_inextensible(stretch: Stretch) -> bool:
    return not stretch.body.is_link and _rigidities(stretch)[0] == math.inf


def _imposed(frame: Frame, stretches: tuple[int, ...], joints: tuple[int, ...], *parts: Array) -> Imposed:
    strains, moves = _chunks(parts[: 4 * len(stretches)], 4), _chunks(parts[4 * len(stretches) :], 6)
    return Imposed(frame, list(zip(stretches, strains, strict=True)), list(zip(joints, map(stack, moves), strict=True)))


_IMPOSED = plumbing("imposed deformation", _imposed, check=_check_imposed)


def imposed_of(layout: Layout, loads: Sequence[BasicLoad]) -> Node:
    model, strained, parts = layout.model, [], []
    for load in of_kind(loads, InitialStrain):
        for index, stretch in enumerate(layout.stretches):
            if stretch.body is load.body and stretch.pair in load.strains:
                _refuse_bonded(layout, index, load.strains[stretch.pair], "a temperature", load.span)
                strained.append(index)
                parts += [along_bar(model, part) for part in load.strains[stretch.pair]]
    settlements = of_kind(loads, Settlement)
    joints = tuple(layout.joint[load.points[0]] for load in settlements)
    parts += [part for load in settlements for part in (*load.shift, *load.turn)]
    return _IMPOSED(layout.frame, model.setting(tuple(strained)), model.setting(joints), *parts)
