"""The row of many frequencies' magnitudes. `span` is the whole range that is analysed, as (low, high) in Hz."""

import numpy as np

from eegsync.measures.moments import correlations, z_scores
from eegsync.measures.periodicity.entropy import N_LEVELS, JointEntropies, entropy_bits, joint_entropies
from eegsync.measures.periodicity.one_band_magnitude import comodulation, magnitude_oddness, power
from eegsync.measures.periodicity.spectra import (
    Edges,
    Spectra,
    correlation_with_next_window,
    envelope,
    fisher_mean,
    percent_leading,
    remembered,
)
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.pairs import upper_pairs


@remembered
def _entropies_of_quartiles(spectra: Spectra, span: Edges) -> JointEntropies:
    """A magnitude's level is its quartile among the windows of its own site and bin."""
    magnitudes = np.abs(spectra.within(span))
    limits = np.quantile(magnitudes, np.arange(1, N_LEVELS) / N_LEVELS, axis=1, keepdims=True)
    quartiles = (magnitudes > limits).sum(axis=0, dtype=np.int8)
    return joint_entropies(quartiles)


def relative_power(spectra: Spectra, band: Edges, span: Edges) -> FloatArray:
    """The band's share of each site's power.

        relative power = ⟨Σ |X(f)|² over the band⟩ / ⟨Σ |X(f)|² over the span⟩

    References
    ----------
    Kaiser (2008), Table 1.

    Examples
    --------
    Amplitudes of 3 in the band and 4 outside it give 9 / (9 + 16).

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, relative_power
    >>> t = np.arange(10 * 128) / 128
    >>> alpha, beta = np.cos(2 * np.pi * np.outer([10, 23], t))
    >>> relative_power(Spectra.of(np.array([3 * alpha + 4 * beta]), 128), (6, 15), (2, 45)).round(2)
    array([0.36])
    """
    return np.asarray(power(spectra, band) / power(spectra, span))


def spectral_correlation(spectra: Spectra, span: Edges) -> FloatArray:
    """For each pair, how alike the shapes of the two spectra are.

        spectral correlation = Pearson's r, over the span's bins f, of ⟨|X_a(f)|⟩ and ⟨|X_b(f)|⟩

    References
    ----------
    Kaiser (2008), Table 1.

    Examples
    --------
    Neither size nor phase changes the shape.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, spectral_correlation
    >>> t = np.arange(10 * 128) / 128
    >>> signals = np.array([np.cos(2 * np.pi * 10 * t), 7 * np.sin(2 * np.pi * 10 * t)])
    >>> spectral_correlation(Spectra.of(signals, 128), (2, 45)).round(2)
    array([1.])
    """
    mean_spectra = np.abs(spectra.within(span)).mean(axis=1)
    return upper_pairs(correlations(mean_spectra, mean_spectra))


def spectral_entropy(spectra: Spectra, span: Edges) -> FloatArray:
    """How evenly each site's power is spread over the span, in bits.

        spectral entropy = −Σ p(f) log₂ p(f), where p(f) = ⟨|X(f)|²⟩ / Σ ⟨|X(f)|²⟩

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    White noise fills 32 bins evenly, and log₂ 32 = 5.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, spectral_entropy
    >>> noise = np.random.default_rng(0).normal(size=(1, 60 * 128))
    >>> spectral_entropy(Spectra.of(noise, 128), (4, 36)).round(1)
    array([5.])
    """
    return entropy_bits((np.abs(spectra.within(span)) ** 2).mean(axis=1))


def trimodulation(spectra: Spectra, first: Edges, second: Edges, third: Edges) -> FloatArray:
    """How far three bands wax and wane together at each site: the mean of their three correlations.

        trimodulation = ⟨z₁z₂ + z₂z₃ + z₃z₁⟩ / 3, where z is the z-score over windows of a band's magnitude M

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Two bands wax while the third wanes, which gives (1 − 1 − 1) / 3.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, trimodulation
    >>> t = np.arange(20 * 128) / 128
    >>> theta, beta, gamma, swell = np.cos(2 * np.pi * np.outer([6, 20, 33, 0.2], t))
    >>> signals = np.array([(2 + swell) * (theta + beta) + (2 - swell) * gamma])
    >>> trimodulation(Spectra.of(signals, 128), (4, 8), (18, 24), (30, 36)).round(2)
    array([-0.33])
    """
    z1, z2, z3 = (z_scores(envelope(spectra, band)) for band in (first, second, third))
    return np.asarray((z1 * z2 + z2 * z3 + z3 * z1).mean(axis=1) / 3)


def joint_entropy(spectra: Spectra, span: Edges) -> FloatArray:
    """For each pair, the joint entropy of the magnitudes' quartiles, in bits.

        joint entropy = −Σ p(i, j) log₂ p(i, j)

    p(i, j) is the share of all windows and bins in which |X_a| lies in its quartile i and |X_b| in its quartile j.
    Each site and bin has quartiles of its own.

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    It is 2 bits where one site gives the other, and 4 bits where they are independent.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, joint_entropy
    >>> a, b = np.random.default_rng(0).normal(size=(2, 60 * 128))
    >>> joint_entropy(Spectra.of(np.array([a, 2 * a, b]), 128), (2, 45)).round(1)
    array([2., 4., 4.])
    """
    return _entropies_of_quartiles(spectra, span).overall


def entropy_modulation(spectra: Spectra, span: Edges) -> FloatArray:
    """For each pair, how well the magnitudes' joint entropy predicts itself one window later.

        entropy modulation = r(H, H of the next window), where H is the `joint_entropy` of one window's bins

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Two sites are the same for a minute and then independent, so H takes one large step and r is near 1.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, entropy_modulation
    >>> t = np.arange(120 * 128) / 128
    >>> a, b = np.random.default_rng(0).normal(size=(2, t.size))
    >>> signals = np.array([a, np.where(t < 60, a, b)])
    >>> entropy_modulation(Spectra.of(signals, 128), (2, 60)).round(1)
    array([1.])
    """
    return correlation_with_next_window(_entropies_of_quartiles(spectra, span).by_window, spectra)


def rogue_frequency(spectra: Spectra, span: Edges) -> FloatArray:
    """How often each site's magnitude is the least like the others', in the bin where that is most often.

        rogue frequency = max over the span's bins f of `rogue_site` in f alone, in %

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    The first site wanes whenever the other two wax.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, rogue_frequency
    >>> t = np.arange(60 * 128) / 128
    >>> swell = np.cos(2 * np.pi * t / 5)
    >>> signals = np.array([2 - swell, 2 + swell, 2 + swell]) * np.cos(2 * np.pi * 10 * t)
    >>> rogue_frequency(Spectra.of(signals, 128), (8, 12))
    array([100.,   0.,   0.])
    """
    percent_by_bin = percent_leading(magnitude_oddness(np.abs(spectra.within(span))))
    return np.asarray(percent_by_bin.max(axis=1))


def global_comodulation(spectra: Spectra, band: Edges) -> FloatArray:
    """The whole head's mean comodulation, taken on Fisher's z.

        global comodulation = tanh(mean over all pairs of artanh r(M_a, M_b))

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Three envelopes that lie 120° apart all correlate by cos 120°.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, global_comodulation
    >>> t = np.arange(60 * 128) / 128
    >>> envelopes = 2 + np.cos(2 * np.pi * t / 5 + np.radians([[0], [120], [240]]))
    >>> print(global_comodulation(Spectra.of(envelopes * np.cos(2 * np.pi * 10 * t), 128), (8, 12)).round(1))
    -0.5
    """
    return fisher_mean(comodulation(spectra, band))
