import json

import pytest

from grader.classroom.course.fingerprints import check_fingerprints, record_fingerprint
from grader.classroom.course.loading import load_assignment
from grader.classroom.submissions import Attempt
from grader.errors import GraderError
from tests.classroom.samples import write
from tests.classroom.small_class import SPEC


@pytest.fixture
def load(tmp_path):
    return lambda seed, text=SPEC: load_assignment(write(tmp_path / "pull.prob", text), seed)


def check(assignment, fingerprint=""):
    return check_fingerprints(assignment, [Attempt("s1", [], "row 2", fingerprint=fingerprint)])


def test_a_sheet_without_a_seed_does_not_stand_in_the_way_of_one_with(load):
    assert record_fingerprint(load(None)) == check(load("autumn")) == record_fingerprint(load("autumn")) == []


@pytest.mark.parametrize("seed", [None, "spring"])
def test_grading_with_another_seed_stops_and_names_the_right_one(load, seed):
    record_fingerprint(load("autumn"))
    assert check(load("autumn")) == []
    with pytest.raises(GraderError, match=r"seed `autumn`.*--seed"):
        check(load(seed))


@pytest.mark.parametrize("use", [check, record_fingerprint])
def test_ranges_may_not_change_under_a_record_that_lacks_the_problems_but_asks_may(load, use, tmp_path):
    issue = {"seed": "autumn", "fingerprint": load("autumn").fingerprint, "date": "2026-09-01"}
    write(tmp_path / "pull.prob.fingerprint", json.dumps({"format": 1, "issued": [issue]}))
    with pytest.raises(GraderError, match="have changed since"):
        use(load("autumn", SPEC.replace("900", "800")))
    assert use(load("autumn", SPEC + "ask c [N] = 4 * F")) == []


def test_next_terms_seed_is_added(load):
    record_fingerprint(load("autumn"))
    assert "`autumn`" in record_fingerprint(load("spring"))[0]
    assert check(load("spring")) == []
    assert "earlier seed" in check(load("autumn"))[0]


def test_the_submissions_own_fingerprints_decide(load):
    record_fingerprint(load("autumn"))
    assert check(load("spring"), load("spring").fingerprint.upper()) == []
    with pytest.raises(GraderError, match="row 2: these answers are for other numbers"):
        check(load("autumn"), load("spring").fingerprint)
    assert "cannot be read" in check(load("autumn"), "what is this?")[0]


def test_a_folder_that_cannot_be_written_costs_only_a_warning(load, monkeypatch):
    assignment = load("autumn")

    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("pathlib.Path.replace", refuse)
    assert "Permission denied" in record_fingerprint(assignment)[0]


def test_a_damaged_record_is_refused(load, tmp_path):
    write(tmp_path / "pull.prob.fingerprint", "{")
    with pytest.raises(GraderError, match="damaged"):
        check(load("autumn"))
