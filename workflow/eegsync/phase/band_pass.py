"""A band's analytic signal by Butterworth's gain, at no more samples than the band needs."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import ceil, lcm

import numpy as np
from scipy import fft
from scipy.signal import butter, freqs_zpk

from eegsync.numerics.arrays import ComplexArray, FloatArray

ORDER = 4
SAMPLES_A_CYCLE = 4
"""At least this many samples are kept for each cycle of a band's high edge."""
MIRRORED_SPREADS = 6
"""Each end of a signal is mirrored for this many times `spread_s`, so that it does not wrap round into the other."""

Edges = tuple[float, float]
"""A band's low and high edge, in Hz."""


def spread_s(low_hz: float, high_hz: float) -> float:
    """The time from the middle of the filter's impulse response to its first zero."""
    return 1 / (high_hz - low_hz)


def step_for(high_hz: float, sfreq: float) -> int:
    """The step, in samples of the signal, between the samples that are kept of a band."""
    return max(int(sfreq / (SAMPLES_A_CYCLE * high_hz)), 1)


def sharing(bands: Sequence[Edges], sfreq: float) -> list[list[int]]:
    """The bands' indices, in groups that can share one Fourier transform.

    The transform's length is a multiple of every band's step. So a group's steps must have a common multiple that is
    a second at most, and that transforms quickly.
    """
    steps = [step_for(high_hz, sfreq) for _, high_hz in bands]
    groups: list[list[int]] = []
    for index, step in enumerate(steps):
        for group in groups:
            common_step = lcm(step, *(steps[member] for member in group))
            if common_step <= sfreq and fft.next_fast_len(common_step) == common_step:
                group.append(index)
                break
        else:
            groups.append([index])
    return groups


def _butterworth_gain(hz: FloatArray, low_hz: float, high_hz: float) -> FloatArray:
    """|H(f)|², the gain of a filter that runs forward and backward. The analog design is the same at every rate."""
    if low_hz > 0:
        design = butter(ORDER, (low_hz, high_hz), "bandpass", analog=True, output="zpk")
    else:
        design = butter(ORDER, high_hz, "lowpass", analog=True, output="zpk")
    _, response = freqs_zpk(*design, worN=hz)
    return np.asarray(np.abs(response) ** 2)


@lru_cache(8)
def _analytic_gain(n_bins: int, n_fft: int, sfreq: float, band: Edges, dtype: np.dtype[np.floating]) -> FloatArray:
    """The gain of each bin after the first. It is remembered, since a long recording comes a channel at a time."""
    hz = np.arange(1, n_bins) * sfreq / n_fft
    return np.asarray(2 / step_for(band[1], sfreq) * _butterworth_gain(hz, *band), dtype)


def band_analytics(signals: FloatArray, sfreq: float, bands: Sequence[Edges]) -> Iterator[ComplexArray]:
    """Yield each band's analytic signal at every `step_for`th sample, from the first on.

    `signals` is one unbroken piece, with time as its last axis. It is transformed once for all bands.
    """
    n_samples = signals.shape[-1]
    steps = [step_for(high_hz, sfreq) for _, high_hz in bands]
    common_step = lcm(*steps)
    longest_spread_s = max(spread_s(*band) for band in bands)

    # The padding and the whole length are multiples of every step, so that each band's samples begin with the first.
    n_before = common_step * ceil(MIRRORED_SPREADS * longest_spread_s * sfreq / common_step)
    n_fft = common_step * fft.next_fast_len(ceil((n_samples + 2 * n_before) / common_step), real=True)
    padding = [(0, 0)] * (signals.ndim - 1) + [(n_before, n_fft - n_before - n_samples)]
    spectrum = fft.rfft(np.pad(signals, padding, "reflect"))

    for (low_hz, high_hz), step in zip(bands, steps, strict=True):
        # Twice the positive frequencies give the analytic signal, and a shorter inverse gives every `step`th sample.
        n_inverse = n_fft // step
        bins = slice(1, min(n_inverse, spectrum.shape[-1]))
        gain = _analytic_gain(bins.stop, n_fft, sfreq, (low_hz, high_hz), signals.dtype)
        band_spectrum = np.zeros((*signals.shape[:-1], n_inverse), spectrum.dtype)
        np.multiply(spectrum[..., bins], gain, out=band_spectrum[..., bins])
        analytic = fft.ifft(band_spectrum, overwrite_x=True)
        yield analytic[..., n_before // step : ceil((n_before + n_samples) / step)]
