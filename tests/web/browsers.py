"""Visiting pages in Chromium, and checking that anybody can use them."""

from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe

PHONE = {"width": 360, "height": 700}


@contextmanager
def visiting(browser, link, **options):
    """Fails if the page's policy blocked any of it, a script failed, or anything came from elsewhere."""
    page, faults = browser.new_page(**options), []
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))
    page.goto(link)
    yield page
    page.close()
    assert faults == []


def assert_accessible(page):
    """By every rule that axe-core has on by default, and with nothing off the side of the screen."""
    found = Axe().run(page)
    assert found.violations_count == 0, found.generate_report()
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def tab_to(page, target):
    """Reaches it as somebody without a mouse does."""
    element = target.element_handle()
    for _ in range(60):
        page.keyboard.press("Tab")
        if element.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"the Tab key does not reach {target}")


def press(page, role, name):
    tab_to(page, page.get_by_role(role, name=name))
    with page.expect_navigation():
        page.keyboard.press("Enter")
