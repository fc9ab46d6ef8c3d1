"""A real `grader serve --lti` at 127.0.0.1, framed in Chromium by an LMS at localhost, which is another site."""

import re
import threading

import pytest
from playwright.sync_api import expect

from grader.web.app import create_app
from grader.web.lti import add_lti
from tests.homework import answers_for, write_homework
from tests.web.browsers import PHONE, assert_accessible
from tests.web.lti.campus import ANN, BOB, TEACHER
from tests.web.lti.stand_in import STORAGE, User, listening, running
from tests.web.servers import in_a_thread, serving


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with serving(write_homework(tmp_path_factory.mktemp("class")), "--lti") as server:
        yield server


@pytest.fixture
def page(browser):
    """With third-party cookies blocked. No script may fail."""
    context, faults = browser.new_context(), []
    page = context.new_page()
    controls = (
        "enableThirdPartyCookieRestriction",
        "disableThirdPartyCookieMetadata",
        "disableThirdPartyCookieHeuristics",
    )
    context.new_cdp_session(page).send("Network.setCookieControls", dict.fromkeys(controls, True))
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    context.close()
    assert faults == []


def connect(page, server, lms, cohort):
    """As the manual has it."""
    settings, tool = re.search(r"http\S+/lms", server.printed)[0], page.frame_locator("[name=tool]")
    page.goto(settings)
    page.get_by_label("The LMS's address").fill(lms.site)
    page.get_by_role("button", name="Make a registration address").click()
    page.goto(lms.registration_url(page.get_by_text("/lti/register/").inner_text()))
    expect(page.get_by_text("closed by the tool")).to_be_visible()
    lms.courses["A"] = [TEACHER, ANN, BOB, User("99", name="Not Listed")]
    page.goto(lms.frame_url("A", TEACHER))
    code = tool.locator(".code").inner_text()
    page.goto(settings)
    page.get_by_label("Code").fill(code.lower())
    page.get_by_label("Class").select_option(cohort)
    page.get_by_role("button", name="Admit").click()
    page.goto(lms.frame_url("A", TEACHER))
    tool.get_by_role("button", name="Add to the course").click()
    expect(tool.get_by_text("Linked")).to_be_visible()
    (link,) = lms.links
    return link


def answer(frame):
    frame.get_by_label("Area of the section").fill(answers_for(frame.locator("main").inner_text())["rod.A"])
    expect(frame.get_by_text("Read as")).to_be_visible()
    frame.get_by_role("button", name="Submit").click()
    expect(frame.get_by_text("Score: 1 of 4")).to_be_visible()


@pytest.mark.parametrize(("product", "cohort"), [("moodle", ""), ("canvas", "new")])
def test_from_registration_to_a_score_in_the_gradebook(page, server, product, cohort):
    with running(product) as lms:
        link, tool, cookies = connect(page, server, lms, cohort), page.frame_locator("[name=tool]"), []
        arrived = threading.Event()
        lms.faults = [lambda take: (take(), lms.links[link].grades and arrived.set())[0]] * 3
        page.on("request", lambda request: request.url.endswith("/launch") and cookies.append(request))
        page.goto(lms.frame_url("A", ANN, link))
        expect(tool.get_by_label("Area of the section")).to_be_visible()
        assert any("cookie" in each.all_headers() for each in cookies) == (product == "moodle")
        answer(tool)
        assert arrived.wait(60) and lms.links[link].grades == {ANN.sub: 1}
        with page.expect_popup() as opened:
            tool.get_by_role("link", name="Open in a new window").click()
        expect(opened.value.get_by_text("Score: 1 of 4")).to_be_visible()
    page.set_viewport_size(PHONE)
    page.goto(re.search(r"http\S+/lms", server.printed)[0])
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert_accessible(page)


def test_a_site_that_is_not_registered_cannot_frame_a_page(page, server):
    blocked = page.expect_console_message(lambda message: "frame-ancestors" in message.text)
    with listening(lambda _: (200, f'<iframe src="{server.links["s003"]}"></iframe>')) as url, blocked:
        page.goto(url)
    expect(page.frame_locator("iframe").get_by_text("Tie rod")).to_have_count(0)


@pytest.mark.parametrize("product", ["moodle", "canvas"])
def test_with_no_cookie_and_no_storage_there_is_a_way_out_to_a_new_window(page, campus, tmp_path, product):
    """As in a browser that knows no partitioned cookies. It also shows that Chromium does block the others."""
    server, lms = campus(product, spec=write_homework(tmp_path))
    lms.storage = STORAGE.replace("...reply,", "...reply, error: { code: 'storage_exhaustion' },")

    def make_app(service, url):
        app = create_app(service, public_url=url, extra=add_lti)
        lms.tool |= {"initiate_login_uri": f"{url}/lti/login", "redirect_uris": [f"{url}/lti/launch"]}

        @app.middleware("http")
        async def unpartitioned(request, onward):
            if "set-cookie" in (response := await onward(request)).headers:
                response.headers["set-cookie"] = response.headers["set-cookie"].removesuffix("; Partitioned")
            return response

        return app

    with in_a_thread(server.service, make_app):
        page.goto(lms.frame_url("A", ANN, lms.add_link("A")))
        tool = page.frame_locator("[name=tool]")
        expect(tool.get_by_text("Your browser does not let this page sign you in here")).to_be_visible()
        with page.expect_popup() as opened:
            tool.get_by_role("link", name="Open it in a new window").click()
        expect(opened.value.get_by_text("For Student 1 (s001)")).to_be_visible()
