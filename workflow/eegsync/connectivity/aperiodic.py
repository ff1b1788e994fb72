"""The aperiodic exponent and offset, over a range of frequencies that is the same in everyone."""

from collections.abc import Iterable

import numpy as np

from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.settings import APERIODIC, Settings
from eegsync.measures.aperiodic import PEAK_SD_HZ, PEAK_THRESHOLD_SD, aperiodic_fit
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.recordings.bands import span_text
from eegsync.recordings.recording import Recording

WIDEST_HZ = (2.0, 40.0)
LEAST_RATIO = 3
"""A recording narrows everyone's range only if its own upper end is still this many times its lower."""
FEWEST_BINS = 8
MAINS_HZ, AROUND_MAINS_HZ = (50, 60), 5
"""Both are left out in everyone, since an amplifier's notch is often undeclared."""

Span = tuple[float, float]


def methods_text(settings: Settings) -> str:
    if not set(APERIODIC) & set(settings["measures"]):
        return ""
    given = settings["aperiodic_hz"]
    text = (
        "The aperiodic part was fitted to each channel's mean spectrum without a knee, beside any number of Gaussian "
        f"peaks that were {span_text([2 * sd for sd in PEAK_SD_HZ])} Hz wide and over {PEAK_THRESHOLD_SD:g} SD high"
    )
    if not isinstance(given, str) and given[1] > MAINS_HZ[0] - AROUND_MAINS_HZ:
        text += f", and without the bins within {AROUND_MAINS_HZ} Hz of 50 Hz, 60 Hz and their harmonics"
    return f"{text}."


def reach_of(recording: Recording) -> Span:
    if recording.stored_hz:
        return recording.stored_hz[0], min(recording.stored_hz[-1], recording.highest_hz)
    return recording.highpass_hz, recording.highest_hz


def common_range(reaches: Iterable[Span]) -> Span:
    """As much of WIDEST_HZ as all reach, apart from those that reach too little for a fit of their own."""
    lowest_hz, highest_hz = WIDEST_HZ
    for low_hz, high_hz in reaches:
        if min(high_hz, WIDEST_HZ[1]) >= LEAST_RATIO * max(low_hz, WIDEST_HZ[0]):
            lowest_hz, highest_hz = max(lowest_hz, low_hz), min(highest_hz, high_hz)
    return lowest_hz, highest_hz


def range_of(settings: Settings) -> Span | None:
    """None if no aperiodic measure is asked for. A caller puts the `common_range` in place of `auto` beforehand."""
    if not set(APERIODIC) & set(settings["measures"]):
        return None
    given = settings["aperiodic_hz"]
    return WIDEST_HZ if isinstance(given, str) else (given[0], given[1])


def _fitted_bins(hz: FloatArray, range_hz: Span, recording: Recording) -> BoolArray:
    is_fitted = (hz > 0) & (hz >= range_hz[0] - 1e-9) & (hz <= range_hz[1] + 1e-9)
    for mains_hz in filter(None, {*MAINS_HZ, recording.mains_hz}):
        nearest_harmonic_hz = mains_hz * np.maximum(np.round(hz / mains_hz), 1)
        is_fitted &= np.abs(hz - nearest_harmonic_hz) >= AROUND_MAINS_HZ
    return is_fitted


def why_no_fit(recording: Recording, hz: FloatArray, range_hz: Span) -> str:
    """Nothing if the recording can be fitted over the range."""
    low_hz, high_hz = reach_of(recording)
    if low_hz > range_hz[0] or high_hz < range_hz[1]:
        return f"it holds {low_hz:.3g}–{high_hz:.3g} Hz, and aperiodic_hz is {span_text(range_hz)}"
    n_bins = _fitted_bins(hz, range_hz, recording).sum()
    if n_bins < FEWEST_BINS:
        return f"its windows hold {n_bins} frequencies in {span_text(range_hz)} Hz, and {FEWEST_BINS} are needed"
    return ""


def add_aperiodic(estimates: Estimates, recording: Recording, density: FloatArray, settings: Settings) -> None:
    """`density` is the power per Hz, shape (sites, bins)."""
    range_hz = range_of(settings)
    if range_hz is None or why_no_fit(recording, estimates.hz, range_hz):
        return
    bins = _fitted_bins(estimates.hz, range_hz, recording)
    fits = dict(zip(APERIODIC, aperiodic_fit(density[:, bins], estimates.hz[bins]), strict=True))
    estimates.aperiodic = {name: values for name, values in fits.items() if name in settings["measures"]}
