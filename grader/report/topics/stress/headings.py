"""The headings of stress elements."""

from __future__ import annotations

from grader.report.topics.structures.headings import locate
from grader.report.worked.presenters import Presenter, label_of, presents
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import Topic
from grader.report.worked.variant import rounded, single
from grader.vocabulary.stress.bar_elements import BarElement
from grader.vocabulary.stress.elements import Element
from grader.vocabulary.stress.pressurised import Pipe


def letter_of(element: Element) -> str:
    """Students know an element of a bar by its place, or by a capital as they do a point."""
    return element.label if not isinstance(element, BarElement) or element.label[:1].isupper() else ""


@presents(Element)
class ElementPresenter(Presenter[Element]):
    noun = "stress element"


@presents(Pipe)
class PipePresenter(Presenter[Pipe]):
    noun = "wall under pressure"


@presents(BarElement)
class BarElementPresenter(Presenter[BarElement]):
    def topic(self, scenario: Scenario) -> Topic:
        element = self.thing
        place, where, tag = locate(scenario, element.section)
        state = (*single(scenario.scope[element.spot]), scenario.number(element.sx), scenario.number(element.tau))
        name = letter_of(element)
        named = f" (element {label_of(element)})" if name else ""
        words = f"Stresses {element.description} of the section {where}{named}"
        return self.headed(scenario, (place, tuple(map(rounded, state))), words, name or tag)
