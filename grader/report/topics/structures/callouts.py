"""What a sketch says of its members: their sizes, their stiffness and what they are made of."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from grader.report.drawings.canvas import DOWN, GREY, THIN
from grader.report.drawings.numbers import Numbers, source_of
from grader.report.drawings.space import heading
from grader.report.drawings.view import direction_name
from grader.report.topics.basics.materials import name_of
from grader.report.topics.structures.drawing import StructureDrawing, is_parallel
from grader.report.topics.structures.expressions import in_short, named, written
from grader.report.topics.structures.members import sides
from grader.vocabulary.basics.materials import Material
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.structures.layout import Segment
from grader.vocabulary.structures.positions import varying

_BREAKS = re.compile(r", (?!bore)")
_ELASTIC = {"E": "E", "G": "G", "alpha": "α"}
_MOST_LETTERED = 5  # legs, or links of different kinds; any more links are listed in the caption


def section_text(section: Section, numbers: Numbers) -> str:
    form, *names = section.callout
    nodes, moving = [section.sizes[name] for name in names], varying(numbers.problem.model)
    sizes = [f"({written(node, numbers)})" if node in moving else numbers.length(node) for node in nodes]
    if len(sizes) == 2 and sizes[0][:1].isdigit() and sizes[0].split()[1:] == sizes[1].split()[1:]:
        sizes[0] = sizes[0].split()[0]
    return form.format(*sizes) if all(sizes) else ""


def _material_text(material: Material, numbers: Numbers) -> str:
    moduli = (named(name, material.properties[name], numbers) for name in "EG" if name in material.properties)
    return name_of(material) or next(moduli, "")


def _is_lopsided(section: Section) -> bool:
    return "c" not in section.sizes or source_of(section.sizes["c"]) is not source_of(section.sizes["c_bottom"])


def _description(drawing: StructureDrawing, segment: Segment, has_materials: bool) -> str:
    body, numbers, section = segment.body, drawing.numbers, segment.section
    if body.rate:
        return named("k", body.rate, numbers) + " in torsion" * (body.kind == "torsion spring")
    if body.is_rigid:
        return "rigid"
    texts = [section_text(section, numbers)]
    if section.kind == "section":
        sizes = {name: node for name, node in section.sizes.items() if name != "c_bottom" or _is_lopsided(section)}
        texts += (named(name, node, numbers) for name, node in sizes.items())
    texts += (named(name, node, numbers) for name, node in body.rigidities[segment.pair]._asdict().items() if node)
    texts.append(_material_text(segment.material, numbers) if has_materials else "")
    text = ", ".join(filter(None, ["cable" * (body.kind == "cable"), *texts]))
    if body in drawing.overlaps.levels and body.label:
        return f"{body.label}: {text}" if text else body.label
    return text


def label_member(drawing: StructureDrawing, segments: Sequence[int], text: str, colour: str, side: complex) -> None:
    """Beside the longest of the segments, on that `side` for choice. A core is reached by a leader."""
    ends = {index: drawing.ends_of(index) for index in segments}
    longest = sorted(segments, key=lambda index: -round(abs(ends[index][1] - ends[index][0])))[:2]
    body, (start, end) = drawing.segments[longest[0]].body, ends[longest[0]]
    anchors = [each for index in longest for each in sides(drawing, index, sum(ends[index]) / 2, side)]
    if lane := drawing.overlaps.lanes.get(body):
        outward = heading(end - start) * 1j * lane / abs(lane)
        anchors = [((start + end) / 2 + outward * drawing.own_halves[longest[0]], outward)]
    elif text and (level := drawing.overlaps.levels.get(body)):
        spot = start + (end - start) * (0.5 + 0.22 * (level if side.imag > 0 else -level))
        face, outward = sides(drawing, longest[0], spot, side)[0]
        drawing.canvas.line([spot, face + outward * 26], THIN)
        drawing.canvas.dot(spot, 1, GREY, THIN)
        anchors = [(face + outward * 24, outward)]
    is_upright = abs((end - start).imag) > abs((end - start).real)
    drawing.canvas.label(_BREAKS.sub("\n", text) if is_upright else text, *anchors, colour=colour)


def member_name(drawing: StructureDrawing, index: int) -> str:
    """A link goes by its ends, unless another shares them."""
    body = drawing.layout.segments[index].body
    ends = "".join(point.name for point in body.points) if all(point.name for point in body.points) else ""
    return (body.label or ends) if body in drawing.overlaps.levels or not body.is_link else (ends or body.label)


def _slope(drawing: StructureDrawing, index: int) -> int:
    start, end = drawing.ends_of(index)
    return round(math.degrees(cmath.phase(end - start))) % 180


def name_members(drawing: StructureDrawing) -> None:
    """Once for each straight stretch of one section, or a frame's other legs would seem to have none."""
    made_of = {_material_text(each.material, drawing.numbers) for each in drawing.segments.values()} - {""}
    texts = {index: _description(drawing, each, len(made_of) > 1) for index, each in drawing.segments.items()}
    links = {index: text for index, text in texts.items() if drawing.segments[index].body.is_link}
    bars = [index for index in texts if index not in links]
    for text, group in groupby(bars, texts.__getitem__):
        stretch, short = list(group), in_short(text, "the section", drawing.notes)
        legs = [list(leg) for _, leg in groupby(stretch, lambda index: _slope(drawing, index))]
        for leg in legs if len(legs) <= _MOST_LETTERED else [stretch]:
            label_member(drawing, leg, short, GREY, DOWN + 0.5)
    is_alike = len(set(links.values())) == 1 and len(links) > 2
    if not is_alike and sum(map(bool, links.values())) <= _MOST_LETTERED:
        for index, text in links.items():
            start, end = drawing.ends_of(index)
            is_last = min(start.real, end.real) >= max(spot.real for spot in drawing.spots) - 1
            label_member(drawing, [index], text, GREY, DOWN + (-0.5 if is_last else 0.5))
        return
    for text in filter(None, dict.fromkeys(links.values())):
        names = ", ".join(member_name(drawing, index) for index in links if links[index] == text)
        drawing.notes.append(f"{'Every member' if is_alike and not bars else names}: {text.replace('$', '')}.")


