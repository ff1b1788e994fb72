"""From a file's numbers to microvolts, by its units or, where those are blank or absurd, by the amplitude."""

from collections.abc import Sequence

import numpy as np

from eegsync.arrays import FloatArray

TYPICAL_MICROVOLTS = 15.0
PLAUSIBLE_MICROVOLTS = (1e-2, 2e4)


def _typical_size(signals: FloatArray, sfreq: float) -> float:
    """The median change within 50 ms, which neither drift nor offset affects."""
    steps = np.abs(np.diff(signals[:, :: max(round(0.05 * sfreq), 1)]))
    steps = steps[steps > 0]
    return float(np.median(steps)) if steps.size else 0.0


def to_microvolts(signals: FloatArray, sfreq: float, scales: Sequence[tuple[float, bool]]) -> list[str]:
    """Scale in place, and return any warning. `scales` has each channel's factor, and whether its unit is known."""
    for signal, (factor, _) in zip(signals, scales, strict=True):
        signal *= factor
    unknown = [index for index, (_, known) in enumerate(scales) if not known]
    size = _typical_size(signals[unknown] if unknown else signals, sfreq)
    if not unknown and (size == 0 or PLAUSIBLE_MICROVOLTS[0] <= size <= PLAUSIBLE_MICROVOLTS[1]):
        return []
    factor = 1e3 ** round(np.log10(TYPICAL_MICROVOLTS / size) / 3) if size else 1.0
    for index in unknown or range(len(signals)):
        signals[index] *= factor
    taken = {1.0: "as µV", 1e3: "as mV", 1e6: "as V"}.get(factor) if unknown else None
    return [
        f"the file's unit is {'blank or unknown' if unknown else 'implausible'}; by their amplitude, "
        f"the values were taken {taken or f'times {factor:g}'}"
    ]
