"""From a recording's signals and its windows to the values of all pairs.

Memory grows with sites times samples, and with pairs times bands, but never with pairs times samples.
"""

from collections.abc import Sequence

import numpy as np

from eegsync.connectivity.result import Estimates
from eegsync.measure_names import IN_CROSS_SPECTRA
from eegsync.measures.across_windows import SPECTRAL, Bins, chance_levels
from eegsync.measures.envelopes import ENVELOPE
from eegsync.measures.moments import nanmean
from eegsync.measures.peaks import AROUND_HZ
from eegsync.numerics.arrays import BoolArray, ComplexArray, FloatArray, IntArray, blocks, side_by_side
from eegsync.numerics.runs import covered, runs
from eegsync.phase.band_pass import Edges, band_analytics, sharing, spread_s, step_for
from eegsync.phase.short_time import mean_power, tapered_spectra
from eegsync.recordings.bands import Band
from eegsync.recordings.recording import Recording

MOST_FOR_SEVERAL_BANDS = 2**24
"""Values of a recording. A larger one has one band in memory at a time."""
FEWEST_SPREADS = 10
"""An envelope correlation needs this many of its filter's spreads."""


def _spectra(signals: FloatArray, starts: IntArray, taper: FloatArray, n_bins: int) -> ComplexArray:
    """Shape (bins, sites, windows), in double precision: the sign of a small lag depends on it."""
    spectra = np.empty((n_bins, len(signals), len(starts)), complex)
    for sites in blocks(len(signals), len(starts) * len(taper)):
        rows = signals[sites].reshape(len(signals[sites]), -1)
        windows = np.lib.stride_tricks.sliding_window_view(rows, len(taper), axis=1)[:, starts]
        spectra[:, sites] = np.moveaxis(tapered_spectra(windows.astype(float, copy=False), taper)[..., :n_bins], 2, 0)
    return spectra


