"""The text of labels. Between dollar signs is a symbol: it is set in italics, and `_` starts its subscript."""

from __future__ import annotations

import re
from functools import lru_cache
from html import escape

from grader.report.notation import typeset_numbers, unit_text
from grader.symbols import GREEK, name_latex
from grader.units import Unit, format_number

SIZE = 14
HEIGHT = 16
_SUBSCRIPT = 0.75
_DROP = 3
_LONGEST = 24
# In ems, a little over Helvetica's, so that a label still fits where a wider face stands in for it.
_WIDTHS = {
    **dict.fromkeys(" .,:;·'′|!()/ijlftrI", 0.33),
    **dict.fromkeys("ABCDEFGHKNOPQRSUVXYZwØ", 0.76),
    **dict.fromkeys("mMW%", 0.92),
}
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def plain(text: str) -> str:
    """Anybody's text, made safe as the content of an element or an attribute."""
    return escape(NOT_XML.sub("", text))


def symbol(name: str) -> str:
    """One of the author's names, with the letter and the subscript that it has in the text."""
    if len(name) > _LONGEST:
        return f"${name[: _LONGEST - 1]}…$"
    return from_latex(name_latex(name)) if name else ""


def from_latex(latex: str) -> str:
    """Of a symbol alone."""
    latex = re.sub(r"\\bar\{(\w)\}", "\\1\u0304", latex)
    text = re.sub(r"\\([A-Za-z]+) ?", lambda command: GREEK.get(command[1], ""), latex)
    return "$" + re.sub(r"[\\{}]", "", text).replace("'", "′") + "$" if text else ""


def numeral(value: float, figures: int = 4) -> str:
    return typeset_numbers(format_number(value, figures)).replace(" ", "")


def amount(value: float, unit: Unit, figures: int = 4, places: int = 0) -> str:
    """An SI value in this unit, with zeros up to this many decimal places."""
    number = numeral(unit.from_si(value), figures)
    if places and re.fullmatch(r"[\d.]+", number):
        whole, _, decimals = number.partition(".")
        number = f"{whole}.{decimals:0<{places}}"
    return f"{number}°" if unit.text in ("deg", "°") else f"{number} {unit_text(unit)}".rstrip()


def _width(text: str) -> float:
    return SIZE * sum(_WIDTHS.get(letter, 0.59 if letter < "\u2e80" else 1.0) for letter in text)


@lru_cache(maxsize=4096)
def typeset(text: str) -> tuple[str, float]:
    """A label's SVG markup, and its width."""
    markup, width, dropped = "", 0.0, False
    for index, run in enumerate(text.split("$")):
        is_symbol = index % 2
        base, _, subscript = run.partition("_") if is_symbol and run.strip("_") == run else (run, "", "")
        if base:
            attributes = ' font-style="italic"' * is_symbol + f' dy="-{_DROP}"' * dropped
            markup += f"<tspan{attributes}>{plain(base)}</tspan>" if attributes else plain(base)
            dropped = False
        if subscript:
            markup += f'<tspan dy="{_DROP}" font-size="{SIZE * _SUBSCRIPT}">{plain(subscript)}</tspan>'
            dropped = True
        width += _width(base) + _SUBSCRIPT * _width(subscript)
    return markup, width


def width_of(text: str) -> float:
    return typeset(text)[1]
