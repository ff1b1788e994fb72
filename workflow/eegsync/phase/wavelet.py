"""The complex Morlet wavelet transform (Bezerianos et al., section 2.3)."""

import numpy as np
from scipy import fft

from eegsync.errors import InputError
from eegsync.numerics.arrays import ComplexArray, FloatArray, blocks
from eegsync.numerics.checks import check_band, checked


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
    epochs = checked(epochs, "epochs", ("trials", "sites", "samples"))
    if np.ndim(freq_hz) or not cycles > 0:
        raise InputError("freq_hz must be one frequency, and cycles above zero.")
    check_band(0, freq_hz, sfreq)
    n_samples, sd_s = epochs.shape[2], cycles / (2 * np.pi * freq_hz)
    # Five standard deviations of zeros keep one end from wrapping round into the other.
    length = fft.next_fast_len(n_samples + round(5 * sfreq * sd_s), real=True)
    bins_hz = fft.rfftfreq(length, 1 / sfreq)
    gain = np.sqrt(2 * sd_s * np.sqrt(np.pi)) * np.exp(-2 * (np.pi * sd_s * (bins_hz - freq_hz)) ** 2)
    out = np.empty(epochs.shape, np.result_type(epochs, np.complex64))
    gain = gain.astype(out.dtype)
    for trials in blocks(len(epochs), epochs[0].size):
        spectrum = fft.rfft(epochs[trials], length)
        spectrum *= gain
        out[trials] = fft.ifft(spectrum, length, overwrite_x=True)[..., :n_samples]
    return out
