"""Whatever a course's file holds, it loads or is refused by name. Set GRADER_FUZZ to a count for a longer run."""

import os
import random
import re

from grader.classroom.course.course import load_course
from grader.errors import GraderError

COURSE = """
title = "ME 301"
roster = "roster.csv"
seed = "autumn"
time_zone = "America/New_York"
late_penalty = "20 %"
tolerance = "2 %"
significant_figures = [3, 4]
attempt = "best"
self_check = { attempts_per_problem = 5, solution = "deadline" }

[[assignments]]
file = "hw1.toml"
opens = 2026-09-07
due = 2026-09-14T23:59:00-04:00
extensions = { s1 = 2026-09-17T17:00:00 }

[[assignments]]
file = "rod.prob"
seed = "another"
due = 2026-11-01
"""
FILES = {
    "course.toml": COURSE,
    "hw1.toml": 'problems = [{ file = "rod.prob", weight = 2 }]\nextensions = { s2 = 2026-10-01 }',
    "rod.prob": "given a = 2 vary 1 .. 9 step 1\nask b = 2 * a",
    "roster.csv": "id,name\ns1,One\ns2,Two\n",
}
VALUE = re.compile(r'(?<== )(?:"[^"]*"|\[3, 4\]|\{[^{}]*\}|\d[\dT:-]*)')
KEY = re.compile(r"\w+(?= =)")
NUMBERS = ["0", "-1", "1.5", "1e308", "inf", "nan", "9" * 400, "true", "[]", "{}", "[[]]", "[4, 3]"]
DATES = ["12:00:00", "0001-01-01", "9999-12-31", "9999-12-31T23:59:59Z", "0001-01-01T00:00:00+14:00"]
TEXTS = ["", " ", "..", "a\\u0000", "x" * 300, "nan %", "1e999 %", "America", "course.toml:hw1", *FILES]
ODD = [*NUMBERS, *DATES, *(f'"{each}"' for each in TEXTS)]


def mutated(rng, text):
    pattern = rng.choice([VALUE, VALUE, VALUE, KEY])
    found = rng.choice(list(pattern.finditer(text)))
    others = pattern.findall(COURSE) + ODD * (pattern is VALUE)
    return text[: found.start()] + rng.choice(others) + text[found.end() :]


def test_mutated_courses(tmp_path):
    loaded = 0
    for seed in range(int(os.environ.get("GRADER_FUZZ", 150))):
        rng = random.Random(seed)
        edited = rng.choice(["course.toml", "course.toml", "hw1.toml"])
        for name, text in FILES.items():
            (tmp_path / name).write_text(mutated(rng, text) if name == edited else text)
        try:
            course = load_course(tmp_path / "course.toml")
            assert all(each.solve(["s1"]) for each in course.assignments.values())
            assert all("course.toml" in warning for warning in course.warnings)
            loaded += 1
        except GraderError as error:
            assert str(tmp_path.parent) in str(error), seed
    assert loaded > 20
