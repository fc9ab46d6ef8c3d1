"""The only place where the server calls out. Each call is held to an LMS's own addresses, a time and a size."""

from __future__ import annotations

import json
import re
import socket
import threading
from collections.abc import Mapping
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urljoin, urlsplit

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from grader import __version__
from grader.web.lti.platforms import LtiError, hold, origin

SECONDS = 20.0
MAX_REPLY_MB = 10
_MAX_REDIRECTS = 3


class Unavailable(LtiError):
    """The LMS could not be reached, took too long or gave no access. What was sent may have arrived all the same."""


class Message(BaseModel):
    """JSON from an LMS, where an id may be a number, and "nothing" may be null or PHP's empty array."""

    model_config = ConfigDict(coerce_numbers_to_str=True, str_max_length=8000)

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, data: Any) -> Any:
        return {key: each for key, each in data.items() if each not in (None, [])} if isinstance(data, dict) else data


M = TypeVar("M", bound=Message)


def parsed(kind: type[M], data: object, what: str) -> M:
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        place = ".".join(str(part).rpartition("/")[2] for part in error.errors()[0]["loc"])
        raise LtiError(f"{what} has no usable `{place}`" if place else f"{what} is not a JSON object") from None


class Reply(NamedTuple):
    url: str
    status: int
    location: str
    links: str
    body: bytes

    @property
    def is_ok(self) -> bool:
        return 200 <= self.status < 300

    @property
    def complaint(self) -> str:
        words = " ".join(re.sub(r"<[^<>]*>", " ", self.body[:2000].decode(errors="replace")).split())
        return f"{origin(self.url)} answered {self.status}" + f": {words[:300]}" * bool(words)

    @property
    def next_page(self) -> str:
        found = re.search(r"""<([^<>]*)>[^<,]*;\s*rel\s*=\s*["']?next\b""", self.links, re.IGNORECASE)
        return _joined(self.url, found[1]) if found else ""

    def read(self, kind: type[M], what: str) -> M:
        if not self.is_ok:
            raise LtiError(f"cannot get {what}: {self.complaint}")
        try:
            return parsed(kind, json.loads(self.body), what)
        except (ValueError, RecursionError):
            raise LtiError(f"{what} from {origin(self.url)} is not JSON") from None


def _joined(base: str, url: str) -> str:
    return url if "//" in url else urljoin(base, url)


def call(origins: tuple[str, ...], url: str, headers: Mapping[str, str], body: str | None = None) -> Reply:
    """A GET, whose redirects are followed, or with a body a POST."""
    for _ in range(_MAX_REDIRECTS + 1):
        hold(url, origins)
        reply = _exchange(url, headers, body)
        if body is not None or reply.status // 100 != 3 or not reply.location:
            return reply
        url = _joined(url, reply.location)
    raise LtiError(f"{origin(url)} redirects more than {_MAX_REDIRECTS} times")


def _exchange(url: str, headers: Mapping[str, str], body: str | None) -> Reply:
    parts, limit, late = urlsplit(url), MAX_REPLY_MB * 1_000_000, threading.Event()
    path = (parts.path or "/") + f"?{parts.query}" * bool(parts.query)
    headers = {"User-Agent": f"stress-grader/{__version__}", "Accept": "application/json", **headers}

    def hang_up(line: socket.socket) -> None:
        late.set()
        with suppress(OSError):
            line.shutdown(socket.SHUT_RDWR)

    try:
        kind = HTTPSConnection if parts.scheme == "https" else HTTPConnection
        with closing(kind(parts.netloc, timeout=SECONDS)) as connection:
            connection.connect()
            # A socket's own timeout starts again with each byte.
            timer = threading.Timer(SECONDS, hang_up, [connection.sock])
            timer.daemon = True
            timer.start()
            try:
                connection.request("GET" if body is None else "POST", path, body and body.encode(), headers)
                response = connection.getresponse()
                content = response.read(limit + 1)
            finally:
                timer.cancel()
    except TimeoutError:
        late.set()
    except (OSError, HTTPException, ValueError) as error:
        if not late.is_set():
            cause = getattr(error, "strerror", None) or type(error).__name__
            raise Unavailable(f"cannot reach {origin(url)}: {cause}") from None
    if late.is_set():
        raise Unavailable(f"{origin(url)} did not answer within {SECONDS:g} s")
    if len(content) > limit:
        raise LtiError(f"the answer from {origin(url)} is over the limit of {MAX_REPLY_MB} MB")
    return Reply(url, response.status, response.getheader("Location", ""), response.getheader("Link", ""), content)
