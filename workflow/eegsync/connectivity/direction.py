"""The measures of direction, from the same spectra as the other measures."""

from collections.abc import Sequence

import numpy as np

from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.settings import Settings
from eegsync.measures.direction import autocovariances, net_granger_both_ways, phase_slope
from eegsync.numerics.arrays import ComplexArray

MODELLED_HZ, ORDER_MS = 50, 200
"""trgc's models cover the frequencies up to this, or to the highest band's top, and look this far back."""
LONGEST_LAG = 0.25
"""As a share of a window. The transform is circular, and the taper keeps such lags from wrapping round."""


def top_of_the_model_hz(settings: Settings) -> float:
    """Half the rate at which trgc's models are fitted, unless a recording is slower."""
    return max(MODELLED_HZ, *(high_hz for _, high_hz in settings["bands"].values()))


def methods_text(settings: Settings) -> str:
    sentences = []
    if "phase_slope" in settings["measures"]:
        sentences.append("The phase slope was summed over a band's bins, and not divided by its standard error.")
    if "trgc" in settings["measures"]:
        sentences.append(
            "For Granger causality, an autoregressive model was fitted to each pair from the windows' cross-spectra, "
            f"at a sampling rate of {2 * top_of_the_model_hz(settings):g} Hz and with lags up to {ORDER_MS} ms or a "
            "quarter of a window, whichever was shorter. Its net spectral causality (Geweke 1982), minus that of the "
            "time-reversed signals, was averaged over a band's bins."
        )
    return " ".join(sentences)


def _add_trgc(estimates: Estimates, spectra: ComplexArray, settings: Settings) -> None:
    hz = estimates.hz[estimates.hz <= top_of_the_model_hz(settings) + 1e-9]
    rate_hz, window_s = 2 * hz[-1], 1 / hz[1]
    order = max(int(rate_hz * min(ORDER_MS / 1000, LONGEST_LAG * window_s) + 1e-6), 1)
    covariances = autocovariances(spectra[: len(hz)], order)
    forward, reverse = net_granger_both_ways(covariances, hz[estimates.span] / rate_hz)
    by_bin, first = forward - reverse, estimates.span.start
    band_bins = (estimates.bins_of(band.low_hz, band.high_hz) for band in estimates.bands)
    estimates.pairs["trgc"] = np.array([by_bin[bins.start - first : bins.stop - first].mean(0) for bins in band_bins])


def add_direction(estimates: Estimates, spectra: ComplexArray, measures: Sequence[str], settings: Settings) -> None:
    """Those of `measures` that tell which site leads. `spectra` has the shape (bins, sites, windows)."""
    if "phase_slope" in measures:
        of_bands = (spectra[estimates.bins_of(band.low_hz, band.high_hz)] for band in estimates.bands)
        estimates.pairs["phase_slope"] = np.array(list(map(phase_slope, of_bands)))
        estimates.chance["phase_slope"] = 0.0
    if "trgc" in measures:
        _add_trgc(estimates, spectra, settings)
        estimates.chance["trgc"] = 0.0
