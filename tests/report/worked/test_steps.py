import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from latex2mathml.converter import convert_to_element

from grader.language.compiler import load_problem
from grader.language.solution import solve
from grader.report.worked.steps import parts_of
from grader.report.worked.variant import alone
from tests.frames import random_structure
from tests.report.worked.calculator import calculate
from tests.report.worked.reader import read
from tests.support import ROOT, SPECS, compiled

FOLDERS = (SPECS, ROOT / "tests" / "published", Path(__file__).parent / "data")
PROBLEMS = [path for folder in FOLDERS for path in sorted(folder.rglob("*.prob"))]
STUDENTS = ["s1", "s2"]

every_problem = pytest.mark.parametrize("path", PROBLEMS, ids=lambda path: path.stem)


@cache
def worked(path):
    """The nominal variant and some students', each as its answers and its parts."""
    problem = load_problem(path)
    drawn = solve(problem, "seed", STUDENTS)
    variants = [(solve(problem), 0), *((drawn, row) for row in range(len(STUDENTS)))]
    return [
        (
            {name: values[row] for name, values in solution.answers.items()},
            parts_of(alone(solution, row)),
        )
        for solution, row in variants
    ]


def steps_of(parts):
    return [step for part in parts for step in part.steps]


def assert_explained(parts):
    for step in steps_of(parts):
        if re.match(r"Reaction (at|moment|of)|Internal|Bending moment|Torque|Shear force|Axial force", step.title):
            assert (
                step.numbers
                or step.formula
                or step.equations
                or step.remark
                or step.intro
                or calculate(step.result) == 0
            ), step


@every_problem
def test_every_printed_line_of_arithmetic_gives_its_printed_result(path):
    for _, parts in worked(path):
        counts = read(parts)
        assert path.parent != SPECS or (counts["sums"] and not any(kind.startswith("unread") for kind in counts))


@pytest.mark.parametrize(("right", "wrong"), [("23", "24"), ("{in}", "{ft}"), ("{lbf}", "{kip}")])
def test_the_reader_notices_a_wrong_number_or_unit(right, wrong):
    _, (_, part, *_) = worked(SPECS / "gear-shaft.prob")[0]
    step = part.steps[0]
    with pytest.raises(AssertionError):
        read([replace(part, steps=[replace(step, equations=(), numbers=step.numbers.replace(right, wrong, 1))])])


@every_problem
def test_a_solution_has_none_of_the_forms_that_a_textbook_avoids(path):
    _, parts = worked(path)[0]
    steps = steps_of(parts)
    maths = [each for step in steps for each in (*step.equations, *step.working, step.result)]
    prose = [*(part.heading for part in parts), *(step.intro + step.remark for step in steps)]
    assert not [each for each in maths if re.search(r"atan2|\\text\{vm|E_\{I\}|\b9\.87\b|\.\d*(333333|666667)", each)]
    assert not [each for each in maths if convert_to_element(each or "0").find(".//mfrac//mfrac") is not None]
    assert not [each for each in prose if re.search(r"\(element [a-z]|#\d", each)]
    if path.parent == SPECS:
        # An answer is given in the unit that was asked for, and a small moment in the smaller unit.
        shown = " ".join(each for step in steps for each in (step.numbers, "" if step.ask else step.result))
        units = set(re.findall(r"\\text\{([^{}]+)\}", shown))
        assert not (units & {"in", "lbf", "kip", "psi", "ksi"} and units & {"mm", "N", "kN", "N·m", "MPa"})
        assert not {"kN", "N·m"} <= units or path.stem == "journal-bearing"
        assert not [step for step in steps if "by trial" in step.remark] or path.stem == "shaft-fatigue"


@every_problem
def test_every_ask_is_answered_once_and_marks_as_correct(path):
    for answers, parts in worked(path):
        answered = [step for step in steps_of(parts) if step.ask]
        assert sorted(step.ask.name for step in answered) == sorted(answers)
        for step in answered:
            ask = step.ask
            if ask.choice:
                assert all(name in step.result for name in ask.chosen(answers[ask.name])), step
                continue
            printed = step.result == "yes" if ask.is_yes_no else ask.unit.from_si(calculate(step.result))
            assert ask.accepts(float(printed), answers[ask.name]), step


@pytest.mark.parametrize("path", [path for path in PROBLEMS if "body " in path.read_text()], ids=lambda path: path.stem)
def test_no_reaction_or_internal_force_is_left_unexplained(path):
    for _, parts in worked(path):
        assert_explained(parts)


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6])
def test_the_statics_of_any_structure_add_up(seed):
    structure = random_structure(seed, round_only=True)
    asks = [f"ask R{joint} [N] = reaction(P{joint}).magnitude" for joint in structure.supports]
    asks += ["ask M [N*m] = peak_bending(b0).bending", "ask sigma [MPa] = critical(b1).sigma"]
    parts = parts_of(solve(compiled(structure.spec() + "\n".join(asks))))
    read(parts)
    assert_explained(parts)


@pytest.mark.parametrize(
    ("name", "title", "count"),
    [
        ("cracked-strap", "Which case applies", 0),
        ("bracket-strut", "Which case applies", 1),
        ("floor-beam", "Where the shear force is zero", 1),
    ],
)
def test_no_step_is_idle(name, title, count):
    _, parts = worked(SPECS / f"{name}.prob")[0]
    assert [step.title for step in steps_of(parts)].count(title) == count
