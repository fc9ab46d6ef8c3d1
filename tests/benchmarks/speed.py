"""Speed and memory, each against a peer measured in the same run: `python -m tests.benchmarks.speed [PART...]`."""

import csv
import os
import re
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command sets it, and for the peers alike
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is compiled

import numpy as np

from grader.language.compiler import load_problem
from grader.language.solution import Solution, solve
from grader.language.variants import draw
from tests import limits
from tests.benchmarks import peer
from tests.support import ROOT, SPECS, compiled

SEED = "benchmark"
RELEASE = "be421c0"
GRADER = [sys.executable, "-m", "grader"]
PROPPED = """
    given L = 4 m     vary 3 .. 6 step 0.001
    given w = 2 kN/m  vary 1 .. 5 step 0.001
    point A = (0, 0) m
    point B = (L, 0)
    body beam = bar(A, B, section = rectangle(40 mm, 100 mm), material = "1020 HR")
    support fixed(A)
    support roller(B, y)
    load distributed(A, B, -w * y)
    ask RB [kN] = reaction(B).y
    ask sigma [MPa] = critical(beam).sigma
    ask sag [mm] = peak_deflection(beam)
"""
TWISTED = """
    given T = 500 N*m  vary 300 .. 900 step 0.0001
    unknown b [mm]
    point A = (0, 0) m
    point B = (0.5, 0) m
    body arm = bar(A, B, section = rectangle(b, {height}), material = "1020 HR")
    support fixed(A)
    load [couple(B, T * x), force(B, -2 kN * y)]
    ask width [mm] = solve(b, safety(critical(arm), von_mises) == 2)
"""


def students(count):
    return [f"s{number:06}" for number in range(count)]


