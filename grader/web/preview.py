"""The author's page: a spec as its students will meet it, made again whenever one of its files is saved."""

from __future__ import annotations

import hashlib
import logging
import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar

from fastapi import FastAPI, Request
from fastapi.responses import HTMLResponse, PlainTextResponse
from starlette.middleware.trustedhost import TrustedHostMiddleware

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.loading import load_assignment
from grader.classroom.people.roster import Student
from grader.errors import Diagnostic, GraderError, SpecError
from grader.files import Stamp, note_read, noting_reads, stamp
from grader.language.solution import Solution
from grader.report.handouts import printed_answer, sheet
from grader.report.markup import prompt, text_faults
from grader.report.pages import render
from grader.report.review import verified
from grader.report.worked import worked_solution

T = TypeVar("T")

SEED = "preview"
"""For a spec with no seed of its own."""

_LAST_VARIANT = 9999
_log = logging.getLogger(__name__)


def _tried(job: Callable[[], T], faults: list[Diagnostic]) -> T | None:
    """One part of the page that fails leaves the others standing."""
    try:
        return job()
    except SpecError as error:
        faults += error.diagnostics
    except GraderError as error:
        faults.append(Diagnostic(str(error)))
    except Exception as error:
        _log.exception("error: part of the preview could not be made")
        faults.append(Diagnostic(f"stress-grader itself failed here, and the terminal has the details: {error!r}"))
    return None


class _Version:
    """A spec as it was when it last compiled and its text could be set."""

    def __init__(self, spec: Path) -> None:
        self.assignment = assignment = load_assignment(spec)
        for path in assignment.inputs:
            note_read(path)
        faults = [each for problem in assignment.problems for each in text_faults(problem) if each.severity == "error"]
        if faults:
            raise SpecError(*faults)
        self.students = assignment.roster.students if assignment.seed is not None and assignment.roster else []
        self.last_variant = (len(self.students) or _LAST_VARIANT) * assignment.varies

    @cached_property
    def findings(self) -> list[Diagnostic]:
        found: list[Diagnostic] = []
        for problem in self.assignment.problems:
            if review := _tried(partial(verified, problem), found):
                found += [*review.failures, *review.warnings]
        return found

    def variant(self, number: int) -> tuple[Assignment, Student]:
        """Number 0 has the nominal givens."""
        if number == 0:
            return replace(self.assignment, seed=None), Student("")
        if self.students:
            return self.assignment, self.students[number - 1]
        return replace(self.assignment, seed=self.assignment.seed or SEED), Student(f"variant-{number}")


def _digest(stamps: Mapping[Path, Stamp]) -> str:
    return hashlib.sha256(repr(stamps).encode()).hexdigest()


class Preview:
    """For one thread at a time."""

    def __init__(self, spec: Path) -> None:
        self.spec, self._read = spec, dict[Path, Stamp]()
        self._faults: list[Diagnostic] = []
        self._version: _Version | None = None
        self._stamp = ""

    def stamp(self) -> str:
        """Changes when a file is saved, also one that was looked for and was not there."""
        return _digest({path: stamp(path) for path in self._read})

    def _renew(self) -> None:
        if self.stamp() != self._stamp:
            self._read, self._faults = {}, []
            with noting_reads(self._read):
                self._version = _tried(partial(_Version, self.spec), self._faults) or self._version
            self._stamp = _digest(self._read)

    def page(self, query: Mapping[str, str], nonce: str) -> str:
        self._renew()
        version, faults, parts = self._version, list(self._faults), {}
        if version:
            asked = query.get("variant", "")
            number = min(int(asked[:9]) if asked.isdecimal() else 0, version.last_variant)
            assignment, student = version.variant(number)
            # An old version's findings would point at lines that have moved.
            own = [] if faults else faults
            parts = {"number": number, "last": version.last_variant, "assignment": assignment, "student": student}
            if solutions := _tried(lambda: assignment.solve([student.id]), own):
                parts |= _parts(assignment, student, solutions, query, own)
            own += version.findings
        return render(
            "preview.html",
            title=f"Preview of {self.spec.name}",
            faults=sorted({str(each): each for each in faults}.values(), key=lambda each: each.severity),
            is_stale=bool(self._faults),
            stamp=self._stamp,
            nonce=nonce,
            **parts,
        )


def _parts(
    assignment: Assignment,
    student: Student,
    solutions: list[Solution],
    query: Mapping[str, str],
    faults: list[Diagnostic],
) -> dict[str, object]:
    def answers() -> list[tuple[object, ...]]:
        marks = assignment.mark(solutions, [[query.get(f"try.{key}", "").strip() for key in assignment.keys]])[0]
        own = [solutions[assignment.problems.index(item.problem)] for item in assignment.items]
        return [
            (item, prompt(item.ask, solution), printed_answer(solution, item.ask.name, 0), mark)
            for item, solution, mark in zip(assignment.items, own, marks, strict=True)
        ]

    return {
        "sheet": _tried(lambda: sheet(assignment, solutions, student), faults),
        "answers": _tried(answers, faults),
        "worked": _tried(lambda: list(map(worked_solution, solutions)), faults),
    }


def create_app(preview: Preview) -> FastAPI:
    """Its handlers never wait, so one thread does all the work."""
    app = FastAPI(openapi_url=None)
    # Or another site could point a name of its own at this computer, and read the answers.
    app.add_middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])

    @app.get("/")
    async def page(request: Request) -> HTMLResponse:
        nonce = secrets.token_hex(16)
        policy = (
            f"default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; img-src data:; "
            "font-src data:; connect-src 'self'; form-action 'self'; frame-ancestors 'none'"
        )
        headers = {"Content-Security-Policy": policy, "Cache-Control": "no-store"}
        return HTMLResponse(preview.page(request.query_params, nonce), headers=headers)

    @app.get("/stamp")
    async def latest() -> PlainTextResponse:
        return PlainTextResponse(preview.stamp(), headers={"Cache-Control": "no-store"})

    return app
