"""Where the server listens, the address that students are given, and running it."""

from __future__ import annotations

import asyncio
import errno
import ipaddress
import os
import re
import socket
from collections.abc import Sequence
from contextlib import suppress

import uvicorn
from fastapi import FastAPI
from uvicorn.protocols.http.h11_impl import H11Protocol

from grader.errors import GraderError
from grader.web.limits import ARRIVAL_SECONDS

_BACKLOG = 2048
_SHUTDOWN_SECONDS = 10
_PUBLIC_URL = re.compile(r"https?://[\w.:\[\]-]+(?:/(?!\.)[\w.~-]+)*", re.ASCII | re.IGNORECASE)


def checked_url(text: str) -> str:
    """Without a slash at its end."""
    if not _PUBLIC_URL.fullmatch(url := text.strip().rstrip("/")):
        raise GraderError(f"--public-url: `{text}` is not a plain web address, such as https://me.example.edu/hw4")
    return url


def path_prefix(url: str) -> str:
    return "".join(f"/{part}" for part in url.split("/")[3:])


def check_proxies(addresses: Sequence[str]) -> None:
    for address in addresses:
        try:
            ipaddress.ip_network(address)
        except ValueError:
            example = "such as 127.0.0.1 or 192.0.2.0/24"
            raise GraderError(f"--trusted-proxy: `{address}` is not an IP address or a network, {example}") from None


def listen(host: str, port: int) -> socket.socket:
    """From here on connections wait their turn, so the address can be printed before the server runs."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # An empty host would mean every network.
    if not host.strip():
        raise GraderError("--host is empty; give an address of this machine, or leave it out")
    try:
        listener = socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            raise GraderError(f"port {port} is in use; stop what is using it, or choose another with --port") from None
        if code == errno.EACCES:
            raise GraderError(f"cannot use port {port}: {os.strerror(code)}; choose one above 1023") from None
        raise GraderError(f"cannot listen on `{host}`; give --host an address of this machine") from None
    # Connections inherit this. Without it a response's body waits some 40 ms for its head to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def local_url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


class _TimedProtocol(H11Protocol):
    """Closes a connection on which the next request's headers are overdue. uvicorn would wait for them for ever."""

    _timer: asyncio.TimerHandle

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._timer = self.loop.call_later(ARRIVAL_SECONDS, self._close_if_waiting)

    def on_response_complete(self) -> None:
        self._timer.cancel()
        self._timer = self.loop.call_later(ARRIVAL_SECONDS, self._close_if_waiting)
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def _close_if_waiting(self) -> None:
        if self.cycle is None or self.cycle.response_complete:
            self.transport.close()


def run_server(app: FastAPI, listener: socket.socket, proxies: Sequence[str]) -> None:
    """Until it is interrupted. There is no access log, since every address holds a token."""
    config = uvicorn.Config(
        app,
        access_log=False,
        log_level="warning",
        server_header=False,
        http=_TimedProtocol,
        ws="none",
        lifespan="off",
        backlog=_BACKLOG,
        proxy_headers=bool(proxies),
        forwarded_allow_ips=list(proxies),
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
