"""Who may reach what, the limits, and the proxy's prefix."""

import csv
import re

import pytest

from grader.web.limits import Limits, RateLimit
from grader.web.links import write_links
from tests.homework import text_of


def still(burst):
    return RateLimit(burst, 1, lambda: 0.0)


def test_a_student_neither_sees_nor_changes_another_s_work(site):
    made = site()
    made.client.post(made.links["s001"], data={"rod.A": "98765"})
    page = made.client.post(made.links["s002"] + "?id=s001", data={"rod.A": "5", "id": "s001", "student": "s001"})
    assert "98765" not in page.text
    assert "s001" not in page.text
    assert [each.answers["rod.A"] for each in made.attempts()] == ["98765"]


def test_only_the_exact_links_open_anything(site):
    made = site('[self_check]\nsolution = "always"')
    token, private = made.links["s001"][3:], made.service.database.instructor_token
    paths = ["/s/s001", f"/s/{token[:-1]}", f"/i/{token}", "/i/", "/i/é", f"/s/{private}", f"/p/{token}"]
    paths += [f"/n/{token}/solution", "/docs", "/redoc", "/openapi.json", "/hw.sqlite", "/rod.prob"]
    assert {made.client.get(path).status_code for path in paths} == {404}
    for path in ("/", "/n"):
        assert "personal link" in made.client.get(path).text
    assert private not in made.client.get(made.links["s001"]).text


def test_the_instructor_s_report_is_live_and_holds_no_link(site):
    made = site()
    report = f"/i/{made.service.database.instructor_token}"
    assert "Graded 0 Not submitted 3" in text_of(made.client.get(report).text)
    made.client.post(made.links["s002"], data={"rod.A": "5"})
    page = made.client.get(report).text
    assert "Graded 1 Not submitted 2" in text_of(page)
    assert not re.search("[0-9a-f]{32}", page)


def test_typed_markup_is_shown_as_text(site):
    made = site(students=("<i>s1</i>",))
    page = made.client.post(made.links["<i>s1</i>"], data={"rod.A": '"><b>5</b> {{ 6 * 7 }}'}).text
    assert 'value="&#34;&gt;&lt;b&gt;5&lt;/b&gt; {{ 6 * 7 }}"' in page
    assert "<b>" not in page
    assert "<i>" not in page


def test_every_response_keeps_its_address_to_itself(site):
    made = site()
    link = made.links["s001"]
    responses = [made.client.get(path) for path in ("/", link, "/nothing")]
    responses += [made.client.post(link + to, data={"rod.A": "5"}, follow_redirects=False) for to in ("", "/echo")]
    for response in responses:
        assert response.headers["Referrer-Policy"] == "no-referrer"
        assert response.headers["Cache-Control"] == "no-store"
        assert response.headers["Content-Security-Policy"].startswith("default-src 'none'")
        assert "unsafe" not in response.headers["Content-Security-Policy"]


@pytest.mark.parametrize("states_its_length", [True, False])
def test_a_large_request_is_refused(site, states_its_length):
    made, body = site(), b"rod.A=5&x=" + b"1" * 64_000
    response = made.client.post(made.links["s001"], content=body if states_its_length else iter([body]))
    assert (response.status_code, made.used()) == (413, 0)
    assert "limit of 64 kB" in response.text


def test_a_busy_link_or_address_does_not_hold_up_other_students(site):
    made = site(limits=Limits(attempts=still(2), addresses=still(1)))
    responses = [made.client.post(made.links["s001"], data={"rod.A": str(area)}) for area in (1, 2, 3)]
    assert ([each.status_code for each in responses], made.used()) == ([200, 200, 429], 2)
    assert responses[2].headers["Retry-After"] == "1"
    assert "Wait 1 s" in responses[2].text
    assert [made.client.get("/s/mistyped").status_code for _ in range(2)] == [404, 429]
    assert made.client.post(made.links["s002"], data={"rod.A": "1"}).status_code == 200


def test_a_rate_limit_refills_up_to_its_burst():
    times = iter([0, 0, 0, 1, 2, 100, 100, 100])
    limit = RateLimit(2, 0.5, lambda: next(times))
    assert [limit.wait("key") for _ in range(8)] == [0, 0, 2, 1, 0, 0, 0, 2]


@pytest.mark.parametrize("passed_on", ["", "/me/hw1"])
def test_a_proxy_may_pass_its_prefix_on_or_take_it_off(site, passed_on):
    made = site(prefix="/me/hw1")
    link = made.links["s001"]
    assert f'action="/me/hw1{link}"' in made.client.get(passed_on + link).text
    response = made.client.post(passed_on + link, data={"rod.A": "5"}, follow_redirects=False)
    assert response.headers["Location"] == f"/me/hw1{link}"
    assert made.client.get(passed_on or "/").status_code == 200


def test_the_table_of_links_holds_no_formula(site):
    made = site(students=("=1+1", "é2"))
    rows = list(
        csv.DictReader(write_links(made.service, "https://example.edu/hw")[0].read_text("utf-8-sig").splitlines())
    )
    assert [row["id"] for row in rows] == ["'=1+1", "é2"]
    assert rows[1]["link"] == "https://example.edu/hw" + made.links["é2"]
