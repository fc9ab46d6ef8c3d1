"""The lists, vectors and numbers that a word takes as they are, with no step of the graph to name them."""

from __future__ import annotations

from collections.abc import Iterator

from grader.graph.nodes import Node
from grader.language.instances import Instance
from grader.language.stated import Call, nodes_of
from grader.report.notation import quantity_text
from grader.report.sheet.amounts import Amounts, in_lower_case, is_titled
from grader.report.sheet.data import Datum, restated
from grader.units import format_number
from grader.vocabulary.core.values import Thing, Value, Vector

# Where an argument's name is no plain word for it. Without words, the sketch or the point of interest shows it.
_WORDS = {("cycling", "first"): "from", ("cycling", "second"): "to", ("normal", "cov"): "coefficient of variation"}
_WORDS |= {("gear_train", "runs"): "teeth, in the order of meshing and with / between two on one shaft:"}
_WORDS |= {("part", edge): "" for edge in ("top", "bottom", "left", "right", "at")}
_WORDS |= {("shear_flow", "parts"): "", ("section_point", "offset"): ""}


def _text(value: Value, amounts: Amounts) -> str:
    if isinstance(value, Vector):
        actual = amounts.setting.numbers.actual
        unit = amounts.unit_of(max(value, key=lambda part: abs(actual(part))))
        return quantity_text(f"({', '.join(format_number(unit.from_si(actual(part))) for part in value)})", unit)
    if isinstance(value, tuple):
        return (" / " if any(isinstance(each, tuple) for each in value) else ", ").join(
            _text(each, amounts) for each in value
        )
    return ", ".join(map(amounts.text_of, nodes_of(value)))


def _is_needed(call: Call, name: str, node: Node, amounts: Amounts) -> bool:
    """Equal constants are one node, so the same number may be bare in one place and have its step in another."""
    setting, last = amounts.setting, list(restated(node))[-1]
    if (call.span, node) in amounts.members_of_lists and last.step.role == "given":
        return any(last in restated(each) for each in amounts.reached)
    value, unit = setting.numbers.actual(node), amounts.written.get(last)
    if not (unit and value) or (value == 1 and not unit.text) or node in amounts.drawn or node.name:
        return False
    if setting.says_amount(value, unit, name):
        return False
    if (call.span, node) in amounts.members_of_lists:
        return True
    for step in filter(is_titled, setting.used):
        is_of_call = step.owner is call.result or step.span == call.span
        if is_of_call and (step.inputs[0] is node or step.step.title == name.replace("_", " ")):
            return False
    # A definition's arithmetic on constants is done as it compiles, and leaves no trace of them.
    needed = call.result.needed_for(setting.used) if isinstance(call.result, Instance) else {}
    return last in amounts.reached or isinstance(needed.get(name), Vector)


def lists(amounts: Amounts) -> Iterator[Datum]:
    setting, seen = amounts.setting, set[tuple[Node, ...]]()
    for call in amounts.calls:
        for name, value in call.arguments.items():
            nodes = tuple(nodes_of(value))
            title = in_lower_case(call.word.parameter(name).title) or name.replace("_", " ")
            words = _WORDS.get((call.word.name, name), title)
            if not words or nodes in seen or name in setting.withheld or any(map(setting.numbers.is_secret, nodes)):
                continue
            if any(_is_needed(call, name, node, amounts) for node in nodes):
                seen.add(nodes)
                yield Datum(call.result if isinstance(call.result, Thing) else None, words, "", _text(value, amounts))
