"""An LMS on the loopback interface that holds a tool to Moodle's or Canvas's rules, as their sources state them.

It shares no code with the server. It has two origins, as hosted Canvas has: the site, and the one for signing in.
"""

import html
import json
import secrets
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit
from urllib.request import ProxyHandler, build_opener

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa
from jwt.algorithms import RSAAlgorithm

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
DEEP = "https://purl.imsglobal.org/spec/lti-dl/claim/"
AGS = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
NRPS = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
SCORE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
SUBMISSION = "https://canvas.instructure.com/lti/submission"
VOCABULARY = "http://purl.imsglobal.org/vocab/lis/v2/"
_OPENER = build_opener(ProxyHandler({}))
STORAGE = """<script>
const kept = {};
onmessage = ({ data, origin, source }) => {
  if (data.subject === "lti.put_data") kept[origin + data.key] = data.value;
  const reply = { subject: data.subject + ".response", message_id: data.message_id, key: data.key };
  source?.postMessage({ ...reply, value: kept[origin + data.key] }, origin);
};
</script>"""


@cache
def rsa_key(name):
    return rsa.generate_private_key(65537, 2048)


class Request(NamedTuple):
    method: str
    path: str
    query: dict
    headers: object
    body: bytes


class Refusal(Exception):
    """A status, and words."""


def need(condition, status, words):
    if not condition:
        raise Refusal(status, words)


