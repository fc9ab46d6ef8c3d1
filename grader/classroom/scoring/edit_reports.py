"""What the instructor is told of problems that were edited after they went out, and of whom that concerns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from operator import attrgetter
from typing import NamedTuple

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.scores import StudentResult
from grader.classroom.messages import listed, quoted
from grader.classroom.scoring.edits import Edits, Remedy, Row, total
from grader.classroom.scoring.enrolment import Enrolment, ReviewItem, Work
from grader.classroom.scoring.rulings import Rulings
from grader.classroom.submissions.records import Attempt
from grader.errors import GraderError
from grader.language.changes import Change
from grader.language.problem import Problem

OUTCOMES: dict[Remedy | None, str] = {
    None: "are marked against the problem as it was shown",
    "keep": "are marked against the problem as it was shown",
    "return": "have the attempts back, and keep the marks for the problem as it was shown until they are used",
    "regrade": "are marked against the problem as it is now",
    "better": "get the better mark, for the problem as it was shown or as it is now",
}
"""What follows for students, after "they" or "you"."""


class Affected(NamedTuple):
    """One student's points for the problem before the edit and after it, without a late penalty or an override."""

    id: str
    name: str
    before: float
    after: float

    @property
    def differs(self) -> bool:
        return self.before != self.after


class Edit(NamedTuple):
    """`seen` are the versions that these students had. One that only corrects the key needs no `remedy`.

    Where it `is_reweighted`, the students' points before it are by the weights of today.
    """

    problem: Problem
    change: Change
    seen: Sequence[str]
    students: Sequence[Affected]
    remedy: Remedy | None = None
    is_reweighted: bool = False

    @property
    def is_pending(self) -> bool:
        return self.change.restates and self.remedy is None

    @property
    def differing(self) -> list[Affected]:
        return [each for each in self.students if each.differs]

    def warning(self, is_served: bool) -> str:
        path, id, change = self.problem.path, self.problem.id, self.change
        if not change.restates:
            moved = [f"{quoted(each.id)} ({each.before:g} to {each.after:g})" for each in self.differing]
            outcome = f"that changes the marks of {listed(moved)}" if moved else "no mark changes"
            if self.is_reweighted:
                outcome = f"everybody's score is by the new points, and beyond that {outcome}"
            return f"{path}: corrected since it was handed out: {change}; {outcome}"
        start, who = (
            f"{path}: this has changed since it was handed out: {change}",
            listed(quoted(each.id) for each in self.students),
        )
        if change.kind == "prose" and not self.differing and not self.remedy:
            return (
                f"{start}. Either the spec still has the old number, or these students were shown one that the key "
                f"does not use, and may need {'their attempts back' if is_served else 'overrides'}: {who}"
            )
        how = "choose on the instructor's page, or in `grade` add" if is_served else "add"
        choice = f"; for another remedy, {how} `--regrade {id}` or `--keep-better {id}`" * (not self.remedy)
        count = f"For {len(self.differing) or 'none'} of them the two versions give different marks"
        return f"{start}. These students {OUTCOMES[self.remedy]}: {who}. {count}{choice}"


def edit_warnings(assignment: Assignment, apart_from: Sequence[Problem] = ()) -> list[str]:
    """How the problems differ from those that last went out, for a command that shows them as they are now."""
    if not assignment.printings:
        return []
    last, ids = assignment.printings[-1], [problem.id for problem in assignment.problems]
    warnings = [
        f"{versions.problem.path}: its contents have changed since it was handed out on {last.date}: {change}"
        for id, versions in Edits(Rulings(assignment)).versions.items()
        if id in last.versions and versions.problem not in apart_from
        if (change := versions.change(last.versions[id], versions.current)).restates
    ]
    new = [each for each in assignment.problems if each.id not in last.versions]
    return (
        warnings
        + list(map(_added, new))
        + [
            f"{assignment.path}: {quoted(id)} was handed out and is gone, so it does not count"
            + f'; if it was only renamed, keep its numbers and work with `id "{id}"` on its `problem` line' * bool(new)
            for id in last.versions
            if id not in ids
        ]
    )


def _added(problem: Problem) -> str:
    return f"{problem.path}: this was added after the assignment was handed out, and it counts"


