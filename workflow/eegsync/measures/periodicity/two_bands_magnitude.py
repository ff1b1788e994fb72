"""The row of two frequencies' magnitudes. M₁ and M₂ are a window's mean magnitudes in the first and the second band.

In a directed pair a → b, the first band is a's and the second b's.
"""

import numpy as np

from eegsync.measures.moments import correlations
from eegsync.measures.periodicity.one_band_magnitude import magnitude
from eegsync.measures.periodicity.spectra import Edges, Spectra, envelope, mean_of_other_sites
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.pairs import off_diagonal


def biamplitude(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Each site's band ratio: its magnitude in the first band over that in the second.

        biamplitude = ⟨M₁⟩ / ⟨M₂⟩

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Theta is three times as large as beta.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, biamplitude
    >>> t = np.arange(10 * 128) / 128
    >>> theta, beta = np.cos(2 * np.pi * np.outer([6, 20], t))
    >>> biamplitude(Spectra.of(np.array([3 * theta + beta]), 128), (6, 7), (20, 21)).round(2)
    array([3.])
    """
    return np.asarray(magnitude(spectra, first) / magnitude(spectra, second))


def bimodulation(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """How far two bands wax and wane together at each site.

        bimodulation = r(M₁, M₂)

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Beta wanes whenever theta waxes.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, bimodulation
    >>> t = np.arange(20 * 128) / 128
    >>> theta, beta, swell = np.cos(2 * np.pi * np.outer([6, 20, 0.2], t))
    >>> signals = np.array([(2 + swell) * theta + (2 - swell) * beta])
    >>> bimodulation(Spectra.of(signals, 128), (4, 8), (18, 24)).round(2)
    array([-1.])
    """
    return correlations(envelope(spectra, first), envelope(spectra, second)).diagonal()


def cross_biamplitude(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """For each directed pair a → b, a's magnitude in the first band over b's in the second.

        cross-biamplitude = ⟨M₁ at a⟩ / ⟨M₂ at b⟩

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    From a to b the ratio is 6/2, and from b to a it is 4/1.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, cross_biamplitude
    >>> t = np.arange(10 * 128) / 128
    >>> theta, beta = np.cos(2 * np.pi * np.outer([6, 20], t))
    >>> signals = np.array([6 * theta + beta, 4 * theta + 2 * beta])
    >>> cross_biamplitude(Spectra.of(signals, 128), (6, 7), (20, 21)).round(2)
    array([3., 4.])
    """
    return off_diagonal(np.divide.outer(magnitude(spectra, first), magnitude(spectra, second)))


def cross_bimodulation(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """For each directed pair a → b, how far a's first band and b's second wax and wane together.

        cross-bimodulation = r(M₁ at a, M₂ at b)

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    All rhythms wax together but the theta of b, which wanes.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, cross_bimodulation
    >>> t = np.arange(20 * 128) / 128
    >>> theta, beta, swell = np.cos(2 * np.pi * np.outer([6, 20, 0.2], t))
    >>> signals = np.array([(2 + swell) * theta, (2 - swell) * theta]) + (2 + swell) * beta
    >>> cross_bimodulation(Spectra.of(signals, 128), (4, 8), (18, 24)).round(2)
    array([ 1., -1.])
    """
    return off_diagonal(correlations(envelope(spectra, first), envelope(spectra, second)))


def site_biamplitude(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Each site's magnitude in the first band over the other sites' mean in the second.

        site biamplitude = ⟨M₁⟩ / the other sites' mean ⟨M₂⟩

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Theta is 12 everywhere, and the other sites' beta averages 4, 3 and 2.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, site_biamplitude
    >>> t = np.arange(10 * 128) / 128
    >>> theta, beta = np.cos(2 * np.pi * np.outer([6, 20], t))
    >>> signals = 12 * theta + np.outer([1, 3, 5], beta)
    >>> site_biamplitude(Spectra.of(signals, 128), (6, 7), (20, 21)).round(2)
    array([3., 4., 6.])
    """
    return np.asarray(magnitude(spectra, first) / mean_of_other_sites(magnitude(spectra, second)))


def site_bimodulation(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """How far each site's first band waxes and wanes with the other sites' second band.

        site bimodulation = r(M₁, the other sites' mean M₂)

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    All rhythms wax together but the theta of the last site, which wanes.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, site_bimodulation
    >>> t = np.arange(20 * 128) / 128
    >>> theta, beta, swell = np.cos(2 * np.pi * np.outer([6, 20, 0.2], t))
    >>> signals = np.array([2 + swell, 2 + swell, 2 - swell]) * theta + (2 + swell) * beta
    >>> site_bimodulation(Spectra.of(signals, 128), (4, 8), (18, 24)).round(2)
    array([ 1.,  1., -1.])
    """
    return correlations(envelope(spectra, first), mean_of_other_sites(envelope(spectra, second))).diagonal()
