from grader.classroom.course.assignment import Assignment, load_assignment
from grader.classroom.submissions import Attempt
from grader.web.marker import Marker
from grader.web.people import Person
from grader.web.preparing import prepare
from tests.homework import by_hand, write_homework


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
