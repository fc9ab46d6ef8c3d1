"""`grader export`: a question bank for Moodle or Canvas."""

from __future__ import annotations

from pathlib import Path

from grader.classroom.course.banks import bank_variants, record_export
from grader.classroom.course.key_warnings import KeyWarnings
from grader.classroom.course.loading import load_assignment
from grader.cli.output import say, table, warn
from grader.cli.progress import progress
from grader.errors import GraderError
from grader.files import write_atomic
from grader.prose import counted
from grader.report.banks.moodle import write_moodle
from grader.report.banks.qti import write_qti
from grader.report.banks.questions import MAKER

_FORMATS = {
    "moodle": (
        write_moodle,
        ".xml",
        "Import it as Moodle XML, and give the quiz one random question from each category, with these points.\n"
        "Moodle marks bare numbers, with no follow-through. For that, and for units, give `grader grade` the quiz's\n"
        "Responses report, downloaded with `question text` ticked.",
    ),
    "qti": (
        write_qti,
        ".zip",
        "Import it into Canvas as a QTI .zip file, for a classic quiz.\n"
        "Canvas takes only rounded decimals, weighs a question's boxes alike, and has no follow-through or hints.\n"
        "For the true marks, give `grader grade` the quiz's Student Analysis report.",
    ),
}


def _is_replaceable(path: Path) -> bool:
    if not path.is_file():
        return not path.exists()
    with path.open("rb") as file:
        head = file.read(100)
    return not head or (head.startswith((b"<?xml", b"PK")) and MAKER.encode() in head)


def run(spec: Path, format: str, variants: int, seed: str | None, out: Path) -> None:
    write, suffix, advice = _FORMATS[format]
    assignment = load_assignment(spec, seed)
    if not _is_replaceable(out):
        what = "a folder" if out.is_dir() else "not a question bank of stress-grader's"
        raise GraderError(f"{out}: this is {what}; give --out a name such as bank{suffix}")
    solutions = bank_variants(assignment, variants)
    warn(KeyWarnings(solutions).lines)
    with progress("Writing questions") as report:
        write_atomic(out, content := write(assignment, solutions, report))
    say(f"Wrote {out} ({max(len(content) / 1e6, 0.1):.1f} MB).")
    rows = []
    for solution in solutions:
        points = sum(item.points for item in assignment.items_of(solution.problem))
        rows.append((solution.problem.title, counted(solution.size, "variant"), f"out of {points:g}"))
    say(f"{table(rows, '  ')}\n{advice}")
    warn(
        f"{each.problem.path}: its givens allow only {counted(each.size, 'variant')}; for more, add or widen a `vary`"
        for each in solutions
        if each.size < variants
    )
    warn([f"{out}: the LMS may refuse a name that does not end in {suffix}"] * (out.suffix.lower() != suffix))
    warn(record_export(assignment) if format == "moodle" else [])
