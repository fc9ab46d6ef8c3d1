"""What an assignment's scores rest on besides its problems, and what an edit of that does to work that is in.

The server keeps the terms that each attempt was made under.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from datetime import datetime

import numpy as np

from grader.classroom.course.assignment import Assignment
from grader.classroom.messages import listed, quoted
from grader.classroom.scoring.attempts import instant, is_late
from grader.classroom.scoring.enrolment import Enrolment, ReviewItem, Work
from grader.classroom.scoring.rulings import Rulings
from grader.classroom.submissions.records import Decision, Showing, Terms
from grader.errors import GraderError
from grader.language.problem import Ask, Problem
from grader.language.solution import solve
from grader.language.variants import normal_id


def terms_of(assignment: Assignment) -> Terms:
    deadline, rules = assignment.deadline, {"attempt": assignment.attempt, **asdict(assignment.policy)}
    return Terms(
        points={item.full_name: item.points for item in assignment.items},
        due=instant(deadline, None).isoformat() if deadline else None,
        extensions={id: instant(due, deadline).isoformat() for id, due in assignment.extensions.items()},
        late_penalty=assignment.late_penalty,
        rules=json.loads(json.dumps(rules)),
    )


def check_names(assignment: Assignment, served: Terms, showings: Sequence[Showing]) -> None:
    """Raises if an ask or a problem that was last `served` is here under another name, which would leave it blank."""
    new = [item for item in assignment.items if item.full_name not in served.points]
    editions, ids = {each.problem: each.edition for each in showings}, {each.id for each in assignment.problems}
    had = {name.rpartition(".")[0] for name in served.points}
    for id, _, name in (each.rpartition(".") for each in served.points if each not in assignment.names):
        for _, problem, ask, _ in new:
            could_be = problem.id == id if id in ids else problem.id not in had and ask.name == name
            if not (could_be and _is_same(editions[id].compile(problem.path.parent), name, problem, ask)):
                continue
            old, now, cure = (name, ask.name, "put its name back")
            if id not in ids:
                old, now, cure = (id, problem.id, f'put `id "{id}"` on its `problem` line')
            raise GraderError(
                f"{problem.path}: {quoted(now)} seems to be {quoted(old)} renamed, and students' work is kept under "
                f"that name; {cure}. To start it afresh, serve the assignment once with neither"
            )


def _is_same(before: Problem, name: str, after: Problem, ask: Ask) -> bool:
    """By its answer for the nominal givens, or within one problem by its prompt."""
    if before.id == after.id and ask.prompt and ask.prompt == before.asks[name].prompt:
        return True
    return bool(np.allclose(solve(before).answers[name], solve(after).answers[ask.name], rtol=1e-7, atol=0))


def report_terms(
    assignment: Assignment,
    worked_under: Sequence[tuple[Terms, Collection[str]]],
    decisions: Sequence[Decision],
    found: Enrolment,
) -> list[ReviewItem]:
    """Warns of each edit that bears on work from before it, and lists it for review."""
    concerned, now = defaultdict[str, dict[str, None]](dict), terms_of(assignment)
    # One whose work was all at a problem that is dropped has none left.
    everybody = [*found.works, *(Work(each.id, each.name, []) for each in found.absent)]
    for then, students in worked_under:
        if then != now:
            works = [each for each in everybody if normal_id(each.id) in students]
            for edit, own in (*_marking(then, now, works), *_lateness(assignment, then, decisions, works)):
                concerned[edit] |= dict.fromkeys(quoted(each.id) for each in own)
    items = [
        ReviewItem("", "", "", f"since work was submitted, {edit} (this bears on {listed(who)})")
        for edit, who in concerned.items()
        if who
    ]
    found.warnings += [f"{assignment.path}: {each.reason}" for each in items]
    found.concerns += items
    return items


def _marking(then: Terms, now: Terms, works: Sequence[Work]) -> Iterator[tuple[str, Sequence[Work]]]:
    if then.points != now.points:
        yield _points(then.points, now.points), works
    for name, value in now.rules.items():
        if then.rules.get(name, value) != value:
            own = [each for each in works if name != "attempt" or each.attempts[1:]]
            yield f"`{name}` has changed from {json.dumps(then.rules[name])} to {json.dumps(value)}", own


def _points(then: Mapping[str, float], now: Mapping[str, float]) -> str:
    asks = {
        "no longer counted": [name for name in then if name not in now],
        "added, and blank until answered": [name for name in now if name not in then],
        "worth other points": [name for name in now if then.get(name, now[name]) != now[name]],
    }
    details = "; ".join(f"{what}: {listed(map(quoted, names))}" for what, names in asks.items() if names)
    return f"the points have changed, {sum(then.values()):g} in all before and {sum(now.values()):g} now; {details}"


def _lateness(
    assignment: Assignment, then: Terms, decisions: Sequence[Decision], works: Sequence[Work]
) -> Iterator[tuple[str, Sequence[Work]]]:
    """More time and a smaller penalty cost nobody anything."""
    if not (penalty := assignment.late_penalty) or not (deadline := assignment.deadline):
        return
    extensions = {id: datetime.fromisoformat(due) for id, due in then.extensions.items()}
    before = replace(assignment, deadline=datetime.fromisoformat(then.due) if then.due else None, extensions=extensions)
    rulings, newly, already = Rulings(before, decisions), list[Work](), list[Work]()
    for work in works:
        for attempt in (each for each in work.attempts if is_late(each, deadline)):
            (already if is_late(replace(attempt, due=None), rulings.due(work.id)) else newly).append(work)
    yield f"a date has moved, and what was on time is late; the due date is {deadline:%d %b %Y, %H:%M}", newly
    if penalty > then.late_penalty:
        yield f"the late penalty has gone from {100 * then.late_penalty:g} % to {100 * penalty:g} %", already
