"""Reading text as people save it, and replacing files atomically."""

from __future__ import annotations

import codecs
import os
from pathlib import Path

from grader.errors import GraderError


def read_bytes(path: Path, limit_mb: int, what: str) -> bytes:
    limit = limit_mb * 1_000_000
    try:
        with path.open("rb") as file:
            # A pipe reports no size, so the read is bounded as well.
            data = None if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
    except OSError as error:
        raise GraderError(f"{path}: cannot read this {what}: {error.strerror}") from None
    if data is None or len(data) > limit:
        raise GraderError(f"{path}: this {what} is over the limit of {limit_mb} MB")
    return data


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def read_text(path: Path, limit_mb: int, what: str) -> str:
    """The file's text in any usual encoding, with every line end as a line feed."""
    return decode(read_bytes(path, limit_mb, what)).replace("\r\n", "\n").replace("\r", "\n")


def write_atomic(path: Path, content: str | bytes) -> None:
    """A reader sees the old file or the new one, never half of either."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content.encode() if isinstance(content, str) else content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise GraderError(f"{path}: cannot write this file: {error.strerror}") from None
