"""A table beside a spec, as a spreadsheet saves it."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence

from grader.errors import GraderError
from grader.files import read_text
from grader.vocabulary.core.model import LIBRARY, Model
from grader.vocabulary.core.words import ArgumentError

MAX_TABLE_MB = 1

_GROUPED = r"[1-9]\d{{0,2}}(?:\{0}\d{{3}})+(?:\{1}\d*)?"


def readings(model: Model, name: str, parameter: str) -> Iterator[tuple[str, list[list[str]]]]:
    """The file's rows by each separator that it might have. `parameter` is the argument that names it."""
    path = model.folder / name.replace("\\", "/")
    read = read_text if model.folder == LIBRARY else model.read
    try:
        text = read(path, MAX_TABLE_MB, "catalogue" if parameter == "catalogue" else "table")
    except (GraderError, ValueError) as error:
        raise ArgumentError(parameter, str(error), "the path is relative to the spec") from None
    for separator in ",;\t":
        try:
            yield separator, list(csv.reader(io.StringIO(text), delimiter=separator))
        except csv.Error:
            continue


def has_decimal_commas(cells: Sequence[str], separator: str) -> bool:
    """A spreadsheet separates by semicolons where the comma is its decimal mark. Elsewhere `12,700` is thousands."""
    with_commas = [cell for cell in cells if "," in cell and not re.search(r"[^\d\s.,eE+−-]", cell)]
    return any(separator == ";" or not re.fullmatch("[-−]?" + _GROUPED.format(",", "."), cell) for cell in with_commas)


def cell_number(cell: str, decimal_commas: bool) -> float:
    """NaN for anything but a plain number."""
    group, mark = ".," if decimal_commas else ",."
    text = re.sub(r"(?<=\d)\s(?=\d{3}\b)", "", cell).replace("−", "-")
    if re.fullmatch("-?" + _GROUPED.format(group, mark), text):
        text = text.replace(group, "")
    is_plain = re.fullmatch(rf"[-+]?(?:\d+(?:\{mark}\d*)?|\{mark}\d+)(?:[eE][+-]?\d+)?", text)
    return float(text.replace(mark, ".")) if is_plain else math.nan
