"""Whose numbers a command about one student is to use."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.fingerprints import changed_numbers
from grader.classroom.course.key_warnings import KeyWarnings
from grader.classroom.course.loading import load_assignment
from grader.classroom.messages import quoted
from grader.cli.output import note, warn
from grader.errors import GraderError
from grader.language.compiler import Settings
from grader.language.solution import Solution
from grader.language.variants import normal_id


def solved_for(
    spec: Path,
    seed: str | None,
    student: str | None,
    settings: Settings | None = None,
    *,
    instructor: bool = True,
    variant: str | None = None,
) -> tuple[Assignment, str, list[Solution]]:
    """An instructor who names no student sees the nominal givens of a seeded assignment.

    Only an instructor is told what puts the key in doubt.
    """
    assignment = load_assignment(spec, seed, settings=settings)
    if variant is not None:
        if student is not None or settings:
            raise GraderError("a version code fixes all the givens, so --variant goes with neither --student nor --set")
        from grader.classroom.course.banks import one_version

        assignment, solutions, warnings = one_version(assignment, variant)
        warn([*warnings, *KeyWarnings(solutions).lines])
        return assignment, "", solutions
    if instructor and assignment.seed is not None and seed is None and student is None:
        note("These are the nominal givens. For a student's own, add --student ID.")
        assignment = replace(assignment, seed=None)
    elif student is not None and assignment.seed is None:
        note("There is no seed, so every student has the nominal givens.")
    student = assignment.student_id(student)
    if not settings and (changed := changed_numbers(assignment)):
        warn([changed])
    if assignment.printings:
        from grader.classroom.scoring.edit_reports import edit_warnings

        warn(edit_warnings(assignment))
    if assignment.recipients and normal_id(student) not in assignment.recipients:
        warn([f"{assignment.record_path}: no numbers were given out to {quoted(student)}, so check the id"])
    solutions = assignment.solve([student])
    if instructor:
        warn(KeyWarnings(solutions).lines)
    return assignment, student, solutions
