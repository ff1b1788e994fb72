"""Blinks, muscle, pops and clipping, each judged against the channel's own usual amplitude.

No detector looks at 6-30 Hz alone, so strong alpha and beta bursts are not marked.
"""

from collections import Counter
from collections.abc import Sequence
from math import ceil, floor

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d

from eegsync.cleaning.filters import butterworth, filtered
from eegsync.declarations.settings import Artifacts
from eegsync.numerics.arrays import BoolArray, FloatArray, median, side_by_side
from eegsync.numerics.runs import covered, runs
from eegsync.recordings.bands import span_text
from eegsync.recordings.recording import Mark, Recording

# Each detector has a limit relative to the channel's usual amplitude, and one in µV. An artifact passes both.
SLOW_HZ, SLOW_SDS, SLOW_MICROVOLTS = (0.5, 5.0), 5.0, 40.0
MUSCLE_HZ, MUSCLE_TIMES, MUSCLE_MICROVOLTS = (30.0, 100.0), 3.0, 4.0
POP_SDS, POP_MICROVOLTS = 10.0, 40.0
HUGE_MICROVOLTS = 500.0
"""A slow swing of this size is an artifact, however large the channel usually is."""
LAPLACIAN_GAIN = 0.1
"""The µV/cm² that 1 µV at one electrode gives in the spline Laplacian: 0.12 at 19 channels, and 0.10 at 64."""
SLOW_ENDS_AT_SDS, MUSCLE_ENDS_AT_TIMES = 1.5, 2
MUSCLE_WINDOW_S, MUSCLE_NARROWEST_HZ = 0.25, 5
POP_LAG_S = 0.004
CLIPPED_S, CLIPPED_SAMPLES = 0.02, 4
PAD_S = 0.1
MOST_SAMPLES_FOR_SD = 100_000
USUAL_SLOW_SD, LARGE_SLOW_SD = (5, 35), 50
"""In µV, at the median channel. The first is the range of the PhysioNet study's resting recordings."""
MUCH_MARKED = 0.25
REMEDY = "artifacts.tolerance"


def robust_sd(values: FloatArray) -> FloatArray:
    """The standard deviation about zero that outliers hardly move: 1.4826 · median(|x|), along the last axis.

    This is the median absolute deviation. Its factor, 1 / Φ⁻¹(3/4), makes it σ for a normal distribution.
    A long signal is thinned out first.
    """
    step = values.shape[-1] // MOST_SAMPLES_FOR_SD + 1
    return np.asarray(1.4826 * median(np.abs(values[..., ::step])).astype(float))


def excursions(amplitudes: FloatArray, limits: ArrayLike, until: ArrayLike) -> BoolArray:
    """The samples around each place where a row passes its limit, as far as the row stays above its `until`.

    Parameters
    ----------
    amplitudes : shape (rows, samples) or (samples,)
    limits, until : one value for each row
    """
    rows = np.atleast_2d(amplitudes)
    spans = [np.empty((0, 2), int)]
    for row, limit, lowest in zip(rows, np.atleast_1d(limits), np.atleast_1d(until), strict=True):
        if row.max() > limit:
            raised = runs(row > float(min(lowest, limit)))
            beyond_limit = np.flatnonzero(row > float(limit))
            n_before_start, n_before_stop = beyond_limit.searchsorted(raised.T)
            spans.append(raised[n_before_stop > n_before_start])
    return covered(np.vstack(spans), rows.shape[1])


def clipped(signal: FloatArray, sfreq: float) -> BoolArray:
    """Where an unfiltered channel rests at its highest or lowest value."""
    spans = runs((signal == np.fmax.reduce(signal)) | (signal == np.fmin.reduce(signal)))
    lengths = spans[:, 1] - spans[:, 0]
    return covered(spans[lengths >= max(CLIPPED_S * sfreq, CLIPPED_SAMPLES)], len(signal))


def _within(pieces: Sequence[slice], values: FloatArray) -> FloatArray:
    """The samples of the pieces, without the zeros between them."""
    if len(pieces) == 1:
        return values[:, pieces[0]]
    return np.hstack([values[:, piece] for piece in pieces])


def _slow_swings(signals: FloatArray, sfreq: float, pieces: Sequence[slice]) -> FloatArray:
    return np.abs(filtered(signals, butterworth(*SLOW_HZ, sfreq, order=2), sfreq, pieces))


def _blinks(signals: FloatArray, sfreq: float, pieces: Sequence[slice], scale: float) -> BoolArray:
    slow = _slow_swings(signals, sfreq, pieces)
    sd = robust_sd(_within(pieces, slow))
    limits = scale * np.clip(SLOW_SDS * sd, SLOW_MICROVOLTS, HUGE_MICROVOLTS)
    return excursions(slow, limits, until=SLOW_ENDS_AT_SDS * sd)


def _muscle(signals: FloatArray, sfreq: float, pieces: Sequence[slice], scale: float) -> BoolArray:
    if sfreq / 2 <= MUSCLE_HZ[0] + MUSCLE_NARROWEST_HZ:
        return np.zeros(signals.shape[1], bool)
    fast = filtered(signals, butterworth(*MUSCLE_HZ, sfreq), sfreq, pieces)
    # Rounding can take a running mean of squares just below zero.
    rms = np.sqrt(np.maximum(uniform_filter1d(fast**2, round(MUSCLE_WINDOW_S * sfreq)), 0))
    median_rms = median(_within(pieces, rms)).astype(float)
    limits = scale * np.maximum(MUSCLE_TIMES * median_rms, MUSCLE_MICROVOLTS)
    return excursions(rms, limits, until=MUSCLE_ENDS_AT_TIMES * median_rms)


