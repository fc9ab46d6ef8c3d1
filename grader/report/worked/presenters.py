"""What a topic may say of its own things and steps. Without that, a thing is headed by its noun and its label,
and a step shows its own formula.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from grader.graph.nodes import Node, Step
from grader.prose import capitalised
from grader.report.registry import ByType
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import Line, Topic
from grader.symbols import is_word, name_latex, word_latex
from grader.vocabulary.core.values import Point, Thing

T = TypeVar("T", bound=Thing)
Worker = Callable[[Scenario, T, Node, Line], None]
"""Says on the line how its node's value is found by hand. The second argument is the node's owner."""


def point_name(point: Point) -> str:
    return f"${name_latex(point.name)}$" if point.name else "an unnamed point"


def label_of(thing: Thing) -> str:
    """A short name is a symbol, and a long one is words."""
    words = thing.label.replace("_", " ")
    return f"${name_latex(thing.label)}$" if len(thing.label) < 3 and thing.label else words


@dataclass
class Presenter(Generic[T]):
    """How the steps that a thing owns are set out. A topic overrides what it needs to."""

    thing: T
    stands_apart: ClassVar[bool] = False
    """Whether its steps stay outside a `solve` or an `assuming` that does not change them."""

    @property
    def noun(self) -> str:
        """Without its article."""
        return self.thing.noun.split(" ", 1)[-1]

    def is_named(self, scenario: Scenario) -> bool:
        """The spec's name for a thing means nothing to a student, and is given only to tell it from another."""
        others = (presenter_of(each) for each in scenario.working.problem.names.values() if each is not self.thing)
        return any(other and other.noun == self.noun for other in others)

    def topic(self, scenario: Scenario) -> Topic | None:
        """None if its values are best given where they are first used."""
        noun, label = self.noun, label_of(self.thing) * self.is_named(scenario)
        words = (
            noun if label.casefold() in noun.casefold() else f"{noun} {label}" if "$" in label else f"{noun}: {label}"
        )
        return self.headed(scenario, id(self.thing), capitalised(words), self.thing.label)

    def headed(self, scenario: Scenario, key: Hashable, words: str, tag: str, lead: str = "") -> Topic:
        """Things with one `key` share a heading, as the cut at B and the cut of the peak moment may."""
        if tag == self.thing.label and is_word(tag) and not self.is_named(scenario):
            tag = ""
        tag = word_latex(tag.replace("_", "")) if tag else ""
        return Topic(key, scenario.heading(words), tag, lead, self.thing, scenario.scope)

    def title(self, of_step: str) -> str:
        return of_step

    def only_repeats(self, source: Line) -> bool:
        """Whether a step that merely equals this line is left out, as is a stress that equals its only part."""
        return True


_PRESENTERS = ByType[type[Presenter[Any]]]("presenter")
presents = _PRESENTERS.register
"""Decorates the `Presenter` of a kind of thing."""


def presenter_of(owner: object) -> Presenter[Any] | None:
    return (_PRESENTERS.get(owner) or Presenter)(owner) if isinstance(owner, Thing) else None


_When = Callable[[Scenario, Any, Node], bool]
_WORKERS: defaultdict[tuple[Step | None, type], list[tuple[_When | None, Worker[Any]]]] = defaultdict(list)


def works_out(
    *steps: Step, of: type[T], when: Callable[[Scenario, T, Node], bool] | None = None
) -> Callable[[Worker[T]], Worker[T]]:
    """Decorates the `Worker` of these steps, or else of any step, where such a thing owns it and `when` holds."""

    def register(worker: Worker[T]) -> Worker[T]:
        for step in steps or [None]:
            rivals = _WORKERS[step, of]
            if when is None and any(other is None for other, _ in rivals):
                raise ValueError(f"{step.title if step else 'every step'} of {of.__name__} is worked out twice")
            rivals.insert(0 if when else len(rivals), (when, worker))
        return worker

    return register


def work_out(scenario: Scenario, node: Node, line: Line) -> bool:
    """False where no topic has more to say than the step's own formula. The most particular worker is taken."""
    for step in (node.step, None):
        for kind in type(node.owner).__mro__:
            for when, worker in _WORKERS.get((step, kind), ()):
                if when is None or when(scenario, node.owner, node):
                    worker(scenario, node.owner, node, line)
                    return True
    return False
