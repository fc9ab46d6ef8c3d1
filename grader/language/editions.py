"""A problem's own files as they were at one time, from which any later release can compile it again."""

from __future__ import annotations

import hashlib
import json
import os
import re
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from urllib.parse import unquote

from grader.files import note_read
from grader.language.compiler import compile_problem
from grader.language.problem import Problem

_PICTURE = re.compile(r"(?:\]\(|\]:)\s*(?:<([^>\n]+)>|([^\s)]+))")


@dataclass(frozen=True)
class Edition:
    """`files` are texts by their path from the spec's folder, and `spec` is the spec's own name among them.

    `tolerance` is the assignment's. Of `pictures` only a hash is kept, as no answer rests on them.
    """

    spec: str
    files: dict[str, str]
    tolerance: float
    pictures: dict[str, str]

    @cached_property
    def text(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def from_text(cls, text: str) -> Edition:
        return cls(**json.loads(text))

    @cached_property
    def version(self) -> str:
        """Differs after any edit, even of a comment. Only compiling two editions tells whether that matters."""
        return hashlib.sha256(self.text.encode()).hexdigest()[:32]

    def __hash__(self) -> int:
        return hash(self.version)

    def compile(self, folder: Path) -> Problem:
        kept = {os.path.realpath(folder / name): text for name, text in self.files.items()}
        return compile_problem(self.files[self.spec], folder / self.spec, tolerance=self.tolerance, kept=kept)


def picture_files(problem: Problem) -> list[Path]:
    """All that the text and the prompts may show as images, whether they are there or not."""
    prose = "\n".join([problem.text, *(ask.prompt for ask in problem.asks.values())])
    names = (unquote(found[1] or found[2]).replace("\\", "/") for found in _PICTURE.finditer(prose))
    return [problem.path.parent / name for name in names if ":" not in name and "\0" not in name]


@lru_cache(maxsize=1024)
def edition_of(problem: Problem) -> Edition:
    def name(path: Path) -> str:
        folder = problem.path.parent
        return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()

    pictures = {}
    for path in picture_files(problem):
        note_read(path)
        if os.path.isfile(path):
            with suppress(OSError), path.open("rb") as file:
                pictures[name(path)] = hashlib.file_digest(file, "sha256").hexdigest()[:16]
    files = {name(path): text for path, text in {problem.path: problem.source.text, **problem.model.texts}.items()}
    return Edition(problem.path.name, files, problem.tolerance, pictures)
