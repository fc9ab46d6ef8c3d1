"""What the server asks of an LMS: access tokens, a course's members, and that it take a score."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from urllib.parse import urlencode

from pydantic import Field

from grader.web.lti.calls import Message, Reply, Unavailable, call
from grader.web.lti.keys import ToolKey
from grader.web.lti.launches import User
from grader.web.lti.platforms import LtiError, Platform, hold

SCORE_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
ROSTER_SCOPE = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
MAX_MEMBERS = 20_000
_MAX_PAGES = 500


class _Token(Message):
    access_token: str = Field(pattern=r"^[!-~]+$")
    expires_in: float = Field(3600, ge=0, le=1e9)


class _Page(Message):
    members: list[User] = Field(default_factory=list)


class Services:
    def __init__(self, key: ToolKey, clock: Callable[[], datetime]) -> None:
        self._key, self._clock, self._lock = key, clock, threading.Lock()
        self._tokens: dict[tuple[str, str], tuple[str, datetime]] = {}

    def token(self, platform: Platform, scope: str) -> str:
        """One for each scope, since an LMS may have been told to allow only one of them."""
        with self._lock:
            now = self._clock()
            token, end = self._tokens.get((platform.key, scope), ("", now))
            if now < end:
                return token
            claims = {"iss": platform.client_id, "sub": platform.client_id, "aud": platform.token_url}
            form = {
                "grant_type": "client_credentials",
                "client_assertion_type": "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
                "client_assertion": self._key.sign(claims, now),
                "scope": scope,
            }
            headers = {"Content-Type": "application/x-www-form-urlencoded"}
            reply = call(platform.origins, platform.token_url, headers, urlencode(form))
            try:
                given = reply.read(_Token, "an access token")
            except LtiError as error:
                raise Unavailable(str(error)) from None
            self._tokens[platform.key, scope] = given.access_token, now + timedelta(seconds=0.9 * given.expires_in)
            return given.access_token

    def _call(
        self, platform: Platform, scope: str, url: str, headers: Mapping[str, str], body: str | None = None
    ) -> Reply:
        """A token may be revoked before its time, so a 401 is tried once more with another."""
        hold(url, platform.origins)
        for _ in range(2):
            bearer = {"Authorization": f"Bearer {self.token(platform, scope)}"}
            if (reply := call(platform.origins, url, {**headers, **bearer}, body)).status != 401:
                break
            self._tokens.pop((platform.key, scope), None)
        return reply

    def post_score(self, platform: Platform, line_item: str, score: Mapping[str, object]) -> Reply:
        # Moodle's line items end in a query.
        path, mark, query = line_item.partition("?")
        headers = {"Content-Type": "application/vnd.ims.lis.v1.score+json"}
        return self._call(platform, SCORE_SCOPE, f"{path.rstrip('/')}/scores{mark}{query}", headers, json.dumps(score))

    def members(self, platform: Platform, url: str) -> list[User]:
        """All of them or an error, as a part would look as if the rest had left."""
        headers = {"Accept": "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"}
        members: list[User] = []
        seen: set[str] = set()
        while url:
            if url in seen:
                raise LtiError("the pages of the LMS's roster go round in a circle")
            seen.add(url)
            reply = self._call(platform, ROSTER_SCOPE, url, headers)
            members += reply.read(_Page, "the roster").members
            if len(members) > MAX_MEMBERS or len(seen) > _MAX_PAGES:
                raise LtiError(f"the LMS's roster is over the limit of {MAX_MEMBERS:,} people or {_MAX_PAGES} pages")
            url = reply.next_page
        return members
