"""Goes through files, folders and zips, and reads each file as a class's table or as one student's work."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from grader.classroom.people.identities import Identity, Participant, identity_kind
from grader.classroom.submissions.matching import Matcher
from grader.classroom.submissions.moodle import join_worksheet
from grader.classroom.submissions.owners import Enrolled, FileOwner, find_owners, lms_owner
from grader.classroom.submissions.records import Attempt, Match, Submissions
from grader.classroom.submissions.rows import is_transposed
from grader.classroom.submissions.sheets import Sheet, as_sheet_lines, first_answer_line, read_sheet, split_sheets
from grader.classroom.submissions.table import NoAnswers, read_tables
from grader.classroom.tables.sources import LIMIT_MB, Opener
from grader.classroom.tables.table import Table, read_delimited
from grader.errors import GraderError
from grader.files import decode, read_bytes

SQLITE = b"SQLite format 3\0"
OWN_PAGE = '<meta name="generator" content="stress-grader">'
"""In the head of a handout, which lies beside the answers and whose givens could be taken for some."""

_SYSTEM_FILE = re.compile(r"(?:^|/)(?:\.[^/.]|~\$|__MACOSX(?:/|$)|Thumbs\.db$|desktop\.ini$)")
_HTML = re.compile(r"\s*<(?:!doctype html|html|head|body|div|p)\b", re.IGNORECASE)
_DEEPEST_ZIP = 3
_LONGEST_PAGE = 5_000_000
_LONGEST_SHEET = 100_000
# Stands for the id in a table that has none, until the file's name supplies it.
_NO_OWNER = "\0"


def file_and_class(path: Path) -> tuple[Path, str]:
    """`course.sqlite:2` is the class that an LMS's course has in that database."""
    named = re.fullmatch(r"(.+):(\d+)", str(path))
    return (Path(named[1]), named[2]) if named and not path.exists() else (path, "")


@dataclass
class _Work:
    """One student's file. `path` is inside the folder or zip, and `place` is for messages."""

    path: str
    place: str
    sheet: Sheet


