import re

import pytest

from grader.cli.handout import run
from grader.errors import GraderError
from tests.homework import ROD, answers_for, by_hand, gives_away, graded, text_of, write_homework


def hand_out(spec):
    run(spec, None, None, spec.parent / "out")
    return spec.parent / "out" / "students"


def fill_in(template, answers):
    text = template.read_text("utf-8")
    template.write_text(re.sub(r"(?m)^(\S+) = $", lambda line: f"{line[0]}{answers[line[1]]}", text), "utf-8")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_filled_in_folder_is_graded_as_it_is(tmp_path):
    ids = ["s001", "007", "../Émile <b>", "answers"]
    students = hand_out(spec := write_homework(tmp_path, students=ids))
    for sheet in students.glob("*.html"):
        fill_in(sheet.with_suffix(".txt"), answers_for(sheet.read_text("utf-8")))
    result = graded(spec, students)
    assert {student.id: student.score for student in result.students} == dict.fromkeys(ids, 4)
    assert result.warnings == []


@pytest.mark.parametrize("counts", ["first", "last"])
def test_the_unused_workbook_beside_the_templates_is_no_attempt(tmp_path, counts):
    students = hand_out(spec := write_homework(tmp_path, f'attempt = "{counts}"'))
    for sheet in students.glob("*.html"):
        fill_in(sheet.with_suffix(".txt"), answers_for(sheet.read_text("utf-8")))
    assert [(each.score, each.attempts) for each in graded(spec, students.parent).students] == [(4, 1)] * 3


def test_answers_are_in_the_key_alone(tmp_path):
    students = hand_out(write_homework(tmp_path))
    assert names(students) == [f"s00{number}.{kind}" for number in "123" for kind in ("html", "txt")]
    key = text_of((tmp_path / "out/instructor/key.html").read_text("utf-8"))
    for id in ("s001", "s002", "s003"):
        sheet = (students / f"{id}.html").read_text("utf-8")
        right = answers_for(sheet)
        assert not gives_away(sheet + (students / f"{id}.txt").read_text(), right)
        row = re.search(rf"\({id}\) \S+ kN \S+ mm (\S+) mm² (\S+) MPa (\S+)", key).groups()
        assert list(map(float, row)) == pytest.approx(list(map(float, right.values())), rel=1e-3)
    assert (tmp_path / "out/instructor/all-sheets.html").read_text("utf-8").count("Tie rod") == 3


def test_without_a_roster_there_is_one_nominal_sheet(tmp_path):
    students = hand_out(spec := write_homework(tmp_path).with_name("rod.prob"))
    assert names(students) == ["sheet.html", "sheet.txt"]
    fill_in(students / "sheet.txt", by_hand() | {"id": "s042"})
    assert [(student.id, student.score) for student in graded(spec, students).students] == [("s042", 4)]


def test_a_nominal_sheet_is_not_graded_against_a_seed(tmp_path, capsys):
    students = hand_out(spec := write_homework(tmp_path, students=()))
    assert "no roster" in capsys.readouterr().err
    with pytest.raises(GraderError, match="other numbers"):
        graded(spec, students)


def test_an_ask_may_be_called_id(tmp_path):
    (spec := tmp_path / "tube.prob").write_text("given t = 2 mm\nask id [mm] = 20 mm - 2 * t\nask thin = t < 3 mm\n")
    (tmp_path / "roster.csv").write_text("id\ns001\n")
    run(spec, None, tmp_path / "roster.csv", tmp_path / "out")
    fill_in(template := tmp_path / "out/students/s001.txt", {"id": "16 mm", "thin": "yes"})
    handed_in = template.rename(tmp_path / "mine.txt")
    assert [(student.id, student.score) for student in graded(spec, handed_in).students] == [("s001", 2)]


def test_a_rerun_clears_away_old_sheets_but_nobody_s_work(tmp_path):
    students = hand_out(write_homework(tmp_path))
    fill_in(students / "s002.txt", {"rod.A": "5", "rod.sigma": "", "rod.n": ""})
    (students / "notes.html").write_text("mine")
    with pytest.raises(GraderError, match=r"s002\.txt: this file has answers"):
        hand_out(write_homework(tmp_path))
    hand_out(write_homework(tmp_path, students=["s001"]))
    assert names(students) == ["notes.html", "s001.html", "s001.txt", "s002.txt"]


def test_numbers_that_were_handed_out_never_change_in_silence(tmp_path, capsys):
    hand_out(spec := write_homework(tmp_path))
    (tmp_path / "rod.prob").write_text(ROD.replace("10 .. 90", "10 .. 80"))
    hand_out(spec)
    assert "changed since it was handed out" in (told := capsys.readouterr().err) and "10 .. 80" in told
