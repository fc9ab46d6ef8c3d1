"""An assignment whose answers can be worked out in the head: twice and three times a force."""

from grader.classroom.course.loading import load_assignment
from grader.classroom.scoring.class_results import grade_class, submissions_for
from tests.classroom.samples import write

SPEC = """
given F = 10 N  vary 100 .. 900 step 1
ask a [N] = 2 * F
ask b [N] = 3 * F
"""


def assignment_file(folder, settings="", roster=None):
    write(folder / "pull.prob", SPEC)
    if roster:
        settings += f'\nroster = "{write(folder / "roster.csv", roster).name}"'
    return write(folder / "hw.toml", f'problems = ["pull.prob"]\n{settings}\n')


def graded(folder, *tables, settings="", roster=None):
    assignment = load_assignment(assignment_file(folder, settings, roster))
    paths = [write(folder / f"in{number}.csv", table) for number, table in enumerate(tables)]
    return grade_class(assignment, submissions_for(assignment, paths))


def scores(result):
    return {student.id: student.score for student in result.students}


def right_answers(folder, student, seed="x"):
    (solution,) = load_assignment(assignment_file(folder), seed).solve([student])
    force = solution.givens["F"][0]
    return f"{2 * force},{3 * force}"
