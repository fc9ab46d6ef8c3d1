"""What an attempt costs, what it shows, and when the solution opens."""

import re

import pytest

from grader.errors import GraderError
from tests.homework import answers_for, by_hand, gives_away, graded, text_of, write_homework

WRONG = {"rod.A": "1", "rod.sigma": "1", "rod.n": "1000"}
PAST, FUTURE = "deadline = 2001-01-01T12:00:00Z\n", "deadline = 2999-01-01T12:00:00Z\n"


def first_student(made):
    link = made.links["s001"]
    return made.client, link, answers_for(made.client.get(link).text)


def test_each_student_has_their_own_numbers(site):
    made = site()
    answers = {id: answers_for(made.client.get(link).text) for id, link in made.links.items()}
    assert len({each["rod.sigma"] for each in answers.values()}) == 3
    for id, link in made.links.items():
        assert "Score: 4 of 4" in text_of(made.client.post(link, data=answers[id]).text)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ({}, "no answer to submit"),
        ({"rod.A": " ", "rod.n": "n/a", "other": "5"}, "no answer to submit"),
        ({"rod.A": "300", "rod.sigma": "40 or 50 MPa"}, "could not be read"),
        ({"rod.A": "1" * 201}, "could not be read"),
        ({"rod.A": "\0\ufffd"}, "could not be read"),
    ],
)
def test_an_empty_or_unreadable_form_costs_nothing_and_is_not_marked(site, form, words):
    made = site()
    response = made.client.post(made.links["s001"], data=form)
    assert (response.status_code, made.used()) == (422, 0)
    assert words in response.text
    assert "Incorrect" not in response.text
    assert f'value="{form.get("rod.A", "").strip()}"' in response.text


def test_a_reload_or_a_double_click_costs_nothing(site):
    made = site("[self_check]\nattempts = 1")
    pages = [made.client.post(made.links["s001"], data=WRONG) for _ in range(2)]
    assert [page.request.method for page in pages] == ["GET", "GET"]
    assert "already stored" in pages[1].text
    assert made.used() == 1


def test_the_echo_is_free_and_the_same_for_right_and_wrong(site):
    made = site()
    echoes = made.client.post(made.links["s001"] + "/echo", data={"rod.A": "3 cm^2", "rod.sigma": "5 kN"}).json()
    assert echoes["rod.A"] == {"text": "Read as 3 cm^2 = 300 mm^2.", "fault": False}
    assert echoes["rod.sigma"]["fault"]
    client, link, right = first_student(made)
    page = text_of(client.post(f"{link}/read", data=right).text)
    assert f"Read as {right['rod.A']} mm^2." in page
    assert "orrect" not in page
    assert made.used() == 0


def test_attempts_run_out(site):
    made = site("[self_check]\nattempts = 2")
    codes = [made.client.post(made.links["s001"], data={"rod.A": str(area)}).status_code for area in (1, 2, 3)]
    assert (codes, made.used()) == ([200, 200, 409], 2)


@pytest.mark.parametrize(
    ("level", "shown", "hidden"),
    [
        ("hints", ["Incorrect", "Score: 3 of 4", "<pair> of rods"], []),
        ("verdicts", ["Incorrect", "Score: 3 of 4"], ["of rods"]),
        ("none", ["Attempt 1 is stored", "Read as"], ["orrect", "Score", "of rods"]),
    ],
)
def test_the_assignment_sets_how_much_is_said(site, level, shown, hidden):
    client, link, right = first_student(site(f'[self_check]\nfeedback = "{level}"'))
    page = text_of(client.post(link, data=right | {"rod.n": str(2 * float(right["rod.n"]))}).text)
    assert [words for words in shown if words not in page] == []
    assert [words for words in hidden if words in page] == []


def test_without_feedback_right_answers_do_not_end_the_attempts(site):
    client, link, right = first_student(site('[self_check]\nfeedback = "none"\nattempts = 2\nsolution = "finished"'))
    assert "1 attempt left" in client.post(link, data=right).text
    assert client.get(f"{link}/solution").status_code == 403


@pytest.mark.parametrize("rule", ["never", "finished", "deadline"])
def test_nothing_holds_a_reference_until_the_solution_opens(site, rule):
    client, link, right = first_student(site(f'{FUTURE}[self_check]\nattempts = 2\nsolution = "{rule}"'))
    sent = [client.post(link + action, data=WRONG) for action in ("/echo", "/read", "")]
    sent += [client.get(path) for path in ("/", link, f"{link}/solution")]
    assert sent[-1].status_code == 403
    assert not any(gives_away(response.text, right) for response in sent)


