"""The instructor's report on a class: scores, each ask, common slips, and what needs a person."""

from __future__ import annotations

from collections import Counter
from datetime import datetime
from statistics import fmean, median
from typing import NamedTuple

from markupsafe import Markup

from grader.classroom.course.assignment import Item
from grader.classroom.scoring.class_results import ClassResult
from grader.grading.links import links
from grader.grading.slips import slip_words
from grader.grading.statistics import AskStatistics
from grader.language.problem import Ask, Problem
from grader.language.solution import solve
from grader.report.markup import prompt
from grader.report.pages import render

_BANDS = 10
_SLIPS_PER_PROBLEM = 15
_LONGEST_LIST = 1000


class _AskRow(NamedTuple):
    item: Item
    prompt: Markup
    statistics: AskStatistics


class _SlipRow(NamedTuple):
    ask: Ask
    words: str
    students: int


def _ask_rows(result: ClassResult, problem: Problem) -> list[_AskRow]:
    nominal, items = solve(problem), result.assignment.items_of(problem)
    return [_AskRow(item, prompt(item.ask, nominal), result.statistics[item.key]) for item in items]


def _commonest_slips(result: ClassResult, problem: Problem) -> list[_SlipRow]:
    words = {link.ask: slip_words(problem, link) for link in links(problem)}
    rows = [
        _SlipRow(ask, words[ask.scalars[0]].get(id, id.replace("_", " ")), students)
        for name, ask in problem.asks.items()
        for id, students in result.statistics[result.assignment.key(problem, name)].slips
    ]
    return sorted(rows, key=lambda row: -row.students)[:_SLIPS_PER_PROBLEM]


def _summary(scores: list[float]) -> dict[str, float]:
    return {"Mean": fmean(scores), "Median": median(scores), "Lowest": min(scores), "Highest": max(scores)}


def _bands(scores: list[float], max_score: float) -> list[int]:
    """How many scores lie in each tenth of the maximum. A band includes its lower bound, and the last both."""
    counts = Counter(min(max(int(_BANDS * score / (max_score or 1) + 1e-9), 0), _BANDS - 1) for score in scores)
    return [counts[band] for band in range(_BANDS)]


def class_report(result: ClassResult, as_of: datetime | None = None, **frame: object) -> str:
    """`as_of` is for the server's report, which changes as attempts come in. `frame` is its `layout` and its needs."""
    assignment, scores = result.assignment, [student.score for student in result.students]
    return render(
        "report.html",
        title=f"Class report: {assignment.title}",
        result=result,
        as_of=as_of,
        summary=_summary(scores) if scores else {},
        bands=_bands(scores, assignment.max_score),
        problems=[(each, _ask_rows(result, each), _commonest_slips(result, each)) for each in assignment.problems],
        longest=_LONGEST_LIST,
        **frame,
    )
