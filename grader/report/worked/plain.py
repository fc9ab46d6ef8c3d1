"""LaTeX as one line of plain text, for a terminal."""

from __future__ import annotations

import html
import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from grader.report.notation import superscript

_SPACED = set("+−=<>≤≥≠≈×·⋅⇒/")


def _outline(text: str) -> str:
    while (shorter := re.sub(r"\([^()]*\)|\|[^|()]*\|", "□", text)) != text:
        text = shorter
    return text


def _grouped(text: str) -> str:
    """In brackets, unless it is one word, one quantity or one bracket already."""
    return text if re.fullmatch(r"[\w.,′]+|[\d.]+\xa0[^\W\d]+|√?□[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]*", _outline(text)) else f"({text})"


def _fraction(above: str, below: str) -> str:
    return f"{f'({above})' if re.search(' [+−/] ', _outline(above)) else above} / {_grouped(below)}"


def _row(element: Element) -> str:
    text, pieces = "", [_text(child) for child in element]
    for child, piece, following in zip(element, pieces, [*pieces[1:], ""], strict=False):
        if (
            child.tag == "mfrac" and (text[-1:].isalpha() or following not in ("", ")", "|", ",", "]", "⌉", *_SPACED))
        ) or (child.tag == "mfrac" and piece.startswith("−") and text.rstrip().endswith(("+", "−"))):
            piece = f"({piece})"
        starts = (
            not text.strip()
            or text.rstrip().endswith(("(", "[", ",", *_SPACED))
            or (text.count("|") % 2 and text[-1] == "|")
        )
        if piece in _SPACED and not (piece == "−" and starts):
            piece = f" {piece} "
        elif child.tag == "mtext" and re.search(r"\d $", text):
            text = text[:-1] + "\xa0"  # a unit, which is of one piece with its number
        elif piece == ",":
            piece = ", "
        elif child.tag == "mi" and re.fullmatch("[A-Z]{2,3}", "".join(pieces)):
            pass  # the name of a member
        elif (text[-1:].isalnum() or text[-1:] == ")") and piece[:1].isalnum():
            piece = " " + piece
        text += piece
    return re.sub(r" +", " ", text).replace("( ", "(").strip()


def _raised(exponent: str) -> str:
    if exponent in ("∘", "′", "″", "*"):
        return exponent.replace("∘", "°")
    whole = exponent.replace("−", "-")
    return superscript(whole) if re.fullmatch(r"-?\d+", whole) else "^" + _grouped(exponent)


def _text(element: Element) -> str:
    if element.tag == "mspace":
        return " "
    if len(element) and all(child.get("mathvariant") == "italic" for child in element):
        return "".join(map(_text, element))  # one name, such as AB
    if element.tag not in ("mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "mover"):
        return _row(element) if len(element) else html.unescape(element.text or "").replace("\xa0", " ")
    if element.tag == "msqrt":
        return f"√({_row(element)})"
    first, *rest = map(_text, element)
    if element.tag == "mfrac":
        return _fraction(first, rest[0])
    if element.tag == "mroot":
        return f"{_grouped(first)}^(1/{rest[0]})"
    if element.tag == "mover":
        return first + ("\u0302" if rest[0] in "^ˆ" else "\u0304")
    if first == "∫" and len(rest) == 2:
        return f"∫[{rest[0]} to {rest[1]}] "
    lowered = "_" + rest.pop(0).replace(" ", "") if element.tag != "msup" else ""
    return first + lowered + (_raised(rest[0]) if rest else "")


def plain(latex: str) -> str:
    """What an author wrote that is no LaTeX stays as it is."""
    try:
        text = _text(convert_to_element(latex))
    except Exception:  # The converter's errors have no common base, and it lets a fraction lack a part.
        return latex
    return text.replace("\xa0", " ").replace("∑ ", "Σ").replace("∑", "Σ")
