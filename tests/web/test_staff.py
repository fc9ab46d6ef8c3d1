"""What the instructor and the assistants change, and that students, the gradebook and `grade` all follow."""

import csv
import html
import re
from contextlib import closing
from datetime import timedelta

import pytest

from grader.classroom.submissions.database import Database, Section, snapshot
from tests.homework import WEEK_2, answers_for, graded, shear_for, text_of

SHEET = "?assignment=hw1&student=s001"


def read(made, link):
    response = made.client.get(link)
    assert response.status_code == 200
    return text_of(response.text)


def form_of(made, link, action, **hidden):
    """Gives a function that sends the page's first such form, as it was when the page was shown."""
    for address, inside in re.findall(r'(?s)<form[^>]*action="([^"#]*)[^>]*>(.*?)</form>', made.client.get(link).text):
        fields = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', inside))
        if address.partition("?")[0].endswith(action) and hidden.items() <= fields.items():
            break
    else:
        pytest.fail(f"{link} has no form for {action}")
    return lambda **typed: made.client.post(html.unescape(address), data=fields | typed)


def answer_pin(made, student, *factors):
    link = f"{made.links[student]}/a/hw1"
    right = float(shear_for(made.client.get(link).text))
    for factor in factors:
        made.service.clock.now += timedelta(minutes=5)
        assert made.client.post(link, data={"pin.tau": f"{factor * right:.4g}"}).status_code == 200
    return right


def scores(folder, database="hw.sqlite"):
    return {each.id: each.score for each in graded(folder / "course.toml:hw1", folder / database).students}


def test_the_class_is_listed_found_and_ordered(term):
    made = term()
    answer_pin(made, "s001", 1)
    answer_pin(made, "s003", 3, 5)
    assert "2 of 3 submitted Mean 1 of 6" in read(made, made.owner)
    assert read(made, f"{made.owner}/class").endswith("(s001) 2 2 – Student 2 (s002) – – – Student 3 (s003) 0 0 –")
    listed = read(made, f"{made.owner}/class?assignment=hw1&order=score")
    assert listed.endswith("(s002) – – – – nothing submitted Student 3 (s003) 0 – 0 0, 2 Student 1 (s001) 2 – 2 0, 1")
    assert re.findall(r"s00\d", read(made, f"{made.owner}/class?find=S003+student")) == ["s003"]


def test_a_sheet_has_the_student_s_own_numbers_and_every_attempt(term):
    made = term()
    right = answer_pin(made, "s001", -1, 3)
    page = made.client.get(f"{made.owner}/sheet{SHEET}").text
    assert float(shear_for(page)) == right
    assert f"Wrote {3 * right:g} . The key has {right:g} MPa" in text_of(page)
    assert f"1. Tue 20 Oct, 12:05 0 ✗ {-right:g} 2. Tue 20 Oct, 12:10 0 ✗ {3 * right:g}" in text_of(page)


def test_an_override_is_shown_graded_recorded_and_withdrawn(term, tmp_path):
    made = term()
    answer_pin(made, "s001", 3)
    sheet = f"{made.assistant('Ann <i>')}/sheet{SHEET}"
    page = form_of(made, sheet, "override", ask="pin.tau")(score="75 %", comment="<b>Good</b> working.").text
    assert "Set pin.tau to 1.5" in text_of(page)
    assert not re.search("<[bi]>", page)
    assert "1.5 of 2. <b>Good</b> working." in read(made, made.links["s001"] + "/a/hw1")
    assert scores(tmp_path) == {"s001": 1.5}
    assert "s001,Student 1,1.5,,1.5" in made.client.get(f"{made.owner}/downloads?file=scores.csv").text

    form_of(made, f"{made.owner}/sheet{SHEET}", "override", ask="pin.tau")(withdraw="")
    assert scores(tmp_path) == {"s001": 0}
    history = read(made, f"{made.owner}/history")
    assert re.search("Withdrew .* By instructor, .* to 1.5. .* By Ann <i>, Tue 20 Oct 2026, 12:05 EDT", history)


