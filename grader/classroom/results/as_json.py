"""A graded class as JSON, in pieces, so that a large one is never in memory twice."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from grader import __version__
from grader.classroom.course.scores import FORMAT
from grader.classroom.scoring.class_results import ClassResult

_STUDENTS_AT_ONCE = 500


def _rest(result: ClassResult) -> dict[str, Any]:
    keys = result.assignment.keys
    return {
        "ungraded": [
            {"id": each.id, "source": each.place, "reason": reason, "typed": dict(zip(keys, each.answers, strict=True))}
            for each, reason in result.ungraded
        ],
        "absent": [student.id for student in result.absent],
        "review": [
            {"id": student, "ask": key, "typed": typed, "reason": reason}
            for student, key, typed, reason in result.review
        ],
        "statistics": {
            key: {
                "verdicts": each.verdicts,
                "share_correct": each.share_correct,
                "discrimination": each.discrimination,
                "slips": dict(each.slips),
                "key_may_be_wrong": each.consensus is not None,
            }
            for key, each in result.statistics.items()
        },
        "mapping": [
            {"ask" if name == "key" else name: value for name, value in asdict(match).items()}
            for match in result.mapping
        ],
        "warnings": result.warnings,
    }


def json_pieces(result: ClassResult) -> Iterator[str]:
    assignment = result.assignment
    head = {"format": FORMAT, "version": __version__, "title": assignment.title, "fingerprint": assignment.fingerprint}
    yield json.dumps(head)[:-1] + ', "students": ['
    for start in range(0, len(result.students), _STUDENTS_AT_ONCE):
        students = result.students[start : start + _STUDENTS_AT_ONCE]
        yield ", " * bool(start) + ", ".join([f"{{{student.json_members()}}}" for student in students])
    yield "], " + json.dumps(_rest(result))[1:] + "\n"
