"""What an assignment allows a student who checks their own answers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from grader.grading.marks import Mark


@dataclass(frozen=True)
class SelfCheck:
    """What the server allows a student. `solution` is when the worked solution opens."""

    attempts: int | None = None
    feedback: Literal["none", "verdicts", "hints"] = "hints"
    solution: Literal["never", "finished", "deadline", "always"] = "never"
    attempts_per_problem: int | None = None

    def allowed(self, mark: Mark) -> Mark:
        """Without the hints, unless those are allowed."""
        if self.feedback == "hints" or mark.verdict != "incorrect":
            return mark
        return mark._replace(feedback=f"Read as {mark.read_as}. Not correct.", slips=())