@pytest.mark.parametrize("is_right", [True, False])
def test_finishing_opens_ones_own_solution_and_ends_the_attempts(site, is_right):
    made = site(f'[self_check]\nattempts = {1 + is_right}\nsolution = "finished"')
    client, link, right = first_student(made)
    assert "See the worked solution" in client.post(link, data=right if is_right else WRONG).text
    assert gives_away(client.get(f"{link}/solution").text, right)
    assert client.post(link, data={"rod.A": "7"}).status_code == 409
    assert client.get(made.links["s002"] + "/solution").status_code == 403


def test_a_solution_opened_by_the_deadline_cannot_be_handed_in(site):
    client, link, right = first_student(site(f'{PAST}[self_check]\nsolution = "deadline"'))
    assert client.get(f"{link}/solution").status_code == 200
    assert client.post(link, data=right).status_code == 409


@pytest.mark.parametrize(
    ("settings", "score", "words"),
    [
        ("", 1, "Score: 1 of 4"),
        ('attempt = "best"', 2, "An earlier attempt counts, with a score of 2"),
        ('attempt = "first"', 0, "An earlier attempt counts, with a score of 0"),
        (f'{PAST}late_penalty = "25 %"', 0.75, "as late. Score: 0.75 of 4"),
    ],
)
def test_grading_the_database_gives_what_the_page_showed(site, tmp_path, settings, score, words):
    client, link, right = first_student(site(settings))
    for form in (WRONG, right | {"rod.n": ""}, {"rod.A": right["rod.A"]}):
        page = text_of(client.post(link, data=form).text)
    assert words in page
    assert [student.score for student in graded(tmp_path / "hw.toml", tmp_path / "hw.sqlite").students] == [score]


def test_follow_through_is_the_same_on_the_page_and_in_grading(site, tmp_path):
    client, link, right = first_student(site())
    own = {"rod.A": 1.5 * float(right["rod.A"]), "rod.sigma": float(right["rod.sigma"]) / 1.5, "rod.n": "2 kN"}
    page = client.post(link, data=own).text
    assert re.findall(r"&nbsp;([\w ]+)\.</strong>", page) == ["Incorrect", "Follows through", "Wrong kind of unit"]
    (student,) = graded(tmp_path / "hw.toml", tmp_path / "hw.sqlite").students
    assert [mark.verdict for mark in student.marks] == ["incorrect", "follow_through", "wrong_dimension"]


def test_answers_that_cannot_be_stored_are_not_acknowledged_and_not_lost(site, monkeypatch):
    made = site()

    def full(*_):
        raise GraderError("hw.sqlite: cannot write to this database: database or disk is full")

    monkeypatch.setattr(made.service.database, "add", full)
    response = made.client.post(made.links["s001"], data={"rod.A": "123"})
    assert response.status_code == 503
    assert 'value="123"' in response.text
    assert "could not store" in response.text


def test_anyone_practises_a_bare_spec_and_may_ask_for_fresh_numbers(site, tmp_path):
    spec = write_homework(tmp_path).with_name("rod.prob")
    client = site(spec=spec).client
    nominal = client.get("/")
    assert "Score: 4 of 4" in text_of(client.post(nominal.url, data=by_hand()).text)
    assert "Score" not in client.get("/").text
    fresh = [client.get(re.search(r'href="([^"]*)">Try it with fresh', nominal.text)[1]) for _ in range(3)]
    assert len({answers_for(page.text)["rod.sigma"] for page in fresh}) > 1
    own = {key.removeprefix("rod."): typed for key, typed in answers_for(fresh[0].text).items()}
    assert "Score: 4 of 4" in text_of(client.post(fresh[0].url, data=own).text)
    result = graded(spec, tmp_path / "hw.sqlite")
    assert [student.score for student in result.students] == [4]
    assert "fresh numbers are left out: 1" in result.warnings[0]


@pytest.mark.parametrize(("seed", "status"), [("", 200), ("fall", 403)])
def test_practice_never_solves_a_seeded_assignment(site, seed, status):
    client = site('[self_check]\nsolution = "always"', students=(), seed=seed).client
    assert [client.get(f"{client.get(start).url}/solution").status_code for start in ("/", "/n")] == [status] * 2


def test_a_class_cannot_be_opened_to_practice_by_forgetting_its_roster(site):
    site()
    with pytest.raises(GraderError, match="--roster"):
        site(students=())
