"""As on Windows: a file that a spreadsheet has open can be read but not changed, and output may be in cp1252."""

import json
import os
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import pytest

from grader.cli.spelling import spelt_for
from tests.classroom.samples import write
from tests.classroom.small_class import assignment_file
from tests.cli.running import grader, rows
from tests.support import SPECS

CANVAS = "Student,ID,SIS User ID,Section,hw (1)\nPoints Possible,,,,2\nAnn,1,s1,A,\nBo,2,s2,A,\nCy,3,s3,A,\n"
FIRST, SECOND = "id,a,b\ns1,20,0\ns2,0,0\n", "id,a,b\ns1,20,30\ns3,0,0\n"


@contextmanager
def opened(*files, error=None):
    def guarded(call):
        def run(*paths, **options):
            if any(Path(path) in files for path in paths):
                raise error or PermissionError(13, "The process cannot access the file")
            return call(*paths, **options)

        return run

    with mock.patch.multiple(os, **{name: guarded(getattr(os, name)) for name in ("replace", "rename", "unlink")}):
        yield


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def grade(tmp_path, out):
    hw = assignment_file(tmp_path, roster=CANVAS)
    return lambda table: grader("grade", hw, write(tmp_path / "in.csv", table), "--out", out, "--json")


@pytest.mark.parametrize(
    "name", ["results.xlsx", "canvas-upload.csv", "feedback/s1.html", "feedback/s2.html", "review.csv", "run.json"]
)
def test_with_one_file_open_a_regrade_changes_none_and_the_next_keeps_every_edit(grade, out, name):
    grade(FIRST)
    write(out / "review.csv", "my notes")
    before = contents(out)
    with opened(out / name):
        ran = grade(SECOND)
    assert ran.status == 2 and Path(name).name in ran.err and "No file was changed; close this one" in ran.err
    assert contents(out) == before
    write(out / "scores.csv", "my scores")
    assert "s1  1 -> 2" in grade(SECOND).err
    kept = {name: content for name, content in contents(out).items() if "edited" in name}
    assert kept == {"review-edited-1.csv": b"my notes", "scores-edited-1.csv": b"my scores"}
    assert [row["hw (1)"] for row in rows(out / "canvas-upload.csv")[1:]] == ["2.00", "0.00"]
    assert sorted(path.name for path in out.glob("feedback/*")) == ["s1.html", "s3.html"]


def test_an_open_file_that_need_not_change_stops_nothing(grade, out):
    grade(FIRST)
    with opened(out / "scores.csv", out / "overrides.csv"):
        assert grade(FIRST).status == 0


def test_an_interrupted_run_changes_nothing(grade, out):
    grade(FIRST)
    before = contents(out)
    with opened(out / "report.html", error=KeyboardInterrupt()):
        assert grade(SECOND).status != 0
    assert contents(out) == before


def test_after_a_crash_halfway_the_next_run_takes_no_file_for_edited_or_foreign(grade, out):
    grade(FIRST)
    replace, budget = os.replace, iter(range(10))

    def dying(*paths):
        if next(budget, None) is None:
            raise OSError(5, "Input/output error")
        replace(*paths)

    with mock.patch.object(os, "replace", dying), mock.patch.object(Path, "unlink", side_effect=OSError):
        assert "could not be put back" in grade(SECOND).err
    assert (out / "changes.csv").exists()
    ran = grade("id,a,b\ns1,0,0\n")
    assert ran.status == 0 and "edited" not in ran.err and "s1  1 -> 0" in ran.err


def test_a_file_whose_hash_was_lost_is_kept(grade, out):
    grade(FIRST)
    run = json.loads((out / "run.json").read_text())
    write(out / "run.json", json.dumps(run | {"files": dict.fromkeys(run["files"], "")}))
    write(out / "scores.csv", "my scores")
    grade(FIRST)
    assert (out / "scores-edited-1.csv").read_text() == "my scores" and not (out / "answers-edited-1.csv").exists()


def test_an_edited_page_is_kept_for_good_and_nobody_else_s_is_removed(grade, out):
    grade(FIRST)
    edited = write(out / "feedback/s2.html", (out / "feedback/s2.html").read_bytes() + b"See me.").read_bytes()
    write(out / "feedback/notes.html", "mine")
    for _ in range(2):
        grade(SECOND)
    assert sorted(contents(out / "feedback")) == ["notes.html", "s1.html", "s2-edited-1.html", "s3.html"]
    assert (out / "feedback/s2-edited-1.html").read_bytes() == edited


def test_handouts_are_replaced_all_or_none(tmp_path, out):
    grader("handout", assignment_file(tmp_path, roster="s1\ns2\n"), "--seed", "x", "--out", out)
    before = contents(out)
    with opened(out / "instructor/key.html"):
        assert grader("handout", assignment_file(tmp_path, roster="s1\ns3\n"), "--seed", "y", "--out", out).status == 2
    assert contents(out) == before


def test_an_open_links_file_does_not_stop_the_server(tmp_path):
    def serve(roster):
        with mock.patch("grader.web.network.run_server") as run_server:
            ran = grader(
                "serve", assignment_file(tmp_path, roster=roster), "--port", 0, "--public-url", "https://x.edu"
            )
        assert run_server.called
        return ran

    links, spare = tmp_path / "hw-links.csv", tmp_path / "hw-links-new.csv"
    serve("s1\n")
    with opened(links):
        assert links.name not in serve("s1\n").err
        ran = serve("s1\ns2\n")
    assert spare.name in ran.out and spare.name in ran.err
    assert rows(spare)[:1] == rows(links) and len(rows(spare)) == 2
    with opened(links, spare):
        assert "may be out of date" in serve("s1\ns2\ns3\n").err
    serve("s1\ns2\ns3\n")
    assert len(rows(links)) == 3 and not spare.exists()


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
@pytest.mark.parametrize("spec", ["shaft-fatigue", "mohr-circle", "interference"])
def test_a_worked_solution_needs_no_escapes(spec, encoding):
    ran = grader("explain", SPECS / f"{spec}.prob", encoding=encoding)
    assert ran.status == 0 and "\\" not in ran.out


@pytest.mark.parametrize(
    ("text", "spelt"),
    [
        ("σ_m′ = √(3) τ_m ≥ −5 N·m", "sigma_m' = sqrt(3) tau_m >= -5 N·m"),
        ("2.25 × 10⁻³ πd⁴, 3 mm², 30°", "2.25 × 10^-3 pi d^4, 3 mm², 30°"),
        ("σ₁ for Zoë Dvořák, Łukasz, 李", "sigma_1 for Zoë Dvorák, Lukasz, 李"),
    ],
)
def test_only_what_the_encoding_lacks_is_respelt(text, spelt):
    assert (spelt_for(text, "cp1252"), spelt_for(text, "utf-8")) == (spelt, text)


def test_json_is_whole_in_any_encoding(tmp_path):
    table = write(tmp_path / "in.csv", "id,a,b\n李,−20,30\n")
    (student,) = grader("grade", assignment_file(tmp_path), table, "--json", encoding="cp1252").json["students"]
    assert (student["id"], student["answers"]["pull.a"]["typed"]) == ("李", "−20")
