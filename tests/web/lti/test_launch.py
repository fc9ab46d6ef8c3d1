"""Who gets in, and to what."""

from dataclasses import replace
from datetime import timedelta

import jwt
import pytest

from tests.homework import answers_for, text_of, write_homework
from tests.web.lti.campus import ANN, BOB, TEACHER, URL, code_on, fields, value
from tests.web.lti.stand_in import CLAIM, DEEP, User, rsa_key, running

both = pytest.mark.parametrize("product", ["moodle", "canvas"])


def refusal(page):
    assert page.status_code == 403
    assert "/s/" not in page.text and "/i/" not in page.text
    return text_of(page.text)


@both
def test_a_student_has_the_numbers_and_the_attempts_of_their_personal_link(campus, product):
    server, lms = campus(product, url=f"{URL}/me301")
    link = lms.add_link("A", "hw1")
    server.client.cookies.clear()
    for user, (token, student) in zip((ANN, BOB), server.service.students.items(), strict=False):
        page, personal = server.launch(lms, "A", user, link), f"{server.url}/s/{token}/a/hw1"
        assert token not in page.text and token not in str(page.url) and student.id in page.text
        assert answers_for(page.text) == answers_for(server.client.get(personal).text)
        server.answer(page, "A")
        assert "2 attempts left" in text_of(server.client.get(personal).text)
    assert not server.client.cookies


def test_a_token_that_is_not_for_this_login_is_refused(campus, clock):
    server, lms = campus()
    link, now = lms.add_link("A", "hw1"), clock().timestamp()
    cases = [
        ({"aud": "another"}, "audience"),
        ({"aud": [lms.client_id, "another"]}, "audience"),
        ({"azp": "another"}, "audience"),
        ({"iss": "https://other.example.edu"}, "issuer"),
        ({f"{CLAIM}deployment_id": "8"}, "deployment `8`, is not admitted"),
        ({"exp": now - 31}, "expired"),
        ({"iat": now + 31}, "clock"),
        ({"exp": None}, "exp"),
        ({"exp": "soon"}, "cannot be read"),
        ({"nonce": "another"}, "nonce"),
        ({"sub": ""}, "does not say who"),
        ({f"{CLAIM}version": "1.1"}, "version"),
        ({f"{CLAIM}message_type": "LtiStartProctoring"}, "message_type"),
        ({f"{CLAIM}message_type": "LtiDeepLinkingRequest"}, "does not say who"),
        ({f"{CLAIM}context": None}, "context"),
        ({f"{CLAIM}roles": []}, "only for the course's students and teachers"),
        ({f"{CLAIM}custom": {"assignment": "<hw9>"}}, "`<hw9>`, and the server has no such assignment"),
    ]
    for change, said in cases:
        assert said in refusal(server.launch(lms, "A", ANN, link, lambda claims, change=change: claims | change))
    shared = {"aud": [lms.client_id, "another"], "azp": lms.client_id, f"{CLAIM}ext": [], "name": None}
    assert server.launch(lms, "A", ANN, link, lambda claims: claims | shared).status_code == 200


def test_a_token_that_the_lms_did_not_sign_is_refused(campus):
    server, lms = campus()
    link, header = lms.add_link("A", "hw1"), {"kid": lms.key_name}
    forgeries = [
        (lambda claims: jwt.encode(claims, rsa_key("forger"), "RS256", header), "signature"),
        (lambda claims: jwt.encode(claims, rsa_key("forger"), "RS256", {"kid": "forger"}), "does not publish"),
        (lambda claims: jwt.encode(claims, None, "none", header), "signature"),
        (lambda claims: jwt.encode(claims, "k" * 32, "HS256", header), "signature"),
        (lambda claims: "é.not.a.token", "cannot be read"),
    ]
    for forge, said in forgeries:
        query, proof = server.begin(lms.login("A", ANN, link))
        assert said in refusal(server.finish(query, proof, forge(lms.claims(query))))
    assert lms.calls.count("keys") == 1


def test_a_new_key_of_the_lms_is_fetched(campus, clock):
    server, lms = campus()
    lms.key_name, clock.now = "forger", clock.now + timedelta(minutes=1)
    assert server.launch(lms, "A", ANN, lms.add_link("A", "hw1")).status_code == 200


