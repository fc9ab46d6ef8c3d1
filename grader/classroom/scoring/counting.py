"""Which of a student's attempts count, and the result that they make. Every score anywhere comes from here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.scores import StudentResult
from grader.classroom.scoring.attempts import in_order, is_late
from grader.classroom.scoring.enrolment import Work
from grader.classroom.submissions.records import Attempt
from grader.grading.marks import Mark


def attempts_at(assignment: Assignment, problem: str, attempts: Sequence[Attempt]) -> list[Attempt]:
    """An attempt at the whole assignment is one at each problem that it answers."""
    if not problem:
        return list(attempts)
    span = assignment.span(problem)
    return [each for each in attempts if each.problem == problem or (not each.problem and any(each.answers[span]))]


def contenders(assignment: Assignment, attempts: list[Attempt]) -> list[Attempt]:
    """The attempts to mark. If any is at one problem alone, each problem has its own, which name it."""
    if attempts and not any(each.problem for each in attempts):
        return _by_the_rule(assignment, attempts)
    nothing = [Attempt("", [""] * len(assignment.items))]
    return [
        replace(attempt, problem=problem)
        for problem in ([each.id for each in assignment.problems] if attempts else [""])
        for attempt in _by_the_rule(assignment, attempts_at(assignment, problem, attempts) or nothing)
    ]


def _by_the_rule(assignment: Assignment, attempts: list[Attempt]) -> list[Attempt]:
    if len(attempts) == 1:
        return attempts
    ordered = in_order(attempts, assignment.deadline)
    if assignment.attempt == "first":
        return [next((each for each in ordered if not each.returned), ordered[0])]
    if assignment.attempt == "best":
        return ordered
    # A late penalty never takes away what was earned on time.
    on_time = [each for each in ordered if not is_late(each, assignment.deadline)]
    is_at_risk = assignment.late_penalty and on_time and on_time[-1] is not ordered[-1]
    return [on_time[-1], ordered[-1]] if is_at_risk else ordered[-1:]


def worth(assignment: Assignment, attempt: Attempt, marks: Sequence[Mark]) -> float:
    """Of these marks of the attempt, after any late penalty."""
    penalty = assignment.late_penalty * is_late(attempt, assignment.deadline)
    return round(sum([mark.score for mark in marks]) * (1 - penalty), 9)


def result_of(
    assignment: Assignment, work: Work, tried: Sequence[Attempt], marked: Sequence[Sequence[Mark]]
) -> StudentResult:
    """`tried` are the work's `contenders`, with their marks. The highest score counts, and of equals the last."""
    best: dict[str, tuple[Attempt, Sequence[Mark]]] = {}
    for attempt, marks in zip(tried, marked, strict=True):
        own, rival = (attempt, marks[assignment.span(attempt.problem)]), best.get(attempt.problem)
        if rival is None or worth(assignment, *own) >= worth(assignment, *rival):
            best[attempt.problem] = own
    result = StudentResult(work.id, assignment.keys, (), assignment.max_score, work.name, drawn_by=work.drawn_by)
    on_time = [problem for problem, (attempt, _) in best.items() if not is_late(attempt, assignment.deadline)]
    if len(on_time) < len(best):
        result.late, result.penalty = True, assignment.late_penalty
        result.on_time = tuple(key for problem in on_time for key in assignment.keys[assignment.span(problem)])
    if whole := best.get(""):
        result.marks, result.source, result.attempts = whole[1], whole[0].place, len(work.attempts)
        result.codes = whole[0].codes
    else:
        result.marks = tuple(mark for _, marks in best.values() for mark in marks)
        result.source = ", ".join(dict.fromkeys(attempt.place for attempt, _ in best.values() if attempt.place))
        result.tries = {problem: len(attempts_at(assignment, problem, work.attempts)) for problem in best}
        result.attempts = max(result.tries.values())
        result.codes = {problem: each.codes[problem] for problem, (each, _) in best.items() if problem in each.codes}
    return result
