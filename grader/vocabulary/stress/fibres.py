"""The fibres of greatest tensile and of greatest compressive stress."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from grader.graph.nodes import Array
from grader.mechanics.critical import Judge
from grader.mechanics.diagrams import Forces
from grader.mechanics.sections import Pair
from grader.vocabulary.core.model import Model, plumbing
from grader.vocabulary.core.words import word
from grader.vocabulary.stress.bar_elements import BarElement, element_at
from grader.vocabulary.stress.elements import TOPIC
from grader.vocabulary.stress.spots import WORST
from grader.vocabulary.structures.bodies import Body
from grader.vocabulary.structures.cuts import PEAK, Cut, cut_at, require_sections, searched, side_judged_by
from grader.vocabulary.structures.members import Member, searched_over


@dataclass(frozen=True)
class _ByNormalStress(Judge):
    sense: int = 1

    def _at(self, forces: Forces, point: Pair) -> Array:
        return self.sense * (forces.N / self.shape.properties[0] + self.shape.bending(forces, *point))

    def _edges(self, forces: Forces) -> list[Any]:
        return []


_JUDGE = plumbing(
    "how a section is judged",
    lambda shape, sense: _ByNormalStress(shape, None, False, np.ones(()), np.ones(()), sense=sense),
)


def _peak(model: Model, where: Cut | Body | Member, sense: int, kind: str) -> BarElement:
    structure, body, indices = (
        (where.structure, where.body, where.segments) if isinstance(where, Cut) else searched_over(model, where)
    )
    segments = [structure.layout.segments[index] for index in indices]
    require_sections(body, segments)
    judges = [_JUDGE(segment.section.shape, model.setting(sense)) for segment in segments]
    words = f"where the {kind} stress is greatest"
    if isinstance(where, Cut):
        cut = side_judged_by(where, lambda: judges)
    else:
        place = searched(PEAK, structure, model.setting(indices), model.setting(None), *judges)
        cut = cut_at(structure, body, indices, place, words, sought_as=words)
    spot = WORST(cut.picked(judges), cut.acting)
    return element_at(cut, spot, False, f"at the most {kind} fibre")


@word(TOPIC)
def peak_tension(model: Model, where: Cut | Body | Member) -> BarElement:
    """The element of a cut, a member or a whole body whose normal stress `.sigma` is highest."""
    return _peak(model, where, 1, "tensile")


@word(TOPIC)
def peak_compression(model: Model, where: Cut | Body | Member) -> BarElement:
    """The element whose normal stress is lowest. Its `.sigma` is negative in compression."""
    return _peak(model, where, -1, "compressive")
