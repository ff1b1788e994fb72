"""The fast form of Kuramoto's ρ gives what the plain one gives."""

import numpy as np
import pytest

from eegsync.measures.kuramoto import mean_pair_rho, mean_rho, order_parameter, pair_order_parameter, unit_phasors
from eegsync.papers.faustino.phase import sparse_analytic, spectra_of
from eegsync.phase.gaussian import gaussian_analytic
from eegsync.recordings.bands import Band, piecewise
from eegsync.recordings.recording import Mark
from support.making import TEN, recording_of, scalp


def test_rho_at_fewer_times_is_close_to_rho_at_all_good_samples():
    signals = scalp(TEN, 60, 500)
    signals[:, 20_000:24_000] = signals[0, 20_000:24_000]
    recording = recording_of(signals, sfreq=500, marks=[Mark(7001, 7001, "gap"), Mark(20_000, 24_000, "blink")])
    good = recording.good(0.3)
    phases = np.angle(piecewise(lambda part: gaussian_analytic(part, 500, 8, 12), recording, signals))[:, good]
    cos, sin = unit_phasors(sparse_analytic(recording, spectra_of(recording, signals), Band("alpha", 8, 12), good))
    assert cos.shape[1] < good.sum() / 3
    assert mean_rho(cos, sin) == pytest.approx(order_parameter(phases).mean(), abs=0.0003)
    assert mean_pair_rho(cos, sin) == pytest.approx(pair_order_parameter(phases), abs=0.0005)
