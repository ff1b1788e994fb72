"""The paper's illustrations: Figure 1 from simulated signals, 6 from the cohort, and 10 from the first recording."""

import numpy as np
import pandas as pd

from eegsync.group.cohort import cube, sites_present, subjects_in, tidy
from eegsync.measures.moments import fisher_z
from eegsync.measures.periodicity import bimodulation, coherence, comodulation
from eegsync.measures.periodicity.spectra import WINDOW_S, Spectra, envelope, framing, kept_spectra, transform
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.pairs import upper_pairs
from eegsync.numerics.runs import longest_run
from eegsync.papers.kaiser.cohort_values import mean_r_of_subjects, without_empty_measures
from eegsync.papers.kaiser.metric import SYNCHRONY
from eegsync.papers.kaiser.phase import clear_windows
from eegsync.papers.kaiser.settings import Settings
from eegsync.recordings.bands import bands_of, within_reach
from eegsync.recordings.positions import arcs_cm
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.simulate.sources import rhythm
from eegsync.stats.verdicts import Untestable

SFREQ = 128
ALPHA_HZ = (8.0, 12.0)
FIGURE1_SHOWN_S = 3
FIGURE10_BANDS = ("theta", "alpha", "gamma1")
FIGURE10_SHOWN_S = 20


def two_sites(rng: np.random.Generator, *, locked: bool, comodulated: bool, seconds: int = 120) -> FloatArray:
    """Simulate two alpha rhythms that share their phase, their envelope, both or neither; shape (2, samples)."""
    n_samples = seconds * SFREQ
    envelopes = 1 + 0.3 * rhythm(rng, 2, n_samples, SFREQ, 0.0, 0.2).clip(-3, 3)
    frequencies_hz = 9.5 + 0.4 * rhythm(rng, 2, n_samples, SFREQ, 0.0, 0.3)
    phases = 2 * np.pi * np.cumsum(frequencies_hz, axis=1) / SFREQ
    if comodulated:
        envelopes[1] = envelopes[0]
    if locked:
        phases[1] = phases[0]
    phases[1] += 1  # a lead of one radian
    return np.asarray(envelopes * np.cos(phases))


def figure1(rng: np.random.Generator) -> pd.DataFrame:
    """Give the start of each of the four cases of `two_sites`, with the coherence and comodulation of all of it."""
    cases = []
    for comodulated, locked in ((True, True), (True, False), (False, True), (False, False)):
        signals = two_sites(rng, locked=locked, comodulated=comodulated)
        spectra = Spectra.of(signals, SFREQ)
        site_a, site_b = signals[:, : FIGURE1_SHOWN_S * SFREQ]
        columns = {
            "case": f"{'shared' if comodulated else 'separate'} envelopes, {'locked' if locked else 'drifting'} phases",
            "time_s": np.arange(len(site_a)) / SFREQ,
            "a": site_a,
            "b": site_b,
            "coherence": coherence(spectra, ALPHA_HZ)[0],
            "comodulation": comodulation(spectra, ALPHA_HZ)[0],
        }
        cases.append(pd.DataFrame(columns))
    return pd.concat(cases)


def figure6(rows: pd.DataFrame, band: str, settings: Settings) -> pd.DataFrame:
    """Give the cohort's means in both montages: of each pair, with its distance, and of each site."""
    montages = ["referential", "laplacian"]
    if set(rows["montage"]) != set(montages):
        raise Untestable(
            "Both montages need a referential study with at least twelve channels, and a recording that has all."
        )
    sites = sites_present(rows, settings["sites"])
    pairs = pairs_of(sites)
    subjects = subjects_in(rows[rows["montage"] == "laplacian"])
    z_rows = rows.assign(value=fisher_z(rows["value"]))
    axes = {"montage": montages, "measure": SYNCHRONY}
    pair_means = mean_r_of_subjects(cube(z_rows, **axes, pair=pairs, subject=subjects))
    site_means = mean_r_of_subjects(cube(z_rows, **axes, site=sites, subject=subjects))
    by_pair = tidy({"mean": pair_means, "distance_cm": upper_pairs(arcs_cm(sites))}, **axes, pair=pairs)
    by_site = tidy({"mean": site_means}, **axes, site_a=sites)
    table = pd.concat([by_pair, by_site], ignore_index=True).assign(band=band, n=len(subjects))
    return without_empty_measures(table, "mean")


def figure10(recording: Recording, signals: FloatArray, settings: Settings) -> pd.DataFrame:
    """Give three bands' magnitudes at one site, at the start of the longest run of clean windows."""
    edges = {band.name: (band.low_hz, band.high_hz) for band in within_reach(bands_of(settings["bands"]), recording)}
    _, step = framing(recording.sfreq)
    windows_per_s = recording.sfreq / step
    clear = clear_windows(recording)
    start, stop = longest_run(clear)
    if any(band not in edges for band in FIGURE10_BANDS) or stop - start < 3 * windows_per_s:
        raise Untestable(
            f"This needs the bands {', '.join(FIGURE10_BANDS)}, and three clean seconds in {recording.recording}."
        )
    shown_windows = np.arange(start, min(stop, start + round(FIGURE10_SHOWN_S * windows_per_s)))
    is_shown = np.isin(range(len(clear)), shown_windows)
    site = "Pz" if "Pz" in recording.sites else recording.sites[0]
    signal = signals[[recording.sites.index(site)]]
    spectra = kept_spectra(signal, transform(signal, recording.sfreq), recording.sfreq, is_shown)

    columns = {"magnitude_uv": np.array([envelope(spectra, edges[band])[0] for band in FIGURE10_BANDS])}
    for other in FIGURE10_BANDS:
        r = [bimodulation(spectra, edges[band], edges[other]) for band in FIGURE10_BANDS]
        columns[f"r_with_{other}"] = np.array(r)
    centres_s = shown_windows / windows_per_s + WINDOW_S / 2
    return tidy(columns, band=FIGURE10_BANDS, time_s=centres_s).assign(subject=recording.subject, site=site)
