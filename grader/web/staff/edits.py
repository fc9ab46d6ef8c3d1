"""The page of problems that were edited after students had tried them, and its form."""

from __future__ import annotations

from typing import get_args

from grader.classroom.scoring.edit_reports import OUTCOMES, Edit
from grader.classroom.scoring.edits import Remedy
from grader.errors import GraderError
from grader.language.editions import edition_of
from grader.web.changes import settle
from grader.web.staff.actions import checked_comment
from grader.web.staff.pages import staff_page
from grader.web.staff.visit import Visit, digest


def _reference(edit: Edit) -> str:
    return digest(edit.problem.id, edition_of(edit.problem).version, edit.remedy or "", *edit.seen)


def changes(visit: Visit) -> str:
    rows = [(name, edit, _reference(edit)) for name, result in visit.results.items() for edit in result.edits]
    rows.sort(key=lambda row: not row[1].is_pending)
    return staff_page(visit, "changes", "Edited problems", rows=rows, outcomes=OUTCOMES)


def remedy(visit: Visit) -> None:
    service, chosen = visit.service_of(visit.form.get("assignment", "")), visit.form.get("remedy")
    edits = (each for each in service.class_result().edits if each.change.restates)
    if (edit := next((each for each in edits if _reference(each) == visit.form.get("edit")), None)) is None:
        raise GraderError("the problem has been edited again, or a remedy was chosen meanwhile; look at it afresh")
    if (remedy := next((each for each in get_args(Remedy) if each == chosen), None)) is None:
        raise GraderError("choose a remedy")
    settle(service, visit.person, visit.now, edit, remedy, checked_comment(visit))
