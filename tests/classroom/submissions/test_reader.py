import struct
import zipfile

import pytest

from grader.classroom.submissions import read_submissions
from grader.errors import GraderError
from tests.classroom.samples import KEY, answers, ask, read, warned, write, write_zip

TEMPLATE = "# HW1, by hand\nid = s001\nfingerprint = abc123\n\n# B, in lbf\nBy = 460 lbf\nMmax =\nn = 1,01\n"


def read_folder(folder, files):
    for name, content in files.items():
        write(folder / "class" / name, content)
    return read_submissions([folder / "class"], KEY)


def read_zip(folder, files):
    return read_submissions([write_zip(folder / "class.zip", files)], KEY)


both = pytest.mark.parametrize("read_all", [read_folder, read_zip])


def test_one_filled_template(tmp_path):
    found = read(tmp_path, TEMPLATE.replace("\n", "\r\n").encode("utf-16"))
    assert (answers(found), found.warnings) == ([("s001", "460 lbf", "", "1,01")], [])
    assert found.attempts[0].fingerprint == "abc123"


@both
@pytest.mark.parametrize("layout", ["{}.txt", "{}", "hw1/{}.txt", "{}/answers.txt", "{}/shaft.txt", "{}_answers.txt"])
def test_the_id_comes_from_the_file_or_its_folder(tmp_path, read_all, layout):
    found = read_all(tmp_path, {layout.format("s001"): "By = 1", layout.format("s002"): "By = 2", ".DS_Store": b"\0\1"})
    assert [row[:2] for row in answers(found)] == [("s001", "1"), ("s002", "2")]


@both
def test_an_id_line_outranks_the_files_name(tmp_path, read_all):
    assert answers(read_all(tmp_path, {"Jane.txt": TEMPLATE}))[0][0] == "s001"


def test_an_lms_outranks_an_id_line(tmp_path):
    (attempt,) = read_zip(tmp_path, {"twostudent_1002_55002_a.txt": TEMPLATE}).attempts
    assert attempt.identities == (("canvas", "1002"), ("typed", "s001"))


def test_dated_names_are_not_taken_for_canvas(tmp_path):
    found = read_zip(tmp_path, {"s001_2026_1201_hw.txt": "By = 1", "s002_2026_1201_hw.txt": "By = 2"})
    assert [attempt.answers[0] for attempt in found.attempts] == ["1", "2"]


def test_lines_as_students_write_them(tmp_path):
    text = "Name: Jane\nStudent ID: s009\n1. by [kN] = 2  # checked\nMmax: 5; n = 1\nn = 2\nsee my sketch\nBz = 3\n"
    found = read(tmp_path, text)
    assert (answers(found), found.attempts[0].name) == ([("s009", "2 kN", "5", "2")], "Jane")
    assert warned(found, "`see my sketch`, `Bz = 3`") and warned(found, "more than one answer to `n`")


def test_a_sheet_saved_as_two_columns(tmp_path):
    assert answers(read(tmp_path, "id,s001\nBy,460\nn,1.01\n")) == [("s001", "460", "", "1.01")]


def test_headings_name_the_problem(tmp_path):
    questions = [ask("n", problem="shaft"), ask("n", problem="beam")]
    assert read(tmp_path, "[beam]\nn = 2\nshaft.n = 1\n", questions).attempts[0].answers == ["1", "2"]


def test_rich_text_keeps_exponents(tmp_path):
    page = "<html><body><p>B<sub>y</sub> = <s>4</s>4.6&times;10<sup>2</sup>&nbsp;lbf<br>n = 1</p></body></html>"
    found = read_zip(tmp_path, {"A B_701_assignsubmission_onlinetext/onlinetext.html": page})
    assert answers(found) == [("701", "4.6×10^2 lbf", "", "1")]


@both
def test_a_students_files_are_joined_and_a_bad_one_costs_only_itself(tmp_path, read_all):
    files = {
        "a_1_501_one.txt": "By = 1",
        "a_1_502_two.csv": "question,answer\nMmax,2\nn,3\n",
        "b_2_503_scan.pdf": b"%PDF-1.7",
        "c_3_504_work.zip": b"PK\x03\x04 cut short",
        "README.txt": "Downloaded on Monday",
    }
    found = read_all(tmp_path, files)
    assert answers(found) == [("1", "1", "2", "3"), ("2", "", "", ""), ("3", "", "", "")]
    assert warned(found, "scan.pdf", "PDF") and warned(found, "work.zip", "damaged") and warned(found, "README.txt")


@both
def test_class_tables_side_by_side(tmp_path, read_all):
    found = read_all(tmp_path, {"a.csv": "id,By\ns001,1\n", "b.csv": "id;n\ns002;2\n"})
    assert answers(found) == [("s001", "1", "", ""), ("s002", "", "", "2")]


