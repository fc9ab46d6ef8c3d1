"""What marking gives for one answer, and the choices that an assignment has in it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Verdict = Literal[
    "correct", "follow_through", "incorrect", "wrong_dimension", "missing_unit", "wrong_figures", "unreadable", "blank"
]


@dataclass(frozen=True)
class Policy:
    """Credits are shares of an ask's points. With no `decimal_mark`, each student's own answers decide.

    `significant_figures` are the fewest and the most. `slip_credit` is by the slip's id.
    """

    follow_through_credit: float = 1.0
    require_units: bool = False
    missing_unit_credit: float = 0.5
    decimal_mark: Literal[".", ","] | None = None
    significant_figures: tuple[int, int] | None = None
    wrong_figures_credit: float = 0.5
    slip_credit: Mapping[str, float] = field(default_factory=dict)
    repeated_slip_credit: float = 0.0
    strict_follow_through: bool = True

    @property
    def figures_wanted(self) -> str:
        if not self.significant_figures:
            return ""
        fewest, most = self.significant_figures
        count = str(most) if fewest == most else f"{fewest} {'or' if most == fewest + 1 else 'to'} {most}"
        return f"Give answers to {count} significant figure{'s' * (most > 1)}."


class Mark(NamedTuple):
    """`feedback` never holds the reference, nor how far off the answer is.

    `value` is the answer in the ask's unit, or NaN. `follows` names the earlier answers that it follows from. `doubt`
    says why a person should review it, and is not for the student.
    """

    typed: str
    verdict: Verdict
    score: float
    feedback: str
    slips: tuple[str, ...]
    doubt: str
    read_as: str
    value: float
    follows: tuple[str, ...] = ()

    @property
    def review(self) -> bool:
        return bool(self.doubt)


def blank(typed: str = "") -> Mark:
    return Mark(typed, "blank", 0.0, "No answer.", (), "", "", math.nan)
