"""Shifts and locks of one recording."""

from collections.abc import Mapping

import numpy as np

from eegsync.errors import listing
from eegsync.measures.moments import pearson
from eegsync.measures.resets import PhaseReset, phase_reset, reset_sums, summarised
from eegsync.measures.spectral import coherence
from eegsync.numerics.arrays import BoolArray, FloatArray, phasors
from eegsync.numerics.runs import runs
from eegsync.papers.thatcher.settings import Settings
from eegsync.recordings.bands import Band, band_remarks, bands_of, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import Metrics

DURATIONS = ("shift_duration", "lock_duration")
UNCUT_LOCKS_S = 10
HALVES = ("first_half", "second_half")
UNITS = (
    {name.removesuffix("_ms"): "ms" for name in PhaseReset._fields if name.endswith("_ms")}
    | {f"{name}_{half}": "ms" for name in DURATIONS for half in HALVES}
    | {"shifts_per_s": "1/s", "peak_rate": "degrees per 10 ms", "coherence": "1", "clean_stretch": "s"}
)


def usable(recording: Recording, band: Band) -> BoolArray:
    """The margin is one period of the low-pass's cutoff, which covers its response's main lobe and first ripple.

    It is at least one period of the band's lower edge, because next to delta the high-pass rings as well.
    """
    return recording.good(max(2 / (band.high_hz - band.low_hz), 1 / max(band.low_hz, 0.5)))


def spearman_brown(r: FloatArray | np.floating) -> FloatArray:
    """The reliability of the whole from the correlation of its halves; 0 if they do not agree at all."""
    return np.asarray(2 * np.maximum(r, 0) / (1 + np.maximum(r, 0)))


def _power_reliability(power: FloatArray, sfreq: float) -> float:
    """The smaller over the larger power of odd and even seconds, as a mean over sites: the paper's kind of screen."""
    odd = (np.arange(power.shape[1]) // sfreq % 2).astype(bool)
    halves = np.array([power[:, odd].mean(axis=1), power[:, ~odd].mean(axis=1)])
    return float(np.mean(halves.min(axis=0) / halves.max(axis=0)))


def measure(recording: Recording, arrays: Mapping[str, FloatArray], settings: Settings) -> Metrics:
    metrics, pairs = Metrics(recording), pairs_of(recording.sites)
    bands = bands_of(settings["bands"], settings["extra_bands"])
    metrics.remarks += band_remarks(bands, recording)
    metrics.remarks += filter(None, [recording.pieces_under(UNCUT_LOCKS_S, "lock durations come out too short under")])
    metrics.add("clean_stretch", np.diff(runs(recording.good())).mean() / recording.sfreq)
    agreements: dict[str, list[float]] = {name: [] for name in DURATIONS}
    power, too_short = np.zeros((len(recording.sites), recording.n_samples), np.float32), []
    for band in within_reach(bands, recording):
        phases = arrays[f"phase {band.name}"]
        amplitude = arrays[f"amplitude {band.name}"]
        good = usable(recording, band)
        if good.sum() < 2 * recording.sfreq:
            too_short.append(band.name)
            continue
        sums = reset_sums(phases, recording.sfreq, settings["threshold"], good)
        for name, values in summarised(sums.sum(axis=0), recording.sfreq)._asdict().items():
            metrics.add(name.removesuffix("_ms"), values, band, pairs)
        series = (amplitude * phasors(phases)).compress(good, axis=1)
        metrics.add("coherence", coherence(series[..., None]), band, pairs)
        for name in DURATIONS:
            halves = [getattr(summarised(half, recording.sfreq), f"{name}_ms") for half in sums]
            for half, values in zip(HALVES, halves, strict=True):
                metrics.add(f"{name}_{half}", values, band, pairs)
            agreements[name] += [float(pearson(*halves))] * (band.name in settings["bands"])
        power += amplitude**2 * (band.name in settings["bands"])
    if too_short:
        metrics.remarks.append(f"left out, because the filter's margins leave under 2 s: {listing(too_short)}")
    if power.any():
        metrics.facts["split_half_power"] = _power_reliability(
            power.compress(recording.good(), axis=1), recording.sfreq
        )
    for name, values in agreements.items():
        if known := [value for value in values if np.isfinite(value)]:
            metrics.facts[f"split_half_{name}"] = float(spearman_brown(np.median(known)))
    return metrics


def mean_durations(recording: Recording, phases: FloatArray, band: Band, threshold: float) -> FloatArray:
    """Shift duration, lock duration and peak rate, shape (3, pairs)."""
    found = phase_reset(phases, recording.sfreq, threshold, usable(recording, band))
    return np.array([found.shift_duration_ms, found.lock_duration_ms, found.peak_rate])
