"""The complex Morlet wavelet transform (Bezerianos et al., section 2.3)."""

import numpy as np
from scipy import fft

from eegsync.errors import InputError
from eegsync.numerics.arrays import ComplexArray, FloatArray, blocks
from eegsync.numerics.checks import check_band, checked


def morlet(epochs: FloatArray, sfreq: float, freq_hz: float, cycles: float = 7) -> ComplexArray:
    """Convolve with a Morlet wavelet of unit energy. The angle is the phase, and the squared size the power.

    The wavelet is (σ √π)^−½ exp(−t² / 2σ²) e^{2πift}, with σ = cycles / 2πf in seconds.

    Parameters
    ----------
    epochs : shape (trials, sites, samples). Pad them with real signal, and cut the padding off afterwards.
    cycles : the frequency over the wavelet's standard deviation in frequency

    Returns
    -------
    Shape (trials, sites, samples), complex.

    References
    ----------
    Bezerianos et al., section 2.3.

    Examples
    --------
    After a whole number of cycles, a cosine is back at the phase that it began with:

    >>> import numpy as np
    >>> time_s = np.arange(512) / 128
    >>> epochs = np.cos(2 * np.pi * 10 * time_s + 0.5)[None, None]
    >>> print(np.angle(morlet(epochs, 128, 10)[0, 0, 256]).round(3))
    0.5
    """
    epochs = checked(epochs, "epochs", ("trials", "sites", "samples"))
    if np.ndim(freq_hz) or not cycles > 0:
        raise InputError("freq_hz must be one frequency, and cycles above zero.")
    check_band(0, freq_hz, sfreq)
    n_samples = epochs.shape[2]
    sd_s = cycles / (2 * np.pi * freq_hz)
    # Five standard deviations of zeros keep one end from wrapping round into the other.
    n_fft = fft.next_fast_len(n_samples + round(5 * sfreq * sd_s), real=True)
    bins_hz = fft.rfftfreq(n_fft, 1 / sfreq)
    # The wavelet's Fourier transform is a Gaussian around its frequency.
    gain = np.sqrt(2 * sd_s * np.sqrt(np.pi)) * np.exp(-2 * (np.pi * sd_s * (bins_hz - freq_hz)) ** 2)
    convolved = np.empty(epochs.shape, np.result_type(epochs, np.complex64))
    gain = gain.astype(convolved.dtype)
    for trials in blocks(len(epochs), epochs[0].size):
        spectrum = fft.rfft(epochs[trials], n_fft)
        spectrum *= gain
        convolved[trials] = fft.ifft(spectrum, n_fft, overwrite_x=True)[..., :n_samples]
    return convolved
