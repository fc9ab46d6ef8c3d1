"""Files that are edited while a class is served."""

import html
import re
import time
from functools import partial

import httpx2
import pytest

from grader.classroom.course.course import load_course
from grader.errors import GraderError
from grader.files import noting_reads
from grader.web.reloading import Reloader, rehearse
from tests.cli.running import grader
from tests.homework import WEEK_2, text_of, write_course
from tests.web.browsers import PHONE, assert_accessible, tab_to, visiting
from tests.web.servers import in_a_thread, serving

BEAM = """
problem "Cantilever"
text "A cantilever carries {{P}} at its tip."
given P = 100 N  vary 100 .. 900 step 1
point A = (0, 0) m
point B = (2, 0) m
body beam = bar(A, B)
support fixed(A)
load force(B, -P * y)
ask M [N*m] = peak_bending(beam).bending
"""
PIN = 'problem "Pin"\ntext "A pin takes {{V}}."\ngiven V = 5 kN  vary 1 .. 60 step 1\nask R [kN] = V / 2\n'
MOVE = ("beam.prob", "(2, 0)", "(3, 0)")


def write_files(folder, settings=""):
    top = 'problems = ["beam.prob", "pin.prob"]\nseed = "x"\nroster = "roster.csv"\n'
    files = {"beam.prob": BEAM, "pin.prob": PIN, "roster.csv": "id\ns001\ns002\n", "hw.toml": top + settings}
    for name, text in files.items():
        (folder / name).write_text(text)


