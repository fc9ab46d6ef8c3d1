import re

import openpyxl
import pytest

from grader.cli.handout import run
from grader.errors import GraderError
from tests.homework import answers_for, graded, write_homework
from tests.support import SPECS


def hand_out(spec):
    run(spec, None, None, spec.parent / "out")
    return spec.parent / "out" / "instructor"


def test_the_workbook_is_graded_once_filled_in_and_is_then_kept(tmp_path):
    spec = write_homework(tmp_path, students=["007", "=1+1", "s003"])
    hand_out(spec)
    path = hand_out(spec) / "answers.xlsx"
    book = openpyxl.load_workbook(path)
    headings, *rows = book.active.rows
    assert [cell.value for cell in headings[3:]] == ["rod.A [mm^2]", "rod.sigma [MPa]", "rod.n"]
    assert {cell.number_format for row in rows for cell in row} == {"@"}
    sheets = (path.parent / "all-sheets.html").read_text("utf-8").split("<article")[1:]
    for row, sheet in zip(rows, sheets, strict=True):
        for cell, answer in zip(row[3:], answers_for(sheet).values(), strict=True):
            cell.value = answer
    book.save(path)
    result, filled = graded(spec, path), path.read_bytes()
    assert {each.id: each.score for each in result.students} == {"007": 4, "=1+1": 4, "s003": 4}
    with pytest.raises(GraderError, match="xlsx: this file has answers"):
        hand_out(spec)
    assert path.read_bytes() == filled


def test_a_heading_supplies_no_unit_that_students_must_give(tmp_path):
    path = hand_out(write_homework(tmp_path, "require_units = true")) / "answers.xlsx"
    assert [cell.value for cell in openpyxl.load_workbook(path).active[1][3:]] == ["rod.A", "rod.sigma", "rod.n"]


def pages(page, paper):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


def test_each_student_starts_on_a_fresh_leaf(tmp_path, browser):
    page = browser.new_page()
    page.goto((hand_out(write_homework(tmp_path)) / "all-sheets.html").as_uri())
    assert pages(page, "A4") == 2 + 2 + 2
    # The second student's problem now runs to three pages, and the third's to two.
    lengthen = "(each, lines) => each.insertAdjacentHTML('beforeend', '<p>More.</p>'.repeat(lines))"
    page.locator(".statement").nth(1).evaluate(lengthen, 70)
    page.locator(".statement").nth(2).evaluate(lengthen, 35)
    assert pages(page, "A4") == pages(page, "Letter") == 2 + 4 + 2
    page.close()


def test_a_problem_keeps_to_one_page_with_its_figure(tmp_path, browser):
    names = ["countershaft", "plane-stress", "bracket-strut"]
    (tmp_path / "exam.toml").write_text(f"problems = {[(SPECS / f'{name}.prob').as_posix() for name in names]}")
    page = browser.new_page()
    page.goto((hand_out(tmp_path / "exam.toml") / "all-sheets.html").as_uri())
    assert pages(page, "Letter") > len(names)  # the longer ones leave no room, and get a page for the working
    assert page.locator(".working").last.text_content().startswith("Working for problem 3 Name and id")
    page.add_style_tag(content=".working, header, header + p { display: none !important; }")
    assert pages(page, "Letter") == len(names)
    page.close()
