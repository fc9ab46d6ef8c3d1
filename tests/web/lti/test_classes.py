"""Who is in which class, and by which id."""

from dataclasses import replace
from functools import partial

import pytest

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.course import load_course
from grader.classroom.course.fingerprints import record_fingerprint
from grader.classroom.course.loading import load_assignment
from grader.files import noting_reads
from grader.report.pages import statement
from grader.web.reloading import Reloader
from tests.cli.running import grader
from tests.homework import answers_for, text_of, write_course
from tests.web.lti.campus import ANN, BOB, TEACHER
from tests.web.lti.stand_in import NRPS, User


@pytest.fixture
def unlisted(tmp_path):
    """A course with no roster's file."""
    spec = write_course(tmp_path)
    spec.write_text(spec.read_text().replace('roster = "roster.csv"', ""))
    return spec


def class_list(server, course="1"):
    return [line.split(",")[0] for line in server.do("roster", course=course).text.splitlines()[1:]]


def on_paper(spec, typed, roster=None):
    assignment = load_assignment(spec.with_name("course.toml:hw1"), roster=roster)
    return answers_for(statement(assignment.solve([assignment.student_id(typed)])[0]))


@pytest.mark.parametrize(("product", "pages"), [("moodle", 1), ("canvas", 3)])
def test_the_lms_roster_is_the_class_and_every_score_goes_back(campus, unlisted, product, pages):
    users = [User(f"u{number}", school_id=f"s{number:03}") for number in range(120)]
    others = [User("gone", school_id="s900", status="Inactive"), User("ta", "TeachingAssistant"), User("m", "Mentor")]
    server, lms = campus(product, users + others, unlisted)
    server.wait()
    assert sorted(class_list(server)) == [each.school_id for each in users] and lms.calls.count("members") == pages
    server.launch(lms, "A", TEACHER, link := lms.add_link("A", "hw1", maximum=6))
    service, person = server.service.assignment("hw1"), server.service.person(server.service.database.instructor_token)
    with server.service.database.transaction():
        for number, user in enumerate(users):
            service.override(person, server.clock(), person._replace(id=user.school_id), "", number % 7)
    server.wait()
    assert lms.links[link].grades == {each.sub: number % 7 for number, each in enumerate(users)}


def test_a_roster_that_fails_part_way_changes_nothing(campus, unlisted):
    server, lms = campus("canvas", [User(f"u{number}") for number in range(60)], unlisted)
    server.wait()
    lms.faults = [None, (500, "<h1>Oops</h1>")]
    server.wait(3600)
    assert len(class_list(server)) == 60 and "answered 500: Oops" in server.shown()


def test_one_who_leaves_is_shut_out_and_keeps_their_id_on_return(campus, unlisted):
    server, lms = campus(spec=unlisted)
    page = server.answer(server.launch(lms, "A", ANN, link := lms.add_link("A", "hw1")), "A")
    lms.courses["A"].remove(ANN)
    server.wait(3600)
    assert server.client.get(page.url).status_code == 404 and class_list(server) == ["S002"]
    again = server.launch(lms, "A", replace(ANN, school_id="s777"), link)
    assert answers_for(again.text) == answers_for(page.text) and "2 attempts left" in text_of(again.text)


def test_without_a_roster_students_join_as_they_launch_by_their_best_id(campus, unlisted):
    server, lms = campus("canvas", [], unlisted)
    users = [ANN, BOB, User("13", email="three@example.edu"), User("14"), User("15", school_id="S001")]
    for user in users:
        page = server.launch(lms, "A", user, lms.add_link("A", "hw1"), lambda claims: claims | {NRPS: None})
        server.answer(page, "A")
    assert [each.score for each in server.service.assignment("hw1").class_result().students] == [1] * 5
    ids = sorted(class_list(server))
    assert ids[:1] + ids[3:] == ["S002", "s001", "three@example.edu"] and {id[:4] for id in ids[1:3]} == {"lms-"}


def test_paper_has_the_same_numbers_whichever_came_first(campus, unlisted, tmp_path):
    export = tmp_path / "export.csv"
    export.write_text("Username,Email\nfirst,one@example.edu\n")
    record_fingerprint(load_assignment(unlisted.with_name("course.toml:hw1"), roster=export))
    sheet = on_paper(unlisted, "first", export)
    server, lms = campus(users=[ANN, later := User("13", email="three@example.edu")], spec=unlisted)
    link = lms.add_link("A", "hw1")
    assert answers_for(server.launch(lms, "A", ANN, link).text) == sheet
    server.wait()
    export.write_text("Username,Email\nthird,three@example.edu\n")
    assert answers_for(server.launch(lms, "A", later, link).text) == on_paper(unlisted, "third", export) != sheet