def _pops(signals: FloatArray, sfreq: float, pieces: Sequence[slice], scale: float) -> BoolArray:
    """Where |x(t + lag) − 2 x(t) + x(t − lag)| is large. It answers to a step, and hardly to an alpha wave's flank."""
    lag = max(round(POP_LAG_S * sfreq), 1)
    second_difference = np.zeros_like(signals)
    for piece in pieces:
        part = signals[:, piece]
        if part.shape[1] > 2 * lag:
            later, now, earlier = part[:, 2 * lag :], part[:, lag:-lag], part[:, : -2 * lag]
            second_difference[:, piece][:, lag:-lag] = np.abs(later - 2 * now + earlier)
    limits = scale * np.maximum(POP_SDS * robust_sd(_within(pieces, second_difference)), POP_MICROVOLTS)
    return np.asarray((second_difference > limits.astype(signals.dtype)[:, None]).any(axis=0))


DETECTORS = {"blink": _blinks, "muscle": _muscle, "pop": _pops}


def find_artifacts(
    signals: FloatArray, sfreq: float, pieces: Sequence[slice], scale: float = 1.0, gain: float = 1.0
) -> list[Mark]:
    """Mark the blinks (and other slow swings), muscle and pops on any channel.

    Parameters
    ----------
    signals : shape (sites, samples), in µV, without mains hum
    pieces : the unbroken stretches of `signals`
    scale : multiplies every limit
    gain : what 1 µV is in `signals`, if they have another unit
    """
    if not pieces:
        return []
    marks = []
    for kind, detector in DETECTORS.items():
        mask = np.zeros(signals.shape[1], bool)
        for rows in side_by_side(*signals.shape):
            mask |= detector(signals[rows] / gain, sfreq, pieces, scale)
        marks += padded_marks(mask, sfreq, kind)
    return marks


def padded_marks(mask: BoolArray, sfreq: float, kind: str) -> list[Mark]:
    """The runs of a mask as marks, each longer by PAD_S at both ends."""
    if not mask.any():
        return []
    padded = covered(runs(mask), len(mask), round(PAD_S * sfreq))
    return [Mark(start, stop, kind) for start, stop in runs(padded).tolist()]


def likely_cause(
    unmarked: Recording, marked: Recording, signals: FloatArray, settings: Artifacts, *, lacks_reference: bool
) -> list[str]:
    """A remark on why the artifacts took much of a recording, with the remedy.

    The limits follow each channel's amplitude, except for HUGE_MICROVOLTS. So a wrong unit or gain shows as blinks,
    and so does the noise that the channels share in a recording that `lacks_reference`.
    """
    share = 1 - marked.clean_seconds / unmarked.clean_seconds
    if share < MUCH_MARKED:
        return []
    sfreq, pieces = unmarked.sfreq, unmarked.pieces
    sds = np.concatenate(
        [
            robust_sd(_within(pieces, _slow_swings(signals[rows], sfreq, pieces)))
            for rows in side_by_side(*signals.shape)
        ]
    )
    is_capped = SLOW_SDS * sds.max() > settings["tolerance"] * HUGE_MICROVOLTS
    is_too_large = is_capped and np.median(sds) > LARGE_SLOW_SD
    is_lost = marked.clean_seconds < settings["min_clean_s"]
    if lacks_reference and (is_too_large or is_lost):
        return [
            f"{share:.0%} is marked, probably because BioSemi's recordings have no reference until one is chosen, "
            f"so that all channels share much noise. Set reference: average before you raise {REMEDY}"
        ]
    if is_too_large:
        tolerance = ceil(SLOW_SDS * np.quantile(sds, 0.9) / HUGE_MICROVOLTS)
        tolerance = max(tolerance, floor(settings["tolerance"]) + 1)
        return [
            f"{share:.0%} is marked, probably because the unit or the gain is wrong: its slow waves have an SD of "
            f"{np.median(sds):.0f} µV, where {span_text(USUAL_SLOW_SD)} is usual. Correct the unit (exports.unit, if "
            f"the file gives none) or the export's gain, or set {REMEDY} to {tolerance}"
        ]
    if not is_lost:
        return []
    samples_by_kind = Counter[str]()
    for start, stop, kind in marked.marks:
        if kind in DETECTORS:
            samples_by_kind[kind] += stop - start
    commonest = samples_by_kind.most_common(1)[0][0]
    return [f'{share:.0%} is marked, most of it as "{commonest}". If qc.html shows sound EEG there, raise {REMEDY}']


def methods_text(settings: Artifacts, *, of_a_laplacian: bool = False) -> str:
    """Give the detectors' limits, if the study detects artifacts."""
    if not settings["detect"]:
        return ""
    text = (
        "Artifacts were then marked automatically, with thresholds relative to each analysed channel's own amplitude: "
        f"blinks ({span_text(SLOW_HZ)} Hz beyond both {SLOW_SDS:g} robust SD and {SLOW_MICROVOLTS:g} µV, or beyond "
        f"{HUGE_MICROVOLTS:g} µV), muscle (RMS in {MUSCLE_WINDOW_S:g} s from {MUSCLE_HZ[0]:g} Hz to {MUSCLE_HZ[1]:g} "
        f"Hz or the Nyquist frequency, beyond both {MUSCLE_TIMES:g} times its median and {MUSCLE_MICROVOLTS:g} µV), "
        f"pops (second difference beyond both {POP_SDS:g} robust SD and {POP_MICROVOLTS:g} µV) and clipping."
    )
    if of_a_laplacian:
        text += f" In the Laplacian, {LAPLACIAN_GAIN:g} µV/cm² counted as 1 µV."
    if settings["tolerance"] != 1:
        text += f" These limits were multiplied by {settings['tolerance']:g}."
    return f"{text} Each marked stretch was extended by {PAD_S:g} s on each side, and applied to all channels."
