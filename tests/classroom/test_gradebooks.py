import csv
import io

import pytest

from grader.classroom.people.roster import load_roster
from grader.classroom.results.gradebooks import Column, gradebook_upload
from grader.errors import GraderError
from tests.classroom.samples import DATA, write

RESULTS = {"s001": (3, "All correct."), "s004": (2, "n: <b>blank</b>\nTry it")}
MOODLE = (
    "First name,Last name,ID number,Email address,Assignment: HW1 (Real),Course total (Real),"
    "Last downloaded from this course\nA,One,s001,s001@example.edu,-,-,1\nB,Two,s002,s002@example.edu,1,1,1\n"
)


def upload(path, title="HW1", column=None, max_score=3, results=RESULTS):
    return gradebook_upload(load_roster(path), [Column(results, max_score, title, column)])


def test_canvas():
    name, content, warnings = upload(DATA / "canvas_gradebook.csv", "HW1: Shafts")
    assert (name, warnings) == ("canvas-upload.csv", [])
    assert content.decode().splitlines() == [
        "Student,ID,SIS User ID,SIS Login ID,Section,HW1 (4101)",
        "    Points Possible,,,,,3.00",
        '"Four, Student",1004,s004,s004@example.edu,ME 301-01,2.00',
        '"One, Student",1001,s001,s001@example.edu,ME 301-01,3.00',
    ]


def test_canvas_keeps_the_excused_and_its_own_points():
    _, content, warnings = upload(DATA / "canvas_gradebook.csv", column="hw0")
    assert [line.rpartition(",")[2] for line in content.decode().splitlines()] == ["HW0 (4100)", "2.00", "EX", "2.00"]
    assert "scaled" in warnings[0] and "s004" in warnings[1]


def test_canvas_with_semicolons_and_decimal_commas(tmp_path):
    path = write(tmp_path / "a", "Student;ID;Section;HW1 (7)\n    Points Possible;;;7,50\n=Ann;1001;A;\n")
    lines = upload(path, results={"1001": (1, "")}).content.decode().splitlines()
    assert lines == ["Student,ID,Section,HW1 (7)", "    Points Possible,,,7.50", "'=Ann,1001,A,2.50"]


def test_an_unknown_title_makes_a_new_column_and_an_unknown_column_stops():
    _, content, warnings = upload(DATA / "canvas_gradebook.csv", "HW10", max_score=8)
    assert content.decode().splitlines()[:2] == [
        "Student,ID,SIS User ID,SIS Login ID,Section,HW10",
        "    Points Possible,,,,,8.00",
    ]
    assert "new one" in warnings[0]
    with pytest.raises(GraderError, match="did you mean `HW1`"):
        upload(DATA / "canvas_gradebook.csv", column="HW11")


def test_moodle_gradebook(tmp_path):
    lines = upload(write(tmp_path / "a", MOODLE), results={"s001": (3, "=1+1")}).content.decode().splitlines()
    assert lines == ["Email address,Assignment: HW1 (Real),HW1 feedback", "s001@example.edu,3.00,'=1+1"]


@pytest.mark.parametrize(
    ("names", "email", "item", "total", "downloaded", "filled"),
    [
        (
            "Vorname,Nachname",
            "E-Mail-Adresse",
            "Aufgabe:\xa0HW1 (Punkte)",
            "Kurs gesamt (Punkte)",
            "Zuletzt aus diesem Kurs geladen",
            None,
        ),
        (
            "Prénom,Nom",
            "Adresse de courriel",
            "Devoir : HW1 (Brut)",
            "Total du cours (Brut)",
            "Dernier téléchargement depuis ce cours",
            None,
        ),
        ("Nome,Cognome", "Indirizzo email", "Compito: HW1 (Reale)", "Totale corso (Reale)", "Ultimo download", "HW1"),
    ],
)
def test_a_translated_moodle_gradebook(tmp_path, names, email, item, total, downloaded, filled):
    text = f"{names},{email},{item},{total},{downloaded}\nA,One,a@x.edu,-,-,1789400000\nB,Two,b@x.edu,-,-,1789400000"
    lines = upload(write(tmp_path / "a", text), results={"b@x.edu": (3, "ok")}).content.decode().splitlines()
    assert lines == [f"{email},{filled or item},HW1 feedback", "b@x.edu,3.00,ok"]


def test_moodle_worksheet_changes_only_grade_and_feedback():
    path = DATA / "moodle_grading_worksheet.csv"
    before = list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))
    assert list(csv.DictReader(io.StringIO(upload(path, max_score=6).content.decode("utf-8-sig")))) == [
        before[0] | {"Grade": "1.50", "Feedback comments": "All correct."},
        before[3] | {"Grade": "1.00", "Feedback comments": "n: &lt;b&gt;blank&lt;/b&gt;<br>Try it"},
    ]


