"""Dimensions, and the units of a spec. Everything inside the product is SI, with angles in radians."""

from __future__ import annotations

import math
import re
from collections.abc import KeysView
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from grader.errors import spec_error, suggest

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
    text = f"{value + 0.0:.{figures}g}"
    if "e" not in text:
        return text
    if 1 <= abs(value) < 1e7:
        return f"{float(text):.0f}"
    mantissa, exponent = text.split("e")
    return f"{mantissa}e{int(exponent)}"


# pint's own registry is slow to load and means other things by lb, Nm, mil and cycle.
# Each line is a name, its meaning and its other names.
# Prefixed units are spelt out, so that a slip of the pen is an error and not a femtotonne.
_DEFINITIONS = f"""
m = [length] = meter = meters = metre = metres
kg = [mass] = kilogram = kilograms
s = [time] = sec = second = seconds
K = [temperature] = kelvin = delta_degC
rad = [angle] = radian = radians
km = 1e3 m
cm = 1e-2 m
mm = 1e-3 m
um = 1e-6 m = µm = μm = micron
nm = 1e-9 m
inch = 0.0254 m = in = inches
ft = 12 inch = foot = feet
yd = 3 ft
mi = 5280 ft = mile = miles
mil = 1e-3 inch = mils = thou
L = 1e-3 m ** 3 = liter = litre
g = 1e-3 kg = gram = grams
tonne = 1e3 kg = Mg
lbm = 0.45359237 kg
ms = 1e-3 s
minute = 60 s = min = minutes
h = 3600 s = hr = hour = hours
day = 24 h = days
year = 365 day = yr = years
mph = mi / h
fpm = ft / minute
N = kg * m / s ** 2 = newton = newtons
mN = 1e-3 N
kN = 1e3 N
MN = 1e6 N
GN = 1e9 N
kgf = 9.80665 N
lbf = 9.80665 lbm * m / s ** 2 = lb = lbs = pound = pounds
ozf = lbf / 16 = oz
kip = 1e3 lbf = kips = klbf
slug = lbf * s ** 2 / ft = slugs
Nm = N * m
Nmm = N * mm
kNm = kN * m
Pa = N / m ** 2 = pascal
kPa = 1e3 Pa
MPa = 1e6 Pa
GPa = 1e9 Pa
bar = 1e5 Pa
atm = 101325 Pa
psi = lbf / inch ** 2
psf = lbf / ft ** 2
ksi = 1e3 psi = kpsi
Mpsi = 1e6 psi = Msi
J = N * m = joule = joules
mJ = 1e-3 J
kJ = 1e3 J
MJ = 1e6 J
W = J / s = watt = watts
kW = 1e3 W
MW = 1e6 W
hp = 550 ft * lbf / s
mrad = 1e-3 rad
deg = {math.pi / 180!r} rad = degree = degrees
rev = {math.tau!r} rad = revs = revolution = revolutions = cycle = cycles = turn = turns
Mrev = 1e6 rev
rpm = rev / minute
Hz = rev / s
kHz = 1e3 Hz
delta_degF = 5 / 9 * K = degR
percent = 0.01
microstrain = 1e-6
"""
_LINES = [line.split(" = ") for line in _DEFINITIONS.strip().splitlines()]
_MEANINGS = {name: meaning for name, meaning, *_ in _LINES}
_ALIASES = {alias: name for name, _, *aliases in _LINES for alias in (name, *aliases)} | {
    "%": "percent",
    "°": "deg",
    "degC": "K",
    "°C": "K",
    "degF": "delta_degF",
    "°F": "delta_degF",
}
_ZERO_READINGS = {"degC": 273.15, "°C": 273.15, "degF": 459.67 * 5 / 9, "°F": 459.67 * 5 / 9}
_TURN_UNITS = {"rev", "Mrev", "rpm", "Hz", "kHz"}
_FACTOR = re.compile(r"([*/]?)(\(?)([^\W\d]+|°[CF]?|%|1)(?:\^(-?\d{1,2}(?:\.\d{1,6})?))?(\)?)")


