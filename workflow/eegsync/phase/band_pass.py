"""A band's analytic signal by Butterworth's gain, at no more samples than the band needs."""

from collections.abc import Iterator, Sequence
from math import lcm

import numpy as np
from scipy import fft
from scipy.signal import butter, freqs_zpk

from eegsync.numerics.arrays import ComplexArray, FloatArray

ORDER, SAMPLES_A_CYCLE, MIRRORED_SPREADS = 4, 4, 6

Edges = tuple[float, float]
"""A band's low and high edge, in Hz."""


def spread_s(low_hz: float, high_hz: float) -> float:
    """From the middle of the filter's response in time to its first zero."""
    return 1 / (high_hz - low_hz)


def step_for(high_hz: float, sfreq: float) -> int:
    return max(int(sfreq / (SAMPLES_A_CYCLE * high_hz)), 1)


def sharing(bands: Sequence[Edges], sfreq: float) -> list[list[int]]:
    """The bands' positions, in groups whose steps fit into one short length that transforms quickly."""
    groups: list[list[int]] = []
    for at in range(len(bands)):
        for group in groups:
            grain = lcm(*(step_for(bands[own][1], sfreq) for own in [*group, at]))
            if grain <= sfreq and fft.next_fast_len(grain) == grain:
                group.append(at)
                break
        else:
            groups.append([at])
    return groups


def _butterworth_gain(hz: FloatArray, low_hz: float, high_hz: float) -> FloatArray:
    """|H(f)|², the gain of a filter that runs forward and backward. The analog design is the same at every rate."""
    if low_hz > 0:
        design = butter(ORDER, (low_hz, high_hz), "bandpass", analog=True, output="zpk")
    else:
        design = butter(ORDER, high_hz, "lowpass", analog=True, output="zpk")
    _, response = freqs_zpk(*design, worN=hz)
    return np.asarray(np.abs(response) ** 2)


def band_analytics(signals: FloatArray, sfreq: float, bands: Sequence[Edges]) -> Iterator[ComplexArray]:
    """Of each band every `step_for`th sample, from the first on. The gain is a band-pass's, run forward and backward.

    `signals` is one unbroken piece, with time as its last axis. It is transformed once for all bands.
    """
    steps, n = [step_for(high_hz, sfreq) for _, high_hz in bands], signals.shape[-1]
    grain, spread = lcm(*steps), max(spread_s(*band) for band in bands)
    before = grain * int(np.ceil(MIRRORED_SPREADS * spread * sfreq / grain))
    length = grain * fft.next_fast_len(-(-(n + 2 * before) // grain), real=True)
    spectrum = fft.rfft(np.pad(signals, [(0, 0)] * (signals.ndim - 1) + [(before, length - before - n)], "reflect"))
    for (low_hz, high_hz), step in zip(bands, steps, strict=True):
        bins = slice(1, min(length // step, spectrum.shape[-1]))
        hz = np.arange(bins.start, bins.stop) * sfreq / length
        gain = 2 / step * _butterworth_gain(hz, low_hz, high_hz)
        analytic = np.zeros((*signals.shape[:-1], length // step), spectrum.dtype)
        np.multiply(spectrum[..., bins], gain.astype(signals.dtype), out=analytic[..., bins])
        yield fft.ifft(analytic, overwrite_x=True)[..., before // step : -(-(before + n) // step)]
