"""Dimensions, and the units of a spec. Everything inside the product is SI, with angles in radians."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from grader.errors import SpecError, spec_error, suggest
from grader.units.spellings import SIZES, Name, spec_meaning, unit_names

if TYPE_CHECKING:
    import numpy as np
    import pint
    from numpy.typing import NDArray

System = Literal["SI", "US"]
Exponent = int | Fraction
Magnitude = TypeVar("Magnitude", float, "NDArray[np.float64]")


@dataclass(frozen=True)
class Dimension:
    """Exponents of the base quantities. Angle rides beside them and takes no part in `==`: a radian counts as 1.

    `turns` is the part of `angle` that was written in rev, cycles, rpm or Hz, where a 2π is at stake.
    A thermometer `reading` (degC, degF) is kept apart from a `temperature` difference, as it cannot be multiplied.
    """

    mass: Exponent = 0
    length: Exponent = 0
    time: Exponent = 0
    temperature: Exponent = 0
    reading: Exponent = 0
    angle: Exponent = field(default=0, compare=False)
    turns: Exponent = field(default=0, compare=False)

    @property
    def exponents(self) -> tuple[Exponent, ...]:
        return (self.mass, self.length, self.time, self.temperature, self.reading, self.angle, self.turns)

    def __mul__(self, other: Dimension) -> Dimension:
        product = Dimension(*(a + b for a, b in zip(self.exponents, other.exponents, strict=True)))
        # Once a speed has met a force or a power it was meant in radians, and nothing is being counted.
        return replace(product, turns=0) if product.turns and (self.mass or other.mass) else product

    def __truediv__(self, other: Dimension) -> Dimension:
        return self * other**-1

    def __pow__(self, power: Exponent) -> Dimension:
        return Dimension(*(a * power for a in self.exponents))

    @property
    def is_rate(self) -> bool:
        """A plain number or a power of time: with no mass or length, only the angle says what is counted."""
        return not (self.mass or self.length or self.temperature or self.reading)

    def __str__(self) -> str:
        """The name with its article: "a force"."""
        kind = _kind(self)
        return kind[0] if kind else f"a quantity in {_si_text(self)}"


RATIO = Dimension()
MASS = Dimension(mass=1)
LENGTH = Dimension(length=1)
TIME = Dimension(time=1)
TEMPERATURE = Dimension(reading=1)
TEMPERATURE_DIFFERENCE = Dimension(temperature=1)
ANGLE = Dimension(angle=1)
TURNS = Dimension(angle=1, turns=1)
AREA = LENGTH**2
VOLUME = LENGTH**3
SECOND_MOMENT = LENGTH**4
VELOCITY = LENGTH / TIME
ACCELERATION = VELOCITY / TIME
FORCE = MASS * ACCELERATION
MOMENT = FORCE * LENGTH
STRESS = FORCE / AREA
FORCE_PER_LENGTH = FORCE / LENGTH
POWER = MOMENT / TIME
ANGULAR_SPEED = ANGLE / TIME

# Each dimension's name, then its display unit in SI and in US problems.
_KINDS = {
    RATIO: ("a plain number", "", ""),
    MASS: ("a mass", "kg", "lbm"),
    LENGTH: ("a length", "mm", "in"),
    TIME: ("a time", "s", "s"),
    TEMPERATURE: ("a temperature", "degC", "degF"),
    TEMPERATURE_DIFFERENCE: ("a temperature difference", "K", "delta_degF"),
    AREA: ("an area", "mm^2", "in^2"),
    VOLUME: ("a volume or section modulus", "mm^3", "in^3"),
    SECOND_MOMENT: ("a second moment of area", "mm^4", "in^4"),
    VELOCITY: ("a velocity", "m/s", "ft/s"),
    ACCELERATION: ("an acceleration", "m/s^2", "ft/s^2"),
    FORCE: ("a force", "N", "lbf"),
    MOMENT: ("a moment", "N*m", "lbf*in"),
    STRESS: ("a stress", "MPa", "ksi"),
    FORCE_PER_LENGTH: ("a force per length", "N/m", "lbf/in"),
    POWER: ("a power", "kW", "hp"),
    STRESS * LENGTH ** Fraction(1, 2): ("a stress intensity", "MPa*m^0.5", "ksi*in^0.5"),
    STRESS * TIME: ("a viscosity", "mPa*s", "ureyn"),
    VOLUME / TIME: ("a flow", "mm^3/s", "in^3/s"),
    MOMENT / MASS / TEMPERATURE_DIFFERENCE: ("a specific heat", "J/(kg*K)", "Btu/(lbm*degF)"),
    MASS * AREA: ("a mass moment of inertia", "kg*m^2", "lbf*in*s^2"),
    TIME**-1: ("a rate per time", "1/s", "1/s"),
}


def _kind(dimension: Dimension) -> tuple[str, str, str] | None:
    if dimension.angle == 1 and dimension == RATIO:
        return ("a number of turns", "cycles", "cycles") if dimension.turns else ("an angle", "deg", "deg")
    if dimension.angle == 1 and dimension == ANGULAR_SPEED:
        return ("a rotational speed", "rpm", "rpm")
    return _KINDS.get(dimension)


def _base_text(dimension: Dimension, force: str, length: str, degree: str) -> str:
    mass = dimension.mass
    powers = {
        force: mass,
        length: dimension.length - mass,
        "s": dimension.time + 2 * mass,
        degree: dimension.temperature,
        "degC": dimension.reading,
    }
    factors = {name: name if abs(p) == 1 else f"{name}^{abs(float(p)):g}" for name, p in powers.items() if p}
    above = "*".join(text for name, text in factors.items() if powers[name] > 0) or "1"
    return above + "".join(f"/{text}" for name, text in factors.items() if powers[name] < 0)


def _si_text(dimension: Dimension) -> str:
    return _base_text(dimension, "N", "m", "K")


def hides_two_pi(found: Dimension, wanted: Dimension) -> bool:
    """Whether using one as the other would count radians as turns, or turns as a plain number."""
    if found.angle == wanted.angle:
        return False
    if wanted.turns and wanted.angle:
        return wanted.is_rate
    return bool(found.is_rate and found.turns and abs(found.angle) == 1)


@dataclass(frozen=True)
class Unit:
    """`text` is as the spec writes it, and empty for a ratio."""

    text: str
    dimension: Dimension
    scale: float
    offset: float = 0.0

    def to_si(self, value: Magnitude) -> Magnitude:
        return value * self.scale + self.offset

    def from_si(self, value: Magnitude) -> Magnitude:
        return (value - self.offset) / self.scale

    def show(self, value: float, figures: int = 6) -> str:
        """A value that is already in this unit, with the unit."""
        return f"{format_number(value, figures)} {self.text}".rstrip()


def format_number(value: float, figures: int = 6) -> str:
    """Rounded to significant figures, with an exponent only for the very large and the very small."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "-" * int(value < 0) + "infinity"
    # A half rounds away from zero, as by hand, though its float may lie a shade below: 419.5675 is 419.568.
    nudged = value * (1 + 1e-14) if figures <= 10 and abs(value) < 1e300 else value
    text = f"{nudged + 0.0:.{figures}g}"
    if "e" not in text:
        return text
    if 1 <= abs(value) < 1e7:
        return f"{float(text):.0f}"
    mantissa, exponent = text.split("e")
    return f"{mantissa}e{int(exponent)}"


