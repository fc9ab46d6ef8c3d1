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


def main() -> None:
    # Each student's matrices are tiny, so more threads only take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # A Windows console may lack σ or →, which must not cost the result.
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="grader")
    except GraderError as error:
        from grader.cli.output import complain

        complain(error)
        sys.exit(2)