@both
def test_a_launch_works_once_and_only_in_the_browser_that_began_it(campus, product):
    server, lms = campus(product)
    link = lms.add_link("A", "hw1")
    query, proof = server.begin(lms.login("A", ANN, link))
    token, cookies = lms.sign(lms.claims(query)), dict(server.client.cookies)
    assert server.finish(query, proof, token).status_code == 200
    server.client.cookies.update(cookies)
    assert "used already" in refusal(server.finish(query, proof, token))
    assert "nonce" in refusal(server.finish(*server.begin(lms.login("A", ANN, link)), token))

    query, proof = server.begin(lms.login("A", ANN, link))
    server.client.cookies.clear()
    elsewhere = dict.fromkeys(proof, "")
    assert "not begun in this browser" in refusal(server.finish(query, elsewhere, lms.sign(lms.claims(query))))


def test_another_site_cannot_hand_in_the_proof(campus):
    server, lms = campus("canvas")
    query, proof = server.begin(lms.login("A", ANN, lms.add_link("A", "hw1")))
    server.client.headers["Sec-Fetch-Site"] = "cross-site"
    assert "another site" in refusal(server.finish(query, proof, lms.sign(lms.claims(query))))


def test_a_login_needs_a_registered_lms_and_does_not_wait_for_ever(campus, clock):
    server, lms = campus()
    form = lms.login("A", ANN, lms.add_link("A", "hw1"))
    for change in ({"iss": "https://other.example.edu"}, {"client_id": "another"}):
        assert "no LMS is registered" in refusal(server.client.get("/lti/login", params=form | change))
    query, proof = server.begin(form)
    clock.now += timedelta(minutes=11)
    assert "expired" in refusal(server.finish(query, proof, lms.sign(lms.claims(query))))
    assert "login_required" in refusal(server.client.post("/lti/launch", data={"error": "login_required"}))


@both
def test_a_student_never_gets_an_instructors_page(campus, product):
    server, lms = campus(product)
    link = lms.add_link("A", "hw1")
    both_roles = {f"{CLAIM}roles": ["Instructor", "Learner"]}
    for change in (dict, lambda claims: claims | both_roles):
        _, door, token, *_ = server.launch(lms, "A", ANN, link, change).url.path.split("/")
        assert door == "s"
    assert {server.client.get(f"/i/{token}{page}").status_code for page in ("", "/lms")} == {404}
    assert "only the course's teachers" in refusal(server.launch(lms, "A", ANN))
    assert "Homework 2 opens on Mon 26 Oct" in refusal(server.launch(lms, "A", ANN, lms.add_link("A", "hw2")))


def test_a_teacher_has_their_own_course_and_no_say_over_the_server(campus):
    server, lms = campus("canvas")
    link = lms.add_link("A", "hw1")
    home = server.launch(lms, "A", TEACHER, link)
    page = server.client.get(f"{home.url}/lms")
    assert home.status_code == 200 and "Course A" in page.text and "Register" not in page.text
    assert server.service.database.instructor_token not in home.text + page.text
    for action in ("invite", "register", "admit", "disconnect", "visit", "page"):
        assert server.do(action, page.url, sites=lms.site, course="1").status_code == 404
    assistant = server.launch(lms, "A", User("ta", "TeachingAssistant"), link)
    assert server.service.person(assistant.url.path.split("/")[2]).role == "assistant"
    assert server.client.get(f"{assistant.url}/lms").status_code == 404


def test_another_teacher_on_the_same_lms_gets_nothing_until_admitted(campus):
    server, lms = campus()
    stranger = User("x", "Instructor")
    lms.courses["B"], link = [stranger, ANN], lms.add_link("B", "hw1")
    for page in (server.launch(lms, "B", stranger), server.launch(lms, "B", stranger, link)):
        assert "not yet admitted" in refusal(page) and "Homework" not in page.text
    assert code_on(page.text) not in refusal(server.launch(lms, "B", ANN, link))
    assert "no LMS course is waiting" in server.do("admit", code="AAAA-AAAA").text
    assert "has an LMS course already" in server.do("admit", code=code_on(page.text), cohort="").text
    assert "Course B" not in server.shown()
    server.wait()
    assert lms.calls.count("members") == 1


def test_a_session_outlives_a_restart_but_not_the_day_or_its_course(campus, clock):
    server, lms = campus()
    link = lms.add_link("A", "hw1")
    url = server.launch(lms, "A", ANN, link).url
    server.start()
    assert server.client.get(url).status_code == 200
    clock.now += timedelta(hours=12, seconds=1)
    assert "Open it again from your course" in server.client.get(url).text
    urls = [server.launch(lms, "A", each, link).url for each in (ANN, TEACHER)]
    server.do("disconnect", course="1")
    assert [server.client.get(each).status_code for each in urls] == [404, 404]
    assert "not admitted" in refusal(server.launch(lms, "A", ANN, link))


