"""Connections to the server, below HTTP's requests."""

import asyncio
import socket
import threading
from contextlib import suppress

import pytest
import uvicorn
from fastapi import FastAPI

from grader.web import network

REQUEST = b"GET / HTTP/1.1\r\nHost: here\r\n\r\n"
ALLOWED_SECONDS = 0.2


@pytest.fixture
def connection(monkeypatch):
    """To a server that takes longer to answer than headers are allowed."""
    app, servers = FastAPI(), []

    @app.get("/")
    async def slow():
        await asyncio.sleep(2 * ALLOWED_SECONDS)
        return "done"

    class Server(uvicorn.Server):
        def run(self, sockets):
            servers.append(self)
            super().run(sockets)

    monkeypatch.setattr(uvicorn, "Server", Server)
    monkeypatch.setattr(network, "ARRIVAL_SECONDS", ALLOWED_SECONDS)
    with network.listen("127.0.0.1", 0) as listener, socket.create_connection(listener.getsockname(), 20) as client:

        def start(first):
            client.sendall(first)
            thread.start()
            return client

        thread = threading.Thread(target=network.run_server, args=(app, listener, []))
        yield start
        servers[0].should_exit = True
        thread.join()


def dripped_until_closed(client):
    """What the server sent, while it got a byte more of a header at each pause."""
    received = b""
    client.settimeout(ALLOWED_SECONDS / 4)
    for _ in range(400):
        try:
            if not (chunk := client.recv(4096)):
                return received
            received += chunk
        except TimeoutError:
            with suppress(ConnectionError):
                client.sendall(b"x")
        except ConnectionError:
            return received
    pytest.fail("the connection was kept open")


def test_a_connection_that_sends_nothing_is_closed(connection):
    assert connection(b"").recv(4096) == b""


def test_headers_that_never_end_are_cut_off(connection):
    assert dripped_until_closed(connection(b"GET / HTTP/1.1\r\nHost: ")) == b""


def test_a_slow_answer_is_sent_whole_and_the_next_headers_are_timed_too(connection):
    assert dripped_until_closed(connection(REQUEST + b"GET / HTTP/1.1\r\nHost: ")).endswith(b'"done"')


def test_small_responses_are_not_held_back():
    with (
        network.listen("127.0.0.1", 0) as listener,
        socket.create_connection(listener.getsockname()),
        listener.accept()[0] as accepted,
    ):
        assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
