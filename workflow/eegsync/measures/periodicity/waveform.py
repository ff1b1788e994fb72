"""The row of no frequency: the waveform itself. Its voltage v is the signal less the window's mean."""

import numpy as np
from scipy import fft

from eegsync.measures.periodicity.spectra import Spectra, percent_leading, remembered
from eegsync.numerics.arrays import FloatArray


@remembered
def _centred(spectra: Spectra) -> FloatArray:
    return np.asarray(spectra.windows - spectra.windows.mean(axis=2, keepdims=True))


@remembered
def _correlograms(spectra: Spectra) -> FloatArray:
    """Each window's autocorrelation up to half its length, shape (sites, windows, lags)."""
    length = spectra.windows.shape[2]
    lags = np.arange(length // 2)
    # Σ v(t) v(t + lag) is the inverse transform of the power. Padding to twice the length keeps it from wrapping round.
    powers = (np.abs(fft.rfft(site, 2 * length)) ** 2 for site in _centred(spectra))
    lagged_sums = np.array([fft.irfft(power)[:, : len(lags)] for power in powers])
    for_fewer_terms = (length / (length - lags)).astype(lagged_sums.dtype)
    return np.asarray(lagged_sums / lagged_sums[..., :1] * for_fewer_terms)


def _highest_peak(correlogram: FloatArray) -> FloatArray:
    """The largest value after the first fall below zero, or 0."""
    has_fallen = np.logical_or.accumulate(correlogram < 0, axis=-1)
    return np.asarray(np.where(has_fallen, correlogram, 0).max(axis=-1))


@remembered
def _reversals_per_s(spectra: Spectra) -> FloatArray:
    """The rate at which v_a − v_b changes its sign in each window, shape (pairs, windows)."""
    voltages = _centred(spectra)
    n_sites, _, length = voltages.shape
    counts = []
    for site in range(n_sites - 1):
        above_partners = voltages[site] > voltages[site + 1 :]
        counts.append(np.count_nonzero(np.diff(above_partners), axis=2))
    return np.asarray(np.concatenate(counts) * spectra.sfreq / (length - 1))


def amplitude(spectra: Spectra) -> FloatArray:
    """Each site's mean absolute voltage.

        amplitude = ⟨mean of |v| in the window⟩, where v is the signal less the window's mean

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    A sinusoid of 10 µV has 10 × 2/π.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, amplitude
    >>> t = np.arange(10 * 128) / 128
    >>> signals = np.array([10 * np.cos(2 * np.pi * 7 * t)])
    >>> amplitude(Spectra.of(signals, 128)).round(1)
    array([6.4])
    """
    return np.asarray(np.abs(_centred(spectra)).mean(axis=(1, 2)))


def autocorrelation(spectra: Spectra) -> FloatArray:
    """The highest peak of each site's mean autocorrelogram.

        R(τ) = mean of v(t) v(t + τ) / mean of v(t)², in each window, for lags τ under half a second
        autocorrelation = max ⟨R(τ)⟩, over the lags after ⟨R⟩ first falls below 0

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    A sinusoid repeats itself exactly, and white noise not at all.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, autocorrelation
    >>> t = np.arange(60 * 128) / 128
    >>> signals = np.array([np.cos(2 * np.pi * 8 * t), np.random.default_rng(0).normal(size=t.size)])
    >>> autocorrelation(Spectra.of(signals, 128)).round(1)
    array([1., 0.])
    """
    return _highest_peak(_correlograms(spectra).mean(axis=1))


def reversals(spectra: Spectra) -> FloatArray:
    """For each pair, how many times a second the voltage between the two sites changes its sign.

        reversals = ⟨sign changes of v_a − v_b per second⟩

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    A difference at 10.1 Hz changes its sign twice in each cycle, whatever the sites share.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, reversals
    >>> t = np.arange(60 * 128) / 128
    >>> shared = np.cos(2 * np.pi * 3 * t)
    >>> signals = np.array([shared, shared + np.cos(2 * np.pi * 10.1 * t)])
    >>> reversals(Spectra.of(signals, 128)).round(1)
    array([20.2])
    """
    return np.asarray(_reversals_per_s(spectra).mean(axis=1))


def reversal_variability(spectra: Spectra) -> FloatArray:
    """For each pair, how much the rate of reversals varies.

        reversal variability = SD over windows of the sign changes of v_a − v_b per second

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    A difference at 5 Hz and then at 15 Hz has the rates 10 and 30, each 10 from their mean.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, reversal_variability
    >>> t = np.arange(60 * 128) / 128
    >>> hz = np.where(t < 30, 5, 15)
    >>> signals = np.array([np.cos(2 * np.pi * hz * t), -np.cos(2 * np.pi * hz * t)])
    >>> reversal_variability(Spectra.of(signals, 128)).round()
    array([10.])
    """
    return np.asarray(_reversals_per_s(spectra).std(axis=1))


def peak_amplitude(spectra: Spectra) -> FloatArray:
    """How often each site has the highest voltage of all.

        peak amplitude = % of windows in which the site's max |v| is the largest

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    The larger of two rhythms always has it.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, peak_amplitude
    >>> t = np.arange(10 * 128) / 128
    >>> alpha = np.cos(2 * np.pi * 10 * t)
    >>> peak_amplitude(Spectra.of(np.array([alpha, 2 * alpha]), 128))
    array([  0., 100.])
    """
    return percent_leading(np.abs(_centred(spectra)).max(axis=2))


def peak_autocorrelation(spectra: Spectra) -> FloatArray:
    """How often each site is the most rhythmic of all.

        peak autocorrelation = % of windows in which the site's max R(τ) is the largest, with R as in `autocorrelation`

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    A sinusoid always beats white noise.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, peak_autocorrelation
    >>> t = np.arange(10 * 128) / 128
    >>> signals = np.array([np.cos(2 * np.pi * 8 * t), np.random.default_rng(0).normal(size=t.size)])
    >>> peak_autocorrelation(Spectra.of(signals, 128))
    array([100.,   0.])
    """
    return percent_leading(_highest_peak(_correlograms(spectra)))
