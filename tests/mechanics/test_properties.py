"""What must hold for any structure."""

import numpy as np
import pytest

from grader.language.compiler import load_problem
from grader.language.solution import solve
from tests.frames import random_structure
from tests.support import SPECS, answers, compiled

SEEDS = range(1000, 1012)


@pytest.mark.parametrize("seed", SEEDS)
def test_reactions_balance_the_loads(seed):
    structure = random_structure(seed)
    asks = "".join(
        f"ask R{joint}{axis} [N] = reaction(P{joint}).{axis}\n"
        f"ask M{joint}{axis} [N*m] = reaction_moment(P{joint}).{axis}\n"
        for joint in structure.supports
        for axis in "xyz"
    )
    found = answers(structure.spec() + asks)
    acting = [(structure.points[joint] + arm, force, couple) for joint, force, arm, couple in structure.loads]
    for joint in structure.supports:
        acting.append((structure.points[joint], *([found[f"{kind}{joint}{axis}"] for axis in "xyz"] for kind in "RM")))
    for member in structure.members:
        if member.load is not None:
            start, end = structure.points[[member.start, member.end]]
            # A linear load is two triangles, each acting a third of the way from its tall end.
            for tall, other, w in zip((start, end), (end, start), member.load, strict=True):
                acting.append(((2 * tall + other) / 3, w * np.linalg.norm(end - start) / 2, np.zeros(3)))
    assert sum(np.array(force) for _, force, _ in acting) == pytest.approx(np.zeros(3), abs=1e-6)
    assert sum(np.cross(at, force) + couple for at, force, couple in acting) == pytest.approx(np.zeros(3), abs=1e-6)


def stresses(structure, **restated):
    asks = "".join(
        f"ask n{i} = safety(critical(b{i}, transverse_shear = true), von_mises) \n"
        f"ask tau{i} [MPa] = neutral_axis(peak_shear(b{i})).tau\n"
        f"ask s{i} [MPa] = critical(peak_bending(b{i})).s1\n"
        for i, member in enumerate(structure.members)
        if member.load is not None
    )
    return answers(structure.spec(**restated) + asks + "ask first [MPa] = critical(b0).von_mises\n")


@pytest.mark.parametrize("seed", SEEDS)
def test_turning_the_whole_problem_changes_no_stress(seed):
    structure = random_structure(seed, round_only=True)
    turn, _ = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))
    assert stresses(structure, turn=turn * np.linalg.det(turn)) == pytest.approx(stresses(structure), rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_other_units_change_no_stress(seed):
    structure = random_structure(seed, round_only=True)
    assert stresses(structure, length="in", force="lbf") == pytest.approx(stresses(structure), rel=1e-6)


VARIED_IN_EVERY_WAY = """
    given L = 3 m     vary 2 .. 4 step 0.25
    given a = 1 m     vary 0.3 .. 1.8 step 0.1
    given w = 2 kN/m  vary 1 .. 9 step 1
    given T = 80 N*m  vary 50 .. 900 step 50
    given h = 60 mm   vary 40 .. 90 step 5
    point A = (0, 0) m
    point B = (a, 0)
    point C = (L, 0)
    point D = (L, 0, 0.5 m)
    body frame = bar(A, B, C, D, section = [rectangle(30 mm, h), circle(h), tube(h, 20 mm)],
        material = ["1018 CD", "ASTM 40", "2024 T3"])
    support fixed(A)
    support roller(C, y)
    load distributed(A, C, 0, -w * y)
    load couple(B, T * x)
    load force(D, -300 N * y + 100 N * x)
    ask R [N] = reaction(C).y
    ask where [m] = critical(frame).cut.position
    ask vm [MPa] = critical(frame).von_mises
    ask tau [MPa] = neutral_axis(cut(frame, B)).tau
    ask sag [mm] = peak_deflection(frame)
    ask phi [deg] = twist(frame, A, C)
    ask w_limit [kN/m] = solve(w, deflection(B).y == -4 mm)
    ask h_least [mm] = solve(h, abs(deflection(D).y) == 3 mm)
"""


@pytest.mark.parametrize("path", [None, *sorted(SPECS.glob("*.prob"))], ids=lambda path: path.stem if path else "frame")
def test_a_batch_equals_its_members_alone(path):
    problem = load_problem(path) if path else compiled(VARIED_IN_EVERY_WAY)
    students = [f"s{number}" for number in range(6)]
    together = solve(problem, "batch", students).answers
    for row, student in enumerate(students):
        alone = {name: values[0] for name, values in solve(problem, "batch", [student]).answers.items()}
        assert {name: values[row] for name, values in together.items()} == pytest.approx(alone, rel=1e-8)
