"""A real `grader serve`, on a free port of the loopback interface."""

import csv
import re
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

import uvicorn

from grader.web.app import create_app
from grader.web.network import listen, local_url
from tests.support import ROOT

LONGEST_LIFE_SECONDS = 240


class Server(NamedTuple):
    process: subprocess.Popen
    printed: str
    url: str
    links: dict[str, str]


@contextmanager
def serving(spec, *options):
    """Standard error goes to `server.log` beside the spec."""
    command = [sys.executable, "-m", "grader", "serve", str(spec), "--port", "0", *options]
    log = spec.with_name("server.log")
    with (
        log.open("w") as errors,
        subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=errors, text=True) as process,
    ):
        watchdog = threading.Timer(LONGEST_LIFE_SECONDS, process.kill)
        watchdog.start()
        try:
            printed = ""
            while "Ctrl+C" not in printed:
                line = process.stdout.readline()
                assert line, log.read_text()
                printed += line
            table = spec.with_name(f"{spec.stem}-links.csv")
            rows = csv.DictReader(table.read_text("utf-8-sig").splitlines()) if table.exists() else ()
            url = re.search(r"http://127\.0\.0\.1:\d+", printed)[0]
            yield Server(process, printed, url, {row["id"]: row["link"] for row in rows})
        finally:
            watchdog.cancel()
            process.kill()


@contextmanager
def in_a_thread(service, make_app=lambda service, url: create_app(service)):
    """Gives the address of a server in this process, whose clock a test can set."""
    with listen("127.0.0.1", 0) as listener:
        url = local_url(listener)
        server = uvicorn.Server(uvicorn.Config(make_app(service, url), log_level="warning", ws="none", lifespan="off"))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield url
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def another_site(page):
    """Gives the address of this page, on a port of its own and so of another origin."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(page.encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()
