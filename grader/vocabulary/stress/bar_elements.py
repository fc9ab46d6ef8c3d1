"""The element at a point of a bar's cross-section, and the words that place one."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from grader.graph.nodes import Node, Step, through
from grader.units import STRESS
from grader.vocabulary.basics.section_properties import AREA_NOT_DOUBLED
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Vector, attribute
from grader.vocabulary.core.words import Direction, LengthVector, word
from grader.vocabulary.stress.any_outline import transverse_by_first_moment, unsymmetric_bending
from grader.vocabulary.stress.bar_stresses import (
    ACROSS,
    ALIGNMENT,
    AXIAL_STRESS,
    BIAXIAL_BENDING,
    ELEMENT_AXES,
    FIBRE,
    FIBRE_SIDE,
    FIBRE_UP,
    MOMENT_SIDE,
    MOMENT_UP,
    OTHER_TORSION,
    RADIUS,
    ROUND_BENDING,
    ROUND_TORSION,
    SENSE,
    SHEAR_FACTOR,
    SIGMA,
    TAU,
    TORSION_MODULUS,
    TRANSVERSE_STRESS,
    TXY,
    WITH_PRESSURE,
    by_inertia,
    half_modulus,
)
from grader.vocabulary.stress.elements import TOPIC, Element
from grader.vocabulary.stress.spots import NEUTRAL, OFFSET, SURFACE
from grader.vocabulary.stress.theories import THEORIES
from grader.vocabulary.structures.cuts import Cut
from grader.vocabulary.structures.shear_centre import warn_of_twist


class BarElement(Element):
    """`spot` is its place (u, v) in the section. A critical point has a `search`, to find it by another theory."""

    noun = "an element of a bar"

    def __init__(self, cut: Cut, spot: Node, transverse: bool, description: str) -> None:
        self.model, self.section, self.spot, self.description = cut.model, cut, self.own(spot), description
        self.search: Callable[[str], BarElement] | None = None
        self.offset: Vector | None = None  # which way from the centroid the author put it
        zero, area = self.model.number(0, STRESS), cut.pick(lambda segment: segment.section.A)
        is_round = all(segment.section.is_round for segment in cut.candidates)
        self.parts = (
            AXIAL_STRESS(cut.axial, area),
            self._round_bending() if is_round else self._biaxial_bending(),
            warn_of_twist(self._torsion(is_round), cut),
            self._transverse(area) if transverse else zero,
        )
        alignment = ALIGNMENT(cut.shapes, cut.acting, spot) if transverse else self.model.number(1)
        tau, on_surface = TAU(*self.parts[2:], alignment), self.model.setting(spot.step is SURFACE)
        self._across = ACROSS(cut.shapes, cut.axes, cut.acting, spot, *self.parts[2:], on_surface)
        txy = self.own(TXY(tau, SENSE(self._across))).same_as(tau, through(np.abs))
        sx, sy = SIGMA(*self.parts[:2]), zero
        if any(segment.section.from_pressure for segment in cut.candidates):
            longitudinal = cut.pick(lambda segment: (segment.section.from_pressure or (zero, zero))[0])
            sy = cut.pick(lambda segment: (segment.section.from_pressure or (zero, zero))[1])
            sx = WITH_PRESSURE(*self.parts[:2], longitudinal)
        super().__init__(self.model, {"sx": sx, "sy": sy, "txy": txy}, cut.material)
        for node in (*self.parts, self.sx, tau):
            self.quantity(node)
            for source in node.inputs:
                if spot in source.inputs:
                    self.own(source)

    def _round_bending(self) -> Node:
        cut = self.section
        return ROUND_BENDING(cut.bending, FIBRE(cut.local, self.spot), cut.pick(lambda segment: segment.section.I))

    def _biaxial_bending(self) -> Node:
        cut, spot = self.section, self.spot
        upright = cut.own(MOMENT_UP(cut.acting)), FIBRE_UP(cut.acting, spot), cut.pick(lambda s: s.section.I)
        lateral = (
            cut.own(MOMENT_SIDE(cut.acting)),
            FIBRE_SIDE(cut.acting, spot),
            cut.pick(lambda s: s.section.I_lateral),
        )
        if any(segment.section.product for segment in cut.candidates):
            return unsymmetric_bending(cut, *upright, *lateral)
        return BIAXIAL_BENDING(cut.bending, *upright, *lateral)

    def _transverse(self, area: Node) -> Node:
        cut = self.section
        factor = SHEAR_FACTOR(cut.shapes, cut.local, self.spot)
        if all(segment.section.has_any_outline for segment in cut.candidates):
            return transverse_by_first_moment(cut, self.spot, factor, area)
        node = TRANSVERSE_STRESS(factor, cut.shear, area)
        inertia = cut.pick(lambda segment: segment.section.I)
        node.may_be("by VQ/It", by_inertia, factor, cut.shear, cut.shapes, inertia)
        return node

    def _torsion(self, is_round: bool) -> Node:
        cut = self.section
        if is_round:
            return ROUND_TORSION(cut.torque, RADIUS(self.spot), cut.pick(lambda segment: segment.section.J))
        modulus = TORSION_MODULUS(cut.shapes, self.spot)
        if all(each.section.has_any_outline and "Am" in each.section.known for each in cut.candidates):
            modulus.may_be(AREA_NOT_DOUBLED, half_modulus, cut.shapes, self.spot)
        return OTHER_TORSION(cut.torque, modulus)

    @property
    def is_chosen_point(self) -> bool:
        """Whether the author placed it, where the others are found by a search."""
        return self.spot.step in (SURFACE, OFFSET)

    @cached_property
    def axes(self) -> Node:
        """Rows x and y of the element, in the problem's coordinates."""
        return ELEMENT_AXES(self.section.axes, self._across)

    @property
    def has_problem_axes(self) -> bool:
        """Whether its x and y are the problem's own, for the nominal givens."""
        return bool(np.allclose(self.model.nominal()[self.axes], np.eye(3)[:2]))

    def takes_either_sign(self, node: Node) -> bool:
        return node is self.txy and not self.has_problem_axes

    @property
    def sizes(self) -> tuple[Node, Node, Node]:
        return self.sx, self.sy, self.tau

    def quantity(self, node: Node) -> Node:
        family = (self.section.body, node.step)
        # A part is the same wherever it has the same value on the section; the rest needs the whole state to agree.
        state = () if node in (*self.parts, self.sx, self.tau) else (self.sx, self.tau)
        return self.model.same_where_equal(family, self.own(node), self.section.position, *state)

    def safety(self, criterion: str) -> Node:
        return THEORIES[criterion].safety(self.search(criterion) if self.search else self)

    @attribute
    def cut(self) -> Cut:
        """The cut that it is on."""
        return self.section

    @attribute
    def sigma(self) -> Node:
        """The normal stress, positive in tension."""
        return self.sx

    @attribute
    def tau(self) -> Node:
        """The size of the shear stress."""
        return self.txy.inputs[0]

    @attribute
    def axial_stress(self) -> Node:
        """N/A, positive in tension."""
        return self.parts[0]

    @attribute
    def bending_stress(self) -> Node:
        """Mc/I, positive in tension."""
        return self.parts[1]

    @attribute
    def torsion_stress(self) -> Node:
        """The size of the shear stress from the torque."""
        return self.parts[2]

    @attribute
    def transverse_stress(self) -> Node:
        """The size of the shear stress from the shear force, VQ/(It)."""
        return self.parts[3]


def element_at(cut: Cut, spot: Node, transverse: bool, description: str) -> BarElement:
    return cut.model.once((BarElement, spot), lambda: BarElement(cut, spot, transverse, description))


def _placed(cut: Cut, step: Step, offset: Vector, description: str) -> BarElement:
    element = element_at(cut, step(cut.shapes, cut.axes, *offset), True, description)
    element.offset = offset
    return element


@word(TOPIC)
def surface(model: Model, cut: Cut, toward: Direction | None = None) -> BarElement:
    """The element on the surface in the direction `toward` from the centroid, `y` by default."""
    return _placed(cut, SURFACE, toward or model.vector(0, 1, 0), "on the surface")


@word(TOPIC)
def section_point(model: Model, cut: Cut, offset: LengthVector) -> BarElement:
    """The element at this offset from the centroid, given along x, y and z: `(0, 20, -5) mm` on a bar along x."""
    return _placed(cut, OFFSET, offset, "at the point of interest")


@word(TOPIC)
def neutral_axis(model: Model, cut: Cut) -> BarElement:
    """The surface element where transverse shear peaks and adds to torsion."""
    return element_at(cut, NEUTRAL(cut.shapes, cut.acting), True, "at the neutral axis")