def test_an_extension_is_in_the_course_s_time_zone_after_the_clocks_change(term, clock, tmp_path):
    made = term()
    form_of(made, f"{made.owner}/sheet{SHEET}", "extension")(due="2026-11-03T09:00", comment="Get well.")
    assert "Tue 03 Nov 2026, 09:00 EST, with your extension. Get well." in read(made, made.links["s001"] + "/a/hw1")
    clock.set("2026-11-03T08:50-05:00")
    answer_pin(made, "s001", 1)
    assert scores(tmp_path) == {"s001": 2}
    form_of(made, f"{made.owner}/sheet{SHEET}", "extension")(withdraw="")
    assert scores(tmp_path) == {"s001": 1}


def test_a_second_click_gives_no_more_attempts(term):
    made = term()
    send = form_of(made, f"{made.owner}/sheet{SHEET}", "attempts")
    assert [send(count="2", problem="pin").status_code for _ in range(2)] == [200, 422]
    assert re.findall(r"left of (\d)", read(made, made.links["s001"] + "/a/hw1")) == ["3", "5"]


def test_a_form_is_refused_when_a_colleague_or_the_student_got_there_first(term, tmp_path):
    made = term()
    ann, bo = (form_of(made, f"{made.assistant(name)}/sheet{SHEET}", "override", ask="pin.tau") for name in "AB")
    ann(score="1")
    assert "A got there first: Set pin.tau to 1" in text_of(bo(score="2").text)
    answer_pin(made, "s001", 1)
    assert "has answered again" in text_of(ann(score="0").text)
    assert scores(tmp_path) == {"s001": 1}


def test_the_review_list_is_settled_in_place(term, tmp_path):
    made = term("")
    for student in ("s001", "s002"):
        answer_pin(made, student, 0.88, 0.92, 0.96, 1)
    review = f"{made.owner}/review"
    assert "2 to settle" in read(made, review)
    first = form_of(made, review, "settle")
    assert "2 to settle" in text_of(first(score="3").text)
    assert "1 to settle" in text_of(first(score="0,5", comment="Show your working.").text)
    assert "no longer on the list" in text_of(first(score="2").text)
    assert "Nothing needs" in text_of(form_of(made, review, "settle")(comment="Asked in person.").text)
    assert scores(tmp_path) == {"s001": 0.5, "s002": 2}
    assert "Show your working." in read(made, made.links["s001"] + "/a/hw1")
    assert "Asked in person." not in read(made, made.links["s002"] + "/a/hw1")
    assert not [each for each in graded(tmp_path / "course.toml:hw1", tmp_path / "hw.sqlite").review if each.key]


def test_a_new_link_keeps_the_work_and_ends_the_old_one(term, site, tmp_path):
    made = term()
    answer_pin(made, "s001", 1)
    page = form_of(made, f"{made.owner}/student?student=s001", "link")().text
    new = re.search("/s/[0-9a-f]{32}", page)[0]
    table = (tmp_path / "hw-links.csv").read_bytes()
    assert made.client.get(f"{made.owner}/links").content == table
    links = {row["id"]: row["link"][-35:] for row in csv.DictReader(table.decode("utf-8-sig").splitlines())}
    assert links == made.links | {"s001": new}
    ann = made.assistant("Ann")
    for server in (made, site(spec=tmp_path / "course.toml")):
        assert server.client.get(made.links["s001"]).status_code == 404
        assert "2 of 6" in read(server, new)
        assert "Ann, assistant" in read(server, ann)


def test_a_backup_is_a_whole_database(term, tmp_path):
    made = term()
    answer_pin(made, "s001", 1)
    made.decide("hw1", "override", "s002", "", 3)
    made.client.post(made.links["s003"] + "/a/hw1/echo", data={"rod.A": "12"})
    response = made.client.get(f"{made.owner}/backup")
    assert response.headers["Content-Disposition"].endswith("hw-2026-10-20-1205.sqlite")
    (tmp_path / "copy.sqlite").write_bytes(response.content)
    assert scores(tmp_path, "copy.sqlite") == {"s001": 2, "s002": 3}
    with closing(Database(tmp_path / "copy.sqlite")) as copy:
        assert copy.instructor_token in made.owner
        assert copy.draft(Section("hw1"), "s003") == {"rod.A": "12"}