def fields(page):
    return dict(re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', html.unescape(page)))


class Class:
    """`s001` and `s002`, with the cantilever and the pin, on a server whose files can be edited."""

    def __init__(self, site, folder, settings, spec=None):
        self.site, self.folder, self.spec, self.told = site, folder, spec or folder / "hw.toml", []
        if not spec:
            write_files(folder, settings)
        self.start()

    def start(self):
        with noting_reads(read := {}):
            self.client, self.server, self.links = self.site(spec=self.spec)
            for assignment in self.server.course.assignments.values():
                rehearse(assignment)
        self.server.warn = self.told.extend
        self.reloader = Reloader(self.server, partial(load_course, self.spec, None, None), read)

    def write(self, name, old, new):
        text = (self.folder / name).read_text("utf-8")
        assert old in text
        (self.folder / name).write_text(text.replace(old, new), "utf-8")

    def edit(self, *edit):
        self.write(*edit)
        self.reload()

    def reload(self):
        assert not self.reloader.is_due() and self.reloader.is_due()
        self.reloader.reload()
        assert not self.reloader.is_due() and not self.reloader.is_due()

    def page(self, student="s001", place=""):
        return self.client.get(self.links[student] + place).text

    def submit(self, student, length, share=0.5, problem="beam", page=None):
        page = page or self.page(student)
        load, shear = (float(each) for each in re.findall(r"(?:carries|takes) (\d+) k?N", text_of(page)))
        answers = {"beam.M": f"{load * length:g}", "pin.R": f"{shear * share:g}"}
        return self.client.post(f"{self.links[student]}?problem={problem}", data=fields(page) | answers)

    def choose(self, remedy, comment=""):
        address = f"/i/{self.server.database.instructor_token}"
        form = fields(self.client.get(f"{address}/changes").text) | {"remedy": remedy, "comment": comment}
        return self.client.post(f"{address}/remedy", data=form)

    def staff_page(self, page=""):
        return text_of(self.client.get(f"/i/{self.server.database.instructor_token}{page}").text)

    @property
    def scores(self):
        """As the students' pages, the staff's and `grade` on the database all have them."""
        service = self.server.assignment()
        own = {each.id: result.score for each in self.server.students.values() if (result := service.result(each))}
        assert {each.id: each.score for each in service.class_result().students} == own
        assert grader("grade", self.spec, self.server.database.path, "--json").scores == own
        return list(own.values())


@pytest.fixture
def serve(site, tmp_path):
    return lambda settings="self_check.attempts_per_problem = 1", **more: Class(site, tmp_path, settings, **more)


@pytest.fixture
def tried(serve):
    """`s001` has worked with the length that was shown, and `s002` with 3 m."""
    made = serve()
    made.submit("s001", 2)
    made.submit("s002", 3)
    return made


@pytest.mark.parametrize(("remedy", "scores"), [("regrade", [0, 1]), ("better", [1, 1]), ("keep", [1, 0])])
def test_a_moved_point_changes_no_mark_until_the_instructor_chooses(tried, remedy, scores):
    tried.edit(*MOVE)
    assert tried.scores == [1, 0]
    assert any("`point B = (3, 0) m`" in line and "`s001`, `s002`" in line for line in tried.told)
    assert "Cantilever” has changed" in tried.staff_page() and "s002 0 1" in tried.staff_page("/changes")
    page = text_of(tried.page())
    assert page.count("This problem was changed") == 1 and "yet to decide" in page and "point B" not in page
    heard = []
    tried.server.listeners.append(lambda section, student: heard.append(student))
    assert tried.choose(remedy, "Sorry.").status_code == 200
    assert tried.scores == scores and heard == ["s001", "s002"]
    assert "Cantilever” has changed" not in tried.staff_page() and "Sorry." in tried.staff_page("/history")
    assert "Sorry." in tried.page() and "yet to decide" not in tried.page()


@pytest.mark.parametrize("rules", ["self_check.attempts_per_problem = 1", 'attempt = "first"\nself_check.attempts = 1'])
def test_returned_attempts_can_be_used_on_the_problem_as_it_is_now(serve, rules):
    made = serve(rules)
    made.submit("s002", 5, share=9)
    made.edit(*MOVE)
    assert made.submit("s002", 3, share=9).status_code == 409
    made.choose("return")
    assert made.choose("return").status_code == 422
    assert made.submit("s002", 3, share=9).status_code == 200 and made.scores == [1]
    assert made.submit("s002", 4, share=9).status_code == 409


def test_an_edit_while_the_server_is_stopped_is_noticed_and_can_be_undone(tried):
    tried.write("beam.prob", "100 .. 900", "1000 .. 9000")
    ran = grader("grade", tried.spec, tried.server.database.path, "--json")
    assert ran.scores == {"s001": 1, "s002": 0} and "1000 .. 9000" in ran.err
    (tried.folder / "hw.toml.fingerprint").unlink()
    tried.start()
    assert tried.scores == [1, 0] and "Cantilever” has changed" in tried.staff_page()
    tried.choose("regrade")
    assert tried.scores == [0, 0]
    tried.edit("beam.prob", "1000 .. 9000", "100 .. 900")
    assert tried.scores == [1, 0]


def test_a_remedy_is_for_the_edit_that_was_on_the_screen(tried):
    tried.edit(*MOVE)
    address = f"/i/{tried.server.database.instructor_token}"
    form = fields(tried.client.get(f"{address}/changes").text) | {"remedy": "regrade"}
    tried.edit("beam.prob", "(3, 0)", "(4, 0)")
    assert tried.client.post(f"{address}/remedy", data=form).status_code == 422
    tried.edit("beam.prob", "(4, 0)", "(3, 0)")
    tried.choose("regrade")
    tried.edit("beam.prob", "(3, 0)", "(5, 0)")
    assert tried.scores == [0, 1] and "Cantilever” has changed" in tried.staff_page()


def test_a_page_that_was_open_spends_no_attempt_on_the_edited_problem(serve):
    made = serve()
    old = made.page()
    made.edit(*MOVE)
    made.edit("pin.prob", "A pin", "A steel pin")
    refused = made.submit("s001", 2, page=old)
    assert refused.status_code == 409 and "no attempt was used" in refused.text
    assert made.submit("s001", 2, problem="pin", page=old).status_code == 200
    assert made.submit("s001", 3, page=refused.text).status_code == 200
    assert made.scores == [2]


def test_answers_that_are_only_still_in_the_form_keep_their_marks(serve):
    made = serve("")
    made.submit("s001", 2, share=9)
    made.submit("s002", 3)
    made.edit(*MOVE)
    made.submit("s001", 2)
    made.submit("s002", 3)
    assert made.scores == [2, 2]


def test_a_corrected_key_takes_effect_and_outlasts_a_later_edit(tried):
    tried.edit("beam.prob", "= peak_bending", "= 1.5 * peak_bending")
    assert tried.scores == [0, 1]
    assert any("`s001` (1 to 0), `s002` (0 to 1)" in line for line in tried.told)
    assert "The marking of this problem was corrected" in text_of(tried.page())
    tried.edit("beam.prob", "(2, 0)", "(7, 0)")
    assert tried.scores == [0, 1]


def test_dropping_a_problem_and_putting_it_back_loses_nothing(tried):
    tried.submit("s001", 2, problem="pin")
    tried.edit("hw.toml", '"beam.prob", ', "")
    assert tried.scores == [1] and "`beam` was handed out and is gone" in tried.told[-1]
    assert "`beam.M` (this bears on `s001`, `s002`)" in tried.told[-2]
    tried.edit("hw.toml", '"pin.prob"', '"pin.prob", "beam.prob"')
    assert tried.scores == [2, 0] and "was changed" not in tried.page()


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("beam.prob", "ask M ", "ask Mmax "), "`Mmax` seems to be `M` renamed"),
        (("beam.prob", '"Cantilever"', '"Cantilever" id "arm"'), '`id "beam"` on its'),
    ],
)
def test_a_rename_that_would_leave_work_blank_is_refused(tried, edit, words):
    tried.edit(*edit)
    assert words in tried.server.faults[0] and "Score: 1 of 2" in text_of(tried.page())
    assert words in grader("grade", tried.spec, tried.server.database.path).err
    with pytest.raises(GraderError, match=words):
        tried.start()


