import asyncio
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import closing
from threading import Event

import pytest

from grader.errors import GraderError
from grader.pauses import giving_way, pause, slices
from grader.web import worker as worker_module
from grader.web.intake import Intake
from grader.web.kept import Kept
from grader.web.people import Person
from grader.web.worker import Worker


@pytest.fixture
def worker():
    with closing(Worker()) as worker:
        yield worker


def test_short_jobs_go_first_at_a_pause_and_are_never_paused_themselves(worker):
    done = []

    def short(name):
        pause()
        done.append(name)

    def long():
        worker.submit_long(done.append, "another long one")
        worker.submit(short, "first"), worker.submit(short, "second")
        done.append("before")
        pause()
        done.append("after")

    worker.submit_long(long).result()
    worker.submit_long(pause).result()
    assert done == ["before", "first", "second", "after", "another long one"]


def test_a_short_job_s_error_is_its_own(worker):
    def long():
        failing = worker.submit(int, "x")
        pause()
        return failing

    assert isinstance(worker.submit_long(long).result().exception(), ValueError)


def test_long_work_ends_though_short_jobs_never_do(worker, monkeypatch):
    monkeypatch.setattr(worker_module, "_PATIENCE_SECONDS", 0)
    ended = Event()

    def again():
        if not ended.is_set():
            worker.submit(again)

    worker.submit(again)
    worker.submit_long(lambda: (pause(), ended.set()))
    assert ended.wait(60)


def test_closing_gives_up_long_work(worker):
    def endless():
        while True:
            pause()

    future = worker.submit_long(endless)
    worker.close()
    assert isinstance(future.exception(), CancelledError)


def test_work_is_sliced_only_where_somebody_may_wait():
    assert [len(each) for each in slices(range(120))] == [120]
    with giving_way(lambda: None):
        assert [len(each) for each in slices(range(120))] == [50, 50, 20]


def test_what_is_kept_stays_within_its_room():
    kept = Kept(10)
    for key in "aab":
        kept.keep(key, key.upper(), 4)
    kept.get("a")
    kept.keep("c", "C", 4)
    assert [kept.get(key) for key in "abc"] == ["A", None, "C"]


@pytest.mark.parametrize(("failing", "commits"), [("", 1), ("s002", 2)])
def test_waiting_attempts_share_a_commit_and_one_that_fails_takes_no_other_with_it(site, worker, failing, commits):
    made, statements, gate = site(), [], Event()
    service, intake = made.service.assignment(), Intake(worker, made.service.database)
    with service.database.reading() as sql:
        sql.set_trace_callback(statements.append)

    def submit(id):
        if id == failing:
            raise GraderError("no answer")
        return service.submit(Person(id), ("5", "", ""), made.service.clock())

    async def together():
        worker.submit(gate.wait)
        taken = [asyncio.create_task(intake.take(lambda id=id: submit(id))) for id in made.links]
        await asyncio.sleep(0)
        gate.set()
        return await asyncio.gather(*taken, return_exceptions=True)

    with ThreadPoolExecutor(1) as own:  # a browser's tests may have left a loop running on this thread
        outcomes = own.submit(asyncio.run, together()).result()
    assert list(map(str, outcomes)) == ["no answer" if id == failing else "stored" for id in made.links]
    assert [made.used(id) for id in made.links] == [id != failing for id in made.links]
    assert statements.count("COMMIT") == commits
