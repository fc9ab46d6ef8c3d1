"""Files that once gave a wrong mark and no word of it, and others of their kinds."""

import pytest

from grader.classroom.course.fingerprints import record_fingerprint
from grader.classroom.course.loading import load_assignment
from grader.classroom.scoring.class_results import grade_class, submissions_for
from grader.classroom.scoring.overrides import Override
from grader.errors import GraderError
from tests.classroom.samples import DATA, warned, write, write_zip
from tests.classroom.small_class import assignment_file, graded, right_answers, scores

FILES = DATA / "misread"
LATE = 'deadline = 2026-09-14T23:59:00\nlate_penalty = "50 %"'
WORKSHEET = (
    "Identifier,Full name,Email address,Status,{}Grade,Maximum grade,Grade can be changed,"
    "Last modified (submission),Online text,Last modified (grade)\n"
)


def grade(assignment, *names, roster=None, folder=FILES):
    loaded = load_assignment(folder / assignment, roster=roster and folder / roster)
    return grade_class(loaded, submissions_for(loaded, [folder / name for name in names]))


def reviewed(result):
    return sorted({item.student for item in result.review})


@pytest.mark.parametrize(
    ("arguments", "right"),
    [
        ("seeded.toml row-number.csv", {"s001@example.edu": 2}),
        ("p.prob unit-in-format.xlsx", {"s001": 2}),
        ("p.prob moodle-all-tries.csv", {"s001@example.edu": 2}),
        ("late.toml forms-de.csv", {"s001@example.edu": 2, "s002@example.edu": 1}),
        ("late.toml moodle-de.csv", {"s001@example.edu": 2, "s002@example.edu": 1}),
        ("p.prob transposed.csv", {"s001": 2, "s002": 0}),
        ("p.prob old.xls", {"s001": 2}),
        ("hw.toml zip-groups.zip ws-groups.csv", {"ann@example.edu": 0, "bo@example.edu": 8, "cy@example.edu": 8}),
        ("hw.toml ws-extension.csv", {"ann@example.edu": 8}),
        ("hw.toml quiz-custom-numbers-text.csv", {"ann@example.edu": 8}),
        ("hw.toml ws-linebreaks.csv", {"ann@example.edu": 8}),
    ],
)
def test_scores(arguments, right):
    assert scores(grade(*arguments.split())) == right


@pytest.mark.parametrize("name", ["spare-column.csv", "point-thousands.csv", "formula.xlsx"])
def test_a_doubtful_reading_is_reviewed(name):
    assert reviewed(grade("p.prob", name)) == ["s001"]


def test_a_quiz_that_drew_its_own_numbers_is_reported():
    result = grade("hw.toml", "quiz-random-variants.csv")
    assert warned(result, "text differs between students") and reviewed(result) == ["bo@example.edu"]


@pytest.mark.parametrize(
    "questions",
    [
        ("7: a: twice F,1.0", '"F=>10,20",1.0', '"F=>15,30",1.0'),
        ("7: a: twice 10 N,1.0,8: a: twice 15 N,1.0", "20,1.0,,", ",,30,1.0"),
    ],
)
def test_so_is_a_canvas_formula_question_or_question_group(tmp_path, questions):
    table = "name,id,sis_id,{},n correct,n incorrect,score\nA,71,x,{},1,0,1\nB,72,y,{},1,0,1".format(*questions)
    assert warned(graded(tmp_path, table), "text differs between students")


def test_a_roster_is_matched_by_addresses_under_any_header_and_keeps_its_numbers():
    result = grade("seeded.toml", "by-email.csv", roster="uid-roster.csv")
    assert ([student.id for student in result.students], result.ungraded, result.absent) == (["S One"], [], [])


