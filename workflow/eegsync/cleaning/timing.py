"""Find the channels that are late, from the signals.

Volume conduction has no lag, so the coherency C of two neighbours is nearly real above the alpha band. If one of them
is late by τ, C(f) turns by −2πfτ. A pair's lag is the τ with the largest

    fit(τ) = | mean over f of Re(C(f) exp(2πi f τ)) |

and the channels' delays d are those that best give all lags as d_a − d_b. The measure is our own.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from eegsync.cleaning.electrodes import distances_between
from eegsync.cleaning.windows import Spectra
from eegsync.numerics.arrays import ComplexArray, FloatArray, IntArray, median
from eegsync.recordings.positions import Positions

BAND_HZ, FEWEST_BINS = (15, 44), 10
FEWEST_SITES, NEIGHBOURS = 3, 6
LAGS_MS = np.arange(-600, 601) / 10
LEAST_FIT, LEAST_OF_COHERENCY = 0.3, 0.85
"""A lag counts if its fit is this large, and this share of the mean |C|, which a pure delay would reach."""
MOST_POWER_RATIO, CLEAR_FIT = 3.0, 0.8
"""A delay changes no power. Where one channel has far more, as over a muscle, the lag counts only with a clear fit."""
AGREE_MS = 1.0
"""How near the lags of the recording's two halves must be, and a pair's lag to the difference of its delays."""
SHORTEST_MS = 1.5
IN_TURN_FEWEST_PAIRS, IN_TURN_SHORTEST_MS, IN_TURN_LEFT_OVER = 30, 1.0, 0.6
"""Sampling in turn must part the first and last channels by that long, and leave at most that share of the lags."""


class Lags(NamedTuple):
    """The pairs of neighbours whose lag can be trusted."""

    first: IntArray
    second: IntArray
    ms: FloatArray
    """By how much the first is later than the second."""
    fit: FloatArray


class Timing(NamedTuple):
    """What is wrong with the channels' timing."""

    in_turn_ms: float
    """By how much each channel of the file was sampled after the one before it; 0 if the signals show no such thing."""
    delays_ms: dict[str, float]
    """The channels that are late beyond that, against most others. An early one has a negative delay."""


def _neighbours(sites: list[str], positions: Positions) -> tuple[IntArray, IntArray]:
    distances_cm = distances_between(sites, positions)
    nearest = np.argsort(distances_cm.round(6), kind="stable")[:, : min(NEIGHBOURS, len(sites) - 1)]
    are_near = np.zeros(distances_cm.shape, bool)
    np.put_along_axis(are_near, nearest, True, axis=1)
    first, second = np.nonzero(np.triu(are_near | are_near.T))
    return first, second