def test_bad_input_is_explained_and_changes_nothing(term):
    made = term()
    made.assistant("Ann")
    before = made.dump()
    for action, form, words in [
        ("override", {"score": "7"}, "over the 6"),
        ("override", {"score": "nan"}, "not a number"),
        ("override", {"score": "1", "ask": "pin.nothing"}, "does not ask for"),
        ("override", {"score": "1", "comment": "x" * 1001}, "1000 characters"),
        ("extension", {"due": "Friday"}, "not a date"),
        ("extension", {"due": "2026-10-25T12:00"}, "after the class's due date"),
        ("extension", {"due": "9999-12-31T23:59"}, "check the year"),
        ("attempts", {"count": "-1"}, "from 1 to 100"),
        ("attempts", {"count": "9" * 5000}, "from 1 to 100"),
        ("attempts", {"count": "1", "problem": "key"}, "such a problem"),
        ("assistants", {"name": " ann "}, "has a link already"),
        ("assistants", {"name": "Instructor"}, "has a link already"),
        ("assistants", {"name": " "}, "give the assistant's name"),
        ("revoke", {"name": "Bo"}, "has no link"),
    ]:
        response = made.client.post(f"{made.owner}/{action}{SHEET}", data=form)
        assert (response.status_code, words in text_of(response.text)) == (422, True), form
    assert made.dump() == before
    refused = made.client.post(f"{made.owner}/override{SHEET}", data={"score": "7", "comment": "Kept."})
    assert 'value="Kept."' in refused.text


def test_a_long_history_goes_on_over_pages(term, clock, monkeypatch):
    monkeypatch.setattr("grader.web.staff.pages._HISTORY_SHOWN", 2)
    made = term()
    clock.set(WEEK_2)
    for score in (1, 2, 3):
        made.decide("hw2", "override", "s001", "", score / 2)
    page = made.client.get(f"{made.owner}/history").text
    assert re.findall(r"total to ([\d.]+)\.", page) == ["1.5", "1"]
    assert re.findall(r"total to ([\d.]+)\.", read(made, re.search('"([^"]*)">Earlier', page)[1])) == ["0.5"]


@pytest.mark.parametrize("students", [("a/b &é?", "=2"), ()], ids=["odd ids", "no roster"])
def test_every_link_of_a_single_assignment_s_pages_leads_somewhere_behind_a_proxy(site, students):
    made = site("[self_check]\nattempts = 2", prefix="/me/hw", students=students)
    page = made.client.get(made.links[students[0]] if students else "/")
    made.client.post(str(page.url), data=answers_for(page.text) | {"rod.A": "-1"})
    home = f"/me/hw{made.owner}"
    waiting, seen = [home], {}
    while waiting:
        if (link := waiting.pop()) not in seen:
            seen[link] = response = made.client.get(link)
            assert (response.status_code, response.url.path.startswith(home)) == (200, True), link
            found = map(html.unescape, re.findall('<a href="([^"]*)"', response.text))
            waiting += [home + each if each.startswith("?") else each for each in found]
    assert seen[home].headers["Refresh"] == "60"
    assert len([link for link in seen if "/sheet" in link]) == len(students)
    assert f"{home}/backup" in seen


def test_the_instructor_s_link_can_be_replaced(term):
    made = term()
    old = made.owner
    page = made.client.post(f"{old}/own-link")
    assert made.owner != old and page.url.path == f"{made.owner}/assistants" and f"{made.owner}</code>" in page.text
    assert made.client.get(old).status_code == 404 and made.client.get(made.links["s001"]).status_code == 200
    with closing(snapshot(str(made.service.database.path))) as stored:
        assert stored.instructor_token in made.owner
