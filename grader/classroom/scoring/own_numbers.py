"""Checks that each student is marked against the numbers that they had.

The record of what was given out says whose numbers are whose. A sheet's fingerprint outranks it. Where there is
neither, the answers themselves show whether they were worked from the numbers of another of the student's ids.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from grader.classroom.course.assignment import Assignment
from grader.classroom.course.fingerprints import Parts, number_checks, parts_of
from grader.classroom.messages import listed, quoted
from grader.classroom.people.identities import LMS_KINDS, id_key
from grader.classroom.scoring.enrolment import Enrolment, Work
from grader.classroom.submissions.records import Attempt
from grader.errors import GraderError, SpecError
from grader.language.variants import id_check, normal_id

_LONGEST_NUMBER = 16
# Ids change for a whole class at once, so a sample tells as much.
_SAMPLE = 100
_BEYOND_LUCK = 3


def settle_ids(
    assignment: Assignment, attempts: Sequence[Attempt], scored: set[str], warnings: list[str]
) -> list[Attempt]:
    """A table may leave open which column holds the ids. With no roster, the answers or the overrides tell.

    `scored` are the ids that a person has set a score for.
    """
    files = defaultdict(list)
    for attempt in attempts if assignment.known is None else ():
        if attempt.rival_id:
            files[attempt.file].append((attempt.id, attempt.rival_id[1], attempt.answers))
    changed = set()
    for file, rows in files.items():
        ids, rivals, _ = zip(*rows, strict=True)
        if assignment.seed is None:
            sign, is_seen = "the overrides go by", scored.isdisjoint(ids) and not scored.isdisjoint(rivals)
        else:
            sign, is_seen = "the answers fit the numbers of", _fit_better(assignment, rows)
        if not is_seen:
            continue
        warnings.append(f"{file}: {sign} {listed(map(quoted, rivals))}, so these were taken for the ids after all")
        changed.add(file)
    return [_under_rival_id(each) if each.file in changed else each for each in attempts]


def _under_rival_id(attempt: Attempt) -> Attempt:
    if attempt.rival_id is None:
        return attempt
    kind, id = attempt.rival_id
    others = tuple(each for each in attempt.identities if each[0] not in ("school", "name"))
    return replace(attempt, id=id, id_kind=kind, other_ids=others)


def settle_numbers(assignment: Assignment, found: Enrolment) -> None:
    """Sets `drawn_by` of the works whose numbers came from another id, and reports every doubt."""
    if assignment.seed is None:
        return
    graded = {normal_id(work.id) for work in found.works}
    unvouched = _follow_fingerprints(assignment, found, graded)
    _follow_answers(assignment, found, unvouched, graded)
    if assignment.recipients:
        found.report(
            f"not in {assignment.record_path.name} as given numbers, so drawn by this id; "
            "if they had numbers under another, these marks are WRONG",
            [
                (work.id, "")
                for work in unvouched
                if not work.drawn_by and normal_id(work.id) not in assignment.recipients
            ],
        )


def _stated(work: Work) -> Iterator[tuple[str, str]]:
    """The ids that a student's own submissions give, with their kinds."""
    return (identity for attempt in work.attempts for identity in attempt.identities)


def _possible_ids(assignment: Assignment, work: Work) -> Iterator[str]:
    """Any of a student's ids may have been the one drawn by, with or without leading zeros."""
    student = assignment.known.look_up(work.id) if assignment.known else None
    ids = [work.id, *(text for _, text in (*(student.all_ids if student else ()), *_stated(work)))]
    numbers = [number for id in ids if (number := id_key(id)).isdigit()]
    yield from ids + [number.zfill(width) for number in numbers for width in range(len(number), _LONGEST_NUMBER)]


def _follow_fingerprints(assignment: Assignment, found: Enrolment, graded: Collection[str]) -> list[Work]:
    """Gives the works that no fingerprint vouches for. A group may hand in the sheet of any of its members."""
    unvouched, vouched, moved = [], [], []
    borrowed: list[tuple[str, str]] = []
    unknown: list[tuple[str, str]] = []
    members = defaultdict(list)
    for work in found.works:
        for group in {attempt.group for attempt in work.attempts} - {""}:
            members[group].append(work.id)
    for work in found.works:
        sheets: dict[str, tuple[Parts, str]] = {}
        for attempt in work.attempts:
            if not attempt.fingerprint or not (part := parts_of(attempt)).id:
                continue
            entitled = [work.id, *members.get(attempt.group, ())]
            ids = chain(entitled, _possible_ids(assignment, work))
            id = next((each for each in ids if id_check(part.assignment, each) == part.id), None)
            if id is None:
                is_recorded = normal_id(work.id) in assignment.recipients
                (borrowed if is_recorded else unknown).append((work.id, attempt.place))
            elif id not in entitled and _is_another_s(assignment, id, work, graded):
                borrowed.append((work.id, f"{attempt.place} is the sheet of {quoted(id)}"))
            else:
                sheets[id] = (part, attempt.place)
        if sheets:
            id = work.id if work.id in sheets else next(iter(sheets))
            borrowed += [
                (work.id, f"{place} is for {quoted(other)}") for other, (_, place) in sheets.items() if other != id
            ]
            vouched.append((id, *sheets[id]))
            if id != work.id:
                work.drawn_by = id
                moved.append((work.id, f"drawn by {quoted(id)}"))
        elif work.attempts:
            unvouched.append(work)
    if unknown:
        raise GraderError(
            f"{listed(place for _, place in unknown)}: the fingerprint is not that of "
            f"{listed(quoted(id) for id, _ in unknown)}, so the numbers were drawn by some other id; give the roster "
            "that they were handed out by, or clear the fingerprint there if it is only mistyped"
        )
    _refuse_other_numbers(assignment, [each for each in vouched if each[1].numbers])
    found.report("marked against the numbers of another id, which their sheet's fingerprint vouches for", moved)
    found.report("the fingerprint is another sheet's or is mistyped, and their own numbers were used", borrowed)
    return unvouched


