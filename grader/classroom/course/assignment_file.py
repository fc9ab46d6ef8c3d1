"""The assignment's TOML file."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import fields
from datetime import date, datetime, time
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from grader.classroom.course.self_check import SelfCheck
from grader.errors import Diagnostic, GraderError, SpecError, suggest
from grader.files import read_text
from grader.grading.links import links
from grader.grading.marks import Policy
from grader.grading.slips import slip_words
from grader.language.compiler import Settings, load_problem
from grader.language.files import MAX_SPEC_MB
from grader.language.problem import DEFAULT_TOLERANCE, Problem

FORMAT = 1
_MOST_FIGURES = 12


def _share(value: Any) -> Any:
    if isinstance(value, str) and (match := re.fullmatch(r"\s*([0-9]*\.?[0-9]+)\s*%\s*", value)):
        value = float(match[1]) / 100
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        raise ValueError('write a percentage in quotes, from "0 %" to "100 %", or a fraction from 0 to 1')
    return value


def _tolerance(value: Any) -> Any:
    if not isinstance(value, str) and _share(value) >= 0.5:
        raise ValueError(f'as a fraction that is {value:.0%}; write a percentage in quotes, such as "2 %"')
    return _share(value)


def moment(value: Any, hour: time = time.max) -> Any:
    """A date alone means that `hour` of the day, which is its end."""
    if isinstance(value, str):
        try:
            value = date.fromisoformat(value) if len(value) <= 10 else datetime.fromisoformat(value)
        except ValueError:
            value = None
    if not isinstance(value, date):
        raise ValueError("write it as 2026-09-14T23:59:00-04:00, which ends in the offset from UTC")
    return value if isinstance(value, datetime) else datetime.combine(value, hour)


def _figures(value: Any) -> Any:
    ends = value if isinstance(value, list) else [value, value]
    if len(ends) != 2 or any(type(end) is not int for end in ends) or not 1 <= ends[0] <= ends[1] <= _MOST_FIGURES:
        raise ValueError(f"write a count from 1 to {_MOST_FIGURES}, or the fewest and the most, such as [3, 4]")
    return tuple(ends)


Share = Annotated[float, BeforeValidator(_share)]
_ANY_CASE = BeforeValidator(lambda v: v.strip().lower() if isinstance(v, str) else v)
_PERHAPS_QUOTED = BeforeValidator(
    lambda v: int(v) if isinstance(v, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", v) else v
)
Text = Annotated[str, Field(min_length=1)]
Seed = Annotated[Text, BeforeValidator(lambda v: str(v) if type(v) is int else v)]
Moment = Annotated[datetime, BeforeValidator(moment)]
Model = TypeVar("Model", bound=BaseModel)


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class _ProblemEntry(Table):
    file: Text
    weight: Annotated[float, _PERHAPS_QUOTED] = Field(1.0, ge=0)


class _SelfCheck(Table):
    attempts: Annotated[int, _PERHAPS_QUOTED] | None = Field(default=None, ge=1)
    attempts_per_problem: Annotated[int, _PERHAPS_QUOTED] | None = Field(default=None, ge=1)
    feedback: Annotated[Literal["none", "verdicts", "hints"], _ANY_CASE] = SelfCheck.feedback
    solution: Annotated[Literal["never", "finished", "deadline", "always"], _ANY_CASE] = SelfCheck.solution

    @model_validator(mode="after")
    def _one_limit(self) -> _SelfCheck:
        if self.attempts and self.attempts_per_problem:
            raise ValueError("set `attempts`, for one form with all the problems, or `attempts_per_problem`, not both")
        return self


class Rules(Table):
    """What a course's file may set too."""

    format: int = FORMAT
    title: Text | None = None
    seed: Seed | None = None
    roster: Text | None = None
    tolerance: Annotated[float, BeforeValidator(_tolerance)] = DEFAULT_TOLERANCE
    follow_through_credit: Share = Policy.follow_through_credit
    require_units: bool = Policy.require_units
    missing_unit_credit: Share = Policy.missing_unit_credit
    decimal_mark: Literal[".", ","] | None = None
    significant_figures: Annotated[tuple[int, int], BeforeValidator(_figures)] | None = None
    wrong_figures_credit: Share = Policy.wrong_figures_credit
    repeated_slip_credit: Share = Policy.repeated_slip_credit
    strict_follow_through: bool = Policy.strict_follow_through
    attempt: Annotated[Literal["last", "first", "best"], _ANY_CASE] = "last"
    late_penalty: Share = 0.0
    self_check: _SelfCheck = _SelfCheck()


class AssignmentFile(Rules):
    problems: list[Annotated[_ProblemEntry, BeforeValidator(lambda v: {"file": v} if isinstance(v, str) else v)]] = (
        Field(min_length=1)
    )
    slip_credit: dict[str, Share] = {}
    deadline: Moment | None = None
    extensions: dict[str, Moment] = {}
    gradebook_column: Text | None = None
    columns: dict[str, str | dict[str, str]] = {}

    @property
    def policy(self) -> Policy:
        return Policy(**{each.name: getattr(self, each.name) for each in fields(Policy)})

    @property
    def headers(self) -> dict[str, str]:
        """`columns` by whole keys: TOML reads `shaft.By = "…"` as a table within the table."""
        return {
            f"{key}.{inner}" if inner else key: header
            for key, value in self.columns.items()
            for inner, header in (value if isinstance(value, dict) else {"": value}).items()
        }


