"""A doubt about the key reaches the instructor from every command, once, and never a student."""

from unittest import mock

import pytest

from tests.classroom.samples import write
from tests.cli.running import grader

# The warning quotes the loads, which differ between students.
SPEC = """
given Fr = 5 kN  vary 4 .. 9 step 0.01
let b = rolling_bearing(Fr, thrust = 0.1 kN, X = 0.56, Y = 1.2, C10 = 30 kN)
ask L [rev] = b.L10
"""
DOUBT = "less than the radial load alone"


@pytest.fixture
def hw(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "b.prob", SPEC)
    write(tmp_path / "in.csv", "id,L\n" + "".join(f"s{number},1\n" for number in range(5)))
    return write(
        tmp_path / "hw.toml", 'problems = ["b.prob"]\nseed = "x"\nroster = "in.csv"\n[self_check]\nsolution = "always"'
    )


@pytest.mark.parametrize(
    "command", ["solve --json", "explain --student s1", "handout --out out", "serve --port 0", "grade in.csv --out out"]
)
def test_the_instructor_is_told_once(hw, command):
    name, *options = command.split()
    with mock.patch("grader.web.network.run_server"), mock.patch("grader.classroom.scoring.class_results._BATCH", 2):
        ran = grader(name, hw, *options)
    assert ran.status == 0 and DOUBT not in ran.out
    (line,) = [line for line in ran.err.splitlines() if DOUBT in line]
    assert line.startswith("warning: ") and "b.prob:3:" in line and "leave `X` and `Y` out" in line


def test_the_json_lists_it_and_no_student_sees_it(hw, tmp_path):
    assert sum(DOUBT in line for line in grader("grade", hw, "in.csv", "--out", "out", "--json").json["warnings"]) == 1
    grader("handout", hw, "--out", "out")
    pages = [*tmp_path.glob("out/feedback/*"), *tmp_path.glob("out/students/*")]
    assert len(pages) == 15 and not any(DOUBT in page.read_text("utf-8") for page in pages)
    checked = grader("check", hw, "--student", "s1", "L=1")
    assert checked.status == 0 and DOUBT not in checked.out + checked.err