@pytest.mark.parametrize(
    ("roster", "ids"),
    [
        ("Name,Matrikelnummer,E-Mail\nAnn,71,a@x.de", ["a@x.de"]),
        ("Name,Matrikelnummer\nAnn,71\nBo,72\nBo,73", ["Ann", "72", "73"]),
        ("Vorname,Nachname,ID-Nummer,E-Mail-Adresse\nAnn,Alder,71,a@x.de", ["71"]),
        ("Nom,Prénom,Contact\nAlder,Ann,a@x.fr", ["a@x.fr"]),
    ],
)
def test_a_translated_header_never_displaces_the_id_that_an_english_one_gave(tmp_path, roster, ids):
    assert [student.id for student in load_assignment(assignment_file(tmp_path, "", roster)).roster.students] == ids


@pytest.mark.parametrize(
    ("table", "ids"),
    [
        ("ID,name,a\n2,Bo,1\n1,Ann,1\n4,Bo,1", ["Bo", "Ann"]),
        ("id,name,a\n2,Bo,1\n1,Ann,1\n4,Cy,1", ["2", "1", "4"]),
        ("name,advisor,a\nAnn,t@x.edu,1\nBo,u@x.edu,1", ["Ann", "Bo"]),
        ("id,UID,a\n17,a@x.edu,1\n18,b@x.edu,1\n19,c@x.edu,1", ["a@x.edu", "b@x.edu", "c@x.edu"]),
        ("#,Kennung,a\n1,x,1\n2,y,1", ["x", "y"]),
        ("id,email,a\n1001,a@x.edu,1\n1002,b@x.edu,1", ["1001", "1002"]),
        ("Student ID,email,a\n1,a@x.edu,1", ["1"]),
        ("ID,email,a\n311,a@x.edu,1\n312,a@x.edu,1\n313,b@x.edu,1", ["a@x.edu", "b@x.edu"]),
        ("id,started,finished,email,name,a\n101,2026-09-14 10:00,2026-09-14 11:00,a@x.edu,Ann,1", ["101"]),
        ("name,tutor,a\nAnn,t@x.edu,1\nBo,t@x.edu,1", ["Ann", "Bo"]),
        ("name,contact,a\nAnn,a@x.edu,1\nBo,,1", ["Ann", "Bo"]),
        ("id,a\n1,1\n2,1", ["1", "2"]),
        ("id,email,a\n1,a@x.edu,1\n2,,1\n3,,1", ["1", "2", "3"]),
    ],
)
def test_a_running_number_or_a_shared_address_is_no_id(tmp_path, table, ids):
    assert list(scores(graded(tmp_path, table))) == ids


def test_a_running_number_alone_stops_grading(tmp_path):
    with pytest.raises(GraderError, match="no column says whose"):
        graded(tmp_path, "Nr,a,b\n1,20,30\n2,20,30")


def test_a_class_that_the_roster_numbers_from_one_keeps_its_ids(tmp_path):
    table = f"id,name,a,b\n1,Ann,{right_answers(tmp_path, '1')}\n2,Bo,{right_answers(tmp_path, '2')}"
    assert scores(graded(tmp_path, table, settings='seed = "x"', roster="id\n1\n2")) == {"1": 2, "2": 2}


@pytest.mark.parametrize(
    ("header", "people", "drawn_by"),
    [
        ("id,name", ["1,Ann", "2,Bo"], ["1", "2"]),
        ("id,name", ["1,Ann", "2,Bo"], ["Ann", "Bo"]),
        ("id,name", ["1,Ann", "2,Bo", "3,Bo"], ["1", "2", "3"]),
        ("id,email", ["1,a@x.edu", "2,b@x.edu"], ["1", "2"]),
        ("id,email", ["1,a@x.edu", "2,b@x.edu"], ["a@x.edu", "b@x.edu"]),
        ("name,contact", ["Ann,a@x.edu", "Bo,b@x.edu"], ["Ann", "Bo"]),
        ("name,contact", ["Ann,a@x.edu", "Bo,b@x.edu"], ["a@x.edu", "b@x.edu"]),
    ],
)
def test_with_no_roster_the_answers_show_which_column_holds_the_ids(tmp_path, header, people, drawn_by):
    rows = [f"{person},{right_answers(tmp_path, id)}" for person, id in zip(people, drawn_by, strict=True)]
    result = graded(tmp_path, "\n".join([f"{header},a,b", *rows]), settings='seed = "x"')
    assert scores(result) == dict.fromkeys(drawn_by, 2)


