"""Tables from CSV files, and finding a row in one."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from grader.errors import SpecError, spec_error, suggest
from grader.graph.nodes import Array, Fault, Node, Step
from grader.mechanics.lookup import Blend, Method, locate
from grader.prose import spelling
from grader.symbols import name_latex
from grader.units import RATIO, Unit, parse_unit
from grader.vocabulary.basics.choices import Choice, codes_of
from grader.vocabulary.core.csv_files import cell_number, has_decimal_commas, readings
from grader.vocabulary.core.dimensions import require
from grader.vocabulary.core.model import Model, plumbing
from grader.vocabulary.core.values import Option, Thing, Value
from grader.vocabulary.core.words import ArgumentError, word

TOPIC = "Tables"
MAX_ROWS = 5000
MAX_COLUMNS = 100
MAX_KEYS = 4

_HEADING = re.compile(r"([^\W\d][\w ]*?)\s*(?:\[([^][]*)\]|\((.*)\))?")
_EXAMPLE = "the first row names the columns, each with its unit: `size, d [mm], At [mm^2]`"
_NO_VALUE = ("", "-", "–", "—")


@dataclass(eq=False)
class Column:
    """`numbers` are in SI, with NaN for an empty cell. A column of text has none."""

    name: str
    cells: list[str]
    unit: Unit
    numbers: Array | None
    first_text: str  # the first cell that is no number

    def extent(self, rows: Array) -> str:
        assert self.numbers is not None
        low, high = (self.unit.show(self.unit.from_si(end(self.numbers[rows]))) for end in (min, max))
        return f"`{self.name}` runs from {low} to {high}"


@dataclass(eq=False)
class Table(Thing):
    noun = "a table"
    file: str
    columns: dict[str, Column]

    @property
    def title(self) -> str:
        return "the table of " + re.sub(r"[-_]", " ", re.split(r"[/\\]", self.file)[-1].rsplit(".", 1)[0])

    def column(self, name: str) -> Column:
        if name not in self.columns:
            help = suggest(name, self.columns, "it has " + ", ".join(f"`{each}`" for each in self.columns))
            raise ArgumentError(name, f"{self.title} has no column `{name}`", help)
        return self.columns[name]


@dataclass(eq=False)
class Row(Thing):
    """`place` is its `Blend`. `ties` has all the rows that were searched, with those that are alike together."""

    noun = "a row of a table"
    model: Model
    table: Table
    place: Node
    is_interpolated: bool
    ties: list[list[int]]
    _values: dict[str, Node] = field(default_factory=dict)

    def names(self) -> list[str]:
        return list(self.table.columns)

    def read(self, name: str) -> Value:
        column = self.table.columns[name]
        if column.numbers is None:
            return self._text(column)
        if name not in self._values:
            title = f"{'interpolated in' if self.is_interpolated else 'from'} {self.table.title}"
            check = partial(_check_filled, f"{self.table.title} has no value of `{name}` there")
            step = Step(
                title,
                partial(Blend.of, column=column.numbers),
                column.unit.dimension,
                name_latex(name),
                check=check,
                role="stated",
            )
            self._values[name] = step(self.place)
        return self._values[name]

    def _text(self, column: Column) -> Choice:
        """Rows that the search cannot tell apart tie."""
        if self.is_interpolated:
            raise spec_error(f"`{column.name}` is text, which cannot be interpolated")
        codes, codes_by_row = codes_of(self.model), np.full(len(column.cells), np.nan)
        for rows in self.ties:
            codes_by_row[rows] = codes.of(column.cells[row] for row in rows)
        step = plumbing(f"it is read from {self.table.title}", partial(Blend.of, column=codes_by_row), RATIO)
        return Choice(self.model, (column.cells[row] for rows in self.ties for row in rows), step(self.place))


def _check_filled(message: str, value: Array, place: Blend) -> Iterator[Fault]:
    yield Fault(np.isnan(value) & ~place.is_outside, message)


def _column(file: str, heading: str, cells: Mapping[int, str], decimal_commas: bool) -> Column:
    if not (match := _HEADING.fullmatch(heading)):
        raise ArgumentError("file", f"{file}: `{heading[:40]}` is not a column's name", _EXAMPLE)
    name, written = match[1].replace(" ", "_"), match[2] or match[3]
    try:
        unit = parse_unit(written if written not in (None, "-") else "")
    except SpecError as error:
        said = error.diagnostics[0]
        raise ArgumentError("file", f"{file}, column `{name}`: {said.message}", said.help) from None
    numbers = np.array([cell_number(cell, decimal_commas) for cell in cells.values()])
    odd = [
        row
        for row, number in zip(cells, numbers, strict=True)
        if not np.isfinite(number) and cells[row] not in _NO_VALUE
    ]
    if odd and written:
        help = "use one decimal mark throughout, and put the unit in the heading"
        raise ArgumentError(
            "file", f"{file}, row {odd[0]}, column `{name}`: `{cells[odd[0]][:40]}` is not a number", help
        )
    return Column(name, list(cells.values()), unit, None if odd else unit.to_si(numbers), cells[odd[0]] if odd else "")


def _read(model: Model, file: str) -> Table:
    def filled(rows: list[list[str]]) -> dict[int, list[str]]:
        cleaned = ([" ".join(cell.split()) for cell in row] for row in rows)
        return {number: row for number, row in enumerate(cleaned, 1) if any(row) and not row[0].startswith("#")}

    def header(rows: dict[int, list[str]]) -> tuple[int, int]:
        """How many columns the fullest of the top rows names, and which it is: a title may stand above it."""
        counts = ((sum(bool(_HEADING.fullmatch(cell)) for cell in rows[number]), -number) for number in list(rows)[:5])
        return max(counts, default=(0, 0))

    tried = [(separator, filled(rows)) for separator, rows in readings(model, file, "file")]
    separator, rows = max(tried, key=lambda each: header(each[1])[0], default=("", {}))
    count, top = header(rows)
    body = {number: row for number, row in rows.items() if number > -top}
    if not count or not 0 < len(body) <= MAX_ROWS:
        raise ArgumentError(
            "file", f"{file}: a table has headings, and from 1 to the limit of {MAX_ROWS} rows", _EXAMPLE
        )
    headings = {index: heading for index, heading in enumerate(rows[-top]) if heading}
    if len(headings) > MAX_COLUMNS:
        raise ArgumentError("file", f"{file}: this has {len(headings):,} columns, over the limit of {MAX_COLUMNS}")
    for number, row in body.items():
        if any(cell for index, cell in enumerate(row) if index not in headings):
            raise ArgumentError(
                "file", f"{file}, row {number}: a cell has no heading over it", "look for a stray comma"
            )
    commas = has_decimal_commas([cell for row in body.values() for cell in row], separator)
    columns: dict[str, Column] = {}
    for index, heading in headings.items():
        column = _column(file, heading, {n: "".join(row[index : index + 1]) for n, row in body.items()}, commas)
        if columns.setdefault(column.name, column) is not column:
            raise ArgumentError("file", f"{file}: two columns are named `{column.name}`")
    return Table(file, columns)


@word(TOPIC)
def table(model: Model, file: str) -> Table:
    """A CSV file beside the spec. Its first row names the columns, each with its unit: `size, d [mm], At [mm^2]`."""
    return model.once((Table, model.folder, file), lambda: _read(model, file))


@word(TOPIC)
def unit_system(model: Model) -> str:
    """The problem's `units`, as `"SI"` or `"US"`, for a table or a fit that is printed in both."""
    return model.system


