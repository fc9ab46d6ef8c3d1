"""The addresses that an LMS sends a browser to."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse, RedirectResponse, Response

from grader.classroom.messages import quoted
from grader.report.pages import render
from grader.web.guard import admit, page_response, posted_form, refuse_other_sites
from grader.web.lti.deep_links import deep_links
from grader.web.lti.keys import PlatformKeys
from grader.web.lti.launches import Launch, Login, Waiting, verified
from grader.web.lti.platforms import LtiError, Platform, hold, origin
from grader.web.lti.registration import register
from grader.web.lti.tool import NotAdmitted, Tool

_Handler = Callable[[Request, dict[str, str], datetime], Awaitable[Response]]


class _Entrance:
    def __init__(self, tool: Tool) -> None:
        self.tool, self.site, self.path = tool, tool.site, f"{tool.site.prefix}/lti"
        self.keys = PlatformKeys()
        self.logins = Waiting[Login](timedelta(minutes=10))
        self.choices = Waiting[tuple[Platform, Launch]](timedelta(hours=1))

    def page(
        self, step: str, status: int = 200, posts_to: tuple[str, ...] = ("'self'",), **context: object
    ) -> Response:
        page = render("lti/steps.html", step=step, title=self.tool.service.course.title, path=self.path, **context)
        return page_response(page, status, script="lti/steps.js", posts_to=posts_to)

    def route(self, handler: _Handler, what: str) -> Callable[[Request], Awaitable[Response]]:
        async def respond(request: Request) -> Response:
            self.site.admit_stranger(request)
            form = await posted_form(request) if request.method == "POST" else dict(request.query_params)
            try:
                return await handler(request, form, self.tool.service.clock())
            except LtiError as error:
                code = error.code if isinstance(error, NotAdmitted) else ""
                return self.page("refused", HTTPStatus.FORBIDDEN, what=what, cause=str(error), code=code)

        return respond

    def _with_cookie(self, response: Response, state: str, secret: str) -> Response:
        """Being partitioned, it is kept in a frame by most browsers that block third-party cookies."""
        seconds = int(self.logins.life.total_seconds()) * bool(secret)
        rules = f"Max-Age={seconds}; Path={self.path}; Secure; HttpOnly; SameSite=None; Partitioned"
        response.headers.append("Set-Cookie", f"lti-{state}={secret}; {rules}")
        return response

    async def login(self, request: Request, form: dict[str, str], now: datetime) -> Response:
        """Moodle answers a login only once, so the cookie is tried before the LMS is asked."""
        if "iss" not in form:
            login = self.logins.get(state := form.get("state", ""), now)
            if login.is_proved_by(request.cookies.get(f"lti-{state}", "")):
                return RedirectResponse(login.request(state, f"{self.tool.url}/launch"), 303)
            return self.page("window", login=login)
        state = self.logins.put(login := Login.begin([*self.tool.registry.platforms.values()], form), now)
        if login.storage:
            onward = login.request(state, f"{self.tool.url}/launch")
            return self.page("put", login=login, state=state, origin=origin(login.platform.login_url), onward=onward)
        return self._with_cookie(RedirectResponse(f"{self.path}/login?state={state}", 303), state, login.secret)

    async def launch(self, request: Request, form: dict[str, str], now: datetime) -> Response:
        if "error" in form:
            raise LtiError(f"the LMS said {quoted(form.get('error_description') or form['error'])}")
        login = self.logins.get(state := form.get("state", ""), now)
        token, proof = form.get("id_token", ""), request.cookies.get(f"lti-{state}", "")
        if login.storage:
            if "proof" not in form:
                return self.page("get", login=login, state=state, origin=origin(login.platform.login_url), token=token)
            refuse_other_sites(request, self.site.public_url)
            proof = form["proof"]
        self.logins.take(state, now)
        if not login.is_proved_by(proof):
            raise LtiError("it was not begun in this browser")
        launch = await asyncio.to_thread(verified, token, login, self.keys, now)
        admit(self.site.limits.pages, f"{login.platform.key} {launch.user}")
        return self._with_cookie(await self._launched(login.platform, launch, now), state, "")

    async def _launched(self, platform: Platform, launch: Launch, now: datetime) -> Response:
        if not launch.choosing:
            return RedirectResponse(await self.site.work(self.tool.enter, platform, launch, now), 303)
        await self.site.work(self.tool.admit, platform, launch)
        hold(launch.choosing.deep_link_return_url, platform.origins)
        ticket, many = self.choices.put((platform, launch), now), launch.choosing.accept_multiple
        return self.page("choose", assignments=self.tool.assignments, ticket=ticket, many=many)

    async def links(self, request: Request, form: dict[str, str], now: datetime) -> Response:
        refuse_other_sites(request, self.site.public_url)
        platform, launch = self.choices.take(form.pop("ticket", ""), now)
        assert launch.choosing
        chosen = {name: each for name, each in self.tool.assignments.items() if name in form.values()}
        token = deep_links(chosen, f"{self.tool.url}/launch", platform, launch, self.tool.registry.key, now)
        return self.page("chosen", posts_to=platform.origins, url=launch.choosing.deep_link_return_url, token=token)

    async def register(self, request: Request, form: dict[str, str], now: datetime) -> Response:
        registry, token = self.tool.registry, request.path_params["token"].encode(errors="replace")
        fitting = [
            each for each in registry.open_invitations(now) if secrets.compare_digest(each.token.encode(), token)
        ]
        if not fitting:
            raise LtiError("this address has been used already, or has expired; ask the instructor for another")
        if "openid_configuration" not in form:
            raise LtiError("this address is not for a browser; paste it into the LMS's form for adding a tool")
        asked = form["openid_configuration"], form.get("registration_token", "")
        title = self.tool.service.course.title
        platform = await asyncio.to_thread(register, fitting[0].sites, *asked, title, self.tool.url)
        await self.site.work(registry.add, platform, fitting[0].token)
        return self.page("registered")

    async def key_set(self, *_: object) -> Response:
        return JSONResponse(self.tool.registry.key.key_set)


def add_entrance(app: FastAPI, tool: Tool) -> None:
    entrance = _Entrance(tool)
    app.api_route("/lti/login", methods=["GET", "POST"])(entrance.route(entrance.login, "login"))
    app.api_route("/lti/launch", methods=["GET", "POST"])(entrance.route(entrance.launch, "launch"))
    app.post("/lti/links")(entrance.route(entrance.links, "choice"))
    app.get("/lti/register/{token}")(entrance.route(entrance.register, "registration"))
    app.get("/lti/keys")(entrance.route(entrance.key_set, "request"))