@contextmanager
def listening(answer, tls=None):
    """`answer` gives a status, a body and perhaps headers. A body that is an iterator is sent raw, piece by piece."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url, sent = urlsplit(self.path), self.rfile.read(int(self.headers.get("Content-Length", 0)))
            try:
                status, body, *more = answer(
                    Request(self.command, url.path, dict(parse_qsl(url.query)), self.headers, sent)
                )
            except Refusal as refusal:
                status, body, more = refusal.args[0], {"error": refusal.args[1]}, ()
            with suppress(OSError):
                if not isinstance(body, str | dict):
                    return self.wfile.writelines(body)
                self.send_response(status)
                kind = "text/html" if isinstance(body, str) else "application/json"
                for name, value in {"Content-Type": kind, **dict(*more)}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())
            return None

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield f"http{'s' * bool(tls)}://localhost:{server.server_port}"
        finally:
            server.shutdown()


def posting(url, fields, target="_self"):
    inputs = "".join(
        f'<input type="hidden" name="{name}" value="{html.escape(each)}">' for name, each in fields.items()
    )
    script = "<script>onload = () => document.forms[0].submit()</script>"
    return f'<form method="post" action="{url}" target="{target}">{inputs}</form>{script}'


@dataclass
class User:
    sub: str
    role: str = "Learner"
    school_id: str = ""
    name: str = ""
    email: str = ""
    login: str = ""
    status: str = "Active"


@dataclass
class Link:
    """An activity, and its column of the gradebook."""

    course: str
    custom: dict
    maximum: float = 100
    published: bool = True
    allowed_attempts: int = 1000
    grades: dict = field(default_factory=dict)
    stamps: dict = field(default_factory=dict)
    submissions: dict = field(default_factory=dict)


class Lms:
    """`faults` answer, one each, in the place of the next score or roster calls; None lets a call through."""

    def __init__(self, product, clock):
        self.is_canvas, self.product, self.clock = product == "canvas", product, clock
        self.client_id, self.deployment, self.key_name = secrets.token_hex(4), "7", "lms"
        self.site = self.sso = self.tool = self.tool_keys = None
        self.registration_token, self.scopes = secrets.token_hex(8), {SCORE, ROSTER}
        self.courses, self.links, self.hints, self.tokens, self.used = {}, {}, {}, {}, set()
        self.calls, self.faults, self.storage = [], [], STORAGE

    @property
    def issuer(self):
        return "https://canvas.instructure.com" if self.is_canvas else self.site

    @property
    def registration_query(self):
        return urlencode({"openid_configuration": f"{self.site}/openid", "registration_token": self.registration_token})

    def add_link(self, course, assignment=None, **settings):
        custom = {"assignment": assignment} if assignment else {}
        self.links[id := secrets.token_hex(3)] = Link(course, custom, **settings)
        return id

    def copy_course(self, course, copy):
        old = [link for link in self.links.values() if link.course == course]
        return [self.add_link(copy, link.custom.get("assignment"), maximum=link.maximum) for link in old]

    def login(self, course, user, link=None):
        """What is posted to the tool. Without a link, the user is to pick one."""
        self.hints[hint := json.dumps({"launchid": secrets.token_hex(4)})] = course, user, link
        form = {"iss": self.issuer, "client_id": self.client_id, "login_hint": user.sub, "lti_message_hint": hint}
        form["deployment_id" if self.is_canvas else "lti_deployment_id"] = self.deployment
        storage = {"lti_storage_target": "post_message_forwarding"} if self.is_canvas else {}
        return form | storage | {"target_link_uri": self.tool[TOOL]["target_link_uri"]}

    def post(self, url, form):
        with _OPENER.open(url, urlencode(form).encode()) as page:
            return page.read().decode()

    def registration_url(self, url):
        return f"{self.site}/add?{urlencode({'url': url})}"

    def frame_url(self, course, user, link=""):
        return f"{self.site}/frame?{urlencode({'course': course, 'user': user.sub, 'link': link})}"

    def claims(self, query):
        """Moodle forgets a login once it has answered it."""
        fixed = {"scope": "openid", "response_type": "id_token", "response_mode": "form_post"}
        need(fixed.items() <= query.items() and query.get("prompt", "none") == "none", 400, "invalid_request")
        need(query.get("nonce") and query.get("client_id") == self.client_id, 400, "unauthorized_client")
        need(query.get("redirect_uri") in self.tool["redirect_uris"], 400, "invalid redirect_uri")
        need(query.get("lti_message_hint") in self.hints, 400, "no such launch")
        course, user, link = self.hints.pop(query["lti_message_hint"])
        need(query.get("login_hint") == user.sub, 400, "access_denied")
        now = int(self.clock().timestamp())
        custom = {name: user.login or value for name, value in self.tool[TOOL].get("custom_parameters", {}).items()}
        claims = {
            "iss": self.issuer,
            "aud": self.client_id,
            "sub": user.sub,
            "nonce": query["nonce"],
            "iat": now,
            "exp": now + (3600 if self.is_canvas else 60),
            "name": user.name,
            "email": user.email,
            f"{CLAIM}version": "1.3.0",
            f"{CLAIM}deployment_id": self.deployment,
            f"{CLAIM}message_type": "LtiResourceLinkRequest" if link else "LtiDeepLinkingRequest",
            f"{CLAIM}roles": self._roles(user) + [f"{VOCABULARY}institution/person#Instructor"] * self.is_canvas,
            f"{CLAIM}context": {"id": course, "title": f"Course {course}"},
            f"{CLAIM}lis": {"person_sourcedid": user.school_id or "$Person.sourcedId" * self.is_canvas},
            f"{CLAIM}custom": custom | (self.links[link].custom if link else {}),
            **({} if self.is_canvas else {f"{CLAIM}ext": {"user_username": user.login}}),
            NRPS: {"context_memberships_url": f"{self.site}/members/{course}"},
        }
        if not link:
            settings = {"deep_link_return_url": f"{self.site}/picked/{course}", "accept_types": ["ltiResourceLink"]}
            return claims | {f"{DEEP}deep_linking_settings": settings | {"data": course, "accept_multiple": True}}
        item = f"{self.site}/item/{link}" + "?type_id=7" * (not self.is_canvas)
        return claims | {f"{CLAIM}resource_link": {"id": link}, AGS: {"scope": [SCORE], "lineitem": item}}

    def sign(self, claims):
        return jwt.encode(claims, rsa_key(self.key_name), "RS256", {"kid": self.key_name})

    def _roles(self, user):
        if user.role == "TeachingAssistant":
            return [f"{VOCABULARY}membership#Instructor", f"{VOCABULARY}membership/Instructor#TeachingAssistant"]
        return [f"{VOCABULARY}membership#{user.role}"]

    def answer(self, request):
        _, name, *rest = request.path.split("/")
        self.calls.append(name)
        if name in ("item", "members") and self.faults and (fault := self.faults.pop(0)):
            return fault(lambda: getattr(self, f"_{name}")(request, *rest)) if callable(fault) else fault
        need(hasattr(self, f"_{name}"), 404, "not found")
        return getattr(self, f"_{name}")(request, *rest)

    def _frame(self, request):
        course, link = request.query["course"], request.query.get("link")
        user = next(each for each in self.courses[course] if each.sub == request.query["user"])
        storage = f'<iframe name="post_message_forwarding" src="{self.sso}/storage" hidden></iframe>' * self.is_canvas
        form = posting(self.tool["initiate_login_uri"], self.login(course, user, link), "tool")
        return 200, f'<h1>{self.product}</h1>{storage}<iframe name="tool" width="900" height="620"></iframe>{form}'

    def _add(self, request):
        closing = 'if (event.data.subject === "org.imsglobal.lti.close") document.body.append("closed by the tool")'
        frame = f'<iframe src="{request.query["url"]}?{self.registration_query}"></iframe>'
        return 200, f"<script>onmessage = (event) => {{ {closing} }}</script>{frame}"

    def _storage(self, _):
        return 200, self.storage

    def _auth(self, request):
        fields = {"id_token": self.sign(self.claims(request.query)), "state": request.query["state"]}
        return 200, posting(request.query["redirect_uri"], fields)

    def _keys(self, _):
        return 200, {"keys": [RSAAlgorithm.to_jwk(rsa_key(self.key_name).public_key(), True) | {"kid": self.key_name}]}

    def _openid(self, request):
        need(not self.is_canvas or _bearer(request) == self.registration_token, 401, "no token")
        return 200, {
            "issuer": self.issuer,
            "authorization_endpoint": f"{self.sso}/auth",
            "token_endpoint": f"{self.sso}/token",
            "jwks_uri": f"{self.sso}/keys",
            "registration_endpoint": f"{self.site}/register",
            "https://purl.imsglobal.org/spec/lti-platform-configuration": {"product_family_code": self.product},
        }

    def _register(self, request):
        need(_bearer(request) == self.registration_token and self.tool is None, 401, "token_already_used")
        tool = json.loads(request.body)
        names = ["response_types", "initiate_login_uri", "redirect_uris", "client_name", "jwks_uri", TOOL]
        names += ["application_type", "grant_types", "scope"] * self.is_canvas
        inner = ["domain", "target_link_uri"] + ["messages", "claims"] * self.is_canvas
        need(all(map(tool.get, names)) and all(map(tool[TOOL].get, inner)), 400, "missing required attribute")
        need(tool.get("token_endpoint_auth_method") == "private_key_jwt", 400, "invalid_token_endpoint_auth_method")
        need("id_token" in tool["response_types"] and isinstance(tool["redirect_uris"], list), 400, "invalid")
        self.tool, self.scopes = tool, set(tool.get("scope", "").split())
        own = {} if self.is_canvas else {"deployment_id": self.deployment}
        return 200, {**tool, "client_id": self.client_id, TOOL: tool[TOOL] | own}

    def _from_tool(self, token, audience):
        keys = self.tool_keys or json.load(_OPENER.open(self.tool["jwks_uri"]))
        options = {"require": ["aud", "exp", "iat", "jti"], "verify_exp": False, "verify_iat": False}
        try:
            key = jwt.PyJWKSet.from_dict(keys)[jwt.get_unverified_header(token)["kid"]]
            claims = jwt.decode(token, key, ["RS256"], options, audience=audience, issuer=self.client_id)
        except (jwt.PyJWTError, KeyError) as error:
            raise Refusal(400, str(error)) from None
        now = self.clock().timestamp()
        need(now - 300 <= claims["iat"] <= now + 30 and now < claims["exp"], 400, "the 'iat' is out of range")
        need(claims["jti"] not in self.used, 400, "the 'jti' is invalid")
        self.used.add(claims["jti"])
        return claims

    def _token(self, request):
        need(request.headers["Content-Type"] == "application/x-www-form-urlencoded", 400, "invalid_request")
        form = dict(parse_qsl(request.body.decode()))
        need(form.get("grant_type") == "client_credentials", 400, "unsupported_grant_type")
        need(form.get("client_assertion_type", "").endswith(":jwt-bearer"), 400, "invalid_request")
        need(self._from_tool(form["client_assertion"], f"{self.sso}/token")["sub"] == self.client_id, 400, "client")
        need(granted := self.scopes & set(form["scope"].split()), 400, "invalid_scope")
        self.tokens[token := secrets.token_hex(8)] = granted, self.clock() + timedelta(hours=1)
        return 200, {"access_token": token, "token_type": "Bearer", "expires_in": 3600, "scope": " ".join(granted)}

    def _authorise(self, request, scope):
        granted, end = self.tokens.get(_bearer(request), ((), None))
        need(scope in granted and self.clock() < end, 401, "invalid access token")

    def _picked(self, request, course):
        claims = self._from_tool(dict(parse_qsl(request.body.decode()))["JWT"], self.issuer)
        need(claims[f"{CLAIM}message_type"] == "LtiDeepLinkingResponse", 400, "wrong message type")
        need((claims[f"{DEEP}data"], claims[f"{CLAIM}deployment_id"]) == (course, self.deployment), 400, "wrong data")
        for item in claims[f"{DEEP}content_items"]:
            need(item["type"] == "ltiResourceLink", 400, "unsupported type")
            self.add_link(course, item["custom"]["assignment"], maximum=item["lineItem"].get("scoreMaximum", 100))
        return 200, "<p>Linked</p>"

    def _members(self, request, course):
        self._authorise(request, ROSTER)
        need(request.headers["Accept"] == "application/vnd.ims.lti-nrps.v2.membershipcontainer+json", 406, "accept")
        users, start = self.courses[course], int(request.query.get("from", 0))
        end = start + (50 if self.is_canvas else int(request.query.get("limit", len(users))))
        members = [
            {"user_id": user.sub, "status": user.status, "name": user.name, "email": user.email}
            | {"lis_person_sourcedid": user.school_id}
            | (
                {"roles": self._roles(user)}
                if self.is_canvas
                else {"roles": [user.role], "ext_user_username": user.login}
            )
            for user in users[start:end]
        ]
        pages = {"current": start, **({"next": end} if end < len(users) else {}), "first": 0}
        links = ",".join(f'<{self.site}/members/{course}?from={at}>; rel="{rel}"' for rel, at in pages.items())
        return 200, {"members": members}, {"Link": links}

    def _item(self, request, id, *rest):
        self._authorise(request, SCORE)
        need(id in self.links and rest == ("scores",), 404, "no such line item")
        need(self.is_canvas or request.query == {"type_id": "7"}, 400, "no type id")
        need(request.headers["Content-Type"] == "application/vnd.ims.lis.v1.score+json", 400, "wrong content type")
        link, score, invalid = self.links[id], json.loads(request.body), 422 if self.is_canvas else 400
        need({"userId", "timestamp", "activityProgress", "gradingProgress"} <= set(score), 400, "incorrect score")
        user, stamp = score["userId"], datetime.fromisoformat(score["timestamp"])
        need(
            (user, "Learner") in [(each.sub, each.role) for each in self.courses[link.course]], invalid, "not a student"
        )
        before = link.stamps.get(user, datetime.fromtimestamp(0, UTC))
        if self.is_canvas:
            self._submit_to_canvas(link, score, stamp >= before)
        else:
            need(int(stamp.timestamp()) > int(before.timestamp()), 409, "refusing score with an earlier timestamp")
        counts = score["gradingProgress"] in ["FullyGraded"] + ["PendingManual"] * self.is_canvas
        link.stamps[user] = stamp
        link.grades[user] = None
        if counts and "scoreGiven" in score:
            link.grades[user] = link.maximum * score["scoreGiven"] / score.get("scoreMaximum", 1)
        return 200, {}

    def _submit_to_canvas(self, link, score, is_in_order):
        need(link.published, 422, "This assignment is still unpublished")
        need(is_in_order, 400, "Provided timestamp before last updated timestamp")
        need("scoreGiven" not in score or score.get("scoreMaximum"), 422, "ScoreMaximum not supplied")
        need(score.get("scoreGiven", 0) >= 0, 422, "ScoreGiven must be greater than or equal to 0")
        handed_in = datetime.fromisoformat(score.get("submission", {}).get("submittedAt", score["timestamp"]))
        need(handed_in <= self.clock() + timedelta(minutes=1), 400, "submitted_at in the future")
        if score.get(SUBMISSION, {}).get("new_submission", True):
            made = link.submissions.setdefault(score["userId"], [])
            need(len(made) < link.allowed_attempts, 422, "The maximum number of allowed attempts has been reached")
            made.append(handed_in)


def _bearer(request):
    return request.headers.get("Authorization", "").removeprefix("Bearer ")


@contextmanager
def running(product, clock=lambda: datetime.now(UTC)):
    lms = Lms(product, clock)
    with listening(lms.answer) as lms.site, listening(lms.answer) as lms.sso:
        yield lms
