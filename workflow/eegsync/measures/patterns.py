"""Probability classification of short-term spectra (Fingelkurts and Fingelkurts 2010, appendix)."""

from typing import NamedTuple

import numpy as np

from eegsync.errors import InputError
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.numerics.checks import checked

UNIT = 2**24
"""Spectra are added up as whole multiples of 1 / UNIT of their maximum, so that the order of adding cannot matter."""


def smoothed(power: FloatArray) -> FloatArray:
    """Each bin as the mean of itself and its neighbours."""
    padded = np.concatenate([power[..., :1], power, power[..., -1:]], axis=-1)
    return np.asarray((padded[..., :-2] + power + padded[..., 2:]) / 3)


def peaks(power: FloatArray, share: float) -> BoolArray:
    """A spectrum's signature: its local maxima that reach `share` of the highest."""
    rising = np.diff(power, prepend=-np.inf) > 0
    falling = np.diff(power, append=-np.inf) <= 0
    return np.asarray(rising & falling & (power >= share * power.max(axis=-1, keepdims=True)))


class Signatures(NamedTuple):
    """Each distinct signature, with the number and the sum of its spectra. More spectra add no memory."""

    peaks: BoolArray
    counts: IntArray
    sums: IntArray

    @classmethod
    def of(cls, power: FloatArray, share: float) -> "Signatures":
        """`power` has the shape (spectra, bins). Each counts in percent of its own maximum, as in the paper."""
        power = power[power.max(axis=1) > 0].astype(float)
        scaled = np.rint(UNIT * power / power.max(axis=1, keepdims=True)).astype(np.int64)
        return cls(peaks(power, share), np.ones(len(power), np.int64), scaled).merged()

    def merged(self, *others: "Signatures") -> "Signatures":
        marks, counts, sums = (np.concatenate(parts) for parts in zip(self, *others, strict=True))
        if not len(marks):
            return self
        keys = np.packbits(marks, axis=1)
        order = np.lexsort(keys.T)
        first = np.flatnonzero(np.append(True, np.diff(keys[order], axis=0).any(axis=1)))
        return Signatures(
            marks[order[first]], np.add.reduceat(counts[order], first), np.add.reduceat(sums[order], first)
        )

    def standard(self, min_r: float, max_patterns: int) -> "Signatures":
        """By falling count, each signature whose mean spectrum is unlike all that were kept before it."""
        shapes = _normalised(self.sums.astype(float))
        kept: list[int] = []
        free = np.ones(len(shapes), bool)
        while free.any() and len(kept) < max_patterns:
            kept.append(best := int(np.argmax(self.counts * free)))
            free &= shapes @ shapes[best] < min_r
            free[best] = False
        return Signatures(*(part[kept] for part in self))

    @property
    def means(self) -> FloatArray:
        return np.asarray(self.sums / UNIT / self.counts[:, None])


def standard_patterns(
    power: FloatArray, peak_share: float = 0.6, min_r: float = 0.71, max_patterns: int = 25
) -> FloatArray:
    """Step 1: the commonest shapes among the spectra that are unlike each other.

    Parameters
    ----------
    power : shape (spectra, bins), not logged; pool all sites, people and conditions
    peak_share : a peak counts if it reaches this share of its spectrum's maximum
    min_r : the correlation from which two spectra count as alike

    Returns
    -------
    Shape (patterns, bins), the commonest first, each as a share of a spectrum's maximum.
    """
    return Signatures.of(checked(power, "power", ("spectra", "bins")), peak_share).standard(min_r, max_patterns).means


def _normalised(rows: FloatArray) -> FloatArray:
    """Centred and of unit length, so that a product is a correlation; a flat row correlates with nothing."""
    centred = rows - np.einsum("...b->...", rows)[..., None] / rows.shape[-1]
    return np.asarray(centred / np.maximum(np.sqrt(np.vecdot(centred, centred)), 1e-300)[..., None])


def _shifted_r(power: FloatArray, patterns: FloatArray) -> FloatArray:
    """r of each spectrum as it is, moved down a bin and moved up a bin; shape (3, ..., windows, patterns)."""
    whole, upper, lower = slice(None), slice(1, None), slice(-1)
    shifts = ((whole, whole), (upper, lower), (lower, upper))
    return np.stack([_r(power[..., these], patterns[..., those]) for these, those in shifts])


def _r(power: FloatArray, patterns: FloatArray) -> FloatArray:
    # Two classes with the same members tie; rounding lets the first win whatever the machine's arithmetic.
    return np.asarray((_normalised(power) @ _normalised(patterns).swapaxes(-1, -2)).round(10))


def _moved(power: FloatArray) -> FloatArray:
    """The spectra in the order of `_shifted_r`. The bin that comes in from beyond the band has no power."""
    padded = np.pad(power, [(0, 0), (0, 0), (1, 1)])
    return np.stack([power, padded[..., 2:], padded[..., :-2]])


class Classification(NamedTuple):
    """Steps 2-4, as in the paper's Figure 8. A class without members has an actual pattern of zeros."""

    standard_r: FloatArray
    actual: FloatArray
    actual_r: FloatArray
    labels: IntArray


def classification(power: FloatArray, patterns: FloatArray, min_r: float) -> Classification:
    power = checked(power, "power", ("sites", "windows", "bins")).astype(float)
    if checked(patterns, "patterns", ("patterns", "bins")).shape[1] != power.shape[2]:
        raise InputError(f"The patterns have {patterns.shape[1]} bins, but the spectra have {power.shape[2]}.")
    by_shift = _shifted_r(power, patterns)
    standard_r = by_shift.max(axis=0)
    members = (by_shift == standard_r) & (standard_r >= min_r)
    # Of shifts that tie, the first counts.
    members[1] &= ~members[0]
    members[2] &= ~(members[0] | members[1])
    # Each member is moved by the shift that matched it, so that an actual pattern keeps its standard's peaks.
    actual = (members.swapaxes(2, 3) @ _moved(power)).sum(axis=0) / np.maximum(members.sum(axis=(0, 2)), 1)[..., None]
    actual_r = _r(power, actual)
    labels = np.where(actual_r.max(axis=2) >= min_r, actual_r.argmax(axis=2), len(patterns))
    return Classification(standard_r, actual, actual_r, labels)


def classify(power: FloatArray, patterns: FloatArray, min_r: float = 0.71) -> IntArray:
    """Steps 2-4: match each site's spectra to the patterns, average each class, and match to those averages.

    Only the first match allows a shift by one bin, which is undone before averaging.

    Parameters
    ----------
    power : shape (sites, windows, bins), the clean windows of one record
    patterns : shape (patterns, bins)

    Returns
    -------
    Shape (sites, windows): the pattern's position, or `len(patterns)` for the polyrhythmic class that fits none.
    """
    return classification(power, patterns, min_r).labels
