"""Evaluation over a batch, and the one operation on a graph: replace some nodes and evaluate again."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from grader.errors import spec_error
from grader.graph.arithmetic import IF
from grader.graph.edits import Variations
from grader.graph.memory import MOST_STUDENTS, Memory, Recall
from grader.graph.nodes import SCOPED, Array, Edges, Fault, Function, Graph, Node, Rewrite, replaced

MAX_STEPS = 300_000
"""Steps evaluated again for one value. Searches inside searches multiply, and this keeps any spec from hanging."""
MAX_DEPTH = 16
"""Replacements inside one another."""
_STEPS_PER_SCOPE = 10
_WITHOUT_INPUTS = frozenset(("literal", "placeholder", *SCOPED))


class _Definition(NamedTuple):
    function: Function
    inputs: tuple[Node, ...]
    scoped: bool = False  # takes the scope, and evaluates its own inputs


class _Effort:
    depth = 0
    steps = 0


def _constant(value: Any) -> _Definition:
    return _Definition(lambda: value, ())


def _declared(node: Node) -> _Definition:
    role = node.step.role
    if role == "literal":
        return _constant(node.value)
    if role == "placeholder":
        return _constant(np.float64(node.missing.value))
    if role in SCOPED:
        return _Definition(lambda scope: node.step.function(scope, node), (), scoped=True)
    return _Definition(node.step.function, node.inputs)


def _patched(definition: _Definition, patch: Callable[..., Any], *extra: Any) -> _Definition:
    return definition._replace(function=lambda *inputs: patch(definition.function(*inputs), *extra))


class Scope:
    """The values of a graph's nodes under some replacements, computed on demand.

    A scope recomputes only what its replacements reach, and reads the rest from its parent.
    The students are the last axis of every value; a search adds axes in front, and `ndim` counts them all.
    """

    def __init__(self, graph: Graph, givens: Mapping[Node, Array]) -> None:
        self.graph = graph
        self.ndim = 1
        self._depth = 0
        self.searches = 0  # how many root searches enclose this scope
        self.is_reference = True
        self.values: dict[Node, Any] = {}
        self._unreplaced = self.values  # and not the scope itself, whose arrays would wait for the cycle collector
        self._parent: Scope | None = None
        self._changed: frozenset[Node] = frozenset()
        self._reach: tuple[int, frozenset[Node]] | None = None
        self._definitions = {node: _constant(value) for node, value in givens.items()}
        self._pinned = frozenset(givens)
        self._standing: dict[Node, _Definition] = {}  # how they were computed before they were replaced
        self._edges: Edges = ()
        self._memory: Memory | None = None  # for the trials that are made on this scope
        self._recall: Recall | None = None  # of such a trial
        self._witnesses: dict[Node, Scope] = {}
        self._effort = _Effort()
        self._givens = givens

    def __getitem__(self, node: Node) -> Any:
        if node in self.values:
            return self.values[node]
        effort = self._effort
        if not effort.depth:
            effort.steps = 0
        effort.depth += 1
        try:
            with np.errstate(all="ignore"):
                return self._evaluate(node)
        finally:
            effort.depth -= 1

    def _evaluate(self, wanted: Node) -> Any:
        values, parent, dirty, recall = self.values, self._parent, self._dirty, self._recall
        # A node comes up twice: to ask for its inputs, and then with its function. No inputs stand for this scope.
        waiting: list[tuple[Node, Function | None, tuple[Node, ...] | None]] = [(wanted, None, None)]
        while waiting:
            node, function, inputs = waiting.pop()
            if node in values:
                continue
            if function is not None:
                if parent is not None:
                    self._spend(node, _STEPS_PER_SCOPE if inputs is None else 1)
                values[node] = function(self) if inputs is None else function(*[values[each] for each in inputs])
                if recall:
                    if inputs is None and np.shape(values[node])[:-1] == (1,):
                        values[node] = values[node][0]  # a search gives it this scope's axes, which another may lack
                    recall.keep(node, values[node])
            elif parent is not None and node not in dirty:
                values[node] = parent.values[node] if node in parent.values else parent._evaluate(node)
            elif recall and (value := recall.find(node)) is not None:
                values[node] = value
            else:
                if node in self._definitions or node.step.role in _WITHOUT_INPUTS:
                    function, inputs, scoped = self._definition(node)
                else:
                    function, inputs, scoped = node.step.function, node.inputs, False
                waiting.append((node, function, None if scoped else inputs))
                waiting += [(each, None, None) for each in reversed(inputs) if each not in values]
        return values[wanted]

    def _spend(self, node: Node, steps: int) -> None:
        self._effort.steps += steps
        if self._effort.steps > MAX_STEPS or self._depth > MAX_DEPTH:
            raise spec_error(
                f"working this out passes the limit of {MAX_STEPS:,} trial steps, or of {MAX_DEPTH} inside one another",
                node.span,
                "use fewer `solve`, `unknown` and `assuming` inside one another",
            )

    def _definition(self, node: Node) -> _Definition:
        return self._definitions.get(node) or _declared(node)

    def replacing(
        self,
        values: Mapping[Node, Array] | None = None,
        rewrites: Iterable[Rewrite] = (),
        patches: Mapping[Node, Callable[[Any], Any]] | None = None,
        as_it_stands: bool = False,
        variations: Variations | None = None,
        factors: Mapping[Node, Array | float] | None = None,
    ) -> Scope:
        """A trial: nodes take new values, are computed another way, are passed through a patch, or are scaled.

        A NaN among the values leaves that student's node as it is, so each student can have different nodes
        replaced within one batch. Values that are for the problem `as_it_stands`, as a student's answers are, give way
        inside a later replacement that changes them. Values with an axis in front of the students are so many trials,
        as are `variations`; a new value prevails over those.
        """
        child = self._child()
        added = tuple(rewrites)
        changes = {rewrite.target: _Definition(rewrite.function, rewrite.inputs) for rewrite in added}

        def patch(node: Node, function: Function, *extra: Any) -> None:
            changes[node] = _patched(changes.get(node) or self._definition(node), function, *extra)

        edited = variations.by_target() if variations else {}
        for node, edits in edited.items():
            assert variations
            own = changes.get(node) or self._definition(node)
            changes[node] = _Definition(*variations.edited(own.function, own.inputs, edits), own.scoped)
        child.ndim = max(self.ndim, 2 if variations else 1, *map(np.ndim, (values or {}).values()))
        if self._standing and values:
            reach = self.graph.dependents(frozenset(each for node in values for each in (node, *node.aliases)))
            for node in reach.intersection(self._standing).difference(values):
                changes[node] = _patched(self._standing[node], partial(self._unless_changed, node))
        if as_it_stands:
            standing = (each for node in values or () for each in (node, *node.aliases) if each.dimension)
            child._standing = {node: changes.get(node) or self._definition(node) for node in standing}
        for node, function in (patches or {}).items():
            patch(node, function)
        for node, factor in (factors or {}).items():
            patch(node, np.multiply, factor)
        for node, value in (values or {}).items():
            for other, alias in node.aliases.items():
                patch(other, alias.update, value, *(self[source] for source in alias.context))
        for node, value in (values or {}).items():
            if np.isnan(value).any():
                patch(node, replaced, value)
            else:
                changes[node] = _constant(value)
                child._pinned |= {node}
        child._edges += tuple((each.target, each.inputs) for each in added if each.inputs)
        if self._memory is not None and as_it_stands:
            others = [*(patches or ()), *edited]
            child._recall = self._memory.recall(added, factors or {}, values or {}, others, child._edges)
        return child._apply(changes)

    def _unless_changed(self, node: Node, value: Array) -> Array:
        """This scope's value of the node, for the students for whom it would by itself still be `value`."""
        own = self._standing[node]
        before = own.function(self) if own.scoped else own.function(*(self[source] for source in own.inputs))
        return np.where(np.isclose(value, before, rtol=1e-9, atol=0), self[node], value)

    def trying(self, values: Mapping[Node, Array]) -> Scope:
        """One probe of a search, whose values may have one more axis than this scope."""
        child = self._child()
        child.searches += 1
        child.ndim = max(self.ndim, *(np.ndim(value) for value in values.values()))
        child._pinned |= set(values)
        return child._apply({node: _constant(value) for node, value in values.items()})

    def _child(self) -> Scope:
        child = object.__new__(Scope)
        child.__dict__.update(self.__dict__, _parent=self, is_reference=False, values={}, _witnesses={})
        child._reach = child._memory = child._recall = None
        child._depth += 1
        return child

    def _apply(self, changes: dict[Node, _Definition]) -> Scope:
        self._definitions = self._definitions | changes
        self._changed = frozenset(changes)
        return self

    @property
    def _dirty(self) -> frozenset[Node]:
        """All that the replacements reach, nodes added to the graph since included."""
        if self._reach is None or self._reach[0] != self.graph.revision:
            self._reach = (self.graph.revision, self.graph.dependents(self._changed, self._edges))
        return self._reach[1]

    def is_pinned(self, node: Node) -> bool:
        return node in self._pinned

    def reference(self, node: Node) -> Any:
        """The node's value with nothing replaced, if that is known: a trial's root is sought near it."""
        return None if self.is_reference else self._unreplaced.get(node)

    def remembering(self, students: int) -> Scope:
        """This unreplaced scope, whose trials of the problem as it stands share the steps that they work out alike."""
        scope = copy(self)
        scope._memory = Memory(self.graph, students) if students <= MOST_STUDENTS else None
        return scope

    def subset(self, rows: Array) -> Scope:
        """Some of an unreplaced scope's students, keeping the numbers already worked out."""

        def take(value: Array) -> Array:
            return value[rows] if np.size(value) > 1 else value

        scope = Scope(self.graph, {node: take(value) for node, value in self._givens.items()})
        scope.values |= {node: take(value) for node, value in self.values.items() if node.dimension is not None}
        return scope.remembering(len(rows))

    def witness(self, node: Node, inner: Scope) -> Scope:
        """Keep the scope in which a root or an assumption found its value, for checks and worked solutions."""
        if self.is_reference:
            inner.is_reference = True
            self._witnesses[node] = inner
        return inner

    def inside(self, node: Node) -> Scope | None:
        """The witness of a root or an assumption that has been evaluated."""
        if self._parent is not None and node not in self._dirty:
            return self._parent.inside(node)
        return self._witnesses.get(node)

    def changes(self, node: Node) -> bool:
        """Whether the node is computed here and not read from the parent."""
        return self._parent is None or node in self._dirty

    def faults(self, outputs: Sequence[Node], skip: Container[Node] = ()) -> Iterator[tuple[Node, Fault]]:
        """The checks of everything evaluated so far, causes before their effects.

        A fault does not count for a student whose `outputs` reach it only through the other branch of an `if`.
        """
        while guards := [guard for node in self.values for guard in node.guards if guard not in self.values]:
            for guard in guards:
                self[guard]
        found = list(self._faults(skip))
        in_use = self._in_use(outputs) if found and any(node.step is IF for node in self.values) else {}
        for node, at, fault in found:
            if np.any(bad := fault.bad & in_use.get(node, True)):
                yield at, replace(fault, bad=bad)

    def _faults(self, skip: Container[Node]) -> Iterator[tuple[Node, Node, Fault]]:
        """Each with the node of this scope that it comes from, and then its own, which may be inside that."""
        for node, value in list(self.values.items()):
            if not self.changes(node) or node in self._pinned or node in skip:
                continue
            if check := node.step.check:
                inputs = [] if node.step.role == "root" else [self[source] for source in node.inputs]
                with np.errstate(all="ignore"):
                    found = [fault for fault in check(value, *inputs) if np.any(fault.bad)]
                yield from ((node, node, fault) for fault in found)
            if inner := self._witnesses.get(node):
                assumed = node.step.role == "assumption"
                for at, fault in inner.faults(node.inputs):
                    # Where a search found nothing, what is wrong inside it only follows from that.
                    if not (assumed and fault.balance):
                        yield node, at, fault if assumed else replace(fault, bad=fault.bad & ~np.isnan(value))

    def _in_use(self, outputs: Sequence[Node]) -> dict[Node, Array]:
        """For which students each node goes into the outputs."""
        used = dict.fromkeys(outputs, np.array(True))
        waiting = list(outputs)
        while waiting:
            node = waiting.pop()
            taken = [np.array(True)] * (len(node.inputs) + len(node.guards))
            if node.step is IF and node in self.values:
                taken[1:3] = self[node.inputs[0]] == 0, self[node.inputs[0]] == 1
            for source, where in zip((*node.inputs, *node.guards), taken, strict=True):
                before = used.get(source, np.array(False))
                if source not in used or np.any(used[node] & where & ~before):
                    used[source] = before | (used[node] & where)
                    waiting.append(source)
        return used
