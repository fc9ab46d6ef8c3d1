"""The course's TOML file, which is told from an assignment's by its `assignments`."""

from __future__ import annotations

from collections import Counter
from datetime import datetime, time
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from grader.classroom.course.assignment_file import (
    AssignmentFile,
    Moment,
    Rules,
    Seed,
    Table,
    Text,
    beside,
    moment,
    read_assignment_file,
    read_toml,
    validated,
)
from grader.errors import GraderError, suggest

MAX_ASSIGNMENTS = 100


def _zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError('this is no time zone; write such as "America/New_York" or "Europe/Berlin"') from None
    return name


def _in_range(when: datetime) -> datetime:
    """The ends of the calendar cannot be put in another time zone."""
    if not 1971 <= when.year <= 2999:
        raise ValueError("the year must be from 1971 to 2999; for no date, leave the line out")
    return when


_IN_RANGE = AfterValidator(_in_range)


class Entry(Table):
    file: Text
    opens: Annotated[datetime, BeforeValidator(partial(moment, hour=time.min)), _IN_RANGE] | None = None
    due: Annotated[Moment, _IN_RANGE] | None = None
    seed: Seed | None = None
    extensions: dict[str, Annotated[Moment, _IN_RANGE]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _named(self) -> Entry:
        """The name is part of an address, and is that of a folder of results."""
        if not self.name.strip(". "):
            raise ValueError(f"`{self.file}` cannot name an assignment; give its file, such as hw1.toml")
        return self

    @property
    def name(self) -> str:
        """`grader new` calls every file the same, and so its folder names it."""
        path = PurePosixPath(self.file.replace("\\", "/"))
        return (path.parent.name if path.name == "assignment.toml" else "") or path.stem


class CourseFile(Rules):
    time_zone: Annotated[str, AfterValidator(_zone)] | None = None
    assignments: list[Annotated[Entry, BeforeValidator(lambda v: {"file": v} if isinstance(v, str) else v)]] = Field(
        min_length=1, max_length=MAX_ASSIGNMENTS
    )

    @model_validator(mode="after")
    def _distinct(self) -> CourseFile:
        name, count = Counter(entry.name.casefold() for entry in self.assignments).most_common(1)[0]
        if count > 1:
            raise ValueError(f"two assignments are called `{name}`; give each file a name of its own")
        return self

    def entry(self, path: Path, name: str) -> Entry:
        entries = {entry.name.casefold(): entry for entry in self.assignments}
        if name.casefold() not in entries:
            help = suggest(name, entries, "it has " + ", ".join(entry.name for entry in self.assignments))
            raise GraderError(f"{path}: this course has no assignment `{name}`; {help}")
        return entries[name.casefold()]

    def zoned(self, when: datetime) -> datetime:
        if self.time_zone is None:
            return when
        zone = ZoneInfo(self.time_zone)
        return when.astimezone(zone) if when.tzinfo else when.replace(tzinfo=zone)

    def assignment_file(self, path: Path, entry: Entry) -> AssignmentFile:
        """With the course's rules wherever it has none of its own, and with the course's dates and seed."""
        own = beside(path, entry.file)
        file = (
            read_assignment_file(own)
            if own.suffix.lower() == ".toml"
            else AssignmentFile.model_validate({"problems": [own.name]})
        )
        inherited = self.model_fields_set.intersection(Rules.model_fields) - file.model_fields_set - {"title"}
        settings: dict[str, Any] = {key: getattr(self, key) for key in inherited}
        allowed, stated = (each.self_check.model_dump(exclude_unset=True) for each in (self, file))
        if stated.keys() & (limits := {"attempts", "attempts_per_problem"}):
            allowed = {key: value for key, value in allowed.items() if key not in limits}
        deadline = entry.due or file.deadline
        settings |= {
            "self_check": file.self_check.model_copy(update=allowed | stated),
            "seed": entry.seed or self.seed or file.seed,
            "roster": None,
            "deadline": deadline and self.zoned(deadline),
            "extensions": {id: self.zoned(due) for id, due in (file.extensions | entry.extensions).items()},
        }
        return file.model_copy(update=settings)


_HOMES = (
    dict.fromkeys(AssignmentFile.model_fields, "in an assignment's own file")
    | {"deadline": "under [[assignments]], as `due`"}
    | dict.fromkeys(Entry.model_fields, "under [[assignments]]")
    | dict.fromkeys(CourseFile.model_fields, "above the first [table] of the file")
    | dict.fromkeys(type(Rules().self_check).model_fields, "under [self_check]")
)


def read_course_file(path: Path) -> CourseFile | None:
    """None for an assignment's file."""
    text, data = read_toml(path)
    return validated(CourseFile, path, text, data, _HOMES) if "assignments" in data else None
