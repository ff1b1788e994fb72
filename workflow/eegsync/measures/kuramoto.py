"""Kuramoto's order parameter ρ."""

import numpy as np
from scipy import special

from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.checks import checked_phases
from eegsync.numerics.compiled import compiled, compiled_sums

TINY = np.float32(1e-30)
"""Added to a magnitude, so that a sample of 0 gives a phasor of 0 and not NaN."""


def order_parameter(phases: FloatArray) -> FloatArray:
    """ρ(t) = |mean over sites of e^{iφ}|: 1 where all sites share a phase, near 0 where they scatter.

    Its mean over time is the paper's ρ (equation 5); its standard deviation is the metastability.

    Parameters
    ----------
    phases : shape (sites, samples), in radians

    Returns
    -------
    Shape (samples,).

    References
    ----------
    Faustino et al. (2012), equation 4.

    Examples
    --------
    Two sites are in phase, then 120° apart, then opposite:

    >>> import numpy as np
    >>> order_parameter(np.radians([[0, 0, 0], [0, 120, 180]])).round(6)
    array([1. , 0.5, 0. ])
    """
    phases = checked_phases(phases, "phases", ("sites", "samples"))
    return np.asarray(np.sqrt(np.cos(phases).mean(axis=0) ** 2 + np.sin(phases).mean(axis=0) ** 2))


def pair_order_parameter(phases: FloatArray) -> FloatArray:
    """ρ of every pair, as a mean over time. For two sites, equation 4 is |cos(Δφ / 2)|, so chance is 2/π.

    Parameters
    ----------
    phases : shape (sites, samples), in radians

    Returns
    -------
    Shape (pairs,), in the order of `itertools.combinations`.

    References
    ----------
    Faustino et al. (2012), equations 4 and 5.

    Examples
    --------
    Three sites stay at 0°, 120° and 180°, so their pairs have cos 60°, cos 90° and cos 30°:

    >>> import numpy as np
    >>> pair_order_parameter(np.radians([[0, 0], [120, 120], [180, 180]])).round(3)
    array([0.5  , 0.   , 0.866])
    """
    phases = checked_phases(phases, "phases", ("sites", "samples"))
    return mean_pair_rho(np.cos(phases, order="C"), np.sin(phases, order="C")).astype(phases.dtype)


def chance_rho(n_sites: int) -> float:
    """The mean ρ of independent phases: ∫ (1 − J₀(t)ⁿ) / (n t²) dt from 0 on, which is near √(π / 4n).

    Examples
    --------
    >>> round(chance_rho(2), 3), round(2 / np.pi, 3)
    (0.637, 0.637)
    """
    step, end = 0.005, 200
    t = np.arange(step / 2, end, step)
    return float((step * np.sum((1 - special.j0(t) ** n_sites) / t**2) + 1 / end) / n_sites)


@compiled
def unit_phasors(analytic: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """cos φ and sin φ, shape (sites, samples), without the arctangent that the phase itself would take."""
    cos = np.empty(analytic.shape, np.float32)
    sin = np.empty(analytic.shape, np.float32)
    for site in range(len(analytic)):
        for t in range(analytic.shape[1]):
            x, y = analytic[site, t].real, analytic[site, t].imag
            magnitude = np.sqrt(x * x + y * y) + TINY
            cos[site, t], sin[site, t] = x / magnitude, y / magnitude
    return cos, sin


def mean_rho(cos: FloatArray, sin: FloatArray) -> FloatArray:
    """The mean over time of `order_parameter`, from `unit_phasors`."""
    return np.asarray(np.sqrt(cos.mean(axis=0) ** 2 + sin.mean(axis=0) ** 2).mean())


@compiled_sums
def mean_pair_rho(cos: FloatArray, sin: FloatArray) -> FloatArray:
    """Each pair's mean over time of |e^{iφ_a} + e^{iφ_b}| / 2, in the order of `itertools.combinations`."""
    n_sites, n_samples = cos.shape
    means = []
    for a in range(n_sites):
        for b in range(a + 1, n_sites):
            total = 0.0
            for t in range(n_samples):
                total += np.sqrt((cos[a, t] + cos[b, t]) ** 2 + (sin[a, t] + sin[b, t]) ** 2)
            means.append(total / 2 / n_samples)
    return np.array(means)
