from dataclasses import replace

import numpy as np
import pytest
from scipy import signal as sps

from detectors.artifacts import KINDS, rates
from eegsync.cleaning.artifacts import find_artifacts
from support.making import CAP, MIRROR, TEN, cleaned, needs_recordings, noise, scalp, write_edf


@pytest.mark.parametrize("kind", KINDS)
def test_simulated_artifacts_are_caught_and_little_clean_signal_is_lost(tmp_path, kind):
    caught, lost = rates(kind, tmp_path, recordings=3)
    assert caught >= 0.9
    assert lost <= 0.03


@pytest.mark.parametrize("reference", ["average", "laplacian"])
def test_muscle_at_one_electrode_is_marked_in_the_laplacians_smaller_unit_too(tmp_path, reference):
    signals = scalp()
    burst = slice(10 * 128, 12 * 128)
    signals[CAP.index("T7"), burst] += np.random.default_rng(0).normal(0, 30, 2 * 128)
    recording = cleaned(write_edf(tmp_path / "a.edf", signals, CAP), CAP, reference=reference)[0]
    assert not recording.good()[burst].any()
    assert recording.clean_seconds > 35


def test_a_bridged_pair_is_dropped_and_strongly_correlated_neighbours_are_not(tmp_path):
    signals = noise() + 4 * noise(1, seed=1)
    assert cleaned(write_edf(tmp_path / "a.edf", signals))[0].sites == TEN
    signals[1] = signals[0] + noise(1, seed=2)[0] / 15
    assert cleaned(write_edf(tmp_path / "a.edf", signals))[2].remarks == ["identical or bridged: F3 and Fz"]
    signals[1] = signals[0] + noise(1, seed=2)[0] / 4
    assert cleaned(write_edf(tmp_path / "a.edf", signals))[2].remarks == ["possibly bridged, but kept: F3 and Fz"]


@needs_recordings
@pytest.mark.slow
def test_eyes_closed_alpha_survives():
    """A true artifact may fall on strong alpha, so only what is clean without the alpha counts."""
    kept, stop = [], sps.butter(4, [8, 13], "bandstop", fs=160, output="sos")
    for path in sorted(MIRROR.glob("eegmmidb/1.0.0/*/*R02.edf")):
        recording, signals, _ = cleaned(path, [*TEN, "O1", "O2"], artifacts={"detect": False})
        without = sps.sosfiltfilt(stop, signals)
        alpha = np.abs(sps.hilbert((signals - without)[recording.sites.index("O1")]))
        clean, clean_without = (
            replace(recording, marks=recording.marks + find_artifacts(version, 160, recording.pieces)).good()
            for version in (signals, without)
        )
        kept.append(clean[(alpha > np.quantile(alpha, 0.9)) & clean_without].mean())
    assert len(kept) >= 13
    assert np.mean(kept) > 0.95
    assert min(kept) > 0.85


@needs_recordings
def test_muscle_at_one_site_is_marked_although_the_strongest_alpha_falls_there():
    path = MIRROR / "eegmmidb/1.0.0/S058/S058R02.edf"
    with_f4, without = (cleaned(path, sites)[0].good()[160 : 7 * 160] for sites in (["F4", "O1"], ["F3", "O1"]))
    assert (with_f4.any(), without.all()) == (False, True)
