"""An amplifier that samples its channels in turn gives each one a delay, which looks like a phase lag."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy import fft

from eegsync.declarations.settings import Cleaning
from eegsync.errors import listing
from eegsync.numerics.arrays import FloatArray

MIRRORED_SAMPLES = 512


def channel_delay(settings: Cleaning, condition: str, n_signals: int, sfreq: float) -> float:
    """The time from the sampling of one channel to that of the next, in samples.

    Unless the study gives it, the file's `n_signals` are taken to share one sampling interval evenly.
    """
    in_turn = settings["sampled_in_turn"]
    applies = in_turn if isinstance(in_turn, bool) else condition in in_turn
    if not applies:
        return 0.0
    delay_ms = settings["channel_delay_ms"]
    return 1 / n_signals if delay_ms is None else delay_ms / 1000 * sfreq


def delayed(signal: FloatArray, samples: float, pieces: Sequence[slice]) -> FloatArray:
    """Delay one channel by any fraction of a sample, piece by piece. The result is zero between the pieces.

    A channel that is sampled late shows everything early, so a delay mends it. By the shift theorem, a delay of
    d samples multiplies the spectrum by exp(−2πi f d), with f in cycles per sample.
    """
    shifted = np.zeros_like(signal)
    for piece in pieces:
        part = signal[piece]
        # The transform joins the two ends, so they are mirrored far enough for that jump to fade.
        length = fft.next_fast_len(len(part) + 2 * MIRRORED_SAMPLES, real=True)
        padded = np.pad(part, (MIRRORED_SAMPLES, length - len(part) - MIRRORED_SAMPLES), "reflect")
        phase_shift = np.exp(-2j * np.pi * samples * fft.rfftfreq(length))
        padded_shifted = fft.irfft(fft.rfft(padded) * phase_shift, length)
        shifted[piece] = padded_shifted[MIRRORED_SAMPLES : MIRRORED_SAMPLES + len(part)]
    return shifted


def methods_text(sampled_in_turn: bool | list[str], conditions: Collection[str]) -> str:
    """Say in which of an analysis's conditions the delays were undone, if in any."""
    sentence = "The delays between channels that were sampled in turn were undone"
    if isinstance(sampled_in_turn, bool):
        return f"{sentence}." if sampled_in_turn else ""
    affected = sorted(set(sampled_in_turn) & set(conditions))
    return f"{sentence} in {listing(affected)}." if affected else ""