def _is_another_s(assignment: Assignment, id: str, work: Work, graded: Collection[str]) -> bool:
    if assignment.known and (student := assignment.known.look_up(id)):
        return student.id != work.id
    return normal_id(id) != normal_id(work.id) and normal_id(id) in graded


def _refuse_other_numbers(assignment: Assignment, sheets: Sequence[tuple[str, Parts, str]]) -> None:
    """Each sheet is an id, the fingerprint on it, and its place."""
    places = []
    for whole in dict.fromkeys(part.assignment for _, part, _ in sheets):
        own = [each for each in sheets if each[1].assignment == whole]
        checks = number_checks(assignment, [id for id, _, _ in own], whole)
        places += [place for (_, part, place), check in zip(own, checks, strict=True) if part.numbers != check]
    if places:
        raise GraderError(
            f"{listed(places)}: the numbers on this sheet are not those that its student is drawn now; put back "
            f"{assignment.record_path.name} or the formulas that a `require` uses, or clear the fingerprint there if "
            "it is only mistyped"
        )


def _follow_answers(assignment: Assignment, found: Enrolment, works: Sequence[Work], graded: Collection[str]) -> None:
    better, doubted = [], []
    for change, others in _other_ids(works).items():
        uses = Counter(normal_id(id) for _, id in others)
        group = [
            (work, id)
            for work, id in others
            if not work.drawn_by and uses[normal_id(id)] == 1 and not _is_another_s(assignment, id, work, graded)
        ]
        if group and _fit_better(assignment, [(work.id, id, work.attempts[-1].answers) for work, id in group]):
            # Lost zeros and the id on a sheet are signs of a change in themselves. Any other id may fit by luck.
            is_telling = change in ("zeros", "typed") or len(group) >= _BEYOND_LUCK
            for work, id in group:
                if is_telling and normal_id(work.id) not in assignment.recipients:
                    work.drawn_by = id
                    better.append((work.id, f"drawn by {quoted(id)}"))
                else:
                    doubted.append((work.id, f"the numbers of {quoted(id)}"))
    found.report(
        "an id seems to have changed since numbers were given out, and the numbers that the answers fit were used",
        better,
    )
    found.report("marked against the numbers of this id, but the answers fit those of another id", doubted)


def _other_ids(works: Sequence[Work]) -> dict[str, list[tuple[Work, str]]]:
    """The other ids that students may have been drawn by, for each way in which a roster may have changed."""
    width = max((len(work.id) for work in works if work.id.isdigit()), default=0)
    changes = defaultdict(list)
    for work in works:
        if not work.id.isdigit() and all(each.id == work.id and not each.other_ids for each in work.attempts):
            continue
        others = {
            "zeros" if id_key(id) == id_key(work.id) else kind: id
            for kind, id in _stated(work)
            if normal_id(id) != normal_id(work.id) and kind not in LMS_KINDS
        }
        if work.id.isdigit() and len(work.id) < width and "zeros" not in others:
            others["zeros lost everywhere"] = work.id.zfill(width)
        for change, id in others.items():
            changes[change].append((work, id))
    return changes


def _fit_better(assignment: Assignment, rows: Sequence[tuple[str, str, Sequence[str]]]) -> bool:
    """Each row is an id, another, and answers. Only those count that are right for one id and not for the other."""
    own_ids, other_ids, answers = zip(*rows[:_SAMPLE], strict=True)
    try:
        own, other = (
            [mark.verdict == "correct" for marks in assignment.mark(assignment.solve(ids), answers) for mark in marks]
            for ids in (own_ids, other_ids)
        )
    except SpecError:  # numbers that have no answer were never handed out
        return False
    outcomes = Counter(zip(own, other, strict=True))
    return outcomes[False, True] > 2 * outcomes[True, False]
