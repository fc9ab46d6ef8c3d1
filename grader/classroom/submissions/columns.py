"""Gives each ask its column."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat

from grader.classroom.messages import listed, quoted
from grader.classroom.people.identities import tidy
from grader.classroom.submissions.header_units import with_units
from grader.classroom.submissions.matching import Claim, Matcher, Rule
from grader.classroom.submissions.records import Match, Submissions
from grader.errors import GraderError


@dataclass(eq=False)
class AnswerColumn:
    """One answer from every row. `title` is the header without the export's decoration.

    `number` is the question's place in an export that numbers them. `units` are the cells of its unit column.
    `index` is its place in the table, if it is a whole column. `shown` is the question as each student saw it.
    `claim` is its ask, where that is certain.
    """

    header: str
    title: str
    cells: Sequence[str]
    number: int | None = None
    units: Sequence[str] | None = None
    index: int | None = None
    shown: Sequence[str] = ()
    claim: Claim | None = None


def match_columns(
    file: str, columns: Sequence[AnswerColumn], matcher: Matcher
) -> dict[int, list[tuple[AnswerColumn, Claim]]]:
    """Each ask's columns. It has several where a quiz served one of several versions of a question."""
    claims = {column: claim for column in columns if (claim := column.claim or column_claim(column, matcher))}
    for ask, header in matcher.mapped.items():
        if not any(claim.asks == (ask,) for claim in claims.values()):
            raise GraderError(
                f"{file}: the assignment maps {matcher.keys([ask])} to the column {quoted(header)}, "
                f"but the columns left for answers are {listed(quoted(column.header) for column in columns)}"
            )
    claims |= claims_by_order(file, columns, claims, matcher)
    chosen: dict[int, list[tuple[AnswerColumn, Claim]]] = defaultdict(list)
    for column, claim in sorted(claims.items(), key=lambda item: (item[1].rule, len(item[1].asks))):
        if all(ask in chosen and chosen[ask][0][1].rule < claim.rule for ask in claim.asks):
            continue
        if len(claim.asks) > 1:
            raise ambiguous(file, column.header, claim, matcher)
        chosen[claim.asks[0]].append((column, claim))
    return dict(sorted(chosen.items()))


def how_to_map(key: str) -> str:
    return f'or map it under [columns] in the assignment, as in `"{key}" = "the header"`'


def ambiguous(file: str, label: str, claim: Claim, matcher: Matcher) -> GraderError:
    advice = how_to_map(matcher.questions[claim.asks[0]].key)
    return GraderError(f"{file}: {quoted(label)} could mean {matcher.keys(claim.asks)}; rename it to one, {advice}")


def column_claim(column: AnswerColumn, matcher: Matcher) -> Claim | None:
    """An ask that the assignment maps takes no other column."""
    spellings = {tidy(column.header), tidy(column.title)}
    if asks := tuple(ask for ask, header in matcher.mapped.items() if _is_spelt(header, spellings, matcher)):
        return matcher.with_prose_unit(Claim(asks, Rule.ASSIGNMENT), column.title)
    claim = matcher.claim(column.title)
    if not claim or not matcher.mapped.keys() & claim.asks:
        return claim
    free = tuple(ask for ask in claim.asks if ask not in matcher.mapped)
    return Claim(free, claim.rule, claim.unit, claim.doubt) if free else None


def _is_spelt(header: str, spellings: set[str], matcher: Matcher) -> bool:
    """In any letter case, unless that would take another ask's own column, as `T` might take `t`."""
    return any(
        header == text or (header.casefold() == text.casefold() and not matcher.is_name(text)) for text in spellings
    )


def claims_by_order(
    file: str, columns: Sequence[AnswerColumn], claims: dict[AnswerColumn, Claim], matcher: Matcher
) -> dict[AnswerColumn, Claim]:
    """Order is trusted only if there is one numbered question for each ask, and no name contradicts it."""
    numbered = sorted((column for column in columns if column.number is not None), key=lambda c: c.number or 0)
    settled = {column: claim.asks[0] for column, claim in claims.items() if len(claim.asks) == 1}
    unsettled = [column for column in numbered if column not in settled]
    free = [ask for ask in range(len(matcher.questions)) if ask not in settled.values()]
    if not unsettled or not free:
        return {}
    if len(numbered) == len(matcher.questions):
        order = {column: ask for ask, column in enumerate(numbered)}
        agrees = all(order[column] in claim.asks for column, claim in claims.items() if column in order)
        if agrees and all(order[column] in free for column in unsettled):
            return {c: matcher.with_prose_unit(Claim((order[c],), Rule.ORDER), c.title) for c in unsettled}
    if claims:
        return {}
    advice = how_to_map(matcher.questions[0].key)
    raise GraderError(
        f"{file}: there are {len(numbered)} numbered answers ({listed(quoted(column.header) for column in numbered)}) "
        f"for {len(matcher.questions)} asks, so their order cannot tell which is which; "
        f"head each column with its ask's name, {advice}"
    )


def record_match(file: str, column: AnswerColumn, claim: Claim, matcher: Matcher, found: Submissions) -> None:
    found.mapping.append(Match(file, column.header, matcher.questions[claim.asks[0]].key, str(claim.rule), claim.unit))
    if claim.doubt:
        found.warnings.append(f"{file}: in {quoted(column.header)}, {claim.doubt}")


def answers_of(file: str, matched: Sequence[tuple[AnswerColumn, Claim]], matcher: Matcher) -> Sequence[str]:
    """One ask's answer in every row."""
    versions = [typed_answers(column, claim, matcher) for column, claim in matched]
    if len(versions) == 1:
        return versions[0]
    rows = [set(filter(None, cells)) for cells in zip(*versions, strict=True)]
    if any(len(answers) > 1 for answers in rows):
        key = matcher.questions[matched[0][1].asks[0]].key
        raise GraderError(
            f"{file}: the columns {listed(quoted(column.header) for column, _ in matched)} all match `{key}`; "
            f"rename or delete all but one, {how_to_map(key)}"
        )
    return ["".join(answers) for answers in rows]


def typed_answers(column: AnswerColumn, claim: Claim, matcher: Matcher) -> Sequence[str]:
    """The row's own unit comes before the header's."""
    asked = matcher.questions[claim.asks[0]].unit
    if column.units:
        return with_units(column.cells, (unit or claim.unit for unit in column.units), asked)
    return with_units(column.cells, repeat(claim.unit), asked) if claim.unit else column.cells
