"""Who a request is from."""

from __future__ import annotations

import hashlib
from typing import Literal, NamedTuple

from grader.classroom.submissions.database import Kind

Role = Literal["student", "assistant", "instructor"]


class Person(NamedTuple):
    """One who practises without a link is a student too, of another `kind`. One who was `launched` came from
    an LMS, and has no say beyond their cohort.
    """

    id: str
    name: str = ""
    role: Role = "student"
    cohort: str = ""
    kind: Kind = "roster"
    launched: bool = False


def practising(token: str, kind: Kind) -> Person:
    """The id is a hash, so that nobody can choose theirs, and no report gives a link away."""
    return Person("visitor-" + hashlib.sha256(f"{kind} {token}".encode()).hexdigest()[:12], kind=kind)