def _best_lags(coherency: ComplexArray, hz: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each pair's lag and its fit, from a coherency of the shape (pairs, bins)."""
    angles = (2 * np.pi * hz[:, None] * LAGS_MS / 1000).astype(np.float32)
    fits = np.abs(coherency.real @ np.cos(angles) - coherency.imag @ np.sin(angles)) / len(hz)
    return LAGS_MS[fits.argmax(axis=1)], fits.max(axis=1)


def neighbours_lags(spectra: Spectra, undone_ms: FloatArray, positions: Positions) -> Lags:
    """The lags that are left between neighbours once each channel's `undone_ms` is undone."""
    first, second = _neighbours(spectra.names, positions)
    # Phases alone, so that a few windows full of muscle do not outweigh the others.
    phasors = spectra.coefficients / np.maximum(np.abs(spectra.coefficients), 1e-20)
    turn = np.exp(2j * np.pi * np.outer(undone_ms[first] - undone_ms[second], spectra.hz) / 1000).astype(np.complex64)
    halves = []
    for half in np.array_split(phasors, 2, axis=1):
        sum_products = np.einsum("pwb,pwb->pb", half[first], half[second].conj())
        halves.append(turn * sum_products / half.shape[1])
    coherency = (halves[0] + halves[1]) / 2
    lag_ms, fit = _best_lags(coherency, spectra.hz)
    early_ms, late_ms = (_best_lags(half, spectra.hz)[0] for half in halves)
    is_a_delay = (fit >= LEAST_FIT) & (fit >= LEAST_OF_COHERENCY * np.abs(coherency).mean(axis=1))
    power = median(np.mean(np.abs(spectra.coefficients) ** 2, axis=2))
    are_alike = np.maximum(power[first], power[second]) <= MOST_POWER_RATIO * np.minimum(power[first], power[second])
    trusted = is_a_delay & (are_alike | (fit >= CLEAR_FIT)) & (np.abs(early_ms - late_ms) <= AGREE_MS)
    return Lags(first[trusted], second[trusted], lag_ms[trusted], fit[trusted])


def _in_turn_ms(lags: Lags, places: IntArray) -> float:
    """The step s for which lag = s × the pair's distance in the file, if that explains most of the lags."""
    if len(lags.ms) < IN_TURN_FEWEST_PAIRS:
        return 0.0
    apart = places[lags.second] - places[lags.first]
    # This weighted median has the least sum of absolute errors, so a few late channels do not move it.
    step_ms = float(np.quantile(lags.ms / apart, 0.5, weights=np.abs(apart), method="inverted_cdf"))
    far = np.abs(apart) >= np.quantile(np.abs(apart), 0.75)
    left_over = np.median(np.abs(lags.ms - step_ms * apart)[far])
    explains_lags = left_over < IN_TURN_LEFT_OVER * np.median(np.abs(lags.ms[far]))
    return step_ms if explains_lags and abs(step_ms) * np.ptp(places) >= IN_TURN_SHORTEST_MS else 0.0


def _solved(lags: Lags, n_sites: int) -> FloatArray:
    """The delays with the least weighted sum of |d_a − d_b − lag|, by reweighted least squares."""
    identity = np.eye(n_sites)
    design = identity[lags.first] - identity[lags.second]
    weights = lags.fit**2
    for _ in range(10):
        weighted = design.T * weights
        # Lags leave a common delay open, which the small ridge sets to zero.
        delays_ms = np.linalg.solve(weighted @ design + 1e-6 * identity, weighted @ lags.ms)
        weights = lags.fit**2 / np.maximum(np.abs(design @ delays_ms - lags.ms), 0.1)
    return np.asarray(delays_ms)


def _groups(first: IntArray, second: IntArray, n_sites: int) -> IntArray:
    """A label for each site, which is the same for those that a chain of these pairs links."""
    linked = np.zeros((n_sites, n_sites), bool)
    linked[first, second] = True
    return np.asarray(connected_components(linked, directed=False)[1])


def _late_sites(lags: Lags, n_sites: int) -> dict[int, float]:
    """The rows that are out of step with most, and their delays.

    A wave that travels over the head adds up small lags to a large one, while a fault is a leap between neighbours.
    So neighbours without a leap form a group, and a group is late if two pairs show its leap from the others.
    """
    delays_ms = _solved(lags, n_sites)
    differences_ms = delays_ms[lags.first] - delays_ms[lags.second]
    holds = np.abs(differences_ms - lags.ms) <= AGREE_MS
    first, second, leaps = lags.first[holds], lags.second[holds], np.abs(differences_ms[holds]) >= SHORTEST_MS
    linked, group_of = _groups(first, second, n_sites), _groups(first[~leaps], second[~leaps], n_sites)
    # Of two groups that are equally large, the earlier one is on time.
    sizes = np.bincount(group_of)[group_of]
    anchor = np.lexsort((delays_ms, -sizes))[0]
    delays_ms = delays_ms - np.median(delays_ms[group_of == group_of[anchor]])
    late = {}
    for row in np.flatnonzero((linked == linked[anchor]) & (group_of != group_of[anchor])).tolist():
        n_leaps = np.count_nonzero((group_of[first] == group_of[row]) != (group_of[second] == group_of[row]))
        if n_leaps >= 2 and abs(delays_ms[row]) >= SHORTEST_MS:
            late[row] = round(float(delays_ms[row]), 1)
    return late


def timing_of(spectra: Spectra, places: IntArray, undone_ms: FloatArray, positions: Positions = None) -> Timing:
    """Find the delays that remain among scalp channels.

    Parameters
    ----------
    spectra : of the signals as they were read, within the frequencies that they hold
    places : each channel's index in the file
    undone_ms : each channel's delay that the study undoes
    """
    spectra = spectra.between(*BAND_HZ)
    if len(spectra.names) < FEWEST_SITES or len(spectra.hz) < FEWEST_BINS:
        return Timing(0.0, {})
    lags = neighbours_lags(spectra, undone_ms, positions)
    in_turn_ms = _in_turn_ms(lags, places)
    beyond = lags._replace(ms=lags.ms - in_turn_ms * (places[lags.second] - places[lags.first]))
    late = _late_sites(beyond, len(spectra.names))
    return Timing(in_turn_ms, {spectra.names[row]: delay_ms for row, delay_ms in late.items()})
