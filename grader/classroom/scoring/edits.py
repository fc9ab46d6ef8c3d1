"""Which version of an edited problem an attempt is marked against: the one that was seen, unless staff choose.

Only the server says which version a student had. Elsewhere, where several went out, the best of their marks counts.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.fingerprints import parts_of
from grader.classroom.messages import listed, quoted
from grader.classroom.scoring.rulings import Rulings
from grader.classroom.scoring.versions import Versions, versions_of
from grader.classroom.submissions.records import Attempt, Showing
from grader.errors import GraderError, suggest
from grader.grading.marks import Mark
from grader.language.editions import edition_of

Remedy = Literal["regrade", "better", "return", "keep"]
Marks = tuple[Mark, ...]
Basis = tuple[tuple[str, tuple[str, ...]], ...]
"""For each problem that is not simply marked as it is now: its id, and the versions whose best marks count."""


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


def total(marks: Iterable[Mark]) -> float:
    return round(sum(mark.score for mark in marks), 9)


class Treatment(NamedTuple):
    """Of answers to one version. It `is_stale` if that was another problem, and then may have a `remedy`."""

    versions: tuple[str, ...]
    is_stale: bool
    remedy: Remedy | None


class Row(NamedTuple):
    """`student` is the id that their numbers were drawn by. `marks` are against the problems as they are now."""

    student: str
    answers: Sequence[str]
    marks: Marks


class Edits:
    """`remedies` are by the problem's id, and outrank those decided on the server.

    `versions` has the problems whose files are not as they were each time that they went out.
    """

    def __init__(
        self, rulings: Rulings, showings: Sequence[Showing] = (), remedies: Mapping[str, Remedy] | None = None
    ) -> None:
        self.assignment = assignment = rulings.assignment
        self.rulings, self.showings, self.remedies = rulings, showings, remedies or {}
        self.versions: dict[str, Versions] = {}
        self._first = {each.problem: each.edition.version for each in reversed(showings)}
        for problem in assignment.problems if showings or assignment.printings else ():
            served = [each.edition for each in showings if each.problem == problem.id]
            printed = [assignment.edition(v) for each in assignment.printings if (v := each.versions.get(problem.id))]
            editions = [*(each for each in printed if each not in served), *served]
            if any(each != edition_of(problem) for each in editions):
                self.versions[problem.id] = versions_of(assignment, problem, tuple(editions))

    def is_served(self, attempt: Attempt) -> bool:
        """Whether a server that kept its problems took this, under the same seed."""
        is_kept = attempt.versions is not None and bool(self.showings)
        return is_kept and self.showings[0].seed == self.showings[-1].seed == self.assignment.seed

    def seen(self, attempt: Attempt, id: str) -> tuple[str, ...]:
        """The versions that the student may have had, of an edited problem that they answer."""
        if id not in self.versions or id in attempt.codes or not any(attempt.answers[self.assignment.span(id)]):
            return ()
        if self.is_served(attempt):
            version = (attempt.versions or self._first).get(id, "")
            return (version,) if version in self.versions[id] else ()
        stated = parts_of(attempt).assignment
        printings = [each for each in self.assignment.printings if stated in ("", each.fingerprint)]
        return tuple(dict.fromkeys(each.versions[id] for each in printings if id in each.versions))

    def treatment(self, id: str, seen: str) -> Treatment:
        versions, remedy = self.versions[id], None
        shown, current = versions.corrected(seen), versions.current
        counted = [shown]
        for decision in self.rulings.remedies if shown != current else ():
            if decision.key == id and seen in decision.value["from"] and decision.value["to"] in versions:
                chosen, to = decision.value["remedy"], versions.corrected(decision.value["to"])
                counted = {"regrade": [to], "better": [*counted, shown, to]}.get(chosen, [shown])
                remedy = chosen if to == current else None
        if asked := self.remedies.get(id):
            counted, remedy = [current] if asked == "regrade" else [seen, *counted, shown, current], asked
        return Treatment(tuple(counted), shown != current, remedy)

    def counted(self, attempt: Attempt, id: str) -> tuple[str, ...]:
        return tuple(version for seen in self.seen(attempt, id) for version in self.treatment(id, seen).versions)

    def basis(self, attempt: Attempt) -> Basis:
        found = ((id, self.counted(attempt, id)) for id in self.versions)
        return tuple((id, own) for id, own in found if set(own) - {self.versions[id].current})

    def marks(self, rows: Sequence[Row], bases: Sequence[Basis]) -> list[Marks]:
        """Those that count."""
        marks = [row.marks for row in rows]
        for id in dict.fromkeys(id for basis in bases for id, _ in basis):
            span, wanted = self.assignment.span(id), [dict(basis).get(id, ()) for basis in bases]
            for index, own in enumerate(self.against(id, rows, wanted)):
                if own:
                    best = max((own[version] for version in reversed(wanted[index])), key=total)
                    marks[index] = (*marks[index][: span.start], *best, *marks[index][span.stop :])
        return marks

    def against(self, id: str, rows: Sequence[Row], wanted: Sequence[Collection[str]]) -> list[dict[str, Marks]]:
        """For each row, the problem's marks against each of the versions that are wanted for it."""
        versions, span = self.versions[id], self.assignment.span(id)
        found = [dict.fromkeys(own, row.marks[span]) for row, own in zip(rows, wanted, strict=True)]
        for version in {version for own in wanted for version in own}:
            if versions.change(version, versions.current).kind in ("none", "wording"):
                continue
            chosen = [(row, own) for row, own in zip(rows, found, strict=True) if version in own]
            sheets = [(row.student, tuple(row.answers)) for row, _ in chosen]
            for (_, own), then in zip(chosen, versions.marks(version, sheets), strict=True):
                own[version] = tuple(map(then.get, versions.problem.asks, own[version]))
        return found
