"""One person's reactive frequency, and the phases of every trial by wavelet and by EMD."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np
from scipy import fft
from scipy.signal import resample_poly

from eegsync.numerics.arrays import FloatArray, blocks
from eegsync.papers.bezerianos.epochs import KINDS, cut, during
from eegsync.papers.bezerianos.settings import Settings
from eegsync.phase.emd import empirical_modes
from eegsync.phase.gaussian import analytic_from_spectrum
from eegsync.phase.wavelet import morlet
from eegsync.recordings.bands import span_text
from eegsync.recordings.recording import Recording

UNITS = {
    "epochs": "µV",
    "wavelet": "radians",
    "emd": "radians",
    "choice": "reactive Hz, mode from 1, the mode's peak Hz",
}
SIFTING_HZ = 640
"""Extrema lie on samples, so slower recordings are upsampled to at least this before sifting."""
N_MODES = 6
TRIALS_TO_CHOOSE_MODE = 200


def methods_text(settings: Settings) -> str:
    return (
        f"Each person's reactive frequency was the one in {span_text(settings['beta_hz'])} Hz whose Morlet power "
        f"({settings['cycles']:g} cycles) changed most from before the cue to {span_text(settings['window_ms'])} ms."
    )


def mean_power(epochs: FloatArray, sfreq: float, freqs_hz: FloatArray, cycles: float) -> FloatArray:
    """The time-frequency map over all trials and sites, shape (freqs, samples)."""
    return np.array([(np.abs(morlet(epochs, sfreq, hz, cycles)) ** 2).mean(axis=(0, 1)) for hz in freqs_hz])


def power_change(power: FloatArray, sfreq: float, settings: Settings) -> FloatArray:
    """Relative to the epoch's time before the cue."""
    return np.asarray(
        power / power[:, during((settings["epoch_ms"][0], 0), sfreq, settings)].mean(axis=1, keepdims=True) - 1
    )


def reactive_frequency(epochs: FloatArray, sfreq: float, settings: Settings) -> float:
    freqs = np.arange(settings["beta_hz"][0], settings["beta_hz"][1] + 0.5)
    change = power_change(mean_power(epochs, sfreq, freqs, settings["cycles"]), sfreq, settings)
    return float(freqs[np.abs(change[:, during(settings["window_ms"], sfreq, settings)].mean(axis=1)).argmax()])


def sifted(signals: FloatArray, sfreq: float, n_modes: int) -> FloatArray:
    """The modes of (signals, samples), back at the signals' own rate."""
    factor = int(np.ceil(SIFTING_HZ / sfreq))
    return empirical_modes(resample_poly(signals, factor, 1, axis=1, padtype="line"), n_modes)[..., ::factor]


def mode_peaks_hz(modes: FloatArray, sfreq: float) -> FloatArray:
    """Where each mode's mean power spectrum peaks; `modes` is (signals, modes, samples)."""
    power = (np.abs(fft.rfft(modes * np.hanning(modes.shape[2]))) ** 2).mean(axis=0)
    return np.asarray(fft.rfftfreq(modes.shape[2], 1 / sfreq)[power.argmax(axis=1)])


def beta_mode(epochs: FloatArray, sfreq: float, reactive_hz: float) -> tuple[int, float]:
    """The number and the peak of the mode that peaks nearest, by ratio, to the reactive frequency."""
    some = epochs[:: -(-len(epochs) // TRIALS_TO_CHOOSE_MODE)]
    peaks = mode_peaks_hz(sifted(some.reshape(-1, some.shape[2]), sfreq, N_MODES)[:, :-1], sfreq)
    index = int(np.abs(np.log(np.maximum(peaks, 0.1) / reactive_hz)).argmin())
    return index + 1, float(peaks[index])


def phases_of(epochs: FloatArray, sfreq: float, reactive_hz: float, mode: int, cycles: float) -> dict[str, FloatArray]:
    signals, chosen = epochs.reshape(-1, epochs.shape[2]), np.empty(epochs.shape)
    for some in blocks(len(signals), signals[0].size):
        chosen.reshape(signals.shape)[some] = sifted(signals[some], sfreq, mode)[:, mode - 1]
    analytic = analytic_from_spectrum(fft.rfft(chosen), epochs.shape[2])
    return {"wavelet": np.angle(morlet(epochs, sfreq, reactive_hz, cycles)), "emd": np.angle(analytic)}


def _contralateral(recording: Recording, epochs: FloatArray, settings: Settings) -> FloatArray:
    """Each trial of each of the cluster's sites as an epoch of its own, so that runs with different sites pool."""
    cluster = np.isin(recording.sites, settings["contralateral_sites"])
    return epochs[:, cluster | ~cluster.any()].reshape(-1, 1, epochs.shape[2])


def trial_phases(
    recordings: Iterable[tuple[Recording, FloatArray]], settings: Settings
) -> Iterator[tuple[Recording, Iterable[tuple[str, FloatArray]]]]:
    """A person's trials are pooled, so only the recordings with their commonest sampling rate get any arrays."""
    for _, own in groupby(recordings, key=lambda entry: entry[0].subject):
        runs = [
            (recording, {kind: cut(recording, signals, kind, settings) for kind in KINDS}) for recording, signals in own
        ]
        able = [(r, epochs) for r, epochs in runs if len(epochs["cue"]) and settings["beta_hz"][1] < r.highest_hz]
        rates = Counter(r.sfreq for r, _ in able)
        sfreq = max(rates, key=rates.__getitem__, default=0.0)
        pooled = {r.identity: _contralateral(r, epochs["cue"], settings) for r, epochs in able if r.sfreq == sfreq}
        if pooled:
            trials = np.concatenate(list(pooled.values()))
            reactive_hz = reactive_frequency(trials, sfreq, settings)
            mode, mode_hz = beta_mode(trials, sfreq, reactive_hz)
        for recording, epochs in runs:
            arrays = {}
            if recording.identity in pooled:
                arrays["choice"] = np.tile([reactive_hz, mode, mode_hz], (len(recording.sites), 1))
                for kind in (kind for kind in KINDS if len(epochs[kind])):
                    found = {"epochs": epochs[kind]} | phases_of(
                        epochs[kind], sfreq, reactive_hz, mode, settings["cycles"]
                    )
                    arrays |= {f"{name} {kind}": values.swapaxes(0, 1) for name, values in found.items()}
            yield recording, arrays.items()
