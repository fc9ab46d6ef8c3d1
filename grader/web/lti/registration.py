"""What an LMS must know of the server, and dynamic registration, which tells it."""

from __future__ import annotations

import json
import re
from urllib.parse import urlsplit

from pydantic import AliasPath, Field

from grader.web.lti.calls import Message, call
from grader.web.lti.platforms import LtiError, Platform
from grader.web.lti.services import ROSTER_SCOPE, SCORE_SCOPE

_TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
_PLATFORM = "https://purl.imsglobal.org/spec/lti-platform-configuration"


class _Configuration(Message):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    jwks_uri: str
    registration_endpoint: str
    product: str = Field("", validation_alias=AliasPath(_PLATFORM, "product_family_code"))

    def platform(self, sites: tuple[str, ...], client_id: str) -> Platform:
        urls = self.authorization_endpoint, self.token_endpoint, self.jwks_uri
        platform = Platform(self.issuer, client_id, *urls, sites)
        platform.check()
        return platform


class _Registered(Message):
    client_id: str


def _description(title: str, url: str, is_canvas: bool) -> dict[str, object]:
    launch = f"{url}/launch"
    choosing: dict[str, object] = {"type": "LtiDeepLinkingRequest", "target_link_uri": launch, "label": title}
    tool: dict[str, object] = {
        "domain": urlsplit(url).netloc,
        "target_link_uri": launch,
        "claims": ["iss", "sub", "name", "email"],
        "messages": [choosing],
    }
    if is_canvas:
        choosing["placements"] = ["assignment_selection", "link_selection"]
        tool["https://canvas.instructure.com/lti/privacy_level"] = "public"
        tool["custom_parameters"] = {"login": "$Canvas.user.loginId"}
    return {
        "application_type": "web",
        "client_name": title,
        "response_types": ["id_token"],
        "grant_types": ["client_credentials", "implicit"],
        "initiate_login_uri": f"{url}/login",
        "redirect_uris": [launch],
        "jwks_uri": f"{url}/keys",
        "token_endpoint_auth_method": "private_key_jwt",
        "scope": f"{SCORE_SCOPE} {ROSTER_SCOPE}",
        _TOOL: tool,
    }


def register(sites: tuple[str, ...], configuration_url: str, token: str, title: str, url: str) -> Platform:
    """With the LMS at `sites`, which the instructor has named. `url` is where the server's LTI addresses begin."""
    if not re.fullmatch(r"[!-~]*", token):
        raise LtiError("the registration token cannot be read")
    bearer = {"Authorization": f"Bearer {token}"} if token else {}
    configuration = call(sites, configuration_url, bearer).read(_Configuration, "the LMS's configuration")
    # The LMS's token works once, so all that can be checked is checked before it is spent.
    origins = configuration.platform(sites, "unknown").origins
    body = json.dumps(_description(title, url, configuration.product == "canvas"))
    reply = call(origins, configuration.registration_endpoint, {**bearer, "Content-Type": "application/json"}, body)
    registered = reply.read(_Registered, "the registration")
    return configuration.platform(sites, registered.client_id)
