"""The complex Morlet wavelet transform (Bezerianos et al., section 2.3)."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import fft

from eegsync.arrays import ComplexArray, FloatArray, check_band, checked


def morlets(epochs: FloatArray, sfreq: float, freqs_hz: Iterable[float], cycles: float) -> Iterator[ComplexArray]:
    """`morlet` at each frequency in turn, from one Fourier transform of the epochs."""
    epochs, freqs_hz = checked(epochs, "epochs", ("trials", "sites", "samples")), list(freqs_hz)
    check_band(0, min(freqs_hz), sfreq)
    check_band(0, max(freqs_hz), sfreq)
    n_samples = epochs.shape[2]
    # Five standard deviations of zeros keep one end from wrapping round into the other.
    length = fft.next_fast_len(n_samples + round(5 * sfreq * cycles / (2 * np.pi * min(freqs_hz))), real=True)
    spectrum, bins = fft.rfft(epochs, length), fft.rfftfreq(length, 1 / sfreq)
    for hz in freqs_hz:
        sd_s = cycles / (2 * np.pi * hz)
        gain = np.sqrt(2 * sd_s * np.sqrt(np.pi)) * np.exp(-2 * (np.pi * sd_s * (bins - hz)) ** 2)
        yield fft.ifft(spectrum * gain.astype(epochs.dtype), length, overwrite_x=True)[..., :n_samples]


def morlet(epochs: FloatArray, sfreq: float, freq_hz: float, cycles: float = 7) -> ComplexArray:
    """Convolve with a Morlet wavelet of unit energy. The angle is the phase, and the squared size the power.

    Parameters
    ----------
    epochs : shape (trials, sites, samples). Pad them with real signal, and cut the padding off afterwards.
    cycles : the frequency over the wavelet's standard deviation in frequency

    Returns
    -------
    Shape (trials, sites, samples), complex.
    """
    return next(morlets(epochs, sfreq, [freq_hz], cycles))
