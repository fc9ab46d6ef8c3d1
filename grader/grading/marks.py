"""What marking gives for one answer, and the choices that an assignment has in it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

Verdict = Literal["correct", "follow_through", "incorrect", "wrong_dimension", "missing_unit", "unreadable", "blank"]


@dataclass(frozen=True)
class Policy:
    """Credits are shares of an ask's points. With no `decimal_mark`, each student's own answers decide."""

    follow_through_credit: float = 1.0
    require_units: bool = False
    missing_unit_credit: float = 0.5
    decimal_mark: Literal[".", ","] | None = None


class Mark(NamedTuple):
    """`feedback` never holds the reference, nor how far off the answer is.

    `value` is the answer in the ask's unit, or NaN. `follows` names the earlier answers that it follows from.
    """

    typed: str
    verdict: Verdict
    score: float
    feedback: str
    slips: tuple[str, ...]
    review: bool
    read_as: str
    value: float
    follows: tuple[str, ...] = ()
