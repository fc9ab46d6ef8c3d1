"""The file that carries scores back into the LMS whose export is the roster.

Students with no result are left out, because an empty cell erases a grade. One who has a result in some columns keeps,
in the others, what the export has.
"""

from __future__ import annotations

import csv
import html
import io
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from grader.classroom.messages import listed, quoted
from grader.classroom.people.identities import is_address, plain, tidy
from grader.classroom.people.roster import Export, Roster, Student, System
from grader.classroom.tables.table import inert
from grader.classroom.tables.translations import ACTIVITY, COURSE_TOTAL, IN_POINTS, NO, english
from grader.errors import GraderError, suggest
from grader.language.variants import normal_id

# How each system heads a grade item, with its `title` and perhaps its `points`.
_ITEMS: dict[System, str] = {
    "canvas": r"(?P<title>.+) \(\d+\)",
    "moodle": rf"(?!{COURSE_TOTAL})(?:(?:{ACTIVITY}) ?: )?(?P<title>.+) \((?:{IN_POINTS})\)",
    "moodle worksheet": r"(?P<title>Grade)",
    "brightspace": r"(?P<title>.+) Points Grade(?: <(?:.*MaxPoints:(?P<points>[\d.,]+))?.*>)?",
    "blackboard": r"(?P<title>.+) \[Total Pts: (?P<points>[\d.,]+) ?(?P<display>[^\]]*)\] ?\|\d+",
}
_BLACKBOARD_FEEDBACK = ("gradingnotes", "notesformat", "feedbacktolearner", "feedbackformat")


class Upload(NamedTuple):
    name: str
    content: bytes
    warnings: list[str]


@dataclass(frozen=True)
class _Item:
    """A grade column. `index` is None for one that the upload creates, and `points` where the export is silent.

    `display` is how Blackboard shows it.
    """

    header: str
    title: str
    index: int | None = None
    points: float | None = None
    display: str = ""


class Column(NamedTuple):
    """One assignment. `results` holds a score and feedback by roster id, and `header` is the column that it names."""

    results: Mapping[str, tuple[float, str]]
    max_score: float
    title: str
    header: str | None = None


class _Mark(NamedTuple):
    score: str
    feedback: str


class _Grades(NamedTuple):
    """`marks` are by roster id."""

    item: _Item
    marks: dict[str, _Mark]
    max_score: float

    def exported(self, student: Student) -> str:
        return "" if self.item.index is None else student.cells[self.item.index]

    def score(self, student: Student) -> str:
        return mark.score if (mark := self.marks.get(student.id)) else self.exported(student)

    def feedback(self, student: Student) -> str:
        return _as_html(mark.feedback) if (mark := self.marks.get(student.id)) else ""


@dataclass
class _Job:
    """`students` are those who have any result."""

    export: Export
    grades: list[_Grades]
    students: list[Student]
    warnings: list[str]

    @property
    def headers(self) -> list[str]:
        return [each.item.header for each in self.grades]

    def scores(self, student: Student) -> list[str]:
        return [each.score(student) for each in self.grades]

    def columns(self, *words: str) -> list[int]:
        """Those of these columns that the export has, in this order."""
        headers = [plain(english(header)) for header in self.export.headers]
        return [headers.index(word) for word in words if word in headers]


def gradebook_upload(roster: Roster, columns: Sequence[Column]) -> Upload | None:
    """None means that the roster is no LMS's export."""
    if (export := roster.export) is None:
        return None
    if export.system == "moodle worksheet" and columns[1:]:
        raise GraderError("a grading worksheet is for one assignment; give Moodle's gradebook export as the roster")
    warnings: list[str] = []
    grades = [
        _grades(roster, _choose_item(export, each.title, each.header, warnings), each, warnings) for each in columns
    ]
    headers = [each.item.header for each in grades]
    if twice := next((header for header in headers if headers.count(header) > 1), None):
        raise GraderError(f"two assignments would fill the column {quoted(twice)}; give each its `gradebook_column`")
    students = [student for student in roster.students if any(student.id in each.marks for each in grades)]
    rows = _WRITERS[export.system](_Job(export, grades, students, warnings))
    return Upload(*_saved(export, rows), warnings)


