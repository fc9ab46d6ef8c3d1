"""The stress element, and Mohr's circle."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Iterator

import numpy as np

from grader.graph.nodes import Node
from grader.report.drawings import canvas as ink
from grader.report.drawings.canvas import (
    CURVE,
    DASHED,
    DOWN,
    LEFT,
    LOAD,
    RED,
    RIGHT,
    SHADE,
    THIN,
    UP,
    Canvas,
    Figure,
    Pen,
)
from grader.report.drawings.figures import DRAWN_FROM, figure_of, sketcher
from grader.report.drawings.lettering import amount, numeral
from grader.report.drawings.numbers import Numbers
from grader.report.drawings.plots import Plot, titled
from grader.report.drawings.space import along, heading
from grader.report.drawings.view import AXES, View
from grader.report.topics.stress.axes import in_words
from grader.report.topics.stress.headings import letter_of
from grader.symbols import is_word
from grader.units import STRESS
from grader.vocabulary.stress.bar_elements import BarElement
from grader.vocabulary.stress.elements import COMPONENTS, Element
from grader.vocabulary.structures.assembly import assembly

_HALF = 32.0
_CUBE = 62.0
_PRIMED = ("σ_x′", "σ_y′", "τ_x′y′")
_SHEAR = Pen(RED, 1.4)
_SENSES = "Each arrow points the way that its stress acts, and is labelled with its size."


def of_element(element: Element, numbers: Numbers) -> str:
    """The end of a title. The only element needs no name, unless that is a capital as a point's is."""
    is_alone = [each for each in numbers.problem.names.values() if isinstance(each, Element)] == [element]
    if (name := letter_of(element)) and (name[0].isupper() or not is_alone):
        return f" ({name.replace('_', ' ')})" if is_word(name) else f" {name}"
    return f" {element.description}" if isinstance(element, BarElement) else ""


def _square(canvas: Canvas, centre: complex, turn: complex, stresses: list[tuple[float, str]]) -> None:
    """`stresses` are σx, σy and τxy on axes turned by `turn`, each with its label."""
    canvas.shape(ink.box(centre, _HALF * turn, _HALF * turn * 1j), SHADE)
    shear, text = stresses[2]
    for quarter in range(4):
        normal = turn * 1j**quarter
        value, name = stresses[quarter % 2]
        near, far = (centre + normal * (_HALF + reach) for reach in (13 if shear else 3, 43 if shear else 33))
        if value:
            canvas.arrow([near, far] if value > 0 else [far, near], LOAD, "normal")
        if value and (quarter < 2 if name.startswith("$σ_") else along(normal, 1 + 1e-6j) > 0):
            above = [(near + 3j, UP + normal)] if abs(normal.imag) < 0.3 else []
            canvas.label(name, *above, (far, normal), colour=RED)
        if shear:
            # Positive shear runs counterclockwise on the x faces and clockwise on the y faces.
            middle, reach = centre + normal * (_HALF + 7), normal * 1j * (-1) ** quarter * math.copysign(26, shear)
            canvas.arrow([middle - reach, middle + reach], _SHEAR, "shear")
    if shear:
        text = f"$τ$ = {text}" if text[:1].isdigit() else text
        canvas.label(text, (centre + turn * complex(_HALF + 4, -_HALF), turn * (1 - 1j)), colour=RED)


def _label(node: Node, numbers: Numbers) -> str:
    """Givens that are named as the word's arguments are, `sx` or `txy`, have their usual letters."""
    text = re.sub(r"\$s_([xyz])\$", r"$σ_\1$", numbers.label(node))
    return re.sub(r"\$t_([xyz]{2})\$", r"$τ_\1$", text)


def _cube(canvas: Canvas, element: Element, numbers: Numbers) -> None:
    view = View(0, 1, -0.56 - 0.42j)
    edges = [view(axis) * _CUBE for axis in AXES]
    for face in range(3):
        canvas.shape(ink.box(edges[face], edges[face - 1], edges[face - 2]), SHADE, solid=False)
    for name, node in element.components.items():
        if not (value := numbers.value(node)):
            continue
        first, second = ("xyz".index(letter) for letter in (name[1], name[-1]))
        if first == second:
            ends = [edges[first], edges[first] + heading(edges[first]) * 58]
            canvas.arrow(ends if value > 0 else ends[::-1], LOAD, "normal")
            canvas.label(_label(node, numbers), (ends[1], edges[first]), colour=RED)
            continue
        tips = [edges[a] + edges[b] * math.copysign(0.7, value) for a, b in ((first, second), (second, first))]
        for face, tip in zip((first, second), tips, strict=True):
            canvas.arrow([edges[face], tip], _SHEAR, "shear")
        anchors = [(tip, tip - edges[face]) for face, tip in zip((first, second), tips, strict=True)]
        canvas.label(_label(node, numbers), *(anchors if first != 1 else anchors[::-1]), colour=RED)
    canvas.settle()
    view.draw_axes(canvas, canvas.bounds[0] + complex(-40, 24))


