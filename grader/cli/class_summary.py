"""A graded class as text for a terminal."""

from __future__ import annotations

import statistics
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from grader.classroom.course.scores import StudentResult
from grader.classroom.messages import listed, quoted
from grader.classroom.scoring.class_results import ClassResult
from grader.classroom.submissions.records import Match
from grader.cli.output import table
from grader.grading.marks import Verdict
from grader.prose import counted

if TYPE_CHECKING:
    from grader.classroom.results.folder import Regrade

_WIDTH = 100
_WIDEST_CELL = 40
_STUDENTS_ON_A_TERMINAL = 300
_LONGEST_LIST = 20
_SIGNS: dict[Verdict, str] = {
    "correct": "+",
    "follow_through": "f",
    "incorrect": "x",
    "wrong_dimension": "d",
    "missing_unit": "u",
    "wrong_figures": "s",
    "unreadable": "?",
    "blank": ".",
}


def _points(score: float | None) -> str:
    return "none" if score is None else f"{round(score, 3):g}"


def _short(text: str) -> str:
    return text if len(text) <= _WIDEST_CELL else text[: _WIDEST_CELL - 1] + "…"


def _first_rows(rows: Sequence[Sequence[str]], home: str) -> str:
    more = f"\n  … and {len(rows) - _LONGEST_LIST:,} more, in {home}" * (len(rows) > _LONGEST_LIST)
    return table(rows[:_LONGEST_LIST], "  ") + more


def mapping_text(mapping: Sequence[Match]) -> str:
    """Files that were read alike are listed together."""
    by_file: dict[str, list[str]] = defaultdict(list)
    for match in mapping:
        by_file[match.file].append(f"  {match}")
    alike: dict[str, list[str]] = defaultdict(list)
    for file, lines in by_file.items():
        alike["\n".join(dict.fromkeys(lines))].append(file)
    return "\n".join(f"Columns of {listed(files)}:\n{lines}" for lines, files in alike.items())


def _remarks(student: StudentResult) -> str:
    remarks = {"late": student.late, f"{student.attempts} attempts": student.attempts > 1}
    return ", ".join(word for word, holds in (remarks | {"overridden": bool(student.overridden)}).items() if holds)


def _students(result: ClassResult) -> str:
    """A column for each ask where that fits, and otherwise the signs in groups of five, under the asks' numbers."""
    keys, named = result.assignment.keys, any(student.name for student in result.students)
    fits = sum(len(key) + 2 for key in keys) <= _WIDTH - 20 * (1 + named)
    starts = range(0, len(keys), step := 1 if fits else 5)
    rows = [["id", *["name"] * named, "score", *(keys if fits else (f"#{start + 1}" for start in starts)), ""]]
    for student in result.students:
        signs = "".join([_SIGNS[mark.verdict] for mark in student.marks])
        who, score = [student.id, *[student.name] * named], f"{_points(student.score)}/{_points(student.max_score)}"
        rows.append([*map(_short, who), score, *(signs[start : start + step] for start in starts), _remarks(student)])
    used = {verdict for each in result.statistics.values() for verdict in each.verdicts}
    legend = "   ".join(f"{sign} {verdict.replace('_', ' ')}" for verdict, sign in _SIGNS.items() if verdict in used)
    return f"{table(rows)}\n\n{legend}"


def _asks(result: ClassResult) -> str:
    rows = [("#", "ask", "correct", "follow through", "commonest slips")]
    for number, (key, each) in enumerate(result.statistics.items(), 1):
        followed = each.verdicts.get("follow_through", 0) / len(result.students)
        slips = ", ".join(f"{slip} ({count})" for slip, count in each.slips[:3])
        rows.append((str(number), key, f"{each.share_correct:.0%}", f"{followed:.0%}", slips))
    return table(rows)


def _totals(result: ClassResult) -> str:
    parts = [f"{counted(len(result.students), 'student')} graded"]
    if scores := [student.score for student in result.students]:
        mean, median = _points(round(statistics.fmean(scores), 2)), _points(statistics.median(scores))
        parts.append(f"mean {mean} and median {median} of {_points(result.assignment.max_score)}")
    parts += [f"{counted(len(result.ungraded), 'submission')} NOT graded"] * bool(result.ungraded)
    parts += [f"{len(result.absent):,} did not submit"] * bool(result.absent)
    return "; ".join(parts) + "."


def class_text(result: ClassResult, brief: bool) -> str:
    """`brief` leaves out a list of students that is too long to scroll through."""
    parts = [result.assignment.title]
    if brief and len(result.students) > _STUDENTS_ON_A_TERMINAL:
        parts += ["For each student's score add --out DIR, or send this to a file.", _asks(result)]
    elif result.students:
        parts += [_students(result), _asks(result)]
    if review := [(_short(who), key, typed and quoted(typed), why) for who, key, typed, why in result.review]:
        parts.append(f"To review:\n{_first_rows(review, 'review.csv under --out')}")
    return "\n\n".join([*parts, _totals(result)])


def course_text(title: str, results: Sequence[ClassResult], brief: bool) -> str:
    from grader.classroom.results.course_gradebook import term_scores

    students, names = term_scores(results), [result.assignment.name for result in results]
    rows = [["id", "name", *names, "total"]] + [
        [_short(each.id), _short(each.name), *map(_points, each.scores.values()), _points(each.total)]
        for each in students
    ]
    parts = [title, *[table(rows)] * (not brief or len(students) <= _STUDENTS_ON_A_TERMINAL)]
    parts.append("\n".join(f"{name}: {_totals(result)}" for name, result in zip(names, results, strict=True)))
    review = [
        (name, _short(who), key, typed and quoted(typed), why)
        for name, result in zip(names, results, strict=True)
        for who, key, typed, why in result.review
    ]
    return "\n\n".join(parts + [f"To review:\n{_first_rows(review, 'each review.csv under --out')}"] * bool(review))


def changes_text(regrade: Regrade) -> str:
    files = f"The assignment has changed, in {listed(regrade.files)}.\n" * bool(regrade.files)
    if not regrade.scores:
        return f"{files}No score has changed since the last run.\n"
    rows = [(_short(id), f"{_points(before)} -> {_points(after)}") for id, before, after in regrade.scores]
    return f"{files}{counted(len(rows), 'score')} changed since the last run:\n{_first_rows(rows, 'changes.csv')}\n"