def _grades(roster: Roster, item: _Item, column: Column, warnings: list[str]) -> _Grades:
    scale, max_score = 1.0, column.max_score
    if item.points and max_score and abs(item.points - max_score) > 0.005:
        scale = item.points / max_score
        warnings.append(f"{quoted(item.title)} is out of {item.points:g}, so scores out of {max_score:g} were scaled")
    by_id = {normal_id(student_id): result for student_id, result in column.results.items()}
    marks = {
        student.id: _Mark(f"{result[0] * scale + 1e-9:.2f}", result[1])
        for student in roster.students
        if (result := by_id.get(normal_id(student.id)))
    }
    return _Grades(item, marks, max_score)


def _choose_item(export: Export, title: str, column: str | None, warnings: list[str]) -> _Item:
    items = _items(export)
    if export.system == "moodle worksheet" and items:
        return items[0]
    wanted = tidy(column or title)
    found = [item for item in items if wanted in (item.header, item.title)]
    found = found or [item for item in items if plain(wanted) in (plain(item.header), plain(item.title))]
    if not found and not column:
        # "HW1: Shafts" is the gradebook's "HW1", and the reverse.
        found = [item for item in items if _lead(wanted) == plain(item.title) or plain(wanted) == _lead(item.title)]
    if len(found) == 1:
        return found[0]
    headers = listed(quoted(item.header) for item in found or items) or "none"
    if found:
        raise GraderError(f"the gradebook has several columns for {quoted(wanted)}: {headers}; name one in full")
    if column:
        help = suggest(column, (item.title for item in items), f"its grade columns are {headers}")
        raise GraderError(f"the gradebook has no column {quoted(column)}; {help}")
    warnings.append(
        f"the gradebook has no column {quoted(title)}, so the upload makes a new one"
        + (", which Blackboard takes as text worth no points" if export.system == "blackboard" else "")
        + f"; to fill one that exists ({headers}), name it in the assignment"
    )
    return _Item(f"{wanted} Points Grade" if export.system == "brightspace" else wanted, wanted)


def _lead(title: str) -> str:
    return plain(re.split(r":| [-–—] |,", title)[0])


def _items(export: Export) -> list[_Item]:
    items = []
    for index, header in enumerate(export.headers):
        if found := re.fullmatch(_ITEMS[export.system], english(tidy(header))):
            points = export.points_row[index] if export.points_row else found.groupdict().get("points")
            items.append(
                _Item(header, found["title"], index, _number(points or ""), found.groupdict().get("display", ""))
            )
    return items


def _number(text: str) -> float | None:
    """The last point or comma is the decimal mark, unless three figures follow a comma."""
    number = re.fullmatch(r"(\d+(?:[.,]\d{3})*?)(?:\.(\d+)|,(\d\d?))?", text.strip())
    return float(f"{re.sub('[.,]', '', number[1])}.{number[2] or number[3] or 0}") if number else None


def _pick(cells: Sequence[str], columns: Sequence[int]) -> list[str]:
    return [cells[index] for index in columns]


def _as_html(feedback: str) -> str:
    return html.escape(feedback).replace("\n", "<br>")


def _canvas(job: _Job) -> list[list[str]]:
    """Canvas insists on its identity columns in order, and would make an assignment of any other column."""
    columns = job.columns("student", "lastname", "firstname", "id")
    if job.columns("sisloginid"):
        columns += job.columns("sisuserid", "sisloginid", "integrationid", "rootaccount")
    columns += job.columns("section")
    rows = [[*_pick(job.export.headers, columns), *job.headers]]
    points = [each.max_score if each.item.index is None else each.item.points for each in job.grades]
    if any(each is not None for each in points):
        rows.append(
            ["    Points Possible", *[""] * (len(columns) - 1), *("" if p is None else f"{p:.2f}" for p in points)]
        )
    for each in job.grades:
        if excused := [s.id for s in job.students if each.exported(s) == "EX" and s.id in each.marks]:
            for id in excused:
                del each.marks[id]
            job.warnings.append(
                f"excused in Canvas from {quoted(each.item.title)}, and left so: {listed(sorted(excused))}"
            )
    return rows + [[*_pick(student.cells, columns), *job.scores(student)] for student in job.students]


