"""What one run records for the next: its inputs, its files, its scores and the overrides that it applied."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, ValidationError

from grader import __version__
from grader.classroom.course.scores import FORMAT, StudentResult
from grader.classroom.people.identities import id_key
from grader.classroom.scoring.overrides import Override, answers_under
from grader.errors import GraderError
from grader.files import read_bytes

_LIMIT_MB = 2000


class Decision(BaseModel):
    """A row of the overrides file, with the answers that it was about."""

    id: str
    ask: str
    score: float
    comment: str
    judged: tuple[str, ...]


class Run(BaseModel):
    """`inputs` and `files` map paths to SHA-256 hashes. A hash is empty for a pipe, and where it is not known.

    `pending` are the files of a later run that was cut short, and may or may not be in place.
    """

    format: int
    version: str
    fingerprint: str = ""
    inputs: dict[str, str] = {}
    files: dict[str, str]
    pending: dict[str, str] = {}
    overrides: list[Decision] = []
    scores: dict[str, float] | None = None

    @classmethod
    def first(cls) -> Run:
        return cls(format=FORMAT, version=__version__, files={})

    def text(self) -> str:
        return self.model_dump_json(indent=2, exclude=None if self.pending else {"pending"}) + "\n"


class Change(NamedTuple):
    """A score is None in a run that did not grade this student."""

    id: str
    before: float | None
    after: float | None


class _Answer(BaseModel):
    typed: str


class _Student(BaseModel):
    id: str
    answers: dict[str, _Answer]


class _Results(BaseModel):
    students: list[_Student]


def read_run(path: Path) -> Run:
    if not path.exists():
        return Run.first()
    try:
        run = Run.model_validate_json(read_bytes(path, _LIMIT_MB, "record of the last run"))
    except ValidationError:
        raise GraderError(f"{path}: this is damaged, or not from `grader grade`; choose another --out") from None
    if run.format > FORMAT:
        raise GraderError(f"{path}: format {run.format} is from a newer release; upgrade stress-grader")
    return run


def file_hash(path: Path) -> str:
    if not path.is_file():
        return ""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def input_hashes(paths: Iterable[Path]) -> dict[str, str]:
    files = (file for path in paths for file in (sorted(path.rglob("*")) if path.is_dir() else [path]))
    return {str(file).encode(errors="replace").decode(): file_hash(file) for file in files if not file.is_dir()}


def changes(before: dict[str, float], after: dict[str, float]) -> list[Change]:
    return [Change(id, before.get(id), after.get(id)) for id in after | before if before.get(id) != after.get(id)]


def with_judged(overrides: Sequence[Override], previous: Run, results: Path) -> Iterator[Override]:
    """A row that is new or edited is about the answers in the last results, since those are what the person saw."""
    known = {(id_key(each.id), each.ask, each.score, each.comment): each.judged for each in previous.overrides}
    seen = None
    for override in overrides:
        judged = known.get((id_key(override.student), override.key, override.score, override.comment))
        if judged is None:
            seen = _typed_answers(results) if seen is None else seen
            typed = seen.get(id_key(override.student))
            judged = answers_under(override.key, typed) if typed else None
        yield override._replace(judged=judged)


def _typed_answers(path: Path) -> dict[str, dict[str, str]]:
    try:
        students = _Results.model_validate_json(read_bytes(path, _LIMIT_MB, "results file")).students
    except (GraderError, ValidationError):  # then the present answers are taken as the ones judged
        return {}
    return {id_key(each.id): {key: answer.typed for key, answer in each.answers.items()} for each in students}


def decision(override: Override, student: StudentResult) -> Decision:
    judged = answers_under(override.key, student.typed) if override.judged is None else override.judged
    return Decision(
        id=override.student, ask=override.key, score=override.score, comment=override.comment, judged=judged
    )
