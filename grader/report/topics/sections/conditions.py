"""What a sheet must say of a section: which way it is bent, and what its centroid is measured from."""

from __future__ import annotations

from collections.abc import Iterator

from grader.report.notation import quantity_text
from grader.report.sheet.data import CONDITIONS, Datum, Setting, symbols
from grader.report.sheet.said import Said
from grader.vocabulary.basics.sections import Section
from grader.vocabulary.sections.flexure import Flexure
from grader.vocabulary.structures.cuts import Cut

_BENT = r"\bsag|\bhog|concave|(compress|stretch|tensi)\w+ (\w+ ){0,3}(top|bottom|upper|lower|left|right)"
_MEASURED = r"\b(from|above|below)\b"


@CONDITIONS.register(Flexure)
def _senses(bent: Flexure, setting: Setting) -> Iterator[Datum]:
    if isinstance(bent.where, Cut) or setting.says(_BENT):
        return
    for moment, which, side in zip(bent.moments, ("", "lateral "), ("top", "right side"), strict=True):
        if moment in setting.used and moment.step.role == "stated":
            yield Datum(bent, f"a positive {which}moment compresses the {side}")


@CONDITIONS.register(Section)
def _origins(section: Section, setting: Setting) -> Iterator[Datum]:
    actual = setting.numbers.actual
    for axis, (name, edge, inward) in enumerate((("xbar", "left edge", "right of"), ("ybar", "bottom", "above"))):
        centroid = section.known.get(name)
        if centroid and centroid in setting.asked and not setting.text.has(f"centroid[^.;]*{_MEASURED}"):
            asks = [ask for ask in setting.asks_from(centroid) if not Said(ask.prompt).has(_MEASURED)]
            offset = round(actual(section.extents[axis].low) - actual(centroid), 9)
            unit = setting.numbers.unit_of(centroid)
            origin = f"{quantity_text(unit.show(offset), unit)} {inward} " * bool(offset)
            if asks:
                yield Datum(None, f"measure {symbols(asks)} from {origin}the {edge}")
