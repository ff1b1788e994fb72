"""Electrodes that are bad for much of a recording.

Each is judged by its own part, or **residual**: what the best of its nearest neighbours does not share. That is counted
in **spreads**, the typical site's distance from the median of all. `neighbours.py` has the formula of both.
"""

from collections.abc import Sequence
from typing import NamedTuple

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
ALPHA_HZ, FEWEST_NEAR = (6, 14), 2
"""Alpha, from a child's to an adult's, and the neighbours within NEAR_CM that a site needs to be judged on it."""
MOSTLY_ALPHA = 0.75
"""With this share of the middle band's power in alpha, the rest is the rhythm's flanks. White noise has 0.44."""
DRIFT_SPREADS = 4.0
POP_S, POP_SPREADS, POP_MICROVOLTS, POP_SHARE, FEWEST_POPS = 0.03, 8.0, 40.0, 0.15, 4
POP_CREST = 8.0
"""A pop is this many times the site's median step. In steady noise, the largest step is about 4 times that."""
UNRELATED_R, UNRELATED_RESIDUAL, USUAL_R, INVERTED_R = 0.3, 1.5, 0.7, -0.5
WRONG_UNIT = 300

INVERTED, OFTEN_NOISY = "inverted", "often noisy"


class Examination(NamedTuple):
    faults: dict[str, str]
    """The fault of each bad electrode."""
    excess: dict[str, FloatArray]
    """For each fault that comes and goes, its size over its limit, with the shape (sites, windows). Over 1 is bad."""


def _means(values: FloatArray) -> FloatArray:
    """The mean along the last axis, which einsum takes faster than `mean` does."""
    return np.asarray(np.einsum("...n->...", values) / values.shape[-1])


def _coefficients(windows: FloatArray, sfreq: float) -> tuple[FloatArray, FloatArray]:
    """Each window's Fourier coefficients, with real and imaginary parts in turn, and the frequency of each part."""
    n_samples = windows.shape[-1]
    spectra = fft.rfft(windows * np.hanning(n_samples).astype(windows.dtype))
    return spectra.view(windows.dtype), fft.rfftfreq(n_samples, 1 / sfreq).repeat(2)


def _in_band(hz: FloatArray, band_hz: tuple[int, int]) -> BoolArray:
    return np.asarray((hz >= band_hz[0]) & (hz < band_hz[1]))


def _pop_excess(windows: FloatArray, neighbours: IntArray, sfreq: float, scale: float) -> FloatArray:
    """Each window's largest step within POP_S that the neighbours do not take, over the least that is a pop."""
    lag = 3
    coarse = windows[..., :: max(round(POP_S * sfreq / lag), 1)]
    steps = compare_with_neighbours(coarse[..., lag:] - coarse[..., :-lag], neighbours, peak=True)
    median_step = median(np.abs(steps.from_median))
    least_microvolts = np.maximum(scale * POP_MICROVOLTS, POP_CREST * median_step)
    return np.minimum(steps.residual / least_microvolts, steps.residual_in_spreads / (scale * POP_SPREADS))


def _drift_excess(windows: FloatArray, neighbours: IntArray, scale: float) -> FloatArray:
    """How far the means over the quarters of a window go their own way, over the limit."""
    quarter_means = np.stack([_means(quarter) for quarter in np.array_split(windows, 4, axis=-1)], axis=-1)
    return compare_with_neighbours(quarter_means, neighbours).residual_in_spreads / (scale * DRIFT_SPREADS)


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


def distances_between(names: Sequence[str], positions: Positions = None) -> FloatArray:
    """In cm over the scalp. A site is infinitely far from itself, so that it is not its own neighbour."""
    distances_cm = arcs_cm([EARS_AT.get(name, name) for name in names], positions)
    return np.asarray(distances_cm + np.diag(np.full(len(names), np.inf)))