def _component(node: Node, numbers: Numbers) -> tuple[float, str]:
    return numbers.value(node), _label(node, numbers)


def _turned(canvas: Canvas, centre: complex, angle: float, stresses: list[tuple[float, str]], text: str) -> None:
    """With its angle from the x axis drawn inside it, and lettered below."""
    _square(canvas, centre, cmath.rect(1, angle), stresses)
    canvas.line([centre, centre + 28], THIN)
    canvas.line([centre, centre + cmath.rect(_HALF, angle)], THIN, "turned")
    canvas.line(ink.arc(centre, 20, 0, angle), THIN)
    canvas.settle()
    canvas.text(f"{text} = {numeral(math.degrees(angle))}°", complex(centre.real, canvas.bounds[0].imag - 10))


def _primed_axes(canvas: Canvas, centre: complex, angle: float, reach: float) -> None:
    for name, way in zip("xy", (cmath.rect(1, angle), cmath.rect(1, angle) * 1j), strict=True):
        canvas.arrow([centre + way * reach, tip := centre + way * (reach + 22)], THIN, "turned axis")
        canvas.label(f"${name}′$", (tip, way), colour=ink.GREY)


def _source(element: Element, numbers: Numbers) -> tuple[Element, float]:
    """The element that was turned to give this one, and the angle in all."""
    angle = 0.0
    while turn := element.turned_from:
        element, angle = turn[0], angle + numbers.actual(turn[1])
    return element, angle


def _rotated_element(element: Element, numbers: Numbers) -> Figure:
    canvas, unit, angle = Canvas(), numbers.unit_for(STRESS), _source(element, numbers)[1]
    values = list(map(numbers.actual, element.plane))
    stresses = [(value, f"${name}$ = {amount(value, unit)}") for value, name in zip(values, _PRIMED, strict=True)]
    _turned(canvas, 0j, angle, stresses, "$θ$")
    View(0, 1).draw_axes(canvas, canvas.bounds[0] + complex(-44, 14))
    note = "Each arrow points the way that its stress acts. The angle from x to x′ is positive counterclockwise."
    return canvas.figure(f"Rotated element{of_element(element, numbers)}", note)


def _to_be_rotated(element: Element, numbers: Numbers) -> Iterator[Figure]:
    """Bare, and only if the angle is stated: the principal one is the student's to find."""
    if element.turned_from and _is_stated(element.turned_from[0]) and numbers.may_print(element.turned_from[1]):
        canvas, angle = Canvas(), numbers.actual(element.turned_from[1])
        _primed_axes(canvas, 0j, angle, _HALF)
        _turned(canvas, 0j, angle, [(0.0, "")] * 3, "$θ$")
        yield canvas.figure(f"Rotated element{of_element(element, numbers)}", "Counterclockwise from x is positive.")


def stated_element(element: Element, numbers: Numbers) -> Figure:
    canvas = Canvas()
    if element.is_plane:
        _square(canvas, 0j, 1 + 0j, [_component(node, numbers) for node in element.plane])
        View(0, 1).draw_axes(canvas, complex(-105, -75))
    else:
        _cube(canvas, element, numbers)
    return canvas.figure(f"Stress element{of_element(element, numbers)}", _SENSES)


def _is_stated(element: Element) -> bool:
    """By the author. The stresses in a vessel, or those that go with a strain, are the student's to find."""
    return all(
        node.step is COMPONENTS[name] and not (node.span and node.span.source.is_shipped)
        for name, node in element.components.items()
    )


@sketcher
def _stated_elements(numbers: Numbers) -> list[Figure]:
    """Only in a problem that has no bodies to show."""
    if assembly(numbers.problem.model).groups:
        return []
    mentioned = [*numbers.problem.names.values(), *(node.owner for node in numbers.used)]
    elements = dict.fromkeys(each for each in mentioned if isinstance(each, Element))
    stated = [stated_element(each, numbers) for each in elements if _is_stated(each)]
    return [*stated, *dict.fromkeys(figure for each in elements for figure in _to_be_rotated(each, numbers))]


@DRAWN_FROM.register(Element)
def _components(element: Element, numbers: Numbers) -> list[Node]:
    return list(element.components.values())


