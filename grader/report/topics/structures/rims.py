"""A force on the rim of a wheel, and a torque that a wheel puts on its shaft."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from grader.graph.nodes import Array
from grader.mechanics.arrays import norm
from grader.report.drawings.canvas import DASHED, GREY
from grader.report.drawings.lettering import numeral
from grader.report.drawings.view import AXES, direction_name
from grader.report.topics.structures.arrows import APPLIED, PULLING, PointLoadSymbol, whole_of
from grader.report.topics.structures.dimensions import coordinates
from grader.report.topics.structures.discs import SMALLEST
from grader.report.topics.structures.drawing import LOAD_SYMBOLS, is_parallel, unit
from grader.report.topics.structures.nouns import Kind, wheel_meant, wheel_named
from grader.vocabulary.structures.bodies import PointLoad

_LARGEST = 0.21  # of the structure's size, as a wheel to scale may hide its shaft
_ON_RIM = replace(APPLIED, keeps_place=True)


@LOAD_SYMBOLS.register(PointLoad)
class RimSymbol(PointLoadSymbol):
    """Where there is no wheel, it is drawn as any other load is."""

    @cached_property
    def axis(self) -> Array:
        """The bar that is most nearly square to the force's arm."""
        return min(self.drawing.bars_from(self.joint), key=lambda bar: abs(bar @ self.arm))

    @cached_property
    def kind(self) -> Kind | None:
        drawing, point = self.drawing, self.load.point
        members = [drawing.segments[index] for index in drawing.segments_at(self.joint)]
        is_round = all(
            not each.body.is_link and (each.section.is_round or each.section.kind in ("", "section"))
            for each in members
        )
        if not (is_round and all(is_parallel(bar, self.axis) for bar in drawing.bars_from(self.joint))):
            return None
        if not self.arm.any():
            is_torque = is_parallel(drawing.numbers.vector(self.load.couple), self.axis)
            is_meshed = any(point in each.points for each in drawing.structure.couplings)
            return wheel_named(drawing.numbers.problem, point) if is_torque and not is_meshed else None
        if abs(unit(self.arm) @ self.axis) > 1e-9:
            return None
        return wheel_meant(drawing.numbers.problem, point, "pulley" if self._is_belt() else None)

    def _is_belt(self) -> bool:
        """Two pulls the same way, at the two ends of a diameter, on a shaft that turns."""
        read = self.drawing.numbers.vector
        return any(each.word == "bearing" for each in self.drawing.structure.supports) and any(
            np.allclose(each.arm, -self.arm) and unit(read(each.load.force)) @ unit(read(self.load.force)) > 0.99
            for each in self._beside()
        )

    def _beside(self) -> list[RimSymbol]:
        return [each for each in self.drawing.loads if isinstance(each, RimSymbol) and each.joint == self.joint]

    @cached_property
    def _reach(self) -> float:
        """The wheel's radius, in the structure's units. Wheels keep their proportions to each other."""
        wheels = (each for each in self.drawing.loads if isinstance(each, RimSymbol) and each.kind)
        largest = max(float(np.linalg.norm(each.arm)) for each in wheels) or 1.0
        most = _LARGEST * float(np.ptp(self.drawing.places, axis=0).max())
        return float(np.linalg.norm(self.arm)) * min(most / largest, 1)

    def _spokes(self) -> list[Array]:
        first = unit(self.arm) * self._reach
        return [first, np.cross(self.axis, first), -first, np.cross(first, self.axis)]

    def in_page(self) -> list[Array]:
        return [*super().in_page(), *(self._spokes() if self.kind else ())]

    def extent(self) -> list[Array]:
        return [self.drawing.places[self.joint] + each for each in self._spokes()] if self.kind else super().extent()

    @property
    def _radius(self) -> float:
        return max(self._reach * self.drawing.scale, SMALLEST)

    def may_slant(self) -> bool:
        """Along a radius or a tangent it can be read."""
        force = self.drawing.numbers.vector(self.load.force)
        return super().may_slant() or bool(self.kind and any(is_parallel(force, each) for each in self._spokes()))

    def _where(self) -> str:
        """Where on the rim, if that is along no axis."""
        axes = np.flatnonzero(abs(self.arm) > 1e-9 * abs(self.arm).max())
        if len(axes) != 2 or any(map(self.drawing.numbers.is_secret, self.load.arm or ())):
            return ""
        first, second = (AXES[axis] * self.arm[axis] for axis in axes)
        angle = numeral(math.degrees(math.atan2(norm(second), norm(first))))
        return f",\nat {angle}° from {direction_name(first)} toward {direction_name(second)}"

    def size(self) -> str:
        assert self.load.arm
        numbers, arm = self.drawing.numbers, self.load.arm
        parts = [part for part in arm if numbers.value(part)]
        if not (radius := parts[0] if len(parts) == 1 else whole_of(arm, numbers)):
            return f"arm {coordinates(arm, numbers)}"
        letter = f"r_{name}" if 0 < len(name := self.load.point.name) < 3 else "r"
        return f"${letter}$ = {text}{self._where()}" if (text := numbers.length(radius)) else ""

    def add_wheel(self) -> None:
        """The wheel, once however many loads it exerts."""
        if not self.kind:
            return
        wheels = [each for each in self._beside() if each.kind]
        alike = [each for each in wheels if not self._reach or np.isclose(each._reach, self._reach)]
        if self is max(alike, key=lambda each: each._reach > 0):
            disc = self.drawing.add_disc(self.kind, self.drawing.spots[self.joint], self.axis, self._radius)
            self.drawing.canvas.label(self.size() if self._reach else "", *disc.anchors(), colour=GREY)

    def draw_holder(self) -> None:
        """A dashed radius, to where the force acts."""
        if not (self.kind and self._reach):
            super().draw_holder()
            return
        drawing, centre = self.drawing, self.drawing.spots[self.joint]
        self.end = centre + drawing.view(unit(self.arm)) * self._radius
        self.style = PULLING if self.kind == "pulley" else _ON_RIM
        drawing.canvas.line([centre, self.end], DASHED, "arm")
        drawing.canvas.dot(self.end, 2)
