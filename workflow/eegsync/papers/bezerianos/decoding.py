"""The paper's untested conclusion: does phase help to tell movement from rest?"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import fft, stats

from eegsync.measures.psi import phase_synchronization_index
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.numerics.pairs import square
from eegsync.numerics.seeds import generator
from eegsync.papers.bezerianos.epochs import CLUSTERS, during, sites_of
from eegsync.papers.bezerianos.person import evenly
from eegsync.papers.bezerianos.settings import Settings
from eegsync.phase.wavelet import morlet
from eegsync.recordings.recording import Recording
from eegsync.stats.estimates import permutation_p
from eegsync.stats.folds import permuted_within
from eegsync.stats.model import ALPHA
from eegsync.stats.ridge import gram_matrix, ridge_outputs
from eegsync.store.signals import Stored

MU_HZ = (8, 13)
PENALTY = 1
"""For each feature. A person has too few trials to tune it."""


class Examples(NamedTuple):
    """What the decoders learn from and are tested on. Each array has one row for each trial."""

    power: FloatArray
    psi: FloatArray
    is_movement: BoolArray
    run: IntArray


def methods_text(settings: Settings) -> str:
    return (
        "Where a person had two runs or more with rest in them, movement was decoded against rest from log power in mu "
        "and beta, from PSI and from both, by a ridge classifier with leave-one-run-out cross-validation, and compared "
        f"with {settings['permutations']} permutations of the labels within runs."
    )


def _log_power(epochs: FloatArray, sfreq: float, settings: Settings) -> FloatArray:
    """Return each trial's log power in the window: in mu at every site, and then in beta at every site."""
    windowed = epochs[..., during(settings["window_ms"], sfreq, settings)]
    n_samples = windowed.shape[2]
    centred = windowed - windowed.mean(axis=2, keepdims=True)
    spectrum = np.abs(fft.rfft(centred * np.hanning(n_samples))) ** 2
    freqs_hz = fft.rfftfreq(n_samples, 1 / sfreq)
    log_powers = []
    for low_hz, high_hz in (MU_HZ, settings["beta_hz"]):
        power = spectrum[..., (freqs_hz >= low_hz) & (freqs_hz <= high_hz)].sum(axis=2)
        log_powers.append(np.log(power + 1e-30))  # A flat signal must not give minus infinity.
    return np.hstack(log_powers)


def _psi_within_clusters(recording: Recording, epochs: FloatArray, settings: Settings) -> FloatArray:
    """Return each trial's PSI for the pairs whose sites share a cluster.

    PSI is averaged over three fixed frequencies. The reactive one was chosen with the test runs, so it would leak.
    """
    window = during(settings["window_ms"], recording.sfreq, settings)
    low_hz, high_hz = settings["beta_hz"]
    psi_by_frequency = []
    for hz in np.linspace(low_hz, high_hz, 5)[1:-1]:
        coefficients = morlet(epochs, recording.sfreq, hz, settings["cycles"])
        psi_by_frequency.append(phase_synchronization_index(coefficients[..., window]))
    psi = square(np.mean(psi_by_frequency, axis=0))
    cluster_has_site = np.array([np.isin(recording.sites, sites_of(cluster, settings)) for cluster in CLUSTERS])
    share_a_cluster = cluster_has_site.T @ cluster_has_site
    return psi[:, np.triu(share_a_cluster, 1)]


def _examples(runs: list[Stored], settings: Settings) -> Examples:
    """Take equally many trials of movement and of rest from each run, at the sites that all the runs have."""
    recordings = [recording for recording, _ in runs]
    sites = [site for site in recordings[0].sites if all(site in recording.sites for recording in recordings)]
    power, psi, is_movement, run_numbers = [], [], [], []
    for run_number, (recording, arrays) in enumerate(runs):
        is_shared = np.isin(recording.sites, sites)
        moving = arrays["epochs cue"][is_shared].swapaxes(0, 1)
        resting = arrays["epochs rest"][is_shared].swapaxes(0, 1)
        n_each = min(len(moving), len(resting))
        epochs = np.concatenate([moving[evenly(n_each, len(moving))], resting[evenly(n_each, len(resting))]])
        power.append(_log_power(epochs, recording.sfreq, settings))
        psi.append(_psi_within_clusters(replace(recording, sites=sites), epochs, settings))
        is_movement.append(np.repeat([True, False], n_each))
        run_numbers.append(np.full(len(epochs), run_number))
    return Examples(*map(np.concatenate, (power, psi, is_movement, run_numbers)))


