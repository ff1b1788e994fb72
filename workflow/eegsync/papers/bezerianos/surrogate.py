"""One person's nulls, and the claims tested on that person's own trials."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy import fft, stats

from eegsync.arrays import FloatArray
from eegsync.measures.moments import fisher_z, nanmean, pearson
from eegsync.papers.bezerianos.decoding import decode
from eegsync.papers.bezerianos.epochs import CLUSTERS
from eegsync.papers.bezerianos.metric import rho_over_time
from eegsync.papers.bezerianos.person import METHODS, REST, Trials, pooled_trials
from eegsync.papers.bezerianos.phase import phases_of
from eegsync.recordings.references import NEIGHBOURS, reference_matrix
from eegsync.recordings.sites import grid_neighbours, in_order, pairs_of
from eegsync.seeds import generator
from eegsync.stats.estimates import ALPHA
from eegsync.store.metrics import Metrics
from eegsync.store.signals import Stored

TEST_COLUMNS = ["subject", "test", "condition", "value", "ci_low", "ci_high", "null", "p", "note"]
LEADS_OVER = 0.9
"""A pair leads by how far it lies above this quantile of the other pairs."""


def shuffled_trials(trials: Trials, rng: np.random.Generator) -> Trials:
    """Each site from another trial: what is locked to the cue stays, and what the sites share in a trial goes."""
    n, sites = trials.epochs.shape[:2]
    order = rng.permutation(n)[(np.arange(n)[:, None] + rng.permutation(max(n, sites))[:sites]) % n]
    return trials.standing_in(
        {name: getattr(trials, name)[order, np.arange(sites)] for name in ("epochs", "wavelet", "emd")}
    )


def laplacian_noise(trials: Trials, rng: np.random.Generator) -> Trials:
    """Independent noise of the trials' spectrum at every electrode. Laplacians that share electrodes correlate."""
    sites, (n, _, samples) = trials.recording.sites, trials.epochs.shape
    electrodes = in_order({*sites, *(name for site in sites for name in grid_neighbours(site))})
    centred = trials.epochs - trials.epochs.mean(axis=2, keepdims=True)
    amplitude = np.sqrt((np.abs(fft.rfft(centred * np.hanning(samples))) ** 2).mean(axis=(0, 1)))
    noise = fft.irfft(fft.rfft(rng.standard_normal((n, len(electrodes), samples))) * amplitude, samples)
    epochs = reference_matrix(NEIGHBOURS, sites, electrodes) @ noise
    phases = phases_of(epochs, trials.recording.sfreq, trials.reactive_hz, trials.mode, trials.settings["cycles"])
    return trials.standing_in({"epochs": epochs} | phases)


NULLS = {"shuffled_trials": shuffled_trials, "laplacian": laplacian_noise}


def lead(excess: FloatArray, pair: int) -> FloatArray:
    return np.asarray(excess[..., pair] - np.quantile(np.delete(excess, pair, axis=-1), LEADS_OVER, axis=-1))


def _alike(first: FloatArray, second: FloatArray) -> FloatArray:
    return fisher_z(pearson(first, second))


def _statistics(
    excess: Mapping[tuple[str, str], FloatArray], settings: Mapping[str, Any]
) -> Iterator[tuple[str, FloatArray, str]]:
    """Each claim's number for the trials as they are and for each resampling; the claim is that it is above 0.

    `excess` holds the patterns less the Laplacian's own, each of the shape (1 + resamplings, METHODS, pairs).
    """
    near, far = CLUSTERS
    real, imagined = settings["roles"]["real"], settings["roles"]["imagined"]
    if moving := [excess[name, near] for name in (real, imagined) if (name, near) in excess]:
        pairs, mean = pairs_of(settings[f"{near}_sites"]), np.mean(moving, axis=0)
        pair = pairs.index(tuple(settings["leading_sites"]))
        for method, own in zip(METHODS, mean.swapaxes(0, 1), strict=True):
            yield f"pair_leads_{method}", lead(own, pair), f"rank {1 + np.sum(own[0] > own[0, pair])} of {len(pairs)}"
        coherence, partial, wavelet, emd = np.moveaxis(np.array(moving), 2, 0)
        yield "partial_nearer_to_psi", (_alike(partial, wavelet) - _alike(coherence, wavelet)).mean(axis=0), ""
        yield "wavelet_and_emd_agree", _alike(wavelet, emd).mean(axis=0), ""
    if len(moving) == 2:
        yield "real_and_imagined_agree", (agreement := nanmean(_alike(*moving), axis=1)), ""
        if (REST, near) in excess:
            # Their mean, not the larger: the larger of two noisy values would tilt the test against the claim.
            with_rest = np.mean([nanmean(_alike(own, excess[REST, near]), axis=1) for own in moving], axis=0)
            yield "agree_more_than_with_rest", agreement - with_rest, ""
    if (real, far) in excess and (imagined, far) in excess:
        # The pair is chosen in one condition and judged in the other, because the best of many always leads.
        best = int(excess[real, far][0, METHODS.index("psi_wavelet")].argmax())
        name = "-".join(pairs_of(settings[f"{far}_sites"])[best])
        yield "no_ipsilateral_leader", lead(excess[imagined, far][:, METHODS.index("psi_wavelet")], best), name


def measure_nulls(runs: list[Stored], settings: Mapping[str, Any]) -> tuple[list[Metrics], list[dict[str, Any]]]:
    """The nulls' patterns as means over the draws, and the person's tests as rows of TEST_COLUMNS."""
    subject, excess = runs[0][0].subject, {}
    results: dict[str, Metrics] = {}
    for (condition, cluster), trials in pooled_trials(runs, settings).items():
        rng = generator(settings["seed"], subject, condition, cluster)
        metrics, chance = results.setdefault(condition, Metrics(trials.recording, pooled=True)), {}
        for null, make in NULLS.items():
            draws = [make(trials, rng) for _ in range(settings["surrogates"])]
            chance[null] = nanmean([draw.patterns()[0] for draw in draws], axis=0)
            for method, values in zip(METHODS, chance[null], strict=True):
                metrics.add(method, values, trials.band, pairs_of(trials.recording.sites), cluster=cluster, null=null)
            rho = np.mean([rho_over_time(draw)[trials.part("window_ms")] for draw in draws])
            metrics.add("rho", rho, trials.band, cluster=cluster, null=null)
        even = np.full(n := len(trials.epochs), 1 / n)
        resamplings = (
            rng.multinomial(n, even, settings["permutations"] if cluster == CLUSTERS[0] or condition != REST else 0) / n
        )
        excess[condition, cluster] = trials.patterns(np.vstack([even, resamplings])) - chance["laplacian"]
    tests = decode(runs, settings)
    for name, (value, *resampled), note in _statistics(excess, settings):
        if np.isfinite(value):
            error = np.nanstd(resampled)
            half, p = error * stats.norm.isf(ALPHA / 2), 2 * stats.norm.sf(abs(value) / error)
            tests.append(
                {
                    "test": name,
                    "value": value,
                    "ci_low": value - half,
                    "ci_high": value + half,
                    "null": 0.0,
                    "p": p,
                    "note": note,
                }
            )
    return list(results.values()), [{"subject": subject} | test for test in tests]
