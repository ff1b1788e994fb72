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


class Mains(NamedTuple):
    removed_hz: list[float]
    """The stronger first."""
    remarks: list[str]


def notches(mains_hz: Iterable[float], sfreq: float) -> FloatArray:
    """Second-order sections that remove the frequencies and their harmonics."""
    lines = sorted({hz for first in mains_hz for hz in np.arange(first, sfreq / 2 - NOTCH_WIDTH_HZ / 2, first)})
    return np.array([iirnotch(hz, hz / NOTCH_WIDTH_HZ, sfreq) for hz in lines]).reshape(-1, 6)


def hum_frequencies(signals: FloatArray, sfreq: float) -> list[float]:
    """Those of 50 and 60 Hz that stand out from the spectrum around them, the stronger first."""
    strengths = {}
    excerpt = finite(signals[:, : round(300 * sfreq)])
    # Welch's method. SciPy's takes one window after another.
    length = min(round(2 * sfreq), excerpt.shape[1])
    freqs, hann = np.fft.rfftfreq(length, 1 / sfreq), get_window("hann", length)
    windows = sliding_windows(excerpt, length, length - length // 2)
    power = np.vstack(
        [mean_power(tapered_spectra(windows[own], hann)) for own in blocks(len(windows), windows[0].size)]
    )
    power[:, -1] /= 2 - length % 2
    for hz in (50.0, 60.0):
        away = np.abs(freqs - hz)
        line, around = power[:, away <= 0.6], power[:, (away >= 2) & (away <= 5)]
        if hz < sfreq / 2 and line.size and around.size:
            ratios = np.sort(line.max(axis=1) / np.maximum(np.median(around, axis=1), 1e-20))
            strengths[hz] = max(np.quantile(ratios, 0.75) / HUM_ON_MANY, ratios[-2:][0] / HUM_ON_TWO)
    return sorted((hz for hz in strengths if strengths[hz] > 1), key=lambda hz: -strengths[hz])


def mains_of(signals: FloatArray, sfreq: float, key: str | int, in_file: float | None) -> Mains:
    """The spectrum decides. Where it shows no hum, the study's `key` counts, or else the file's word."""
    found = hum_frequencies(signals, sfreq)
    hum = f"hum at {' and '.join(f'{hz:g}' for hz in found)} Hz"
    if key == "none":
        return Mains([], [f"its {hum} stays, because mains is none"] * bool(found))
    declared, by = (in_file, "the file") if key == "auto" else (float(key), "the key mains")
    if declared and found and abs(declared - found[0]) > 1:
        return Mains(found, [f"{by} declares {declared:g} Hz mains, but the spectrum has {hum}, which is removed"])
    return Mains(found or ([declared] if declared else []), [f"it has {hum}; both are removed"] * (len(found) > 1))


def methods_text(mains_hz: Collection[str]) -> str:
    """Describe the notches, if any recording got them. `mains_hz` is that column of qc.tsv."""
    n_recordings = len(numbers(mains_hz))
    if not n_recordings:
        return ""
    return (
        f"In {n_recordings} of the recordings, {either(mains_hz)} Hz mains and its harmonics were removed by "
        f"second-order IIR notches {NOTCH_WIDTH_HZ:g} Hz wide, forward and backward."
    )
