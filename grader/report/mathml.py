"""LaTeX as MathML that holds nothing but mathematics, whoever wrote it."""

from __future__ import annotations

import base64
import html
import re
from functools import cache, lru_cache
from importlib.resources import files
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

# The converter passes on links, classes and styles, and does not escape text, so its tree is written out here.
_ATTRIBUTES = re.compile(
    r"display(style)?|mathvariant|stretchy|fence|form|accent(under)?|[lr]space|(min|max)size|largeop|movablelimits"
    r"|scriptlevel|linethickness|width|height|depth|columnalign"
)
_CHARACTER = re.compile(r"&#x[0-9A-Fa-f]{1,6};")
_MACRO = re.compile(r"\\(?:[gex]?def|(?:re)?new(?:command|environment)|DeclareMathOperator)(?![A-Za-z])")
_PARTS = {"mfrac": 2, "mroot": 2, "msub": 2, "msup": 2, "msubsup": 3}
_TALL = ("mfrac", "msqrt", "mroot", "mtable", "munderover")
SLOTS = range(0xF0000, 0xFFFFE)
"""Private characters, which can keep a place for text that is filled in later."""


def _space_as_tex_does(tree: Element) -> None:
    """Browsers pad a minus sign as if it subtracted, pad a bracket that might stretch, and pass over words."""
    for row in tree.iter():
        is_low = all(each.tag not in _TALL for each in row.iter())
        before = None
        for element in row:
            text = html.unescape(element.text or "")
            if element.tag == "mo" and text == "−" and before is not None and before.tag == "mo":
                element.set("form", "infix" if _ends_a_term(before) else "prefix")
            elif element.tag == "mo" and text in ("(", ")", "[", "]", "|", "/"):
                element.attrib |= {"lspace": "0", "rspace": "0"} | ({"stretchy": "false"} if is_low else {})
            elif element.tag == "mo" and text in ("max", "min"):
                element.attrib |= {"lspace": "0.1em", "rspace": "0"}
            elif (element.tag == "mtext" and len(text) > 1 and text.isalnum()) or (element.tag, len(element)) == (
                "mrow",
                0,
            ):
                element.tag = "mi"
            before = element


def _lower_primes(tree: Element) -> None:
    """A prime is drawn raised already, and as a superscript would be a speck."""
    for script in [each for each in tree.iter() if each.tag in ("msup", "msubsup") and len(each) == _PARTS[each.tag]]:
        if set(html.unescape(script[-1].text or "x")) <= {"′", "″"}:
            primed = Element("mrow")
            primed[:] = [script[0], script[-1]]
            script.tag, script[:] = "msub" if len(script) == 3 else "mrow", [primed, *script[1:-1]]


def _ends_a_term(operator: Element) -> bool:
    return html.unescape(operator.text or "") in ")]|!%" and operator.get("form") != "prefix"


def _written(element: Element) -> str:
    text = _CHARACTER.sub(lambda code: html.unescape(code[0]), element.text or "")
    if len(element) < _PARTS.get(element.tag, 0):
        raise ValueError("a fraction, a root or a script lacks a part")
    if element.tag == "mtext":  # the converter leaves these in `\text{…}` as they are written
        text = re.sub(r"\\(?=[%&#_$])", "", re.sub(r"\\[,;: ]", "\xa0", text))
    if len(text) == 1 and ord(text) in SLOTS:
        return f"<mtext>{text}</mtext>"
    kept = "".join(f' {key}="{html.escape(value)}"' for key, value in element.items() if _ATTRIBUTES.fullmatch(key))
    return f"<{element.tag}{kept}>{html.escape(text)}{''.join(map(_written, element))}</{element.tag}>"


@lru_cache(maxsize=8192)
def mathml(latex: str, block: bool = False) -> Markup:
    """Raises ValueError for LaTeX that cannot be read."""
    if _MACRO.search(latex):
        raise ValueError("commands cannot be defined here")
    try:
        tree = convert_to_element(latex, display="block" if block else "inline")
    except Exception as error:  # The converter's errors have no common base.
        raise ValueError("its brackets or its commands are incomplete") from error
    _space_as_tex_does(tree)
    _lower_primes(tree)
    return Markup(_written(tree))


def mathml_or_text(latex: str) -> Markup:
    """For a title or a symbol in an author's definition, which is not checked as LaTeX."""
    try:
        return mathml(latex)
    except ValueError:
        return escape(latex)


@cache
def _font_face() -> Markup:
    font = base64.b64encode((files("grader.report") / "fonts" / "maths.woff2").read_bytes()).decode()
    return Markup(f'@font-face {{ font-family: "Page Math"; src: url(data:font/woff2;base64,{font}); }}')


def font_for(page: str) -> Markup:
    """The CSS for a page whose roots, brackets or accents must stretch, which only a maths font can make them do."""
    return _font_face() if re.search(f"<(?:{'|'.join(_TALL)}|mover|munder)[ >]", page) else Markup()
