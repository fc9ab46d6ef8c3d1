"""A material's properties, which are given where they are first used."""

from __future__ import annotations

from grader.report.worked.presenters import Presenter, presents
from grader.report.worked.scenario import Scenario
from grader.symbols import is_word
from grader.vocabulary.basics.materials import Material


@presents(Material)
class MaterialPresenter(Presenter[Material]):
    stands_apart = True

    def topic(self, scenario: Scenario) -> None:
        return None

    def title(self, of_step: str) -> str:
        name = self.thing.name or self.thing.label.replace("_", " ") * is_word(self.thing.label)
        return f"{of_step} of {name}" if name else of_step