def _moodle(job: _Job) -> list[list[str]]:
    """One row that Moodle cannot place cancels the import, so the key is the column that most students have."""
    keys = job.columns("emailaddress", "idnumber", "username")
    if not keys and job.students:
        keys = [index for index, cell in enumerate(job.students[0].cells) if is_address(cell)]
    if not keys:
        raise GraderError("the Moodle export has no email address, ID number or username; export it again with one")
    key = max(keys, key=lambda index: sum(bool(student.cells[index].strip()) for student in job.students))
    if keyless := [student.id for student in job.students if not student.cells[key].strip()]:
        job.warnings.append(f"left out of the upload, having no {job.export.headers[key]}: {listed(keyless)}")
    rows = [[job.export.headers[key]], *([each.cells[key]] for each in job.students)]
    for grades in job.grades:
        item = grades.item
        job.warnings.append(
            f"the scores are out of {grades.max_score:g}; check that Moodle's {quoted(item.title)} is too"
        )
        rows[0] += [item.header, f"{item.title} feedback"]
        # An empty cell would erase the feedback that is there.
        exported = job.columns(plain(english(item.header).rpartition("(")[0] + "(Feedback)"))
        for row, student in zip(rows[1:], job.students, strict=True):
            row += [grades.score(student), grades.feedback(student) or "".join(_pick(student.cells, exported))]
    return [row for row in rows if row[0].strip()]


def _moodle_worksheet(job: _Job) -> list[list[str]]:
    """All else goes back unchanged, and feedback that is there stays unless there is new feedback."""
    grade, comments = job.columns("grade"), job.columns("feedbackcomments")
    if not grade or job.columns("scale"):
        raise GraderError("this Moodle worksheet is not graded in points; set the assignment's grade type to Point")
    locked = [
        quoted(student.id)
        for index in job.columns("gradecanbechanged")
        for student in job.students
        if plain(student.cells[index]) in NO
    ]
    if locked:
        job.warnings.append(
            "Moodle will skip these grades, which are locked or overridden in its gradebook, unless you free them "
            f"there first: {listed(locked)}"
        )
    rows, (grades,) = [list(job.export.headers)], job.grades
    for student in job.students:
        row = list(student.cells)
        row[grade[0]] = grades.score(student)
        if comments and grades.feedback(student):
            row[comments[0]] = grades.feedback(student)
        rows.append(row)
    return rows


def _brightspace(job: _Job) -> list[list[str]]:
    keys = job.columns("orgdefinedid", "username")
    header = [*_pick(job.export.headers, keys), *job.headers, "End-of-Line Indicator"]
    return [header] + [[*_pick(student.cells, keys), *job.scores(student), "#"] for student in job.students]


def _blackboard(job: _Job) -> list[list[str]]:
    """Feedback goes only with a download that had it, whose grading notes can then be kept."""
    columns, feedback = job.columns("lastname", "firstname", "username"), job.columns(*_BLACKBOARD_FEEDBACK)
    rows = [_pick(cells, columns) for cells in (job.export.headers, *(student.cells for student in job.students))]
    for grades in job.grades:
        item = grades.item
        own = feedback if len(feedback) == len(_BLACKBOARD_FEEDBACK) and item.index == feedback[0] - 1 else []
        # Blackboard takes a grade in the form in which the column is shown, and 2 points are not 2 %.
        if item.display not in ("", "Score", "Points") and (item.display, item.points) != ("Percentage", 100):
            job.warnings.append(
                f"{quoted(item.title)} is shown as {quoted(item.display)}, so Blackboard may not take these scores as "
                "points; set the column's primary display to Score, download the grades again, and grade with that file"
            )
        rows[0] += [item.header, *_pick(job.export.headers, own)]
        for row, student in zip(rows[1:], job.students, strict=True):
            notes = _pick(student.cells, own)
            if notes and grades.feedback(student):
                notes[2:] = [grades.feedback(student), "SMART_TEXT"]
            row += [grades.score(student), *notes]
    return rows


_WRITERS: dict[System, Callable[[_Job], list[list[str]]]] = {
    "canvas": _canvas,
    "moodle": _moodle,
    "moodle worksheet": _moodle_worksheet,
    "brightspace": _brightspace,
    "blackboard": _blackboard,
}


def _saved(export: Export, rows: list[list[str]]) -> tuple[str, bytes]:
    """Blackboard is answered in the separator and encoding that it used, and the rest in UTF-8 with commas."""
    is_blackboard = export.system == "blackboard"
    tabs = is_blackboard and export.separator == "\t"
    text = io.StringIO()
    quoting: Literal[0, 1] = csv.QUOTE_ALL if is_blackboard else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter="\t" if tabs else ",", quoting=quoting).writerows(map(inert, row) for row in rows)
    mark = "\ufeff" if is_blackboard or export.system == "moodle worksheet" else ""
    content = (mark + text.getvalue()).encode("utf-16-le" if is_blackboard and export.is_utf16 else "utf-8")
    return f"{export.system.replace(' ', '-')}-upload.{'xls' if tabs else 'csv'}", content
