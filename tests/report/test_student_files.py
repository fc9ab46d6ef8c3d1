import re

from hypothesis import example, given
from hypothesis import strategies as st

from grader.report.student_files import file_stems


def test_a_plain_id_is_its_own_name():
    ids = ["s001", "00123", "Ada.L@example.edu"]
    assert file_stems(ids) == ids


@given(st.lists(st.text(), unique=True))
@example(["../up", "..", "", ".hidden", "a/b", "a\\b", "a-b", "ab", "AB", "NUL", "con.x", "é", "x" * 300, "x" * 301])
def test_names_are_safe_and_distinct_on_any_disk(ids):
    stems = file_stems(ids)
    assert len({stem.lower() for stem in stems}) == len(ids)
    for stem in stems:
        assert re.fullmatch(r"\w[\w.@+~-]{0,99}", stem, re.ASCII)
        assert stem.lower().partition(".")[0] not in ("con", "nul")
