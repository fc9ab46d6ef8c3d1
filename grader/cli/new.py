"""`grader new`: a working starter assignment."""

from __future__ import annotations

import shlex
from importlib.resources import files
from pathlib import Path

from grader.cli.output import say, table
from grader.errors import GraderError
from grader.files import write_atomic

_FILES = {
    "assignment.toml": "the problems, the roster and how to mark",
    "beam.prob": "a problem, to change or to copy",
    "roster.csv": "the class; or use your gradebook's export",
    "submissions.csv": "sample submissions",
}


def run(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise GraderError(f"{folder}: this is a file; name a folder for the new assignment")
    if taken := next((folder / name for name in _FILES if (folder / name).exists()), None):
        raise GraderError(f"{taken}: this is there already, so nothing was written; name a new folder")
    for name in _FILES:
        write_atomic(folder / name, (files("grader.cli") / "starter" / name).read_bytes())
    say(f"Wrote a starter assignment in {folder}:\n{table(list(_FILES.items()), '  ')}\n\nTry it:")
    assignment, answers, out = (
        shlex.quote((folder / name).as_posix()) for name in ("assignment.toml", "submissions.csv", "results")
    )
    say(f"  grader verify {assignment}\n  grader grade {assignment} {answers} --out {out}")
