"""The folder given as `--out`. Only what an earlier run wrote there, and nobody has edited since, is ever replaced."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from grader import __version__
from grader.classroom.course.assignment import Assignment
from grader.classroom.course.course import Course
from grader.classroom.course.scores import FORMAT
from grader.classroom.results import runs
from grader.classroom.results.as_json import json_pieces
from grader.classroom.results.as_tables import TABLES, as_csv, as_workbook
from grader.classroom.results.course_gradebook import upload_files
from grader.classroom.results.overrides_file import blank_overrides, read_overrides
from grader.classroom.results.own_pages import is_own_page, marked
from grader.classroom.results.replacement import Replacement, replacing
from grader.classroom.scoring.class_results import ClassResult
from grader.classroom.scoring.overrides import Override, find_students
from grader.errors import GraderError
from grader.files import as_bytes

_RUN, _RESULTS, _REPORT, _OVERRIDES = "run.json", "results.json", "report.html", "overrides.csv"


class Regrade(NamedTuple):
    """What differs from the last run: scores, and the files that the assignment is read from."""

    scores: list[runs.Change]
    files: list[Path]


class _Folder:
    def __init__(self, path: Path, submissions: Sequence[Path]) -> None:
        if path.exists() and not path.is_dir():
            raise GraderError(f"{path}: this is a file, and --out takes a folder; choose another name")
        if folder := next((each for each in submissions if path.resolve().is_relative_to(each.resolve())), None):
            raise GraderError(f"{path}: results here would be read as submissions; choose an --out outside {folder}")
        self.path, self._inputs = path, list(submissions)
        self._previous = runs.read_run(path / _RUN)

    def _record(self, run: runs.Run, replacement: Replacement) -> None:
        """If the computer stops halfway, the next run knows both the old files and the new as ours."""
        before = self._previous
        replacement.write(_RUN, before.model_copy(update={"pending": before.pending | run.files}).text(), first=True)
        replacement.write(_RUN, run.text())

    def _make_way(self, hashes: dict[str, str], replacement: Replacement) -> Iterator[str]:
        """For the files with these names and hashes. Gives a warning for each edited one that is set aside."""
        before, inputs = self._previous, {each.resolve() for each in self._inputs}
        spellings = {name.casefold(): self.path / name for name in hashes}
        for file in sorted([*self.path.glob("*"), *self.path.glob("feedback/*")]):
            name = file.relative_to(self.path).as_posix()
            # Most disks take `Scores.csv` for `scores.csv`.
            is_in_the_way = (new := spellings.get(name.casefold())) and new.exists() and new.samefile(file)
            is_recorded = name in before.files or name in before.pending
            if file.resolve() in inputs:
                if is_in_the_way:
                    raise GraderError(
                        f"{file}: this input would be replaced by a result; rename it, or choose another --out"
                    )
            elif not is_recorded and not self._is_unrecorded_page(file, name):
                if is_in_the_way:
                    raise GraderError(
                        f"{file}: this would be replaced, but no earlier run wrote it; move it, or choose another --out"
                    )
            elif is_recorded and not _is_one_of(
                file, before.files.get(name), before.pending.get(name), hashes.get(name)
            ):
                others = (file.with_stem(f"{file.stem}-edited-{number}") for number in count(1))
                replacement.rename(file, kept := next(other for other in others if not other.exists()))
                yield f"{file} had been edited, and is kept as {kept.name}; scores are set in {_OVERRIDES}"
            elif name not in hashes:
                replacement.remove(file)  # an old upload would carry old scores

    def _is_unrecorded_page(self, file: Path, name: str) -> bool:
        """The first release kept no hashes of its pages, which are known by their mark alone."""
        could_be = _REPORT not in self._previous.files and (name == _REPORT or "/" in name)
        return could_be and file.is_file() and is_own_page(file)


class CourseFolder(_Folder):
    """Has the tables of a whole course, and in it a `ResultsFolder` for each assignment."""

    def __init__(self, path: Path, course: Course, submissions: Sequence[Path]) -> None:
        super().__init__(path, submissions)
        if (path / _OVERRIDES).exists():
            raise GraderError(f"{path}: this holds one assignment's results; choose another --out for the course")
        self._inputs += filter(None, {each.roster_path for each in course.assignments.values()})

    def write(self, files: dict[str, bytes]) -> list[str]:
        """Gives warnings."""
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        with replacing(self.path) as replacement:
            for name, data in files.items():
                replacement.write(name, data)
            warnings = list(self._make_way(hashes, replacement))
            self._record(runs.Run(format=FORMAT, version=__version__, files=hashes), replacement)
        return warnings


class ResultsFolder(_Folder):
    """Open it before grading, for its `overrides`."""

    def __init__(self, path: Path, assignment: Assignment, submissions: Sequence[Path]) -> None:
        super().__init__(path, submissions)
        edited = [file for file in (path / _OVERRIDES, path / "overrides.xlsx") if file.exists()]
        overrides = [override for file in edited for override in read_overrides(file, assignment)]
        self.overrides: list[Override] = list(runs.with_judged(overrides, self._previous, path / _RESULTS))
        record = assignment.record_path if assignment.issue or assignment.printings else None
        self._inputs = [*assignment.files, *filter(None, [assignment.roster_path, record]), *submissions, *edited]
        self._hashes = runs.input_hashes(self._inputs)

    def write(self, result: ClassResult, pages: Iterable[tuple[str, str]], upload: bool = True) -> Regrade | None:
        """Replaces every file or none. Adds to the result's warnings, and says what changed if this is a regrade."""
        assignment, before = result.assignment, self._previous
        scores = {student.id: student.score for student in result.students}
        regrade = None
        if before.scores is not None:
            # By content alone, since a path depends on where the command is run.
            changed = [file for file in assignment.files if runs.file_hash(file) not in before.inputs.values()]
            regrade = Regrade(runs.changes(before.scores, scores), changed)
        hashes = {_RESULTS: ""}
        with replacing(self.path) as replacement:

            def write(name: str, content: str | bytes) -> None:
                hashes[name] = hashlib.sha256(data := as_bytes(content)).hexdigest()
                replacement.write(name, data)

            # What a spreadsheet may have open goes first, so that there is little to undo.
            for name, table in _tables(result, regrade, upload):
                write(name, table)
            for name, page in pages:
                write(name, marked(page))
            result.warnings += self._make_way(hashes, replacement)
            write(_RESULTS, b"".join(map(str.encode, json_pieces(result))))
            if not (self.path / _OVERRIDES).exists():
                replacement.write(_OVERRIDES, as_csv(blank_overrides(result)))
            students = find_students(assignment, self.overrides, result.students)
            run = runs.Run(
                format=FORMAT,
                version=__version__,
                fingerprint=assignment.fingerprint,
                inputs=self._hashes,
                files=hashes,
                overrides=[runs.decision(o, s) for o, s in zip(self.overrides, students, strict=True) if s],
                scores=scores,
            )
            self._record(run, replacement)
        return regrade


def _is_one_of(file: Path, *hashes: str | None) -> bool:
    return runs.file_hash(file) in filter(None, hashes)


def _tables(result: ClassResult, regrade: Regrade | None, upload: bool) -> Iterator[tuple[str, bytes]]:
    yield "results.xlsx", as_workbook({name: rows(result) for name, rows in TABLES.items()})
    yield from ((f"{name}.csv", as_csv(rows(result))) for name, rows in TABLES.items())
    if regrade:
        yield "changes.csv", as_csv([runs.Change._fields, *regrade.scores])
    if upload:
        files, warnings = upload_files([result])
        result.warnings += warnings
        yield from files.items()
