"""Login, launch, deep linking and access tokens against Open edX's own platform code."""

import json
import os
from importlib.util import find_spec
from urllib.parse import parse_qsl

import pytest

from grader.web.lti.keys import new_private_key
from tests.homework import text_of, write_course
from tests.web.lti.campus import URL, Server, code_on, fields, query_of, value
from tests.web.lti.stand_in import ROSTER, SCORE, listening, need

if not find_spec("lti_consumer"):
    reason = "these tests need `pip install lti-consumer-xblock`"
    if os.environ.get("GRADER_REQUIRE_OPEN_EDX") == "1":
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)


class OpenEdx:
    """Only the web addresses are ours. All that is signed or checked goes through their classes."""

    def __init__(self, server, stack):
        import django
        from django.conf import settings

        if not settings.configured:
            settings.configure(PLATFORM_NAME="Open edX", SECRET_KEY="tests")
            django.setup()
        self.server, self.key, self.scores = server, new_private_key(), []
        self.url = stack.enter_context(listening(self.answer))
        form = {"sites": self.url, "issuer": self.url, "client_id": "grader", "login_url": f"{self.url}/auth"}
        server.do("register", **form, token_url=f"{self.url}/token", keys_url=f"{self.url}/keys")
        self.tool_keys = server.client.get("/lti/keys").json()

    def consumer(self):
        from lti_consumer.lti_1p3.consumer import LtiAdvantageConsumer

        tool = f"{URL}/lti/login", f"{URL}/lti/launch"
        return LtiAdvantageConsumer(
            self.url, *tool, "grader", "1", self.key, "key", tool[1:], tool_keyset_url=f"{self.url}/tool-keys"
        )

    def answer(self, request):
        consumer, token = self.consumer(), request.headers.get("Authorization", "").removeprefix("Bearer ")
        if request.path == "/token":
            return 200, consumer.access_token(dict(parse_qsl(request.body.decode())))
        if request.path == "/members":
            need(consumer.check_token(token, [ROSTER]), 403, "scope")
            return 200, {"members": [{"user_id": "u2", "roles": ["Learner"], "email": "late@example.edu"}]}
        if request.path == "/items/1/scores":
            need(consumer.check_token(token, [SCORE]), 403, "scope")
            self.scores.append(json.loads(request.body))
            return 201, {}
        return 200, consumer.get_public_keyset() if request.path == "/keys" else self.tool_keys

    def launch(self, user, role, custom=None, email=None):
        """With no custom parameters, a request for a deep link."""
        from lti_consumer.data import Lti1p3LaunchData

        consumer, kind = self.consumer(), "LtiResourceLinkRequest" if custom else "LtiDeepLinkingRequest"
        consumer.enable_deep_linking(f"{URL}/lti/launch", f"{self.url}/picked")
        consumer.enable_ags(f"{self.url}/items", f"{self.url}/items/1")
        consumer.enable_nrps(f"{self.url}/members")
        consumer.set_user_data(user, role, email_address=email)
        consumer.set_context_claim("course-v1:ME+301+2026", context_title="ME 301")
        consumer.set_resource_link_claim("block-1")
        consumer.set_custom_parameters(custom or {})
        login = consumer.prepare_preflight_url(Lti1p3LaunchData(user, role, "config", "block-1", message_type=kind))
        query, _ = self.server.begin(query_of(login))
        return consumer, self.server.client.post(query["redirect_uri"], data=consumer.generate_launch_request(query))


@pytest.fixture
def edx(stack, tmp_path, clock, monkeypatch):
    """Their code keeps real time, so the course has no dates."""
    monkeypatch.setenv("no_proxy", "localhost")
    spec = write_course(tmp_path)
    spec.write_text('title = "ME 301"\nseed = "autumn"\n[[assignments]]\nfile = "hw1.toml"\n')
    edx = OpenEdx(Server(stack, spec, clock), stack)
    edx.server.do("admit", code=code_on(edx.launch("t", "instructor")[1].text), cohort="")
    return edx


def test_their_code_takes_the_deep_link_and_launches_it(edx):
    consumer, page = edx.launch("t", "instructor")
    page = edx.server.client.post("/lti/links", data={**fields(page), "link": "hw1"})
    (item,) = consumer.check_and_decode_deep_linking_token(fields(page)["JWT"])
    assert value(page, "action") == f"{edx.url}/picked"
    assert (item["type"], item["title"], item["lineItem"]["scoreMaximum"]) == ("ltiResourceLink", "Homework 1", 6)
    _, page = edx.launch("u1", "student", item["custom"], "one@example.edu")
    assert page.url.path.startswith("/s/") and "For one@example.edu" in text_of(page.text)


def test_their_roles_are_told_apart(edx):
    doors = {
        role: edx.launch(role, role, {"assignment": "hw1"})[1].url.path[1] for role in ("staff", "student", "guest")
    }
    assert doors == {"staff": "i", "student": "s", "guest": "s"}


def test_their_code_gives_and_accepts_a_token_for_each_service(edx):
    edx.server.app.state.lti.courier.round()
    edx.server.answer(edx.launch("u2", "student", {"assignment": "hw1"})[1], "A", "n")
    edx.server.app.state.lti.courier.round()
    assert "late@example.edu" in edx.server.do("roster", course="1").text
    assert [(each["userId"], each["scoreGiven"], each["scoreMaximum"]) for each in edx.scores] == [("u2", 3, 6)]
