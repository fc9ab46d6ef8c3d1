"""Steel shapes by name. Their properties are the table's, and their outlines are plain rectangles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from grader.errors import Diagnostic, spec_error, suggest
from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Node, Step
from grader.graph.scope import Scope
from grader.mechanics.boundaries import Boundary, disc, rounded_oblong
from grader.mechanics.steel_shapes import Family, TabulatedRound, families
from grader.units import AREA, FORCE_PER_LENGTH, LENGTH, RATIO, SECOND_MOMENT
from grader.vocabulary.basics.choices import Choice
from grader.vocabulary.basics.section_properties import DERIVED, ENCLOSED
from grader.vocabulary.basics.sections import Extent
from grader.vocabulary.core.model import Model, plumbing
from grader.vocabulary.core.values import Vector, attribute
from grader.vocabulary.core.words import Direction, word
from grader.vocabulary.sections.built_up import joined
from grader.vocabulary.sections.outlined import Measure, Outlined, shape_of, thin_walls
from grader.vocabulary.sections.parts import strip_boundary
from grader.vocabulary.sections.ready_made import (
    Layout,
    angle_strips,
    box_strips,
    channel_strips,
    i_strips,
    measures_of,
    tee_strips,
)

TOPIC = "Steel shapes"

_LAYOUTS: dict[str, Layout] = {
    "W": i_strips,
    "S": i_strips,
    "C": channel_strips,
    "WT": tee_strips,
    "L": angle_strips,
    "HSS": box_strips,
}


class Entry(NamedTuple):
    """Each student's row of a family."""

    family: Family
    row: Array

    def read(self, column: str) -> Array:
        values = self.family.column(column)
        return values[np.clip(np.nan_to_num(self.row), 0, len(values) - 1).astype(int)] + 0 * self.row


_ROW = plumbing("row of the table", lambda row: (row,))  # no number, so that no worked solution prints it
_ENTRY = plumbing("steel shape", lambda family, row: Entry(family, *row))
_COLUMNS = {
    "weight": ("weight per length", FORCE_PER_LENGTH, "w"),
    "A": ("area", AREA, "A"),
    "height": ("depth", LENGTH, "d"),
    "width": ("width", LENGTH, "b"),
    "web": ("thickness of the web or wall", LENGTH, "t_w"),
    "flange": ("flange thickness", LENGTH, "t_f"),
    "x": ("distance from the back to the centroid", LENGTH, r"\bar{x}"),
    "y": ("distance from the face of the flange to the centroid", LENGTH, "y"),
    "I": ("second moment of area", SECOND_MOMENT, "I"),
    "I_lateral": ("lateral second moment of area", SECOND_MOMENT, "I_{lat}"),
    "J": ("torsion constant", SECOND_MOMENT, "J"),
} | {
    name: (DERIVED[name].title, DERIVED[name].dimension, DERIVED[name].symbol)
    for name in ("S", "S_lateral", "r", "r_lateral", "I_min", "r_min")
}
_READ = {
    name: Step(title, partial(Entry.read, column=name), dimension, symbol, role="stated")
    for name, (title, dimension, symbol) in _COLUMNS.items()
}
_ANGLE_PRODUCT = Step(
    "product of inertia",
    lambda I, I_lateral, least: -np.sqrt((I - least) * (I_lateral - least)),
    SECOND_MOMENT,
    "I_{xy}",
    r"-\sqrt{\left(#I - #least\right) \cdot \left(#I_lateral - #least\right)}",
)
# AISC takes the outside corners of a hollow section to have a radius of twice the wall.
_HOLLOW_ENCLOSES = Step(
    ENCLOSED,
    lambda b, h, t: (b - t) * (h - t) - (4 - np.pi) * (1.5 * t) ** 2,
    AREA,
    "A_m",
    r"\left(#b - #t\right) \cdot \left(#h - #t\right) - \left(4 - \pi\right) \cdot \left(1.5 \cdot #t\right)^2",
)


def _hollow(b: Array, h: Array, t: Array) -> Boundary:
    return (rounded_oblong(b, h, 2 * t) + -rounded_oblong(b - 2 * t, h - 2 * t, t)).moved((b + 1j * h) / 2)


