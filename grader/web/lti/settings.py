"""The instructor's LMS page. A teacher who came from an LMS has it for their own course alone."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import RedirectResponse, Response

from grader.classroom.results.as_tables import as_csv
from grader.classroom.submissions.members import Member
from grader.web.guard import page_response, posted_form
from grader.web.lti.courier import RosterReading
from grader.web.lti.platforms import LtiError, Platform, sites_in
from grader.web.lti.registry import LmsCourse
from grader.web.lti.scores import Column
from grader.web.lti.tool import Tool
from grader.web.site import INSTRUCTOR
from grader.web.staff.pages import staff_page
from grader.web.staff.routes import admitted
from grader.web.staff.visit import Rank, Visit

_NEW_CLASS = "new"
_BY_HAND = ("issuer", "client_id", "login_url", "token_url", "keys_url")


class _Fault(NamedTuple):
    is_retried: bool
    words: str


class _Tally(NamedTuple):
    """Of one column. `faults` give the students that each concerns."""

    column: Column
    title: str
    sent: int
    waiting: int
    refused: int
    faults: dict[_Fault, list[Member]]


class _Report(NamedTuple):
    course: LmsCourse
    platform: Platform
    reading: RosterReading | None
    students: int
    has_file: bool
    unmatched: list[Member]
    matched: list[Member]
    tallies: list[_Tally]


class _Settings:
    """Each public method but `page` is a form's action, and may give a response in the place of the page."""

    def __init__(self, tool: Tool, visit: Visit) -> None:
        self.tool, self.registry, self._visit = tool, tool.registry, visit
        self.courses = tool.courses_of(visit.person)

    def _typed(self, name: str) -> str:
        return self._visit.form.get(name, "")

    def _course(self) -> tuple[LmsCourse, str]:
        for course in self.courses:
            if str(course.number) == self._typed("course"):
                return course, course.cohort or ""
        raise HTTPException(404)

    def _platform(self) -> Platform:
        if (platform := self.registry.platforms.get(self._typed("platform"))) is None:
            raise HTTPException(404)
        return platform

    def invite(self) -> None:
        self.registry.invite(sites_in(self._typed("sites")), self._visit.now)

    def withdraw(self) -> None:
        self.registry.withdraw(self._typed("invitation"))

    def register(self) -> None:
        issuer, client, login, token, keys = map(self._typed, _BY_HAND)
        self.registry.add(Platform(issuer, client, login, token, keys, sites_in(self._typed("sites"))))

    def sites(self) -> None:
        self.registry.save(replace(self._platform(), sites=sites_in(self._typed("sites"))))

    def remove(self) -> None:
        self.registry.remove(self._platform())

    def admit(self) -> None:
        cohort = self._visit.form.get("cohort", _NEW_CLASS)
        course = self.registry.admit(self._typed("code"), None if cohort == _NEW_CLASS else cohort)
        self.tool.classes.publish(course.cohort or "")

    def disconnect(self) -> None:
        course, cohort = self._course()
        self.tool.sessions.close(cohort)
        self.registry.disconnect(course)

    def visit(self) -> Response:
        token = self.tool.sessions.open(self._visit.person._replace(cohort=self._course()[1]), self._visit.now)
        return RedirectResponse(f"{self.tool.site.prefix}/{INSTRUCTOR}/{token}", 303)

    def again(self) -> None:
        self.tool.courier.hurry(self._course()[0])

    def forget(self) -> None:
        self.tool.queue.drop_column(self._course()[0].number, self._typed("column"))

    def match(self) -> None:
        course, cohort = self._course()
        issuer = self.registry.platforms[course.platform].issuer
        for id in self.tool.classes.match(cohort, issuer, self._typed("user"), self._typed("id")):
            self.tool.sessions.close(cohort, id)
        self.tool.courier.note_class(cohort)

    def roster(self) -> Response:
        name = next(iter(self.tool.service.course.assignments))
        roster = self.tool.service.assignment(name, self._course()[1]).assignment.roster
        rows = [(each.id, each.name, each.email) for each in roster.students] if roster else []
        headers = {"Content-Disposition": 'attachment; filename="roster.csv"'}
        return Response(as_csv([("id", "name", "email"), *rows]), headers=headers, media_type="text/csv")

    def _tally(self, column: Column, members: Mapping[str, Member]) -> _Tally:
        entries, faults = self.tool.queue.entries(column), dict[_Fault, list[Member]]()
        for entry in entries:
            if entry.fault and entry.user in members:
                faults.setdefault(_Fault(entry.due is not None, entry.fault), []).append(members[entry.user])
        waiting = sum(each.due is not None for each in entries)
        refused = sum(each.due is None and bool(each.fault) for each in entries)
        assignment = self.tool.service.course.assignments.get(column.assignment)
        title = assignment.title if assignment else column.assignment
        return _Tally(column, title, len(entries) - waiting - refused, waiting, refused, faults)

    def _report(self, course: LmsCourse) -> _Report:
        classes, cohort, platform = self.tool.classes, course.cohort or "", self.registry.platforms[course.platform]
        members = classes.members(cohort, platform.issuer)
        active = [each for each in members.values() if each.active]
        return _Report(
            course,
            platform,
            self.tool.courier.rosters.get(course.number),
            len(active),
            classes.file(cohort) is not None,
            [each for each in active if not classes.student(cohort, each.id)],
            [each for each in active if classes.student(cohort, each.id)],
            [self._tally(column, members) for column in self.tool.queue.columns(course.number)],
        )

    def page(self) -> Response:
        page = staff_page(
            self._visit,
            "lms",
            "LMS",
            url=self.tool.url,
            reports=list(map(self._report, self.courses)),
            platforms=self.registry.platforms.values(),
            invitations=self.registry.open_invitations(self._visit.now),
            cohorts=self.registry.free_cohorts,
            new_class=_NEW_CLASS,
        )
        return page_response(page, 422 if self._visit.refusal else 200)


_ACTIONS = {
    **dict.fromkeys(("again", "forget", "match", "roster"), Rank.INSTRUCTOR),
    **dict.fromkeys(("invite", "withdraw", "register", "sites", "remove", "admit", "disconnect", "visit"), Rank.OWNER),
}


def _act(tool: Tool, visit: Visit) -> Response:
    if (name := visit.form.get("do", "")) not in _ACTIONS or visit.rank < _ACTIONS[name]:
        raise HTTPException(404)
    try:
        response: Response | None = getattr(_Settings(tool, visit), name)()
    except LtiError as error:
        return _Settings(tool, replace(visit, refusal=str(error))).page()
    return response or RedirectResponse(visit.address("lms"), 303)


def add_settings(app: FastAPI, tool: Tool) -> None:
    @app.api_route(f"/{INSTRUCTOR}/{{token}}/lms", methods=["GET", "POST"])
    async def settings(request: Request) -> Response:
        visit = admitted(tool.site, request, "lms", Rank.INSTRUCTOR)
        if request.method == "GET":
            return await tool.site.work(lambda: _Settings(tool, visit).page())
        return await tool.site.work(_act, tool, replace(visit, form=await posted_form(request)))
