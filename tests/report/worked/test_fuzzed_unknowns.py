"""Formulas and conditions that are made up at random all have a worked solution. GRADER_FUZZ sets their count."""

import os
import random
import re

import pytest

from grader.errors import SpecError
from grader.language.solution import solve
from grader.report.worked import solution_page, worked_text
from tests.support import compiled

FORMS = [
    *("{} + {}", "{} - {}", "{} * {}", "{} / ({})", "({})^2", "({})^-3", "sqrt({})", "abs({})", "-({})", "ln({})"),
    *("max({}, {})", "if({} > 2, {}, {})", "0 * {} + {}", "assuming({}, a = {})", "({}, {}).magnitude", "twice({})"),
]
GIVENS = 'define twice(v)\n  let w = 2 * v "Twice"\n  gives w\ngiven a = 2\ngiven b = 3\n'


def formula(rng, names, depth=2):
    if not depth or rng.random() < 0.3:
        return rng.choice([*names, *names, "1", "4.5"])
    return re.sub("{}", lambda _: formula(rng, names, depth - 1), rng.choice(FORMS))


def made_up(rng):
    names, text = ["a", "b"], GIVENS
    for name in "pqr"[: rng.randint(1, 3)]:
        variable = rng.choice(["a", "b", name])
        condition = f"{formula(rng, [variable, names[-1]])} == {formula(rng, [*names, '7'], 1)}"
        search = (
            f"unknown {name} where {condition}" if variable == name else f"let {name} = solve({variable}, {condition})"
        )
        text += rng.choice([search, search, f"let {name} = {formula(rng, names)}"]) + "\n"
        text += f"ask {name}\n" * (rng.random() < 0.5)
        names.append(name)
    last = rng.choice(["{}", "{}", "{} > b", "({}, b)", "which_least(one = {}, other = b)", "b accept {}"])
    return f"{text}ask last = {last.format(formula(rng, names[-2:], 1))}"


def test_an_unknown_may_stand_in_its_own_condition():
    text = worked_text(solve(compiled("given F = 10 kN\nunknown T [kN] where 2 * T == F\nask T [kN]")))
    assert "T = 10 kN / 2 = 5 kN" in text


@pytest.mark.parametrize(("title", "symbol"), [("Bolt #2", "w"), ("Cost in $", "w"), (r"$\frac{a$", r"\def\a")])
def test_a_title_or_a_symbol_that_is_no_latex_is_shown_as_written(title, symbol):
    spec = GIVENS.replace('"Twice"', f'"{title}" symbol "{symbol}"') + "ask p = solve(a, twice(a) == 7)"
    solution = solve(compiled(spec))
    assert title.strip("$") in worked_text(solution)
    assert title.strip("$") in solution_page("Odd", [solution])


@pytest.mark.filterwarnings("error")
def test_made_up_conditions():
    shown = 0
    for seed in range(int(os.environ.get("GRADER_FUZZ", 100))):
        try:
            solution = solve(compiled(text := made_up(random.Random(seed))))
        except SpecError:
            continue
        assert "<math" in solution_page("Fuzz", [solution]), text
        assert not re.search(r"\b(nan|inf)\b|\\", worked_text(solution)), text
        shown += 1
    assert shown > 10
