"""Markdown as an engineer writes it: a star between two terms multiplies, and mathematics is not Markdown's to read."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from grader.report.mathml import SLOTS

SLOT = f"[{chr(SLOTS[0])}-{chr(SLOTS[-1])}]"
_NUMBER = rf"(?:\d|{SLOT})"
_TERM = rf"(?:[^\W_]|{SLOT}|[°%])"
_WITHIN = r"(?:(?!\n\s*\n)[^$\\]|\\.)"  # one character of mathematics, which never crosses a blank line
_SOON = rf"{_WITHIN}{{0,300}}?"  # or each bracket that is never closed would read all the rest
_NOT_MARKDOWN = re.compile(
    rf"""(?<!`)(?P<ticks>`+)(?!`).*?(?<!`)(?P=ticks)(?!`)          # code
    | \]\((?>[^\s()]+?\.[A-Za-z])[^\s()]*+\)                       # an address
    | \\\((?P<round>(?={_SOON}(?:\\[A-Za-z]|[_^=]))(?:(?!\\[()]){_WITHIN})++|[A-Za-z])\\\)
    | \\\[(?P<square>(?={_SOON}(?:\\[A-Za-z]|=))(?:(?!\\[][]){_WITHIN})++)\\\]
    | \\.
    | \$\$(?P<block>(?:[^$\\]|\\.)++)\$\$
    | \$(?={_NUMBER}{_WITHIN}*+(?:\$\d|(?<=[\s(–-])\$(?:[\w\\]|{SLOT})))  # money: "$5 or $8"
    | (?<=\d)\$(?=[\s.,;)]{_WITHIN}*+(?<=\d)\$)                    # "5$ or 8$"
    | \$(?P<inline>{_WITHIN}++)\$
    | (?<=[^\s:.]\n)[ ]*(?P<sign>(?:[-+*]|>=?)(?=[ ]?{_NUMBER}))   # a sentence that is wrapped before a sign""",
    re.VERBOSE | re.DOTALL,
)
# `*n*th` is emphasis all the same.
_BETWEEN_TERMS = re.compile(rf"(?<={_TERM}|[)\]}}'′])(?<!\s\*\w)(?<!^\*\w)(\*+|_+)(?={_TERM}|[(\[{{√]|[-−.]\d)")
_BULLET = re.compile(r"^ *[-+*] ", re.MULTILINE)


class Formula(NamedTuple):
    written: str
    latex: str
    is_block: bool


def _operator(state: StateInline, silent: bool) -> bool:
    if not (run := _BETWEEN_TERMS.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.pending += run[0]
    state.pos = run.end()
    return True


class _Parser(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        """`F[N](t)` and `[1]: Shigley` are no links."""
        return super().validateLink(url) and bool(re.search(r"^\w+:|^[#/]|\.[A-Za-z]", url))


@cache
def parser() -> MarkdownIt:
    markdown = _Parser("commonmark", {"html": False}).enable("table")
    markdown.inline.ruler.before("emphasis", "operator", _operator)
    return markdown


def set_aside(text: str, slots: Iterator[int]) -> tuple[str, dict[str, Formula]]:
    """The text for Markdown to read, and the formulas that were taken out of it, by the slot left in their place."""
    formulas, has_list = {}, len(_BULLET.findall(text)) > 1

    def replacement(found: re.Match[str]) -> str:
        kind = found.lastgroup
        if kind == "sign" and not (has_list and found[kind] in "-+*"):
            return f"\\{found[kind]}"
        if kind is None or kind in ("ticks", "sign"):
            return found[0]
        latex = re.sub(r"(?<!\\)%", r"\\%", found[kind])  # nobody means a comment by `90%`
        formulas[slot := chr(next(slots))] = Formula(found[0], latex, kind in ("block", "square"))
        return slot

    if re.match(r".*\n +\S", text):  # it starts beside the quotes and goes on indented, which would make it code
        text = inspect.cleandoc(text)
    return _NOT_MARKDOWN.sub(replacement, text), formulas


def every(tokens: Sequence[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from every(token.children or ())


def overlong_rows(text: str, tokens: Sequence[Token]) -> Iterator[str]:
    """The rows of tables that have more cells than their heading, which Markdown drops."""
    lines = text.split("\n")
    for start, end in (token.map for token in tokens if token.type == "table_open" and token.map):
        cells = {line: len(re.split(r"(?<!\\)\|", line.strip().strip("|"))) for line in lines[start:end]}
        yield from (line for line, count in cells.items() if count > cells[lines[start]])
