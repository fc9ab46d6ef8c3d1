"""The answer columns of a wide table, with what Canvas, Moodle and the Forms products add taken off."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence

from grader.classroom.messages import listed, quoted
from grader.classroom.submissions.columns import AnswerColumn
from grader.classroom.submissions.layouts import CANVAS_QUESTION
from grader.classroom.submissions.matching import Matcher
from grader.classroom.submissions.rows import Rows, is_ask
from grader.classroom.submissions.sheets import read_sheet, with_line_breaks

# Headers, as `plain` gives them, that exports add and that hold no answer.
_BOOKKEEPING = re.compile(
    r"section(?:s|sisids?|ids?|names)?|rootaccount|integrationid|institution|department|groups?|marker"
    r"|started(?:on)?|starttime|duration|timetaken|elapsedtime|lastmodified(?:time|grade)|status"
    r"|(?:total|overall)?score|totalpoints|pointspossible|earnedpoints|(?:maximum)?grade\d*|gradecanbechanged|scale"
    r"|allowsubmissionsfrom|duedate|cutoffdate"
    r"|n(?:umberof)?(?:in)?correct|noresponse|itemid|itemtype|(?:quiz)?feedback(?:comments)?|rightanswer\w*"
)
_MARKING = re.compile(r" \[(?:Score|Feedback)\]$|^(?:Points|Feedback) - ", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:response|answer|question|q) ?#?(\d{1,4})\b[ .:)-]*(.*)", re.IGNORECASE)
_UNIT_OF = re.compile(r"units?|(.+?)[ _.:-]*[\[(]?units?[\])]?|units?[ _:-]+(?:of |for )?(.+)", re.IGNORECASE)
_MOODLE_NUMBERED = re.compile(r"(?:Question|Response) \S{1,16}")
CLOZE_START = re.compile(r"(part) 1:|([^\W\d]+)\s?1\s?:.*; ?\2\s?2\s?:", re.DOTALL)
_CANVAS_VARIABLES = re.compile(r"(?:\w+=>[^,]*,)*")
_SAMPLE = 50


def answer_columns(rows: Rows, matcher: Matcher) -> list[AnswerColumn]:
    """Every column that may hold answers, with cells that hold several split into a column each."""
    words = rows.words
    if "ncorrect" in words and any(map(CANVAS_QUESTION.match, rows.headers)):
        columns = list(_canvas_classic(rows))
    elif "itemtype" in words:
        columns = list(_canvas_new_quizzes(rows))
    elif "onlinetext" in words:
        return _online_text(rows, words.index("onlinetext"), matcher)
    else:
        columns = [part for column in _plain_columns(rows, matcher) for part in _cloze_parts(column)]
    return [
        part
        for column in columns
        for part in (_from_sheets(column, rows, matcher) if _holds_sheets(column, matcher) else [column])
    ]


def doubt_versions(rows: Rows, asks: Sequence[Sequence[AnswerColumn]]) -> None:
    """Reports the questions that a quiz worded differently for some students. Each ask may have several columns."""
    varied: dict[str, set[int]] = {}
    for columns in asks:
        seen = [
            (number, column.shown[at])
            for column in columns
            if column.shown
            for at, number in enumerate(rows.numbers)
            if column.cells[at] and column.shown[at] not in ("", "-")
        ]
        # Choices may be shuffled, so the order of the words does not count.
        if len({tuple(sorted(re.findall(r"-?\w+", text))) for text in {text for _, text in seen}}) > 1:
            varied.setdefault(columns[0].header.partition(" part ")[0], set()).update(number for number, _ in seen)
    if varied:
        rows.warnings.append(
            f"{rows.file}: the question's text differs between students for {listed(map(quoted, varied))}; "
            "answers are marked against the assignment's numbers, so if the quiz drew its own these marks are WRONG"
        )
        rows.doubt(set().union(*varied.values()), "the quiz may have shown this student other numbers")


def _online_text(rows: Rows, index: int, matcher: Matcher) -> list[AnswerColumn]:
    """Moodle strips the tags from a worksheet's cells, and line breaks and superscripts go with them."""
    texts = _as_text(rows.columns[index])
    mended = [with_line_breaks(text, matcher) for text in texts]
    rows.doubt(
        (number for number, text, lines in zip(rows.numbers, texts, mended, strict=True) if text != lines),
        "the worksheet ran the typed lines together; give Moodle's zip of submissions as well",
    )
    return _from_sheets(AnswerColumn(rows.headers[index], "", mended), rows, matcher)