def test_two_namesakes_do_not_cost_a_numbered_class_its_ids(tmp_path):
    result = graded(tmp_path, "id,name,a\n" + "\n".join(f"{id},N{min(id, 29)},1" for id in range(1, 31)))
    assert list(scores(result)) == list(map(str, range(1, 31))) and warned(result, "`N29` counts as several")


def test_overrides_by_the_number_keep_it_as_the_id(tmp_path):
    assignment = load_assignment(assignment_file(tmp_path))
    table = write(tmp_path / "in.csv", "id,email,a,b\n1,a@x.edu,20,30\n2,b@x.edu,1,1")
    result = grade_class(assignment, submissions_for(assignment, [table]), [Override("2", "", 1.5)])
    assert scores(result) == {"1": 2, "2": 1.5}


@pytest.mark.parametrize(
    ("names", "right"),
    [
        (("Annie", "Bo Birch", "Cyril"), {"1": 2, "2": 1, "3": 0}),
        (("Cy Cedar", "Ann Alder", "Bo Birch"), {"3": 2, "1": 1, "2": 0}),
    ],
)
def test_the_roster_tells_a_numbered_class_from_numbered_rows(tmp_path, names, right):
    table = "id,name,a,b\n1,{},20,30\n2,{},20,\n3,{},1,".format(*names)
    assert scores(graded(tmp_path, table, roster="id,name\n1,Ann Alder\n2,Bo Birch\n3,Cy Cedar")) == right


def test_an_advisors_address_is_not_the_students(tmp_path):
    roster = "id,Advisor,Contact\nx,t@x.edu,a@x.edu\ny,u@x.edu,b@x.edu"
    assert scores(graded(tmp_path, "email,a,b\nb@x.edu,20,30", roster=roster)) == {"y": 2}


def test_a_roster_of_rounded_ids_says_so(tmp_path):
    with pytest.raises(GraderError, match="has rounded their ids"):
        graded(tmp_path, "id,a,b\nx,20,30", roster="id,name\n2.03E+11,Ann\n2.03E+11,Bo")


@pytest.mark.parametrize(
    "table",
    [
        "question,Key,s1,s2,Remarks\na,20,20,1,check the sign\nb,30,30,1,",
        "ask,prompt,s1,s2,Correct answer\na,Twice F,20,1,20\nb,Thrice F,30,1,30",
        "Aufgabe;s1;s2;Lösung;Bemerkungen\na;20;1;20;\nb;30;1;30;leicht",
        f"""Student,ID,SIS User ID,SIS Login ID,Section,HW1 (41),a,b
,,,,,Manual Posting,,
    Points Possible,,,,,2.00,,
"One, S",11,s1,one,A,,20,30
"Two, S",12,s2,two,A,,1,1
"Student, Test",13,,{"9f" * 20},A,,,""",
    ],
)
def test_what_stands_among_the_students_is_not_graded(tmp_path, table):
    result = graded(tmp_path, table)
    assert (scores(result), result.review) == ({"s1": 2, "s2": 0}, [])