def test_a_renamed_assignment_is_refused_once_it_has_work(serve, tmp_path, clock):
    clock.set(WEEK_2)
    made = serve(spec=write_course(tmp_path))
    made.client.post(made.links["s001"] + "/a/hw2", data={"key.tau": "1"})
    (tmp_path / "hw2.toml").rename(tmp_path / "week2.toml")
    made.edit("course.toml", "hw2.toml", "week2.toml")
    assert "seems to be `hw2` renamed" in made.staff_page() and "Attempt 1" in made.page("s001", "/a/hw2")


RULES = 'deadline = 2099-01-01T00:00:00Z\nlate_penalty = "50 %"\n'


@pytest.mark.parametrize(
    ("edit", "scores", "words"),
    [
        (("hw.toml", "2099", "2001"), [0.5, 0], "what was on time is late"),
        (("hw.toml", '"beam.prob"', '{ file = "beam.prob", weight = 3 }'), [3, 0], "2 in all before and 4 now"),
        (("hw.toml", ', "pin.prob"', ""), [1, 0], "no longer counted: `pin.R`"),
        (("beam.prob", "ask M", "ask V [N] = P\nask M"), [1, 0], "blank until answered: `beam.V`"),
        (("hw.toml", "seed", "require_units = true\nseed"), [0.5, 0], "`require_units` has changed"),
    ],
)
def test_other_points_dates_or_rules_are_never_silent(serve, edit, scores, words):
    made = serve(RULES + "self_check.attempts_per_problem = 1")
    made.submit("s001", 2)
    made.submit("s002", 3)
    good = (made.folder / edit[0]).read_text()
    made.write(*edit)
    assert words in grader("grade", made.spec, made.server.database.path).err
    made.reload()
    assert made.scores == scores and any(words in line and "`s001`, `s002`" in line for line in made.told)
    assert "changed since students submitted" in made.staff_page() and "s001" in made.staff_page("/changes")
    address = f"/i/{made.server.database.instructor_token}"
    made.client.post(f"{address}/settle", data=fields(made.client.get(f"{address}/review").text))
    assert "changed since students submitted" not in made.staff_page()
    made.edit(edit[0], (made.folder / edit[0]).read_text(), good)
    assert made.scores == [1, 0] and not made.server.assignment().class_result().new_terms


def test_more_time_and_work_done_after_an_edit_raise_no_alarm(serve):
    made = serve(RULES + "self_check.attempts_per_problem = 1")
    made.submit("s001", 2)
    made.edit("hw.toml", "2099", "2100")
    assert not made.server.assignment().class_result().new_terms
    made.edit("hw.toml", "2100", "2001")
    made.submit("s002", 2)
    (item,) = made.server.assignment().class_result().new_terms
    assert "s001" in item.reason and "s002" not in item.reason


