"""Scores on their way to the gradebook of a stand-in for Moodle and for Canvas."""

import threading
from datetime import datetime, timedelta

import pytest

from grader.classroom.course.course import load_course
from grader.web.lti import calls
from grader.web.people import Person
from tests.homework import write_course
from tests.web.lti.campus import ANN, BOB, TEACHER
from tests.web.lti.stand_in import AGS, SCORE, listening

both = pytest.mark.parametrize("product", ["moodle", "canvas"])
INSTRUCTOR = Person("instructor", role="instructor")


@pytest.fixture
def answered(campus):
    """One student has 1 point of the 6, for a column out of 60, and it has yet to be sent."""

    def make(product="moodle", spec=None, **column):
        server, lms = campus(product, spec=spec)
        server.wait()
        link = lms.add_link("A", "hw1", maximum=60, **column)
        return server, lms, lms.links[link], server.answer(server.launch(lms, "A", ANN, link), "A")

    return make


def override(server, id, total):
    server.service.assignment("hw1").override(INSTRUCTOR, server.clock(), Person(id), "", total)
    server.wait()


@both
def test_attempts_and_overrides_go_back_even_within_one_second(answered, product):
    server, lms, column, page = answered(product)
    server.launch(lms, "A", BOB, *lms.links)
    server.wait()
    assert column.grades == {"11": 10}
    server.answer(page, "A", "sigma", "n")
    server.wait(0.2)
    assert column.grades == {"11": 40}
    override(server, "s001", 5)
    override(server, "s002", 3)
    assert column.grades == {"11": 50, "12": 30}
    override(server, "s001", None)
    override(server, "s002", None)
    assert column.grades == {"11": 40, "12": None}
    server.wait(60)
    assert (lms.calls.count("item"), lms.calls.count("token")) == (6, 2)


def test_canvas_counts_an_attempt_as_a_submission_and_an_override_as_none(answered, clock):
    server, _, column, page = answered("canvas", allowed_attempts=2)
    first = clock()
    server.wait(100)
    override(server, "s001", 5)
    override(server, "s001", None)
    server.answer(page, "A", "sigma")
    server.wait(100)
    assert column.submissions == {"11": [first, first + timedelta(seconds=100)]}
    server.answer(page, "A", "sigma", "n")
    server.wait(100)
    assert column.grades == {"11": 40}


def test_work_by_personal_link_goes_back_without_a_launch(campus):
    server, lms = campus()
    server.answer(server.client.get(f"/s/{list(server.service.students)[1]}/a/hw1"), "A")
    server.wait()
    server.launch(lms, "A", TEACHER, link := lms.add_link("A", "hw1", maximum=6))
    server.wait()
    assert lms.links[link].grades == {BOB.sub: 1}


@pytest.mark.parametrize("restart", [True, False])
def test_a_regrade_goes_back(answered, tmp_path, restart):
    server, lms, column, _ = answered()
    server.wait()
    file = tmp_path / "hw1.toml"
    file.write_text(file.read_text().replace('"rod.prob"', '{ file = "rod.prob", weight = 2 }'))
    server.start() if restart else server.service.load(load_course(server.spec))
    server.wait()
    assert column.grades == {"11": 60 * 2 / 10}
    server.start()
    server.wait(10)
    assert lms.calls.count("item") == 2


def test_a_score_outlives_a_restart_before_it_is_queued_and_while_it_waits(answered):
    server, lms, column, _ = answered()
    server.start()
    lms.faults = [None, (503, "down")]
    server.wait()
    assert "to be tried again" in server.shown()
    server.start()
    server.wait(29)
    assert column.grades == {}
    server.wait(1)
    assert column.grades == {"11": 10} and "tried again" not in server.shown()


