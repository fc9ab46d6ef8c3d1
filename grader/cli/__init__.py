"""The command line. This module declares the commands; each one's work is in a module that is imported when used."""

from __future__ import annotations

import gc
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click
from click import Argument, Option

from grader import __version__
from grader.errors import GraderError

_PATH = click.Path(path_type=Path)
_SPEC = Argument(["spec"], type=_PATH)
_SEED = Option(["--seed"], help="Gives each student their own numbers.")
_STUDENT = Option(["--student"], metavar="ID", help="Whose numbers to use, with a seed.")
_ROSTER = Option(["--roster"], type=_PATH, metavar="FILE", help="The class list, or your gradebook's export.")
_VARIANT = Option(["--variant"], metavar="CODE", help="The version code of a question from `grader export`.")
_JSON = Option(["--json", "as_json"], is_flag=True, help="Print only JSON on standard output.")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, message="stress-grader %(version)s")
def _grader() -> None:
    """Grades mechanics and machine-design homework from a short problem spec.

    SPEC is a .prob file, or an assignment's .toml file. `serve`, `grade` and `verify` also take a course's file, and
    every command takes one assignment of it, as in course.toml:hw1.
    """


def _command(name: str, help: str, *parameters: click.Parameter) -> None:
    """The module of the same name has a `run` that takes these parameters, and may give an exit status."""

    def run(**arguments: Any) -> None:
        sys.exit(import_module(f"{__name__}.{name}").run(**arguments) or 0)

    _grader.add_command(click.Command(name, callback=run, params=list(parameters), help=help))


_command(
    "new",
    "Write a working starter assignment.",
    Argument(["folder"], type=_PATH, metavar="DIR"),
    Option(["--course"], is_flag=True, help="Write a course of two assignments."),
)
_command(
    "solve",
    "Print the reference answers.",
    _SPEC,
    Option(["--set", "settings"], multiple=True, metavar="NAME=VALUE", help='Change a given: d=1.25, or "d=30 mm".'),
    _SEED,
    _STUDENT,
    _VARIANT,
    _JSON,
)
_command(
    "verify",
    "Review whether problems are fit to assign.",
    Argument(["specs"], nargs=-1, required=True, type=_PATH, metavar="SPEC..."),
)
_command(
    "preview",
    "Show the sheet, answers, solution and warnings in a browser, renewed as you save.",
    _SPEC,
    Option(["--port"], type=click.IntRange(0, 65535), default=0, help="By default, any free port."),
)
_command(
    "grade",
    "Mark a class's submissions.\n\nSUBMISSIONS are tables, LMS exports, folders or zips, or the server's database.",
    _SPEC,
    Argument(["paths"], nargs=-1, required=True, type=_PATH, metavar="SUBMISSIONS..."),
    _SEED,
    _ROSTER,
    Option(["--out"], type=_PATH, metavar="DIR", help="Write scores, feedback and the class report here."),
    Option(["--regrade"], multiple=True, metavar="PROBLEM", help="Mark an edited problem as it is now."),
    Option(["--keep-better"], multiple=True, metavar="PROBLEM", help="Give the better of its old and new marks."),
    _JSON,
)
_command(
    "check",
    'Check a student\'s answers without showing the right ones.\n\nGive them as "By=460 lbf", or be asked for each.',
    _SPEC,
    Argument(["arguments"], nargs=-1, metavar="[NAME=ANSWER]..."),
    _SEED,
    _STUDENT,
    _JSON,
)
_command(
    "explain",
    "Print the worked solution.",
    _SPEC,
    _SEED,
    _STUDENT,
    _VARIANT,
    Option(["--out"], type=_PATH, metavar="FILE", help="Write a web page, with the drawings."),
)
_command(
    "handout",
    "Write each student's sheet and answer template, and the key.",
    _SPEC,
    _SEED,
    _ROSTER,
    Option(["--out"], type=_PATH, required=True, metavar="DIR", help="Gets the folders students/ and instructor/."),
)
_command(
    "export",
    "Write a question bank for Moodle or Canvas, which needs no server.",
    _SPEC,
    Option(["--format"], type=click.Choice(["moodle", "qti"]), required=True, help="Canvas takes qti."),
    Option(["--variants"], type=click.IntRange(1, 500), required=True, metavar="N", help="How many of each problem."),
    Option(["--seed"], help="Picks other variants. Grading does not need it."),
    Option(["--out"], type=_PATH, required=True, metavar="FILE", help="An .xml file for Moodle, or a .zip for Canvas."),
)
_command(
    "serve",
    "Let students check their answers in a browser.",
    _SPEC,
    _SEED,
    _ROSTER,
    Option(["--host"], default="127.0.0.1", show_default=True, metavar="ADDRESS", help="Where to listen."),
    Option(["--port"], type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes any free port."),
    Option(["--database"], type=_PATH, metavar="FILE", help="Where attempts are kept; by default, beside SPEC."),
    Option(["--public-url"], metavar="URL", help="The address at which a proxy offers this server."),
    Option(["--trusted-proxy", "proxies"], multiple=True, metavar="ADDRESS", help="Believe its X-Forwarded-For."),
    Option(["--lti"], is_flag=True, help="Let an LMS open the assignments, and send it the scores."),
)


def main() -> None:
    # Each student's matrices are tiny, so more threads only take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and marks make many objects and hardly any cycles, which the collector would look over in vain.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        # A name that the encoding lacks, and that has no plain spelling, must not cost the result.
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        _grader(prog_name="grader")
    except (GraderError, OSError) as error:
        from grader.cli.output import complain

        # A path that the system refuses even to look at, such as one too long, is bad input too.
        complain(error if isinstance(error, GraderError) else GraderError(str(error)))
        sys.exit(2)
    finally:
        gc.freeze()  # or Python looks everything over once more on its way out
