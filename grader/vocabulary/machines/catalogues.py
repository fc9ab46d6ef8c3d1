"""Bearing catalogues: the shipped ones by name, and an instructor's own from a CSV file."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from grader.errors import SpecError, suggest
from grader.mechanics.bearings import SHIPPED, Catalogue, shipped_catalogue
from grader.units import FORCE, LENGTH, Dimension, parse_unit
from grader.vocabulary.core.csv_files import cell_number, has_decimal_commas, readings
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.words import ArgumentError

MAX_BEARINGS = 1000

# Each column's dimension, and the headings that it goes by. Makers tell d from D by letter case alone.
_COLUMNS = {
    "bore": (LENGTH, r"bore(?:[ _]diameter)?|(?-i:d)"),
    "OD": (LENGTH, r"od|(?:outer|outside)[ _]diameter|(?-i:D)"),
    "width": (LENGTH, r"width|(?-i:B)"),
    "C10": (FORCE, r"c_?10|c_?r?"),
    "C0": (FORCE, r"c_?0r?|c_?or"),
}
_HEADING = r"(?:{})(?:(?:[ _,]+[(\[]?|[(\[]) *(?P<unit>[^\W\d_]+) *[)\]]?)?"
_EXAMPLE = "the headings are like `bore (mm), C10 (kN), C0 (kN)`; `OD` and `width` may follow"


def catalogue_named(model: Model, name: str) -> Catalogue:
    if name.casefold().endswith((".csv", ".tsv", ".txt")):
        return model.once((Catalogue, model.folder, name), lambda: _read(model, name))
    for shipped in SHIPPED:
        if re.sub(r"[\W_]", "", name.casefold()) == re.sub(r"\W", "", shipped):
            return shipped_catalogue(shipped)
    listed = "choose from " + ", ".join(f'"{each}"' for each in SHIPPED) + ", or name a file saved as CSV"
    raise _refusal(f"unknown catalogue `{name}`", suggest(name, SHIPPED, listed))


def _refusal(message: str, help: str = "") -> ArgumentError:
    return ArgumentError("catalogue", message, help)


def _read(model: Model, name: str) -> Catalogue:
    for separator, rows in readings(model, name, "catalogue"):
        for index, row in enumerate(rows):
            if {"bore", "C10"} <= {heading[0] for heading in map(_heading, row) if heading}:
                body = {number: cells for number, cells in enumerate(rows, 1) if number > index + 1}
                return _catalogue(name, _columns(name, row), body, separator)
    raise _refusal(f"{name}: no row has the headings `bore` and `C10`", _EXAMPLE)


def _heading(cell: str) -> tuple[str, str | None] | None:
    """The column that a heading names, and its unit."""
    for column, (_, names) in _COLUMNS.items():
        if match := re.fullmatch(_HEADING.format(names), " ".join(cell[:80].split()), re.IGNORECASE):
            return column, match["unit"]
    return None


@dataclass(frozen=True)
class _Column:
    name: str
    index: int
    scale: float

    def cell(self, cells: Sequence[str]) -> str:
        return cells[self.index].strip() if self.index < len(cells) else ""


def _scale(place: str, written: str | None, dimension: Dimension) -> float:
    try:
        unit = parse_unit(written or "")
    except SpecError as error:
        raise _refusal(f"{place}: {error.diagnostics[0].message}", error.diagnostics[0].help) from None
    if unit.dimension != dimension:
        raise _refusal(f"{place}: the heading needs the unit of {dimension}", _EXAMPLE)
    return unit.scale


def _columns(file: str, headings: Sequence[str]) -> list[_Column]:
    """A heading with no fitting unit, such as `Bore code`, is passed over if another column serves."""
    found: dict[str, _Column] = {}
    unfit: dict[str, ArgumentError] = {}
    for index, cell in enumerate(headings):
        if heading := _heading(cell):
            (name, written), place = heading, f"{file}, column `{cell.strip()}`"
            try:
                column = _Column(name, index, _scale(place, written, _COLUMNS[name][0]))
            except ArgumentError as error:
                unfit[name] = error
                continue
            if found.setdefault(name, column) is not column:
                raise _refusal(f"{place}: there is already a column for `{name}`", "keep one of them")
    if errors := [error for name, error in unfit.items() if name not in found]:
        raise errors[0]
    return list(found.values())


def _catalogue(file: str, columns: list[_Column], body: dict[int, list[str]], separator: str) -> Catalogue:
    filled = {number: cells for number, cells in body.items() if any(column.cell(cells) for column in columns)}
    if not filled:
        raise _refusal(f"{file}: there are no bearings under the headings")
    if len(filled) > MAX_BEARINGS:
        raise _refusal(f"{file}: this has {len(filled)} bearings, over the limit of {MAX_BEARINGS}")
    commas = has_decimal_commas([column.cell(cells) for cells in filled.values() for column in columns], separator)

    def value(number: int, column: _Column) -> float:
        cell = column.cell(filled[number])
        if not 0 < (size := cell_number(cell, commas) * column.scale) < math.inf:
            found = f"`{cell[:40]}` is not a positive number" if cell else "this cell is empty"
            help = "use one decimal mark throughout, and put the unit in the heading"
            raise _refusal(f"{file}, row {number}, column `{column.name}`: {found}", help if cell else "fill it in")
        return size

    return Catalogue.of(file, [{column.name: value(number, column) for column in columns} for number in filled])
