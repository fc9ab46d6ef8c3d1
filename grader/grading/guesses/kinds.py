"""The kinds of error that are guessed at, and how common each is taken to be."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from grader.grading.links import Route
from grader.graph.edits import Edit
from grader.graph.nodes import Node, Slip
from grader.vocabulary.basics.functions import RADIANS_FOR_DEGREES, RPM_FOR_RAD_S
from grader.vocabulary.basics.section_properties import DEPTH_FOR_C
from grader.vocabulary.basics.sections import DIAMETER_FOR_RADIUS, RADIUS_FOR_DIAMETER

LOAD_LEFT_OUT = Slip("load_left_out", "a load left out", "Check that every force on the free body is in your equation.")
TERM_LEFT_OUT = Slip("term_left_out", "a term left out", "Check that every term is in your equation.")
TERM_SIGN = Slip("term_sign", "one term with the wrong sign", "Check the sign of each term.")
MOMENT_ARM = Slip(
    "moment_arm", "a wrong moment arm or distance", "Check from where, and to where, each arm is measured."
)
RESULTANT_SIZE = Slip("resultant_size", "a wrong resultant of a distributed load", "Check the area under the load.")
RESULTANT_PLACE = Slip("resultant_place", "a distributed load's resultant misplaced", "Check where it acts.")
OTHER_SECTION = Slip("other_section", "the value at another section", "Check which section is wanted.")
REACTIONS_SWAPPED = Slip(
    "reactions_swapped", "the load shared wrongly between the supports", "Check which support carries how much."
)
WRONG_QUANTITY = Slip("wrong_quantity", "one quantity used for another", "Check what each symbol stands for.")
QUANTITIES_SWAPPED = Slip("quantities_swapped", "two quantities swapped", "Check which goes where.")
WRONG_POWER = Slip("wrong_power", "a wrong power or root", "Check each exponent, and that the units work out.")
WRONG_FACTOR = Slip("wrong_factor", "a wrong constant in a formula", "Check each formula against its source.")
FACTOR_LEFT_OUT = Slip("factor_left_out", "a factor left out", "Check that every factor is applied.")
RATIO_INVERTED = Slip("ratio_inverted", "a ratio upside down", "Check which quantity goes on top.")
NOT_RESOLVED = Slip("not_resolved", "a quantity not resolved into components", "Check which component is needed.")
SINE_FOR_COSINE = Slip("sine_for_cosine", "the wrong function of an angle", "Check which side is opposite the angle.")
PLANES_ADDED = Slip("planes_added", "components added as plain numbers", "Check how they combine.")
MASS_FOR_WEIGHT = Slip("mass_for_weight", "a mass used as a force", "Check mass against weight.")
UNIT_FACTOR = Slip("unit_factor", "a slip in converting units", "Carry the units through each step.")
MISCOPIED = Slip("miscopied", "a number miscopied", "Check each number against the problem.")

# Of all wrong answers to an ask that allows it. These are judgements, after the tiers in the tests' wrong sheets.
SHARES = {
    LOAD_LEFT_OUT: 0.08,
    TERM_LEFT_OUT: 0.06,
    TERM_SIGN: 0.08,
    MOMENT_ARM: 0.1,
    RESULTANT_SIZE: 0.05,
    RESULTANT_PLACE: 0.05,
    OTHER_SECTION: 0.04,
    REACTIONS_SWAPPED: 0.04,
    WRONG_QUANTITY: 0.08,
    QUANTITIES_SWAPPED: 0.03,
    WRONG_POWER: 0.05,
    WRONG_FACTOR: 0.06,
    FACTOR_LEFT_OUT: 0.03,
    RATIO_INVERTED: 0.03,
    NOT_RESOLVED: 0.03,
    SINE_FOR_COSINE: 0.06,
    PLANES_ADDED: 0.03,
    MASS_FOR_WEIGHT: 0.04,
    UNIT_FACTOR: 0.06,
    MISCOPIED: 0.03,
    RADIANS_FOR_DEGREES: 0.03,
    RPM_FOR_RAD_S: 0.04,
    DEPTH_FOR_C: 0.04,
    DIAMETER_FOR_RADIUS: 0.05,
    RADIUS_FOR_DIAMETER: 0.02,
}


@dataclass(frozen=True)
class Working:
    """How the rest of the calculation goes: by this route, and with the `kept` nodes untouched by the error."""

    route: Route = ()
    kept: tuple[Node, ...] = ()


@dataclass(frozen=True, eq=False)
class Guess:
    """One error at one place. `weight` is against others of its kind, with 1 for a natural one.

    `advice` names the place, and may hold `{{name}}` for a number that the student's sheet shows.
    """

    kind: Slip
    edits: tuple[Edit, ...]
    weight: float = 1.0
    advice: str = ""
    working: Working = field(default_factory=Working)

    @property
    def slip(self) -> Slip:
        return replace(self.kind, advice=self.advice) if self.advice else self.kind
