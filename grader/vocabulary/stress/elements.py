"""A state of stress, and what follows from it: principal stresses, Mohr's circle, the equivalent stress."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from grader.errors import spec_error
from grader.graph.nodes import LAST_STEP, Array, Node
from grader.mechanics import stress as core
from grader.units import STRESS
from grader.vocabulary.basics.materials import Material, as_material
from grader.vocabulary.core.arguments import doubt_radians
from grader.vocabulary.core.model import Model, stated
from grader.vocabulary.core.values import Thing, attribute
from grader.vocabulary.core.words import Angle, ArgumentError, Stress, word
from grader.vocabulary.stress.stress_circle import (
    CENTRE,
    EIGENVALUES,
    ORDERED,
    PRINCIPAL,
    RADIUS,
    ROTATED,
    S_A,
    S_B,
    TAU_INPLANE,
    TAU_MAX,
    THETA_P,
    THETA_S,
    THREE_LEFT_OUT,
    VON_MISES,
    VON_MISES_PLANE,
)
from grader.vocabulary.stress.theories import THEORIES

TOPIC = "Stress"

COMPONENTS = {
    name: stated(f"{kind} stress", STRESS, symbol)
    for name, kind, symbol in (
        ("sx", "normal", r"\sigma_x"),
        ("sy", "normal", r"\sigma_y"),
        ("sz", "normal", r"\sigma_z"),
        ("txy", "shear", r"\tau_{xy}"),
        ("tyz", "shear", r"\tau_{yz}"),
        ("tzx", "shear", r"\tau_{zx}"),
    )
}


def _without_three(sx: Array, sy: Array, txy: Array) -> Array:
    return np.sqrt(sx * sx - sx * sy + sy * sy + txy * txy)


def _rest_of_trace(first: Array, second: Array, *normal: Array) -> Array:
    """The normal stresses have the same sum on any axes."""
    return np.asarray(sum(normal) - first - second)


def _shear_in_plane(s1: Array, s2: Array, s3: Array, sA: Array, sB: Array) -> Array:
    """Half the difference of the two that are not the zero one."""
    return np.where(sB >= 0, s1 - s2, np.where(sA <= 0, s2 - s3, s1 - s3)) / 2


class State(Thing):
    """Of stress or of strain."""

    noun = "an element or a strain"

    def turned(self, angle: Node) -> State:
        raise NotImplementedError


class Element(State):
    """`components` has sx, sy and txy, and all six unless the element is plane."""

    noun = "an element"
    criteria = tuple(THEORIES)
    turned_from: tuple[Element, Node] | None = None  # the element that it is, on other axes, and the angle

    def __init__(self, model: Model, components: dict[str, Node], material: Material) -> None:
        self.model = model
        self.components = components
        self.material = material

    @property
    def is_plane(self) -> bool:
        return len(self.components) == 3

    @property
    def plane(self) -> tuple[Node, Node, Node]:
        if not self.is_plane:
            raise spec_error(
                "this needs an element in plane stress", help="in three dimensions use `.s1`, `.s2`, `.s3`"
            )
        return self.sx, self.sy, self.txy

    @property
    def sizes(self) -> tuple[Node, Node, Node]:
        """As `plane`, for the formulas in which the sign of the shear stress plays no part."""
        return self.plane

    def quantity(self, node: Node) -> Node:
        return self.own(node)

    def safety(self, criterion: str) -> Node:
        return THEORIES[criterion].safety(self)

    def turned(self, angle: Node) -> Element:
        if not self.is_plane:
            raise ArgumentError("element", "only an element in plane stress can be turned")
        sx, sy, txy = (step(*self.plane, angle) for step in ROTATED)
        turned = Element(self.model, {"sx": sx, "sy": sy, "txy": txy}, self.material)
        turned.turned_from = self, angle
        for node in (sx, sy, txy):
            turned.own(node)
        return turned

    @cached_property
    def radius(self) -> Node:
        return self.quantity(RADIUS(*self.sizes))

    @cached_property
    def _in_plane(self) -> list[Node]:
        both = [self.quantity(step(self.sigma_avg, self.radius)) for step in (S_A, S_B)]
        for node, other in (both, both[::-1]):
            node.may_be(LAST_STEP, lambda other, centre: 2 * centre - other, other, self.sigma_avg)
        return both

    @cached_property
    def _principals(self) -> list[Node]:
        if self.is_plane:
            found = [self.quantity(step(self.sA, self.sB)) for step in ORDERED]
        else:
            values = EIGENVALUES(*(self.components[name] for name in COMPONENTS))
            found = [self.quantity(step(values)) for step in PRINCIPAL]
        for node in found:
            others = (other for other in found if other is not node)
            node.may_be(LAST_STEP, _rest_of_trace, *others, self.sx, self.sy, self.sz)
        return found

    @attribute
    def sx(self) -> Node:
        """The normal stress along x; on a bar, along its axis."""
        return self.components["sx"]

    @attribute
    def sy(self) -> Node:
        """The normal stress along y; on a bar, the hoop stress of a `pressurised` tube, and otherwise zero."""
        return self.components["sy"]

    @attribute
    def txy(self) -> Node:
        """The shear stress along +y on the +x face; on a bar, `tau` with its [sign](language.md#sign-conventions)."""
        return self.components["txy"]

    @attribute
    def sz(self) -> Node:
        """The normal stress along z; in plane stress, zero."""
        return self.components.get("sz") or self.model.number(0, STRESS)

    @attribute
    def tyz(self) -> Node:
        """The shear stress along +z on the +y face."""
        return self.components.get("tyz") or self.model.number(0, STRESS)

    @attribute
    def tzx(self) -> Node:
        """The shear stress along +x on the +z face."""
        return self.components.get("tzx") or self.model.number(0, STRESS)

    @attribute
    def sigma_avg(self) -> Node:
        """The centre of Mohr's circle."""
        return self.quantity(CENTRE(*self.plane[:2]))

    @attribute
    def sA(self) -> Node:
        """The larger in-plane principal stress."""
        return self._in_plane[0]

    @attribute
    def sB(self) -> Node:
        """The smaller in-plane principal stress."""
        return self._in_plane[1]

    @attribute
    def s1(self) -> Node:
        """The greatest of all three principal stresses."""
        return self._principals[0]

    @attribute
    def s2(self) -> Node:
        """The middle one."""
        return self._principals[1]

    @attribute
    def s3(self) -> Node:
        """The least."""
        return self._principals[2]

    @attribute
    def tau_inplane(self) -> Node:
        """(sA − sB)/2, the radius of Mohr's circle."""
        # By hand either comes first: the radius from the principal stresses, or they from the radius.
        node = self.quantity(TAU_INPLANE(self.sA, self.sB)).same_as(self.radius)
        node.may_be(LAST_STEP, _shear_in_plane, *self._principals, self.sA, self.sB)
        return node

    @attribute
    def tau_max(self) -> Node:
        """(s1 − s3)/2."""
        return self.quantity(TAU_MAX(self.s1, self.s3))

    @attribute
    def theta_p(self) -> Node:
        """The angle from x to sA, counterclockwise, in (−90°, 90°]."""
        return self.quantity(THETA_P(*self.plane))

    @attribute
    def theta_s(self) -> Node:
        """theta_p − 45°."""
        return self.quantity(THETA_S(self.theta_p))

    @attribute
    def von_mises(self) -> Node:
        """The equivalent stress by distortion energy."""
        if not self.is_plane:
            return self.quantity(VON_MISES(self.s1, self.s2, self.s3))
        node = self.quantity(VON_MISES_PLANE(self.sA, self.sB))
        node.may_be(THREE_LEFT_OUT, _without_three, *self.sizes)
        node.may_be("from the ordered principal stresses", core.von_mises, *self._principals)
        return node


def _element(model: Model, material: Material | str | None, **given: Node | None) -> Element:
    zero = model.number(0, STRESS)
    # Each element's components are its own: replacing one must not touch another element with the same value.
    own = {name: model.graph.fresh(COMPONENTS[name], [node or zero], STRESS) for name, node in given.items()}
    element = Element(model, own, as_material(model, material))
    for node in own.values():
        element.own(node)
    return element


@word(TOPIC)
def plane_stress(
    model: Model,
    sx: Stress | None = None,
    sy: Stress | None = None,
    txy: Stress | None = None,
    material: Material | str | None = None,
) -> Element:
    """An element in plane stress, by its components. Those left out are 0, and tension is positive."""
    return _element(model, material, sx=sx, sy=sy, txy=txy)


@word(TOPIC)
def stress(
    model: Model,
    sx: Stress | None = None,
    sy: Stress | None = None,
    sz: Stress | None = None,
    txy: Stress | None = None,
    tyz: Stress | None = None,
    tzx: Stress | None = None,
    material: Material | str | None = None,
) -> Element:
    """An element in three dimensions, by its components. Those left out are 0."""
    if not (sz or tyz or tzx):
        return plane_stress(model, sx, sy, txy, material)
    return _element(model, material, sx=sx, sy=sy, sz=sz, txy=txy, tyz=tyz, tzx=tzx)


@word(TOPIC)
def rotated(model: Model, element: State, angle: Angle) -> State:
    """A plane element, or a strain, on axes turned counterclockwise."""
    doubt_radians(model, angle)
    return element.turned(angle)
