"""A material's properties, which are given where they are first used."""

from __future__ import annotations

from grader.report.worked.presenters import Presenter, presents
from grader.report.worked.scenario import Scenario
from grader.symbols import is_word
from grader.vocabulary.basics.materials import Material

_SHORT_FOR = {"al": "aluminium", "alu": "aluminium", "st": "steel", "stl": "steel", "cu": "copper", "ti": "titanium"}


def name_of(material: Material) -> str:
    """Its name in the table, or else the spec's in words. Empty if it has neither."""
    label = material.label.replace("_", " ")
    if material.name or not label:
        return material.name
    return _SHORT_FOR.get(label.lower()) or (label if len(label) > 2 else f"material {label}")


@presents(Material)
class MaterialPresenter(Presenter[Material]):
    stands_apart = True

    def topic(self, scenario: Scenario) -> None:
        return None

    def title(self, of_step: str) -> str:
        name = name_of(self.thing) if self.thing.name or is_word(self.thing.label) else ""
        return f"{of_step} of {name}" if name else of_step
