"""The paper's untested conclusion: does phase help to tell movement from rest?"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import fft, stats

from eegsync.measures.psi import phase_synchronization_index
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.pairs import square
from eegsync.numerics.seeds import generator
from eegsync.papers.bezerianos.epochs import CLUSTERS, KINDS, during, sites_of
from eegsync.papers.bezerianos.person import evenly
from eegsync.papers.bezerianos.settings import Settings
from eegsync.phase.wavelet import morlet
from eegsync.recordings.recording import Recording
from eegsync.stats.decoding import correct, permuted_within
from eegsync.stats.estimates import permutation_p
from eegsync.stats.model import ALPHA
from eegsync.store.signals import Stored

MU_HZ = (8, 13)
TRUE_LABELS, SHUFFLED_LABELS, TRIAL_AXIS = 0, slice(1, None), -1
"""Of the labellings, and of the hits for each."""


def methods_text(settings: Settings) -> str:
    return (
        "Movement was decoded against rest by a ridge classifier, leaving one run out, and compared with "
        f"{settings['permutations']} permutations of the labels."
    )


def features(recording: Recording, epochs: FloatArray, settings: Settings) -> tuple[FloatArray, FloatArray]:
    """Each trial's log power in mu and beta at every site, and its PSI for the pairs within each cluster.

    PSI is averaged over three fixed frequencies. The reactive one was chosen with the test runs, so it would leak.
    """
    window, (low, high) = during(settings["window_ms"], recording.sfreq, settings), settings["beta_hz"]
    part = epochs[..., window] - epochs[..., window].mean(axis=2, keepdims=True)
    spectrum = np.abs(fft.rfft(part * np.hanning(part.shape[2]))) ** 2
    freqs = fft.rfftfreq(part.shape[2], 1 / recording.sfreq)
    power = np.hstack(
        [np.log(spectrum[..., (freqs >= a) & (freqs <= b)].sum(axis=2) + 1e-30) for a, b in (MU_HZ, (low, high))]
    )
    series = (morlet(epochs, recording.sfreq, hz, settings["cycles"]) for hz in np.linspace(low, high, 5)[1:-1])
    psi = square(np.mean([phase_synchronization_index(one[..., window]) for one in series], axis=0))
    members = np.array([np.isin(recording.sites, sites_of(cluster, settings)) for cluster in CLUSTERS])
    return power, psi[:, np.triu(members.T @ members, 1)]


def decode(runs: list[Stored], settings: Settings) -> list[dict[str, Any]]:
    """Within each condition. Real against imagined is not tried, because it is confounded by run."""
    rows = []
    for condition in sorted({recording.condition for recording, _ in runs}):
        own = [(r, arrays) for r, arrays in runs if r.condition == condition and "epochs rest" in arrays]
        if len(own) < 2:
            continue
        sites, parts = [site for site in own[0][0].sites if all(site in r.sites for r, _ in own)], []
        for run, (recording, arrays) in enumerate(own):
            kinds = [arrays[f"epochs {kind}"][np.isin(recording.sites, sites)].swapaxes(0, 1) for kind in KINDS]
            n = min(map(len, kinds))
            balanced = np.concatenate([epochs[evenly(n, len(epochs))] for epochs in kinds])
            parts.append(
                (
                    *features(replace(recording, sites=sites), balanced, settings),
                    np.arange(2 * n) < n,
                    np.full(2 * n, run),
                )
            )
        power, psi, labels, run_of = map(np.concatenate, zip(*parts, strict=True))
        rng = generator(settings["seed"], own[0][0].subject, condition, "labels")
        labellings = permuted_within(labels, run_of, rng, settings["permutations"])
        sets = {"decoding_power": power, "decoding_power_and_psi": np.hstack([power, psi]), "decoding_psi": psi}
        right = {name: correct(values, labellings, run_of) for name, values in sets.items()}
        about = {"condition": condition, "note": f"{len(labels)} trials"}
        for name, hits in right.items():
            accuracy, null = hits[TRUE_LABELS].mean(), hits[SHUFFLED_LABELS].mean(axis=TRIAL_AXIS)
            low, high = stats.binomtest(int(hits[TRUE_LABELS].sum()), len(labels)).proportion_ci(1 - ALPHA)
            row = {"test": name, "value": accuracy, "ci_low": low, "ci_high": high, "null": null.mean()}
            rows.append(about | row | {"p": float(permutation_p(accuracy, null))})
        shuffled = psi[np.lexsort((rng.random(len(psi)), run_of))]
        diluted = correct(np.hstack([power, shuffled]), labellings[[TRUE_LABELS]], run_of)
        for name, baseline in (("psi_helps", right["decoding_power"]), ("psi_helps_over_shuffled", diluted)):
            gain = right["decoding_power_and_psi"][TRUE_LABELS].astype(int) - baseline[TRUE_LABELS]
            rows.append(about | {"test": name, "null": 0.0} | _mcnemar(gain))
    return rows


def _mcnemar(gain: IntArray) -> dict[str, float]:
    """The exact test on the trials that only one of two decoders gets right, and the interval that goes with it."""
    if not (discordant := np.count_nonzero(gain)):
        return {"value": 0.0, "ci_low": 0.0, "ci_high": 0.0, "p": 1.0}
    test = stats.binomtest(int((gain > 0).sum()), discordant)
    low, high = (2 * np.array(test.proportion_ci(1 - ALPHA)) - 1) * discordant / len(gain)
    return {"value": gain.mean(), "ci_low": low, "ci_high": high, "p": test.pvalue}
