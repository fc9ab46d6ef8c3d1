"""The server with LTI, beside a stand-in LMS, driven as a browser would drive them."""

import html
import re
from contextlib import closing
from datetime import timedelta
from functools import cache
from urllib.parse import parse_qsl, urlsplit

from fastapi.testclient import TestClient

from grader.classroom.course.course import load_course
from grader.classroom.submissions.database import Database
from grader.web.app import create_app
from grader.web.course_service import CourseService
from grader.web.lti import add_lti
from grader.web.lti.keys import new_private_key
from tests.homework import answers_for, text_of
from tests.web.lti.stand_in import User

URL = "https://grader.test"
TEACHER = User("t", "Instructor", name="Teacher One")
ANN = User("11", school_id="s001", name="Student 1", email="one@example.edu")
BOB = User("12", login="S002", name="Student 2")

_private_key = cache(new_private_key)


def value(page, name):
    return html.unescape(re.search(f'{name}="([^"]*)"', page.text)[1])


def fields(page):
    return {name: html.unescape(text) for name, text in re.findall(r'name="(\w+)" value="([^"]*)"', page.text)}


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))


def code_on(text):
    return re.search(r"\b\w{4}-\w{4}\b", text_of(text))[0]


class Server:
    def __init__(self, stack, spec, clock, url=URL):
        self.stack, self.spec, self.clock, self.url = stack, spec, clock, url
        self.start()

    def start(self):
        """Also a restart, after which nothing is left but the files."""
        database = self.stack.enter_context(closing(Database(self.spec.with_suffix(".sqlite"))))
        with database.transaction() as sql:
            sql.execute("INSERT INTO lti_key SELECT ? WHERE NOT EXISTS (SELECT * FROM lti_key)", (_private_key(),))
        self.service = CourseService(load_course(self.spec).with_links(database.linked), database, self.clock)
        self.app = create_app(self.service, urlsplit(self.url).path, public_url=self.url, extra=add_lti)
        self.client = self.stack.enter_context(TestClient(self.app, self.url))
        self.page = f"{self.url}/i/{database.instructor_token}/lms"

    def do(self, action, page=None, **form):
        return self.client.post(page or self.page, data={"do": action, **form})

    def shown(self):
        return text_of(self.client.get(self.page).text)

    def invite(self, sites):
        return re.findall(r"http\S*/lti/register/\w+", self.do("invite", sites=sites).text)[-1]

    def register(self, lms):
        lms.tool_keys = self.client.get(f"{self.url}/lti/keys").json()
        page = self.client.get(f"{self.invite(lms.site)}?{lms.registration_query}")
        assert page.status_code == 200, text_of(page.text)

    def admit(self, lms, course, users, cohort=""):
        lms.courses[course] = [TEACHER, *users]
        page = self.do("admit", code=code_on(self.launch(lms, course, TEACHER).text), cohort=cohort)
        assert page.status_code == 200, text_of(page.text)

    def begin(self, form):
        """Gives the query that reaches the LMS, and what the browser has left in the LMS's storage."""
        page = self.client.post(f"{self.url}/lti/login", data=form, follow_redirects=False)
        if page.status_code == 200:
            return query_of(value(page, "data-onward")), {"proof": value(page, "data-secret")}
        assert page.status_code == 303, text_of(page.text)
        onward = self.client.get(
            urlsplit(self.url)._replace(path="").geturl() + page.headers["location"], follow_redirects=False
        )
        return query_of(onward.headers["location"]), {}

    def finish(self, query, proof, token):
        return self.client.post(query["redirect_uri"], data={"state": query["state"], "id_token": token, **proof})

    def launch(self, lms, course, user, link=None, change=dict):
        query, proof = self.begin(lms.login(course, user, link))
        return self.finish(query, proof, lms.sign(change(lms.claims(query))))

    def answer(self, page, *right):
        """Submits the rod with these asks right, and the others blank."""
        answers = {key: text for key, text in answers_for(page.text).items() if key.removeprefix("rod.") in right}
        page = self.client.post(page.url, data=answers)
        assert page.status_code == 200, text_of(page.text)
        return page

    def wait(self, seconds=0):
        """Moves the clock, and does all that is then due."""
        self.clock.now += timedelta(seconds=seconds)
        while self.app.state.lti.courier.round():
            pass
