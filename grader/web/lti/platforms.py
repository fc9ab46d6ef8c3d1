"""An LMS that is registered with the server, and which addresses are its own."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from grader.classroom.messages import quoted
from grader.errors import GraderError

# Stricter than any URL parser, so that no two of them can differ on the host, and an origin is safe in a header.
_ADDRESS = re.compile(r"(https?)://([a-z0-9.-]+|\[::1\])(?::(\d{1,5}))?([/?][!-~]{0,2000})?", re.ASCII | re.IGNORECASE)
_LOOPBACK = re.compile(r"localhost|127(\.\d+){3}|\[::1\]")


class LtiError(GraderError):
    """Something that an LMS sent, or failed to send. The message may be shown to whoever asked."""


def origin(url: str) -> str:
    """As a browser writes it. Plain HTTP is only for an LMS on this machine."""
    found = _ADDRESS.fullmatch(url)
    if not found or int(found[3] or 0) > 65535:
        raise LtiError(f"{quoted(url)} is not a web address, such as https://lms.example.edu")
    scheme, host, port = found[1].lower(), found[2].lower(), found[3]
    if scheme == "http" and not _LOOPBACK.fullmatch(host):
        raise LtiError(f"{quoted(url)} must start with https://")
    is_usual = port in (None, "443" if scheme == "https" else "80")
    return f"{scheme}://{host}" if is_usual else f"{scheme}://{host}:{port}"


def sites_in(text: str) -> tuple[str, ...]:
    """The origins of the addresses that somebody typed."""
    words = text.replace(",", " ").split()
    if not words:
        raise LtiError("give the address at which people open the LMS, such as https://lms.example.edu")
    return tuple(dict.fromkeys(origin(word if "://" in word else f"https://{word}") for word in words))


def hold(url: str, origins: tuple[str, ...]) -> None:
    if (own := origin(url)) not in origins:
        raise LtiError(f"{own} is not among this LMS's addresses; if it is one, add it on the server's LMS page")


@dataclass(frozen=True)
class Platform:
    """All hosted Canvas sites share an issuer, so it takes the client id too to name one.

    `sites` are the origins at which people open it, which cannot be told from the rest.
    """

    issuer: str
    client_id: str
    login_url: str
    token_url: str
    keys_url: str
    sites: tuple[str, ...]

    @property
    def key(self) -> str:
        return f"{self.issuer} {self.client_id}"

    @cached_property
    def origins(self) -> tuple[str, ...]:
        """All that the server may call, or send a browser to, for this LMS."""
        return (*self.sites, *map(origin, (self.login_url, self.token_url, self.keys_url)))

    def check(self) -> None:
        for name, value in (("issuer", self.issuer), ("client id", self.client_id)):
            if not re.fullmatch(r"[!-~]{1,255}", value):
                raise LtiError(f"the {name} must be given, with no spaces in it")
        is_local = [bool(_LOOPBACK.match(each.partition("://")[2])) for each in self.origins]
        if any(is_local) and not any(is_local[: len(self.sites)]):
            raise LtiError("an LMS on another machine cannot have an address on this one")
