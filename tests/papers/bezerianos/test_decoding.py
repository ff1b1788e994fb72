import numpy as np
import pytest
from statsmodels.stats.contingency_tables import mcnemar

from eegsync.papers.bezerianos.decoding import _mcnemar


def test_the_gain_of_one_decoder_over_another_has_statsmodels_exact_p():
    both, only_first, only_baseline, neither = counts = [20, 12, 3, 5]
    hits = np.repeat([True, True, False, False], counts)
    baseline_hits = np.repeat([True, False, True, False], counts)
    test = _mcnemar(hits, baseline_hits)
    assert test["value"] == pytest.approx(9 / 40)
    assert test["p"] == pytest.approx(mcnemar([[both, only_first], [only_baseline, neither]], exact=True).pvalue)
    assert 0 < test["ci_low"] < test["value"] < test["ci_high"]


def test_decoders_that_always_agree_do_not_differ():
    hits = np.array([True, False, True])
    assert _mcnemar(hits, hits) == {"value": 0, "ci_low": 0, "ci_high": 0, "p": 1}
