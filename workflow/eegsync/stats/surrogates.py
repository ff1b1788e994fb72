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


def _with_random_phases(signals: FloatArray, rng: np.random.Generator, n_phase_sets: int) -> FloatArray:
    """Add a uniform random phase to each Fourier coefficient: one set of phases for all sites, or one for each."""
    signals = checked(signals, "signals", ("sites", "samples"))
    n_samples = signals.shape[1]
    spectrum = fft.rfft(signals)
    # The mean and the Nyquist term are real, so they have no phase to turn.
    complex_terms = spectrum[:, 1 : (n_samples + 1) // 2]
    phases = rng.uniform(0, 2 * np.pi, (n_phase_sets, complex_terms.shape[1])).astype(signals.dtype)
    complex_terms *= phasors(phases)
    return np.asarray(fft.irfft(spectrum, n_samples))


def independent_surrogate(signals: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Give each site random phases of its own, so that it keeps its spectrum and loses all coupling.

    X_a(f) becomes X_a(f) exp(i φ_a(f)), with φ uniform on [0, 2π) (Theiler et al. 1992).

    Parameters
    ----------
    signals : shape (sites, samples), as is the result

    Examples
    --------
    Two copies of one signal keep their amplitude spectrum, and are no longer correlated.

    >>> import numpy as np
    >>> from eegsync.stats import independent_surrogate
    >>> rng = np.random.default_rng(0)
    >>> signals = np.tile(rng.standard_normal(10_000), (2, 1))
    >>> surrogate = independent_surrogate(signals, rng)
    >>> np.allclose(np.abs(np.fft.rfft(surrogate)), np.abs(np.fft.rfft(signals)))
    True
    >>> print(f"{abs(np.corrcoef(surrogate)[0, 1]):.1f}")
    0.0
    """
    return _with_random_phases(signals, rng, n_phase_sets=len(signals))


def linear_surrogate(signals: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Give all sites the same random phase at each frequency, so that every cross-spectrum stays.

    X_a(f) becomes X_a(f) exp(i φ(f)), with φ uniform on [0, 2π). Coherence, and with it volume conduction, is kept;
    all else is lost (Prichard and Theiler 1994).

    Parameters
    ----------
    signals : shape (sites, samples), as is the result

    Examples
    --------
    Two sites that share half of their variance stay correlated at 0.5.

    >>> import numpy as np
    >>> from eegsync.stats import linear_surrogate
    >>> rng = np.random.default_rng(0)
    >>> signals = rng.standard_normal((2, 10_000)) + rng.standard_normal(10_000)
    >>> print(f"{np.corrcoef(linear_surrogate(signals, rng))[0, 1]:.1f}")
    0.5
    """
    return _with_random_phases(signals, rng, n_phase_sets=1)


NULLS = {"independent": independent_surrogate, "linear": linear_surrogate}


def without_marks(signals: FloatArray, good: BoolArray, sfreq: float) -> FloatArray:
    """Fade each good stretch in and out, and zero the rest, at the same mean power.

    The fade is sin²(π/2 × t / FADE_S), for the time t from the stretch's nearer edge up to FADE_S.
    Random phases would otherwise spread a blink, which all sites share, over the whole surrogate.
    """
    faded = np.zeros_like(signals)
    fade_energy = 0.0
    for start, stop in runs(good).tolist():
        from_start = np.arange(stop - start)
        from_edge = np.minimum(from_start, from_start[::-1]) + 0.5
        fade = np.sin(np.pi / 2 * np.minimum(from_edge / (FADE_S * sfreq), 1)) ** 2
        stretch = signals[:, start:stop]
        faded[:, start:stop] = (stretch - stretch.mean(axis=1, keepdims=True)) * fade
        fade_energy += fade @ fade
    faded *= np.sqrt(len(good) / fade_energy)
    return faded


def surrogates_of(recording: Recording, signals: FloatArray, null: str, draws: int, seed: int) -> Iterator[FloatArray]:
    """Surrogates of a recording's clean stretches. Measure them with the recording's own marks."""
    rng = generator(seed, *recording.identity, null)
    source = without_marks(signals, recording.good(), recording.sfreq)
    return (NULLS[null](source, rng) for _ in range(draws))
