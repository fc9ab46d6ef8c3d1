"""From the rating that a rolling bearing needs to a row of a catalogue. Under thrust that takes iteration."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from grader.errors import spec_error
from grader.graph.nodes import Array, Fault, Node, Step
from grader.mechanics import bearings as core
from grader.mechanics.bearings import Catalogue
from grader.units import FORCE, LENGTH, Dimension
from grader.vocabulary.core.model import plumbing, stated
from grader.vocabulary.core.values import Thing, attribute
from grader.vocabulary.machines.bearing_life import Rated
from grader.vocabulary.machines.bearing_loads import STATED_X, STATED_Y


def _check_found(bore: Array, catalogue: Catalogue, required: Array, *_: Array) -> Iterator[Fault]:
    message = f"no bearing of the catalogue `{catalogue.name}` will do: {{0}} is needed, and the strongest has {{1}}"
    amounts = ((required, FORCE), (catalogue.columns["C10"].max(), FORCE))
    help = "use a heavier series, or narrow the `vary` ranges"
    yield Fault(np.isnan(bore) & ~np.isnan(required), message, help, amounts)


def _check_listed(bore: Array, _: Array, catalogue: Catalogue) -> Iterator[Fault]:
    count, amounts = catalogue.has_bore(bore).sum(-1), ((bore, LENGTH),)
    start = f"the catalogue `{catalogue.name}` has"
    yield Fault(count == 0, f"{start} no bearing with a bore of {{0}}", amounts=amounts)
    yield Fault(count > 1, f"{start} several bearings with a bore of {{0}}", "state `C10` and `C0` instead", amounts)


def _settle(
    catalogue: Catalogue, first: Array, V: Array, radial: Array, thrust: Array, application: Array, *life: Array
) -> tuple[Array, Array]:
    def rating_for(C0: Array) -> Array:
        return core.required_rating(application * core.tabulated_load(V, radial, thrust, C0), *life)

    return catalogue.settle(first, rating_for)


def _entry(column: str, title: str, dimension: Dimension, symbol: str) -> Step:
    def function(catalogue: Catalogue, bore: Array, required: Array, least: Array) -> Array:
        return catalogue.entry(column, bore, np.maximum(required, least))

    return Step(f"{title}, from the catalogue", function, dimension, symbol)


STATED_C10 = stated("load rating", FORCE, "C_{10}", positive=True)
STATED_C0 = stated("static load rating", FORCE, "C_0", positive=True)
STATED_BORE = Step("bore", lambda bore, catalogue: bore, LENGTH, "d", check=_check_listed, role="stated")

SETTLE = plumbing("the thrust iteration", _settle)
SETTLED_C0 = Step("static rating of the bearing on which the iteration settles", lambda found: found[0], FORCE, "C_0")
LEAST_RATING = plumbing("rating below which bearings have proved too weak", lambda found: found[1], FORCE)
BORE = Step(
    "bore of the smallest bearing that has this rating",
    lambda catalogue, required, least: catalogue.smallest_bore(np.maximum(required, least)),
    LENGTH,
    "d",
    check=_check_found,
)
ENTRIES = {
    "C10": _entry("C10", STATED_C10.title, FORCE, "C_{10}"),
    "C0": _entry("C0", STATED_C0.title, FORCE, "C_0"),
    "OD": _entry("OD", "outer diameter", LENGTH, "D"),
    "width": _entry("width", "width", LENGTH, "B"),
}


class RollingBearing(Thing, Rated):
    noun = "a rolling bearing"

    @property
    def _iterates(self) -> bool:
        return self._uses_table and bool(self.supply.catalogue) and not self.supply.bore

    @property
    def _table_C0(self) -> Node:
        return self._step(SETTLED_C0(self._settled)) if self._iterates else self.C0

    @property
    def _first_guess(self) -> Node | None:
        return self.first_pass.Fe if self._iterates else None

    def _catalogue_with(self, column: str) -> Node:
        catalogue = self.supply.catalogue
        if not catalogue:
            stated = f"`{column} = …` or " * (column in ("C10", "C0"))
            raise self._lacks(f"`{column}`", f"{stated}`catalogue = …`")
        if column not in catalogue.columns:
            raise spec_error(f"`{column}` is needed here, but the catalogue `{catalogue.name}` has no such column")
        return self.model.setting(catalogue)

    @cached_property
    def _settled(self) -> Node:
        duty, life = self.duty, (self.xD, self.life_factor, self.law.exponent)
        first = self.first_pass.C10_required
        return SETTLE(self._catalogue_with("C0"), first, self.V, self.Fr, self.Fa, duty.application, *life)

    @cached_property
    def _wanted(self) -> tuple[Node, Node]:
        """The rating required, and the least that the iteration leaves open."""
        none = self.model.number(0, FORCE)
        if self.supply.bore:
            return none, none
        return self.C10_required, LEAST_RATING(self._settled) if self._iterates else none

    def _entry(self, column: str) -> Node:
        return self._step(ENTRIES[column](self._catalogue_with(column), self.bore, *self._wanted))

    @attribute
    def first_pass(self) -> RollingBearing:
        """The same bearing as first chosen, with X = 0.56 and Y = 1.63, for its `.Fe`, `.C10_required` or `.bore`."""
        if not self._iterates:
            raise spec_error("only a ball bearing that is chosen from a catalogue under thrust has a first pass")
        factors = STATED_X(self.model.number(core.FIRST_X)), STATED_Y(self.model.number(core.FIRST_Y))
        first = replace(self, supply=replace(self.supply, factors=factors), mark="^{(1)}")
        first.label = "first pass"
        # What the passes share is the bearing's own.
        first.xD, first.life_factor, first.Fr, first.Fa, first.V = self.xD, self.life_factor, self.Fr, self.Fa, self.V
        for shared in (self.duty.application, self.law.exponent):
            self.own(shared)
        for factor in factors:
            first._step(factor)
        return first

    @attribute
    def bore(self) -> Node:
        """The bore of the smallest bearing of the catalogue that has the required rating, or the one stated."""
        catalogue = self._catalogue_with("bore")
        return self._step(self.supply.bore or BORE(catalogue, *self._wanted))

    @attribute
    def outer_diameter(self) -> Node:
        """From the catalogue."""
        return self._entry("OD")

    @attribute
    def width(self) -> Node:
        """From the catalogue."""
        return self._entry("width")

    @attribute
    def C10(self) -> Node:
        """The load rating of the bearing chosen or stated."""
        return self.own(self.supply.C10 or self._entry("C10"))

    @attribute
    def C0(self) -> Node:
        """The static load rating of the bearing chosen or stated."""
        return self.own(self.supply.C0 or self._entry("C0"))
