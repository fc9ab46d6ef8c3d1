"""What all the pages share. The token in an address is all that says whose page it is: there are no cookies."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from fastapi import HTTPException, Request

from grader.web.course_service import CourseService
from grader.web.guard import admit, refuse_other_sites
from grader.web.limits import Limits, RateLimit
from grader.web.people import Person, Role
from grader.web.worker import Worker

T = TypeVar("T")

STUDENT, INSTRUCTOR = "s", "i"
"""The first part of each kind of address. They are short so that no proxy's prefix is likely to be one of them."""


class Site:
    def __init__(self, service: CourseService, prefix: str, limits: Limits, public_url: str) -> None:
        self.service, self.prefix, self.limits, self.public_url = service, prefix, limits, public_url
        self.framers: Callable[[], Sequence[str]] = tuple
        self.worker = Worker()

    async def work(self, job: Callable[..., T], *arguments: Any) -> T:
        return await asyncio.wrap_future(self.worker.submit(job, *arguments))

    async def work_long(self, job: Callable[..., T], *arguments: Any) -> T:
        return await asyncio.wrap_future(self.worker.submit_long(job, *arguments))

    def admit_stranger(self, request: Request) -> None:
        admit(self.limits.addresses, request.client.host if request.client else "")

    def admitted(self, request: Request, person: Person, limit: RateLimit) -> Person:
        refuse_other_sites(request, self.public_url)
        admit(limit, f"{person.role} {person.cohort} {person.id}")
        return person

    def person(self, request: Request, limit: RateLimit, *roles: Role) -> Person:
        """Whose the address's token is. To one with another role there is no such page."""
        person = self.service.person(request.path_params["token"])
        if person is None or person.role not in roles:
            self.admit_stranger(request)
            raise HTTPException(404)
        return self.admitted(request, person, limit)