def explain_materials(drawing: StructureDrawing) -> Iterator[str]:
    """Which has which elastic properties, where there are several. The list of data has the rest."""
    numbers = drawing.numbers
    materials = list(dict.fromkeys(each.material for each in drawing.segments.values() if each.material.properties))
    for material in materials if len(materials) > 1 and not drawing.structure.is_plain else ():
        used = {
            letter: node for name, letter in _ELASTIC.items() if (node := material.properties.get(name)) in numbers.used
        }
        texts = ", ".join(named(letter, node, numbers) for letter, node in used.items() if node)
        is_lettered = texts == _material_text(material, numbers)
        if texts and not (material.name or is_lettered):
            name = name_of(material) or "one material"
            yield f"For {name}, {texts}.".replace("$", "").replace(" 1/", " per ")


def explain_sections(drawing: StructureDrawing) -> Iterator[str]:
    layout = drawing.layout
    for (index, _), *others in layout.layers:
        if others:
            names = " and ".join(layout.stretches[each].body.label or "a bar" for each, _ in [(index, True), *others])
            start, end = (point.name or "a point" for point in layout.stretches[index][2:])
            yield f"From {start} to {end}, {names} are bonded."
    if drawing.canvas.has("plate"):
        yield "Members that lie side by side, or one inside another, act along one line between rigid ends."
    sections = [segment.section for segment in layout.segments if "width" in segment.section.callout]
    ups = {direction_name(drawing.numbers.vector(section.up)).lstrip("+−") for section in sections if section.up}
    which = f", with the height along {ups.pop()}" if len(ups) == 1 else ""
    spans = [(each.section.up, drawing.places[each.end] - drawing.places[each.start]) for each in layout.segments]
    if any(up and is_parallel(span, drawing.numbers.vector(up)) for up, span in spans):
        which = ", with the height in the plane of the drawing" if drawing.view.is_flat else ""
    if sections:
        yield f"Sections are given as width × height{which}."