def test_a_link_in_a_folder_is_not_followed(tmp_path):
    (tmp_path / "class").mkdir()
    (tmp_path / "class" / "s002.txt").symlink_to(write(tmp_path / "key.txt", "By = 460"))
    found = read_folder(tmp_path, {"s001.txt": "By = 1"})
    assert [attempt.id for attempt in found.attempts] == ["s001"]
    assert warned(found, "s002.txt", "link")


@both
def test_nothing_to_grade_is_an_error(tmp_path, read_all):
    with pytest.raises(GraderError, match=r"(?s)found no answers.*scan\.pdf"):
        read_all(tmp_path, {"scan.pdf": b"%PDF"})


@pytest.mark.parametrize("name", ["../s002.txt", "/s002.txt", "a\\..\\..\\s002.txt", "C:\\s002.txt"])
def test_a_zip_that_reaches_outside_its_folder_is_refused(tmp_path, name):
    with pytest.raises(GraderError, match="outside"):
        read_zip(tmp_path, {"s001.txt": "By = 1", name: "By = 2"})


def with_stated_size(path, size):
    """Rewrites the unpacked size that the zip's directory states for its last file."""
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, size)
    return write(path, bytes(data))


def test_a_zip_that_unpacks_too_large_is_refused(tmp_path):
    path = with_stated_size(write_zip(tmp_path / "a.zip", {"s001.txt": "By = 1"}), 200_000_001)
    with pytest.raises(GraderError, match="200 MB"):
        read_submissions([path], KEY)


def test_a_file_that_understates_its_size_is_not_unpacked(tmp_path):
    path = with_stated_size(write_zip(tmp_path / "a.zip", {"s001.txt": "By = 1", "s002.txt": "0" * 10**6}), 10)
    found = read_submissions([path], KEY)
    assert len(found.attempts) == 1 and warned(found, "s002.txt", "damaged")


def test_zips_inside_zips_come_to_an_end(tmp_path):
    path = write_zip(tmp_path / "a.zip", {"s002.txt": "By = 2"})
    for _ in range(5):
        write_zip(path, {"inner.zip": path.read_bytes()})
    with zipfile.ZipFile(path, "a") as file:
        file.writestr("s001.txt", "By = 1")
    assert warned(read_submissions([path], KEY), "packed inside each other")


def test_a_file_over_the_limit_is_refused(tmp_path):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(GraderError, match="200 MB"):
        read_submissions([tmp_path / "a.csv"], KEY)


@both
@pytest.mark.parametrize(
    "layout", ["part{part}/{id}.txt", "{word}/{id}.txt", "{id}/{word}.txt", "{id}/beam{part}.txt", "{id}/p{part}.txt"]
)
def test_a_folder_for_each_problem_or_a_file_for_each(tmp_path, read_all, layout):
    files = {
        layout.format(id=id, part=part, word=word): f"{name} = {id[-1]}"
        for id in ("s001", "s002")
        for part, word, name in ((1, "shaft", "By"), (2, "beam", "n"))
    }
    assert answers(read_all(tmp_path, files)) == [("s001", "1", "", "1"), ("s002", "2", "", "2")]


@pytest.mark.parametrize(
    ("files", "ids"),
    [
        (["monday/s001.txt", "friday/s002.txt"], {"s001", "s002"}),
        (["ann/s3.txt", "bob/s3.txt"], {"ann", "bob"}),
        (["ann/Ann HW3.txt", "bob/mine.txt"], {"ann", "bob"}),
    ],
)
def test_one_file_to_a_folder(tmp_path, files, ids):
    assert {each.id for each in read_folder(tmp_path, dict.fromkeys(files, "By = 1")).attempts} == ids


def test_a_later_download_outranks_the_first(tmp_path):
    assert answers(read_folder(tmp_path, {"s1.txt": "By = 1", "s1 (1).txt": "By = 2"})) == [("s1", "2", "", "")]


def test_a_class_s_sheets_pasted_into_one_file(tmp_path):
    found = read(tmp_path, "Name: Ann\nid = s001\nBy = 1\nn = 2\n\nName: Bo\nid = s002\nBy = 3\n")
    assert answers(found) == [("s001", "1", "", "2"), ("s002", "3", "", "")]
    assert [attempt.name for attempt in found.attempts] == ["Ann", "Bo"]


def test_a_student_s_own_table_down_or_across(tmp_path):
    found = read_folder(tmp_path, {"s001.csv": "By,2046,N\nn,1.01,\n", "s002.csv": "By,n\n460,1.01\n"})
    assert answers(found) == [("s001", "2046 N", "", "1.01"), ("s002", "460", "", "1.01")]
