"""A student at the page, in the Chromium that is on the PATH."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.homework import answers_for, write_homework
from tests.support import SPECS
from tests.web.browsers import visiting
from tests.web.servers import serving


@pytest.fixture(scope="module")
def links(browser, tmp_path_factory):
    spec = write_homework(tmp_path_factory.mktemp("class"), '[self_check]\nattempts = 3\nsolution = "finished"')
    with serving(spec) as server:
        yield server.links


def test_a_student_answers_wrongly_reads_the_hint_and_answers_rightly(browser, links):
    with visiting(browser, links["s001"]) as page:
        right = answers_for(page.content())
        page.get_by_label("Area of the section").fill(f"{right['rod.A']} mm²")
        page.get_by_label("Normal stress").fill(f"-{right['rod.sigma']} MPa")
        expect(page.get_by_text(f"Read as -{right['rod.sigma']} MPa")).to_be_visible()
        page.get_by_role("button", name="Submit").dblclick()
        expect(page.get_by_text("Check your sign convention")).to_be_visible()
        page.reload()
        expect(page.get_by_text("2 attempts left")).to_be_visible()

        page.get_by_label("Normal stress").fill(right["rod.sigma"])
        expect(page.get_by_text("Check your sign convention")).to_be_hidden()
        page.keyboard.press("Enter")
        page.keyboard.type(right["rod.n"])
        page.keyboard.press("Enter")
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("Attempt 2 is stored. Score: 4 of 4")
        page.get_by_role("link", name="worked solution").click()
        expect(page.get_by_role("heading", name="Answers", exact=True)).to_be_visible()


def test_typed_markup_is_text_and_costs_no_attempt(browser, links):
    with visiting(browser, links["s002"]) as page:
        page.get_by_label("Normal stress").fill("<b>5</b>")
        expect(page.locator(".echo.warn")).to_contain_text("<")
        assert page.locator("b").count() == 0
        page.get_by_role("button", name="Submit").click()
        expect(page.get_by_role("alert")).to_contain_text("No attempt was used")
        expect(page.get_by_label("Normal stress")).to_have_value("<b>5</b>")
        expect(page.get_by_text("3 attempts left")).to_be_visible()
        assert page.locator("b").count() == 0


def test_the_page_works_without_javascript(browser, links):
    with visiting(browser, links["s003"], java_script_enabled=False) as page:
        page.get_by_label("Area of the section").fill("3 cm^2")
        page.keyboard.press("Enter")
        expect(page.get_by_text("Read as 3 cm^2 = 300 mm^2")).to_be_visible()
        expect(page.get_by_text("3 attempts left")).to_be_visible()
        page.get_by_role("button", name="Submit").click()
        expect(page.get_by_role("status")).to_contain_text("Attempt 1 is stored")


def test_a_library_problem_is_practised_on_a_phone(browser, tmp_path):
    spec = tmp_path / "gear-shaft.prob"
    shutil.copy(SPECS / spec.name, spec)
    with serving(spec) as server, visiting(browser, server.url, viewport={"width": 360, "height": 700}) as page:
        expect(page.locator("figure svg")).to_be_visible()
        page.get_by_label("Reaction at B along y").fill("2046 N")
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("Score: 1 of 8")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.get_by_role("link", name="fresh numbers").click()
        expect(page.get_by_label("Reaction at B along y")).to_have_value("")


def test_a_student_makes_a_choice_and_gives_an_exact_count(browser, tmp_path):
    spec = write_homework(tmp_path)
    (tmp_path / "rod.prob").write_text("""
text "Rod AB yields at {{F}}, rod BC at 20 kN, and the pin at 24 kN."
given F = 1.5 kN
ask first = which_least(BC = 20 kN, AB = F, "the <b>pin" = 24 kN)  "Which fails first?"
ask rods = round_up(96 kN / F, 1)  "Rods needed for 96 kN"  exact
""")
    with serving(spec) as server, visiting(browser, server.links["s001"]) as page:
        expect(page.get_by_text("one of: AB, BC, the <b>pin")).to_be_visible()
        page.get_by_label("Which fails first?").fill("member ba")
        expect(page.get_by_text("Read as AB")).to_be_visible()
        page.get_by_label("Rods needed").fill("65")
        page.get_by_role("button", name="Submit").click()
        expect(page.locator(".ask .verdict")).to_contain_text(["Correct", "Incorrect"])
