"""The pages of `grade --out`: feedback for each student, and the class report."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from datetime import UTC, datetime

from grader.classroom.scoring.class_results import ClassResult
from grader.report.class_report import class_report
from grader.report.markup import prompt
from grader.report.opening import has_finished, solution_is_open
from grader.report.pages import render, statement
from grader.report.student_files import file_stems, once_per_variant
from grader.report.worked import worked_solution


def class_pages(result: ClassResult, progress: Callable[[int, int], None]) -> Iterator[tuple[str, str]]:
    """Each by its name under `--out`. Feedback holds no reference value until the solution is open."""
    assignment, now = result.assignment, datetime.now(UTC)
    names = [f"feedback/{stem}.html" for stem in file_stems([student.id for student in result.students])]
    solutions = {solution.problem: solution for solution in result.solutions}
    worked = [once_per_variant(worked_solution, solution) for solution in result.solutions]
    statements = {solution.problem: once_per_variant(statement, solution) for solution in result.solutions}
    for row, (student, name) in enumerate(zip(result.students, names, strict=True)):
        progress(row, len(names))
        is_open = solution_is_open(result.rulings, has_finished(result.rulings, student), now)
        prompts = [prompt(item.ask, solutions[item.problem], row) for item in assignment.items]
        page = render(
            "feedback.html",
            assignment=assignment,
            student=student,
            answers=zip(assignment.items, prompts, student.marks, strict=True),
            versions={each: stated(row) for each, stated in statements.items() if each.id in student.codes},
            worked=[each(row) for each in worked if is_open],
        )
        yield name, page
    yield "report.html", class_report(result)
