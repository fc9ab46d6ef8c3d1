"""The server's pages, put together."""

import logging
from collections.abc import Callable
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.responses import Response
from starlette.exceptions import HTTPException

from grader.errors import GraderError
from grader.report.pages import render
from grader.web.course_service import CourseService
from grader.web.guard import Guard, page_response
from grader.web.limits import Limits
from grader.web.site import Site
from grader.web.staff.routes import add_staff_pages
from grader.web.student import add_student_pages

_NOT_FOUND = "There is no page at this address. Check that you have the whole link, or ask your instructor for yours."
_log = logging.getLogger(__name__)


async def _refusal(_: Request, error: Exception) -> Response:
    if not isinstance(error, HTTPException):
        # The cause may quote the spec, so only the instructor's terminal has it.
        _log.error("error: %s", error)
        error = HTTPException(503, "The server could not make this page. Try again, or tell your instructor.")
    message = _NOT_FOUND if error.status_code in (404, 405) else error.detail
    page = render("notice.html", title=HTTPStatus(error.status_code).phrase.capitalize(), message=message)
    return page_response(page, error.status_code, error.headers)


def create_app(
    service: CourseService,
    prefix: str = "",
    limits: Limits | None = None,
    public_url: str = "",
    extra: Callable[[FastAPI, Site], None] | None = None,
) -> FastAPI:
    """`prefix` is the path under which a proxy offers the server, such as `/me301/hw4`. `extra` adds more pages."""
    site = Site(service, prefix, limits or Limits(), public_url)
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.state.worker = site.worker
    app.add_middleware(Guard, prefix=prefix, framers=lambda: site.framers())
    app.add_exception_handler(HTTPException, _refusal)
    app.add_exception_handler(GraderError, _refusal)
    add_staff_pages(app, site)
    if extra:
        extra(app, site)
    add_student_pages(app, site)
    return app
