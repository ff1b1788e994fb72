"""Electrodes that are bad for much of a recording.

Each is judged by its own part, or **residual**: what the best of its nearest neighbours does not share. That is counted
in **spreads**, the typical site's distance from the median of all. `neighbours.py` has the formula of both.
"""

from collections.abc import Sequence

import numpy as np
from scipy import fft

from eegsync.cleaning.neighbours import Comparison, compare_with_neighbours, rms
from eegsync.declarations.settings import Artifacts
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray, median
from eegsync.recordings.positions import Positions, arcs_cm

WINDOW_S, FEWEST_WINDOWS, MOST_WINDOWS = 2, 5, 150
FEWEST_SITES, NEIGHBOURS, NEAR_CM = 4, 4, 8.5
EARS_AT = {"A1": "T9", "A2": "T10", "M1": "TP9", "M2": "TP10"}

# The limits, in spreads. Fast activity is local even on a sound cap, because of the muscles under it.
MIDDLE_HZ, MIDDLE_SPREADS, MIDDLE_SHARE = (2, 20), 3.0, 0.25
FAST_HZ, FAST_SPREADS = (20, 100), 6.0
DRIFT_SPREADS = 4.0
POP_S, POP_SPREADS, POP_MICROVOLTS, POP_SHARE, FEWEST_POPS = 0.03, 8.0, 40.0, 0.15, 4
POP_CREST = 8.0
"""A pop is this many times the site's median step. In steady noise, the largest step is about 4 times that."""
UNRELATED_R, UNRELATED_RESIDUAL, USUAL_R, INVERTED_R = 0.3, 1.5, 0.7, -0.5
WRONG_UNIT = 300

INVERTED = "inverted"


def _means(values: FloatArray) -> FloatArray:
    """The mean along the last axis, which einsum takes faster than `mean` does."""
    return np.asarray(np.einsum("...n->...", values) / values.shape[-1])


def _middle_and_fast(windows: FloatArray, sfreq: float) -> tuple[FloatArray, FloatArray]:
    """Each window's Fourier coefficients in MIDDLE_HZ and in FAST_HZ, with real and imaginary parts in turn."""
    n_samples = windows.shape[-1]
    spectra = fft.rfft(windows * np.hanning(n_samples).astype(windows.dtype))
    hz = fft.rfftfreq(n_samples, 1 / sfreq)

    def in_band(band_hz: tuple[int, int]) -> FloatArray:
        first, stop = hz.searchsorted(band_hz)
        return np.asarray(spectra[..., first:stop].copy().view(windows.dtype))

    return in_band(MIDDLE_HZ), in_band(FAST_HZ)


def _popping(windows: FloatArray, neighbours: IntArray, sfreq: float, scale: float) -> BoolArray:
    """The sites that, in many windows, take a step within POP_S which their neighbours do not take."""
    lag = 3
    coarse = windows[..., :: max(round(POP_S * sfreq / lag), 1)]
    steps = compare_with_neighbours(coarse[..., lag:] - coarse[..., :-lag], neighbours, peak=True)
    median_step = median(np.abs(steps.from_median))
    large = steps.residual > np.maximum(scale * POP_MICROVOLTS, POP_CREST * median_step)
    has_a_pop = large & (steps.residual_in_spreads > scale * POP_SPREADS)
    return np.asarray(has_a_pop.sum(axis=1) >= max(POP_SHARE * windows.shape[1], FEWEST_POPS))


def _drifting(windows: FloatArray, neighbours: IntArray, scale: float) -> BoolArray:
    """The sites whose means over the quarters of a window go their own way."""
    quarter_means = np.stack([_means(quarter) for quarter in np.array_split(windows, 4, axis=-1)], axis=-1)
    return median(compare_with_neighbours(quarter_means, neighbours).residual_in_spreads) > scale * DRIFT_SPREADS


def _unrelated_and_inverted(
    middle: Comparison, has_a_near_neighbour: BoolArray, scale: float
) -> tuple[BoolArray, BoolArray]:
    """The sites that do not correlate with their neighbours, and those that do so with the wrong sign."""
    r = median(middle.correlation)
    strongest_r = r[np.arange(len(r)), np.abs(r).argmax(axis=1)]
    # A site beside the reference is small and unrelated to all, but it does not differ from its neighbours by much.
    differs = median(middle.difference.min(axis=1) / middle.spread) > scale
    # Nor is a site at fault that merely lacks a rhythm of the others: its residual is then no larger than theirs.
    residual = median(middle.residual_in_spreads)
    stands_out = differs & (residual > UNRELATED_RESIDUAL * np.median(residual))
    should_correlate = has_a_near_neighbour & (np.median(np.abs(strongest_r)) > USUAL_R)
    unrelated = should_correlate & stands_out & (np.abs(strongest_r) < UNRELATED_R)
    inverted = differs & (strongest_r < INVERTED_R) & (r.mean(axis=1) < 0)
    return unrelated, inverted


def faults(
    names: Sequence[str], windows: FloatArray, sfreq: float, scale: float = 1.0, positions: Positions = None
) -> dict[str, str]:
    """What is wrong with each bad electrode.

    Parameters
    ----------
    windows : shape (sites, windows, samples), in µV, without mains hum
    scale : multiplies the limits that are counted in spreads or µV
    """
    if len(names) < FEWEST_SITES or windows.shape[1] < FEWEST_WINDOWS:
        return {}
    distances_cm = arcs_cm([EARS_AT.get(name, name) for name in names], positions)
    distances_cm = distances_cm + np.diag(np.full(len(names), np.inf))  # no site is its own neighbour
    neighbours = np.argsort(distances_cm.round(6), kind="stable")[:, : min(NEIGHBOURS, len(names) - 1)]
    centred = windows - _means(windows)[..., None]
    middle_band, fast_band = _middle_and_fast(centred, sfreq)

    middle = compare_with_neighbours(middle_band, neighbours)
    amplitudes = median(rms(middle_band))
    noisy = median(middle.residual_in_spreads) > scale * MIDDLE_SPREADS
    if fast_band.size:
        noisy |= median(compare_with_neighbours(fast_band, neighbours).residual_in_spreads) > scale * FAST_SPREADS
    unrelated, inverted = _unrelated_and_inverted(middle, distances_cm.min(axis=1) <= NEAR_CM, scale)
    sites_by_fault = {
        "in another unit": amplitudes > WRONG_UNIT * np.median(amplitudes),
        "popping": _popping(centred, neighbours, sfreq, scale),
        "noisy": noisy,
        "drifting": _drifting(centred, neighbours, scale),
        "often noisy": np.quantile(middle.residual_in_spreads, 1 - MIDDLE_SHARE, axis=1) > scale * MIDDLE_SPREADS,
        "unrelated to its neighbours": unrelated,
        INVERTED: inverted,
    }
    # A site with several faults keeps the first of the table, which is written last.
    fault_of = {}
    for fault, has_it in reversed(sites_by_fault.items()):
        for row in np.flatnonzero(has_it).tolist():
            fault_of[names[row]] = fault
    return fault_of


def methods_text(settings: Artifacts) -> str:
    """Say that the electrodes were judged, if the study drops the bad ones."""
    if settings["detect"] and settings["drop_bad_sites"]:
        return (
            "Channels were judged by rule against their nearest neighbours (flat, noisy, drifting, popping, bridged)."
        )
    return ""
