"""A login, and the signed launch that answers it."""

from __future__ import annotations

import secrets
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Generic, Literal, TypeVar
from urllib.parse import urlencode

import jwt
from pydantic import AliasChoices, AliasPath, Field

from grader.classroom.messages import quoted
from grader.classroom.people.identities import Identity, Kind, tidy
from grader.web.lti.calls import Message, parsed
from grader.web.lti.keys import ALGORITHM, PlatformKeys
from grader.web.lti.platforms import LtiError, Platform

T = TypeVar("T")
Role = Literal["student", "assistant", "instructor", ""]

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
DEEP_LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
_SCORES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
_ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
_IN_COURSE = "http://purl.imsglobal.org/vocab/lis/v2/membership"
_CLOCK_SKEW_SECONDS = 30
_MAX_WAITING = 20_000


class Waiting(Generic[T]):
    """What is kept between two requests of one browser. It is not on disk, so a restart forgets it all."""

    def __init__(self, life: timedelta) -> None:
        self.life = life
        self._kept: OrderedDict[str, tuple[datetime, T]] = OrderedDict()

    def put(self, value: T, now: datetime) -> str:
        while self._kept and (len(self._kept) >= _MAX_WAITING or next(iter(self._kept.values()))[0] < now):
            self._kept.popitem(last=False)
        self._kept[key := secrets.token_hex(16)] = now + self.life, value
        return key

    def get(self, key: str, now: datetime) -> T:
        if key not in self._kept or self._kept[key][0] < now:
            raise LtiError("it has been used already, or has expired")
        return self._kept[key][1]

    def take(self, key: str, now: datetime) -> T:
        value = self.get(key, now)
        del self._kept[key]
        return value


@dataclass(frozen=True)
class Login:
    """`secret` is left with the browser, in a cookie or in the LMS's frame named `storage`, and must come back."""

    platform: Platform
    hints: Mapping[str, str]
    storage: str
    nonce: str = field(default_factory=lambda: secrets.token_hex(16))
    secret: str = field(default_factory=lambda: secrets.token_hex(16))

    @classmethod
    def begin(cls, platforms: Sequence[Platform], form: Mapping[str, str]) -> Login:
        issuer, client = form.get("iss", ""), form.get("client_id")
        fitting = [each for each in platforms if each.issuer == issuer and client in (None, each.client_id)]
        if len(fitting) != 1:
            raise LtiError(
                f"no LMS is registered with the issuer {quoted(issuer)} and client id {quoted(client or '')}"
            )
        hints = {name: form[name] for name in ("login_hint", "lti_message_hint") if name in form}
        if "login_hint" not in hints or sum(map(len, hints.values())) > 8000:
            raise LtiError("the login has no usable `login_hint`")
        return cls(fitting[0], hints, form.get("lti_storage_target", "")[:200])

    @property
    def again(self) -> str:
        """The query that begins this login afresh, with a cookie."""
        return urlencode({"iss": self.platform.issuer, "client_id": self.platform.client_id, **self.hints})

    def request(self, state: str, redirect: str) -> str:
        """Where the browser asks the LMS for the launch."""
        fixed = {"scope": "openid", "response_type": "id_token", "response_mode": "form_post", "prompt": "none"}
        own = {"client_id": self.platform.client_id, "redirect_uri": redirect, "state": state, "nonce": self.nonce}
        url = self.platform.login_url
        return f"{url}{'&' if '?' in url else '?'}{urlencode(fixed | own | dict(self.hints))}"

    def is_proved_by(self, secret: str) -> bool:
        return secrets.compare_digest(secret.encode(errors="replace"), self.secret.encode())


def _from(*paths: str | tuple[str, str], default: Any = "") -> Any:
    choices = (path if isinstance(path, str) else AliasPath(*path) for path in paths)
    return Field(default, validation_alias=AliasChoices(*choices))


