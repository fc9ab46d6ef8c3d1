"""A problem that is edited while it is served: the pages that were open, the remedies, and what students are told."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from grader.classroom.course.assignment import Assignment
from grader.classroom.scoring.edit_reports import OUTCOMES, Edit
from grader.classroom.scoring.edits import Edits, Remedy
from grader.classroom.submissions.records import Attempt
from grader.errors import GraderError
from grader.language.editions import edition_of
from grader.language.variants import normal_id
from grader.web.people import Person
from grader.web.service import AssignmentService


def version_fields(assignment: Assignment) -> dict[str, str]:
    """What a form says of the problems that it shows. No ask's name has a colon."""
    return {f"version:{problem.id}": edition_of(problem).version for problem in assignment.problems}


def is_outdated(service: AssignmentService, posted: Mapping[str, str], problem: str) -> bool:
    """Whether the form showed another problem than the one named, or than any. A script does not say."""
    if not any(name.startswith("version:") for name in posted):
        return False
    for field, current in version_fields(service.assignment).items():
        id, seen = field.removeprefix("version:"), posted.get(field, "")
        if seen != current and (problem in ("", id) or not service.assignment.one_at_a_time):
            versions = service.edits.versions.get(id)
            if not versions or seen not in versions or versions.corrected(seen) != current:
                return True
    return False


def settle(service: AssignmentService, by: Person, now: datetime, edit: Edit, remedy: Remedy, comment: str) -> None:
    if edit.remedy == "return":
        raise GraderError("these attempts have been returned already")
    id, edits, returned = edit.problem.id, service.edits, {}
    for student in edit.students if remedy == "return" else ():
        attempts = service.attempts(Person(student.id))
        returned[normal_id(student.id)] = [each.number for each in attempts if {*edits.seen(each, id)} & {*edit.seen}]
    value = {"remedy": remedy, "from": edit.seen, "to": edits.versions[id].current, "returned": returned}
    with service.database.transaction():
        service.decide(by, now, "edit", "", id, value, comment)
        for student in edit.students:
            service.tell(student.id)


class Notice(NamedTuple):
    """For a student, about one problem. `outcome` says what follows for their earlier attempts, if they have any."""

    title: str
    happened: str
    time: datetime
    outcome: str = ""
    comment: str = ""


def notices(service: AssignmentService, person: Person) -> dict[str, Notice]:
    """By the problem's id. They never say what changed, as that may quote the key."""
    edits = service.edits
    attempts = service.attempts(person) if edits.versions and person.kind != "fresh" else []
    return {id: notice for id in edits.versions if (notice := _notice(edits, id, attempts))}


def _notice(edits: Edits, id: str, attempts: Sequence[Attempt]) -> Notice | None:
    versions, showings = edits.versions[id], [each for each in edits.showings if each.problem == id]
    title = versions.problem.title
    seen = [version for attempt in attempts for version in edits.seen(attempt, id)]
    # Each version that was served, with the time when the next took its place, the latest first.
    ended = [(old.edition.version, new.time) for old, new in pairwise(showings)][::-1]
    restated = next((time for old, time in ended if versions.corrected(old) != versions.current), None)
    if restated and (stale := [each for each in seen if versions.corrected(each) != versions.current]):
        remedy = edits.treatment(id, stale[-1]).remedy
        said = [each.comment for each in edits.rulings.remedies if each.key == id and stale[-1] in each.value["from"]]
        outcome = f"For what you submitted before then, you {OUTCOMES[remedy]}."
        outcome += " Your instructor has yet to decide on a remedy." * (not remedy)
        return Notice(title, "changed", restated, outcome, said[-1] if remedy else "")
    if restated:
        return Notice(title, "changed", restated)
    if any(versions.change(each, versions.current).kind == "key" for each in seen):
        times = (time for old, time in ended if versions.change(old, versions.current).kind == "key")
        return next((Notice(title, "corrected", time) for time in times), None)
    return None
