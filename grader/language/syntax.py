"""From text to trees: split a spec into statements, and parse each, so that one fault hides no other."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import lark

from grader.errors import Diagnostic, Source, Span, SpecError, spec_error
from grader.language.parser import spec_parser
from grader.language.syntax_errors import KEYWORDS, explain
from grader.units.spellings import NAME_LIKE, spec_meaning

MAX_NESTING = 100
MAX_ERRORS = 50
_MOST_OPEN_PER_LEVEL = 20  # unfinished rules, such as the `a or b and c < d + e *` before a bracket

_OUTLINE = re.compile(r'"""[\s\S]*?"""|(""")|"(?:[^"\\\n]|\\.)*"|#[^\n]*|([(\[])|([)\]])|(\n)(?=[^\s#])')
_NEXT_STATEMENT = re.compile(rf"\n(?=(?:{'|'.join(KEYWORDS)})[ \t]+[\w\"])")
_FIRST_WORD = re.compile(r"^[^\S\n]*([^\s#])", re.MULTILINE)
_NESTS = {"group", "list", "call", "unary", "power", "attribute"}


@dataclass(frozen=True)
class Tree:
    """`kind` is a rule of the grammar, or `token`. `text` is a token's, a name's or a string's."""

    kind: str
    span: Span
    children: tuple[Tree, ...] = ()
    text: str = ""
    unit: Tree | None = None

    def all(self, kind: str) -> list[Tree]:
        return [child for child in self.children if child.kind == kind]

    def clause(self, kind: str) -> Tree | None:
        """One that may be given only once."""
        found = self.all(kind)
        if len(found) > 1:
            raise spec_error(f"`{kind}` is given twice", found[1].span)
        return found[0] if found else None

    def in_call(self, call: Span) -> Tree:
        """A copy whose every place says which call of a definition it is part of."""
        children, unit = tuple(child.in_call(call) for child in self.children), self.unit and self.unit.in_call(call)
        return Tree(self.kind, Span(self.span.source, self.span.start, self.span.end, call), children, self.text, unit)

    def walk(self) -> Iterator[Tree]:
        stack = [self]
        while stack:
            tree = stack.pop()
            yield tree
            stack += reversed(tree.children)


def _statement_end(source: Source, start: int) -> int:
    """Raises where a bracket or a text is left open."""
    opened: list[int] = []
    for match in _OUTLINE.finditer(source.text, start):
        unclosed, opening, closing, newline = match.groups()
        if unclosed:
            raise spec_error('this text is never closed by """', Span(source, *match.span()))
        if opening:
            opened.append(match.start())
            if len(opened) > MAX_NESTING:
                raise _too_deep(Span(source, *match.span()))
        elif closing:
            del opened[-1:]
        elif newline and not opened:
            return match.start()
        elif newline and _NEXT_STATEMENT.match(source.text, match.start()):
            break
    if opened:
        raise spec_error("this bracket is never closed", Span(source, opened[-1], opened[-1] + 1))
    return len(source.text)


def _too_deep(span: Span) -> SpecError:
    return spec_error(f"this is nested more than the limit of {MAX_NESTING} deep", span, "name its parts with `let`")


def parse(source: Source) -> tuple[list[Tree], list[Diagnostic]]:
    """A statement that cannot be read comes back as `broken`, with the name that it seems to define as its text."""
    statements: list[Tree] = []
    errors: list[Diagnostic] = []
    position = 0
    while (first := _FIRST_WORD.search(source.text, position)) and len(errors) < MAX_ERRORS:
        start = first.start(1)
        try:
            position = _statement_end(source, start)
            statements.append(_parse_statement(Span(source, start, position)))
        except SpecError as error:
            errors += error.diagnostics
            if position <= start:
                following = _NEXT_STATEMENT.search(source.text, start)
                position = following.start() if following else len(source.text)
            named = re.compile(r"\w+\s+(\w+)").match(source.text, start)
            statements.append(Tree("broken", Span(source, start, position), text=named[1] if named else ""))
    return _with_units(statements, errors), errors


