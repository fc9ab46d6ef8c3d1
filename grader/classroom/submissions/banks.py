"""The answers to an exported question bank in an LMS's report, with the version that each attempt was shown."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from grader.classroom.messages import quoted
from grader.classroom.submissions.columns import AnswerColumn
from grader.classroom.submissions.exports import CLOZE_START, canvas_pieces, cloze_separator, unguarded, which_of
from grader.classroom.submissions.layouts import CANVAS_QUESTION
from grader.classroom.submissions.matching import Claim, Matcher, Rule
from grader.classroom.submissions.rows import Rows
from grader.errors import GraderError
from grader.language.problem import Problem
from grader.language.version_codes import STATED_CODE, WHAT_MUST_STAY, boxes, givens_of, is_mistyped, varied

INSTRUCTION = "Type each number alone, in the unit beside its box"
"""In every exported question, which is known by it when its code is lost."""

CANVAS_BLANK = re.compile(r"\[(sg\d+_\w*)\]")

_SAMPLE = 50
_FIRST_PART = re.compile(r"([^\W\d]+)\s?1\s?:")


def canvas_blank(number: int, name: str) -> str:
    return f"sg{number}_{re.sub('[^A-Za-z0-9]', '', name)}"


def _is_exported(text: str) -> bool:
    return bool(STATED_CODE.search(text) or CANVAS_BLANK.search(text) or INSTRUCTION in text)


class _Served(NamedTuple):
    """A question that one row was given. `pieces` is what its boxes hold, as far as the cell can be split."""

    at: int
    header: str
    text: str
    pieces: list[str]


@dataclass
class Versions:
    """`codes` are by a row's number, and then by the problem's id."""

    columns: list[AnswerColumn] = field(default_factory=list)
    codes: dict[int, dict[str, str]] = field(default_factory=dict)


def take_versions(rows: Rows, matcher: Matcher, unversioned: list[str]) -> Versions:
    """Takes the bank's columns from the rest. Adds the file to `unversioned` if it could be a bank's with no codes."""
    problems = {each.problem: each.spec for each in matcher.questions if each.spec}
    if "itemtype" in rows.words and any(map(_is_exported, rows.headers)):
        raise GraderError(
            f"{rows.file}: this report is from New Quizzes, whose order of answers is not known; "
            "import the question bank as a classic quiz"
        )
    served = list(_canvas(rows) if "ncorrect" in rows.words else _moodle(rows, matcher, unversioned))
    for index, cells in enumerate(rows.columns):
        if index not in rows.taken and any(map(STATED_CODE.search, cells[:_SAMPLE])):
            raise GraderError(
                f"{rows.file}: {quoted(rows.headers[index])} has version codes, but it is not clear which answers they "
                "go with; head it `Question 1`, and its answers `Response 1`, as Moodle does"
            )

    @cache
    def owner(code: str) -> Problem | None:
        return next((each for each in problems.values() if givens_of(each, code) is not None), None)

    found, foreign = Versions(), []
    typed: dict[tuple[str, str], list[str]] = {}
    headers: dict[str, str] = {}
    for each in served:
        number, code = rows.numbers[each.at], _code(rows, each)
        if not (problem := owner(code)):
            foreign.append((number, code))
            continue
        if problem.id in (own := found.codes.setdefault(number, {})):
            raise GraderError(
                f"{rows.file} {rows.noun} {number}: this attempt has two versions of {quoted(problem.id)}, and only "
                f"one can be marked; delete the columns of {quoted(each.header)}, and let the quiz draw one"
            )
        own[problem.id], headers[problem.id] = code, headers.get(problem.id, each.header)
        for name, answer in _answers(rows, each, problem).items():
            typed.setdefault((problem.id, name), [""] * len(rows.numbers))[each.at] = answer
    for number, code in foreign:
        if len(found.codes.get(number, ())) < len(problems):
            raise GraderError(
                f"{rows.file} {rows.noun} {number}: version {code} is of another problem, or the spec has been edited "
                f"since it was exported; {WHAT_MUST_STAY} must be as they were then"
            )
    rows.warn(dict(foreign), "a question from another problem's bank was not used")
    for ask, question in enumerate(matcher.questions):
        if answers := typed.get((question.problem, question.name)):
            # The question gave the unit, so a bare number has it.
            claim = Claim((ask,), Rule.VERSION_CODE, question.unit.text)
            found.columns.append(AnswerColumn(headers[question.problem], question.key, answers, claim=claim))
    return found


def _code(rows: Rows, served: _Served) -> str:
    place = f"{rows.file} {rows.noun} {rows.numbers[served.at]}"
    if not (stated := STATED_CODE.search(served.text)):
        raise GraderError(
            f"{place}: the text of {quoted(served.header)} has no version code that can be read, so this student's "
            "numbers are unknown; put it back from the question's name, as in `Version 22K7M-XQ4PD.`"
        )
    if is_mistyped(stated[1]):
        raise GraderError(f"{place}: the version code {stated[1]} is mistyped; the question's name has the right one")
    return stated[1]


def _answers(rows: Rows, served: _Served, problem: Problem) -> dict[str, str]:
    if not any(served.pieces):
        return dict.fromkeys(problem.asks, "")
    if len(served.pieces) != (count := len(boxes(problem))):
        message = f"{quoted(served.header)} does not hold one answer for each of {count} boxes"
        rows.warn([rows.numbers[served.at]], message)
        return dict.fromkeys(problem.asks, which_of(served.pieces))
    pieces, answers = iter(served.pieces), {}
    for name, ask in problem.asks.items():
        own = [next(pieces) for _ in ask.parts or [ask]]
        answers[name] = f"({'; '.join(own)})" if ask.parts and any(own) else own[0]
    return answers


def _canvas(rows: Rows) -> Iterator[_Served]:
    """Each variant has a column, and beside it one of points, which is empty for those who were not given it."""
    for index, header in enumerate(rows.headers[:-1]):
        if CANVAS_QUESTION.match(header) and _is_exported(header):
            rows.taken |= {index, index + 1}
            name = f"question {header.partition(':')[0]}"
            for at, (cell, points) in enumerate(
                zip(unguarded(rows.columns[index]), rows.columns[index + 1], strict=True)
            ):
                if cell or points:
                    yield _Served(at, name, header, canvas_pieces(cell) if CANVAS_BLANK.search(header) else [cell])


def _moodle(rows: Rows, matcher: Matcher, unversioned: list[str]) -> Iterator[_Served]:
    """`Question 2` has the text that each student saw, if the report was made with it."""
    for index, header in enumerate(rows.english):
        if not (response := re.fullmatch(r"response ?(\S{1,16})", header, re.IGNORECASE)):
            continue
        cells = ["" if cell == "-" else cell for cell in rows.columns[index]]
        asked = [at for at, each in enumerate(rows.english) if each.casefold() == f"question {response[1].casefold()}"]
        texts = rows.columns[asked[0]] if asked else ()
        if not any(map(_is_exported, texts)):
            _check_uncoded(rows, rows.headers[index], cells, bool(texts), matcher, unversioned)
            continue
        rows.taken |= {index, asked[0]}
        for at, (text, cell) in enumerate(zip(texts, cells, strict=True)):
            if cell or _is_exported(text):
                yield _Served(at, rows.headers[index], text, _parts(cell))


def _parts(cell: str) -> list[str]:
    """A student may type `; part 2:` too, and then the numbers do not count up."""
    if not (first := _FIRST_PART.match(cell)):
        return [cell]
    split = cloze_separator(first[1]).split(cell.replace("\xa0", " "))
    is_in_order = split[1::2] == [str(number) for number in range(1, len(split) // 2 + 1)]
    return [part.strip() for part in split[2::2]] if is_in_order else [cell]


def _check_uncoded(
    rows: Rows, header: str, cells: Sequence[str], has_text: bool, matcher: Matcher, unversioned: list[str]
) -> None:
    """Without its text a bank's question looks like any cloze, and only the record of the export tells them apart."""
    counts = {len(_parts(cell)) for cell in cells[:_SAMPLE] if CLOZE_START.match(cell)}
    for question in matcher.questions:
        if not (question.spec and len(boxes(question.spec)) in counts):
            continue
        if question.export_record:
            cure = (
                "put the codes back from the questions' names"
                if has_text
                else "download it with `question text` ticked"
            )
            raise GraderError(
                f"{rows.file}: {quoted(header)} comes with no version codes, so its students' numbers are unknown; "
                f"{cure}, or delete {question.export_record} if this quiz is not from `grader export`"
            )
        if varied(question.spec) and not has_text:
            unversioned.append(rows.file)
