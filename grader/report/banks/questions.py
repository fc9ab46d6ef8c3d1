"""A variant as a question: HTML that needs no style sheet, with its pictures as files."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from markupsafe import Markup, escape

from grader.classroom.course.assignment import Assignment
from grader.errors import GraderError
from grader.language.solution import Solution
from grader.report.drawings.lettering import NOT_XML
from grader.report.markup import prompt
from grader.report.pages import render, statement
from grader.report.worked import worked_solution, worked_text

MAX_FILE_MB = 50
MAKER = "stress-grader"
"""Near the start of each bank, so that a later run may replace it."""

Progress = Callable[[int, int], None]

_FIGURE = re.compile(r"<figure>.*?</figure>", re.DOTALL)
_SVG = re.compile(r"<svg .*?</svg>", re.DOTALL)
_DATA = re.compile(r'(?<=<img src=")data:image/([a-z]+)[\w+]*;base64,((?:[\w+/]{4})*(?:[\w+/]{2}==|[\w+/]{3}=)?)(?=")')
# No text of an author's can hold this, as it is escaped.
_GAP = Markup("<gap>")
_STYLES = {
    "<t[hd]": "padding: 2px 10px; border-bottom: 1px solid #ccc",
    "<img": "max-width: 100%; height: auto",
    "<pre": "white-space: pre; overflow: auto",
}


@dataclass
class Pictures:
    """The files that some HTML refers to, by name. `folder` stands before the name."""

    folder: str
    files: dict[str, bytes] = field(default_factory=dict)

    def taken_from(self, html: str) -> str:
        """Canvas drops SVG that is written into a page, and Moodle's report would run its labels into the text."""
        html = _DATA.sub(lambda data: self._add(base64.b64decode(data[2]), data[1]), html)
        html = _SVG.sub(lambda svg: self._drawing(svg[0]), html)
        for tag, style in _STYLES.items():
            html = re.sub(rf"{tag}(?=[ >])", rf'\g<0> style="{style}"', html)
        return html

    def _add(self, content: bytes, suffix: str) -> str:
        name = f"{hashlib.sha256(content).hexdigest()[:16]}.{suffix}"
        self.files[name] = content
        return f"{self.folder}/{name}"

    def _drawing(self, svg: str) -> str:
        attributes = dict(re.findall(r'([\w-]+)="([^"]*)"', svg.partition(">")[0]))
        *_, across, down = map(float, attributes["viewBox"].split())
        width = round(float(attributes.get("height", down)) * across / down)
        sized = NOT_XML.sub("", svg.replace('width="100%"', f'width="{width}"', 1))
        return (
            f'<img src="{self._add(sized.encode(), "svg")}" width="{width}" alt="{attributes.get("aria-label", "")}">'
        )


def question_pieces(assignment: Assignment, solution: Solution, row: int, code: str, advice: str) -> list[str]:
    """The HTML before, between and after the answer boxes."""
    items = assignment.items_of(solution.problem)
    asks = [(item, prompt(item.ask, solution, row), [_GAP] * (len(item.ask.parts) or 1)) for item in items]
    page = render("question.html", code=code, statement=statement(solution, row), advice=advice, asks=asks)
    return page.replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "").split(_GAP)


def joined(pieces: Sequence[str], gaps: Sequence[str]) -> str:
    return "".join(piece + gap for piece, gap in zip(pieces, [*gaps, ""], strict=True))


def solution_steps(solution: Solution, row: int) -> str:
    """As `explain` prints them. The typeset solution would need its style sheet."""
    return f"<pre>{escape(worked_text(solution, row).rstrip())}</pre>"


def solution_figures(solution: Solution, row: int) -> str:
    sketches = _FIGURE.findall(statement(solution, row))
    return "".join(each for each in _FIGURE.findall(worked_solution(solution, row)) if each not in sketches)


def check_size(size: int) -> None:
    """Questions yet to be written count as much as the last, so that a bank that is too large is refused early."""
    if size > MAX_FILE_MB * 1e6:
        raise GraderError(
            f"this bank would be {size / 1e6:,.0f} MB or more, and the limit is {MAX_FILE_MB} MB; "
            "export fewer variants, or use smaller images"
        )


def add(parent: Element, path: str, text: object = None, /, **attributes: str) -> Element:
    """Each tag of the path goes inside the one before. The last takes the text and the attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text, parent.attrib = None if text is None else str(text), attributes
    return parent


def document(root: Element) -> bytes:
    indent(root, "")
    body = NOT_XML.sub("", tostring(root, "unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {MAKER} -->\n{body}\n'.encode()
