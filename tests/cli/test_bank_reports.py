import re

import pytest

from grader.language.version_codes import is_mistyped
from tests.banks import canvas_report, exported, moodle_report, plain
from tests.cli.running import grader

ROD = """
problem "Rod"
text "A rod of area 50 mm² carries {{P}}."
given P = 10 kN  vary 10 .. 90 step 1
ask s [MPa] = P / 50 mm^2
ask n = 2000 MPa / s
ask V [kN] = P * x - P * y
"""
PIN = """
problem "Pin"
text "A pin carries {{P}}."
given P = 10 kN  vary 100 .. 900 step 10
ask F [kN] = P / 2
"""
REPORTS = {"moodle": moodle_report, "qti": canvas_report}


@pytest.fixture
def rod(tmp_path):
    (tmp_path / "pin.prob").write_text(PIN, encoding="utf-8")
    (tmp_path / "rod.prob").write_text(ROD, encoding="utf-8")
    return tmp_path / "rod.prob"


def load(question):
    return int(re.search(r"carries (\d+)", plain(question.page))[1])


def right(question):
    P = load(question)
    return question, [20 * P, f"{100 / P:.4g}", P, -P, 0] if "rod" in question.page else [P / 2]


def assignment(rod, settings=""):
    rod.with_name("hw.toml").write_text(f'problems = ["rod.prob", "pin.prob"]\n{settings}')
    return rod.with_name("hw.toml")


def refusal(*arguments):
    ran = grader(*arguments)
    assert ran.status == 2, ran.out
    return ran.err


@pytest.mark.parametrize("format", REPORTS)
def test_each_attempt_is_marked_against_its_own_version(format, rod, tmp_path):
    one, two, three = exported(rod, format, 3, "--seed", "forgotten")
    P = load(two)
    attempts = [
        ("s1", right(one)),
        ("s2", (two, [30 * P, f"{100 / P / 1.5:.4g}", -P, -P, 0])),
        ("s3", (one, [1, 1, "", "", ""])),
        ("s3", (three, [f"{load(three) * 20_000:,} kPa", *right(three)[1][1:]])),
        ("s4", (two, [""] * 5)),
    ]
    ran = grader("grade", rod, REPORTS[format](tmp_path / "report.csv", attempts), "--json", "--out", tmp_path / "out")
    assert ran.scores == {"s1": 3, "s2": 1, "s3": 3, "s4": 0}
    marks = next(each["answers"] for each in ran.json["students"] if each["id"] == "s2")
    assert (marks["n"]["verdict"], marks["V"]["slips"]) == ("follow_through", ["wrong_sign"])
    assert "nominal" not in ran.err and all("more than once" in each for each in ran.json["warnings"])
    page = plain((tmp_path / "out/feedback/s3.html").read_text(encoding="utf-8"))
    assert f"carries {load(three)}\xa0kN" in page and three.code in page


@pytest.mark.parametrize("format", REPORTS)
def test_an_assignment_s_seed_units_and_best_attempt(format, rod, tmp_path):
    hw = assignment(rod, 'seed = "fall"\nrequire_units = true\nattempt = "best"')
    rod1, rod2, pin1, pin2 = exported(hw, format, 2)
    attempts = [("s1", right(rod1), right(pin2)), ("s1", right(rod2), (pin1, [1])), ("s2", right(pin1), right(rod2))]
    report = REPORTS[format](tmp_path / "report.csv", attempts)
    assert grader("grade", hw, report, "--json").scores == {"s1": 4, "s2": 4}
    alone = grader("grade", rod, report, "--json")
    assert alone.scores == {"s1": 3, "s2": 3} and "another problem's bank" in alone.err
    assert grader("solve", hw, "--variant", pin2.code, "--json").json["answers"] == {
        "pin.F": {"value": load(pin2) / 2, "unit": "kN"}
    }


def test_problems_from_two_quizzes_or_from_a_sheet(rod, tmp_path):
    hw = assignment(rod, 'seed = "fall"')
    one, _, pin, _ = exported(hw, "moodle", 2)
    first = moodle_report(tmp_path / "first.csv", [("s1", right(one))])
    second = moodle_report(tmp_path / "second.csv", [("s1", right(pin))])
    assert grader("grade", hw, first, second, "--json").scores == {"s1": 4}
    own = grader("solve", hw, "--student", "s1", "--json").json["given"]["pin.P"]["value"]
    (tmp_path / "sheet.csv").write_text(f"id,F\ns1,{own / 2}\n")
    assert own != load(pin) and grader("grade", hw, first, tmp_path / "sheet.csv", "--json").scores == {"s1": 4}


