"""The tee, channel, angle and box, as rectangles with thin-walled torsion."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from grader.graph import arithmetic as op
from grader.graph.nodes import Array, Fault, Node, Step
from grader.units import AREA, LENGTH, SECOND_MOMENT
from grader.vocabulary.basics.section_properties import AREA_NOT_DOUBLED, ENCLOSED, OUTSIDE_FOR_MIDDLE
from grader.vocabulary.basics.sections import FLANGE, HEIGHT, WEB, WIDTH, Extent
from grader.vocabulary.core.model import Model, plumbing, stated
from grader.vocabulary.core.sums import in_pairs, sum_template
from grader.vocabulary.core.values import Vector
from grader.vocabulary.core.words import Angle, Direction, Length, word
from grader.vocabulary.sections.built_up import BuiltUp, assemble
from grader.vocabulary.sections.outlined import TOPIC, Measure, Strip, thin_walls
from grader.vocabulary.sections.parts import place_strip, quarter_turns, strip_boundary

THICKNESS = stated("thickness", LENGTH, "t", positive=True)

Layout = Callable[[Node, Node, Node, Node], list[Strip]]
"""From the width, the height and the thicknesses of the web and the flange. A web comes first and a flange last."""


def _at_low_end(size: Node, whole: Node) -> Extent:
    half = Extent.centred(size).low
    return Extent(size, half, op.subtract(whole, half))


def _in_middle(size: Node, whole: Node) -> Extent:
    return Extent.centred(whole)._replace(size=size)


def _less_two(whole: Node, wall: Node) -> Extent:
    return _in_middle(op.subtract(whole, op.multiply(wall.graph.literal(2.0), wall)), whole)


def tee_strips(b: Node, h: Node, web: Node, flange: Node) -> list[Strip]:
    stem = Strip(_in_middle(web, b), _at_low_end(op.subtract(h, flange), h), False)
    return [stem, Strip(Extent.centred(b), _at_low_end(flange, h).flipped(), True)]


def i_strips(b: Node, h: Node, web: Node, flange: Node) -> list[Strip]:
    low = _at_low_end(flange, h)
    flanges = [Strip(Extent.centred(b), y, True) for y in (low, low.flipped())]
    return [Strip(_in_middle(web, b), _less_two(h, flange), False), *flanges]


def angle_strips(b: Node, h: Node, web: Node, flange: Node) -> list[Strip]:
    rest = Strip(_at_low_end(op.subtract(b, web), b).flipped(), _at_low_end(flange, h), True)
    return [Strip(_at_low_end(web, b), Extent.centred(h), False), rest]


def channel_strips(b: Node, h: Node, web: Node, flange: Node) -> list[Strip]:
    back, lower = angle_strips(b, h, web, flange)
    return [back, lower, lower._replace(y=lower.y.flipped())]


def box_strips(b: Node, h: Node, web: Node, flange: Node) -> list[Strip]:
    """They overlap at the corners."""
    left = Strip(_at_low_end(web, b), Extent.centred(h), False)
    return [left, left._replace(x=left.x.flipped()), *i_strips(b, h, web, flange)[1:]]


def measures_of(strips: Sequence[Strip], overall: tuple[Node, Node], boundary: Node) -> list[Measure]:
    walls = [Measure(each.thickness, int(each.is_level), strip_boundary(each)) for each in (strips[0], strips[-1])]
    return [*walls, *(Measure(size, axis, boundary) for axis, size in enumerate(overall))]


def _open_formula(*sizes: float) -> str:
    return r"\frac{" + sum_template(r"#i \cdot {#j}^3", sizes) + "}{3}"


_OPEN_J = Step(
    "torsion constant of thin open strips",
    lambda *sizes: sum(b * t**3 for b, t in in_pairs(sizes)) / 3,
    SECOND_MOMENT,
    "J",
    _open_formula,
)
_BOX_ENCLOSES = Step(
    ENCLOSED,
    lambda b, h, web, flange: (b - web) * (h - flange),
    AREA,
    "A_m",
    r"\left(#b - #web\right) \cdot \left(#h - #flange\right)",
    ((OUTSIDE_FOR_MIDDLE, lambda b, h, *_: b * h),),
)


def _closed_j(enclosed: Array, *walls: Array) -> Array:
    return 4 * enclosed**2 / sum(length / t for length, t in in_pairs(walls))


def _closed_formula(_: float, *walls: float) -> str:
    terms = sum_template(r"\frac{#i}{#j}", walls, 2)
    return rf"\frac{{4 \cdot {{#enclosed}}^2}}{{{terms}}}"


CLOSED_J = Step(
    "torsion constant of a closed thin wall",
    _closed_j,
    SECOND_MOMENT,
    "J",
    _closed_formula,
    ((AREA_NOT_DOUBLED, lambda *inputs: _closed_j(*inputs) / 4),),
)


def _check_room(_: object, webs: int, flanges: int, b: Array, h: Array, web: Array, flange: Array) -> Iterator[Fault]:
    for count, thickness, size, name in ((webs, web, b, "width"), (flanges, flange, h, "height")):
        walls = "two walls of {0} leave" if count > 1 else "a wall of {0} leaves"
        yield Fault(
            count * thickness >= size,
            f"{walls} nothing of this section's {name}, {{1}}",
            "the width and the height are overall",
            ((thickness, LENGTH), (size, LENGTH)),
        )


_ROOM = plumbing("room for the walls", lambda *_: None, check=_check_room)


def _sizes(model: Model, webs: int, flanges: int, *sizes: Node) -> dict[str, Node]:
    model.always_checked.append(_ROOM(model.setting(webs), model.setting(flanges), *sizes))
    return dict(zip(("width", "height", "web", "flange"), sizes, strict=True))


def _walled(width: Node, height: Node, web: Node, flange: Node | None) -> tuple[Node, ...]:
    return WIDTH(width), HEIGHT(height), *((WEB(web), FLANGE(flange)) if flange else [THICKNESS(web)] * 2)


def _open(
    model: Model, kind: str, layout: Layout, sizes: dict[str, Node], turn: Node | None, up: Vector | None
) -> BuiltUp:
    quarters = quarter_turns(model, turn)
    strips = [each.turned(quarters) for each in layout(*sizes.values())]
    overall = (sizes["height"], sizes["width"]) if quarters % 2 else (sizes["width"], sizes["height"])
    J = _OPEN_J(*(node for each in strips for node in (each.length, each.thickness)))
    parts = [place_strip(each, number) for number, each in enumerate(strips, 1)]
    torsion = thin_walls(model, strips, J)
    made = assemble(model, kind, parts, torsion, up, has_product=kind == "angle", overall=overall, sizes=sizes)
    made.measures = measures_of(strips, overall, made.boundary)
    return made


@word(TOPIC)
def tee(
    model: Model,
    width: Length,
    height: Length,
    web: Length,
    flange: Length | None = None,
    turn: Angle | None = None,
    up: Direction | None = None,
) -> BuiltUp:
    """A T: the flange's width, the overall height, and the thicknesses, of which `flange` is `web` by default.

    Part 1 is the stem, and part 2 the flange on top of it. `turn = 180 deg` puts the flange at the bottom.
    """
    return _open(model, "tee", tee_strips, _sizes(model, 1, 1, *_walled(width, height, web, flange)), turn, up)


@word(TOPIC)
def channel(
    model: Model,
    width: Length,
    height: Length,
    web: Length,
    flange: Length | None = None,
    turn: Angle | None = None,
    up: Direction | None = None,
) -> BuiltUp:
    """A C that opens to the right, by its overall sizes and its thicknesses. `turn = 90 deg` makes a U of it.

    Part 1 is the whole web, and parts 2 and 3 are the rest of the lower and the upper flange.
    """
    return _open(model, "channel", channel_strips, _sizes(model, 1, 2, *_walled(width, height, web, flange)), turn, up)


@word(TOPIC)
def angle(
    model: Model,
    width: Length,
    height: Length,
    thickness: Length,
    turn: Angle | None = None,
    up: Direction | None = None,
) -> BuiltUp:
    """An L with its heel at the lower left. Part 1 is the whole upright leg, and part 2 the rest of the level one."""
    return _open(model, "angle", angle_strips, _sizes(model, 1, 1, *_walled(width, height, thickness, None)), turn, up)


@word(TOPIC)
def box(
    model: Model, width: Length, height: Length, web: Length, flange: Length | None = None, up: Direction | None = None
) -> BuiltUp:
    """A rectangular tube by its outside sizes, with sides `web` thick, and a top and bottom `flange` thick or the same.

    Its torsion is that of a closed thin wall, T/(2 `Am` t).
    """
    sizes = _sizes(model, 2, 2, *_walled(width, height, web, flange))
    b, h, side, top = sizes.values()
    strips, enclosed, two = box_strips(b, h, side, top), _BOX_ENCLOSES(b, h, side, top), model.number(2)
    J = CLOSED_J(enclosed, op.multiply(two, op.subtract(b, side)), top, op.multiply(two, op.subtract(h, top)), side)
    outside = Strip(Extent.centred(b), Extent.centred(h), True)
    parts = [place_strip(outside, 1), place_strip(Strip(_less_two(b, side), _less_two(h, top), True), 2, is_hole=True)]
    torsion = thin_walls(model, strips, J, enclosed)
    made = assemble(
        model, "box", parts, torsion, up, has_product=False, overall=(b, h), sizes=sizes, known={"Am": enclosed}
    )
    made.measures = measures_of(strips, (b, h), made.boundary)
    return made
