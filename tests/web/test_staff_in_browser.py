"""Two weeks of a course as its instructor, an assistant and a student have them, with the keyboard alone."""

import re
from datetime import timedelta

from playwright.sync_api import expect

from tests.homework import WEEK_2, graded, shear_for
from tests.web.browsers import PHONE, assert_accessible, press, tab_to, visiting
from tests.web.servers import in_a_thread


def send(page, first, *texts):
    """Types in a form's boxes from this one on, and presses Enter."""
    tab_to(page, first)
    for index, text in enumerate(texts):
        if index:
            page.keyboard.press("Tab")
        page.keyboard.type(text)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def unfold(page, words):
    """Gives the form that it opens."""
    details = page.locator("details", has_text=words)
    tab_to(page, details.locator("summary"))
    page.keyboard.press("Enter")
    return details


def test_two_weeks(browser, term, clock, tmp_path):
    made = term("self_check.attempts_per_problem = 4")
    link = made.links["s002"] + "/a/hw1"
    right = float(shear_for(made.client.get(link).text))
    for factor in (0.8, 0.84, 0.88, 0.92):
        clock.now += timedelta(minutes=5)
        made.client.post(link, data={"pin.tau": f"{factor * right:.4g}"})

    with in_a_thread(made.service) as url, visiting(browser, url + made.owner, viewport=PHONE) as instructor:
        assert_accessible(instructor)
        press(instructor, "link", "Assistants")
        send(instructor, instructor.get_by_label("name"), "Ann Lee")
        assert_accessible(instructor)

        with visiting(browser, instructor.locator(".secret:visible").inner_text(), viewport=PHONE) as assistant:
            expect(assistant.get_by_role("link", name="Downloads")).to_have_count(0)
            press(assistant, "link", "1 to review")
            send(assistant, assistant.get_by_label("Points"), "3", "Come and show me.")
            expect(assistant.get_by_role("alert")).to_be_in_viewport()
            assert_accessible(assistant)
            send(assistant, assistant.get_by_label("Points"), "0.5")
            expect(assistant.get_by_text("Nothing needs")).to_be_visible()

            press(assistant, "link", "Class")
            send(assistant, assistant.get_by_label("Find a student"), "s001")
            assert_accessible(assistant)
            press(assistant, "link", "Student 1")
            press(assistant, "link", "Homework 1")
            expect(assistant.get_by_text("extension")).to_have_count(0)
            send(assistant, unfold(assistant, "for pin.tau").get_by_label("Points"), "1", "Handed in on paper.")
            expect(assistant.get_by_role("status")).to_be_in_viewport()
            expect(assistant.get_by_text("Handed in on paper.").first).to_be_in_viewport()

            press(instructor, "button", "Revoke")
            assert assistant.reload().status == 404

        clock.set(WEEK_2)
        press(instructor, "link", "Assignments")
        press(instructor, "link", "Report on Homework 1")
        assert_accessible(instructor)
        instructor.go_back()
        press(instructor, "link", re.compile("^Homework 1"))
        assert_accessible(instructor)
        press(instructor, "link", "Student 2")
        send(instructor, unfold(instructor, "more attempts").get_by_label("How many"), "1", "Pin", "Was ill.")
        due = unfold(instructor, "an extension").get_by_label("New due date")
        tab_to(instructor, due)
        due.fill("2026-10-30T17:00")
        press(instructor, "button", "Extend")
        instructor.evaluate("document.querySelectorAll('details').forEach(each => { each.open = true })")
        assert_accessible(instructor)
        press(instructor, "link", "All their work")
        unfold(instructor, "replace")
        press(instructor, "button", "Replace")
        assert_accessible(instructor)

        with visiting(browser, instructor.locator(".secret:visible").inner_text(), viewport=PHONE) as student:
            expect(student.get_by_text("Due Fri 30 Oct 2026, 17:00 EDT, with your extension")).to_be_visible()
            press(student, "link", "Homework 1")
            expect(student.get_by_text("0.5 of 2. Come and show me.")).to_be_visible()
            student.get_by_label("Shear stress").fill(f"{right:g}")
            press(student, "button", "Submit this problem : Pin")
            assert student.goto(url + made.links["s002"]).status == 404

        # The assistant's half point still stands over the new answer, so the list asks about it.
        press(instructor, "link", "Review")
        send(instructor, instructor.get_by_label("Points").last, "2")
        press(instructor, "link", "History")
        expect(instructor.get_by_text("By Ann Lee")).to_have_count(3)
        assert_accessible(instructor)
        press(instructor, "link", "Downloads")
        assert_accessible(instructor)
        tab_to(instructor, instructor.get_by_role("link", name="scores.csv"))
        with instructor.expect_download() as download:
            instructor.keyboard.press("Enter")
        assert download.value.path().read_text("utf-8-sig").splitlines()[1:] == [
            "s001,Student 1,1,,1",
            "s002,Student 2,2,,2",
            "s003,Student 3,,,0",
        ]
    assert [each.score for each in graded(tmp_path / "course.toml:hw1", tmp_path / "hw.sqlite").students] == [1, 2]
