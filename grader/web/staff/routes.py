"""The staff's addresses, and who may reach each."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import quote

from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import RedirectResponse, Response

from grader.errors import GraderError
from grader.web.guard import page_response, posted_form
from grader.web.site import INSTRUCTOR, Site
from grader.web.staff import actions, edits, pages
from grader.web.staff.visit import Rank, Visit

_REPORT_REFRESH_SECONDS = 60


class Page(NamedTuple):
    """One that is `graded` is given the class's results."""

    make: Callable[[Visit], str | pages.Download]
    rank: Rank
    graded: bool = False


class Action(NamedTuple):
    """It is posted to with the query of the `page` that has its form, and leads back there."""

    do: Callable[[Visit], None]
    rank: Rank
    page: str


PAGES = {
    "": Page(pages.home, Rank.ASSISTANT, graded=True),
    "report": Page(pages.report, Rank.ASSISTANT, graded=True),
    "class": Page(pages.class_list, Rank.ASSISTANT, graded=True),
    "review": Page(pages.review, Rank.ASSISTANT, graded=True),
    "student": Page(pages.student, Rank.ASSISTANT),
    "sheet": Page(pages.sheet, Rank.ASSISTANT),
    "worked": Page(pages.solution, Rank.ASSISTANT),
    "changes": Page(edits.changes, Rank.ASSISTANT, graded=True),
    "history": Page(pages.history, Rank.ASSISTANT),
    "downloads": Page(pages.downloads, Rank.INSTRUCTOR, graded=True),
    "assistants": Page(pages.assistants, Rank.OWNER),
    "links": Page(pages.links, Rank.OWNER),
    "backup": Page(pages.backup, Rank.OWNER),
}
ACTIONS = {
    "override": Action(actions.override, Rank.ASSISTANT, "sheet"),
    "settle": Action(actions.settle, Rank.ASSISTANT, "review"),
    "extension": Action(actions.extension, Rank.INSTRUCTOR, "sheet"),
    "attempts": Action(actions.attempts, Rank.INSTRUCTOR, "sheet"),
    "remedy": Action(edits.remedy, Rank.INSTRUCTOR, "changes"),
    "link": Action(actions.replace_link, Rank.OWNER, "student"),
    "assistants": Action(actions.add_assistant, Rank.OWNER, "assistants"),
    "own-link": Action(actions.replace_own_link, Rank.OWNER, "assistants"),
    "revoke": Action(actions.revoke, Rank.OWNER, "assistants"),
}


def admitted(site: Site, request: Request, page: str, needed: Rank) -> Visit:
    """To one of a lower rank there is no such page."""
    person, token = site.person(request, site.limits.pages, "instructor", "assistant"), request.path_params["token"]
    rank = Rank.ASSISTANT if person.role == "assistant" else Rank.INSTRUCTOR if person.launched else Rank.OWNER
    if rank < needed:
        raise HTTPException(404)
    url = site.public_url or str(request.base_url).rstrip("/") + site.prefix
    home = f"{site.prefix}/{INSTRUCTOR}/{token}"
    return Visit(site.service, person, rank, home, url, site.service.clock(), page, dict(request.query_params))


async def _show(site: Site, visit: Visit, status: int = 200) -> Response:
    page = PAGES[visit.page]
    for name in await site.work(lambda: visit.names) if page.graded else ():
        visit.results[name] = await site.work_long(lambda name: visit.service_of(name).class_result(), name)
    made = await (site.work_long if page.graded else site.work)(page.make, visit)
    if isinstance(made, pages.Download):
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(made.name, safe='')}"}
        kind = "text/csv" if made.name.endswith(".csv") else "application/octet-stream"
        return Response(made.content, headers=headers | {"Content-Type": kind})
    is_report = visit.page == "report" or (not visit.page and site.service.course.single)
    return page_response(made, status, {"Refresh": str(_REPORT_REFRESH_SECONDS)} if is_report else None)


def _add_page(app: FastAPI, site: Site, name: str) -> None:
    @app.get(f"/{INSTRUCTOR}/{{token}}/{name}".rstrip("/"))
    async def show(request: Request) -> Response:
        visit = admitted(site, request, name, PAGES[name].rank)
        if not name and (page := visit.query.pop("page", "")):
            page = quote(page, safe="")
            return RedirectResponse(replace(visit, page=page).address(page, **visit.query), 303)
        return await _show(site, visit)


def _act(action: Action, visit: Visit) -> int:
    """Gives the number of the first decision that it made."""
    number = visit.server.database.last_decision + 1
    action.do(visit)
    return number


def _add_action(app: FastAPI, site: Site, name: str) -> None:
    @app.post(f"/{INSTRUCTOR}/{{token}}/{name}")
    async def act(request: Request) -> Response:
        action = ACTIONS[name]
        visit = admitted(site, request, action.page, action.rank)
        visit.query = {key: visit.query.get(key, "") for key in ("assignment", "student")}
        visit.form = await posted_form(request) | {"action": name}
        try:
            done = await site.work(_act, action, visit)
        except GraderError as error:
            return await _show(site, replace(visit, refusal=str(error)), 422)
        return RedirectResponse(visit.address(action.page, **visit.query, done=done), 303)


def add_staff_pages(app: FastAPI, site: Site) -> None:
    for name in PAGES:
        _add_page(app, site, name)
    for name in ACTIONS:
        _add_action(app, site, name)
