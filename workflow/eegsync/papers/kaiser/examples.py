"""Figure 1 from simulated signals, and Figures 6 and 10 from the first recording."""

from typing import Any

import numpy as np
import pandas as pd

from eegsync.group.cohort import cube, sites_present, subjects_in, tidy
from eegsync.measures.moments import fisher_z, nanmean
from eegsync.measures.periodicity import bimodulation, coherence, comodulation
from eegsync.measures.periodicity.spectra import Spectra, envelope, framing, kept_spectra, transform
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.pairs import upper_pairs
from eegsync.numerics.runs import longest_run
from eegsync.papers.kaiser.age import with_values
from eegsync.papers.kaiser.metric import SYNCHRONY
from eegsync.papers.kaiser.phase import clear_windows
from eegsync.papers.kaiser.settings import Settings
from eegsync.recordings.bands import bands_of, within_reach
from eegsync.recordings.positions import arcs_cm
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.simulate.sources import rhythm
from eegsync.stats.verdicts import Untestable

SFREQ, ALPHA_HZ = 128, (8.0, 12.0)
FIGURE10_BANDS = ("theta", "alpha", "gamma1")
EXAMPLE_S = 20


def two_sites(rng: np.random.Generator, *, locked: bool, comodulated: bool, seconds: int = 120) -> FloatArray:
    """Two alpha rhythms that share their phase, their envelope, both or neither."""
    n = seconds * SFREQ
    envelopes, drifts = 1 + 0.3 * rhythm(rng, 2, n, SFREQ, 0.0, 0.2).clip(-3, 3), rhythm(rng, 2, n, SFREQ, 0.0, 0.3)
    phases = 2 * np.pi * np.cumsum(9.5 + 0.4 * drifts, axis=1) / SFREQ
    return np.asarray(envelopes[[0, 0 if comodulated else 1]] * np.cos(phases[[0, 0 if locked else 1]] + [[0], [1]]))


def figure1(rng: np.random.Generator) -> pd.DataFrame:
    parts = []
    for comodulated, locked in ((True, True), (True, False), (False, True), (False, False)):
        signals = two_sites(rng, locked=locked, comodulated=comodulated)
        spectra, shown = Spectra.of(signals, SFREQ), signals[:, : 3 * SFREQ]
        case = f"{'shared' if comodulated else 'separate'} envelopes, {'locked' if locked else 'drifting'} phases"
        parts.append(
            pd.DataFrame(
                {"case": case, "time_s": np.arange(shown.shape[1]) / SFREQ, "a": shown[0], "b": shown[1]}
            ).assign(coherence=coherence(spectra, ALPHA_HZ)[0], comodulation=comodulation(spectra, ALPHA_HZ)[0])
        )
    return pd.concat(parts)


def figure6(rows: pd.DataFrame, band: str, settings: Settings) -> pd.DataFrame:
    """Cohort means in both montages: pairs by distance, and the site-centred means."""
    montages = ["referential", "laplacian"]
    if set(rows["montage"]) != set(montages):
        raise Untestable(
            "Both montages need a referential study with at least twelve channels, and a recording that has all."
        )
    sites, subjects = sites_present(rows, settings["sites"]), subjects_in(rows[rows["montage"] == "laplacian"])
    rows, axes = rows.assign(value=fisher_z(rows["value"])), {"montage": montages, "measure": SYNCHRONY}

    def means(**place: Any) -> FloatArray:
        return np.asarray(np.tanh(nanmean(cube(rows, **axes, **place, subject=subjects), axis=-1)))

    by_pair = tidy(
        {"mean": means(pair=pairs_of(sites)), "distance_cm": upper_pairs(arcs_cm(sites))}, **axes, pair=pairs_of(sites)
    )
    both = pd.concat([by_pair, tidy({"mean": means(site=sites)}, **axes, site_a=sites)], ignore_index=True)
    return with_values(both.assign(band=band, n=len(subjects)), "mean")


def figure10(recording: Recording, signals: FloatArray, settings: Settings) -> pd.DataFrame:
    """Three bands' magnitudes at one site, at the start of the longest run of clean windows."""
    reach = {band.name: band[1:] for band in within_reach(bands_of(settings["bands"]), recording)}
    clear, per_s = clear_windows(recording), recording.sfreq / framing(recording.sfreq)[1]
    start, stop = longest_run(clear)
    if not set(FIGURE10_BANDS) <= reach.keys() or stop - start < 3 * per_s:
        raise Untestable(
            f"This needs the bands {', '.join(FIGURE10_BANDS)}, and three clean seconds in {recording.recording}."
        )
    site = "Pz" if "Pz" in recording.sites else recording.sites[0]
    windows = np.arange(start, min(stop, start + round(EXAMPLE_S * per_s)))
    signal = signals[[recording.sites.index(site)]]
    spectra = kept_spectra(
        signal, transform(signal, recording.sfreq), recording.sfreq, np.isin(range(len(clear)), windows)
    )
    magnitudes = np.array([envelope(spectra, reach[band])[0] for band in FIGURE10_BANDS])
    r = {
        f"r_with_{b}": np.array([bimodulation(spectra, reach[a], reach[b]) for a in FIGURE10_BANDS])
        for b in FIGURE10_BANDS
    }
    table = tidy({"magnitude_uv": magnitudes} | r, band=FIGURE10_BANDS, time_s=windows / per_s + 0.5)
    return table.assign(subject=recording.subject, site=site)