def unguarded(cells: Sequence[str]) -> Sequence[str]:
    """Without the apostrophe that keeps a spreadsheet from taking `-460` for a formula."""
    if "'" not in "".join(cells):
        return cells
    return [cell[1:] if re.match(r"'[-+=@]", cell) else cell for cell in cells]


def _plain_columns(rows: Rows, matcher: Matcher) -> list[AnswerColumn]:
    words, columns = rows.words, dict[int, AnswerColumn]()
    for index, header in enumerate(rows.headers):
        english = rows.english[index]
        added = _BOOKKEEPING.fullmatch(words[index]) or _MARKING.search(english)
        if index in rows.taken or (added and not is_ask(header, matcher)) or not (header or any(rows.columns[index])):
            continue
        column = AnswerColumn(header or f"column {index + 1}", header, unguarded(rows.columns[index]), index=index)
        if "completed" in words and _MOODLE_NUMBERED.fullmatch(english):
            # A teacher may number Moodle's questions `1a` or `ii`, and they come in the quiz's order.
            column.number = index
        elif (numbered := _NUMBERED.fullmatch(english)) and not matcher.claim(header.split()[0].rstrip(":")):
            column.number, column.title = int(numbered[1]), numbered[2] or header
        elif words[index] in ("answer", "response") and len(matcher.questions) == 1:
            column.number = 1
        columns[index] = column
    _attach_units(columns, matcher)
    _attach_moodle_questions(columns, words)
    return list(columns.values())


def _attach_units(columns: dict[int, AnswerColumn], matcher: Matcher) -> None:
    """`By unit` belongs to By, and a bare `unit` to the column on its left."""
    for index, column in list(columns.items()):
        unit_of = _UNIT_OF.fullmatch(column.header[:200])
        if not unit_of or matcher.is_name(column.header):
            continue
        if name := unit_of[1] or unit_of[2]:
            owners = [other for other in columns.values() if other is not column and _same_ask(other, name, matcher)]
            if not matcher.is_name(name) and len(name.split()) > 2 and all(o.header != name for o in owners):
                continue  # A question that ends "... with units".
        else:
            owners = [columns[index - 1]] if index - 1 in columns else []
        for owner in owners:
            owner.units = column.cells
            owner.title = re.sub(r"[ _.:-]+value$", "", owner.title, flags=re.IGNORECASE)
        if owners:
            del columns[index]


def _same_ask(column: AnswerColumn, name: str, matcher: Matcher) -> bool:
    if re.fullmatch(rf"{re.escape(name)}(?:[ _.:-]+[vV]alue)?", column.header):
        return True
    ours, theirs = matcher.claim(name), matcher.claim(column.title)
    return bool(ours and theirs and ours.asks == theirs.asks)


def _attach_moodle_questions(columns: dict[int, AnswerColumn], words: list[str]) -> None:
    """Moodle's `Question 2` holds the text of the question that `Response 2` answers."""
    for index, column in list(columns.items()):
        if not words[index].startswith(("response", "answer")) or column.number is None:
            continue
        column.cells = ["" if cell == "-" else cell for cell in column.cells]
        question = re.sub("^response|^answer", "question", words[index])
        # `1.11` and `11.1` are one word, so the nearest is taken.
        if asked := sorted((other for other in columns if words[other] == question), key=lambda at: abs(at - index)):
            # Random versions of a question differ in their numbers, and share the words before them.
            column.shown = columns.pop(asked[0]).cells
            column.title = os.path.commonprefix(list(set(column.shown) - {"", "-"})) or column.title  # noqa: RUF071


def cloze_separator(word: str) -> re.Pattern[str]:
    return re.compile(rf"(?:^|; ?){word} ?(\d{{1,3}}) ?: ?")