def _stretch(entry: Entry, x: Array, y: Array) -> Array:
    """As far as makes the greatest bending stress about each axis M/S, with the table's own S."""
    read = entry.read
    lateral = read("I_lateral") / read("S_lateral") / np.maximum(x, read("width") - x)
    return lateral + 1j * read("I") / read("S") / np.maximum(y, read("height") - y)


_HOLLOW = plumbing("outline", _hollow)
_SOLID = plumbing("outline", lambda *strips: joined([1] * len(strips), *strips))
_RING = plumbing("outline", lambda outer, inner: (disc(outer) + -disc(inner)).moved(outer * (0.5 + 0.5j)))
_STRETCH = plumbing("reach of the extreme fibres", _stretch)
_ROUND = plumbing("tube", TabulatedRound)
_BORE = Step("inner diameter", lambda d, t: d - 2 * t, LENGTH, "d_i", r"#d - 2 \cdot #t")


@dataclass(eq=False)
class SteelShape(Outlined):
    """`row` is its place in its `family`, and `offered` are the rows that `lightest` chooses from."""

    noun = "a steel shape"
    family: Family = field(kw_only=True)
    row: Node = field(kw_only=True)
    entry: Node = field(kw_only=True)
    offered: Sequence[int] = field(kw_only=True)

    def is_open(self, scope: Scope) -> bool:
        """Whether no shape has been put in its place."""
        return self.row.step.role == "placeholder" and not scope.is_pinned(self.row)

    def _read(self, column: str) -> Node:
        return self.own(_READ[column](self.entry))

    @attribute
    def weight(self) -> Node:
        """Its weight per length. The metric table's kg/m are taken under standard gravity."""
        return self._read("weight")

    @attribute
    def height(self) -> Node:
        """Its overall depth, its longer leg, or its outside diameter."""
        return self._read("height")

    @attribute
    def width(self) -> Node:
        """The width of its flange, or its shorter leg."""
        return self._read("width")

    @attribute
    def web(self) -> Node:
        """The thickness of its web or leg, or the design thickness of its wall."""
        return self._read("web")

    @attribute
    def flange(self) -> Node:
        """The average thickness of its flange."""
        return self._read("flange")


def _round(read: dict[str, Node]) -> dict[str, Any]:
    outer, inner = read["height"], _BORE(read["height"], read["web"])
    boundary = _RING(outer, inner)
    return {
        "kind": "tube",
        "shape": _ROUND(outer, inner, *(read[name] for name in ("A", "I", "J", "S"))),
        "sizes": {"outer": outer, "inner": inner},
        "boundary": boundary,
        "reaches": (Extent.centred(outer),) * 2,
        "measures": [Measure(outer, 1, boundary)],
    }


def _walled(model: Model, family: str, entry: Node, read: dict[str, Node], known: dict[str, Node]) -> dict[str, Any]:
    b, h, web = read["width"], read["height"], read["web"]
    strips = _LAYOUTS[family](b, h, web, web if family in ("L", "HSS") else read["flange"])
    x, y = Extent.centred(b), Extent.centred(h)
    if family in ("C", "L"):
        x = Extent(b, read["x"], op.subtract(b, read["x"]))
    if family in ("WT", "L"):
        y = Extent(h, read["y"], op.subtract(h, read["y"]))
        y = y.flipped() if family == "WT" else y
    known |= {"xbar": DERIVED["xbar"](x.low), "ybar": DERIVED["ybar"](y.low)}
    if family == "L":
        known |= {name: read[name] for name in ("I_min", "r_min")}
        known["Ixy"] = _ANGLE_PRODUCT(read["I"], read["I_lateral"], read["I_min"])
    else:
        known["r_min"] = _LESSER(read["r"], read["r_lateral"])
    if family == "HSS":
        known["Am"] = _HOLLOW_ENCLOSES(b, h, web)
    boundary = _HOLLOW(b, h, web) if family == "HSS" else _SOLID(*map(strip_boundary, strips))
    torsion = thin_walls(model, strips, read["J"], known.get("Am"))
    stretch = None if family == "L" else _STRETCH(entry, x.low, y.low)
    properties = [read[name] for name in ("A", "I", "I_lateral")]
    return {
        "kind": "steel_shape",
        "shape": shape_of(model, boundary, properties, known, torsion, stretch),
        "is_symmetric": family in ("W", "S", "HSS"),
        "boundary": boundary,
        "reaches": (x, y),
        "measures": measures_of(strips, (b, h), boundary),
    }


