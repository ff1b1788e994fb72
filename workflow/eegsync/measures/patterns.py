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
        """The signatures of `power`, shape (spectra, bins). Each spectrum is scaled to its maximum, as in the paper."""
        power = power[power.max(axis=1) > 0].astype(float)
        scaled = np.rint(UNIT * power / power.max(axis=1, keepdims=True)).astype(np.int64)
        return cls(peaks(power, share), np.ones(len(power), np.int64), scaled).merged()

    def merged(self, *others: "Signatures") -> "Signatures":
        """These signatures and the others, with the counts and sums of equal signatures added up."""
        parts = (self, *others)
        all_peaks = np.concatenate([part.peaks for part in parts])
        counts = np.concatenate([part.counts for part in parts])
        sums = np.concatenate([part.sums for part in parts])
        if len(all_peaks) == 0:
            return self
        # Sorting brings equal signatures together.
        keys = np.packbits(all_peaks, axis=1)
        order = np.lexsort(keys.T)
        differs_from_previous = np.diff(keys[order], axis=0).any(axis=1)
        starts = np.flatnonzero(np.append(True, differs_from_previous))
        return Signatures(
            peaks=all_peaks[order[starts]],
            counts=np.add.reduceat(counts[order], starts),
            sums=np.add.reduceat(sums[order], starts),
        )

    def standard(self, min_r: float, max_patterns: int) -> "Signatures":
        """By falling count, each signature whose mean spectrum is unlike all that were kept before it."""
        shapes = _normalised(self.sums.astype(float))
        kept: list[int] = []
        is_candidate = np.ones(len(shapes), bool)
        while is_candidate.any() and len(kept) < max_patterns:
            commonest = int(np.argmax(np.where(is_candidate, self.counts, 0)))
            kept.append(commonest)
            is_candidate &= shapes @ shapes[commonest] < min_r
            is_candidate[commonest] = False
        return Signatures(self.peaks[kept], self.counts[kept], self.sums[kept])

    @property
    def means(self) -> FloatArray:
        """Each signature's mean spectrum, as a share of a spectrum's maximum."""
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

    References
    ----------
    Fingelkurts and Fingelkurts (2010), appendix.

    Examples
    --------
    One spectrum has a slow peak, and two have the same fast one at different sizes:

    >>> standard_patterns([[0, 4, 2, 0, 0, 0], [0, 0, 0, 1, 2, 0], [0, 0, 0, 5, 10, 0]])
    array([[0. , 0. , 0. , 0.5, 1. , 0. ],
           [0. , 1. , 0.5, 0. , 0. , 0. ]])
    """
    power = checked(power, "power", ("spectra", "bins"))
    return Signatures.of(power, peak_share).standard(min_r, max_patterns).means


def _normalised(rows: FloatArray) -> FloatArray:
    """The rows centred and of unit length, so that a product is a correlation. A flat row correlates with nothing."""
    means = np.einsum("...b->...", rows)[..., None] / rows.shape[-1]
    centred = rows - means
    lengths = np.sqrt(np.vecdot(centred, centred))
    return np.asarray(centred / np.maximum(lengths, 1e-300)[..., None])


def _r(power: FloatArray, patterns: FloatArray) -> FloatArray:
    """Pearson's r of each spectrum with each pattern, shape (..., windows, patterns)."""
    r = _normalised(power) @ _normalised(patterns).swapaxes(-1, -2)
    # Two classes with the same members tie; rounding lets the first win whatever the machine's arithmetic.
    return np.asarray(r.round(10))


def _shifted_r(power: FloatArray, patterns: FloatArray) -> FloatArray:
    """r of each spectrum as it is, moved down a bin and moved up a bin; shape (3, ..., windows, patterns)."""
    unmoved = _r(power, patterns)
    moved_down = _r(power[..., 1:], patterns[..., :-1])
    moved_up = _r(power[..., :-1], patterns[..., 1:])
    return np.stack([unmoved, moved_down, moved_up])


def _shifted(power: FloatArray) -> FloatArray:
    """The spectra as they are, moved down a bin and moved up a bin. The bin that comes in has no power."""
    padded = np.pad(power, [(0, 0), (0, 0), (1, 1)])
    return np.stack([power, padded[..., 2:], padded[..., :-2]])


class Classification(NamedTuple):
    """Steps 2-4, as in the paper's Figure 8. A class without members has an actual pattern of zeros."""

    standard_r: FloatArray
    """Each spectrum's r with each standard pattern at its best shift, shape (sites, windows, patterns)."""
    actual: FloatArray
    """Each class's mean spectrum, its actual pattern, shape (sites, patterns, bins)."""
    actual_r: FloatArray
    """Each spectrum's r with each actual pattern, shape (sites, windows, patterns)."""
    labels: IntArray
    """Each spectrum's class, shape (sites, windows)."""


def classification(power: FloatArray, patterns: FloatArray, min_r: float) -> Classification:
    """`classify`, with the result of each step."""
    power = checked(power, "power", ("sites", "windows", "bins")).astype(float)
    if checked(patterns, "patterns", ("patterns", "bins")).shape[1] != power.shape[2]:
        raise InputError(f"The patterns have {patterns.shape[1]} bins, but the spectra have {power.shape[2]}.")

    # Step 2: a spectrum joins every class whose standard pattern it is like. Of shifts that tie, the first counts.
    r_by_shift = _shifted_r(power, patterns)
    standard_r = r_by_shift.max(axis=0)
    is_member = (r_by_shift == standard_r) & (standard_r >= min_r)
    is_member[1] &= ~is_member[0]
    is_member[2] &= ~(is_member[0] | is_member[1])

    # Step 3: each member is moved by the shift that matched it, so that an actual pattern keeps its standard's peaks.
    sum_of_members = (is_member.swapaxes(2, 3) @ _shifted(power)).sum(axis=0)
    n_members = is_member.sum(axis=(0, 2))
    actual = sum_of_members / np.maximum(n_members, 1)[..., None]

    # Step 4: a spectrum's class is the actual pattern that it is most like.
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

    References
    ----------
    Fingelkurts and Fingelkurts (2010), appendix and Figure 8.

    Examples
    --------
    One site's windows have a fast peak, a slow peak and no peak:

    >>> import numpy as np
    >>> slow, fast, flat = [0, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 0], [1, 1, 1, 1, 1, 1]
    >>> classify(np.array([[fast, slow, flat]]), patterns=np.array([slow, fast])).tolist()
    [[1, 0, 2]]
    """
    return classification(power, patterns, min_r).labels
