"""Names, numbers and units as an engineer writes them."""

from __future__ import annotations

import re
from functools import lru_cache

from grader.units import Unit

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_CAPITAL = "Gamma Delta Theta Lambda Pi Sigma Phi Psi Omega"
GREEK = dict(zip(f"{_SMALL} {_CAPITAL}".split(), "αβγδεζηθικλμνξπρστφχψωΓΔΘΛΠΣΦΨΩ", strict=True))

_INDEX = r"max|min|avg|\d+[A-Za-z]?|[xyz]{1,2}"
# How a name with no underscore splits into a letter and its subscript: Mmax, Sut, RAy, sA, ka, sigma1.
_JOINED = [
    re.compile(rf"({'|'.join(GREEK)})({_INDEX}|[A-Z]\w*)"),
    re.compile(rf"(?!FS|SF|FoS|ID|OD)([A-Z])({_INDEX}|[A-Za-z]\d*|[A-Z][a-z]|[a-z][A-Z]|ut|uc|yc|sy|su|ts|fs|all|rev)"),
    re.compile(rf"([^\W\d])({_INDEX}|[A-Z]{{1,3}})"),
    re.compile(r"([dknqr])([a-fimo-t])"),
]
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNIT_SIGNS = {"deg": "°", "degree": "°", "degrees": "°", "degC": "°C", "degF": "°F", "um": "µm", "percent": "%"}
_UNIT_SIGNS |= {"delta_degC": "°C", "delta_degF": "°F", "Nm": "N·m", "Nmm": "N·mm", "kNm": "kN·m"}
_MILLIONS = re.compile(r"(?<![\d.])\d{4,}000(?![\d.e])")
_EXPONENT = re.compile(r"e\+?(-?)0*(\d+)")


def word_latex(word: str) -> str:
    """Letters and digits: a Greek letter by its name, one letter in italics, and more of them upright."""
    if word in GREEK:
        return rf"{{\{word}}}"
    return word if len(word) == 1 or word.isdecimal() else rf"\text{{{word}}}"


@lru_cache(maxsize=4096)
def name_latex(name: str) -> str:
    """An author's name as a symbol: what follows the first letter or word is its subscript."""
    head, *rest = re.findall(r"[^\W_]+", name) or ["?"]
    prime = "'" * ("prime" in rest)
    rest = [word for word in rest if word != "prime"]
    if head not in GREEK and (match := next(filter(None, (each.fullmatch(head) for each in _JOINED)), None)):
        head, rest = match[1], [match[2], *rest]
    return word_latex(head) + (f"_{{{','.join(map(word_latex, rest))}}}" if rest else "") + prime


def superscript(digits: str) -> str:
    return digits.translate(_SUPERSCRIPTS)


def unit_text(unit: Unit) -> str:
    """A unit as it is printed: lbf·in, in², °."""
    text = re.sub(r"[A-Za-z_]+", lambda name: _UNIT_SIGNS.get(name[0], name[0]), "".join(unit.text.split()))
    text = re.sub(r"([^\W\d]+)\^0\.5(?!\d)", r"√\1", text)
    return re.sub(r"\^(-?\d+)(?![\d.])", lambda power: superscript(power[1]), text).replace("*", "·")


def numerals(shown: str, unit: Unit) -> str:
    """What `Unit.show` gave, without the unit, and with an exponent in place of a run of zeros too long to count."""
    numbers = shown.removesuffix(unit.text).strip()
    return _MILLIONS.sub(lambda whole: f"{int(whole[0]) / 10 ** (len(whole[0]) - 1):.13g}e{len(whole[0]) - 1}", numbers)


def quantity_text(shown: str, unit: Unit) -> str:
    """What `Unit.show` gave, set for reading: a true minus sign, powers of ten, and a unit that stays beside it."""
    numbers = _EXPONENT.sub(lambda power: " × 10" + superscript(power[1] + power[2]), numerals(shown, unit))
    sign = unit_text(unit)
    return (numbers.replace("-", "−") + ("" if sign in ("", "°") else " ") + sign).replace(" ", "\xa0")