def test_a_score_set_by_hand_keeps_its_share_of_the_points(tried):
    address = f"/i/{tried.server.database.instructor_token}/override?student="
    tried.client.post(f"{address}s001", data={"score": "2"})
    tried.client.post(f"{address}s002", data={"score": "50 %", "ask": "beam.M"})
    tried.edit("beam.prob", ".bending", ".bending points 0.2")
    assert tried.scores == [1.2, 0.1] and "everybody's score is by the new points" in tried.staff_page("/changes")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("beam.prob", "bar(A, B)", "bar(A, B"), "never closed"),
        (("beam.prob", "at its tip.", "![tip](tip.png)"), "no image"),
        (("hw.toml", '"pin.prob"]', '"pin.pr'), "not valid TOML"),
        (("hw.toml", 'seed = "x"', 'seed = "y"'), "put back the seed"),
        (("hw.toml", 'roster = "roster.csv"', "# none"), "personal links"),
        (("roster.csv", "id\ns001\ns002\n", "\n"), "roster.csv"),
    ],
)
def test_a_broken_edit_leaves_the_last_good_version_serving(serve, caplog, edit, words):
    made = serve()
    page, good = made.page(), (made.folder / edit[0]).read_text()
    made.edit(*edit)
    assert made.page() == page and made.submit("s001", 2).status_code == 200
    assert words in made.staff_page() and words in caplog.text
    (made.folder / edit[0]).write_text(good)
    made.reload()
    assert "not in use" not in made.staff_page()


def test_a_file_that_was_missing_is_taken_up_when_it_comes(serve):
    made = serve()
    made.edit("pin.prob", "ask R [kN] = V / 2", 'use "planes.prob"\nask R [kN] = V / planes')
    (made.folder / "planes.prob").write_text("let planes = 2")
    made.reload()
    made.submit("s001", 2, problem="pin")
    made.edit("planes.prob", "2", "1")
    assert made.scores == [1] and "planes = 2 is now planes = 1" in made.staff_page("/changes")


def test_one_broken_assignment_holds_up_neither_the_others_nor_the_roster(serve, tmp_path, clock):
    clock.set(WEEK_2)
    made = serve(spec=write_course(tmp_path))
    untouched = made.server.assignment("hw1")
    made.edit("key.prob", "A key", "A square key")
    assert made.server.assignment("hw1") is untouched
    made.edit("rod.prob", "ask A", "ask ask A")
    made.edit("key.prob", "square", "sunk")
    made.edit("roster.csv", '"s003",Student 3\n', '"s003",Student 3\ns004,Newcomer\n')
    made.links = {each.id: f"/s/{token}" for token, each in made.server.students.items()}
    assert "A sunk key" in made.page("s004", "/a/hw2") and "Tie rod" in made.page("s004", "/a/hw1")
    made.edit("course.toml", '"hw2.toml"', '"hw22.toml"')
    assert "A sunk key" in made.page("s004", "/a/hw2")


def test_a_remedy_is_chosen_by_keyboard_on_a_phone(browser, tried):
    tried.edit(*MOVE)
    tried.edit("pin.prob", "V / 2", "V / (2")
    with in_a_thread(tried.server) as url:
        with visiting(browser, f"{url}/i/{tried.server.database.instructor_token}", viewport=PHONE) as page:
            page.get_by_role("link", name="See who is affected").click()
            assert_accessible(page)
            tab_to(page, page.get_by_role("radio", name="Regrade"))
            page.keyboard.press("ArrowDown")
            page.keyboard.press("Enter")
            page.get_by_text("Saved. Kept the better mark for beam").wait_for()
        with visiting(browser, url + tried.links["s002"], viewport=PHONE) as page:
            assert "you get the better mark" in page.inner_text("main")
            assert_accessible(page)


def test_a_running_server_takes_up_an_edit_and_a_new_student(tmp_path):
    write_files(tmp_path)
    with serving(tmp_path / "hw.toml"):
        (tmp_path / "pin.prob").write_text(PIN.replace("A pin", "A steel pin"))
        (tmp_path / "roster.csv").write_text("id\ns001\ns002\ns003\n")
        for _ in range(600):
            if link := re.search(r"s003,.*(http\S+)", (tmp_path / "hw-links.csv").read_text()):
                break
            time.sleep(0.05)
        assert "A steel pin" in httpx2.get(link[1], trust_env=False).text
