"""Which frequencies a recording holds: what its filters have left, and what its steps drown."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
from scipy.ndimage import median_filter

from eegsync.cleaning.windows import Spectra
from eegsync.errors import listing
from eegsync.numerics.arrays import FloatArray, median
from eegsync.readers.filters import Filters

LINE_BINS = 7
"""A running median over this many bins takes out a line, such as hum."""
LOWEST_CUTOFF_HZ, CLIFF_RATIO, CLIFF_DB = 14, 1.5, 20.0
"""A low-pass makes the spectrum fall by CLIFF_DB from a frequency to CLIFF_RATIO times that. EEG falls by up to 12."""
EMPTIED_DB = 10.0
OF_NYQUIST = 0.85
"""Above this share of the Nyquist frequency lies every recording's filter against aliasing."""
DROWNED_SHARE, VALUES_FOR_STEP = 0.1, 2000


def differing_filters(filters_of: Mapping[str, Filters]) -> tuple[list[str], list[str]]:
    """The channels whose declared filters are not the commonest, and a remark if there are any."""
    in_words = {name: filters.in_words() or "none declared" for name, filters in filters_of.items()}
    counts = Counter(in_words.values())
    if len(counts) < 2:
        return [], []
    usual, *unusual = (text for text, _ in counts.most_common())
    groups = [f"{listing([name for name in in_words if in_words[name] == text], 30)} ({text})" for text in unusual]
    remark = f"the filters of {listing(groups)} differ from the others' ({usual}), which gives a lag that is none"
    return [name for name, text in in_words.items() if text != usual], [remark]


def power_density(spectra: Spectra) -> FloatArray:
    """Each channel's power in µV²/Hz in its median window, without lines. Shape (channels, bins)."""
    # The median of |X|² for a Gaussian X is ln 2 times its mean.
    power = median(np.abs(spectra.coefficients) ** 2, axis=1) / np.log(2)
    return np.asarray(median_filter(power, size=(1, LINE_BINS), mode="nearest"))


def _most_from_here_on(power: FloatArray) -> FloatArray:
    """The largest power at or above each frequency, which a notch does not lower."""
    return np.maximum.accumulate(power[..., ::-1], axis=-1)[..., ::-1]


def lowpass_in(hz: FloatArray, power: FloatArray, sfreq: float) -> float:
    """The frequency above which a low-pass has emptied the median channel; infinite if there is none.

    It is where the spectrum lies EMPTIED_DB under the 1/f² that would go on from the top of the first cliff.
    """
    level_db = 10 * np.log10(np.maximum(_most_from_here_on(np.median(power, axis=0)), 1e-30))
    fall_db = level_db - np.interp(CLIFF_RATIO * hz, hz, level_db)
    for top in np.flatnonzero((hz >= LOWEST_CUTOFF_HZ) & (fall_db >= CLIFF_DB))[:1]:
        expected_db = level_db[top] - 20 * np.log10(hz[top:] / hz[top])
        emptied_hz = hz[top:][level_db[top:] < expected_db - EMPTIED_DB]
        if len(emptied_hz) and emptied_hz[0] < OF_NYQUIST * sfreq / 2:
            return float(round(emptied_hz[0]))
    return np.inf


def step_in(values: FloatArray) -> float:
    """The usual distance between the levels that a channel takes, which survives an export in a finer format."""
    levels = np.unique(values[:: len(values) // VALUES_FOR_STEP + 1])
    return float(median(np.diff(levels))) if len(levels) > 1 else 0.0


def drowned_above_hz(hz: FloatArray, power: FloatArray, steps_uv: FloatArray, sfreq: float) -> FloatArray:
    """For each channel, the frequency from which rounding makes DROWNED_SHARE of its power; else infinite.

    Rounding to a step q adds white noise of the variance q²/12 (Bennett 1948), which no other channel shares.
    """
    noise = steps_uv**2 / 12 / (sfreq / 2)
    is_drowned = noise[:, None] > DROWNED_SHARE * _most_from_here_on(power)
    return np.where(is_drowned.any(axis=1), hz[is_drowned.argmax(axis=1)], np.inf)
