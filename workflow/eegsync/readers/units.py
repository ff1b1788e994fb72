"""From a file's numbers to microvolts, by its units or, where those are blank or absurd, by the amplitude."""

from collections.abc import Sequence

import numpy as np

from eegsync.numerics.arrays import FloatArray, finite, median

TYPICAL_MICROVOLTS = 15.0
PLAUSIBLE_MICROVOLTS = (0.15, 1000)
"""Scalp EEG changes by 2 to 50 µV in 50 ms, so one that is off by 1,000 lies outside."""


def _typical_size(signals: FloatArray, scales: FloatArray, sfreq: float) -> float:
    """The median change within 50 ms, which neither drift nor offset affects."""
    steps = np.abs(np.diff(signals[:, :: max(round(0.05 * sfreq), 1)])) * scales[:, None]
    steps = steps[steps > 0]
    return float(median(steps)) if steps.size else 0.0


def _without_hum(signals: FloatArray, sfreq: float) -> FloatArray:
    """Means over 100 ms, which hold whole cycles of 50 and of 60 Hz. Without a reference, hum can reach millivolts."""
    length = max(round(0.1 * sfreq), 1)
    parts = signals[:, : signals.shape[1] // length * length].reshape(len(signals), -1, length)
    return np.asarray(finite(parts).mean(axis=2))


def to_microvolts(
    signals: FloatArray, sfreq: float, units: Sequence[tuple[float, bool]]
) -> tuple[list[float], list[str]]:
    """Each channel's factor, and any warning. `units` has the file's own factors, and whether each unit is known."""
    scales, unknown = np.array([factor for factor, _ in units]), np.array([not known for _, known in units])
    judged = unknown if unknown.any() else ~unknown
    size = _typical_size(signals, scales * judged, sfreq)
    if size > PLAUSIBLE_MICROVOLTS[1]:
        size = _typical_size(_without_hum(signals, sfreq), scales * judged, 10)
    if not unknown.any() and (size == 0 or PLAUSIBLE_MICROVOLTS[0] <= size <= PLAUSIBLE_MICROVOLTS[1]):
        return scales.tolist(), []
    factor = 1e3 ** round(np.log10(TYPICAL_MICROVOLTS / size) / 3) if size else 1.0
    taken = {1.0: "as µV", 1e3: "as mV", 1e6: "as V"}.get(factor) if unknown.any() else None
    return np.where(judged, factor * scales, scales).tolist(), [
        f"the file's unit is {'blank or unknown' if unknown.any() else 'implausible'}; by their amplitude, "
        f"the values were taken {taken or f'times {factor:g}'}"
    ]