class User(Message):
    """As a launch or a roster tells of them. An LMS may withhold all but `user` and `roles`."""

    user: str = _from("sub", "user_id", default=...)
    roles: list[str] = _from(f"{CLAIM}roles", "roles", default=[])
    status: str = "Active"
    name: str = ""
    email: str = ""
    school_id: str | None = _from((f"{CLAIM}lis", "person_sourcedid"), "lis_person_sourcedid")
    login: str | None = _from((f"{CLAIM}ext", "user_username"), "ext_user_username", (f"{CLAIM}custom", "login"))

    @property
    def identities(self) -> tuple[Identity, ...]:
        """In the order in which a student's id is chosen. A variable with no value arrives as its own `$` name."""
        ids: dict[Kind, str | None] = {"school": self.school_id, "login": self.login, "email": self.email}
        return tuple((kind, tidy(id)) for kind, id in ids.items() if id and tidy(id) and not id.startswith("$"))

    @property
    def role(self) -> Role:
        """The least that they are in this course. What they are in the institution counts for nothing."""
        own = {each.removeprefix(_IN_COURSE).lstrip("#/") for each in self.roles}
        if any(each.partition("#")[0] == "Learner" for each in own):
            return "student"
        if any(each.startswith(("Instructor#TeachingAssistant", "Instructor#Grader")) for each in own):
            return "assistant"
        return "instructor" if "Instructor" in own else ""


class Choosing(Message):
    """The LMS's request that a teacher pick what to link to."""

    deep_link_return_url: str
    accept_multiple: bool = False
    data: Any = None


class Launch(User):
    kind: Literal["LtiResourceLinkRequest", "LtiDeepLinkingRequest"] = _from(f"{CLAIM}message_type", default=...)
    version: Literal["1.3.0"] = _from(f"{CLAIM}version", default=...)
    deployment: str = _from(f"{CLAIM}deployment_id", default=...)
    context: str = _from((f"{CLAIM}context", "id"), default=...)
    title: str | None = _from((f"{CLAIM}context", "title"))
    link: str = _from((f"{CLAIM}resource_link", "id"))
    assignment: str = _from((f"{CLAIM}custom", "assignment"))
    line_item: str | None = _from((_SCORES, "lineitem"))
    roster_url: str | None = _from((_ROSTER, "context_memberships_url"))
    choosing: Choosing | None = _from(f"{DEEP_LINKING}deep_linking_settings", default=None)


def verified(token: str, login: Login, keys: PlatformKeys, now: datetime) -> Launch:
    """May call the LMS for its keys. Whether this deployment and course are admitted is not looked at."""
    platform = login.platform
    try:
        key = keys.find(platform, jwt.get_unverified_header(token).get("kid", ""), now)
        # The times are checked below, by the server's one clock.
        options: Any = {"require": ["exp", "iat"], "verify_exp": False, "verify_iat": False, "verify_nbf": False}
        claims = jwt.decode(token, key, [ALGORITHM], options, audience=platform.client_id, issuer=platform.issuer)
        start, end = max(float(claims["iat"]), float(claims.get("nbf", 0))), float(claims["exp"])
    except (jwt.InvalidSignatureError, jwt.InvalidAlgorithmError):
        raise LtiError("its signature is not the LMS's") from None
    except jwt.InvalidAudienceError:
        raise LtiError("its audience is another tool") from None
    except jwt.InvalidIssuerError:
        raise LtiError("its issuer is not the LMS that began the login") from None
    except (jwt.PyJWTError, ValueError, TypeError) as error:
        raise LtiError(f"its token cannot be read: {error}") from None
    is_shared = isinstance(claims["aud"], list) and len(claims["aud"]) > 1
    if claims.get("azp", None if is_shared else platform.client_id) != platform.client_id:
        raise LtiError("its audience is another tool")
    if not start - _CLOCK_SKEW_SECONDS <= now.timestamp() <= end + _CLOCK_SKEW_SECONDS:
        raise LtiError("its token has expired, or the server's clock is wrong")
    if claims.get("nonce") != login.nonce:
        raise LtiError("its nonce belongs to another login")
    launch = parsed(Launch, claims, "its token")
    is_choosing = launch.kind == "LtiDeepLinkingRequest"
    if (
        not launch.user
        or not launch.context
        or is_choosing != bool(launch.choosing)
        or not (is_choosing or launch.link)
    ):
        raise LtiError("its token does not say who, in which course, opened what")
    return launch
