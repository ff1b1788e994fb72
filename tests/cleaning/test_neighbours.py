"""The compiled comparison of a site with its neighbours, against its formula."""

import numpy as np
import pytest

from eegsync.cleaning.neighbours import compare_with_neighbours

NEIGHBOURS = np.array([[1, 2], [0, 2], [1, 3], [2, 4], [3, 2]])


def rms(values):
    return np.sqrt(np.mean(values**2, axis=-1))


def largest(values):
    return np.abs(values).max(axis=-1)


@pytest.mark.parametrize("size", [rms, largest])
def test_the_residual_and_the_spread_follow_their_formula(size):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(5, 6, 50)) + rng.normal(size=(5, 1, 1)) * rng.normal(size=(6, 50))
    comparison = compare_with_neighbours(values, NEIGHBOURS, peak=size is largest)
    for x, neighbours, residual in zip(values, NEIGHBOURS, comparison.residual, strict=True):
        sizes = [size(x - gain * y) for y in values[neighbours] for gain in (1, -1, np.sum(x * y) / np.sum(y**2))]
        assert residual == pytest.approx(np.min(sizes, axis=0), rel=1e-5)
    assert comparison.spread == pytest.approx(np.median(rms(values - np.median(values, axis=0)), axis=0), rel=1e-5)


def test_a_site_that_is_a_multiple_of_a_neighbour_has_no_residual():
    values = np.random.default_rng(0).normal(size=(5, 6, 50))
    values[0] = -3 * values[1]
    comparison = compare_with_neighbours(values, NEIGHBOURS)
    assert comparison.residual[0] == pytest.approx(0, abs=1e-5)
    assert comparison.correlation[0, 0] == pytest.approx(-1)
