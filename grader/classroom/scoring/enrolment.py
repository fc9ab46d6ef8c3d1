"""Whose each submission is. Every one ends up with a student, or among the ungraded with a reason."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from grader.classroom.course.assignment import Assignment
from grader.classroom.messages import listed, quoted
from grader.classroom.people.identities import LMS_KINDS, plain
from grader.classroom.submissions.records import Attempt
from grader.errors import GraderError
from grader.language.variants import normal_id

if TYPE_CHECKING:
    from grader.classroom.people.roster import Roster, Student


class Ungraded(NamedTuple):
    attempt: Attempt
    reason: str


class ReviewItem(NamedTuple):
    """Something for a person to look at. `key` is empty where it is not about one ask, and `student` likewise."""

    student: str
    key: str
    typed: str
    reason: str


@dataclass(slots=True)
class Work:
    """All that one student handed in, which is nothing where only a person has given them a score.

    `drawn_by` is the id that their numbers came from, if that is not `id`.
    """

    id: str
    name: str
    attempts: list[Attempt]
    drawn_by: str = ""


@dataclass
class Enrolment:
    """`works` are in the roster's order, and otherwise in that of each student's first row."""

    works: list[Work] = field(default_factory=list)
    ungraded: list[Ungraded] = field(default_factory=list)
    absent: list[Student] = field(default_factory=list)
    concerns: list[ReviewItem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def report(self, summary: str, cases: Sequence[tuple[str, str]]) -> None:
        """One warning for all of these students, and for each a line of the review list with its details."""
        if cases:
            self.warnings.append(f"{summary}: {listed(dict.fromkeys(quoted(student) for student, _ in cases))}")
            self.concerns += [ReviewItem(who, "", "", summary + f" ({more})" * bool(more)) for who, more in cases]


def enrol(assignment: Assignment, attempts: Sequence[Attempt], scored: Collection[str] = ()) -> Enrolment:
    """`scored` are the ids that a person has set a score for."""
    roster, seeded = assignment.roster, assignment.seed is not None
    students = [assignment.known.find(attempt) if assignment.known else None for attempt in attempts]
    unknown = [attempt for attempt, student in zip(attempts, students, strict=True) if not student]
    if seeded and roster is None:
        _refuse_lms_numbers(unknown)
    found, aliases = Enrolment(), _aliases(attempts)
    works: dict[str, Work] = {}
    nameless: list[tuple[str, str]] = []
    strangers: list[tuple[str, str]] = []
    for attempt, student in zip(attempts, students, strict=True):
        id = student.id if student else _own_id(attempt, aliases, seeded)
        if not student and (roster or not id):
            (strangers if id else nameless).append((id := id or _label(attempt, works), attempt.place))
            if seeded:
                found.ungraded.append(Ungraded(attempt, "not on the roster" if attempt.id else "no id"))
                continue
        if work := works.get(key := normal_id(id)):
            work.attempts.append(attempt)
        else:
            works[key] = Work(id, (student and student.name) or attempt.name, [attempt])
    found.works = list(works.values())
    for work in (each for each in found.works if len(each.attempts) > 1):
        work.attempts = [each for each in work.attempts if not _is_unused_form(each)] or work.attempts[:1]
    outcome = "not graded, as their numbers are unknown" if seeded else "graded all the same"
    found.report(f"no id, and {outcome}", nameless)
    found.report(f"not on the roster, and {outcome}", strangers)
    found.report("one id under different names, which may be two students", _namesakes(found.works))
    if roster:
        _follow_roster(found, roster, works, scored)
    elif seeded and (kinds := {"name", "email"}.intersection(each.id_kind for each in unknown)):
        found.warnings.append(
            f"there is no roster, so numbers were drawn by each student's {' or '.join(sorted(kinds))}; "
            "if they were handed out by another id these marks are WRONG, and you must give --roster"
        )
    return found


def _is_unused_form(attempt: Attempt) -> bool:
    """A template or a row of the workbook, as `handout` wrote it. The student's answers are then in the other."""
    return bool(attempt.fingerprint) and not (any(attempt.answers) or attempt.submitted or attempt.number)


def _follow_roster(found: Enrolment, roster: Roster, works: dict[str, Work], scored: Collection[str]) -> None:
    found.warnings[:0] = roster.warnings
    present = [(student, work) for student in roster.students if (work := works.get(normal_id(student.id)))]
    rivals = [
        (student.id, f"{attempt.place} also fits {quoted(rival.id)}")
        for student, work in present
        for attempt in work.attempts
        if (rival := roster.rival(attempt, student))
    ]
    found.report("an id or a name in the submission is another student's, so check whose it is", rivals)
    drafts = [(student.id, "") for student, _ in present if roster.has_draft(student)]
    found.report("graded, but only a draft when the grading worksheet was downloaded", drafts)
    found.absent = [student for student in roster.students if normal_id(student.id) not in works]
    found.report("on the roster, but did not submit", [(student.id, student.name) for student in found.absent])
    by_hand = {student.id for student in map(roster.look_up, scored) if student}
    found.works += [Work(student.id, student.name, []) for student in found.absent if student.id in by_hand]
    order = {student.id: index for index, student in enumerate(roster.students)}
    found.works.sort(key=lambda work: order.get(work.id, len(order)))


def _typed_id(attempt: Attempt) -> str:
    return next((text for kind, text in attempt.other_ids if kind == "typed"), "")


def _refuse_lms_numbers(attempts: Sequence[Attempt]) -> None:
    unknown = [each for each in attempts if each.id and each.id_kind in LMS_KINDS and not _typed_id(each)]
    if unknown:
        raise GraderError(
            f"{unknown[0].place}: {quoted(unknown[0].id)} is {unknown[0].id_kind.title()}'s own number for a student, "
            "and not the id that their numbers were drawn by; give the gradebook export with --roster"
        )


def _aliases(attempts: Sequence[Attempt]) -> dict[str, str]:
    """One file may know a student by an email alone, and another by an id beside that email."""
    owners: dict[str, dict[str, str]] = defaultdict(dict)
    for attempt in attempts:
        for kind, text in attempt.other_ids:
            if kind != "typed" and kind != attempt.id_kind:
                owners[f"{kind} {normal_id(text)}"][normal_id(attempt.id)] = attempt.id
    return {alias: next(iter(ids.values())) for alias, ids in owners.items() if len(ids) == 1}


def _own_id(attempt: Attempt, aliases: dict[str, str], seeded: bool) -> str:
    if seeded and attempt.id_kind in LMS_KINDS:
        return _typed_id(attempt) or attempt.id
    return aliases.get(f"{attempt.id_kind} {normal_id(attempt.id)}", attempt.id) if aliases else attempt.id


def _label(attempt: Attempt, works: dict[str, Work]) -> str:
    """Stands for a missing id. It leaves out the folder, so that it is the same wherever the command is run."""
    label = f"no id ({attempt.place.replace(chr(92), '/').rpartition('/')[2]})"
    return f"no id ({attempt.place})" if normal_id(label) in works else label


def _namesakes(works: Sequence[Work]) -> list[tuple[str, str]]:
    cases = []
    for work in works:
        if len(work.attempts) > 1:
            names = {frozenset(map(plain, each.name.split())): each.name for each in work.attempts if each.name}
            if len(names) > 1:
                cases.append((work.id, listed(map(quoted, names.values()))))
    return cases