@cache
def _registry() -> pint.UnitRegistry[Any]:
    import pint

    return pint.UnitRegistry([f"{name} = {meaning}" for name, meaning in _MEANINGS.items() if "[" in meaning])


@cache
def _named_unit(name: str) -> tuple[Dimension, float]:
    """Units other than the base ones are defined on first use, as a spec needs few of them."""
    registry, meaning = _registry(), _MEANINGS[name]
    if "[" not in meaning:
        for used in re.findall(r"\b[A-Za-z]\w*", meaning):
            _named_unit(used)
        registry.define(f"{name} = {meaning}")
    unit = registry.Unit(registry.UnitsContainer({name: 1}))
    powers: Any = registry.get_dimensionality(unit)
    mass, length, time, temperature, angle = (
        round(float(powers.get(f"[{base}]", 0))) for base in ("mass", "length", "time", "temperature", "angle")
    )
    dimension = Dimension(mass, length, time, temperature, angle=angle, turns=int(name in _TURN_UNITS))
    size: Any = registry.get_root_units(unit)[0]
    return dimension, float(size)


def _unknown_unit_help(name: str, text: str) -> str:
    if name in ("x", "y", "z") or (name != text and (len(name) == 1 or not suggest(name, _ALIASES))):
        return f"a unit holds no spaces, so `{text}` is one unit; to multiply or divide by a name, add spaces"
    return suggest(name, _ALIASES, "see the list of units in the language manual")


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    """A unit as a spec writes it: names joined by `*` and `/`, with `^` powers and one level of brackets."""
    if text in _ZERO_READINGS:
        return Unit(text, TEMPERATURE, _named_unit(_ALIASES[text])[1], _ZERO_READINGS[text])
    dimension, scale, position, group = RATIO, 1.0, 0, 0
    compact = re.sub(r"\s*([*/^()])\s*", r"\1", text.strip().replace("·", "*"))
    compact = compact.replace("²", "^2").replace("³", "^3").replace("⁴", "^4")
    unreadable = spec_error(f"`{text[:60]}` is not a unit", help="write units like `N*m`, `lbf/ft` or `in^2`")
    while position < len(compact):
        match = _FACTOR.match(compact, position)
        if not match or bool(match[1]) != bool(position) or len(compact) > 60 or (match[2] and group):
            raise unreadable
        operator, opening, name, power, closing = match.groups()
        sign = -1 if operator == "/" else 1
        exponent = Fraction(power or 1) * sign * (group or 1)
        if closing and not (group or opening):
            raise unreadable
        group, position = 0 if closing else sign if opening else group, match.end()
        if name == "1":
            continue
        if name not in _ALIASES:
            raise spec_error(f"unknown unit `{name}`", help=_unknown_unit_help(name, text))
        if abs(exponent) > 12:
            raise unreadable
        factor, size = _named_unit(_ALIASES[name])
        dimension *= factor ** (int(exponent) if exponent.denominator == 1 else exponent)
        scale *= size ** float(exponent)
    if group or not 0 < scale < math.inf:
        raise unreadable
    return Unit(text.strip(), dimension, scale)


def display_unit(dimension: Dimension, system: System) -> Unit:
    """The unit in which a problem of this system shows a quantity that has no stated unit."""
    if kind := _kind(dimension):
        return parse_unit(kind[1 if system == "SI" else 2])
    if system == "SI":
        return Unit(_si_text(dimension), dimension, 1.0)
    sizes = {"lbf": dimension.mass, "in": dimension.length - dimension.mass, "delta_degF": dimension.temperature}
    scale = math.prod(parse_unit(name).scale ** float(power) for name, power in sizes.items())
    return Unit(_base_text(dimension, "lbf", "in", "delta_degF"), replace(dimension, turns=0), scale)


def unit_names() -> KeysView[str]:
    return _ALIASES.keys()
