"""The few numbers from which QC draws a recording: its swings, marks, spectrum and removed components."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import fft

from eegsync.arrays import FloatArray, covered, runs
from eegsync.recordings.recording import Recording

COLUMNS, TOP_HZ, MOST_WINDOWS, MOST_COMPONENTS = 240, 65, 120, 8


def picture(recording: Recording, signals: FloatArray) -> dict[str, Any]:
    """Times are counted in COLUMNS parts of the recording; the spectrum is in dB re 1 µV²/Hz, from 1 Hz up."""
    edges = np.linspace(0, recording.n_samples, COLUMNS, endpoint=False).astype(int)
    swings = (np.maximum.reduceat(signals, edges, axis=1) - np.minimum.reduceat(signals, edges, axis=1)).max(axis=0)
    marks = {}
    for kind in sorted({mark.kind for mark in recording.marks}):
        spans = np.array([mark[:2] for mark in recording.marks if mark.kind == kind]) * COLUMNS // recording.n_samples
        marks[kind] = runs(covered(spans + np.array([0, 1]), COLUMNS)).tolist()
    length = round(recording.sfreq)
    starts = np.arange(0, recording.n_samples, length)
    starts = starts[recording.clear(starts, length)]
    spectrum = []
    if len(starts):
        windows = signals[:, starts[:: len(starts) // MOST_WINDOWS + 1, None] + np.arange(length)]
        taper = np.hanning(length)
        power = (np.abs(fft.rfft((windows - windows.mean(axis=2, keepdims=True)) * taper)) ** 2).mean(axis=1)
        decibels = 10 * np.log10(2 * power[:, 1 : TOP_HZ + 1] / (recording.sfreq * (taper @ taper)) + 1e-12)
        spectrum = np.quantile(decibels, [0, 0.5, 1], axis=0).round().astype(int).tolist()
    seconds = recording.n_samples / recording.sfreq
    return {"seconds": seconds, "swings": swings.round().astype(int).tolist(), "marks": marks, "spectrum": spectrum}


def component_picture(places: FloatArray, kinds: Sequence[str], microvolts: FloatArray) -> dict[str, Any]:
    """The largest components, from their size at each site. Places and weights are in hundredths."""
    peaks = np.array([row[np.abs(row).argmax()] for row in microvolts])
    largest = [
        {
            "kind": kinds[index],
            "microvolts": round(abs(float(peaks[index])), 1),
            "weights": (100 * microvolts[index] / peaks[index]).round().astype(int).tolist(),
        }
        for index in np.argsort(-np.abs(peaks))[:MOST_COMPONENTS]
    ]
    return {"places": (100 * places).round().astype(int).tolist(), "largest": largest}
