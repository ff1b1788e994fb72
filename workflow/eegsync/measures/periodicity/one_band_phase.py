"""The row of one frequency's phase. X is a window's spectrum, and D its phase step to the next (`phase_steps`)."""

import numpy as np

from eegsync.measures import spectral
from eegsync.measures.periodicity.spectra import (
    Edges,
    Spectra,
    by_partner,
    fisher_mean,
    mean_of_other_sites,
    percent_leading,
    phase_steps,
    remembered,
)
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.pairs import upper_pairs
from eegsync.phase.angles import phase_of


def autophase(spectra: Spectra, band: Edges) -> FloatArray:
    """Each site's mean phase step between windows, beyond what the bin's frequency predicts, in degrees.

        D(f) = X_next(f) conj X(f) exp(−2πi f Δt), where Δt = 0.25 s is the time to the next window
        autophase = angle of Σ D(f), summed over steps and the band's bins

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    A rhythm 0.5 Hz above its bin gains 0.5 Hz × 0.25 s × 360° in each step.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, autophase
    >>> t = np.arange(10 * 128) / 128
    >>> signals = np.array([np.cos(2 * np.pi * 10.5 * t)])
    >>> autophase(Spectra.of(signals, 128), (10, 11)).round()
    array([45.])
    """
    return np.asarray(np.angle(phase_steps(spectra, band).sum(axis=(1, 2)), deg=True))


def autoherence(spectra: Spectra, band: Edges) -> FloatArray:
    """How steady each site's phase step is, from 0 to 1.

        autoherence = mean over the band's bins of |Σ D(f)| / Σ |D(f)|, summed over steps, with D as in `autophase`

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    A sinusoid always takes the same step, even off its bin.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, autoherence
    >>> t = np.arange(10 * 128) / 128
    >>> signals = np.array([np.cos(2 * np.pi * 10.5 * t)])
    >>> autoherence(Spectra.of(signals, 128), (9, 12)).round(2)
    array([1.])
    """
    steps = phase_steps(spectra, band)
    steadiness_by_bin = np.abs(steps.sum(axis=1)) / np.abs(steps).sum(axis=1)
    return np.asarray(steadiness_by_bin.mean(axis=1))


def phase_lag(spectra: Spectra, band: Edges) -> FloatArray:
    """Each pair's phase difference in degrees, above zero where the first site leads.

        phase lag = angle of Σ ⟨X_a(f) conj X_b(f)⟩, summed over the band's bins

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    The first site leads by 40°.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, phase_lag
    >>> t = np.arange(10 * 128) / 128
    >>> signals = np.cos(2 * np.pi * 10 * t + np.radians([[40], [0]]))
    >>> phase_lag(Spectra.of(signals, 128), (8, 12)).round()
    array([40.])
    """
    cross_spectrum = spectral.cross_spectra(spectra.within(band)).sum(axis=0)
    return upper_pairs(np.angle(cross_spectrum, deg=True))


@remembered
def coherence(spectra: Spectra, band: Edges) -> FloatArray:
    """How steady each pair's phase difference is, from 0 to 1: the magnitude of coherency, not its square.

        coherence = mean over the band's bins of |⟨X_a conj X_b⟩| / √(⟨|X_a|²⟩ ⟨|X_b|²⟩)

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Two rhythms at 10 Hz keep their phase difference, and one at 10.5 Hz drifts against both.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, coherence
    >>> t = np.arange(60 * 128) / 128
    >>> signals = np.array([np.cos(2 * np.pi * 10 * t), np.sin(2 * np.pi * 10 * t), np.cos(2 * np.pi * 10.5 * t)])
    >>> coherence(Spectra.of(signals, 128), (8, 12)).round(1)
    array([1., 0., 0.])
    """
    return np.asarray(spectral.coherence(spectra.within(band)).mean(axis=0))


def phase_oddness(steps: ComplexArray) -> FloatArray:
    """The angle between each site's phase step and the circular mean of the other sites' steps, in radians."""
    directions = steps * (1 / np.maximum(np.abs(steps), 1e-30))
    return np.asarray(np.abs(phase_of(directions * mean_of_other_sites(directions).conj())))


def rogue_phase(spectra: Spectra, band: Edges) -> FloatArray:
    """How often each site's phase step is the least like the others'.

        u = Σ D(f) / |Σ D(f)|, summed over the band's bins, with D as in `autophase`
        rogue phase = % of steps in which the angle between u and the other sites' mean u is the largest

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    The last site runs faster than the other two.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, rogue_phase
    >>> t = np.arange(10 * 128) / 128
    >>> signals = np.cos(2 * np.pi * np.outer([10, 10, 10.5], t))
    >>> rogue_phase(Spectra.of(signals, 128), (10, 11))
    array([  0.,   0., 100.])
    """
    return percent_leading(phase_oddness(phase_steps(spectra, band).sum(axis=2)))


def site_coherence(spectra: Spectra, band: Edges) -> FloatArray:
    """Each site's mean coherence with all its partners, taken on Fisher's z.

        site coherence = tanh(mean over b of artanh coherence(a, b))

    References
    ----------
    Kaiser (2008), Table 7.

    Examples
    --------
    Sites that have half of their power in common have a coherence of 0.5.

    >>> import numpy as np
    >>> from eegsync.measures.periodicity import Spectra, site_coherence
    >>> noise = np.random.default_rng(0).normal(size=(4, 60 * 128))
    >>> site_coherence(Spectra.of(noise[:3] + noise[3], 128), (2, 45)).round(1)
    array([0.5, 0.5, 0.5])
    """
    return fisher_mean(by_partner(coherence(spectra, band)))
