"""Spur, helical and straight bevel gears as loads. Every force is the one that the mating gear exerts on this one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from grader.errors import SpecError, spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import Node, ancestors
from grader.units import ANGLE, FORCE, LENGTH
from grader.vocabulary.core.arguments import at_most_one, exactly_one
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Point, Vector, attribute
from grader.vocabulary.core.words import Angle, ArgumentError, Direction, Force, Length, Moment, Ratio, word
from grader.vocabulary.machines.gear_teeth import (
    AXIAL,
    BEVEL_AXIAL,
    BEVEL_RADIAL,
    FACE_WIDTH,
    HELIX_ANGLE,
    MATE_CONE,
    MEAN_DIAMETER,
    NORMAL_PRESSURE_ANGLE,
    PRESSURE_ANGLE,
    RADIAL,
    STATED_WT,
    TEETH,
    TOTAL,
    TRANSVERSE_ANGLE,
    Size,
    Teeth,
    cone_angle,
    shared,
)
from grader.vocabulary.machines.wheels import TOPIC, Drive, Power, Role, Speed, Wheel, torque_sense
from grader.vocabulary.structures.directions import require_aligned, unit_direction

Pitch = Annotated[Node, LENGTH**-1] | Ratio


@dataclass(frozen=True)
class MeshDirections:
    """Unit vectors: from the axis to the mating gear, and along the tangential force."""

    side: Vector
    tangent: Vector

    @property
    def axis(self) -> Vector:
        return self.side.cross(self.tangent)


def _mesh(
    model: Model, mesh: Vector | None, tangential: Vector | None, role: Role | None, turning: Vector | None
) -> MeshDirections | None:
    at_most_one(tangential=tangential, role=role)
    sense = torque_sense(model, role, turning)
    if not (mesh or tangential or sense):
        return None
    exactly_one("the side on which the gear meshes", mesh=mesh)
    exactly_one("the sense of the tooth force", tangential=tangential, role=role)
    assert mesh
    side = unit_direction(model, "mesh", mesh)
    other = unit_direction(model, "tangential", tangential) if tangential else sense
    assert other
    message = f"`mesh` and `{'turning' if sense else 'tangential'}` must be at right angles"
    require_aligned(model, side, other, message, model.graph.span, parallel=False)
    return MeshDirections(side, other.cross(side) if sense else other)


class Gear(Wheel):
    """`thrust` is the direction of the axial force. Each word sets the forces that its kind of tooth gives."""

    noun = "a gear"
    thrust_arguments = ""  # how a spec says which way the thrust points
    radial: Node
    axial: Node
    form: Teeth

    def __init__(
        self,
        model: Model,
        point: Point | None,
        acting: Node,
        drive: Drive,
        Wt: Node | None,
        mesh: MeshDirections | None,
    ) -> None:
        at_most_one(torque=drive.torque, power=drive.power, Wt=Wt, mate=drive.mate)
        super().__init__(model, point, acting, drive)
        self.mesh = mesh
        self.thrust: Vector | None = None
        if Wt or drive.is_stated:
            self.rim_force = self.own(STATED_WT(Wt)) if Wt else self.driven_force("W_t")
        else:
            lack = self.lacks("the gear's load", "`torque = …` or `power = …` or `Wt = …` or `mate = …`")
            self.rim_force = model.missing(FORCE, 1e3, lack.diagnostics[0], title="transmitted force", symbol="W_t")

    def set_forces(self, radial: Node, axial: Node) -> None:
        self.radial, self.axial = self.own(radial), self.own(axial)
        for node in ancestors(self.acting, self.form.module or self.acting, *radial.inputs[1:]):
            if node.span is self.span:  # made by this word, not by the author's arithmetic in its arguments
                self.own(node)

    def set_thrust(self, name: str, direction: Vector) -> None:
        self.thrust = unit_direction(self.model, name, direction)
        if self.mesh:
            message = f"`{name}` must lie along the gear's axis"
            require_aligned(self.model, self.thrust, self.mesh.axis, message, self.span, parallel=True)

    def _placed(self) -> MeshDirections:
        if not self.mesh:
            raise self.lacks(
                "the direction of the tooth force", "`mesh = …`, with `role` and `turning` or `tangential`"
            )
        return self.mesh

    def axis(self) -> Vector:
        return self._placed().axis

    def pushes(self) -> list[tuple[Vector, Vector]]:
        if self.rim_force.step.role == "placeholder":
            raise SpecError(self.rim_force.missing.diagnostic)
        mesh = self._placed()
        forces = [mesh.tangent * self.Wt, -mesh.side * self.Wr]
        if op.constant(self.Wa) != 0:
            if not self.thrust:
                raise self.lacks("the direction of the thrust", self.thrust_arguments)
            forces.append(self.thrust * self.Wa)
        return [(force, mesh.side) for force in forces]

    @attribute
    def diameter(self) -> Node:
        """The pitch diameter at which the force acts: for a bevel gear, at the middle of the face."""
        return self.acting

    @attribute
    def teeth(self) -> Node:
        """The number of teeth."""
        if not self.form.count:
            raise self.lacks("the number of teeth", "`teeth = …`")
        return self.own(TEETH(self.form.count))

    @attribute
    def module(self) -> Node:
        """The module, which is the reciprocal of the diametral pitch. Of a helical gear, the normal one."""
        if not self.form.module:
            raise self.lacks("the size of the teeth", "`teeth = …`")
        return self.own(self.form.module)

    @attribute
    def pressure_angle(self) -> Node:
        """Of a helical gear, the normal one."""
        return self.own((NORMAL_PRESSURE_ANGLE if self.form.helix_angle else PRESSURE_ANGLE)(self.form.pressure_angle))

    @attribute
    def helix_angle(self) -> Node:
        """Zero for straight teeth."""
        helix = self.form.helix_angle
        return self.own(HELIX_ANGLE(helix)) if helix else self.model.number(0, ANGLE)

    @property
    def is_helical(self) -> bool:
        return self.form.helix_angle is not None

    @attribute
    def Wt(self) -> Node:
        """The size of the tangential force."""
        return self.rim_force

    @attribute
    def Wr(self) -> Node:
        """The size of the radial force, which points at the axis."""
        return self.radial

    @attribute
    def Wa(self) -> Node:
        """The size of the axial force."""
        return self.axial

    @attribute
    def W(self) -> Node:
        """The size of the whole tooth force."""
        return self.own(TOTAL(self.Wt, self.Wr, self.Wa))


class HelicalGear(Gear):
    noun = "a helical gear"
    thrust_arguments = "`hand = right` or `left`, or `thrust = …`"

    @attribute
    def transverse_pressure_angle(self) -> Node:
        """The pressure angle in the plane of rotation."""
        return self.radial.inputs[1]


class BevelGear(Gear):
    noun = "a bevel gear"
    thrust_arguments = "`apex = …`, the direction from the gear to the tip of its cone"

    @attribute
    def pitch_angle(self) -> Node:
        """Half the angle of its pitch cone."""
        return self.radial.inputs[2]

    @attribute
    def module(self) -> Node:
        """An error to ask for, as the teeth taper."""
        help = "the geometry and the strength of teeth are for spur and helical gears"
        raise spec_error("a bevel gear has no one module, as its teeth taper", self.span, help)


def _teeth_of(mate: Gear | None, kind: type[Gear]) -> Teeth | None:
    if mate and type(mate) is not kind:
        raise ArgumentError("mate", "gears in mesh are of one kind", "for another on the same shaft, give the `torque`")
    return mate.form if mate else None


def _pressure_angle(model: Model, stated: Node | None, other: Teeth | None) -> Node:
    angle = shared(model, "pressure angle", stated, other.pressure_angle if other else None)
    return angle or model.number(math.radians(20), ANGLE)


@word(TOPIC)
def spur_gear(
    model: Model,
    P: Point | None = None,
    *,
    diameter: Length | None = None,
    teeth: Ratio | None = None,
    module: Length | None = None,
    diametral_pitch: Pitch | None = None,
    pressure_angle: Angle | None = None,
    torque: Moment | None = None,
    power: Power | None = None,
    speed: Speed | None = None,
    Wt: Force | None = None,
    mate: Gear | None = None,
    mesh: Direction | None = None,
    role: Role | None = None,
    turning: Direction | None = None,
    tangential: Direction | None = None,
) -> Gear:
    """A spur gear at `P`, loaded by its mate. The `pressure_angle` is 20° by default.

    Its size is a pitch `diameter`, or `teeth` with a `module` or a `diametral_pitch` (a plain number is per inch).
    Its load is a `torque`, a `power` and a `speed`, the tangential force `Wt`, or that of the gear named as its `mate`.
    The load may be left out where no answer needs it.
    From a `mate` it also takes the pressure angle and the size of the teeth, so that `teeth` is enough.
    To load a shaft it needs `P`; `mesh`, the direction from the axis to the mate; and either its `role` with the
    shaft's `turning` by the right-hand rule, or the direction of the `tangential` force on it.
    """
    other = _teeth_of(mate, Gear)
    size = Size(diameter, teeth, module, diametral_pitch)
    acting = size.pitch_diameter(model, other)
    gear = Gear(model, P, acting, Drive(torque, power, speed, mate), Wt, _mesh(model, mesh, tangential, role, turning))
    angle = _pressure_angle(model, pressure_angle, other)
    gear.form = Teeth(teeth, acting, angle, module=size.normal_module(model, other))
    gear.set_forces(RADIAL(gear.Wt, PRESSURE_ANGLE(angle)), model.number(0, FORCE))
    return gear


@word(TOPIC)
def helical_gear(
    model: Model,
    P: Point | None = None,
    *,
    helix_angle: Angle | None = None,
    diameter: Length | None = None,
    teeth: Ratio | None = None,
    module: Length | None = None,
    diametral_pitch: Pitch | None = None,
    pitch_plane: Literal["normal", "transverse"] = "normal",
    pressure_angle: Angle | None = None,
    torque: Moment | None = None,
    power: Power | None = None,
    speed: Speed | None = None,
    Wt: Force | None = None,
    mate: Gear | None = None,
    mesh: Direction | None = None,
    role: Role | None = None,
    turning: Direction | None = None,
    tangential: Direction | None = None,
    hand: Literal["right", "left"] | None = None,
    thrust: Direction | None = None,
) -> HelicalGear:
    """A helical gear, stated as a `spur_gear` is. The `pressure_angle` is the normal one.

    So is the module or the diametral pitch, unless `pitch_plane = transverse`. To load a shaft it also needs the
    `hand` of its helix, or the direction of the `thrust` on it. A `mate` gives it its `helix_angle`.
    """
    at_most_one(hand=hand, thrust=thrust)
    other = _teeth_of(mate, HelicalGear)
    helix_angle = shared(model, "helix angle", helix_angle, other.helix_angle if other else None)
    exactly_one("the helix angle", helix_angle=helix_angle)
    assert helix_angle
    helix, placed = HELIX_ANGLE(helix_angle), _mesh(model, mesh, tangential, role, turning)
    size = Size(diameter, teeth, module, diametral_pitch)
    acting = size.pitch_diameter(model, other, helix if pitch_plane == "normal" else None)
    gear = HelicalGear(model, P, acting, Drive(torque, power, speed, mate), Wt, placed)
    normal = size.normal_module(model, other, helix, pitch_plane == "normal")
    gear.form = Teeth(teeth, acting, _pressure_angle(model, pressure_angle, other), helix_angle, module=normal)
    angle = TRANSVERSE_ANGLE(NORMAL_PRESSURE_ANGLE(gear.form.pressure_angle), helix)
    gear.set_forces(RADIAL(gear.Wt, angle), AXIAL(gear.Wt, helix))
    if thrust:
        gear.set_thrust("thrust", thrust)
    elif hand and placed:
        # The force is square to the tooth, so on a right-hand helix the thrust opposes the torque vector.
        gear.thrust = -placed.axis if hand == "right" else placed.axis
    return gear


@word(TOPIC)
def bevel_gear(
    model: Model,
    P: Point | None = None,
    *,
    diameter: Length | None = None,
    teeth: Ratio | None = None,
    module: Length | None = None,
    diametral_pitch: Pitch | None = None,
    face_width: Length | None = None,
    pitch_angle: Angle | None = None,
    mate_teeth: Ratio | None = None,
    pressure_angle: Angle | None = None,
    torque: Moment | None = None,
    power: Power | None = None,
    speed: Speed | None = None,
    Wt: Force | None = None,
    mate: Gear | None = None,
    mesh: Direction | None = None,
    role: Role | None = None,
    turning: Direction | None = None,
    tangential: Direction | None = None,
    apex: Direction | None = None,
) -> BevelGear:
    """A straight bevel gear, stated as a `spur_gear` is, with `P` at the middle of its face.

    With a `face_width` the size is that of the large end; without one, `diameter` is the one at mid-face. The cone is
    given by its `pitch_angle`, or for shafts at 90° by `teeth` and `mate_teeth`. To load a shaft it also needs `apex`,
    the direction from the gear to the tip of its cone; the thrust points the other way. A `mate` gives it its face
    width, and if that has `mate_teeth`, its teeth and its cone too.
    """
    other = _teeth_of(mate, BevelGear)
    if other:
        teeth = shared(model, "number of teeth", teeth, other.mate_count)
    if other and not diameter:
        face_width = face_width or other.face_width
    if isinstance(mate, BevelGear) and mate.form.mate_count and not (pitch_angle or mate_teeth):
        cone = MATE_CONE(mate.pitch_angle)
    else:
        cone = cone_angle(pitch_angle, teeth, mate_teeth)
    # A mate that is known only at mid-face says nothing of the large end.
    like = None if other and face_width and not other.face_width else other
    acting = outer = Size(diameter, teeth, module, diametral_pitch).pitch_diameter(model, like)
    if face_width:
        acting = MEAN_DIAMETER(outer, FACE_WIDTH(face_width), cone)
    elif module or diametral_pitch:
        help = "add `face_width = …`, or state the `diameter` at mid-face"
        raise spec_error("a module or a pitch gives the large end, but the force acts at mid-face", help=help)
    placed = _mesh(model, mesh, tangential, role, turning)
    gear = BevelGear(model, P, acting, Drive(torque, power, speed, mate), Wt, placed)
    gear.form = Teeth(teeth, outer, _pressure_angle(model, pressure_angle, other), None, face_width, mate_teeth)
    inputs = gear.Wt, PRESSURE_ANGLE(gear.form.pressure_angle), cone
    gear.set_forces(BEVEL_RADIAL(*inputs), BEVEL_AXIAL(*inputs))
    if apex:
        gear.set_thrust("apex", -apex)
    return gear
