"""The frequency of the alpha peak."""

import numpy as np

from eegsync.numerics.arrays import FloatArray

ALPHA_HZ, AROUND_HZ = (7, 14), (3, 30)
STANDARD_ERRORS, LEAST_TIMES = 3.5, 1.3


def alpha_peak(power: FloatArray, hz: FloatArray, n_windows: int) -> FloatArray:
    """Where each row of `power` stands highest above the power law around alpha; NaN if noise could give as much."""
    inside = (hz >= ALPHA_HZ[0]) & (hz <= ALPHA_HZ[1])
    around = (hz >= AROUND_HZ[0]) & (hz <= AROUND_HZ[1]) & ~inside
    if inside.sum() < 3 or not (around & (hz < ALPHA_HZ[0])).any() or not (around & (hz > ALPHA_HZ[1])).any():
        return np.full(len(power), np.nan)
    logs, log_hz = np.log(np.maximum(power, 1e-300)), np.log(np.maximum(hz, 1e-9))
    slope, intercept = np.polyfit(log_hz[around], logs[:, around].T, 1)
    excess = logs - slope[:, None] * log_hz - intercept[:, None]
    top = np.flatnonzero(inside)[excess[:, inside].argmax(axis=1)]
    before, height, after = (excess[np.arange(len(top)), top + step] for step in (-1, 0, 1))
    least = max(STANDARD_ERRORS / np.sqrt(n_windows), np.log(LEAST_TIMES))
    stands_out = height > np.maximum(np.maximum(before, after), least)
    with np.errstate(invalid="ignore", divide="ignore"):
        # The top of the parabola through the three bins.
        between = (before - after) / (2 * (before - 2 * height + after))
    return np.where(stands_out, hz[top] + between * (hz[1] - hz[0]), np.nan)
