"""A small assignment whose answers can be worked by hand, for the tests of handouts, class pages and the server."""

import html
import math
import re

from grader.classroom.course.loading import load_assignment
from grader.classroom.scoring.class_results import grade_class, questions
from grader.classroom.submissions import read_submissions

ROD = '''
problem "Tie rod"  units SI
text """A rod of diameter {{d}} carries a pull of {{P}}. It yields at {{Sy}}."""
given P = 12 kN  vary 10 .. 90 step 0.01
given d = 20 mm  vary [16, 18, 20, 22]
given Sy = 350 MPa
ask A [mm^2] = pi * d^2 / 4  "Area of the section"
ask sigma [MPa] = P / A  "Normal stress"
ask n = Sy / sigma  "Factor of safety"  points 2
    mistake 2 * Sy / sigma "That is for a <pair> of rods." credit 50 %
'''


def by_hand(P=12.0, d=20.0):
    area = math.pi * d**2 / 4
    return {"A": area, "sigma": 1000 * P / area, "n": 350 * area / (1000 * P)}


def text_of(page):
    """What a reader sees of a page."""
    return " ".join(html.unescape(re.sub(r"(?s)<(style|script)>.*?</\1>|<[^>]*>", " ", page)).split())


def answers_for(page):
    """The right answers to the numbers that a page shows, by the assignment's keys."""
    d, P = re.search(r"diameter ([\d.]+) mm carries a pull of ([\d.]+) kN", text_of(page)).groups()
    return {f"rod.{name}": f"{value:.5g}" for name, value in by_hand(float(P), float(d)).items()}


def gives_away(page, answers):
    """Whether the page holds a number close to any of these answers, shown or hidden."""
    numbers = [float(each) for each in re.findall(r"\d+\.?\d*", re.sub(r"(?s)<style>.*?</style>|\w{32}", "", page))]
    return any(math.isclose(number, float(answer), rel_tol=2e-3) for number in numbers for answer in answers.values())


def write_homework(folder, settings="", students=("s001", "s002", "s003"), seed="autumn"):
    """Returns the assignment's path. `settings` is more of its TOML."""
    (folder / "rod.prob").write_text(ROD)
    lines = ['title = "Homework 1"', 'problems = ["rod.prob"]', f'seed = "{seed}"' if seed else ""]
    if students:
        # A student keeps their name when the roster grows.
        numbers = [id[3:] if id.lower().startswith("s00") else place for place, id in enumerate(students, 1)]
        rows = "".join(f'"{id}",Student {number}\n' for number, id in zip(numbers, students, strict=True))
        (folder / "roster.csv").write_text(f"id,name\n{rows}", encoding="utf-8")
        lines.append('roster = "roster.csv"')
    (folder / "hw.toml").write_text("\n".join([*lines, settings]))
    return folder / "hw.toml"


def graded(spec, *submissions):
    assignment = load_assignment(spec)
    return grade_class(assignment, read_submissions(submissions, questions(assignment)))


COURSE = """title = "ME 301"
seed = "autumn"
roster = "roster.csv"
time_zone = "America/New_York"
late_penalty = "50 %"
{settings}

[[assignments]]
file = "hw1.toml"
opens = 2026-10-19
due = 2026-10-26
{first}

[[assignments]]
file = "hw2.toml"
opens = 2026-10-26
due = 2026-11-02T17:00:00
"""
PIN = """problem "Pin in shear"
text "A pin of 100 mm² carries {{V}}."
given V = 5 kN  vary 1 .. 60 step 0.5
ask tau [MPa] = V / (100 mm^2)  "Shear stress"  points 2
"""
WEEK_1, WEEK_2, AFTER = "2026-10-20T12:00-04:00", "2026-10-28T12:00-04:00", "2026-11-09T12:00-05:00"


def write_course(folder, settings="self_check.attempts_per_problem = 3", first="", **homework):
    """Two weeks: the rod and a pin, worth 4 and 2, and then a key, worth 2. `first` is more of the first entry."""
    write_homework(folder, **homework).unlink()
    (folder / "pin.prob").write_text(PIN, encoding="utf-8")
    (folder / "key.prob").write_text(PIN.replace("Pin", "Key").replace("A pin", "A key"), encoding="utf-8")
    (folder / "hw1.toml").write_text('title = "Homework 1"\nproblems = ["rod.prob", "pin.prob"]\n')
    (folder / "hw2.toml").write_text('title = "Homework 2"\nproblems = ["key.prob"]\n')
    (folder / "course.toml").write_text(COURSE.format(settings=settings, first=first))
    return folder / "course.toml"


def shear_for(page):
    """The right answer to the pin or the key that a page shows."""
    return f"{10 * float(re.search(r'mm² carries ([0-9.]+) kN', text_of(page))[1]):g}"
