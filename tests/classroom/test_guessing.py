import pytest

from grader.classroom.scoring.guessing import sweep


@pytest.mark.parametrize(
    ("tried", "rungs"),
    [
        ([100, 104, 108.2, 112.5], 4),
        ([100, 104, 96, 108, 92], 5),
        ([-50, -52, 3000, -54, -56], 4),
        ([10, 20, 30, 40, 7], 4),
        ([100, 104, 108], 0),
        ([41.5, 41.52, 41.523, 41.6, 42], 0),
        ([41.5, -41.5, 83, 0.0415, 20.75, 58.7], 0),
        ([], 0),
    ],
)
def test_a_sweep_is_four_small_or_even_steps_and_mended_slips_are_none(tried, rungs):
    assert len(sweep(tried)) == rungs