def correct(features: FloatArray, labels: BoolArray, runs: IntArray) -> BoolArray:
    """Which trials a ridge classifier gets right when it has not seen their run; shape (labellings, trials).

    Each run holds equally many trials of both classes, so the share that is right is the balanced accuracy.
    """
    is_correct = np.empty(labels.shape, bool)
    for run in np.unique(runs):
        train = runs != run
        targets = labels[:, train].T[..., None].astype(float)
        outputs = ridge_outputs([gram_matrix(features, train)], train, targets, [PENALTY])
        is_correct[:, ~train] = (outputs[~train, :, 0].T > 0) == labels[:, ~train]
    return is_correct


def _accuracy_test(true_hits: BoolArray, permuted_accuracies: FloatArray) -> dict[str, float]:
    """Return a decoder's accuracy, with the exact interval of Clopper and Pearson (1934), and its permutation test.

    p = (1 + the number of permutations that are at least as accurate) / (1 + the number of permutations).
    """
    accuracy = true_hits.mean()
    ci_low, ci_high = stats.binomtest(int(true_hits.sum()), len(true_hits)).proportion_ci(1 - ALPHA)
    p = float(permutation_p(accuracy, permuted_accuracies))
    return {"value": accuracy, "ci_low": ci_low, "ci_high": ci_high, "null": permuted_accuracies.mean(), "p": p}


def _mcnemar(hits: BoolArray, baseline_hits: BoolArray) -> dict[str, float]:
    """Test one decoder's gain in accuracy over another on the same n trials, by the exact test of McNemar (1947).

    If only the first gets b trials right and only the baseline c, the gain is (b − c) / n, and under the null
    b is Binomial(b + c, ½). The exact interval of π = b / (b + c) gives that of the gain, (2π − 1) (b + c) / n.
    """
    n = len(hits)
    b = int((hits & ~baseline_hits).sum())
    c = int((~hits & baseline_hits).sum())
    if b + c == 0:
        return {"value": 0.0, "ci_low": 0.0, "ci_high": 0.0, "p": 1.0}
    test = stats.binomtest(b, b + c)
    ci_low, ci_high = (2 * np.array(test.proportion_ci(1 - ALPHA)) - 1) * (b + c) / n
    return {"value": (b - c) / n, "ci_low": ci_low, "ci_high": ci_high, "p": test.pvalue}


def _decoding_tests(examples: Examples, rng: np.random.Generator, n_permutations: int) -> list[dict[str, Any]]:
    """Test three decoders against chance, and the one with power and PSI against two that lack the trials' PSI."""
    power, psi, is_movement, run = examples
    features = {"decoding_power": power, "decoding_power_and_psi": np.hstack([power, psi]), "decoding_psi": psi}
    hits = {name: correct(values, is_movement[None], run)[0] for name, values in features.items()}
    accuracies: dict[str, list[FloatArray]] = {name: [] for name in features}
    for labellings in permuted_within(is_movement, run, rng, n_permutations):
        for name, values in features.items():
            accuracies[name].append(correct(values, labellings, run).mean(axis=1))
    rows = [{"test": name, **_accuracy_test(hits[name], np.concatenate(accuracies[name]))} for name in features]

    shuffled_within_runs = np.lexsort((rng.random(len(psi)), run))
    hits_with_shuffled_psi = correct(np.hstack([power, psi[shuffled_within_runs]]), is_movement[None], run)[0]
    baselines = {"psi_helps": hits["decoding_power"], "psi_helps_over_shuffled": hits_with_shuffled_psi}
    for name, baseline_hits in baselines.items():
        gain = _mcnemar(hits["decoding_power_and_psi"], baseline_hits)
        rows.append({"test": name, "null": 0.0, **gain})
    return rows


def decode(runs: list[Stored], settings: Settings) -> list[dict[str, Any]]:
    """Decode one person's movement against rest, in each condition that has two runs with both.

    Real against imagined movement is not tried, because it is confounded by run.
    """
    rows = []
    for condition in sorted({recording.condition for recording, _ in runs}):
        runs_with_rest = [
            (recording, arrays)
            for recording, arrays in runs
            if recording.condition == condition and "epochs rest" in arrays
        ]
        if len(runs_with_rest) < 2:
            continue
        examples = _examples(runs_with_rest, settings)
        first_recording, _ = runs_with_rest[0]
        rng = generator(settings["seed"], first_recording.subject, condition, "labels")
        for test in _decoding_tests(examples, rng, settings["permutations"]):
            rows.append({"condition": condition, "note": f"{len(examples.run)} trials", **test})
    return rows
