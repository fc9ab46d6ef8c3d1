from itertools import count

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.loading import load_assignment
from grader.classroom.submissions import Attempt
from grader.pauses import giving_way
from grader.web.marker import Marker
from grader.web.people import Person
from grader.web.preparing import prepare
from tests.homework import answers_for, by_hand, graded, write_homework


def test_all_who_wait_are_marked_in_one_batch_against_their_own_numbers(tmp_path, monkeypatch):
    marker, batches, mark = Marker(load_assignment(write_homework(tmp_path))), [], Assignment.mark
    monkeypatch.setattr(Assignment, "mark", lambda *arguments: batches.append(len(arguments[2])) or mark(*arguments))
    works = []
    for id in ("s001", "s002", "s003"):
        (solution,) = marker.solutions(visitor := Person(id))
        right = by_hand(solution.givens["P"][0], solution.givens["d"][0])
        works.append((visitor, [Attempt(id, ["", str(right["sigma"] * (-1 if id == "s002" else 1)), ""])]))
        marker.expect(*works[-1])
    assert [marker.marks(*work)[0][1].verdict for work in works] == ["correct", "incorrect", "correct"]
    assert batches == [3]


def test_after_a_restart_the_class_s_stored_work_is_marked_in_one_batch(site, monkeypatch):
    made, batches, mark = site(), [], Assignment.mark
    for link in made.links.values():
        made.client.post(link, data={"rod.A": "5"})
    monkeypatch.setattr(Assignment, "mark", lambda *arguments: batches.append(len(arguments[2])) or mark(*arguments))
    made = site()
    prepare(made.service, made.client.app.state.worker).result()
    assert all("Attempt 1 is stored" in made.client.get(link).text for link in made.links.values())
    assert batches == [3]


def as_graded(result):
    return [each.json_members() for each in result.students], result.review


def test_the_class_s_pages_reuse_marks_and_agree_with_grade(site, monkeypatch, tmp_path):
    made, batches, mark = site('attempt = "best"'), [], Assignment.mark
    right = answers_for(made.client.get(made.links["s001"]).text)
    for id, answers in [("s001", {"rod.A": "5"}), ("s001", right), ("s002", right), ("s003", {"rod.n": "-1"})]:
        made.client.post(made.links[id], data=answers)
    made.decide("", "override", "s003", "rod.A", 0.5)
    monkeypatch.setattr(Assignment, "mark", lambda *arguments: batches.append(len(arguments[2])) or mark(*arguments))
    result = made.service.assignment().class_result()
    assert not batches
    assert "your own sheet" in result.students[1].marks[1].feedback
    assert as_graded(result) == as_graded(graded(tmp_path / "hw.toml", tmp_path / "hw.sqlite"))


def test_an_attempt_that_arrives_while_the_class_is_graded_is_in_the_next_result(site, tmp_path):
    made = site()
    made.client.post(made.links["s001"], data={"rod.A": "5"})
    service, numbers = site().service.assignment(), count(6)

    def student():
        with giving_way(None):
            service.submit(Person("s002"), (str(next(numbers)), "", ""), made.service.clock())
            service.standing(Person("s001"), made.service.clock())

    with giving_way(student):
        assert service.class_result().students[0].marks[0].typed == "5"
    assert made.used("s002") > 3
    assert as_graded(service.class_result()) == as_graded(graded(tmp_path / "hw.toml", tmp_path / "hw.sqlite"))


def test_marks_from_before_the_class_grew_serve_students_but_not_the_gradebook(tmp_path, monkeypatch):
    earlier, later = (Marker(load_assignment(write_homework(tmp_path))) for _ in range(2))
    work, batches, mark = (Person("s001"), [Attempt("s001", ["5", "", ""])]), [], Assignment.mark
    earlier.marks(*work)
    later.inherit(earlier)
    monkeypatch.setattr(Assignment, "mark", lambda *arguments: batches.append(len(arguments[2])) or mark(*arguments))
    later.marks(*work)
    assert not batches
    later.class_marks(["s001"], [["5", "", ""]])
    assert batches == [1]
