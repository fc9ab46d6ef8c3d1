"""Unknown positions and lengths, on beams of any size."""

import pytest

from tests.support import answers, refusal

BEAM = """
point A = (0, 0) m
point B = (L, 0)
point C = (a, 0)
body beam = bar(A, B)
support pin(A)
support roller(B, y)
load force(C, -1 kN * y)
"""


@pytest.mark.parametrize("L", [0.003, 0.3, 6, 2000])
def test_where_a_load_must_stand(L):
    spec = f"given L = {L} m\nunknown a [m] where reaction(A).y == 2 * reaction(B).y\nask a [m]"
    assert answers(BEAM + spec)["a"] == pytest.approx(L / 3)


@pytest.mark.parametrize(
    "unknown",
    [
        "unknown a [m] where BALANCE\nask at [m] = a",
        "unknown a [m] between 0 .. 3.5 where BALANCE\nask at [m] = a",
        "unknown a [m]\nask at [m] = solve(a, BALANCE)",
    ],
)
def test_it_may_lie_beyond_another_load(unknown):
    spec = "given L = 5 m\nload force((2, 0) m, -1 kN * y)\n" + unknown
    assert answers(BEAM + spec.replace("BALANCE", "reaction(A).y == reaction(B).y"))["at"] == pytest.approx(3)


def test_an_unknown_span():
    spec = "given a = 2 m\nunknown L [m] where reaction(B).y == 0.25 kN\nask L [m]"
    assert answers(BEAM + spec)["L"] == pytest.approx(8)


def test_a_position_off_the_beam_is_refused():
    spec = "given L = 5 m\nunknown a [m] where reaction(B).y == 2 kN\nask a [m]"
    assert "has left the bar" in refusal(BEAM + spec)
