"""Measures that ignore zero lag, and so cannot be made by volume conduction or a common reference."""

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.checks import checked
from eegsync.numerics.pairs import upper_pairs


def imaginary_coherency(analytic: ComplexArray) -> FloatArray:
    """|Im ⟨z_a conj z_b⟩| / √(⟨|z_a|²⟩ ⟨|z_b|²⟩) for every pair (Nolte et al. 2004).

    Parameters
    ----------
    analytic : shape (sites, samples), complex, one band

    Returns
    -------
    Shape (pairs,), in the order of `itertools.combinations`.

    Examples
    --------
    At a steady lag it is the lag's sine. Here the pairs are 30°, 0° and 30° apart:

    >>> import numpy as np
    >>> z = np.exp(1j * np.arange(100))
    >>> imaginary_coherency([z, z * np.exp(1j * np.pi / 6), z]).round(6)
    array([0.5, 0. , 0.5])
    """
    analytic = checked(analytic, "analytic", ("sites", "samples"), complex_valued=True)
    cross = analytic @ analytic.conj().T
    amplitude = np.sqrt(cross.diagonal().real)
    return upper_pairs(np.abs(cross.imag) / np.outer(amplitude, amplitude))


def weighted_phase_lag_index(analytic: ComplexArray) -> FloatArray:
    """|⟨Im z_a conj z_b⟩| / ⟨|Im z_a conj z_b|⟩ for every pair (Vinck et al. 2011); 0 if there is never a lag.

    Parameters
    ----------
    analytic : shape (sites, samples), complex, one band

    Returns
    -------
    Shape (pairs,), in the order of `itertools.combinations`.

    Examples
    --------
    The first site leads in three samples and lags as much in one, which gives (3 − 1) / (3 + 1):

    >>> weighted_phase_lag_index([[1j, 1j, 1j, -1j], [1, 1, 1, 1]])
    array([0.5])
    """
    analytic = checked(analytic, "analytic", ("sites", "samples"), complex_valued=True)
    real = np.ascontiguousarray(analytic.real)
    imag = np.ascontiguousarray(analytic.imag)
    wpli = []
    for a in range(len(analytic) - 1):
        # Site a against all later sites, so that the series of all pairs are never in memory together.
        cross_imag = imag[a] * real[a + 1 :] - real[a] * imag[a + 1 :]
        mean_imag = cross_imag.mean(axis=1)
        mean_abs_imag = np.abs(cross_imag).mean(axis=1)
        wpli.append(np.abs(mean_imag) / np.maximum(mean_abs_imag, 1e-30))
    return np.concatenate(wpli)
