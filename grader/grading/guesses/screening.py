"""The guesses that are worth trying on one ask, each with its chance before the answer is seen."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from grader.grading.guesses import kinds
from grader.grading.guesses.formulas import in_formulas
from grader.grading.guesses.kinds import Guess, Working
from grader.grading.guesses.quantities import MOST_STEPS, SAMPLES, Quantities, quantities
from grader.grading.guesses.statics import cuts_among, in_routes, in_structures
from grader.grading.links import Link, underlying
from grader.grading.trials import Trials
from grader.graph.nodes import Array, Node, Slip, ancestors
from grader.language.problem import Ask, Problem

_MOST_SCREENED = 1200
_MOST_TRIED = 200
_MOST_SEARCHED = 60  # where each trial needs a root search
_LEAST_CHANCE = 1e-4
_ALREADY_USED = 0.1  # for an error in a step that an earlier answer rests on, and should have shown
_FEWEST = 2.5  # a kind with fewer natural places than this does not get its whole share


def guesses(problem: Problem, link: Link, is_complete: bool) -> list[Guess]:
    """The likeliest first, with their chances as weights. On a sheet that `is_complete`, every earlier answer is there,
    and so the error can only lie after them.
    """
    sources = link.sources if is_complete else ()
    return problem.model.once((guesses, link.ask, sources), lambda: _screened(quantities(problem), link, sources))


def values_of(guessed: Sequence[Guess], link: Link, trials: Trials, sources: Sequence[Ask]) -> Array:
    """(guesses, students). Those that reach the same costly steps are evaluated together."""
    groups: dict[tuple[Working, bool], list[int]] = defaultdict(list)
    values = np.empty((len(guessed), len(trials.rows)))
    for index, guess in enumerate(guessed):
        groups[guess.working, link.goes_apart(guess.edits, values.size)].append(index)
    for (working, _), indices in groups.items():
        edits = [guessed[index].edits for index in indices]
        values[indices] = trials.varied(edits, sources, link.usual + working.route, working.kept, link.moving)
    return values


def steps_since(last: Node, earlier: Iterable[Node]) -> list[Node]:
    """The steps between the earlier answers and this one, the last first."""
    nodes, seen = [last], {last, *earlier}
    for node in nodes:
        nodes += (fresh := [each for each in dict.fromkeys(node.inputs) if each not in seen])
        seen.update(fresh)
    return nodes[:MOST_STEPS]


def _candidates(known: Quantities, link: Link, sources: Sequence[Ask]) -> Iterator[Guess]:
    nodes = steps_since(link.ask.node, (underlying(source.node) for source in sources))
    yield from in_structures(known, link, nodes)
    yield from in_routes(known, link)
    # With a wrong section or strength, nobody looks again for where the peak is.
    settled = Working(kept=tuple(cut.place for cut in cuts_among(nodes)))
    before = set(ancestors(*(source.node for source in sources)))
    for guess in in_formulas(known, nodes):
        targets = [edit.target for edit in guess.edits]
        weight = guess.weight * (_ALREADY_USED if before.issuperset(targets) else 1)
        yield replace(guess, weight=weight, working=settled if known.loads.isdisjoint(targets) else guess.working)


def _screened(known: Quantities, link: Link, sources: Sequence[Ask]) -> list[Guess]:
    """A guess stays if it changes the answer in the sample. Those of a kind that change it alike are one."""
    ask = link.ask
    found = [each for each in _candidates(known, link, sources) if each.edits and link.can_vary(each.edits)]
    found = sorted(found, key=lambda guess: -guess.weight * kinds.SHARES[guess.kind])[:_MOST_SCREENED]
    right = ask.unit.from_si(np.array(known.values(ask.node)))
    earlier = {source: known.sample[underlying(source.node)] + np.zeros(SAMPLES) for source in sources}
    values = values_of(
        found, link, Trials(ask, known.sample, np.arange(SAMPLES), right, right, right, earlier), sources
    )
    with np.errstate(all="ignore"):
        tells = (np.isfinite(values) & (values != 0) & ~ask.accepts(abs(values), abs(right))).any(1)
        effects = np.round(np.log(abs(values)), 6) * 1j + (1 if ask.unsigned else np.sign(values))
        is_near = (abs(np.log(abs(values / right))) < np.log(5)).all(1)
    alike: dict[tuple[Slip, bytes], list[Guess]] = defaultdict(list)
    for index in np.flatnonzero(tells):
        guess = found[index]
        # A term that is a thousand times too small looks just like one left out, which is commoner.
        if guess.kind is kinds.UNIT_FACTOR and is_near[index]:
            guess = replace(guess, weight=guess.weight / 20)
        alike[guess.kind, np.nan_to_num(effects[index] + 0).tobytes()].append(guess)
    distinct = [_as_one(some) for some in alike.values()]
    totals: dict[Slip, float] = defaultdict(float)
    for guess in distinct:
        totals[guess.kind] += guess.weight
    weighed = [replace(g, weight=kinds.SHARES[g.kind] * g.weight / max(totals[g.kind], _FEWEST)) for g in distinct]
    likely = sorted((guess for guess in weighed if guess.weight >= _LEAST_CHANCE), key=lambda guess: -guess.weight)
    return likely[: _MOST_SEARCHED if link.moving else _MOST_TRIED]


def _as_one(alike: Sequence[Guess]) -> Guess:
    """The likeliest, which names its place only if no other place is nearly as likely."""
    first = alike[0]
    rivals = (each for each in alike if each.weight > 0.7 * first.weight and each.advice not in ("", first.advice))
    return replace(first, advice="") if any(rivals) else first
