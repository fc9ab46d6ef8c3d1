"""The CPU seconds to check one student's wrong answers to these specs, once other students have been checked.

`speed.py` runs this on the checkout and on release 1.0.0, so it uses only the Python API of that release.
"""

import random
import sys
import time

import grader

WARM_UP, SHEETS = 2, 10


def seconds(spec):
    assignment, rng, times = grader.load(spec, seed="benchmark"), random.Random(1), []
    for student in (f"s{number}" for number in range(WARM_UP + SHEETS)):
        right = assignment.solve(student).answers
        wrong = {name: f"{each.value * rng.uniform(1.1, 2) ** rng.choice([-1, 1]):.4g}" for name, each in right.items()}
        start = time.process_time()
        assignment.check(wrong, student)
        times.append(time.process_time() - start)
    return sum(times[WARM_UP:]) / SHEETS


if __name__ == "__main__":
    print(sum(map(seconds, sys.argv[1:])))
