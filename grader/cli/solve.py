"""`grader solve`: the reference answers."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path

from grader.classroom.course.references import references
from grader.classroom.course.scores import FORMAT
from grader.cli.output import named_values, say, table
from grader.cli.variant import solved_for


def run(
    spec: Path, settings: Sequence[str], seed: str | None, student: str | None, variant: str | None, as_json: bool
) -> None:
    assignment, _, solutions = solved_for(spec, seed, student, named_values(settings, "d=30 mm"), variant=variant)
    if as_json:
        parts = references(assignment, solutions)._asdict().items()
        printed = {part: {key: each._asdict() for key, each in quantities.items()} for part, quantities in parts}
        print(json.dumps({"format": FORMAT} | printed))
        return
    for index, solution in enumerate(solutions):
        problem = solution.problem
        say("\n" * bool(index) + problem.title)
        if givens := [(name, solution.shown(name)) for name in problem.givens]:
            say(f"\nGiven\n{table(givens, '  ')}")
        rows = [
            (name, " or ".join(solution.right_answers(name)), solution.fill(ask.prompt))
            for name, ask in problem.asks.items()
        ]
        say(f"\nAnswers\n{table(rows, '  ')}")
