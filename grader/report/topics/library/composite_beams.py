"""The cross-section of a beam of two materials."""

from __future__ import annotations

import numpy as np

from grader.graph.nodes import ancestors
from grader.mechanics.built_up import traced
from grader.report.drawings.canvas import METAL, RIGHT, THIN, WHITE, Canvas, Figure
from grader.report.topics.library.calls import Call, sketch_of
from grader.report.topics.structures.callouts import section_text
from grader.units import LENGTH
from grader.vocabulary.basics.sections import Section

_SIZE = 170.0
_FILLS = ("#8e99a6", METAL)


@sketch_of("composite_beam")
def _composite_beam(call: Call) -> Figure | None:
    """To scale, and so only if every size may be shown."""
    numbers, canvas = call.numbers, Canvas()
    sections = [each for name in ("section_1", "section_2") if isinstance(each := call.arguments[name], Section)]
    sizes = [node for each in sections for node in ancestors(each.shape) if node.dimension == LENGTH and node.name]
    offset = call.known("offset")
    if len(sections) < 2 or any(each.kind == "section" for each in sections) or any(map(numbers.is_secret, sizes)):
        return None
    if offset is None and "offset" in call.arguments:
        return None
    first, second = (numbers.scope[each.shape].map(numbers.entry).boundary for each in sections)
    rise = (first.bounds[1] - second.bounds[0]).imag if offset is None else offset
    parts = first, second.moved(np.array(1j * rise))
    whole = parts[0] + parts[1]
    scale = _SIZE / float(whole.size)
    # A core is drawn after the hole that it fills.
    for rank in sorted((0, 1), key=lambda rank: not parts[rank].has_holes):
        for loop in parts[rank].loops:
            corners = [point * scale for side in loop.sides for point in traced(side)]
            canvas.shape(corners, WHITE if loop.is_hole else _FILLS[rank], part=f"material {rank + 1}")
    for rank, (section, part) in enumerate(zip(sections, parts, strict=True)):
        way = RIGHT * (1 if rank else -1)
        corner = complex(part.farthest(np.array(way * (1 + 0.2j)))) * scale
        spot = corner - way * (3 + 2j)
        end = complex((whole.bounds[rank].real * scale + 14 * way).real, spot.imag)
        canvas.line([spot, end], THIN)
        canvas.dot(spot, 1)
        lines = [section_text(section, numbers), call.size(f"E_{rank + 1}", f"E_{rank + 1}")]
        canvas.label("\n".join(filter(None, lines)), (end, way))
    return canvas.figure("Cross-section of the two materials", "Sizes are width × height." * canvas.letters("×"))
