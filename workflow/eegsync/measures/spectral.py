"""Coherence and comodulation: do two sites keep their phase difference, and do they wax and wane together?"""

import numpy as np

from eegsync.measures.moments import correlations
from eegsync.numerics.arrays import ComplexArray, FloatArray, blocks
from eegsync.numerics.checks import checked
from eegsync.numerics.pairs import upper_pairs


def normalised(cross: ComplexArray) -> ComplexArray:
    """S_ab / √(S_aa S_bb) of matrices (..., sites, sites). Of cross-spectra, that is the complex coherency."""
    amplitude = np.sqrt(np.einsum("...ii->...i", cross).real)
    return np.asarray(cross / (amplitude[..., :, None] * amplitude[..., None, :]))


def cross_spectra(spectra: ComplexArray) -> ComplexArray:
    """S_ab, the mean over windows of X_a conj X_b, from the shape (sites, windows, bins) to (bins, sites, sites)."""
    n_sites, n_windows, n_bins = spectra.shape
    total = np.zeros((n_bins, n_sites, n_sites), spectra.dtype)
    for windows in blocks(n_windows, n_sites * n_bins, fewest=64):
        by_bin = np.ascontiguousarray(spectra[:, windows].transpose(2, 0, 1))
        total += by_bin @ by_bin.conj().swapaxes(1, 2)
    return np.asarray(total / n_windows)


def comodulation(spectra: ComplexArray) -> FloatArray:
    """Pearson's r, over windows, between two sites' mean magnitudes in a band (Kaiser 2008).

    Parameters
    ----------
    spectra : shape (sites, windows, bins), complex, the bins of one band

    Returns
    -------
    Shape (pairs,), in the order of `itertools.combinations`.

    Examples
    --------
    The second site grows with the first, whatever its phase, while the third fades:

    >>> import numpy as np
    >>> spectra = np.array([[1, 2, 3], [2j, -4, 6], [3, 2, 1]])[:, :, None]
    >>> comodulation(spectra).round(6)
    array([ 1., -1., -1.])
    """
    spectra = checked(spectra, "spectra", ("sites", "windows", "bins"), complex_valued=True)
    magnitudes = np.abs(spectra).mean(axis=2)
    return upper_pairs(correlations(magnitudes, magnitudes))


def coherence(spectra: ComplexArray) -> FloatArray:
    """|S_ab| / √(S_aa S_bb) in each bin: the magnitude, not its square.

    S_ab is the mean over windows of X_a conj X_b.

    Parameters
    ----------
    spectra : shape (sites, windows, bins), complex

    Returns
    -------
    Shape (bins, pairs), pairs in the order of `itertools.combinations`.

    Examples
    --------
    Two sites are in phase in three windows and opposite in one, which gives (3 − 1) / 4:

    >>> import numpy as np
    >>> spectra = np.array([[1, 1j, -1, 1], [1, 1j, -1, -1]])[:, :, None]
    >>> coherence(spectra)
    array([[0.5]])
    """
    spectra = checked(spectra, "spectra", ("sites", "windows", "bins"), complex_valued=True)
    return upper_pairs(np.abs(normalised(cross_spectra(spectra))))
