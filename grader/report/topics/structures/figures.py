"""A whole structure: as the problem sets it, and as a free body."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from grader.graph.nodes import Node
from grader.report.drawings.canvas import RED, Figure, fitted
from grader.report.drawings.figures import DRAWN_FROM, figure_of, sketcher
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.student_numbers import SOLVED_BY_STUDENT, StudentNumbers
from grader.report.drawings.view import AXES
from grader.report.topics.structures import arrows, callouts, members
from grader.report.topics.structures.dimensions import draw_dimensions
from grader.report.topics.structures.discs import in_depth
from grader.report.topics.structures.drawing import MARKS, LoadSymbol, StructureDrawing
from grader.report.topics.structures.expressions import explain_distances
from grader.report.topics.structures.imposed import draw_weights, draw_weights_of_links
from grader.report.topics.structures.joints import draw_pins
from grader.report.topics.structures.supports import draw_supports
from grader.vocabulary.structures.assembly import assembly
from grader.vocabulary.structures.bodies import Body
from grader.vocabulary.structures.structure import Structure, structure_of

ARROWS_EXPLAINED = "Each arrow points the way that its force or moment acts, and is labelled with its size."

SOLVED_BY_STUDENT.add(Structure, True)

_NO_NOUNS = ("left", "right", "upper", "lower", "top", "bottom", "first", "second", "inner", "outer")


def name_of(bodies: Sequence[Body]) -> str:
    if len(bodies) > 2 and all(body.kind == "link" for body in bodies):
        return "the truss"
    # A name such as `s` or `b2` is the spec's own, and so is one of several.
    names = [body.label.replace("_", " ") for body in bodies]
    is_noun = len(names) == 1 and re.fullmatch("[a-z]{3,}( [a-z]+)*", names[0]) and names[0] not in _NO_NOUNS
    return f"the {names[0]}" if is_noun else "the structure"


def _draw_wheels(drawing: StructureDrawing) -> None:
    for load in drawing.loads:
        load.add_wheel()
    for disc in in_depth(drawing.discs):
        disc.draw()


def _draw_marks(drawing: StructureDrawing) -> None:
    numbers = drawing.numbers
    names = {id(thing): name for name, thing in reversed(numbers.problem.names.items())}
    things = {id(each): each for each in (*numbers.problem.names.values(), *(node.owner for node in numbers.used))}
    for key, thing in things.items():
        if mark := MARKS.get(thing):
            mark(drawing, names.get(key, ""), thing)


def _draw_loads(loads: list[LoadSymbol[Any]]) -> None:
    """Arrows keep clear of what is there already, so all that holds them comes first."""
    for load in loads:
        load.draw_holder()
    for load in loads:
        load.draw()


def _draw_reactions(drawing: StructureDrawing) -> None:
    numbers = drawing.numbers
    for joint, nodes in drawing.structure.reactions.items():
        for index, node in enumerate(nodes):
            if value := numbers.actual(node):
                draw = arrows.draw_force if index < 3 else arrows.draw_couple
                draw(drawing, joint, AXES[index % 3] * np.sign(value), numbers.size(node), arrows.REACTING)


def finish(drawing: StructureDrawing, title: str, notes: list[str]) -> Figure:
    canvas = drawing.canvas
    notes = [
        *dict.fromkeys([*drawing.notes, *explain_distances(drawing.structure.model, canvas, drawing.notes)]),
        *notes,
    ]
    canvas.settle()
    for disc in drawing.discs:
        disc.reserve()
    draw_dimensions(drawing)
    canvas.settle()
    for text in drawing.banners:
        low, high = canvas.bounds
        canvas.text(text, complex((low + high).real / 2, high.imag + 14), RED)
    low, high = canvas.bounds
    corners = [complex(x, y) for y in (low.imag + 26, high.imag - 44) for x in (low.real + 26, high.real - 44)]
    corners = [corner for corner in corners if canvas.space.is_free(corner + 8 + 8j, 42 + 42j)]
    aside = complex(low.real - 54, low.imag + 20) if (high - low).real < 330 else complex(low.real + 24, low.imag - 46)
    drawing.view.draw_axes(canvas, corners[0] if corners else aside)
    if canvas.has("couple"):
        notes = [*notes, "A double-headed arrow is a moment, by the right-hand rule."]
    return canvas.figure(title, " ".join(notes))


def _sketch(structure: Structure, numbers: Numbers, room: float) -> Figure:
    drawing = StructureDrawing(structure, numbers, room=room)
    _draw_wheels(drawing)
    draw_supports(drawing)
    members.draw_members(drawing)
    members.name_points(drawing, placed=True)
    draw_pins(drawing, as_set=True)
    _draw_marks(drawing)
    _draw_loads([load for load in draw_weights(drawing) if not load.draw_as_set()])
    callouts.name_members(drawing)
    notes = [
        *callouts.explain_sections(drawing),
        *callouts.explain_materials(drawing),
        f"Thicknesses{', wheels' * bool(drawing.discs)} and arrows are not to scale.",
    ]
    return finish(drawing, f"Sketch of {name_of(structure.layout.bodies)}", notes)


@sketcher
def _sketches(numbers: StudentNumbers) -> list[Figure]:
    model = numbers.problem.model
    structures = [structure_of(model, group[0]) for group in assembly(model).groups]
    places = (part for each in structures for point in each.layout.points for part in point)
    numbers.lettered |= {part: "" for part in places if not numbers.is_secret(part)}
    return fitted(lambda room: [_sketch(structure, numbers, room) for structure in structures])


@DRAWN_FROM.register(Structure)
def _loading(structure: Structure, numbers: Numbers) -> list[Node] | None:
    """A structure whose reactions no answer needs has not been checked, and may not even be in balance."""
    is_solved = vars(structure).get("equilibrium") in numbers.used
    return [structure.loading] if is_solved and numbers.scope[structure.frame].is_as_planned else None


def draw_loaded(drawing: StructureDrawing) -> None:
    """What every free body starts from: its members, and the loads on them."""
    _draw_wheels(drawing)
    members.draw_members(drawing)
    members.name_points(drawing, placed=True)
    draw_pins(drawing, as_set=False)
    _draw_loads(draw_weights_of_links(drawing))


def has_arrows(drawing: StructureDrawing) -> bool:
    return any(map(drawing.canvas.has, ("load", "reaction", "spread")))


@figure_of(Structure, order=10)
def free_body(structure: Structure, numbers: Numbers) -> list[Figure]:
    """Not of geared shafts together, whose torques balance only with the tooth force on their bearings."""
    if any(each.hold == "mesh" for each in structure.couplings):
        return []
    return fitted(partial(_free_body, structure, numbers))


def _free_body(structure: Structure, numbers: Numbers, room: float) -> list[Figure]:
    drawing = StructureDrawing(structure, numbers, room=room)
    draw_loaded(drawing)
    _draw_reactions(drawing)
    if not has_arrows(drawing):
        return []
    notes = [ARROWS_EXPLAINED, *["Reactions have hollow heads."] * drawing.canvas.has("reaction")]
    return [finish(drawing, f"Free body of {name_of(structure.layout.bodies)} {structure.label}".rstrip(), notes)]
