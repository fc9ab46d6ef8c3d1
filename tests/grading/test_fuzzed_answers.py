"""Whatever is typed for any kind of ask, it gets a verdict with a reason. GRADER_FUZZ sets the count of sheets."""

import os
import random
import re

import pytest

import grader

SPEC = """
point A = (0, 0) m
point B = (2, 0) m
body beam = bar(A, B)
support fixed(A)
load force(B, (3, -4) kN)

ask Ay [kN] = reaction(A).y
ask MA [kN*m] = reaction_moment(A).z
ask R [kN] = reaction(A)
ask N [kN] = cut(beam, A).axial
ask n = 12 kN / Ay  accept 16 kN / Ay
ask safe = n > 2
ask first = which_least(AB = n, "the pin" = 5)
"""
RIGHT = {
    "Ay": ["4 kN up", "4j kN", "4 kN (899 lbf)", "A_y = 4 kN in the +y direction"],
    "MA": ["8 kN·m CCW", "↺ 8000 N*m"],
    "R": ["(-3, 4, 0) kN", "-3i + 4j kN", "<-3 kN, 4 kN>", "(-3,0; 4,0) kN"],
    "N": ["3 kN (T)", "3000 N = 3 kN"],
    "n": ["3", "n ≈ 4.0"],
    "safe": ["yes", "Yes, because n > 2"],
    "first": ["member BA", "AB"],
}
TOKEN = re.compile(r"\d+|\w+|.")
PIECES = sorted({token for each in RIGHT.values() for token in TOKEN.findall(" ".join(each))})
PIECES += [*"k[]{}\\$%°↓↻²½\0\n\u0302٣", "", "1e308", "1e999", "1e-320", "nan", "1/0", "degF", "no", "down", "(C)"]


def mutated(rng, typed):
    tokens = TOKEN.findall(typed)
    for _ in range(rng.choice([0, 1, 1, 2, 4])):
        at = rng.randrange(len(tokens))
        tokens[at] = rng.choice(["", tokens[at]]) + rng.choice(PIECES) * rng.choice([1, 1, 1, 1, 2, 40])
    return "".join(tokens)


@pytest.fixture(scope="module")
def assignment():
    return grader.loads(SPEC)


def test_the_answers_that_are_mutated_are_right(assignment):
    sheets = {f"{ask}{row}": {ask: typed} for ask, each in RIGHT.items() for row, typed in enumerate(each)}
    assert {student.score for student in assignment.grade(sheets).students} == {1}


@pytest.mark.filterwarnings("error")
def test_mutated_answers(assignment):
    rng, count = random.Random(0), int(os.environ.get("GRADER_FUZZ", 300))
    sheets = {f"s{row}": {ask: mutated(rng, rng.choice(each)) for ask, each in RIGHT.items()} for row in range(count)}
    students = assignment.grade(sheets).students
    assert len(students) == count
    for answer in (answer for student in students for answer in student.answers.values()):
        assert 0 <= answer.score <= 1, answer
        assert answer.feedback or answer.verdict in ("correct", "blank"), answer
        assert not re.search(r"\b(nan|inf)\b", answer.read_as), answer
