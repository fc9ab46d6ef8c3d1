import html
import re

from grader.language.solution import solve
from grader.report.pages import render, statement
from tests.support import compiled, library


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def test_the_base_page_escapes_its_title_and_holds_its_stylesheet():
    page = render("base.html", title="<b>Week 1</b>")
    assert "<title>&lt;b&gt;Week 1&lt;/b&gt;</title>" in page
    assert "@media print" in page


def test_a_statement_has_the_students_numbers_and_a_sketch_but_no_answer():
    solution = solve(library("gear-shaft"), "seed", ["s1", "s2"])
    shown = statement(solution, 1)
    assert f"A tooth force of {solution.givens['P1'][1]:g} lbf" in words(shown)
    assert "<svg" in shown
    assert all(f"{solution.answers[name][1]:.4g}" not in words(shown) for name in ("By", "Mmax", "T", "n"))


def test_a_problem_with_no_text_lists_its_givens():
    assert (
        words(statement(solve(compiled("given F = 2 kN\nask G [kN] = 3 * F"))))
        == "test F = 2 kN. Answers must be within 2 %."
    )
