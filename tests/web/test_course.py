"""A term on one server: what students see, what their attempts cost, and that `grade` agrees."""

import re
from datetime import datetime, timedelta

import pytest

from grader.classroom.scoring.rulings import gist
from grader.web.people import Person
from tests.cli.running import grader
from tests.homework import AFTER, PIN, ROD, WEEK_2, answers_for, graded, shear_for, text_of, write_course


def sheet(made, student="s001", name="hw1"):
    """A student's address, and the right answers there."""
    page = made.client.get(link := f"{made.links[student]}/a/{name}").text
    return link, (answers_for(page) | {"pin.tau": shear_for(page)} if name == "hw1" else {"key.tau": shear_for(page)})


def read(made, link):
    return text_of(made.client.get(link).text)


def scores(folder, *others):
    return {each.id: each.score for each in graded(folder / "course.toml:hw1", folder / "hw.sqlite", *others).students}


def test_an_assignment_shows_nothing_until_it_opens(term, clock, tmp_path):
    made = term()
    home, link = read(made, made.links["s001"]), made.links["s001"] + "/a/hw2"
    assert "Due Mon 26 Oct 2026, 23:59 EDT" in home
    assert "Homework 2 Opens Mon 26 Oct 2026, 00:00 EDT. Due Mon 02 Nov 2026, 17:00 EST" in home
    clock.set("2026-10-26T03:59:59Z")
    responses = [made.client.get(link + to) for to in ("", "/read", "/solution", "/practice/1")]
    responses += [made.client.post(link + to, data={"key.tau": "1"}) for to in ("", "/read", "/echo")]
    assert {each.status_code for each in responses} == {404}
    assert not (tmp_path / "hw2.toml.fingerprint").exists()
    clock.set("2026-10-26T04:00:00Z")
    assert "A key of 100 mm² carries" in read(made, link)
    assert (tmp_path / "hw2.toml.fingerprint").exists()


def test_each_problem_has_its_own_attempts(term, tmp_path):
    made = term("self_check.attempts_per_problem = 2")
    link, right = sheet(made)
    codes = [made.client.post(f"{link}?problem=pin", data=right | {"pin.tau": tau}).status_code for tau in "123"]
    assert codes == [200, 200, 409]
    page = read(made, link)
    assert "You have no attempts left" in page and "2 attempts left of 2" in page and "Score: 0 of 6" in page
    assert "Score: 4 of 6" in text_of(made.client.post(f"{link}?problem=rod", data=right).text)
    assert scores(tmp_path) == {"s001": 4}
    made.decide("hw1", "add_attempts", "s001", 1, "pin")
    assert "Score: 6 of 6" in text_of(made.client.post(link, data=right).text)
    assert "Homework 1 6 of 6" in read(made, made.links["s001"])
    (student,) = graded(tmp_path / "course.toml:hw1", tmp_path / "hw.sqlite").students
    assert (student.score, student.attempts) == (6, 3)


def test_two_problems_at_once_cost_nothing_unless_the_form_is_one(term, site, tmp_path):
    made = term()
    link, right = sheet(made)
    assert (made.client.post(link, data=right).status_code, made.used(assignment="hw1")) == (422, 0)
    made = site(spec=write_course(tmp_path, "self_check.attempts = 2"))
    assert "Attempt 1 is stored. Score: 6 of 6" in text_of(made.client.post(link, data=right).text)


def test_only_the_late_problem_loses_and_an_extension_gives_it_back(term, clock, tmp_path):
    made = term()
    link, right = sheet(made)
    made.client.post(f"{link}?problem=rod", data=right)
    clock.set(WEEK_2)
    assert "Score: 5 of 6" in text_of(made.client.post(f"{link}?problem=pin", data=right).text)
    assert scores(tmp_path) == {"s001": 5}
    made.decide("hw1", "extend", "s001", datetime(2026, 10, 28, 12), "Get well soon.")
    assert "Due Wed 28 Oct 2026, 12:00 EDT, with your extension. Get well soon. Score: 6 of 6" in read(made, link)
    assert scores(tmp_path) == {"s001": 6}
    made.decide("hw1", "extend", "s001", None)
    assert "Score: 5 of 6" in read(made, link)
    assert scores(tmp_path) == {"s001": 5}


