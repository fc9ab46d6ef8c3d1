"""Names, numbers and units as an engineer writes them."""

from __future__ import annotations

import re

from grader.units import Unit

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNIT_SIGNS = {"deg": "°", "degree": "°", "degrees": "°", "degC": "°C", "degF": "°F", "um": "µm", "percent": "%"}
_UNIT_SIGNS |= {"delta_degC": "°C", "delta_degF": "°F", "Nm": "N·m", "Nmm": "N·mm", "kNm": "kN·m"}
_MILLIONS = re.compile(r"(?<![\d.])\d{4,}000(?![\d.e])")
_EXPONENT = re.compile(r"e\+?(-?)0*(\d+)")


def superscript(digits: str) -> str:
    return digits.translate(_SUPERSCRIPTS)


def typeset_numbers(text: str) -> str:
    """With a true minus sign, and powers of ten."""
    return _EXPONENT.sub(lambda power: " × 10" + superscript(power[1] + power[2]), text).replace("-", "−")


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
    numbers, sign = typeset_numbers(numerals(shown, unit)), unit_text(unit)
    return (numbers + ("" if sign in ("", "°") else " ") + sign).replace(" ", "\xa0")