@figure_of(Element, order=20)
def worked_element(element: Element, numbers: Numbers) -> list[Figure]:
    """With the principal element beside it, where that is another."""
    if not element.is_plane:
        return [stated_element(element, numbers)]
    if element.turned_from:
        return [_rotated_element(element, numbers)]
    canvas, unit, notes = Canvas(), numbers.unit_for(STRESS), [_SENSES]

    def sized(*nodes: Node) -> list[tuple[float, str]]:
        return [(value, amount(abs(value), unit)) for value in map(numbers.actual, nodes)]

    stresses = sized(*element.plane)
    if isinstance(element, BarElement):
        stresses[2] = stresses[2][0], f"$τ_xy$ = {amount(stresses[2][0], unit)}"
        notes = ["Each arrow points the way that its stress acts."]
    _square(canvas, 0j, 1 + 0j, stresses)
    if isinstance(element, BarElement):
        notes.append(in_words(numbers.entry(numbers.scope[element.axes], 2)))
    elif any(node.step.role == "step" for node in element.plane):
        notes.append("Here x and y are the element's own axes.")
    View(0, 1).draw_axes(canvas, complex(-80, -80))
    if numbers.actual(element.txy):
        _turned(canvas, 215 + 0j, numbers.actual(element.theta_p), [*sized(element.sA, element.sB), (0.0, "")], "$θ_p$")
        notes.append("On the right it is turned to its principal axes; counterclockwise is positive.")
    return [canvas.figure(f"Stress element{of_element(element, numbers)}", " ".join(notes))]


def _circle(plot: Plot, first: float, second: float, pen: Pen, part: str = "") -> None:
    if radius := abs(plot(first) - plot(second)) / 2:
        plot.canvas.line(ink.arc(plot((first + second) / 2), radius, 0, math.tau), pen, part)


def _faces(plot: Plot, element: Element, numbers: Numbers) -> None:
    """The diameter that joins the x face to the y face, and twice the angle: to sA, or that it was turned through."""
    canvas, unit = plot.canvas, numbers.unit_for(STRESS)
    sx, sy, txy = map(numbers.actual, element.plane)
    centre, faces = plot((sx + sy) / 2), {"X": complex(sx, -txy), "Y": complex(sy, txy)}
    plot.curve(faces.values(), ink.OUTLINE, "diameter")
    canvas.dot(centre, 1.8)
    for name, face in faces.items():
        canvas.dot(plot(face), 3, ink.WHITE)
        normal, shear = (numeral(unit.from_si(part)) for part in (face.real, abs(face.imag)))
        gap = "\n" if len(normal + shear) > 6 else " "
        pair = f" ({normal},{gap}{shear} {'cw' if face.imag > 0 else 'ccw'})" if txy else ""
        canvas.label(f"${name}{'′' * bool(element.turned_from)}${pair}", (plot(face), plot(face) - centre))
    spoke, angle, name = plot(faces["X"]) - centre, 2 * numbers.actual(element.theta_p) * bool(txy), "2$θ_p$"
    if element.turned_from:
        angle, name = -2 * _source(element, numbers)[1], "2$θ$"
        before = spoke * cmath.rect(1, angle)
        canvas.line([centre + before, centre - before], THIN, "first diameter")
        canvas.dot(centre + before, 2)
        canvas.label("$X$", (centre + before, before), colour=ink.GREY)
    if angle and abs(spoke) > 45:
        canvas.line(ink.arc(centre, 0.3 * abs(spoke), cmath.phase(spoke), cmath.phase(spoke) + angle), ink.OUTLINE)
        middle = 0.3 * spoke * cmath.rect(1, angle / 2)
        canvas.label(name, (centre + middle, middle), optional=True)


@figure_of(Element, order=30)
def mohr_circle(element: Element, numbers: Numbers) -> Iterator[Figure]:
    ordered = [numbers.actual(node) for node in (element.s1, element.s2, element.s3)]
    radius, unit = (ordered[0] - ordered[2]) / 2, numbers.unit_for(STRESS)
    if not radius or not np.isfinite(radius):
        return
    plot = Plot.around([complex(ordered[0], radius), complex(ordered[2], -radius)], 250 + 230j, equal=True)
    canvas, named = plot.canvas, dict(zip("123", ordered, strict=True))
    if element.is_plane:
        named = {"A": numbers.actual(element.sA), "B": numbers.actual(element.sB)}
        for stress in named.values():
            _circle(plot, stress, 0, DASHED)
        _circle(plot, named["A"], named["B"], CURVE, "circle")
        note = "X and Y are the x and y faces, and shear that turns the element clockwise (cw) is plotted upward. "
        note += "X′ and Y′ are those of the rotated element. " * bool(element.turned_from)
        if min(map(abs, named.values())) > 1e-9 * radius:  # or else they lie under the circle
            note += "The dashed circles pass through the third principal stress, which is zero."
    else:
        for index in range(3):
            _circle(plot, ordered[index], ordered[index - 1], CURVE, "circle")
        note = "There is one circle for each pair of principal stresses."
    plot.axes(titled("$σ$", unit), titled("$τ$", unit))
    for rank, (name, stress) in enumerate(named.items()):
        canvas.dot(plot(stress))
        canvas.label(f"$σ_{name}$ = {numeral(unit.from_si(stress))}", (plot(stress), DOWN + (LEFT if rank else RIGHT)))
    top = plot(complex(ordered[0] - radius, radius))
    canvas.dot(top)
    canvas.label(f"$τ_max$ = {numeral(unit.from_si(radius))}", (top, UP))
    if element.is_plane:
        _faces(plot, element, numbers)
    yield canvas.figure(f"Mohr's circle for the element{of_element(element, numbers)}", note)
