"""Many small changes to a calculation, evaluated together: each has its own entry on an axis before the students."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from grader.graph.nodes import SCOPED, Array, Function, Node


class Edit(NamedTuple):
    """A number becomes `function(number, *inputs)`: the target's value or, with a `slot`, that input of it alone.

    `taken` is the input that is expected in the slot. Where a route has put another there, the edit does nothing.
    """

    target: Node
    function: Function
    inputs: tuple[Node, ...] = ()
    slot: int | None = None
    taken: Node | None = None


class Variations(NamedTuple):
    """Each of `edits` is one trial. Their inputs are read from `unedited`, so that two may swap their values.

    Only the `moving` ones among the target's own inputs, which a search, an assumption or another edit of the trial
    changes, are read where the edit is made.
    """

    edits: Sequence[Sequence[Edit]]
    students: int
    unedited: Callable[[Node], Any]
    moving: frozenset[Node]

    def by_target(self) -> dict[Node, list[tuple[int, Edit]]]:
        found: dict[Node, list[tuple[int, Edit]]] = {}
        for trial, edits in enumerate(self.edits):
            for edit in edits:
                found.setdefault(edit.target, []).append((trial, edit))
        return found

    def edited(
        self, function: Function, inputs: tuple[Node, ...], edits: Sequence[tuple[int, Edit]]
    ) -> tuple[Function, tuple[Node, ...]]:
        """A node's function and inputs, with these edits made."""
        slots: dict[int | None, list[tuple[int, Edit]]] = {}
        for trial, edit in edits:
            if edit.slot is None or inputs[edit.slot : edit.slot + 1] == (edit.taken,):
                slots.setdefault(edit.slot, []).append((trial, edit))
        target = edits[0][1].target
        at_hand = self.moving.intersection(() if target.step.role in SCOPED else target.inputs)
        read = tuple(dict.fromkeys(node for _, edit in edits for node in edit.inputs if node in at_hand))

        def evaluate(*values: Any) -> Any:
            own = list(values[: len(values) - len(read)])
            moving = dict(zip(read, values[len(own) :], strict=True))
            for slot, some in slots.items():
                if slot is not None:
                    own[slot] = self._varied(own[slot], some, moving)
            return self._varied(function(*own), slots[None], moving) if None in slots else function(*own)

        return evaluate, inputs + read

    def _varied(self, value: Array, edits: Sequence[tuple[int, Edit]], moving: dict[Node, Any]) -> Array:
        numbers = {node: each for node, each in moving.items() if node.dimension is not None}
        # What is not a number cannot be taken apart by trial, so an edit that reads it is made in all of them.
        whole = {
            trial: edit.function(value, *(moving[n] if n in moving else self.unedited(n) for n in edit.inputs))
            for trial, edit in (edits if len(numbers) < len(moving) else ())
            if any(node in moving and node not in numbers for node in edit.inputs)
        }
        shapes = map(np.shape, (value, *numbers.values(), *whole.values()))
        varied = np.empty(np.broadcast_shapes((len(self.edits), self.students), *shapes))
        varied[...] = value
        numbers = {node: np.broadcast_to(each, varied.shape) for node, each in numbers.items()}
        for trial, edit in edits:
            if trial in whole:
                varied[..., trial, :] = np.broadcast_to(whole[trial], varied.shape)[..., trial, :]
            else:
                inputs = (numbers[n][..., trial, :] if n in numbers else self.unedited(n) for n in edit.inputs)
                varied[..., trial, :] = edit.function(varied[..., trial, :], *inputs)
        return varied
