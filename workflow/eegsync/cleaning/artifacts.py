"""Blinks, muscle, pops and clipping, each judged against the channel's own usual amplitude.

No detector looks at 6-30 Hz alone, so strong alpha and beta bursts are not marked.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d

from eegsync.cleaning.filters import butterworth, filtered
from eegsync.declarations.settings import Artifacts
from eegsync.numerics.arrays import BoolArray, FloatArray, median, side_by_side
from eegsync.numerics.runs import covered, runs
from eegsync.recordings.bands import span_text
from eegsync.recordings.recording import Mark

# Each detector has a limit in robust standard deviations and one in µV. An artifact passes both.
SLOW_HZ, SLOW_SDS, SLOW_MICROVOLTS = (0.5, 5.0), 5.0, 40.0
MUSCLE_HZ, MUSCLE_TIMES, MUSCLE_MICROVOLTS = (30.0, 100.0), 3.0, 4.0
POP_SDS, POP_MICROVOLTS = 10.0, 40.0
HUGE_MICROVOLTS = 500.0
CLIPPED_S = 0.02
PAD_S = 0.1


def robust_sd(values: FloatArray) -> FloatArray:
    """Along the last axis, about zero."""
    return np.asarray(1.4826 * median(np.abs(values[..., :: values.shape[-1] // 100_000 + 1])).astype(float))


def excursions(sizes: FloatArray, limits: ArrayLike, until: ArrayLike) -> BoolArray:
    """The stretches in which any row is above its `until`, and passes its limit somewhere."""
    sizes, found = np.atleast_2d(sizes), [np.empty((0, 2), int)]
    for size, top, limit, low in zip(sizes, sizes.max(axis=1), *np.atleast_1d(limits, until), strict=True):
        if top > limit:
            spans, peaks = runs(size > float(min(low, limit))), np.flatnonzero(size > float(limit))
            first, last = peaks.searchsorted(spans.T)
            found.append(spans[last > first])
    return covered(np.vstack(found), sizes.shape[1])


def clipped(signal: FloatArray, sfreq: float) -> BoolArray:
    """Where an unfiltered channel rests at its highest or lowest value."""
    spans = runs((signal == np.fmax.reduce(signal)) | (signal == np.fmin.reduce(signal)))
    return covered(spans[spans[:, 1] - spans[:, 0] >= max(CLIPPED_S * sfreq, 4)], len(signal))


def _detect(
    signals: FloatArray, sfreq: float, pieces: Sequence[slice], scale: float
) -> Iterator[tuple[str, BoolArray]]:
    def live(values: FloatArray) -> FloatArray:
        return np.hstack([values[:, piece] for piece in pieces]) if pieces[1:] else values[:, pieces[0]]

    slow = np.abs(filtered(signals, butterworth(*SLOW_HZ, sfreq, order=2), sfreq, pieces))
    sd = robust_sd(live(slow))
    yield "blink", excursions(slow, scale * np.clip(SLOW_SDS * sd, SLOW_MICROVOLTS, HUGE_MICROVOLTS), until=1.5 * sd)

    if sfreq / 2 > MUSCLE_HZ[0] + 5:
        fast = filtered(signals, butterworth(*MUSCLE_HZ, sfreq), sfreq, pieces)
        rms = np.sqrt(np.maximum(uniform_filter1d(fast**2, round(0.25 * sfreq)), 0))
        usual = median(live(rms)).astype(float)
        yield "muscle", excursions(rms, scale * np.maximum(MUSCLE_TIMES * usual, MUSCLE_MICROVOLTS), until=2 * usual)

    # The second difference over 4 ms answers to a step, and hardly to the steep flank of an alpha wave.
    lag = max(round(0.004 * sfreq), 1)
    jerk = np.zeros_like(signals)
    for piece in pieces:
        part = signals[:, piece]
        if part.shape[1] > 2 * lag:
            jerk[:, piece][:, lag:-lag] = np.abs(part[:, 2 * lag :] - 2 * part[:, lag:-lag] + part[:, : -2 * lag])
    limits = scale * np.maximum(POP_SDS * robust_sd(live(jerk)), POP_MICROVOLTS)
    yield "pop", np.asarray((jerk > limits.astype(jerk.dtype)[:, None]).any(axis=0))


def find_artifacts(signals: FloatArray, sfreq: float, pieces: Sequence[slice], scale: float = 1.0) -> list[Mark]:
    """Marks for blinks (and other slow swings), muscle and pops on any channel.

    Parameters
    ----------
    signals : shape (sites, samples), in µV, without mains hum
    pieces : the unbroken stretches of `signals`
    scale : multiplies every limit
    """
    masks: dict[str, BoolArray] = {}
    for some in side_by_side(*signals.shape) if pieces else ():
        for kind, mask in _detect(signals[some], sfreq, pieces, scale):
            masks[kind] = masks.get(kind, False) | mask
    return [mark for kind, mask in masks.items() for mark in padded_marks(mask, sfreq, kind)]


def padded_marks(mask: BoolArray, sfreq: float, kind: str) -> list[Mark]:
    if not mask.any():
        return []
    padded = covered(runs(mask), len(mask), round(PAD_S * sfreq))
    return [Mark(start, stop, kind) for start, stop in runs(padded).tolist()]


def methods_text(settings: Artifacts) -> str:
    """Give the detectors' limits, if the study detects artifacts."""
    if not settings["detect"]:
        return ""
    sentence = (
        "Artifacts were marked by rule, against each channel's own amplitude: "
        f"blinks ({span_text(SLOW_HZ)} Hz beyond {SLOW_SDS:g} robust SD and {SLOW_MICROVOLTS:g} µV), "
        f"muscle (RMS from {MUSCLE_HZ[0]:g} Hz to {MUSCLE_HZ[1]:g} Hz or the Nyquist frequency, "
        f"beyond {MUSCLE_TIMES:g} times its median and {MUSCLE_MICROVOLTS:g} µV), "
        f"pops (second difference beyond {POP_SDS:g} robust SD and {POP_MICROVOLTS:g} µV) and clipping"
    )
    if settings["tolerance"] != 1:
        sentence += f", all limits times {settings['tolerance']:g}"
    return f"{sentence}."