def _named_rows(table: Table, column: Column, rows: Array, text: str) -> Array:
    found = rows[[spelling(column.cells[row]) == spelling(text) for row in rows]]
    if not found.size:
        known = list(dict.fromkeys(column.cells[row] for row in rows))
        help = suggest(text, known, "it has " + ", ".join(known[:12]) + ", …" * (len(known) > 12))
        raise ArgumentError(column.name, f"{table.title} has no `{column.name}` called `{text}`", help)
    return found


def _row(model: Model, table: Table, keys: Mapping[str, Node | Option | str], method: Method) -> Row:
    if not 0 < len(keys) <= MAX_KEYS:
        raise spec_error(f"name from 1 to {MAX_KEYS} columns to search", help="as in `lookup(threads, d = 20 mm)`")
    rows = np.arange(len(next(iter(table.columns.values())).cells))
    sought: list[tuple[Column, Array, Node]] = []
    for name, value in keys.items():
        column = table.column(name)
        if not isinstance(value, Node):
            rows = _named_rows(table, column, rows, value if isinstance(value, str) else value.name)
        elif column.numbers is None:
            message = f"the column `{name}` holds text, such as `{column.first_text[:40]}`"
            raise ArgumentError(name, message, "give text in quotes")
        else:
            sought.append((column, column.numbers, require(value, column.unit.dimension, f"`{name}` is {{}}")))
    for _, numbers, _ in sought:
        rows = rows[~np.isnan(numbers[rows])]
    if not rows.size or (method != "exact" and not sought):
        raise spec_error(f"there are no numbers here to search {table.title} by")
    # To give the first of two rows that fit would be a guess. Of two sizes that are alike, either will do.
    ties: dict[tuple[float, ...], list[int]] = {}
    for row in rows.tolist():
        ties.setdefault(tuple(numbers[row] for _, numbers, _ in sought), []).append(row)
    if method != "next" and len(ties) < len(rows):
        raise spec_error(
            f"{table.title} has more than one row for the same {' and '.join(keys)}", help="name another column too"
        )
    methods: list[Method] = ["exact" if method == "next" else method for _ in sought[1:]]
    methods.append(method)

    def find(_: object, *values: Array) -> Blend:
        return locate(rows, [(each[1], value, how) for each, value, how in zip(sought, values, methods, strict=False)])

    def check(place: Blend, _: object, *values: Array) -> Iterator[Fault]:
        where = " and ".join(f"{column.name} = {{{index}}}" for index, (column, _, _) in enumerate(sought))
        amounts = tuple((value, column.unit.dimension) for value, (column, _, _) in zip(values, sought, strict=True))
        spans = (column.extent(rows) for column, _, _ in sought)
        message = f"{table.title} has no row with {where}" if method == "exact" else f"{where} is outside {table.title}"
        yield Fault(place.is_outside & ~np.isnan(sum(values)), message, "; ".join(spans), amounts)

    place = plumbing("row", find, check=check)(model.setting(table), *(node for _, _, node in sought))
    return Row(model, table, place, method == "between", list(ties.values()))


def _found(model: Model, table: Table, keys: Mapping[str, Node | Option | str], method: Method) -> Row:
    return model.once((table, method, *keys.items()), lambda: _row(model, table, keys, method))


@word(TOPIC)
def lookup(model: Model, table: Table, /, **column: Node | Option | str) -> Row:
    """The row that has these values, as in `lookup(threads, size = "M20")`. Read its columns with a dot."""
    return _found(model, table, column, "exact")


@word(TOPIC)
def interpolate(model: Model, table: Table, /, **column: Node | Option | str) -> Row:
    """A row on the straight line between its neighbours, in each column that is given a number. Text picks rows."""
    return _found(model, table, column, "between")


@word(TOPIC)
def next_size(model: Model, table: Table, /, **column: Node | Option | str) -> Row:
    """The row with the least value that is at least the last number given. The other columns must match."""
    return _found(model, table, column, "next")
