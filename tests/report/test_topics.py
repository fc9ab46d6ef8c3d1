"""What a topic can register, and what happens to a thing for which nothing is registered."""

import subprocess
import sys

import pytest

from grader.errors import GraderError
from grader.language.solution import solve
from grader.report.drawings.figures import figures, sketches
from grader.report.registry import ByType
from grader.report.worked import worked_solution, worked_text
from grader.vocabulary.core.values import Thing
from grader.vocabulary.structures.bodies import Load
from tests.support import ROOT, compiled

BEAM = """
    problem "Beam"
    point A = (0, 0, 0) m
    point critical_spot = (1, 0, 0) m
    point B = (2, 0, 0) m
    body beam = bar(A, critical_spot, B)
    support fixed(A)
    load force(B, -3 kN * y)
    ask R [kN] = reaction(A).y
    ask M [kN*m] = cut(beam, critical_spot).bending
"""


class Magnetism(Load):
    pass


class Spring(Thing):
    noun = "a helical spring"
    label = "valve"


@pytest.mark.parametrize(("write", "lack"), [(sketches, "draw"), (worked_text, "sum")])
def test_an_unknown_kind_of_load_is_an_error(write, lack):
    solution = solve(compiled(BEAM))
    structure = solution.problem.asks["R"].node.owner
    structure.loads = [*structure.loads, Magnetism()]
    with pytest.raises(GraderError, match=f"no way to {lack} a load for Magnetism"):
        write(solution)


def test_a_thing_with_no_presenter_is_headed_by_its_noun_and_shows_its_formulas():
    problem = compiled('problem "S"\ngiven F = 60 N\ngiven k = 4 N/mm\nask s [mm] = F / k')
    spring, solution = Spring(), solve(problem)
    spring.own(problem.asks["s"].node)
    assert "Helical spring\n" in worked_text(solution)
    assert "s = F / k" in worked_text(solution)
    assert figures(spring, solution) == []


def test_a_point_may_have_any_name():
    assert "critical section" not in worked_text(solve(compiled(BEAM)))


def test_the_nearest_class_serves_and_none_is_registered_twice():
    entries = ByType("colour")
    entries.add(Thing, "grey")
    entries.add(Load, "red")
    assert [entries.get(each) for each in (Magnetism(), Spring(), None)] == ["red", "grey", None]
    with pytest.raises(ValueError, match="Load has a colour already"):
        entries.add(Load, "blue")


def test_a_section_of_unknown_width_is_drawn_with_its_element_on_the_page():
    spec = BEAM.replace("spot, B)", "spot, B, section = section(A = 900 mm^2, I = 2e5 mm^4, c = 20 mm))")
    solution = solve(compiled(spec + "    ask s [MPa] = surface(cut(beam, A), (0, 1, 1)).sigma"))
    assert "here: 600 MPa" in worked_solution(solution)  # 6 kN·m × 20 mm / I


def test_a_beam_imports_neither_fatigue_nor_machines():
    script = (
        "import sys; from grader.language.solution import solve; from grader.report.worked import worked_solution\n"
        f"from tests.support import compiled; worked_solution(solve(compiled({BEAM!r})))\n"
        "print(*{name.split('.')[3] for name in sys.modules if name.startswith('grader.report.topics.')})"
    )
    printed = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert {"structures", "fatigue", "machines"} & set(printed.stdout.split()) == {"structures"}
