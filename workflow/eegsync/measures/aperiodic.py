"""The power law under a spectrum's peaks, by the algorithm of Donoghue et al. (2020), without a knee.

log10 P(f) = offset − exponent · log10 f + Σ height · exp(−(f − centre)² / 2 sd²)

The constants are the defaults of the authors' package, specparam.
"""

import numpy as np
from scipy.optimize import least_squares

from eegsync.numerics.arrays import FloatArray

PEAK_SD_HZ = (0.25, 6.0)
"""A peak's width, which is twice its SD, lies between 0.5 and 12 Hz."""
PEAK_THRESHOLD_SD = 2.0
"""A peak stands this many SDs of the flattened spectrum above the power law."""
EDGE_SD, OVERLAP_SD, CENTRE_MOVES_SD = 1.0, 0.75, 3.0
"""In a peak's own SDs: how far it must lie from the range's ends, how far it reaches, and how far a fit may move it."""
FWHM_PER_SD = 2 * np.sqrt(2 * np.log(2))
TOLERANCE, MOST_EVALUATIONS = 1e-5, 5000


def _gaussians(hz: FloatArray, peaks: FloatArray) -> FloatArray:
    """The sum of the peaks, each of which is a row of centre, height and SD."""
    centre, height, sd = peaks.reshape(-1, 3).T
    return np.asarray(np.exp(-(((hz[:, None] - centre) / sd) ** 2) / 2) @ height)


def _gaussians_jacobian(hz: FloatArray, peaks: FloatArray) -> FloatArray:
    centre, height, sd = peaks.reshape(-1, 3).T
    z = (hz[:, None] - centre) / sd
    by_height = np.exp(-(z**2) / 2)
    by_centre = by_height * height * z / sd
    return np.stack([by_centre, by_height, by_centre * z], axis=2).reshape(len(hz), -1)


def _guessed_sd(hz: FloatArray, flat: FloatArray, top: int) -> float:
    """From the nearer side on which the peak has fallen to half, since a neighbour may widen the other."""
    fallen = 1 + np.flatnonzero(flat[1:] <= flat[top] / 2)
    sd = 2 * np.abs(hz[fallen] - hz[top]).min(initial=np.inf) / FWHM_PER_SD
    # specparam starts a peak that is too wide from the narrowest width, where its forerunner fooof took the widest.
    return float(sd) if PEAK_SD_HZ[0] <= sd <= PEAK_SD_HZ[1] else PEAK_SD_HZ[0]


def _guessed_peaks(hz: FloatArray, flat: FloatArray) -> FloatArray:
    """Take the highest peak away until none stands out. Drop those at an end, and the lower of two that overlap."""
    guesses: list[tuple[float, float, float]] = []
    while flat.max() > PEAK_THRESHOLD_SD * flat.std() and len(guesses) < len(hz):
        top = int(flat.argmax())
        guesses.append((hz[top], flat[top], _guessed_sd(hz, flat, top)))
        flat = flat - _gaussians(hz, np.array(guesses[-1]))
    peaks = np.array(sorted(guesses, key=lambda guess: guess[0])).reshape(-1, 3)
    centre, _, sd = peaks.T
    peaks = peaks[np.minimum(centre - hz[0], hz[-1] - centre) > EDGE_SD * sd]
    centre, height, sd = peaks.T
    overlapping = np.flatnonzero((centre + OVERLAP_SD * sd)[:-1] > (centre - OVERLAP_SD * sd)[1:])
    next_is_lower = height[overlapping + 1] < height[overlapping]
    return np.asarray(np.delete(peaks, overlapping + next_is_lower, axis=0))


def _periodic_part(hz: FloatArray, flat: FloatArray) -> FloatArray:
    """The sum of all peaks, fitted together to the spectrum without its power law."""
    guesses = _guessed_peaks(hz, flat)
    if not len(guesses):
        return np.zeros(len(hz))
    lower = [(max(centre - CENTRE_MOVES_SD * sd, hz[0]), 0, PEAK_SD_HZ[0]) for centre, _, sd in guesses]
    upper = [(min(centre + CENTRE_MOVES_SD * sd, hz[-1]), np.inf, PEAK_SD_HZ[1]) for centre, _, sd in guesses]
    fit = least_squares(
        lambda peaks: _gaussians(hz, peaks) - flat,
        guesses.ravel(),
        lambda peaks: _gaussians_jacobian(hz, peaks),
        (np.ravel(lower), np.ravel(upper)),
        ftol=TOLERANCE,
        xtol=TOLERANCE,
        gtol=TOLERANCE,
        max_nfev=MOST_EVALUATIONS,
    )
    return _gaussians(hz, fit.x)


def _offset_and_exponent(hz: FloatArray, log_power: FloatArray) -> FloatArray:
    design = np.column_stack([np.ones(len(hz)), -np.log10(hz)])
    through_all = np.linalg.lstsq(design, log_power)[0]
    # Peaks lift a line through all bins, so the peaks are sought above a second one through the bins under it.
    is_under = log_power <= design @ through_all
    through_troughs = np.linalg.lstsq(design[is_under], log_power[is_under])[0] if is_under.sum() > 1 else through_all
    periodic = _periodic_part(hz, log_power - design @ through_troughs)
    return np.asarray(np.linalg.lstsq(design, log_power - periodic)[0])


def aperiodic_fit(density: FloatArray, hz: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each site's offset, which is log10 of the power law at 1 Hz, and its exponent. NaN where a bin has no power.

    Parameters
    ----------
    density : shape (sites, bins), the power per Hz
    hz : shape (bins,), rising and above 0; all of them are fitted

    Examples
    --------
    >>> import numpy as np
    >>> hz = np.arange(2, 40.5, 0.5)
    >>> alpha = 10 ** np.exp(-((hz - 10) ** 2) / 2)
    >>> np.round(aperiodic_fit(np.array([100 / hz**1.5 * alpha]), hz), 1).ravel()
    array([2. , 1.5])
    """
    fits = np.full((len(density), 2), np.nan)
    for site in np.flatnonzero(((density > 0) & np.isfinite(density)).all(axis=1)):
        fits[site] = _offset_and_exponent(hz, np.log10(density[site]))
    return fits[:, 0], fits[:, 1]
