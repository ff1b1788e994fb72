"""Measures that ignore zero lag, and so cannot be made by volume conduction or a common reference."""

from collections.abc import Iterator

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.checks import checked
from eegsync.numerics.pairs import upper_pairs


def _quadratures(analytic: ComplexArray) -> Iterator[FloatArray]:
    """Im(z_a conj z_b) over time, for each site a against all later sites."""
    real, imag = np.ascontiguousarray(analytic.real), np.ascontiguousarray(analytic.imag)
    return (imag[a] * real[a + 1 :] - real[a] * imag[a + 1 :] for a in range(len(analytic) - 1))


def imaginary_coherency(analytic: ComplexArray) -> FloatArray:
    """|Im ⟨z_a conj z_b⟩| / √(⟨|z_a|²⟩ ⟨|z_b|²⟩) for every pair (Nolte et al. 2004).

    Parameters
    ----------
    analytic : shape (sites, samples), complex, one band

    Returns
    -------
    Shape (pairs,), in the order of `itertools.combinations`.
    """
    analytic = checked(analytic, "analytic", ("sites", "samples"), complex_valued=True)
    cross = analytic @ analytic.conj().T
    amplitude = np.sqrt(cross.diagonal().real)
    return upper_pairs(np.abs(cross.imag) / np.outer(amplitude, amplitude))


def weighted_phase_lag_index(analytic: ComplexArray) -> FloatArray:
    """|⟨Im z_a conj z_b⟩| / ⟨|Im z_a conj z_b|⟩ for every pair (Vinck et al. 2011); 0 if there is never a lag.

    Shapes are those of `imaginary_coherency`.
    """
    analytic = checked(analytic, "analytic", ("sites", "samples"), complex_valued=True)
    return np.concatenate(
        [np.abs(q.mean(axis=1)) / np.maximum(np.abs(q).mean(axis=1), 1e-30) for q in _quadratures(analytic)]
    )