_ZERO_READINGS = {"degC": 273.15, "degF": 459.67 * 5 / 9}
_TURN_UNITS = {"rev", "cycles", "rpm", "Hz"}
_BASES = ("[mass]", "[length]", "[time]", "[temperature]", "[angle]")
# A power binds to the last of the units that are run together, as in `kgm^2`, except in these.
_ONE_WORD = ("Nm", "Nmm", "kNm")
_CUSTOMARY = re.compile(r"lb|kip|psi|psf|ksi|reyn|degF|°F|Btu|slug|oz|\b(u?in|inch|inches|ft|feet|foot|mil|hp|mph)\b")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_FACTOR = re.compile(r"([*/]?)(\(?)([^\W\d]+|°[CF]?|%|1)(?:\^(-?\d{1,2}(?:\.\d{1,6})?))?(\)?)")


@cache
def _registry() -> pint.UnitRegistry[Any]:
    import pint

    return pint.UnitRegistry([f"{symbol} = {size}" for symbol, size in SIZES.items() if size in _BASES])


@cache
def _quantity(symbol: str) -> Any:
    """In base units. Each is worked out on first use, as a spec needs few of them."""
    registry, size = _registry(), SIZES[symbol]
    if size in _BASES:
        return registry.Quantity(1.0, symbol)
    used = {word: _quantity(word) for word in re.findall(r"\b[A-Za-z]+", size)}
    return registry.Quantity(registry.parse_expression(size, **used))


