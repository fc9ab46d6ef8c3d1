"""What the stages of a fatigue calculation share: the part, its loads and its strength."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

import numpy as np

from grader.errors import Span, spec_error
from grader.graph.nodes import Array, Fault, Node
from grader.mechanics import endurance
from grader.units import STRESS
from grader.vocabulary.basics.materials import Material
from grader.vocabulary.core.model import Model, plumbing
from grader.vocabulary.core.values import attribute
from grader.vocabulary.fatigue.cycles import Swing
from grader.vocabulary.fatigue.loads import LOADS, CyclicLoading, Kind

Method = Literal["bending", "axial", "torsion", "combined"]

_LEAST_OF_STEEL = {"E": 165e9, "G": 62e9}


@dataclass(frozen=True)
class Setup:
    """What the spec says of the part.

    The `method` sets the size and load factors, and whether shear stresses are judged as they are.
    """

    model: Model
    material: Material
    loading: CyclicLoading
    method: Method
    rotating: bool | None  # None where it is not stated
    edition: int  # 10, which stands for the 9th too, or 11
    span: Span | None

    def warn(self, message: str, help: str, where: Callable[..., Array] = np.ones_like, *inputs: Node) -> None:
        """Of a choice made for the author, in the variants `where` it is in doubt, judging by the `inputs`."""

        def check(_: Array, *values: Array) -> list[Fault]:
            return [Fault(np.asarray(where(*values), bool), message, help, span=self.span, warning=True)]

        step = plumbing("a choice made for the author", lambda first, *_: first, check=check)
        self.model.always_checked.append(step(*inputs or [self.model.number(1)]))


class LoadedPart:
    """The attributes of `fatigue` are declared a stage at a time, in classes built on this one."""

    setup: Setup
    own: Callable[..., Node]

    @property
    def model(self) -> Model:
        return self.setup.model

    @property
    def material(self) -> Material:
        return self.setup.material

    @cached_property
    def printed(self) -> Node:
        """The coefficients of the problem's system of units, as the input of a step."""
        return self.model.setting(endurance.US if self.model.system == "US" else endurance.SI)

    @property
    def edition(self) -> Node:
        return self.model.setting(self.setup.edition)

    @property
    def Sut(self) -> Node:
        raise NotImplementedError

    def require_steel(self, what: str, help: str) -> None:
        """A material that is known only by its properties is taken for a steel, unless it is brittle."""
        if self.material.family not in (None, "steel") or self.material.is_brittle:
            raise spec_error(f"{what} is known only for steel", help=help)
        for name, least in _LEAST_OF_STEEL.items():
            if not self.material.family and (modulus := self.material.properties.get(name)):
                message = f"{what} is that of a steel, but this material's `{name}` is too low for one"
                self.setup.warn(message, help, partial(np.greater, least), modulus)
                break

    def nominal(self, kind: Kind) -> Swing:
        zero = self.model.number(0, STRESS)
        return self.setup.loading.stresses.get(kind) or Swing(zero, zero)

    def _load(self, kind: Kind) -> Swing:
        loading, zero = self.setup.loading, self.model.number(0, LOADS[kind].dimension)
        if kind in loading.stresses and kind not in loading.loads:
            raise spec_error(f"`{kind}` is stated as a stress, so there is no {LOADS[kind].title}")
        return loading.loads.get(kind) or Swing(zero, zero)

    @attribute
    def Ma(self) -> Node:
        """The alternating bending moment."""
        return self._load("bending").amplitude

    @attribute
    def Mm(self) -> Node:
        """The size of the mean bending moment."""
        return self._load("bending").mean

    @attribute
    def Ta(self) -> Node:
        """The alternating torque."""
        return self._load("torsion").amplitude

    @attribute
    def Tm(self) -> Node:
        """The size of the mean torque."""
        return self._load("torsion").mean

    @attribute
    def Pa(self) -> Node:
        """The alternating axial force."""
        return self._load("axial").amplitude

    @attribute
    def Pm(self) -> Node:
        """The mean axial force, positive in tension."""
        return self._load("axial").mean

    @attribute
    def bending_a(self) -> Node:
        """The alternating bending stress, before any notch."""
        return self.nominal("bending").amplitude

    @attribute
    def bending_m(self) -> Node:
        """The mean bending stress, before any notch."""
        return self.nominal("bending").mean

    @attribute
    def axial_a(self) -> Node:
        """The alternating axial stress, before any notch. On an element it is negative if it opposes bending."""
        return self.nominal("axial").amplitude

    @attribute
    def axial_m(self) -> Node:
        """The mean axial stress, before any notch."""
        return self.nominal("axial").mean

    @attribute
    def torsion_a(self) -> Node:
        """The alternating torsional stress, before any notch."""
        return self.nominal("torsion").amplitude

    @attribute
    def torsion_m(self) -> Node:
        """The size of the mean torsional stress, before any notch."""
        return self.nominal("torsion").mean