def check_record(assignment: Assignment, attempts: Sequence[Attempt]) -> list[str]:
    """Gives warnings of what the record cannot vouch for, and raises if a problem seems to have been renamed."""
    if not attempts or assignment.has_settings:
        return []
    if not assignment.printings:
        return [
            f"{assignment.path}: this went out under a release that did not record the problems themselves, so "
            "a change since then, such as a moved point, cannot be noticed"
        ] * bool(assignment.issue or any(each.versions is not None for each in attempts))
    given = {id for each in assignment.printings for id in each.versions}
    new = [each for each in assignment.problems if each.id not in given]
    gone = assignment.printings[-1].versions.keys() - {each.id for each in assignment.problems}
    for problem in new if gone else ():
        if any(any(attempt.answers[assignment.span(problem.id)]) for attempt in attempts):
            raise GraderError(
                f"{problem.path}: there are answers to {quoted(problem.id)}, which was never handed out, while "
                f"{quoted(min(gone))} was and is gone; if it was only renamed, keep its numbers with "
                f'`id "{min(gone)}"` on its `problem` line, and otherwise run `grader handout` again'
            )
    return list(map(_added, new))


class _Points(NamedTuple):
    """For one problem: by the key that went out, by that key as corrected since, and as the problem is now."""

    issued: float = 0.0
    shown: float = 0.0
    now: float = 0.0


class EditReport:
    """Is given the attempts that may count, as they are marked."""

    def __init__(self, edits: Edits) -> None:
        self.edits = edits
        self._points: dict[tuple[str, str], _Points] = defaultdict(_Points)

    def add(self, rows: Sequence[Row], attempts: Sequence[Attempt]) -> None:
        for id, versions in self.edits.versions.items():
            span, seen = self.edits.assignment.span(id), [self.edits.seen(each, id) for each in attempts]
            wanted = [{*own, *map(versions.corrected, own)} for own in seen]
            # An earlier version that cannot be worked out is an error only where its marks count.
            with suppress(GraderError):
                marked = self.edits.against(id, rows, wanted)
                for row, attempt, own, marks in zip(rows, attempts, seen, marked, strict=True):
                    if own and attempt.problem in ("", id):
                        issued = max(total(marks[each]) for each in own)
                        shown = max(total(marks[versions.corrected(each)]) for each in own)
                        shown = max(shown, issued) if self.edits.remedies.get(id) == "better" else shown
                        points = (issued, shown, total(row.marks[span]))
                        self._points[id, row.student] = _Points(*map(max, points, self._points[id, row.student]))

    def finish(self, found: Enrolment, students: Sequence[StudentResult]) -> list[Edit]:
        """Also warns, lists for review, and tells the students."""
        edits = [edit for id in self.edits.versions for edit in self._edits_of(id, found.works)]
        by_id, is_served = {student.id: student for student in students}, bool(self.edits.showings)
        for edit in edits:
            found.warnings.append(edit.warning(is_served))
            for each in edit.differing if edit.change.restates else ():
                note = f"“{edit.problem.title}” was changed after it was handed out. You {OUTCOMES[edit.remedy]}."
                by_id[each.id].notes += (note,)
                both = f"{each.before:g} points as it was shown, and {each.after:g} as it is now"
                if edit.is_pending:
                    found.concerns.append(
                        ReviewItem(each.id, "", "", f"{quoted(edit.problem.id)} has changed ({both})")
                    )
        return edits

    def _edits_of(self, id: str, works: Sequence[Work]) -> Iterator[Edit]:
        versions = self.edits.versions[id]
        had = [(work, {seen for each in work.attempts for seen in self.edits.seen(each, id)}) for work in works]
        seen = [version for version in versions if any(version in own for _, own in had)]

        def affected(some: Sequence[str], points: Callable[[_Points], tuple[float, float]]) -> list[Affected]:
            return [
                Affected(work.id, work.name, *points(self._points[id, work.drawn_by or work.id]))
                for work, own in had
                if not own.isdisjoint(some)
            ]

        changes = {each: versions.change(each, versions.corrected(each)) for each in seen}
        if corrected := [each for each in seen if changes[each].details]:
            details = dict.fromkeys(line for each in corrected for line in changes[each].details)
            yield Edit(
                versions.problem,
                Change("key", list(details)),
                corrected,
                affected(corrected, attrgetter("issued", "shown")),
                is_reweighted=any(map(versions.is_reweighted, corrected)),
            )
        by_remedy = defaultdict(list)
        for version in seen:
            if (treatment := self.edits.treatment(id, version)).is_stale:
                by_remedy[treatment.remedy].append(version)
        for remedy, stale in by_remedy.items():
            change = versions.change(versions.corrected(stale[0]), versions.current)
            yield Edit(versions.problem, change, stale, affected(stale, attrgetter("shown", "now")), remedy)
