import os
import subprocess
import sys

import pytest

from tests.classroom.small_class import assignment_file
from tests.cli.running import grader
from tests.support import ROOT, SPECS

SHAFT = SPECS / "gear-shaft.prob"


def test_json():
    printed = grader("check", SHAFT, "By=2046 N", "dy=60", "--json").json
    assert (printed["format"], printed["score"], printed["max_score"]) == (1, 1, 8)
    assert [printed["answers"][key]["verdict"] for key in ("By", "Dy", "n")] == ["correct", "incorrect", "blank"]


def test_a_wrong_answer_is_a_job_done_and_shows_no_reference():
    ran = grader("check", SHAFT, "By=123 lbf")
    assert ran.status == 0 and "incorrect" in ran.out
    assert "460" not in ran.out + ran.err


@pytest.mark.parametrize(
    ("arguments", "message"), [([], "at a terminal"), (["Mmx=1"], "did you mean `Mmax`"), (["By=1", "by=2"], "twice")]
)
def test_bad_arguments(arguments, message):
    ran = grader("check", SHAFT, *arguments)
    assert ran.status == 2 and message in ran.err


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_a_terminal_is_asked_for_each_answer_and_again_for_an_unreadable_one(tmp_path):
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"twenty\n20 N\n\n")
    command = [sys.executable, "-m", "grader", "check", assignment_file(tmp_path)]
    ran = subprocess.run(command, stdin=terminal, capture_output=True, text=True, cwd=ROOT, timeout=120)
    os.close(keyboard)
    os.close(terminal)
    assert (ran.stderr.count("pull.a [N] = "), ran.stderr.count("pull.b [N] = ")) == (2, 1)
    assert "Score: 1 of 2" in ran.stdout