def timed(work, runs=5):
    """The best of several runs, in seconds."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(*command, runs=3, status=0):
    """The best wall time of a whole process, and its peak memory in MB."""
    peaks = []

    def run():
        child = subprocess.Popen(
            list(map(str, command)), cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, code, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(code)
        assert child.returncode == status, command
        peaks.append(usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))

    return timed(run, runs), max(peaks)


def fine_spec(folder):
    """The gear shaft, with so fine a step that no two students share their numbers."""
    path = folder / "gear-shaft.prob"
    path.write_text((SPECS / "gear-shaft.prob").read_text().replace("step 20", "step 0.0001"))
    return path


def write_class(folder, count, wrong):
    """Answers to four figures, of which the share `wrong` is off by a factor of 1.1 to 2, either way."""
    ids, rng = students(count), np.random.default_rng(1)
    givens = draw(load_problem(fine_spec(folder)), SEED, ids)
    values = np.array(peer.by_numpy(givens["P1"], givens["d"])).T
    off = rng.uniform(1.1, 2, values.shape) ** rng.choice([-1, 1], values.shape)
    values = np.where(rng.random(values.shape) < wrong, values * off, values)
    typed = (
        [f"{value:.4g} {unit}".strip() for value, unit in zip(row, peer.UNITS.values(), strict=True)] for row in values
    )
    with (folder / "answers.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["id", *peer.UNITS], *([id, *row] for id, row in zip(ids, typed, strict=True))])
    with (folder / "givens.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["P1", "d"], *zip(givens["P1"], givens["d"], strict=True)])
    return [*GRADER, "grade", fine_spec(folder), folder / "answers.csv", "--seed", SEED, "--json"]


def references(folder):
    problem, ids = load_problem(fine_spec(folder)), students(10_000)
    givens = draw(problem, SEED, ids)
    pairs = list(zip(givens["P1"].tolist(), givens["d"].tolist(), strict=True))
    ours = np.array(list(Solution(problem, givens).answers.values())).T
    assert np.allclose(ours[:20], [peer.by_pynite(*pair) for pair in pairs[:20]], rtol=1e-9)
    theirs = timed(lambda: [peer.by_pynite(*pair) for pair in pairs], 1)
    solved, drawn = timed(lambda: Solution(problem, givens), 10), timed(lambda: solve(problem, SEED, ids), 10)
    by_hand = timed(lambda: peer.by_numpy(givens["P1"], givens["d"]), 10)
    ratio = f"{theirs / solved:.0f} times"
    yield f"references, 10,000 variants: {solved * 1e3:.1f} ms; PyNiteFEA {theirs:.1f} s; {ratio}"
    yield f"  with drawing the variants: {drawn * 1e3:.1f} ms; {theirs / drawn:.0f} times"
    yield f"  hand-written numpy: {by_hand * 1e3:.2f} ms; the graph takes {solved / by_hand:.0f} times as long"


def truss(folder):
    path = folder / "roof-truss.prob"
    path.write_text((SPECS / "roof-truss.prob").read_text().replace("step 0.25", "step 0.000001"))
    problem = load_problem(path)
    givens = draw(problem, SEED, students(10_000))
    rows = list(zip(*(givens[name].tolist() for name in ("h", "P", "Q", "area")), strict=True))
    ours = np.array(list(Solution(problem, givens).answers.values())).T
    assert np.allclose(ours[:20], [peer.truss_by_pynite(*row) for row in rows[:20]], rtol=1e-9)
    theirs = timed(lambda: [peer.truss_by_pynite(*row) for row in rows], 1)
    solved = timed(lambda: Solution(problem, givens))
    ratio = f"{theirs / solved:.0f} times"
    yield f"nine-member truss, 10,000 heights: {solved * 1e3:.0f} ms; PyNiteFEA {theirs:.1f} s; {ratio}"


def grading(folder):
    for wrong in (0.2, 1):
        ours, _ = process(*write_class(folder, 10_000, wrong))
        theirs, _ = process(sys.executable, "-m", peer.__name__, folder / "givens.csv", folder / "answers.csv", runs=1)
        ratio = f"{theirs / ours:.1f} times"
        yield f"grade --json, 10,000 students, {wrong:.0%} wrong: {ours:.2f} s; peer script {theirs:.1f} s; {ratio}"


def one_sheet(folder):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    specs = [folder / "specs" / f"{name}.prob" for name in ("countershaft", "shaft-fatigue", "motor-shaft")]

    def seconds(tree):
        command = [sys.executable, Path(__file__).with_name("one_sheet.py"), *specs]
        return float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(tree)}))

    ours, theirs = np.min([(seconds(ROOT), seconds(folder)) for _ in range(3)], 0)
    yield f"one sheet of 26 wrong answers: {ours:.3f} s; release 1.0.0 {theirs:.2f} s; {theirs / ours:.1f} times"


def cold_check(folder):
    commands = {
        "right": [*GRADER, "check", SPECS / "gear-shaft.prob", "By=460 lbf", "Mmax=1615 lb-in", "n=1.01"],
        "wrong": [*GRADER, "check", SPECS / "gear-shaft.prob", "By=500 lbf", "Mmax=1900 lb-in", "n=1.3"],
        "imports": [sys.executable, "-c", "import numpy, pint, lark, pydantic"],
    }
    rounds = [{name: process(*command, runs=1)[0] for name, command in commands.items()} for _ in range(15)]
    best = {name: min(each[name] for each in rounds) for name in commands}
    for name in ("right", "wrong"):
        ratio = f"{best[name] / best['imports']:.2f} times"
        yield f"cold check, {name} answers: {best[name]:.3f} s; imports alone {best['imports']:.3f} s; {ratio}"


def scaling(folder):
    (small, _), (large, memory) = (process(*write_class(folder, count, 0.2), runs=2) for count in (10_000, 100_000))
    yield f"100,000 students: {large:.1f} s, {large / small:.1f} times 10,000; {memory:.0f} MB"


def harder_problems(folder):
    names = ("gear-shaft", "motor-shaft", "shaft-fatigue", "sign-post", "falling-weight")
    texts = {name: re.sub(r"step [\d.]+", "step 0.0001", (SPECS / f"{name}.prob").read_text()) for name in names}
    texts["a propped cantilever"] = PROPPED
    texts["a twisted rectangle of fixed proportions"] = TWISTED.format(height="2 * b")
    texts["a twisted rectangle of fixed height"] = TWISTED.format(height="60 mm")
    seconds = {}
    for name, text in texts.items():
        problem = compiled(text)
        givens = draw(problem, SEED, students(10_000))
        seconds[name] = timed(partial(Solution, problem, givens), 10 if name in names else 1)
        ratio = f"{seconds[name] / seconds['gear-shaft']:.1f} times gear-shaft's"
        yield f"references, 10,000 variants of {name}: {seconds[name]:.3f} s; {ratio}"


def handout(folder):
    (folder / "roster.csv").write_text("\n".join(["id", *students(300)]))
    options = ["--seed", SEED, "--roster", folder / "roster.csv", "--out", folder / "handout"]
    yield f"handout, 300 students: {process(*GRADER, 'handout', fine_spec(folder), *options, runs=2)[0]:.1f} s"


def refusals(folder):
    times = {}
    for case in limits.CASES:
        arguments, status, _ = case(folder)
        times[case.__name__] = process(*GRADER, *arguments, status=status)[0]
    *_, next_slowest, slowest = sorted(times, key=times.get)
    yield f"{len(times)} refusals: {slowest} {times[slowest]:.2f} s; the others at most {times[next_slowest]:.2f} s"


def run_parts(parts):
    for part in parts:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                for line in part(Path(scratch)):
                    print(line, flush=True)


PARTS = (references, truss, grading, one_sheet, cold_check, scaling, harder_problems, handout, refusals)

if __name__ == "__main__":
    run_parts(PARTS)
