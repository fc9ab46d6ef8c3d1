"""Folders with a file for each student: safe names, and nothing left over from an earlier run."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache, partial
from pathlib import Path

from markupsafe import Markup

from grader.classroom.submissions.reader import OWN_PAGE
from grader.errors import GraderError
from grader.files import write_atomic
from grader.language.solution import Solution

_LONGEST_NAME = 80
_DEVICE = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)", re.IGNORECASE)
_HEAD_BYTES = 500
_KEPT_VARIANTS = 500


def file_stems(ids: Sequence[str]) -> list[str]:
    """The id itself where any disk takes it and no other id is the same in another letter case.

    Any other is what can be kept of it, and a hash after a `~`, which no plain name has.
    """
    plain = [re.sub(r"[^A-Za-z0-9_.@+-]+", "-", id).strip(".-+@")[:_LONGEST_NAME] for id in ids]
    uses = Counter(id.lower() for id in ids)
    return [
        id if id and stem == id and uses[id.lower()] == 1 and not _DEVICE.match(id) else _hashed(stem, id)
        for id, stem in zip(ids, plain, strict=True)
    ]


def _hashed(stem: str, id: str) -> str:
    digest = hashlib.sha256(id.encode(errors="surrogatepass")).hexdigest()[:12]
    return f"{stem.replace('.', '-') or 'student'}~{digest}"


def write_page(path: Path, page: str) -> None:
    """Marked as ours, so that a later run may remove it and `grade` never takes it for a student's work."""
    write_atomic(path, page.replace("<head>", f"<head>\n{OWN_PAGE}", 1))


def is_own_page(path: Path) -> bool:
    with path.open("rb") as file:
        return OWN_PAGE.encode() in file.read(_HEAD_BYTES)


def remove_others(folder: Path, kept: Collection[str], is_ours: Callable[[Path], bool] = is_own_page) -> None:
    """What an earlier run wrote for students who are gone. Anybody else's files stay.

    Call it before writing: on some disks a stale `S1.html` and a new `s1.html` are one file.
    """
    try:
        for path in folder.glob("*"):
            if path.name not in kept and path.is_file() and is_ours(path):
                path.unlink()
    except OSError as error:
        raise GraderError(f"{error.filename}: cannot clear away this old file: {error.strerror}") from None


def once_per_variant(make: Callable[[Solution, int], Markup], solution: Solution) -> Callable[[int], Markup]:
    """Students often share their numbers, and drawings and worked solutions are slow to make."""
    first_rows: dict[tuple[float, ...], int] = {}
    made = lru_cache(_KEPT_VARIANTS)(partial(make, solution))
    return lambda row: made(first_rows.setdefault(tuple(values[row] for values in solution.givens.values()), row))
