"""The answer to an LMS that has asked a teacher to pick assignments."""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from datetime import datetime

from grader.classroom.course.assignment import Assignment
from grader.web.lti.keys import ToolKey
from grader.web.lti.launches import CLAIM, DEEP_LINKING, Launch
from grader.web.lti.platforms import Platform


def _item(name: str, assignment: Assignment, url: str) -> dict[str, object]:
    """A copy of the course gives the link another id, but keeps its custom parameters."""
    item = {"type": "ltiResourceLink", "title": assignment.title, "url": url, "custom": {"assignment": name}}
    column = {"lineItem": {"label": assignment.title, "scoreMaximum": assignment.max_score, "resourceId": name}}
    due = {"submission": {"endDateTime": assignment.deadline.isoformat()}} if assignment.deadline else {}
    return {**item, **(column if assignment.max_score else {}), **due}


def deep_links(
    chosen: Mapping[str, Assignment], url: str, platform: Platform, launch: Launch, key: ToolKey, now: datetime
) -> str:
    assert launch.choosing
    claims = {
        "iss": platform.client_id,
        "aud": platform.issuer,
        "nonce": secrets.token_hex(16),
        f"{CLAIM}message_type": "LtiDeepLinkingResponse",
        f"{CLAIM}version": launch.version,
        f"{CLAIM}deployment_id": launch.deployment,
        f"{DEEP_LINKING}content_items": [_item(name, each, url) for name, each in chosen.items()],
    }
    data = {} if launch.choosing.data is None else {f"{DEEP_LINKING}data": launch.choosing.data}
    return key.sign(claims | data, now)
