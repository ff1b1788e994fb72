"""What a user of MNE and mne-connectivity would write: eyes closed against open, from raw files to corrected tests.

`python mne_script.py recordings.tsv tests.tsv [SHARE OF WINDOWS TO KEEP]`. It uses nothing of eegsync.
"""

import sys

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


def measure(path, share_kept):
    """The channels' names, and each measure with the shape (bands, pairs), or for power (bands, channels)."""
    raw = mne.io.read_raw_edf(path, preload=True)
    mne.datasets.eegbci.standardize(raw)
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


def compare(differences):
    """Paired t tests of (people, bands, places), with the family-wise p by the largest t over bands and places."""
    differences = differences.reshape(len(differences), -1)
    t, p_fwe, _ = mne.stats.permutation_t_test(differences, PERMUTATIONS, seed=0)
    p = 2 * stats.t.sf(np.abs(t), len(differences) - 1)
    return {"effect": differences.mean(axis=0), "statistic": t, "p": p, "p_fwe": p_fwe}


def main(recordings, output, share_kept=SHARE_KEPT):
    mne.set_log_level("error")
    paths = pd.read_csv(recordings, sep="\t").pivot(index="subject", columns="condition", values="path")
    differences = []
    for files in zip(paths["eyes_closed"], paths["eyes_open"], strict=True):
        (channels, closed), (_, opened) = (measure(path, float(share_kept)) for path in files)
        differences.append({name: np.subtract(closed[name], opened[name]) for name in closed})
    rows, columns = np.tril_indices(len(channels), -1)
    tables = []
    for name in differences[0]:
        a, b = (channels, [None] * len(channels)) if name == "power" else (channels[rows], channels[columns])
        places = {"band": np.repeat(list(BANDS), len(a)), "site_a": [*a] * len(BANDS), "site_b": [*b] * len(BANDS)}
        tables.append(
            pd.DataFrame(
                {"measure": name} | places | compare(np.array([difference[name] for difference in differences]))
            )
        )
    tests = pd.concat(tables)
    tests.assign(p_fdr=mne.stats.fdr_correction(tests["p"])[1]).to_csv(output, sep="\t", index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
