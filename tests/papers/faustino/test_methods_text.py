import numpy as np
import pytest

from eegsync.papers.faustino.methods import methods_text
from eegsync.phase.gaussian import gaussian_analytic, gaussian_spread_s
from support.making import defaults


def test_the_text_takes_its_numbers_from_the_settings():
    changes = {"sites": ["Fz", "Cz", "Pz"], "bands": {"slow": [1, 7.5]}, "fine_bands": {"a": [1, 2], "b": [2, 3]}}
    text = methods_text(defaults("faustino", permutations=123, surrogates=7) | changes, stored=False)
    assert "the signals at Fz, Cz, Pz were detrended" in text
    assert "(slow 1–7.5 Hz; and 2 finer bands)" in text
    assert "against 123 permutations of the channels" in text
    assert "from 7 phase-randomised surrogates" in text


def test_the_margin_is_the_three_standard_deviations_that_the_text_names():
    time_s = np.arange(-1000, 1001) / 200
    envelope = np.abs(gaussian_analytic(1.0 * (time_s == 0)[None], 200, 18, 22)[0])
    near = np.abs(time_s) < 1
    sd_s = np.sqrt(np.average(time_s[near] ** 2, weights=envelope[near]))
    assert gaussian_spread_s(18, 22) == pytest.approx(3 * sd_s, rel=0.01)
    assert "three standard deviations" in methods_text(defaults("faustino"), stored=False)
