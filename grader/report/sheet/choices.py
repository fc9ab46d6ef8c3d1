"""The choices that the answers rest on: criteria, methods, and the rows of tables that are picked by name."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from grader.graph.arithmetic import constant
from grader.language.instances import Instance
from grader.language.problem import Ask
from grader.language.stated import Call, nodes_of
from grader.report.sheet.amounts import in_lower_case
from grader.report.sheet.data import CONDITIONS, Datum, Setting, restated, symbols
from grader.report.sheet.said import Said
from grader.vocabulary.basics.materials import Material
from grader.vocabulary.core.values import Condition, Option, Thing
from grader.vocabulary.core.words import alternatives, choices

_NAMED_ROWS = {"grade": "class or grade {}", "wire": "{} wire", "catalogue": "the {} catalogue", "name": "{}"}
_CRITERIA = {
    "distortion energy": r"mises|distortion.energy|octahedral|(?-i:DE\b)",
    "maximum shear stress": r"tresca|(?-i:MSS)|shear\W+(stress\W+)?(theory|criterion)|by (the )?max\w*\W+shear",
    "maximum normal stress": r"rankine|(?-i:MNS)|max\w*\W+normal",
    "ductile Coulomb-Mohr": "coulomb",
    "brittle Coulomb-Mohr": "coulomb",
    "modified Mohr": "modified",
    "first-cycle yield": "first.cycle",
}
_ALSO_KNOWN = {"distortion energy": " (von Mises)", "maximum shear stress": " (Tresca)"}
_METHOD = re.compile(r"(?:safety by|, by) (.+)|\bby ((?:the )?[A-Z][a-zA-Z]{2}.*)")


@cache
def _wordings() -> dict[tuple[str, ...], tuple[str, str]]:
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    return {tuple(row[:3]): (row[3], row[4]) for row in csv.reader(line for line in lines if line[0] != "#")}


def wording(word: str, argument: str, choice: str) -> tuple[str, str] | None:
    """The words for a choice, and the pattern of a text that has said it."""
    keys = [
        (word, argument, choice),
        (word, argument, "*"),
        (word, "*", "*"),
        ("", argument, choice),
        ("", argument, "*"),
    ]
    return next((_wordings()[key] for key in keys if key in _wordings()), None)


def _as_text(value: object) -> str:
    if isinstance(value, Condition):
        known = constant(value.node)
        return "" if known is None else _as_text(bool(known))
    if isinstance(value, bool):
        return str(value).lower()
    return value.name if isinstance(value, Option) else value if isinstance(value, str) else ""


def _made(call: Call, setting: Setting) -> Iterator[tuple[str, str]]:
    """Each argument that is a word, with its default if the author left it out."""
    result, parameters = call.result, call.word.parameters
    if isinstance(result, Instance):
        needed = result.needed_for(setting.used)
        yield from ((name, _as_text(needed[name])) for name in parameters if name in needed)
        return
    alike = [each for each in setting.things if type(each) is type(result)]
    is_unused = isinstance(result, Material) or (alike and not any(result is each for each in alike))
    if not is_unused and all(node in setting.used for node in nodes_of(result)):
        for name, each in parameters.items():
            if choices(each.hint) or bool in alternatives(each.hint) or name in _NAMED_ROWS:
                yield name, _as_text(call.arguments.get(name, each.default))


def _of_calls(setting: Setting) -> Iterator[Datum]:
    made = [(call, name, choice) for call in setting.problem.stated.calls for name, choice in _made(call, setting)]
    for call, name, choice in made:
        if not choice or name in setting.withheld:
            continue
        thing, parameter = call.result if isinstance(call.result, Thing) else None, call.word.parameters[name]
        if found := wording(call.word.name, name, choice):
            words = "" if setting.says(found[1]) else found[0]
        elif (choice == "false" and name not in call.arguments) or setting.names(choice):
            words = ""
        else:
            title = in_lower_case(parameter.title) or name.replace("_", " ")
            plain = {"true": "yes", "false": "no"}.get(choice, choice.replace("_", " "))
            words = _NAMED_ROWS[name].format(choice) if name in _NAMED_ROWS else f"{title}: {plain}"
        if words:
            yield Datum(thing, words)


def _criteria(setting: Setting) -> Iterator[Datum]:
    """With more than one in a problem, each ask must say its own."""
    asked = {node for ask in setting.problem.scalars for node in restated(ask.node)}
    judged: dict[str, list[Ask]] = {}
    for node in setting.used:
        if (node.step.qualifier or node in asked) and (found := _METHOD.search(node.step.title)):
            judged.setdefault(found[1] or found[2], []).extend(setting.asks_from(node))
    for method, asks in judged.items():
        proper = re.findall(r"[A-Z]\w+", method) or [max(re.findall(r"\w+", method), key=len)]
        pattern = _CRITERIA.get(method, proper[0])
        unsaid = [ask for ask in dict.fromkeys(asks) if not Said(ask.prompt).has(f"{pattern}|{re.escape(method)}")]
        if unsaid and not (len(judged) == 1 and setting.text.has(pattern)):
            yield Datum(None, f"find {symbols(unsaid)} by {method}{_ALSO_KNOWN.get(method, '')}")


def choices_made(setting: Setting) -> Iterator[Datum]:
    yield from _of_calls(setting)
    for thing in setting.things:
        if conditions := CONDITIONS.get(thing):
            yield from conditions(thing, setting)
        if isinstance(thing, Material) and thing.name and not setting.names(thing.name):
            yield Datum(thing, "")
    if "criterion" not in setting.withheld:
        yield from _criteria(setting)
