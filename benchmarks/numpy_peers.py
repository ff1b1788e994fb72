"""Each kernel as a competent user would write it in NumPy and SciPy: vectorised, and with no work done twice.

Pairs are in the order of `itertools.combinations`. Nothing of eegsync is used.
"""

from itertools import combinations

import numpy as np
from scipy import fft, sparse, stats
from scipy import signal as sps
from scipy.interpolate import CubicSpline


def _upper(matrices):
    return matrices[..., *np.triu_indices(matrices.shape[-1], 1)]


def _mean_products(z):
    """From (..., sites, terms) to the mean of z_a conj z_b, shape (..., pairs)."""
    return _upper(z @ z.conj().swapaxes(-1, -2)) / z.shape[-1]


def _spectra(epochs, bins):
    """From (windows, sites, samples) to (bins, sites, windows), each with a mean power of 1."""
    tapered = (epochs - epochs.mean(axis=2, keepdims=True)) * np.hanning(epochs.shape[2])
    z = np.ascontiguousarray(fft.rfft(tapered)[..., bins].T)
    return z / np.sqrt(np.mean(z.real**2 + z.imag**2, axis=2, keepdims=True))


def coherence(epochs, bins):
    return np.abs(_mean_products(_spectra(epochs, bins)))


def spectral_measures(epochs, bins):
    """Coherence, imaginary coherency, PLV, ciPLV, PPC, PLI, wPLI and dwPLI, shape (8, bins, pairs)."""
    z, n = _spectra(epochs, bins), len(epochs)
    coherency, locking = _mean_products(z), _mean_products(z / np.abs(z))
    real, imag, sums = z.real.copy(), z.imag.copy(), []
    for a in range(z.shape[1] - 1):
        lag = imag[:, [a]] * real[:, a + 1 :] - real[:, [a]] * imag[:, a + 1 :]
        sums.append([np.sign(lag).sum(axis=2), np.abs(lag).sum(axis=2), np.einsum("fbw,fbw->fb", lag, lag)])
    signs, sizes, squares = np.concatenate(sums, axis=2)
    lags, plv = n * coherency.imag, np.abs(locking)
    return np.array(
        [
            np.abs(coherency),
            np.abs(coherency.imag),
            plv,
            np.abs(locking.imag) / np.sqrt(1 - locking.real**2),
            (n * plv**2 - 1) / (n - 1),
            np.abs(signs) / n,
            np.abs(lags) / sizes,
            (lags**2 - squares) / (sizes**2 - squares),
        ]
    )


def orthogonal_envelope_correlation(analytic):
    """In single precision, as ours is."""
    z = analytic.astype(np.complex64)
    size, n = np.abs(z), z.shape[1]
    cos, sin, r = z.real / size, z.imag / size, []
    scores = stats.zscore(size, axis=1)
    for a, b in combinations(range(len(z)), 2):
        across = np.abs(sin[a] * cos[b] - cos[a] * sin[b])
        ways = ((size[a] * across, scores[b]), (size[b] * across, scores[a]))
        r.append(np.mean([part @ other / np.sqrt(n * (part @ part) - part.sum() ** 2) for part, other in ways]))
    return np.array(r)


def wavelet_psi(epochs, sfreq, hz, padding, cycles=7):
    """In the precision of `epochs`, shape (trials, pairs)."""
    sd_s = cycles / (2 * np.pi * hz)
    time_s = np.arange(-(reach := int(5 * sd_s * sfreq)), reach + 1) / sfreq
    wavelet = np.exp(2j * np.pi * hz * time_s - time_s**2 / (2 * sd_s**2)).astype(np.result_type(epochs, np.complex64))
    z = sps.fftconvolve(epochs, wavelet[None, None], "same", axes=2)[..., padding:-padding]
    return np.abs(_mean_products(z * (1 / np.abs(z))))


def mvar_order(series, max_order):
    """By the Yule-Walker equations and AIC. `series` is (sites, samples)."""
    centred, (sites, n) = series - series.mean(axis=1, keepdims=True), series.shape
    lagged = [centred[:, k:] @ centred[:, : n - k].T / n for k in range(max_order + 1)]
    past = np.block(
        [[lagged[j - i] if j >= i else lagged[i - j].T for j in range(max_order)] for i in range(max_order)]
    )
    aic = []
    for order in range(1, max_order + 1):
        cross = np.hstack(lagged[1 : order + 1])
        noise = lagged[0] - cross @ np.linalg.solve(past[: order * sites, : order * sites], cross.T)
        aic.append(n * np.linalg.slogdet(noise)[1] + 2 * sites**2 * order)
    return np.argmin(aic) + 1


def _upper_envelope(signal):
    at, last = sps.find_peaks(signal)[0], len(signal) - 1
    mirrored = np.r_[-at[1::-1], at, 2 * last - at[:-3:-1]]
    return CubicSpline(mirrored, signal[np.r_[at[1::-1], at, at[:-3:-1]]], bc_type="natural")(np.arange(len(signal)))


def empirical_modes(signal, n_modes, sifts=10):
    modes = []
    for _ in range(n_modes):
        mode = signal - sum(modes)
        for _ in range(sifts):
            mode = mode - (_upper_envelope(mode) - _upper_envelope(-mode)) / 2
        modes.append(mode)
    return np.array(modes)


