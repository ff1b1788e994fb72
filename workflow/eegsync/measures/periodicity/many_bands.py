"""The two rows of many frequencies. `span` is the whole range that is analysed."""

from itertools import combinations

import numpy as np
from scipy.special import entr

from eegsync.measures.moments import correlations, z_scores
from eegsync.measures.periodicity.one_band import coherence, comodulation, magnitude_oddness, phase_oddness, power
from eegsync.measures.periodicity.spectra import (
    Edges,
    Spectra,
    envelope,
    fisher_mean,
    percent_leading,
    persistence,
    remembered,
    slips,
)
from eegsync.measures.periodicity.two_bands import beats, locking
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.pairs import upper_pairs
from eegsync.phase.angles import phase_of

LEVELS = 4
PHASE_SECTORS = 8


def _bits(weights: FloatArray) -> FloatArray:
    """Shannon's entropy of the distribution along the last axis."""
    return np.asarray(entr(weights / weights.sum(axis=-1, keepdims=True)).sum(axis=-1) / np.log(2))


def _joint_entropies(levels: IntArray) -> tuple[FloatArray, FloatArray]:
    """Of each pair's levels (sites, windows, bins): over everything (pairs,), and in each window (pairs, windows)."""
    n_sites, n_windows, n_bins = levels.shape
    term = entr(np.arange(n_bins + 1) / n_bins) / np.log(2)
    # One bit for each bin that has the level: two sites' table of counts is then the bits that they share.
    has = np.zeros((n_sites, LEVELS, n_windows, -(-n_bins // 64) * 64), bool)
    has[..., :n_bins] = levels[:, None] == np.arange(LEVELS, dtype=np.int8)[:, None, None]
    bits, total, each = np.packbits(has, axis=-1).view(np.uint64), [], []
    for a, b in combinations(range(n_sites), 2):
        counts = np.bitwise_count(bits[a, :, None] & bits[b]).sum(axis=-1, dtype=int).reshape(-1, n_windows)
        total.append(counts.sum(axis=1))
        each.append(term.take(counts).sum(axis=0))
    return _bits(np.array(total)), np.array(each)


@remembered
def _of_magnitudes(spectra: Spectra, span: Edges) -> tuple[FloatArray, FloatArray]:
    """A magnitude's level is its quartile among the windows of its own site and bin."""
    magnitudes = np.abs(spectra.within(span))
    quartiles = np.quantile(magnitudes, np.arange(1, LEVELS) / LEVELS, axis=1, keepdims=True)
    return _joint_entropies((magnitudes > quartiles).sum(axis=0, dtype=np.int8))


@remembered
def _of_phases(spectra: Spectra, span: Edges) -> tuple[FloatArray, FloatArray]:
    """A phase's level is its quadrant."""
    x = spectra.within(span)
    return _joint_entropies(2 * (x.real > 0).astype(np.int8) + (x.imag > 0))


def relative_power(spectra: Spectra, band: Edges, span: Edges) -> FloatArray:
    """Sites: the band's share of the power."""
    return np.asarray(power(spectra, band) / power(spectra, span))


def spectral_correlation(spectra: Spectra, span: Edges) -> FloatArray:
    """Pairs: r over bins between the two mean magnitude spectra."""
    mean = np.abs(spectra.within(span)).mean(axis=1)
    return upper_pairs(correlations(mean, mean))


def spectral_entropy(spectra: Spectra, span: Edges) -> FloatArray:
    """Sites: the entropy of the mean power spectrum, in bits."""
    return _bits((np.abs(spectra.within(span)) ** 2).mean(axis=1))


def trimodulation(spectra: Spectra, first: Edges, second: Edges, third: Edges) -> FloatArray:
    """Sites: the mean round-robin product of three bands' z-scored magnitudes."""
    a, b, c = (z_scores(envelope(spectra, band)) for band in (first, second, third))
    return np.asarray((a * b + b * c + c * a).mean(axis=1) / 3)


def joint_entropy(spectra: Spectra, span: Edges) -> FloatArray:
    """Pairs: the joint entropy of the magnitudes' quartiles; 2 bits if one gives the other, 4 if independent."""
    return _of_magnitudes(spectra, span)[0]


def entropy_modulation(spectra: Spectra, span: Edges) -> FloatArray:
    """Pairs: r between a window's joint entropy and the next window's."""
    return persistence(_of_magnitudes(spectra, span)[1], spectra)


def rogue_frequency(spectra: Spectra, span: Edges) -> FloatArray:
    """Sites: the largest percentage of time spent rogue by magnitude in any one bin."""
    return np.asarray(percent_leading(magnitude_oddness(np.abs(spectra.within(span)))).max(axis=1))


def global_comodulation(spectra: Spectra, band: Edges) -> FloatArray:
    """Whole head: the mean comodulation of all pairs, on Fisher's z."""
    return fisher_mean(comodulation(spectra, band))


def phase_entropy(spectra: Spectra, span: Edges) -> FloatArray:
    """Sites: the entropy of the phase steps of all bins, in eight sectors; 3 bits if they are free."""
    sectors = np.rint(phase_of(slips(spectra, span)) * PHASE_SECTORS / (2 * np.pi)).astype(int) % PHASE_SECTORS
    return _bits(np.array([np.bincount(site.ravel(), minlength=PHASE_SECTORS) for site in sectors]))


def triherence(spectra: Spectra, first: Edges, second: Edges, third: Edges) -> FloatArray:
    """Sites: how steady φ(f) + φ(g) + φ(h) − φ(f + g + h) is, from 0 to 1."""
    x, y = spectra.within(second), spectra.within(third)
    products = np.zeros((*x.shape[:2], x.shape[2] + y.shape[2] - 1), x.dtype)
    for g in range(x.shape[2]):
        products[..., g : g + y.shape[2]] += x[..., g : g + 1] * y
    beat = beats(products, spectra.bins(second).start + spectra.bins(third).start, spectra, first)
    return np.asarray(np.abs(locking(spectra.within(first), beat).diagonal()))


def joint_phase_entropy(spectra: Spectra, span: Edges) -> FloatArray:
    """Pairs: the joint entropy of the phases' quadrants; 2 bits if one gives the other, 4 if independent."""
    return _of_phases(spectra, span)[0]


def phase_entropy_modulation(spectra: Spectra, span: Edges) -> FloatArray:
    """Pairs: r between a window's joint phase entropy and the next window's."""
    return persistence(_of_phases(spectra, span)[1], spectra)


def rogue_frequency_by_phase(spectra: Spectra, span: Edges) -> FloatArray:
    """Sites: the largest percentage of time spent rogue by autophase in any one bin."""
    return np.asarray(percent_leading(phase_oddness(slips(spectra, span))).max(axis=1))


def global_coherence(spectra: Spectra, band: Edges) -> FloatArray:
    """Whole head: the mean coherence of all pairs, on Fisher's z."""
    return fisher_mean(coherence(spectra, band))
