"""From a file's numbers to microvolts, by its units or, where those are blank or absurd, by the amplitude."""

from collections.abc import Sequence

import numpy as np

from eegsync.arrays import FloatArray

TYPICAL_MICROVOLTS = 15.0
PLAUSIBLE_MICROVOLTS = (1e-2, 2e4)


def _typical_size(signals: FloatArray, scales: FloatArray, sfreq: float) -> float:
    """The median change within 50 ms, which neither drift nor offset affects."""
    steps = np.abs(np.diff(signals[:, :: max(round(0.05 * sfreq), 1)])) * scales[:, None]
    steps = steps[steps > 0]
    return float(np.median(steps)) if steps.size else 0.0


def to_microvolts(
    signals: FloatArray, sfreq: float, units: Sequence[tuple[float, bool]]
) -> tuple[list[float], list[str]]:
    """Each channel's factor, and any warning. `units` has the file's own factors, and whether each unit is known."""
    scales, unknown = np.array([factor for factor, _ in units]), np.array([not known for _, known in units])
    judged = unknown if unknown.any() else ~unknown
    size = _typical_size(signals, scales * judged, sfreq)
    if not unknown.any() and (size == 0 or PLAUSIBLE_MICROVOLTS[0] <= size <= PLAUSIBLE_MICROVOLTS[1]):
        return scales.tolist(), []
    factor = 1e3 ** round(np.log10(TYPICAL_MICROVOLTS / size) / 3) if size else 1.0
    taken = {1.0: "as µV", 1e3: "as mV", 1e6: "as V"}.get(factor) if unknown.any() else None
    return np.where(judged, factor * scales, scales).tolist(), [
        f"the file's unit is {'blank or unknown' if unknown.any() else 'implausible'}; by their amplitude, "
        f"the values were taken {taken or f'times {factor:g}'}"
    ]