def test_a_doubtful_student_is_left_for_the_instructor_to_match(campus):
    doubtful = [
        User("21", name="Student 3"),
        User("22", email="s003@elsewhere.example"),
        User("23", school_id="s003", login="s002"),
        User("24", school_id="s001"),
    ]
    server, lms = campus(users=[ANN])
    server.wait()
    lms.courses["A"] += doubtful
    link = lms.add_link("A", "hw1", maximum=6)
    for user in doubtful:
        assert "could not be found on the class's roster" in text_of(server.launch(lms, "A", user, link).text)
    assert server.shown().count("Roster id of") == 4
    assert "s009 is not on the roster" in text_of(server.do("match", course="1", user="21", id="s009").text)
    server.do("match", course="1", user="22", id="s003")
    mistaken = server.answer(server.launch(lms, "A", doubtful[1], link), "A")
    server.wait()
    server.do("match", course="1", user="21", id="s003")
    server.wait(1)
    assert server.client.get(mistaken.url).status_code == 404
    assert "(s003)" in server.launch(lms, "A", doubtful[0], link).text
    assert lms.links[link].grades == {"21": 1, "22": None}


def test_one_course_never_sees_anothers_work(campus):
    server, lms = campus()
    server.admit(lms, "B", [ANN, User("31", school_id="s301", name="Only In B")], "new")
    links = {course: lms.add_link(course, "hw1", maximum=6) for course in "AB"}
    first = server.answer(server.launch(lms, "A", ANN, links["A"]), "A")
    second = server.launch(lms, "B", ANN, links["B"])
    assert answers_for(second.text) == answers_for(first.text) and "Attempt 1" not in text_of(second.text)
    server.answer(second, "A", "sigma")
    server.wait()
    assert [lms.links[each].grades for each in links.values()] == [{"11": 1}, {"11": 2}]
    homes = {course: server.launch(lms, course, TEACHER, link).url for course, link in links.items()}
    assert "Course B" not in server.client.get(f"{homes['A']}/lms").text
    for page in ("", "/class", "/review", "/history", "/report?assignment=hw1", "/lms"):
        seen = {course: text_of(server.client.get(f"{home}{page}").text) for course, home in homes.items()}
        assert "s301" not in seen["A"] and "s002" not in seen["B"]
    assert server.client.get(f"{homes['A']}/sheet?assignment=hw1&student=s301").status_code == 404
    assert "/s/" not in server.client.get(f"{homes['B']}/student?student=s001").text
    assert "s301" in server.client.get(f"{server.do('visit', course='2').url}/class").text
    assert server.do("roster", f"{homes['B']}/lms", course="1").status_code == 404
    assert server.do("roster", f"{homes['A']}/lms", course="2").status_code == 404


def test_a_class_keeps_its_work_when_the_tool_is_installed_again(campus, unlisted):
    server, lms = campus(spec=unlisted)
    server.answer(server.launch(lms, "A", ANN, link := lms.add_link("A", "hw1")), "A")
    server.do("disconnect", course="1")
    lms.deployment = "8"
    server.admit(lms, "A", [ANN])
    assert "2 attempts left" in text_of(server.launch(lms, "A", ANN, link).text)


def test_grade_reads_each_class_from_the_database(campus, unlisted, tmp_path):
    server, lms = campus(spec=unlisted)
    server.admit(lms, "B", [other := User("31", name="Nameless Id")], "new")
    server.answer(server.launch(lms, "A", ANN, lms.add_link("A", "hw1")), "A")
    server.answer(server.launch(lms, "B", other, lms.add_link("B", "hw1")), "A", "n")
    server.wait()

    def graded(suffix):
        return grader(
            "grade",
            unlisted,
            f"{tmp_path}/course.sqlite{suffix}",
            "--json",
            "--out",
            tmp_path / f"out{suffix[1:]}",
        )

    scores = [[(each["name"], each["score"]) for each in graded(end).json["students"]] for end in ("", ":2")]
    assert scores == [[("Student 1", 1), ("Student 2", 0)], [("Nameless Id", 3)]]
    assert "course.sqlite:2" in graded("").err and "no class 3" in graded(":3").err


def test_a_newcomer_does_not_have_the_class_marked_again(campus, unlisted, monkeypatch):
    server, lms = campus(spec=unlisted)
    page = server.answer(server.launch(lms, "A", ANN, link := lms.add_link("A", "hw1")), "A")
    monkeypatch.delattr(Assignment, "mark")
    assert server.launch(lms, "A", BOB, link).status_code == 200
    assert "Score: 1 of 6" in text_of(server.client.get(page.url).text)


def test_an_edit_that_leaves_an_lms_student_without_an_answer_is_not_taken_up(campus, unlisted):
    server, _ = campus(users=[User(f"u{number}", school_id=f"s{number}") for number in range(40)], spec=unlisted)
    server.wait()
    load, read, rod = partial(load_course, unlisted, None, None), {}, unlisted.with_name("rod.prob")
    with noting_reads(read):
        load()
    rod.write_text(rod.read_text() + "\nask root = sqrt((80 kN - P) / P)\n")
    Reloader(server.service, load, read).reload()
    assert server.service.faults and "rod.root" not in server.service.assignment("hw1").assignment.keys
