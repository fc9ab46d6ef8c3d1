"""`grader new`: a working starter assignment, or course."""

from __future__ import annotations

import os
import secrets
import shlex
from datetime import date, timedelta
from importlib.resources import files
from pathlib import Path
from zoneinfo import available_timezones

from grader.cli.output import say, table
from grader.errors import GraderError
from grader.files import write_atomic

_FILES = {
    "assignment.toml": "the problems, the roster and how to mark",
    "beam.prob": "a problem, to change or to copy",
    "roster.csv": "the class; or use your gradebook's export",
    "submissions.csv": "sample submissions",
}
_COURSE_FILES = {
    "course.toml": "the roster, the seed, and when each assignment opens and is due",
    "hw1.toml": "the first week's problems",
    "hw2.toml": "the second week's",
    "beam.prob": _FILES["beam.prob"],
    "rod.prob": "another",
    "roster.csv": _FILES["roster.csv"],
}


def _time_zone() -> str:
    """The line that names this computer's, where the system says what it is called."""
    name = os.environ.get("TZ") or str(Path("/etc/localtime").resolve()).partition("zoneinfo/")[2]
    return f'time_zone = "{name}"' if name in available_timezones() else '# time_zone = "America/New_York"'


def _content(name: str) -> bytes:
    content = (files("grader.cli") / "starter" / name).read_bytes()
    if name != "course.toml":
        return content
    today, week = date.today(), timedelta(weeks=1)
    blanks = {"seed": secrets.token_hex(8), "today": today, "in_a_week": today + week, "in_two_weeks": today + 2 * week}
    return content.decode().format(time_zone=_time_zone(), **blanks).encode()


def run(folder: Path, course: bool) -> None:
    what, names = ("course", _COURSE_FILES) if course else ("assignment", _FILES)
    if folder.exists() and not folder.is_dir():
        raise GraderError(f"{folder}: this is a file; name a folder for the new {what}")
    if taken := next((folder / name for name in names if (folder / name).exists()), None):
        raise GraderError(f"{taken}: this is there already, so nothing was written; name a new folder")
    for name in names:
        write_atomic(folder / name, _content(name))
    say(f"Wrote a starter {what} in {folder}:\n{table(list(names.items()), '  ')}\n\nTry it:")
    spec, answers, out = (
        shlex.quote((folder / name).as_posix())
        for name in (f"{what}.toml", "course.sqlite" if course else "submissions.csv", "results")
    )
    say(
        f"  grader verify {spec}\n"
        + f"  grader serve {spec}\n" * course
        + f"  grader grade {spec} {answers} --out {out}"
    )
