"""The row of two frequencies' phases. In a directed pair a → b, the first band is a's and the second b's.

A plain phase difference between two frequencies averages to nothing, so this row is bispectral. It sets the phase at
each frequency f of the first band against the beat that the second band makes with the frequencies f above it:

    Y(f) = Σ X(f + g) conj X(g), summed over the bins g of the second band
    B = Σ X(f) conj Y(f) / √(Σ |X(f)|² Σ |Y(f)|²), summed over windows and the bins f of the first band

The angle of B is a biphase, and its size a bicoherence.
"""

import numpy as np

from eegsync.measures.periodicity.spectra import Edges, Spectra, mean_of_other_sites, remembered
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.pairs import off_diagonal


def beats(carrier: ComplexArray, lowest_bin: int, spectra: Spectra, band: Edges) -> ComplexArray:
    """Y(f) = Σ X(f + g) conj carrier(g), summed over g, for each bin f of `band`.

    `carrier` holds the bins g from `lowest_bin` up. It and the result have the shape (sites, windows, bins).
    """
    beat_by_bin = []
    for f in spectra.bins(band):
        start = lowest_bin + f
        shifted = spectra.coefficients[..., start : start + carrier.shape[2]]
        n_below_nyquist = shifted.shape[2]
        beat_by_bin.append(np.einsum("swg,swg->sw", shifted, carrier[..., :n_below_nyquist].conj()))
    return np.stack(beat_by_bin, axis=2)


def locking(slow: ComplexArray, beat: ComplexArray) -> ComplexArray:
    """B = Σ X_a conj Y_b / √(Σ |X_a|² Σ |Y_b|²), for X `slow` and Y `beat`; shape (sites a, sites b)."""
    slow = slow.reshape(len(slow), -1)
    beat = beat.reshape(len(beat), -1)
    with np.errstate(invalid="ignore"):
        norms = np.outer(np.linalg.norm(slow, axis=1), np.linalg.norm(beat, axis=1))
        return np.asarray(slow @ beat.conj().T / norms)


@remembered
def _beat(spectra: Spectra, first: Edges, second: Edges) -> ComplexArray:
    """Each site's Y, shape (sites, windows, bins of the first band)."""
    return beats(spectra.within(second), spectra.bins(second).start, spectra, first)


@remembered
def _between_sites(spectra: Spectra, first: Edges, second: Edges) -> ComplexArray:
    """B of each site's X against each site's Y, shape (sites, sites)."""
    return locking(spectra.within(first), _beat(spectra, first, second))


@remembered
def _against_other_sites(spectra: Spectra, first: Edges, second: Edges) -> ComplexArray:
    """B of each site's X against the other sites' mean Y, shape (sites,)."""
    return locking(spectra.within(first), mean_of_other_sites(_beat(spectra, first, second))).diagonal()


