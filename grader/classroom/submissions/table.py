"""Attempts from a table, wide or long."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import repeat

from grader.classroom.messages import listed, quoted
from grader.classroom.people.identities import IdColumns
from grader.classroom.submissions.banks import take_versions
from grader.classroom.submissions.columns import AnswerColumn, answers_of, how_to_map, match_columns, record_match
from grader.classroom.submissions.details import Details, make_attempts
from grader.classroom.submissions.exports import answer_columns, doubt_versions
from grader.classroom.submissions.header_units import as_suffix, unit_fit
from grader.classroom.submissions.layouts import translate
from grader.classroom.submissions.long_table import fill_down, gather, match_labels, take_long_table
from grader.classroom.submissions.matching import Matcher
from grader.classroom.submissions.moodle import keep_submitted
from grader.classroom.submissions.owners import Enrolled
from grader.classroom.submissions.records import Submissions
from grader.classroom.submissions.rows import Rows, read_rows
from grader.classroom.submissions.split_cells import doubt_split_cells
from grader.classroom.submissions.whose import check_ids, complete_ids, find_ids
from grader.classroom.tables.table import Table
from grader.classroom.tables.translations import english
from grader.errors import GraderError

_GRADEBOOK = re.compile(r"\[Total Pts|^End-of-Line Indicator$|^SIS Login ID$|^Last downloaded from", re.IGNORECASE)


class NoAnswers(GraderError):
    """A table in which nothing matches an ask."""


def read_tables(tables: Sequence[Table], matcher: Matcher, enrolled: Enrolled, owner: str = "") -> Submissions:
    """Each sheet that holds other students or other asks than those before it, as for a section or a problem.

    With an `owner`, it is that student's file and needs no ids.
    """
    found, refusals, unused = Submissions(), [], []
    for table in tables:
        try:
            sheet = _read_table(table, matcher, enrolled, "" if found.attempts else owner)
        except GraderError as refusal:
            if not found.attempts and not isinstance(refusal, NoAnswers):
                raise
            refusals.append(refusal)
            unused.append(f"this sheet was not used: {refusal}")
        else:
            if found.attempts and _repeats(sheet, found):
                unused.append(f"{table.name}: not used, as an earlier sheet has these students' answers")
            else:
                found.add(sheet)
    if len(refusals) == len(tables):
        raise refusals[0]
    found.warnings += unused
    return found


def _repeats(sheet: Submissions, earlier: Submissions) -> bool:
    """A sheet of points or a marked copy has the class's ids and the asks' names too."""
    if {match.key for match in sheet.mapping}.isdisjoint(match.key for match in earlier.mapping):
        return False
    ids = {identity for attempt in earlier.attempts for identity in attempt.identities}
    return 2 * sum(not ids.isdisjoint(attempt.identities) for attempt in sheet.attempts) > len(sheet.attempts)


def _read_table(table: Table, matcher: Matcher, enrolled: Enrolled, owner: str) -> Submissions:
    found = Submissions()
    rows = read_rows(table, matcher, found.warnings)
    _lift_unit_row(rows, matcher)
    translate(rows, matcher)
    keep_submitted(rows, found)
    long_table = take_long_table(rows, matcher)
    ids = find_ids(rows, matcher)
    check_ids(rows, ids, matcher)
    details = Details.take(rows, matcher)
    is_translated = any(english(rows.headers[index]) != rows.headers[index] for index in ids.used)
    found.suggests_commas = table.separator == ";" or is_translated or bool(details.times and details.is_translated)
    if long_table:
        claims = match_labels(rows, long_table, matcher, found)
        if rows.numbers:
            _check_asks(rows, {claim.asks[0] for claim in claims.values()}, matcher, long_table.labels)
        spare = {index: header for index, header in enumerate(rows.headers) if index not in rows.taken}
        _settle_ids(rows, ids, spare, matcher, enrolled, owner)
        fill_down(rows, ids)
        found.attempts = gather(make_attempts(rows, ids, details, repeat([])), long_table, claims, matcher)
    else:
        versions = take_versions(rows, matcher, found.unversioned)
        answers, spare = _wide_answers(rows, versions.columns, matcher, found)
        _settle_ids(rows, ids, spare, matcher, enrolled, owner)
        found.attempts = make_attempts(rows, ids, details, map(list, zip(*answers, strict=True)))
        for attempt, number in zip(found.attempts, rows.numbers if versions.codes else (), strict=False):
            attempt.codes = versions.codes.get(number, {})
    if not found.attempts:
        found.warnings.append(f"{table.name}: there are no submissions under the header")
    if "ncorrect" in rows.words:
        found.attempts.reverse()
    return found


def _wide_answers(
    rows: Rows, from_bank: list[AnswerColumn], matcher: Matcher, found: Submissions
) -> tuple[list[Sequence[str]], dict[int, str]]:
    """Each ask's answer in every row, and the headers of the columns that no ask took."""
    columns = from_bank + answer_columns(rows, matcher)
    matched = match_columns(rows.file, columns, matcher)
    # The answers to a grading worksheet's assignment may all be in its zip.
    if "onlinetext" not in rows.words and (matched or not rows.is_worksheet):
        _check_asks(rows, matched.keys(), matcher)
    used = [pair for pairs in matched.values() for pair in pairs]
    for column, claim in used:
        record_match(rows.file, column, claim, matcher, found)
    doubt_versions(rows, [[column for column, _ in pairs] for pairs in matched.values()])
    doubt_split_cells(rows, {column.index for column, _ in used if column.index is not None})
    unused = [column for column in columns if all(column is not other for other, _ in used)]
    _warn_unused(rows, [column.header for column in unused if column.index is None])
    blank = [""] * len(rows.numbers)
    answers = [
        answers_of(rows.file, matched[ask], matcher) if ask in matched else blank
        for ask in range(len(matcher.questions))
    ]
    return answers, {column.index: column.header for column in unused if column.index is not None}


