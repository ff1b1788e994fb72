"""The two nulls that recur: no coupling at all, and no more coupling than the cross-spectra hold."""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from eegsync.numerics.arrays import BoolArray, FloatArray, phasors
from eegsync.numerics.checks import checked
from eegsync.numerics.runs import runs
from eegsync.numerics.seeds import generator
from eegsync.recordings.recording import Recording

FADE_S = 0.25


def _rotated(signals: FloatArray, rng: np.random.Generator, rows: int) -> FloatArray:
    signals = checked(signals, "signals", ("sites", "samples"))
    n_samples = signals.shape[1]
    spectrum = fft.rfft(signals)
    # The mean and the Nyquist term are real, so they have no phase to turn.
    turning = spectrum[:, 1 : (n_samples + 1) // 2]
    angles = rng.uniform(0, 2 * np.pi, (rows, turning.shape[1])).astype(signals.dtype)
    turning *= phasors(angles)
    return np.asarray(fft.irfft(spectrum, n_samples))


def independent_surrogate(signals: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Each site keeps its spectrum and gets random phases of its own. Shape (sites, samples), in and out."""
    return _rotated(signals, rng, len(signals))


def linear_surrogate(signals: FloatArray, rng: np.random.Generator) -> FloatArray:
    """All sites get the same random phase at a frequency, so every cross-spectrum stays.

    Coherence, and with it volume conduction, is kept; all else is lost (Prichard and Theiler 1994).
    Shape (sites, samples), in and out.
    """
    return _rotated(signals, rng, 1)


NULLS = {"independent": independent_surrogate, "linear": linear_surrogate}


def without_marks(signals: FloatArray, good: BoolArray, sfreq: float) -> FloatArray:
    """Fade each good stretch in and out, and zero the rest, at the same mean power.

    Random phases would otherwise spread a blink, which all sites share, over the whole surrogate.
    """
    faded, weight = np.zeros_like(signals), 0.0
    for start, stop in runs(good).tolist():
        from_edge = np.minimum(np.arange(stop - start), np.arange(stop - start)[::-1]) + 0.5
        fade = np.sin(np.pi / 2 * np.minimum(from_edge / (FADE_S * sfreq), 1)) ** 2
        stretch = signals[:, start:stop]
        faded[:, start:stop] = (stretch - stretch.mean(axis=1, keepdims=True)) * fade
        weight += fade @ fade
    faded *= np.sqrt(len(good) / weight)
    return faded


def surrogates_of(recording: Recording, signals: FloatArray, null: str, draws: int, seed: int) -> Iterator[FloatArray]:
    """Surrogates of a recording's clean stretches. Measure them with the recording's own marks."""
    rng = generator(seed, *recording.identity, null)
    source = without_marks(signals, recording.good(), recording.sfreq)
    return (NULLS[null](source, rng) for _ in range(draws))