def _measure(name: Name) -> tuple[Dimension, float]:
    if name.base not in SIZES:
        formula = parse_unit(name.base)
        return formula.dimension, name.multiple * formula.scale
    quantity = _quantity(name.base)
    mass, length, time, temperature, angle = (round(quantity.dimensionality.get(base, 0)) for base in _BASES)
    dimension = Dimension(mass, length, time, temperature, angle=angle, turns=int(name.base in _TURN_UNITS))
    return dimension, name.multiple * float(quantity.magnitude)


def _unknown_unit_help(name: str, text: str) -> str:
    nearest = suggest(name, unit_names())
    if name in ("x", "y", "z") or (name != text and (len(name) == 1 or not nearest)):
        return f"a unit holds no spaces, so `{text}` is one unit; to multiply or divide by a name, add spaces"
    return nearest or "see the list of units in the vocabulary"


def _compact(text: str) -> str:
    text = re.sub(r"\s*([*/^()])\s*", r"\1", text.strip().replace("·", "*"))
    text = re.sub(r"⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda raised: "^" + raised[0].translate(_SUPERSCRIPTS), text)
    # The millipascal is known in a viscosity alone: anywhere else `mPa` is a slip for MPa.
    return re.sub(r"(?<![\w/])mPa\*?s(?![\w^])", "cP", "1" + text if text.startswith("/") else text)


def _factors(text: str) -> Iterator[tuple[Name, Fraction]]:
    compact, position, group = _compact(text), 0, 0
    unreadable = _not_a_unit(text)
    while position < len(compact):
        match = _FACTOR.match(compact, position)
        if not match or bool(match[1]) != bool(position) or len(compact) > 60 or (match[2] and group):
            raise unreadable
        operator, opening, word, written_power, closing = match.groups()
        sign, power = -1 if operator == "/" else 1, Fraction(written_power or 1)
        side = sign * (group or 1)
        if (closing and not (group or opening)) or abs(power) > 12:
            raise unreadable
        group, position = 0 if closing else sign if opening else group, match.end()
        if word == "1":
            continue
        if not (meaning := spec_meaning(word)):
            raise spec_error(f"unknown unit `{word}`", help=_unknown_unit_help(word, text))
        yield from ((name, side * (power if word in _ONE_WORD else Fraction(1))) for name in meaning[:-1])
        yield meaning[-1], side * power
    if group:
        raise unreadable


def _not_a_unit(text: str) -> SpecError:
    return spec_error(f"`{text[:60]}` is not a unit", help="write units like `N*m`, `lbf/ft` or `in^2`")


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    """A unit as a spec writes it: names joined by `*` and `/`, with `^` powers and one level of brackets."""
    alone = spec_meaning(text)
    if alone and alone[0].base in _ZERO_READINGS and not text.startswith("delta_"):
        return Unit(text, TEMPERATURE, _measure(alone[0])[1], _ZERO_READINGS[alone[0].base])
    dimension, scale = RATIO, 1.0
    for name, exponent in _factors(text):
        factor, size = _measure(name)
        dimension *= factor ** (int(exponent) if exponent.denominator == 1 else exponent)
        scale *= size ** float(exponent)
    if not 0 < scale < math.inf:
        raise _not_a_unit(text)
    return Unit(re.sub(r"^/\s*", "1/", text.strip()), dimension, scale)


def system_of(unit: Unit) -> System | None:
    """None for a unit that both systems use, such as rpm."""
    if _CUSTOMARY.search(unit.text):
        return "US"
    return "SI" if unit.dimension.mass or unit.dimension.length or "degC" in unit.text else None


def display_unit(dimension: Dimension, system: System) -> Unit:
    """The unit in which a problem of this system shows a quantity that has no stated unit."""
    if kind := _kind(dimension):
        return parse_unit(kind[1 if system == "SI" else 2])
    if system == "SI":
        return Unit(_si_text(dimension), dimension, 1.0)
    sizes = {"lbf": dimension.mass, "in": dimension.length - dimension.mass, "delta_degF": dimension.temperature}
    scale = math.prod(parse_unit(name).scale ** float(power) for name, power in sizes.items())
    return Unit(_base_text(dimension, "lbf", "in", "delta_degF"), replace(dimension, turns=0), scale)