def test_brightspace():
    assert upload(DATA / "brightspace_grades.csv").content.decode().splitlines() == [
        "OrgDefinedId,Username,HW1 Points Grade <Numeric MaxPoints:3 Weight:60 Category:Homework CategoryWeight:20>,"
        "End-of-Line Indicator",
        "#s004,#s004,2.00,#",
        "#s001,#s001,3.00,#",
    ]


@pytest.mark.parametrize(("suffix", "encoding", "separator"), [("csv", "utf-8-sig", ","), ("xls", "utf-16", "\t")])
def test_blackboard_is_answered_in_kind(suffix, encoding, separator):
    name, content, _ = upload(DATA / f"blackboard_gradecenter.{suffix}")
    assert name == f"blackboard-upload.{suffix}"
    assert content.decode(encoding).replace(separator, ",").splitlines() == [
        '"Last Name","First Name","Username","HW1 [Total Pts: 3 Score] |880011"',
        '"Four","Student","s004","2.00"',
        '"One","Student","s001","3.00"',
    ]


def test_blackboard_feedback_keeps_the_grading_notes(tmp_path):
    text = "Username,HW1 [Total Pts: 3 Score] |9,Grading Notes,Notes Format,Feedback to Learner,Feedback Format\n"
    content = upload(write(tmp_path / "a", text + "s001,,seen,HTML,old,HTML\n")).content
    assert content.decode().splitlines()[1] == '"s001","3.00","seen","HTML","All correct.","SMART_TEXT"'


def test_a_plain_roster_has_no_upload(tmp_path):
    assert upload(write(tmp_path / "a", "id,name\ns001,Ann\n")) is None


@pytest.mark.parametrize(
    ("kind", "warns"),
    [("3 Percentage", True), ("3 Letter", True), ("100 Percentage", False), ("3 Score", False), ("3", False)],
)
def test_a_blackboard_column_that_is_not_shown_in_points_warns(tmp_path, kind, warns):
    warnings = upload(write(tmp_path / "a", f"Username,HW1 [Total Pts: {kind}] |9\ns001,\n")).warnings
    assert any("primary display" in warning for warning in warnings) == warns


@pytest.mark.parametrize("no", ["No", "Nein", "Não"])
def test_a_locked_moodle_grade_is_named(tmp_path, no):
    text = "Identifier,ID number,Grade,Maximum grade,Grade can be changed\n" + "".join(
        f"Participant {number},s00{number},,3,{word}\n" for number, word in [(1, "Yes"), (2, "No"), (4, no)]
    )
    (warning,) = upload(write(tmp_path / "a", text)).warnings
    assert "Moodle will skip" in warning and warning.endswith(": `s004`")


@pytest.mark.parametrize(
    ("export", "expected"),
    [
        (
            "First name,Last name,Email address,Assignment: A (Real),Assignment: B (Real),Assignment: B (Feedback),"
            "Last downloaded from this course\nS,One,s1@x.edu,-,1.00,Seen,1\nS,Two,s2@x.edu,-,-,,1\n",
            [
                "Email address,Assignment: A (Real),A feedback,Assignment: B (Real),B feedback",
                "s1@x.edu,3.00,ok,1.00,Seen",
                "s2@x.edu,-,,2.00,no",
            ],
        ),
        (
            "Username,A Points Grade,B Points Grade,End-of-Line Indicator\n#s1@x.edu,,1,#\n#s2@x.edu,,,#\n",
            ["Username,A Points Grade,B Points Grade,End-of-Line Indicator", "#s1@x.edu,3.00,1,#", "#s2@x.edu,,2.00,#"],
        ),
        (
            "Last Name,First Name,Username,A [Total Pts: 3 Score] |1,B [Total Pts: 2 Score] |2\n"
            "One,S,s1@x.edu,,1\nTwo,S,s2@x.edu,,\n",
            [
                '"Last Name","First Name","Username","A [Total Pts: 3 Score] |1","B [Total Pts: 2 Score] |2"',
                '"One","S","s1@x.edu","3.00","1"',
                '"Two","S","s2@x.edu","","2.00"',
            ],
        ),
    ],
    ids=["moodle", "brightspace", "blackboard"],
)
def test_with_several_columns_a_grade_that_we_lack_goes_back_as_it_came(tmp_path, export, expected):
    (tmp_path / "export.csv").write_text(export)
    roster = load_roster(tmp_path / "export.csv")
    columns = [Column({"s1@x.edu": (3, "ok")}, 3, "A"), Column({"s2@x.edu": (2, "no")}, 2, "B")]
    assert gradebook_upload(roster, columns).content.decode("utf-8-sig").splitlines() == expected
    with pytest.raises(GraderError, match="two assignments would fill"):
        gradebook_upload(roster, columns[:1] * 2)
