"""ρ of one recording and of its surrogates."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from eegsync.arrays import FloatArray
from eegsync.errors import listing
from eegsync.measures.kuramoto import order_parameter, pair_order_parameter
from eegsync.measures.lagged import imaginary_coherency, weighted_phase_lag_index
from eegsync.papers.faustino.phase import all_bands, analytic_signal
from eegsync.phase.gaussian import gaussian_spread_s
from eegsync.recordings.bands import Band, band_remarks, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.stats.surrogates import NULLS, surrogates_of
from eegsync.store.metrics import Metrics

UNITS = dict.fromkeys(("rho", "metastability", "imaginary_coherency", "wpli"), "1")
FEWEST_SECONDS = 2.0


def _values(
    recording: Recording, band: Band, phases: FloatArray, amplitude: FloatArray | None, *, whole_head: bool
) -> Iterator[tuple[str, bool, FloatArray]]:
    """Measure, whether it is one of pairs, and its values."""
    good = recording.good(gaussian_spread_s(band.low_hz, band.high_hz))
    if good.sum() < FEWEST_SECONDS * recording.sfreq:
        return
    phases = phases.compress(good, axis=1)
    if whole_head:
        rho = order_parameter(phases)
        yield "rho", False, rho.mean()
        yield "metastability", False, rho.std()
    yield "rho", True, pair_order_parameter(phases)
    if amplitude is not None:
        analytic = amplitude.compress(good, axis=1) * (np.cos(phases) + 1j * np.sin(phases))
        yield "imaginary_coherency", True, imaginary_coherency(analytic)
        yield "wpli", True, weighted_phase_lag_index(analytic)


def measure(recording: Recording, arrays: Mapping[str, FloatArray], settings: Mapping[str, Any]) -> Metrics:
    metrics, pairs = Metrics(recording), pairs_of(recording.sites)
    if missing := [site for site in settings["sites"] if site not in recording.sites]:
        metrics.remarks.append(f"no whole-head value without {listing(missing)}")
    metrics.remarks += band_remarks(all_bands(settings), recording)
    for band in within_reach(all_bands(settings), recording):
        phases, amplitude = arrays[f"phase {band.name}"], arrays.get(f"amplitude {band.name}")
        found = list(_values(recording, band, phases, amplitude, whole_head=not missing))
        if not found:
            metrics.remarks.append(f"{band.name} left out: the filter's margins leave under {FEWEST_SECONDS:g} s")
        for name, of_pairs, values in found:
            metrics.add(name, values, band, pairs if of_pairs else None)
    return metrics


def measure_nulls(recording: Recording, signals: FloatArray, settings: Mapping[str, Any]) -> Metrics:
    """Every measure under both nulls, as a mean over the draws."""
    metrics, pairs = Metrics(recording), pairs_of(recording.sites)
    whole_head = recording.sites == settings["sites"]
    for null in NULLS:
        draws = defaultdict(list)
        for surrogate in surrogates_of(recording, signals, null, settings["surrogates"], settings["seed"]):
            for band in within_reach(all_bands(settings), recording):
                analytic = analytic_signal(recording, surrogate, band)
                phases, amplitude = (
                    np.angle(analytic),
                    np.abs(analytic) if band.name in settings["bands"] else None,
                )
                for name, of_pairs, values in _values(recording, band, phases, amplitude, whole_head=whole_head):
                    draws[band, name, of_pairs].append(values)
        for (band, name, of_pairs), found in draws.items():
            metrics.add(name, np.mean(found, axis=0), band, pairs if of_pairs else None, null=null)
    return metrics
