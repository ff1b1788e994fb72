"""The row of many frequencies' phases. `span` is the whole range that is analysed, as (low, high) in Hz."""

import numpy as np

from eegsync.measures.periodicity.entropy import JointEntropies, entropy_bits, joint_entropies
from eegsync.measures.periodicity.one_band_phase import coherence, phase_oddness
from eegsync.measures.periodicity.spectra import (
    Edges,
    Spectra,
    correlation_with_next_window,
    fisher_mean,
    percent_leading,
    phase_steps,
    remembered,
)
from eegsync.measures.periodicity.two_bands_phase import beats, locking
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.phase.angles import phase_of

PHASE_SECTORS = 8


@remembered
def _entropies_of_quadrants(spectra: Spectra, span: Edges) -> JointEntropies:
    """A phase's level is its quadrant."""
    coefficients = spectra.within(span)
    quadrants = 2 * (coefficients.real > 0).astype(np.int8) + (coefficients.imag > 0)
    return joint_entropies(quadrants)


def _products_by_summed_frequency(band_g: ComplexArray, band_h: ComplexArray) -> ComplexArray:
    """Σ X(g) X(h) for each value of g + h, from the lowest up: the two bands convolved along their bins."""
    n_sites, n_windows, n_g = band_g.shape
    n_h = band_h.shape[2]
    products = np.zeros((n_sites, n_windows, n_g + n_h - 1), band_g.dtype)
    for g in range(n_g):
        products[..., g : g + n_h] += band_g[..., g : g + 1] * band_h
    return products


def phase_entropy(spectra: Spectra, span: Edges) -> FloatArray:
    """How freely each site's phase steps vary, from 0 to 3 bits.

        phase entropy = −Σ p(k) log₂ p(k)

    p(k) is the share of all steps and bins in which the angle of D (see `autophase`) lies in sector k of eight.

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    A sinusoid stays in one sector. A sweep from 8 to 12 Hz turns its step through all eight, and log₂ 8 = 3.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, phase_entropy
    >>> t = np.arange(120 * 128) / 128
    >>> signals = np.cos(2 * np.pi * np.array([10 * t, 8 * t + t**2 / 60]))
    >>> phase_entropy(Spectra.of(signals, 128), (10, 11)).round(1)
    array([0., 3.])
    """
    angles = phase_of(phase_steps(spectra, span))
    sectors = np.rint(angles * PHASE_SECTORS / (2 * np.pi)).astype(int) % PHASE_SECTORS
    counts = np.array([np.bincount(site.ravel(), minlength=PHASE_SECTORS) for site in sectors])
    return entropy_bits(counts)


def triherence(spectra: Spectra, first: Edges, second: Edges, third: Edges) -> FloatArray:
    """How steady φ(f) + φ(g) + φ(h) − φ(f + g + h) is at each site, from 0 to 1.

        Y(f) = Σ X(f + g + h) conj(X(g) X(h)), summed over g in the second band and h in the third
        triherence = |Σ X(f) conj Y(f)| / √(Σ |X(f)|² Σ |Y(f)|²), summed over windows and f in the first band

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    41 Hz keeps step with 5 + 13 + 23 Hz, and 41.5 Hz does not.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, triherence
    >>> t = np.arange(60 * 128) / 128
    >>> tones = np.cos(2 * np.pi * np.outer([5, 13, 23], t)).sum(axis=0)
    >>> signals = tones + np.cos(2 * np.pi * np.outer([41, 41.5], t))
    >>> triherence(Spectra.of(signals, 128), (5, 6), (13, 14), (23, 24)).round(1)
    array([1., 0.])
    """
    carrier = _products_by_summed_frequency(spectra.within(second), spectra.within(third))
    lowest_bin = spectra.bins(second).start + spectra.bins(third).start
    beat = beats(carrier, lowest_bin, spectra, first)
    return np.asarray(np.abs(locking(spectra.within(first), beat).diagonal()))


def joint_phase_entropy(spectra: Spectra, span: Edges) -> FloatArray:
    """For each pair, the joint entropy of the phases' quadrants, in bits.

        joint phase entropy = −Σ p(i, j) log₂ p(i, j)

    p(i, j) is the share of all windows and bins in which X_a lies in quadrant i and X_b in quadrant j.

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    It is 2 bits where one site gives the other, and 4 bits where they are independent.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, joint_phase_entropy
    >>> a, b = np.random.default_rng(0).normal(size=(2, 60 * 128))
    >>> joint_phase_entropy(Spectra.of(np.array([a, -a, b]), 128), (2, 45)).round(1)
    array([2., 4., 4.])
    """
    return _entropies_of_quadrants(spectra, span).overall


def phase_entropy_modulation(spectra: Spectra, span: Edges) -> FloatArray:
    """For each pair, how well the phases' joint entropy predicts itself one window later.

        phase entropy modulation = r(H, H of the next window), where H is the `joint_phase_entropy` of one window's bins

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Two sites are the same for a minute and then independent, so H takes one large step and r is near 1.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, phase_entropy_modulation
    >>> t = np.arange(120 * 128) / 128
    >>> a, b = np.random.default_rng(0).normal(size=(2, t.size))
    >>> signals = np.array([a, np.where(t < 60, a, b)])
    >>> phase_entropy_modulation(Spectra.of(signals, 128), (2, 60)).round(1)
    array([1.])
    """
    return correlation_with_next_window(_entropies_of_quadrants(spectra, span).by_window, spectra)


def rogue_frequency_by_phase(spectra: Spectra, span: Edges) -> FloatArray:
    """How often each site's phase step is the least like the others', in the bin where that is most often.

        rogue frequency by phase = max over the span's bins f of `rogue_phase` in f alone, in %

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    The last site runs faster than the other two.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, rogue_frequency_by_phase
    >>> t = np.arange(10 * 128) / 128
    >>> signals = np.cos(2 * np.pi * np.outer([10, 10, 10.5], t))
    >>> rogue_frequency_by_phase(Spectra.of(signals, 128), (8, 12))
    array([  0.,   0., 100.])
    """
    percent_by_bin = percent_leading(phase_oddness(phase_steps(spectra, span)))
    return np.asarray(percent_by_bin.max(axis=1))


def global_coherence(spectra: Spectra, band: Edges) -> FloatArray:
    """The whole head's mean coherence, taken on Fisher's z.

        global coherence = tanh(mean over all pairs of artanh coherence(a, b))

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Sites that have half of their power in common have a coherence of 0.5.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, global_coherence
    >>> noise = np.random.default_rng(0).normal(size=(4, 60 * 128))
    >>> print(global_coherence(Spectra.of(noise[:3] + noise[3], 128), (2, 45)).round(1))
    0.5
    """
    return fisher_mean(coherence(spectra, band))
