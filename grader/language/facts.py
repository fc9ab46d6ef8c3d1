"""What a problem states, as against how its answers are worked out. Layout, order and comments are no part of it."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Iterator
from functools import lru_cache
from pathlib import Path

from grader.errors import Source
from grader.graph.nodes import Node
from grader.language.problem import Problem
from grader.language.syntax import Tree, parse
from grader.units import parse_unit
from grader.vocabulary.basics.choices import Choice
from grader.vocabulary.core.model import is_fixed
from grader.vocabulary.core.values import Condition, Thing, Vector, stands_for

Fact = tuple[Hashable, str]
"""What it means, and how the author wrote it."""

_WHOLE = ("point", "body", "support", "load", "require")
_NAMED = ("let", "element", "point", "body", "ask", "unknown")
_NOT_STATED = {"prompt", "text", "symbol", "slip", "require", "check", "between", "stated_unit"}
_ARITHMETIC = ("x", "y", "z", "pi")


def facts(problem: Problem, asks: Collection[str]) -> list[Fact]:
    """Its givens, structure, parts and tables in whole, and the constants and criteria that these asks use."""
    statements, tables = _read(problem)
    named = {each.children[0].text: each for each in reversed(statements) if each.kind in _NAMED}
    whole = [each for each in statements if each.kind in _WHOLE]
    whole += [
        each for name, each in named.items() if each.kind in ("let", "element") and _is_part(problem, name, named)
    ]
    whole += [named[name] for name in problem.shown if name in named and named[name].kind == "let"]
    whole = _with_sources(whole, named, ("let",))
    found: list[Fact] = [(problem.system, f"units {problem.system}"), *tables]
    for each in statements:
        name = each.children[0].text if each.children else ""
        if each.kind == "given":
            given = problem.givens[name]
            found.append(((name, f"{given.unit.scale:.10g}", given.stated, str(given.choices)), _written(each)))
        elif any(each is other for other in whole):
            found += _whole(problem, each)
        elif each.kind in ("let", "element", "unknown", "define") or (each.kind == "ask" and name in asks):
            own = {*problem.names, *named, *_ARITHMETIC}
            if each.kind == "define":
                own |= {
                    part.children[0].text for part in each.children if part.kind in ("parameter", "step", "unknown")
                }
            formulas = each.all("value") if each.kind == "ask" else [each]
            found += dict.fromkeys(fact for tree in formulas for fact in _constants(tree, own))
    for name in asks:
        ask = problem.asks[name]
        form = (name, f"{ask.unit.scale:.10g}", ask.unit.offset, ask.choice and ask.form)
        found.append((form, f"{name} [{ask.form or ask.unit.text}]"))
    return found


@lru_cache(maxsize=64)
def _read(problem: Problem) -> tuple[list[Tree], list[Fact]]:
    """The statements of the spec and of the files that it uses, and the rows of its tables."""
    texts, statements = dict(problem.model.texts), []
    waiting: list[tuple[Path, str]] = [(problem.path, problem.source.text)]
    while waiting:
        path, text = waiting.pop()
        statements += (own := parse(Source(str(path), text))[0])
        used = (path.parent / each.children[0].text.replace("\\", "/") for each in own if each.kind == "use")
        waiting += [(each, texts.pop(each)) for each in used if each in texts]
    rows = [(path.name, line.strip()) for path, text in texts.items() for line in text.splitlines()]
    return statements, [("".join(row.split()), f"{row} in {name}") for name, row in rows if row[:1] not in "#"]


def _with_sources(statements: list[Tree], named: dict[str, Tree], kinds: Collection[str]) -> list[Tree]:
    """These, and the statements of those kinds that they rest on."""
    found, waiting = {id(each): each for each in statements}, list(statements)
    while waiting:
        for name in _values_named(waiting.pop()):
            if (source := named.get(name.text)) and source.kind in kinds and id(source) not in found:
                found[id(source)] = source
                waiting.append(source)
    return list(found.values())


def _operands(tree: Tree) -> tuple[Tree, ...]:
    """Without the names of words, arguments and attributes, or the name that a statement defines."""
    if tree.kind == "attribute":
        return tree.children[:1]
    return tree.children[tree.kind in ("call", "named", "define", "parameter", "step", *_NAMED) :]


def _values_named(tree: Tree) -> Iterator[Tree]:
    yield from [tree] if tree.kind == "name" else (name for each in _operands(tree) for name in _values_named(each))


def _is_part(problem: Problem, name: str, named: dict[str, Tree]) -> bool:
    """A spring, a joint or a state of stress, and not a place on a structure, which is for the key to choose."""
    value = problem.names.get(name)
    if not isinstance(value, Thing) or isinstance(stands_for(value, keeping=Choice), Vector | Condition | Choice):
        return False
    return not any(each.kind in ("point", "body") for each in _with_sources([named[name]], named, _NAMED))


def _whole(problem: Problem, statement: Tree) -> list[Fact]:
    kind, tree = statement.kind, statement.children[-1]
    if kind in ("support", "load", "require"):
        parts = tree.children if tree.kind == "list" else (tree,)
        return [((kind, _meaning(each)), f"{kind} {_written(each)}") for each in parts]
    value = problem.names.get(name := statement.children[0].text)
    nodes = [value] if isinstance(value, Node) else list(value) if isinstance(value, Vector) else []
    if nodes and all(map(is_fixed, nodes)):
        scope = problem.model.nominal()
        return [((name, *(f"{float(scope[node]) + 0.0:.10g}" for node in nodes)), _written(statement))]
    return [((name, _meaning(tree)), _written(statement))]


def _constants(tree: Tree, own: Collection[str]) -> Iterator[Fact]:
    """Quantities, limits, arguments, and the words and texts that pick a criterion or a material. Not mere factors."""
    if tree.kind in _NOT_STATED:
        return
    if tree.kind in ("let", "named", "step") and tree.children[1].kind == "number":
        name, number = tree.children[:2]
        yield (_meaning(name), _meaning(number)), f"{_written(name)} = {_written(number)}"
    elif tree.unit or tree.kind == "string" or (tree.kind == "name" and tree.text not in own):
        yield _meaning(tree), _written(tree)
    else:
        takes_values = tree.kind == "comparison" or (tree.kind == "call" and len(tree.children) > 2)
        for each in _operands(tree):
            is_value = takes_values and each.kind == "number"
            yield from [(_meaning(each), _written(each))] if is_value else _constants(each, own)


def _meaning(tree: Tree) -> Hashable:
    unit = parse_unit(tree.unit.text if tree.unit else "")
    if tree.kind == "number":
        return f"{unit.to_si(float(tree.text)):.10g}", unit.dimension.exponents
    named = frozenset(map(_meaning, tree.all("named")))
    others = tuple(_meaning(each) for each in tree.children if each.kind != "named")
    return tree.kind, tree.text, f"{unit.scale:.10g}", others, named


def _written(tree: Tree) -> str:
    return " ".join(re.sub(r'("[^"\n]*")|#.*', lambda found: found[1] or "", tree.span.text).split())
