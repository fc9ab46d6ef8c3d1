"""What is left for a person to look at."""

from __future__ import annotations

from grader.classroom.scoring.class_results import ClassResult, ReviewItem
from grader.classroom.scoring.rulings import gist
from grader.web.staff.visit import digest


def to_settle(result: ClassResult) -> dict[str, list[ReviewItem]]:
    """The review list, in the groups that are settled together. Who has not submitted is on the class's page."""
    absent, groups = {student.id for student in result.absent}, dict[str, list[ReviewItem]]()
    for item in result.review:
        if item.key or item.student not in absent:
            groups.setdefault(digest(item.student, item.key, gist(item)), []).append(item)
    return groups
