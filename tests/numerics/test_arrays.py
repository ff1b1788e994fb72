"""The steps on whole arrays give what NumPy gives."""

import numpy as np
import pytest

from eegsync.numerics.arrays import median


@pytest.mark.parametrize("length", [1, 2, 7, 128, 129, 500])
def test_the_median_is_numpys_along_any_axis(length):
    values = np.random.default_rng(length).integers(0, 40, (3, 4, length)).astype(np.float32)
    for axis in range(3):
        moved = np.moveaxis(values, 2, axis)
        assert np.array_equal(median(moved, axis), np.median(moved, axis))
