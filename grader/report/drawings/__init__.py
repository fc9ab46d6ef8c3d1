"""Drawings made from the model, as SVG that needs nothing from the page around it."""

from __future__ import annotations

from grader.graph.scope import Scope
from grader.language.solution import Solution
from grader.report.drawings import structures
from grader.report.drawings.canvas import Figure
from grader.report.drawings.readings import Discreet, Reading
from grader.vocabulary.layout import assembly
from grader.vocabulary.structure import Structure, structure_of
from grader.vocabulary.values import Thing

__all__ = ["Figure", "figures", "sketches"]


def sketches(solution: Solution, row: int = 0) -> list[Figure]:
    """The problem as it is set, for students: nothing in it gives an answer away."""
    model, reading = solution.problem.model, Discreet(solution, row)
    return [structures.sketch(structure_of(model, group[0]), reading) for group in assembly(model).groups]


def figures(thing: Thing, solution: Solution, row: int = 0, scope: Scope | None = None) -> list[Figure]:
    """What a worked solution shows of a thing. `scope` holds its values if it was solved inside a `solve`."""
    reading = Reading(solution, row, scope)
    if isinstance(thing, Structure):
        return [structures.free_body(thing, reading)]
    return []
