import pytest

from tests.cli.running import grader
from tests.support import SPECS

SHAFT = SPECS / "gear-shaft.prob"


def test_json():
    printed = grader("solve", SHAFT, "--json").json
    assert printed["format"] == 1
    assert printed["given"]["P1"] == {"value": 400, "unit": "lbf"}
    assert printed["answers"]["By"] == {"value": 460, "unit": "lbf"}
    assert printed["answers"]["n"]["unit"] == ""


@pytest.mark.parametrize("setting", ["P1=200", "P1=0.2 kip"])
def test_set(setting):
    assert "By 230 lbf" in " ".join(grader("solve", SHAFT, "--set", setting).out.split())


def test_a_students_own_numbers_by_any_of_their_ids():
    by_id, by_email = (
        grader("solve", SPECS / "homework.toml", "--student", id, "--json").json for id in ("s001", "S001@example.edu")
    )
    assert by_id == by_email != grader("solve", SPECS / "homework.toml", "--json").json


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--set", "P2=1"], "P2"), (["--set", "d"], "NAME=VALUE"), (["--seed", "x"], "--student")],
)
def test_bad_arguments(arguments, message):
    ran = grader("solve", SHAFT, *arguments)
    assert ran.status == 2 and message in ran.err
