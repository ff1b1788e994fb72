"""From a file's numbers to microvolts, by its units or, where those are blank or absurd, by the amplitude."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray, finite, median

TYPICAL_MICROVOLTS = 15.0
PLAUSIBLE_MICROVOLTS = (0.15, 1000)
"""Scalp EEG changes by 2 to 50 µV in 50 ms, so one that is off by 1,000 lies outside."""
UNIT_BY_FACTOR = {1.0: "µV", 1e3: "mV", 1e6: "V"}


class Unit(NamedTuple):
    """What a file says of a channel's unit."""

    factor: float
    """The values that are read, times this, are µV; or the file's own numbers, if the unit is not known."""
    is_known: bool


def _typical_change(signals: FloatArray, scales: FloatArray, sfreq: float) -> float:
    """The median change within 50 ms, which neither drift nor offset affects. A channel of scale 0 is left out."""
    stride = max(round(0.05 * sfreq), 1)
    changes = np.abs(np.diff(signals[:, ::stride])) * scales[:, None]
    changes = changes[changes > 0]
    return float(median(changes)) if changes.size else 0.0


def _without_hum(signals: FloatArray, sfreq: float) -> FloatArray:
    """Means over 100 ms, which hold whole cycles of 50 and of 60 Hz. Without a reference, hum can reach millivolts."""
    length = max(round(0.1 * sfreq), 1)
    n_windows = signals.shape[1] // length
    windows = signals[:, : n_windows * length].reshape(len(signals), -1, length)
    return np.asarray(finite(windows).mean(axis=2))


def _warning(factor: float, unit_is_unknown: bool) -> str:
    fault = "blank or unknown" if unit_is_unknown else "implausible"
    taken = f"as {UNIT_BY_FACTOR[factor]}" if unit_is_unknown and factor in UNIT_BY_FACTOR else f"times {factor:g}"
    return f"the file's unit is {fault}; by their amplitude, the values were taken {taken}"


def to_microvolts(signals: FloatArray, sfreq: float, units: Sequence[Unit]) -> tuple[list[float], list[str]]:
    """Each channel's factor to µV, and a warning if the amplitude had to decide it.

    The channels without a known unit are judged together, or all channels if each has one. They get the power of
    1,000 that brings them nearest to the size of EEG.
    """
    scales = np.array([unit.factor for unit in units])
    is_unknown = np.array([not unit.is_known for unit in units])
    any_unknown = bool(is_unknown.any())
    is_judged = is_unknown if any_unknown else np.ones(len(units), bool)
    judged_scales = scales * is_judged

    smallest, largest = PLAUSIBLE_MICROVOLTS
    change = _typical_change(signals, judged_scales, sfreq)
    if change > largest:
        change = _typical_change(_without_hum(signals, sfreq), judged_scales, sfreq=10)
    if not any_unknown and (change == 0 or smallest <= change <= largest):
        return scales.tolist(), []
    factor = 1e3 ** round(np.log10(TYPICAL_MICROVOLTS / change) / 3) if change else 1.0
    return np.where(is_judged, factor * scales, scales).tolist(), [_warning(factor, any_unknown)]
