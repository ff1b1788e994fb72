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
    """
    clean = checked(labels, "labels", ("sites", "windows")).min(axis=0) >= 0
    return np.asarray((np.diff(labels) != 0)[:, clean[1:] & clean[:-1]])


def synchrocomplexes(changes: BoolArray) -> tuple[BoolArray, IntArray]:
    """The exact sets of two or more sites that change in one step. A set's subsets are not counted.

    Only sets that occur are formed, so any number of sites will do.

    Parameters
    ----------
    changes : shape (sites, steps), from `transitions`

    Returns
    -------
    The sets, shape (complexes, sites), and how often each occurs.
    """
    changes = np.asarray(changes)
    if changes.ndim != 2 or (changes.dtype != bool and not np.isin(changes, (0, 1)).all()):
        raise InputError("changes must be true or false, in the shape (sites, steps), as `transitions` gives them.")
    packed = np.ascontiguousarray(np.packbits(changes.astype(bool)[:, changes.sum(axis=0) >= 2].T, axis=1))
    distinct, counts = np.unique(packed.view(f"V{packed.shape[1]}"), return_counts=True)
    members = np.unpackbits(distinct.view(np.uint8).reshape(-1, packed.shape[1]), axis=1, count=len(changes))
    return members.astype(bool), counts


def independent_orders(rates: FloatArray) -> FloatArray:
    """The chance that exactly 0, 1, ... of the sites change in a step, if each does so by itself at its own rate.

    `rates` has the shape (sites,): the share of steps in which each site changes.
    """
    rates = checked(rates, "rates", ("sites",))
    if rates.min() < 0 or rates.max() > 1:
        raise InputError("rates must be shares of the steps, from 0 to 1, and not transitions a minute.")
    chances = np.ones(1)
    for rate in rates:
        chances = np.convolve(chances, [1 - rate, rate])
    return chances
