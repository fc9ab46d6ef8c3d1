"""Lines put in the order of a hand calculation, under headings, with symbols that cannot be confused."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from grader.report.worked.latex import upright, with_subscript
from grader.report.worked.terms import GIVEN, Line, Topic, all_needs, lines_in
from grader.symbols import is_word

_CALCULATION = Topic("calculation", "Calculation")
_RESULTS = Topic("results", "Results")


def _place_the_rest(lines: Sequence[Line]) -> None:
    """A line with no topic goes with all that it is made from, or else with what first uses it.

    So does a stated value that its own topic has no use for.
    """
    users: dict[Line, Line] = {}
    at_home = {need for line in lines for need in line.needs if need.topic == line.topic}
    for line in lines:
        if line.is_exact and line.topic is not GIVEN and line.ask is None and line not in at_home:
            line.topic = None
    for line in lines:
        sources = list(dict.fromkeys(need.topic for need in line.needs if need.topic not in (None, GIVEN)))
        is_outside = any(len(need.supposing) > len(line.supposing) for need in line.needs)
        if line.topic is None and not is_outside and (len(sources) == 1 or (sources and line.is_truth)):
            line.topic = sources[0] if len(sources) == 1 else max(line.needs, key=lines.index).topic
        for need in line.needs:
            users.setdefault(need, line)
    last = _RESULTS if any(line.topic not in (None, GIVEN) for line in lines) else _CALCULATION
    for line in reversed(lines):
        if line.topic is None:
            user = users.get(line)
            line.topic = user.topic if user and user.topic else last


def _workable(waiting: Sequence[Line], done: set[Line]) -> list[Line]:
    """Those of a topic's lines that can be read next, each after its needs."""
    found: dict[Line, None] = {}
    while True:
        count = len(found)
        for line in waiting:
            if line not in found and all(need in done or need in found for need in line.needs):
                found[line] = None
        if len(found) == count:
            return list(found)


def _can_wait(lines: Sequence[Line], earlier: Sequence[Line]) -> bool:
    """Work inside a `solve` or an `assuming` does not go before earlier work that has no need of it."""
    return len(lines[-1].supposing) > len(earlier[-1].supposing) and set(lines).isdisjoint(all_needs(*earlier))


def _lacking(lines: Sequence[Line], done: set[Line]) -> Line | None:
    """The one step of another topic that these wait for, if it can be taken here and save a second heading."""
    needs = list(dict.fromkeys(need for line in lines for need in line.needs if need not in done and need not in lines))
    is_ready = len(needs) == 1 and not needs[0].ask and done.issuperset(needs[0].needs)
    return needs[0] if is_ready and needs[0].supposing == lines[-1].supposing else None


def _next_part(waiting: Mapping[Topic, list[Line]], done: set[Line]) -> tuple[Topic, list[Line]]:
    partly: list[tuple[Topic, list[Line]]] = []
    for topic, lines in waiting.items():
        ready = _workable(lines, done)
        if len(ready) == len(lines) and not (partly and _can_wait(lines, waiting[partly[0][0]])):
            return topic, ready
        if ready:
            partly.append((topic, ready))
    return partly[0]


def outline(lines: Sequence[Line]) -> list[tuple[Topic, list[Line]]]:
    """A topic is finished in one go where it can be, and is taken up again where it must wait for another."""
    _place_the_rest(lines)
    waiting: dict[Topic, list[Line]] = defaultdict(list)
    for line in lines:
        waiting[line.topic or _RESULTS].append(line)
    if _RESULTS in waiting:
        waiting[_RESULTS] = waiting.pop(_RESULTS)  # to the back
    parts: list[tuple[Topic, list[Line]]] = []
    done: set[Line] = set()
    while waiting:
        topic, ready = _next_part(waiting, done)
        if len(ready) < len(waiting[topic]) and (lacking := _lacking(waiting[topic], done)):
            waiting[lacking.topic or _RESULTS].remove(lacking)
            waiting[topic].insert(0, lacking)
            lacking.topic, waiting = topic, {each: own for each, own in waiting.items() if own}
            continue
        parts.append((topic, ready))
        done.update(ready)
        waiting[topic] = [line for line in waiting[topic] if line not in done]
        if not waiting[topic]:
            del waiting[topic]
    return parts


def _subject(line: Line) -> object:
    return line.topic and line.topic.key


def _look(symbol: str) -> str:
    """The same for symbols that print alike."""
    return "".join(sorted(re.sub(r"\\text|[{}\s]", "", symbol), key=lambda letter: letter == "'"))


def tell_apart(lines: Sequence[Line]) -> None:
    """Like things reuse a symbol, each under its own heading, unless it is quoted elsewhere or is the author's."""
    named: dict[str, list[Line]] = defaultdict(list)
    sharing: dict[tuple[str, object], list[Line]] = defaultdict(list)
    for line in lines:
        line.symbol = upright(line.symbol)
        if line.name and not is_word(line.name):
            named[_look(line.symbol)].append(line)
        elif line.symbol and not (line.is_supposed or line.is_expression):
            sharing[_look(line.symbol), line.topic and line.topic.scope].append(line)
    quoted = {each for line in lines for each in lines_in(line.formula) if _subject(each) != _subject(line)}
    for (look, _), alike in sharing.items():
        rivals = [*alike, *named[look]]
        topics = [line.topic for line in rivals]
        apart = len(set(topics)) == len(topics) and GIVEN not in topics and quoted.isdisjoint(rivals)
        if len(rivals) > 1 and not apart:
            tags = [line.topic.tag if line.topic else "" for line in alike]
            for index, (line, tag) in enumerate(zip(alike, tags, strict=True), 1):
                # One of them may stay as it is, if the author has not taken the symbol.
                if tag or tags.count("") > 1 or named[look]:
                    line.symbol = with_subscript(line.symbol, tag if tag and tags.count(tag) == 1 else str(index))
