"""What every request and response goes through: the size limit, the proxy's path prefix, and the security headers."""

from __future__ import annotations

import asyncio
import base64
import hashlib
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlsplit

from fastapi import HTTPException, Request
from fastapi.responses import HTMLResponse
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from grader.report.pages import render
from grader.web.limits import ARRIVAL_SECONDS, MAX_REQUEST_KB, RateLimit

_UNFRAMED = "frame-ancestors 'none'"
_POLICY = f"default-src 'none'; base-uri 'none'; {_UNFRAMED}"
# A page's address is its password, so it is kept from other sites, from caches and from search engines.
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


@dataclass
class Guard:
    """ASGI middleware. A proxy may pass `prefix` on or take it off. `framers` gives the sites that may frame a page."""

    app: ASGIApp
    prefix: str
    framers: Callable[[], Sequence[str]]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if sites := " ".join(self.framers()):
                    policy = headers["Content-Security-Policy"]
                    headers["Content-Security-Policy"] = policy.replace(_UNFRAMED, f"frame-ancestors {sites}")
            await send(message)

        path = scope.get("path", "")
        if self.prefix and f"{path}/".startswith(f"{self.prefix}/"):
            scope = {**scope, "path": path.removeprefix(self.prefix) or "/"}
        await self.app(scope, receive, send_guarded)


def _source(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def page_response(
    page: str,
    status: int = 200,
    headers: Mapping[str, str] | None = None,
    script: str = "echo.js",
    posts_to: Sequence[str] = ("'self'",),
) -> HTMLResponse:
    """The browser is to run nothing but the page's first style sheet, which is in its head, and that script of ours."""
    style = re.search("<style>(.*?)</style>", page, re.DOTALL)
    assert style
    policy = (
        f"{_POLICY}; style-src {_source(style[1])}; script-src {_source(render(script))}; "
        f"img-src data:; font-src data:; connect-src 'self'; form-action {' '.join(posts_to)}"
    )
    # With no referrer at all, a browser would hide the origin of our own forms too.
    page = page.replace("<head>", '<head>\n<meta name="referrer" content="same-origin">', 1)
    return HTMLResponse(page, status, {**(headers or {}), "Content-Security-Policy": policy})


def admit(limit: RateLimit, key: str) -> None:
    if seconds := math.ceil(limit.wait(key)):
        message = f"Too many requests in a short time. No attempt was used. Wait {seconds} s, then reload this page."
        raise HTTPException(429, message, {"Retry-After": str(seconds)})


def refuse_other_sites(request: Request, public_url: str) -> None:
    """A browser says where a request comes from, in one header or the other. A script sends neither."""
    if request.method != "POST":
        return
    if site := request.headers.get("sec-fetch-site"):
        is_own = site in ("same-origin", "none")
    else:
        origin, hosts = request.headers.get("origin"), (request.headers.get("host"), urlsplit(public_url).netloc)
        is_own = origin is None or origin.partition("://")[2].lower() in [host.lower() for host in hosts if host]
    if not is_own:
        raise HTTPException(403, "This came from a page on another site, so nothing was changed.")


async def posted_form(request: Request) -> dict[str, str]:
    """No more than the limit is ever read."""
    body = bytearray()
    try:
        async with asyncio.timeout(ARRIVAL_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > MAX_REQUEST_KB * 1000:
                    advice = "No attempt was used. Go back, and put one number and its unit in each box."
                    raise HTTPException(413, f"What was sent is over the limit of {MAX_REQUEST_KB} kB. {advice}")
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(408, "The answers did not all arrive. No attempt was used. Send them again.") from None
    return {key: text.strip() for key, text in parse_qsl(body.decode(errors="replace"), keep_blank_values=True)}
