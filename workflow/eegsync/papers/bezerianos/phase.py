"""One person's reactive frequency, and the phases of every trial by wavelet and by EMD."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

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

Epochs = dict[str, FloatArray]
"""The epochs of one run by their kind, cue or rest, each as (trials, sites, samples)."""


class Choice(NamedTuple):
    """What is chosen once for each person. It is stored as the array `choice`, with the same row for every site."""

    reactive_hz: float
    mode: int
    mode_hz: float


def methods_text(settings: Settings) -> str:
    return (
        f"Each person's reactive frequency was the one in {span_text(settings['beta_hz'])} Hz whose Morlet power "
        f"({settings['cycles']:g} cycles) changed most from before the cue to {span_text(settings['window_ms'])} ms."
    )


def mean_power(epochs: FloatArray, sfreq: float, freqs_hz: FloatArray, cycles: float) -> FloatArray:
    """Return the Morlet power |W(f, t)|², averaged over trials and sites, as (freqs, samples)."""
    return np.array([(np.abs(morlet(epochs, sfreq, hz, cycles)) ** 2).mean(axis=(0, 1)) for hz in freqs_hz])


def power_change(power: FloatArray, sfreq: float, settings: Settings) -> FloatArray:
    """Return P(f, t) / P₀(f) − 1, where P₀ is the mean power in the part of the epoch before the cue."""
    before_cue = during((settings["epoch_ms"][0], 0), sfreq, settings)
    return np.asarray(power / power[:, before_cue].mean(axis=1, keepdims=True) - 1)


def reactive_frequency(epochs: FloatArray, sfreq: float, settings: Settings) -> float:
    """Return the frequency of `beta_hz`, in steps of 1 Hz, whose power rises or falls most in the window."""
    low_hz, high_hz = settings["beta_hz"]
    freqs_hz = np.arange(low_hz, high_hz + 0.5)
    change = power_change(mean_power(epochs, sfreq, freqs_hz, settings["cycles"]), sfreq, settings)
    change_in_window = change[:, during(settings["window_ms"], sfreq, settings)].mean(axis=1)
    return float(freqs_hz[np.abs(change_in_window).argmax()])


def sifted(signals: FloatArray, sfreq: float, n_modes: int) -> FloatArray:
    """Sift (signals, samples) into (signals, n_modes and the residue, samples), at the signals' own rate."""
    factor = math.ceil(SIFTING_HZ / sfreq)
    upsampled = resample_poly(signals, factor, 1, axis=1, padtype="line")
    return empirical_modes(upsampled, n_modes)[..., ::factor]


def mode_peaks_hz(modes: FloatArray, sfreq: float) -> FloatArray:
    """Return the frequency at which each mode's mean power peaks; `modes` is (signals, modes, samples)."""
    n_samples = modes.shape[2]
    power = (np.abs(fft.rfft(modes * np.hanning(n_samples))) ** 2).mean(axis=0)
    return np.asarray(fft.rfftfreq(n_samples, 1 / sfreq)[power.argmax(axis=1)])


def beta_mode(epochs: FloatArray, sfreq: float, reactive_hz: float) -> tuple[int, float]:
    """Return the number (from 1) and the peak of the mode that peaks nearest, by ratio, to the reactive frequency."""
    step = math.ceil(len(epochs) / TRIALS_TO_CHOOSE_MODE)
    signals = epochs[::step].reshape(-1, epochs.shape[2])
    modes_without_residue = sifted(signals, sfreq, N_MODES)[:, :-1]
    peaks_hz = mode_peaks_hz(modes_without_residue, sfreq)
    # An empty mode peaks at 0 Hz, which has no logarithm.
    log_ratios = np.log(np.maximum(peaks_hz, 0.1) / reactive_hz)
    nearest = int(np.abs(log_ratios).argmin())
    return nearest + 1, float(peaks_hz[nearest])


