"""The bars of a structure, their sections, and the names of their points."""

from __future__ import annotations

from grader.report.drawings.canvas import DOWN, GREY, INK, METAL, NO_LINE, UP, Pen, box
from grader.report.drawings.lettering import symbol
from grader.report.drawings.readings import Reading
from grader.report.drawings.space import Anchor, along, heading
from grader.report.drawings.stage import Stage
from grader.vocabulary.sections import Section

_EDGE = Pen(INK, 2.6)  # half of it is covered by the fill
_SHOULDER = Pen(INK, 1)
_SECTION_FORMS = {
    "circle": ("Ø {}", "d"),
    "tube": ("Ø {}, bore {}", "outer", "inner"),
    "rectangle": ("{} × {}", "width", "height"),
    "i_shape": ("I-shape {} × {}", "width", "height"),
}


def draw_bars(stage: Stage) -> None:
    """All the edges go down before any fill, so that bars which meet merge into one outline."""
    outlines, shoulders = [], []
    for run in stage.runs:
        direction = heading(stage.spots[run.joints[-1]] - stage.spots[run.joints[0]])
        for rank, index in enumerate(run.segments):
            half, ends = stage.halves[index], run.joints[rank : rank + 2]
            start, end = (
                stage.spots[joint] + sense * direction * _overrun(stage, joint, sense * direction)
                for joint, sense in zip(ends, (-1, 1), strict=True)
            )
            outlines.append(box((start + end) / 2, (end - start) / 2, direction * 1j * half))
            if (
                rank
                and stage.layout.segments[index].section.shape is not stage.layout.segments[index - 1].section.shape
            ):
                shoulders.append([stage.spots[ends[0]] + side * direction * half for side in (1j, -1j)])
    for corners in outlines:
        stage.canvas.shape(corners, METAL, _EDGE)
    for corners in outlines:
        stage.canvas.shape(corners, METAL, NO_LINE, solid=False)
    for shoulder in shoulders:
        stage.canvas.line(shoulder, _SHOULDER)


def _overrun(stage: Stage, joint: int, onward: complex) -> float:
    """How far a bar is drawn past a joint: at a bend, far enough to close the outer corner."""
    cosines = [along(heading(stage.view(bar)), onward) for bar in stage.bars_from(joint)]
    if len(cosines) != 2:
        return 0.0
    turn, half = max(cosines), min(stage.halves_at(joint))
    return max(0.3, half * min(((1 - min(turn, 1)) / max(1 + turn, 1e-6)) ** 0.5, 1.0))


def _sides(stage: Stage, segment: int, spot: complex, preferred: complex) -> list[Anchor]:
    ends = stage.layout.segments[segment]
    normal = heading(stage.spots[ends.end] - stage.spots[ends.start]) * 1j
    sides = sorted((normal, -normal), key=lambda side: -along(side, preferred))
    return [(spot + side * stage.halves[segment], side) for side in sides]


def name_points(stage: Stage) -> None:
    for point, segment, spot in stage.stations:
        if point.name:
            stage.canvas.dot(spot, 1.3)
            stage.canvas.label(symbol(point.name), *_sides(stage, segment, spot, UP - 0.5))


def _section_text(section: Section, reading: Reading) -> str:
    form, *names = _SECTION_FORMS.get(section.kind, ("",))
    sizes = [reading.length(section.sizes[name]) for name in names]
    if len(sizes) == 2 and sizes[0][:1].isdigit() and sizes[0].split()[1:] == sizes[1].split()[1:]:
        sizes[0] = sizes[0].split()[0]
    return form.format(*sizes) if all(sizes) else ""


def name_sections(stage: Stage) -> None:
    """Once for a structure of one section, and otherwise once for each stretch of the same."""
    texts = [_section_text(segment.section, stage.reading) for segment in stage.layout.segments]
    stretches: list[list[int]] = []
    for index, text in enumerate(texts):
        if not index or text != texts[index - 1]:
            stretches.append([])
        stretches[-1].append(index)
    for stretch in stretches:
        ends = {
            i: (stage.spots[stage.layout.segments[i].start], stage.spots[stage.layout.segments[i].end]) for i in stretch
        }
        longest = sorted(stretch, key=lambda i: -round(abs(ends[i][1] - ends[i][0])))[:2]
        anchors = [side for i in longest for side in _sides(stage, i, sum(ends[i]) / 2, DOWN + 0.5)]
        stage.canvas.label(texts[stretch[0]], *anchors, colour=GREY)
