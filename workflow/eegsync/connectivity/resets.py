"""Thatcher's shift and lock durations, which are taken along each band's demodulated signal."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from eegsync.cleaning.filters import at_rate
from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.samples import Part, Sample
from eegsync.measures.resets import reset_sums, summarised
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.runs import covered
from eegsync.phase.angles import phase_of
from eegsync.phase.demodulation import demodulate, settling_s
from eegsync.recordings.bands import piecewise

DURATIONS = ("shift_duration", "lock_duration")
SFREQ, THRESHOLD = 128, 5.0
"""The paper's rate in Hz, and how fast a shift moves, in degrees per 10 ms."""
HIGHEST_HZ = 50
"""Of a band. Beyond it the resampling's low-pass begins."""


def methods_text(measures: Sequence[str]) -> str:
    if not set(DURATIONS) & set(measures):
        return ""
    return (
        f"For phase resets the signals were resampled to {SFREQ} Hz and demodulated at each band's centre; a shift was "
        f"a run in which a pair's phase difference moved by {THRESHOLD:g}° in 10 ms or more, and a lock was the "
        "interval between two shifts. Durations came from all clean signal or trials, however many windows were chosen."
    )


def _sums(estimates: Estimates, sample: Sample, part: Part, *, only_in_trials: bool) -> list[FloatArray | None]:
    """One run's, for each band."""
    recorded = part.run.recording
    signals = part.run.signals().reshape(len(recorded.sites), -1)
    recording, signals = at_rate(recorded, signals, SFREQ)
    spans = part.spans if only_in_trials else [[0, recorded.n_samples]]
    within = covered(np.ceil(np.multiply(spans, SFREQ / recorded.sfreq)).astype(int), recording.n_samples)
    sums: list[FloatArray | None] = []
    for band in estimates.bands:
        good = recording.good(settling_s(band.low_hz, band.high_hz)) & within
        if band.high_hz > HIGHEST_HZ or not good.any():
            sums.append(None)
            continue
        in_band = partial(demodulate, sfreq=SFREQ, low_hz=band.low_hz, high_hz=band.high_hz)
        series = piecewise(in_band, recording, sample.at_nodes(signals, band.name))
        sums.append(reset_sums(phase_of(series), SFREQ, THRESHOLD, good).sum(axis=0))
    return sums


def add_resets(estimates: Estimates, sample: Sample, measures: Sequence[str], *, only_in_trials: bool) -> None:
    """Over all the sample's runs. A choice of windows is not followed, since their edges would cut the long locks."""
    names = [name for name in DURATIONS if name in measures]
    if not names:
        return
    for name in names:
        estimates.pairs[name] = np.full((len(estimates.bands), estimates.n_pairs), np.nan)
    by_part = [_sums(estimates, sample, part, only_in_trials=only_in_trials) for part in sample.parts]
    for band, of_parts in enumerate(zip(*by_part, strict=True)):
        if measured := [sums for sums in of_parts if sums is not None]:
            resets = summarised(np.sum(measured, axis=0), SFREQ)
            for name in names:
                estimates.pairs[name][band] = getattr(resets, f"{name}_ms")
