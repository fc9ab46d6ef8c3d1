"""Guards against grading with other numbers than students were given.

`handout` and `serve` record each seed that they use, its students and its problems, in a file beside the assignment.
A new seed, as for next term, is added after the others, and so is a problem that has been edited.

A student's fingerprint is the assignment's, a check of the id that they were drawn by, and a check of their numbers.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from grader.classroom.course.assignment import Assignment
from grader.classroom.messages import listed, quoted
from grader.errors import GraderError
from grader.language.editions import edition_of
from grader.language.variants import fingerprint, id_check, normal_id, numbers_check

if TYPE_CHECKING:
    from grader.classroom.course.issued import Issue, Recipient
    from grader.classroom.submissions.records import Attempt

_FINGERPRINT = re.compile(r"(v[0-9a-f]{10})([0-9a-f]{4})?([0-9a-f]{4})?")


class Parts(NamedTuple):
    """Of a fingerprint. Each is empty if it is not there."""

    assignment: str = ""
    id: str = ""
    numbers: str = ""


def parts_of(attempt: Attempt) -> Parts:
    found = _FINGERPRINT.fullmatch(attempt.fingerprint.strip().lower())
    return Parts(*found.groups("")) if found else Parts()


def number_checks(assignment: Assignment, ids: Sequence[str], whole: str) -> list[str]:
    """For sheets that went out when the assignment's fingerprint was `whole`."""
    problems, columns = list(assignment.problems), [np.empty((len(ids), 0))]
    if whole != assignment.fingerprint:
        versions = next(each.versions for each in reversed(assignment.printings) if each.fingerprint == whole)
        problems = [assignment.edition(each).compile(assignment.path.parent) for each in versions.values()]
    for problem in sorted(problems, key=lambda each: each.id):
        givens = assignment.givens(problem, ids)
        columns += [np.broadcast_to(givens[name], len(ids)) for name in sorted(givens)]
    return [numbers_check(row) for row in np.column_stack(columns)]


def own_fingerprints(assignment: Assignment, ids: Sequence[str]) -> list[str]:
    """For these students' sheets. Without a seed all have the assignment's."""
    whole = assignment.fingerprint
    if assignment.seed is None:
        return [whole] * len(ids)
    checks = number_checks(assignment, ids, whole)
    return [whole + id_check(whole, id) + check for id, check in zip(ids, checks, strict=True)]


def changed_numbers(assignment: Assignment) -> str:
    """What to say if this seed has given out other numbers than it now gives, and the record cannot give them back."""
    if not (issue := assignment.issue) or assignment.printings or issue.fingerprint == assignment.fingerprint:
        return ""
    return (
        f"{assignment.record_path}: the givens, their ranges or the problems have changed since numbers were given out "
        f"with the seed {quoted(issue.seed)} on {issue.date} (fingerprint {issue.fingerprint}, now "
        f"{assignment.fingerprint}); put them back as they were, or delete this file if no student has those numbers. "
        "Once `handout` or `serve` has recorded them as they were, they may be changed"
    )


def record_fingerprint(assignment: Assignment) -> list[str]:
    """Call before any problem goes out. Raises if that would hide what went out before, and returns warnings."""
    if changed := changed_numbers(assignment):
        raise GraderError(changed)
    from grader.classroom.course.issued import Printing, Record, write_record

    before, now = assignment.record or Record(issued=[]), _recipients(assignment)
    editions = {problem.id: edition_of(problem) for problem in assignment.problems}
    versions = {id: edition.version for id, edition in editions.items()}
    printing = Printing(
        seed=assignment.seed, fingerprint=assignment.fingerprint, date=date.today().isoformat(), versions=versions
    )
    is_new = not assignment.printings or assignment.printings[-1].versions != versions
    record = Record(
        issued=_issued(assignment, now),
        printings=before.printings + [printing] * is_new,
        editions=before.editions | {edition.version: edition for edition in editions.values()},
    )
    if record == before:
        return []
    try:
        write_record(assignment.record_path, record)
    except GraderError as error:
        return [f"{error}; take care to grade with this same seed, these same problems and this same roster"]
    return [] if assignment.seed is None else _surprises(assignment, now)


