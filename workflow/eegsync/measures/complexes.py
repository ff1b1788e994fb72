"""Rapid transitions, and the synchrocomplexes that they form (Fingelkurts and Fingelkurts 2010, section 2.3)."""

import numpy as np

from eegsync.errors import InputError
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.numerics.checks import checked


def transitions(labels: IntArray) -> BoolArray:
    """Where a site's class changes from one window to the next.

    Parameters
    ----------
    labels : shape (sites, windows). A window with a negative label is not clean, and steps to or from it are dropped.

    Returns
    -------
    Shape (sites, steps).

    Examples
    --------
    >>> transitions([[0, 0, 1, 1], [2, 3, 4, 4]])
    array([[False,  True, False],
           [ True,  True, False]])
    """
    is_clean_window = checked(labels, "labels", ("sites", "windows")).min(axis=0) >= 0
    is_clean_step = is_clean_window[1:] & is_clean_window[:-1]
    changes = np.diff(labels) != 0
    return np.asarray(changes[:, is_clean_step])


def synchrocomplexes(changes: BoolArray) -> tuple[BoolArray, IntArray]:
    """The exact sets of two or more sites that change in one step. A set's subsets are not counted.

    Only sets that occur are formed, so any number of sites will do.

    Parameters
    ----------
    changes : shape (sites, steps), from `transitions`

    Returns
    -------
    The sets, shape (complexes, sites), and how often each occurs.

    Examples
    --------
    The first two sites change together twice, and all three once. The last step has one site, which is no complex.

    >>> members, counts = synchrocomplexes([[1, 1, 1, 0], [1, 1, 1, 0], [0, 0, 1, 1]])
    >>> members
    array([[ True,  True, False],
           [ True,  True,  True]])
    >>> counts.tolist()
    [2, 1]
    """
    changes = np.asarray(changes)
    if changes.ndim != 2 or (changes.dtype != bool and not np.isin(changes, (0, 1)).all()):
        raise InputError("changes must be true or false, in the shape (sites, steps), as `transitions` gives them.")
    joint_changes = changes.astype(bool)[:, changes.sum(axis=0) >= 2]
    # Each step's set becomes one string of bytes, a bit for each site. `unique` sorts those far faster than rows.
    packed = np.ascontiguousarray(np.packbits(joint_changes.T, axis=1))
    n_bytes = packed.shape[1]
    distinct, counts = np.unique(packed.view(f"V{n_bytes}"), return_counts=True)
    members = np.unpackbits(distinct.view(np.uint8).reshape(-1, n_bytes), axis=1, count=len(changes))
    return members.astype(bool), counts


def independent_orders(rates: FloatArray) -> FloatArray:
    """The chance that exactly 0, 1, ... of the sites change in a step, if each does so by itself at its own rate.

    This is the Poisson binomial distribution: the chance of k sites is the coefficient of xᵏ in Π (1 − p + p x).

    Parameters
    ----------
    rates : shape (sites,), the share p of steps in which each site changes

    Returns
    -------
    Shape (sites + 1,).

    Examples
    --------
    Two sites that each change in half of the steps are two coins:

    >>> independent_orders([0.5, 0.5])
    array([0.25, 0.5 , 0.25])
    """
    rates = checked(rates, "rates", ("sites",))
    if rates.min() < 0 or rates.max() > 1:
        raise InputError("rates must be shares of the steps, from 0 to 1, and not transitions a minute.")
    chances = np.ones(1)
    for rate in rates:
        chances = np.convolve(chances, [1 - rate, rate])
    return chances
