"""`grader serve`: the self-check in a browser."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from contextlib import closing, nullcontext
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from fastapi import FastAPI

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.course import Course, load_course
from grader.classroom.course.fingerprints import changed_numbers
from grader.classroom.scoring.attempts import zone_warning
from grader.classroom.scoring.rulings import Rulings
from grader.classroom.submissions.database import Database, snapshot
from grader.classroom.submissions.members import cohorts
from grader.cli.output import note, say, table, warn
from grader.errors import GraderError
from grader.files import Stamp, noting_reads
from grader.web import network
from grader.web.app import create_app
from grader.web.course_service import CourseService, check_database
from grader.web.links import write_links
from grader.web.preparing import prepare
from grader.web.reloading import Reloader, rehearse
from grader.web.site import INSTRUCTOR, Site
from grader.web.worker import Worker

_HEAD_START_SECONDS = 10


def _with_links(course: Course, database: Path) -> Course:
    """Raises if the database was made for other numbers, before it is changed or the record has taken these."""
    if not database.exists():
        return course
    with closing(snapshot(str(database))) as store:
        check_database(course, store)
        return course.with_links(store.linked)


def _open(course: Course, database: Path) -> Database:
    """The record may refuse these numbers, and then no database is made for them."""
    for assignment in course.assignments.values():
        if changed := changed_numbers(assignment):
            raise GraderError(changed)
    return Database(database)


def _advise(course: Course, lti: bool) -> None:
    assignments = course.assignments.values()
    warn(course.warnings)
    if course.roster or lti:
        warn(course.roster.warnings if course.roster else [])
        if any(each.seed is None for each in assignments):
            note("There is no seed, so every student has the nominal givens.")
        warn(dict.fromkeys(line for each in assignments for line in (*Rulings(each).warnings, *_laxities(each))))
    elif not course.single:
        warn(["there is no roster, so nobody has a personal link; name one in the course's file"])
    elif course.single.seed is not None:
        warn(["there is no roster, so this is practice, with no worked solution; for personal links, add --roster"])


def _laxities(assignment: Assignment) -> Iterator[str]:
    rules = assignment.self_check
    if not (rules.attempts or rules.attempts_per_problem or rules.feedback == "none" or assignment.attempt == "first"):
        yield (
            f"{assignment.path}: there is no limit on attempts, so a student can guess until an answer is correct; "
            "set `attempts_per_problem` under [self_check]"
        )
    if assignment.name and assignment.deadline and not assignment.late_penalty and rules.solution != "deadline":
        yield f"{assignment.path}: work after the due date gets full marks; set a `late_penalty` if it should not"
    if assignment.name and assignment.deadline and not assignment.deadline.tzinfo:
        yield zone_warning(assignment, assignment.deadline)


def _announce(service: CourseService, url: str, local_url: str, lti: bool) -> None:
    links, warnings = write_links(service, url)
    warn(warnings)
    if not lti and cohorts(service.database):
        warn([f"{service.database.path}: students have come from an LMS, and cannot now; for them, add --lti"])
    private = f"{url}/{INSTRUCTOR}/{service.database.instructor_token}"
    rows = [
        ("Practice" if service.is_open_to_all else "Address", f"{url}/"),
        *[("Listening at", f"{local_url}/")] * (url != local_url),
        *[("Students' links", str(links))] * bool(links),
        ("Instructor's private link", private),
        *[("LMS page", f"{private}/lms")] * lti,
        ("Database", str(service.database.path)),
    ]
    say(f"{service.course.title}\n\n{table(rows, '  ')}\n\nPress Ctrl+C to stop.")
    sys.stdout.flush()


def _reloaded(service: CourseService, worker: Worker, url: str, edited: Course) -> None:
    prepare(service, worker)
    _advise(edited, service.has_lms)
    warn(write_links(service, url)[1])
    note(f"Read again: {', '.join(each.path.name for each in edited.assignments.values())}.")


def _rehearse_classes(service: CourseService) -> None:
    """An LMS may add a student at any time, so one whose numbers have no answer does not stop a restart."""
    for assignment in service.course.assignments.values():
        try:
            warn([warning for each in service.for_classes(assignment) for warning in rehearse(each)])
        except GraderError as error:
            warn([f"{assignment.path} cannot be marked for everybody who came from the LMS:\n{error}"])


def _lti_pages(url: str) -> Callable[[FastAPI, Site], None]:
    if not (find_spec("jwt") and find_spec("cryptography")):
        raise GraderError('--lti needs a further package; install it with: pip install "PyJWT[crypto]"')
    from grader.web.lti import add_lti
    from grader.web.lti.platforms import LtiError, origin

    try:
        origin(url)
    except LtiError:
        raise GraderError("--lti needs HTTPS; give the address of your proxy, as in --public-url https://…") from None
    return add_lti


def run(
    spec: Path,
    seed: str | None,
    roster: Path | None,
    host: str,
    port: int,
    database: Path | None,
    public_url: str | None,
    proxies: Sequence[str],
    lti: bool = False,
) -> None:
    public_url = None if public_url is None else network.checked_url(public_url)
    network.check_proxies(proxies)
    extra = _lti_pages(public_url or f"http://{f'[{host}]' if ':' in host else host}") if lti else None
    load, read = partial(load_course, spec, seed, roster), dict[Path, Stamp]()
    with noting_reads(read):
        course = load()
        database = database or course.path.with_suffix(".sqlite")
        course = _with_links(course, database)
        for assignment in course.assignments.values():
            warn(rehearse(assignment))
    _advise(course, lti)
    with network.listen(host, port) as listener, closing(_open(course, database)) as store:
        service = CourseService(course, store, warn=warn)
        local_url = network.local_url(listener)
        url = public_url or local_url
        app = create_app(service, network.path_prefix(url), public_url=url, extra=extra)
        _rehearse_classes(service)
        with closing(worker := app.state.worker):
            # Students who came at once would each have their stored work marked alone, which is far slower.
            wait([prepare(service, worker)], _HEAD_START_SECONDS)
            worker.submit(_announce, service, url, local_url, lti).result()
            with (
                Reloader(service, load, read, partial(_reloaded, service, worker, url)).running(worker),
                app.state.lti.courier.running() if lti else nullcontext(),
            ):
                network.run_server(app, listener, proxies)