def phases_of(epochs: FloatArray, sfreq: float, reactive_hz: float, mode: int, cycles: float) -> dict[str, FloatArray]:
    """Return the Morlet phase at the reactive frequency and the Hilbert phase of one mode, each shaped as `epochs`."""
    n_samples = epochs.shape[2]
    signals = epochs.reshape(-1, n_samples)
    mode_signals = np.empty(signals.shape)
    for block in blocks(len(signals), n_samples):
        mode_signals[block] = sifted(signals[block], sfreq, mode)[:, mode - 1]
    analytic = analytic_from_spectrum(fft.rfft(mode_signals.reshape(epochs.shape)), n_samples)
    return {"wavelet": np.angle(morlet(epochs, sfreq, reactive_hz, cycles)), "emd": np.angle(analytic)}


def _contralateral(recording: Recording, epochs: FloatArray, settings: Settings) -> FloatArray:
    """Make each trial at each contralateral site an epoch by itself, so that runs with different sites can be pooled.

    A run that has no site of that cluster gives all its sites.
    """
    in_cluster = np.isin(recording.sites, settings["contralateral_sites"])
    if in_cluster.any():
        epochs = epochs[:, in_cluster]
    return epochs.reshape(-1, 1, epochs.shape[2])


def _poolable(runs: list[tuple[Recording, Epochs]], settings: Settings) -> list[tuple[Recording, Epochs]]:
    """Keep the runs that have a clean cue and hold beta, and of these the ones with the commonest rate."""
    usable = [
        (recording, epochs)
        for recording, epochs in runs
        if len(epochs["cue"])
        and settings["beta_hz"][1] < recording.highest_hz
        and not recording.is_emptied_below(*settings["beta_hz"])
    ]
    if not usable:
        return []
    commonest_sfreq, _ = Counter(recording.sfreq for recording, _ in usable).most_common(1)[0]
    return [(recording, epochs) for recording, epochs in usable if recording.sfreq == commonest_sfreq]


def _choose(runs: list[tuple[Recording, Epochs]], settings: Settings) -> Choice:
    """Choose the reactive frequency and the mode from the cues of all runs, which must have one sampling rate."""
    first_recording, _ = runs[0]
    trials = np.concatenate([_contralateral(recording, epochs["cue"], settings) for recording, epochs in runs])
    reactive_hz = reactive_frequency(trials, first_recording.sfreq, settings)
    mode, mode_hz = beta_mode(trials, first_recording.sfreq, reactive_hz)
    return Choice(reactive_hz, mode, mode_hz)


def _arrays_to_store(recording: Recording, epochs: Epochs, choice: Choice, cycles: float) -> dict[str, FloatArray]:
    """Return one run's choice, epochs and phases. A stored array has the sites on its first axis."""
    arrays = {"choice": np.tile(choice, (len(recording.sites), 1))}
    for kind in KINDS:
        if len(epochs[kind]):
            phases = phases_of(epochs[kind], recording.sfreq, choice.reactive_hz, choice.mode, cycles)
            for name, values in {"epochs": epochs[kind], **phases}.items():
                arrays[f"{name} {kind}"] = values.swapaxes(0, 1)
    return arrays


def trial_phases(
    recordings: Iterable[tuple[Recording, FloatArray]], settings: Settings
) -> Iterator[tuple[Recording, Iterable[tuple[str, FloatArray]]]]:
    """Yield each recording with its epochs and phases. One that cannot be pooled with the person's others gets none."""
    for _, persons_recordings in groupby(recordings, key=lambda entry: entry[0].subject):
        runs = []
        for recording, signals in persons_recordings:
            runs.append((recording, {kind: cut(recording, signals, kind, settings) for kind in KINDS}))
        pooled_runs = _poolable(runs, settings)
        pooled_identities = {recording.identity for recording, _ in pooled_runs}
        if pooled_runs:
            choice = _choose(pooled_runs, settings)
        for recording, epochs in runs:
            if recording.identity in pooled_identities:
                yield recording, _arrays_to_store(recording, epochs, choice, settings["cycles"]).items()
            else:
                yield recording, []
