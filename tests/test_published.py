"""Published problems, written as specs, give their published answers."""

import json

import pytest

from grader.language.compiler import load_problem
from grader.units import parse_unit
from tests.support import ROOT, nominal

CASES = json.loads((ROOT / "tests/data/published-problems.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
# The recomputed values take rounded table factors, such as ke = 0.814, that the product computes in full.
@pytest.mark.parametrize(("source", "tolerance"), [("published", 5e-3), ("recomputed", 5e-4)])
def test_answers(case, source, tolerance):
    problem = load_problem(ROOT / "tests/published" / f"{case['id']}.prob")
    found = nominal(problem)
    for name, text in case[source].items():
        number, _, unit = text.partition(" ")
        expected = problem.asks[name].unit.from_si(parse_unit(unit).to_si(float(number)))
        assert found[name] == pytest.approx(expected, rel=tolerance), name
