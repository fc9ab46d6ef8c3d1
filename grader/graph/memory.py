"""What trials have worked out, for others to use: a node's value depends only on the replacements that reach it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from grader.graph.nodes import Array, Edges, Graph, Node, Rewrite

MOST_STUDENTS = 250
"""With more, looking after the values costs as much as it saves."""
_MOST_VALUES = 200_000  # each counts once for every student
_MOST_NODES = 20_000


class Recall:
    """One trial's view of the memory. `reaches` has a number for each of its replacements, and what that reaches."""

    def __init__(
        self, kept: dict[Hashable, Any], reaches: Sequence[tuple[int, frozenset[Node]]], unshared: frozenset[Node]
    ) -> None:
        self._kept, self._reaches, self._unshared = kept, reaches, unshared
        self._keys: dict[Node, Hashable] = {}

    def find(self, node: Node) -> Any:
        """None if no trial has had it."""
        if node in self._unshared:
            return None
        key = self._keys[node] = (node, *[number for number, reach in self._reaches if node in reach])
        return self._kept.get(key)

    def keep(self, node: Node, value: Any) -> None:
        if key := self._keys.get(node):
            self._kept[key] = value


class Memory:
    """Of the trials that are made on one scope. The oldest values go first."""

    def __init__(self, graph: Graph, students: int) -> None:
        self._graph = graph
        self._room = min(_MOST_VALUES // max(students, 1), _MOST_NODES)
        self._numbers: dict[Hashable, int] = {}
        self._kept: dict[Hashable, Any] = {}

    def recall(
        self,
        rewrites: Iterable[Rewrite],
        factors: Mapping[Node, Array | float],
        values: Mapping[Node, Array],
        others: Iterable[Node],
        edges: Edges,
    ) -> Recall:
        """For one trial, which also changes some `others` in a way that cannot be compared with another trial's."""
        for key in list(islice(self._kept, max(len(self._kept) - self._room, 0))):
            del self._kept[key]
        made: list[tuple[Hashable, Iterable[Node]]] = [
            *((each, [each.target]) for each in rewrites),
            *((("times", node, _content(factor)), [node]) for node, factor in factors.items()),
            *((("is", node, _content(value)), [node, *node.aliases]) for node, value in values.items()),
        ]
        reaches = [
            (self._numbers.setdefault(what, len(self._numbers)), self._graph.dependents(frozenset(nodes), edges))
            for what, nodes in made
        ]
        return Recall(self._kept, reaches, self._graph.dependents(frozenset(others), edges))


def _content(value: Array | float) -> Hashable:
    return np.shape(value), np.asarray(value, float).tobytes()
