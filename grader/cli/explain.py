"""`grader explain`: the worked solution."""

from __future__ import annotations

from pathlib import Path

from grader.cli.output import note, say
from grader.cli.variant import solved_for
from grader.errors import GraderError
from grader.files import write_atomic
from grader.report.worked import solution_page, solution_text


def run(spec: Path, seed: str | None, student: str | None, out: Path | None, variant: str | None = None) -> None:
    assignment, student, solutions = solved_for(spec, seed, student, variant=variant)
    if out is None:
        say(solution_text(solutions))
        return
    if out.is_dir() or out.resolve() in [path.resolve() for path in assignment.inputs]:
        what = "a folder" if out.is_dir() else "one of the assignment's own files"
        raise GraderError(f"{out}: this is {what}; give --out a name such as solution.html")
    write_atomic(out, solution_page(assignment.title, solutions, 0, student if assignment.seed else ""))
    note(f"Wrote {out}")
