"""Amplifiers that sample their channels one after another."""

import numpy as np
import pytest

from eegsync.errors import InputError
from eegsync.measures import order_parameter
from eegsync.phase import gaussian_analytic
from eegsync.study.resolve import resolve_study
from support.making import MIRROR, TEN, cleaned, needs_recordings, noise, write_edf

PLAIN = {"artifacts": {"detect": False}, "mains": "none"}


def in_turn(path, step):
    """One signal at ten sites, behind two other channels; each is sampled `step` of a sample after the one before."""
    spectrum, freqs = np.fft.rfft(noise(1)[0]), np.fft.rfftfreq(30 * 128)
    late = np.fft.irfft(spectrum * (freqs < 0.47) * np.exp(2j * np.pi * freqs * step * np.arange(12)[:, None]))
    return write_edf(path, late * np.linspace(1, 2, 12)[:, None] ** 4 / 4, ["ECG", "EOG", *TEN[::-1]])


def rho(path, low=40, high=55, sfreq=128, **keys):
    recording, signals, _ = cleaned(path, **PLAIN | keys)
    return order_parameter(np.angle(gaussian_analytic(signals, sfreq, low, high)))[recording.good(0.5)].mean()


def test_the_delays_are_undone_by_the_order_in_the_file(tmp_path):
    path = in_turn(tmp_path / "a.edf", 1 / 12)
    assert rho(path) == rho(path, sampled_in_turn=["other"]) < 0.87
    assert rho(path, sampled_in_turn=True) == rho(path, sampled_in_turn=["c"]) == pytest.approx(1, abs=1e-3)
    path = in_turn(tmp_path / "b.edf", 0.128)
    assert rho(path, sampled_in_turn=True, channel_delay_ms=1) == pytest.approx(1, abs=1e-3)


@needs_recordings
def test_eegmmidb_is_most_synchronous_at_a_samples_time_over_64():
    path, keys = MIRROR / "eegmmidb/1.0.0/S001/S001R02.edf", {"mains": 60, "sampled_in_turn": True}
    synchrony = [rho(path, 62, 72, 160, channel_delay_ms=ms, **keys) for ms in (0, 0.05, None, 0.15)]
    assert np.argmax(synchrony) == 2


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"sampled_in_turn": ["eyes_shut"]}, "sampled_in_turn: no recording"), ({"channel_delay_ms": 1}, "no effect")],
)
def test_a_key_that_would_do_nothing_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        resolve_study(keys)
