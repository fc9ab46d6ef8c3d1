"""The server at a deadline, on the loopback interface: `python -m tests.benchmarks.server [PART...]`.

Every answer is wrong. A submission is the POST and the page that it leads to.
"""

import csv
import shutil
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from datetime import UTC, datetime
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from threading import Barrier
from urllib.parse import urlencode, urlsplit

from tests.benchmarks.speed import GRADER, SEED, process, run_parts, students  # isort: skip (it sets up numpy)

import numpy as np

from grader.classroom.course.course import load_course
from grader.classroom.submissions.database import Database, Section, Stored
from grader.language.editions import edition_of
from grader.web.course_service import CourseService
from tests.support import SPECS
from tests.web.servers import LONGEST_LIFE_SECONDS, serving

PROBLEMS = ("countershaft", "shaft-fatigue", "motor-shaft")


class Class:
    """Of one assignment, or with `weeks` of a course, which takes one problem at a time."""

    def __init__(self, folder, count, weeks=0, settings=""):
        folder.mkdir()
        self.ids, self.rng = students(count), np.random.default_rng(1)
        (folder / "roster.csv").write_text("\n".join(["id", *self.ids]))
        files = [Path(shutil.copy(SPECS / f"{name}.prob", folder)).name for name in PROBLEMS]
        self.path, own = folder / "class.toml", f'seed = "{SEED}"\nroster = "roster.csv"\n{settings}\n'
        for week in range(weeks):
            (folder / f"hw{week}.toml").write_text(f"problems = {files}\n")
            own += f'[[assignments]]\nfile = "hw{week}.toml"\n'
        self.path.write_text(own + f"problems = {files}\n" * (not weeks))
        self.course = load_course(self.path)
        self.name, self.assignment = next(iter(self.course.assignments.items()))

    def wrong_sheets(self, assignment=None):
        """By id. Each answer has four figures, and is off by a factor of 1.1 to 2, either way."""
        assignment = assignment or self.assignment
        values = np.column_stack([own for each in assignment.solve(self.ids) for own in each.answers.values()])
        values = values * self.rng.uniform(1.1, 2, values.shape) ** self.rng.choice([-1, 1], values.shape)
        return {
            id: {item.key: item.ask.unit.show(value, 4) for item, value in zip(assignment.items, row, strict=True)}
            for id, row in zip(self.ids, values, strict=True)
        }

    def store_attempts(self):
        """One for everybody at each assignment, as a server would have left them."""
        with closing(Database(self.path.with_suffix(".sqlite"))) as database, database.transaction():
            CourseService(self.course, database)
            for name, assignment in self.course.assignments.items():
                versions = {each.id: edition_of(each).version for each in assignment.problems}
                for id, sheet in self.wrong_sheets(assignment).items():
                    database.add(Section(name), Stored(id, "roster", 1, datetime.now(UTC), sheet, "", versions))

    def seconds_to_grade(self, sheets):
        with (table := self.path.with_name("answers.csv")).open("w", newline="") as file:
            rows = ([id, *sheet.values()] for id, sheet in sheets.items())
            csv.writer(file).writerows([["id", *next(iter(sheets.values()))], *rows])
        return process(*GRADER, "grade", f"{self.path}:{self.name}".rstrip(":"), table, "--json", runs=1)[0]

    def submit(self, link, sheet):
        """Gives the seconds that it took."""
        start, address = time.perf_counter(), link + f"/a/{self.name}" * bool(self.name)
        forms = {"": sheet}
        if self.name:
            forms = {id: {key: sheet[key] for key in sheet if key.startswith(id)} for id in PROBLEMS}
        for problem, form in forms.items():
            if form:
                assert "is stored" in fetch(address + f"?problem={problem}" * bool(problem), form)
        return time.perf_counter() - start


def fetch(url, form=None):
    address = urlsplit(url)
    with closing(HTTPConnection(address.netloc, timeout=LONGEST_LIFE_SECONDS)) as connection:
        path = address.path + f"?{address.query}" * bool(address.query)
        if form:
            connection.request("POST", path, urlencode(form))
            reply = connection.getresponse()
            assert (reply.status, reply.read()) == (303, b"")
            path = reply.headers["Location"].partition("#")[0]
            assert "again" not in path
        connection.request("GET", path)
        reply = connection.getresponse()
        assert reply.status == 200
        return reply.read().decode()


def last_of_all(group, server, sheets):
    gate = Barrier(len(sheets))

    def submit(id):
        gate.wait()
        start = time.perf_counter()
        return start, start + group.submit(server.links[id], sheets[id])

    with ThreadPoolExecutor(len(sheets)) as pool:
        starts, ends = zip(*pool.map(submit, sheets), strict=True)
    return max(ends) - min(starts)


def _rush(group, what, keep=lambda key: True):
    """Students come the moment that the server has started, and last to one that has shown them their pages."""

    def measure(server, state):
        sheets = {id: {key: own[key] for key in own if keep(key)} for id, own in group.wrong_sheets().items()}
        last, batch = last_of_all(group, server, sheets), group.seconds_to_grade(sheets)
        return f"  {state}: {last:.2f} s; grade {batch:.2f} s; {last / batch:.1f} times"

    yield f"the last of 200 submissions, {what}"
    with serving(group.path) as server:
        yield measure(server, "on a new server")
    start = time.perf_counter()
    with serving(group.path) as server:
        yield measure(server, f"after a restart, which took {time.perf_counter() - start:.1f} s")
        yield measure(server, "once their pages have been open")


def one_form(folder):
    yield from _rush(Class(folder / "class", 200), "one form")


def by_problem(folder):
    yield from _rush(Class(folder / "one", 200, 1), "one problem of a course", lambda key: key.startswith(PROBLEMS[0]))
    yield from _rush(Class(folder / "three", 200, 1), "a course's three problems in turn")


def staff_pages(folder):
    """Students submit by turns for as long as a page takes. It is past the deadline, so no sketch is drawn ahead."""
    group = Class(folder / "class", 2000, settings="deadline = 2000-01-01T00:00:00Z")
    group.store_attempts()
    sheets = iter(group.wrong_sheets().items())
    with serving(group.path) as server, ThreadPoolExecutor(1) as instructor:
        home = next(word for word in server.printed.split() if "/i/" in word)

        def submit():
            id, sheet = next(sheets)
            return group.submit(server.links[id], sheet)

        def during(page):
            start, made = (
                time.perf_counter(),
                instructor.submit(lambda: fetch(f"{home}/{page}") and time.perf_counter()),
            )
            time.sleep(0.02)
            times = [submit()]
            while not wait([made], 1).done:
                times.append(submit())
            return times, made.result() - start

        submit()
        rounds = {"the first report after a restart": [during("report")]}
        idle = median([submit() for _ in range(15)])
        rounds |= {f"the {page} page": [during(page) for _ in range(5)] for page in ("report", "class", "review")}
    yield f"a submission to an idle server of 2,000 students: {idle:.3f} s"
    for page, own in rounds.items():
        times, seconds = [each for times, _ in own for each in times], median(seconds for _, seconds in own)
        ratios = f"median {median(times) / idle:.1f} times; slowest of {len(times)}, {max(times) / idle:.1f}"
        yield f"  during {page}, which took {seconds:.1f} s: {ratios}"


PARTS = (one_form, by_problem, staff_pages)

if __name__ == "__main__":
    run_parts(PARTS)
