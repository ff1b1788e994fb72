"""A few seconds of a few channels, before and after cleaning."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray, finite, median
from eegsync.qc.packed import packed

SECONDS, MOST_POINTS, MOST_ROWS, MOST_BAD_ROWS = 4, 512, 10, 3
ROW = 32
"""Traces are kept as whole numbers, of which this many lie between two rows."""
ROUND_SCALES = np.outer(10.0 ** np.arange(-2, 6), [1, 1.5, 2, 3, 5, 7]).ravel()


def telling_stretch(signals: Iterable[FloatArray], sfreq: float, places: IntArray) -> slice:
    """The stretch of `signals` around the second in which they swing most, each against its own usual swing.

    `places` gives each sample's place in the whole recording, of which `signals` may hold only parts.
    """
    second = min(round(sfreq), len(places))
    swings = np.array([np.ptp(row[: len(row) // second * second].reshape(-1, second), axis=1) for row in signals])
    unusual = np.mean((swings / np.maximum(np.median(swings, axis=1, keepdims=True), 0.1)) ** 2, axis=0)
    unusual[[0, -1]] = 0  # where the notch rings
    middle, length = int((unusual.argmax() + 0.5) * second), round(SECONDS * sfreq)
    first, last = np.searchsorted(offsets := places - np.arange(len(places)), offsets[middle] + np.array([0, 1]))
    start = max(min(middle - length // 2, last - length), first)
    return slice(int(start), int(min(start + length, last)))


def thinned(signals: FloatArray) -> FloatArray:
    """About zero, and at most MOST_POINTS long. Each bin keeps its extremes, so hum and spikes keep their size."""
    known = np.isfinite(signals)
    rows = finite(signals - finite(signals).sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=1), 1)[:, None])
    rows -= median(rows)[:, None]
    if rows.shape[1] <= MOST_POINTS:
        return np.asarray(rows)
    edges = np.linspace(0, rows.shape[1], MOST_POINTS // 2 + 1).astype(int)
    low, high = (extreme.reduceat(rows, edges[:-1], axis=1) for extreme in (np.minimum, np.maximum))
    rising = rows[:, edges[:-1]] <= rows[:, edges[1:] - 1]
    return np.stack([np.where(rising, low, high), np.where(rising, high, low)], axis=2).reshape(len(rows), -1)


def _shown(
    before: Mapping[str, FloatArray], places: Mapping[str, FloatArray], sound: list[str], bad: list[str]
) -> list[str]:
    """The most telling first: a bad channel, the one that swings most, and then always the farthest from those."""
    names = bad[:1] + ([sound[np.ptp([before[name] for name in sound], axis=1).argmax()]] if sound else [])
    points = np.array([places[name] for name in sound])
    while len(names) < MOST_ROWS and not set(sound) <= set(names):
        apart = np.linalg.norm(points[:, None] - [places[name] for name in names], axis=2).min(axis=1)
        names.append(sound[np.where([name in names for name in sound], -1, apart).argmax()])
    return (names[:3] + bad[1:MOST_BAD_ROWS] + names[3:])[:MOST_ROWS]


def _scale(rows: Iterable[FloatArray]) -> float:
    """A round distance between rows, which the typical channel's usual swing fits into."""
    ranked = np.sort(list(rows))
    quarter = ranked.shape[1] // 4
    usual = 3 * float(median(ranked[:, -1 - quarter] - ranked[:, quarter]))
    return float(ROUND_SCALES[min(int(np.searchsorted(ROUND_SCALES, usual)), len(ROUND_SCALES) - 1)])


def traces(
    before: Mapping[str, FloatArray],
    after: Mapping[str, FloatArray],
    places: Mapping[str, FloatArray],
    bad: Sequence[str],
    unit: str = "µV",
) -> dict[str, Any]:
    """Both have one scale, unless that would hide one of them. `after` is empty if no analysis got that far."""
    sound = [name for name in before if name not in bad and (name in after or not after)]
    names = _shown(before, places, sound, [name for name in bad if name in before])
    scale = _scale(before[name] for name in sound or names)
    panels = {}
    if kept := [name for name in names if name in after]:
        own = _scale(after[name] for name in kept)
        if unit == "µV" and max(own / scale, scale / own) <= 2.5:
            own = scale = max(own, scale)
        rows = np.array([after[name] for name in kept])
        panels["after"] = {"names": kept, "scale": own, "unit": unit, "rows": packed(rows * ROW / own, "i1")}
    rows = np.array([before[name] for name in names])
    return panels | {"before": {"names": names, "scale": scale, "unit": "µV", "rows": packed(rows * ROW / scale, "i1")}}
