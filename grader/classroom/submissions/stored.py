"""The server's database, read as submissions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import closing

from grader.classroom.messages import listed, quoted
from grader.classroom.submissions.database import Database, Section, Stored, snapshot
from grader.classroom.submissions.members import cohorts, read_members, roster_of
from grader.classroom.submissions.records import Attempt, Match, Question, Submissions
from grader.errors import GraderError
from grader.language.variants import id_check


def read_database(place: str, data: bytes, questions: Sequence[Question], cohort: str = "") -> Submissions:
    """Gives the work of one class. A database of one assignment also serves for it within a course."""
    name = questions[0].assignment
    with closing(snapshot(place, data)) as database:
        names = database.fingerprints
        if not name and "" not in names and names:
            raise GraderError(
                f"{place}: this database holds a course; give the course's file, "
                f"or one of its assignments as in `course.toml:{next(iter(names))}`"
            )
        others = [each for each in cohorts(database) if each]
        advice = f"its other classes are read as {listed(f'`{place}:{each}`' for each in others)}"
        if cohort and cohort not in others:
            raise GraderError(f"{place}: this database has no class {cohort}" + f"; {advice}" * bool(others))
        found = stored_submissions(database, Section("" if "" in names else name, cohort), questions, place)
        if members := read_members(database, cohort):
            found.cohort, found.roster = cohort, roster_of(members)
        found.warnings += [f"{place}: this is the main class alone; {advice}"] * bool(others and not cohort)
        return found


def as_attempt(stored: Stored, names: Iterable[str], place: str = "", fingerprint: str = "") -> Attempt:
    """With the answers to the asks of these full names. The server drew by the id that it stored."""
    return Attempt(
        stored.id,
        [stored.answers.get(name, "") for name in names],
        place,
        submitted=stored.submitted,
        number=stored.number,
        fingerprint=fingerprint and fingerprint + id_check(fingerprint, stored.id),
        problem=stored.problem,
        versions=stored.versions,
    )


def stored_submissions(database: Database, section: Section, questions: Sequence[Question], place: str) -> Submissions:
    fingerprint, everything = database.fingerprints.get(section.assignment, ""), database.attempts(section)
    kind = "roster" if database.linked or any(each.kind == "roster" for each in everything) else "practice"
    graded = [each for each in everything if each.kind == kind]
    keys = {f"{question.problem}.{question.name}": question.key for question in questions}
    problems = {question.problem for question in questions}
    found = Submissions(
        [
            as_attempt(each, keys, f"{place} attempt {each.number}", fingerprint)
            for each in graded
            if not each.problem or each.problem in problems
        ],
        [Match(place, name, key, "by name") for name, key in keys.items()],
        decisions=database.decisions(section),
        showings=database.showings(section.assignment),
        terms=database.terms(section),
    )
    if left_out := len(everything) - len(graded):
        why = "are no student's" if kind == "roster" else "were made with fresh numbers"
        found.warnings.append(f"{place}: practice attempts that {why} are left out: {left_out}")
    stored = {name: None for each in graded for name in each.answers}
    if unused := [quoted(name) for name in stored if name not in keys]:
        found.warnings.append(f"{place}: the answers to {listed(unused)} are not used, as there is no such ask now")
    tried = {problem for each in graded for problem in ([each.problem] if each.problem else problems)}
    unasked = [each.key for each in questions if each.problem in tried and f"{each.problem}.{each.name}" not in stored]
    if unasked:
        found.warnings.append(
            f"{place}: the server never asked for {listed(map(quoted, unasked))}, so that is marked blank"
        )
    return found