def test_overrides_are_on_the_page_and_in_the_grades(term, tmp_path):
    made, heard = term(), []
    made.service.listeners.append(lambda section, student: heard.append((section.assignment, student)))
    link, right = sheet(made)
    made.client.post(f"{link}?problem=rod", data=right | {"rod.n": "1000"})
    made.decide("hw1", "override", "s001", "rod.n", 1.5, "<b>Nearly</b>")
    made.decide("hw1", "override", "s002", "", 5, "On paper")
    page = read(made, link)
    assert "Score: 3.5 of 6" in page and "The instructor set this score: 1.5 of 2. <b>Nearly</b>" in page
    assert "Homework 1 5 of 6" in (home := read(made, made.links["s002"])) and "On paper" in home
    assert scores(tmp_path) == {"s001": 3.5, "s002": 5}
    assert heard == [("hw1", "s001"), ("hw1", "s001"), ("hw1", "s002")]
    made.decide("hw1", "override", "s002", "", None)
    assert scores(tmp_path) == {"s001": 3.5}


def test_a_draft_survives_a_reload_and_a_restart_and_is_never_marked(term, site, tmp_path):
    made = term()
    link, _ = sheet(made)
    made.client.post(f"{link}/echo", data={"rod.A": "98765", "pin.tau": "4"})
    made.client.post(f"{link}?problem=pin", data={"pin.tau": "54321"})
    assert 'value="98765"' in made.client.get(link).text
    assert "98765" not in made.client.get(sheet(made, "s002")[0]).text
    made.service.database.save_drafts()
    page = site(spec=tmp_path / "course.toml").client.get(link).text
    assert 'value="98765"' in page and 'value="54321"' in page
    assert [each.answers for each in made.attempts(assignment="hw1")] == [{"pin.tau": "54321"}]


def tries_until(made, clock, link, count):
    """The seconds that had to pass before each of these wrong tries was taken, trying every half minute."""
    waits, service, person = [], made.service.assignment("hw1"), made.service.person(link.split("/")[2])
    for tau in range(1, count + 1):
        start = clock.now
        while service.submit(person, ("", "", "", f"0.{tau}1"), clock.now) == "waiting":
            clock.now += timedelta(seconds=30)
        waits.append((clock.now - start).total_seconds())
    return waits


def test_the_wait_doubles_and_holds_up_no_other_problem(term, clock):
    made = term("")
    link, right = sheet(made)
    assert tries_until(made, clock, link, 7) == [0, 0, 0, 60, 120, 240, 480]
    refused = made.client.post(f"{link}?problem=pin", data=right)
    assert (refused.status_code, made.used(assignment="hw1")) == (429, 7)
    assert "next try is taken in 16 minutes" in refused.text and f'value="{right["pin.tau"]}"' in refused.text
    assert "Score: 4 of 6" in text_of(made.client.post(f"{link}?problem=rod", data=right).text)


def test_the_wait_never_costs_the_deadline(term, clock):
    made = term("")
    clock.set("2026-10-26T23:55:00-04:00")
    assert tries_until(made, clock, sheet(made)[0], 6) == [0, 0, 0, 60, 120, 60]


def test_a_solution_at_the_deadline_waits_for_the_last_extension(term, clock):
    made = term('self_check.solution = "deadline"', first="extensions = { S002 = 2026-10-30 }")
    (link, right), (extended, own) = sheet(made), sheet(made, "s002")
    clock.set(WEEK_2)
    assert made.client.post(f"{link}?problem=pin", data=right).status_code == 409
    assert "Score: 2 of 6" in text_of(made.client.post(f"{extended}?problem=pin", data=own).text)
    assert [made.client.get(f"{each}/solution").status_code for each in (link, extended)] == [403, 403]
    clock.set(AFTER)
    assert [made.client.get(f"{each}/solution").status_code for each in (link, extended)] == [200, 200]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://testserver"}, 200),
        ({"Sec-Fetch-Site": "same-origin", "Origin": "null"}, 200),
    ],
)
def test_a_page_on_another_site_changes_nothing(site, headers, status):
    made = site()
    for to in ("/echo", "/read", ""):
        assert made.client.post(made.links["s001"] + to, data={"rod.A": "987"}, headers=headers).status_code == status
    assert ("987" in read(made, made.links["s001"]), made.used()) == (status == 200, status == 200)


def test_stepping_through_a_range_goes_on_the_review_list_until_it_is_settled(term, clock, tmp_path):
    made = term("")
    for student, factors in {"s001": (0.88, 0.92, 0.96, 1), "s002": (-1, 0.5, 2, 1000, 1)}.items():
        link, right = sheet(made, student)
        for factor in factors:
            clock.now += timedelta(minutes=5)
            made.client.post(f"{link}?problem=pin", data={"pin.tau": f"{factor * float(right['pin.tau']):.4g}"})

    def sweeps():
        return [each for each in graded(tmp_path / "course.toml:hw1", tmp_path / "hw.sqlite").review if each.key]

    (item,) = sweeps()
    assert (item.student, item.key, item.typed.count(";")) == ("s001", "pin.tau", 3)
    assert scores(tmp_path) == {"s001": 2, "s002": 2}
    made.service.assignment("hw1").decide(Person("ta"), clock.now, "review", "s001", item.key, gist(item))
    assert sweeps() == []