def networks(values, first_group, ends, threshold, draws):
    """The size of each positive pair's network, and its p. `values` is (people, pairs), in two equal groups."""
    n, n_sites, rng = len(values), ends.max() + 1, np.random.default_rng(0)
    signs = np.where(first_group, 1, -1).astype(np.float32)
    signs = np.vstack([signs, rng.permuted(np.tile(signs, (draws, 1)), axis=1)])
    # t rises with the correlation of group and value, so one product serves all draws.
    r = signs @ (stats.zscore(values) / n).astype(np.float32)
    t = stats.t.isf(threshold / 2, n - 2)
    draw, pair = np.nonzero(np.abs(r) > t / np.sqrt(t**2 + n - 2))
    # One graph holds every draw and sign.
    a, b = ends[:, pair] + n_sites * (2 * draw + (negative := r[draw, pair] < 0))
    graph = sparse.coo_array((np.ones(len(a)), (a, b)), [2 * n_sites * len(r)] * 2)
    labels = sparse.csgraph.connected_components(graph, directed=False)[1][a]
    sizes, largest = np.bincount(labels)[labels], np.zeros(len(r), int)
    np.maximum.at(largest, draw, sizes)
    observed = sizes[(draw == 0) & ~negative]
    return observed, (largest >= observed[:, None]).mean(axis=1)


def _largest_between(values, first, last):
    """The position of the first maximum in each stretch first..last."""
    starts = np.cumsum(lengths := last - first + 1) - lengths
    members = np.repeat(first - starts, lengths) + np.arange(lengths.sum())
    hits = np.flatnonzero(values[members] == np.repeat(np.maximum.reduceat(values[members], starts), lengths))
    return members[hits[np.searchsorted(hits, starts)]]


def _peaks(values, first, last, outward):
    """As `plain._peak`, for all stretches at once; NaN at the series' edge."""
    at = _largest_between(values, first, last)
    climbing = np.flatnonzero(at == (first if outward < 0 else last))
    while len(climbing):
        here = at[climbing]
        climbing = climbing[(here > 2) & (here < len(values) - 3) & (values[here + outward] > values[here])]
        at[climbing] += outward
    before, here, after = values[at - 1], values[at], values[at + 1]
    bend = before - 2 * here + after
    between = np.clip((before - after) / (2 * np.where(bend < 0, bend, np.inf)), -0.5, 0.5)
    return np.where((at > 2) & (at < len(values) - 3), at + between, np.nan)


def _shifts(straight, sfreq, threshold=5):
    """Onsets and offsets in samples, from an unwrapped phase difference in degrees."""
    first, second = np.gradient(straight, 100 / sfreq), np.convolve(straight, [2, -1, -2, -1, 2], "same")
    edges = []
    for slope, bend in ((first, second), (-first, -second)):
        runs = np.flatnonzero(np.diff(slope >= threshold, prepend=False, append=False)).reshape(-1, 2)
        start, stop = runs[(runs[:, 0] > 2) & (runs[:, 1] < len(first) - 2)].T
        top = _largest_between(slope, start, stop - 1)
        edges.append([_peaks(bend, start, top, -1), _peaks(-bend, top, stop - 1, 1)])
    onset, offset = (both := np.hstack(edges))[:, np.isfinite(both).all(axis=0)]
    order = np.argsort(onset)
    onset, offset = onset[order], np.maximum.accumulate(offset[order])
    apart = onset[1:] >= offset[:-1] - 1e-6
    return onset[np.r_[True, apart]], offset[np.r_[apart, True]]


def phase_reset(signals, sfreq, low, high):
    """Mean shift and lock duration in ms, shape (2, pairs). Each site is demodulated and unwrapped once."""
    carrier = np.exp(-2j * np.pi * (low + high) / 2 * np.arange(signals.shape[1]) / sfreq)
    sos, padding = sps.butter(6, (high - low) / 2, fs=sfreq, output="sos"), round(2 * sfreq / (high - low))
    turns = np.diff(np.angle(sps.sosfiltfilt(sos, signals * carrier, padtype="even", padlen=padding))) / (2 * np.pi)
    means = []
    for a, b in combinations(turns, 2):
        steps = a - b
        onset, offset = _shifts(np.r_[0, np.cumsum(360 * (steps - np.rint(steps)))], sfreq)
        means.append([np.mean(offset - onset), np.mean(onset[1:] - offset[:-1])])
    return 1000 / sfreq * np.transpose(means)


def _correlations(rows, others):
    def unit(rows):
        centred = rows - rows.mean(axis=1, keepdims=True)
        return centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-300)

    return (unit(rows) @ unit(others).T).round(10)


def classify(spectra, standards, min_r=0.71):
    """One site's labels. `spectra` is (windows, bins)."""
    fits = np.array(
        [
            _correlations(spectra, standards),
            _correlations(spectra[:, 1:], standards[:, :-1]),
            _correlations(spectra[:, :-1], standards[:, 1:]),
        ]
    )
    best, fitting, padded = fits.argmax(axis=0), fits.max(axis=0) >= min_r, np.pad(spectra, [(0, 0), (1, 1)])
    moved = (spectra, padded[:, 2:], padded[:, :-2])
    r = _correlations(spectra, sum((fitting & (best == shift)).T @ shifted for shift, shifted in enumerate(moved)))
    return np.where(r.max(axis=1) >= min_r, r.argmax(axis=1), len(standards))
