"""Whether an answer depends on what the spec leaves out: a property, a section, or the value of an unknown."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from grader.errors import Span
from grader.graph.nodes import Array, Fault, Node, ancestors
from grader.graph.scope import Scope

_MOST_NAMED = 40

Changes = dict[Node, Array]
"""For each output that changes, the variants in which it does."""


def _is_loose(placeholder: Node, outputs: Collection[Node]) -> bool:
    """Whether it reaches an output other than as the variable of a `solve`."""
    if not placeholder.name:
        return True
    stack, seen = list(outputs), set(outputs)
    while stack:
        node = stack.pop()
        if node.step.role != "root" or node.equation.variable is not placeholder:
            stack += (fresh := set(node.inputs) - seen)
            seen |= fresh
    return placeholder in seen


def _changes(scope: Scope, outputs: Collection[Node], placeholders: list[Node]) -> Changes:
    trial = scope.replacing({node: np.array(node.missing.other) for node in placeholders})
    close = {n: np.isclose(scope[n], trial[n], rtol=1e-7, atol=0, equal_nan=True) for n in outputs if trial.changes(n)}
    return {node: ~same for node, same in close.items() if not same.all()}


def _watched(outputs: Collection[Node], placeholder: Node) -> list[Node]:
    """A comparison, `max` or `round_up` hides a dependence nearby; so does a small unknown beside a large load."""
    reach = placeholder.graph.dependents(frozenset([placeholder]))
    if not placeholder.name:
        reach = placeholder.graph.dependents(frozenset(node for node in reach if node.step.role == "operator"))
    return [node for node in outputs if node in reach]


def _changes_at_extremes(scope: Scope, outputs: Collection[Node], placeholders: list[Node]) -> dict[Node, Changes]:
    """Each extreme of each placeholder is tried on a copy of the first variant, all in one batch."""
    watched = {each: nodes for each in placeholders if (nodes := _watched(outputs, each))}
    cases = [(each, value) for each in watched for value in each.missing.extremes]
    if not cases:
        return {}
    few = scope.subset(np.zeros(len(cases), int))
    trial = few.replacing({each: np.array([v if own is each else np.nan for own, v in cases]) for each in watched})
    found: dict[Node, Changes] = {}
    for row, (each, _) in enumerate(cases):
        # Round-off is greater out here, and a NaN says only that the value is absurd.
        moved = {node: abs(trial[node] - few[node]) > 1e-3 * abs(few[node]) for node in watched[each]}
        if changed := [node for node, rows in moved.items() if np.broadcast_to(rows, len(cases))[row]]:
            found.setdefault(each, dict.fromkeys(changed, np.array(True)))
    return found


def omissions(scope: Scope, outputs: Mapping[Node, Span]) -> Iterator[tuple[Node, Fault]]:
    """A fault for each placeholder whose value matters to an output."""
    candidates = [node for node in ancestors(*outputs) if node.step.role == "placeholder" and _is_loose(node, outputs)]
    if not candidates:
        return
    if together := _changes(scope, outputs, candidates):
        found = [(node, changed) for node in candidates[:_MOST_NAMED] if (changed := _changes(scope, outputs, [node]))]
        found = found or [(candidates[0], together)]
    else:
        with np.errstate(invalid="ignore"):
            found = list(_changes_at_extremes(scope, outputs, candidates[:_MOST_NAMED]).items())
    for node, changed in found:
        said, bad = node.missing.diagnostic, np.logical_or.reduce(np.broadcast_arrays(*changed.values()))
        yield node, Fault(bad, said.message, said.help, span=said.span or outputs[next(iter(changed))])
