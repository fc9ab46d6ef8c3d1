"""Grading a whole class."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from grader.classroom.course import banks
from grader.classroom.course.assignment import Assignment, Item
from grader.classroom.course.fingerprints import check_fingerprints
from grader.classroom.course.key_warnings import KeyWarnings
from grader.classroom.course.scores import StudentResult
from grader.classroom.messages import listed, quoted
from grader.classroom.scoring.attempts import deadline_warnings, join_parts
from grader.classroom.scoring.counting import contenders, result_of
from grader.classroom.scoring.doubts import report_doubts, report_extensions, thousands_points
from grader.classroom.scoring.edit_reports import Edit, EditReport, check_record
from grader.classroom.scoring.edits import Edits, Marks, Remedy, Row
from grader.classroom.scoring.enrolment import Enrolment, ReviewItem, Ungraded, Work, enrol
from grader.classroom.scoring.guessing import report_seen_solutions, report_sweeps
from grader.classroom.scoring.overrides import Override, apply_overrides
from grader.classroom.scoring.own_numbers import settle_ids, settle_numbers
from grader.classroom.scoring.rulings import Rulings
from grader.classroom.scoring.terms import check_names, report_terms
from grader.classroom.submissions import Match, Question, Submissions, read_submissions
from grader.grading.other_numbers import Variants
from grader.grading.statistics import AskStatistics, Consensus, ask_statistics
from grader.graph.nodes import Array
from grader.language.solution import Solution, solve
from grader.language.variants import normal_id
from grader.pauses import pause, pausing

if TYPE_CHECKING:
    from grader.classroom.people.roster import Student

__all__ = ["ClassResult", "ReviewItem", "Ungraded", "grade_class", "questions", "submissions_for"]

# Students marked at once: enough to pay for each pass over the graph, and few enough to bound its memory.
_BATCH = 10_000

Marking = Callable[[Sequence[str], Sequence[Sequence[str]]], list[Marks]]
"""From ids and their answers, what `Assignment.mark` would give."""


@dataclass
class ClassResult:
    """`references` has a row for each student and a column for each ask. `concerns` are about rows and overrides."""

    assignment: Assignment
    students: list[StudentResult]
    references: Array
    rulings: Rulings
    ungraded: list[Ungraded] = field(default_factory=list)
    absent: list[Student] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    mapping: list[Match] = field(default_factory=list)
    concerns: list[ReviewItem] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)
    new_terms: list[ReviewItem] = field(default_factory=list)

    @cached_property
    def solutions(self) -> list[Solution]:
        """One for each problem, whose rows are the students. With no students, the nominal ones."""
        if not self.students:
            return [solve(problem) for problem in self.assignment.problems]
        ids = [student.drawn_by or student.id for student in self.students]
        return banks.solve_versions(self.assignment, ids, [student.codes for student in self.students])

    @cached_property
    def statistics(self) -> dict[str, AskStatistics]:
        columns = list(zip(*(each.marks for each in self.students), strict=True)) or [()] * len(self.assignment.items)
        totals = np.sum([[mark.score for mark in marks] for marks in columns], axis=0)
        return {
            item.key: ask_statistics(item.ask, marks, references, totals)
            for item, marks, references in zip(pausing(self.assignment.items), columns, self.references.T, strict=True)
        }

    @cached_property
    def doubted_keys(self) -> list[ReviewItem]:
        return [
            ReviewItem("", item.key, "", _doubt(item, consensus))
            for item in self.assignment.items
            if (consensus := self.statistics[item.key].consensus)
        ]

    @cached_property
    def review(self) -> list[ReviewItem]:
        answers = [
            ReviewItem(student.id, key, mark.typed, mark.doubt)
            for student in self.students
            for key, mark in zip(student.keys, student.marks, strict=True)
            if mark.review
        ]
        return [each for each in (*self.doubted_keys, *answers, *self.concerns) if not self.rulings.is_settled(each)]


def _doubt(item: Item, consensus: Consensus) -> str:
    if consensus.value is not None:
        what = f"about {item.ask.unit.show(consensus.value, 3)}"
    else:
        what = f"about {consensus.ratio:.3g} times their reference" if consensus.ratio else "the same other value"
    return f"the key may be wrong: {consensus.students} students answered {what}"


def questions(assignment: Assignment) -> list[Question]:
    return [
        Question(
            key,
            problem.id,
            ask.name,
            ask.prompt,
            ask.unit,
            assignment.name,
            problem,
            banks.export_record(assignment, problem),
        )
        for key, problem, ask, _ in assignment.items
    ]


def submissions_for(assignment: Assignment, paths: Sequence[Path]) -> Submissions:
    roster, commas = assignment.known, assignment.policy.decimal_mark == ","
    known = (roster.id_in, roster.participants) if roster else (lambda name: "", [])
    return read_submissions(paths, questions(assignment), assignment.columns, commas, *known)


def grade_class(
    assignment: Assignment,
    submissions: Submissions,
    overrides: Sequence[Override] = (),
    progress: Callable[[int, int], None] = lambda done, total: None,
    remedies: Mapping[str, Remedy] | None = None,
    marking: Marking | None = None,
) -> ClassResult:
    """`progress` is told how many students are done, and how many there are. `remedies` are for edited problems.

    `marking` is a server's, which has most of the marks already.
    """
    assignment = assignment.for_class(submissions.cohort, submissions.roster)
    if not (seeded := banks.apart_from_banks(assignment, submissions.attempts)) and submissions.attempts:
        assignment = replace(assignment, seed=None)
    if any(students for _, students in submissions.terms):
        check_names(assignment, submissions.terms[-1][0], submissions.showings)
    rulings = Rulings(assignment, submissions.decisions)
    overrides = [*overrides, *rulings.overrides()]
    edits = Edits(rulings, submissions.showings, remedies)
    unvouched, changes = [each for each in seeded if not edits.is_served(each)], EditReport(edits)
    warnings = [*submissions.warnings, *check_fingerprints(assignment, unvouched), *check_record(assignment, unvouched)]
    scored = {override.student for override in overrides}
    attempts = settle_ids(assignment, submissions.attempts, scored, warnings)
    warnings += deadline_warnings(assignment, attempts) + rulings.warnings
    pause()
    found = enrol(assignment, attempts, scored)
    if extended := rulings.extended:
        for work in found.works:
            if normal_id(work.id) in extended:
                work.attempts = rulings.with_extension(work.id, work.attempts)
    for work in found.works if rulings.remedies else ():
        work.attempts = rulings.with_returns(work.id, work.attempts)
    join_parts(assignment, found.works, submissions.mapping)
    pause()
    settle_numbers(assignment, found)
    students: list[StudentResult] = []
    batches = [np.empty((0, len(assignment.items)))]
    doubts = KeyWarnings()
    # With no roster or record, the class is those who submitted.
    classmates = () if assignment.known else assignment.variants([work.drawn_by or work.id for work in found.works])
    others = banks.with_versions_served(assignment, classmates, attempts)
    for start in range(0, len(found.works), _BATCH):
        progress(start, len(found.works))
        marked, own = _mark(assignment, found.works[start : start + _BATCH], others, doubts, changes, marking)
        students += marked
        batches.append(own)
    references = np.concatenate(batches)
    _report_attempts(assignment, found, students)
    edited = changes.finish(found, students)
    new_terms = report_terms(assignment, submissions.terms, submissions.decisions, found)
    report_doubts(assignment, found, students)
    report_extensions(assignment, found, students)
    report_sweeps(assignment, found)
    report_seen_solutions(rulings, found)
    found.concerns += thousands_points(assignment, submissions, students, references)
    apply_overrides(assignment, overrides, students, found)
    result = ClassResult(
        assignment=assignment,
        students=students,
        references=references,
        rulings=rulings,
        ungraded=found.ungraded,
        absent=found.absent,
        warnings=warnings + found.warnings + doubts.lines,
        mapping=submissions.mapping,
        concerns=found.concerns,
        edits=edited,
        new_terms=new_terms,
    )
    if any(codes := [student.codes for student in students]):
        result.warnings += banks.changed_keys(result.solutions, codes)
    result.warnings += banks.doubt_unversioned(submissions, students)
    result.warnings += [f"`{each.key}`: {each.reason}" for each in result.doubted_keys]
    return result


def _mark(
    assignment: Assignment,
    works: Sequence[Work],
    classmates: Sequence[Variants],
    doubts: KeyWarnings,
    changes: EditReport,
    marking: Marking | None,
) -> tuple[list[StudentResult], Array]:
    """The attempt that counts for each student, and their references. Adds to the `doubts`."""
    tries = [contenders(assignment, work.attempts) for work in pausing(works)]
    ids = [work.drawn_by or work.id for work, own in zip(works, tries, strict=True) for _ in own]
    solutions = banks.solve_versions(assignment, ids, [attempt.codes for own in tries for attempt in own])
    doubts.add(solutions)
    attempts = [attempt for own in tries for attempt in own]
    answers = [attempt.answers for attempt in attempts]
    marked = marking(ids, answers) if marking else assignment.mark(solutions, answers, classmates)
    if (edits := changes.edits).versions:
        changes.add(rows := list(map(Row, ids, answers, marked)), attempts)
        marked = edits.marks(rows, list(map(edits.basis, attempts)))
    marks = iter(marked)
    students = [
        result_of(assignment, work, own, list(islice(marks, len(own))))
        for work, own in zip(pausing(works), tries, strict=True)
    ]
    references = np.column_stack([solution.answers[name] for solution in solutions for name in solution.problem.asks])
    return students, references[np.cumsum([len(own) for own in tries]) - 1]


def _report_attempts(assignment: Assignment, found: Enrolment, students: Sequence[StudentResult]) -> None:
    several, emptied, numbered = [], [], []
    for work, student in zip(found.works, students, strict=True):
        if student.attempts > 1:
            if len({each.number for each in work.attempts} - {None}) == len(work.attempts):
                numbered.append(quoted(student.id))
            else:
                others = listed(each.place for each in work.attempts if each.place != student.source)
                several.append((student.id, student.source + f", and not {others}" * bool(others)))
            lost = [
                key
                for index, (key, mark) in enumerate(student.answers.items())
                if not mark.typed and any(each.answers[index] for each in work.attempts)
            ]
            emptied += [(student.id, listed(map(quoted, lost)))] * bool(lost)
    rule = f"and the {assignment.attempt} attempt counts"
    found.report(f"submitted more than once, {rule}", several)
    if numbered:  # A quiz or the server allowed these, so nobody need review them.
        found.warnings.append(f"tried more than once, {rule}: {listed(numbered)}")
    found.report("the attempt that counts leaves blank what another attempt answers", emptied)
