"""One student's marks and score, and their JSON."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from grader.grading.marks import Mark

FORMAT = 1
"""Of all JSON that the commands print. Keys may be added to it, but none is ever removed or changed."""


@dataclass(slots=True)
class StudentResult:
    """`marks` are in the order of `keys`. `penalty` is the share of the score lost for lateness.

    `source` is the place of the attempt that counts, out of `attempts`. `overridden` holds the keys whose score a
    person set, and "" if they set the `total`, which `comment` then explains.
    """

    id: str
    keys: Sequence[str]
    marks: Sequence[Mark]
    max_score: float
    name: str = ""
    late: bool = False
    penalty: float = 0.0
    source: str = ""
    attempts: int = 1
    overridden: tuple[str, ...] = ()
    total: float | None = None
    comment: str = ""

    @property
    def answers(self) -> dict[str, Mark]:
        return dict(zip(self.keys, self.marks, strict=True))

    @property
    def typed(self) -> dict[str, str]:
        return {key: mark.typed for key, mark in self.answers.items()}

    @property
    def score(self) -> float:
        if self.total is not None:
            return self.total
        return round(sum([mark.score for mark in self.marks]) * (1 - self.penalty), 9)

    def as_json(self) -> dict[str, Any]:
        answers = {
            key: {
                "typed": mark.typed,
                "verdict": mark.verdict,
                "score": mark.score,
                "feedback": mark.feedback,
                "slips": mark.slips,
                "review": mark.review,
                "read_as": mark.read_as,
                "follows": mark.follows,
            }
            for key, mark in zip(self.keys, self.marks, strict=True)
        }
        return {"id": self.id, "score": self.score, "max_score": self.max_score, "late": self.late, "answers": answers}
