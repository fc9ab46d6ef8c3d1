import numpy as np
import pytest

from grader.language.compiler import load_problem
from grader.language.editions import Edition, edition_of
from grader.language.placing import is_in_order
from grader.language.reordering import in_own_order
from grader.language.solution import Solution, solve

FILES = {
    "rod.prob": 'use "shared/steel.prob"\ntext "![The rod](rod.svg)"\nask F [kN] = allowed * 100 mm^2 / n\n',
    "shared/steel.prob": 'let n = 2\nlet allowed = lookup(table("grades.csv"), grade = "mild").Sy\n',
    "shared/grades.csv": "grade, Sy [MPa]\nmild, 250\n",
    "rod.svg": "<svg>1</svg>",
}


def edition(folder, files):
    (folder / "shared").mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return edition_of(load_problem(folder / "rod.prob"))


def test_an_edition_compiles_as_it_was_when_its_files_are_gone(tmp_path):
    kept = Edition.from_text(edition(tmp_path / "then", FILES).text)
    problem = kept.compile(tmp_path / "nowhere")
    assert problem.id == "rod"
    assert solve(problem).answers["F"] == pytest.approx(250 * 100 / 2 / 1000)


@pytest.mark.parametrize("name", FILES)
def test_the_version_follows_every_file_and_not_the_folder(tmp_path, name):
    version = edition(tmp_path / "here", FILES).version
    assert edition(tmp_path / "there", FILES).version == version
    assert edition(tmp_path / "here", FILES | {name: FILES[name] + "\n"}).version != version


def test_an_edition_is_put_in_a_students_order_from_its_own_files(tmp_path):
    spec = """use "load.prob"
given a = 1 m
point A = (0, 0) m
point P = (a, 0)
point Q = (2, 0) m
point B = (4, 0) m
body beam = bar(A, B)
support [pin(A), roller(B, y)]
load [force(P, -F * y), force(Q, -F * y)]
ask R [N] = reaction(B).y
"""
    problem = Edition("beam.prob", {"beam.prob": spec, "load.prob": "let F = 4 N"}, 0.05, {}).compile(tmp_path)
    solution, row = in_own_order(Solution(problem, {"a": np.array([3.0])}), 0)
    assert is_in_order(solution.scope)
    assert (solution.answers["R"][row], solution.problem.asks["R"].relative) == pytest.approx((5, 0.05))