@pytest.mark.parametrize(
    ("table", "listed"),
    [
        ("id,a,b,note\nx,20,0,30\ny,20,31,", ["x"]),
        ("id,a,b,section\nx,20,1,030 N\ny,20,31,A\nz,20,30,B", ["x"]),
        ("id,a,b,section\nx,20,1,030\ny,20,31,2\nz,20,30,1", ["x"]),
        ("id,a,b\nx,20,0,30\ny,20,31", ["x"]),
        ("id,a,b\nx,20,0,\ny,20,31", ["x"]),
        ("id,a,b\nx,20,0,\ny,20,31,", []),
        ("id,a,b,section\nx,20,31,101\ny,20,30.0,101", []),
        ("id,a,b,section\nx,20,31,1\ny,20,30,2", []),
    ],
)
def test_split_cells(tmp_path, table, listed):
    assert reviewed(graded(tmp_path, table)) == listed


@pytest.mark.parametrize(
    ("table", "listed"),
    [
        ("id;a;b\nx;20.000 mN;30", ["x"]),
        ('id,a,b\nx,20.000 mN,30\ny,"20,0",30', ["x"]),
        ("id,a,b\nx,20.000 mN,30\ny,20.0,30", []),
        ("id;a;b\nx;20.000;31.000", []),
        ("Matrikelnummer,a,b\nx,20.000 mN,30", ["x"]),
    ],
)
def test_a_thousands_point_is_reviewed_where_the_class_writes_commas(tmp_path, table, listed):
    assert reviewed(graded(tmp_path, table)) == listed


def worksheet(*rows, columns=""):
    lines = (
        f'Participant {number},{name},{name.lower()}@x.edu,"{status}",{more},100.00,Yes,"{time}","{text}",-\n'
        for number, (name, status, more, time, text) in enumerate(rows, 1)
    )
    return WORKSHEET.format(columns) + "".join(lines)


def test_an_extension_holds_only_until_its_end(tmp_path):
    status, text = (
        "Submitted for grading - Extension granted until: Friday, September 18, 2026, 1:00 PM - ",
        "a=20\nb=30",
    )
    table = worksheet(
        ("Ann", status, "", "Friday, September 18, 2026, 12:30 PM", text),
        ("Bo", status, "", "Friday, September 18, 2026, 1:30 PM", text),
    )
    assert scores(graded(tmp_path, table, settings=LATE)) == {"ann@x.edu": 2, "bo@x.edu": 1}


def test_an_extension_that_only_the_roster_shows_is_reviewed(tmp_path):
    extended = "No submission - Extension granted until: Friday, 18 September 2026, 1:00 PM"
    roster = worksheet(("Ann", extended, "", "-", ""), ("Bo", "No submission", "", "-", ""))
    table = "email,submitted,a,b\nann@x.edu,2026-09-16 10:00,20,30\nbo@x.edu,2026-09-16 10:00,20,30"
    assert reviewed(graded(tmp_path, table, settings=LATE, roster=roster)) == ["ann@x.edu"]


def test_an_override_is_a_due_date_that_the_class_does_not_share(tmp_path):
    dues = {"Ann": "20 September 2026 9:00", "Bo": "17 September 2026 9:00", "Cy": "17 September 2026 9:00"}
    rows = [(name, "Submitted", f",{due},,", "16 September 2026 9:00", "a=20\nb=30") for name, due in dues.items()]
    table = worksheet(*rows, columns="Allow submissions from,Due date,Cut-off date,")
    assert scores(graded(tmp_path, table, settings=LATE)) == {"ann@x.edu": 2, "bo@x.edu": 1, "cy@x.edu": 1}


def test_an_extension_to_a_day_lasts_through_it(tmp_path):
    table = "id,submitted,extension,a,b\nx,2026-09-16 22:00,2026-09-16,20,30\ny,2026-09-16 22:00,,20,30"
    assert scores(graded(tmp_path, table, settings=LATE)) == {"x": 2, "y": 1}