_HOMES = (
    dict.fromkeys(AssignmentFile.model_fields, "above the first [table] of the file")
    | dict.fromkeys(_SelfCheck.model_fields, "under [self_check]")
    | dict.fromkeys(_ProblemEntry.model_fields, 'in an entry of `problems`: { file = "shaft.prob", weight = 2 }')
)


def _complaint(path: Path, text: str, error: Any, model: type[BaseModel], homes: Mapping[str, str]) -> str:
    keys = [part for part in error["loc"] if isinstance(part, str) and re.fullmatch(r"[\w. -]+", part)]
    key = keys[-1] if keys else ""
    found = re.search(rf"^[ \t\[]*{re.escape(key)}\b", text, re.MULTILINE) if key else None
    place = f"{path}:{text.count(chr(10), 0, found.start()) + 1}" if found else str(path)
    if error["type"] == "extra_forbidden":
        if key in homes:
            return f"{place}: `{key}` belongs {homes[key]}"
        listed = "the settings are " + ", ".join(model.model_fields)
        return f"{place}: unknown setting `{key}`; {suggest(key, homes, listed)}"
    if error["type"] == "missing":
        cure = 'list the specs as `problems = ["shaft.prob"]`' if key == "problems" else "each entry names one"
        return f"{path}: `{key}` is missing; {cure}"
    cause = re.sub("^(?:Input|String|List) should", "it should", error["msg"].removeprefix("Value error, "))
    return f"{place}: {f'`{key}`: ' if key else ''}{cause}"


def _as_typed(text: str) -> str:
    """Without the fences and no-break spaces that copying from a web page brings. What is in quotes stays as it is."""
    text = re.sub(r"(?m)^```\w*$", "", text)
    return re.sub(r"""("(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?)|\xa0""", lambda found: found[1] or " ", text)


def read_toml(path: Path) -> tuple[str, dict[str, Any]]:
    text = _as_typed(read_text(path, MAX_SPEC_MB, "assignment"))
    try:
        data = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        hint = "write paths with / and not \\" if "\\" in text else 'text and percentages go in straight quotes: "2 %"'
        raise GraderError(f"{path}: this is not valid TOML: {error}; {hint}") from None
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise GraderError(f"{path}: format {data['format']} is from a newer release; upgrade stress-grader")
    return text, data


def validated(model: type[Model], path: Path, text: str, data: dict[str, Any], homes: Mapping[str, str]) -> Model:
    """`homes` says where each key belongs."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        complaints = (_complaint(path, text, each, model, homes) for each in error.errors())
        raise GraderError("\n".join(dict.fromkeys(complaints))) from None


def read_assignment_file(path: Path) -> AssignmentFile:
    text, data = read_toml(path)
    if "assignments" in data:
        raise GraderError(f"{path}: this is a course; name one of its assignments, as in `{path}:hw1` for hw1.toml")
    return validated(AssignmentFile, path, text, data, _HOMES)


def beside(path: Path, name: str) -> Path:
    return path.parent / name.replace("\\", "/").replace("\0", "")


def _check_slips(path: Path, file: AssignmentFile, problems: Iterable[Problem]) -> None:
    if not file.slip_credit:
        return
    known = {id for problem in problems for link in links(problem) for id in slip_words(problem, link)}
    for id in file.slip_credit:
        if id in _HOMES:
            raise GraderError(f"{path}: `{id}` belongs {_HOMES[id]}")
        if id not in known:
            help = suggest(id, known, "their slips are " + ", ".join(sorted(known)))
            raise GraderError(f"{path}: `slip_credit`: these problems have no slip `{id}`; {help}")


def load_problems(path: Path, file: AssignmentFile, settings: Settings) -> tuple[Problem, ...]:
    problems: dict[str, Problem] = {}
    errors: list[Diagnostic] = []
    unused = set(settings)
    for entry in file.problems:
        try:
            problem = load_problem(beside(path, entry.file), tolerance=file.tolerance)
            keys = {key: name for name in problem.givens for key in (name, f"{problem.id}.{name}") if key in settings}
            if keys:
                problem = load_problem(
                    problem.path, {name: settings[key] for key, name in keys.items()}, file.tolerance
                )
        except SpecError as error:
            errors += error.diagnostics
            continue
        unused -= keys.keys()
        if problem.id.casefold() in problems:
            raise GraderError(
                f'{path}: two problems have the id `{problem.id}`; give one its own with `problem id "…"`'
            )
        problems[problem.id.casefold()] = problem
    if errors:
        raise SpecError(*errors)
    _check_slips(path, file, problems.values())
    if unused:
        givens = [f"{each.id}.{name}" for each in problems.values() for name in each.givens]
        name = min(unused)
        raise GraderError(f"{path}: cannot set `{name}`, which is not a given; the givens are {', '.join(givens)}")
    return tuple(problems.values())
