"""The file beside an assignment that says which problems and numbers were given out, and to whom."""

from __future__ import annotations

from pathlib import Path

from pydantic import BaseModel, Field, ValidationError, model_validator

from grader.classroom.course.scores import FORMAT
from grader.classroom.people.identities import Identity
from grader.classroom.people.roster import Student, email_among
from grader.errors import GraderError
from grader.files import read_text, write_atomic
from grader.language.editions import Edition

_LIMIT_MB = 500


class Recipient(BaseModel):
    """`id` is the one that their numbers were drawn by, and `ids` are all that any roster has given them.

    `givens` are by `problem.name`, for each problem with a `require`: which draw meets that depends on formulas, and
    those may be corrected later. Those drawn from later ranges have the problem's fingerprint after the name.
    """

    id: str
    name: str = ""
    ids: tuple[Identity, ...] = ()
    givens: dict[str, float] = Field(default_factory=dict)

    def as_student(self) -> Student:
        return Student(self.id, self.name, email_among(self.ids), former=self.ids)


class Issue(BaseModel):
    """The numbers of one seed. A file from before students were recorded lists none.

    `fingerprint` is the assignment's when the seed was first used, and `problems` has that of each problem then.
    """

    seed: str
    fingerprint: str
    date: str
    problems: dict[str, str] = Field(default_factory=dict)
    students: list[Recipient] = Field(default_factory=list)


class Printing(BaseModel):
    """The version of each problem that went out together, with or without a seed."""

    seed: str | None
    fingerprint: str
    date: str
    versions: dict[str, str]


class Record(BaseModel):
    """The latest come last. `editions` are by version."""

    format: int = FORMAT
    issued: list[Issue]
    printings: list[Printing] = Field(default_factory=list)
    editions: dict[str, Edition] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _whole(self) -> Record:
        versions = {version for each in self.printings for version in each.versions.values()}
        if not versions <= {each.version for each in self.editions.values()}.intersection(self.editions):
            raise ValueError("an edition is missing or altered")
        return self


def read_record(path: Path) -> Record:
    try:
        record = Record.model_validate_json(read_text(path, _LIMIT_MB, "fingerprint file"))
    except ValidationError:
        raise GraderError(
            f"{path}: this record of the numbers given out is damaged; restore it, or delete it to go on unchecked"
        ) from None
    if record.format > FORMAT:
        raise GraderError(f"{path}: format {record.format} is from a newer release; upgrade stress-grader")
    return record


def write_record(path: Path, record: Record) -> None:
    write_atomic(path, record.model_dump_json(indent=2) + "\n")
