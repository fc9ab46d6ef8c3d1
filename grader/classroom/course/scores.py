"""One student's marks and score, and their JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from json.encoder import encode_basestring_ascii as _string

from grader.grading.marks import Mark

FORMAT = 1
"""Of all JSON that the commands print. Keys may be added to it, but none is ever removed or changed."""


@dataclass(slots=True)
class StudentResult:
    """`marks` are in the order of `keys`. `penalty` is the share of the score lost for lateness.

    `source` is the place of the attempt that counts, out of `attempts`. `overridden` holds the keys whose score a
    person set, and "" if they set the `total`, which `comment` then explains. `drawn_by` is the id
    that their numbers came from, if that is not `id`. `codes` are the versions that a question bank served them.
    `notes` are for the student to read.

    Where problems were submitted one by one, `tries` are the attempts at each and `attempts` the most of those, and the
    penalty spares the keys that were `on_time`.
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
    drawn_by: str = ""
    codes: Mapping[str, str] = field(default_factory=dict)
    overridden: tuple[str, ...] = ()
    total: float | None = None
    comment: str = ""
    tries: Mapping[str, int] | None = None
    on_time: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def answers(self) -> dict[str, Mark]:
        return dict(zip(self.keys, self.marks, strict=True))

    @property
    def typed(self) -> dict[str, str]:
        return {key: mark.typed for key, mark in self.answers.items()}

    @property
    def score(self) -> float:
        return self.earned() if self.total is None else self.total

    def earned(self, span: slice = slice(None)) -> float:
        """By these of the marks, after the penalty."""
        points = sum([mark.score for mark in self.marks[span]]) * (1 - self.penalty)
        if self.on_time:
            both = zip(self.keys[span], self.marks[span], strict=True)
            points += self.penalty * sum(mark.score for key, mark in both if key in self.on_time)
        return round(points, 9)

    def json_members(self) -> str:
        """The inside of a JSON object. Spelt out, since a large class takes far longer by way of dictionaries."""
        marks = zip(self.keys, self.marks, strict=True)
        answers = ", ".join(
            [
                f'{_string(key)}: {{"typed": {_string(typed)}, "verdict": "{verdict}", "score": {score}, '
                f'"feedback": {_string(feedback)}, "slips": {_array(slips)}, "review": {_boolean(bool(doubt))}, '
                f'"read_as": {_string(read_as)}, "follows": {_array(follows)}}}'
                for key, (typed, verdict, score, feedback, slips, doubt, read_as, _, follows) in marks
            ]
        )
        return (
            f'"id": {_string(self.id)}, "name": {_string(self.name)}, "score": {self.score}, '
            f'"max_score": {self.max_score}, "late": {_boolean(self.late)}, "attempts": {self.attempts}, '
            f'"overridden": {_array(self.overridden)}, "answers": {{{answers}}}'
        )


def _array(texts: Sequence[str]) -> str:
    return f"[{', '.join(map(_string, texts))}]" if texts else "[]"


def _boolean(flag: bool) -> str:
    return "true" if flag else "false"
