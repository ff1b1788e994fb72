"""Channels that are sums of others, as after an interpolation or the removal of components.

Each such sum leaves the channels' covariance one eigenvalue that holds only rounding. An interpolated channel's
weights add up to 1, and are a spherical spline's or a mean's.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legval
from scipy.linalg import null_space, qr

from eegsync.cleaning.windows import Spectra
from eegsync.errors import listing
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.positions import Positions, on_sphere

BAND_HZ = (2, 30)
FEWEST_CHANNELS, VALUES_A_CHANNEL = 4, 4
LEAP, OF_MEDIAN = 20, 0.01
"""An empty direction has under 1/LEAP of the variance of the smallest real one, and that share of the median one's."""
OF_MEDIAN_IF_BRIDGED = 0.001
"""The difference of two bridged electrodes holds little too, but still the amplifier's noise."""
SPLINE_ORDER, SPLINE_TERMS, SPLINE_RIDGE = 4, 50, 1e-5
LEAST_COSINE, EXACT_COSINE = 0.97, 0.995
"""Whoever interpolated had other positions than ours, so their weights are only near ours."""
WEIGHTS_WITHIN, LARGEST_IN_A_MEAN = 0.02, 0.9


class Rank(NamedTuple):
    """How many signals the channels lack, beyond the one that a reference among them takes."""

    n_lacking: int
    interpolated: list[str]
    """The channels that account for them, as far as they can be told."""


def _empty_directions(values: FloatArray, of_median: float) -> FloatArray:
    """The weights that make the rows of `values` cancel, shape (channels, directions)."""
    variances, directions = np.linalg.eigh(values @ values.T)
    # Below this, single precision and rounding to few digits decide the order.
    variances = np.maximum(variances, 1e-10 * variances[-1])
    leaps = variances[1:] / variances[:-1]
    above = np.array([np.median(variances[index:]) for index in range(1, len(variances))])
    # The last leaps are those to what all channels share, such as a reference.
    is_edge = ((leaps >= LEAP) & (variances[:-1] <= of_median * above))[: len(variances) * 3 // 4]
    n_empty = np.flatnonzero(is_edge)[-1] + 1 if is_edge.any() else 0
    return np.asarray(directions[:, :n_empty])


def _without_reference(empty: FloatArray) -> FloatArray:
    """Channels that are referred to their own mean cancel with weights of one sign. An interpolation's add up to 0."""
    sums = empty.sum(axis=0)
    weights = empty @ sums
    is_reference = sums @ sums > 1 and weights.min() > -0.1 * weights.max()
    return np.asarray(empty @ null_space(sums[None])) if is_reference else empty


def _spline_errors(directions: FloatArray) -> FloatArray:
    """In each row, the weights of a channel less its spherical spline from all others (Perrin et al. 1989).

    They are the rows of the inverse of the spline's system, here scaled to a length of 1.
    """
    degrees = np.arange(1, SPLINE_TERMS + 1.0)
    series = [0, *((2 * degrees + 1) / (degrees * (degrees + 1)) ** SPLINE_ORDER / (4 * np.pi))]
    system = np.ones((len(directions) + 1, len(directions) + 1))
    system[:-1, :-1] = legval(directions @ directions.T, series) + SPLINE_RIDGE * np.eye(len(directions))
    system[-1, -1] = 0
    weights = np.linalg.inv(system)[:-1, :-1]
    return np.asarray(weights / np.linalg.norm(weights, axis=1, keepdims=True))


def _splines(empty: FloatArray, directions: FloatArray) -> list[int]:
    """The rows whose difference from their spline lies in the empty directions."""
    cosines = np.linalg.norm(_spline_errors(directions) @ empty, axis=1)
    rows = np.flatnonzero(cosines >= LEAST_COSINE)
    if len(rows) > empty.shape[1]:
        # Their neighbours come close too, and many empty directions hold nearly every row's.
        rows = np.flatnonzero(cosines >= EXACT_COSINE)
    return rows.tolist() if len(rows) <= empty.shape[1] else []


def _means(empty: FloatArray) -> list[int]:
    """Solve the sums for the rows that weigh most in them, and keep those that are a weighted mean of others."""
    rows, others = np.split(qr(empty.T, pivoting=True)[2], [empty.shape[1]])
    weights = -np.linalg.solve(empty[rows].T, empty[others].T)
    adds_up = np.abs(weights.sum(axis=1) - 1) <= WEIGHTS_WITHIN
    is_mean = adds_up & (weights.min(axis=1) > -WEIGHTS_WITHIN) & (weights.max(axis=1) < LARGEST_IN_A_MEAN)
    return list(rows[is_mean])


def rank_of(spectra: Spectra, positions: Positions = None, *, may_be_bridged: bool = False) -> Rank:
    """Judge the scalp channels as they were read: undoing a delay would hide a sum."""
    names, coefficients = spectra.names, spectra.between(*BAND_HZ).coefficients
    if len(names) < FEWEST_CHANNELS or coefficients[0].size < VALUES_A_CHANNEL * len(names):
        return Rank(0, [])
    # Each window counts alike, so that an artifact in one does not pass for all that the channels hold.
    sizes = np.maximum(np.linalg.norm(coefficients, axis=(0, 2), keepdims=True), 1e-20)
    values = np.ascontiguousarray(coefficients / sizes).view(np.float32).reshape(len(names), -1).astype(float)
    empty = _empty_directions(values, OF_MEDIAN_IF_BRIDGED if may_be_bridged else OF_MEDIAN)
    if empty.size:
        empty = _without_reference(empty)
    if not empty.size:
        return Rank(0, [])
    rows = _means(empty) or _splines(empty, on_sphere(names, positions))
    return Rank(empty.shape[1], [names[row] for row in sorted(rows)])


def rank_remarks(rank: Rank, n_channels: int) -> list[str]:
    """Say how many signals the channels hold, if they are too few, and why."""
    if not rank.n_lacking:
        return []
    causes = []
    if rank.interpolated:
        seem = "seems" if len(rank.interpolated) == 1 else "seem"
        causes.append(f"{listing(rank.interpolated, 30)} {seem} to be interpolated, which raises synchrony")
    if len(rank.interpolated) < rank.n_lacking:
        causes.append("components may have been removed, or channels interpolated")
    return [f"its {n_channels} channels hold {n_channels - rank.n_lacking} signals: {', and '.join(causes)}"]
