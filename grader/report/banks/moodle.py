"""Moodle XML: a category for each problem, and in it a cloze question for each variant."""

from __future__ import annotations

import base64
import html
import math
import re
from collections.abc import Sequence
from fractions import Fraction
from xml.etree.ElementTree import Element, tostring

from grader.classroom.course.assignment import Assignment
from grader.classroom.submissions.banks import INSTRUCTION
from grader.grading.bands import Band, right_bands, wrong_bands
from grader.language.problem import Ask
from grader.language.solution import Solution
from grader.language.version_codes import boxes, version_code
from grader.report.banks.questions import (
    Pictures,
    Progress,
    add,
    check_size,
    document,
    joined,
    question_pieces,
    solution_figures,
    solution_steps,
)

_FILES = "@@PLUGINFILE@@"
_LONGEST_MENU = 12
_LONGEST_NAME = 200
_MOST_WEIGHT = 10_000


def write_moodle(assignment: Assignment, solutions: Sequence[Solution], progress: Progress) -> bytes:
    quiz, size, done, total = Element("quiz"), 0, 0, sum(each.size for each in solutions)
    for solution in solutions:
        problem = solution.problem
        is_unique = sum(each.problem.title == problem.title for each in solutions) == 1
        names = [*[assignment.title] * (not assignment.is_bare_spec), problem.title if is_unique else problem.id]
        # Two slashes stand for one, which must not touch the slash between categories.
        path = "/".join(re.sub("^(?=/)|(?<=/)$", " ", name[:_LONGEST_NAME].replace("/", "//")) for name in names)
        add(add(quiz, "question", type="category"), "category/text", f"$course$/top/{path}")
        weights = _weights(assignment, solution)
        for row, wrong in enumerate(wrong_bands(solution, assignment.policy)):
            progress(done, total)
            gaps = [
                f"{{{weight}:{_gap(box, right_bands(solution, box, row), wrong[box])}}}"
                for box, weight in zip(boxes(problem), weights, strict=True)
            ]
            quiz.append(_question(assignment, solution, row, gaps))
            last = len(tostring(quiz[-1], "utf-8"))
            check_size(size + last * (solution.size - row))
            size, done = size + last, done + 1
    return document(quiz)


def _weights(assignment: Assignment, solution: Solution) -> list[int]:
    """Whole numbers in the proportion of the points. A vector's are shared among its three boxes."""
    shares = [
        Fraction(item.points).limit_denominator(_MOST_WEIGHT) / len(parts)
        for item in assignment.items_of(solution.problem)
        for parts in [item.ask.parts or [item.ask]]
        for _ in parts
    ]
    if not (whole := sum(shares)):
        return [1] * len(shares)
    scale = min(Fraction(math.lcm(*(share.denominator for share in shares))), _MOST_WEIGHT / whole)
    return [round(share * scale) for share in shares]


def _question(assignment: Assignment, solution: Solution, row: int, gaps: Sequence[str]) -> Element:
    question, code = Element("question", type="cloze"), version_code(solution, row)
    add(question, "name/text", f"{solution.problem.title[:_LONGEST_NAME]}, version {code}")
    advice = f"{INSTRUCTION}, with no thousands separator. {assignment.policy.figures_wanted}".rstrip()
    pieces = question_pieces(assignment, solution, row, code, advice)
    _add_html(question, "questiontext", pieces, gaps)
    _add_html(question, "generalfeedback", [solution_steps(solution, row) + solution_figures(solution, row)], [])
    add(question, "penalty", "0.3333333")
    return question


def _add_html(question: Element, tag: str, pieces: Sequence[str], gaps: Sequence[str]) -> None:
    """A word joiner keeps an author's braces from being taken for a gap, even after an edit in Moodle."""
    pictures, holder = Pictures(_FILES), add(question, tag, format="html")
    shown = [pictures.taken_from(piece.replace(_FILES, f"&#64;{_FILES[1:]}")) for piece in pieces]
    add(holder, "text", joined([re.sub(r"\{(?=\d*:|#)", "{\u2060", piece) for piece in shown], gaps))
    for name, content in pictures.files.items():
        add(holder, "file", base64.b64encode(content).decode(), name=name, path="/", encoding="base64")


def _gap(box: Ask, right: Sequence[Band], wrong: Sequence[Band]) -> str:
    """The first alternative that matches counts."""
    if box.is_number:
        alternatives = (_alternative(f"{each.value:.12g}:{each.tolerance:.12g}", each) for each in (*right, *wrong))
        return f"NUMERICAL:{'~'.join(alternatives)}"
    named: dict[str, Band] = {}
    for band in (*right, *wrong):
        named = dict.fromkeys(box.chosen(band.value) or [box.show(band.value)], band) | named
    options = sorted(box.choice.options, key=str.casefold) if box.choice else ["yes", "no"]
    if 1 < len(options) <= _LONGEST_MENU:
        menu = (_alternative(_as_html(name), named.get(name, Band(0, 0, 0))) for name in options)
        return f"MULTICHOICE:{'~'.join(menu)}"
    # A typed answer is not HTML, so a wildcard stands for what a gap cannot hold.
    typed = {
        re.sub(r"[~{}#\\&<>]", "*", spelling): band
        for name, band in sorted(named.items(), key=lambda each: -each[1].credit)
        for spelling in (name, name.replace(" ", ""))
    }
    return f"SHORTANSWER:{'~'.join(_alternative(*each) for each in typed.items())}"


def _alternative(answer: str, band: Band) -> str:
    credit = "=" if band.credit == 1 else f"%{round(100 * band.credit)}%"
    return credit + answer + f"#{_as_html(band.feedback)}" * bool(band.feedback)


def _as_html(text: str) -> str:
    """Moodle splits a gap at `~`, `#` and `}`, then decodes entities, and only then takes the backslash from `\\#`."""
    once = re.sub(r"[~{}#\\]", lambda sign: f"&#{ord(sign[0])};", html.escape(" ".join(text.split()), quote=False))
    return once.replace("&", "&amp;").replace("#", "\\#")
