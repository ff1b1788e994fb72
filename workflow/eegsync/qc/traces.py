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
FAULTY_ROWS = 1.5
"""A faulty channel beside its neighbours may swing by this many rows."""
ALIKE_SCALES = 2.5
"""Two panels whose scales differ by no more than this factor share the larger one."""


def telling_stretch(signals: Iterable[FloatArray], sfreq: float, sample_numbers: IntArray) -> slice:
    """The stretch of `signals` around the second in which they swing most, each against its own usual swing.

    `signals` may hold only parts of the recording. `sample_numbers` says which, and the stretch stays within one.
    """
    second = min(round(sfreq), len(sample_numbers))
    swings = np.array([np.ptp(row[: len(row) // second * second].reshape(-1, second), axis=1) for row in signals])
    usual_swings = np.maximum(np.median(swings, axis=1, keepdims=True), 0.1)
    unusual = np.mean((swings / usual_swings) ** 2, axis=0)
    unusual[[0, -1]] = 0  # where the notch rings
    middle, length = int((unusual.argmax() + 0.5) * second), round(SECONDS * sfreq)

    n_skipped = sample_numbers - np.arange(len(sample_numbers))  # the same throughout a part
    part_start, part_stop = np.searchsorted(n_skipped, [n_skipped[middle], n_skipped[middle] + 1])
    start = max(min(middle - length // 2, part_stop - length), part_start)
    return slice(int(start), int(min(start + length, part_stop)))


def thinned(signals: FloatArray) -> FloatArray:
    """Centre the signals and thin them to MOST_POINTS. Each bin keeps its extremes, so spikes keep their size."""
    n_known = np.maximum(np.isfinite(signals).sum(axis=1, keepdims=True), 1)
    means = finite(signals).sum(axis=1, keepdims=True) / n_known
    rows = finite(signals - means)
    rows -= median(rows)[:, None]
    if rows.shape[1] <= MOST_POINTS:
        return np.asarray(rows)
    edges = np.linspace(0, rows.shape[1], MOST_POINTS // 2 + 1).astype(int)
    starts, stops = edges[:-1], edges[1:]
    low, high = np.minimum.reduceat(rows, starts, axis=1), np.maximum.reduceat(rows, starts, axis=1)
    rising = rows[:, starts] <= rows[:, stops - 1]
    return np.stack([np.where(rising, low, high), np.where(rising, high, low)], axis=2).reshape(len(rows), -1)


def _channels_to_show(
    before: Mapping[str, FloatArray], positions: Mapping[str, FloatArray], sound: list[str], bad: list[str]
) -> list[str]:
    """The most telling first: a bad channel, the one that swings most, and then always the farthest from those."""
    chosen = bad[:1]
    if sound:
        chosen.append(sound[np.ptp([before[name] for name in sound], axis=1).argmax()])
    points = np.array([positions[name] for name in sound])
    while len(chosen) < MOST_ROWS and not set(sound) <= set(chosen):
        distances = np.linalg.norm(points[:, None] - [positions[name] for name in chosen], axis=2).min(axis=1)
        distances[np.isin(sound, chosen)] = -1
        chosen.append(sound[distances.argmax()])
    return (chosen[:3] + bad[1:MOST_BAD_ROWS] + chosen[3:])[:MOST_ROWS]


def _round_scale(at_least: float) -> float:
    return float(ROUND_SCALES[min(int(np.searchsorted(ROUND_SCALES, at_least)), len(ROUND_SCALES) - 1)])


def _scale(rows: Iterable[FloatArray]) -> float:
    """A round distance between rows that holds three times the median channel's interquartile range."""
    ranked = np.sort(list(rows))
    quarter = ranked.shape[1] // 4
    return _round_scale(3 * float(median(ranked[:, -1 - quarter] - ranked[:, quarter])))


def _panel(signals: Mapping[str, FloatArray], names: list[str], scale: float, unit: str) -> dict[str, Any]:
    rows = np.array([signals[name] for name in names])
    return {"names": names, "scale": scale, "unit": unit, "rows": packed(rows * ROW / scale, "i1")}


def beside_neighbours(signals: Mapping[str, FloatArray]) -> dict[str, Any]:
    """The panel of a faulty channel, which comes first, and its neighbours. The scale leaves room for the fault."""
    rows = dict(zip(signals, thinned(np.array(list(signals.values()))), strict=True))
    faulty, *neighbours = rows.values()
    scale = max(_scale(neighbours or [faulty]), _round_scale(np.abs(faulty).max() / FAULTY_ROWS))
    return _panel(rows, list(rows), scale, "µV")


def traces(
    before: Mapping[str, FloatArray],
    after: Mapping[str, FloatArray],
    positions: Mapping[str, FloatArray],
    bad: Sequence[str],
    unit: str = "µV",
) -> dict[str, Any]:
    """The panels before and after cleaning. Both have one scale, unless that would hide one of the two.

    `after` is empty if no analysis got that far.
    """
    sound = [name for name in before if name not in bad and (name in after or not after)]
    names = _channels_to_show(before, positions, sound, [name for name in bad if name in before])
    scale_before = _scale(before[name] for name in sound or names)
    panels = {}
    names_after = [name for name in names if name in after]
    if names_after:
        scale_after = _scale(after[name] for name in names_after)
        if unit == "µV" and max(scale_after / scale_before, scale_before / scale_after) <= ALIKE_SCALES:
            scale_before = scale_after = max(scale_before, scale_after)
        panels["after"] = _panel(after, names_after, scale_after, unit)
    panels["before"] = _panel(before, names, scale_before, "µV")
    return panels
