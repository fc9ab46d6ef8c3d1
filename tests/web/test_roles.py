"""Every address that the server has, tried with every kind of link and from another site."""

import re
from urllib.parse import urlencode

import pytest

from grader.classroom.people.roster import Roster, Student
from grader.web.limits import Limits, RateLimit
from grader.web.lti import add_lti
from grader.web.people import Person
from tests.homework import AFTER, text_of, write_course
from tests.web.browsers import visiting
from tests.web.servers import another_site, in_a_thread

STAFF = ["assistant", "lms instructor", "owner"]
# Who is the least that may reach each address under `/i/TOKEN`.
LEAST = {
    "assistant": "GET, GET /report, GET /class, GET /review, GET /student, GET /sheet, GET /worked, GET /history, "
    "GET /changes, POST /override, POST /settle",
    "lms instructor": "GET /downloads, POST /extension, POST /attempts, POST /remedy, GET /lms",
    "owner": "GET /assistants, GET /links, GET /backup, POST /link, POST /assistants, POST /revoke, POST /lms, "
    "POST /own-link",
}
QUERY = "?assignment=hw1&student=s002"
# Every action finds in this what it needs.
FORM = {
    "do": "invite",
    "assignment": "hw1",
    "score": "1",
    "due": "2026-12-01T12:00",
    "count": "1",
    "name": "Bo",
    "rod.A": "987",
}


@pytest.fixture
def made(site, clock, tmp_path):
    clock.set(AFTER)
    plenty = Limits(*(RateLimit(10_000, 1) for _ in range(4)))
    spec = write_course(tmp_path, 'self_check = { attempts = 9, solution = "always" }')
    return site(spec=spec, limits=plenty, extra=add_lti)


@pytest.fixture
def tokens(made):
    sessions = {
        "1" * 32: Person("t", "Dr Tam", "instructor", launched=True),
        "2" * 32: Person("u", "Dr Uhl", "instructor", "other", launched=True),
    }
    made.service.resolvers.append(sessions.get)
    made.service.set_roster("other", Roster([Student("x9", name="Xena")]))
    revoked = made.assistant("Gone")[3:]
    made.client.post(f"{made.owner}/revoke", data={"name": "Gone"})
    return {
        "nobody": "0" * 32,
        "revoked": revoked,
        "student": made.links["s001"][3:],
        "assistant": made.assistant("Ann")[3:],
        "lms instructor": "1" * 32,
        "owner": made.owner[3:],
    }


def addresses(made):
    """Each method and address that takes a token, and the roles that it is for."""
    least = {route: role for role, routes in LEAST.items() for route in routes.split(", ")}
    for route in made.client.app.routes:
        path = route.path.replace("{name}", "hw1").replace("{number}", "1")
        for method in sorted(route.methods):
            if path.startswith("/i/{token}"):
                yield method, path, STAFF[STAFF.index(least.pop(method + f" {path[10:]}".rstrip())) :]
            elif path.startswith("/{door}/{token}"):
                is_a_course_s = "/a/" in path or (method, path) == ("GET", "/{door}/{token}")
                yield method, path.replace("{door}", "s"), ["student"] * is_a_course_s
                yield from ((method, path.replace("{door}", door), []) for door in "pn")
                if "/a/" in path:
                    yield method, path.replace("{door}", "i"), []
            elif not path.startswith("/lti/"):  # an LMS's way in, which takes no link
                assert (method, path) in {("GET", "/"), ("GET", "/n")}
    assert least == {}


def test_each_link_reaches_only_its_own_pages_and_actions(made, tokens):
    def status(method, path, role):
        return made.client.request(method, path.format(token=tokens[role]) + QUERY, data=FORM).status_code

    routes, before = list(addresses(made)), made.dump()
    for method, path, roles in routes:
        for role in tokens.keys() - roles:
            assert status(method, path, role) == 404, (role, method, path)
    assert made.dump() == before
    for method, path, roles in routes:
        for role in roles:
            assert status(method, path, role) in (200, 422), (role, method, path)
            tokens["owner"] = made.owner[3:]


def test_no_page_gives_away_a_link_to_anyone_but_the_owner(made, tokens):
    made.client.post(f"{made.owner}/link?student=s003")
    secrets = {*made.service.students, *made.service.assistants, tokens["owner"]}
    for method, path, roles in addresses(made):
        for role in set(roles) - {"owner"} if method == "GET" else ():
            page = made.client.get(path.format(token=tokens[role]) + QUERY + "&done=3").text
            assert secrets & set(re.findall("[0-9a-f]{32}", page)) <= {tokens[role]}, (role, path)


def test_another_cohort_s_instructor_reaches_none_of_this_class(made, tokens):
    other = f"/i/{'2' * 32}"
    made.client.post(made.links["s002"] + "/a/hw1", data={"rod.A": "-987"})
    made.client.post(f"{made.owner}/override{QUERY}", data={"score": "1", "comment": "Ours."})
    made.service.faults = ["roster.csv: Student 1 is listed twice"]
    before, done = made.dump(), made.service.database.last_decision
    for method, path, _ in addresses(made):
        for query in (QUERY, f"?done={done}", "?file=scores.csv"):
            page = made.client.request(method, path.format(token="2" * 32) + query, data=FORM).text
            assert not re.search(r"Student \d|-987|Ours|Ann|total to", text_of(page)), (method, path, query)
    assert made.dump() == before

    made.client.post(f"{other}/override?assignment=hw1&student=x9", data={"score": "2"})
    assert "Xena (x9) 2 2" in text_of(made.client.get(f"{other}/class").text)
    assert "By Dr Uhl" in text_of(made.client.get(f"{other}/history").text)
    assert not re.search("x9|Uhl", "".join(made.client.get(f"{made.owner}/{to}").text for to in ("class", "history")))


def changes(made, tokens):
    return [
        path.format(token=tokens[roles[-1]]) + QUERY
        for method, path, roles in addresses(made)
        if method == "POST" and roles
    ]


def test_a_browser_that_only_names_the_origin_is_refused_too(made, tokens):
    before = made.dump()
    for path in changes(made, tokens):
        for origin in ("http://127.0.0.1:9", "null"):
            assert made.client.post(path, data=FORM, headers={"Origin": origin}).status_code == 403, path
    assert made.dump() == before


def test_a_page_on_another_site_cannot_make_a_change(browser, made, tokens):
    """Even one that knows the links."""
    send = "([to, form]) => fetch(to, {method: 'POST', mode: 'no-cors', body: new URLSearchParams(form)})"
    before, boxes = made.dump(), "".join(f'<input name="{name}" value="{text}">' for name, text in FORM.items())
    with in_a_thread(made.service, lambda *_: made.client.app) as url:
        override = f"{url}{made.owner}/override{QUERY}"
        form = f'<form method="post" action="{override}">{boxes}<button>Go</button></form>'
        with another_site(form) as other, visiting(browser, other) as page:
            for path in changes(made, tokens):
                with page.expect_response(url + path) as answered:
                    page.evaluate(send, [url + path, urlencode(FORM)])
                assert answered.value.status == 403
            page.get_by_role("button").click()
            page.get_by_text("came from a page on another site").wait_for()
            assert made.dump() == before

            page.goto(url + made.owner)
            page.evaluate(send, [override, urlencode(FORM)])
            assert made.dump() != before
