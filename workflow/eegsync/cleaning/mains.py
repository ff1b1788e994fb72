"""Mains hum is common to all channels, and looks like synchrony."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
from scipy.signal import get_window, iirnotch

from eegsync.numerics.arrays import FloatArray, blocks, finite
from eegsync.phase.short_time import mean_power, sliding_windows, tapered_spectra
from eegsync.qc.wording import either, numbers

NOTCH_WIDTH_HZ = 2.0
HUM_ON_MANY, HUM_ON_TWO = 3.0, 10.0
"""How many times the power around it a line must have: at a quarter of the sites, or at any two."""
LINE_WITHIN_HZ, AROUND_HZ = 0.6, (2, 5)
"""How far from 50 or 60 Hz the line itself is sought, and how far the power around it is taken."""
LOOKED_AT_S, WINDOW_S = 300, 2


class Mains(NamedTuple):
    """The mains frequencies to remove, the stronger first, and what QC says about the choice."""

    removed_hz: list[float]
    remarks: list[str]
    hum_hz: list[float]
    """Those that the spectrum shows, removed or not."""


def notches(mains_hz: Iterable[float], sfreq: float) -> FloatArray:
    """Second-order sections that remove the frequencies and their harmonics."""
    highest_hz = sfreq / 2 - NOTCH_WIDTH_HZ / 2
    lines = sorted({hz for fundamental in mains_hz for hz in np.arange(fundamental, highest_hz, fundamental)})
    return np.array([iirnotch(hz, hz / NOTCH_WIDTH_HZ, sfreq) for hz in lines]).reshape(-1, 6)


def _welch(signals: FloatArray, sfreq: float) -> tuple[FloatArray, FloatArray]:
    """The frequencies, and each site's mean power in Hann windows that overlap by half (Welch 1967).

    `scipy.signal.welch` takes one window after another, which is slower.
    """
    length = min(round(WINDOW_S * sfreq), signals.shape[1])
    windows = sliding_windows(signals, length, length - length // 2)
    hann = get_window("hann", length)
    power = np.vstack(
        [mean_power(tapered_spectra(windows[rows], hann)) for rows in blocks(len(windows), windows[0].size)]
    )
    if length % 2 == 0:
        power[:, -1] /= 2  # the Nyquist frequency has no negative twin
    return np.fft.rfftfreq(length, 1 / sfreq), power


def hum_frequencies(signals: FloatArray, sfreq: float) -> list[float]:
    """Those of 50 and 60 Hz that stand out from the spectrum around them, the stronger first."""
    freqs, power = _welch(finite(signals[:, : round(LOOKED_AT_S * sfreq)]), sfreq)
    strengths = {}
    for hz in (50.0, 60.0):
        distance_hz = np.abs(freqs - hz)
        line = power[:, distance_hz <= LINE_WITHIN_HZ]
        around = power[:, (distance_hz >= AROUND_HZ[0]) & (distance_hz <= AROUND_HZ[1])]
        if hz < sfreq / 2 and line.size and around.size:
            ratios = np.sort(line.max(axis=1) / np.maximum(np.median(around, axis=1), 1e-20))
            second_largest = ratios[-2] if len(ratios) > 1 else ratios[0]
            strengths[hz] = max(np.quantile(ratios, 0.75) / HUM_ON_MANY, second_largest / HUM_ON_TWO)
    return sorted((hz for hz in strengths if strengths[hz] > 1), key=lambda hz: -strengths[hz])


def mains_of(signals: FloatArray, sfreq: float, key: str | int, in_file: float | None) -> Mains:
    """Choose what to remove. The spectrum decides; where it shows no hum, the study's `key` does, or else the file."""
    hum_hz = hum_frequencies(signals, sfreq)
    hum = f"hum at {' and '.join(f'{hz:g}' for hz in hum_hz)} Hz"
    if key == "none":
        return Mains([], [f"its {hum} stays, because mains is none"] if hum_hz else [], hum_hz)
    declared_hz, declarer = (in_file, "the file") if key == "auto" else (float(key), "the key mains")
    if not hum_hz:
        return Mains([declared_hz] if declared_hz else [], [], hum_hz)
    if declared_hz and abs(declared_hz - hum_hz[0]) > 1:
        remark = f"{declarer} declares {declared_hz:g} Hz mains, but the spectrum has {hum}, which is removed"
        return Mains(hum_hz, [remark], hum_hz)
    if len(hum_hz) > 1:
        return Mains(hum_hz, [f"it has {hum}; both are removed"], hum_hz)
    return Mains(hum_hz, [], hum_hz)


def methods_text(mains_hz: Collection[str]) -> str:
    """Describe the notches, if any recording got them. `mains_hz` is that column of qc.tsv."""
    n_recordings = len(numbers(mains_hz))
    if not n_recordings:
        return ""
    return (
        f"In {n_recordings} of the recordings, {either(mains_hz)} Hz mains and its harmonics were removed by "
        f"second-order IIR notches {NOTCH_WIDTH_HZ:g} Hz wide, forward and backward."
    )
