"""Each student's sheet and answer template, and the instructor's key, which is kept apart from them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from markupsafe import Markup

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.fingerprints import own_fingerprints
from grader.classroom.people.roster import Student
from grader.classroom.results.own_pages import is_own_page, marked
from grader.classroom.results.replacement import replacing
from grader.errors import GraderError
from grader.files import decode
from grader.language.solution import Solution
from grader.report.answer_templates import answer_template, is_untouched
from grader.report.answer_workbook import answer_workbook, is_blank_workbook
from grader.report.markup import prompt
from grader.report.notation import quantity_text
from grader.report.pages import render, statement
from grader.report.student_files import file_stems, once_per_variant

_ANYONE = Student("")
_ALL_SHEETS, _KEY = "instructor/all-sheets.html", "instructor/key.html"
_WORKBOOK = "instructor/answers.xlsx"
_LONGEST_TEMPLATE = 100_000


class Handouts:
    """Creating it writes nothing, and raises if a variant has no answer or somebody's work would be overwritten."""

    def __init__(self, assignment: Assignment, out: Path) -> None:
        self.assignment, self.out = assignment, out
        self.students = assignment.roster.students if assignment.roster else [_ANYONE]
        ids = [student.id for student in self.students]
        self.solutions = assignment.solve(ids)
        self._fingerprints = own_fingerprints(assignment, ids)
        self._stems = file_stems(ids) if assignment.roster else ["sheet"]
        self._statements = [once_per_variant(statement, solution) for solution in self.solutions]
        self._names = [f"{stem}.{kind}" for stem in self._stems for kind in ("html", "txt")]
        instructors = (out / name for name in (_ALL_SHEETS, _KEY, _WORKBOOK))
        _refuse_to_overwrite([*(out / "students" / name for name in self._names), *instructors])
        self._sheet(0)  # finds a fault in the text, such as a missing image

    def write(self, progress: Callable[[int, int], None]) -> None:
        """Every file or none. What an earlier run wrote for students who are gone is removed."""
        assignment, names, sheets = self.assignment, set(self._names), []
        with replacing(self.out) as replacement:
            for path in self.out.glob("students/*"):
                if path.name not in names and path.is_file() and _is_replaceable(path):
                    replacement.remove(path)
            for row, (student, stem) in enumerate(zip(self.students, self._stems, strict=True)):
                progress(row, len(self.students))
                sheets.append(self._sheet(row))
                replacement.write(f"students/{stem}.html", self._page(sheets[-1:]))
                template = answer_template(assignment, self.solutions, row, student, self._fingerprints[row])
                replacement.write(f"students/{stem}.txt", template)
            replacement.write(_ALL_SHEETS, self._page(sheets))
            replacement.write(_WORKBOOK, answer_workbook(assignment, self.students, self._fingerprints))
            replacement.write(_KEY, marked(_key(assignment, self.solutions, self.students)))

    def _page(self, sheets: Sequence[Markup]) -> str:
        return marked(render("sheets.html", title=self.assignment.title, sheets=sheets))

    def _sheet(self, row: int) -> Markup:
        statements = [stated(row) for stated in self._statements]
        return _sheet(self.assignment, self.solutions, row, self.students[row], self._fingerprints[row], statements)


def sheet(assignment: Assignment, solutions: Sequence[Solution], student: Student) -> Markup:
    """Of one student, whose variant is the solutions' first."""
    (fingerprint,) = own_fingerprints(assignment, [student.id])
    return _sheet(assignment, solutions, 0, student, fingerprint, list(map(statement, solutions)))


def _sheet(
    assignment: Assignment,
    solutions: Sequence[Solution],
    row: int,
    student: Student,
    fingerprint: str,
    statements: Sequence[Markup],
) -> Markup:
    problems = [
        (stated, [(item, prompt(item.ask, each, row)) for item in assignment.items_of(each.problem)])
        for stated, each in zip(statements, solutions, strict=True)
    ]
    page = render("sheet.html", assignment=assignment, student=student, fingerprint=fingerprint, problems=problems)
    return Markup(page)


def _is_replaceable(path: Path) -> bool:
    if path.match(_WORKBOOK):
        return is_blank_workbook(path)
    if path.suffix != ".txt":
        return is_own_page(path)
    return path.stat().st_size < _LONGEST_TEMPLATE and is_untouched(decode(path.read_bytes()))


def _refuse_to_overwrite(paths: Sequence[Path]) -> None:
    try:
        precious = next((path for path in paths if path.is_file() and not _is_replaceable(path)), None)
    except OSError as error:
        raise GraderError(f"{error.filename}: cannot read this file: {error.strerror}") from None
    if precious:
        raise GraderError(f"{precious}: this file has answers or other work in it; move it, or choose another --out")


def _key(assignment: Assignment, solutions: Sequence[Solution], students: Sequence[Student]) -> str:
    """Without a seed all have the same numbers, so one row says it all."""
    whose = students if assignment.seed is not None else [_ANYONE]
    tables = []
    for solution in solutions:
        problem = solution.problem
        givens = {name: given for name, given in problem.givens.items() if given.choices or assignment.seed is None}
        rows = [
            (
                student,
                [quantity_text(solution.shown(name, row), given.unit) for name, given in givens.items()],
                [printed_answer(solution, name, row) for name in problem.asks],
            )
            for row, student in enumerate(whose)
        ]
        tables.append((problem, list(givens), rows))
    return render("key.html", title=f"Key: {assignment.title}", assignment=assignment, tables=tables)


def printed_answer(solution: Solution, name: str, row: int) -> str:
    ask = solution.problem.asks[name]
    shown = solution.right_answers(name, row, 4)
    return " or ".join(quantity_text(each, ask.unit) if ask.is_number or ask.parts else each for each in shown)
