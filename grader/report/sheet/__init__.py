"""All that a problem's answers depend on and its text does not say: the sketches, a list of data, and conventions."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from grader.errors import Diagnostic
from grader.graph.nodes import Node
from grader.language.solution import Solution
from grader.prose import capitalised
from grader.report.drawings.canvas import Figure
from grader.report.sheet.amounts import Amounts
from grader.report.sheet.choices import choices_made
from grader.report.sheet.conventions import signs, tolerances
from grader.report.sheet.data import Datum, Setting, symbols
from grader.report.sheet.gaps import gaps
from grader.report.sheet.lists import lists
from grader.report.sheet.meanings import meanings
from grader.vocabulary.basics.materials import Material
from grader.vocabulary.core.values import Thing


@dataclass(frozen=True)
class Sheet:
    """In `data` and `conventions`, LaTeX stands between dollar signs."""

    figures: list[Figure]
    data: list[str]
    conventions: str


def sheet(solution: Solution, row: int = 0) -> Sheet:
    setting = Setting(solution, row)
    amounts = Amounts(setting)
    data = [*amounts.data(), *lists(amounts), *choices_made(setting)]
    conventions = " ".join(dict.fromkeys([*signs(setting), tolerances(setting.problem)])).strip()
    return Sheet(setting.figures, [*_lines(data, setting), *meanings(setting)], conventions)


def sheet_warnings(solution: Solution) -> list[Diagnostic]:
    """What students would need, and the first variant's sheet does not tell them."""
    setting = Setting(solution, 0)
    amounts = Amounts(setting)
    amounts.data()
    return [replace(each, severity="warning") for each in gaps(setting, amounts)]


def _noun(thing: Thing) -> str:
    return (
        thing.name if isinstance(thing, Material) and thing.name else re.sub(r"^(an?|the) (set of )?", "", thing.noun)
    )


def _told_apart(thing: Thing, setting: Setting) -> str:
    """By the author's name for it if that is a word; else by the argument that it is, or the answers that it is for."""
    if re.fullmatch(r"[^\W\d_]{3,}(_\w+)*", thing.label):
        return thing.label.replace("_", " ")
    passed = [(name, value) for call in setting.problem.stated.calls for name, value in call.arguments.items()]
    for role in (name for name, value in passed if value is thing and len(name) > 3):
        if all(value is thing for name, value in passed if name == role) and role not in ("mate", "thing", "where"):
            return " ".join(word for word in role.split("_") if word not in thing.noun.split())
    own = [node for node in setting.used if node.owner is thing]
    asks = setting.asks_from(*own or (each for each in vars(thing).values() if isinstance(each, Node)))
    return f"for {symbols(asks)}" if 0 < len(asks) < len(setting.problem.asks) else ""


def _lines(data: Sequence[Datum], setting: Setting) -> Iterator[str]:
    """One for each thing, and last one for the rest."""
    things = list({id(each.of): each.of for each in data if each.of}.values())
    results = [call.result for call in setting.problem.stated.calls]
    made = [thing for thing in setting.things if any(thing is each for each in results)]
    for thing in (*things, None):
        entries = "; ".join(
            dict.fromkeys(_entry(each) for each in data if each.of is thing and (each.words or each.value))
        )
        if thing and not entries:
            entries = f"material: {_noun(thing)}"
        elif thing:
            noun = _noun(thing)
            has_rival = any(each is not thing and _noun(each) == noun for each in (*things, *made))
            which = _told_apart(thing, setting) if has_rival else ""
            entries = f"{noun} ({which}): {entries}" if which else f"{noun}: {entries}"
        if entries:
            yield f"{capitalised(entries)}."


def _entry(datum: Datum) -> str:
    value = f"${datum.symbol}$\xa0=\xa0{datum.value}" if datum.symbol else datum.value
    words, value = datum.words.replace("`", ""), re.sub(r"\xa01/(?=[^\W\d]|°)", "\xa0per\xa0", value)
    # What qualifies a quantity would part it from its symbol.
    words, _, aside = words.partition(", ") if datum.symbol else (words, "", "")
    return f"{words} {value}".strip() + f" ({aside})" * bool(aside)
