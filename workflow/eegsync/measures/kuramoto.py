"""Kuramoto's order parameter ρ."""

import numpy as np

from eegsync.arrays import FloatArray, checked_phases


def order_parameter(phases: FloatArray) -> FloatArray:
    """ρ(t): 1 where all sites share a phase, near 0 where they scatter.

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
    """
    phases = checked_phases(phases, "phases", ("sites", "samples"))
    return np.asarray(np.hypot(np.cos(phases).mean(axis=0), np.sin(phases).mean(axis=0)))


def pair_order_parameter(phases: FloatArray) -> FloatArray:
    """ρ of every pair, as a mean over time. For two sites, equation 4 is |cos(Δφ / 2)|, so chance is 2/π.

    Parameters
    ----------
    phases : shape (sites, samples), in radians

    Returns
    -------
    Shape (pairs,), in the order of `itertools.combinations`.
    """
    halves = checked_phases(phases, "phases", ("sites", "samples")) / 2
    return np.concatenate([np.abs(np.cos(halves[a] - halves[a + 1 :])).mean(axis=1) for a in range(len(halves))])