@dataclass
class FileReader:
    matcher: Matcher
    decimal_comma: bool
    enrolled: Enrolled
    participants: Sequence[Participant]
    found: Submissions = field(default_factory=Submissions)
    _works: list[_Work] = field(default_factory=list)

    def read(self, path: Path) -> None:
        path, cohort = file_and_class(path)
        if cohort:
            self._read_database(str(path), read_bytes(path, LIMIT_MB, "database"), cohort)
        elif path.is_dir():
            self._read_folder(path)
        else:
            data = read_bytes(path, LIMIT_MB, "submissions file")
            self._read_file(
                _legible(f"{path.parent.name}/{path.name}".lstrip("/")), str(path), data, Opener(self.decimal_comma), 0
            )

    def finish(self) -> Submissions:
        """Joins each student's files into one attempt."""
        students: dict[tuple[FileOwner, str], list[_Work]] = defaultdict(list)
        owners = find_owners([work.path for work in self._works], self.enrolled)
        for work, owner in zip(self._works, owners, strict=True):
            students[owner, "" if owner.is_certain else work.sheet.id].append(work)
        from_files = [self._attempt(owner, works) for (owner, _), works in students.items()]
        self.found.attempts = join_worksheet(self.found, from_files, self.participants)
        answered = {ask for work in self._works for ask in work.sheet.answers}
        for ask, question in enumerate(self.matcher.questions):
            if ask in answered:
                self.found.mapping.append(Match("students' files", f"{question.name} =", question.key, "by name"))
            elif self._works:
                self.found.warnings.append(f"no student's file names `{question.key}`, so it is marked blank")
        return self.found

    def _read_folder(self, folder: Path) -> None:
        opener = Opener(self.decimal_comma)
        for parent, folders, names in os.walk(folder, onerror=self._warn_unlisted):
            folders[:] = sorted(name for name in folders if not _SYSTEM_FILE.match(name))
            links = [name for name in folders if Path(parent, name).is_symlink()]
            for path in (Path(parent, name) for name in sorted(names + links) if not _SYSTEM_FILE.match(name)):
                inside = _legible(f"{folder.absolute().name}/{path.relative_to(folder).as_posix()}")
                try:
                    if path.is_symlink() or not path.is_file():
                        raise GraderError(f"{path}: not read, as it is a link or not an ordinary file")
                    data = read_bytes(path, LIMIT_MB, "submissions file")
                except GraderError as error:
                    self._pass_over(inside, str(path), str(error))
                else:
                    self._read_member(inside, str(path), data, opener, 1)

    def _warn_unlisted(self, error: OSError) -> None:
        self.found.warnings.append(f"{error.filename}: cannot read this folder: {error.strerror}")

    def _read_member(self, path: str, place: str, data: bytes, opener: Opener, depth: int) -> None:
        """One bad file among many costs only itself."""
        try:
            self._read_file(path, place, data, opener, depth)
        except GraderError as error:
            self._pass_over(path, place, str(error))

    def _pass_over(self, path: str, place: str, reason: str) -> None:
        self.found.warnings.append(reason)
        if lms_owner(path):
            self._works.append(_Work(path, place, Sheet()))

    def _read_file(self, path: str, place: str, data: bytes, opener: Opener, depth: int) -> None:
        """A file's kind is told by its content, whatever its name."""
        if data.startswith(SQLITE):
            self._read_database(place, data)
            return
        content = opener.open(place, data)
        if isinstance(content, str):
            self._read_text(path, place, content, depth)
        elif isinstance(content, list):
            self._read_tables(path, place, content, depth)
        elif depth >= _DEEPEST_ZIP:
            raise GraderError(f"{place}: not read, as zips are packed inside each other {depth} deep")
        else:
            for name, reason in content.damaged.items():
                self._pass_over(f"{path}/{name}", f"{place}/{name}", f"{place}/{name}: not read: {reason}")
            for name, member in content.members.items():
                if not _SYSTEM_FILE.search(name):
                    self._read_member(f"{path}/{name}", f"{place}/{name}", member, opener, depth + 1)

    def _read_database(self, place: str, data: bytes, cohort: str = "") -> None:
        from grader.classroom.submissions.stored import read_database

        self.found.add(read_database(place, data, self.matcher.questions, cohort))

    def _read_text(self, path: str, place: str, text: str, depth: int) -> None:
        if OWN_PAGE in text[:1000]:
            if not depth or lms_owner(path):
                raise GraderError(f"{place}: not used, as it is a page that stress-grader wrote and holds no answers")
            return
        if _HTML.match(text[:1000]) and len(text) <= _LONGEST_PAGE:
            from grader.classroom.submissions.markup import html_text

            # Canvas heads a text entry with the assignment's title and the student's name.
            text = html_text(re.sub(r"(?<=<body>)\s*<h1>[^<>]*</h1>", "", text, count=1))
        # A tab may follow an ask's name on a sheet, and does so in a transposed table.
        if not self._is_sheet(text) or (not depth and "\t" in text and self._is_transposed(place, text)):
            self._read_tables(path, place, [read_delimited(place, text, identity_kind)], depth)
        elif len(text) > _LONGEST_SHEET:
            raise GraderError(f"{place}: this answer sheet is over the limit of {_LONGEST_SHEET:,} characters")
        else:
            self._works += [
                _Work(path, place, read_sheet(own, self.matcher)) for own in split_sheets(text, self.matcher)
            ]

    def _is_transposed(self, place: str, text: str) -> bool:
        return is_transposed(read_delimited(place, text, identity_kind), self.matcher)

    def _is_sheet(self, text: str) -> bool:
        """A table's cells can hold `By = 460` too, but only from its header on."""
        lines = text[:50_000].split("\n")[:500]
        for index, line in enumerate(lines):
            cells = re.split(r"[,;\t|]", line)
            if len(cells) > 1 and not line.startswith("#") and self._is_header(cells):
                return first_answer_line(lines[:index], self.matcher) is not None
        return first_answer_line(lines, self.matcher) is not None

    def _is_header(self, cells: list[str]) -> bool:
        names = [cell.strip('" ') for cell in cells[:50]]
        if re.search("[=:]", names[0]):
            return False
        return any(map(identity_kind, names)) or sum(bool(self.matcher.claim(n)) for n in names if "=" not in n) > 1

    def _read_tables(self, path: str, place: str, tables: list[Table], depth: int) -> None:
        if not tables:
            raise GraderError(f"{place}: this workbook is empty")
        lines = as_sheet_lines(tables[0].rows, self.matcher)
        if lines and (depth or not is_transposed(tables[0], self.matcher)):
            self._works.append(_Work(path, place, read_sheet(lines, self.matcher)))
            return
        try:
            found = read_tables(tables, self.matcher, self.enrolled, _NO_OWNER if depth else "")
        except NoAnswers:
            if depth and PurePosixPath(path).suffix.lower() not in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
                raise GraderError(f"{place}: not used, as no line names an ask in `name = value` form") from None
            raise
        unowned = [attempt for attempt in found.attempts if attempt.id == _NO_OWNER]
        if unowned and len({attempt.place for attempt in unowned}) > 1 and not lms_owner(path):
            raise GraderError(f"{place}: no column says whose answers these are; head the column of student ids `id`")
        if found.attempts and (unowned or (depth and lms_owner(path))):
            last = found.attempts[-1]
            sheet = Sheet(dict(enumerate(last.answers)), "" if unowned else last.id, last.name, last.fingerprint)
            self._works.append(_Work(path, place, sheet))
            self.found.warnings += found.warnings
            if len(found.attempts) > 1:
                self.found.warnings.append(f"{place}: one student's file holds several attempts; the last was used")
        else:
            self.found.add(found)

    def _attempt(self, owner: FileOwner, works: list[_Work]) -> Attempt:
        questions, whole = self.matcher.questions, Sheet()
        # By stem, so that `s001 (1).txt`, the later download, comes after `s001.txt`.
        for work in sorted(works, key=lambda work: PurePosixPath(work.path).stem):
            self.found.warnings += [f"{work.place}: {problem}" for problem in work.sheet.problems()]
            for ask, typed in work.sheet.answers.items():
                whole.answer(ask, typed, questions[ask].key)
            whole.id, whole.name = work.sheet.id or whole.id, work.sheet.name or whole.name
            whole.fingerprint = work.sheet.fingerprint or whole.fingerprint
        place = works[0].place if len(works) == 1 else f"{works[0].place} and {len(works) - 1} more"
        self.found.warnings += [f"{place}: {problem}" for problem in whole.problems()]
        answers = [whole.answers.get(ask, "") for ask in range(len(questions))]
        attempt = Attempt(whole.id or owner.id, answers, place, owner.name or whole.name, fingerprint=whole.fingerprint)
        if not owner.is_certain:
            return attempt
        typed_ids: tuple[Identity, ...] = (("typed", whole.id),) if whole.id else ()
        return replace(attempt, id=owner.id, id_kind=owner.kind, other_ids=typed_ids, late=owner.late)


def _legible(path: str) -> str:
    """A file's name may become a student's id, and a zip from Windows may have left it in an old code page."""
    return decode(os.fsencode(path))
