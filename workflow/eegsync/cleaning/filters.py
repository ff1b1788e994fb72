"""Zero-phase filters that treat every channel alike, and so leave phase differences as they are."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.signal import butter, resample_poly, sosfilt_zi

from eegsync.numerics.arrays import FloatArray, side_by_side
from eegsync.phase.zero_phase import both_ways
from eegsync.qc.wording import counted
from eegsync.recordings.recording import Event, Mark, Recording

PADDING_S = 3
BAND_PASS_ORDER = 4
ORDINALS = {2: "second", 4: "fourth", 6: "sixth", 8: "eighth"}


def filtered(signals: FloatArray, sos: FloatArray, sfreq: float, pieces: Sequence[slice]) -> FloatArray:
    """Filter forward and backward with the sections `sos`, piece by piece. The result is zero between the pieces.

    `signals` is one channel, or has the shape (channels, samples).
    """
    rows = np.ascontiguousarray(np.atleast_2d(signals))
    out, states = np.zeros(rows.shape, rows.dtype), sosfilt_zi(sos)
    for piece in pieces:
        padding = min(piece.stop - piece.start - 1, round(PADDING_S * sfreq))
        for block in side_by_side(len(rows), piece.stop - piece.start):
            part = rows[block, piece] - rows[block, piece].mean(axis=1, keepdims=True)
            both_ways(part, sos, states, padding)
            out[block, piece] = part
    return out.reshape(signals.shape)


@cache
def butterworth(low_hz: float | None, high_hz: float | None, sfreq: float, order: int = BAND_PASS_ORDER) -> FloatArray:
    """Second-order sections of a band-pass; an edge that is None, zero or beyond Nyquist is left out."""
    sections = [np.empty((0, 6))]
    for hz, btype in ((low_hz, "highpass"), (high_hz, "lowpass")):
        if hz and hz < sfreq / 2:
            sections.append(butter(order, hz, btype, fs=sfreq, output="sos"))
    return np.vstack(sections)


def resampled(signals: FloatArray, sfreq: float, new_sfreq: float, pieces: Sequence[slice]) -> FloatArray:
    """Resample each piece by itself, with a polyphase filter."""
    ratio = Fraction(new_sfreq / sfreq).limit_denominator(10_000)
    out = np.zeros((len(signals), moved(signals.shape[1], sfreq, new_sfreq)), signals.dtype)
    for piece in pieces:
        target = out[:, moved(piece.start, sfreq, new_sfreq) : moved(piece.stop, sfreq, new_sfreq)]
        if piece.stop - piece.start > 1:
            part = resample_poly(signals[:, piece], ratio.numerator, ratio.denominator, 1, padtype="line")
            target[:, : part.shape[1]] = part[:, : target.shape[1]]
    return out


def moved(sample: int, sfreq: float, new_sfreq: float) -> int:
    """The number that a sample has at the new rate: ceil(sample × new_sfreq / sfreq)."""
    return int(np.ceil(sample * new_sfreq / sfreq - 1e-9))


def at_rate(recording: Recording, signals: FloatArray, sfreq: float | None) -> tuple[Recording, FloatArray]:
    """The recording and its signals at the rate `sfreq`, if one is given."""
    if not sfreq or sfreq == recording.sfreq:
        return recording, signals

    def anew(sample: int) -> int:
        return moved(sample, recording.sfreq, sfreq)

    at_new_rate = replace(
        recording,
        sfreq=float(sfreq),
        n_samples=anew(signals.shape[1]),
        marks=[Mark(anew(start), anew(stop), kind) for start, stop, kind in recording.marks],
        events=[Event(anew(sample), name) for sample, name in recording.events],
        lowpass_hz=recording.highest_hz,
    )
    return at_new_rate, resampled(signals, recording.sfreq, sfreq, recording.pieces)


def declared_text(declared: Iterable[str]) -> str:
    """Name the filters that files went through before us. `declared` is the column `filters` of qc.tsv."""
    counts = Counter(cell for cell in declared if cell)
    return " ".join(f"The files of {counted(n, 'recording')} declare filters ({cell})." for cell, n in counts.items())


def methods_text(band_hz: Sequence[float] | None, new_sfreq: float | None, sfreqs: Sequence[float]) -> str:
    """Describe an analysis's band-pass and resampling, of recordings that have the rates `sfreqs`."""
    low_hz, high_hz = band_hz or (0, np.inf)
    n_too_slow = sum(high_hz >= sfreq / 2 for sfreq in sfreqs)
    steps = [f"high-pass filtered at {low_hz:g} Hz"] if low_hz else []
    if n_too_slow < len(sfreqs):
        steps.append(f"low-pass filtered at {high_hz:g} Hz")
    sentences = ["No further filter was applied, other than those that are part of the measures."]
    if steps:
        order = ORDINALS[BAND_PASS_ORDER]
        sentences = [f"Signals were {' and '.join(steps)} ({order}-order Butterworth, forward and backward)."]
    if 0 < n_too_slow < len(sfreqs):
        sentences.append(f"The low-pass was left out in {counted(n_too_slow, 'recording')} sampled too slowly for it.")
    if new_sfreq and set(sfreqs) != {new_sfreq}:
        sentences.append(f"They were resampled to {new_sfreq:g} Hz with a polyphase filter.")
    return " ".join(sentences)
