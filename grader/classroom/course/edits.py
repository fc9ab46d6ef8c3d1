"""Problems that were edited after they were handed out. Nobody is marked against one that they did not see, unasked.

A submission does not say which version its student had, so where several went out it gets the best of their marks.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.enrolment import Enrolment, ReviewItem
from grader.classroom.course.fingerprints import parts_of
from grader.classroom.course.scores import StudentResult
from grader.classroom.course.versions import Versions
from grader.classroom.messages import listed, quoted
from grader.classroom.submissions.records import Attempt
from grader.errors import GraderError, suggest
from grader.grading.marks import Mark
from grader.language.editions import edition_of
from grader.language.problem import Problem

Remedy = Literal["regrade", "better"]

_OUTCOMES: dict[Remedy | None, str] = {
    None: "marked against the problem as it was shown",
    "regrade": "marked against the problem as it is now",
    "better": "given the better of their marks for the problem as it was shown and as it is now",
}


def remedies_for(
    assignments: Iterable[Assignment], regrade: Iterable[str], keep_better: Iterable[str]
) -> dict[str, Remedy]:
    remedies: dict[str, Remedy] = dict.fromkeys(regrade, "regrade")
    for id in keep_better:
        if remedies.setdefault(id, "better") != "better":
            raise GraderError(f"{quoted(id)} cannot both be regraded and keep the better mark; choose one")
    ids = dict.fromkeys(problem.id for each in assignments for problem in each.problems)
    for id in remedies.keys() - ids:
        help = suggest(id, ids, f"the problems are {listed(map(quoted, ids))}")
        raise GraderError(f"there is no problem {quoted(id)}; {help}")
    return remedies


def handed_out(assignment: Assignment) -> dict[str, Versions]:
    """By id, the problems whose files are not as they were each time that they went out."""
    found = {}
    for problem in assignment.problems if assignment.printings else ():
        versions = [each.versions[problem.id] for each in assignment.printings if problem.id in each.versions]
        if set(versions) - {edition_of(problem).version}:
            found[problem.id] = Versions(assignment, problem, map(assignment.edition, versions))
    return found


def edit_warnings(assignment: Assignment) -> list[str]:
    """For a command that shows the problems as they are now."""
    last = assignment.printings[-1] if assignment.printings else None
    return [
        f"{versions.problem.path}: its contents have changed since it was handed out on {last.date}: {change}"
        for id, versions in handed_out(assignment).items()
        if last and id in last.versions and (change := versions.change(last.versions[id], versions.current)).restates
    ]


class _Scores(NamedTuple):
    """Of one attempt at one problem: by the key that went out, as it was shown with later corrections, and as it is."""

    issued: float
    shown: float
    now: float
    seen: tuple[str, ...]


def _total(marks: Iterable[Mark]) -> float:
    return round(sum(mark.score for mark in marks), 9)


class Edits:
    """`remedies` are by the problem's id."""

    def __init__(self, assignment: Assignment, remedies: Mapping[str, Remedy]) -> None:
        self._assignment, self._remedies, self._versions = assignment, remedies, handed_out(assignment)
        self._scores: dict[str, dict[tuple[str, str], _Scores]] = defaultdict(dict)

    def _columns(self, problem: Problem) -> slice:
        start = next(index for index, item in enumerate(self._assignment.items) if item.problem is problem)
        return slice(start, start + len(problem.asks))

    def _seen(self, attempt: Attempt, id: str) -> tuple[str, ...]:
        """The versions of a problem that the student may have had."""
        if id in attempt.codes:
            return ()
        stated = parts_of(attempt).assignment
        printings = [each for each in self._assignment.printings if stated in ("", each.fingerprint)]
        return tuple(dict.fromkeys(each.versions[id] for each in printings if id in each.versions))

    def check(self, attempts: Sequence[Attempt]) -> list[str]:
        """Gives warnings of what the record cannot vouch for, and raises if a problem seems to have been renamed."""
        assignment = self._assignment
        if not assignment.printings:
            return [
                f"{assignment.record_path}: this is from a release that did not record the problems themselves, so "
                "a change since they went out, such as a moved point, cannot be noticed"
            ] * bool(assignment.issue and not assignment.has_settings)
        given = {id for each in assignment.printings for id in each.versions}
        new = [each for each in assignment.problems if each.id not in given]
        gone = assignment.printings[-1].versions.keys() - {each.id for each in assignment.problems}
        for problem in new if gone else ():
            if any(any(attempt.answers[self._columns(problem)]) for attempt in attempts):
                raise GraderError(
                    f"{problem.path}: there are answers to {quoted(problem.id)}, which was never handed out, while "
                    f"{quoted(min(gone))} was and is gone; if it was only renamed, keep its numbers with "
                    f'`problem id "{min(gone)}"`, and otherwise run `grader handout` again'
                )
        return [f"{each.path}: this was added after the assignment was handed out, and it counts" for each in new]

    def marks(
        self, students: Sequence[str], attempts: Sequence[Attempt], marks: list[tuple[Mark, ...]]
    ) -> list[tuple[Mark, ...]]:
        """Takes the marks against the problems as they are now, and gives those that count."""
        for id, versions in self._versions.items():
            columns, groups = self._columns(versions.problem), defaultdict(list)
            for row, attempt in enumerate(attempts):
                if any(attempt.answers[columns]) and (seen := self._seen(attempt, id)):
                    groups[seen].append(row)
            for seen, rows in groups.items():
                remedy, corrected = self._remedies.get(id), [versions.corrected(each) for each in seen]
                own = [(students[row], attempts[row], marks[row][columns]) for row in rows]
                against = {each: self._against(versions, each, own) for each in {*seen, *corrected}}
                for index, row in enumerate(rows):
                    issued, shown = (
                        max((against[each][index] for each in reversed(some)), key=_total) for some in (seen, corrected)
                    )
                    now = marks[row][columns]
                    shown = max(shown, issued, key=_total) if remedy == "better" else shown
                    counted = shown if not remedy else now if remedy == "regrade" else max(now, shown, key=_total)
                    marks[row] = (*marks[row][: columns.start], *counted, *marks[row][columns.stop :])
                    scores = _Scores(_total(issued), _total(shown), _total(now), seen)
                    self._scores[id][students[row], attempts[row].place] = scores
        return marks

    def _against(
        self, versions: Versions, version: str, rows: Sequence[tuple[str, Attempt, tuple[Mark, ...]]]
    ) -> list[tuple[Mark, ...]]:
        students, attempts, now = zip(*rows, strict=True)
        if versions.change(version, versions.current).kind in ("none", "wording"):
            return list(now)
        answers = [attempt.answers[self._columns(versions.problem)] for attempt in attempts]
        commas = [self._assignment.writes_commas(attempt.answers) for attempt in attempts]
        try:
            then = versions.marks(version, students, answers, commas)
        except GraderError:
            if self._remedies.get(versions.problem.id) != "regrade":
                raise
            return list(now)
        return [tuple(map(old.get, versions.problem.asks, new)) for old, new in zip(then, now, strict=True)]

    def report(self, found: Enrolment, students: Sequence[StudentResult]) -> None:
        for id, versions in self._versions.items():
            own = ((each, self._scores[id].get((each.drawn_by or each.id, each.source))) for each in students)
            scored = [(student, scores) for student, scores in own if scores]
            found.warnings += self._corrections(versions, scored)
            self._report_restated(found, versions, scored)

    def _corrections(self, versions: Versions, scored: Sequence[tuple[StudentResult, _Scores]]) -> Iterator[str]:
        seen = dict.fromkeys(version for _, scores in scored for version in scores.seen)
        changes = [versions.change(each, versions.corrected(each)) for each in seen]
        if details := "; ".join(dict.fromkeys(str(each) for each in changes if each.details)):
            moved = [f"{quoted(who.id)} ({s.issued:g} to {s.shown:g})" for who, s in scored if s.issued != s.shown]
            outcome = f"that changes the marks of {listed(moved)}" if moved else "no mark changes"
            yield f"{versions.problem.path}: corrected since it was handed out: {details}; {outcome}"

    def _report_restated(
        self, found: Enrolment, versions: Versions, scored: Sequence[tuple[StudentResult, _Scores]]
    ) -> None:
        problem, current = versions.problem, versions.current
        stale = {each for _, scores in scored for each in scores.seen if versions.corrected(each) != current}
        affected = [(student, scores) for student, scores in scored if stale.intersection(scores.seen)]
        if not affected:
            return
        last = next(each for each in reversed(self._assignment.printings) if each.versions.get(problem.id) in stale)
        change, remedy = versions.change(last.versions[problem.id], current), self._remedies.get(problem.id)
        start = f"{problem.path}: this has changed since it was handed out on {last.date}: {change}"
        who = listed(quoted(student.id) for student, _ in affected)
        if change.kind == "prose":
            found.warnings.append(
                f"{start}. No answer changed with it, so either the spec still has the old number, or these students "
                f"were shown one that the key does not use, and may need overrides: {who}"
            )
            if all(scores.shown == scores.now for _, scores in affected):
                return
        differing = [(student, scores) for student, scores in affected if scores.shown != scores.now]
        choice = f"; for another remedy, add `--regrade {problem.id}` or `--keep-better {problem.id}`" * (not remedy)
        count = f"For {len(differing) or 'none'} of them the two versions give different marks"
        found.warnings.append(f"{start}. These students are {_OUTCOMES[remedy]}: {who}. {count}{choice}")
        for student, scores in differing:
            both = f"{scores.shown:g} for {quoted(problem.id)} as it was shown, and {scores.now:g} as it is now"
            found.concerns += [ReviewItem(student.id, "", "", f"the problem has changed: they score {both}")] * (
                not remedy
            )
            student.notes += (f"“{problem.title}” was changed after it was handed out. You are {_told(remedy)}.",)


def _told(remedy: Remedy | None) -> str:
    return _OUTCOMES[remedy].replace("their", "your")
