"""`grader check`: a student's self-check."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.scores import FORMAT
from grader.cli.output import named_values, note, say, table
from grader.cli.variant import solved_for
from grader.errors import GraderError
from grader.grading.asked import read
from grader.language.solution import Solution
from grader.units import format_number


def _prompted(assignment: Assignment, solutions: list[Solution]) -> dict[str, str]:
    answers = {}
    for solution in solutions:
        note(f"\n{solution.problem.title}\n\n{solution.fill(solution.problem.text)}".rstrip() + "\n")
        for key, _, ask, _ in assignment.items_of(solution.problem):
            unit = ask.form or ask.unit.text
            question = f"{solution.fill(ask.prompt)}: " * bool(ask.prompt) + key + f" [{unit}]" * bool(unit) + " = "
            while True:
                note(question, end="")
                answers[key] = sys.stdin.readline().strip()
                if (reading := read(ask, answers[key])).status != "unreadable":
                    break
                note(f"  {reading.problem}")
    note("")
    return answers


def run(spec: Path, arguments: Sequence[str], seed: str | None, student: str | None, as_json: bool) -> None:
    assignment, student, solutions = solved_for(spec, seed, student, instructor=False)
    if not arguments and not sys.stdin.isatty():
        first = assignment.items[0].key
        raise GraderError(f'give answers as arguments, such as "{first}=…", or run this at a terminal to be asked')
    answers = named_values(arguments, "By=460 lbf") if arguments else _prompted(assignment, solutions)
    result = assignment.check(student, solutions, assignment.in_order(answers))
    if as_json:
        print(f'{{"format": {FORMAT}, {result.json_members()}}}')
        return
    given = {assignment.item(name).key for name in answers}
    shown = [(item, mark) for item, mark in zip(assignment.items, result.marks, strict=True) if item.key in given]
    say(table([(item.key, mark.verdict.replace("_", " "), mark.feedback) for item, mark in shown]))
    possible = format_number(sum(item.points for item, _ in shown))
    rest = f" for these answers; the whole is worth {format_number(result.max_score)}" * (
        len(shown) < len(result.marks)
    )
    say(f"\nScore: {format_number(result.score)} of {possible}{rest}")
