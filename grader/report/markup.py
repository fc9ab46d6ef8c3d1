"""An author's words as HTML: Markdown with mathematics, one student's numbers, and the images beside the spec."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from markupsafe import Markup, escape

from grader.errors import Diagnostic, GraderError, Span, SpecError
from grader.files import read_bytes
from grader.language.problem import PLACEHOLDER, Ask, Problem
from grader.language.solution import Solution
from grader.report import markdown
from grader.report.mathml import SLOTS, mathml
from grader.report.notation import quantity_text, unit_text
from grader.symbols import is_word, name_latex

__all__ = ["problem_text", "prompt", "symbol", "text_faults", "unit_text", "with_name"]

MAX_IMAGE_MB = 10
_IMAGE_TYPES = {
    "image/png": rb"\x89PNG",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8",
    "image/webp": rb"RIFF....WEBP",
    "image/svg+xml": rb"(\xef\xbb\xbf)?\s*<(\?xml|!--|!DOCTYPE svg|(?=svg)).*?svg",
}
_SLOT = re.compile(markdown.SLOT)
_COMMAND = re.compile(r"\\[A-Za-z]+")
_LATEX_HELP = r"it is LaTeX, as in `$\frac{a}{b}$`; for a dollar sign write `\$`"
# A browser may break a line on either side of mathematics, which would strand a bracket or a full stop.
_INLINE_MATH = r'<math[^>]* display="inline"(?:(?!</math>).)*+</math>'
_PUNCTUATED = re.compile(rf"\({_INLINE_MATH}[.,;:?!)]*|{_INLINE_MATH}[.,;:?!)]+")


class _Prepared(NamedTuple):
    """The HTML that all students share, with a slot for each `{{name}}`, and the names in the order of the slots."""

    page: str
    names: list[str]
    doubts: list[Diagnostic]


def _fault(problem: Problem, written: str, message: str, help: str, severity: str = "warning") -> Diagnostic:
    """Points at the first place where the spec has what was `written`."""
    piece = max(re.split(rf"{_SLOT.pattern}|\n", written), key=len).strip()
    start = max(problem.source.text.find(piece), 0)
    return Diagnostic(message, Span(problem.source, start, start + len(piece)), help, severity=severity)


def _refusal(problem: Problem, written: str, message: str, help: str) -> SpecError:
    return SpecError(_fault(problem, written, message, help, "error"))


def _image(problem: Problem, address: str) -> str:
    """The file as a data URI, so that a page needs nothing beside it."""
    if address.startswith("data:image/"):
        return address
    name, folder = unquote(address), problem.path.parent.resolve()
    help = "put the file in the spec's folder, and name it as in `![The shaft](shaft.png)`"
    if re.match(r"[A-Za-z][\w+.-]+:|//", name):
        raise _refusal(problem, name, f"the image `{name}` is not a file, and pages load nothing from outside", help)
    try:
        path = (folder / Path(name.replace("\\", "/"))).resolve()
        found = path.is_relative_to(folder) and path.is_file()
    except (OSError, ValueError, RuntimeError):
        found = False
    if not found:
        raise _refusal(problem, name, f"there is no image `{name}` in the spec's folder", help)
    try:
        data = read_bytes(path, MAX_IMAGE_MB, "image")
    except GraderError as error:
        raise _refusal(problem, name, str(error), "save a smaller or a readable copy") from None
    for kind, start in _IMAGE_TYPES.items():
        if re.match(start, data[:4096], re.DOTALL):
            return f"data:{kind};base64,{base64.b64encode(data).decode()}"
    raise _refusal(problem, name, f"`{name}` is not an image that pages can show", "save it as PNG, JPEG or SVG")


def _mathematics(problem: Problem, formula: markdown.Formula, inline: bool) -> Markup:
    # A power belongs to the whole quantity, not to its unit.
    latex = re.sub(rf"({_SLOT.pattern})\s*\^", r"(\1)^", formula.latex)
    try:
        return mathml(latex, block=formula.is_block and not inline) if latex.strip() else Markup()
    except ValueError as error:
        raise _refusal(problem, formula.written, f"this mathematics cannot be set: {error}", _LATEX_HELP) from None


def _misset(problem: Problem, formula: markdown.Formula, typeset: str) -> Iterator[Diagnostic]:
    """The converter refuses little: it prints a command that it does not know, and passes over a brace."""
    if unknown := _COMMAND.search(typeset):
        message = f"`{unknown[0]}` cannot be set here, and students will see it as it is written"
        yield _fault(problem, formula.written, message, r"use plain LaTeX, as in `$5\,\mathrm{kN}$`")
    braces = re.sub(r"\\.", "", formula.latex)
    if braces.count("{") != braces.count("}"):
        yield _fault(problem, formula.written, "the braces of this mathematics do not pair up", _LATEX_HELP)


@lru_cache(maxsize=1024)
def _prepared(problem: Problem, text: str, inline: bool) -> _Prepared:
    names = list(dict.fromkeys(PLACEHOLDER.findall(text)))
    text = PLACEHOLDER.sub(lambda match: chr(SLOTS[names.index(match[1])]), _SLOT.sub("\ufffd", text))
    text, formulas = markdown.set_aside(text, iter(SLOTS[len(names) :]))
    typeset = {slot: _mathematics(problem, formula, inline) for slot, formula in formulas.items()}
    doubts = [doubt for slot, formula in formulas.items() for doubt in _misset(problem, formula, typeset[slot])]
    parser = markdown.parser()
    tokens = parser.parseInline(text) if inline else parser.parse(text)
    for row in markdown.overlong_rows(text, tokens):
        message = "this row has more cells than the table's heading, and the last are left out"
        doubts.append(_fault(problem, row, message, r"give each column a heading; for a bar write `\|`"))
    for token in markdown.every(tokens):
        if token.type == "image":
            token.attrs["src"] = _image(problem, str(token.attrs["src"]))
        elif alignment := token.attrs.pop("style", None):
            token.attrs["class"] = str(alignment).removeprefix("text-align:")
        elif token.type == "text" and (stray := re.search(rf"{_COMMAND.pattern}|\$(?=[A-Za-z])\w+", token.content)):
            message = f"`{stray[0]}` is outside mathematics, and students will see it as it is written"
            doubts.append(_fault(problem, stray[0], message, "put a `$` at each end of the mathematics"))

    def restored(found: re.Match[str]) -> str:
        """Inside a tag, as in an image's description, mathematics can only be text."""
        if found[0] in typeset:
            return typeset[found[0]]
        return found[0].translate({ord(slot): escape(formula.written) for slot, formula in formulas.items()})

    page = re.sub(
        rf"<[^>]*{_SLOT.pattern}[^>]*>|{_SLOT.pattern}", restored, parser.renderer.render(tokens, parser.options, {})
    )
    page = _PUNCTUATED.sub(r'<span class="unbroken">\g<0></span>', page)
    page = page.replace("<table>", '<div class="scroll"><table>').replace("</table>", "</table></div>")
    return _Prepared(page, names, doubts)


