import math

import numpy as np
import pytest

from grader.mechanics.reliability import normal_below


def test_agrees_with_the_error_function_far_into_the_tail():
    z = np.linspace(-30, 8, 761)
    assert normal_below(z) == pytest.approx([math.erfc(-each / math.sqrt(2)) / 2 for each in z], rel=1e-11, abs=0)


def test_ends_and_nonsense():
    assert np.array_equal(normal_below(np.array([-np.inf, np.inf, np.nan])), [0, 1, np.nan], equal_nan=True)