def examine(
    names: Sequence[str], windows: FloatArray, sfreq: float, scale: float = 1.0, positions: Positions = None
) -> Examination:
    """What is wrong with each bad electrode, and in which windows.

    Parameters
    ----------
    windows : shape (sites, windows, samples), in µV, without mains hum
    scale : multiplies the limits that are counted in spreads or µV
    """
    if len(names) < FEWEST_SITES or windows.shape[1] < FEWEST_WINDOWS:
        return Examination({}, {})
    distances_cm = distances_between(names, positions)
    neighbours = np.argsort(distances_cm.round(6), kind="stable")[:, : min(NEIGHBOURS, len(names) - 1)]
    n_near = np.sum(distances_cm <= NEAR_CM, axis=1)
    centred = windows - _means(windows)[..., None]
    coefficients, hz = _coefficients(centred, sfreq)

    def compared(is_chosen: BoolArray) -> Comparison:
        return compare_with_neighbours(coefficients.compress(is_chosen, axis=-1), neighbours)

    in_middle, in_fast = _in_band(hz, MIDDLE_HZ), _in_band(hz, FAST_HZ)
    middle = compared(in_middle)
    middle_excess = middle.residual_in_spreads / (scale * MIDDLE_SPREADS)
    # Only near neighbours share a site's alpha. With too few of them, its noise must show outside that band too.
    is_lonely = n_near < FEWEST_NEAR
    if np.any(middle_excess[is_lonely] > 1):
        without_alpha = compared(in_middle & ~_in_band(hz, ALPHA_HZ)).residual_in_spreads / (scale * MIDDLE_SPREADS)
        power = np.square(coefficients)
        alpha_share = power[..., _in_band(hz, ALPHA_HZ)].sum(axis=2) / (power[..., in_middle].sum(axis=2) + 1e-20)
        without_alpha[alpha_share > MOSTLY_ALPHA] = 0
        middle_excess[is_lonely] = np.minimum(middle_excess, without_alpha)[is_lonely]
    fast_excess = np.zeros_like(middle_excess)
    if in_fast.any():
        fast_excess = compared(in_fast).residual_in_spreads / (scale * FAST_SPREADS)
    pop_excess, drift_excess = _pop_excess(centred, neighbours, sfreq, scale), _drift_excess(centred, neighbours, scale)
    amplitudes = median(rms(coefficients.compress(in_middle, axis=-1)))
    unrelated, inverted = _unrelated_and_inverted(middle, n_near > 0, scale)

    sites_by_fault = {
        "in another unit": amplitudes > WRONG_UNIT * np.median(amplitudes),
        "popping": np.sum(pop_excess > 1, axis=1) >= max(POP_SHARE * windows.shape[1], FEWEST_POPS),
        "noisy": (median(middle_excess) > 1) | (median(fast_excess) > 1),
        "drifting": median(drift_excess) > 1,
        OFTEN_NOISY: np.quantile(middle_excess, 1 - MIDDLE_SHARE, axis=1) > 1,
        "unrelated to its neighbours": unrelated,
        INVERTED: inverted,
    }
    # A site with several faults keeps the first of the table, which is written last.
    fault_of = {}
    for fault, has_it in reversed(sites_by_fault.items()):
        for row in np.flatnonzero(has_it).tolist():
            fault_of[names[row]] = fault
    excess = {
        "popping": pop_excess,
        "noisy": np.maximum(middle_excess, fast_excess),
        "drifting": drift_excess,
        OFTEN_NOISY: middle_excess,
        "unrelated to its neighbours": (1 - np.abs(middle.correlation).max(axis=1)) / (1 - UNRELATED_R),
    }
    return Examination(fault_of, excess)


def faults(
    names: Sequence[str], windows: FloatArray, sfreq: float, scale: float = 1.0, positions: Positions = None
) -> dict[str, str]:
    """What is wrong with each bad electrode. The parameters are those of `examine`."""
    return examine(names, windows, sfreq, scale, positions).faults


def methods_text(settings: Artifacts) -> str:
    """Say that the electrodes were judged, if the study drops the bad ones."""
    if settings["detect"] and settings["drop_bad_sites"]:
        return (
            "A channel was dropped if it was flat, often marked as bad, scaled in a different unit or bridged to "
            f"another channel; or if, compared with its {NEIGHBOURS} nearest neighbours, it was noisy, drifting, "
            "popping, uncorrelated or inverted."
        )
    return ""
