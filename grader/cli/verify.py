"""`grader verify`: is this problem fit to assign?"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.course import load_course
from grader.cli.output import complain, say, table, warn
from grader.cli.sharing import sharing_lines
from grader.errors import GraderError
from grader.language.problem import Problem
from grader.prose import counted
from grader.report.review import verified

FIT, FAILED, BAD_INPUT = 0, 1, 2


def _verify_problem(problem: Problem) -> int:
    found = verified(problem)
    tried = "the nominal givens" + f" and {counted(found.variants, 'variant')}" * bool(found.variants)
    outcome = f"FAILED with {counted(len(found.failures), 'error')}" if found.failures else "ok"
    checked = f"{counted(found.expectations, 'expected value')} checked"
    say(f"{problem.path}: {outcome}; {tried} tried, {checked}, {counted(len(found.warnings), 'warning')}")
    for diagnostic in (*found.failures, *found.warnings):
        say(f"\n{diagnostic}")
    if found.follows:
        rows = [(name, "follows from " + ", ".join(sources)) for name, sources in found.follows.items()]
        say(f"\nFollow-through credit:\n{table(rows, '  ')}")
    say()
    return FAILED if found.failures else FIT


def _verify_roster(assignment: Assignment) -> int:
    """A sample may miss the one variant that a real student gets."""
    if assignment.seed is None or (roster := assignment.roster) is None:
        return FIT
    try:
        assignment.solve([student.id for student in roster.students])
    except GraderError as error:
        say(f"{assignment.path}: FAILED for a student on the roster\n\n{error}\n")
        return FAILED
    everyone = counted(len(roster.students), "student")
    say(f"{assignment.path}: ok; every one of the {everyone} on the roster has answers\n")
    return FIT


def run(specs: Sequence[Path]) -> int:
    """Every spec is reviewed, whatever is wrong with those before it. Gives the exit status."""
    statuses = []
    for spec in specs:
        try:
            course = load_course(spec)
            for assignment in course.assignments.values():
                statuses += [*map(_verify_problem, assignment.problems), _verify_roster(assignment)]
                for line in sharing_lines(assignment):
                    say(line)
            warn(course.warnings)
        except GraderError as error:
            complain(error)
            statuses.append(BAD_INPUT)
    return max(statuses)
