"""The sketches of a problem and the figures of its solution, which each topic registers here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from grader.graph.nodes import Node
from grader.graph.scope import Scope
from grader.language.reordering import in_own_order
from grader.language.solution import Solution
from grader.report.drawings.canvas import Figure
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.student_numbers import StudentNumbers
from grader.report.registry import ByType, load_topics
from grader.vocabulary.core.values import Thing

T = TypeVar("T", bound=Thing)
Draw = Callable[[T, Numbers], Iterable[Figure]]
Sketcher = Callable[[StudentNumbers], Iterable[Figure]]
Note = Callable[[Sequence[Node], Numbers], str]

DRAWN_FROM = ByType[Callable[[Any, Numbers], Sequence[Node] | None]]("list of what its figures show")
"""The nodes that all of a thing's figures show. Nothing is drawn for None, or if one of them has no value."""

_FIGURES: list[tuple[int, type, Draw[Any]]] = []
_SKETCHERS: list[Sketcher] = []
_NOTES: list[Note] = []


def _by_name(function: Callable[..., object]) -> tuple[str, str]:
    """An order that does not depend on which topic happened to be imported first."""
    return function.__module__, function.__name__


def figure_of(kind: type[T], order: int = 50) -> Callable[[Draw[T]], Draw[T]]:
    """Decorates what draws such a thing in a worked solution. A thing's figures come in their `order`."""

    def register(draw: Draw[T]) -> Draw[T]:
        _FIGURES.append((order, kind, draw))
        _FIGURES.sort(key=lambda entry: (entry[0], _by_name(entry[2])))
        return draw

    return register


def sketcher(sketch: Sketcher) -> Sketcher:
    """Decorates what finds a topic's things in a problem, and draws them as they are set."""
    _SKETCHERS.append(sketch)
    _SKETCHERS.sort(key=_by_name)
    return sketch


def caption_note(note: Note) -> Note:
    """Decorates what may add a sentence to any figure's caption, given the nodes that it is `DRAWN_FROM`."""
    _NOTES.append(note)
    _NOTES.sort(key=_by_name)
    return note


def sketches(solution: Solution, row: int = 0) -> list[Figure]:
    """The problem as it is set, for students: nothing in it gives an answer away."""
    return sketches_from(StudentNumbers(*in_own_order(solution, row)))


def sketches_from(numbers: StudentNumbers) -> list[Figure]:
    load_topics()
    return [figure for sketch in _SKETCHERS for figure in sketch(numbers)]


def figures(thing: Thing, solution: Solution, row: int = 0, scope: Scope | None = None) -> list[Figure]:
    """What a worked solution shows of a thing. `scope` holds its values if it was solved inside a `solve`."""
    load_topics()
    numbers, drawn_from = Numbers(solution, row, scope), DRAWN_FROM.get(thing)
    shown = drawn_from(thing, numbers) if drawn_from else ()
    if shown is None or not numbers.has_values(*shown):
        return []
    notes = [text for note in _NOTES if (text := note(shown, numbers))]
    drawn = [figure for _, kind, draw in _FIGURES if isinstance(thing, kind) for figure in draw(thing, numbers)]
    return [replace(figure, caption=" ".join([figure.caption, *notes])) for figure in drawn]
