"""What the corrections need of each draw: its largest score, its largest network, and a count of its strong scores.

A network is a connected set of pairs that pass a threshold with one sign (Zalesky et al. 2010). bctpy's `nbs_bct` is
under the GPL, and takes no covariates.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.compiled import compiled, inlined

SMALLEST_COUNTED, STEP, N_SIZES = 1.9, 0.005, 2400
BITS = 32


@inlined
def _root(parents: IntArray, start: int) -> int:
    site = np.uint32(start)  # unsigned, so that no index is checked for its sign
    while parents[site] != site:
        parents[site] = parents[parents[site]]
        site = parents[site]
    return int(site)


@inlined
def _beyond(row: FloatArray, cuts: FloatArray, words: IntArray, found: IntArray) -> int:
    """Fills `found` with the places whose size passes their cut, and counts them.

    The comparisons go into bits, many at once, because a branch for each would cost more than all else together.
    """
    words[:], n_words, count = 0, len(words), 0
    for bit in range(BITS):
        part, limits = row[bit * n_words : (bit + 1) * n_words], cuts[bit * n_words : (bit + 1) * n_words]
        for at in range(len(part)):
            words[at] |= np.uint32(np.uint32(abs(part[at]) > limits[at]) << np.uint32(bit))
    for at in range(n_words):
        word = np.int64(words[at])
        while word:
            found[np.uint64(count)] = trailing_zeros(word) * n_words + at
            word, count = word & (word - 1), count + 1
    return count


@inlined
def _largest_network(row: FloatArray, linked: IntArray, ends: IntArray, sites: IntArray, labels: IntArray) -> int:
    """`sites` is room to work in. Each site stands there twice, once for each sign."""
    parents, sizes, largest = sites[0], sites[1], 0
    for site in range(len(parents)):
        parents[site], sizes[site] = site, 0
    for pair in linked:
        sign = row[pair] < 0
        a, b = _root(parents, 2 * ends[0, pair] + sign), _root(parents, 2 * ends[1, pair] + sign)
        parents[a] = b
        sizes[b] += 1 + sizes[a] * (a != b)
        largest = max(largest, sizes[b])
    if len(labels):
        for pair in linked:
            labels[pair] = 1 + _root(parents, 2 * ends[0, pair] + (row[pair] < 0))
    return largest


@compiled
def _tally(
    rows: FloatArray,
    cuts: FloatArray,
    gains: FloatArray,
    ends: IntArray,
    threshold: float,
    counts: IntArray,
    labels: IntArray,
    largest_scores: FloatArray,
    largest_networks: FloatArray,
) -> None:
    """Only the few values beyond their `cuts` can matter, unless a draw has none."""
    n_places, one = rows.shape[1], np.float32(1)
    places, scores = np.empty(n_places, np.uint32), np.empty(n_places, np.float32)
    words, sites = np.empty(-(-n_places // BITS), np.uint32), np.empty((2, 2 * ends.max() + 2), np.uint32)
    for draw in range(len(rows)):
        row, n_linked, top = rows[draw], np.uint64(0), np.float32(0)
        count = _beyond(row, cuts, words, places)
        if count == 0 and largest_scores[draw] < SMALLEST_COUNTED:
            count = n_places
            for place in range(n_places):
                places[place] = place
        for at in range(count):
            scores[at] = abs(row[places[at]])
        if len(gains):
            for at in range(count):
                left = one - scores[at] * scores[at]
                scores[at] = gains[places[at]] * np.sqrt(-np.log(left)) if left > 0 else 0
        for at in range(count):
            top = max(top, scores[at])
            counts[np.uint32(min(scores[at] * (1 / STEP), len(counts) - 1))] += 1
            places[n_linked] = places[at]
            n_linked += np.uint64(scores[at] > threshold)
        largest_scores[draw] = max(largest_scores[draw], top)
        if n_linked:
            n_pairs = _largest_network(row, places[:n_linked], ends, sites, labels)
            largest_networks[draw] = max(largest_networks[draw], n_pairs)


class Tally:
    """Of one block of values. A pair is in a network if its score passes `threshold`; `ends` is (2, pairs), or None."""

    def __init__(self, n_draws: int, ends: IntArray | None, threshold: float) -> None:
        self._ends = np.ascontiguousarray(np.zeros((2, 1)) if ends is None else ends, np.uint32)
        self._threshold = np.inf if ends is None else threshold
        self._counts = np.zeros(N_SIZES, np.int64)
        self.largest_scores, self.largest_networks = np.zeros((2, n_draws))
        """Of each draw. A network's size is its number of pairs."""

    @property
    def counts(self) -> IntArray:
        """How many of the counted scores had each size, in steps of STEP, from SMALLEST_COUNTED on."""
        return np.asarray(self._counts * (np.arange(N_SIZES) >= round(SMALLEST_COUNTED / STEP)))

    def add(
        self,
        first: int,
        rows: FloatArray,
        *,
        counted: bool = True,
        gains: FloatArray | None = None,
        labels: IntArray | None = None,
    ) -> None:
        """`rows` has one kind's scores, shape (draws, places), from the draw `first` on.

        With `gains`, they are correlations r, whose scores are gain × √(−log(1 − r²)). For a single draw, `labels`
        gets a number above 0 that the pairs of a network share.
        """
        least = np.float32(min(SMALLEST_COUNTED, self._threshold) - STEP)
        cuts = np.full(rows.shape[1], least) if gains is None else np.sqrt(-np.expm1(-((least / gains) ** 2)))
        _tally(
            np.ascontiguousarray(rows, np.float32),
            cuts,
            cuts[:0] if gains is None else gains,
            self._ends,
            self._threshold,
            self._counts if counted else np.zeros_like(self._counts),
            np.empty(0, np.int64) if labels is None else labels,
            self.largest_scores[first:],
            self.largest_networks[first:],
        )