def biphase(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Each site's mean of φ(f) + φ(g) − φ(f + g), in degrees.

        biphase = angle of Σ X(f) X(g) conj X(f + g), summed over windows, f in the first band and g in the second

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    The phases at 5, 23 and 28 Hz are 30°, 20° and 10°.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, biphase
    >>> t = np.arange(10 * 128) / 128
    >>> tones = np.cos(2 * np.pi * np.outer([5, 23, 28], t) + np.radians([[30], [20], [10]]))
    >>> biphase(Spectra.of(np.array([tones.sum(axis=0)]), 128), (5, 6), (23, 24)).round()
    array([40.])
    """
    return np.asarray(np.angle(_between_sites(spectra, first, second).diagonal(), deg=True))


def bicoherence(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """How steady each site's biphase is, from 0 to 1.

        Y(f) = Σ X(f + g) conj X(g), summed over g in the second band
        bicoherence = |Σ X(f) conj Y(f)| / √(Σ |X(f)|² Σ |Y(f)|²), summed over windows and f in the first band

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    28 Hz keeps step with 5 + 23 Hz, and 28.5 Hz does not.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, bicoherence
    >>> t = np.arange(60 * 128) / 128
    >>> slow, fast, locked, drifting = np.cos(2 * np.pi * np.outer([5, 23, 28, 28.5], t))
    >>> signals = np.array([slow + fast + locked, slow + fast + drifting])
    >>> bicoherence(Spectra.of(signals, 128), (5, 6), (23, 24)).round(1)
    array([1., 0.])
    """
    return np.asarray(np.abs(_between_sites(spectra, first, second).diagonal()))


def cross_biphase(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """For each directed pair a → b, the mean of φ_a(f) + φ_b(g) − φ_b(f + g), in degrees.

        cross-biphase = angle of Σ X_a(f) X_b(g) conj X_b(f + g), summed as in `biphase`

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    From a to b it is 30° + 0° − 10°, and from b to a it is 60° + 0° − 0°.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, cross_biphase
    >>> t = np.arange(10 * 128) / 128
    >>> angles = 2 * np.pi * np.outer([5, 23, 28], t)
    >>> a = np.cos(angles + np.radians([[30], [0], [0]])).sum(axis=0)
    >>> b = np.cos(angles + np.radians([[60], [0], [10]])).sum(axis=0)
    >>> cross_biphase(Spectra.of(np.array([a, b]), 128), (5, 6), (23, 24)).round()
    array([20., 60.])
    """
    return off_diagonal(np.angle(_between_sites(spectra, first, second), deg=True))


def cross_bicoherence(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """For each directed pair a → b, how steady the cross-biphase is, from 0 to 1.

        cross-bicoherence = |Σ X_a(f) conj Y_b(f)| / √(Σ |X_a(f)|² Σ |Y_b(f)|²), with the beat Y as in `bicoherence`

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Both sites beat at 28 − 23 Hz. The 5 Hz of a keeps step with that, and the 5.5 Hz of b does not.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, cross_bicoherence
    >>> t = np.arange(60 * 128) / 128
    >>> locked, drifting, fast, faster = np.cos(2 * np.pi * np.outer([5, 5.5, 23, 28], t))
    >>> signals = np.array([locked, drifting]) + fast + faster
    >>> cross_bicoherence(Spectra.of(signals, 128), (5, 6), (23, 24)).round(1)
    array([1., 0.])
    """
    return off_diagonal(np.abs(_between_sites(spectra, first, second)))


def site_biphase(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Each site's biphase against the other sites' mean beat, in degrees.

        site biphase = angle of Σ X(f) conj Ȳ(f), where Ȳ is the other sites' mean of the beat Y of `bicoherence`

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    All sites beat at 28 − 23 Hz with the phase 0, so each is left with its own phase at 5 Hz.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, site_biphase
    >>> t = np.arange(10 * 128) / 128
    >>> fast, faster = np.cos(2 * np.pi * np.outer([23, 28], t))
    >>> signals = np.cos(2 * np.pi * 5 * t + np.radians([[10], [20], [30]])) + fast + faster
    >>> site_biphase(Spectra.of(signals, 128), (5, 6), (23, 24)).round()
    array([10., 20., 30.])
    """
    return np.asarray(np.angle(_against_other_sites(spectra, first, second), deg=True))


def site_bicoherence(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """How steady each site's biphase against the other sites is, from 0 to 1.

        site bicoherence = |Σ X(f) conj Ȳ(f)| / √(Σ |X(f)|² Σ |Ȳ(f)|²), with Ȳ as in `site_biphase`

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    All sites beat at 28 − 23 Hz. Two keep step with that at 5 Hz, and the last, at 5.5 Hz, does not.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, site_bicoherence
    >>> t = np.arange(60 * 128) / 128
    >>> locked, drifting, fast, faster = np.cos(2 * np.pi * np.outer([5, 5.5, 23, 28], t))
    >>> signals = np.array([locked, locked, drifting]) + fast + faster
    >>> site_bicoherence(Spectra.of(signals, 128), (5, 6), (23, 24)).round(1)
    array([1., 1., 0.])
    """
    return np.asarray(np.abs(_against_other_sites(spectra, first, second)))