def _add_spectral(found: Estimates, spectra: ComplexArray, names: Sequence[str]) -> None:
    n_sites, bins = len(found.sites), [range(len(spectra))[found.bins_of(*band[1:])] for band in found.bands]
    totals = np.zeros((len(bins), len(names), n_sites * (n_sites - 1) // 2))
    whole, span = np.full((len(spectra), len(names)), np.nan), range(len(spectra))[found.span if names else slice(0)]
    for part in (span[own] for own in blocks(len(span), max(2 * n_sites**2, spectra[0].size))):
        own = Bins(spectra[part.start : part.stop])
        for at, name in enumerate(names):
            means = (values := SPECTRAL[name](own)).mean(axis=1)
            whole[part, at] = means if np.isfinite(means).all() else nanmean(values, axis=1)
            for total, members in zip(totals[:, at], bins, strict=True):
                for index in range(max(part.start, members.start), min(part.stop, members.stop)):
                    total += values[index - part.start]
    for at, name in enumerate(names):
        found.pairs[name] = totals[:, at] / [[len(members)] for members in bins]
        found.by_frequency[name] = whole[:, at]
        found.chance[name] = chance_levels(found.windows)[name] if found.windows else np.nan


def _clean_analytics(
    recording: Recording, signals: FloatArray, bands: Sequence[Edges], within: BoolArray
) -> list[ComplexArray]:
    """In each band, the samples that lie a filter's spread from every mark; each piece is filtered apart."""
    pieces, goods = recording.pieces, [recording.good(spread_s(*band)) & within for band in bands]
    steps = [step_for(high_hz, recording.sfreq) for _, high_hz in bands]
    masks = [[good[piece][::step] for good, step in zip(goods, steps, strict=True)] for piece in pieces]
    # Where each piece's samples begin among those that a band keeps.
    filled = np.cumsum([[0] * len(bands), *([mask.sum() for mask in own] for own in masks)], axis=0)
    analytics = [np.empty((len(signals), count), np.complex64) for count in filled[-1]]
    for piece, own, firsts, lasts in zip(pieces, masks, filled, filled[1:], strict=False):
        for sites in side_by_side(len(signals), piece.stop - piece.start) if (lasts > firsts).any() else ():
            part = signals[sites, piece]
            part = (part - part.mean(axis=1, keepdims=True)).astype(np.float32, copy=False)
            for at, whole in enumerate(band_analytics(part, recording.sfreq, bands)):
                stretches = [whole[:, start:stop] for start, stop in [(0, 0), *runs(own[at]).tolist()]]
                np.concatenate(stretches, axis=1, out=analytics[at][sites, firsts[at] : lasts[at]])
    return analytics


def _add_envelopes(
    found: Estimates, recording: Recording, signals: FloatArray, names: Sequence[str], within: BoolArray
) -> None:
    n_sites, edges = len(found.sites), [(band.low_hz, band.high_hz) for band in found.bands]
    for name in names:
        found.pairs[name], found.chance[name] = np.full((len(edges), n_sites * (n_sites - 1) // 2), np.nan), 0.0
    is_small = signals.size <= MOST_FOR_SEVERAL_BANDS
    for group in sharing(edges, recording.sfreq) if is_small else [[at] for at in range(len(edges))]:
        analytics = _clean_analytics(recording, signals, [edges[at] for at in group], within)
        for at, analytic in zip(group, analytics, strict=True):
            seconds = analytic.shape[1] * step_for(edges[at][1], recording.sfreq) / recording.sfreq
            for name in names if seconds >= FEWEST_SPREADS * spread_s(*edges[at]) else ():
                found.pairs[name][at] = ENVELOPE[name](analytic)
        del analytics, analytic


def estimate(
    recording: Recording,
    signals: FloatArray,
    starts: IntArray,
    length: int,
    bands: Sequence[Band],
    measures: Sequence[str],
    *,
    only_windows: bool,
) -> Estimates:
    """A band that holds no bin is left out. With `only_windows`, the envelopes too are taken from the windows alone.

    `signals` is (sites, samples), or (sites, trials, samples) for trials that lie end to end.
    """
    hz = np.fft.rfftfreq(length, 1 / recording.sfreq)
    found = Estimates(recording.sites, [], len(starts), hz[hz <= max(AROUND_HZ[1], *(band.high_hz for band in bands))])
    found.bands = [band for band in bands if len(found.hz[found.bins_of(*band[1:])])]
    if not found.bands:
        return found
    spectra = _spectra(signals, starts, taper := np.hanning(length), len(found.hz))
    _add_spectral(found, spectra, [name for name in SPECTRAL if name in measures])
    if "power" in measures:
        # A sinusoid has its amplitude in its bin, and the taper spreads it over this many.
        bins = length * (taper @ taper) / taper.sum() ** 2
        found.power = mean_power(spectra[..., None])[..., 0].T / 2 / bins
        found.by_frequency["power"] = found.power.mean(axis=0) / hz[1]
    del spectra
    n_samples = recording.n_samples
    within = covered(np.column_stack([starts, starts + length]) if only_windows else [(0, n_samples)], n_samples)
    if names := [name for name in ENVELOPE if name in measures]:
        _add_envelopes(found, recording, signals.reshape(len(signals), -1), names, within)
    return found


def from_cross_spectra(
    recording: Recording, factor: ComplexArray, bands: Sequence[Band], measures: Sequence[str]
) -> Estimates:
    """`factor` is (sites, terms, bins). The terms are no windows, so only what sums their products is right."""
    found = Estimates(recording.sites, list(bands), recording.stored_windows or 0, np.array(recording.stored_hz))
    spectra, served = np.moveaxis(factor, 2, 0).astype(complex), set(measures) & set(IN_CROSS_SPECTRA["connectivity"])
    _add_spectral(found, spectra, [name for name in SPECTRAL if name in served])
    if "power" in served:
        found.power = np.mean(np.abs(factor.astype(complex)) ** 2, axis=1)
        found.by_frequency["power"] = found.power.mean(axis=0) / np.gradient(found.hz)
    return found
