"""The students' addresses."""

import asyncio
import logging
import re
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import NamedTuple
from urllib.parse import quote

from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import JSONResponse, RedirectResponse, Response

from grader.classroom.course.assignment import Assignment
from grader.classroom.submissions.database import Kind
from grader.classroom.submissions.schema import new_token
from grader.errors import GraderError
from grader.language.solution import Solution
from grader.report.opening import is_past
from grader.report.pages import render
from grader.web import changes, views
from grader.web.guard import page_response, posted_form
from grader.web.intake import Intake
from grader.web.limits import RateLimit
from grader.web.people import Person, practising
from grader.web.practice import Practice, practice
from grader.web.service import AssignmentService, Outcome
from grader.web.site import STUDENT, Site

_PRACTICE, _FRESH = "p", "n"
_PRACTICE_KINDS: dict[str, Kind] = {_PRACTICE: "practice", _FRESH: "fresh"}
_DRAFT_SECONDS = 1
_NOT_STORED = "The server could not store these answers, so no attempt was used. Try again, or tell your instructor."
_OUTDATED = (
    "A problem has changed since you opened this page, so these answers were not stored and no attempt was used. "
    "Check them against the problem below, and submit again."
)
_REFUSALS: dict[Outcome, tuple[int, str]] = {
    "empty": (422, "There is no answer to submit. No attempt was used."),
    "unreadable": (422, "An answer could not be read. Correct it below and submit again. No attempt was used."),
    "several": (422, "Submit one problem at a time. No attempt was used."),
    "closed": (409, "These answers were not stored, as no more attempts are taken."),
    "waiting": (429, "It is too soon for another try, so no attempt was used. Your answers are kept below."),
}
_log = logging.getLogger(__name__)


class _Visit(NamedTuple):
    """A request about one assignment. `form` has the boxes that were posted, by key."""

    service: AssignmentService
    person: Person
    links: views.Links
    now: datetime
    form: dict[str, str]
    posted: dict[str, str]

    @property
    def typed(self) -> tuple[str, ...]:
        return tuple(self.form.get(key, "") for key in self.service.assignment.keys)