def _issued(assignment: Assignment, now: dict[str, Recipient]) -> list[Issue]:
    from grader.classroom.course.issued import Issue

    seed, issues, earlier = assignment.seed, assignment.issues, assignment.issue
    if seed is None:
        return issues
    issue = Issue(
        seed=seed,
        fingerprint=earlier.fingerprint if earlier else assignment.fingerprint,
        date=earlier.date if earlier else date.today().isoformat(),
        problems=(earlier and earlier.problems) or {each.id: fingerprint(seed, [each]) for each in assignment.problems},
        students=list((assignment.recipients | now).values()),
    )
    return [issue if each is earlier else each for each in issues] + [issue] * (not earlier)


def _surprises(assignment: Assignment, now: dict[str, Recipient]) -> list[str]:
    path, issues, earlier = assignment.record_path, assignment.issues, assignment.issue
    if not earlier:
        return [
            f"{path}: on {each.date} the seed was {quoted(each.seed)}, which gave other numbers" for each in issues[-1:]
        ]
    if now and not earlier.students and not assignment.linked:
        return [
            f"{path}: this did not say who was given numbers on {earlier.date}; if sheets went out then, "
            "check that these have the same ids"
        ]
    new = [quoted(each.id) for id, each in now.items() if id not in assignment.recipients]
    gone = [quoted(each.id) for id, each in assignment.recipients.items() if id not in now]
    return [
        f"{assignment.roster_path}: new numbers go to {listed(new)}, while {listed(gone)} had numbers and cannot be "
        "found here; if they are the same students, do not give these out, and use a roster that has their earlier ids"
    ] * bool(new and gone)


def _recipients(assignment: Assignment) -> dict[str, Recipient]:
    from grader.classroom.course.issued import Recipient

    students = assignment.roster.students if assignment.roster and assignment.seed is not None else []
    earlier = {id: each.givens for id, each in assignment.recipients.items()}
    givens = {
        assignment.record_keys(problem)[name]: values.tolist()
        for problem in assignment.problems
        if problem.requirements and students
        for name, values in assignment.givens(problem, [student.id for student in students]).items()
        if problem.givens[name].choices
    }
    return {
        normal_id(each.id): Recipient(
            id=each.id,
            name=each.name,
            ids=each.all_ids,
            givens=earlier.get(normal_id(each.id), {}) | {key: values[row] for key, values in givens.items()},
        )
        for row, each in enumerate(students)
    }


def check_fingerprints(assignment: Assignment, attempts: Sequence[Attempt]) -> list[str]:
    """Raises if students were given other numbers than the assignment now has, and returns warnings."""
    known = {assignment.fingerprint, *(each.fingerprint for each in assignment.printings)}
    others = [each for each in attempts if not each.fingerprint or parts_of(each).assignment not in known]
    if not others:
        return []
    if differing := [each for each in others if each.fingerprint and parts_of(each).assignment]:
        cure = "give the seed with --seed" if assignment.seed is None else "use the same seed"
        typed = ", or clear the fingerprint there if it is only mistyped" * (differing[0].versions is None)
        places = listed(dict.fromkeys(each.place for each in differing))
        raise GraderError(
            f"{places}: these answers are for other numbers (fingerprint "
            f"{differing[0].fingerprint}, now {assignment.fingerprint}); {cure} and keep the givens as they were "
            f"handed out{typed}"
        )
    warnings = _check_record(assignment)
    if damaged := [each.place for each in others if each.fingerprint.strip()]:
        warnings.append(f"{listed(damaged)}: the fingerprint cannot be read, so it was not checked")
    return warnings


def _check_record(assignment: Assignment) -> list[str]:
    path, issued = assignment.record_path, assignment.issues
    if changed := changed_numbers(assignment):
        raise GraderError(changed)
    if not issued or issued[-1] is assignment.issue:
        return []
    latest = f"{path}: numbers were last given out on {issued[-1].date}, with the seed {quoted(issued[-1].seed)}"
    if assignment.issue:
        return [f"{latest}, but this run uses an earlier seed; check that it is the one for this class"]
    raise GraderError(
        f"{latest} (fingerprint {issued[-1].fingerprint}), but this run has "
        f"{'no seed' if assignment.seed is None else 'another'}; give that seed with --seed, "
        "or delete this file if these students were not given those numbers"
    )
