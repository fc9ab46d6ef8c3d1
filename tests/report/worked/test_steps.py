import re
from functools import cache
from pathlib import Path

import pytest

from grader.language.compiler import load_problem
from grader.language.solution import solve
from grader.report.worked.latex import summands
from grader.report.worked.steps import parts_of
from grader.report.worked.variant import alone
from tests.report.worked.calculator import calculate
from tests.support import ROOT, SPECS

FOLDERS = (SPECS, ROOT / "tests" / "published", Path(__file__).parent / "data")
PROBLEMS = [path for folder in FOLDERS for path in sorted(folder.glob("*.prob"))]
STUDENTS = ["s1", "s2", "s3"]

every_problem = pytest.mark.parametrize("path", PROBLEMS, ids=lambda path: path.stem)


@cache
def worked(path):
    """The nominal variant and some students', each as its answers and its steps."""
    problem = load_problem(path)
    variants = [(solve(problem), 0), *((solve(problem, "seed", STUDENTS), row) for row in range(len(STUDENTS)))]
    return [
        (
            {name: values[row] for name, values in solution.answers.items()},
            [step for part in parts_of(alone(solution, row)) for step in part.steps],
        )
        for solution, row in variants
    ]


@every_problem
def test_the_numbers_of_every_step_give_its_result(path):
    checked = 0
    for _, steps in worked(path):
        for step in steps:
            if step.numbers and not step.is_truth:
                scale = abs(calculate(step.result)) or max(abs(calculate(term)) for term in summands(step.numbers))
                assert calculate(step.numbers) == pytest.approx(calculate(step.result), abs=3e-3 * scale), step
                checked += 1
    assert checked


@every_problem
def test_every_ask_is_answered_once_and_marks_as_correct(path):
    for answers, steps in worked(path):
        answered = [step for step in steps if step.ask]
        assert sorted(step.ask.name for step in answered) == sorted(answers)
        for step in answered:
            ask = step.ask
            printed = step.result == "yes" if ask.is_yes_no else ask.unit.from_si(calculate(step.result))
            assert ask.accepts(float(printed), answers[ask.name]), step


@every_problem
def test_no_reaction_or_internal_force_is_left_unexplained(path):
    for _, steps in worked(path):
        for step in steps:
            if re.match(r"Reaction (at|moment|of)|Internal|Bending moment|Torque|Shear force|Axial force", step.title):
                assert step.numbers or step.formula or step.equations or step.remark or step.result == "0", step
