"""What an author's text, or the lettering of a sketch, already tells a student."""

from __future__ import annotations

import html
import math
import re
import unicodedata
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from grader.errors import SpecError
from grader.language.problem import PLACEHOLDER
from grader.units import RATIO, Unit, parse_unit

_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_AS_TYPED = {
    r"data:image/[^\s)]*": "",
    r"\\(?:text|mathrm|operatorname|rm)\b|[${}]|\\[!]": "",
    r"(?:\\[,;: ]|[~\s])+": " ",
    r"\^?\\circ|\\degree": "°",
    r"\\times": "×",
    r"\s*\\cdot\s*|·": "*",
    r"\\%": "%",
    r"[−–]": "-",
    r"(?<=\d)[, ](?=\d{3}(?!\d))(?=000|\d{3}[ .,])": "",
    r"\s*[×x*]\s*10\^\(?(-?\d+)\)?": r"e\1",
    r"(?<![\d.])10\^(-?\d+)": r"1e\1",
    r"(?<=\d) million": "e6",
    r"(?i)\b(problem|question|exercise|homework|chapter|figure|fig\.|part) \d[\d.-]*": r"\1",
}
_NUMBER = re.compile(
    r"(?<![\w.^])(?:M(?=\d))?(?:(\d+) (?=\d+/\d))?(\d+\.?\d*(?:e-?\d+)?|\.\d+)(?(1)/(\d+)|(?:/(\d+)\b)?)"
    r"(?=[ -]?((?:[^\W\d]|[°%])[\w°*/^-]*)?(.{0,12}))"
)
_COUNTS = ("one|single", "two|double|pair|both", "three|triple", "four", "five", "six", "seven", "eight", "nine", "ten")
_SHARES = {0.5: "half", 0.25: "quarter", 1e6: "million"}
_IN_A_SERIES = re.compile(r"\s*(\||(by|×|x|and|to|or|,|\))\s*[-\d.]|\))")


class _Number(NamedTuple):
    """`is_plain` if no unit follows, and `shares_unit` if a table's heading or a later number may have it."""

    value: float
    unit: Unit | None
    is_plain: bool
    shares_unit: bool

    def equals(self, size: float, unit: Unit) -> bool:
        """A compound unit is often put into words, as is the unit of a very small constant."""
        is_close, written = partial(math.isclose, rel_tol=1e-4), abs(unit.from_si(size))
        if self.unit and self.unit.dimension == unit.dimension:
            return is_close(self.unit.to_si(self.value), size)
        if unit.dimension == RATIO and self.is_plain and is_close(self.value, size):
            return True
        is_compound = re.search(r"[/*^]|cycle|rev|deg[CF]|K", unit.text)
        has_unit = is_compound or self.shares_unit or (self.is_plain and written < 1e-3)
        return bool(unit.text and has_unit) and is_close(self.value, written)


@lru_cache(maxsize=1024)
def _unit_or_none(word: str) -> Unit | None:
    """Finding out that a word is no unit takes long, and every student's sheet has the same words."""
    with suppress(SpecError):
        return parse_unit(word) if word and word not in ("a", "at", "as") else None
    return None


@lru_cache(maxsize=1024)
def _typed(text: str) -> str:
    text = _SUPERSCRIPT.sub(lambda power: "^" + power[0], PLACEHOLDER.sub("\ufffc", text))
    text = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    text = re.sub(r"\\[dt]?frac\{(\d+)\}\{(\d+)\}", r" \1/\2", text.replace("{,}", "").replace("⁄", "/"))
    for pattern, replacement in _AS_TYPED.items():
        text = re.sub(pattern, replacement, text)
    return " ".join(text.split())


def lettering_of(svg: str) -> str:
    labels = re.findall(r"<text\b[^>]*>(.*?)</text>", svg, re.DOTALL)
    return html.unescape(" ; ".join(re.sub(r"<[^>]*>", "", label) for label in labels))


class Said:
    """A `{{name}}` counts as no number: its value is another for each student."""

    def __init__(self, text: str) -> None:
        self.text = _typed(text)

    def has(self, pattern: str) -> bool:
        return bool(pattern and re.search(pattern, self.text, re.IGNORECASE))

    def has_name(self, name: str) -> bool:
        """However it is spaced or hyphenated, and with a word between its parts."""
        parts = re.findall(r"[^\W\d_]+|\d+", _typed(name))
        return self.has(r"(?<![^\W_])" + r"(?:[\W_]*|\W\w+\W)".join(parts) + r"s?(?![^\W_])")

    def has_lettering(self, label: str) -> bool:
        """A label may be made and then not drawn. Lengths that stand together share their unit."""
        number, _, unit = _typed(label).partition(" ")
        rest = r"(?!\.?\d)" if unit in ("", "mm", "cm", "m", "in", "ft") else f" ({re.escape(unit)}|per)"
        return not label or self.has(rf"(?<![\d.]){re.escape(number)}{rest}")

    def defines(self, symbol: str) -> bool:
        """Whether the text has an equation for it."""
        return bool(symbol and re.search(rf"(?<![\w\\]){re.escape(_typed(symbol))} ?=", self.text))

    @cached_property
    def _numbers(self) -> list[_Number]:
        found = []
        for match in _NUMBER.finditer(self.text):
            whole, numeral, mixed, below, word, rest = (each or "" for each in match.groups())
            unit = _unit_or_none(word)
            # "1.28 in bending" is no length.
            is_plain = unit is None or (word == "in" and bool(re.match(r" (bend|tens|tors|shear|comp|the|each)", rest)))
            values = [float(numeral)]
            if divisor := float(mixed or below or 0):
                values += [float(whole or 0) + values[0] / divisor, divisor]
            found += [_Number(value, unit, is_plain, bool(_IN_A_SERIES.match(word + rest))) for value in values]
        return found

    def has_amount(self, value: float, unit: Unit, of: str = "") -> bool:
        return self.mentions(value, unit, of) > 0

    def mentions(self, value: float, unit: Unit, of: str = "") -> int:
        """`value` is in SI, and its sign is for words to give. A count in words must stand near what it is `of`."""
        written = abs(unit.from_si(value))
        in_words = _SHARES.get(written, "") if unit.dimension == RATIO else ""
        stems = "|".join(word[:4] for word in re.findall(r"[a-z]{4,}", of.lower()) if word != "number")
        if not unit.text and stems and written in range(1, len(_COUNTS) + 1):
            in_words = rf"\b({_COUNTS[int(written) - 1]})\W+(\w+\W+){{0,2}}({stems})"
        return sum(number.equals(unit.to_si(written), unit) for number in self._numbers) + self.has(in_words)
