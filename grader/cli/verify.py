"""`grader verify`: is this problem fit to assign?"""

from __future__ import annotations

from pathlib import Path

from grader.classroom.assignment import load_assignment


def run(specs: list[Path]) -> int:
    for spec in specs:
        load_assignment(spec).solve([""])
    return 0
