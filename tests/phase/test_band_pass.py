"""The band-pass behind the envelope correlations."""

import numpy as np
import pytest

from eegsync.phase.band_pass import band_analytics, sharing, step_for


@pytest.mark.parametrize(("hz", "gain"), [(np.sqrt(8 * 13), 1), (8, 0.5), (13, 0.5), (30, 0)])
def test_the_band_pass_keeps_the_phase_and_halves_its_edges(hz, gain):
    wave = np.exp(2j * np.pi * hz * np.arange(10_001) / 1000)
    (analytic,) = band_analytics(wave.real, 1000, [(8, 13)])
    assert np.allclose(analytic[150:-150], gain * wave[:: step_for(13, 1000)][150:-150], atol=0.005)


@pytest.mark.parametrize("sfreq", [128, 160, 250, 500, 1000])
def test_bands_that_share_a_transform_come_out_as_each_does_alone(sfreq):
    signals = np.random.default_rng(0).standard_normal((2, 20 * sfreq + 3))
    bands = [(4, 8), (8, 13), (13, 30), (30, 45)]
    groups = sharing(bands, sfreq)
    assert sorted(index for group in groups for index in group) == [0, 1, 2, 3]
    assert len(groups) < len(bands)
    for group in groups:
        shared = [bands[index] for index in group]
        for band, together in zip(shared, band_analytics(signals, sfreq, shared), strict=True):
            (alone,) = band_analytics(signals, sfreq, [band])
            assert together == pytest.approx(alone, abs=0.01 * np.abs(alone).mean())
