"""What the statement calls the part at a point. To the model a gear and a crank are one thing: a force on an arm."""

from __future__ import annotations

import re
from typing import Literal

from grader.language.problem import Problem
from grader.vocabulary.core.values import Point

Kind = Literal["gear", "pulley", "disc"]

_OTHER = "(?<!moment )arm|crank|lever|handle|bracket|pedal|wrench|spanner|cam|sign|motor|coupling|landing gear"
_WHEELS: dict[Kind, str] = {
    "gear": "gear|pinion|sprocket",
    "pulley": "pulley|sheave|drum",
    "disc": "dis[ck]|(?:fly|hand)?wheel",
}
# A gear lever is a lever.
_NOUN = re.compile(
    rf"\b(?:{_OTHER}|(?:{'|'.join(f'(?P<{kind}>{words})' for kind, words in _WHEELS.items())})(?!.(?:{_OTHER})\b))s?\b",
    re.IGNORECASE,
)


def _mentions(problem: Problem, point: Point) -> list[tuple[str, str]]:
    """What comes before and after the point's name, in each sentence. One that starts with `A` does not name it."""
    name = re.compile(rf"(?<=[\s$]){re.escape(point.name)}\b")
    sentences = re.split(r"[.;:?!]\s+", " ".join(problem.text.split())) if point.name else []
    return [(each[: found.start()], each[found.end() :]) for each in sentences for found in name.finditer(each)]


def _kinds(text: str) -> list[Kind | None]:
    """Of the parts that it names, in order. None is for one that is no wheel."""
    return [next((kind for kind in _WHEELS if found[kind]), None) for found in _NOUN.finditer(text)]


def _named_before(problem: Problem, point: Point) -> list[Kind | None]:
    texts = [point.name.replace("_", " "), *(before for before, _ in _mentions(problem, point))]
    return [kind for text in texts for kind in _kinds(text)[-1:]]


def wheel_named(problem: Problem, point: Point) -> Kind | None:
    """As in "the gear at B"."""
    return next(iter(_named_before(problem, point)), None)


def wheel_meant(problem: Problem, point: Point, otherwise: Kind | None) -> Kind | None:
    """For a force on an arm: what is named with its point, or else a wheel if the statement names nothing but those."""
    after = [kind for _, text in _mentions(problem, point) for kind in _kinds(text)[:1]]
    if near := [*_named_before(problem, point), *after]:
        return near[0]
    kinds = set(_kinds(f"{problem.title}. {problem.text}"))
    if not kinds or None in kinds:
        return None if kinds else otherwise
    return kinds.pop() if len(kinds) == 1 else otherwise or "disc"


def has_shoulder(problem: Problem, point: Point) -> bool:
    return any("shoulder" in (before + after).lower() for before, after in _mentions(problem, point))
