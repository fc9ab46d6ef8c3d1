"""The command line. This module declares the commands; each one's work is in a module that is imported when used."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from grader.errors import GraderError

app = typer.Typer(
    help="Grades mechanics and machine-design homework from a short problem spec.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Spec = Annotated[Path, typer.Argument(metavar="SPEC", help="A .prob file, or an assignment's .toml file.")]
Seed = Annotated[str | None, typer.Option(metavar="TEXT", help="Gives each student their own numbers.")]
Student = Annotated[str | None, typer.Option(metavar="ID", help="Whose numbers to use, with a seed.")]
Roster = Annotated[Path | None, typer.Option(metavar="FILE", help="The class list, or your gradebook's export.")]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        from grader import __version__

        print(f"stress-grader {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_print_version)] = False,
) -> None:
    pass


@app.command("solve")
def _solve(
    spec: Spec,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help='Change a given: d=1.25, or "d=30 mm".')
    ] = None,
    seed: Seed = None,
    student: Student = None,
    as_json: Json = False,
) -> None:
    """Print the reference answers."""
    from grader.cli.solve import run

    run(spec, settings or [], seed, student, as_json)


@app.command("verify")
def _verify(specs: Annotated[list[Path], typer.Argument(metavar="SPEC...", help="Specs or assignments.")]) -> None:
    """Review whether problems are fit to assign."""
    from grader.cli.verify import run

    raise typer.Exit(run(specs))


@app.command("grade")
def _grade(
    spec: Spec,
    submissions: Annotated[
        list[Path], typer.Argument(metavar="SUBMISSIONS...", help="Tables, LMS exports, folders or zips of answers.")
    ],
    seed: Seed = None,
    roster: Roster = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write scores, feedback and reports here.")] = None,
    as_json: Json = False,
) -> None:
    """Grade a class."""
    from grader.cli.grade import run

    run(spec, submissions, seed, roster, out, as_json)


@app.command("check")
def _check(
    spec: Spec,
    answers: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME=ANSWER]...", help='Such as "By=460 lbf". With none, you are asked for each.'),
    ] = None,
    seed: Seed = None,
    student: Student = None,
    as_json: Json = False,
) -> None:
    """Check one student's answers, without showing the right ones."""
    from grader.cli.check import run

    run(spec, answers or [], seed, student, as_json)


@app.command("explain")
def _explain(
    spec: Spec,
    seed: Seed = None,
    student: Student = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a web page, with the drawings.")] = None,
) -> None:
    """Print the worked solution."""
    from grader.cli.explain import run

    run(spec, seed, student, out)


@app.command("handout")
def _handout(
    spec: Spec,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets the folders students/ and instructor/.")],
    seed: Seed = None,
    roster: Roster = None,
) -> None:
    """Write each student's sheet and answer template, and the key."""
    from grader.cli.handout import run

    run(spec, seed, roster, out)


@app.command("serve")
def _serve(
    spec: Spec,
    seed: Seed = None,
    roster: Roster = None,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="NUMBER", min=0, max=65535, help="0 takes any free port.")] = 8000,
    database: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where attempts are kept; SPEC's name with .sqlite by default.")
    ] = None,
    public_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The address at which a proxy offers this server.")
    ] = None,
    proxies: Annotated[
        list[str] | None,
        typer.Option("--trusted-proxy", metavar="ADDRESS", help="A proxy whose X-Forwarded-For is believed."),
    ] = None,
) -> None:
    """Let students check their answers in a browser."""
    from grader.cli.serve import run

    run(spec, seed, roster, host, port, database, public_url, proxies or [])


@app.command("new")
def _new(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put it.")]) -> None:
    """Write a working starter assignment."""
    from grader.cli.new import run

    run(folder)


def main() -> None:
    # Each student's matrices are tiny, so more threads only take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # A Windows console may lack σ or →, which must not cost the result.
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="grader")
    except (GraderError, OSError) as error:
        from grader.cli.output import complain

        # A path that the system refuses even to look at, such as one too long, is bad input too.
        complain(error if isinstance(error, GraderError) else GraderError(str(error)))
        sys.exit(2)