@both
def test_a_teacher_picks_assignments_and_the_links_survive_a_copy(campus, clock, product):
    server, lms = campus(product)
    page = server.launch(lms, "A", TEACHER)
    assert "Homework 1 6 points, due Mon 26 Oct" in text_of(page.text)
    clock.now += timedelta(minutes=20)
    choice = {**fields(page), "link-1": "hw1", "link-2": "hw2"}
    page = server.client.post(value(page, "action"), data=choice)
    assert lms.post(value(page, "action"), fields(page)) == "<p>Linked</p>"
    assert [(each.custom["assignment"], each.maximum) for each in lms.links.values()] == [("hw1", 6), ("hw2", 2)]
    assert "used already" in refusal(server.client.post("/lti/links", data=choice))

    copied, _ = lms.copy_course("A", "B")
    server.admit(lms, "B", [newcomer := User("21", school_id="s101")], "new")
    server.answer(server.launch(lms, "B", newcomer, copied), "A")
    server.wait()
    assert [each.grades for each in lms.links.values()] == [{}, {}, {"21": 1}, {}]


def test_the_choice_goes_back_only_to_the_lms(campus):
    server, lms = campus()
    settings = {f"{DEEP}deep_linking_settings": {"deep_link_return_url": "http://localhost:9/return"}}
    page = server.launch(lms, "A", TEACHER, change=lambda claims: claims | settings)
    assert "not among this LMS's addresses" in refusal(page)


def test_one_assignment_by_itself_needs_no_name_and_has_no_practice(campus, tmp_path):
    server, lms = campus(spec=write_homework(tmp_path, students=()))
    for name in (None, "hw"):
        assert "Student 1 (s001)" in server.launch(lms, "A", ANN, lms.add_link("A", name)).text
    assert server.client.get("/p/" + "0" * 32).status_code == 404


def test_only_registered_sites_may_frame_a_page(campus):
    server, lms = campus()

    def framers():
        pages = [server.client.get(url) for url in (server.page, "/lti/login", "/nothing", "/lti/keys")]
        (policy,) = {each.headers["content-security-policy"].split("; ")[2] for each in pages}
        return policy

    assert framers() == f"frame-ancestors {lms.site}"
    key = f"{lms.issuer} {lms.client_id}"
    assert "disconnect this LMS's courses first" in text_of(server.do("remove", platform=key).text)
    server.do("disconnect", course="1")
    server.do("remove", platform=key)
    assert framers() == "frame-ancestors 'none'"


def test_the_registration_address_is_guarded(campus, stack, clock):
    server, first = campus()
    lms = stack.enter_context(running("canvas", clock))

    def opened(url):
        return server.client.get(f"{url}?{lms.registration_query}")

    assert "has expired" in refusal(opened(f"{URL}/lti/register/{'0' * 32}"))
    assert "not among this LMS's addresses" in refusal(opened(server.invite(first.site)))
    stale = server.invite(lms.site)
    clock.now += timedelta(days=15)
    assert "has expired" in refusal(opened(stale))
    assert lms.calls == []
    url = server.invite(lms.site)
    assert "paste it into the LMS" in refusal(server.client.get(url))
    assert opened(url).status_code == 200 and lms.client_id in server.shown()
    assert "used already" in refusal(opened(url))


def test_registration_by_hand(campus, stack, clock):
    server, first = campus("canvas")
    lms = stack.enter_context(running("canvas", clock))
    lms.tool, lms.tool_keys, lms.key_name = first.tool, first.tool_keys, "forger"
    form = {"sites": lms.site, "issuer": lms.issuer, "client_id": lms.client_id, "login_url": f"{lms.sso}/auth"}
    form |= {"token_url": f"{lms.sso}/token", "keys_url": f"{lms.sso}/keys"}
    page = server.do("register", **form | {"keys_url": "http://lms.example.edu/keys"})
    assert page.status_code == 422 and "must start with https://" in page.text and lms.client_id in page.text
    assert server.do("register", **form).status_code == 200
    assert "registered already" in server.do("register", **form).text
    # The two share an issuer and a course's id, and are still told apart.
    server.admit(lms, "A", [other := replace(ANN, school_id="s201")], "new")
    assert "(s201)" in server.launch(lms, "A", other, lms.add_link("A", "hw1")).text
    assert "(s001)" in server.launch(first, "A", ANN, first.add_link("A", "hw1")).text
