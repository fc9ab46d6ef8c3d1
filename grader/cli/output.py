"""Printing for people. What a user typed is printed as text: nothing in it reaches the terminal as a command."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Sequence
from typing import TextIO

from grader.cli.spelling import spelt_for
from grader.errors import GraderError, SpecError

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def _printable(text: str, stream: TextIO) -> str:
    return spelt_for(_CONTROL.sub("?", text), stream.encoding)


def say(text: str = "") -> None:
    print(_printable(text, sys.stdout))


def note(text: str, end: str = "\n") -> None:
    print(_printable(text, sys.stderr), end=end, file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        note(f"warning: {warning}")


def complain(error: GraderError) -> None:
    note(str(error) if isinstance(error, SpecError) else f"error: {error}")


def table(rows: Sequence[Sequence[str]], indent: str = "") -> str:
    """Columns aligned with spaces, so that it reads the same in a terminal, a file and an email."""
    cells = [[" ".join(spelt_for(cell, sys.stdout.encoding).split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def named_values(arguments: Sequence[str], example: str) -> dict[str, str]:
    """From NAME=VALUE arguments."""
    found: dict[str, str] = {}
    for argument in arguments:
        name, equals, value = argument.partition("=")
        if not equals or not name.strip():
            raise GraderError(f'`{argument}` is not NAME=VALUE; put one with spaces in quotes, as in "{example}"')
        if name.strip() in found:
            raise GraderError(f"`{name.strip()}` is given twice")
        found[name.strip()] = value
    return found
