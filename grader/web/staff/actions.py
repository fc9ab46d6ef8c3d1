"""What staff change. Each function takes a posted form, and raises a `GraderError` that says why nothing changed."""

from __future__ import annotations

from datetime import datetime

from grader.classroom.messages import quoted
from grader.classroom.results.overrides_file import read_score
from grader.classroom.scoring.rulings import gist
from grader.classroom.submissions.records import Decision
from grader.errors import GraderError
from grader.language.variants import normal_id
from grader.web.links import write_links
from grader.web.staff.history import entry
from grader.web.staff.pages import answers_seen
from grader.web.staff.review import to_settle
from grader.web.staff.visit import Visit, whole_number

_MAX_COMMENT = 1000
_MAX_NAME = 80
_MAX_ASSISTANTS = 100


def checked_comment(visit: Visit) -> str:
    if len(comment := visit.form.get("comment", "")) > _MAX_COMMENT:
        raise GraderError(f"a comment may have {_MAX_COMMENT} characters, and this has {len(comment)}")
    return comment


def _refuse_if_overtaken(visit: Visit, kind: str, key: str = "") -> None:
    """By a colleague, since the form was shown. What adds up is overtaken by one's own second click too."""
    if (seen := whole_number(visit.form.get("seen", ""))) is None:
        return
    subject, me = (kind, normal_id(visit.student.id), key), visit.person.name or visit.person.id
    for each in reversed(visit.service.database.decisions(visit.service.section, seen)):
        if (each.kind, normal_id(each.student), each.key) == subject and (each.by != me or kind == "attempts"):
            raise GraderError(
                f"{each.by} got there first: {entry(visit, each).words}. Send it again if you still want it"
            )


def override(visit: Visit) -> None:
    service, student, key = visit.service, visit.student, visit.form.get("ask", "")
    assignment = service.assignment
    item = assignment.item(key) if key else None
    _refuse_if_overtaken(visit, "override", item.full_name if item else "")
    if "withdraw" in visit.form:
        service.override(visit.person, visit.now, student, key, None)
        return
    if visit.form.get("answers") not in (None, answers_seen(service.result(student), key)):
        raise GraderError("the student has answered again since. Send it again if you still want it")
    score = read_score(visit.form.get("score", ""), item.points if item else assignment.max_score)
    service.override(visit.person, visit.now, student, key, score, checked_comment(visit))


def settle(visit: Visit) -> None:
    """With points it is an override too."""
    service, comment = visit.service_of(visit.form.get("assignment", "")), checked_comment(visit)
    if not (items := to_settle(service.class_result()).get(visit.form.get("item", ""))):
        raise GraderError("that is no longer on the list: it is settled already, or the student has answered again")
    item, score = items[0], visit.form.get("score", "")
    with service.database.transaction():
        if score:
            if not (student := visit.enrolled(item.student)):
                raise GraderError("points can be set only for a student on the roster")
            points = read_score(score, service.assignment.item(item.key).points)
            service.override(visit.person, visit.now, student, item.key, points, comment)
        service.decide(visit.person, visit.now, "review", item.student, item.key, gist(item), "" if score else comment)


def extension(visit: Visit) -> None:
    _refuse_if_overtaken(visit, "extension")
    text = visit.form.get("due", "")
    try:
        due = None if "withdraw" in visit.form else datetime.fromisoformat(text)
    except ValueError:
        raise GraderError(f"{quoted(text)} is not a date and time, such as 2026-09-14 23:59") from None
    if due and ":" not in text:
        due = due.replace(hour=23, minute=59, second=59)
    if due and not 2000 <= due.year <= visit.now.year + 10:
        raise GraderError(f"check the year, {due.year}")
    visit.service.extend(visit.person, visit.now, visit.student, due, checked_comment(visit) if due else "")


def attempts(visit: Visit) -> None:
    count, problem = whole_number(visit.form.get("count", "")) or 0, visit.form.get("problem", "")
    _refuse_if_overtaken(visit, "attempts", problem)
    visit.service.add_attempts(visit.person, visit.now, visit.student, count, problem, checked_comment(visit))


def replace_link(visit: Visit) -> None:
    server, student = visit.server, visit.student
    if not any(each.id == student.id for each in server.students.values()):
        raise GraderError("this student has no personal link")
    with server.database.transaction():
        server.database.replace_token(student.id)
        server.database.decide(Decision("link", student.id, "", True, "", visit.person.id, visit.now))
    server.link_students()
    server.warn(write_links(server, visit.url)[1])


def replace_own_link(visit: Visit) -> None:
    """Leads on to the new one."""
    database = visit.server.database
    with database.transaction():
        database.decide(Decision("link", "", "", True, "", visit.person.id, visit.now))
        database.replace_instructor_token()
    visit.home = f"{visit.home.rpartition('/')[0]}/{database.instructor_token}"


def _set_assistant(visit: Visit, name: str, has_link: bool) -> None:
    database = visit.server.database
    with database.transaction():
        database.set_assistant(name, has_link)
        database.decide(Decision("assistant", "", name, has_link or None, "", visit.person.id, visit.now))
    visit.server.assistants = database.assistants


def add_assistant(visit: Visit) -> None:
    name, names = " ".join(visit.form.get("name", "").split()), visit.server.assistants.values()
    if not (0 < len(name) <= _MAX_NAME and name.isprintable()):
        raise GraderError(f"give the assistant's name, in at most {_MAX_NAME} letters")
    if name.casefold() in map(str.casefold, (visit.person.id, *names)):
        raise GraderError(f"{quoted(name)} has a link already; revoke it first, or give a name that tells them apart")
    if len(names) >= _MAX_ASSISTANTS:
        raise GraderError(f"there may be {_MAX_ASSISTANTS} assistants; revoke a link first")
    _set_assistant(visit, name, True)


def revoke(visit: Visit) -> None:
    if (name := visit.form.get("name", "")) not in visit.server.assistants.values():
        raise GraderError(f"{quoted(name)} has no link")
    _set_assistant(visit, name, False)
