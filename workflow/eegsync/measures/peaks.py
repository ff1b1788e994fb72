"""The frequency of the alpha peak."""

import numpy as np

from eegsync.numerics.arrays import FloatArray

ALPHA_HZ = (7, 14)
AROUND_HZ = (3, 30)
"""The power law is fitted to these frequencies, without those of alpha."""
STANDARD_ERRORS = 3.5
LEAST_RATIO = 1.3
"""A peak must exceed the power law by STANDARD_ERRORS of log power, and by this factor."""


def alpha_peak(power: FloatArray, hz: FloatArray, n_windows: int) -> FloatArray:
    """The frequency in alpha at which each row of `power` stands highest above its power law.

    It is NaN if noise could give as much. The log of a mean over N windows has a standard error of 1 / √N.

    Examples
    --------
    >>> import numpy as np
    >>> hz = np.arange(1.0, 40)
    >>> power = np.array([(1 + 3 * np.exp(-((hz - 10) ** 2))) / hz, 1 / hz])
    >>> alpha_peak(power, hz, n_windows=100).round(3)
    array([10., nan])
    """
    in_alpha = (hz >= ALPHA_HZ[0]) & (hz <= ALPHA_HZ[1])
    below_alpha = (hz >= AROUND_HZ[0]) & (hz < ALPHA_HZ[0])
    above_alpha = (hz > ALPHA_HZ[1]) & (hz <= AROUND_HZ[1])
    if in_alpha.sum() < 3 or not below_alpha.any() or not above_alpha.any():
        return np.full(len(power), np.nan)

    log_power = np.log(np.maximum(power, 1e-300))
    log_hz = np.log(np.maximum(hz, 1e-9))
    around_alpha = below_alpha | above_alpha
    slope, intercept = np.polyfit(log_hz[around_alpha], log_power[:, around_alpha].T, 1)
    excess = log_power - slope[:, None] * log_hz - intercept[:, None]

    peak_bin = np.flatnonzero(in_alpha)[excess[:, in_alpha].argmax(axis=1)]
    rows = np.arange(len(power))
    before, height, after = excess[rows, peak_bin - 1], excess[rows, peak_bin], excess[rows, peak_bin + 1]
    least_height = max(STANDARD_ERRORS / np.sqrt(n_windows), np.log(LEAST_RATIO))
    is_peak = (height > before) & (height > after) & (height > least_height)
    with np.errstate(invalid="ignore", divide="ignore"):
        # The top of the parabola through the three bins.
        offset_bins = (before - after) / (2 * (before - 2 * height + after))
    return np.where(is_peak, hz[peak_bin] + offset_bins * (hz[1] - hz[0]), np.nan)
