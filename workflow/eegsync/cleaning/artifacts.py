"""Blinks, muscle, pops and clipping, each judged against the channel's own usual amplitude.

No detector looks at 6-30 Hz alone, so strong alpha and beta bursts are not marked.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.ndimage import uniform_filter1d

from eegsync.arrays import BoolArray, FloatArray, covered, runs
from eegsync.cleaning.filters import butterworth, filtered
from eegsync.recordings.recording import Mark

# Each detector has a limit in robust standard deviations and one in µV. An artifact passes both.
SLOW_HZ, SLOW_SDS, SLOW_MICROVOLTS = (0.5, 5.0), 5.0, 40.0
MUSCLE_HZ, MUSCLE_TIMES, MUSCLE_MICROVOLTS = (30.0, 100.0), 3.0, 4.0
POP_SDS, POP_MICROVOLTS = 10.0, 40.0
HUGE_MICROVOLTS = 500.0
CLIPPED_S = 0.02
PAD_S = 0.1


def robust_sd(values: FloatArray) -> float:
    return float(1.4826 * np.median(np.abs(values[:: len(values) // 100_000 + 1])))


def excursions(size: FloatArray, limit: float, until: float) -> BoolArray:
    """The stretches above `until` that pass `limit` somewhere."""
    spans = runs(size > min(until, limit))
    peaks = np.concatenate([[0], np.cumsum(size > limit)])
    return covered(spans[peaks[spans[:, 1]] > peaks[spans[:, 0]]], len(size))


def clipped(signal: FloatArray, sfreq: float) -> BoolArray:
    """Where an unfiltered channel rests at its highest or lowest value."""
    spans = runs((signal == np.nanmax(signal)) | (signal == np.nanmin(signal)))
    return covered(spans[np.diff(spans)[:, 0] >= max(CLIPPED_S * sfreq, 4)], len(signal))


def _detect(
    signal: FloatArray, sfreq: float, pieces: Sequence[slice], live: BoolArray, scale: float
) -> Iterator[tuple[str, BoolArray]]:
    slow = np.abs(filtered(signal, butterworth(*SLOW_HZ, sfreq, order=2), sfreq, pieces))
    sd = robust_sd(slow[live])
    limit = min(scale * max(SLOW_SDS * sd, SLOW_MICROVOLTS), scale * HUGE_MICROVOLTS)
    yield "blink", excursions(slow, limit, until=1.5 * sd)

    if sfreq / 2 > MUSCLE_HZ[0] + 5:
        fast = filtered(signal, butterworth(*MUSCLE_HZ, sfreq), sfreq, pieces)
        rms = np.sqrt(np.maximum(uniform_filter1d(fast**2, round(0.25 * sfreq)), 0))
        usual = float(np.median(rms[live]))
        yield ("muscle", excursions(rms, scale * max(MUSCLE_TIMES * usual, MUSCLE_MICROVOLTS), until=2 * usual))

    # The second difference over 4 ms answers to a step, and hardly to the steep flank of an alpha wave.
    lag = max(round(0.004 * sfreq), 1)
    jerk = np.zeros_like(signal)
    for piece in pieces:
        part = signal[piece]
        if len(part) > 2 * lag:
            jerk[piece][lag:-lag] = np.abs(part[2 * lag :] - 2 * part[lag:-lag] + part[: -2 * lag])
    yield "pop", jerk > scale * max(POP_SDS * robust_sd(jerk[live]), POP_MICROVOLTS)


def find_artifacts(signals: FloatArray, sfreq: float, pieces: Sequence[slice], scale: float = 1.0) -> list[Mark]:
    """Marks for blinks (and other slow swings), muscle and pops on any channel.

    Parameters
    ----------
    signals : shape (sites, samples), in µV, without mains hum
    pieces : the unbroken stretches of `signals`
    scale : multiplies every limit
    """
    n_samples = signals.shape[1]
    live = covered([(piece.start, piece.stop) for piece in pieces], n_samples)
    masks: dict[str, BoolArray] = {}
    for signal in signals:
        for kind, mask in _detect(signal, sfreq, pieces, live, scale):
            masks[kind] = masks.get(kind, False) | mask
    return [mark for kind, mask in masks.items() for mark in padded_marks(mask, sfreq, kind)]


def padded_marks(mask: BoolArray, sfreq: float, kind: str) -> list[Mark]:
    padded = covered(runs(mask), len(mask), round(PAD_S * sfreq))
    return [Mark(start, stop, kind) for start, stop in runs(padded).tolist()]
