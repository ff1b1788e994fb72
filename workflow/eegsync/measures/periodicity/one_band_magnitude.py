"""The row of one frequency's magnitude. M is a window's mean magnitude in the band, and ⟨ ⟩ a mean over windows."""

import numpy as np

from eegsync.measures import spectral
from eegsync.measures.moments import z_scores
from eegsync.measures.periodicity.spectra import (
    Edges,
    Spectra,
    by_partner,
    correlation_with_next_window,
    envelope,
    fisher_mean,
    mean_of_other_sites,
    percent_leading,
    remembered,
)
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.pairs import upper_pairs


def magnitude(spectra: Spectra, band: Edges) -> FloatArray:
    """Each site's mean magnitude in the band, in the signals' unit.

        magnitude = ⟨M⟩, where M is the mean of |X(f)| over the band's bins

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    In its own bin, a sinusoid's magnitude is its amplitude.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, magnitude
    >>> t = np.arange(10 * 128) / 128
    >>> alpha = np.cos(2 * np.pi * 10 * t)
    >>> magnitude(Spectra.of(np.array([3 * alpha, alpha]), 128), (10, 11)).round(2)
    array([3., 1.])
    """
    return np.asarray(envelope(spectra, band).mean(axis=1))


@remembered
def power(spectra: Spectra, band: Edges) -> FloatArray:
    """Each site's power in the band, in the square of the signals' unit.

        power = ⟨Σ |X(f)|²⟩, summed over the band's bins

    References
    ----------
    Kaiser (2008), Table 1.

    Examples
    --------
    In its own bin, a sinusoid has the square of its amplitude.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, power
    >>> t = np.arange(10 * 128) / 128
    >>> alpha = np.cos(2 * np.pi * 10 * t)
    >>> power(Spectra.of(np.array([3 * alpha, alpha]), 128), (10, 11)).round(2)
    array([9., 1.])
    """
    return np.asarray((np.abs(spectra.within(band)) ** 2).sum(axis=2).mean(axis=1))


def automodulation(spectra: Spectra, band: Edges) -> FloatArray:
    """How well each site's magnitude predicts itself one window later.

        automodulation = r(M, M of the next window)

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    An envelope with a period of 1.5 s turns by 60° in the 0.25 s to the next window, and cos 60° = 0.5.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, automodulation
    >>> t = np.arange(60 * 128) / 128
    >>> signals = np.array([(2 + np.cos(2 * np.pi * t / 1.5)) * np.cos(2 * np.pi * 10 * t)])
    >>> automodulation(Spectra.of(signals, 128), (10, 11)).round(1)
    array([0.5])
    """
    return correlation_with_next_window(envelope(spectra, band), spectra)


def asymmetry(spectra: Spectra, band: Edges) -> FloatArray:
    """For each pair, how much larger the first site's magnitude is, from −1 to 1.

        asymmetry = (A − B) / (A + B), where A = ⟨M_a⟩ and B = ⟨M_b⟩

    References
    ----------
    Kaiser (2008), Table 1.

    Examples
    --------
    Amplitudes of 1 and 4 give −3/5.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, asymmetry
    >>> t = np.arange(10 * 128) / 128
    >>> alpha = np.cos(2 * np.pi * 10 * t)
    >>> asymmetry(Spectra.of(np.array([alpha, 4 * alpha]), 128), (8, 12)).round(2)
    array([-0.6])
    """
    magnitudes = magnitude(spectra, band)
    return upper_pairs(np.subtract.outer(magnitudes, magnitudes) / np.add.outer(magnitudes, magnitudes))


def unity(spectra: Spectra, band: Edges) -> FloatArray:
    """For each pair, how alike the two magnitudes are, from 0 to 1.

        unity = 1 − |A − B| / (A + B), where A = ⟨M_a⟩ and B = ⟨M_b⟩

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Amplitudes of 1 and 4 give 1 − 3/5.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, unity
    >>> t = np.arange(10 * 128) / 128
    >>> alpha = np.cos(2 * np.pi * 10 * t)
    >>> unity(Spectra.of(np.array([alpha, 4 * alpha]), 128), (8, 12)).round(2)
    array([0.4])
    """
    return np.asarray(1 - np.abs(asymmetry(spectra, band)))


@remembered
def comodulation(spectra: Spectra, band: Edges) -> FloatArray:
    """For each pair, how far the two magnitudes wax and wane together.

        comodulation = r(M_a, M_b)

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Two envelopes that lie 60° apart correlate by cos 60°.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, comodulation
    >>> t = np.arange(60 * 128) / 128
    >>> envelopes = 2 + np.cos(2 * np.pi * t / 5 + np.radians([[0], [60]]))
    >>> comodulation(Spectra.of(envelopes * np.cos(2 * np.pi * 10 * t), 128), (8, 12)).round(1)
    array([0.5])
    """
    return spectral.comodulation(spectra.within(band))


def magnitude_oddness(magnitudes: FloatArray) -> FloatArray:
    """|z − the other sites' mean z|, for magnitudes of the shape (sites, windows, ...) z-scored over windows."""
    z = z_scores(magnitudes, axis=1)
    return np.asarray(np.abs(z - mean_of_other_sites(z)))


def rogue_site(spectra: Spectra, band: Edges) -> FloatArray:
    """How often each site's magnitude is the least like the others'.

        rogue site = % of windows in which |z − the other sites' mean z| is the largest, for z the z-score of M

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    The first site wanes whenever the other two wax.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, rogue_site
    >>> t = np.arange(60 * 128) / 128
    >>> swell = np.cos(2 * np.pi * t / 5)
    >>> signals = np.array([2 - swell, 2 + swell, 2 + swell]) * np.cos(2 * np.pi * 10 * t)
    >>> rogue_site(Spectra.of(signals, 128), (8, 12))
    array([100.,   0.,   0.])
    """
    return percent_leading(magnitude_oddness(envelope(spectra, band)))


def site_comodulation(spectra: Spectra, band: Edges) -> FloatArray:
    """Each site's mean comodulation with all its partners, taken on Fisher's z.

        site comodulation = tanh(mean over b of artanh r(M_a, M_b))

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Three envelopes that lie 120° apart all correlate by cos 120°.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, site_comodulation
    >>> t = np.arange(60 * 128) / 128
    >>> envelopes = 2 + np.cos(2 * np.pi * t / 5 + np.radians([[0], [120], [240]]))
    >>> site_comodulation(Spectra.of(envelopes * np.cos(2 * np.pi * 10 * t), 128), (8, 12)).round(1)
    array([-0.5, -0.5, -0.5])
    """
    return fisher_mean(by_partner(comodulation(spectra, band)))