def text_faults(problem: Problem) -> Iterator[Diagnostic]:
    """Errors for the text and the prompts that cannot be set, and warnings for those that will not look as meant."""
    for text, inline in [(problem.text, False), *((ask.prompt, True) for ask in problem.asks.values())]:
        try:
            yield from _prepared(problem, text, inline).doubts
        except SpecError as error:
            yield from error.diagnostics


def _filled(text: str, solution: Solution, row: int, inline: bool) -> Markup:
    problem = solution.problem
    page, names, _ = _prepared(problem, text, inline)
    values = {
        chr(slot): escape(
            quantity_text(solution.shown(name, row), (problem.givens.get(name) or problem.shown[name]).unit)
        )
        for slot, name in zip(SLOTS, names, strict=False)
    }
    return Markup(_SLOT.sub(lambda slot: values.get(slot[0], ""), page))


def problem_text(text: str, solution: Solution, row: int = 0) -> Markup:
    """Markdown with one variant's numbers. Raw HTML is shown as text."""
    return _filled(text, solution, row, inline=False)


def prompt(ask: Ask, solution: Solution, row: int = 0) -> Markup:
    """What an ask asks for, to stand within a line: its prompt, or else its name."""
    return _filled(ask.prompt, solution, row, inline=True) if ask.prompt.strip() else symbol(ask.name)


def with_name(asked: Markup, ask: Ask) -> Markup:
    """An ask's `prompt` and its symbol, unless the prompt has that already. A name that is a word goes in brackets."""
    if not ask.prompt.strip():
        return asked
    if not is_word(ask.name):
        if _letters(symbol(ask.name)) in (_letters(each).partition("=")[0] for each in re.findall(_INLINE_MATH, asked)):
            return asked
        return asked + "," * (not ask.prompt.endswith("?")) + " " + symbol(ask.name)
    is_repeated = re.search(rf"(?i)\b{re.escape(ask.name.replace('_', ' '))}\b", ask.prompt)
    return asked if is_repeated else Markup('{} <span class="unbroken">({})</span>').format(asked, symbol(ask.name))


def _letters(mathematics: str) -> str:
    return re.sub("<[^>]*>", "", mathematics)


def symbol(name: str) -> Markup:
    """An author's name set as mathematics."""
    return mathml(name_latex(name))
