"""The variants of a question bank: drawing them, and marking each attempt against the one that its code names."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import compress
from pathlib import Path

import numpy as np

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.scores import StudentResult
from grader.classroom.messages import listed, quoted
from grader.classroom.submissions.records import Attempt, Submissions
from grader.errors import GraderError
from grader.files import write_atomic
from grader.grading.other_numbers import Variants
from grader.language.problem import Problem
from grader.language.solution import Solution, solve
from grader.language.variants import draw
from grader.language.version_codes import (
    WHAT_MUST_STAY,
    boxes,
    givens_of,
    has_exported_key,
    is_mistyped,
    varied,
    with_versions,
)

MAX_BOXES = 50
_SEED = "question bank"
_DRAWS = 20  # for each variant that is wanted, which is enough to find all that there are
_LEAST_DRAWS = 50


def bank_variants(assignment: Assignment, count: int) -> list[Solution]:
    """For each problem, so many that differ, or all that there are. A larger count adds to those of a smaller."""
    solutions, seed, size = [], assignment.seed or _SEED, max(count, _LEAST_DRAWS)
    for problem in assignment.problems:
        if (needed := len(boxes(problem))) > MAX_BOXES:
            raise GraderError(
                f"{problem.path}: a question would have {needed:,} answer boxes, over the limit of {MAX_BOXES}; "
                "split the problem"
            )
        names = [given.name for given in varied(problem)]
        wanted = min(count, math.prod(len(given.choices or ()) for given in varied(problem)))
        first: dict[tuple[float, ...], str] = {}
        for start in range(0, _DRAWS * size, size):
            ids = [f"variant {start + number}" for number in range(1, size + 1)]
            givens = draw(problem, seed, ids)
            for row, id in enumerate(ids):
                first.setdefault(tuple(givens[name][row] for name in names), id)
            if len(first) >= wanted:
                break
        solutions.append(solve(problem, seed, list(first.values())[:wanted]))
    return solutions


def _record(path: Path) -> Path:
    return path.with_name(f"{path.name}.exported")


def record_export(assignment: Assignment) -> list[str]:
    """Returns warnings."""
    text = (
        f"A question bank was exported for Moodle on {date.today().isoformat()}. While this file is here,\n"
        "`grader grade` refuses a report of that bank's shape that has no version codes.\n"
    )
    try:
        write_atomic(_record(assignment.path), text)
    except GraderError as error:
        return [f"{error}; take care to download the responses with the question text"]
    return []


def export_record(assignment: Assignment, problem: Problem) -> str:
    """The file that says that this problem is in a bank, if there is one."""
    return next((str(path) for path in map(_record, (assignment.path, problem.path)) if path.exists()), "")


def one_version(assignment: Assignment, code: str) -> tuple[Assignment, list[Solution], list[str]]:
    """The assignment cut down to the problem that the code is of, its solution, and warnings."""
    if is_mistyped(code):
        raise GraderError(f"{quoted(code)} is mistyped, or is no version code; those are like 22K7M-XQ4PD")
    for problem, weight in zip(assignment.problems, assignment.weights, strict=True):
        if givens_of(problem, code) is not None:
            alone = replace(assignment, problems=(problem,), weights=(weight,), seed=None)
            solutions = solve_versions(alone, [""], versions := [{problem.id: code}])
            return alone, solutions, changed_keys(solutions, versions)
    raise GraderError(
        f"{assignment.path}: version {quoted(code)} is of another problem, or the spec has been edited since it was "
        f"exported; {WHAT_MUST_STAY} must be as they were then"
    )


def apart_from_banks(assignment: Assignment, attempts: Sequence[Attempt]) -> Sequence[Attempt]:
    """The attempts with an answer that no version code covers. Only those need a seed."""
    if not any(each.codes for each in attempts):
        return attempts
    ids = [item.problem.id for item in assignment.items]
    return [each for each in attempts if not each.codes.keys() >= set(compress(ids, each.answers))]


def solve_versions(assignment: Assignment, ids: Sequence[str], versions: Sequence[Mapping[str, str]]) -> list[Solution]:
    """A problem that a row has no version of has that student's own numbers."""
    if not any(versions):
        return assignment.solve(ids)
    solutions = []
    for problem in assignment.problems:
        givens = with_versions(problem, assignment.givens(problem, ids), [own.get(problem.id, "") for own in versions])
        solutions.append(solve(problem, assignment.seed, ids, givens))
    return solutions


def with_versions_served(
    assignment: Assignment, classmates: Sequence[Variants], attempts: Sequence[Attempt]
) -> list[Variants]:
    """The numbers that answers to a bank's problem could be copied from are those of its other versions."""
    found = []
    for others in classmates or assignment.classmates:
        problem = others.problem
        codes = sorted({each.codes[problem.id] for each in attempts if problem.id in each.codes})
        givens = partial(with_versions, problem, draw(problem, None, ()), codes)
        found.append(Variants(problem, [f"version {code}" for code in codes], givens) if codes else others)
    return found


def changed_keys(solutions: Sequence[Solution], versions: Sequence[Mapping[str, str]]) -> list[str]:
    """Warnings. A formula may be corrected, and nothing tells that from a change to what was asked."""
    warnings = []
    for solution in solutions:
        rows = {own[solution.problem.id]: row for row, own in enumerate(versions) if solution.problem.id in own}
        if changed := [code for code, row in rows.items() if not has_exported_key(solution, row, code)]:
            warnings.append(
                f"{solution.problem.path}: the answers are no longer those that were exported for version "
                f"{listed(changed)}; that is right if you corrected the key, but if you changed a number that students "
                "were shown, marks are WRONG until you put it back"
            )
    return warnings


def doubt_unversioned(submissions: Submissions, students: Sequence[StudentResult]) -> list[str]:
    """Warnings, for a bank's report that has lost both its codes and the record of the export."""
    right = [mark.verdict == "correct" for student in students for mark in student.marks if mark.typed]
    if not (submissions.unversioned and right and np.mean(right) < 0.5):
        return []
    return [
        f"{listed(dict.fromkeys(submissions.unversioned))}: most answers are wrong; if this quiz is from "
        "`grader export` these marks are WRONG, and you must download the report with `question text` ticked"
    ]
