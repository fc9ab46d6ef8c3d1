"""The calls of a library word that a problem's answers rest on."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from grader.graph.nodes import Node
from grader.language.instances import Instance
from grader.report.drawings.canvas import Figure
from grader.report.drawings.figures import sketcher
from grader.report.drawings.numbers import Numbers
from grader.vocabulary.core.values import Option


class Call:
    """A sketch reads only the arguments, so it letters nothing that the word works out."""

    def __init__(self, instance: Instance, numbers: Numbers) -> None:
        self.arguments, self.numbers = instance.arguments, numbers
        self.nodes = {name: value for name, value in self.arguments.items() if isinstance(value, Node)}

    def option(self, name: str, default: str) -> str | None:
        """None if it differs between students."""
        value = self.arguments.get(name, default)
        return value.name if isinstance(value, Option) else value if isinstance(value, str) else None

    def size(self, name: str, letter: str) -> str:
        """`L = 3 m`, or what may be said of it. Empty if it is not an argument."""
        if not (node := self.nodes.get(name)):
            return ""
        if self.numbers.may_print(node):
            return f"${letter}$ = {self.numbers.size(node)}"
        return self.numbers.label(node) if node.name else f"${letter}$"

    def known(self, name: str) -> float | None:
        node = self.nodes.get(name)
        return self.numbers.actual(node) if node and not self.numbers.is_secret(node) else None


Sketch = Callable[[Call], Figure | None]
_SKETCHES: dict[str, Sketch] = {}


def sketch_of(word: str) -> Callable[[Sketch], Sketch]:
    return lambda sketch: _SKETCHES.setdefault(word, sketch)


@sketcher
def _sketches(numbers: Numbers) -> Iterator[Figure]:
    """Not of an author's own word of the same name."""
    used = dict.fromkeys(node.owner for node in numbers.used if isinstance(node.owner, Instance))
    drawn = (each for each in used if each.made_by in _SKETCHES and each.definition.tree.span.source.is_shipped)
    yield from dict.fromkeys(filter(None, (_SKETCHES[each.made_by](Call(each, numbers)) for each in drawn)))
