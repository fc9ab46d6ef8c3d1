"""Whatever a spec holds, it gives finite answers or a clear error. Set GRADER_FUZZ to a count for a longer run."""

import os
import random
import re
from pathlib import Path

import numpy as np
import pytest

from grader.errors import SpecError
from grader.language.compiler import compile_problem
from grader.language.solution import solve
from grader.report.review import verified
from grader.report.worked import solution_page, worked_text
from grader.vocabulary.index import all_words, options
from tests.support import ROOT, compiled

PATHS = sorted([*ROOT.glob("specs/*.prob"), *ROOT.glob("tests/published/*.prob")])
TOKEN = re.compile(r'"""[\s\S]*?"""|"[^"\n]*"|\d+\.?\d*|\w+|\s+|.')
SPECS = [TOKEN.findall(path.read_text(encoding="utf-8")) for path in PATHS]
SPRING = [path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("tests/language/definitions/*.prob"))]
SPECS += [TOKEN.findall(re.sub(r"(?m)^use .*", "", "\n".join(SPRING)))] * 8
MANUAL = "".join(path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("docs/*.md")))
EXAMPLES = [text for text in re.findall(r"(?ms)^```prob\n(.*?)^```", MANUAL) if not re.search(r'\.(prob|csv)"', text)]
EVERY_KIND = rf'''
text """A wire of {{{{d}}}} carries $F = {{{{F}}}}$, so \(\sigma = \frac{{F}}{{A}}\)."""
given d = 3 mm  vary [2, 3, 4]
given F = 2 kN  vary 1 .. 3 step 0.5
let threads = table("{(ROOT / "grader/library/tables/metric-threads.csv").as_posix()}")
let area = pi * d^2 / 4
withhold area
ask size [mm] = next_size(threads, series = "coarse", At = area).d
ask pull [kN] = F * (0.6, -0.8)
ask n = 900 MPa * area / F  accept 1200 MPa * area / F
ask first = which_least(wire = n, "the pin" = 3)
ask least [mm] = solve(d, n == 2)
'''
SPECS += map(TOKEN.findall, [*EXAMPLES, *[EVERY_KIND] * 8])
NAMES = sorted({*all_words(), *options(), *(token for spec in SPECS for token in spec if token.isidentifier())})
ODD = ["0", "-1", "1e308", "1e-320", "1e999", "[]", "()", "(0, 0)", '""', "true", "0 * x", "\0", "²", "°", "%", "\n"]


def mutated(rng):
    tokens = list(rng.choice(SPECS))
    for _ in range(rng.choice([1, 1, 2, 3])):
        at = rng.choice([index for index, token in enumerate(tokens) if token.strip()])
        alike = [each for each in tokens if each.strip() and each.isidentifier() == tokens[at].isidentifier()]
        if tokens[at][0].isdigit():
            tokens[at] = rng.choice([*ODD[:5], *alike[:3], "-" + tokens[at], tokens[at] + "e9"])
        else:
            tokens[at] = rng.choice(rng.choice([alike, alike, NAMES, ODD, ["", tokens[at] * 2]]))
    return "".join(tokens)


def outcome(text):
    try:
        problem = compile_problem(text, Path("fuzz.prob"))
        return all(np.isfinite(values).all() for values in solve(problem, "fuzz", ["a", "b"]).answers.values())
    except SpecError as error:
        return bool(error.diagnostics) and all(str(each).startswith("fuzz.prob:") for each in error.diagnostics)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("first", range(0, int(os.environ.get("GRADER_FUZZ", 300)), 50))
def test_mutated_specs(first):
    for seed in range(first, first + 50):
        text = mutated(random.Random(seed))
        assert outcome(text), text


def test_the_spec_of_every_kind_is_sound():
    assert not verified(compiled(EVERY_KIND)).failures


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("first", range(0, int(os.environ.get("GRADER_FUZZ", 100)), 50))
def test_a_mutated_spec_that_has_answers_has_a_worked_solution(first):
    shown = 0
    for seed in range(first, first + 50):
        try:
            solution = solve(compile_problem(text := mutated(random.Random(-1 - seed)), Path("fuzz.prob")))
        except SpecError:
            continue
        assert "<math" in solution_page("Fuzz", [solution]), text
        assert not re.search(r"\bnan\b", worked_text(solution)), text
        shown += 1
    assert shown


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "",
        '"""',
        "ask",
        "ask a = " + "(1 + " * 99 + "1" + ")" * 99,
        "ask a = " + "abs(1 + 2 * " * 99 + "1" + ")" * 99,
        "given b = 1\nask a = b" + " + b" * 5000,
        "let a0 = 1\n" + "".join(f"let a{i + 1} = a{i} + 1\n" for i in reversed(range(2000))) + "ask a2000",
        "ask a [m^99] = 1 m^99",
        "ask a = 1 m^0.5 / sqrt(1 m)",
        "given a = 1 vary 0 .. 1e300 step 1e-300\nask a",
        "given a = 0 vary 0 .. 0 step 1\nask a",
        "ask a = 1 points 1e999",
        "".join(f"define f{i}(a)\n  gives {'abs(' * 60}f{i + 1}(a){')' * 60}\n" for i in range(20)) + "ask a = f0(1)",
    ],
    ids=lambda text: text[:30],
)
def test_hard_cases(text):
    assert outcome(text)


def test_roots_inside_roots_are_written_out():
    solution = solve(compiled("given g = 4\nask a = " + "sqrt(2 + " * 40 + "g" + ")" * 40))
    assert "√(2 + " * 40 + "g" in worked_text(solution)


@pytest.mark.parametrize("piece", [r"\(", r"\[", r"\(a_", "](a.b", "$1 ", "1$ ", "*a", "`a``", " ", "\n ", "1,000"])
def test_a_long_text_of_one_piece_is_set(piece):
    solution = solve(compiled(f'text """Start {piece * (20_000 // len(piece))} end"""\nask a = 1'))
    assert "end</p>" in solution_page("Long", [solution])