@pytest.mark.parametrize(
    ("header", "x", "y", "right"),
    [
        ("status", "not late", "late", [2, 1]),
        ("verspätet", "nein", "ja", [2, 1]),
        ("Abgabe,Verlängerung", "16.09.2026 10:00,18.09.2026", "16.09.2026 10:00,", [2, 1]),
        ("Checked on", "2026-09-20 10:00", "2026-09-20 10:07", [2, 2]),
        ("Korrigiert am", "20.09.2026 10:00", "20.09.2026 10:07", [2, 2]),
    ],
)
def test_only_what_says_so_makes_work_late(tmp_path, header, x, y, right):
    table = f"id,{header},a,b\nx,{x},20,30\ny,{y},20,30"
    assert list(scores(graded(tmp_path, table, settings=LATE)).values()) == right


def handed_out(folder, roster):
    record_fingerprint(load_assignment(assignment_file(folder, 'seed = "x"', roster)))


@pytest.mark.parametrize("later", ["1,Ann\n2,Bo", "1,Al\n2,Bo\n3,Ann", "1,Ann"])
def test_a_roster_that_was_numbered_afresh_stops_grading(tmp_path, later):
    handed_out(tmp_path, "id,name\n1,Bo\n2,Ann")
    with pytest.raises(GraderError, match="cannot tell whose numbers"):
        graded(tmp_path, "name,a,b\nAnn,1,1", settings='seed = "x"', roster=f"id,name\n{later}")


@pytest.mark.parametrize("later", ["1,Bo Beech\n2,Ann", "1,Ann\n2,Ann", "1,Bo\n2,Ann\n3,Bo"])
def test_a_new_name_or_a_namesake_does_not(tmp_path, later):
    handed_out(tmp_path, "id,name\n1,Bo\n2,Ann")
    table = f"id,a,b\n1,{right_answers(tmp_path, '1')}"
    assert scores(graded(tmp_path, table, settings='seed = "x"', roster=f"id,name\n{later}")) == {"1": 2}


def test_the_worksheet_as_a_roster_tells_the_groups_too():
    assert list(scores(grade("hw.toml", "zip-groups.zip", roster="ws-groups.csv")).values()) == [0, 8, 8]


def zipped(folder, table, members, settings=""):
    assignment_file(folder, settings)
    write(folder / "sheet.csv", table)
    write_zip(folder / "all.zip", {f"{name}_assignsubmission_file/a.txt": text for name, text in members.items()})
    return grade("hw.toml", "all.zip", "sheet.csv", folder=folder)


def test_a_worksheet_with_no_online_text_gives_the_zip_its_ids_and_times(tmp_path):
    table = worksheet(("Ann", "Submitted", "", "16 September 2026 9:00", ""))
    table = table.replace("Online text,", "").replace('"",', "")
    assert scores(zipped(tmp_path, table, {"Ann_1": "a = 20\nb = 30"}, LATE)) == {"ann@x.edu": 1}
    with pytest.raises(GraderError, match="give Moodle's zip"):
        graded(tmp_path, table)


def test_a_folder_under_another_name_is_not_given_to_the_participant_with_its_number(tmp_path):
    table = worksheet(("Ann", "Submitted", "", "14 September 2026 9:00", ""))
    result = zipped(tmp_path, table, {"Team A_1": "a = 20\nb = 30"})
    assert scores(result) == {"Team A": 2} and warned(result, "participant 1 is not `Team A`")


def test_a_groups_draft_is_left_out_and_its_own_numbers_are_doubted(tmp_path):
    time = "14 September 2026 9:00"
    rows = [("Ann", "Draft (not submitted)", "R_1,", time, "")]
    rows += [(name, "Submitted", "R/2,", time, "") for name in ("Bo", "Cy")]
    a, b = right_answers(tmp_path, "bo@x.edu").split(",")
    folders = {"R 1_2": "a = 1", "R2_1": f"a = {a}\nb = {b}"}
    result = zipped(tmp_path, worksheet(*rows, columns="Group,"), folders, 'seed = "x"')
    assert (list(scores(result)), scores(result)["bo@x.edu"]) == (["bo@x.edu", "cy@x.edu"], 2)
    assert reviewed(result) == ["cy@x.edu"]
