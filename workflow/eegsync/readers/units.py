"""From a file's numbers to microvolts, by its units or, where those are blank or absurd, by the amplitude."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray, finite, median

TYPICAL_MICROVOLTS = 15.0
PLAUSIBLE_MICROVOLTS = (0.15, 1000)
"""Scalp EEG changes by 2 to 50 µV in 50 ms, so one that is off by 1,000 lies outside."""
UNIT_BY_FACTOR = {1e-3: "nV", 1.0: "µV", 1e3: "mV", 1e6: "V"}


class Unit(NamedTuple):
    """What a file says of a channel's unit."""

    factor: float
    """The values that are read, times this, are µV; or the file's own numbers, if the unit is not known."""
    is_known: bool


def _median_change(signals: FloatArray, scales: FloatArray, sfreq: float) -> float:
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


def typical_change(signals: FloatArray, sfreq: float, scales: FloatArray | None = None) -> float:
    """The median change within 50 ms, which neither drift nor offset affects. It is 0 if all channels are flat.

    Each channel is multiplied by its entry in `scales`, and left out if that is 0.
    """
    scales = np.ones(len(signals)) if scales is None else scales
    change = _median_change(signals, scales, sfreq)
    if change > PLAUSIBLE_MICROVOLTS[1]:
        return _median_change(_without_hum(signals, sfreq), scales, sfreq=10)
    return change


def is_plausible(change_uv: float) -> bool:
    """Whether EEG can have this typical change. A flat signal fits any unit."""
    smallest, largest = PLAUSIBLE_MICROVOLTS
    return change_uv == 0 or smallest <= change_uv <= largest


def nearest_factor(change: float) -> float:
    """The power of 1,000 that brings a typical change nearest to that of EEG in µV."""
    return 1e3 ** round(np.log10(TYPICAL_MICROVOLTS / change) / 3) if change else 1.0


def unit_name(factor: float) -> str:
    """The unit of numbers that this factor turns into µV."""
    return UNIT_BY_FACTOR.get(factor, f"{factor:g} µV")


class Scales:
    """The factors that turn one file's channels into µV.

    A study settles a missing unit for all files of a kind (see `unit_guesses.py`). Until `settle` is called, the
    file is judged by itself, when a channel is first read.
    """

    def __init__(self, unit_of: Callable[[str], Unit]) -> None:
        self.unit_of = unit_of
        self.guessed = ""
        """The cell `unit_guessed` of qc.tsv. It is empty if the unit was declared and believed."""
        self._settled: float | None = None
        self._factors: dict[str, float] = {}

    def settle(self, factor: float) -> None:
        """From now on, give the channels without a unit this factor, and believe the units of the others."""
        self._settled = factor
        self._factors = {}

    def factor_of(self, name: str) -> float:
        """A channel's factor. Where the file is judged by itself, the judgement counts once the channel is read."""
        unit = self.unit_of(name)
        if self._settled is not None and not unit.is_known:
            return self._settled * unit.factor
        return self._factors.get(name, unit.factor)

    def apply(self, signals: FloatArray, names: Sequence[str], sfreq: float) -> list[str]:
        """Turn the named channels into µV in place. Returns a warning if the amplitude had to decide."""
        warnings: list[str] = []
        if any(name not in self._factors for name in names):
            factors, warnings = self._judged(signals, [self.unit_of(name) for name in names], sfreq)
            self._factors = dict(zip(names, factors.tolist(), strict=True)) | self._factors
        signals *= np.array([[self._factors[name]] for name in names], np.float32)
        return warnings

    def _judged(self, signals: FloatArray, units: Sequence[Unit], sfreq: float) -> tuple[FloatArray, list[str]]:
        """The channels without a known unit are judged together, or all channels if each has one."""
        factors = np.array([unit.factor for unit in units])
        is_known = np.array([unit.is_known for unit in units])
        if self._settled is not None:
            return np.where(is_known, factors, self._settled * factors), []
        if not is_known.all():
            guess = nearest_factor(typical_change(signals, sfreq, np.where(is_known, 0, factors)))
            self.guessed = unit_name(guess)
            return np.where(is_known, factors, guess * factors), [
                f"the file's unit is blank or unknown; by their amplitude, the values were taken as {self.guessed}"
            ]
        change = typical_change(signals, sfreq, factors)
        if is_plausible(change):
            return factors, []
        guess = nearest_factor(change)
        self.guessed = f"{guess:g} times the declared unit"
        return guess * factors, [
            f"the file's unit is implausible; by their amplitude, the values were taken times {guess:g}"
        ]
