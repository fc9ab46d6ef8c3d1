"""`grader preview`: the author's page."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from grader.classroom.course.loading import file_and_name
from grader.cli.output import say
from grader.errors import GraderError
from grader.web import network
from grader.web.preview import Preview, create_app


def run(spec: Path, port: int) -> None:
    if not file_and_name(spec)[0].is_file():
        raise GraderError(f"{spec}: there is no such file; check the name, or start a problem with `grader new DIR`")
    with network.listen("127.0.0.1", port) as listener:
        url = f"{network.local_url(listener)}/"
        say(f"The preview of {spec} is at {url}\nIt renews when you save. Press Ctrl+C to stop.")
        sys.stdout.flush()
        if sys.stdout.isatty():
            click.launch(url)
        network.run_server(create_app(Preview(spec)), listener, ())