def test_an_attempt_after_seeing_the_solution_goes_on_the_review_list(term, clock, tmp_path):
    made = term('[self_check]\nattempts = 1\nsolution = "finished"')
    for student in ("s001", "s002"):
        link, right = sheet(made, student)
        made.client.post(link, data={"pin.tau": "1"})
        assert student == "s002" or made.client.get(f"{link}/solution").status_code == 200
        made.decide("hw1", "add_attempts", student, 1)
        assert made.client.get(f"{link}/solution").status_code == 403
        clock.now += timedelta(minutes=1)
        made.client.post(link, data=right)
    review = graded(tmp_path / "course.toml:hw1", tmp_path / "hw.sqlite").review
    assert [each.student for each in review if "worked solution" in each.reason] == ["s001"]


def test_practice_opens_at_ones_own_due_date_and_counts_for_nothing(term, clock, tmp_path):
    made = term(first="extensions = { s002 = 2026-10-30 }")
    link, extended = (f"{sheet(made, student)[0]}/practice/1" for student in ("s001", "s002"))
    assert made.client.get(link).status_code == 403
    clock.set(WEEK_2)
    assert [made.client.get(each).status_code for each in (link, extended, f"{link}/solution")] == [200, 403, 403]
    page = made.client.get(link).text
    right = answers_for(page) | {"pin.tau": shear_for(page)}
    assert "Practice: 6 of 6" in text_of(made.client.post(link, data=right).text)
    assert made.client.post(f"{link}/echo", data={"pin.tau": "1 GPa"}).json()["pin.tau"]["text"].endswith("1000 MPa.")
    assert scores(tmp_path) == {}
    assert 'value="1 GPa"' not in made.client.get(sheet(made)[0]).text


def test_practice_never_has_anybody_s_numbers_in_any_assignment(site, clock, tmp_path):
    course = write_course(tmp_path)
    course.write_text(course.read_text() + 'seed = "again"\n')
    (tmp_path / "hw2.toml").write_text('problems = ["pin.prob"]')
    # The colour changes no answer, and the rod is the same for all.
    pin = PIN.replace("1 .. 60 step 0.5", "1 .. 8 step 1") + "given colour = 1  vary 1 .. 9 step 1\n"
    (tmp_path / "pin.prob").write_text(pin, encoding="utf-8")
    (tmp_path / "rod.prob").write_text(re.sub("vary .*", "", ROD))
    clock.set(AFTER)
    made = site(spec=course)
    homework = {shear_for(read(made, f"{link}/a/{name}")) for link in made.links.values() for name in ("hw1", "hw2")}
    pages = [read(made, f"{made.links['s001']}/a/hw1/practice/{number}") for number in range(15)]
    practised = set(map(shear_for, pages))
    assert len(practised) > 1 and practised.isdisjoint(homework)
    assert "no numbers to spare: Tie rod" in pages[0] and "diameter" not in pages[0]


def test_a_late_joiner_and_a_changed_id_disturb_nobody(term, site, clock, tmp_path):
    before = term(students=("0042", "s002"))
    link, right = sheet(before, "0042")
    before.client.post(f"{link}?problem=rod", data=right)
    (tmp_path / "roster.csv").write_text("id,name\n42,Student 1\ns002,Student 2\ns009,Student 9\n")
    clock.set(WEEK_2)
    made = site(spec=tmp_path / "course.toml")
    assert made.links["0042"] == before.links["0042"]
    assert sheet(made, "0042")[1] == right
    link, own = sheet(made, "0042", "hw2")
    made.client.post(link, data=own)
    made.decide("hw1", "extend", "s009", datetime(2026, 11, 1))
    link, own = sheet(made, "s009")
    made.client.post(f"{link}?problem=pin", data=own)
    ran = grader("grade", tmp_path / "course.toml", tmp_path / "hw.sqlite", "--json")
    assert ran.scores == {"0042": 6, "s002": 0, "s009": 2}


def test_one_form_is_headed_by_the_score_that_counts(term):
    made = term('attempt = "first"\nself_check.attempts = 3')
    link, right = sheet(made)
    made.client.post(link, data={"rod.A": "-1"})
    text = text_of(made.client.post(link, data=right).text)
    assert "Score: 0 of 6" in text and "This attempt: 6 of 6" in text
