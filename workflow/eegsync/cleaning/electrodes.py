"""Electrodes that are bad for much of a recording.

A site's **own part** is what the best of its nearest neighbours does not share. It is measured in **spreads**, the
typical site's distance from the median of all. Neither changes with what all sites share, such as a reference, and
blinks and alpha reach the neighbours too.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from eegsync.declarations.settings import Artifacts
from eegsync.numerics.arrays import FloatArray, IntArray, median
from eegsync.numerics.compiled import compiled_sums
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
    from_median: FloatArray
    """What was given, less the median of all sites."""
    apart: FloatArray
    """The root mean square of a site less each neighbour, shape (sites, neighbours, windows)."""
    r: FloatArray
    """Their correlation, with the same shape."""

    @property
    def spreads(self) -> FloatArray:
        return self.own / self.spread


def _means(values: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("...n->...", values) / values.shape[-1])


def _rms(values: FloatArray) -> FloatArray:
    return np.asarray(np.sqrt(np.einsum("...n,...n->...", values, values) / values.shape[-1]))


@compiled_sums
def _left(parts: FloatArray, near: IntArray, gains: FloatArray, squares: FloatArray, peaks: FloatArray) -> None:
    """Of each site less a neighbour times a gain: the sum of squares, and the largest size if `peaks` has room.

    `gains` is (gains, sites, neighbours), and the results have a last axis for the windows.
    """
    sizes = np.empty(parts.shape[2], np.float32)
    # Read as whole numbers, positive floats keep their order, and the processor then compares many at once.
    in_order = sizes.view(np.int32)
    for at, site, neighbour in np.ndindex(gains.shape):
        gain, other = gains[at, site, neighbour], near[site, neighbour]
        for window in range(parts.shape[1]):
            total = np.float32(0)
            for sample in range(len(sizes)):
                sizes[sample] = abs(parts[site, window, sample] - gain * parts[other, window, sample])
                total += sizes[sample] * sizes[sample]
            squares[at, site, neighbour, window] = total
            if len(peaks):
                largest = np.int32(0)
                for sample in range(len(sizes)):
                    largest = max(largest, in_order[sample])
                in_order[0] = largest
                peaks[at, site, neighbour, window] = sizes[0]


def _local(parts: FloatArray, near: IntArray, *, peak: bool = False) -> Local:
    """`parts` has the shape (sites, windows, values). A neighbour may differ in gain or in sign."""
    parts, sizes = np.ascontiguousarray(parts, np.float32), _rms(parts)
    products = (
        np.stack([np.einsum("swn,swn->sw", parts, parts.take(own, axis=0)) for own in near.T], axis=1) / parts.shape[2]
    )
    fitted = products.sum(axis=2) / np.maximum(np.sum(sizes**2, axis=1), 1e-20)[near]
    gains = np.array([np.ones_like(fitted), -np.ones_like(fitted), fitted], np.float32)
    squares, peaks = np.empty((2, len(gains), *products.shape), np.float32)
    _left(parts, np.ascontiguousarray(near), gains, squares, peaks[: None if peak else 0])
    left, from_median = np.sqrt(squares / parts.shape[2]), parts - median(parts, axis=0)
    return Local(
        own=(peaks if peak else left).min(axis=(0, 2)),
        spread=np.maximum(median(_rms(from_median), axis=0), 1e-10),
        from_median=from_median,
        apart=left[0],
        r=products / np.maximum(sizes[:, None] * sizes[near], 1e-30),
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
    windows = windows - _means(windows)[..., None]
    n_samples = windows.shape[-1]
    spectra, hz = fft.rfft(windows * np.hanning(n_samples).astype(windows.dtype)), fft.rfftfreq(n_samples, 1 / sfreq)
    middle, fast = (
        spectra[..., slice(*hz.searchsorted(band))].copy().view(windows.dtype) for band in (MIDDLE_HZ, FAST_HZ)
    )
    slow = np.stack([_means(part) for part in np.array_split(windows, 4, axis=-1)], axis=-1)
    coarse = windows[..., :: max(round(POP_S * sfreq / 3), 1)]
    steps = _local(coarse[..., 3:] - coarse[..., :-3], near, peak=True)
    usual = median(np.abs(steps.from_median))
    sudden = (steps.spreads > scale * POP_SPREADS) & (steps.own > np.maximum(scale * POP_MICROVOLTS, POP_CREST * usual))

    in_middle = _local(middle, near)
    r, own, sizes = median(in_middle.r), median(in_middle.spreads), median(_rms(middle))
    noisy = np.quantile(in_middle.spreads, 1 - MIDDLE_SHARE, axis=1) > scale * MIDDLE_SPREADS
    always_noisy = own > scale * MIDDLE_SPREADS
    if fast.size:
        always_noisy |= median(_local(fast, near).spreads) > scale * FAST_SPREADS
    best = np.take_along_axis(r, np.abs(r).argmax(axis=1)[:, None], axis=1)[:, 0]
    # A site beside the reference is small and unrelated to all, but it does not differ from its neighbours by much.
    apart = median(in_middle.apart.min(axis=1) / in_middle.spread) > scale
    # Nor is a site at fault that merely lacks a rhythm of the others: its own part is then no larger than theirs.
    expected = (np.median(np.abs(best)) > USUAL_R) & (arcs.min(axis=1) <= NEAR_CM)
    expected &= apart & (own > UNRELATED_OWN * np.median(own))
    found = {
        "in another unit": sizes > WRONG_UNIT * np.median(sizes),
        "popping": sudden.sum(axis=1) >= max(POP_SHARE * windows.shape[1], FEWEST_POPS),
        "noisy": always_noisy,
        "drifting": median(_local(slow, near).spreads) > scale * DRIFT_SPREADS,
        "often noisy": noisy,
        "unrelated to its neighbours": expected & (np.abs(best) < UNRELATED_R),
        INVERTED: apart & (best < INVERTED_R) & (r.mean(axis=1) < 0),
    }
    return {names[index]: why for why, bad in reversed(found.items()) for index in np.flatnonzero(bad).tolist()}


def methods_text(settings: Artifacts) -> str:
    """Say that the electrodes were judged, if the study drops the bad ones."""
    if settings["detect"] and settings["drop_bad_sites"]:
        return (
            "Channels were judged by rule against their nearest neighbours (flat, noisy, drifting, popping, bridged)."
        )
    return ""
