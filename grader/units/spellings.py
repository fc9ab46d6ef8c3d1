"""The one table of units: their sizes, and the words by which specs and students name them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple


class Name(NamedTuple):
    """A unit that is `multiple` times `base`, which is written as a spec would write it."""

    symbol: str
    base: str
    multiple: float = 1.0


# One unit, or several run together as in `kNm`.
Meaning = tuple[Name, ...]

# pint's own registry is slow to load and means other things by lb, Nm, mil and cycle.
# Each line is a symbol, its other spellings, and its size unless the symbol is a formula. `(s)` marks a plural.
# A word that is listed twice has two dimensions: a spec means the first, and in an answer the ask picks one.
_TABLE = f"""
m meter(s) metre(s) = [length]
um micron(s) = 1e-6 * m
in inch inches ins " = 0.0254 * m
ft foot feet fts ' = 12 * in
yd yds yard(s) = 3 * ft
mi mile(s) = 5280 * ft
mil mils thou = 1e-3 * in
L liter(s) litre(s) = 1e-3 * m**3
cm^3 cc
g gram(s) = 1e-3 * kg
kg kgs kilo(s) = [mass]
tonne tonnes t = 1e3 * kg
slug slugs = lbf * s**2 / ft
s sec(s) second(s) = [time]
min mins minute(s) = 60 * s
h hr(s) hour(s) = 3600 * s
day days = 24 * h
year years yr(s) = 365 * day
mph = mi / h
km/h kph kmh kmph
fpm = ft / min
ft/s fps
in/s ips
N newton(s) = kg * m / s**2
kgf = 9.80665 * N
lbf lbfs lb(s) pound(s) # = 9.80665 * lbm * m / s**2
lbm lbms lb(s) pound(s) = 0.45359237 * kg
ozf oz ounce(s) = lbf / 16
kip kips klbf klb(s) kilopound(s) k = 1e3 * lbf
Mlbf Mlb = 1e6 * lbf
lbf/ft plf
kip/ft klf
lbf/ft^3 pcf
lbm/ft^3 pcf
Pa pascal(s) = N / m**2
bar bars = 1e5 * Pa
atm = 101325 * Pa
psi = lbf / in**2
psf = lbf / ft**2
ksi kpsi kilopsi = 1e3 * psi
kip/ft^2 ksf
Mpsi Msi megapsi = 1e6 * psi
psi*s reyn(s)
poise = 0.1 * Pa * s
cP centipoise = 1e-3 * Pa * s
cSt centistoke(s) = 1e-6 * m**2 / s
J joule(s) = N * m
Btu BTU = 1055.05585262 * J
W watt(s) = J / s
hp horsepower = 550 * ft * lbf / s
rad rads radian(s) = [angle]
deg degs degree(s) ° = {math.pi / 180!r} * rad
arcmin arcmins arcminute(s) ' = deg / 60
arcsec arcsecs arcsecond(s) " = deg / 3600
rev revs r revolution(s) rotation(s) turn(s) = {math.tau!r} * rad
cycles cycle cyc = rev
rpm rpms = rev / min
rev/s rps cps
Hz hertz = rev / s
K kelvin(s) degK k = [temperature]
kip K
degC °C delta_degC C celsius centigrade = K
degF °F delta_degF F fahrenheit = 5 / 9 * K
degR R rankine = degF
% percent pct = 0.01
strain = 1
microstrain microstrains µstrain ustrain µε µϵ µe ue ppm = 1e-6
"""
_LINES = [(words.split(), size) for words, _, size in (line.partition(" = ") for line in _TABLE.strip().splitlines())]
SIZES = {words[0]: size for words, size in _LINES if size}
_PREFIXES = {
    "n": ("nano", 1e-9),
    "µ": ("micro", 1e-6),
    "u": ("micro", 1e-6),
    "m": ("milli", 1e-3),
    "c": ("centi", 1e-2),
    "d": ("deci", 1e-1),
    "da": ("deca", 1e1),
    "h": ("hecto", 1e2),
    "k": ("kilo", 1e3),
    "M": ("mega", 1e6),
    "G": ("giga", 1e9),
}
# Megametres and millipascals are left out: in this field `Mm` and `mPa` are slips of the shift key.
_PREFIXED = {
    "m": "n µ u m c d k",
    "in": "µ u",
    "L": "m",
    "g": "m k M",
    "s": "µ u m",
    "N": "µ u m da k M G",
    "Pa": "µ u h k M G",
    "bar": "m k",
    "reyn": "µ u",
    "J": "m k M G",
    "W": "m k M G",
    "rad": "µ u m",
    "rev": "k M",
    "cycles": "k M",
    "rpm": "k",
    "Hz": "k M",
}
_US_FORCES = "lb lbs lbf k kip kips klb oz ozf pound pounds"
_US_LENGTHS = "in ft inch foot feet"
# Listed, because splitting any word would read `mm` as m·m wherever an area is asked for.
_RUN_TOGETHER = (
    ("N mN daN kN MN GN kg kgf newton kilonewton", "m mm cm meter meters metre metres"),
    (_US_FORCES, _US_LENGTHS),
    (_US_LENGTHS, _US_FORCES),
    ("N kN Pa m mm rad", "s"),
    ("W kW", "h"),
)
_LONGEST_SYMBOL = 3

# As likely to be an author's name as a unit: beside a given `r`, nobody means revolutions by `10 N*r`.
NAME_LIKE = re.compile(r"\b(?:[trkCFR]|cc|dm|mg|ue|us|Ns|Wh|ins|kin|strain|rotations?)\b")
PREFIX_WORDS = frozenset(word for word, _ in _PREFIXES.values())


def meanings(word: str) -> list[Meaning]:
    """What a word may stand for, likeliest first. Letter case is ignored only where the word as typed is no unit."""
    exact, folded = _tables()
    return exact.get(word) or folded.get(word.lower(), [])


def spec_meaning(word: str) -> Meaning | None:
    """In a spec, letter case always counts."""
    return next(iter(_tables()[0].get(word.replace("μ", "µ"), ())), None)


def unit_names() -> list[str]:
    """The words that a spec can use, leaving out those with a spelt-out prefix and most that are run together."""
    words = [word for word, _ in _plain_names() if word.isidentifier() or word in ("%", "°", "°C", "°F")]
    prefixed = [prefix + symbol for symbol, prefixes in _PREFIXED.items() for prefix in prefixes.split()]
    return list(dict.fromkeys([*words, *prefixed, "Nm", "Nmm", "kNm"]))


def _plain_names() -> Iterator[tuple[str, Name]]:
    for words, _ in _LINES:
        plurals = [word.replace("(s)", "s") for word in words if word.endswith("(s)")]
        yield from ((word.removesuffix("(s)"), Name(words[0], words[0])) for word in words + plurals)


def _prefixed_names(plain: list[tuple[str, Name]]) -> Iterator[tuple[str, Name]]:
    names = dict(plain)
    for symbol, prefixes in _PREFIXED.items():
        root = names[symbol]
        words = [word for word, name in plain if name == root and word.isalpha()]
        for prefix in prefixes.split():
            spelt_out, size = _PREFIXES[prefix]
            name = Name(prefix + symbol, root.base, size)
            yield name.symbol, name
            yield from ((spelt_out + word, name) for word in words if len(word) > 1)
            yield from ((prefix + word, name) for word in words if len(word) > _LONGEST_SYMBOL)


@cache
def _tables() -> tuple[dict[str, list[Meaning]], dict[str, list[Meaning]]]:
    plain = list(_plain_names())
    exact: dict[str, list[Meaning]] = {}
    for word, name in (*plain, *_prefixed_names(plain)):
        exact.setdefault(word, []).append((name,))
    for firsts, seconds in _RUN_TOGETHER:
        for first, second in product(firsts.split(), seconds.split()):
            exact.setdefault(first + second, []).extend(a + b for a, b in product(exact[first], exact[second]))
    exact["nm"] += exact["Nm"]
    folded: dict[str, list[Meaning]] = {}
    for word, found in exact.items():
        folded.setdefault(word.lower(), []).extend(found)
    return _distinct(exact), _distinct(folded)


def _distinct(table: dict[str, list[Meaning]]) -> dict[str, list[Meaning]]:
    return {word: list(dict.fromkeys(found)) for word, found in table.items()}
