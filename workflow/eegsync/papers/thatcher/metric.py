"""Shifts and locks of one recording."""

from collections.abc import Mapping

import numpy as np

from eegsync.errors import listing
from eegsync.measures.moments import pearson
from eegsync.measures.resets import phase_reset, reset_sums, summarised
from eegsync.measures.spectral import coherence
from eegsync.numerics.arrays import BoolArray, FloatArray, phasors
from eegsync.numerics.runs import runs
from eegsync.papers.numerals import CARDINALS
from eegsync.papers.thatcher.settings import Settings
from eegsync.phase.demodulation import settling_s
from eegsync.recordings.bands import Band, band_remarks, bands_of, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import Metrics

DURATIONS = ("shift_duration", "lock_duration")
UNCUT_LOCKS_S = 10
FEWEST_USABLE_S = 2
MARGIN_PERIODS = 1
HALVES = ("first_half", "second_half")


def methods_text(settings: Settings) -> str:
    return (
        "For each pair, Savitzky-Golay derivatives of the straightened (unwrapped) phase difference were taken. A "
        f"shift was a run in which the first derivative reached {settings['threshold']:g}° in 10 ms; it lasted from "
        "the peak of the second derivative on its rising flank to the opposite peak on its falling flank, interpolated "
        "between samples, and a lock from there to the next shift. Intervals near a marked stretch were dropped; the "
        f"margin was {CARDINALS[MARGIN_PERIODS]} period of the low-pass's cutoff frequency or of the band's lower "
        "edge, whichever was longer."
    )


def usable(recording: Recording, band: Band) -> BoolArray:
    """Which samples lie far enough from every mark for the filters to have settled."""
    return recording.good(MARGIN_PERIODS * settling_s(band.low_hz, band.high_hz))


def spearman_brown(r: FloatArray | np.floating) -> FloatArray:
    """The reliability of a measure whose halves correlate at r is 2r / (1 + r) (Spearman 1910; Brown 1910).

    A negative r counts as 0.
    """
    agreement = np.maximum(r, 0)
    return np.asarray(2 * agreement / (1 + agreement))


def measure(recording: Recording, arrays: Mapping[str, FloatArray], settings: Settings) -> Metrics:
    """Measure every pair in every band, from the `arrays` of `phase.band_phases`."""
    metrics = Metrics(recording)
    pairs = pairs_of(recording.sites)
    bands = bands_of(settings["bands"], settings["extra_bands"])
    metrics.remarks += band_remarks(bands, recording)
    short_pieces = recording.pieces_under(UNCUT_LOCKS_S, "lock durations come out too short under")
    if short_pieces:
        metrics.remarks.append(short_pieces)
    metrics.add("clean_stretch", np.diff(runs(recording.good())).mean() / recording.sfreq)

    split_half_r: dict[str, list[float]] = {name: [] for name in DURATIONS}
    power = np.zeros((len(recording.sites), recording.n_samples), np.float32)
    too_short = []
    for band in within_reach(bands, recording):
        phases = arrays[f"phase {band.name}"]
        amplitude = arrays[f"amplitude {band.name}"]
        good = usable(recording, band)
        if good.sum() < FEWEST_USABLE_S * recording.sfreq:
            too_short.append(band.name)
            continue
        metrics.note_measured(good.sum() / recording.sfreq)
        band_r = _measure_band(metrics, band, pairs, phases, amplitude, good, settings["threshold"])
        # The extra bands overlap the others, so they would count twice in the reliabilities.
        if band.name in settings["bands"]:
            power += amplitude**2
            for name, r in band_r.items():
                split_half_r[name].append(r)
    if too_short:
        metrics.remarks.append(
            f"left out, because the filter's margins leave under {FEWEST_USABLE_S} s: {listing(too_short)}"
        )
    _add_reliabilities(metrics, power, split_half_r)
    return metrics


def _measure_band(
    metrics: Metrics,
    band: Band,
    pairs: list[tuple[str, str]],
    phases: FloatArray,
    amplitude: FloatArray,
    good: BoolArray,
    threshold: float,
) -> dict[str, float]:
    """Add one band's measures, and return each duration's correlation over pairs between the recording's halves."""
    sfreq = metrics.recording.sfreq
    sums_by_half = reset_sums(phases, sfreq, threshold, good)
    for name, values in summarised(sums_by_half.sum(axis=0), sfreq)._asdict().items():
        metrics.add(name.removesuffix("_ms"), values, band, pairs)

    demodulated = (amplitude * phasors(phases)).compress(good, axis=1)
    metrics.add("coherence", coherence(demodulated[..., None]), band, pairs)

    resets_by_half = [summarised(sums, sfreq) for sums in sums_by_half]
    split_half_r = {}
    for name in DURATIONS:
        durations_by_half = [getattr(resets, f"{name}_ms") for resets in resets_by_half]
        for half, values in zip(HALVES, durations_by_half, strict=True):
            metrics.add(f"{name}_{half}", values, band, pairs)
        split_half_r[name] = float(pearson(*durations_by_half))
    return split_half_r


def _add_reliabilities(metrics: Metrics, power: FloatArray, split_half_r: Mapping[str, list[float]]) -> None:
    """Note for QC how well the recording's halves agree in power, and in each duration as the median over bands."""
    recording = metrics.recording
    if power.any():
        clean_power = power.compress(recording.good(), axis=1)
        metrics.facts["split_half_power"] = _power_reliability(clean_power, recording.sfreq)
    for name, r_by_band in split_half_r.items():
        finite_r = [r for r in r_by_band if np.isfinite(r)]
        if finite_r:
            metrics.facts[f"split_half_{name}"] = float(spearman_brown(np.median(finite_r)))


def _power_reliability(power: FloatArray, sfreq: float) -> float:
    """The smaller over the larger power of odd and even seconds, as a mean over sites: the paper's kind of screen."""
    in_odd_second = (np.arange(power.shape[1]) // sfreq % 2).astype(bool)
    halves = np.array([power[:, in_odd_second].mean(axis=1), power[:, ~in_odd_second].mean(axis=1)])
    return float(np.mean(halves.min(axis=0) / halves.max(axis=0)))


def mean_durations(recording: Recording, phases: FloatArray, band: Band, threshold: float) -> FloatArray:
    """Shift duration, lock duration and peak rate, shape (3, pairs)."""
    resets = phase_reset(phases, recording.sfreq, threshold, usable(recording, band))
    return np.array([resets.shift_duration_ms, resets.lock_duration_ms, resets.peak_rate])