class _Pages:
    def __init__(self, site: Site) -> None:
        self.site, self.limits = site, site.limits
        self._saving, self._intake = False, Intake(site.worker, site.service.database)

    def _person(self, request: Request, limit: RateLimit) -> Person:
        site, door, token = self.site, request.path_params["door"], request.path_params["token"]
        if door == STUDENT:
            return site.person(request, limit, "student")
        site.admit_stranger(request)
        if not site.service.is_open_to_all or door not in _PRACTICE_KINDS or not re.fullmatch("[0-9a-f]{32}", token):
            raise HTTPException(404)
        return site.admitted(request, practising(token, _PRACTICE_KINDS[door]), limit)

    def _home(self, request: Request) -> str:
        return f"{self.site.prefix}/{request.path_params['door']}/{request.path_params['token']}"

    async def _visit(self, request: Request, limit: RateLimit) -> _Visit:
        site, person, name = self.site, self._person(request, limit), request.path_params.get("name", "")
        posted = await posted_form(request) if request.method == "POST" else {}
        now = site.service.clock()

        def reach() -> AssignmentService:
            if not (service := site.service.opened(now, person.cohort).get(name)):
                raise HTTPException(404)
            if limit is not self.limits.echoes:
                service.expect(person)
            return service

        service = await site.work(reach)
        assignment, home = service.assignment, self._home(request)
        links = views.Links(views.address(home, name), f"{site.prefix}/{_FRESH}" * assignment.varies, home * bool(name))
        return _Visit(
            service, person, links, now, {key: posted[key] for key in assignment.keys if key in posted}, posted
        )

    async def _typing(self, request: Request, limit: RateLimit) -> _Visit:
        """Whatever is posted is kept as a draft, and is on disk a moment later."""
        visit = await self._visit(request, limit)
        await self.site.work(visit.service.keep_draft, visit.person, visit.form)
        if not self._saving:
            self._saving = True
            asyncio.get_running_loop().call_later(_DRAFT_SECONDS, self.site.worker.submit, self._save_drafts)
        return visit

    def _save_drafts(self) -> None:
        self._saving = False
        try:
            self.site.service.database.save_drafts()
        except GraderError as error:
            _log.error("error: %s", error)

    async def _page(self, visit: _Visit, status: int = 200, notice: str = "") -> Response:
        typed = visit.typed if visit.form else None
        page = await self.site.work(
            views.answer_page, visit.service, visit.person, visit.links, visit.now, typed, notice
        )
        return page_response(page, status)

    async def start(self, request: Request) -> Response:
        """Starts a practice. Nothing is stored until its first attempt."""
        site = self.site
        site.admit_stranger(request)
        if not site.service.is_open_to_all:
            message = "Open the personal link that your instructor gave you."
            return page_response(render("notice.html", title=site.service.course.title, message=message))
        door = _FRESH if request.scope["path"] == f"/{_FRESH}" else _PRACTICE
        return RedirectResponse(f"{site.prefix}/{door}/{new_token()}", 303)

    async def home(self, request: Request) -> Response:
        service = self.site.service
        if service.course.single:
            return await self.show(request)
        person = self._person(request, self.limits.pages)
        # After a restart each assignment may need marking, and others' requests are to go in between.
        for each in (await self.site.work(service.opened, service.clock(), person.cohort)).values():
            await self.site.work(each.expect, person)
            await self.site.work(each.result, person)
        page = await self.site.work(views.course_page, service, person, self._home(request), service.clock())
        return page_response(page)

    async def show(self, request: Request) -> Response:
        notice = "These answers were already stored, so no further attempt was used."
        visit = await self._visit(request, self.limits.pages)
        return await self._page(visit, notice=notice if "again" in request.query_params else "")

    async def submit(self, request: Request) -> Response:
        visit, problem = await self._typing(request, self.limits.attempts), request.query_params.get("problem", "")
        if await self.site.work(changes.is_outdated, visit.service, visit.posted, problem):
            return await self._page(visit, 409, _OUTDATED)
        try:
            outcome = await self._intake.take(
                partial(visit.service.submit, visit.person, visit.typed, visit.now, problem)
            )
        except GraderError as error:
            _log.error("error: %s", error)
            return await self._page(visit, 503, _NOT_STORED)
        if outcome in _REFUSALS:
            return await self._page(visit, *_REFUSALS[outcome])
        place = "?again" if outcome == "unchanged" else f"#standing-{quote(problem, safe='')}" * bool(problem)
        return RedirectResponse(visit.links.own + place, 303)

    async def read(self, request: Request) -> Response:
        """The echo for a browser without JavaScript."""
        visit = await self._typing(request, self.limits.pages)
        return await self._page(visit, notice="These answers are not submitted yet.")

    async def echo(self, request: Request) -> Response:
        visit = await self._typing(request, self.limits.echoes)
        return await self._echoes(visit.service.assignment, visit)

    async def _echoes(self, assignment: Assignment, visit: _Visit) -> Response:
        echoes = await self.site.work(
            views.echoes, assignment, tuple(visit.form.get(key, "") for key in assignment.keys)
        )
        return JSONResponse({key: echo._asdict() for key, echo in zip(assignment.keys, echoes, strict=True)})

    async def solution(self, request: Request) -> Response:
        return await self._worked(await self._visit(request, self.limits.pages))

    async def _worked(self, visit: _Visit, practice: Sequence[Solution] = ()) -> Response:
        if (page := await self.site.work(views.worked_page, visit.service, visit.person, visit.now, practice)) is None:
            raise HTTPException(403, "The worked solution is not open.")
        return page_response(page)

    async def _practice(self, request: Request, limit: RateLimit) -> tuple[_Visit, int, Practice]:
        visit, number = await self._visit(request, limit), request.path_params["number"]
        if not re.fullmatch("[0-9]{1,6}", number):
            raise HTTPException(404)

        def draw() -> Practice:
            if not is_past(visit.service.rulings.due(visit.person.id), visit.now):
                raise HTTPException(403, "Practice opens after your due date.")
            return practice(visit.service.assignment, self.site.service.all_assignments, f"{visit.person.id} {number}")

        return visit, int(number), await self.site.work(draw)

    async def practise(self, request: Request) -> Response:
        limit = self.limits.attempts if request.method == "POST" else self.limits.pages
        (service, person, links, now, form, _), number, drawn = await self._practice(request, limit)
        return page_response(
            await self.site.work(views.practice_page, service, person, links, now, number, drawn, form)
        )

    async def practice_echo(self, request: Request) -> Response:
        visit, _, (sheet, _) = await self._practice(request, self.limits.echoes)
        return await self._echoes(sheet, visit)

    async def practice_solution(self, request: Request) -> Response:
        visit, _, (_, solutions) = await self._practice(request, self.limits.pages)
        return await self._worked(visit, solutions)


def add_student_pages(app: FastAPI, site: Site) -> None:
    """These match any first part of an address, so add them last."""
    pages = _Pages(site)
    app.get("/")(pages.start)
    app.get(f"/{_FRESH}")(pages.start)
    app.get("/{door}/{token}")(pages.home)
    app.get("/{door}/{token}/a/{name}")(pages.show)
    for assignment in ("/{door}/{token}", "/{door}/{token}/a/{name}"):
        app.post(assignment)(pages.submit)
        app.get(f"{assignment}/read")(pages.show)
        app.post(f"{assignment}/read")(pages.read)
        app.post(f"{assignment}/echo")(pages.echo)
        app.get(f"{assignment}/solution")(pages.solution)
    drill = "/{door}/{token}/a/{name}/practice/{number}"
    app.api_route(drill, methods=["GET", "POST"])(pages.practise)
    app.post(f"{drill}/echo")(pages.practice_echo)
    app.get(f"{drill}/solution")(pages.practice_solution)
