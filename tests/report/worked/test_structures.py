"""Structures that are worked by joints, by compatibility and by the unit-load method."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from grader.language.compiler import load_problem
from grader.language.solution import solve
from grader.report.worked import worked_solution, worked_text
from grader.report.worked.steps import parts_of
from tests.report.worked.reader import read
from tests.support import compiled, library

TEXTBOOK = sorted((Path(__file__).parent / "data" / "structures").glob("*.prob"))
UNWORKED = "not written out|not worked out|By equilibrium\\.|and compatibility\\.|to write out"


@cache
def text_of(name):
    return worked_text(solve(load_problem(next(path for path in TEXTBOOK if path.stem == name))))


def assert_worked(solution):
    """Gives the number of equations of equilibrium and of compatibility that were found to hold."""
    parts = parts_of(solution)
    assert not [step for part in parts for step in part.steps if re.search(UNWORKED, step.intro + step.remark)]
    return read(parts)["equations"]


@pytest.mark.parametrize("path", TEXTBOOK, ids=lambda path: path.stem)
def test_a_textbook_problem_is_worked_in_full_to_its_known_answers(path):
    solution = solve(load_problem(path))
    assert_worked(solution)
    expected = re.findall(r"^ask (\w+) .* expect (\S+)$", path.read_text(), re.MULTILINE)
    found = {name: solution.answers[name][0] for name, _ in expected}
    assert found == pytest.approx({name: float(value) for name, value in expected}, rel=1e-3)


def random_truss(rng, space):
    """Each new joint hangs from enough others to hold it; then come up to two members that it does not need."""
    points = [
        np.round(2 * rng.normal(size=3) * [1, 1, space], 1) + np.array([3 * index, 0, 0])
        for index in range(rng.integers(5, 8))
    ]
    held = 2 + space
    pairs = [(int(other), new) for new in range(held, len(points)) for other in rng.permutation(new)[:held]]
    pairs += [pair for pair in [(0, len(points) - 1), (1, len(points) - 2)][: rng.integers(3)] if pair not in pairs]
    pairs = list(dict.fromkeys(pairs))
    lines = [f"point P{index} = ({', '.join(map(str, point))}) m" for index, point in enumerate(points)]
    for index, (first, last) in enumerate(pairs):
        lines.append(f"body m{index} = link(P{first}, P{last}, circle({rng.integers(10, 30)} mm), steel)")
    used = sorted({joint for pair in pairs for joint in pair if joint < held})
    lines += [f"support pin(P{joint})" for joint in used]
    for joint in (held, len(points) - 1):
        lines.append(f"load force(P{joint}, ({rng.integers(-9, 9)}, {rng.integers(1, 9)}, {3 * space}) kN)")
    lines += ["load [temperature_change(m0, 30 K), misfit(m1, 1 mm)]", f"load settlement(P{used[0]}, -2 mm * y)"]
    asks = [f"ask F{index} [kN] = m{index}.axial" for index in rng.permutation(len(pairs))[:3]]
    return [*lines, *asks, f"ask d [mm] = deflection(P{len(points) - 1}).y", "ask e [mm] = m0.elongation"]


def random_frame(rng):
    """Two bent bars that are hinged together, on feet of any kind, and perhaps tied by a spring."""
    points = np.round(rng.uniform(-1, 1, (5, 2)) + np.array([(0, 0), (0, 3), (3, 4), (6, 3), (6, 0)]), 1)
    lines = [f"point {name} = ({x}, {y}) m" for name, (x, y) in zip("ABCDE", points, strict=True)]
    lines += [
        "body left = bar(A, B, C, section = rectangle(50 mm, 120 mm), material = steel)",
        "body right = bar(E, D, C, section = circle(90 mm), material = steel)",
        f"support [{rng.choice(['pin', 'fixed'])}(A), hinge(C), pin(E)]",
        *["body tie = spring(B, D, 400 kN/m)"] * rng.integers(2),
        *["support spring(D, (3, 4, 0), 900 kN/m)"] * rng.integers(2),
        f"load distributed(B, D, -{rng.integers(1, 5)} kN/m * y, -{rng.integers(1, 5)} kN/m * y)",
        f"load [force(C, {rng.integers(1, 9)} kN * x), couple(D, 2 kN*m * z), temperature_change(left, 20 K)]",
        "ask pin [kN] = pin_force(C, right).magnitude",
        "ask R [kN] = reaction(E).x",
        "ask M [kN*m] = peak_bending(right).bending",
        "ask sway [mm] = deflection(B).x",
        "ask turn [rad] = rotation(C, left).z",
        "ask U [J] = strain_energy(left, right)",
    ]
    return lines


@pytest.mark.parametrize("seed", range(18))
def test_a_random_truss_or_hinged_frame_is_worked_in_full(seed):
    rng = np.random.default_rng(seed)
    lines = random_frame(rng) if seed % 3 == 2 else random_truss(rng, seed % 3)
    solution = solve(compiled("\n".join(["let steel = material(E = 200 GPa, alpha = 12e-6 / K)", *lines])))
    assert assert_worked(solution) >= 3


def test_a_truss_goes_from_its_reactions_joint_by_joint_only_as_far_as_it_must():
    text = worked_text(solve(library("roof-truss")))
    assert re.findall(r"Joint (\w)", text) == ["A", "A", "E", "B", "B"]
    assert "ΣF_y = A_y + 0.6 F_AE = 0\n    F_AE = −40 kN / 0.6 = −66.67 kN" in text


def test_a_member_far_from_the_supports_is_found_by_one_section():
    text = text_of("pratt-truss").partition("answer F_GH")[0]
    assert "A section through CD, HG and CH" in text
    assert "Joint" not in text


def test_a_stiffness_that_is_not_stated_cancels_and_gets_no_number():
    text = text_of("braced-panel")
    assert "EA δ_10 + EA f_11 F_AC = 0" in text
    assert "= −5600 N·m" in text
    assert "GPa" not in text


def test_a_gap_is_compared_with_the_free_movement():
    assert "0.4 mm ≤ 1 mm" in text_of("open-gap")
    assert "Compatibility" not in text_of("open-gap")
    closed = worked_text(solve(library("heated-bar")))
    assert closed.index("1.024 mm > 0.4 mm") < closed.index("δ_10 + f_11 R_C,x = clearance")


def test_each_span_has_its_moments_and_their_integral():
    text = text_of("sinking-support")
    assert re.search(r"M in AB +5 m +\(50 kN\) s − \(5 kN/m\) s² +−0.5 s", text)
    assert "= −65.1 mm" in text  # 5wL⁴/384EI
    assert "δ_10 + f_11 R_B = Δ" in text


def test_too_many_redundants_are_said_to_be_so():
    points = "".join(f"point P{index} = ({index}, 0) m\n" for index in range(6))
    rollers = ", ".join(f"roller(P{index}, y)" for index in range(1, 6))
    spec = f"{points}body b = bar(P0, P5)\nsupport [pin(P0), {rollers}]\nload distributed(P0, P5, -38 N/m * y)\n"
    text = " ".join(worked_text(solve(compiled(spec + "ask R [N] = reaction(P0).y"))).split())
    assert "indeterminate to degree 4" in text
    assert "too many to write out" in text
    assert "= 15 N ◀" in text  # 15wL/38


def test_a_long_truss_is_cut_once_and_its_deflection_is_said_to_be_too_long():
    points = "".join(f"point L{index} = ({index}, 0) m\npoint U{index} = ({index}, 1) m\n" for index in range(24))
    chains = (", ".join(form.format(index) for index in range(24)) for form in ("L{0}", "U{0}", "L{0}, U{0}"))
    spec = f"{points}body t = truss([{'], ['.join(chains)}], EA = 1e5 kN)\nsupport [pin(L0), roller(L23, y)]\n"
    asks = "load force(L10, -23 kN * y)\nask F [kN] = member(L11, L12).axial\nask d [mm] = deflection(L10).y"
    text = worked_text(solve(compiled(spec + asks)))
    assert "F = (10 kN)(12 m) / 1 m = 120 kN" in text
    assert "Joint" not in text
    assert "too long to write out" in text


def test_a_page_has_the_table_of_forces():
    page = worked_solution(solve(library("heated-bar")))
    assert '<th scope="col">Redundant</th>' in page
    assert "\\" not in page
