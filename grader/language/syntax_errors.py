"""A parser's complaint, in an engineer's words."""

from __future__ import annotations

import re

import lark

from grader.errors import Diagnostic, Span, suggest
from grader.units.spellings import unit_names

KEYWORDS = (
    "problem",
    "text",
    "given",
    "let",
    "point",
    "body",
    "support",
    "load",
    "element",
    "unknown",
    "require",
    "ask",
    "use",
    "define",
    "withhold",
)

_FORMS = {
    "problem": 'problem "Title" units US tolerance 2 % id "name"',
    "text": 'text """…"""',
    "given": "given F = 400 lbf vary 300 .. 500 step 20",
    "let": "let name = expression",
    "point": "point A = (3, 0, 0) in",
    "body": "body shaft = bar(A, B, section = circle(d))",
    "support": "support bearing(B)",
    "load": "load force(A, -F * y)",
    "element": "element e = critical(shaft)",
    "unknown": "unknown T [N] where a == b",
    "require": "require a > b",
    "ask": 'ask name [unit] = expression "Prompt" points 2 tolerance 1 %',
    "withhold": "withhold Sy, Kt",
    "use": 'use "springs.prob"',
    "define": 'define name(d [mm], F [N] = 0 N) "Title"`, then indented lines such as `let k [N/mm] = F / d "Rate"',
}
_CLAUSES = {
    "problem": ("units", "tolerance", "id"),
    "given": ("vary", "step"),
    "unknown": ("where", "between"),
    "ask": ("points", "tolerance", "unsigned", "exact", "modulo", "accept", "expect", "mistake", "credit"),
    "define": ("let", "require", "warn", "gives", "mistake", "symbol", "unsigned", "optional"),
}
_WORD = re.compile(r'\w+|"[^"\n]*"|\S')
_COMMENT_OR_STRING = re.compile(r'("(?:[^"\\\n]|\\.)*")|#[^\n]*')


def _word_at(statement: Span, offset: int) -> Span:
    match = _WORD.search(statement.text, offset)
    start, end = match.span() if match else (offset, offset + 1)
    return Span(statement.source, statement.start + start, statement.start + end)


def _not_a_statement(found: Span, statement: Span) -> Diagnostic:
    help = suggest(found.text, KEYWORDS, "a statement starts with one of: " + ", ".join(KEYWORDS))
    if found.text.startswith('"') or any(found.text in clauses for clauses in _CLAUSES.values()):
        help = "to continue the statement above, indent this line"
    elif re.match(r"\w+\s*=", statement.text):
        help = f"write `let {found.text} = …`, or `given {found.text} = …` for an input"
    return Diagnostic(f"`{found.text[:40]}` does not start a statement", found, help)


def explain(error: lark.UnexpectedInput, statement: Span) -> Diagnostic:
    first = _word_at(statement, 0)
    keyword = first.text
    if keyword not in KEYWORDS:
        return _not_a_statement(first, statement)
    form = f"the form is `{_FORMS[keyword]}`"
    if isinstance(error, lark.UnexpectedToken) and error.token.type == "$END":
        code = _COMMENT_OR_STRING.sub(lambda match: match[1] or " " * len(match[0]), statement.text).rstrip()
        end = statement.start + len(code)
        return Diagnostic("this statement stops short", Span(statement.source, end - 1, end), form)
    found = _word_at(statement, error.pos_in_stream or 0)
    before = statement.source.text[max(statement.start, found.start - 80) : found.start]
    clauses = _CLAUSES.get(keyword, ())
    if (previous := re.search(r"[\d)\]]\s+([^\W\d]+)\s+$", before)) and previous[1] not in unit_names():
        # It was read as a unit, so the parser stumbled only on what follows it.
        start = found.start - len(before) + previous.start(1)
        if previous[1] not in clauses and (help := suggest(previous[1], clauses)):
            return Diagnostic(
                f"`{previous[1]}` is not expected here", Span(found.source, start, start + len(previous[1])), help
            )
    if found.text == '"':
        return Diagnostic("this text has no closing quote", found, 'text of several lines goes between """ and """')
    return Diagnostic(f"`{found.text[:40]}` is not expected here", found, _advice(found.text, before, clauses) or form)


def _advice(word: str, before: str, clauses: tuple[str, ...]) -> str:
    if word in KEYWORDS and word not in clauses and re.search(r"\n\s+$", before):
        return "an indented line continues the statement above; a new statement starts at the left margin"
    if word in "“”„‘’'":
        return 'text goes in straight double quotes: "…"'
    if word == "=" and re.search(r"\b(where|require|solve)\b", before):
        return "a condition compares with `==`"
    if word == "*" and before.endswith("*"):
        return "a power is written with `^`"
    if word == "," and before[-1:].isdigit():
        return "write a number with a decimal point, and without separators between thousands"
    if word == ",":
        return "clauses follow one another without commas"
    if word in (")", "]"):
        return "check that the brackets pair up, and that nothing is missing before this one"
    if word not in clauses and len(word) > 3 and (nearest := suggest(word, clauses)):
        return nearest
    if word in unit_names() and word != "1":
        return "a unit directly follows a number, on the same line, and holds no spaces: `12 N*m`"
    if (
        re.match(r"[\w(]", word)
        and re.search(r"[\w)]\s*$", before)
        and re.search(r"[=(]", before)
        and word not in clauses
    ):
        return "an operator or a comma may be missing before it"
    return ""
