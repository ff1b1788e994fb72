"""Electrodes that are bad for much of a recording.

A site's **own part** is what the best of its nearest neighbours does not share. It is measured in **spreads**, the
typical site's distance from the median of all. Neither changes with what all sites share, such as a reference, and
blinks and alpha reach the neighbours too.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from eegsync.arrays import FloatArray, IntArray
from eegsync.recordings.positions import Positions, arcs_cm

WINDOW_S, FEWEST_WINDOWS, MOST_WINDOWS = 2, 5, 150
FEWEST_SITES, NEIGHBOURS, NEAR_CM = 4, 4, 8.5
EARS_AT = {"A1": "T9", "A2": "T10", "M1": "TP9", "M2": "TP10"}

# The limits, in spreads. Fast activity is local even on a sound cap, because of the muscles under it.
MIDDLE_HZ, MIDDLE_SPREADS, MIDDLE_SHARE = (2, 20), 3.0, 0.25
FAST_HZ, FAST_SPREADS = (20, 100), 6.0
DRIFT_SPREADS = 4.0
POP_S, POP_SPREADS, POP_MICROVOLTS, POP_SHARE, FEWEST_POPS = 0.03, 8.0, 40.0, 0.15, 4
POP_CREST = 8.0
"""A pop over the site's own median step; in steady noise the largest is about 4."""
UNRELATED_R, UNRELATED_OWN, USUAL_R, INVERTED_R = 0.3, 1.5, 0.7, -0.5
WRONG_UNIT = 300

INVERTED = "inverted"


class Local(NamedTuple):
    own: FloatArray
    """Shape (sites, windows)."""
    spread: FloatArray
    """Shape (windows,)."""

    @property
    def spreads(self) -> FloatArray:
        return self.own / self.spread


def _rms(values: FloatArray) -> FloatArray:
    return np.asarray(np.sqrt(np.mean(values**2, axis=-1)))


def _local(parts: FloatArray, near: IntArray, *, peak: bool = False) -> Local:
    """`parts` has the shape (sites, windows, values). A neighbour may differ in gain or in sign."""
    own = []
    for site, others in zip(parts, (parts[row] for row in near), strict=True):
        fitted = np.sum(site * others, axis=(1, 2)) / np.maximum(np.sum(others**2, axis=(1, 2)), 1e-20)
        left = site - np.concatenate([others, -others, fitted[:, None, None] * others])
        own.append((np.abs(left).max(axis=-1) if peak else _rms(left)).min(axis=0))
    spread = np.median(_rms(parts - np.median(parts, axis=0)), axis=0)
    return Local(np.array(own), np.maximum(spread, 1e-10))


def _correlations(parts: FloatArray, near: IntArray) -> FloatArray:
    """With each neighbour in the typical window; shape (sites, neighbours)."""
    unit = parts / np.maximum(_rms(parts), 1e-20)[..., None]
    return np.array(
        [np.median(np.mean(site * unit[row], axis=-1), axis=-1) for site, row in zip(unit, near, strict=True)]
    )


def faults(
    names: Sequence[str], windows: FloatArray, sfreq: float, scale: float = 1.0, positions: Positions = None
) -> dict[str, str]:
    """What is wrong with each bad electrode.

    Parameters
    ----------
    windows : shape (sites, windows, samples), in µV, without mains hum
    scale : multiplies the limits that are counted in spreads or µV
    """
    if len(names) < FEWEST_SITES or windows.shape[1] < FEWEST_WINDOWS:
        return {}
    arcs = arcs_cm([EARS_AT.get(name, name) for name in names], positions) + np.diag(np.full(len(names), np.inf))
    near = np.argsort(arcs.round(6), kind="stable")[:, : min(NEIGHBOURS, len(names) - 1)]
    windows = windows - windows.mean(axis=-1, keepdims=True)
    n_samples = windows.shape[-1]
    spectra, hz = fft.rfft(windows * np.hanning(n_samples).astype(windows.dtype)), fft.rfftfreq(n_samples, 1 / sfreq)
    middle, fast = (
        np.concatenate([band.real, band.imag], axis=-1)
        for band in (spectra[..., (hz >= low) & (hz < high)] for low, high in (MIDDLE_HZ, FAST_HZ))
    )
    slow = np.stack([part.mean(axis=-1) for part in np.array_split(windows, 4, axis=-1)], axis=-1)
    coarse = windows[..., :: max(round(POP_S * sfreq / 3), 1)]
    steps = _local(changes := coarse[..., 3:] - coarse[..., :-3], near, peak=True)
    usual = np.median(np.abs(changes - np.median(changes, axis=0)), axis=-1)
    sudden = (steps.spreads > scale * POP_SPREADS) & (steps.own > np.maximum(scale * POP_MICROVOLTS, POP_CREST * usual))

    in_middle, r, sizes = _local(middle, near), _correlations(middle, near), np.median(_rms(middle), axis=1)
    noisy = np.quantile(in_middle.spreads, 1 - MIDDLE_SHARE, axis=1) > scale * MIDDLE_SPREADS
    always_noisy = np.median(in_middle.spreads, axis=1) > scale * MIDDLE_SPREADS
    if fast.size:
        always_noisy |= np.median(_local(fast, near).spreads, axis=1) > scale * FAST_SPREADS
    best = np.take_along_axis(r, np.abs(r).argmax(axis=1)[:, None], axis=1)[:, 0]
    # A site beside the reference is small and unrelated to all, but it does not differ from its neighbours by much.
    apart = np.median(_rms(middle[:, None] - middle[near]).min(axis=1) / in_middle.spread, axis=1) > scale
    # Nor is a site at fault that merely lacks a rhythm of the others: its own part is then no larger than theirs.
    own = np.median(in_middle.spreads, axis=1)
    expected = (np.median(np.abs(best)) > USUAL_R) & (arcs.min(axis=1) <= NEAR_CM)
    expected &= apart & (own > UNRELATED_OWN * np.median(own))
    found = {
        "in another unit": sizes > WRONG_UNIT * np.median(sizes),
        "popping": sudden.sum(axis=1) >= max(POP_SHARE * windows.shape[1], FEWEST_POPS),
        "noisy": always_noisy,
        "drifting": np.median(_local(slow, near).spreads, axis=1) > scale * DRIFT_SPREADS,
        "often noisy": noisy,
        "unrelated to its neighbours": expected & (np.abs(best) < UNRELATED_R),
        INVERTED: apart & (best < INVERTED_R) & (r.mean(axis=1) < 0),
    }
    return {names[index]: why for why, bad in reversed(found.items()) for index in np.flatnonzero(bad).tolist()}
