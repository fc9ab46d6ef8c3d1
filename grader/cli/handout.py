"""`grader handout`: each student's sheet, and the key."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from grader.classroom.course.fingerprints import record_fingerprint
from grader.classroom.course.key_warnings import KeyWarnings
from grader.classroom.course.loading import load_assignment
from grader.classroom.scoring.edit_reports import edit_warnings
from grader.cli.output import say, table, warn
from grader.cli.progress import progress
from grader.cli.sharing import sharing_lines
from grader.prose import counted
from grader.report.handouts import Handouts


def run(spec: Path, seed: str | None, roster: Path | None, out: Path) -> None:
    assignment = load_assignment(spec, seed, roster)
    if assignment.roster:
        warn(assignment.roster.warnings)
    elif assignment.seed is not None:
        warn(["there is no roster, so this one sheet has the nominal givens; for each student's own, add --roster"])
        assignment = replace(assignment, seed=None)
    handouts = Handouts(assignment, out)
    warn(KeyWarnings(handouts.solutions).lines)
    warn(edit_warnings(assignment) + record_fingerprint(assignment))
    with progress("Writing sheets") as report:
        handouts.write(report)
    numbers = "the nominal givens" if assignment.seed is None else "each student's own numbers"
    say(f"Wrote {counted(len(handouts.students), 'sheet')} with {numbers}.")
    for line in sharing_lines(assignment) if assignment.seed is not None else ():
        say(line)
    folders = [
        (str(out / "students"), "sheets and answer templates, to hand out"),
        (str(out / "instructor"), "the key, all sheets in one file to print, and a workbook for answers on paper"),
    ]
    say(table(folders, "  "))
