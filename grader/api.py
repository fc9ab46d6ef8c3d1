"""The Python API, which `grader` exports. Its results are plain data, and it is kept compatible."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from grader.classroom.course import assignment as internal
from grader.classroom.course import loading
from grader.classroom.course.references import Quantity, References, references
from grader.classroom.course.scores import StudentResult
from grader.classroom.scoring.class_results import grade_class, submissions_for
from grader.classroom.scoring.edits import remedies_for
from grader.classroom.submissions import Attempt, Submissions
from grader.errors import GraderError
from grader.files import with_line_feeds
from grader.grading.marks import Verdict
from grader.language.compiler import compile_problem
from grader.language.files import MAX_SPEC_MB
from grader.language.solution import Solution

__all__ = ["Answer", "Assignment", "Grades", "Quantity", "References", "Review", "Student", "load", "loads"]

AnyPath = str | os.PathLike[str]
Answers = Mapping[str, str | float | Sequence[float] | None]


@dataclass(frozen=True)
class Answer:
    """One answer, marked. `follows` names the student's earlier answers that it follows from."""

    typed: str
    read_as: str
    verdict: Verdict
    score: float
    feedback: str
    slips: tuple[str, ...]
    follows: tuple[str, ...]
    review: bool


@dataclass(frozen=True)
class Student:
    """One student's marks. `score` is after any late penalty."""

    id: str
    name: str
    score: float
    max_score: float
    late: bool
    answers: dict[str, Answer]


@dataclass(frozen=True)
class Grades:
    """`ungraded` holds the place of each submission that has no score and why, and `absent` ids from the roster."""

    students: list[Student]
    ungraded: list[tuple[str, str]]
    absent: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class Review:
    """What `grader verify` finds, each with its place. With no `errors`, the problems are fit to assign."""

    errors: list[str]
    warnings: list[str]


class Assignment:
    """A spec or an assignment file, as `load` gives it. `asks` has each ask's unit, and `points` its worth."""

    def __init__(self, assignment: internal.Assignment) -> None:
        self._assignment = assignment
        self.title: str = assignment.title
        self.max_score: float = assignment.max_score
        self.asks: dict[str, str] = {item.key: item.ask.unit.text for item in assignment.items}
        self.points: dict[str, float] = {item.key: item.points for item in assignment.items}

    def __repr__(self) -> str:
        return f"<Assignment {self.title!r}>"

    def solve(self, student: str | None = None) -> References:
        """The givens and the reference answers: a student's own where there is a seed, or else the nominal ones."""
        return references(self._assignment, self._solutions(student))

    def prompts(self, student: str | None = None) -> dict[str, str]:
        """Each ask's prompt as it is written, with the numbers that `solve` has for this student."""
        solutions = {each.problem: each for each in self._solutions(student)}
        return {item.key: solutions[item.problem].fill(item.ask.prompt) for item in self._assignment.items}

    def explain(self, student: str | None = None, *, html: bool = False) -> str:
        """The worked solution as plain text, or as a whole web page with its drawings."""
        from grader.report.worked import solution_page, solution_text

        solutions = self._solutions(student)
        if html:
            return solution_page(self.title, solutions, 0, _text(student) if self._assignment.seed else "")
        return solution_text(solutions)

    def verify(self) -> Review:
        """Reviews the problems on their nominal givens, on many variants, and on those of the roster."""
        from grader.report.review import verified

        assignment, reviews = self._assignment, list(map(verified, self._assignment.problems))
        errors = [str(fault) for each in reviews for fault in each.failures]
        if assignment.roster:
            try:
                assignment.solve([student.id for student in assignment.roster.students])
            except GraderError as error:
                errors.append(str(error))
        return Review(errors, [str(doubt) for each in reviews for doubt in each.warnings])

    def _solutions(self, student: str | None) -> list[Solution]:
        assignment = replace(self._assignment, seed=None) if student is None else self._assignment
        return assignment.solve([assignment.student_id(_text(student))])

    def check(self, answers: Answers, student: str | None = None) -> Student:
        """Marks one student's answers, given by ask. With a seed, `student` says whose numbers they are for."""
        assignment = self._assignment
        id = assignment.student_id(_text(student))
        return _student(assignment.check(id, assignment.solve([id]), self._in_order(answers)))

    def grade(
        self,
        submissions: AnyPath | Sequence[AnyPath] | Mapping[str, Answers],
        *,
        regrade: Iterable[str] = (),
        keep_better: Iterable[str] = (),
    ) -> Grades:
        """Marks a class: files as `grader grade` takes them, or each student's answers by id. Writes nothing.

        `regrade` and `keep_better` list the ids of problems that were edited after they were handed out.
        """
        if isinstance(submissions, Mapping):
            found = Submissions(
                [Attempt(_text(id).strip(), self._in_order(own), f"entry {id!r}") for id, own in submissions.items()]
            )
        else:
            paths = [submissions] if isinstance(submissions, str | os.PathLike) else submissions
            found = submissions_for(self._assignment, list(map(Path, paths)))
        result = grade_class(self._assignment, found, remedies=remedies_for([self._assignment], regrade, keep_better))
        return Grades(
            students=list(map(_student, result.students)),
            ungraded=[(attempt.place, reason) for attempt, reason in result.ungraded],
            absent=[student.id for student in result.absent],
            warnings=result.warnings,
        )

    def _in_order(self, answers: Answers) -> list[str]:
        return self._assignment.in_order({name: _text(answer) for name, answer in answers.items()})


def _text(value: str | float | Sequence[float] | None) -> str:
    """None is no answer, and so is NaN, which is how a table library holds an empty cell."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return f"({'; '.join(map(str, value))})"
    return "" if value is None or value != value else str(value)


def _student(result: StudentResult) -> Student:
    answers = {
        key: Answer(m.typed, m.read_as, m.verdict, m.score, m.feedback, m.slips, m.follows, m.review)
        for key, m in result.answers.items()
    }
    return Student(result.id, result.name, result.score, result.max_score, result.late, answers)


def load(
    path: AnyPath,
    *,
    seed: str | None = None,
    roster: AnyPath | None = None,
    given: Mapping[str, str | float] | None = None,
) -> Assignment:
    """Reads a `.prob` spec or an assignment's `.toml` file. Bad input raises `GraderError`, here and in its methods.

    `seed` and `roster` take the place of the file's own. `given` changes givens, as in `{"d": "30 mm"}`.
    """
    roster_path = None if roster is None else Path(roster)
    return Assignment(loading.load_assignment(Path(path), None if seed is None else str(seed), roster_path, given))


def loads(
    text: str,
    *,
    path: AnyPath = "problem.prob",
    seed: str | None = None,
    given: Mapping[str, str | float] | None = None,
) -> Assignment:
    """Reads a spec from text, as if it were the file at `path`, which need not exist."""
    if len(text) > MAX_SPEC_MB * 1_000_000:
        raise GraderError(f"{path}: this spec is over the limit of {MAX_SPEC_MB} MB")
    problem = compile_problem(with_line_feeds(text.lstrip("\ufeff")), Path(path), given)
    seed = loading.checked_seed(None if seed is None else str(seed))
    return Assignment(internal.Assignment(Path(path), problem.title, (problem,), (1.0,), seed))
