"""What a user of MNE, mne-connectivity and nilearn would write, from raw files to corrected tests.

`python mne_script.py recordings.tsv tests.tsv [SHARE OF WINDOWS TO KEEP]`. It compares patients with controls if a
`people.csv` lies beside the recordings' table, and otherwise eyes closed with open. It uses nothing of eegsync.
"""

import sys
from functools import partial
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from mne_connectivity import envelope_correlation, spectral_connectivity_epochs
from scipy import stats

BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 45)}
SPECTRAL = {
    "coherence": "coh",
    "imaginary_coherency": "imcoh",
    "plv": "plv",
    "ciplv": "ciplv",
    "ppc": "ppc",
    "pli": "pli",
    "wpli": "wpli",
    "dwpli": "wpli2_debiased",
}
WINDOW_S, SHARE_KEPT, PERMUTATIONS = 2, 0.7, 5000


def band_means(values, freqs):
    """From (places, frequencies) to (bands, places)."""
    freqs = np.asarray(freqs)
    return np.array([values[:, (freqs >= low) & (freqs < high)].mean(axis=1) for low, high in BANDS.values()])


def measure(path, share_kept, bad_channels=()):
    """The channels' names, and each measure with the shape (bands, pairs), or for power (bands, channels)."""
    raw = mne.io.read_raw_edf(path, preload=True)
    mne.datasets.eegbci.standardize(raw)
    if bad_channels:  # `permuted_ols` takes no missing values
        raw.set_montage("standard_1005").info["bads"] = bad_channels
        raw.interpolate_bads()
    raw.set_eeg_reference("average")
    epochs = mne.make_fixed_length_epochs(raw, WINDOW_S, preload=True)
    # These people's amplitudes differ so much that one limit for all would reject whole recordings or nothing.
    epochs.drop_bad({"eeg": np.quantile(np.ptp(epochs.get_data(), axis=2).max(axis=1), share_kept)})
    print(f"{path}: {len(epochs)} windows")
    pairs, n_times = np.tril_indices(len(raw.ch_names), -1), len(epochs.times)

    spectral = spectral_connectivity_epochs(
        epochs, method=list(SPECTRAL.values()), indices=pairs, mode="fourier", fmin=1, fmax=44.9
    )
    measures = {
        name: band_means(
            np.abs(estimate.get_data()) if estimate.method == "imcoh" else estimate.get_data(), estimate.freqs
        )
        for name, estimate in zip(SPECTRAL, spectral, strict=True)
    }
    spectrum = epochs.compute_psd("welch", fmin=1, fmax=45, n_fft=n_times, window="hann")
    measures["power"] = band_means(spectrum.get_data().mean(axis=0), spectrum.freqs) * np.diff(list(BANDS.values()))

    kept = (epochs.events[:, :1] - raw.first_samp + np.arange(n_times)).ravel()
    measures["aec"], measures["aec_orthogonal"] = [], []
    for low, high in BANDS.values():
        # Four samples a cycle are enough for an envelope.
        step = max(int(raw.info["sfreq"] / (4 * high)), 1)
        analytic = raw.copy().filter(low, high, method="iir").apply_hilbert().get_data()[:, kept[::step]]
        measures["aec"].append(np.corrcoef(np.abs(analytic))[pairs])
        measures["aec_orthogonal"].append(
            envelope_correlation([analytic], absolute=False).get_data("dense")[0][pairs][:, 0]
        )
    return np.array(raw.ch_names), measures


def paired_tests(differences):
    """Paired t tests of (people, values), with the family-wise p by the largest t."""
    t, p_fwe, _ = mne.stats.permutation_t_test(differences, PERMUTATIONS, seed=0)
    p = 2 * stats.t.sf(np.abs(t), len(differences) - 1)
    return {"effect": differences.mean(axis=0), "statistic": t, "p": p, "p_fwe": p_fwe}


def group_tests(values, people):
    """Patients less controls in (people, values), given age and sex, with the family-wise p by the largest t."""
    from nilearn.mass_univariate import permuted_ols

    columns = np.column_stack([people["group"] == "patient", people["age"], people["sex"] == "F"]).astype(float)
    result = permuted_ols(columns[:, :1], values, columns[:, 1:], n_perm=PERMUTATIONS, random_state=0)
    effect = np.linalg.lstsq(np.column_stack([columns, np.ones(len(values))]), values)[0][0]
    p = 2 * stats.t.sf(np.abs(result["t"][0]), len(values) - 4)
    return {"effect": effect, "statistic": result["t"][0], "p": p, "p_fwe": 10 ** -result["logp_max_t"][0]}


def eyes(recordings, share_kept):
    """The channels' names, each person's differences, and their test."""
    paths = recordings.pivot(index="subject", columns="condition", values="path")
    differences = []
    for files in zip(paths["eyes_closed"], paths["eyes_open"], strict=True):
        (channels, closed), (_, opened) = (measure(path, share_kept) for path in files)
        differences.append({name: np.subtract(closed[name], opened[name]) for name in closed})
    return channels, differences, paired_tests


def patients(recordings, share_kept):
    """The channels' names, each person's measures, and their test."""
    values = []
    for row in recordings.itertuples():
        channels, measures = measure(row.path, share_kept, row.bad_sites.replace(",", " ").split())
        values.append(measures)
    return channels, values, partial(group_tests, people=recordings)


def main(table, output, share_kept=SHARE_KEPT):
    mne.set_log_level("error")
    recordings, people = pd.read_csv(table, sep="\t", keep_default_na=False), Path(table).with_name("people.csv")
    if people.exists():
        channels, by_person, test = patients(recordings.merge(pd.read_csv(people)), float(share_kept))
    else:
        channels, by_person, test = eyes(recordings, float(share_kept))
    rows, columns = np.tril_indices(len(channels), -1)
    tables = []
    for name in by_person[0]:
        a, b = (channels, [None] * len(channels)) if name == "power" else (channels[rows], channels[columns])
        places = {"band": np.repeat(list(BANDS), len(a)), "site_a": [*a] * len(BANDS), "site_b": [*b] * len(BANDS)}
        values = np.array([np.ravel(measures[name]) for measures in by_person])
        tables.append(pd.DataFrame({"measure": name} | places | test(values)))
    tests = pd.concat(tables)
    tests.assign(p_fdr=mne.stats.fdr_correction(tests["p"])[1]).to_csv(output, sep="\t", index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
