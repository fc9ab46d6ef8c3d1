import pytest

from grader.cli.explain import run
from grader.errors import GraderError
from tests.homework import answers_for, gives_away, write_homework


def test_the_solution_is_printed_as_text(tmp_path, capsys):
    run(write_homework(tmp_path), None, None, None)
    printed = capsys.readouterr()
    assert "314.2 mm²" in printed.out
    assert "<" not in printed.out
    assert "nominal givens" in printed.err


def test_a_page_solves_one_student_s_numbers(tmp_path, capsys):
    run(write_homework(tmp_path), None, "S002", tmp_path / "new/solution.html")
    page = (tmp_path / "new/solution.html").read_text("utf-8")
    assert "numbers of s002" in page
    assert gives_away(page, {"sigma": answers_for(page)["rod.sigma"]})
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("name", ["rod.prob", "roster.csv", "."])
def test_the_page_never_takes_the_place_of_an_input(tmp_path, name):
    with pytest.raises(GraderError, match=r"solution\.html"):
        run(write_homework(tmp_path), None, None, tmp_path / name)