def _lift_unit_row(rows: Rows, matcher: Matcher) -> None:
    """A row of units under the header belongs to the header."""
    if not rows.numbers or english(rows.columns[0][0]).casefold() not in ("", "unit", "units", "-"):
        return
    units = {}
    for index, (header, cells) in enumerate(zip(rows.headers, rows.columns, strict=True)):
        unit = as_suffix(re.sub(r"^[\[(](.*)[\])]$", r"\1", cells[0]))
        if index and unit not in ("", "-"):
            claim = matcher.claim(header)
            if not claim or unit_fit(unit, matcher.questions[claim.asks[0]].unit) != "fits":
                return
            units[index] = unit
    if units or all(cells[0] in ("", "-") for cells in rows.columns):
        rows.headers = [f"{h} [{units[index]}]" if index in units else h for index, h in enumerate(rows.headers)]
        rows.keep([at > 0 for at in range(len(rows.numbers))])


def _check_asks(rows: Rows, matched: Collection[int], matcher: Matcher, labels: Iterable[str] = ()) -> None:
    missing = [ask for ask in range(len(matcher.questions)) if ask not in matched]
    if matched:
        if missing:
            rows.warnings.append(f"{rows.file}: nothing matches {matcher.keys(missing)}, so it is marked blank")
        return
    if any(re.match(r"Q\. \d+ /", header) for header in rows.english):
        raise NoAnswers(f"{rows.file}: this is Moodle's Grades report, with no answers; download the Responses report")
    if any(map(_GRADEBOOK.search, rows.english)):
        raise NoAnswers(f"{rows.file}: this is a gradebook, with scores and no answers; give it with --roster")
    raise NoAnswers(
        f"{rows.file}: none of {listed(map(quoted, dict.fromkeys(labels) or rows.headers))} matches an ask "
        f"({matcher.keys(missing)}); head each column with its ask's name, " + how_to_map(matcher.questions[0].key)
    )


def _settle_ids(
    rows: Rows, ids: IdColumns, spare: dict[int, str], matcher: Matcher, enrolled: Enrolled, owner: str
) -> None:
    """`spare` are the headers of the columns that hold no answers. Those that hold no ids either are reported."""
    if owner and not ids.ids:
        ids.ids = [("school", len(rows.columns))]
        rows.columns.append([owner] * len(rows.numbers))
    elif not matcher.id_header:
        complete_ids(rows, ids, list(spare), enrolled)
    _warn_unused(rows, [header for index, header in spare.items() if header and index not in rows.taken])
    if not ids.ids and not ids.name:
        raise NoAnswers(
            f"{rows.file}: no column says whose answers these are; head the column of student ids `id` "
            f"(the columns are {listed(map(quoted, rows.headers))})"
        )


def _warn_unused(rows: Rows, headers: Sequence[str]) -> None:
    rows.warnings += [f"{rows.file}: the column {quoted(header)} matches no ask and was not used" for header in headers]