def test_a_report_without_its_question_text_is_refused(rod, tmp_path):
    attempts = [(f"s{n}", right(each)) for n, each in enumerate(exported(rod, "moodle"))]
    report = moodle_report(tmp_path / "report.csv", attempts, with_text=False)
    assert "`question text` ticked" in refusal("grade", rod, report)
    assert "`question text` ticked" in refusal("grade", assignment(rod), report)


def test_without_the_record_of_an_export_it_is_any_cloze(rod, tmp_path):
    questions = exported(pin := rod.with_name("pin.prob"), "moodle")
    pin.with_name("pin.prob.exported").unlink()
    for answers, is_doubted in (
        ([right(each) for each in questions], True),
        ([(each, [5]) for each in questions], False),
    ):
        report = moodle_report(tmp_path / "report.csv", [(f"s{n}", each) for n, each in enumerate(answers)], False)
        ran = grader("grade", pin, report, "--json")
        assert (set(ran.scores.values()), "WRONG" in ran.err) == ({0 if is_doubted else 1}, is_doubted)


@pytest.mark.parametrize("format", REPORTS)
@pytest.mark.parametrize("name", ["rod", "pin"])
def test_a_lost_or_mistyped_code_is_refused(format, name, rod, tmp_path):
    (question,) = exported(spec := rod.with_name(f"{name}.prob"), format, 1)
    swapped = ("3" if question.code[0] == "2" else "2") + question.code[1:]
    for code, said in (("", "no version code"), (swapped, "mistyped")):
        damaged = question._replace(page=question.page.replace(question.code, code))
        report = REPORTS[format](tmp_path / "report.csv", [("s1", right(damaged))])
        assert re.search(f"row 2: .*{said}", refusal("grade", spec, report))
        assert "mistyped" in refusal("solve", spec, "--variant", code)


def test_a_code_keeps_its_meaning_and_shows_any_one_slip_of_the_hand(rod):
    code = "24J9R-D4HZ6"
    assert grader("solve", rod, "--variant", code, "--json").json["given"]["P"]["value"] == 82
    digits = code.replace("-", "")
    for at in range(len(digits)):
        slips = {digits[:at] + other + digits[at + 1 :] for other in ["", *"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"]}
        slips.add(digits[:at] + digits[at : at + 2][::-1] + digits[at + 2 :])
        assert all(map(is_mistyped, slips - {digits}))


def test_edits_since_the_export(rod, tmp_path):
    report = moodle_report(tmp_path / "report.csv", [("s1", right(exported(rod, "moodle", 1)[0]))])

    def graded(old, new):
        rod.write_text(ROD.replace(old, new), encoding="utf-8")
        return grader("grade", rod, report, "--json")

    assert (ran := graded("/ s\n", "/ s  points 2  tolerance 1 %\n")).scores == {"s1": 4} and not ran.json["warnings"]
    assert (ran := graded("2000", "3000")).scores == {"s1": 2} and "no longer those that were exported" in ran.err
    for edit in (
        ("10 .. 90", "11 .. 90"),
        ("[MPa]", "[kPa]"),
        ("ask V", "ask m = 1\nask V"),
        ('"Rod"', '"Rod" id "a"'),
    ):
        assert (ran := graded(*edit)).status == 2 and "has been edited" in ran.err


@pytest.mark.parametrize(("format", "typed"), [("moodle", "1; part 2: 5"), ("qti", "1\\")])
def test_an_answer_that_breaks_up_its_cell_goes_to_a_person(format, typed, rod, tmp_path):
    one, two = exported(rod, format, 2)
    report = REPORTS[format](tmp_path / "report.csv", [("s1", right(one)), ("s2", (two, [typed, 1, 1, 1, 0]))])
    ran = grader("grade", rod, report, "--json")
    assert ran.scores == {"s1": 3, "s2": 0} and {each["id"] for each in ran.json["review"]} == {"s2"}


def test_two_versions_of_one_problem_in_an_attempt_are_refused(rod, tmp_path):
    report = moodle_report(tmp_path / "report.csv", [("s1", *map(right, exported(rod, "moodle", 2)))])
    assert "two versions of `rod`" in refusal("grade", rod, report)


def test_a_report_in_german_is_read_and_one_with_other_headers_is_refused(rod, tmp_path):
    report = moodle_report(tmp_path / "report.csv", [("s1", right(exported(rod, "moodle", 1)[0]))])
    text = report.read_text(encoding="utf-8")
    report.write_text(text.replace("Question 1,Response", "Frage 1,Antwort").replace("part ", "Teil "), "utf-8")
    assert grader("grade", rod, report, "--json").scores == {"s1": 3}
    report.write_text(text.replace("Question 1,Response 1", "Shown,s"), "utf-8")
    assert "`Shown` has version codes" in refusal("grade", rod, report)