def _cloze_parts(column: AnswerColumn) -> list[AnswerColumn]:
    """A Moodle cloze cell is `part 1: 460; part 2: 1.01`, with its language's word for a part."""
    start = None if column.number is None else next(filter(None, map(CLOZE_START.match, column.cells)), None)
    if not start:
        return [column]
    between = cloze_separator(start[1] or start[2])
    pieces = [between.split(cell.replace("\xa0", " ")) for cell in column.cells]
    counts = [len(row) // 2 for row in pieces if len(row) > 1]
    # One student can type `part 1:` or `; part 9:`, but only the question puts it in most cells.
    if 2 * len(counts) <= sum(map(bool, column.cells)):
        return [column]
    count = max(set(counts), key=counts.count)
    parts = [
        [part.strip() for part in row[2::2]] if len(row) // 2 == count else [cell] * count
        for row, cell in zip(pieces, column.cells, strict=True)
    ]
    return [
        AnswerColumn(f"{column.header} part {part}", "", cells, column.number, shown=column.shown)
        for part, cells in enumerate(zip(*parts, strict=True), 1)
    ]


def canvas_pieces(cell: str) -> list[str]:
    """What was typed into each blank."""
    return [piece.replace("\\,", ",").strip() for piece in re.split(r"(?<!\\),", cell)]


def which_of(pieces: Sequence[str]) -> str:
    """Stands for an answer that is one of these. It cannot be read, so it goes to a person."""
    return f"which of: {' | '.join(pieces)}?"


def _canvas_classic(rows: Rows) -> Iterator[AnswerColumn]:
    for index, header in enumerate(rows.headers):
        if index in rows.taken or not (question := CANVAS_QUESTION.fullmatch(header)):
            continue
        # A formula question puts its variables before the answer.
        whole = unguarded(rows.columns[index])
        cells = [_CANVAS_VARIABLES.sub("", cell, count=1) for cell in whole]
        shown = [f"{question[1]} {cell.removesuffix(answer)}" for cell, answer in zip(whole, cells, strict=True)]
        blanks = list(dict.fromkeys(re.findall(r"\[([\w.-]+)\]", question[1])))
        pieces = list(map(canvas_pieces, cells))
        if len(blanks) > 1 and 2 * sum(len(row) == len(blanks) for row in pieces) >= sum(map(bool, cells)):
            yield from _canvas_blanks(rows, index, blanks, pieces)
        else:
            yield AnswerColumn(header, question[1], [cell.replace("\\,", ",") for cell in cells], index, shown=shown)


def _canvas_blanks(rows: Rows, index: int, blanks: list[str], pieces: list[list[str]]) -> Iterator[AnswerColumn]:
    """Where a piece is missing nobody can tell which, so each blank gets them all and goes to a person."""
    count, header = len(blanks), rows.headers[index]
    odd = [at for at, row in enumerate(pieces) if len(row) != count and any(row)]
    rows.warn((rows.numbers[at] for at in odd), f"{quoted(header)} does not hold one answer for each of {count} blanks")
    for at, row in enumerate(pieces):
        if len(row) != count:
            pieces[at] = [which_of(row) if any(row) else ""] * count
    for place, blank in enumerate(blanks):
        yield AnswerColumn(f"{header.partition(':')[0]}: [{blank}]", blank, [row[place] for row in pieces], index)


def _canvas_new_quizzes(rows: Rows) -> Iterator[AnswerColumn]:
    for index, word in enumerate(rows.words[:-1], 1):
        if word == "itemtype":
            kinds, cells = rows.columns[index - 1], unguarded(rows.columns[index])
            is_html = "essay" in map(str.casefold, kinds) or any(cell.startswith("<p") for cell in cells)
            yield AnswerColumn(rows.headers[index], rows.headers[index], _as_text(cells) if is_html else cells, index)


def _as_text(cells: Sequence[str]) -> list[str]:
    from grader.classroom.submissions.markup import html_text

    return list(map(html_text, cells))


def _holds_sheets(column: AnswerColumn, matcher: Matcher) -> bool:
    """Whether this is one box into which students typed all their `name = value` lines."""
    sample = [cell for cell in column.cells[:_SAMPLE] if cell]
    several = sum(len(read_sheet(cell, matcher).answers) > 1 for cell in sample if "=" in cell or ":" in cell)
    return 2 * several > len(sample)


def _from_sheets(column: AnswerColumn, rows: Rows, matcher: Matcher) -> list[AnswerColumn]:
    sheets = [read_sheet(cell, matcher) for cell in column.cells]
    for number, sheet in zip(rows.numbers, sheets, strict=True):
        for problem in sheet.problems():
            rows.warn([number], problem)
    return [
        AnswerColumn(f"{column.header}: {question.key}", question.key, [sheet.answers.get(ask, "") for sheet in sheets])
        for ask, question in enumerate(matcher.questions)
        if any(ask in sheet.answers for sheet in sheets)
    ]