@pytest.mark.parametrize("status", [500, 429])
def test_what_may_be_retried_is_retried_ever_more_slowly(answered, status):
    server, lms, column, _ = answered()
    lms.faults, tries = [(status, "not saved")] * 3, []
    for seconds in (0, 29, 1, 59, 1, 119, 1):
        server.wait(seconds)
        tries.append(lms.calls.count("item"))
    assert tries == [1, 1, 2, 2, 3, 3, 4] and column.grades == {"11": 10}


@both
def test_a_score_that_arrived_unanswered_is_not_refused_when_it_is_sent_again(answered, monkeypatch, product):
    server, lms, column, _ = answered(product, allowed_attempts=1)
    over = threading.Event()
    lms.faults = [lambda take: (take(), over.wait(20))[0]]
    with monkeypatch.context() as patch:
        patch.setattr(calls, "SECONDS", 0.5)
        server.wait()
    over.set()
    assert "did not answer within" in server.shown()
    server.wait(30)
    assert column.grades == {"11": 10} and "Homework 1 1 0 0" in server.shown()


def test_access_is_asked_for_afresh_when_it_has_ended(answered):
    server, lms, column, page = answered("canvas")
    lms.scopes.remove(SCORE)
    server.wait()
    assert "to be tried again. cannot get an access token" in server.shown() and "invalid_scope" in server.shown()
    lms.scopes.add(SCORE)
    server.wait(30)
    lms.tokens.clear()
    server.answer(page, "A", "sigma")
    server.wait(1)
    assert column.grades == {"11": 20}


def _unpublish(lms, column, now):
    column.published = False


def _grade_by_hand(lms, column, now):
    column.stamps["11"] = now + timedelta(seconds=5)


def _unenrol(lms, column, now):
    lms.courses["A"].remove(ANN)


def _delete(lms, column, now):
    lms.links.clear()


@pytest.mark.parametrize(
    ("product", "change", "said"),
    [
        ("moodle", _grade_by_hand, "409"),
        ("moodle", _unenrol, "400"),
        ("moodle", _delete, "404"),
        ("canvas", _grade_by_hand, "400"),
        ("canvas", _unenrol, "422"),
        ("canvas", _unpublish, '422: {"error": "This assignment is still unpublished"}'),
    ],
)
def test_a_refusal_is_shown_and_is_sent_again_only_when_asked(answered, clock, product, change, said):
    server, lms, column, _ = answered(product)
    links = dict(lms.links)
    change(lms, column, clock())
    server.wait()
    before = lms.calls.count("item")
    server.wait(600)
    shown = server.shown()
    assert f"Homework 1: refused. {lms.site} answered {said}" in shown and "Student 1 (s001)" in shown
    assert "has not taken 1 score." in server.client.get(server.page.replace("/lms", "/history")).text
    assert lms.calls.count("item") == before and column.grades == {}
    lms.links, lms.courses["A"], column.published = links, [ANN], True
    server.do("again", course="1")
    server.wait()
    assert column.grades == {"11": 10} and "refused" not in server.shown()


def test_a_line_item_elsewhere_is_not_called_and_can_be_forgotten(campus):
    server, lms = campus()
    heard = []
    with listening(lambda request: heard.append(request) or (200, {})) as url:
        page = server.launch(lms, "A", ANN, lms.add_link("A", "hw1"), lambda claims: claims | {AGS: {"lineitem": url}})
        server.answer(page, "A")
        server.wait()
    assert heard == [] and f"refused. {url} is not among this LMS's addresses" in server.shown()
    server.do("forget", course="1", column=url)
    assert "Homework 1" not in server.shown()


def test_without_feedback_the_score_waits_for_the_students_own_due_date(answered, tmp_path, clock):
    server, _, column, _ = answered(spec=write_course(tmp_path, 'self_check.feedback = "none"'))
    server.wait()
    server.service.assignment("hw1").extend(INSTRUCTOR, clock(), Person("s001"), datetime(2026, 10, 30))
    server.wait(8 * 86400)
    assert column.grades == {}
    server.wait(2 * 86400)
    assert column.grades == {"11": 10}