_LESSER = Step(
    DERIVED["r_min"].title,
    lambda r, r_lateral: np.minimum(r, r_lateral),
    LENGTH,
    "r_{min}",
    r"\min\left(#r, #r_lateral\right)",
)


def shape_in(model: Model, family: Family, row: Node, offered: Sequence[int], up: Vector | None) -> SteelShape:
    entry = _ENTRY(model.setting(family), _ROW(row))
    read = {name: step(entry) for name, step in _READ.items()}
    known = {name: read[name] for name in ("S", "S_lateral", "r", "r_lateral")}
    is_round = family.name not in _LAYOUTS
    fields = _round(read) if is_round else _walled(model, family.name, entry, read, known)
    made = SteelShape(
        properties=(read["A"], read["I"], read["I" if is_round else "I_lateral"], read["J"]),
        up=None if is_round else up or model.vector(0, 1, 0),
        callout=(family.names[int(model.nominal()[row])] if row.step is _NAMED else "",),
        known=known,
        family=family,
        row=row,
        entry=entry,
        offered=offered,
        **fields,
    )
    for node in read.values():
        made.own(node)
    return made


_NAMED = plumbing("steel shape", lambda row: row, RATIO)


def _find(model: Model, text: str) -> tuple[Family, list[int]]:
    """The table of the problem's own units comes first."""
    systems = sorted(("SI", "US"), key=lambda system: system != model.system)
    for family in (each for system in systems for each in families(system)):
        if rows := family.matching(text):
            return family, rows
    names = [name for system in systems for each in families(system) for name in each.names]
    kinds = "the families are " + ", ".join(f'"{each.name}"' for each in families("US"))
    raise spec_error(f'there is no steel shape "{text}"', help=suggest(text.upper().replace(" ", ""), names, kinds))


def _rows(model: Model, texts: Sequence[str]) -> tuple[Family, list[list[int]]]:
    found = [_find(model, text) for text in texts]
    if len({family for family, _ in found}) != 1:
        raise spec_error("these shapes must be of one family, and all US or all metric")
    return found[0][0], [rows for _, rows in found]


def _chosen(model: Model, choice: Choice) -> tuple[Family, Node]:
    family, rows = _rows(model, choice.options)
    if any(len(each) > 1 for each in rows):
        raise spec_error("each option must be the name of one shape")
    by_name = {name: each[0] for name, each in zip(choice.options, rows, strict=True)}
    row = np.vectorize(lambda code: min((by_name[name] for name in choice.codes.names(code)), default=np.nan), [float])
    return family, plumbing("steel shape", row, RATIO)(choice.node)


@word(TOPIC)
def steel_shape(model: Model, name: Choice | str | tuple[str, ...], up: Direction | None = None) -> SteelShape:
    """A shape from the AISC tables, by its US or metric name: `"W12x50"`, `"W310x74"`, `"L4x4x1/2"`, `"Pipe3STD"`.

    A family (`"W"`, `"S"`, `"C"`, `"WT"`, `"L"`, `"HSS"`, `"round HSS"`, `"Pipe"`), the start of a name (`"W12"`) or a
    list of these leaves the shape open, for `lightest` to choose. Its web or its longer leg lies along `up`, and it
    faces as `channel`, `tee` and `angle` do.
    """
    if isinstance(name, Choice):
        family, row = _chosen(model, name)
        return shape_in(model, family, row, range(len(family.rows)), up)
    family, found = _rows(model, [name] if isinstance(name, str) else name)
    rows = sorted({row for each in found for row in each})
    if len(rows) == 1:
        row = model.graph.fresh(_NAMED, [model.number(rows[0])], RATIO)
        return shape_in(model, family, row, range(len(family.rows)), up)
    help = "name one; or ask `lightest(…)` for it, whose `.section` is the shape that it finds"
    said = Diagnostic("this depends on which steel shape it is, but that is left open", model.graph.span, help)
    middle = rows[len(rows) // 2]
    return shape_in(model, family, model.missing(RATIO, middle, said, rows[0] + 0.25), rows, up)
