"""Filling a LaTeX formula's `#1`, `#2`, with the brackets that each place needs and no others."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from grader.symbols import GREEK

SLOT = re.compile(r"#(\d+)")

_TOKEN = re.compile(r"\\(?:left|right)(?![a-z])(?:\\[A-Za-z]+|\\?.)|\\text\{[^{}]*\}|\\[A-Za-z]+|\\.|#\d+|\S")
_LOGIC = {r"\text{ and }", r"\text{ or }", r"\text{not }"}
_SEPARATORS = {
    "",
    "+",
    "-",
    ",",
    "=",
    "<",
    ">",
    r"\le",
    r"\ge",
    r"\ne",
    r"\approx",
    r"\quad",
    r"\lbrack",
    r"\rbrack",
    *_LOGIC,
}
_ATOM = re.compile(r"[\d.]+|(\\text\{[^{}]*\}|\\[A-Za-z]+|\w|□)(_(□|\w))?")
_DIVISOR = re.compile(rf"({_ATOM.pattern})'*(\^(□|\w))?|\\sqrt□")
_SUBSCRIPT_WORD = re.compile(r"(?<![\\A-Za-z])(?![xyz]+\b)[A-Za-z]{2,}")
_LONG_BRACKET = re.compile(r"\\left\[([^][]*)\\right\](?!\^)")
_SYMBOL = re.compile(
    r"(?P<letter>[^_/'^]+)(?P<prime>'*)(_(?P<index>\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|\w))?(?P<rest>'*|\^[^_/]*)"
)
_QUANTITY = re.compile(r"[\d.]+\\,\\text\{[^\W\d]+\}")
_LONG_LOGARITHM = re.compile(r"\s*\\ln\s*\\left\(\s*\\frac.{120}")
_BRACE = re.compile(r"\\.|[{}]")
_STACK = re.compile(r"(?:\\frac|\^)(?=\{)")
_WHOLE = re.compile(r"\s*(?P<sign>-?)\s*\\(?P<kind>frac|sqrt)(?=\{)")
_UNSEEN = re.compile(r"\\[A-Za-z]+|\\.|[{}\s^_]")
_WIDEST = 54  # characters
_HAS_UNIT = re.compile(r"\d(\^□)?\\,\\(text|sqrt)|\\circ|\\times|\\%")
# The dot stays after a word and before a number, where nothing else would part the two factors.
_DOT = re.compile(
    r"(?P<word>\\text\{[^{}]*\}(?:_\{(?:[^{}]|\{[^{}]*\})*\})? *)?\\cdot *"
    rf"(?=\{{*(?:(?P<bracket>\\left\()|[^\W\d]|\\(?:sqrt|sin|cos|tan|ln|{'|'.join(GREEK)})))"
)


def _opens(token: str) -> bool:
    return token in ("{", "(", "[") or (token.startswith(r"\left") and token != r"\leftarrow")


def _closes(token: str) -> bool:
    return token in ("}", ")", "]") or (token.startswith(r"\right") and token != r"\rightarrow")


def _top_level(latex: str) -> Iterator[tuple[int, str]]:
    """The tokens outside all brackets, each with where it starts. A whole bracket is one token, □."""
    depth = 0
    for match in _TOKEN.finditer(latex):
        if not depth:
            yield match.start(), "□" if _opens(match[0]) else match[0]
        depth += _opens(match[0]) - _closes(match[0])


def _needs_brackets(argument: str, before: str, after: str) -> bool:
    tokens = [token for _, token in _top_level(argument)]
    outline = "".join(tokens)
    if before in _LOGIC or after in _LOGIC:
        return before == r"\text{not }" or not (_LOGIC - {before, after}).isdisjoint(tokens)
    follows_factor = not (before in _SEPARATORS or _opens(before))
    if follows_factor and before not in (r"\cdot", r"\times", "/") and argument[0].isdigit():
        return True
    if after == "^" or before == "/":
        return not (_ATOM if after == "^" else _DIVISOR).fullmatch(outline)
    is_factor = follows_factor or not (after in _SEPARATORS or _closes(after))
    if not {"+", "-"}.isdisjoint(tokens[1:]):
        return is_factor or before == "-" or (before == "+" and tokens[0] == "-")
    if tokens[0] == "-" and (follows_factor or before in ("+", "-")):
        return True
    return is_factor and bool(_HAS_UNIT.search(outline))


def fill(template: str, arguments: Sequence[str]) -> str:
    template = re.sub(r"([\^_])(#\d+)", r"\1{\2}", re.sub(r"(?<![}^_]|\w)\{(#\d+)\}\^", r"\1^", template))
    matches = list(_TOKEN.finditer(template))
    tokens = ["", *(match[0] for match in matches), ""]
    for index in reversed(range(len(matches))):
        before, token, after = tokens[index : index + 3]
        if slot := SLOT.fullmatch(token):
            argument = arguments[int(slot[1]) - 1]
            if _needs_brackets(argument, before, after) or (
                tokens[index + 2 : index + 4] == ["}", "^"] and _needs_brackets(argument, "", "^")
            ):
                argument = rf"\left({argument}\right)"
            start, end = matches[index].span()
            template = template[:start] + (f"{{{argument}}}" if after == "^" else f" {argument}") + template[end:]
    return template.strip()


def _group_end(latex: str, start: int) -> int:
    """Just past the brace that closes the one at `start`."""
    depth = 0
    for brace in _BRACE.finditer(latex, start):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            return brace.end()
    return len(latex)


def unstacked(latex: str, is_inside: bool = False) -> str:
    """A fraction within a fraction or in an exponent is set on one line, with a stroke.

    The outer one gives way instead to a long one under a logarithm, as in the stiffness of a frustum.
    """
    if not (found := _STACK.search(latex)):
        return latex
    before, middle = latex[: found.start()], _group_end(latex, found.end())
    first = latex[found.end() + 1 : middle - 1]
    if found[0] == "^":
        return f"{before}^{{{unstacked(first, True)}}}{unstacked(latex[middle:], is_inside)}"
    end = _group_end(latex, middle)
    second, after = latex[middle + 1 : end - 1], unstacked(latex[end:], is_inside)
    gives_way = not is_inside and bool(_LONG_LOGARITHM.match(second))
    first, second = unstacked(first, not gives_way), unstacked(second, not gives_way)
    if not (is_inside or gives_way):
        return rf"{before}\frac{{{first}}}{{{second}}}{after}"
    previous, following = ["", *_TOKEN.findall(before)][-1], [*_TOKEN.findall(after), ""][0]
    sides = [first.strip(), second.strip()]
    above, below = (each if _QUANTITY.fullmatch(each) else f"#{index}" for index, each in enumerate(sides, 1))
    stroke = fill(f"{above} / {below}", sides)
    is_alone = (previous in _SEPARATORS or _opens(previous)) and (following in _SEPARATORS or _closes(following))
    is_bare = is_alone and not re.match(r"\s*\}\^", after) and not (previous in ("+", "-") and stroke[0] == "-")
    return before + (f" {stroke}" if is_bare else rf"\left({stroke}\right)") + after


def without_dots(latex: str) -> str:
    """Factors side by side, as in Mc and (400 lbf)(3 in)."""
    return _DOT.sub(lambda dot: dot[0] if dot["word"] else "" if dot["bracket"] else r"\, ", latex)


def breakable(latex: str) -> str:
    """A fraction or a root that is wider than a page is written with brackets, inside which a line can break."""
    if not (found := _WHOLE.match(latex)):
        return latex
    middle = _group_end(latex, found.end())
    end = _group_end(latex, middle) if found["kind"] == "frac" else middle
    first, second = latex[found.end() + 1 : middle - 1], latex[middle + 1 : end - 1]
    if latex[end:].strip() or max(len(_UNSEEN.sub("", each)) for each in (first, second)) <= _WIDEST:
        return latex
    above, below = (
        rf"\lbrack {each} \rbrack" if len(summands(each)) > 1 else rf"\left({each}\right)" for each in (first, second)
    )
    return f"{found['sign']}{above}" + (f" / {below}" if second else "^{1/2}")


def summands(latex: str, signs: str = "+-") -> list[str]:
    """The pieces between which a line may break. Each but the first starts with its sign."""
    if (bracket := _LONG_BRACKET.match(latex)) and len(summands(bracket[1])) > 2:
        latex = rf"\lbrack {bracket[1]} \rbrack{latex[bracket.end() :]}"
    pairs = pairwise(_top_level(latex))
    starts = [start for (_, before), (start, token) in pairs if token in {*signs} and before not in ("=", r"\lbrack")]
    return [latex[start:end] for start, end in zip([0, *starts], [*starts, len(latex)], strict=True)]


def with_subscript(symbol: str, tag: str) -> str:
    """The symbol with one more subscript, after any that it has."""
    match = _SYMBOL.fullmatch(symbol)
    if match is None or match["letter"].count("{") != match["letter"].count("}"):
        return rf"\left({symbol}\right)_{{{tag}}}"
    own = f"{match['index']}," if match["index"] else ""
    return f"{match['letter']}_{{{own}{tag}}}{match['prime']}{match['rest']}"


def upright(latex: str) -> str:
    """A subscript such as max is a word, not a product of letters, and so are a unit and a function's name."""
    latex = re.sub(r"\\mathrm\{\^\\circ *", r"\\mathrm{°", latex).replace(r"\mathrm", r"\text")
    latex = latex.replace(r"\operatorname", r"\,\text").removeprefix(r"\,")
    return re.sub(r"(?<=_\{)[^{}]+(?=\})", lambda index: _SUBSCRIPT_WORD.sub(r"\\text{\g<0>}", index[0]), latex)
