"""What a launch leads to, apart from HTTP."""

from __future__ import annotations

from datetime import datetime

from fastapi import HTTPException

from grader.classroom.course.assignment import Assignment
from grader.classroom.messages import quoted
from grader.classroom.submissions.database import Section
from grader.web import views
from grader.web.lti.classes import Classes
from grader.web.lti.courier import Courier
from grader.web.lti.launches import Launch
from grader.web.lti.platforms import LtiError, Platform
from grader.web.lti.registry import LmsCourse, Registry
from grader.web.lti.scores import Column, ScoreQueue
from grader.web.lti.sessions import Sessions
from grader.web.people import Person
from grader.web.site import INSTRUCTOR, STUDENT, Site


class NotAdmitted(LtiError):
    """`code` is only for the course's teachers."""

    def __init__(self, launch: Launch, code: str) -> None:
        super().__init__(f"this course, in the deployment {quoted(launch.deployment)}, is not admitted to the server")
        self.code = code


class Tool:
    """For the site's worker, apart from `person` and `framers`."""

    def __init__(self, site: Site) -> None:
        self.site, self.service, database = site, site.service, site.service.database
        self.url = f"{site.public_url}/lti"
        self.registry, self.sessions, self.queue = Registry(database), Sessions(database), ScoreQueue(database)
        self.classes = Classes(site.service)
        self.courier = Courier(site, self.registry, self.classes, self.queue)
        for cohort in self.registry.cohorts:
            self.classes.publish(cohort)
        site.service.resolvers.append(self.person)
        site.framers, site.service.has_lms, site.service.failed_scores = self.framers, True, self.failed_scores

    def person(self, token: str) -> Person | None:
        if (session := self.sessions.get(token)) is None:
            return None
        person, end = session
        if end < self.service.clock():
            raise HTTPException(403, "This page has expired. Open it again from your course. No attempt was used.")
        return person if person.role != "student" or self.classes.student(person.cohort, person.id) else None

    def framers(self) -> list[str]:
        """Canvas frames the registration too."""
        invited = {site for each in self.registry.open_invitations(self.service.clock()) for site in each.sites}
        return sorted(invited.union(*(each.sites for each in self.registry.platforms.values())))

    def courses_of(self, instructor: Person) -> list[LmsCourse]:
        return [each for each in self.registry.admitted if not instructor.launched or each.cohort == instructor.cohort]

    def failed_scores(self, instructor: Person) -> int:
        return sum(self.queue.failed(each.number) for each in self.courses_of(instructor))

    @property
    def assignments(self) -> dict[str, Assignment]:
        """By the name that a link gives. One that stands by itself goes by the name that it would have in a course."""
        return {name or each.path.stem: each for name, each in self.service.course.assignments.items()}

    def admit(self, platform: Platform, launch: Launch) -> LmsCourse:
        course = self.registry.course_of(platform, launch)
        if course is None or course.cohort is None:
            raise NotAdmitted(launch, course.code if course and launch.role == "instructor" else "")
        if launch.choosing and launch.role not in ("instructor", "assistant"):
            raise LtiError("only the course's teachers can add links")
        return course

    def enter(self, platform: Platform, launch: Launch, now: datetime) -> str:
        """Gives the path of the page that the launch opens."""
        course, prefix = self.admit(platform, launch), self.site.prefix
        cohort, role = course.cohort or "", launch.role
        if not role:
            raise LtiError("it is only for the course's students and teachers")
        assignment = self.assignments.get(launch.assignment) if launch.assignment else self.service.course.single
        if launch.assignment and not assignment:
            raise LtiError(f"the link is to {quoted(launch.assignment)}, and the server has no such assignment")
        name = assignment.name if assignment else ""
        if assignment and launch.line_item and self.queue.add_column(Column(course.number, launch.line_item, name)):
            self.courier.note(Section(name, cohort))
        if role != "student":
            teacher = Person(launch.user, launch.name or f"LMS user {launch.user}", role, cohort)
            return f"{prefix}/{INSTRUCTOR}/{self.sessions.open(teacher, now)}"
        if (student := self.classes.enter(cohort, platform.issuer, launch, now)) is None:
            raise LtiError("you could not be found on the class's roster, which your instructor can put right")
        home = f"{prefix}/{STUDENT}/{self.sessions.open(Person(student.id, student.name, cohort=cohort), now)}"
        if assignment and not assignment.has_opened(now):
            assert assignment.opens
            raise HTTPException(403, f"{assignment.title} opens on {assignment.opens:%a %d %b %Y, %H:%M %Z}.")
        return views.address(home, name)