def _parse_statement(span: Span) -> Tree:
    parser, dots, token = spec_parser().parse_interactive(span.text), 0, None
    try:
        # Watched token by token, so that a megabyte of minus signs is refused at once and not after it is parsed.
        for token in parser.iter_parse():
            dots = dots + (token == ".") if token.type in ("DOT", "NAME") else 0
            if max(dots, len(parser.parser_state.state_stack) // _MOST_OPEN_PER_LEVEL) > MAX_NESTING:
                start = span.start + (token.start_pos or 0)
                raise _too_deep(Span(span.source, start, start + 1))
        return _convert(parser.feed_eof(token), span, 0)  # type: ignore[no-untyped-call]
    except lark.UnexpectedInput as error:
        raise SpecError(explain(error, span)) from None


def _convert(node: lark.Tree[lark.Token] | lark.Token, whole: Span, depth: int) -> Tree:
    if isinstance(node, lark.Token):
        end = whole.start + (node.end_pos or 0)
        text = node.strip().replace("−", "-") if node.type != "STRING" else str(node)
        return Tree("unit" if node.type == "UNIT" else "token", Span(whole.source, end - len(text), end), text=text)
    kind = str(node.data)
    span = Span(whole.source, whole.start + node.meta.start_pos, whole.start + node.meta.end_pos)
    depth += kind in _NESTS
    if depth > MAX_NESTING + 2:
        raise _too_deep(span)
    children = [_convert(child, whole, depth) for child in node.children]
    unit = children.pop() if children and children[-1].kind == "unit" else None
    if kind in ("binding", "action"):
        return Tree(children[0].text, span, tuple(children[1:]))
    if kind in ("name", "number"):
        return Tree(kind, span, text=children[0].text, unit=unit)
    if kind == "string":
        text = children[0].text
        return Tree(kind, span, text=text[3:-3] if text.startswith('"""') else text[1:-1].replace('\\"', '"'))
    if kind == "stated_unit":
        return Tree(kind, span, text=children[0].text[1:-1])
    return _tidied(Tree(kind, span, tuple(children), unit=unit))


def _tidied(tree: Tree) -> Tree:
    first, last = (tree.children[0], tree.children[-1]) if tree.children else (tree, tree)
    if tree.kind == "group" and len(tree.children) == 1 and not tree.unit:
        return first if first.kind != "number" else replace(first, span=tree.span)
    # The sign belongs to the number, or -40 degF would be the negative of a temperature in kelvin.
    if tree.kind == "unary" and first.text == "-" and last.kind == "number" and not last.text.startswith("-"):
        return replace(last, span=tree.span, text="-" + last.text)
    # An exponent never has a unit, so in 10^6 psi the unit can only be meant for the power.
    if tree.kind == "power" and first.kind == "number" and last.unit and not first.unit:
        return Tree("group", tree.span, (replace(tree, children=(first, replace(last, unit=None))),), unit=last.unit)
    return tree


def _with_units(statements: list[Tree], errors: list[Diagnostic]) -> list[Tree]:
    """Settles the words that may be a unit or a name. One that the file uses as a name anywhere else is a name."""
    trees = [tree for statement in statements for tree in statement.walk()]
    divisors = {id(_base(tree.children[index])) for tree in trees for index in _unit_divisors(tree)}
    names = {tree.text for tree in trees if tree.kind in ("name", "broken") and id(tree) not in divisors}
    for unit in (tree.unit for tree in trees if tree.unit):
        for word in names.intersection(NAME_LIKE.findall(unit.text)):
            help = f"to multiply by it, write ` * {word}` with spaces; for the unit, use another of its spellings"
            errors.append(Diagnostic(f"`{word}` is both a unit and a name in this spec", unit.span, help))
    # An argument's name or an attribute's, as in `column(K = 2)` and `post.K`, is no value to divide by.
    others = divisors | {
        id(tree.children[tree.kind == "attribute"]) for tree in trees if tree.kind in ("named", "attribute")
    }
    names = {tree.text for tree in trees if tree.kind in ("name", "broken") and id(tree) not in others}
    return [_joined(statement, names) for statement in statements] if divisors else statements


def _base(tree: Tree) -> Tree:
    return tree.children[0] if tree.kind == "power" and tree.children[1].kind == "number" else tree


def _unit_divisors(tree: Tree) -> Iterator[int]:
    """The places in a product of what looks like a unit under a number: `12e-6 / degC`, `3 / m^2 / s`."""
    numerical = False
    for index in range(0, len(tree.children), 2) if tree.kind == "product" else ():
        factor, base = tree.children[index], _base(tree.children[index])
        if numerical and tree.children[index - 1].text == "/" and base.kind == "name" and spec_meaning(base.text):
            yield index
        else:
            numerical = base.kind == "number" or (
                factor.kind in ("list", "group") and all(each.kind == "number" for each in factor.children)
            )


def _joined(tree: Tree, names: set[str]) -> Tree:
    """With each such divisor made part of its number's unit."""
    children: list[Tree] = []
    divisors = set(_unit_divisors(tree))
    for index, child in enumerate(tree.children):
        if index in divisors and _base(child).text not in names and _base(children[-2]).kind != "name":
            number = children[-2]
            text = f"{number.unit.text if number.unit else 1}/{child.span.text}"
            unit = Tree("unit", (number.unit or children[-1]).span.through(child.span), text=text)
            number = Tree("group", number.span, (number,)) if number.kind == "power" else number
            children[-2:] = [replace(number, span=number.span.through(child.span), unit=unit)]
        else:
            children.append(_joined(child, names))
    return children[0] if tree.kind == "product" and len(children) == 1 else replace(tree, children=tuple(children))
