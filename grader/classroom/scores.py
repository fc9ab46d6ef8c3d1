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
    """`marks` are in the order of `keys`. `penalty` is the share of the score lost for lateness."""

    id: str
    keys: Sequence[str]
    marks: Sequence[Mark]
    max_score: float
    name: str = ""
    late: bool = False
    penalty: float = 0.0

    @property
    def answers(self) -> dict[str, Mark]:
        return dict(zip(self.keys, self.marks, strict=True))

    @property
    def score(self) -> float:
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
