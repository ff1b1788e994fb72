"""Recursive filters as second-order sections, each a row of b0, b1, b2, 1, a1, a2.

They are those of `scipy.signal`'s `butter`, `iirnotch` and `sosfilt_zi`, whose import takes longer than cleaning ten
recordings.
"""

import numpy as np

from eegsync.numerics.arrays import FloatArray


def butterworth_edge(order: int, hz: float, sfreq: float, *, high_pass: bool = False) -> FloatArray:
    """A low-pass or high-pass of even order, by the bilinear transform."""
    k, sign = np.tan(np.pi * hz / sfreq), -1 if high_pass else 1
    sections = []
    for damping in 2 * np.cos(np.pi * np.arange(1, order, 2) / (2 * order)):
        above = np.array([1, 2 * sign, 1]) * (1 if high_pass else k**2)
        below = np.array([1 + damping * k + k**2, 2 * (k**2 - 1), 1 - damping * k + k**2])
        sections.append(np.concatenate([above, below]) / below[0])
    return np.array(sections)


def notch(hz: float, width_hz: float, sfreq: float) -> FloatArray:
    """One section. `width_hz` lies between the points of half power."""
    gain, cosine = 1 / (1 + np.tan(np.pi * width_hz / sfreq)), np.cos(2 * np.pi * hz / sfreq)
    return np.array([gain, -2 * gain * cosine, gain, 1, -2 * gain * cosine, 2 * gain - 1])


def settled(sos: FloatArray) -> FloatArray:
    """Each section's two states after an endless input of 1."""
    above, below = sos[:, :3], sos[:, 3:]
    levels = np.cumprod([1, *(above.sum(axis=1) / below.sum(axis=1))])[:, None]
    terms = above * levels[:-1] - below * levels[1:]
    return np.column_stack([terms[:, 1] + terms[:, 2], terms[:, 2]])
