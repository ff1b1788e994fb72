"""The caution on occasions of which one varies more."""

import numpy as np
import pytest

from eegsync import questions
from eegsync.questions.unequal_spreads import p_of_equal_spreads


@pytest.mark.parametrize("n_occasions", [2, 4])
def test_skewed_values_pass_until_one_occasion_varies_more(n_occasions):
    rng = np.random.default_rng(0)
    studies = rng.exponential(size=(100, n_occasions, 16, 45)) - 1
    assert np.mean([p_of_equal_spreads(values) < 0.05 for values in studies]) <= 0.11  # the 99% limit of 5%
    studies[:, 0] *= 2
    assert np.mean([p_of_equal_spreads(values) < 0.05 for values in studies]) > 0.8


def test_only_a_finding_near_the_limit_gets_the_caution():
    values = np.random.default_rng(0).exponential(size=(2, 16, 60)) - 1
    values[0] *= 3
    table = {"subject": [*range(16)] * 2, "condition": ["a"] * 16 + ["b"] * 16}
    seen = set()
    for effect in (2.5, 3, 3.5, 4, 9):
        shifted = values.copy()
        shifted[0, :, 0] += effect
        result = questions.ask(shifted.reshape(32, 60), table, compare="condition", permutations=999)
        is_near = result.p > 0.01 and result.tests["p_fwe"].min() <= 0.05
        assert any("how much their values vary" in caution for caution in result.cautions) == is_near
        seen.add(is_near)
    assert seen == {True, False}
