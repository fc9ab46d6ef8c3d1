"""The words that students use for units. Their sizes come from `grader.units`."""

from __future__ import annotations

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

# A spec's name for each unit, then its other spellings. `(s)` marks a plural.
# A word that is listed twice has two dimensions, and the ask's dimension picks one.
_SPELLINGS = """
m meter(s) metre(s)
um micron(s)
in inch inches ins "
ft foot feet fts '
yd yds yard(s)
mi mile(s)
mil mils thou
L liter(s) litre(s)
cm^3 cc
g gram(s)
kg kgs kilo(s)
tonne tonnes t
slug slugs
s sec(s) second(s)
min mins minute(s)
h hr(s) hour(s)
day days
year years yr(s)
mph
km/h kph kmh kmph
fpm
ft/s fps
in/s ips
N newton(s)
kgf
lbf lbfs lb(s) pound(s) #
lbm lbms lb(s) pound(s)
ozf oz ounce(s)
kip kips klbf klb(s) kilopound(s) k
lbf/ft plf
kip/ft klf
lbf/ft^3 pcf
lbm/ft^3 pcf
Pa pascal(s)
bar bars
atm
psi
psf
ksi kpsi kilopsi
kip/ft^2 ksf
Mpsi Msi megapsi
psi*s reyn(s)
J joule(s)
W watt(s)
hp horsepower
rad rads radian(s)
deg degs degree(s) °
rev revs r revolution(s) rotation(s) turn(s)
cycles cycle cyc
rpm rpms
rev/s rps cps
Hz hertz
K kelvin(s) degK k
kip K
degC delta_degC C celsius centigrade
degF delta_degF F fahrenheit
degR R rankine
% percent pct
microstrain microstrains µstrain ustrain µε µϵ µe ue ppm
"""
_MULTIPLES = {
    Name("arcmin", "deg", 1 / 60): "arcmins arcminute(s) '",
    Name("arcsec", "deg", 1 / 3600): 'arcsecs arcsecond(s) "',
    Name("cP", "Pa*s", 1e-3): "centipoise",
    Name("strain", "1"): "",
}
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
    "Pa": "h k M G",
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

PREFIX_WORDS = frozenset(word for word, _ in _PREFIXES.values())


def meanings(word: str) -> list[Meaning]:
    """What a word may stand for, likeliest first. Letter case is ignored only where the word as typed is no unit."""
    exact, folded = _tables()
    return exact.get(word) or folded.get(word.lower(), [])


def _expand(spellings: str) -> list[str]:
    words = spellings.split()
    return [word.removesuffix("(s)") for word in words] + [word[:-3] + "s" for word in words if word.endswith("(s)")]


def _plain_names() -> Iterator[tuple[str, Name]]:
    for line in _SPELLINGS.strip().splitlines():
        symbol = line.split()[0]
        yield from ((word, Name(symbol, symbol)) for word in _expand(line))
    for name, spellings in _MULTIPLES.items():
        yield from ((word, name) for word in _expand(f"{name.symbol} {spellings}"))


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
