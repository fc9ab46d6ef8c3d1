"""A student's two weeks, on a phone's screen and with the keyboard alone."""

from playwright.sync_api import expect

from tests.homework import WEEK_1, WEEK_2, answers_for, shear_for, write_course
from tests.web.browsers import PHONE, assert_accessible, press, tab_to, visiting
from tests.web.servers import in_a_thread


def fill(page, label, *answers):
    """Enter goes on to the next box, and from the last to its problem's button."""
    tab_to(page, page.get_by_label(label))
    for answer in answers:
        page.keyboard.type(answer)
        page.keyboard.press("Enter")


def test_two_weeks(browser, site, clock, tmp_path):
    clock.set(WEEK_1)
    made = site(spec=write_course(tmp_path, "self_check.attempts_per_problem = 5"))
    with in_a_thread(made.service) as url, visiting(browser, url + made.links["s001"], viewport=PHONE) as page:
        expect(page.get_by_role("link")).to_have_text(["Homework 1"])
        press(page, "link", "Homework 1")
        right = answers_for(page.content())
        with page.expect_response("**/echo"):
            fill(page, "Shear stress", "1 MPa")
        page.reload()
        expect(page.get_by_label("Shear stress")).to_have_value("1 MPa")

        fill(page, "Area of the section", *right.values())
        with page.expect_navigation():
            page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("This problem: 4 of 4")
        expect(page.get_by_role("status")).to_be_in_viewport()
        for wrong in ("1 MPa", "2 MPa", "3 MPa"):
            fill(page, "Shear stress", wrong)
            with page.expect_navigation():
                page.keyboard.press("Enter")
            expect(page.get_by_text(f"Read as {wrong}.").first).to_be_visible()
        expect(page.get_by_text("The next try is taken in 1 minute")).to_be_visible()
        made.decide("hw1", "override", "s001", "pin.tau", 1, "Good working on paper.")
        page.reload()
        expect(page.get_by_text("Score: 5 of 6")).to_be_visible()
        assert_accessible(page)

        clock.set(WEEK_2)
        page.reload()
        press(page, "link", "Practise with fresh numbers")
        fill(page, "Shear stress")
        with page.expect_navigation():
            page.keyboard.type(shear_for(page.content()) + "\n")
        expect(page.get_by_role("status")).to_contain_text("Practice: 2 of 6")
        assert_accessible(page)

        press(page, "link", "Back to your own work")
        press(page, "link", "All your assignments")
        press(page, "link", "Homework 2")
        fill(page, "Shear stress", shear_for(page.content()))
        with page.expect_navigation():
            page.keyboard.press("Enter")
        press(page, "link", "All your assignments")
        expect(page.get_by_role("listitem")).to_contain_text(["5 of 6", "2 of 2"])
        assert_accessible(page)


def test_a_problem_is_submitted_and_a_draft_kept_without_javascript(browser, site, clock, tmp_path):
    clock.set(WEEK_1)
    made = site(spec=write_course(tmp_path))
    link = made.links["s001"] + "/a/hw1"
    with in_a_thread(made.service) as url, visiting(browser, url + link, java_script_enabled=False) as page:
        with page.expect_navigation():
            fill(page, "Area of the section", "3 cm^2")
        page.get_by_label("Shear stress").fill(shear_for(page.content()))
        press(page, "button", "Submit this problem : Pin in shear")
        expect(page.get_by_text("Score: 2 of 6")).to_be_visible()
        expect(page.get_by_label("Area of the section")).to_have_value("3 cm^2")
    assert made.used(assignment="hw1") == 1
