"""A shape's outline, against its properties."""

import numpy as np
import pytest

from grader.mechanics.basic_shapes import IShape, Rectangle, Round
from grader.mechanics.outlines import Circle, rectangle


def integrals(piece):
    """Of 1, u, v and u² over a polygon, by Green's theorem."""
    start = np.array(piece.points())
    end = np.roll(start, -1)
    cross = (start.conj() * end).imag
    sums = [1 / 2, (start + end).real / 6, (start + end).imag / 6]
    sums.append((start.real**2 + start.real * end.real + end.real**2) / 12)
    return np.array([np.sum(cross * each) for each in sums]) * np.sign(cross.sum()) * (-1 if piece.is_hole else 1)


@pytest.mark.parametrize(
    ("kind", "sizes"), [(Round, (4, 0)), (Round, (4, 3)), (Rectangle, (2, 5)), (IShape, (6, 10, 0.5, 1))]
)
def test_an_outline_has_the_shapes_area_and_inertia_about_its_centroid(kind, sizes):
    shape = kind(*map(np.float64, sizes))
    area, u, v, inertia = sum(map(integrals, shape.outline()))
    assert (area, inertia) == pytest.approx(shape.properties[:2], rel=0.005)
    assert (u, v) == pytest.approx((0, 0), abs=1e-9)


def test_pieces_are_crossed_at_their_edges():
    assert Circle(10).crossings(1, 3) == pytest.approx([3 + 4j, 3 - 4j])
    assert Circle(10).crossings(1j, 5.5) == []
    assert sorted(rectangle(2, 6, 1 + 2j).crossings(1j, 2.5), key=abs) == pytest.approx([-2 + 2.5j, 4 + 2.5j])
